//! Clustering under a function that the caller supplies.
//!
//! Vertices count from 0. A function is always given its set in increasing order. These answers come
//! with no certificate, since a checker could not evaluate the function.

use std::time::Duration;

use clustercert_checker::{Graph, Vertex, Weight};
use itertools::Itertools;

use super::Error;
use crate::graphs::uncross;
use crate::solvers::bounded_size::{SetFunction, least_budget_by_minimisation};
use crate::solvers::local_restrictions::enumerate_boundaries;
use crate::stop::Stop;

/// The most that the weights may sum to, and the largest value of a boundary function.
const LARGEST: u64 = 1 << 60;

/// The answer of [`partition_by_load`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LoadPartition {
    /// No cluster's load is above this, and no partition meets a smaller budget.
    pub least_budget: u64,
    /// A vertex that is in no lighter cluster. `None` only if there are no vertices.
    pub forcing_vertex: Option<usize>,
    /// Each in increasing order.
    pub clusters: Vec<Vec<usize>>,
}

/// Partitions a graph into clusters that each have a `measure` of at most `p` and at most `q` edges
/// leaving, or returns `None` if that cannot be done. An edge that is listed twice counts twice.
///
/// The measure must be monotone: no set measures more than a superset. The algorithm is
/// `boundary-enumeration`, whose time grows as the number of vertices to the power `q`.
///
/// ```
/// // A ring of six, whose clusters may hold at most 10 units of demand.
/// let edges = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 0), (0, 1)];
/// let demands = [5, 5, 9, 2, 2, 2];
/// let demand = |set: &[usize]| set.iter().map(|&v| demands[v]).sum();
///
/// let clusters = clustercert::partition_by_measure(6, &edges, demand, 10, 2, None)?;
/// assert!(clusters.unwrap().contains(&vec![0, 1]));
/// assert_eq!(clustercert::partition_by_measure(6, &edges, demand, 9, 2, None)?, None);
/// # Ok::<(), clustercert::Error>(())
/// ```
pub fn partition_by_measure(
    vertex_count: usize,
    edges: &[(usize, usize)],
    mut measure: impl FnMut(&[usize]) -> u64,
    p: u64,
    q: u64,
    time_limit: Option<Duration>,
) -> Result<Option<Vec<Vec<usize>>>, Error> {
    let (graph, stop) = (multigraph(vertex_count, edges)?, stop_after(time_limit));
    let mut fits = |set: &[Vertex]| measure(&plain(set)) <= p;
    let (mut cover, mut covered) = (Vec::new(), vec![false; vertex_count]);
    let mut find = enumerate_boundaries(&graph, q.min(LARGEST) as Weight, &stop, &mut fits);
    for v in graph.vertices() {
        if !covered[v as usize] {
            let Some(cluster) = find(v).map_err(|_| Error::TimeLimit)? else { return Ok(None) };
            for &u in &cluster {
                covered[u as usize] = true;
            }
            cover.push(cluster);
        }
    }
    drop(find);
    let clusters = uncross(&graph, cover);
    require(clusters.iter().all(|cluster| fits(cluster)), "the measure is not monotone")?;
    Ok(Some(clusters.iter().map(|cluster| plain(cluster)).collect()))
}

/// As [`partition_by_measure`], but finds only one cluster, which holds `vertex`.
///
/// ```
/// let path = [(0, 1), (1, 2), (2, 3), (3, 4)];
/// let size = |set: &[usize]| set.len() as u64;
/// assert_eq!(clustercert::cluster_by_measure(5, &path, 1, size, 2, 1, None)?, Some(vec![0, 1]));
/// assert_eq!(clustercert::cluster_by_measure(5, &path, 2, size, 2, 1, None)?, None);
/// # Ok::<(), clustercert::Error>(())
/// ```
pub fn cluster_by_measure(
    vertex_count: usize,
    edges: &[(usize, usize)],
    vertex: usize,
    mut measure: impl FnMut(&[usize]) -> u64,
    p: u64,
    q: u64,
    time_limit: Option<Duration>,
) -> Result<Option<Vec<usize>>, Error> {
    let (graph, stop) = (multigraph(vertex_count, edges)?, stop_after(time_limit));
    let vertex = checked_vertex(vertex, vertex_count)?;
    let fits = |set: &[Vertex]| measure(&plain(set)) <= p;
    let found = enumerate_boundaries(&graph, q.min(LARGEST) as Weight, &stop, fits)(vertex);
    Ok(found.map_err(|_| Error::TimeLimit)?.map(|cluster| plain(&cluster)))
}

/// Partitions the vertices, one per weight, so that the largest load is least and no two `terminals`
/// share a cluster. A cluster's load is its weights plus its `boundary`.
///
/// `boundary` must be symmetric and submodular, as the cuts of graphs and hypergraphs are. Its
/// values, and the sum of the weights, may be at most 2^60. The algorithm is `submodular`.
///
/// ```
/// // A stream that several operators share costs each cluster once if it crosses clusters at all.
/// let streams: [(&[usize], u64); 3] = [(&[0, 1, 2], 9), (&[2, 3], 1), (&[3, 4], 6)];
/// let boundary = |set: &[usize]| {
///     let is_cut = |ends: &[usize]| ends.iter().any(|v| set.contains(v) != set.contains(&ends[0]));
///     streams.iter().filter(|(ends, _)| is_cut(ends)).map(|(_, rate)| rate).sum()
/// };
///
/// let answer = clustercert::partition_by_load(&[2; 5], &[0, 4], boundary, None)?;
/// assert_eq!(answer.least_budget, 7);
/// assert_eq!(answer.clusters, [vec![0, 1, 2], vec![3, 4]]);
/// # Ok::<(), clustercert::Error>(())
/// ```
pub fn partition_by_load(
    weights: &[u64],
    terminals: &[usize],
    mut boundary: impl FnMut(&[usize]) -> u64,
    time_limit: Option<Duration>,
) -> Result<LoadPartition, Error> {
    let (n, stop) = (checked_count(weights.len())?, stop_after(time_limit));
    let total = weights.iter().fold(0, |sum: u64, &weight| sum.saturating_add(weight));
    require(total <= LARGEST, "the weights sum to more than 2^60")?;
    let terminals: Vec<_> = terminals.iter().map(|&t| checked_vertex(t, n)).try_collect()?;
    let mut too_large = false;
    let bounded = |set: &[usize]| {
        let value = boundary(set);
        too_large |= value > LARGEST;
        value.min(LARGEST) as Weight
    };
    let function = Supplied { function: bounded, inside: vec![false; n] };
    let signed: Vec<_> = weights.iter().map(|&weight| weight as Weight).collect();
    let survey = least_budget_by_minimisation(function, &signed, &terminals, &stop);
    require(!too_large, "the boundary function has a value above 2^60")?;
    if !survey.is_complete() {
        return Err(Error::TimeLimit);
    }
    let clusters: Vec<_> = survey.clusters.iter().map(|cluster| plain(cluster)).collect();
    let load = |set: &Vec<usize>| boundary(set).saturating_add(set.iter().map(|&v| weights[v]).sum());
    let least_budget = survey.least_budget as u64;
    let is_consistent = clusters.iter().map(load).max().unwrap_or(0) == least_budget;
    require(is_consistent, "the boundary function is not symmetric and submodular")?;
    Ok(LoadPartition { least_budget, forcing_vertex: survey.forcing_vertex.map(|v| v as usize), clusters })
}

struct Supplied<F> {
    function: F,
    inside: Vec<bool>,
}

impl<F: FnMut(&[usize]) -> Weight> SetFunction for Supplied<F> {
    fn flip(&mut self, element: Vertex) {
        self.inside[element as usize] ^= true;
    }

    fn value(&mut self) -> Weight {
        (self.function)(&self.inside.iter().positions(|&inside| inside).collect_vec())
    }
}

fn require(holds: bool, otherwise: &str) -> Result<(), Error> {
    holds.then_some(()).ok_or_else(|| Error::input(otherwise))
}

fn checked_count(count: usize) -> Result<usize, Error> {
    require(Vertex::try_from(count).is_ok(), "there must be fewer than 2^32 vertices").map(|()| count)
}

fn checked_vertex(v: usize, count: usize) -> Result<Vertex, Error> {
    let missing = || Error::input(format!("there is no vertex {v} among {count}, which count from 0"));
    (v < count).then_some(v as Vertex).ok_or_else(missing)
}

/// Repeats become weights. Loops never leave a cluster, so they are dropped.
fn multigraph(vertex_count: usize, edges: &[(usize, usize)]) -> Result<Graph, Error> {
    let n = checked_count(vertex_count)?;
    let mut pairs = Vec::new();
    for &(u, v) in edges {
        let pair = (checked_vertex(u.min(v), n)?, checked_vertex(u.max(v), n)?);
        pairs.extend((u != v).then_some(pair));
    }
    let counted = pairs.into_iter().sorted_unstable().dedup_with_count();
    let edges = counted.map(|(count, (u, v))| (u, v, count as Weight)).collect();
    Graph::new(vec![0; n], edges).map_err(Error::input)
}

fn stop_after(time_limit: Option<Duration>) -> Stop {
    time_limit.map_or_else(Stop::default, |limit| Stop::default().within(limit))
}

fn plain(set: &[Vertex]) -> Vec<usize> {
    set.iter().map(|&v| v as usize).sorted_unstable().collect()
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::random::seeded;

    const N: usize = 7;

    /// The largest, over the vertices, of the least `cost` of a set that holds it.
    fn least_largest(cost: impl Fn(&[usize]) -> u64) -> u64 {
        let around = |v| (0..N).powerset().filter(|set| set.contains(&v)).map(|set| cost(&set)).min();
        (0..N).filter_map(around).max().unwrap()
    }

    fn assert_partition(clusters: &[Vec<usize>], allowed: impl Fn(&[usize]) -> bool) {
        assert!(clusters.concat().into_iter().sorted().eq(0..N));
        assert!(clusters.iter().all(|cluster| allowed(cluster)), "{clusters:?}");
    }

    #[test]
    fn a_count_of_kinds_is_a_measure() {
        let mut random = seeded(1);
        for case in 0..200 {
            let edges = (0..12).map(|_| (random.random_range(0..N), random.random_range(0..N))).collect_vec();
            let kinds = [0; N].map(|_| random.random_range(0..5));
            let measure = |set: &[usize]| set.iter().map(|&v| kinds[v]).sorted().dedup().count() as u64;
            let cut = |set: &[usize]| {
                edges.iter().filter(|(u, v)| set.contains(u) != set.contains(v)).count() as u64
            };
            let q = case % 5;
            let p = least_largest(|set| if cut(set) <= q { measure(set) } else { u64::MAX });
            let clusters = partition_by_measure(N, &edges, measure, p, q, None).unwrap().unwrap();
            assert_partition(&clusters, |set| measure(set) <= p && cut(set) <= q);
            assert_eq!(partition_by_measure(N, &edges, measure, p - 1, q, None).unwrap(), None);
        }
    }

    /// Sums of min(|S ∩ A|, |A - S|, c), which include the cuts of hypergraphs.
    #[test]
    fn a_function_that_is_no_graph_cut_is_minimised() {
        let mut random = seeded(2);
        for case in 0..300 {
            let mut term = || {
                let group = (0..N).filter(|_| random.random_bool(0.5)).collect_vec();
                (group, random.random_range(1..4), random.random_range(1..6))
            };
            let terms = [term(), term(), term(), term()];
            let boundary = |set: &[usize]| -> u64 {
                let value = |(group, cap, rate): &(Vec<usize>, usize, u64)| {
                    let inside = group.iter().filter(|v| set.contains(v)).count();
                    rate * inside.min(group.len() - inside).min(*cap) as u64
                };
                terms.iter().map(value).sum()
            };
            let (weights, terminals) = ([0; N].map(|_| random.random_range(0..4)), &[0, 1, 2][..case % 4]);
            let load = |set: &[usize]| match terminals.iter().filter(|t| set.contains(t)).count() {
                0 | 1 => boundary(set) + set.iter().map(|&v| weights[v]).sum::<u64>(),
                _ => u64::MAX,
            };
            let answer = partition_by_load(&weights, terminals, boundary, None).unwrap();
            assert_eq!(answer.least_budget, least_largest(load));
            assert_partition(&answer.clusters, |set| load(set) <= answer.least_budget);
        }
    }

    #[test]
    fn bad_arguments_are_named_and_the_time_limit_holds() {
        let size = |set: &[usize]| set.len() as u64;
        let errors = [
            (partition_by_measure(2, &[(0, 2)], size, 1, 1, None).err(), "no vertex 2"),
            (cluster_by_measure(2, &[], 5, size, 1, 1, None).err(), "no vertex 5"),
            (partition_by_load(&[1], &[1], size, None).err(), "no vertex 1"),
            (partition_by_load(&[u64::MAX, 1], &[], size, None).err(), "weights sum"),
            (partition_by_load(&[1, 1], &[], |_| u64::MAX, None).err(), "value above"),
            (partition_by_measure(2, &[(0, 1)], size, 2, 0, Some(Duration::ZERO)).err(), "time limit"),
            (partition_by_load(&[1, 1], &[], |set| size(set) % 2, Some(Duration::ZERO)).err(), "time limit"),
        ];
        for (error, words) in errors {
            assert!(error.is_some_and(|error| error.to_string().contains(words)), "{words}");
        }
    }
}
