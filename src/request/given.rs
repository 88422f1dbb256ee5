//! A solution that a user brings, from its vertices' names.

use clustercert_checker::{Cost, Graph, Instance, Solution, Vertex};
use indexmap::IndexMap;

use crate::graphs::{LeftOut, left_out};
use crate::text::names::Lookup;
use crate::text::{counted, shown};

/// What a readable solution says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Given {
    /// `Instance::cost` accepts it.
    Solution(Solution),
    /// A number alone, in the instance's cost units.
    Cost(Cost),
    Invalid {
        reason: String,
        /// The graph after the edits, if it is a list of edits that could be made.
        edited: Option<Graph>,
    },
    /// Why its cost cannot be found.
    TooLarge(&'static str),
}

impl Given {
    pub fn invalid(reason: String) -> Self {
        Self::Invalid { reason, edited: None }
    }

    /// The solution if the definition accepts it.
    pub fn judged(instance: &Instance, solution: Solution) -> Self {
        instance.cost(&solution).map_or_else(Self::invalid, |_| Self::Solution(solution))
    }

    pub fn of_clusters(instance: &Instance, clusters: &[Vec<String>], notices: &mut Vec<String>) -> Self {
        let (lookup, mut grouping) = (Lookup::new(&instance.names), Grouping::new(instance));
        for (group, members) in clusters.iter().enumerate() {
            for name in members {
                if let Err(reason) = lookup.find(name).and_then(|v| grouping.place(v, group)) {
                    return Self::invalid(reason);
                }
            }
        }
        grouping.finish(notices)
    }
}

/// Clusters in the making.
pub struct Grouping<'a> {
    instance: &'a Instance,
    group_of: Vec<Option<usize>>,
}

impl<'a> Grouping<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, group_of: vec![None; instance.names.len()] }
    }

    pub fn holds(&self, v: Vertex, group: usize) -> bool {
        self.group_of[v as usize] == Some(group)
    }

    /// `Err` is the reason why this is no solution.
    pub fn place(&mut self, v: Vertex, group: usize) -> Result<(), String> {
        let fault = match self.group_of[v as usize].replace(group) {
            None => return Ok(()),
            Some(earlier) if earlier == group => "is listed twice",
            Some(_) => "is in two clusters, which may not overlap",
        };
        Err(format!("{} {fault}", shown(self.instance.name(v))))
    }

    pub fn unlisted(&self) -> usize {
        self.group_of.iter().filter(|group| group.is_none()).count()
    }

    /// Clusters come in the order of their first vertex, so that equal partitions compare equal.
    pub fn finish(self, notices: &mut Vec<String>) -> Given {
        let problem = &self.instance.problem;
        let is_partition = !problem.deletes_vertices() && !problem.is_one_cluster();
        if self.unlisted() > 0 && !problem.is_one_cluster() {
            let fate = if is_partition { "single clusters" } else { "deleted" };
            notices.push(format!("took {} as {fate}", counted(self.unlisted(), "unlisted vertex")));
        }
        // An unlisted vertex is a key of its own.
        let mut clusters = IndexMap::<Result<usize, Vertex>, Vec<Vertex>>::new();
        for (v, group) in (0..).zip(&self.group_of) {
            if is_partition || group.is_some() {
                clusters.entry(group.ok_or(v)).or_default().push(v);
            }
        }
        let mut solution = Solution::from(clusters.into_values().collect::<Vec<_>>());
        let LeftOut { pairs, is_cheapest } = left_out(self.instance, &solution.clusters);
        if !is_cheapest {
            return Given::TooLarge("these clusters are too large for this s to find their cheapest edits");
        }
        solution.left_out = pairs;
        Given::judged(self.instance, solution)
    }
}
