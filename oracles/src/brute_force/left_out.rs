//! The cheapest insertions that make a set an s-plex: each non-edge is inserted or left out.
//!
//! Deleting an edge inside the set never helps, since no weight is negative.

use std::cmp::Reverse;

use clustercert_checker::{Cost, Vertex};

use super::sets::{Set, members};
use crate::query::{Query, Unknown};

type Pairs = Vec<(Vertex, Vertex)>;

/// The least cost below `ceiling` at which no member misses more than `may_miss` others, and the
/// pairs that it leaves out.
pub fn cheapest_insertions(
    query: &Query,
    set: Set,
    may_miss: usize,
    ceiling: Cost,
) -> Result<Option<(Cost, Pairs)>, Unknown> {
    let instance = query.instance;
    let mut non_edges = Vec::new();
    for v in members(set).map(|v| v as Vertex) {
        let missed = members(set).map(|u| u as Vertex).filter(|&u| u < v && !instance.graph.adjacent(u, v));
        non_edges.extend(missed.map(|u| (u, v, Cost::from(instance.insertion_cost(u, v)))));
    }
    non_edges.sort_by_key(|&(_, _, cost)| Reverse(cost));
    let mut search =
        Search { query, room: [may_miss; Set::BITS as usize], left_out: Vec::new(), ceiling, best: None };
    search.decide(&non_edges, 0)?;
    Ok(search.best.map(|pairs| (search.ceiling, pairs)))
}

struct Search<'a> {
    query: &'a Query<'a>,
    /// How many more pairs each vertex may leave out.
    room: [usize; Set::BITS as usize],
    left_out: Pairs,
    ceiling: Cost,
    best: Option<Pairs>,
}

impl Search<'_> {
    fn decide(&mut self, open: &[(Vertex, Vertex, Cost)], paid: Cost) -> Result<(), Unknown> {
        if paid + self.least_still_to_pay(open) >= self.ceiling {
            return Ok(());
        }
        let Some((&(u, v, cost), later)) = open.split_first() else {
            (self.ceiling, self.best) = (paid, Some(self.left_out.clone()));
            return Ok(());
        };
        let ends = [u as usize, v as usize];
        if ends.iter().all(|&end| self.room[end] > 0) {
            self.query.go_on()?;
            ends.iter().for_each(|&end| self.room[end] -= 1);
            self.left_out.push((u, v));
            self.decide(later, paid)?;
            self.left_out.pop();
            ends.iter().for_each(|&end| self.room[end] += 1);
        }
        self.decide(later, paid + cost)
    }

    /// At best each vertex leaves out its dearest pairs, and saves half the cost of each.
    fn least_still_to_pay(&self, open: &[(Vertex, Vertex, Cost)]) -> Cost {
        let (mut room, mut doubled) = (self.room, 0);
        for &(u, v, cost) in open {
            let possible = self.room[u as usize] > 0 && self.room[v as usize] > 0;
            for end in [u as usize, v as usize] {
                if possible && room[end] > 0 {
                    room[end] -= 1;
                } else {
                    doubled += cost;
                }
            }
        }
        (doubled + 1) / 2
    }
}
