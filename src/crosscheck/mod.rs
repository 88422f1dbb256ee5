//! Setting methods and outside programs against each other, on generated cases.

pub mod cases;
mod compare;
pub mod difftest;
mod draft;
pub mod files;
pub mod generate;
mod kernels;
pub mod panics;
pub mod parallel;
mod poser;
mod relations;
mod shrink;
mod summary;
#[cfg(test)]
mod tests;
mod truth;

pub use compare::{Panel, spell};
pub use poser::{Poser, given_options, pose_text};
#[cfg(test)]
pub use summary::assert_agrees;
pub use summary::{Disagreement, StepCounts, Summary, Tally};
pub use truth::Truth;
