//! The parts that Theorem 2 leaves to Theorem 1, at any size.
//!
//! Subset convolution holds tables of 2^n entries. Where those do not fit, we try each cluster of
//! one vertex and solve what is left. Every partition gives that vertex one of them, so none is
//! missed. With all parts remembered that takes O*(3^n) time in place of O*(2^n). A sparse part has
//! few clusters and a small budget admits few, so most take far less.

use clustercert_checker::{Cost, INFEASIBLE, Vertex};
use rustc_hash::FxHashMap;

use super::convolution;
use super::partitions::{Allowance, Frontier, Part};
use super::rules::Reduced;
use super::search::{Halt, Work};
use super::selection::Selection;

/// The remembered parts are dropped once they have this many edges in all, which is about 1 GiB.
const MOST_REMEMBERED_EDGES: usize = 1 << 25;
/// A large part leaves so many others that only those of a millisecond's work are convolved.
const MOST_CONVOLVED_BELOW: usize = 10;
/// The stack for one level of `by_first_cluster`, with room to spare in a debug build.
const FRAME_BYTES: usize = 16 << 10;
/// The stack for the work below the deepest level.
const BASE_STACK_BYTES: usize = 1 << 20;

/// A part in the input's numbers, and the clusters that it may use.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    edges: Vec<(Vertex, Vertex)>,
    most_clusters: Option<usize>,
}

/// The best partitions of a part, of those that cost at most `within`.
#[derive(Clone)]
struct Solved {
    frontier: Frontier,
    within: Cost,
}

impl Solved {
    fn answers(&self, allowance: Allowance) -> bool {
        // Without a limit on the clusters, a larger budget finds the same cheapest partition.
        allowance.cost <= self.within || (allowance.clusters.is_none() && !self.frontier.0.is_empty())
    }
}

/// Remembers its answers, since branches and budgets meet the same parts again and again.
#[derive(Default)]
pub struct BaseCases {
    solved: FxHashMap<Key, Solved>,
    remembered_edges: usize,
}

impl BaseCases {
    /// The best partitions within the allowance, of a part that is not highly connected. Dearer ones
    /// may be among them.
    pub fn solve(&mut self, part: &Part, allowance: Allowance, work: &mut Work) -> Result<Frontier, Halt> {
        if part.size() <= convolution::MOST_VERTICES {
            return self.remembered(part, allowance, |_| convolve(part, allowance, work));
        }
        work.count("large_base_case", 1);
        // Each level removes a vertex or more, so the depth may be the part's size.
        let thread = std::thread::Builder::new().stack_size(BASE_STACK_BYTES + part.size() * FRAME_BYTES);
        std::thread::scope(|scope| match thread.spawn_scoped(scope, || self.split(part, allowance, work)) {
            Ok(search) => search.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => Err(Halt::TooLarge(format!("no stack for {} vertices: {error}", part.size()))),
        })
    }

    fn split(&mut self, part: &Part, allowance: Allowance, work: &mut Work) -> Result<Frontier, Halt> {
        self.remembered(part, allowance, |cases| match part.size() {
            ..=MOST_CONVOLVED_BELOW => convolve(part, allowance, work),
            _ => Ok(Solved {
                frontier: cases.by_first_cluster(part, allowance, work)?,
                within: allowance.cost,
            }),
        })
    }

    /// Tries each cluster of a vertex of least degree, the largest first.
    pub fn by_first_cluster(
        &mut self,
        part: &Part,
        allowance: Allowance,
        work: &mut Work,
    ) -> Result<Frontier, Halt> {
        let graph = &part.graph;
        let first = graph.vertices().min_by_key(|&v| graph.degree(v)).expect("a part has a vertex");
        let mut best = Frontier::default();
        // A member is adjacent to more than half of its cluster.
        for size in (3..2 * graph.degree(first)).rev() {
            let mut selection = Selection::new(graph, size);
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
        part: &Part,
        cluster: Vec<Vertex>,
        mut allowance: Allowance,
        best: &mut Frontier,
        work: &mut Work,
    ) -> Result<(), Halt> {
        work.visit_node()?;
        // With a limit on the clusters, a dearer partition may be the one that fits.
        if let (None, Some(cheapest)) = (allowance.clusters, best.0.first()) {
            allowance.cost = cheapest.cost - 1;
        }
        let (taken, rest) = part.cut_off(&[cluster]);
        if taken.cost > allowance.cost {
            return Ok(());
        }
        let mut reduced = Reduced::new(&rest, work);
        reduced.settled.absorb(&taken);
        for partition in reduced.solve_parts(allowance, |part, left| self.split(part, left, work))?.0 {
            best.offer(partition, allowance);
        }
        Ok(())
    }

    fn remembered(
        &mut self,
        part: &Part,
        allowance: Allowance,
        solve: impl FnOnce(&mut Self) -> Result<Solved, Halt>,
    ) -> Result<Frontier, Halt> {
        let original = |v: Vertex| part.originals[v as usize];
        let edges = part.graph.edges().map(|(u, v, _)| (original(u), original(v))).collect();
        let key = Key { edges, most_clusters: allowance.clusters };
        if let Some(known) = self.solved.get(&key).filter(|known| known.answers(allowance)) {
            return Ok(known.frontier.clone());
        }
        let solved = solve(self)?;
        if self.remembered_edges > MOST_REMEMBERED_EDGES {
            *self = Self::default();
        }
        if self.solved.insert(key, solved.clone()).is_none() {
            self.remembered_edges += part.graph.edge_count();
        }
        Ok(solved.frontier)
    }
}

fn convolve(part: &Part, allowance: Allowance, work: &mut Work) -> Result<Solved, Halt> {
    Ok(Solved { frontier: convolution::frontier(part, allowance.clusters, work)?, within: INFEASIBLE })
}
