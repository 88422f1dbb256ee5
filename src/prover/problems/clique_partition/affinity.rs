//! The costs as the heuristics see them: a pair in one cluster costs
//! `penalty · (size_u · size_v - skew_u · skew_v) - attraction_uv`, and few pairs have an attraction.
//!
//! Only directed modularity has skews. With the size `out + in` and the skew `out - in`, the bracket
//! is twice `out_u · in_v + out_v · in_u`.

use clustercert_checker::{Cost, Instance, Objective, Problem, Variable, Vertex};

use crate::stop::{Stop, Stopped};

/// The clock is read once in this many vertices.
pub const CLOCK_INTERVAL: usize = 1 << 12;
/// The neighbourhoods of this many vertices are brought into the cache together.
const FETCHED: usize = 64;

/// A cluster number, below the number of vertices, for each vertex.
pub type Labels = Vec<u32>;

pub struct Affinity {
    starts: Vec<usize>,
    links: Vec<(Vertex, f64)>,
    pub sizes: Vec<f64>,
    /// Empty if all are 0.
    pub skews: Vec<f64>,
    pub penalty: f64,
    /// Gains below this are rounding noise.
    pub tolerance: f64,
    total_attraction: f64,
}

/// The exact part of the costs that all pairs have.
struct Repulsion {
    penalty: Cost,
    sizes: Vec<Cost>,
    skews: Vec<Cost>,
}

impl Repulsion {
    fn of(instance: &Instance, objective: &Objective, vertices: &[Vertex]) -> Self {
        let uniform = |penalty| Self { penalty, sizes: vec![1; vertices.len()], skews: Vec::new() };
        match instance.problem {
            Problem::Modularity { resolution } => {
                let strengths = vertices.iter().filter_map(|&v| objective.strengths(v));
                Self {
                    penalty: resolution.numerator.into(),
                    sizes: vertices.iter().map(|&v| objective.volume(v)).collect(),
                    skews: strengths.map(|(out, into)| out - into).collect(),
                }
            }
            Problem::Cpm { resolution } => {
                let orders = if instance.is_directed() { 2 } else { 1 };
                uniform(orders * Cost::from(resolution.numerator) * Cost::from(instance.unit()))
            }
            _ => uniform(instance.missing_cost.into()),
        }
    }

    /// Between vertex v and a set with these sums of sizes and skews.
    #[inline]
    fn against(&self, v: usize, size: Cost, skew: Cost) -> Cost {
        match self.skews.get(v) {
            Some(own) => self.penalty * ((self.sizes[v] * size - own * skew) / 2),
            None => self.penalty * self.sizes[v] * size,
        }
    }

    #[inline]
    fn skew(&self, v: usize) -> Cost {
        self.skews.get(v).copied().unwrap_or(0)
    }

    #[inline]
    fn between(&self, u: usize, v: usize) -> Cost {
        self.against(u, self.sizes[v], self.skew(v))
    }
}

/// Converting through 64 bits, where that is enough, is several times faster.
#[inline]
fn approximate(cost: Cost) -> f64 {
    i64::try_from(cost).map_or_else(|_| cost as f64, |small| small as f64)
}

impl Affinity {
    /// `local` maps the instance's vertices to their place in `vertices`.
    pub fn new(
        instance: &Instance,
        objective: &Objective,
        vertices: &[Vertex],
        local: impl Fn(Vertex) -> Option<Vertex>,
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let repulsion = Repulsion::of(instance, objective, vertices);
        // Looking a size up is a cache miss in a large graph.
        let are_ones = repulsion.skews.is_empty() && repulsion.sizes.iter().all(|&size| size == 1);
        let ends = vertices.iter().map(|&v| instance.graph.degree(v)).sum();
        let (mut starts, mut links) = (vec![0], Vec::with_capacity(ends));
        for (own_place, &v) in vertices.iter().enumerate() {
            if starts.len().is_multiple_of(CLOCK_INTERVAL) {
                stop.check()?;
            }
            if let Some(next) = vertices.get(starts.len() - 1..).filter(|_| starts.len() % FETCHED == 1) {
                // Loads that do not wait for each other are several times faster.
                let next = next.iter().take(FETCHED).map(|&v| instance.graph.neighbours(v));
                std::hint::black_box(next.clone().filter_map(<[_]>::first).max());
                std::hint::black_box(
                    next.flatten().map(|&u| local(u).unwrap_or(0)).fold(0, u32::wrapping_add),
                );
            }
            let priced = instance.priced_non_edges.iter().flat_map(|priced| {
                priced.incident(v).map(|(u, _)| (u, objective.coefficient(Variable::together(u, v))))
            });
            for (u, cost) in objective.edge_coefficients(v).chain(priced) {
                if let Some(place) = local(u) {
                    let repelled = if are_ones {
                        repulsion.penalty
                    } else {
                        repulsion.between(own_place, place as usize)
                    };
                    links.push((place, approximate(repelled - cost)));
                }
            }
            starts.push(links.len());
        }
        let total_attraction = links.iter().map(|link| link.1.abs()).sum();
        let tolerance = 1e-11 * links.iter().map(|link| link.1.abs()).fold(1.0, f64::max);
        Ok(Self {
            starts,
            links,
            penalty: repulsion.penalty as f64 / if repulsion.skews.is_empty() { 1.0 } else { 2.0 },
            sizes: repulsion.sizes.into_iter().map(|size| size as f64).collect(),
            skews: repulsion.skews.into_iter().map(|skew| skew as f64).collect(),
            tolerance,
            total_attraction,
        })
    }

    pub fn len(&self) -> usize {
        self.sizes.len()
    }

    /// Whether all costs of clusters are whole numbers that floating point holds exactly.
    pub fn has_exact_sums(&self) -> bool {
        self.total_attraction + self.penalty * self.sizes.iter().sum::<f64>().powi(2) < 2f64.powi(50)
    }

    /// A temperature at which only moves that lose little are made.
    pub fn heat(&self) -> f64 {
        0.15 * self.total_attraction / self.links.len().max(1) as f64
    }

    pub fn repulsion(&self, u: Vertex, v: Vertex) -> f64 {
        self.penalty * self.sizes[u as usize] * self.sizes[v as usize]
            - self.penalty * self.skew(u) * self.skew(v)
    }

    #[inline]
    pub fn skew(&self, v: Vertex) -> f64 {
        self.skews.get(v as usize).copied().unwrap_or(0.0)
    }

    /// The sum of each cluster's skews, by label. Empty if there are no skews.
    pub fn cluster_skews(&self, labels: &[u32]) -> Vec<f64> {
        let mut totals = vec![0.0; self.skews.len()];
        for (&label, skew) in labels.iter().zip(&self.skews) {
            totals[label as usize] += skew;
        }
        totals
    }

    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    #[inline]
    pub fn links(&self, v: Vertex) -> &[(Vertex, f64)] {
        &self.links[self.starts[v as usize]..self.starts[v as usize + 1]]
    }

    /// The cost of each cluster, by label.
    pub fn cluster_costs(&self, labels: &[u32]) -> Vec<f64> {
        let (mut costs, mut totals) = (vec![0.0; self.len()], vec![0.0; self.len()]);
        for (v, (&label, size)) in labels.iter().zip(&self.sizes).enumerate() {
            let inside =
                |&(u, attraction): &(Vertex, f64)| if labels[u as usize] == label { attraction } else { 0.0 };
            costs[label as usize] += self.penalty * size * totals[label as usize]
                - self.links(v as Vertex).iter().map(inside).sum::<f64>() / 2.0;
            totals[label as usize] += size;
        }
        let mut skews_before = vec![0.0; self.skews.len()];
        for (&label, skew) in labels.iter().zip(&self.skews) {
            costs[label as usize] -= self.penalty * skew * skews_before[label as usize];
            skews_before[label as usize] += skew;
        }
        costs
    }

    /// The graph with a vertex per group. The groups are numbered from 0 to `count` - 1.
    pub fn contract(&self, groups: &[u32], count: usize) -> Self {
        let mut order: Vec<Vertex> = (0..self.len() as Vertex).collect();
        order.sort_unstable_by_key(|&v| (groups[v as usize], v));
        let mut skews = self.cluster_skews(groups);
        skews.truncate(count);
        let mut coarse = Self { starts: vec![0], links: Vec::new(), sizes: vec![0.0; count], skews, ..*self };
        let mut places = vec![usize::MAX; count];
        for members in order.chunk_by(|&u, &v| groups[u as usize] == groups[v as usize]) {
            let (group, start) = (groups[members[0] as usize], coarse.links.len());
            for &v in members {
                coarse.sizes[group as usize] += self.sizes[v as usize];
                for (other, attraction) in self
                    .links(v)
                    .iter()
                    .map(|&(u, attraction)| (groups[u as usize], attraction))
                    .filter(|link| link.0 != group)
                {
                    let place = &mut places[other as usize];
                    if !(start..coarse.links.len()).contains(place) {
                        *place = coarse.links.len();
                        coarse.links.push((other, 0.0));
                    }
                    coarse.links[*place].1 += attraction;
                }
            }
            coarse.starts.push(coarse.links.len());
        }
        coarse
    }

    /// The same graph, with vertex `order[i]` renumbered to i. `places` is the inverse of `order`.
    pub fn renumbered(&self, order: &[Vertex], places: &[Vertex]) -> Self {
        let (mut starts, mut links) = (vec![0], Vec::with_capacity(self.links.len()));
        for &v in order {
            links.extend(self.links(v).iter().map(|&(u, attraction)| (places[u as usize], attraction)));
            starts.push(links.len());
        }
        let sizes = order.iter().map(|&v| self.sizes[v as usize]).collect();
        let skews = order.iter().filter_map(|&v| self.skews.get(v as usize).copied()).collect();
        Self { starts, links, sizes, skews, ..*self }
    }

    /// The exact excess of a partition of `vertices`.
    pub fn exact_excess(
        &self,
        instance: &Instance,
        objective: &Objective,
        vertices: &[Vertex],
        labels: &[u32],
    ) -> Cost {
        let repulsion = Repulsion::of(instance, objective, vertices);
        let mut excess = 0;
        let (mut sizes_before, mut skews_before) = (vec![0; self.len()], vec![0; self.skews.len()]);
        for (v, &label) in labels.iter().enumerate() {
            let cluster = label as usize;
            excess +=
                repulsion.against(v, sizes_before[cluster], skews_before.get(cluster).copied().unwrap_or(0));
            sizes_before[cluster] += repulsion.sizes[v];
            if let Some(total) = skews_before.get_mut(cluster) {
                *total += repulsion.skew(v);
            }
            for &(u, attraction) in self.links(v as Vertex).iter().filter(|link| (link.0 as usize) < v) {
                let repelled = repulsion.between(v, u as usize);
                let cost = match attraction.abs() < 2f64.powi(53) {
                    true => repelled - Cost::from(attraction as i64),
                    false => objective.coefficient(Variable::together(vertices[u as usize], vertices[v])),
                };
                excess += if labels[u as usize] == label { cost - repelled } else { 0 } - cost.min(0);
            }
        }
        excess
    }
}

/// Renumbers labels from 0 in order of first use, and returns their number.
pub fn compact(labels: &mut [u32]) -> usize {
    let mut numbers = vec![u32::MAX; labels.iter().max().map_or(0, |&most| most as usize + 1)];
    let mut count = 0;
    for label in labels {
        let number = &mut numbers[*label as usize];
        if *number == u32::MAX {
            (*number, count) = (count, count + 1);
        }
        *label = *number;
    }
    count as usize
}
