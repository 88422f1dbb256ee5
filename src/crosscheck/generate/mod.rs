//! Seeded graphs and instances. No floating-point function is used, so every platform draws the same.

pub mod aimed;
mod exhaustive;
mod families;
mod hardness;
mod instances;
mod networks;
mod planted;
#[cfg(test)]
mod tests;

pub use exhaustive::{MOST_EXHAUSTIVE_VERTICES, all_graphs};
pub use families::{FAMILIES, Family, Shape, complement, family, random_family, random_graph};
pub use hardness::stated_optimum;
#[cfg(test)]
pub use instances::random_instance;
pub use instances::{MOST_POSED_VERTICES, Weights, instance_on, with_zero_weights};
pub use networks::{Extras, with_extras};
