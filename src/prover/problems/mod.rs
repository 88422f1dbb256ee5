//! A folder for each problem: its heuristics, and how it uses the engine and the models.

pub mod bounded_size;
pub mod clique_partition;
pub mod dense;
pub mod local_partition;
pub mod vertex_deletion;
