//! The tuned numbers of vertex deletion. They decide how soon a proof is found, not whether it holds.
//!
//! A *step* is the unit in which the checker's search for a rank counts its work.

use std::ops::Range;

use clustercert_checker::Cost;

// Choosing the method.

/// A complement with this many pairs fits in memory, however sparse the graph.
pub const MOST_PAIRS_TO_COMPLEMENT: usize = 1 << 21;
/// With more work than this, common neighbours are not counted, and more edges count as keepable.
pub const MOST_NEIGHBOUR_COUNTING: usize = 1 << 26;
/// A graph whose rank takes no more steps than this is one row. They are lost if it takes more.
pub const MOST_STEPS_FOR_ONE_ROW: usize = 1 << 15;

// Local search.

/// The anneals that choose the method come before any bound, so they are short.
pub const FIRST_ANNEAL_MOVES: usize = 1 << 17;
pub const FIRST_ANNEAL_MOST_SWEEPS: usize = 20;
/// The chance to accept the loss of one vertex, at the start of an anneal. It falls to 0. It is low
/// because moves that lose nothing already roam far.
pub const FIRST_CHANCE_OF_LOSS: f64 = 0.04;
/// In a larger graph the best solution is noted only after each sweep, since that copies it.
pub const MOST_VERTICES_TO_COPY_OFTEN: usize = 2000;
/// Most anneals are this short. The length doubles at most this often, since the bound waits for it.
pub const SHORTEST_ANNEAL_SWEEPS: usize = 5;
pub const MOST_ANNEAL_DOUBLINGS: u32 = 10;
/// The root anneals in every round. A tree's rounds are many and cheap, so it does once in this many.
pub const TREE_ROUNDS_PER_ANNEAL: usize = 64;

// Rows.

/// A value this near to 0 or 1 counts as whole, since the engine's iteration is inexact.
pub const WHOLE_TOLERANCE: f32 = 0.02;
/// A row that the point is nearer to than this counts as tight, for the same reason.
pub const LEAST_VIOLATION: f32 = 1e-3;
/// Local cuts are too dear to find twice, but each costs a little in every round. One that has been
/// slack for this many rounds is forgotten.
pub const MOST_SLACK_ROUNDS: u32 = 300;

// Obstacles.

/// The greedy rows around each vertex. Before each, priorities are multiplied by a random factor, so
/// that rows differ from try to try.
pub const TRIES_PER_CENTRE: usize = 2;
pub const OBSTACLE_NOISE: Range<f32> = 1.0..1.6;
/// In a sparse graph nearly every vertex makes a row with an edge, so only the best few are taken.
pub const TRIPLES_PER_EDGE: usize = 3;
/// Reading the clock costs about as much as a vertex, so it is read once for this many.
pub const CENTRES_PER_STOP_CHECK: u32 = 256;

// Passes over regions.

/// Regions are tried once in this many rounds, so that the point can settle in between.
pub const ROUNDS_PER_PASS: usize = 6;
/// A pass over a large graph ends here, so that its rows are soon put to use.
pub const MOST_REGIONS_PER_PASS: usize = 2000;
/// The steps that one region may take, at first and at most, and their growth after a tree has failed.
pub const FIRST_REGION_EFFORT: usize = 1 << 13;
pub const MOST_REGION_EFFORT: usize = 1 << 21;
pub const REGION_EFFORT_GROWTH: usize = 4;
/// Small regions are cheap, and so come first.
pub const FIRST_REGION_SIZE: usize = 10;
/// Regions grow once at most one in this many yields a row that is violated by `DEEP_VIOLATION`.
pub const REGIONS_PER_DEEP_ROW: usize = 2;
pub const DEEP_VIOLATION: f32 = 0.02;
/// They grow by one vertex, and one more for each this many. Their cost rises steeply with their size.
pub const REGION_GROWTH_DIVISOR: usize = 8;
/// Passes end once more than one region in this many runs out of steps. They resume with regions that
/// are smaller by `REGION_SHRINKAGE`.
pub const REGIONS_PER_EXHAUSTED: usize = 3;
pub const REGION_SHRINKAGE: usize = 2;

// Growing a region.

/// Of a hub, only this many neighbours are considered, so that a region's cost does not grow with it.
pub const MOST_SCANNED_NEIGHBOURS: usize = 300;
/// The frontier is searched linearly.
pub const MOST_FRONTIER: usize = 2 * MOST_SCANNED_NEIGHBOURS;
/// An edge to a later member counts for less, which keeps the region close around its seed.
pub const ATTACHMENT_DECAY: f32 = 0.05;
/// A candidate's value counts only up to this, so that kept vertices do not crowd out fractional ones.
pub const MOST_CANDIDATE_VALUE: f32 = 0.5;
/// It is multiplied by a random factor, so that one seed gives different regions.
pub const CANDIDATE_NOISE: Range<f32> = 1.0..2.0;

// A local cut.

/// A simplex that takes more pivots than this for each vertex is given up as stalled.
pub const MOST_PIVOTS_PER_VERTEX: usize = 20;
/// A cheaper cover gives no row worth having. The simplex's perturbed demands alone raise it above 1.
pub const LEAST_COVER_COST: f64 = 1.002;
/// A smaller price is rounding error.
pub const LEAST_PRICE: f64 = 1e-6;
/// Greedy solutions take vertices by price, plus this and times a random factor. Unpriced vertices thus
/// come in random order too.
pub const GREEDY_PRICE_OFFSET: f64 = 1e-3;
pub const GREEDY_NOISE: Range<f64> = 1.0..1.3;
/// A greedy solution with this price makes enough progress to spare the exact search.
pub const GOOD_GREEDY_PRICE: f64 = 1.01;
/// The exact search takes whole weights, in this many units. The sum of 64 of them fits in 32 bits.
pub const PRICE_UNITS: f64 = (1 << 20) as f64;
/// A solution's price may exceed 1 by this, which is more than 64 roundings to those units.
pub const PRICE_TOLERANCE: f64 = 1e-4;
/// Prices are taken as fractions with at most this denominator, which keeps a row's weights short.
pub const MOST_DENOMINATOR: u32 = 250;
/// A numerator this near to a whole number counts as whole.
pub const NUMERATOR_TOLERANCE: f64 = 0.01;
/// Added to a value in the order of lifting, so that deleted vertices are ranked too.
pub const LIFTING_VALUE_OFFSET: f32 = 0.1;

// Trees.

/// A gap this small is closed by one tree, since a tree for each unit would repeat most of the work.
pub const MOST_GAP_FOR_ONE_TREE: Cost = 2;
/// A tree gets these nodes, and as many more as take a few times as long as the regions have. A node
/// costs about the terms of its rows and some overhead.
pub const LEAST_TREE_NODES: u64 = 64;
pub const TREE_TERMS_PER_REGION_STEP: u64 = 4;
pub const NODE_OVERHEAD_TERMS: u64 = 1000;
/// What a neighbour adds to a vertex's score for splitting beyond its fractionality, so that degree counts.
pub const SPLIT_SCORE_PER_NEIGHBOUR: f32 = 0.05;
/// There are few variables, so sweeps are cheap beside separation. Regions need the most exact point.
pub const SWEEPS_PER_ROUND_WITH_REGIONS: usize = 40;
pub const SWEEPS_PER_ROUND: usize = 20;
/// With rounds that long, a few of them show whether a node has stalled.
pub const ROOT_WINDOW: usize = 3;
pub const NODE_WINDOW: usize = 1;
/// A node is split once a window closes less than this share of its gap. It gets no new local cuts, so
/// waiting gains little.
pub const LEAST_PROGRESS: f64 = 0.3;
