//! Proves lower bounds on linear functions of 0/1 variables, for every problem.
//!
//! A problem supplies a [`Model`]: its variables, the rows `a·x ≤ r` that it can separate, and its
//! heuristic. The rows hold for *the solution*, an optimal one with the most clusters, though other
//! solutions may violate some. So for any multipliers y ≥ 0 the optimum is
//!
//! ```text
//! c·x  ≥  c·x + y·(Ax - r)  ≥  Σ min(0, reduced cost) - y·r,    with reduced costs c + Aᵀy.
//! ```
//!
//! Bounds are stated for the *excess* `c·x - Σ min(0, c)`, which is never negative. The *target* is the
//! excess of the best solution known, and the *point* is the relaxation's present fractional x.
//!
//! Good multipliers are thus the whole proof of a node, and no LP has to be solved exactly. The
//! engine finds them in *rounds* (`dive.rs`), each of which does this:
//!
//! 1. The model adds rows that the current point violates.
//! 2. A few *sweeps* adjust each row's multiplier in turn (`relaxation.rs`, `sweep.rs`), and rows
//!    that stay without one leave (`shard.rs`).
//! 3. The multipliers are rounded as the proof will state them, and give an exact bound (`bound.rs`).
//! 4. Unless that reaches the target, the model looks for a better solution near the point.
//!
//! A node whose bound reaches the target is written as a leaf (`writer.rs`). One whose bound stalls
//! is split on a variable (`branching.rs`). `branch_and_bound.rs` shares the tree among threads.

mod bound;
mod branch_and_bound;
mod branching;
mod dive;
mod relaxation;
mod shard;
mod sweep;
mod tuning;
mod two_copies;
mod writer;

use clustercert_checker::Cost;

use crate::certificate::Text;
use crate::random::Random;
use crate::stop::Stop;
pub use branch_and_bound::BranchAndBound;
pub use relaxation::{Id, Precision, Relaxation};
pub use shard::{Label, NewRow, Shard};
pub use writer::ProofTree;

/// What a round of a model's work may use.
pub struct Round<'a> {
    pub random: &'a mut Random,
    pub stop: &'a Stop,
    pub threads: usize,
    /// The number of splits above this node.
    pub depth: usize,
    /// The number of rounds that this node has had.
    pub age: usize,
    /// The best bound of those rounds.
    pub bound: f64,
}

/// All its values are excesses.
///
/// A model is cloned when another thread takes over a subtree.
pub trait Model: Clone + Send + Sync {
    /// The excess to prove: that of the best solution or, with none, more than any can have.
    fn target(&self) -> Cost;

    /// Adds rows that the relaxation's values violate, and any variables that they need.
    ///
    /// A model with a solver of its own may instead set the multipliers here, and ask for no sweeps.
    fn separate(&mut self, relaxation: &mut Relaxation, round: &mut Round);

    /// Looks for a better solution. If the point is itself a solution for some rounds, this must find one
    /// at least as good, or that node could never close.
    fn improve(&mut self, relaxation: &Relaxation, round: &mut Round);

    /// Takes over the solution of a clone whose target is lower.
    fn adopt(&mut self, other: &Self);

    /// Writes the axiom that a row's label stands for.
    fn write_axiom(&self, label: &[u32], text: &mut Text);

    /// The free variable to split on, and its value in the first branch.
    fn split(&mut self, relaxation: &Relaxation) -> Option<(Id, bool)> {
        relaxation.most_fractional(|_| true).map(|id| (id, true))
    }

    fn pace(&self) -> Pace {
        Pace::default()
    }
}

/// How long the engine stays at a node.
#[derive(Clone, Copy)]
pub struct Pace {
    pub sweeps_per_round: usize,
    /// The root has at least twice this many rounds, and is judged on the last this many.
    pub root_window: usize,
    /// The same for other nodes.
    pub window: usize,
    pub splitting: Splitting,
    /// A row is dropped after this many rounds running without a multiplier.
    pub patience: u32,
}

/// When a node is given up in favour of its two children.
#[derive(Clone, Copy)]
pub enum Splitting {
    Never,
    /// Once a window closes less than this share of the node's gap.
    OnceProgressIsUnder(f64),
}

impl Default for Pace {
    fn default() -> Self {
        Self {
            sweeps_per_round: tuning::SWEEPS_PER_ROUND,
            root_window: tuning::ROOT_WINDOW,
            window: tuning::NODE_WINDOW,
            splitting: Splitting::OnceProgressIsUnder(tuning::LEAST_PROGRESS),
            patience: tuning::PATIENCE,
        }
    }
}
