//! Graph routines that the prover and the papers' algorithms share.

pub mod cuts;
pub mod flow;
mod parts;
mod uncross;

pub use parts::{components, induced};
pub use uncross::{Boundary, uncross, uncross_by};
