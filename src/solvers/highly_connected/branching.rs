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
//! We add two ways to prune. Edge-disjoint `long_paths` need a deletion each, and an edge whose ends
//! have more than k edge-disjoint paths between them is never deleted.

use std::rc::Rc;

use clustercert_checker::{Cost, INFEASIBLE, Vertex, Weight};

use super::base_case::BaseCases;
use super::long_paths::{LongPath, LongPathPacking};
use super::method_run::MethodRun;
use super::part::GraphPart;
use super::partitions::{CostedPartition, PartitionAllowance, PartitionFront, max_clusters};
use super::rules::{ReducedParts, forced_clusters};
use super::unaffected::around_unaffected_vertex;
use super::work::{EarlyEnd, SearchWork};
use crate::graphs::flow::FlowNetwork;
use crate::method::{Outcome, Refusal, Task};

pub fn run(task: &Task) -> Result<Outcome, Refusal> {
    Ok(MethodRun::outcome_of(task, |run| {
        let whole = GraphPart::whole(&task.instance.graph);
        let reduced = ReducedParts::new(&whole, &mut run.work);
        run.kernel_vertices = Some(reduced.vertices_left());
        run.raise_bound(reduced.settled.cost);
        // A limit of a cluster for each vertex is no limit.
        match max_clusters(task.instance).filter(|&most| most < whole.size()) {
            None => solve_separately(run, reduced),
            Some(most) if most < reduced.fewest_clusters() => {
                run.raise_bound(INFEASIBLE);
                Ok(())
            }
            Some(most) => solve_together(run, &whole, most),
        }
    }))
}

/// The components share the limit on the clusters, so they share one budget too.
fn solve_together(run: &mut MethodRun, whole: &GraphPart, most_clusters: usize) -> Result<(), EarlyEnd> {
    let mut search = PathBranching::default();
    let next_budget = |lower_bound: Cost| lower_bound;
    run.try_rising_budgets(whole.graph.edge_count() as Cost, next_budget, |run, budget| {
        let allowance = PartitionAllowance { cost: budget, clusters: Some(most_clusters) };
        if let Some(cheapest) = search.solve(whole, allowance, budget, &mut run.work)?.cheapest() {
            run.offer(cheapest);
        }
        Ok(())
    })
}

/// With any number of clusters allowed, each component raises a budget of its own. If the search ends
/// early, the parts that are not solved become single vertices.
fn solve_separately(run: &mut MethodRun, reduced: ReducedParts) -> Result<(), EarlyEnd> {
    let mut best: Vec<CostedPartition> = reduced.parts.iter().map(GraphPart::singletons).collect();
    let result = improve_each_part(run, &reduced, &mut best);
    let mut solution = reduced.settled;
    for partition in &best {
        solution.absorb(partition);
    }
    run.offer(solution);
    result
}

/// Makes each part's partition in `best` optimal, until together they answer the task.
fn improve_each_part(
    run: &mut MethodRun,
    reduced: &ReducedParts,
    best: &mut [CostedPartition],
) -> Result<(), EarlyEnd> {
    let packings = LongPathPacking::of_each(&reduced.parts, &run.work.stop)?;
    let least_for_parts: Cost = packings.iter().map(|packing| packing.least_cost).sum();
    run.raise_bound(reduced.settled.cost + least_for_parts);

    let mut search = PathBranching::default();
    let mut total_cost = reduced.settled.cost + best.iter().map(|partition| partition.cost).sum::<Cost>();
    for (index, part) in reduced.parts.iter().enumerate() {
        let mut budget = packings[index].least_cost;
        while budget < best[index].cost && !run.is_answered_by(total_cost) {
            let allowance = PartitionAllowance { cost: budget, clusters: None };
            if let Some(found) = search.solve(part, allowance, budget, &mut run.work)?.cheapest() {
                total_cost -= best[index].cost - found.cost;
                best[index] = found;
            } else {
                // The lower bound is the sum of the parts' budgets, so it rises with this one.
                budget += 1;
                run.raise_bound(run.lower_bound() + 1);
            }
        }
    }
    Ok(())
}

/// A graph of which some vertices are dealt with.
struct PartlySolved {
    /// The partitions of those vertices, with all deletions so far.
    done: PartitionFront,
    rest: GraphPart,
}

/// A node of the search tree: a graph that it shares with its siblings, less one edge if it is a branch.
struct EdgeDeletionNode {
    parent: Rc<PartlySolved>,
    deleted: Option<(Vertex, Vertex)>,
}

impl EdgeDeletionNode {
    fn without_deletion(done: PartitionFront, rest: GraphPart) -> Self {
        Self { parent: Rc::new(PartlySolved { done, rest }), deleted: None }
    }
}

/// What a node leads to.
enum NodeExpansion {
    Fails,
    /// Partitions of the whole graph.
    Solved(PartitionFront),
    /// To be visited in this order.
    Children(Vec<EdgeDeletionNode>),
}

/// The search tree. It keeps its base cases from one budget to the next.
#[derive(Default)]
struct PathBranching {
    base_cases: BaseCases,
}

impl PathBranching {
    /// The best partitions within the allowance, or the first that costs at most `enough`.
    ///
    /// Recurses only into components other than the largest, so at most log n deep.
    fn solve(
        &mut self,
        part: &GraphPart,
        mut allowance: PartitionAllowance,
        enough: Cost,
        work: &mut SearchWork,
    ) -> Result<PartitionFront, EarlyEnd> {
        let mut best = PartitionFront::default();
        let root = EdgeDeletionNode::without_deletion(CostedPartition::default().into(), part.clone());
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            work.visit_node()?;
            match self.expand(&node, allowance, work)? {
                NodeExpansion::Fails => {}
                NodeExpansion::Children(children) => pending.extend(children.into_iter().rev()),
                NodeExpansion::Solved(front) => {
                    for found in front.partitions {
                        let cost = found.cost;
                        best.offer(found, allowance);
                        if cost <= enough {
                            return Ok(best);
                        }
                        // Only improvements matter now, unless a dearer partition can save clusters.
                        if allowance.clusters.is_none() {
                            allowance.cost = cost - 1;
                        }
                    }
                }
            }
        }
        Ok(best)
    }

    /// Takes the node's deletion, applies Rules 3 and 5, and solves all parts but the largest.
    fn expand(
        &mut self,
        node: &EdgeDeletionNode,
        allowance: PartitionAllowance,
        work: &mut SearchWork,
    ) -> Result<NodeExpansion, EarlyEnd> {
        let parent = &node.parent;
        let rest = parent.rest.keep_edges(|u, v| Some((u, v)) != node.deleted);
        let mut reduced = ReducedParts::new(&rest, work);
        if node.deleted.is_some() {
            reduced.settled.cost += 1;
        }
        if !allowance.after(&parent.done).is_some_and(|left| left.covers(0, reduced.fewest_clusters())) {
            return Ok(NodeExpansion::Fails);
        }
        let ReducedParts { settled, mut parts } = reduced;
        let mut done = parent.done.clone().plus(&settled.into(), allowance);

        let packings = LongPathPacking::of_each(&parts, &work.stop)?;
        let Some(largest) = parts.pop() else {
            return Ok(NodeExpansion::Solved(done));
        };
        // What the parts that are not solved yet cost at least.
        let mut reserved: Cost = packings.iter().map(|packing| packing.least_cost).sum();
        for (part, packing) in parts.iter().zip(&packings) {
            let Some(mut left) = allowance.after(&done).filter(|left| left.cost >= reserved) else {
                return Ok(NodeExpansion::Fails);
            };
            reserved -= packing.least_cost;
            left.cost -= reserved;
            // Under a limit on the clusters the whole front is needed, so no cost is low enough.
            let enough = if allowance.clusters.is_none() { packing.least_cost } else { 0 };
            let of_part = self.solve(part, left, enough, work)?;
            done = done.plus(&of_part, allowance);
        }

        let Some(left) = allowance.after(&done).filter(|left| left.cost >= reserved) else {
            return Ok(NodeExpansion::Fails);
        };
        let path = packings.last().and_then(|of_largest| of_largest.first_path);
        self.expand_largest_part(PartlySolved { done, rest: largest }, path, left, allowance, work)
    }

    /// Rule 7, the branching on a long path, and the cases of diameter 2. `left` is what the solved
    /// vertices leave of the `allowance`.
    fn expand_largest_part(
        &mut self,
        graph: PartlySolved,
        path: Option<LongPath>,
        left: PartitionAllowance,
        allowance: PartitionAllowance,
        work: &mut SearchWork,
    ) -> Result<NodeExpansion, EarlyEnd> {
        let k = left.cost;
        let Some(clusters) = forced_clusters(&graph.rest, k, work)? else {
            return Ok(NodeExpansion::Fails);
        };
        if !clusters.is_empty() {
            let (taken, rest) = graph.rest.cut_off(&clusters);
            let done = graph.done.plus(&taken.into(), allowance);
            return Ok(NodeExpansion::Children(vec![EdgeDeletionNode::without_deletion(done, rest)]));
        }
        if let Some(path) = path {
            work.steps.count("path_branchings");
            return Ok(NodeExpansion::Children(branch_on_path(graph, path, k)));
        }

        let n = graph.rest.size() as Cost;
        if n > 4 * k {
            work.steps.count("more_than_4k_vertices");
            return Ok(NodeExpansion::Fails);
        }
        let of_rest = if 2 * n <= 3 * k {
            work.steps.count("theorem_1");
            self.base_cases.solve(&graph.rest, left, work)?
        } else {
            work.steps.count("lemma_12");
            around_unaffected_vertex(&graph.rest, left, &mut self.base_cases, work)?
        };
        Ok(NodeExpansion::Solved(graph.done.plus(&of_rest, allowance)))
    }
}

/// A child for each edge of the path whose ends can be separated within the budget.
fn branch_on_path(graph: PartlySolved, path: LongPath, budget: Cost) -> Vec<EdgeDeletionNode> {
    let mut network = FlowNetwork::from_graph(&graph.rest.graph);
    let parent = Rc::new(graph);
    let mut children = Vec::new();
    for (u, v) in path {
        network.reset();
        network.add_source(u);
        network.add_sink(v);
        if network.max_flow_at_most(budget as Weight).is_some() {
            children.push(EdgeDeletionNode { parent: Rc::clone(&parent), deleted: Some((u, v)) });
        }
    }
    children
}
