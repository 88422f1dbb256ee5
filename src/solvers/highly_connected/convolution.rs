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

use clustercert_checker::{Cost, INFEASIBLE, Vertex};

use super::partitions::{Allowance, Frontier, Part, Partition, max_clusters};
use super::rules::Reduced;
use super::search::{Halt, Search, Work};
use crate::method::{Outcome, Refusal, Task};
use crate::stop::{Stop, Stopped};

/// The tables take up to 3 GiB at this size, and at least double with each further vertex.
pub const MOST_VERTICES: usize = 20;

pub fn run(task: &Task) -> Result<Outcome, Refusal> {
    let reduced = Reduced::by_components(&Part::whole(&task.instance.graph), &mut Work::default());
    reduced.parts.last().map_or(Ok(()), check_size).map_err(Refusal)?;
    Ok(Search::run(task, |search| {
        let limit = max_clusters(task.instance);
        search.kernel_vertices = Some(reduced.vertices_left());
        // The limit costs a convolution per cluster, so first see whether it binds.
        let (mut best, mut unsolved) = (reduced.settled.clone(), reduced.parts.iter());
        let finished = reduced.parts.iter().try_for_each(|part| {
            let cheapest = frontier(part, None, &mut search.work)?.cheapest();
            best.absorb(&cheapest.expect("single vertices are a partition"));
            unsolved.next();
            search.raise(best.cost);
            Ok::<(), Halt>(())
        });
        unsolved.for_each(|part| best.absorb(&part.dissolved()));
        if limit.is_none_or(|most| best.clusters.len() <= most) {
            search.offer(best.clusters, best.cost);
        }
        finished?;
        if !search.is_answered() {
            let allowance = Allowance { cost: INFEASIBLE, clusters: limit };
            let solve = |part: &Part, left: Allowance| frontier(part, left.clusters, &mut search.work);
            let best = reduced.solve_parts(allowance, solve)?.cheapest();
            search.raise(best.as_ref().map_or(INFEASIBLE, |best| best.cost));
            best.into_iter().for_each(|best| search.offer(best.clusters, best.cost));
        }
        Ok(())
    }))
}

fn check_size(part: &Part) -> Result<(), String> {
    let (n, m) = (part.size(), part.graph.edge_count());
    if n <= MOST_VERTICES {
        return Ok(());
    }
    // At most one table of 2^(n-1) four-byte counts per size of set and number of edges.
    let tables = |size: usize| (size * (size - 1) / 2).min(m) as f64 + 1.0;
    let all_tables: f64 = (1..n).chain(1..=n / 2).map(tables).sum();
    let gib_log2 = all_tables.log2() + (n + 1) as f64 - 30.0;
    let gib = match gib_log2 < 20.0 {
        true => format!("{}", gib_log2.exp2().ceil()),
        false => format!("10^{}", (gib_log2 * std::f64::consts::LOG10_2).ceil()),
    };
    Err(format!(
        "subset convolution takes components of at most {MOST_VERTICES} vertices: \
         this one has {n}, and would need up to {gib} GiB of memory"
    ))
}

/// A bit per vertex.
type Set = usize;

/// For each set, a number of edges kept, or `None` if the set cannot be had.
type Table = Vec<Option<u8>>;

/// The best partitions into at most `most_clusters`, of a part that is not highly connected.
pub fn frontier(part: &Part, most_clusters: Option<usize>, work: &mut Work) -> Result<Frontier, Halt> {
    check_size(part).map_err(Halt::TooLarge)?;
    let clusters = cluster_table(part);
    let allowance = Allowance { cost: INFEASIBLE, clusters: most_clusters };
    // The last vertex's cluster is found by a plain scan, which halves the tables.
    let others = &clusters[..clusters.len() / 2];
    let unlimited = convolve(others, None, work)?;
    let cheapest = trace_back(part, &clusters, std::iter::repeat(&unlimited));
    let cheapest = cheapest.expect("single vertices are a partition");
    let fewer = most_clusters.map_or(0, |most| most.min(cheapest.clusters.len() - 1));
    let mut frontier = Frontier::default();
    frontier.offer(cheapest, allowance);
    // Layer c is for at most c clusters.
    let mut layers: Vec<Table> = vec![(0..others.len()).map(|set| (set == 0).then_some(0)).collect()];
    for count in 1..fewer {
        layers.push(convolve(others, Some(&layers[count - 1]), work)?);
        if let Some(partition) = trace_back(part, &clusters, layers.iter().rev()) {
            frontier.offer(partition, allowance);
        }
    }
    Ok(frontier)
}

fn members(set: Set) -> impl Iterator<Item = usize> {
    let nonempty = |set: Set| Some(set).filter(|&set| set != 0);
    std::iter::successors(nonempty(set), move |set| nonempty(set & (set - 1)))
        .map(|set| set.trailing_zeros() as usize)
}

/// The function f, with f(∅) = 0.
fn cluster_table(part: &Part) -> Table {
    let as_set = |v| part.graph.neighbours(v).iter().map(|u| 1 << u).sum();
    let neighbours: Vec<Set> = part.graph.vertices().map(as_set).collect();
    let edges_inside = |set: Set| {
        let size = set.count_ones();
        let degrees = members(set).map(|v| (neighbours[v] & set).count_ones());
        let enough = degrees.map(|degree| (size == 1 || 2 * degree > size).then_some(degree));
        Some((enough.sum::<Option<u32>>()? / 2) as u8)
    };
    (0..1 << part.size()).map(edges_inside).collect()
}

/// For each power of x that occurs among the sets of one size, its coefficients summed over subsets.
type Transform = Vec<(u8, Vec<u32>)>;

/// The best way to write each set as one of `clusters` plus one of `rest`. Without `rest`, the
/// result stands in for it, which allows any number of clusters.
fn convolve(clusters: &[Option<u8>], rest: Option<&Table>, work: &mut Work) -> Result<Table, Stopped> {
    work.count("convolutions", 1);
    let n = clusters.len().ilog2() as usize;
    let mut by_size = vec![Vec::new(); n + 1];
    (0..clusters.len()).for_each(|set| by_size[set.count_ones() as usize].push(set));
    let mut result = clusters.to_vec();
    let (mut firsts, mut seconds) = (vec![Transform::new()], vec![Transform::new()]);
    let mut sum = vec![0u32; clusters.len()];
    for size in 2..=n {
        // Of two or more clusters, the smallest has at most half of the vertices.
        if size % 2 == 0 {
            firsts.push(transform(clusters, &by_size[size / 2], &work.stop)?);
        }
        seconds.push(transform(rest.unwrap_or(&result), &by_size[size - 1], &work.stop)?);
        let mut products = Vec::new();
        for (first_size, first) in firsts.iter().enumerate().skip(1) {
            for (a, left) in first {
                products.extend(seconds[size - first_size].iter().map(|(b, right)| (a + b, left, right)));
            }
        }
        products.sort_by_key(|product| product.0);
        for same_power in products.chunk_by(|a, b| a.0 == b.0) {
            work.visit_node()?;
            sum.fill(0);
            for (_, left, right) in same_power {
                for ((sum, left), right) in sum.iter_mut().zip(*left).zip(*right) {
                    *sum = sum.wrapping_add(left.wrapping_mul(*right));
                }
            }
            over_subsets(&mut sum, u32::wrapping_sub);
            for &set in by_size[size].iter().filter(|&&set| sum[set] != 0) {
                result[set] = result[set].max(Some(same_power[0].0));
            }
        }
    }
    Ok(result)
}

fn transform(table: &[Option<u8>], sets: &[Set], stop: &Stop) -> Result<Transform, Stopped> {
    let mut terms: Vec<(u8, Set)> = sets.iter().filter_map(|&set| Some((table[set]?, set))).collect();
    terms.sort_unstable();
    let sums = terms.chunk_by(|a, b| a.0 == b.0).map(|same_power| {
        stop.check()?;
        let mut counts = vec![0; table.len()];
        same_power.iter().for_each(|&(_, set)| counts[set] = 1);
        over_subsets(&mut counts, u32::wrapping_add);
        Ok((same_power[0].0, counts))
    });
    sums.collect()
}

/// The zeta transform with addition, and its inverse with subtraction.
fn over_subsets(values: &mut [u32], combine: impl Fn(u32, u32) -> u32) {
    for bit in (0..values.len().ilog2()).map(|v| 1 << v) {
        for block in values.chunks_exact_mut(2 * bit) {
            let (without, with) = block.split_at_mut(bit);
            with.iter_mut().zip(without).for_each(|(with, without)| *with = combine(*with, *without));
        }
    }
}

/// Takes the best cluster for the last vertex left, judging the remainder by the next of `rests`.
fn trace_back<'a>(
    part: &Part,
    clusters: &Table,
    mut rests: impl Iterator<Item = &'a Table>,
) -> Option<Partition> {
    let mut left: Set = clusters.len() - 1;
    let mut partition = Partition { clusters: Vec::new(), cost: part.graph.edge_count() as Cost };
    while left != 0 {
        let (rest, others) = (rests.next()?, left ^ 1 << left.ilog2());
        let remainders = std::iter::successors(Some(others), |set| Some(set.checked_sub(1)? & others));
        let (_, remainder) =
            remainders.filter_map(|set| Some((clusters[left ^ set]? + rest[set]?, set))).max()?;
        let cluster: Vec<Vertex> = members(left ^ remainder).map(|v| part.originals[v]).collect();
        partition.clusters.push(cluster);
        partition.cost -= Cost::from(clusters[left ^ remainder]?);
        left = remainder;
    }
    Some(partition)
}
