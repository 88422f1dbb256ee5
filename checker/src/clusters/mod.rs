//! The two rules that look at every permitted cluster: `columns` and `subgraph`.
//!
//! `region` says which clusters are permitted and what one gains. `search` enumerates those whose gain
//! may exceed their price, and `work` limits its steps. docs/certificate/clusters.md has the format.
//!
//! A certificate does not record the enumeration. It only pays for the steps, so the prover runs the
//! very same routines to count them.

mod columns;
mod left_out;
mod partial;
mod prices;
mod region;
mod search;
mod subgraph;
mod work;

pub use columns::{Columns, reduce_to_packing};
pub use prices::Prices;
pub use region::Region;
pub use search::{ClusterSearch, Goal};
pub use subgraph::{cheaper_subgraphs, check_subgraph};
pub use work::Work;
