//! Setting methods and outside programs against each other, on generated cases.

pub mod generate;
