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

use clustercert_checker::{Cost, Graph, Instance, Problem, Vertex, Weight};

use super::partitions::{Allowance, Part, max_clusters};
use super::rules::{Reduced, large_classes};
use super::search::Work;
use crate::graphs::cuts::CutTree;
use crate::method::Refusal;
use crate::solvers::kernel::{Kernel, Reducer};
use crate::solvers::steps::Steps;
use crate::stop::Stopped;

pub const REDUCER: Reducer = Reducer { reduce, is_small };

fn reduce(instance: &Instance, budget: Cost, steps: &mut Steps) -> Result<Kernel, Refusal> {
    if !matches!(instance.problem, Problem::HighlyConnectedDeletion { .. }) {
        return Err(Refusal("this kernel is for highly-connected-deletion".into()));
    }
    let allowance = Allowance { cost: budget, clusters: max_clusters(instance) };
    let mut work = Work::default();
    let reduced = exhaust_rules(Part::whole(&instance.graph), allowance, &mut work);
    *steps = work.steps;
    let Some((rest, left)) = reduced.expect("nothing stops the rules") else { return Ok(Kernel::NoSolution) };
    let names = rest.originals.iter().map(|&v| instance.name(v).to_string()).collect();
    let problem = Problem::HighlyConnectedDeletion { max_clusters: left.clusters };
    let instance = Box::new(Instance { names, ..Instance::new(problem, rest.graph) });
    if !is_small(&instance, left.cost) {
        return Ok(Kernel::NoSolution);
    }
    Ok(Kernel::Reduced { instance, budget: left.cost })
}

/// A reduced graph that has a solution within the budget is no larger than this.
fn is_small(kernel: &Instance, budget: Cost) -> bool {
    let n = kernel.graph.vertex_count() as Cost;
    let k = budget.min(kernel.graph.edge_count() as Cost);
    match max_clusters(kernel) {
        None => n * n <= 100 * k.pow(3),
        Some(p) => n <= 2 * k * (p as Cost).min(2 * k),
    }
}

/// What is left of the graph and the allowance, or `None` if there is no solution.
fn exhaust_rules(
    mut rest: Part,
    mut allowance: Allowance,
    work: &mut Work,
) -> Result<Option<(Part, Allowance)>, Stopped> {
    loop {
        let Reduced { settled, parts } = Reduced::new(&rest, work);
        let Some(left) = allowance.less(settled.cost, settled.clusters.len()) else { return Ok(None) };
        rest = side_by_side(&parts);
        let Some(mut sets) = large_classes(&rest, left.cost, work)? else { return Ok(None) };
        if sets.is_empty() && left.clusters.is_none() {
            sets = nearly_isolated_sets(&rest, work)?;
            work.count("nearly_isolated", sets.len());
        }
        if sets.is_empty() {
            return Ok(left.less(parts.len() as Cost, 2 * parts.len()).map(|_| (rest, left)));
        }
        let taken;
        (taken, rest) = rest.cut_off(&sets);
        let Some(left) = left.less(taken.cost, sets.len()) else { return Ok(None) };
        allowance = left;
    }
}

/// The disjoint union, with the vertices in the input's order.
fn side_by_side(parts: &[Part]) -> Part {
    let mut originals: Vec<Vertex> = parts.iter().flat_map(|part| part.originals.iter().copied()).collect();
    originals.sort_unstable();
    let number =
        |part: &Part, v: Vertex| originals.partition_point(|&u| u < part.originals[v as usize]) as Vertex;
    let edges =
        parts.iter().flat_map(|part| part.graph.edges().map(|(u, v, _)| (number(part, u), number(part, v))));
    Part { graph: Graph::unweighted(originals.len(), edges).expect("the parts are disjoint"), originals }
}

/// Disjoint highly connected sets S with a boundary of at most 0.3√|S|.
fn nearly_isolated_sets(part: &Part, work: &mut Work) -> Result<Vec<Vec<Vertex>>, Stopped> {
    let is_small = |boundary: usize, size: usize| 100 * boundary * boundary <= 9 * size;
    // After Rule 5 no boundary is 1, so S has at least 45 vertices, with 23 neighbours each.
    let largest = 2 * part.graph.vertices().map(|v| part.graph.degree(v)).max().unwrap_or(0);
    if !is_small(2, largest) {
        return Ok(Vec::new());
    }
    let tree = CutTree::new(&part.graph, 0, &work.stop)?;
    for weight in (2..).take_while(|&weight| is_small(weight, largest)) {
        let mut sets = tree.classes_above(weight as Weight);
        sets.retain(|set| {
            let inside = part.induced(set);
            let degrees: usize = set.iter().map(|&v| part.graph.degree(v)).sum();
            inside.is_highly_connected() && is_small(degrees - 2 * inside.graph.edge_count(), set.len())
        });
        if !sets.is_empty() {
            return Ok(sets);
        }
    }
    Ok(Vec::new())
}
