//! The tuned numbers of column generation. They set its speed, and no bound rests on them.
//!
//! Work is counted in *steps*, each about one visit to an edge, so that a run repeats exactly.

// Passes.

/// A call returns after this many steps, which take a millisecond or a few, so that a run can stop.
pub const STEPS_PER_CALL: u64 = 1 << 20;
/// The first passes give up on a case of the enumeration after this many steps. While the prices are poor, easy
/// cases give columns enough.
pub const FIRST_EFFORT: u64 = 1 << 14;
/// The effort grows by this factor, which is large so that few passes are spent on finding it.
pub const EFFORT_GROWTH: u64 = 8;
/// A pass that raises the total by fewer tolerances than this has found little at its effort.
pub const FRUITLESS_PASS_TOLERANCES: f64 = 4.0;
/// A pass gives up on a cluster whose left-out pairs take more steps than this to choose, since that
/// choice cannot be paused.
pub const MOST_GAIN_STEPS: u64 = 1 << 25;
/// If the master's total is lower than the proof needs, this fraction of the room is added to the
/// prices, which shortens the pass. The rest is left for the pass to raise them by.
pub const ROOM_SPENT_ON_PRICES: f64 = 0.9;

// The tolerance, which is how exactly a bound is worth knowing.

/// It is this fraction of the gap: far from the goal, rough prices find columns as well as exact ones.
pub const TOLERANCE_PER_GAP: f64 = 0.05;
/// The gap counts up to this many typical gains per vertex. With no solution yet, it says nothing.
pub const MOST_GAP_PER_VERTEX: f64 = 0.05;
/// Gains are whole numbers, so a finer tolerance would seldom change the bound.
pub const LEAST_TOLERANCE: f64 = 0.01;
/// Guards against waiting for digits of a huge bound that sums in floating point do not have.
pub const LEAST_RELATIVE_TOLERANCE: f64 = 1e-9;

// The master.

/// Enough sweeps to outweigh the scans of all columns with which a round starts and ends.
pub const SWEEPS_PER_ROUND: usize = 10;
/// The centre moves after this many sweeps. More would solve each proximal step better, but take fewer.
pub const SWEEPS_PER_CENTRE: usize = 2;
/// A share changes by this times what would make its column's surplus 0. Any factor below 2
/// converges, and overshooting a little speeds that up.
pub const OVER_RELAXATION: f64 = 1.2;
/// A round skips the unused columns whose surplus, in the master's unit, is no more than this. They
/// are unlikely to come into use before the next round looks again.
pub const LEAST_ACTIVE_SURPLUS: f64 = -0.1;
/// A share this near to 0 or 1 counts as whole, since the iteration leaves traces on many columns.
pub const SHARE_TOLERANCE: f64 = 1e-3;
/// A pass follows after this many rounds even if the master has not settled, as any prices will do.
pub const MOST_MASTER_ROUNDS: usize = 200;
/// The master may also be off by this fraction of its distance from the proved bound, since many
/// columns are then still missing.
pub const MASTER_ERROR_PER_DISTANCE: f64 = 0.02;
/// That distance counts up to this fraction of the master's total. It is infinite at first.
pub const MOST_RELATIVE_DISTANCE: f64 = 0.1;
/// Within this many tolerances of the proved bound, the master has no more to learn from passes.
pub const CONVERGED_TOLERANCES: f64 = 2.0;
/// The master keeps this many unused columns, and `KEPT_COLUMNS_PER_VERTEX` more for each vertex.
/// Each slows every round, but one that is forgotten may have to be found again.
pub const KEPT_COLUMNS: usize = 10_000;
pub const KEPT_COLUMNS_PER_VERTEX: usize = 5;

// Triples.

/// More triples are sought only if the last ones closed this fraction of the gap that is left.
/// Otherwise listing is the better use of the time.
pub const LEAST_TRIPLE_PROGRESS: f64 = 0.03;
/// A smaller violation gains little, and may be only the master's inexactness.
pub const LEAST_TRIPLE_VIOLATION: f64 = 0.05;
/// A vertex is tried with pairs of this many of its closest partners, which takes quadratic time.
pub const MOST_TRIPLE_PARTNERS: usize = 40;
/// Spreads the new triples over the graph, since those at one vertex cut off much the same.
pub const NEW_TRIPLES_PER_VERTEX: usize = 3;

// Listing and branching.

/// A longer list is first given up for a weaker bound, whose tree is quicker to search.
pub const FIRST_MOST_LISTED: usize = 20_000;
/// That limit grows by this factor once no bound is weak enough. Each try repeats the pass.
pub const MOST_LISTED_GROWTH: usize = 4;
/// The limit never passes this, which bounds the memory and the length of the certificate.
pub const MOST_LISTED: usize = 1_500_000;
/// The engine judges a node's progress on this many rounds. That is fewer than usual, since each is
/// three rounds of the master.
pub const NODE_WINDOW: usize = 3;
/// A split prefers the share nearest to half of this. It is over 1 so that a column in full use
/// comes before an unused one, whose exclusion would change nothing.
pub const FULL_SHARE_FOR_SPLITS: f64 = 1.02;
/// Lets size decide among unused columns.
pub const LEAST_FRACTIONALITY: f64 = 1e-6;

// Rough costs in steps. They only divide the time between column generation and other searches.

/// What a sweep spends on a column, besides a step for each of its rows.
pub const STEPS_PER_SWEPT_COLUMN: usize = 4;
/// What a round of the master spends outside its sweeps, on each column and on each row.
pub const STEPS_PER_KNOWN_COLUMN: usize = 20;
pub const STEPS_PER_ROW: usize = 10;
/// What a round of the engine spends on each listed column.
pub const STEPS_PER_LISTED_COLUMN: u64 = 200;
