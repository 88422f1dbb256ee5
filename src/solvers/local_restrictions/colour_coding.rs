//! Lemmas 21 and 23: a cluster in time 2^O(p), on simple graphs.
//!
//! After large clusters and single pieces, what is left is to pack disjoint pieces of enough gain.
//! Colour the vertices: pieces with no colour in common are disjoint, and a table over sets of
//! colours finds the best of those. It treats pieces as not adjacent, which is true in a minimal
//! cluster and otherwise only overestimates the boundary and the measure.
//!
//! Where we differ from the paper:
//! - The answer is read at every set of colours, so that clusters below the largest size count.
//! - Two or more pieces hold at most p + 1 (`nonedge`) or 2p (`nondeg`) vertices, not 3p.
//! - Only vertices of pieces are coloured, and none if no packing could gain enough.
//! - The table takes the pieces by their lowest colour, and forgets the colours that it has passed.

use std::collections::BTreeMap;

use clustercert_checker::{Measure, Vertex, Weight};
use itertools::Itertools;

use super::families::{colourful_chance, random_colouring};
use super::pieces::{Piece, large_cluster, small_pieces};
use super::search::{Colours, Found, Query, Search};

pub fn find(query: &Query, search: &mut Search) -> Found {
    if query.measure != Measure::Size
        && let Some(cluster) = large_cluster(query, search)?
    {
        search.steps.count("large_cluster");
        return Ok(Some(cluster));
    }
    let mut pieces = Vec::new();
    if let Some(cluster) = small_pieces(query, &mut pieces, search)? {
        search.steps.count("single_piece");
        return Ok(Some(cluster));
    }
    let packing = Packing::new(query, pieces);
    let (n, k) = (packing.vertices.len(), packing.colours);
    if packing.gain_bound() < packing.needed {
        search.steps.count("too_little_gain");
        return Ok(None);
    }
    search.afford_colours(k)?;
    let trials = match &mut search.chance {
        Some(chance) => chance.trials(colourful_chance(n, k)),
        None => search.hashes.plan(n, k) as u64,
    };
    for trial in 0..trials {
        search.stop.check()?;
        search.trials += 1;
        let colouring = match &mut search.chance {
            Some(chance) => random_colouring(n, k, &mut chance.random),
            None => search.hashes.colouring(n, k, trial),
        };
        if let Some(cluster) = packing.colourful(&colouring, search)? {
            search.steps.count("packed_pieces");
            return Ok(Some(cluster));
        }
    }
    Ok(None)
}

/// What the measure needs to know of the pieces taken so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Tally {
    size: usize,
    /// The non-edges for `nonedge`, and v's non-neighbours for `nondeg`.
    missing: usize,
    /// The size beyond which some member would have too many non-neighbours.
    largest: usize,
}

struct Packing<'a> {
    query: &'a Query<'a>,
    pieces: Vec<Piece>,
    /// The vertices of all pieces, in increasing order.
    vertices: Vec<Vertex>,
    /// Each piece's members, as positions in `vertices`.
    positions: Vec<Vec<usize>>,
    /// The most vertices that two or more pieces of a cluster can hold.
    colours: usize,
    needed: Weight,
}

impl<'a> Packing<'a> {
    fn new(query: &'a Query, pieces: Vec<Piece>) -> Self {
        let members = pieces.iter().flat_map(|piece| piece.members.iter().copied());
        let vertices: Vec<_> = members.sorted_unstable().dedup().collect();
        let position = |&u: &Vertex| vertices.partition_point(|&w| w < u);
        let positions = pieces.iter().map(|piece| piece.members.iter().map(position).collect()).collect();
        let largest = pieces.iter().map(|piece| piece.members.len()).max().unwrap_or(1);
        let possible = |&size: &usize| match query.measure {
            Measure::Size => size < query.p,
            // Pairs across pieces are non-edges, and are fewest when the pieces are largest.
            Measure::Nonedge => (0..size).map(|i| i - i % largest).sum::<usize>() <= query.p,
            Measure::Nondeg => size.saturating_sub(largest) <= query.p,
        };
        let colours = (1..=vertices.len()).take_while(possible).count();
        let needed = query.graph.weighted_degree(query.v) - query.q;
        Self { query, pieces, vertices, positions, colours, needed }
    }

    /// Credits each vertex with the best gain per member among its pieces.
    fn gain_bound(&self) -> Weight {
        const SHARES: u64 = 720_720;
        let mut credits = vec![0; self.vertices.len()];
        for (piece, positions) in self.pieces.iter().zip(&self.positions) {
            let credit = (piece.gain as u64 * SHARES).div_ceil(positions.len() as u64);
            positions.iter().for_each(|&at| credits[at] = credit.max(credits[at]));
        }
        (credits.into_iter().k_largest(self.colours).sum::<u64>() / SHARES) as Weight
    }

    fn add(&self, tally: Tally, piece: &Piece) -> Option<Tally> {
        let (p, added) = (self.query.p, piece.members.len());
        let (missing, largest) = match self.query.measure {
            Measure::Size => (0, tally.largest),
            Measure::Nonedge => (tally.missing + piece.own_measure + tally.size * added, tally.largest),
            Measure::Nondeg => (
                tally.missing + piece.strangers,
                tally.largest.min(added.saturating_add(p - piece.own_measure)),
            ),
        };
        let size = tally.size + added;
        (missing <= p && size <= largest).then_some(Tally { size, missing, largest })
    }

    /// A cluster of v and pieces in which no colour comes twice.
    fn colourful(&self, colouring: &[u8], search: &mut Search) -> Found {
        let mut by_lowest = vec![Vec::new(); self.colours];
        for (index, positions) in self.positions.iter().enumerate() {
            let colours: Colours = positions.iter().fold(0, |all, &at| all | 1 << colouring[at]);
            if colours.count_ones() as usize == positions.len() {
                by_lowest[colours.trailing_zeros() as usize].push((colours, index));
            }
        }
        // For the colours used among those still to come, and a tally: the best gain, and its pieces.
        let start = Tally { size: 0, missing: 0, largest: self.colours };
        let mut table = BTreeMap::from([((0 as Colours, start), (0, Vec::new()))]);
        for (colour, candidates) in by_lowest.iter().enumerate() {
            let mut next: BTreeMap<_, (Weight, Vec<usize>)> = BTreeMap::new();
            for (&(used, tally), (gain, taken)) in &table {
                search.afford(next.len())?;
                let free = candidates.iter().filter(|&&(colours, _)| colours & used == 0);
                let moves = free.filter_map(|&(colours, index)| {
                    let piece = &self.pieces[index];
                    Some((used | colours, self.add(tally, piece)?, gain + piece.gain, Some(index)))
                });
                for (used, tally, gain, index) in moves.chain([(used, tally, *gain, None)]) {
                    let all = taken.iter().copied().chain(index);
                    let state = (used & !(1 << colour), tally);
                    if gain >= self.needed {
                        let members = all.flat_map(|index| self.pieces[index].members.iter().copied());
                        return Ok(Some(members.chain([self.query.v]).collect()));
                    } else if next.get(&state).is_none_or(|known| gain > known.0) {
                        next.insert(state, (gain, all.collect()));
                    }
                }
            }
            table = next;
        }
        Ok(None)
    }
}
