//! Graph routines that the prover and the papers' algorithms share.

mod parts;

pub use parts::{components, induced};
