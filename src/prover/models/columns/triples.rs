//! Separates the rows that let at most one column hold two vertices of a triple.

use clustercert_checker::Vertex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::master::TRACE;

const LEAST_VIOLATION: f64 = 0.05;
const NEW_TRIPLES_PER_VERTEX: usize = 3;

/// Triples that the columns holding two of their vertices overfill: the worst few at each vertex.
pub fn violated_triples<'a>(n: usize, shares: impl Iterator<Item = (&'a [Vertex], f64)>) -> Vec<[Vertex; 3]> {
    let fractional: Vec<_> = shares.filter(|&(_, share)| share > TRACE && share < 1.0 - TRACE).collect();
    let mut columns_at = vec![Vec::new(); n];
    for (index, (members, _)) in fractional.iter().enumerate() {
        members.iter().for_each(|&v| columns_at[v as usize].push(index));
    }
    // Vertices in the same columns give the same rows, so one stands for all.
    let mut seen = FxHashSet::default();
    let stands: Vec<bool> = columns_at.iter().map(|columns| seen.insert(columns)).collect();
    let mut together = vec![FxHashMap::<Vertex, f64>::default(); n];
    for &(members, share) in &fractional {
        let members = || members.iter().copied().filter(|&v| stands[v as usize]);
        for (u, v) in members().flat_map(|u| members().map(move |v| (u, v))).filter(|(u, v)| u != v) {
            *together[u as usize].entry(v).or_default() += share;
        }
    }
    let mut violated = Vec::new();
    for (u, partners) in (0..).zip(&together) {
        let mut partners: Vec<_> =
            partners.iter().map(|(&v, &share)| (v, share)).filter(|&(v, _)| v > u).collect();
        partners.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        partners.truncate(40);
        for (i, &(v, uv)) in partners.iter().enumerate() {
            for &(w, uw) in &partners[..i] {
                let pairs = uv + uw + together[v as usize].get(&w).unwrap_or(&0.0);
                if pairs > 1.0 + LEAST_VIOLATION {
                    let holds_all = |(members, _): &(&[Vertex], f64)| {
                        [v, w].iter().all(|end| members.binary_search(end).is_ok())
                    };
                    let all: f64 = columns_at[u as usize]
                        .iter()
                        .map(|&i| fractional[i])
                        .filter(holds_all)
                        .map(|column| column.1)
                        .sum();
                    violated.push((pairs - 2.0 * all - 1.0, [u, v.min(w), v.max(w)]));
                }
            }
        }
    }
    violated.retain(|&(violation, _)| violation > LEAST_VIOLATION);
    violated.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut uses = vec![0; n];
    let spread = |triple: &[Vertex; 3]| {
        let fits = triple.iter().all(|&v| uses[v as usize] < NEW_TRIPLES_PER_VERTEX);
        triple.iter().for_each(|&v| uses[v as usize] += usize::from(fits));
        fits
    };
    violated.into_iter().map(|(_, triple)| triple).filter(spread).collect()
}
