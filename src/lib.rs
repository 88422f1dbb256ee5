//! Graph clustering whose answers come with a proof.

mod certificate;

mod cli;

mod corpus;

mod crosscheck;

mod graphs;

mod io;

mod method;

mod prover;

mod random;

mod report;

mod run;

mod solvers;

mod stop;

mod table;

/// The entry point of the `clustercert` program, which is not part of the API.
#[doc(hidden)]
pub use cli::main as command_line;
