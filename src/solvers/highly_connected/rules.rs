//! The reduction rules of highly connected deletion.
//!
//! - Rule 3: a highly connected component is a cluster.
//! - Rule 5: an edge in no triangle is deleted, since adjacent members of a cluster have a common
//!   neighbour.
//! - Rule 7: a maximal set that no cut of k edges splits lies in one cluster. With more than 2k
//!   vertices it is that cluster, as no such cut splits a cluster of that size either.
//!
//! All three keep a best solution for each number of clusters.

use clustercert_checker::{Cost, Vertex, Weight};

use super::part::GraphPart;
use super::partitions::{CostedPartition, PartitionAllowance, PartitionFront};
use super::work::{EarlyEnd, SearchWork};
use crate::graphs::cuts::CutTree;
use crate::stop::Stopped;

/// A connected part that is not highly connected has at least this many clusters.
const FEWEST_CLUSTERS_IN_A_PART: usize = 2;

/// What is left once a deletion and two clusters are set aside for each of this many parts.
pub fn after_reserving_for(parts: usize, allowance: PartitionAllowance) -> Option<PartitionAllowance> {
    allowance.spend(parts as Cost, FEWEST_CLUSTERS_IN_A_PART * parts)
}

/// What Rules 3 and 5 make of a graph.
pub struct ReducedParts {
    /// The clusters that are certain, and the edges deleted so far.
    pub settled: CostedPartition,
    /// Connected and not highly connected, the smallest first.
    pub parts: Vec<GraphPart>,
}

impl ReducedParts {
    /// Rules 5 and 3. One pass exhausts them, since neither breaks a triangle that stays.
    pub fn new(part: &GraphPart, work: &mut SearchWork) -> Self {
        let in_triangles = part.keep_edges(|u, v| part.graph.common_neighbours(u, v).next().is_some());
        let deleted = part.graph.edge_count() - in_triangles.graph.edge_count();
        work.steps.add("rule_5", deleted);
        let mut reduced = Self::by_rule_3(&in_triangles, work);
        reduced.settled.cost = deleted as Cost;
        reduced
    }

    pub fn by_rule_3(part: &GraphPart, work: &mut SearchWork) -> Self {
        let mut settled = CostedPartition::default();
        let mut parts = Vec::new();
        for component in part.components() {
            if component.is_highly_connected() {
                settled.clusters.push(component.originals);
            } else {
                parts.push(component);
            }
        }
        work.steps.add("rule_3", settled.clusters.len());
        parts.sort_by_key(GraphPart::size);
        Self { settled, parts }
    }

    pub fn vertices_left(&self) -> usize {
        self.parts.iter().map(GraphPart::size).sum()
    }

    /// A lower bound on the clusters of any solution.
    pub fn fewest_clusters(&self) -> usize {
        let in_parts = self.parts.iter().map(|part| part.fewest_clusters().max(FEWEST_CLUSTERS_IN_A_PART));
        self.settled.clusters.len() + in_parts.sum::<usize>()
    }

    /// Solves each part with what the others leave of the allowance, and adds up the results.
    pub fn solve_parts(
        &self,
        allowance: PartitionAllowance,
        mut solve: impl FnMut(&GraphPart, PartitionAllowance) -> Result<PartitionFront, EarlyEnd>,
    ) -> Result<PartitionFront, EarlyEnd> {
        let mut sum = PartitionFront::default();
        sum.offer(self.settled.clone(), allowance);
        for (index, part) in self.parts.iter().enumerate() {
            let later_parts = self.parts.len() - 1 - index;
            let left = allowance.after(&sum).and_then(|left| after_reserving_for(later_parts, left));
            let Some(left) = left.filter(|&left| after_reserving_for(1, left).is_some()) else {
                return Ok(PartitionFront::default());
            };
            let of_part = solve(part, left)?;
            sum = sum.plus(&of_part, allowance);
        }
        Ok(sum)
    }
}

/// Rule 7: the sets that are clusters of every solution of cost at most `budget`. `None` if one of
/// them is not highly connected, so that there is no such solution.
pub fn forced_clusters(
    part: &GraphPart,
    budget: Cost,
    work: &mut SearchWork,
) -> Result<Option<Vec<Vec<Vertex>>>, Stopped> {
    let graph = &part.graph;
    let k = budget.min(part.size() as Cost) as usize;
    // Each member of such a set has more than k edges. Counting those vertices often spares the flows.
    let possible_members = graph.vertices().filter(|&v| graph.degree(v) > k).count();
    if possible_members <= 2 * k {
        return Ok(Some(Vec::new()));
    }
    let mut sets = CutTree::new(graph, 0, &work.stop)?.classes_above(k as Weight);
    sets.retain(|set| set.len() > 2 * k);
    if sets.iter().all(|set| part.induced(set).is_highly_connected()) {
        work.steps.add("rule_7", sets.len());
        Ok(Some(sets))
    } else {
        work.steps.add("rule_7_refutes", sets.len());
        Ok(None)
    }
}
