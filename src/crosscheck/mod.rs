//! Setting methods and outside programs against each other, on generated cases.

pub mod cases;
mod compare;
mod draft;
pub mod generate;
mod panics;
pub mod parallel;
mod relations;
mod shrink;
mod summary;
#[cfg(test)]
mod tests;

pub use compare::{Panel, spell};
#[cfg(test)]
pub use summary::assert_agrees;
pub use summary::{Disagreement, Summary, Tally};
