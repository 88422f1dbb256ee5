//! The built program, driven as a user drives it.

mod as_given;
mod certificates;
mod corpus;
#[cfg(unix)]
mod difftest;
#[cfg(unix)]
mod difftest_modes;
mod generating;
#[cfg(unix)]
mod limits;
mod misread;
mod outputs;
mod printed;
mod program;
mod proofs;
mod statuses;
mod steps;
#[cfg(unix)]
mod stopping;
