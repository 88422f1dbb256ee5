//! Between a solution's clusters and the changes to the graph that bring them about.

use clustercert_checker::{Graph, Instance, Problem, Solution, Vertex};
use rustc_hash::FxHashSet;

use super::given::Given;
use crate::graphs::{can_list_left_out, components};
use crate::text::shown;

type Pair = (Vertex, Vertex);

/// A huge cluster has billions of non-edges. This many, beyond the graph's own size, are written in a second.
const FREELY_LISTED_PAIRS: usize = 10_000_000;

/// Each list is in increasing order, and None where the problem has no such thing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Changes {
    /// The editing problems. Of too many, only those that cost something, or else None.
    pub inserted_edges: Option<Vec<Pair>>,
    /// The number of insertions that the list lacks.
    pub unlisted_insertions: usize,
    /// The problems whose cost counts edges that go.
    pub deleted_edges: Option<Vec<Pair>>,
    pub deleted_vertices: Option<Vec<Vertex>>,
}

pub fn changes(instance: &Instance, solution: &Solution) -> Changes {
    let (problem, labels) = (&instance.problem, labels(instance, solution));
    let deletes_edges = problem.is_editing()
        || matches!(
            problem,
            Problem::HighlyConnectedDeletion { .. }
                | Problem::SeededSubgraph { .. }
                | Problem::BoundedSize { .. }
        );
    let unlisted = instance.graph.vertices().filter(|&v| labels[v as usize].is_none());
    let (inserted_edges, unlisted_insertions) =
        if problem.is_editing() { insertions(instance, solution, &labels) } else { (None, 0) };
    Changes {
        inserted_edges,
        unlisted_insertions,
        deleted_edges: deletes_edges.then(|| deleted_edges(instance, solution)),
        deleted_vertices: problem.deletes_vertices().then(|| unlisted.collect()),
    }
}

/// Each vertex's position in the list of clusters.
pub fn labels(instance: &Instance, solution: &Solution) -> Vec<Option<usize>> {
    let mut labels = vec![None; instance.graph.vertex_count()];
    for (label, members) in solution.clusters.iter().enumerate() {
        for &v in members {
            labels[v as usize] = Some(label);
        }
    }
    labels
}

fn ordered((u, v): Pair) -> Pair {
    (u.min(v), u.max(v))
}

pub fn deleted_edges(instance: &Instance, solution: &Solution) -> Vec<Pair> {
    let labels = labels(instance, solution);
    let left_out: FxHashSet<_> = solution.left_out.iter().copied().map(ordered).collect();
    let together =
        |u: Vertex, v: Vertex| labels[u as usize].is_some() && labels[u as usize] == labels[v as usize];
    let pairs = instance.graph.edges().map(|(u, v, _)| (u, v));
    pairs.filter(|&(u, v)| !together(u, v) || left_out.contains(&(u, v))).collect()
}

/// The insertions that are listed, and the number of the others.
fn insertions(
    instance: &Instance,
    solution: &Solution,
    labels: &[Option<usize>],
) -> (Option<Vec<Pair>>, usize) {
    let graph = &instance.graph;
    let is_inside = |&(u, v, _): &(Vertex, Vertex, _)| labels[u as usize] == labels[v as usize];
    let pairs: usize = solution.clusters.iter().map(|members| members.len() * (members.len() - 1) / 2).sum();
    let left_out_non_edges = solution.left_out.iter().filter(|&&(u, v)| !graph.adjacent(u, v)).count();
    let count = pairs - graph.edges().filter(is_inside).count() - left_out_non_edges;
    let mut listed = if count <= FREELY_LISTED_PAIRS + graph.edge_count() {
        non_edges_within(graph, &solution.clusters)
    } else if instance.missing_cost == 0 {
        let priced = instance.priced_non_edges.iter().flat_map(Graph::edges).filter(is_inside);
        priced.filter(|pair| pair.2 > 0).map(|(u, v, _)| (u, v)).collect()
    } else {
        return (None, count);
    };
    let left_out: FxHashSet<_> = solution.left_out.iter().copied().map(ordered).collect();
    listed.retain(|pair| !left_out.contains(pair));
    let unlisted = count - listed.len();
    (Some(listed), unlisted)
}

fn non_edges_within(graph: &Graph, clusters: &[Vec<Vertex>]) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for members in clusters {
        for (position, &u) in members.iter().enumerate() {
            let apart = members[position + 1..].iter().filter(|&&v| !graph.adjacent(u, v));
            pairs.extend(apart.map(|&v| ordered((u, v))));
        }
    }
    pairs.sort_unstable();
    pairs
}

/// What toggling these pairs leaves. They are distinct, in increasing order, with the smaller end first.
pub fn after_edits(instance: &Instance, edits: &[Pair]) -> Given {
    let graph = &instance.graph;
    let kept = graph.edges().map(|(u, v, _)| (u, v)).filter(|pair| edits.binary_search(pair).is_err());
    let inserted = edits.iter().copied().filter(|&(u, v)| !graph.adjacent(u, v));
    let edited = match Graph::unweighted(graph.vertex_count(), kept.chain(inserted)) {
        Ok(edited) => edited,
        Err(reason) => return Given::invalid(reason),
    };
    let clusters = components(&edited);
    if !can_list_left_out(instance, &clusters) {
        return Given::TooLarge("the edits leave clusters that lack more pairs than a solution can list");
    }
    match edited_solution(instance, edits, &edited, clusters.into())
        .map_or_else(Given::invalid, |solution| Given::judged(instance, solution))
    {
        Given::Invalid { reason, .. } => Given::Invalid { reason, edited: Some(edited) },
        valid => valid,
    }
}

fn edited_solution(
    instance: &Instance,
    edits: &[Pair],
    edited: &Graph,
    mut solution: Solution,
) -> Result<Solution, String> {
    let name = |v: Vertex| shown(instance.name(v));
    match instance.problem {
        Problem::ClusterEditing | Problem::SplexEditing { s: 1 } => {
            if let Some(path) = induced_path(edited, &solution.clusters) {
                return Err(format!("the edits leave {}", path_in_words(instance, path)));
            }
        }
        Problem::SplexEditing { s } => {
            for members in &solution.clusters {
                if let Some(&v) = members.iter().find(|&&v| members.len() - edited.degree(v) > s) {
                    let (size, missed) = (members.len(), members.len() - 1 - edited.degree(v));
                    return Err(format!(
                        "after the edits, {} misses {missed} others in its component of {size}, and a {s}-plex allows {}",
                        name(v),
                        s - 1
                    ));
                }
            }
            solution.left_out = non_edges_within(edited, &solution.clusters);
        }
        _ => {
            let labels = labels(instance, &solution);
            if let Some(&(u, v)) = edits.iter().find(|&&(u, v)| labels[u as usize] == labels[v as usize]) {
                let fault = match instance.graph.adjacent(u, v) {
                    true => "is deleted, yet its ends stay connected: only edges between clusters can go",
                    false => "is not an edge, and this problem inserts none",
                };
                return Err(format!("the pair {} {} {fault}", name(u), name(v)));
            }
        }
    }
    Ok(solution)
}

/// Three vertices in a row whose ends are not adjacent, in a component that is no clique.
fn induced_path(graph: &Graph, components: &[Vec<Vertex>]) -> Option<[Vertex; 3]> {
    let loose =
        |members: &Vec<Vertex>| members.iter().copied().find(|&v| graph.degree(v) + 1 < members.len());
    let first = components.iter().find_map(loose)?;
    graph.neighbours(first).iter().find_map(|&middle| {
        let last =
            graph.neighbours(middle).iter().find(|&&last| last != first && !graph.adjacent(first, last))?;
        Some([first, middle, *last])
    })
}

fn path_in_words(instance: &Instance, path: [Vertex; 3]) -> String {
    let [first, middle, last] = path.map(|v| shown(instance.name(v)));
    format!("the induced path {first} - {middle} - {last}: {first} and {last} are not adjacent")
}

/// The cliques or the independent parts that deleting these vertices leaves.
pub fn after_deleting(instance: &Instance, deleted: &[Vertex]) -> Given {
    let graph = &instance.graph;
    let mut kept = vec![true; graph.vertex_count()];
    for &v in deleted {
        kept[v as usize] = false;
    }
    let inside = graph.edges().map(|(u, v, _)| (u, v)).filter(|&(u, v)| kept[u as usize] && kept[v as usize]);
    let rest = match Graph::unweighted(kept.len(), inside) {
        Ok(rest) => rest,
        Err(reason) => return Given::invalid(reason),
    };
    let clusters = if instance.problem == Problem::ClusterVertexDeletion {
        let mut cliques = components(&rest);
        cliques.retain(|members| kept[members[0] as usize]);
        induced_path(&rest, &cliques).map_or(Ok(cliques), |path| Err(path_in_words(instance, path)))
    } else {
        independent_parts(&rest, graph.vertices().filter(|&v| kept[v as usize]).collect()).map_err(|triple| {
            let [u, v, apart] = triple.map(|v| shown(instance.name(v)));
            format!("the edge {u} {v} and the vertex {apart}, which is adjacent to neither end")
        })
    };
    match clusters {
        Ok(clusters) => Given::judged(instance, clusters.into()),
        Err(witness) => Given::invalid(format!("the deletions leave {witness}")),
    }
}

/// The parts of a complete multipartite graph, or an edge and a vertex adjacent to neither end.
///
/// A vertex's part is its non-neighbours, which must all have its neighbours. Each vertex passed over
/// is a neighbour, so the time is linear.
fn independent_parts(graph: &Graph, mut unplaced: Vec<Vertex>) -> Result<Vec<Vec<Vertex>>, [Vertex; 3]> {
    let mut parts = Vec::new();
    while let Some(&first) = unplaced.first() {
        let part: Vec<_> = unplaced.extract_if(.., |&mut v| !graph.adjacent(first, v)).collect();
        if let Some(&other) = part.iter().find(|&&v| graph.neighbours(v) != graph.neighbours(first)) {
            for (u, apart) in [(first, other), (other, first)] {
                if let Some(&v) = graph.neighbours(u).iter().find(|&&v| !graph.adjacent(apart, v)) {
                    return Err([u, v, apart]);
                }
            }
        }
        parts.push(part);
    }
    Ok(parts)
}
