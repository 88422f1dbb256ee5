//! Graph routines that the prover and the papers' algorithms share.

mod b_matching;
pub mod cuts;
pub mod flow;
mod left_out;
mod matching;
mod parts;
mod uncross;

pub use left_out::{LeftOut, can_list_left_out, cheapest_left_out, left_out};
pub use matching::heaviest_matching;
pub use parts::{components, components_in_search_order, induced};
pub use uncross::{Boundary, uncross, uncross_by};
