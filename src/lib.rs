//! Graph clustering whose answers come with a proof.

mod cli;

mod corpus;

mod crosscheck;

mod graphs;

mod io;

mod method;

mod prover;

mod random;

mod report;

mod solvers;

mod stop;

mod table;
