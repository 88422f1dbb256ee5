//! Proves lower bounds on linear functions of 0/1 variables, for every problem.
//!
//! A problem supplies a [`Model`]: its variables, the rows that it can separate, and its heuristic.
//! The engine finds multipliers, branches, and writes the tree that the checker verifies.

mod branch_and_bound;
mod dive;
mod halves;
mod measure;
mod relaxation;
mod shard;
mod sweep;
mod writer;

use clustercert_checker::Cost;

use crate::certificate::Text;
use crate::random::Random;
use crate::stop::Stop;
pub use branch_and_bound::{BranchAndBound, ProofTree};
pub use relaxation::{Id, Precision, Relaxation};
pub use shard::{Label, NewRow, Shard};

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

/// All values are *excesses*: the function, less the sum of its negative coefficients.
///
/// A model is cloned when another thread takes over a subtree.
pub trait Model: Clone + Send + Sync {
    /// The excess to prove: that of the best solution or, with none, more than any can have.
    fn target(&self) -> Cost;

    /// Adds rows that the relaxation's values violate, and any variables that they need.
    fn separate(&mut self, relaxation: &mut Relaxation, round: &mut Round);

    /// Looks for a better solution. If the values stay a solution for some rounds, it must do as well.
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
            sweeps_per_round: 5,
            root_window: 10,
            window: 5,
            splitting: Splitting::OnceProgressIsUnder(0.1),
            patience: 2,
        }
    }
}
