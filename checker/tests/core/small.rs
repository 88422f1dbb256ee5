//! Small instances, and all of their solutions.

use clustercert_checker::{Cost, Graph, Instance, Problem, Solution, Variable, Vertex};

pub fn pairs(n: Vertex) -> impl Iterator<Item = (Vertex, Vertex)> + Clone {
    (0..n).flat_map(|v| (0..v).map(move |u| (u, v)))
}

/// Every labelled graph with n vertices.
pub fn graphs(n: Vertex) -> impl Iterator<Item = Graph> {
    (0..1_u32 << pairs(n).count()).map(move |chosen| {
        let edges = pairs(n).enumerate().filter(|(i, _)| chosen >> i & 1 == 1).map(|(_, pair)| pair);
        Graph::unweighted(n as usize, edges).unwrap()
    })
}

/// Every partition of the vertices or, with `of_subsets`, of every subset of them.
pub fn clusterings(n: Vertex, of_subsets: bool) -> Vec<Solution> {
    let mut all = vec![Solution::default()];
    for v in 0..n {
        for solution in std::mem::take(&mut all) {
            for index in 0..=solution.clusters.len() {
                let mut clusters = solution.clusters.clone();
                clusters.resize(clusters.len().max(index + 1), Vec::new());
                clusters[index].push(v);
                all.push(clusters.into());
            }
            if of_subsets {
                all.push(solution);
            }
        }
    }
    all
}

/// Every solution with its cost. An s-plex leaves out only non-edges, since it gains nothing by deleting an edge.
pub fn solutions(instance: &Instance) -> Vec<(Solution, Cost)> {
    let problem = &instance.problem;
    let n = instance.graph.vertex_count() as Vertex;
    let costed = |solution: Solution| instance.cost(&solution).ok().map(|cost| (solution, cost));
    let clusterings = clusterings(n, problem.is_one_cluster() || problem.deletes_vertices());
    let mut all: Vec<_> = clusterings.into_iter().filter_map(costed).collect();
    if matches!(problem, Problem::SplexEditing { s: 2.. }) {
        for (u, v) in pairs(n).filter(|&(u, v)| !instance.graph.adjacent(u, v)) {
            let mut with_pair_left_out = Vec::new();
            for (solution, _) in all.iter().filter(|(solution, _)| holds(solution, Variable::Together(u, v))) {
                let mut solution = solution.clone();
                solution.left_out.push((u, v));
                with_pair_left_out.extend(costed(solution));
            }
            all.extend(with_pair_left_out);
        }
    }
    all
}

/// The value of a variable. `Inserted` is for non-edges only.
pub fn holds(solution: &Solution, variable: Variable) -> bool {
    let (_, u, v) = variable.fields();
    let share = solution.clusters.iter().any(|cluster| cluster.contains(&u) && cluster.contains(&v));
    share && !(matches!(variable, Variable::Inserted(..)) && solution.left_out.contains(&(u, v)))
}
