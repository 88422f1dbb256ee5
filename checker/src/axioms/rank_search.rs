//! Finds the limit of a `rank` or `stable` row: the heaviest set that induces disjoint cliques, or no edges.
//!
//! The graph has at most 64 vertices, so a set is the bits of a word. The best subset of a set U is:
//!
//! 1. If U is not connected, the union of the best subsets of its components.
//! 2. If U is one vertex, or a clique where cliques are allowed, U itself.
//! 3. Otherwise take any vertex v. Either it is left out, or it is in a kept clique C, which for a
//!    stable set is v alone. No other neighbour of C is then kept, so the rest is the best subset of
//!    the vertices that are neither in C nor adjacent to it.
//!
//! A line is refused if it needs more than [`MOST_RANK_STEPS`], so the order of the search and what it
//! caches are part of the format. The prover runs this very search, to write only lines that pass.

use super::bits::{bits, only};

/// A set is one `u64`.
pub const MOST_RANK_VERTICES: usize = 64;
/// Bounds the time that one line can ask for.
pub const MOST_RANK_STEPS: usize = 1 << 18;

/// Most searches are tiny, so the cache starts small. Its size is always a power of two.
const FIRST_CACHE_SIZE: usize = 64;
/// Growing empties the cache, so it grows seldom and by much.
const CACHE_GROWTH: usize = 4;
/// 2^64 divided by the golden ratio, for Fibonacci hashing.
const HASH_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// The weight and the members of the heaviest set that induces disjoint cliques or, with `stable`, no
/// edges. `None` if `steps` run out.
///
/// `adjacent[v]` is the set of v's neighbours. The weights sum to less than 2^32.
pub fn heaviest_cliques(adjacent: &[u64], weights: &[u32], stable: bool, steps: &mut usize) -> Option<(u32, u64)> {
    let mut with_weight = 0;
    for (v, &weight) in weights.iter().enumerate() {
        if weight > 0 {
            with_weight |= only(v);
        }
    }
    let mut search = RankSearch { adjacent, weights, stable, steps_left: steps, cache: SubsetCache::new() };
    let best = search.best_subset(with_weight)?;
    Some((best.weight, best.members))
}

#[derive(Clone, Copy, Default)]
struct WeighedSet {
    members: u64,
    weight: u32,
}

impl WeighedSet {
    /// The two sets are disjoint.
    fn union(self, other: Self) -> Self {
        Self { members: self.members | other.members, weight: self.weight + other.weight }
    }
}

/// Each call has fewer vertices left than its caller's caller, so the recursion is shallow.
struct RankSearch<'a> {
    adjacent: &'a [u64],
    weights: &'a [u32],
    stable: bool,
    steps_left: &'a mut usize,
    cache: SubsetCache,
}

impl RankSearch<'_> {
    fn best_subset(&mut self, set: u64) -> Option<WeighedSet> {
        if set.count_ones() <= 1 {
            return Some(self.weighed(set));
        }
        if let Some(known) = self.cache.get(set) {
            return Some(known);
        }
        self.take_step()?;
        let component = self.first_component(set);
        let best = if component != set {
            let in_component = self.best_subset(component)?;
            let elsewhere = self.best_subset(set & !component)?;
            in_component.union(elsewhere)
        } else if !self.stable && self.is_clique(set) {
            self.weighed(set)
        } else {
            self.split_on_a_vertex(set)?
        };
        self.cache.insert(set, best);
        Some(best)
    }

    fn split_on_a_vertex(&mut self, set: u64) -> Option<WeighedSet> {
        // Any vertex would do. Keeping one of the greatest degree decides the most others.
        let v = bits(set).max_by_key(|&v| self.degree_in(set, v))?;
        let others = set & !only(v);
        let neighbours = self.adjacent[v] & set;

        let mut best = self.best_subset(others)?;
        let joiners = if self.stable { 0 } else { neighbours };
        self.grow_clique(self.weighed(only(v)), joiners, others & !neighbours, &mut best)?;
        Some(best)
    }

    /// Improves `best` by each way to extend a kept `clique` with some `joiners`, which are adjacent to
    /// all of it, and to add the best of the vertices `far`, which are adjacent to none of it.
    ///
    /// A larger clique has fewer far vertices, so no extension gets more from them than this clique does.
    fn grow_clique(&mut self, clique: WeighedSet, mut joiners: u64, far: u64, best: &mut WeighedSet) -> Option<()> {
        self.take_step()?;
        let mut most_clique_weight = clique.weight + self.weighed(joiners).weight;
        if most_clique_weight + self.weighed(far).weight <= best.weight {
            return Some(());
        }
        let best_far = self.best_subset(far)?;
        if clique.weight + best_far.weight > best.weight {
            *best = clique.union(best_far);
        }
        while joiners != 0 && most_clique_weight + best_far.weight > best.weight {
            // First the cliques with v, and in later turns those without it.
            let v = bits(joiners).min_by_key(|&v| self.degree_in(joiners, v))?;
            let with_v = clique.union(self.weighed(only(v)));
            self.grow_clique(with_v, joiners & self.adjacent[v], far & !self.adjacent[v], best)?;
            joiners &= !only(v);
            most_clique_weight -= self.weights[v];
        }
        Some(())
    }

    fn take_step(&mut self) -> Option<()> {
        *self.steps_left = self.steps_left.checked_sub(1)?;
        Some(())
    }

    fn weighed(&self, members: u64) -> WeighedSet {
        WeighedSet { members, weight: bits(members).map(|v| self.weights[v]).sum() }
    }

    fn degree_in(&self, set: u64, v: usize) -> u32 {
        (self.adjacent[v] & set).count_ones()
    }

    fn is_clique(&self, set: u64) -> bool {
        bits(set).all(|v| set & !self.adjacent[v] == only(v))
    }

    /// The component of the set's lowest vertex, found breadth first.
    fn first_component(&self, set: u64) -> u64 {
        let mut component = 0;
        let mut layer = only(set.trailing_zeros() as usize);
        while layer != 0 {
            component |= layer;
            let mut neighbours = 0;
            for v in bits(layer) {
                neighbours |= self.adjacent[v];
            }
            layer = neighbours & set & !component;
        }
        component
    }
}

/// Sets with their best subsets. It may forget any of them, and never confuses two: an entry holds its set.
struct SubsetCache {
    entries: Vec<CachedSubset>,
    insertions: usize,
}

/// The default is true as well: the best subset of the empty set is empty.
#[derive(Clone, Copy, Default)]
struct CachedSubset {
    set: u64,
    best: WeighedSet,
}

impl SubsetCache {
    fn new() -> Self {
        Self { entries: vec![CachedSubset::default(); FIRST_CACHE_SIZE], insertions: 0 }
    }

    fn place(&self, set: u64) -> usize {
        let place_bits = self.entries.len().ilog2();
        (set.wrapping_mul(HASH_MULTIPLIER) >> (u64::BITS - place_bits)) as usize
    }

    fn get(&self, set: u64) -> Option<WeighedSet> {
        let entry = self.entries[self.place(set)];
        (entry.set == set).then_some(entry.best)
    }

    fn insert(&mut self, set: u64, best: WeighedSet) {
        self.insertions += 1;
        if self.insertions > self.entries.len() {
            self.entries = vec![CachedSubset::default(); CACHE_GROWTH * self.entries.len()];
        }
        let place = self.place(set);
        self.entries[place] = CachedSubset { set, best };
    }
}
