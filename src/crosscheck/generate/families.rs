//! The table of graph families, and the noise that any of them can be given.

use clustercert_checker::{Graph, Vertex};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::{hardness, planted};
use crate::random::Random;

pub type Pair = (Vertex, Vertex);

/// Larger requests are refused before they take all memory.
const MOST_VERTICES: usize = 100_000_000;
const MOST_EDGES: u64 = 200_000_000;

/// What to generate. A family ignores the fields that mean nothing to it.
#[derive(Clone, Debug)]
pub struct Shape {
    /// Noise vertices included.
    pub vertices: usize,
    /// The chance that two vertices are adjacent, where the family leaves that open.
    pub density: f64,
    /// The exact number of edges of a `random` graph, in place of `density`.
    pub edges: Option<usize>,
    /// The size of each planted set or component. The last takes what is left.
    pub cluster_size: usize,
    /// Each member of a planted s-plex misses at most s - 1 others.
    pub s: usize,
    /// Exactly this many pairs are flipped.
    pub noise_edits: usize,
    /// Exactly this many vertices belong to no planted set, and are joined to others at random.
    pub noise_vertices: usize,
    /// Applied after the noise.
    pub complement: bool,
    /// Numbers the vertices in random order.
    pub shuffle: bool,
}

impl Shape {
    pub fn of(vertices: usize) -> Self {
        Self {
            vertices,
            density: 0.5,
            edges: None,
            cluster_size: 5,
            s: 2,
            noise_edits: 0,
            noise_vertices: 0,
            complement: false,
            shuffle: false,
        }
    }
}

pub struct Family {
    pub name: &'static str,
    pub about: &'static str,
    /// How often `random_graph` draws this family, relative to the others.
    pub share: u32,
    /// The graph before noise. A family with a nonzero share takes any number of vertices.
    pub build: fn(&Shape, &mut Random) -> Result<Graph, String>,
}

pub const FAMILIES: &[Family] = &[
    Family { name: "random", about: "edges chosen uniformly at random", share: 12, build: uniform },
    Family { name: "planted-clusters", about: "disjoint cliques", share: 6, build: planted::cliques },
    Family { name: "planted-splexes", about: "disjoint s-plexes", share: 4, build: planted::splexes },
    Family {
        name: "planted-highly-connected",
        about: "disjoint highly connected sets, with few edges to spare",
        share: 4,
        build: planted::highly_connected,
    },
    Family {
        name: "empty",
        about: "no edges",
        share: 1,
        build: |shape, _| Graph::unweighted(shape.vertices, []),
    },
    Family {
        name: "complete",
        about: "all edges",
        share: 1,
        build: |shape, _| complement(&Graph::unweighted(shape.vertices, [])?),
    },
    Family {
        name: "isolated-vertices",
        about: "a random graph, and half as many vertices again with no edges",
        share: 1,
        build: with_isolated_vertices,
    },
    Family {
        name: "twins",
        about: "a random graph whose vertices are copied, with their neighbours",
        share: 3,
        build: twins,
    },
    Family {
        name: "star",
        about: "one vertex joined to all others",
        share: 1,
        build: |shape, _| Graph::unweighted(shape.vertices, (1..shape.vertices as Vertex).map(|v| (0, v))),
    },
    Family {
        name: "path",
        about: "a path",
        share: 1,
        build: |shape, _| Graph::unweighted(shape.vertices, path(shape.vertices)),
    },
    Family { name: "cycle", about: "a cycle", share: 1, build: cycle },
    Family { name: "tree", about: "each vertex joined to a random earlier one", share: 2, build: tree },
    Family {
        name: "complete-bipartite",
        about: "two halves, with all edges between them",
        share: 1,
        build: complete_bipartite,
    },
    Family {
        name: "many-components",
        about: "disjoint connected random graphs",
        share: 2,
        build: planted::components,
    },
    Family {
        name: "clique-reduction",
        about: "local-partition with parallel edges, from a regular graph whose largest clique has the cluster size",
        share: 0,
        build: hardness::from_clique,
    },
    Family {
        name: "balanced-cut-reduction",
        about: "bounded-size, from a graph whose cheapest balanced cut parts its two halves",
        share: 0,
        build: hardness::from_balanced_cut,
    },
];

pub fn family(name: &str) -> Option<&'static Family> {
    FAMILIES.iter().find(|family| family.name == name)
}

impl Family {
    /// Takes time nearly linear in the size of the result.
    pub fn graph(&self, shape: &Shape, random: &mut Random) -> Result<Graph, String> {
        if shape.vertices > MOST_VERTICES {
            return Err(format!("at most {MOST_VERTICES} vertices can be generated"));
        } else if !(0.0..=1.0).contains(&shape.density) {
            return Err("the density must be between 0 and 1".into());
        } else if shape.cluster_size == 0 || shape.s == 0 {
            return Err("the cluster size and s must be at least 1".into());
        } else if shape.noise_vertices > shape.vertices {
            return Err("there are more noise vertices than vertices".into());
        }
        let clean = Shape { vertices: shape.vertices - shape.noise_vertices, ..shape.clone() };
        let mut graph = (self.build)(&clean, random)?;
        if shape.noise_vertices > 0 || shape.noise_edits > 0 {
            graph = with_noise(graph, shape, random)?;
        }
        if shape.complement {
            graph = complement(&graph)?;
        }
        if shape.shuffle {
            let mut place: Vec<_> = graph.vertices().collect();
            place.shuffle(random);
            let mut vertex_weights = vec![0; place.len()];
            for v in graph.vertices() {
                vertex_weights[place[v as usize] as usize] = graph.vertex_weight(v);
            }
            let edges = graph.edges().map(|(u, v, w)| (place[u as usize], place[v as usize], w)).collect();
            graph = Graph::new(vertex_weights, edges)?;
        }
        Ok(graph)
    }

    /// A member on `vertices` vertices, with the rest of the shape drawn at random.
    pub fn draw(&self, vertices: usize, random: &mut Random) -> Result<Graph, String> {
        let planted = self.name.starts_with("planted");
        let most_edits = if planted { pair_count(vertices).min(2 * vertices as u64) as usize / 2 } else { 0 };
        let mut shape = Shape::of(vertices);
        shape.density = f64::from(random.random_range(15..=85)) / 100.0;
        shape.cluster_size = random.random_range(3..=(2 * vertices / 3).clamp(4, 12));
        shape.s = random.random_range(2..=3);
        shape.noise_edits = random.random_range(most_edits.min(1)..=most_edits);
        shape.noise_vertices = usize::from(planted && vertices > 3 && random.random_ratio(1, 4));
        shape.shuffle = true;
        self.graph(&shape, random)
    }
}

pub fn random_family(random: &mut Random) -> &'static Family {
    let tickets: Vec<_> =
        FAMILIES.iter().flat_map(|family| std::iter::repeat_n(family, family.share as usize)).collect();
    tickets.choose(random).expect("some family has a share")
}

/// An unweighted graph on exactly `vertices` vertices, from a family drawn at random.
pub fn random_graph(vertices: usize, random: &mut Random) -> Graph {
    random_family(random).draw(vertices, random).expect("a drawn shape suits every family with a share")
}

/// The unweighted graph of the pairs that are not edges.
pub fn complement(graph: &Graph) -> Result<Graph, String> {
    let n = graph.vertex_count();
    affordable(pair_count(n) - graph.edge_count() as u64)?;
    Graph::unweighted(n, all_pairs(n).filter(|&(u, v)| !graph.adjacent(u, v)))
}

pub fn pair_count(n: usize) -> u64 {
    n as u64 * n.saturating_sub(1) as u64 / 2
}

pub fn all_pairs(n: usize) -> impl Iterator<Item = Pair> {
    (0..n as Vertex).flat_map(move |u| (u + 1..n as Vertex).map(move |v| (u, v)))
}

pub fn affordable(edges: u64) -> Result<(), String> {
    match edges <= MOST_EDGES {
        true => Ok(()),
        false => Err(format!("that takes {edges} edges, and at most {MOST_EDGES} can be generated")),
    }
}

/// Exactly `count` different pairs, chosen uniformly, in increasing order.
fn distinct_pairs(n: usize, count: usize, random: &mut Random) -> Result<Vec<Pair>, String> {
    let total = pair_count(n);
    affordable(count as u64)?;
    if count as u64 > total {
        return Err(format!("{n} vertices have only {total} pairs, not {count}"));
    } else if count as u64 > total / 2 {
        let mut skipped = distinct_pairs(n, total as usize - count, random)?.into_iter().peekable();
        return Ok(all_pairs(n).filter(|pair| skipped.next_if_eq(pair).is_none()).collect());
    }
    let mut pairs = Vec::with_capacity(count);
    while pairs.len() < count {
        for _ in pairs.len()..count {
            let u = random.random_range(0..n as Vertex);
            let v = (u + random.random_range(1..n as Vertex)) % n as Vertex;
            pairs.push((u.min(v), u.max(v)));
        }
        // The stable sort merges the new run into the sorted one in linear time.
        pairs.sort();
        pairs.dedup();
    }
    Ok(pairs)
}

fn with_noise(graph: Graph, shape: &Shape, random: &mut Random) -> Result<Graph, String> {
    let (clean, n) = (graph.vertex_count(), graph.vertex_count() + shape.noise_vertices);
    let mut pairs: Vec<_> = graph.edges().map(|(u, v, _)| (u, v)).collect();
    drop(graph);
    let degree = shape.cluster_size.max(2);
    affordable((shape.noise_vertices as u64).saturating_mul(degree.min(n) as u64))?;
    for v in clean..n {
        let neighbours = rand::seq::index::sample(random, v, degree.min(v.div_ceil(2)));
        pairs.extend(neighbours.iter().map(|u| (u as Vertex, v as Vertex)));
    }
    // Uniform flips of a sparse graph would nearly all be insertions, so up to half are drawn from the edges.
    let absent = pair_count(n) - pairs.len() as u64;
    if shape.noise_edits as u64 > pair_count(n) {
        return Err(format!("{n} vertices have only {} pairs to flip", pair_count(n)));
    }
    let wished = (0..shape.noise_edits).filter(|_| random.random()).count().min(pairs.len() / 2);
    let insertions = absent.min((shape.noise_edits - wished) as u64) as usize;
    let before = Graph::unweighted(n, pairs.iter().copied())?;
    for _ in insertions..shape.noise_edits {
        pairs.swap_remove(random.random_range(0..pairs.len()));
    }
    pairs.extend(distinct_non_edges(&before, insertions, random)?);
    drop(before);
    Graph::unweighted(n, pairs)
}

fn distinct_non_edges(graph: &Graph, count: usize, random: &mut Random) -> Result<Vec<Pair>, String> {
    let n = graph.vertex_count();
    // Among this many pairs, `count` or more are sure not to be edges. Far fewer usually do.
    let enough = graph.edge_count() + count;
    let mut drawn = count;
    loop {
        drawn = (2 * drawn).min(enough);
        let mut pairs = distinct_pairs(n, drawn, random)?;
        pairs.retain(|&(u, v)| !graph.adjacent(u, v));
        if pairs.len() >= count {
            return Ok(pairs.partial_shuffle(random, count).0.to_vec());
        }
    }
}

fn uniform_pairs(n: usize, shape: &Shape, random: &mut Random) -> Result<Vec<Pair>, String> {
    let expected = pair_count(n) as f64 * shape.density;
    let rounded = expected as usize + usize::from(random.random_bool(expected.fract()));
    distinct_pairs(n, shape.edges.unwrap_or(rounded), random)
}

fn uniform(shape: &Shape, random: &mut Random) -> Result<Graph, String> {
    Graph::unweighted(shape.vertices, uniform_pairs(shape.vertices, shape, random)?)
}

fn with_isolated_vertices(shape: &Shape, random: &mut Random) -> Result<Graph, String> {
    Graph::unweighted(shape.vertices, uniform_pairs(2 * shape.vertices / 3, shape, random)?)
}

fn twins(shape: &Shape, random: &mut Random) -> Result<Graph, String> {
    let originals = shape.vertices.div_ceil(2);
    let mut copies: Vec<_> = (0..originals as Vertex).map(|v| vec![v]).collect();
    for v in originals..shape.vertices {
        copies[random.random_range(0..originals)].push(v as Vertex);
    }
    let mut edges = Vec::new();
    for (a, b) in uniform_pairs(originals, shape, random)? {
        edges
            .extend(copies[a as usize].iter().flat_map(|&u| copies[b as usize].iter().map(move |&v| (u, v))));
        affordable(edges.len() as u64)?;
    }
    for class in copies.iter().filter(|_| random.random()) {
        edges.extend(all_pairs(class.len()).map(|(i, j)| (class[i as usize], class[j as usize])));
    }
    Graph::unweighted(shape.vertices, edges)
}

fn path(n: usize) -> impl Iterator<Item = Pair> {
    (1..n as Vertex).map(|v| (v - 1, v))
}

fn cycle(shape: &Shape, _: &mut Random) -> Result<Graph, String> {
    let closing = (shape.vertices >= 3).then(|| (0, shape.vertices as Vertex - 1));
    Graph::unweighted(shape.vertices, path(shape.vertices).chain(closing))
}

fn tree(shape: &Shape, random: &mut Random) -> Result<Graph, String> {
    Graph::unweighted(shape.vertices, (1..shape.vertices as Vertex).map(|v| (random.random_range(0..v), v)))
}

fn complete_bipartite(shape: &Shape, _: &mut Random) -> Result<Graph, String> {
    let (half, n) = (shape.vertices as Vertex / 2, shape.vertices as Vertex);
    affordable(u64::from(half) * u64::from(n - half))?;
    Graph::unweighted(shape.vertices, (0..half).flat_map(|u| (half..n).map(move |v| (u, v))))
}
