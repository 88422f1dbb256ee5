//! Ground truth on disk, in the format of docs/corpus.md.
//!
//! A case's graph and answer are functions of its certificate, and the index is a function of the
//! answers. So no order of building can change a byte, and verifying is deriving them all again.

mod build;
mod case;
mod differences;
mod recipe;
mod verify;

pub use build::{Build, Source};
pub use case::Counts;
pub use recipe::{Corpus, Unopened};
pub use verify::{Verification, verify};
