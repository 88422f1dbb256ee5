//! Solves the components that need at most one deletion, in linear time (Lemmas 13 and 18).
//!
//! Take a maximal set of disjoint induced paths. A component with none of them is a clique, and one
//! with two needs two deletions. If a component has one, a single deletion must hit that path, which
//! leaves three vertices to try.

use clustercert_checker::Vertex;

use super::paths::{InducedPath, PathPacking};
use super::view::GraphView;

pub struct Preprocessed {
    /// All the vertices of the components that are solved.
    pub settled: Vec<Vertex>,
    /// Those of them that the solution deletes.
    pub deleted: Vec<Vertex>,
    /// A maximal set of disjoint paths in the other components.
    pub paths: Vec<InducedPath>,
}

/// `paths` is a maximal set of disjoint induced paths in the view.
pub fn preprocess(view: &GraphView, mut paths: Vec<InducedPath>) -> Preprocessed {
    let components = view.components();
    let component_of = |path: &InducedPath| components.of(path[0]);
    // A count falls to 0 when its component is solved.
    let mut path_counts = vec![0; components.count];
    for path in &paths {
        path_counts[component_of(path)] += 1;
    }

    let mut deleted = Vec::new();
    // All components try the same position on their path at once, which keeps the time linear.
    for position in 0..3 {
        let only_paths = paths.iter().filter(|path| path_counts[component_of(path)] == 1);
        let candidates: Vec<Vertex> = only_paths.map(|path| path[position]).collect();
        if candidates.is_empty() {
            break;
        }
        let mut trial = view.restricted_to(|v| path_counts[components.of(v)] == 1);
        trial.remove(&candidates);
        let mut still_has_path = vec![false; components.count];
        for path in &PathPacking::new(&trial).paths {
            still_has_path[component_of(path)] = true;
        }
        for candidate in candidates {
            let component = components.of(candidate);
            if !still_has_path[component] {
                path_counts[component] = 0;
                deleted.push(candidate);
            }
        }
    }

    paths.retain(|path| path_counts[component_of(path)] > 0);
    let mut settled = view.vertices();
    settled.retain(|&v| path_counts[components.of(v)] == 0);
    Preprocessed { settled, deleted, paths }
}
