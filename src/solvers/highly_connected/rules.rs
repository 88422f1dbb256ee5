//! The reduction rules of highly connected deletion.
//!
//! - Rule 3: a highly connected component is a cluster.
//! - Rule 5: an edge in no triangle is deleted, since adjacent members of a cluster have a common
//!   neighbour.
//! - Rule 7: a maximal set that no cut of k edges splits lies in one cluster. With more than 2k
//!   vertices it is that cluster, as no such cut splits a cluster of that size either.
//!
//! All three keep a best solution for each number of clusters.

use clustercert_checker::{Cost, Graph, Vertex};

use super::partitions::{Allowance, Frontier, Part, Partition};
use super::search::{Halt, Work};
use crate::graphs::cuts::CutTree;
use crate::stop::Stopped;

pub struct Reduced {
    pub settled: Partition,
    /// Connected and not highly connected, the smallest first.
    pub parts: Vec<Part>,
}

impl Reduced {
    /// Rule 3 alone.
    pub fn by_components(part: &Part, work: &mut Work) -> Self {
        let (done, mut parts): (Vec<_>, Vec<_>) =
            part.components().into_iter().partition(Part::is_highly_connected);
        work.count("rule_3", done.len());
        parts.sort_by_key(Part::size);
        let clusters = done.into_iter().map(|part| part.originals).collect();
        Self { settled: Partition { clusters, cost: 0 }, parts }
    }

    /// Rules 5 and 3. One pass exhausts them, since neither breaks a triangle that stays.
    pub fn new(part: &Part, work: &mut Work) -> Self {
        let kept = part.keep_edges(|u, v| common_neighbours(&part.graph, u, v).next().is_some());
        let deleted = part.graph.edge_count() - kept.graph.edge_count();
        work.count("rule_5", deleted);
        let mut reduced = Self::by_components(&kept, work);
        reduced.settled.cost = deleted as Cost;
        reduced
    }

    pub fn vertices_left(&self) -> usize {
        self.parts.iter().map(Part::size).sum()
    }

    pub fn fewest_clusters(&self) -> usize {
        let open = self.parts.iter().map(|part| part.fewest_clusters().max(2));
        self.settled.clusters.len() + open.sum::<usize>()
    }

    /// Solves each part with what the others leave of the allowance, and adds up the results.
    pub fn solve_parts(
        &self,
        allowance: Allowance,
        mut solve: impl FnMut(&Part, Allowance) -> Result<Frontier, Halt>,
    ) -> Result<Frontier, Halt> {
        let mut sum = Frontier::default();
        sum.offer(self.settled.clone(), allowance);
        for (part, later) in self.parts.iter().zip((0..self.parts.len()).rev()) {
            // Each part needs a deletion, and two clusters.
            let left = allowance.after(&sum).and_then(|left| left.less(later as Cost, 2 * later));
            let Some(left) = left.filter(|left| left.less(1, 2).is_some()) else {
                return Ok(Frontier::default());
            };
            sum = sum.plus(&solve(part, left)?, allowance);
        }
        Ok(sum)
    }
}

pub fn common_neighbours(graph: &Graph, u: Vertex, v: Vertex) -> impl Iterator<Item = Vertex> {
    let (few, many) = if graph.degree(u) <= graph.degree(v) { (u, v) } else { (v, u) };
    graph.neighbours(few).iter().copied().filter(move |&w| graph.adjacent(many, w))
}

/// Rule 7: the sets that are clusters of every solution of cost at most `budget`. `None` if one of
/// them is not highly connected, so that there is no such solution.
pub fn large_classes(
    part: &Part,
    budget: Cost,
    work: &mut Work,
) -> Result<Option<Vec<Vec<Vertex>>>, Stopped> {
    let k = budget.min(part.size() as Cost) as usize;
    if part.graph.vertices().filter(|&v| part.graph.degree(v) > k).count() <= 2 * k {
        return Ok(Some(Vec::new()));
    }
    let mut classes = CutTree::new(&part.graph, 0, &work.stop)?.classes_above(k as i64);
    classes.retain(|class| class.len() > 2 * k);
    let possible = classes.iter().all(|class| part.induced(class).is_highly_connected());
    work.count(if possible { "rule_7" } else { "rule_7_refutes" }, classes.len());
    Ok(possible.then_some(classes))
}

/// Flags the largest subgraph in which every vertex has at least `degree` neighbours.
pub fn core(graph: &Graph, degree: usize) -> Vec<bool> {
    let mut degrees: Vec<usize> = graph.vertices().map(|v| graph.degree(v)).collect();
    let mut leaving: Vec<Vertex> = graph.vertices().filter(|&v| graph.degree(v) < degree).collect();
    while let Some(v) = leaving.pop() {
        for &u in graph.neighbours(v) {
            if degrees[u as usize] == degree {
                leaving.push(u);
            }
            degrees[u as usize] -= 1;
        }
    }
    degrees.into_iter().map(|left| left >= degree).collect()
}
