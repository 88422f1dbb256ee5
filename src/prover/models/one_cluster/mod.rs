//! The search for one cluster, and the `each` lemma that there is none.
//!
//! The lemma and its rows are defined in docs/certificate/one-cluster.md. A set's *load* is the
//! weight of its vertices and of the edges that leave it. Read it in this order:
//!
//! - [`query`] says what is sought: a permitted set of negative value, in a [`subgraph`];
//! - [`search`] is the branch and bound that finds one, on a [`tree`] of splits on vertices;
//! - [`bound`] closes a node by minimum cuts, with a [`relaxed_row`] moved into the value;
//! - [`writer`] states the flows of those cuts as multipliers;
//! - [`ball`] uses all this to find a cluster around a given vertex;
//! - [`growing`] keeps a set's load and measures, and grows one greedily.

mod ball;
mod bound;
mod growing;
mod query;
mod relaxed_row;
mod search;
mod subgraph;
mod tree;
mod tuning;
mod writer;

pub use ball::{BallOutcome, BallSearch, ClusterLimits, no_cluster_lemmas};
pub use growing::GrowingCluster;
pub use query::{ClusterQuery, MeasureLimit, SideConstraint};
pub use search::{LagrangianSearch, NodeOutcome};
pub use subgraph::{Incidence, NumberedEdge, NumberedSubgraph, terminal_flags};
pub use tuning::MOST_PROOF_BYTES;
