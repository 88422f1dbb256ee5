//! The parts that Theorem 2 leaves to Theorem 1, at any size.
//!
//! Subset convolution holds tables of 2^n entries. Where those do not fit, we try each cluster of
//! one vertex and solve what is left. Every partition gives that vertex one of them, so none is
//! missed. With all parts remembered that takes O*(3^n) time in place of O*(2^n). A sparse part has
//! few clusters and a small budget admits few, so most take far less.

use std::{panic, thread};

use clustercert_checker::{Cost, INFEASIBLE, Vertex};
use rustc_hash::FxHashMap;

use super::convolution;
use super::part::GraphPart;
use super::partitions::{PartitionAllowance, PartitionFront};
use super::rules::ReducedParts;
use super::selection::SetSelection;
use super::work::{EarlyEnd, SearchWork};

/// The remembered parts are dropped once they have this many edges in all, which is about 1 GiB.
const MOST_REMEMBERED_EDGES: usize = 1 << 25;
/// The most vertices that are convolved inside a large part. That leaves so many smaller parts that
/// each may take only about a millisecond.
const MOST_CONVOLVED_IN_LARGE_PART: usize = 10;
/// The stack for one level of `by_first_cluster`, with room to spare in a debug build.
const FRAME_BYTES: usize = 16 << 10;
/// The stack for the work below the deepest level.
const BASE_STACK_BYTES: usize = 1 << 20;

/// A part in the input's numbers, and the clusters that it may use.
#[derive(PartialEq, Eq, Hash)]
struct PartKey {
    edges: Vec<(Vertex, Vertex)>,
    most_clusters: Option<usize>,
}

impl PartKey {
    fn new(part: &GraphPart, allowance: PartitionAllowance) -> Self {
        let original = |v: Vertex| part.originals[v as usize];
        let edges = part.graph.edges().map(|(u, v, _)| (original(u), original(v))).collect();
        Self { edges, most_clusters: allowance.clusters }
    }
}

/// The best partitions of a part, of those that cost at most `budget`.
#[derive(Clone)]
struct SolvedPart {
    front: PartitionFront,
    budget: Cost,
}

impl SolvedPart {
    fn answers(&self, allowance: PartitionAllowance) -> bool {
        // Without a limit on the clusters, a larger budget finds the same cheapest partition.
        let is_final = allowance.clusters.is_none() && !self.front.partitions.is_empty();
        is_final || allowance.cost <= self.budget
    }
}

/// Remembers its answers, since branches and budgets meet the same parts again and again.
#[derive(Default)]
pub struct BaseCases {
    solved: FxHashMap<PartKey, SolvedPart>,
    remembered_edges: usize,
}

impl BaseCases {
    /// The best partitions within the allowance, of a part that is not highly connected. Dearer ones
    /// may be among them.
    pub fn solve(
        &mut self,
        part: &GraphPart,
        allowance: PartitionAllowance,
        work: &mut SearchWork,
    ) -> Result<PartitionFront, EarlyEnd> {
        if part.size() <= convolution::MOST_VERTICES {
            return self.recall_or_solve(part, allowance, convolution::MOST_VERTICES, work);
        }
        work.steps.count("large_base_case");
        // Each level removes a vertex or more, so the depth may be the part's size. The thread is there
        // only to give the recursion a stack for that.
        let builder = thread::Builder::new().stack_size(BASE_STACK_BYTES + part.size() * FRAME_BYTES);
        let solve = || self.recall_or_solve(part, allowance, MOST_CONVOLVED_IN_LARGE_PART, work);
        thread::scope(|scope| match builder.spawn_scoped(scope, solve) {
            Ok(handle) => handle.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
            Err(error) => Err(EarlyEnd::TooLarge(format!("no stack for {} vertices: {error}", part.size()))),
        })
    }

    /// Convolves a part of up to `most_convolved` vertices, and tries each first cluster of a larger one.
    fn recall_or_solve(
        &mut self,
        part: &GraphPart,
        allowance: PartitionAllowance,
        most_convolved: usize,
        work: &mut SearchWork,
    ) -> Result<PartitionFront, EarlyEnd> {
        let key = PartKey::new(part, allowance);
        if let Some(known) = self.solved.get(&key).filter(|known| known.answers(allowance)) {
            return Ok(known.front.clone());
        }
        let solved = if part.size() <= most_convolved {
            // A convolution takes no budget, so its answer serves for all.
            SolvedPart {
                front: convolution::best_partitions(part, allowance.clusters, work)?,
                budget: INFEASIBLE,
            }
        } else {
            SolvedPart { front: self.by_first_cluster(part, allowance, work)?, budget: allowance.cost }
        };
        self.remember(key, solved.clone());
        Ok(solved.front)
    }

    fn remember(&mut self, key: PartKey, solved: SolvedPart) {
        if self.remembered_edges > MOST_REMEMBERED_EDGES {
            *self = Self::default();
        }
        let edge_count = key.edges.len();
        let replaced = self.solved.insert(key, solved);
        if replaced.is_none() {
            self.remembered_edges += edge_count;
        }
    }

    /// Tries each cluster of a vertex of least degree, the largest first.
    pub fn by_first_cluster(
        &mut self,
        part: &GraphPart,
        allowance: PartitionAllowance,
        work: &mut SearchWork,
    ) -> Result<PartitionFront, EarlyEnd> {
        let graph = &part.graph;
        let first = graph.vertices().min_by_key(|&v| graph.degree(v)).expect("a part has a vertex");
        let mut best = PartitionFront::default();
        // A member is adjacent to more than half of its cluster, unless it is alone.
        for size in (3..2 * graph.degree(first)).rev() {
            let mut selection = SetSelection::new(graph, size);
            selection.include(first);
            while let Some(cluster) = selection.next_set(work)? {
                self.try_cluster(part, cluster, allowance, &mut best, work)?;
            }
        }
        self.try_cluster(part, vec![first], allowance, &mut best, work)?;
        Ok(best)
    }

    /// Offers `best` the partitions that have this cluster.
    fn try_cluster(
        &mut self,
        part: &GraphPart,
        cluster: Vec<Vertex>,
        mut allowance: PartitionAllowance,
        best: &mut PartitionFront,
        work: &mut SearchWork,
    ) -> Result<(), EarlyEnd> {
        work.visit_node()?;
        // Only improvements matter, unless the clusters are limited: then a dearer one may be needed.
        if allowance.clusters.is_none()
            && let Some(cheapest) = best.partitions.first()
        {
            allowance.cost = cheapest.cost - 1;
        }
        let (taken, rest) = part.cut_off(&[cluster]);
        if taken.cost > allowance.cost {
            return Ok(());
        }
        let mut reduced = ReducedParts::new(&rest, work);
        reduced.settled.absorb(&taken);
        let found = reduced.solve_parts(allowance, |part, left| {
            self.recall_or_solve(part, left, MOST_CONVOLVED_IN_LARGE_PART, work)
        })?;
        best.offer_all(found, allowance);
        Ok(())
    }
}
