//! Highly connected deletion in O*(2^n) by fast subset convolution (Theorem 1).
//!
//! Let f(S) count the edges inside S if S is highly connected, and let h(S) be the most edges that
//! a partition of S keeps. Then h is the larger of f and the max-plus convolution of f with h.
//! Following Björklund, Husfeldt, Kaski and Koivisto, a value c becomes the monomial x^c; the sets
//! of each size are summed over subsets, multiplied pointwise and summed back, and the highest
//! power left is the result. A coefficient counts ways to split one set, so it is at most 2^n and
//! wrapping 32-bit arithmetic is exact.
//!
//! The paper adds up boundaries, which gives twice the cost. Kept edges need no halving, and small
//! sets have few of them, which keeps the polynomials short. We also fill h in order of size, so
//! that one convolution does the work of the paper's n, unless the number of clusters is limited.

use std::f64::consts::LOG10_2;
use std::iter;

use clustercert_checker::{Cost, INFEASIBLE};

use super::method_run::MethodRun;
use super::part::{GraphPart, least_degree};
use super::partitions::{CostedPartition, PartitionAllowance, PartitionFront, max_clusters};
use super::rules::ReducedParts;
use super::work::{EarlyEnd, SearchWork};
use crate::method::{Outcome, Refusal, Task};
use crate::stop::{Stop, Stopped};

/// The tables take up to 3 GiB at this size, and at least double with each further vertex. A part this
/// small has at most 190 edges, so a byte can count them.
pub const MOST_VERTICES: usize = 20;

/// From 2 to this power on, a number of GiB is too long to read, and is shown as a power of ten.
const LOG2_OF_MOST_GIB_IN_DIGITS: f64 = 20.0;

/// A set, with a bit per vertex.
type VertexMask = usize;

/// For each set, a number of edges kept, or `None` if the set cannot be had.
type KeptEdges = Vec<Option<u8>>;

pub fn run(task: &Task) -> Result<Outcome, Refusal> {
    let reduced =
        ReducedParts::by_rule_3(&GraphPart::whole(&task.instance.graph), &mut SearchWork::default());
    if let Some(largest) = reduced.parts.last() {
        check_size(largest).map_err(Refusal)?;
    }
    Ok(MethodRun::outcome_of(task, |run| {
        run.kernel_vertices = Some(reduced.vertices_left());
        // A limit on the clusters costs a convolution per cluster, so first see whether it binds.
        solve_without_limit(run, &reduced)?;
        if !run.is_answered() {
            solve_with_limit(run, &reduced)?;
        }
        Ok(())
    }))
}

/// Gives a lower bound, and a solution if that happens to keep the limit. If the search ends early, the
/// parts that are not solved become single vertices.
fn solve_without_limit(run: &mut MethodRun, reduced: &ReducedParts) -> Result<(), EarlyEnd> {
    let mut best = reduced.settled.clone();
    let mut solved_count = 0;
    let mut result = Ok(());
    for part in &reduced.parts {
        match best_partitions(part, None, &mut run.work) {
            Ok(front) => best.absorb(&front.cheapest().expect("single vertices are a partition")),
            Err(reason) => {
                result = Err(reason);
                break;
            }
        }
        solved_count += 1;
        run.raise_bound(best.cost);
    }
    for part in &reduced.parts[solved_count..] {
        best.absorb(&part.singletons());
    }
    if max_clusters(run.task.instance).is_none_or(|most| best.clusters.len() <= most) {
        run.offer(best);
    }
    result
}

fn solve_with_limit(run: &mut MethodRun, reduced: &ReducedParts) -> Result<(), EarlyEnd> {
    let allowance = PartitionAllowance { cost: INFEASIBLE, clusters: max_clusters(run.task.instance) };
    let front =
        reduced.solve_parts(allowance, |part, left| best_partitions(part, left.clusters, &mut run.work))?;
    match front.cheapest() {
        Some(best) => {
            run.raise_bound(best.cost);
            run.offer(best);
        }
        None => run.raise_bound(INFEASIBLE),
    }
    Ok(())
}

/// Says why, if the part is too large.
fn check_size(part: &GraphPart) -> Result<(), String> {
    let n = part.size();
    if n <= MOST_VERTICES {
        return Ok(());
    }
    let log2_of_gib = log2_of_most_gib(part);
    let gib = if log2_of_gib < LOG2_OF_MOST_GIB_IN_DIGITS {
        format!("{}", log2_of_gib.exp2().ceil())
    } else {
        format!("10^{}", (log2_of_gib * LOG10_2).ceil())
    };
    Err(format!(
        "subset convolution takes components of at most {MOST_VERTICES} vertices: \
         this one has {n}, and would need up to {gib} GiB of memory"
    ))
}

/// The memory that `convolve` may need, as a logarithm, since the number itself can overflow.
fn log2_of_most_gib(part: &GraphPart) -> f64 {
    const LOG2_OF_GIB: f64 = 30.0;
    let n = part.size();
    // Each factor has at most one table per size of set and number of edges.
    let tables_of_size = |size: usize| (size * (size - 1) / 2).min(part.graph.edge_count()) as f64 + 1.0;
    let tables: f64 = (1..n).chain(1..=n / 2).map(tables_of_size).sum();
    // A table has 2^(n-1) counts of four bytes.
    let log2_of_table_bytes = (n + 1) as f64;
    tables.log2() + log2_of_table_bytes - LOG2_OF_GIB
}

/// The best partitions into at most `most_clusters`, of a part that is not highly connected.
pub fn best_partitions(
    part: &GraphPart,
    most_clusters: Option<usize>,
    work: &mut SearchWork,
) -> Result<PartitionFront, EarlyEnd> {
    check_size(part).map_err(EarlyEnd::TooLarge)?;
    let clusters = cluster_table(part);
    // The last vertex's cluster is found by a plain scan, which halves the tables.
    let without_last = &clusters[..clusters.len() / 2];
    let unlimited = convolve(without_last, None, work)?;
    let cheapest = trace_back(part, &clusters, iter::repeat(&unlimited));
    let cheapest = cheapest.expect("single vertices are a partition");

    // Under a limit, partitions with fewer clusters than the cheapest are of use too.
    let most_useful_clusters = most_clusters.map_or(0, |most| most.min(cheapest.clusters.len() - 1));
    let allowance = PartitionAllowance { cost: INFEASIBLE, clusters: most_clusters };
    let mut front = PartitionFront::default();
    front.offer(cheapest, allowance);
    // Layer c is for at most c clusters beside that of the last vertex.
    let only_empty_set: KeptEdges = (0..without_last.len()).map(|set| (set == 0).then_some(0)).collect();
    let mut layers = vec![only_empty_set];
    for count in 1..most_useful_clusters {
        let layer = convolve(without_last, Some(&layers[count - 1]), work)?;
        layers.push(layer);
        if let Some(partition) = trace_back(part, &clusters, layers.iter().rev()) {
            front.offer(partition, allowance);
        }
    }
    Ok(front)
}

/// In increasing order.
fn members(set: VertexMask) -> impl Iterator<Item = usize> {
    let without_first_member = |&set: &VertexMask| Some(set & set.wrapping_sub(1));
    let tails = iter::successors(Some(set), without_first_member).take_while(|&tail| tail != 0);
    tails.map(|tail| tail.trailing_zeros() as usize)
}

/// From the set itself down to the empty one.
fn subsets(set: VertexMask) -> impl Iterator<Item = VertexMask> {
    iter::successors(Some(set), move |subset| Some(subset.checked_sub(1)? & set))
}

/// The function f, with f(∅) = 0.
fn cluster_table(part: &GraphPart) -> KeptEdges {
    let mut neighbours: Vec<VertexMask> = vec![0; part.size()];
    for (u, v, _) in part.graph.edges() {
        neighbours[u as usize] |= 1 << v;
        neighbours[v as usize] |= 1 << u;
    }
    let edges_if_cluster = |set: VertexMask| {
        let needed = least_degree(set.count_ones() as usize);
        let mut degree_sum = 0;
        for v in members(set) {
            let degree = (neighbours[v] & set).count_ones() as usize;
            if degree < needed {
                return None;
            }
            degree_sum += degree;
        }
        Some((degree_sum / 2) as u8)
    };
    (0..1 << part.size()).map(edges_if_cluster).collect()
}

/// The coefficients of one power of x, among the sets of one size, summed over subsets.
struct ZetaTerm {
    power: u8,
    coefficients: Vec<u32>,
}

/// Two terms that are to be multiplied pointwise.
struct ZetaProduct<'a> {
    power: u8,
    first: &'a [u32],
    second: &'a [u32],
}

/// The best way to write each set as one of `clusters` plus one of `rest`. Without `rest`, the
/// result stands in for it, which allows any number of clusters.
fn convolve(
    clusters: &[Option<u8>],
    rest: Option<&KeptEdges>,
    work: &mut SearchWork,
) -> Result<KeptEdges, Stopped> {
    work.steps.count("convolutions");
    let n = clusters.len().ilog2() as usize;
    let mut sets_of_size: Vec<Vec<VertexMask>> = vec![Vec::new(); n + 1];
    for set in 0..clusters.len() {
        sets_of_size[set.count_ones() as usize].push(set);
    }

    let mut result = clusters.to_vec();
    // The terms of the two factors, by the size of the sets. Neither factor takes the empty set.
    let mut cluster_terms: Vec<Vec<ZetaTerm>> = vec![Vec::new()];
    let mut rest_terms: Vec<Vec<ZetaTerm>> = vec![Vec::new()];
    let mut coefficients = vec![0; clusters.len()];
    for size in 2..=n {
        // Of two or more clusters, the smallest has at most half of the vertices.
        if size % 2 == 0 {
            cluster_terms.push(zeta_terms(clusters, &sets_of_size[size / 2], &work.stop)?);
        }
        rest_terms.push(zeta_terms(rest.unwrap_or(&result), &sets_of_size[size - 1], &work.stop)?);

        let products = products_of_size(size, &cluster_terms, &rest_terms);
        for same_power in products.chunk_by(|a, b| a.power == b.power) {
            work.visit_node()?;
            add_up(same_power, &mut coefficients);
            over_subsets(&mut coefficients, u32::wrapping_sub);
            // Two sets whose sizes add up to that of their union are disjoint.
            let kept = Some(same_power[0].power);
            for &set in &sets_of_size[size] {
                if coefficients[set] != 0 {
                    result[set] = result[set].max(kept);
                }
            }
        }
    }
    Ok(result)
}

/// A term for each value that the table takes on these sets.
fn zeta_terms(table: &[Option<u8>], sets: &[VertexMask], stop: &Stop) -> Result<Vec<ZetaTerm>, Stopped> {
    let mut possible_sets: Vec<VertexMask> =
        sets.iter().copied().filter(|&set| table[set].is_some()).collect();
    possible_sets.sort_by_cached_key(|&set| table[set]);
    let mut terms = Vec::new();
    for same_power in possible_sets.chunk_by(|&a, &b| table[a] == table[b]) {
        stop.check()?;
        let power = table[same_power[0]].expect("the set has a value");
        let mut coefficients = vec![0; table.len()];
        for &set in same_power {
            coefficients[set] = 1;
        }
        over_subsets(&mut coefficients, u32::wrapping_add);
        terms.push(ZetaTerm { power, coefficients });
    }
    Ok(terms)
}

/// Pairs the terms of the two factors whose sizes add up to `size`. Sorted by power.
fn products_of_size<'a>(
    size: usize,
    cluster_terms: &'a [Vec<ZetaTerm>],
    rest_terms: &'a [Vec<ZetaTerm>],
) -> Vec<ZetaProduct<'a>> {
    let mut products = Vec::new();
    for cluster_size in 1..=size / 2 {
        for first in &cluster_terms[cluster_size] {
            for second in &rest_terms[size - cluster_size] {
                let power = first.power + second.power;
                products.push(ZetaProduct {
                    power,
                    first: &first.coefficients,
                    second: &second.coefficients,
                });
            }
        }
    }
    products.sort_by_key(|product| product.power);
    products
}

/// Overwrites `sums` with the pointwise sum of the products.
fn add_up(products: &[ZetaProduct], sums: &mut [u32]) {
    sums.fill(0);
    for product in products {
        for (sum, (&first, &second)) in sums.iter_mut().zip(iter::zip(product.first, product.second)) {
            *sum = sum.wrapping_add(first.wrapping_mul(second));
        }
    }
}

/// The zeta transform with addition, and its inverse with subtraction.
fn over_subsets(values: &mut [u32], combine: impl Fn(u32, u32) -> u32) {
    for v in 0..values.len().ilog2() {
        // In each block, the sets without v are followed by the same sets with v.
        let half: usize = 1 << v;
        for block in values.chunks_exact_mut(2 * half) {
            let (without, with) = block.split_at_mut(half);
            for (with, without) in iter::zip(with, without) {
                *with = combine(*with, *without);
            }
        }
    }
}

/// Takes the best cluster for the last vertex left, judging the remainder by the next of `rests`.
fn trace_back<'a>(
    part: &GraphPart,
    clusters: &KeptEdges,
    mut rests: impl Iterator<Item = &'a KeptEdges>,
) -> Option<CostedPartition> {
    let mut partition = CostedPartition { clusters: Vec::new(), cost: part.graph.edge_count() as Cost };
    let mut left: VertexMask = clusters.len() - 1;
    while left != 0 {
        let rest = rests.next()?;
        let last_vertex: VertexMask = 1 << left.ilog2();
        let with_kept_edges = |remainder: VertexMask| {
            let kept = clusters[left ^ remainder]? + rest[remainder]?;
            Some((kept, remainder))
        };
        let (_, remainder) = subsets(left ^ last_vertex).filter_map(with_kept_edges).max()?;
        let cluster = left ^ remainder;
        partition.clusters.push(members(cluster).map(|v| part.originals[v]).collect());
        partition.cost -= Cost::from(clusters[cluster]?);
        left = remainder;
    }
    Some(partition)
}
