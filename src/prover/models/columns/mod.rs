//! Bounds the gain of a partition by column generation, with a variable for each permitted cluster.
//!
//! A cluster's *gain* is what it saves against leaving its members alone, and a *column* is a
//! permitted cluster of two or more vertices. The columns of any partition obey three kinds of row:
//!
//! | Row | Says |
//! |---|---|
//! | `once` | at most one column holds a given vertex |
//! | `halves` | at most one column holds two or more of a given triple of vertices |
//! | `merges` | `-Σ (size - 1) ≤ -R`, where a limit on the clusters demands R fewer than there are vertices |
//!
//! A *price* is the multiplier of a row. A column's *surplus* is its gain less each price times its
//! coefficient in that row, and the *total* is the sum of each price times its row's limit. By the rows,
//!
//! ```text
//! the gain of a partition  ≤  the total  +  the surpluses of its columns.
//! ```
//!
//! A proof that no partition gains more than G comes about in four stages:
//!
//! 1. The [`master`] finds prices with a low total, at which no *known* column has a positive surplus.
//! 2. A pass of the [`pricing`] looks through *all* columns. Where one has a positive surplus, its
//!    members' prices are raised to cover it, and the master learns of it. After a complete pass no
//!    surplus is positive, so the total is a bound. These two stages alternate, and once they agree,
//!    violated [`triples`] become new rows.
//! 3. The total may stay at G + 1 or more. A partition that gains G + 1 can then only use columns
//!    whose surplus is near 0, and another pass lists those.
//! 4. The engine branches until no [`set_packing`] of the listed columns can gain more than G.
//!
//! [`generation`] runs the stages, [`dual`] has their arithmetic, and [`lemma`] writes the prices, the
//! list and the tree. The checker repeats the last pass, by the same [`enumeration`], and checks the
//! tree. So floating point only ever suggests prices, and every bound is computed in whole numbers.
//!
//! Bounded size has stages of its own, and shares only the master.

mod dual;
mod enumeration;
mod generation;
mod lemma;
mod master;
mod pricing;
mod set_packing;
mod triples;
mod tuning;

pub use enumeration::{EnumerationPass, EnumerationPricing};
pub use generation::ColumnGeneration;
pub use lemma::write_work;
pub use master::{MasterColumn, ProximalMaster};
pub use pricing::{PassEvent, UNLIMITED_EFFORT, ValuedCluster};
pub use tuning::{SHARE_TOLERANCE, STEPS_PER_CALL};
