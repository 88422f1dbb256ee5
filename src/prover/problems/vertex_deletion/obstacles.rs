//! The rows whose limits are known without a search. They are chosen greedily, by the point's values.
//!
//! - For `Cliques`, an induced star with k leaves has `(k - 1)·centre + Σ leaves ≤ k`, since a kept centre
//!   keeps at most one leaf.
//! - For the other shapes, a clique without a keepable edge has `Σ ≤ 1`.
//! - For `Multipartite`, an edge and a vertex that is adjacent to neither end have `Σ ≤ 2`, since that
//!   vertex would share a part with both ends.
//!
//! Every set that is no solution contains the smallest case of one of these.

use clustercert_checker::{MOST_RANK_VERTICES, Vertex};
use rand::Rng;

use super::graph::{DeletionGraph, KeptShape};
use super::kept::by_value;
use super::row::{RankAxiom, RankRow, RankTerm};
use super::tuning;
use crate::prover::engine::Round;

/// A neighbour that might join a centre's row.
struct RowCandidate {
    vertex: Vertex,
    priority: f32,
}

/// Rows that the values are likely to violate.
pub fn find(deletion: &DeletionGraph, values: &[f32], round: &mut Round) -> Vec<RankRow> {
    let mut rows = Vec::new();
    for centre in deletion.graph.vertices() {
        if centre.is_multiple_of(tuning::CENTRES_PER_STOP_CHECK) && round.stop.reached() {
            break;
        }
        if values[centre as usize] > tuning::WHOLE_TOLERANCE {
            find_around(deletion, centre, values, round, &mut rows);
        }
    }
    if deletion.shape == KeptShape::Multipartite {
        find_triples(deletion, values, round, &mut rows);
    }
    rows
}

fn find_around(
    deletion: &DeletionGraph,
    centre: Vertex,
    values: &[f32],
    round: &mut Round,
    rows: &mut Vec<RankRow>,
) {
    let mut candidates = candidates(deletion, centre, values);
    for _ in 0..tuning::TRIES_PER_CENTRE {
        for candidate in &mut candidates {
            candidate.priority *= round.random.random_range(tuning::OBSTACLE_NOISE);
        }
        candidates.sort_unstable_by(|a, b| b.priority.total_cmp(&a.priority).then(a.vertex.cmp(&b.vertex)));
        let row = match deletion.shape {
            KeptShape::Cliques => star(deletion, centre, &candidates),
            KeptShape::Stable | KeptShape::Multipartite => clique(deletion, centre, &candidates),
        };
        rows.extend(row);
    }
}

/// The centre's neighbours, each with what it would add to the row's violation.
fn candidates(deletion: &DeletionGraph, centre: Vertex, values: &[f32]) -> Vec<RowCandidate> {
    let mut candidates = Vec::new();
    for &vertex in deletion.graph.neighbours(centre) {
        let value = values[vertex as usize];
        if deletion.shape == KeptShape::Cliques {
            // A leaf also raises the limit and the centre's weight by 1.
            let priority = value - (1.0 - values[centre as usize]);
            if priority > 0.0 {
                candidates.push(RowCandidate { vertex, priority });
            }
        } else if !deletion.is_keepable(vertex, centre) {
            candidates.push(RowCandidate { vertex, priority: value });
        }
    }
    candidates
}

fn star(deletion: &DeletionGraph, centre: Vertex, candidates: &[RowCandidate]) -> Option<RankRow> {
    let mut terms = take_greedily(candidates, |u, v| !deletion.graph.adjacent(u, v));
    let leaf_count = terms.len() as u32;
    if leaf_count < 2 {
        return None;
    }
    terms.push(RankTerm { vertex: centre, weight: leaf_count - 1 });
    Some(RankRow::new(RankAxiom::Rank, terms, leaf_count))
}

fn clique(deletion: &DeletionGraph, centre: Vertex, candidates: &[RowCandidate]) -> Option<RankRow> {
    let mut terms =
        take_greedily(candidates, |u, v| deletion.graph.adjacent(u, v) && !deletion.is_keepable(u, v));
    if terms.is_empty() {
        return None;
    }
    terms.push(RankTerm { vertex: centre, weight: 1 });
    Some(RankRow::new(RankAxiom::Stable, terms, 1))
}

/// Takes each candidate in turn that goes with all those taken, with a weight of 1. It leaves room in
/// the row for the centre.
fn take_greedily(candidates: &[RowCandidate], goes_with: impl Fn(Vertex, Vertex) -> bool) -> Vec<RankTerm> {
    let mut terms: Vec<RankTerm> = Vec::new();
    for &RowCandidate { vertex, .. } in candidates {
        if terms.len() < MOST_RANK_VERTICES - 1 && terms.iter().all(|term| goes_with(term.vertex, vertex)) {
            terms.push(RankTerm { vertex, weight: 1 });
        }
    }
    terms
}

/// The violated rows on a keepable edge and a vertex that is adjacent to neither end.
fn find_triples(deletion: &DeletionGraph, values: &[f32], round: &mut Round, rows: &mut Vec<RankRow>) {
    let graph = &deletion.graph;
    let order = by_value(values, round.random);
    for (u, v, _) in graph.edges() {
        let of_edge = values[u as usize] + values[v as usize];
        if of_edge <= 1.0 || !deletion.is_keepable(u, v) {
            continue;
        }
        if round.stop.reached() {
            break;
        }
        let violating = order.iter().copied().take_while(|&w| of_edge + values[w as usize] > 2.0);
        let apart = violating.filter(|&w| !graph.adjacent(u, w) && !graph.adjacent(v, w));
        for w in apart.take(tuning::TRIPLES_PER_EDGE) {
            let terms = [u, v, w].map(|vertex| RankTerm { vertex, weight: 1 });
            rows.push(RankRow::new(RankAxiom::Rank, terms.to_vec(), 2));
        }
    }
}
