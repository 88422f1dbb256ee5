//! The kernel of highly connected deletion, with at most 10k^1.5 vertices.
//!
//! The paper cites it from Hüffner et al.; the argument here is our own. Beside Rules 3, 5 and 7
//! it takes as a cluster every highly connected set S whose boundary d is at most 0.3√|S|. That is
//! safe: clusters that straddle S have under 2d vertices in all, so dissolving them and cutting S
//! off costs under 2d² + d, while splitting S costs over |S|/2. Such a set is a class of the cut
//! tree above weight d. Afterwards each cluster C has |C| ≤ 2k and a boundary above 0.3√|C|, and
//! the boundaries sum to at most 2k, so n ≤ 2k√(2k)/0.3.
//!
//! Dissolving adds clusters, so with a limit of p clusters that rule is off, and n ≤ 2kp.

use clustercert_checker::{Cost, Instance, Problem, Vertex, Weight};

use super::part::GraphPart;
use super::partitions::{PartitionAllowance, max_clusters};
use super::rules::{ReducedParts, after_reserving_for, forced_clusters};
use super::work::SearchWork;
use crate::graphs::cuts::CutTree;
use crate::method::Refusal;
use crate::solvers::kernel::{Kernel, Reducer};
use crate::solvers::steps::Steps;
use crate::stop::Stopped;

pub const REDUCER: Reducer = Reducer { reduce, is_small };

/// After Rule 5 every edge is in a triangle, so no boundary is a single edge.
const LEAST_BOUNDARY: usize = 2;

/// What the rules leave of the graph and of the allowance.
struct Irreducible {
    rest: GraphPart,
    allowance: PartitionAllowance,
}

fn reduce(instance: &Instance, budget: Cost, steps: &mut Steps) -> Result<Kernel, Refusal> {
    if !matches!(instance.problem, Problem::HighlyConnectedDeletion { .. }) {
        return Err(Refusal("this kernel is for highly-connected-deletion".into()));
    }
    let allowance = PartitionAllowance { cost: budget, clusters: max_clusters(instance) };
    let mut work = SearchWork::default();
    let reduced = exhaust_rules(GraphPart::whole(&instance.graph), allowance, &mut work);
    *steps = work.steps;
    let Some(Irreducible { rest, allowance }) = reduced.expect("the default never stops") else {
        return Ok(Kernel::NoSolution);
    };
    let names = rest.originals.iter().map(|&v| instance.name(v).to_string()).collect();
    let problem = Problem::HighlyConnectedDeletion { max_clusters: allowance.clusters };
    let kernel = Instance { names, ..Instance::new(problem, rest.graph) };
    if !is_small(&kernel, allowance.cost) {
        return Ok(Kernel::NoSolution);
    }
    Ok(Kernel::Reduced { instance: Box::new(kernel), budget: allowance.cost })
}

/// A reduced graph that has a solution within the budget is no larger than this.
fn is_small(kernel: &Instance, budget: Cost) -> bool {
    let n = kernel.graph.vertex_count() as Cost;
    let k = budget.min(kernel.graph.edge_count() as Cost);
    match max_clusters(kernel) {
        // n ≤ 10k^1.5, squared.
        None => n * n <= 100 * k.pow(3),
        Some(p) => {
            // Each cluster has an end of a deleted edge.
            let most_clusters = (p as Cost).min(2 * k);
            n <= 2 * k * most_clusters
        }
    }
}

/// `None` if there is no solution.
fn exhaust_rules(
    mut rest: GraphPart,
    mut allowance: PartitionAllowance,
    work: &mut SearchWork,
) -> Result<Option<Irreducible>, Stopped> {
    loop {
        let ReducedParts { settled, parts } = ReducedParts::new(&rest, work);
        let Some(left) = allowance.spend(settled.cost, settled.clusters.len()) else {
            return Ok(None);
        };
        rest = GraphPart::disjoint_union(&parts);

        let Some(mut clusters) = forced_clusters(&rest, left.cost, work)? else {
            return Ok(None);
        };
        if clusters.is_empty() && left.clusters.is_none() {
            clusters = nearly_isolated_sets(&rest, work)?;
            work.steps.add("nearly_isolated", clusters.len());
        }
        if clusters.is_empty() {
            let may_have_solution = after_reserving_for(parts.len(), left).is_some();
            return Ok(may_have_solution.then_some(Irreducible { rest, allowance: left }));
        }

        let (taken, remainder) = rest.cut_off(&clusters);
        let Some(left) = left.spend(taken.cost, clusters.len()) else {
            return Ok(None);
        };
        rest = remainder;
        allowance = left;
    }
}

/// Whether the boundary is at most 0.3√size. Both sides are squared, and scaled to whole numbers.
fn is_nearly_isolated(boundary: usize, size: usize) -> bool {
    100 * boundary * boundary <= 9 * size
}

/// Disjoint highly connected sets that are nearly isolated.
fn nearly_isolated_sets(part: &GraphPart, work: &SearchWork) -> Result<Vec<Vec<Vertex>>, Stopped> {
    let graph = &part.graph;
    // A highly connected set is smaller than twice the degree of a member.
    let size_limit = 2 * graph.vertices().map(|v| graph.degree(v)).max().unwrap_or(0);
    if !is_nearly_isolated(LEAST_BOUNDARY, size_limit) {
        return Ok(Vec::new());
    }
    let tree = CutTree::new(graph, 0, &work.stop)?;
    for weight in (LEAST_BOUNDARY..).take_while(|&weight| is_nearly_isolated(weight, size_limit)) {
        let mut sets = tree.classes_above(weight as Weight);
        sets.retain(|set| {
            let inside = part.induced(set);
            let degree_sum: usize = set.iter().map(|&v| graph.degree(v)).sum();
            let boundary = degree_sum - 2 * inside.graph.edge_count();
            inside.is_highly_connected() && is_nearly_isolated(boundary, set.len())
        });
        if !sets.is_empty() {
            return Ok(sets);
        }
    }
    Ok(Vec::new())
}
