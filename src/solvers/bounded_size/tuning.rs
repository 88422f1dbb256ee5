//! The tuned numbers of the bounded-size methods. The bounds that a run reports hold whatever they are.

use clustercert_checker::Weight;

/// The most coordinates that a corral's vertices may have together, which take 256 MiB. Beyond that
/// Wolfe's algorithm ends early, and branching makes up for it.
pub const MOST_CORRAL_COORDINATES: usize = 1 << 25;

/// A tree has a short stretch only in expectation, so each of Räcke's rounds keeps the best of a few.
pub const DRAWS_PER_ROUND: usize = 3;

/// Even a graph whose first tree takes the whole share gets a smaller ρ from a mix of this many.
pub const FEWEST_ROUNDS: usize = 20;

/// Beyond this many rounds a logarithmic ρ will do, since every further tree costs the greedy cover
/// a set of tables.
pub const CHEAP_ROUNDS: usize = 400;

/// The same limit for large graphs, on the product of the rounds and the vertices and edges.
pub const CHEAP_WORK: usize = 1_000_000;

/// ρ counts as logarithmic up to this multiple of log₂ n. A smaller one takes more trees.
pub const LOGARITHMIC_FACTOR: f64 = 1.5;

/// The most trees times vertices. The tables take about 1.5 kB for each, so this is about 4 GiB.
pub const MOST_LEAVES: usize = 3_000_000;

/// Rounding the vertex weights hides at most the budget divided by this. Coarser weights make smaller
/// tables, and a weaker bound on the loads.
pub const BUDGET_PER_ROUNDING_LOSS: Weight = 100;

/// The factor by which the ceiling on the ratio rises. Each rise renews every table, and a ceiling
/// that is higher than it need be makes them larger.
pub const CEILING_GROWTH: f64 = 1.5;

/// A join drops its dominated entries once they have doubled and grown by this many. Dropping sorts
/// the table, so this trades memory for fewer sorts.
pub const MOST_UNSORTED_ENTRIES: usize = 1 << 18;
