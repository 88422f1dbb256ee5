//! A lower bound, which the paper's search does without.
//!
//! An obstacle is a vertex v, s of its non-neighbours, and edges that connect them to v. Every
//! solution edits one of those edges or non-edges, so obstacles that share no editable pair each
//! cost an edit.

use clustercert_checker::{Cost, Vertex};
use rustc_hash::FxHashSet;

use super::adjacency::{Adjacency, Pair, pair};
use crate::stop::Stop;

/// Counts disjoint obstacles, until there are more than `enough` or the search must stop.
pub fn count_obstacles(
    graph: &Adjacency,
    s: usize,
    is_fixed: impl Fn(Pair) -> bool,
    enough: Cost,
    stop: &Stop,
) -> Cost {
    const STEPS_BETWEEN_CLOCK_READS: usize = 1 << 16;
    let (mut count, mut steps, mut used) = (0, 0, FxHashSet::default());
    let mut close_to = vec![None; graph.0.len()];
    let mut reached = vec![false; graph.0.len()];
    let (mut far, mut pairs): (Vec<Vertex>, Vec<Pair>) = (Vec::new(), Vec::new());
    for v in graph.vertices() {
        graph.of(v).iter().chain([&v]).for_each(|&u| close_to[u as usize] = Some(v));
        // Breadth first: from v's neighbours, then from the non-neighbours reached so far.
        let (mut neighbours, mut next_far) = (graph.of(v).iter(), 0);
        while let Some(&u) = neighbours.next().or_else(|| far.get(next_far).inspect(|_| next_far += 1)) {
            steps += graph.degree(u);
            if steps > STEPS_BETWEEN_CLOCK_READS && stop.reached() {
                return count;
            }
            steps %= STEPS_BETWEEN_CLOCK_READS + 1;
            for &w in graph.of(u).iter().filter(|&&w| close_to[w as usize] != Some(v)) {
                if used.contains(&pair(v, u)) {
                    break;
                } else if reached[w as usize] || used.contains(&pair(u, w)) || used.contains(&pair(v, w)) {
                    continue;
                }
                reached[w as usize] = true;
                far.push(w);
                pairs.extend([pair(v, u), pair(u, w), pair(v, w)]);
                if far.len() == s {
                    pairs.retain(|&pair| !is_fixed(pair));
                    count += 1;
                    if pairs.is_empty() || count > enough {
                        return enough.saturating_add(1);
                    }
                    used.extend(pairs.drain(..));
                    far.drain(..).for_each(|w| reached[w as usize] = false);
                    next_far = 0;
                    if close_to[u as usize] != Some(v) {
                        break;
                    }
                }
            }
        }
        pairs.clear();
        far.drain(..).for_each(|w| reached[w as usize] = false);
    }
    count
}
