//! Lemmas 19 and 22: the candidates of the algorithms that are exponential in p. Simple graphs only.
//!
//! Call a set's gain the drop in boundary when it joins {v}. A minimal cluster is v plus pieces:
//! connected sets of positive gain, no two adjacent. A piece has more edges to v than to the rest,
//! and at most one to v per member, so few edges leave it and there are few small pieces.

use clustercert_checker::{Measure, Vertex, Weight};
use itertools::Itertools;

use super::connected_sets::{ConnectedSetWalk, WalkAction};
use super::context::RunContext;
use super::measurer::SetMeasurer;
use super::query::{ClusterAnswer, RestrictedQuery};
use crate::graphs::Boundary;
use crate::stop::Stopped;

pub struct ClusterPiece {
    pub members: Vec<Vertex>,
    pub gain: Weight,
    /// With v: the non-edges for `nonedge`, and the most non-neighbours of a member for `nondeg`.
    pub own_measure: usize,
    pub non_neighbours_of_v: usize,
}

pub enum SmallPieces {
    /// One of them makes a cluster with v.
    OneIsEnough { cluster: Vec<Vertex> },
    /// None does. These are all that could share a cluster with another piece.
    ToBePacked(Vec<ClusterPiece>),
}

/// Each piece holds a neighbour of v, and is found from the first that it holds.
pub fn small_pieces(query: &RestrictedQuery, context: &mut RunContext) -> Result<SmallPieces, Stopped> {
    let stop = context.stop;
    let mut collector = PieceCollector::new(query);
    let mut walk = ConnectedSetWalk::new(query.graph);
    walk.exclude(query.v);
    for &seed in query.graph.neighbours(query.v) {
        if let Some(mut cluster) = walk.around(seed, stop, |set| collector.visit(set, context))? {
            cluster.push(query.v);
            return Ok(SmallPieces::OneIsEnough { cluster });
        }
        context.check_table_size(collector.pieces.len())?;
        walk.exclude(seed);
    }
    Ok(SmallPieces::ToBePacked(collector.pieces))
}

struct PieceCollector<'a> {
    query: &'a RestrictedQuery<'a>,
    /// The most members of a small piece.
    largest_alone: usize,
    /// The most members of a piece that shares a cluster with another.
    largest_shared: usize,
    measurer: SetMeasurer<'a>,
    /// The present set, followed by v.
    with_v: Vec<Vertex>,
    pieces: Vec<ClusterPiece>,
    /// The memory or the time has run out, so the walk only has to come to its end.
    must_end: bool,
}

impl<'a> PieceCollector<'a> {
    fn new(query: &'a RestrictedQuery) -> Self {
        let p = query.p;
        let largest_alone = match query.measure {
            Measure::Size => p - 1,
            // Larger ones are for `large_cluster`.
            Measure::Nonedge | Measure::Nondeg => p.saturating_mul(3).saturating_sub(1),
        };
        // Beside another piece, each member of a piece is one more vertex, or one more non-neighbour.
        let largest_shared = match query.measure {
            Measure::Size => p.saturating_sub(2),
            Measure::Nonedge | Measure::Nondeg => p,
        };
        Self {
            query,
            largest_alone: largest_alone.min(query.component.len() - 1),
            largest_shared,
            measurer: SetMeasurer::new(query.graph),
            with_v: Vec::new(),
            pieces: Vec::new(),
            must_end: false,
        }
    }

    /// Accepts a set that makes a cluster with v, and keeps one that is a piece.
    fn visit(&mut self, set: &ConnectedSetWalk, context: &mut RunContext) -> WalkAction {
        let &RestrictedQuery { graph, v, measure, p, q, .. } = self.query;
        let size = set.members.len();
        let Some(room) = self.largest_alone.checked_sub(size) else { return WalkAction::Backtrack };
        let edges_to_v = set.members.iter().filter(|&&u| graph.adjacent(v, u)).count();
        // The edges to v are part of the fixed boundary. Each further member adds at most one, and
        // that raises the gain by at most 1.
        let most_further_edges = room.min(graph.degree(v) - edges_to_v);
        let most_gain = (2 * edges_to_v + most_further_edges) as Weight - set.fixed_boundary;
        if most_gain <= 0 {
            return WalkAction::Backtrack;
        }
        if !set.has_grown {
            return WalkAction::Extend;
        }

        self.with_v.clone_from(&set.members);
        self.with_v.push(v);
        let measure_with_v = self.measurer.measure(measure, &self.with_v);
        if measure_with_v > p {
            return WalkAction::Backtrack;
        }
        let gain = 2 * edges_to_v as Weight - set.boundary;
        if graph.degree(v) as Weight - gain <= q {
            return WalkAction::Accept;
        }
        if gain > 0 && size <= self.largest_shared {
            let own_measure = if measure == Measure::Nondeg {
                let of_members = &self.measurer.non_degrees(&self.with_v)[..size];
                of_members.iter().copied().max().unwrap_or(0)
            } else {
                measure_with_v
            };
            let members = set.members.clone();
            self.pieces.push(ClusterPiece {
                members,
                gain,
                own_measure,
                non_neighbours_of_v: size - edges_to_v,
            });
            if !self.must_end {
                self.must_end = context.check_table_size(self.pieces.len()).is_err();
            }
        }
        if room == 0 || self.must_end { WalkAction::Backtrack } else { WalkAction::Extend }
    }
}

/// A set to test, which may still take the optional vertices from `next_optional` on.
struct LargeCandidate {
    members: Vec<Vertex>,
    next_optional: usize,
}

/// Finds a cluster if some minimal one has 3p or more members besides v. Not for `size`.
///
/// Such a cluster holds a neighbour u of v with all its neighbours, which are 2p or more. Each of its
/// other members misses at most p of those, and if more than p + 2 vertices did so, the gain could
/// not be positive.
pub fn large_cluster(query: &RestrictedQuery, context: &mut RunContext) -> ClusterAnswer {
    let &RestrictedQuery { graph, v, measure, p, q, .. } = query;
    let mut measurer = SetMeasurer::new(graph);
    let mut boundary = Boundary::new(graph);
    for &u in graph.neighbours(v).iter().filter(|&&u| graph.degree(u) >= p.saturating_mul(2)) {
        context.stop.check()?;
        let neighbourhood: Vec<_> =
            graph.neighbours(u).iter().copied().chain([u]).sorted_unstable().collect();
        let optional = adjacent_to_nearly_all(query, &neighbourhood);
        if optional.len() > p + 2 {
            continue;
        }
        let mut pending = vec![LargeCandidate { members: neighbourhood, next_optional: 0 }];
        while let Some(LargeCandidate { members, next_optional }) = pending.pop() {
            context.stop.check()?;
            if measurer.measure(measure, &members) > p {
                continue;
            }
            if boundary.of(&members) <= q {
                return Ok(Some(members));
            }
            for (position, &added) in optional.iter().enumerate().skip(next_optional) {
                let members = members.iter().copied().chain([added]).collect();
                pending.push(LargeCandidate { members, next_optional: position + 1 });
            }
        }
    }
    Ok(None)
}

/// The vertices outside a sorted `neighbourhood` that miss at most p of its members other than v.
fn adjacent_to_nearly_all(query: &RestrictedQuery, neighbourhood: &[Vertex]) -> Vec<Vertex> {
    let without_v = neighbourhood.iter().filter(|&&w| w != query.v);
    let far_ends = without_v.flat_map(|&w| query.graph.neighbours(w));
    let outside = far_ends.filter(|w| neighbourhood.binary_search(w).is_err());
    let mut vertices = Vec::new();
    for (adjacent, &w) in outside.sorted_unstable().dedup_with_count() {
        let missed = neighbourhood.len() - 1 - adjacent;
        if missed <= query.p {
            vertices.push(w);
        }
    }
    vertices
}
