//! `local-partition`, by finding the best cluster around one vertex at a time.
//!
//! A cover by clusters uncrosses into a partition that costs no more than its worst cluster. So the
//! optimum is that of the vertex whose best cluster is worst, and the proof need only be about that vertex.

mod best_clusters;
mod worst_vertex;

use clustercert_checker::{Cost, INFEASIBLE, Limit, Measure, Vertex};

use crate::certificate::Text;
use crate::graphs::components;
use crate::method::{Outcome, Task};
use crate::prover::models::one_cluster::no_cluster_lemmas;
use best_clusters::BestClusters;
use worst_vertex::{VertexBound, WorstVertexSearch};

/// With a `vertex`, only its cluster is sought.
pub fn prove(task: &Task, measure: Measure, limit: Limit, vertex: Option<Vertex>) -> Outcome {
    let graph = &task.instance.graph;
    let wanted: Vec<Vertex> = vertex.map_or_else(|| graph.vertices().collect(), |v| vec![v]);
    let bound = wanted.first().map_or_else(VertexBound::default, |&v| bound_by_one_row(v, measure, limit));
    let is_feasible = bound.least != INFEASIBLE;
    let mut search = WorstVertexSearch::new(task, BestClusters::new(graph, measure, limit), bound);
    if is_feasible {
        // A single vertex is within any limit on the measure, and a component within any on the boundary.
        let singles = graph.vertices().map(|v| vec![v]);
        let known = task.known.map_or(Vec::new(), |known| known.clusters.clone());
        for members in singles.chain(components(graph)).chain(known) {
            search.offer(members);
        }
        search.run(&wanted);
    }
    let nodes = search.nodes();
    Outcome {
        solution: is_feasible.then(|| search.clusters.into_solution(graph, vertex)),
        lower_bound: Some(search.bound.least),
        proof: Some(search.bound.lemmas.0),
        facts: vec![("search_nodes", nodes.into())],
        ..Outcome::default()
    }
}

/// What follows because the cluster of v has a size of at least 1 and a boundary of at least 0.
fn bound_by_one_row(v: Vertex, measure: Measure, limit: Limit) -> VertexBound {
    let by_row = |least: Cost, axiom: &str| {
        let mut tree = Text::default();
        tree.word("add 1").word(axiom).end_line();
        tree.word("leaf").end_line();
        VertexBound { least, lemmas: no_cluster_lemmas(v, &tree.0) }
    };
    let size_axiom = format!("measure : {v}");
    match (measure, limit) {
        (_, Limit::Boundary(..0)) => by_row(INFEASIBLE, "load"),
        (Measure::Size, Limit::Measure(0)) => by_row(INFEASIBLE, &size_axiom),
        (Measure::Size, Limit::Boundary(_)) => by_row(1, &size_axiom),
        _ => VertexBound::default(),
    }
}
