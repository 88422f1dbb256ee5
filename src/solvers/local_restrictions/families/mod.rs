//! The families that take the place of random choices.
//!
//! Each has its property for certain, and a size that is known before it is listed. Where several
//! constructions apply, the smallest is used. Sizes are floats, since they only have to be exact
//! where a family could be listed to its end.

mod arithmetic;
mod classes;
mod colourings;
mod selections;
mod splitter;

pub use classes::BoundaryClasses;
pub use colourings::{ColourSet, PerfectHashes, colour_set, colourful_chance, random_colouring};
