//! Finds violated rows on triples of vertices, which the literature calls subset-row inequalities.
//!
//! Two disjoint columns cannot each hold two of three vertices, so the shares of such columns sum to
//! at most 1. That holds for every triple, so nothing rests on which ones are found here.
//!
//! Let t(u, v) be the share of the columns that hold both u and v. A column that holds all of u, v
//! and w is counted in three of these, so the row's left side is
//!
//! ```text
//! t(u, v) + t(u, w) + t(v, w) - 2 · the share of the columns that hold all three.
//! ```

use clustercert_checker::Vertex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::tuning::{LEAST_TRIPLE_VIOLATION, MOST_TRIPLE_PARTNERS, NEW_TRIPLES_PER_VERTEX, SHARE_TOLERANCE};

/// A column's part in a fractional packing.
pub struct ColumnShare<'a> {
    /// In increasing order.
    pub members: &'a [Vertex],
    pub share: f64,
}

struct ViolatedTriple {
    /// In increasing order.
    triple: [Vertex; 3],
    violation: f64,
}

/// The columns with a fractional share. No other can be in a violated row.
struct FractionalColumns<'a> {
    columns: Vec<ColumnShare<'a>>,
    /// The indices of those that hold each vertex.
    columns_at: Vec<Vec<usize>>,
}

/// The most violated triples among `n` vertices, with only a few at any one vertex.
pub fn violated_triples<'a>(n: usize, packing: impl Iterator<Item = ColumnShare<'a>>) -> Vec<[Vertex; 3]> {
    let fractional = FractionalColumns::new(n, packing);
    let together = fractional.pair_shares();
    let mut violated = Vec::new();
    for u in 0..n as Vertex {
        let partners = closest_later_partners(u, &together[u as usize]);
        for (index, &(v, uv)) in partners.iter().enumerate() {
            for &(w, uw) in &partners[..index] {
                let vw = together[v as usize].get(&w).copied().unwrap_or(0.0);
                let pair_sum = uv + uw + vw;
                if pair_sum <= 1.0 + LEAST_TRIPLE_VIOLATION {
                    continue;
                }
                let violation = pair_sum - 2.0 * fractional.share_with_all(u, v, w) - 1.0;
                if violation > LEAST_TRIPLE_VIOLATION {
                    violated.push(ViolatedTriple { triple: [u, v.min(w), v.max(w)], violation });
                }
            }
        }
    }
    select_spread_out(n, violated)
}

impl<'a> FractionalColumns<'a> {
    fn new(n: usize, packing: impl Iterator<Item = ColumnShare<'a>>) -> Self {
        let is_fractional = |share: f64| share > SHARE_TOLERANCE && share < 1.0 - SHARE_TOLERANCE;
        let columns: Vec<_> = packing.filter(|column| is_fractional(column.share)).collect();
        let mut columns_at = vec![Vec::new(); n];
        for (index, column) in columns.iter().enumerate() {
            for &v in column.members {
                columns_at[v as usize].push(index);
            }
        }
        Self { columns, columns_at }
    }

    /// Vertices in the same columns give the same rows, so the first of them represents all.
    fn representatives(&self) -> Vec<bool> {
        let mut seen = FxHashSet::default();
        let mut is_representative = Vec::new();
        for columns in &self.columns_at {
            let is_first = seen.insert(columns);
            is_representative.push(is_first);
        }
        is_representative
    }

    /// t(u, v), by u and then v, for the representatives that share a column.
    fn pair_shares(&self) -> Vec<FxHashMap<Vertex, f64>> {
        let is_representative = self.representatives();
        let mut together = vec![FxHashMap::default(); self.columns_at.len()];
        for column in &self.columns {
            let members = column.members.iter().copied().filter(|&v| is_representative[v as usize]);
            for u in members.clone() {
                for v in members.clone().filter(|&v| v != u) {
                    *together[u as usize].entry(v).or_insert(0.0) += column.share;
                }
            }
        }
        together
    }

    /// The share of the columns that hold all three vertices.
    fn share_with_all(&self, u: Vertex, v: Vertex, w: Vertex) -> f64 {
        let holds = |column: &ColumnShare, vertex: Vertex| column.members.binary_search(&vertex).is_ok();
        let with_u = self.columns_at[u as usize].iter().map(|&index| &self.columns[index]);
        with_u.filter(|column| holds(column, v) && holds(column, w)).map(|column| column.share).sum()
    }
}

/// The vertices v after u with the greatest t(u, v), each with that value.
fn closest_later_partners(u: Vertex, with_u: &FxHashMap<Vertex, f64>) -> Vec<(Vertex, f64)> {
    let mut partners: Vec<_> = with_u.iter().map(|(&v, &uv)| (v, uv)).filter(|&(v, _)| v > u).collect();
    partners.sort_by(|(v, uv), (w, uw)| uw.total_cmp(uv).then(v.cmp(w)));
    partners.truncate(MOST_TRIPLE_PARTNERS);
    partners
}

/// Takes the triples from the most violated down, while each of their vertices has room.
fn select_spread_out(n: usize, mut violated: Vec<ViolatedTriple>) -> Vec<[Vertex; 3]> {
    violated.sort_by(|a, b| b.violation.total_cmp(&a.violation));
    let mut uses = vec![0; n];
    let mut selected = Vec::new();
    for ViolatedTriple { triple, .. } in violated {
        if triple.iter().all(|&v| uses[v as usize] < NEW_TRIPLES_PER_VERTEX) {
            for v in triple {
                uses[v as usize] += 1;
            }
            selected.push(triple);
        }
    }
    selected
}
