//! The tuned numbers of the pair model. They decide how fast the bound rises, not whether it holds.

// Memory.

/// Separation ends for good with this many variables, since they are never dropped.
pub const MOST_VARIABLES: usize = 18 << 20;
/// Separation pauses while the rows have more terms than this, until idle rows have left.
pub const MOST_TERMS: usize = 1 << 26;
/// Up to this many vertices a table of all pairs, which is the fastest index, takes under 50 MB.
pub const MOST_TABLE_VERTICES: usize = 3500;
/// Without the table, an edge is found by binary search among up to this many neighbours. That saves
/// a hash map entry for each edge, but takes longer the more neighbours there are.
pub const MOST_SEARCHED_NEIGHBOURS: usize = 32;

// Shards.

/// A shard has the rows around consecutive vertices with about this many edges. Small shards stay in
/// the cache and spread evenly over the threads.
pub const SHARD_EDGES: usize = 4000;
/// In each round, each shard sets up work space for all vertices, so there must not be too many.
pub const MOST_SHARDS: usize = 64;

// The support.

/// The value 1 as a 16-bit number. That is fine enough to find rows, and sums between -8 and 8 fit.
pub const ONE: i16 = 1 << 12;
/// If one block in this many is present, visiting every position costs less than tracking them.
pub const DENSE_ONE_IN: usize = 4;

// All rows.

/// About 0.001. A smaller violation may come from rounding the values to 16 bits.
pub const LEAST_VIOLATION: i16 = 4;
/// Separation reads the clock once in this many vertices, or tries around one vertex.
pub const SEPARATION_CLOCK_INTERVAL: usize = 64;

// Triangles.

/// How many middle vertices are sampled for each end. Violated triangles get rarer, so the sample
/// grows by one in each round, up to the most.
pub const FIRST_MIDDLES: usize = 16;
pub const MOST_MIDDLES: usize = 64;
/// A middle vertex with more blocks than this would be read once for each of its many partners, so it
/// is left to the stars.
pub const MOST_MIDDLE_BLOCKS: usize = 256;
/// Noise of up to 0.02 spreads the rows over many middle vertices.
pub const MOST_MIDDLE_NOISE: i16 = ONE / 50;

// Stars.

/// The checker's allowance of work for each byte covers stars of this size.
pub const MOST_LEAVES: usize = 120;
/// A leaf must add this many times the violation per leaf so far. Longer rows take shorter steps, and
/// cost more to sweep.
pub const LEAF_GAIN_FACTOR: i32 = 2;
/// The most stars to try around a vertex in the first round. Violated ones get rarer, so that limit
/// grows by `TRIES_GAINED_IN_TEN_ROUNDS`, up to `MOST_TRIES`.
pub const FIRST_TRIES: u8 = 4;
pub const TRIES_GAINED_IN_TEN_ROUNDS: usize = 3;
pub const MOST_TRIES: usize = 24;
/// Tries go where they succeed: a vertex gets this many for each star that it had in the last round.
pub const TRIES_PER_STAR_FOUND: usize = 2;
/// A vertex also gets this many tenths of the limit, since the values around it may have changed.
pub const ASSURED_TENTHS_OF_TRIES: usize = 3;
/// With `hub` rows a vertex gets one more try for this many partners in the support, since it takes
/// many stars to reach them all.
pub const PARTNERS_PER_EXTRA_TRY: usize = 32;
/// Each `hub` row repeats its centre's triangle-free leaves. After this many such terms in a round,
/// the centre's further stars go without them.
pub const MOST_TRIANGLE_FREE_TERMS: usize = 256;
/// With no second centre, a star takes its leaves from this many consecutive blocks of its centre.
/// That limits the time for a try at a vertex of huge degree.
pub const MOST_CANDIDATE_BLOCKS: usize = 192;
/// If a leaf has this many times more blocks than there are candidates, a binary search for each
/// candidate is taken to be faster than reading them all.
pub const BINARY_SEARCH_RATIO: usize = 16;
/// The period of the noise on the leaves' scores. A short table is quick to draw and stays in the cache.
pub const NOISE_LENGTH: usize = 1 << 10;
/// A vertex's novelty is divided by this each time that it is a leaf, so that the next try differs.
pub const NOVELTY_DIVISOR: i16 = 3;
/// A sixteenth of the full novelty, so that a leaf that gains much can always be chosen again.
pub const LEAST_NOVELTY: i16 = 1 << 11;
/// The neighbours of a leaf of a `hub` row are read only if they are at most this many for each leaf.
/// Reading more takes long, and could spare the row no more than one term for each leaf.
pub const MOST_READ_NEIGHBOURS_PER_LEAF: usize = 32;

// The packing.

/// How many of the centre's cluster to try as the first leaf, before giving the centre up.
pub const FIRST_LEAF_TRIES: usize = 3;
/// Limits the time for the packing, which is only a start. A pass gives each centre about one star.
pub const MOST_PACKING_PASSES: usize = 200;
/// The packing reads the clock once in this many centres.
pub const PACKING_CLOCK_INTERVAL: usize = 256;
