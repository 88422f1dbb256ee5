//! The mentions of edges in a graph's source, and their order.

use clustercert_checker::Vertex;

use crate::text::limits::{MOST_EDGES, MOST_VERTICES};

/// What the source says about an edge's direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    /// Nothing, as in an edge list. Its ends are in the order in which they were listed.
    #[default]
    Undeclared,
    Undirected,
    Directed,
}

impl Direction {
    pub fn declared(directed: bool) -> Self {
        if directed { Self::Directed } else { Self::Undirected }
    }
}

/// One mention of an edge, arc or loop, in a word that sorts by pair.
///
/// From the top it holds the smaller end, the larger end, whether the larger came first, and the direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Listing(u64);

impl Listing {
    const VERTEX_BITS: u32 = MOST_VERTICES.ilog2() + 1;
    const FLAG_BITS: u32 = 3;
    const REVERSED: u64 = 0b100;
    const DIRECTION: u64 = 0b011;

    pub fn new(from: Vertex, to: Vertex, direction: Direction) -> Self {
        let pair = u64::from(from.min(to)) << Self::VERTEX_BITS | u64::from(from.max(to));
        let reversed = if from > to { Self::REVERSED } else { 0 };
        Self(pair << Self::FLAG_BITS | reversed | direction as u64)
    }

    /// The smaller end first.
    pub fn pair(self) -> (Vertex, Vertex) {
        let pair = self.0 >> Self::FLAG_BITS;
        ((pair >> Self::VERTEX_BITS) as Vertex, (pair & ((1 << Self::VERTEX_BITS) - 1)) as Vertex)
    }

    /// As it was listed.
    pub fn ends(self) -> (Vertex, Vertex) {
        let (smaller, larger) = self.pair();
        if self.0 & Self::REVERSED == 0 { (smaller, larger) } else { (larger, smaller) }
    }

    pub fn direction(self) -> Direction {
        match self.0 & Self::DIRECTION {
            0 => Direction::Undeclared,
            1 => Direction::Undirected,
            _ => Direction::Directed,
        }
    }
}

/// Sorts the listings, and returns where each one was.
///
/// Plain words sort twice as fast as pairs, but a listing and its origin are too long for one word. So
/// the listings are first dealt into buckets by their top bits, whose room the origin then takes.
pub fn sort_with_origins(listings: &mut [Listing]) -> Vec<u32> {
    const ORIGIN_BITS: u32 = MOST_EDGES.ilog2() + 1;
    const LOW_BITS: u32 = u64::BITS - ORIGIN_BITS;
    let bucket_of = |listing: &Listing| (listing.0 >> LOW_BITS) as usize;

    let bucket_count = listings.iter().map(bucket_of).max().map_or(0, |last| last + 1);
    let mut starts = vec![0; bucket_count + 1];
    for listing in listings.iter() {
        starts[bucket_of(listing) + 1] += 1;
    }
    for bucket in 0..bucket_count {
        starts[bucket + 1] += starts[bucket];
    }

    let mut words = vec![0; listings.len()];
    let mut next_free = starts.clone();
    for (origin, listing) in listings.iter().enumerate() {
        let place = &mut next_free[bucket_of(listing)];
        words[*place] = listing.0 << ORIGIN_BITS | origin as u64;
        *place += 1;
    }

    let mut origins = Vec::with_capacity(listings.len());
    for bucket in 0..bucket_count {
        let places = starts[bucket]..starts[bucket + 1];
        words[places.clone()].sort_unstable();
        for place in places {
            listings[place] = Listing((bucket as u64) << LOW_BITS | words[place] >> ORIGIN_BITS);
            origins.push((words[place] & ((1 << ORIGIN_BITS) - 1)) as u32);
        }
    }
    origins
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::random::seeded;

    #[test]
    fn buckets_sort_as_pairs_would() {
        let mut random = seeded(0);
        for (vertices, count) in [(1, 0), (5, 100), (5000, 3000), (MOST_VERTICES as Vertex, 3000)] {
            let mut listings = Vec::new();
            for _ in 0..count {
                let ends = [random.random_range(0..vertices), random.random_range(0..vertices)];
                listings.push(Listing::new(ends[0], ends[1], Direction::declared(random.random())));
            }
            let mut expected: Vec<_> = listings.iter().copied().zip(0..).collect();
            expected.sort_unstable();
            let origins = sort_with_origins(&mut listings);
            assert_eq!(listings.into_iter().zip(origins).collect::<Vec<_>>(), expected);
        }
    }
}
