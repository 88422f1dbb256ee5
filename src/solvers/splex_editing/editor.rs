//! A graph under edits and reductions, which can be undone to backtrack or to lift a solution.
//!
//! Lifting works on partitions, since Rule 2 brings in vertices that the input does not have. The
//! paper does not describe it. Undoing a change raises a partition's cost by at most what was paid.

use clustercert_checker::{Cost, Instance, Problem, Solution, Vertex};

use super::adjacency::{AdjacencyLists, EditPair};
use crate::graphs::cheapest_left_out;

/// A partition, as the members of each cluster.
pub type ClusterLists = Vec<Vec<Vertex>>;

/// A vertex with the neighbours that it had.
struct RemovedVertex {
    vertex: Vertex,
    neighbours: Vec<Vertex>,
}

enum GraphChange {
    Edit(EditPair),
    /// These vertices became a cluster of the solution.
    Cluster(Vec<RemovedVertex>),
    /// By Rule 2, the clique of the vertices from `first_new` on stands in for `core`.
    Replacement {
        core: Vec<RemovedVertex>,
        first_new: Vertex,
        contacts: CoreContacts,
    },
}

/// The neighbours of a replaced core that may end up in its cluster.
#[derive(Default)]
pub struct CoreContacts {
    /// Case 1 of Rule 2: they join the core.
    pub joining: Vec<Vertex>,
    /// Case 3: they join the core if the solution puts them with its clique.
    pub undecided: Vec<Vertex>,
}

/// A point to which an editor can rewind.
#[derive(Clone, Copy)]
pub struct EditorCheckpoint {
    change_count: usize,
    paid: Cost,
}

pub struct GraphEditor {
    pub s: usize,
    /// Removed vertices stay, without edges.
    pub graph: AdjacencyLists,
    pub removed: Vec<bool>,
    /// The edits that the changes so far stand for.
    pub paid: Cost,
    changes: Vec<GraphChange>,
}

impl GraphEditor {
    pub fn new(graph: AdjacencyLists, s: usize) -> Self {
        let removed = vec![false; graph.vertex_count()];
        Self { s, graph, removed, paid: 0, changes: Vec::new() }
    }

    /// The vertices that are not removed, in increasing order.
    pub fn remaining(&self) -> Vec<Vertex> {
        self.graph.vertices().filter(|&v| !self.removed[v as usize]).collect()
    }

    pub fn edit(&mut self, pair: EditPair) {
        self.graph.toggle(pair);
        self.paid += 1;
        self.changes.push(GraphChange::Edit(pair));
    }

    /// Makes `members` a cluster of the solution, at the given cost.
    pub fn settle(&mut self, members: &[Vertex], cost: usize) {
        let removed = self.take_out(members);
        self.paid += cost as Cost;
        self.changes.push(GraphChange::Cluster(removed));
    }

    /// Replaces `core` by a clique, with a new vertex for each list in `outside_neighbours`.
    pub fn replace(
        &mut self,
        core: &[Vertex],
        outside_neighbours: Vec<Vec<Vertex>>,
        contacts: CoreContacts,
        cost: usize,
    ) {
        let core = self.take_out(core);
        let first_new = self.graph.vertex_count() as Vertex;
        let clique = first_new..first_new + outside_neighbours.len() as Vertex;
        // New vertices have the highest numbers, so appending them keeps each list in order.
        for (new, mut list) in clique.clone().zip(outside_neighbours) {
            list.sort_unstable();
            for &v in &list {
                self.graph.lists[v as usize].push(new);
            }
            list.extend(clique.clone().filter(|&other| other != new));
            self.graph.lists.push(list);
            self.removed.push(false);
        }
        self.paid += cost as Cost;
        self.changes.push(GraphChange::Replacement { core, first_new, contacts });
    }

    fn take_out(&mut self, members: &[Vertex]) -> Vec<RemovedVertex> {
        for &v in members {
            self.removed[v as usize] = true;
        }
        let mut taken = Vec::with_capacity(members.len());
        let mut outside: Vec<Vertex> = Vec::new();
        for &vertex in members {
            let neighbours = std::mem::take(&mut self.graph.lists[vertex as usize]);
            outside.extend(neighbours.iter().filter(|&&u| !self.removed[u as usize]));
            taken.push(RemovedVertex { vertex, neighbours });
        }
        outside.sort_unstable();
        outside.dedup();
        for u in outside {
            self.graph.lists[u as usize].retain(|&w| !self.removed[w as usize]);
        }
        taken
    }

    /// Undoes `take_out`, and returns its members.
    fn put_back(&mut self, taken: Vec<RemovedVertex>) -> Vec<Vertex> {
        let mut members = Vec::with_capacity(taken.len());
        for RemovedVertex { vertex, neighbours } in taken {
            // The members still count as removed, and their own lists come back whole.
            for &u in neighbours.iter().filter(|&&u| !self.removed[u as usize]) {
                let list = &mut self.graph.lists[u as usize];
                let position = list.partition_point(|&w| w < vertex);
                list.insert(position, vertex);
            }
            self.graph.lists[vertex as usize] = neighbours;
            members.push(vertex);
        }
        for &v in &members {
            self.removed[v as usize] = false;
        }
        members
    }

    /// Undoes `replace`, and returns the core's members.
    fn restore_core(&mut self, core: Vec<RemovedVertex>, first_new: Vertex) -> Vec<Vertex> {
        let clique: Vec<Vertex> = (first_new..self.graph.vertex_count() as Vertex).collect();
        self.take_out(&clique);
        self.graph.lists.truncate(first_new as usize);
        self.removed.truncate(first_new as usize);
        self.put_back(core)
    }

    pub fn checkpoint(&self) -> EditorCheckpoint {
        EditorCheckpoint { change_count: self.changes.len(), paid: self.paid }
    }

    pub fn rewind(&mut self, to: EditorCheckpoint) {
        let later_changes = self.changes.split_off(to.change_count);
        for change in later_changes.into_iter().rev() {
            match change {
                GraphChange::Edit(pair) => self.graph.toggle(pair),
                GraphChange::Cluster(members) => {
                    self.put_back(members);
                }
                GraphChange::Replacement { core, first_new, .. } => {
                    self.restore_core(core, first_new);
                }
            }
        }
        self.paid = to.paid;
    }

    /// Undoes every change, and turns a partition of the remaining vertices into one of the first graph.
    pub fn lift(&mut self, mut partition: ClusterLists) -> ClusterLists {
        while let Some(change) = self.changes.pop() {
            match change {
                GraphChange::Edit(pair) => self.graph.toggle(pair),
                GraphChange::Cluster(members) => partition.push(self.put_back(members)),
                GraphChange::Replacement { core, first_new, contacts } => {
                    let core = self.restore_core(core, first_new);
                    partition = self.lift_replacement(&partition, &core, first_new, &contacts);
                }
            }
        }
        self.paid = 0;
        partition
    }

    /// Puts the core in its clique's place. A solution with budget to spare may have split the clique:
    /// then one of the clusters that share it, or none, shows which undecided vertices to take along.
    fn lift_replacement(
        &self,
        partition: &[Vec<Vertex>],
        core: &[Vertex],
        first_new: Vertex,
        contacts: &CoreContacts,
    ) -> ClusterLists {
        let mut candidates = Vec::new();
        for cluster in partition {
            if cluster.iter().any(|&v| v >= first_new) {
                let mut companions = contacts.joining.clone();
                companions.extend(contacts.undecided.iter().filter(|v| cluster.contains(v)));
                candidates.push(with_core(partition, core, first_new, companions));
            }
        }
        if candidates.len() == 1 {
            return candidates.remove(0);
        }
        candidates.push(with_core(partition, core, first_new, contacts.joining.clone()));
        self.cheapest(candidates)
    }

    /// The first of the cheapest among these partitions of the remaining vertices.
    fn cheapest(&self, candidates: Vec<ClusterLists>) -> ClusterLists {
        let instance = Instance::new(Problem::SplexEditing { s: self.s }, self.graph.to_graph());
        let cost = |partition: &ClusterLists| {
            // Removed vertices have no edges, so they cost nothing on their own.
            let singletons = self.graph.vertices().filter(|&v| self.removed[v as usize]).map(|v| vec![v]);
            let clusters = partition.iter().cloned().chain(singletons).collect();
            instance.cost(&solution_of(&instance, clusters)).expect("every vertex is in one cluster")
        };
        candidates.into_iter().min_by_key(cost).expect("there is a candidate")
    }
}

/// The partition without the vertices from `first_new` on, and with the core and its companions as
/// one more cluster.
fn with_core(
    partition: &[Vec<Vertex>],
    core: &[Vertex],
    first_new: Vertex,
    mut companions: Vec<Vertex>,
) -> ClusterLists {
    companions.sort_unstable();
    let mut clusters = partition.to_vec();
    for cluster in &mut clusters {
        cluster.retain(|v| *v < first_new && companions.binary_search(v).is_err());
    }
    clusters.retain(|cluster| !cluster.is_empty());
    clusters.push([core, &companions].concat());
    clusters
}

/// The clusters in increasing order, with their cheapest edits.
pub fn solution_of(instance: &Instance, mut clusters: ClusterLists) -> Solution {
    for cluster in &mut clusters {
        cluster.sort_unstable();
    }
    clusters.sort_unstable();
    Solution { left_out: cheapest_left_out(instance, &clusters), clusters }
}

/// Turns a partition of the subgraph on `members` into the numbers of the whole graph.
pub fn renumbered(mut partition: ClusterLists, members: &[Vertex]) -> ClusterLists {
    for v in partition.iter_mut().flatten() {
        *v = members[*v as usize];
    }
    partition
}
