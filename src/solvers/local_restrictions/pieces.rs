//! Lemmas 19 and 22: the candidates of the algorithms that are exponential in p. Simple graphs only.
//!
//! Call a set's gain the drop in boundary when it joins {v}. A minimal cluster is v plus pieces:
//! connected sets of positive gain, no two adjacent. A piece has more edges to v than to the rest,
//! and at most one to v per member, so few edges leave it and there are few small pieces.

use clustercert_checker::{Measure, Vertex, Weight};
use itertools::Itertools;

use super::connected::{Growth, Verdict};
use super::search::{Found, Gauge, Query, Search};
use crate::graphs::Boundary;

pub struct Piece {
    pub members: Vec<Vertex>,
    pub gain: Weight,
    /// With v: the non-edges for `nonedge`, and the most non-neighbours of a member for `nondeg`.
    pub own_measure: usize,
    /// The members that are not adjacent to v.
    pub strangers: usize,
}

/// Returns a cluster of v and one small piece, if there is one. Otherwise fills `pieces` with all
/// that could share a cluster with another piece.
pub fn small_pieces(query: &Query, pieces: &mut Vec<Piece>, search: &mut Search) -> Found {
    let &Query { graph, v, measure, p, q, .. } = query;
    // Beside another piece, each member of a piece is one more vertex, or one more non-neighbour.
    let (largest, largest_shared) = match measure {
        Measure::Size => (p - 1, p.saturating_sub(2)),
        Measure::Nonedge | Measure::Nondeg => (p.saturating_mul(3).saturating_sub(1), p),
    };
    let largest = largest.min(query.component.len() - 1);
    let degree = graph.degree(v) as Weight;
    let (mut growth, mut gauge, mut cluster) = (Growth::new(graph), Gauge::new(graph), Vec::new());
    let mut full = false;
    growth.exclude(v);
    for &seed in graph.neighbours(v) {
        let found = growth.walk(seed, search.stop, |set| {
            let size = set.members.len();
            let Some(room) = largest.checked_sub(size) else { return Verdict::Abandon };
            let links = set.members.iter().filter(|&&u| graph.adjacent(v, u)).count();
            // Each further member adds at most one edge to v.
            if 2 * links as Weight + (room as Weight).min(degree - links as Weight) <= set.cut {
                return Verdict::Abandon;
            } else if !set.grown {
                return Verdict::Extend;
            }
            cluster.clone_from(&set.members);
            cluster.push(v);
            let gain = 2 * links as Weight - set.boundary;
            if gauge.measure(measure, &cluster) > p {
                return Verdict::Abandon;
            } else if degree - gain <= q {
                return Verdict::Accept;
            } else if gain > 0 && size <= largest_shared {
                let own_measure = match measure {
                    Measure::Nondeg => gauge.with_non_degrees(&cluster, |each| each.take(size).max()),
                    _ => Some(gauge.measure(measure, &cluster)),
                };
                let (members, own_measure) = (set.members.clone(), own_measure.unwrap_or(0));
                pieces.push(Piece { members, gain, own_measure, strangers: size - links });
                full = full || search.afford(pieces.len()).is_err();
            }
            if room == 0 || full { Verdict::Abandon } else { Verdict::Extend }
        })?;
        if let Some(piece) = found {
            return Ok(Some([piece, vec![v]].concat()));
        }
        search.afford(pieces.len())?;
        growth.exclude(seed);
    }
    Ok(None)
}

/// Finds a cluster if some minimal one has 3p or more members besides v. Not for `size`.
///
/// Such a cluster holds a neighbour u of v with all its neighbours. Each of its other members misses
/// at most p of those, and if more than p + 2 vertices did so, the gain could not be positive.
pub fn large_cluster(query: &Query, search: &mut Search) -> Found {
    let &Query { graph, v, measure, p, q, .. } = query;
    let (mut gauge, mut boundary) = (Gauge::new(graph), Boundary::new(graph));
    for &u in graph.neighbours(v).iter().filter(|&&u| graph.degree(u) >= p.saturating_mul(2)) {
        search.stop.check()?;
        let base: Vec<_> = graph.neighbours(u).iter().copied().chain([u]).sorted_unstable().collect();
        let around = base.iter().filter(|&&w| w != v).flat_map(|&w| graph.neighbours(w));
        let close = around.filter(|w| base.binary_search(w).is_err()).sorted_unstable().dedup_with_count();
        let close: Vec<_> =
            close.filter(|&(count, _)| count + p >= graph.degree(u)).map(|(_, &w)| w).collect();
        if close.len() >= p + 3 {
            continue;
        }
        let mut pending = vec![(base, 0)];
        while let Some((cluster, next)) = pending.pop() {
            search.stop.check()?;
            if gauge.measure(measure, &cluster) > p {
                continue;
            } else if boundary.of(&cluster) <= q {
                return Ok(Some(cluster));
            }
            pending.extend((next..close.len()).map(|i| ([&cluster[..], &close[i..=i]].concat(), i + 1)));
        }
    }
    Ok(None)
}
