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

use super::context::RunContext;
use super::families::{ColourSet, colour_set, colourful_chance, random_colouring};
use super::pieces::{ClusterPiece, SmallPieces, large_cluster, small_pieces};
use super::query::{ClusterAnswer, RestrictedQuery};

/// A gain per member is counted in this many parts, and rounded up so that it stays a bound. Every
/// size up to 16 divides it, so small pieces lose nothing.
const PARTS_PER_GAIN: u64 = 720_720;

pub fn find(query: &RestrictedQuery, context: &mut RunContext) -> ClusterAnswer {
    if query.measure != Measure::Size
        && let Some(cluster) = large_cluster(query, context)?
    {
        context.steps.count("large_cluster");
        return Ok(Some(cluster));
    }
    let pieces = match small_pieces(query, context)? {
        SmallPieces::OneIsEnough { cluster } => {
            context.steps.count("single_piece");
            return Ok(Some(cluster));
        }
        SmallPieces::ToBePacked(pieces) => pieces,
    };
    let packing = PiecePacking::new(query, pieces);
    if packing.gain_bound() < packing.needed_gain {
        context.steps.count("too_little_gain");
        return Ok(None);
    }

    let n = packing.vertices.len();
    let k = packing.colour_count;
    context.check_colour_count(k)?;
    let trials = match &mut context.randomization {
        Some(randomization) => randomization.trials_for_next_search(colourful_chance(n, k)),
        None => context.hashes.plan(n, k) as u64,
    };
    for trial in 0..trials {
        context.stop.check()?;
        context.trials += 1;
        let colouring = match &mut context.randomization {
            Some(randomization) => random_colouring(n, k, &mut randomization.random),
            None => context.hashes.colouring(n, k, trial),
        };
        if let Some(cluster) = packing.colourful_cluster(&colouring, context)? {
            context.steps.count("packed_pieces");
            return Ok(Some(cluster));
        }
    }
    Ok(None)
}

/// What the measure needs to know of the pieces taken so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PackedMeasure {
    /// Without v.
    size: usize,
    /// The non-edges for `nonedge`, and v's non-neighbours for `nondeg`.
    missing: usize,
    /// The size beyond which some member would have too many non-neighbours.
    largest_size: usize,
}

/// All that matters to the pieces that are still to come.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PackingState {
    used_colours: ColourSet,
    measure: PackedMeasure,
}

#[derive(Default)]
struct PackedPieces {
    gain: Weight,
    indices: Vec<usize>,
}

/// For each state, the pieces of the most gain that lead to it.
type PackingTable = BTreeMap<PackingState, PackedPieces>;

/// Keeps the packing of `earlier` and `latest`, if it is the best for `state` so far.
fn record(
    table: &mut PackingTable,
    state: PackingState,
    gain: Weight,
    earlier: &[usize],
    latest: Option<usize>,
) {
    if table.get(&state).is_none_or(|known| gain > known.gain) {
        let indices = earlier.iter().copied().chain(latest).collect();
        table.insert(state, PackedPieces { gain, indices });
    }
}

/// A piece in which no colour comes twice.
#[derive(Clone, Copy)]
struct ColourfulPiece {
    index: usize,
    colours: ColourSet,
}

struct PiecePacking<'a> {
    query: &'a RestrictedQuery<'a>,
    pieces: Vec<ClusterPiece>,
    /// The vertices of all pieces, in increasing order.
    vertices: Vec<Vertex>,
    /// Each piece's members, as positions in `vertices`.
    positions: Vec<Vec<usize>>,
    /// The most vertices that two or more pieces of a cluster can hold.
    colour_count: usize,
    /// What brings the boundary of v alone down to q. It is positive.
    needed_gain: Weight,
}

impl<'a> PiecePacking<'a> {
    fn new(query: &'a RestrictedQuery, pieces: Vec<ClusterPiece>) -> Self {
        let members = pieces.iter().flat_map(|piece| piece.members.iter().copied());
        let vertices: Vec<_> = members.sorted_unstable().dedup().collect();
        let position = |&u: &Vertex| vertices.partition_point(|&w| w < u);
        let positions = pieces.iter().map(|piece| piece.members.iter().map(position).collect()).collect();
        let largest_piece = pieces.iter().map(|piece| piece.members.len()).max().unwrap_or(1);
        let is_possible = |&size: &usize| match query.measure {
            Measure::Size => size < query.p,
            // Pairs across pieces are non-edges, and are fewest when the pieces are largest. The i-th
            // vertex then misses all those of the full pieces before it.
            Measure::Nonedge => (0..size).map(|i| i - i % largest_piece).sum::<usize>() <= query.p,
            Measure::Nondeg => size.saturating_sub(largest_piece) <= query.p,
        };
        let colour_count = (1..=vertices.len()).take_while(is_possible).count();
        let needed_gain = query.graph.weighted_degree(query.v) - query.q;
        Self { query, pieces, vertices, positions, colour_count, needed_gain }
    }

    /// No packing gains more. Credits each vertex with the best gain per member among its pieces.
    fn gain_bound(&self) -> Weight {
        let mut credits = vec![0; self.vertices.len()];
        for (piece, positions) in self.pieces.iter().zip(&self.positions) {
            let per_member = (piece.gain as u64 * PARTS_PER_GAIN).div_ceil(positions.len() as u64);
            for &position in positions {
                credits[position] = per_member.max(credits[position]);
            }
        }
        let best_credits: u64 = credits.into_iter().k_largest(self.colour_count).sum();
        (best_credits / PARTS_PER_GAIN) as Weight
    }

    /// The measure with one more piece, unless that exceeds p.
    fn with_piece(&self, before: PackedMeasure, piece: &ClusterPiece) -> Option<PackedMeasure> {
        let p = self.query.p;
        let added = piece.members.len();
        let mut after = PackedMeasure { size: before.size + added, ..before };
        match self.query.measure {
            Measure::Size => {}
            Measure::Nonedge => after.missing += piece.own_measure + before.size * added,
            Measure::Nondeg => {
                after.missing += piece.non_neighbours_of_v;
                // The piece's members also miss every member of every other piece.
                let most_others = p - piece.own_measure;
                after.largest_size = before.largest_size.min(added.saturating_add(most_others));
            }
        }
        (after.missing <= p && after.size <= after.largest_size).then_some(after)
    }

    fn colourful_pieces_by_lowest_colour(&self, colouring: &[u8]) -> Vec<Vec<ColourfulPiece>> {
        let mut by_lowest_colour = vec![Vec::new(); self.colour_count];
        for (index, positions) in self.positions.iter().enumerate() {
            let colours = colour_set(positions.iter().map(|&position| colouring[position]));
            if colours.count_ones() as usize == positions.len() {
                by_lowest_colour[colours.trailing_zeros() as usize].push(ColourfulPiece { index, colours });
            }
        }
        by_lowest_colour
    }

    /// A cluster of v and pieces in which no colour comes twice.
    fn colourful_cluster(&self, colouring: &[u8], context: &mut RunContext) -> ClusterAnswer {
        let measure = PackedMeasure { size: 0, missing: 0, largest_size: self.colour_count };
        let start = PackingState { used_colours: 0, measure };
        let mut table = PackingTable::from([(start, PackedPieces::default())]);
        // Each round takes at most one of the pieces whose lowest colour is this.
        for (colour, candidates) in self.colourful_pieces_by_lowest_colour(colouring).iter().enumerate() {
            // No later piece has this colour, so states that differ only in it are one.
            let still_to_come: ColourSet = !(1 << colour);
            let mut next = PackingTable::new();
            for (&state, packed) in &table {
                context.check_table_size(next.len())?;
                for candidate in candidates.iter().filter(|piece| piece.colours & state.used_colours == 0) {
                    let piece = &self.pieces[candidate.index];
                    let Some(measure) = self.with_piece(state.measure, piece) else { continue };
                    let gain = packed.gain + piece.gain;
                    if gain >= self.needed_gain {
                        return Ok(Some(self.cluster_of(&packed.indices, candidate.index)));
                    }
                    let used_colours = (state.used_colours | candidate.colours) & still_to_come;
                    let with_piece = PackingState { used_colours, measure };
                    record(&mut next, with_piece, gain, &packed.indices, Some(candidate.index));
                }
                let with_none = PackingState { used_colours: state.used_colours & still_to_come, ..state };
                record(&mut next, with_none, packed.gain, &packed.indices, None);
            }
            table = next;
        }
        Ok(None)
    }

    fn cluster_of(&self, earlier: &[usize], latest: usize) -> Vec<Vertex> {
        let mut cluster = Vec::new();
        for &index in earlier.iter().chain([&latest]) {
            cluster.extend(&self.pieces[index].members);
        }
        cluster.push(self.query.v);
        cluster
    }
}
