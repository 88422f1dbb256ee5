//! Graph routines that the prover and the papers' algorithms share.

mod b_matching;
pub mod cuts;
pub mod flow;
mod labels;
mod left_out;
mod matching;
mod subgraphs;
mod uncross;

pub use labels::cluster_labels;
pub use left_out::{LeftOut, can_list_left_out, cheapest_left_out, left_out};
pub use matching::heaviest_matching;
pub use subgraphs::{components, components_in_search_order, induced, without_zero_weight_edges};
pub use uncross::{Boundary, uncross, uncross_by};
