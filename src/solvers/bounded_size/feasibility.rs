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
use crate::graphs::flow::Network;
use crate::graphs::{components, uncross};
use crate::solvers::steps::Steps;
use crate::stop::{Stop, Stopped};

/// What is known of the least feasible budget. Its two bounds meet unless the search was stopped.
#[derive(Default)]
pub struct Survey {
    /// No cluster around `forcing_vertex` is lighter.
    pub least_budget: Weight,
    pub forcing_vertex: Option<Vertex>,
    /// None of the `clusters` is heavier.
    pub enough_budget: Weight,
    pub clusters: Vec<Vec<Vertex>>,
    pub steps: Steps,
}

impl Survey {
    pub fn is_complete(&self) -> bool {
        self.least_budget == self.enough_budget
    }
}

/// Asks for the lightest set that has `inside` and avoids `outside`, if its load is under `below`.
pub struct Request<'a> {
    pub inside: &'a [Vertex],
    pub outside: &'a [Vertex],
    pub below: Weight,
    /// A set within this load will do, even if there is a lighter one.
    pub enough: Weight,
}

/// A load, and a set that has it.
pub type Loaded = (Weight, Vec<Vertex>);

/// Lemma 2. `alone` is each vertex's load by itself. The clusters that come out may overlap.
pub fn cover(
    alone: &[Weight],
    terminals: &[Vertex],
    mut lightest: impl FnMut(&Request) -> Result<Option<Loaded>, Stopped>,
) -> Survey {
    let mut survey = Survey::default();
    let mut order: Vec<_> = (0..alone.len() as Vertex).collect();
    order.sort_by_key(|&v| Reverse(alone[v as usize]));
    let (mut covered, mut running) = (vec![false; alone.len()], true);
    for v in order {
        if covered[v as usize] {
            survey.steps.count("already_covered");
            continue;
        }
        let mut best = (alone[v as usize], vec![v]);
        running = running && lighten(v, &mut best, survey.least_budget, terminals, &mut lightest).is_ok();
        let (load, cluster) = best;
        survey.steps.count(match cluster.len() {
            1 => "light_alone",
            _ if cluster.iter().any(|u| terminals.contains(u)) => "lighter_with_terminal",
            _ => "lighter_cluster",
        });
        if survey.forcing_vertex.is_none() {
            survey.forcing_vertex = Some(v);
        }
        if running && load > survey.least_budget {
            (survey.least_budget, survey.forcing_vertex) = (load, Some(v));
        }
        survey.enough_budget = survey.enough_budget.max(load);
        cluster.iter().for_each(|&u| covered[u as usize] = true);
        survey.clusters.push(cluster);
    }
    survey
}

/// Tries each terminal, and none, as the one in v's cluster, until the load is at most `enough`.
fn lighten(
    v: Vertex,
    best: &mut Loaded,
    enough: Weight,
    terminals: &[Vertex],
    lightest: &mut impl FnMut(&Request) -> Result<Option<Loaded>, Stopped>,
) -> Result<(), Stopped> {
    if best.0 <= enough {
        return Ok(());
    }
    let companions = if terminals.contains(&v) { &[] } else { terminals };
    for inside in std::iter::once(vec![v]).chain(companions.iter().map(|&t| vec![v, t])) {
        let outside: Vec<_> = terminals.iter().copied().filter(|t| !inside.contains(t)).collect();
        if let Some(lighter) =
            lightest(&Request { inside: &inside, outside: &outside, below: best.0, enough })?
        {
            *best = lighter;
        }
        if best.0 <= enough {
            break;
        }
    }
    Ok(())
}

pub fn by_minimum_cuts(graph: &Graph, terminals: &[Vertex], stop: &Stop) -> Survey {
    let alone: Vec<_> = graph.vertices().map(|v| graph.vertex_weight(v) + graph.weighted_degree(v)).collect();
    let mut network = Network::from_graph(graph);
    let survey = cover(&alone, terminals, |request| {
        stop.check()?;
        network.reset();
        graph.vertices().for_each(|v| network.add_demand(v, graph.vertex_weight(v)));
        request.inside.iter().for_each(|&v| network.add_source(v));
        request.outside.iter().for_each(|&v| network.add_sink(v));
        let load = network.max_flow_until(request.below - 1, stop)?;
        Ok(load.map(|load| (load, network.nearest_source_side().to_vec())))
    });
    Survey { clusters: uncross(graph, survey.clusters), ..survey }
}

/// The graph with a new last vertex, whose edges carry the vertex weights.
pub fn augmented(graph: &Graph) -> Result<Graph, String> {
    let n = graph.vertex_count();
    let spokes = graph.vertices().map(|v| (v, n as Vertex, graph.vertex_weight(v)));
    Graph::new(vec![0; n + 1], graph.edges().chain(spokes).collect())
}

/// In a cut tree of the augmented graph, each subtree that hangs from the new vertex is the lightest
/// cluster around its top. A tree with only the right flow values would not do.
pub fn by_cut_tree(augmented: &Graph, stop: &Stop) -> Result<Survey, Stopped> {
    let root = augmented.vertex_count() as Vertex - 1;
    let CutTree { parents, weights } = CutTree::new(augmented, root, stop)?;
    let edges = (0..root).map(|v| (v, parents[v as usize]));
    let tops = edges.clone().filter(|&(_, parent)| parent == root).map(|(v, _)| v);
    let forcing_vertex = tops.min_by_key(|&v| Reverse(weights[v as usize]));
    let least_budget = forcing_vertex.map_or(0, |v| weights[v as usize]);
    let forest = Graph::unweighted(root as usize, edges.filter(|&(_, parent)| parent != root));
    let clusters = components(&forest.expect("a forest is a graph"));
    let mut steps = Steps::default();
    steps.add("subtrees", clusters.len());
    Ok(Survey { least_budget, forcing_vertex, enough_budget: least_budget, clusters, steps })
}
