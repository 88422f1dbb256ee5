//! The tuned numbers for partitions into dense clusters. They set the speed, and no bound rests on them.
//!
//! Work is counted in the steps of column generation, each about one visit to an edge.

use std::ops::{Range, RangeInclusive};

// Dividing a part's time.

/// Columns have this many steps before the pairs start, since they close most small parts alone.
pub const COLUMNS_HEAD_START: u64 = 1 << 25;
/// Until columns have a bound, the pairs take this many steps for each of theirs. A stopped run would
/// have only the pairs' bound.
pub const PAIR_STEPS_PER_COLUMN_STEP: u64 = 3;
/// From then on columns take this many for each of the pairs', since their bound is the tighter.
pub const COLUMN_STEPS_PER_PAIR_STEP: u64 = 16;
/// Annealing takes one step for this many of the proof's, which is usually the harder half of the work.
pub const PROOF_STEPS_PER_ANNEALING_STEP: u64 = 4;
/// The checker's exact search for a cluster's left-out pairs gets this many steps. It is the quicker way
/// for a small cluster, but exponential, so a matching values the others.
pub const SMALL_CLUSTER_STEPS: i64 = 2000;

// Annealing. A run's progress goes from 0 to 1, and its temperature is in typical gains.

/// The first runs are short, since columns wait for one.
pub const FIRST_SWEEPS: u64 = 10;
/// Runs double in length up to this. Beyond it the time goes to more runs instead.
pub const MOST_SWEEPS: u64 = 5000;
/// At first, a move that loses one typical edge is often made, and one that loses several seldom.
pub const FIRST_TEMPERATURE: f64 = 0.6;
/// The temperature is 0 from this progress on, so that a run ends near a local optimum.
pub const FROZEN_PROGRESS: f64 = 0.9;
/// A run from the best partition starts at this progress: warm enough to leave it, yet keeping most.
pub const PROGRESS_FROM_BEST: f64 = 0.4;
/// A run from a relaxation's rounding starts cooler, since that differs from the best already.
pub const PROGRESS_FROM_SUGGESTION: f64 = 0.6;
/// A visit tries up to this many moves, which share the cost of marking the vertex's edges.
pub const MOVES_PER_VISIT: usize = 3;
/// What weighing a move costs, besides `STEPS_PER_MEMBER` for each member of its two clusters.
pub const STEPS_PER_MOVE: u64 = 20;
pub const STEPS_PER_MEMBER: u64 = 2;
/// The penalty on clusters that are not highly connected starts at this, so that clusters can grow
/// through such states. It rises by the cube of the progress, and so mostly near the end.
pub const FIRST_PENALTY: f64 = 0.1;
/// A cluster beyond the limit counts as this much deficiency. It must outweigh that of a small
/// cluster, or single vertices would never start one.
pub const DEFICIENCY_PER_EXTRA_CLUSTER: f64 = 4.0;

// The pair model.

/// Separation reads values as whole numbers of this many parts, which is far finer than any violation
/// that it looks for.
pub const ONE: i64 = 1 << 12;
/// A smaller violation gains little, and may be only the relaxation's inexactness.
pub const LEAST_VIOLATION: i64 = ONE / 200;
/// Separation pauses beyond these two, which keeps memory under a gigabyte.
pub const MOST_VARIABLES: usize = 1 << 22;
pub const MOST_TERMS: usize = 1 << 25;
/// Separation reads the clock once in this many vertices, so that doing so costs little.
pub const VERTICES_PER_STOP_CHECK: u32 = 64;
/// A part with more vertices is large. Its `plex` rows are fewer and shorter, and come before
/// triangles and stars, so that its rounds stay short.
pub const MOST_SMALL_VERTICES: usize = 1000;
/// How many `plex` rows a round tries to grow at each vertex, in a small part and in a large one.
pub const PLEX_TRIES_IF_SMALL: usize = 6;
pub const PLEX_TRIES_IF_LARGE: usize = 1;
/// The most leaves of a `plex` row, which has a term for each pair of them.
pub const MOST_LEAVES_IF_SMALL: usize = 40;
pub const MOST_LEAVES_IF_LARGE: usize = 12;
/// A `plex` row says nothing with s leaves or fewer, so even a large part allows this many more.
pub const LEAVES_BEYOND_S: usize = 2;
/// The coefficient of a `plex` row's leaves is drawn from these. Larger ones suit only longer rows.
pub const LEAF_COEFFICIENTS: RangeInclusive<i64> = 1..=3;
/// A leaf's merit is multiplied by one of these, so that each try grows a different row.
pub const LEAF_NOISE: Range<i64> = 64..128;
/// A split is on a pair only if its value is in this range. Otherwise an insertion may be more in doubt.
pub const FRACTIONAL_VALUES: Range<f32> = 0.01..0.99;
/// Every other rounding gets this many sweeps at temperature 0, which mend its worst choices cheaply.
pub const SWEEPS_AFTER_ROUNDING: u64 = 3;
/// Rough costs of a round, for each term, variable and vertex. They only divide the time.
pub const STEPS_PER_TERM: usize = 20;
pub const STEPS_PER_VARIABLE: usize = 500;
pub const STEPS_PER_VERTEX: usize = 1000;
