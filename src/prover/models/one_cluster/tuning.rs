//! The tuned numbers of the search for one cluster. None of them affects what a proof means.

use clustercert_checker::Weight;

/// A search whose proof outgrows this gives up, since the proof is held in memory.
pub const MOST_PROOF_BYTES: usize = 1 << 28;

/// The vertices of the first ball. A larger one makes every flow dearer, and a smaller one is more
/// often outgrown, which starts the search again.
pub const FIRST_BALL_SIZE: usize = 64;
/// A ball grows by this factor, so that there are few restarts.
pub const BALL_GROWTH: usize = 2;

/// A node that this many minimum cuts leave undecided is split. Each further cut could save a
/// subtree, but is less likely to than the one before.
pub const MOST_CUTS_PER_NODE: usize = 8;

/// Multipliers are whole numbers, so a weight of 1 is divided into up to this many units. More would
/// lose less to rounding, and put more digits in the proof.
pub const MOST_SCALE: Weight = 1 << 14;
/// The scale is lowered to keep the total edge weight within this, so that sums stay far below 2^63.
pub const MOST_SCALED_WEIGHT: Weight = 1 << 44;
