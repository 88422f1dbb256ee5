//! The tuned numbers of `bounded-size`. They decide how soon a proof is found, not whether it holds.

use std::ops::Range;

use clustercert_checker::Cost;

// Sharing the time. Work is counted in steps of roughly one visit to an edge, and not by the clock, so
// that a run can be repeated.

/// The bound gets this many steps for each that local search gets, as it is usually the harder half.
pub const BOUND_STEPS_PER_LOCAL_STEP: u64 = 4;
/// A sweep of an anneal is charged its edges, and this for each vertex.
pub const ANNEAL_STEPS_PER_VERTEX: usize = 8;
/// A tabu walk is charged this for each vertex, since every move scans them all.
pub const WALK_STEPS_PER_VERTEX: u64 = 100;
/// A node of the exact pricing is charged this for each edge, since it takes a few flows.
pub const PRICING_STEPS_PER_EDGE: u64 = 30;

// Groups.

/// A larger component is first bounded by groups, since its own prices come late or never.
pub const MOST_VERTICES_WITHOUT_GROUPS: usize = 200;
/// A group grows to this many vertices. Larger groups forget fewer edges, but are slower to prove.
pub const LEAST_GROUP_VERTICES: usize = 48;
/// It also grows to this many clusters. Fewer could often merge into one, and so prove nothing.
pub const LEAST_GROUP_CLUSTERS: usize = 3;
/// What a group may take for each vertex, so that a hard one does not hold up the others.
pub const GROUP_STEPS_PER_VERTEX: u64 = 1 << 19;

// Branch and price.

/// A larger component gets no tree, since every tabu move and every flow of the exact pricing spans it.
pub const MOST_TREE_VERTICES: usize = 1500;
/// The work between two looks at the clock.
pub const ROUNDS_PER_STEP: usize = 20;
pub const PRICING_NODES_PER_STEP: usize = 16;
/// The nodes that exact pricing may take at the root before a weaker bound is tried, so that a stopped
/// run has proved something.
pub const FIRST_ROOT_EFFORT: u64 = 1 << 15;
/// An abandoned search is lost, so the effort grows steeply.
pub const ROOT_EFFORT_GROWTH: u64 = 8;
/// The root bisects until what is left to gain is about its aim divided by this.
pub const BISECTION_RESOLUTION: Cost = 16;
/// Added to an edge's weight in the choice of a split, so that edges of weight 0 are ranked too.
pub const SPLIT_WEIGHT_OFFSET: f64 = 0.1;

// The master.

/// A solve starts with proximal steps of this many typical prices. Longer steps move the prices faster,
/// and the shares more slowly.
pub const LONGEST_PROXIMAL_STEP: f64 = 0.5;
/// They shrink to no less than this many of a query's units, since a proof rounds prices to whole ones.
pub const SHORTEST_PROXIMAL_STEP: f64 = 1.0;
/// After this many rounds the prices are taken as they are. It is high, since prices that fall just
/// short of closing a node cost a split.
pub const MOST_ROUNDS: usize = 2000;
/// The total price may be off by this fraction of its gap to the target. Far from the target, rough
/// prices find columns and splits as well as exact ones.
pub const TOLERANCE_PER_GAP: f64 = 0.05;
/// The gap counts up to this many typical prices. That keeps the tolerance below the longest step, so
/// that the master does not seem settled while the price of an uncovered vertex is still rising.
pub const MOST_GAP: f64 = 4.0;
/// Cuts are whole numbers, so a finer tolerance than this part of 1 would seldom change the bound.
pub const LEAST_TOLERANCE: f64 = 0.01;
/// Guards against waiting for digits of a huge total that sums in floating point do not have.
pub const LEAST_RELATIVE_TOLERANCE: f64 = 1e-14;

// Tabu search.

/// Exact pricing starts once this many walks find nothing. Walks are cheap beside it.
pub const WALKS_PER_VERTEX: usize = 2;
pub const MOST_WALKS: usize = 500;
/// After this many new columns the prices are stale, and the master is solved again.
pub const COLUMNS_PER_PRICING: usize = 20;
/// A walk makes this many moves, and enough more to replace all members of a typical cluster.
pub const LEAST_WALK_MOVES: usize = 30;
pub const WALK_MOVES_PER_MEMBER: usize = 2;
/// The chance that a walk starts from a cluster in use. The others start from one vertex, for variety.
pub const CHANCE_TO_START_FROM_COLUMN: f64 = 0.5;
/// A column must undercut the prices by this, in typical prices, to be worth solving again for.
pub const LEAST_COLUMN_GAIN: f64 = 1e-4;
/// The moves for which a flipped vertex stays as it is. It is random, so that a walk does not cycle.
pub const TABU_TENURE: Range<u32> = 2..8;
/// What a unit of load above the budget costs at first, in units of boundary. It varies between walks.
pub const FIRST_WALK_OVERLOAD_PRICE: Range<f64> = 0.2..2.0;
/// That price rises while the set is too heavy and falls otherwise, which keeps the walk near the budget.
pub const WALK_OVERLOAD_PRICE_RISE: f64 = 1.25;
pub const WALK_OVERLOAD_PRICE_FALL: f64 = 0.85;

// Annealing. Temperatures are in average edge weights.

/// Once the tree has given up, the run ends after this many anneals.
pub const MOST_ANNEALS: u32 = 1 << 10;
/// The shortest anneal makes about this many moves, so that a large graph soon has a fair solution.
pub const SHORTEST_ANNEAL_MOVES: usize = 1 << 20;
/// It still has enough sweeps to cool gradually, and no more than a small graph needs.
pub const SHORTEST_ANNEAL_LEAST_SWEEPS: usize = 10;
pub const SHORTEST_ANNEAL_MOST_SWEEPS: usize = 50;
/// An anneal's length doubles at most this often, since the bound waits for it.
pub const MOST_ANNEAL_DOUBLINGS: u32 = 8;
/// The best temperature depends on the graph, so each anneal draws its own.
pub const ANNEAL_TEMPERATURE: Range<f64> = 0.2..1.0;
/// A rounded cover gets a short and cool anneal, which repairs it without forgetting it.
pub const REPAIR_SWEEPS: u32 = 20;
pub const REPAIR_TEMPERATURE: f64 = 0.2;
/// An anneal cools to this share of its temperature. At 0, the last sweeps would hardly move.
pub const FINAL_TEMPERATURE_SHARE: f64 = 0.1;
/// In a larger graph the best partition is noted only after each sweep, since that copies it.
pub const MOST_VERTICES_TO_COPY_OFTEN: usize = 2000;
/// After each sweep, the price of load above the budget rises if there is any, and falls otherwise.
pub const OVERLOAD_PRICE_RISE: f64 = 1.1;
pub const OVERLOAD_PRICE_FALL: f64 = 0.9;
/// It rises faster in a large graph, which is overloaded somewhere at any moderate price.
pub const LARGE_OVERLOAD_PRICE_RISE: f64 = 1.5;
/// It stays within these, from where it can come back.
pub const LEAST_OVERLOAD_PRICE: f64 = 1e-6;
pub const MOST_OVERLOAD_PRICE: f64 = 1e9;
/// A round merges each cluster only once, so the leaves of a star would otherwise take a round each.
pub const MOST_MERGE_ROUNDS: usize = 64;
