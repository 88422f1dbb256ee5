//! Section 2: the least feasible budget, and a partition within it.
//!
//! Join a new vertex to every other by an edge of that vertex's weight, and a set's load is a cut.
//! A cover by clusters uncrosses into a partition, so a budget is feasible exactly if every vertex's
//! lightest cluster is within it.
//!
//! The paper finds the lightest cluster of every vertex. We pass over a vertex that is already in a
//! cluster, or is one by itself, within the budget that an earlier vertex forces.

use std::cmp::Reverse;

use clustercert_checker::{Graph, Vertex, Weight};

use crate::graphs::cuts::CutTree;
use crate::graphs::flow::FlowNetwork;
use crate::graphs::{components, uncross};
use crate::solvers::steps::Steps;
use crate::stop::{Stop, Stopped};

/// What is known of the least feasible budget. Its two bounds meet unless the search was stopped.
#[derive(Default)]
pub struct BudgetBounds {
    /// No cluster around `forcing_vertex` is lighter.
    pub least_budget: Weight,
    pub forcing_vertex: Option<Vertex>,
    /// None of the `clusters` is heavier.
    pub enough_budget: Weight,
    pub clusters: Vec<Vec<Vertex>>,
    pub steps: Steps,
}

impl BudgetBounds {
    pub fn is_complete(&self) -> bool {
        self.least_budget == self.enough_budget
    }
}

/// Asks for the lightest set that has `inside` and avoids `outside`, if its load is under `below`.
pub struct LightestSetQuery<'a> {
    pub inside: &'a [Vertex],
    pub outside: &'a [Vertex],
    pub below: Weight,
    /// A set within this load will do, even if there is a lighter one.
    pub enough: Weight,
}

pub struct LoadedSet {
    pub load: Weight,
    pub members: Vec<Vertex>,
}

/// Lemma 2. `single_loads` are those of the vertices by themselves. The clusters that come out may overlap.
///
/// After a stop the remaining vertices stay single, and raise only the upper bound.
pub fn cover_by_lightest_sets(
    single_loads: &[Weight],
    terminals: &[Vertex],
    mut lightest: impl FnMut(&LightestSetQuery) -> Result<Option<LoadedSet>, Stopped>,
) -> BudgetBounds {
    // The heaviest first: once they have raised the budget, most others need no search.
    let mut order: Vec<_> = (0..single_loads.len() as Vertex).collect();
    order.sort_by_key(|&v| Reverse(single_loads[v as usize]));
    let mut bounds = BudgetBounds { forcing_vertex: order.first().copied(), ..BudgetBounds::default() };
    let mut covered = vec![false; single_loads.len()];
    let mut is_stopped = false;
    for v in order {
        if covered[v as usize] {
            bounds.steps.count("already_covered");
            continue;
        }
        let mut cluster = LoadedSet { load: single_loads[v as usize], members: vec![v] };
        if !is_stopped {
            let searched = lighten(v, &mut cluster, bounds.least_budget, terminals, &mut lightest);
            is_stopped = searched.is_err();
        }
        bounds.steps.count(match cluster.members.len() {
            1 => "light_alone",
            _ if cluster.members.iter().any(|u| terminals.contains(u)) => "lighter_with_terminal",
            _ => "lighter_cluster",
        });
        if !is_stopped && cluster.load > bounds.least_budget {
            bounds.least_budget = cluster.load;
            bounds.forcing_vertex = Some(v);
        }
        bounds.enough_budget = bounds.enough_budget.max(cluster.load);
        for &u in &cluster.members {
            covered[u as usize] = true;
        }
        bounds.clusters.push(cluster.members);
    }
    bounds
}

/// Tries no terminal, and then each, as the one in v's cluster, until the load is at most `enough`.
fn lighten(
    v: Vertex,
    best: &mut LoadedSet,
    enough: Weight,
    terminals: &[Vertex],
    lightest: &mut impl FnMut(&LightestSetQuery) -> Result<Option<LoadedSet>, Stopped>,
) -> Result<(), Stopped> {
    if best.load <= enough {
        return Ok(());
    }
    let companions = if terminals.contains(&v) { &[] } else { terminals };
    let with_companion = companions.iter().map(|&terminal| vec![v, terminal]);
    for inside in std::iter::once(vec![v]).chain(with_companion) {
        let outside: Vec<_> = terminals.iter().copied().filter(|t| !inside.contains(t)).collect();
        let query = LightestSetQuery { inside: &inside, outside: &outside, below: best.load, enough };
        if let Some(lighter) = lightest(&query)? {
            *best = lighter;
        }
        if best.load <= enough {
            break;
        }
    }
    Ok(())
}

/// The new vertex is the sink, so each vertex's weight is a demand.
pub fn by_minimum_cuts(graph: &Graph, terminals: &[Vertex], stop: &Stop) -> BudgetBounds {
    let single_load = |v| graph.vertex_weight(v) + graph.weighted_degree(v);
    let single_loads: Vec<_> = graph.vertices().map(single_load).collect();
    let mut network = FlowNetwork::from_graph(graph);
    let bounds = cover_by_lightest_sets(&single_loads, terminals, |query| {
        stop.check()?;
        network.reset();
        for v in graph.vertices() {
            network.add_demand(v, graph.vertex_weight(v));
        }
        for &v in query.inside {
            network.add_source(v);
        }
        for &v in query.outside {
            network.add_sink(v);
        }
        let load = network.max_flow_until(query.below - 1, stop)?;
        Ok(load.map(|load| LoadedSet { load, members: network.nearest_source_side().to_vec() }))
    });
    BudgetBounds { clusters: uncross(graph, bounds.clusters), ..bounds }
}

/// The graph with a new last vertex, whose edges carry the vertex weights.
pub fn augmented(graph: &Graph) -> Result<Graph, String> {
    let n = graph.vertex_count();
    let spokes = graph.vertices().map(|v| (v, n as Vertex, graph.vertex_weight(v)));
    Graph::new(vec![0; n + 1], graph.edges().chain(spokes).collect())
}

/// In a cut tree of the augmented graph, each subtree that hangs from the new vertex is the lightest
/// cluster around its top. A tree with only the right flow values would not do.
pub fn by_cut_tree(augmented: &Graph, stop: &Stop) -> Result<BudgetBounds, Stopped> {
    let root = augmented.vertex_count() as Vertex - 1;
    let CutTree { parents, weights } = CutTree::new(augmented, root, stop)?;
    let tops = (0..root).filter(|&v| parents[v as usize] == root);
    // The first of the heaviest.
    let forcing_vertex = tops.min_by_key(|&v| Reverse(weights[v as usize]));
    let least_budget = forcing_vertex.map_or(0, |v| weights[v as usize]);

    let tree_edges = (0..root).map(|v| (v, parents[v as usize]));
    let below_root = tree_edges.filter(|&(_, parent)| parent != root);
    let subtrees = Graph::unweighted(root as usize, below_root).expect("a forest is a graph");
    let clusters = components(&subtrees);
    let mut steps = Steps::default();
    steps.add("subtrees", clusters.len());
    Ok(BudgetBounds { least_budget, forcing_vertex, enough_budget: least_budget, clusters, steps })
}
