//! All small graphs, up to isomorphism.
//!
//! Every graph is a smaller one plus a vertex. Each such extension is renamed to a canonical form: the
//! least adjacency code among the orders that sort the vertices by an invariant.

use std::collections::BTreeSet;

use clustercert_checker::{Graph, Vertex};

pub const MOST_EXHAUSTIVE_VERTICES: usize = 8;

/// A bit for each pair u < v, at `pair_bit(u, v)`.
type Code = u32;

fn pair_bit(u: usize, v: usize) -> Code {
    let (low, high) = (u.min(v), u.max(v));
    1 << (high * (high - 1) / 2 + low)
}

/// One graph of each isomorphism class on exactly `n` vertices, fewest edges first.
pub fn all_graphs(n: usize) -> Vec<Graph> {
    assert!(n <= MOST_EXHAUSTIVE_VERTICES, "there are too many graphs of {n} vertices to list");
    let mut codes = BTreeSet::from([0]);
    for last in 1..n {
        let extensions = |&code: &Code| (0..1 << last).map(move |row: Code| code | (row * pair_bit(0, last)));
        codes = codes.iter().flat_map(extensions).map(|code| canonical(code, last + 1)).collect();
    }
    let mut codes = Vec::from_iter(codes);
    codes.sort_by_key(|code| code.count_ones());
    let decode = |code: Code| {
        let pairs = (0..n).flat_map(|v| (0..v).map(move |u| (u, v)));
        let edges = pairs.filter(|&(u, v)| code & pair_bit(u, v) != 0);
        Graph::unweighted(n, edges.map(|(u, v)| (u as Vertex, v as Vertex))).expect("the pairs differ")
    };
    codes.into_iter().map(decode).collect()
}

fn canonical(code: Code, n: usize) -> Code {
    let neighbours = |v: usize| (0..n).filter(move |&u| u != v && code & pair_bit(u, v) != 0);
    let degrees: Vec<_> = (0..n).map(|v| neighbours(v).count()).collect();
    let invariants: Vec<usize> = (0..n).map(|v| neighbours(v).map(|u| 1 << (3 * degrees[u])).sum()).collect();
    let mut order: Vec<_> = (0..n).collect();
    order.sort_by_key(|&v| invariants[v]);
    least_code(code, &invariants, &mut order, 0)
}

/// The least code of the rows from `next` on, over the reorderings of `order[next..]` that stay sorted.
fn least_code(code: Code, invariants: &[usize], order: &mut [usize], next: usize) -> Code {
    let mut least = None;
    for choice in next..order.len() {
        if invariants[order[choice]] != invariants[order[next]] {
            break;
        }
        order.swap(next, choice);
        let joined = (0..next).filter(|&earlier| code & pair_bit(order[earlier], order[next]) != 0);
        let row: Code = joined.map(|earlier| pair_bit(earlier, next)).sum();
        let renamed = row | least_code(code, invariants, order, next + 1);
        least = Some(renamed.min(least.unwrap_or(Code::MAX)));
        order.swap(next, choice);
    }
    least.unwrap_or(0)
}
