//! The families that take the place of random choices.
//!
//! Each has its property for certain, and a size that is known before it is listed. Where several
//! constructions apply, the smallest is used. Sizes are floats, since they only have to be exact
//! where a family could be listed to its end.

mod classes;
mod colourings;
mod selections;
mod splitter;

pub use classes::Grouping;
pub use colourings::{PerfectHashes, colourful_chance, random_colouring};

fn binomial(n: usize, k: usize) -> f64 {
    (0..k.min(n - k)).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64)
}

fn prime_from(least: usize) -> usize {
    let is_prime = |&p: &usize| (2..=p.isqrt()).all(|divisor| p % divisor != 0);
    (least.max(2)..).find(is_prime).expect("the primes do not end")
}
