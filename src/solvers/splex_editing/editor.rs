//! A graph under edits and reductions, which can be undone to backtrack or to lift a solution.
//!
//! Lifting works on partitions, since Rule 2 brings in vertices that the input does not have. The
//! paper does not describe it. Undoing a change raises a partition's cost by at most what was paid.

use clustercert_checker::{Cost, Instance, Problem, Solution, Vertex};

use super::adjacency::{Adjacency, Pair};
use crate::graphs::cheapest_left_out;

pub type Partition = Vec<Vec<Vertex>>;

/// Vertices with the neighbours that they had.
type Removed = Vec<(Vertex, Vec<Vertex>)>;

enum Change {
    Edit(Pair),
    Cluster(Removed),
    /// The vertices from `first_new` on stand in for `core`.
    Replacement {
        core: Removed,
        first_new: Vertex,
        boundary: Boundary,
    },
}

/// The neighbours of a replaced core that may end up in its cluster.
#[derive(Default)]
pub struct Boundary {
    pub joining: Vec<Vertex>,
    pub undecided: Vec<Vertex>,
}

#[derive(Clone, Copy)]
pub struct Checkpoint {
    changes: usize,
    paid: Cost,
}

pub struct Editor {
    pub s: usize,
    /// Removed vertices stay, without edges.
    pub graph: Adjacency,
    pub removed: Vec<bool>,
    /// The edits that the changes so far stand for.
    pub paid: Cost,
    changes: Vec<Change>,
}

impl Editor {
    pub fn new(graph: Adjacency, s: usize) -> Self {
        Self { s, removed: vec![false; graph.0.len()], graph, paid: 0, changes: Vec::new() }
    }

    pub fn remaining(&self) -> Vec<Vertex> {
        self.graph.vertices().filter(|&v| !self.removed[v as usize]).collect()
    }

    pub fn edit(&mut self, pair: Pair) {
        self.graph.toggle(pair);
        self.paid += 1;
        self.changes.push(Change::Edit(pair));
    }

    /// Makes `members` a cluster of the solution, at the given cost.
    pub fn settle(&mut self, members: &[Vertex], cost: usize) {
        let removed = self.take_out(members);
        self.paid += cost as Cost;
        self.changes.push(Change::Cluster(removed));
    }

    /// Replaces `core` by a clique, with a vertex for each list of outside neighbours in `links`.
    pub fn replace(&mut self, core: &[Vertex], links: Vec<Vec<Vertex>>, boundary: Boundary, cost: usize) {
        let core = self.take_out(core);
        let first_new = self.graph.vertices().end;
        let clique = first_new..first_new + links.len() as Vertex;
        for (new, mut list) in clique.clone().zip(links) {
            list.sort_unstable();
            list.iter().for_each(|&v| self.graph.0[v as usize].push(new));
            list.extend(clique.clone().filter(|&other| other != new));
            self.graph.0.push(list);
            self.removed.push(false);
        }
        self.paid += cost as Cost;
        self.changes.push(Change::Replacement { core, first_new, boundary });
    }

    fn take_out(&mut self, members: &[Vertex]) -> Removed {
        members.iter().for_each(|&v| self.removed[v as usize] = true);
        let lists: Removed =
            members.iter().map(|&v| (v, std::mem::take(&mut self.graph.0[v as usize]))).collect();
        let outside = lists.iter().flat_map(|(_, list)| list).filter(|&&u| !self.removed[u as usize]);
        let mut outside: Vec<_> = outside.copied().collect();
        outside.sort_unstable();
        outside.dedup();
        outside.iter().for_each(|&u| self.graph.0[u as usize].retain(|&w| !self.removed[w as usize]));
        lists
    }

    fn put_back(&mut self, lists: Removed) -> Vec<Vertex> {
        let members: Vec<_> = lists.iter().map(|&(v, _)| v).collect();
        for (v, list) in lists {
            for &u in list.iter().filter(|&&u| !self.removed[u as usize]) {
                let theirs = &mut self.graph.0[u as usize];
                theirs.insert(theirs.partition_point(|&w| w < v), v);
            }
            self.graph.0[v as usize] = list;
        }
        members.iter().for_each(|&v| self.removed[v as usize] = false);
        members
    }

    fn drop_from(&mut self, first_new: Vertex) {
        self.take_out(&Vec::from_iter(first_new..self.graph.vertices().end));
        self.graph.0.truncate(first_new as usize);
        self.removed.truncate(first_new as usize);
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { changes: self.changes.len(), paid: self.paid }
    }

    pub fn rewind(&mut self, to: Checkpoint) {
        for change in self.changes.split_off(to.changes).into_iter().rev() {
            match change {
                Change::Edit(pair) => self.graph.toggle(pair),
                Change::Cluster(members) => drop(self.put_back(members)),
                Change::Replacement { core, first_new, .. } => {
                    self.drop_from(first_new);
                    self.put_back(core);
                }
            }
        }
        self.paid = to.paid;
    }

    /// Undoes every change, and turns a partition of the remaining vertices into one of the first graph.
    pub fn lift(&mut self, mut partition: Partition) -> Partition {
        while let Some(change) = self.changes.pop() {
            match change {
                Change::Edit(pair) => self.graph.toggle(pair),
                Change::Cluster(members) => partition.push(self.put_back(members)),
                Change::Replacement { core, first_new, boundary } => {
                    self.drop_from(first_new);
                    let core = self.put_back(core);
                    partition = self.reunite(&partition, &core, first_new, &boundary);
                }
            }
        }
        self.paid = 0;
        partition
    }

    /// Puts the core in its clique's place. A solution with budget to spare may have split the clique:
    /// then one of the pieces, or none, shows which undecided vertices to take along.
    fn reunite(
        &self,
        partition: &Partition,
        core: &[Vertex],
        first_new: Vertex,
        boundary: &Boundary,
    ) -> Partition {
        let following = |piece: &[Vertex]| {
            let mut along = boundary.joining.clone();
            along.extend(boundary.undecided.iter().filter(|v| piece.contains(v)));
            along.sort_unstable();
            let stays = |v: &Vertex| *v < first_new && along.binary_search(v).is_err();
            let others =
                partition.iter().map(|cluster| Vec::from_iter(cluster.iter().copied().filter(stays)));
            others
                .filter(|cluster| !cluster.is_empty())
                .chain([[core, &along].concat()])
                .collect::<Partition>()
        };
        let pieces = partition.iter().filter(|cluster| cluster.iter().any(|&v| v >= first_new));
        let pieces: Vec<_> = pieces.map(Vec::as_slice).collect();
        if let [whole] = pieces[..] {
            return following(whole);
        }
        let instance = Instance::new(Problem::SplexEditing { s: self.s }, self.graph.to_graph());
        let cost = |partition: &Partition| {
            let singles = self.graph.vertices().filter(|&v| self.removed[v as usize]).map(|v| vec![v]);
            let clusters = partition.iter().cloned().chain(singles).collect();
            instance.cost(&solution_of(&instance, clusters)).expect("every vertex is in one cluster")
        };
        pieces.into_iter().chain([&[][..]]).map(following).min_by_key(cost).expect("there is a candidate")
    }
}

/// The clusters in increasing order, with their cheapest edits.
pub fn solution_of(instance: &Instance, mut clusters: Partition) -> Solution {
    clusters.iter_mut().for_each(|cluster| cluster.sort_unstable());
    clusters.sort_unstable();
    Solution { left_out: cheapest_left_out(instance, &clusters), clusters }
}
