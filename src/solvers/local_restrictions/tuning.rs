//! The tuned numbers of the local-partition methods. They bear on time and memory, never on a guarantee.

use clustercert_checker::Weight;

/// A list or table beyond this many entries ends the run, before it takes all memory.
pub const MOST_TABLE_ENTRIES: usize = 1 << 22;

/// An important set has a bit for each vertex, so it counts as one entry for this many vertices.
pub const VERTICES_PER_TABLE_ENTRY: usize = 1024;

/// How many words of vertex sets are remembered, so that a repeated selection is not solved again.
pub const MOST_REMEMBERED_WORDS: usize = 1 << 20;

/// Decisions of a walk between looks at the clock, which can cost more than a decision.
pub const DECISIONS_PER_STOP_CHECK: u64 = 64;

/// Where the time is exponential in the cost that we ask about, we ask at most the lower bound
/// divided by this above that bound. Bolder questions are fewer, but one far above the answer is dear.
pub const CAUTIOUS_PROBE_DIVISOR: Weight = 8;

/// An important set is selected at the rate exp(-decay · boundary). We compare the decays
/// i² / (`DECAY_DIVISOR` · q) for i below `DECAY_COUNT`: the squares reach far with few candidates,
/// and lie closest near 0.
pub const DECAY_COUNT: u32 = 24;
pub const DECAY_DIVISOR: f64 = 8.0;

/// Any set may be one that has to be avoided, so no rate is above this.
pub const HIGHEST_SELECTION_RATE: f64 = 0.5;

/// Families are sized with q rounded to this many steps, so that large weights take no longer.
pub const SIZE_ESTIMATE_STEPS: Weight = 64;
