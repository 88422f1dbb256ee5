//! The engine's tuned numbers. None bears on soundness: they trade time and memory against the bound.

use std::time::Duration;

// The sweep.

/// A step goes this much further than would satisfy its row. From about 1.5 the point oscillates.
pub const OVER_RELAXATION: f32 = 1.2;
/// The longest step that is sized by the variables near 0..1 alone. A longer one would bring
/// variables into 0..1 that were not counted, and overshoot.
pub const SHORT_STEP: f32 = 0.06;

// The usual pace at a node.

/// Separating costs about as much as a few sweeps, so neither takes most of a round.
pub const SWEEPS_PER_ROUND: usize = 5;
/// The bound wavers from round to round, so progress is judged over this many. The root gets
/// longer, since every node inherits its rows.
pub const ROOT_WINDOW: usize = 10;
pub const NODE_WINDOW: usize = 5;
/// The ascent slows geometrically, so a window that closes less of the gap will not close it soon.
pub const LEAST_PROGRESS: f64 = 0.1;
/// A row that is idle for one round is often needed in the next.
pub const PATIENCE: u32 = 2;
/// A gap counts as at least this, or a bound that creeps towards its target would never be split.
pub const LEAST_GAP: f64 = 0.02;
/// At the root a gap counts as at most this many typical costs. A wide gap may never close, and
/// then the root's bound is all that a stopped run proves, so small gains are still worth having.
pub const WIDEST_ROOT_GAP: f64 = 3.0;
/// A smaller share of the gap is noise from values that are all but whole.
pub const LEAST_SHARE_OF_GAP: f64 = 1e-7;
/// Even where a typical cost is huge, multipliers are stated to this fraction of the smallest
/// cost, since a proof must come within one such cost of its target.
pub const LEAST_DENOMINATOR: f64 = 16.0;

// Memory.

/// A search whose proof outgrows this gives up, and proves the bound of its root.
pub const MOST_PROOF_BYTES: usize = 1 << 29;
/// The terms that one dive's checkpoints may hold. Deeper siblings start from where the search
/// is, not from their parent.
pub const MOST_CHECKPOINT_TERMS: usize = 1 << 26;

// Threads.

/// Below this many terms, a second thread costs more than it gains.
pub const PARALLEL_TERMS: usize = 1 << 18;
/// A larger relaxation keeps the threads busy by itself, and is too costly to copy for a subtree.
pub const MOST_COPIED_TERMS: usize = 1 << 23;
/// Dives on several threads meet at least this often, so that the size of their proofs is watched.
pub const LONGEST_PARALLEL_DIVE: Duration = Duration::from_millis(800);
/// A thread takes this many variables at a time, which outweighs handing it the job.
pub const VARIABLES_PER_JOB: usize = 1 << 16;
/// Each thread that sums rows needs an array over all variables, and these must then be added up.
pub const MOST_SUMMING_THREADS: usize = 4;

// Sweeping two copies of the point.

/// With more threads than this, sharing one point beats leaving all but two idle.
pub const MOST_THREADS_FOR_TWO_COPIES: usize = 3;
/// With more variables, or fewer terms to each, exchanging copies costs more than sharing the point.
pub const MOST_COPIED_VARIABLES: usize = 1 << 20;
pub const LEAST_TERMS_PER_COPIED_VARIABLE: usize = 3;
/// With too few exchanges in a sweep, both halves correct the same violation and the point oscillates.
pub const FEWEST_EXCHANGES: usize = 4;
/// With more, the exchanges take longer than the sweep.
pub const MOST_EXCHANGES: usize = 16;
/// It counts as oscillation when the bound has fallen in this many rounds running, by this share in
/// all. Single and small falls are usual.
pub const OSCILLATION_ROUNDS: usize = 3;
pub const OSCILLATION_FALL: f64 = 2e-4;
/// The passes of an exchange go over this many variables at a time, which stay in the cache.
pub const VARIABLES_PER_PASS: usize = 1 << 11;
