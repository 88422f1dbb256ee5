//! The vertices that a lemma is about, which clusters of them are permitted, and what one gains.
//!
//! A cluster's *gain* is the weight of its edges, less the cost of the edges that it must insert.

use super::Work;
use crate::{Cost, Graph, Instance, Objective, Problem, Variable, Vertex};

/// Its own graphs, and every method, number the vertices by their position in `vertices`.
pub struct Region {
    pub vertices: Vec<Vertex>,
    /// The edges that a cluster can hold.
    pub graph: Graph,
    pub(super) priced_non_edges: Graph,
    /// What inserting any other non-edge costs: 0 unless the problem is editing.
    pub(super) missing_cost: Cost,
    /// No insertion costs less.
    pub(super) cheapest: Cost,
    /// No insertion at this vertex costs more.
    pub(super) dearest: Vec<Cost>,
    /// No edge weighs more.
    pub(super) heaviest: Cost,
    /// s - 1, or `None` where clusters are highly connected.
    pub(super) misses: Option<usize>,
}

impl Region {
    /// `vertices` are in increasing order.
    pub fn new(instance: &Instance, objective: &Objective, vertices: &[Vertex]) -> Result<Self, String> {
        let (misses, missing_cost) = match instance.problem {
            Problem::SplexEditing { s } => (Some(s - 1), instance.missing_cost.into()),
            Problem::HighlyConnectedDeletion { .. } | Problem::IsolatedSubgraph { .. } => (None, 0),
            Problem::SeededSubgraph { .. } => (None, 0),
            _ => return Err(format!("the clusters of {} cannot be enumerated", instance.problem.name())),
        };
        let (mut edges, mut priced) = (Vec::new(), Vec::new());
        for (i, &v) in (0..).zip(vertices) {
            for (u, weight) in instance.graph.incident(v) {
                let usable = misses.is_some() || objective.coefficient(Variable::together(u, v)) < 0;
                match vertices.binary_search(&u) {
                    Ok(j) if usable && v < u => edges.push((i, j as Vertex, weight)),
                    // What an s-plex has inside a region is an s-plex. Highly connected sets are not like that.
                    Err(_) if usable && misses.is_none() => return Err(format!("a cluster could leave by {v} {u}")),
                    _ => {}
                }
            }
            let own = instance.priced_non_edges.iter().flat_map(|own| own.incident(v)).filter(|&(u, _)| v < u);
            priced.extend(own.filter_map(|(u, cost)| Some((i, vertices.binary_search(&u).ok()? as Vertex, cost))));
        }
        let graph = Graph::new(vec![0; vertices.len()], edges)?;
        let priced = Graph::new(vec![0; vertices.len()], priced)?;
        let costs_at = |v| {
            let has_unpriced = graph.degree(v) + priced.degree(v) + 1 < vertices.len();
            priced.incident(v).map(|(_, cost)| Cost::from(cost)).chain(has_unpriced.then_some(missing_cost))
        };
        Ok(Self {
            vertices: vertices.to_vec(),
            cheapest: graph.vertices().flat_map(costs_at).min().unwrap_or(0),
            dearest: graph.vertices().map(|v| costs_at(v).max().unwrap_or(0)).collect(),
            heaviest: graph.edges().map(|edge| edge.2).max().unwrap_or(0).into(),
            graph,
            priced_non_edges: priced,
            missing_cost,
            misses,
        })
    }

    /// A *permitted* cluster is connected, and each member has this many neighbours in it.
    ///
    /// In an s-plex, a member with d neighbours has at least `size - s - d` insertions. It would be
    /// no worse off alone, in a solution with more clusters, unless its edges outweigh those.
    pub fn least_degree(&self, size: usize) -> usize {
        let Some(misses) = self.misses.filter(|_| size > 1) else { return if size > 1 { size / 2 + 1 } else { 0 } };
        let beyond_s = (size - 1).saturating_sub(misses) as Cost;
        (self.cheapest * beyond_s / (self.cheapest + self.heaviest).max(1)) as usize + 1
    }

    /// The gain of a cluster with the best choice of pairs to leave out, or `least` if that is more.
    pub fn gain(&self, members: &[Vertex], least: Cost, work: &mut Work) -> Result<Cost, &'static str> {
        let (mut gain, mut non_edges, mut missed) = (0, Vec::new(), vec![0; members.len()]);
        work.spend(members.len() * members.len());
        work.check()?;
        for (i, &u) in members.iter().enumerate() {
            for (j, &v) in members[..i].iter().enumerate() {
                if let Some(weight) = self.graph.weight(u, v) {
                    gain += Cost::from(weight);
                } else if self.misses.is_some() {
                    let cost = self.priced_non_edges.weight(u, v).map_or(self.missing_cost, Cost::from);
                    gain -= cost;
                    non_edges.push((cost, [i, j]));
                    (missed[i], missed[j]) = (missed[i] + 1, missed[j] + 1);
                }
            }
        }
        non_edges.iter_mut().for_each(|(_, ends)| ends.sort_by_key(|&end| missed[end]));
        non_edges.sort_by_key(|&(cost, ends)| (-cost, missed[ends[0]]));
        let room = vec![self.misses.unwrap_or(0); members.len()];
        Ok(gain + most_left_out(&non_edges, room, least.max(gain) - gain, work)?)
    }
}

/// The greatest total cost of some of `pairs`, dearest first, with at most `room[v]` of them at v,
/// or `best` if that is more.
///
/// Tries each pair with and without. There are three bounds on what the rest can add: a vertex
/// collects for its dearest pairs, while it has room, and is paid half of each pair, or all of
/// those whose second end it is; or the room that is left is filled with the dearest pair.
fn most_left_out(
    pairs: &[(Cost, [usize; 2])],
    mut room: Vec<usize>,
    mut best: Cost,
    work: &mut Work,
) -> Result<Cost, &'static str> {
    let (mut sum, mut next, mut taken) = (0, 0, Vec::new());
    loop {
        work.spend(pairs.len() + room.len());
        work.check()?;
        let (mut first, mut halves, mut wholes, mut ends_used) = (None, 0, 0, 0);
        let mut spare: Vec<_> = room.iter().map(|&room| [room; 2]).collect();
        let mut collects = |end: usize, bound: usize| {
            let had_room = spare[end][bound] > 0;
            spare[end][bound] -= usize::from(had_room);
            Cost::from(had_room)
        };
        for (index, &(cost, [u, v])) in pairs.iter().enumerate().skip(next) {
            if room[u] > 0 && room[v] > 0 {
                first.get_or_insert(index);
                let ends = collects(u, 0) + collects(v, 0);
                (halves, wholes, ends_used) = (halves + ends * cost, wholes + collects(v, 1) * cost, ends_used + ends);
            }
        }
        best = sum.max(best);
        if let Some(index) = first.filter(|&i| sum + wholes.min(halves / 2).min(ends_used / 2 * pairs[i].0) > best) {
            pairs[index].1.iter().for_each(|&end| room[end] -= 1);
            (sum, next) = (sum + pairs[index].0, index + 1);
            taken.push(index);
        } else if let Some(index) = taken.pop() {
            pairs[index].1.iter().for_each(|&end| room[end] += 1);
            (sum, next) = (sum - pairs[index].0, index + 1);
        } else {
            return Ok(best);
        }
    }
}
