//! Highly connected deletion in O*(3^k) (Theorem 2).
//!
//! A cluster has diameter at most 2, so one of the three edges of a shortest path of length 3 goes.
//! The rules run again after every deletion. A reduced component of diameter 2 then has at most 4k
//! vertices. Up to 1.5k of them, subset convolution solves it. Above that, some vertex keeps all of
//! its edges, and Lemma 12 builds that vertex's cluster.
//!
//! The paper's last case, where n > 1.57k and every vertex loses an edge, cannot arise: after
//! Rule 5 a deleted edge lies in a triangle, which loses a second edge, so k deleted edges touch at
//! most 1.5k vertices.
//!
//! We add two ways to prune. Edge-disjoint paths of length 3 need a deletion each, and an edge
//! whose ends have more than k edge-disjoint paths between them is never deleted.

use std::rc::Rc;

use clustercert_checker::{Cost, Graph, INFEASIBLE, Vertex, Weight};
use rustc_hash::FxHashSet;

use super::base_case::BaseCases;
use super::partitions::{Allowance, Frontier, Part, Partition, max_clusters};
use super::rules::{Reduced, common_neighbours, large_classes};
use super::search::{Halt, Search, Work};
use crate::graphs::flow::Network;
use crate::method::{Outcome, Refusal, Task};
use crate::stop::{Stop, Stopped};

type Edge = (Vertex, Vertex);

pub fn run(task: &Task) -> Result<Outcome, Refusal> {
    Ok(Search::run(task, |search| {
        let whole = Part::whole(&task.instance.graph);
        let reduced = Reduced::new(&whole, &mut search.work);
        search.kernel_vertices = Some(reduced.vertices_left());
        search.raise(reduced.settled.cost);
        let mut brancher = Brancher::default();
        let clusters = max_clusters(task.instance).filter(|&most| most < whole.size());
        if clusters.is_none() {
            return solve_separately(search, &mut brancher, reduced);
        } else if clusters < Some(reduced.fewest_clusters()) {
            search.raise(INFEASIBLE);
        }
        let within = |search: &mut Search, cost| {
            let found = brancher.solve(&whole, Allowance { cost, clusters }, cost, &mut search.work)?;
            found.cheapest().into_iter().for_each(|found| search.offer(found.clusters, found.cost));
            Ok(())
        };
        search.deepen(whole.graph.edge_count() as Cost, |least| least, within)
    }))
}

/// With any number of clusters allowed, each component raises a budget of its own.
fn solve_separately(search: &mut Search, brancher: &mut Brancher, reduced: Reduced) -> Result<(), Halt> {
    let Reduced { mut settled, parts } = reduced;
    let mut best: Vec<Partition> = parts.iter().map(Part::dissolved).collect();
    let mut improve = || {
        let obstacles = Obstacles::of_each(&parts, &search.work.stop)?;
        search.raise(settled.cost + obstacles.iter().map(|found| found.least_cost).sum::<Cost>());
        let mut total = settled.cost + best.iter().map(|partition| partition.cost).sum::<Cost>();
        for ((part, best), obstacles) in parts.iter().zip(&mut best).zip(obstacles) {
            let mut cost = obstacles.least_cost;
            while cost < best.cost && !search.is_answered_by(total) {
                let allowance = Allowance { cost, clusters: None };
                if let Some(found) = brancher.solve(part, allowance, cost, &mut search.work)?.cheapest() {
                    total -= best.cost - found.cost;
                    *best = found;
                } else {
                    cost += 1;
                    search.raise(search.lower_bound() + 1);
                }
            }
        }
        Ok(())
    };
    let finished = improve();
    best.iter().for_each(|partition| settled.absorb(partition));
    search.offer(settled.clusters, settled.cost);
    finished
}

/// What the shortest paths of length 3 say about a part that is not highly connected.
struct Obstacles {
    least_cost: Cost,
    /// One such path, the edge in the fewest triangles first. `None` at diameter 2.
    path: Option<[Edge; 3]>,
}

impl Obstacles {
    fn of_each(parts: &[Part], stop: &Stop) -> Result<Vec<Self>, Stopped> {
        parts.iter().map(|part| Self::new(&part.graph, stop)).collect()
    }

    /// Packs paths greedily. Edges in few triangles tend to join clusters, so each path is built
    /// around one of them, and avoids the others.
    fn new(graph: &Graph, stop: &Stop) -> Result<Self, Stopped> {
        let ordered = |u: Vertex, v: Vertex| (u.min(v), u.max(v));
        let mut edges = Vec::new();
        let mut sturdiest_first = vec![Vec::new(); graph.vertex_count()];
        for (u, v, _) in graph.edges() {
            stop.check()?;
            edges.push((common_neighbours(graph, u, v).count(), u, v));
        }
        edges.sort_unstable();
        for &(_, u, v) in edges.iter().rev() {
            sturdiest_first[u as usize].push(v);
            sturdiest_first[v as usize].push(u);
        }
        let (mut used, mut path) = (FxHashSet::default(), None);
        for (_, x, y) in edges {
            if used.contains(&(x, y)) {
                continue;
            }
            let ends = |near: Vertex, far: Vertex| -> Vec<Vertex> {
                let free =
                    |&u: &Vertex| u != far && !graph.adjacent(u, far) && !used.contains(&ordered(u, near));
                sturdiest_first[near as usize].iter().copied().filter(free).collect()
            };
            let (firsts, lasts) = (ends(x, y), ends(y, x));
            for u in firsts {
                stop.check()?;
                let is_far =
                    |&&v: &&Vertex| !graph.adjacent(u, v) && common_neighbours(graph, u, v).next().is_none();
                if let Some(&v) = lasts.iter().find(is_far) {
                    let found = [(x, y), ordered(u, x), ordered(y, v)];
                    used.extend(found);
                    path.get_or_insert(found);
                    break;
                }
            }
        }
        Ok(Self { least_cost: (used.len() as Cost / 3).max(1), path })
    }
}

/// The vertices that are dealt with, and the rest.
struct Node {
    done: Frontier,
    rest: Part,
}

/// A node still to be visited: its parent, less one edge if it is a branch.
type Pending = (Rc<Node>, Option<Edge>);

#[derive(Default)]
struct Brancher {
    base_cases: BaseCases,
}

impl Brancher {
    /// The best partitions within the allowance, or the first that costs at most `enough`.
    ///
    /// Recurses only into components other than the largest, so at most log n deep.
    fn solve(
        &mut self,
        part: &Part,
        mut allowance: Allowance,
        enough: Cost,
        work: &mut Work,
    ) -> Result<Frontier, Halt> {
        let mut best = Frontier::default();
        let root = Node { done: Partition::default().into(), rest: part.clone() };
        let mut pending: Vec<Pending> = vec![(Rc::new(root), None)];
        while let Some((parent, deleted)) = pending.pop() {
            work.visit_node()?;
            let mut reduced = Reduced::new(&parent.rest.keep_edges(|u, v| Some((u, v)) != deleted), work);
            reduced.settled.cost += Cost::from(deleted.is_some());
            for found in self.expand(parent.done.clone(), reduced, allowance, &mut pending, work)?.0 {
                let cost = found.cost;
                best.offer(found, allowance);
                if cost <= enough {
                    return Ok(best);
                } else if allowance.clusters.is_none() {
                    allowance.cost = cost - 1;
                }
            }
        }
        Ok(best)
    }

    /// Returns the complete partitions at this node, or pushes its children.
    fn expand(
        &mut self,
        done: Frontier,
        reduced: Reduced,
        allowance: Allowance,
        pending: &mut Vec<Pending>,
        work: &mut Work,
    ) -> Result<Frontier, Halt> {
        let none = Frontier::default();
        if allowance.after(&done).and_then(|left| left.less(0, reduced.fewest_clusters())).is_none() {
            return Ok(none);
        }
        let Reduced { settled, mut parts } = reduced;
        let mut done = done.plus(&settled.into(), allowance);
        let mut obstacles = Obstacles::of_each(&parts, &work.stop)?;
        let mut owed: Cost = obstacles.iter().map(|found| found.least_cost).sum();
        let (Some(largest), Some(Obstacles { path, .. })) = (parts.pop(), obstacles.pop()) else {
            return Ok(done);
        };
        for (part, Obstacles { least_cost, .. }) in parts.iter().zip(obstacles) {
            let Some(mut left) = allowance.after(&done).and_then(|left| left.less(owed, 0)) else {
                return Ok(none);
            };
            left.cost += least_cost;
            owed -= least_cost;
            let enough = if allowance.clusters.is_none() { least_cost } else { 0 };
            done = done.plus(&self.solve(part, left, enough, work)?, allowance);
        }
        let Some(left) = allowance.after(&done).filter(|left| left.cost >= owed) else { return Ok(none) };
        let Some(classes) = large_classes(&largest, left.cost, work)? else { return Ok(none) };
        if !classes.is_empty() {
            let (taken, rest) = largest.cut_off(&classes);
            pending.push((Rc::new(Node { done: done.plus(&taken.into(), allowance), rest }), None));
        } else if let Some(path) = path {
            work.count("path_branchings", 1);
            let mut network = Network::from_graph(&largest.graph);
            let node = Rc::new(Node { done, rest: largest });
            for (u, v) in path.into_iter().rev() {
                network.reset();
                network.add_source(u);
                network.add_sink(v);
                if network.max_flow_at_most(left.cost as Weight).is_some() {
                    pending.push((node.clone(), Some((u, v))));
                }
            }
        } else if largest.size() as Cost > 4 * left.cost {
            work.count("more_than_4k_vertices", 1);
        } else if 2 * largest.size() as Cost <= 3 * left.cost {
            work.count("theorem_1", 1);
            return Ok(done.plus(&self.base_cases.solve(&largest, left, work)?, allowance));
        } else {
            work.count("lemma_12", 1);
            return Ok(done.plus(&self.around_unaffected_vertex(&largest, left, work)?, allowance));
        }
        Ok(none)
    }

    /// Lemma 12. The cluster of a vertex u that loses no edge is N[u] and at most k vertices that
    /// share three neighbours with u. Every vertex outside it pays for its edges into N(u).
    fn around_unaffected_vertex(
        &mut self,
        part: &Part,
        allowance: Allowance,
        work: &mut Work,
    ) -> Result<Frontier, Halt> {
        let graph = &part.graph;
        let (mut best, mut tried) = (Frontier::default(), FxHashSet::default());
        for u in graph.vertices() {
            let others = graph.vertices().filter(|&v| v != u && !graph.adjacent(u, v));
            let (optional, barred): (Vec<_>, Vec<_>) = others
                .map(|v| (v, common_neighbours(graph, u, v).count() as Cost))
                .partition(|&(_, shared)| shared >= 3);
            let paid: Cost = barred.iter().map(|&(_, shared)| shared).sum();
            let mut choices = vec![(0, [graph.neighbours(u), &[u]].concat(), paid)];
            while let Some((decided, mut cluster, paid)) = choices.pop() {
                work.visit_node()?;
                let added = cluster.len() - graph.degree(u) - 1;
                if paid.max(added as Cost) > allowance.cost || cluster.len() >= 2 * graph.degree(u) {
                    continue;
                } else if let Some(&(v, shared)) = optional.get(decided) {
                    choices.push((decided + 1, cluster.clone(), paid + shared));
                    cluster.push(v);
                    choices.push((decided + 1, cluster, paid));
                    continue;
                }
                cluster.sort_unstable();
                if !part.induced(&cluster).is_highly_connected() || !tried.insert(cluster.clone()) {
                    continue;
                }
                let (taken, rest) = part.cut_off(&[cluster]);
                let mut reduced = Reduced::new(&rest, work);
                reduced.settled.absorb(&taken);
                let found =
                    reduced.solve_parts(allowance, |part, left| self.base_cases.solve(part, left, work))?;
                found.0.into_iter().for_each(|partition| best.offer(partition, allowance));
            }
        }
        Ok(best)
    }
}
