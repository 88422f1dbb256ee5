//! The tuned numbers of clique partitioning. They decide how fast a proof is found, not whether it holds.

/// Loops over the vertices read the clock once in this many.
pub const CLOCK_INTERVAL: usize = 1 << 12;
/// The neighbourhoods of this many vertices are brought into the cache together.
pub const PREFETCHED_VERTICES: usize = 64;

// Sizes of components.

/// Unweighted editing of up to this many vertices is *tiny*. Its time goes into a tree of cheap nodes,
/// so it takes long steps, splits early, and uses `hub` rows, which are short.
pub const TINY_VERTICES: usize = 64;
/// Up to this many vertices, even the longest stars are cheap to seek and to sweep.
pub const FEW_VERTICES: usize = 1000;
/// A component with more attractions than this, counted at both ends, is *large*. Its rounds are
/// costly, so it takes longer steps, seeks its first rows locally, and searches on a second thread.
pub const FEW_ATTRACTIONS: usize = 1 << 16;

// Where unweighted editing uses `hub` rows.

/// Above this many vertices it always does, since full stars name too many pairs.
pub const MOST_VERTICES_WITHOUT_HUB_ROWS: usize = 4 * FEW_VERTICES;
/// Above `FEW_VERTICES` it does if the mean degree is below this. In a denser graph most leaves have
/// two common neighbours, and `hub` leaves little out.
pub const DENSE_DEGREE: usize = 24;
/// It also does if most edges are in no triangle. A sample of about this many edges tells that cheaply.
pub const SAMPLED_EDGES: usize = 64;
/// With `hub` rows and above `FEW_VERTICES`, stars get second centres, which are costly to seek, only
/// once the gap is below this share of the best excess.
pub const SECOND_CENTRES_GAP: f64 = 0.002;

// Huge hubs.

/// From this degree on, a vertex makes so many pairs possible that a bound without it comes first.
pub const LEAST_HUB_DEGREE: usize = 5000;
/// The `without` lemma may lose one in this many of a hub's edges. With more, its bound is too weak.
pub const HUB_EDGES_PER_LOSS: usize = 100;

// The engine's step, in units of a typical cost. A long one closes a wide gap sooner, and a short one
// ends nearer to the best bound.

pub const STEP: f64 = 0.5;
pub const TINY_STEP: f64 = 3.0 * STEP;
/// For a large component, while the gap is above `WIDE_GAP` of the best excess.
pub const WIDE_GAP_STEP: f64 = 2.0 * STEP;
pub const WIDE_GAP: f64 = 0.003;
/// For the typical cost, a non-edge counts as at least this share of an edge, so that non-edges that
/// cost nothing do not make it 0.
pub const LEAST_NON_EDGE_SHARE: f64 = 1e-3;

// Where rows are sought: at a distance from the best solution (0) towards the relaxation's values (1).

/// Near the best solution at first, since the rows of an optimal proof are tight there.
pub const FIRST_DISTANCE: f32 = 0.1;
/// What each round at the root adds, so that in the end all violated rows can be found.
pub const DISTANCE_GROWTH: f32 = 0.01;
/// What it adds instead after a slow round, which suggests that the rows nearby are used up.
pub const DISTANCE_GROWTH_IF_SLOW: f32 = 0.05;
/// A round is slow if it leaves more than this share of the gap.
pub const SLOW_ROUND: f64 = 0.98;
/// In this many first rounds, a large component seeks rows only where the values leave the best
/// solution. Elsewhere there is little to gain.
pub const LOCAL_ROUNDS: usize = 8;
/// A value this near to the best solution's counts as the same, since the iteration is inexact.
pub const SETTLED_TOLERANCE: f32 = 1e-3;
/// The pairs in the first solution's clusters get variables at once if, counted in both orders, they
/// are at most this many for each attraction plus the allowance. That keeps the memory in proportion.
pub const CLUSTER_PAIRS_PER_ATTRACTION: usize = 4;
pub const CLUSTER_PAIRS_ALLOWANCE: usize = 1 << 21;

// The tree.

/// A row leaves after this many rounds without a multiplier. Rows are many, and cheap to find again.
pub const ROW_PATIENCE: u32 = 1;
/// A tiny component splits once a window of rounds closes less than this share of the gap.
pub const TINY_LEAST_PROGRESS: f64 = 0.4;
/// Below the root the values change little from round to round, so only one in this many is rounded.
pub const ROUNDS_PER_LOCAL_SEARCH: usize = 3;

// The first solution.

/// Above this many vertices, a quick first solution moves no groups, so that the bound starts sooner.
pub const MOST_VERTICES_FOR_GROUP_MOVES: usize = 1 << 17;
/// A thorough one has a run for each this many vertices, since small graphs have few local optima.
pub const VERTICES_PER_RUN: usize = 64;
/// The graphs of the runs after the first have at most this many attractions in all. Each counts as at
/// least `LEAST_RUN_ATTRACTIONS`, which limits the number of runs on a small graph.
pub const RUN_BUDGET: usize = 1 << 18;
pub const LEAST_RUN_ATTRACTIONS: usize = 1 << 13;
/// A run ends once a repeat saves no more than the low temperature divided by this.
pub const NEGLIGIBLE_SAVING_DIVISOR: f64 = 1000.0;

// Moves of vertices.

/// Vertices are shuffled within windows of this many, which keeps their neighbourhoods in the cache.
pub const SHUFFLE_WINDOW: usize = 1 << 13;
/// A descent ends after this many visits for each vertex, in case rounding errors make its moves cycle.
pub const MOST_VISITS_PER_VERTEX: usize = 100;

// Annealing.

/// The attractions that annealing may visit for each term of a round's rows. This keeps its time in
/// proportion to that of the bound.
pub const ANNEALING_SHARE: f64 = 0.2;
/// The lowest starting temperature, as a share of the mean attraction. Moves then lose little.
pub const LOW_TEMPERATURE: f64 = 0.15;
/// The best temperature depends on the graph, so anneals cycle through this many, each twice the last.
pub const TEMPERATURES: u32 = 4;
/// An anneal cools by this share of its temperature. The descent after it does the rest.
pub const COOLING: f64 = 0.9;
/// Easy graphs need only short anneals. Each cycle of temperatures doubles the sweeps, up to a limit.
pub const FIRST_SWEEPS: usize = 8;
pub const MOST_SWEEP_DOUBLINGS: u32 = 5;
/// The moves of groups after an anneal are charged as this many sweeps.
pub const GROUP_MOVE_SWEEPS: usize = 10;
