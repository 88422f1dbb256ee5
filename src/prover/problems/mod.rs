//! A folder for each problem: its heuristics, and how it uses the engine and the models.

pub mod bounded_size;
pub mod clique_partition;
pub mod dense_partition;
pub mod dense_subgraph;
#[cfg(test)]
mod dense_tests;
pub mod local_partition;
pub mod vertex_deletion;
