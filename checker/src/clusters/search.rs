//! Enumerates the permitted clusters whose *value*, `scale · gain - prices`, may exceed a threshold.
//!
//! We call such a cluster *wanted*. Soundness needs only that none is missed: the caller values each
//! cluster that is found, so there may be others among them.
//!
//! Each vertex in turn is the *root*, and is left out of all later searches. A root and a size make a *case*, whose
//! candidates are the vertices near enough to the root. The search then splits on a candidate next to a
//! chosen vertex, which is first chosen and then ruled out. That reaches every connected set.
//!
//! A candidate is ruled out, or a branch ends, for one of two reasons.
//!
//! - **Degrees.** Some member could not have as many neighbours as a permitted cluster needs.
//! - **Value.** Each vertex gets a *share*, so that the shares of any cluster's members sum to at least
//!   twice its value. A branch ends if the shares of the chosen vertices and of the best candidates
//!   do not exceed twice the threshold.

use std::cmp::Reverse;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::partial::PartialCluster;
use super::region::Region;
use super::work::Work;
use crate::{Cost, Vertex};

// With these four limits no sum below reaches 2^120, so none has to be checked for overflow.
pub const MOST_MEMBERS: usize = 1 << 12;
pub const MOST_SCALE: Cost = 1 << 24;
pub const MOST_PRICE: Cost = 1 << 90;
pub const MOST_THRESHOLD: Cost = 1 << 110;

/// The work of one round of narrowing, for each chosen vertex and each candidate.
const STEPS_PER_NARROWED_VERTEX: usize = 4;

/// Which clusters are wanted.
pub struct Goal {
    pub scale: Cost,
    /// For each vertex.
    pub prices: Vec<Cost>,
    pub threshold: Cost,
}

impl Goal {
    /// The greatest gain with which a cluster's value does not exceed the threshold.
    pub fn harmless_gain(&self, members: &[Vertex]) -> Cost {
        let price: Cost = members.iter().map(|&v| self.prices[v as usize]).sum();
        (self.threshold + price).div_euclid(self.scale)
    }
}

/// What narrowing has shown about the current branch.
#[derive(PartialEq, Eq)]
enum Prospect {
    NoWantedCluster,
    Open,
}

pub struct ClusterSearch {
    region: Arc<Region>,
    sizes: RangeInclusive<usize>,
    /// Those that are not finished. The last is the current one.
    roots: Vec<Vertex>,
    /// For each vertex, whether it has been a root, or has been added to `cluster`.
    is_taken: Vec<bool>,
    /// Of the clusters that are being sought. 0 before a root's first size.
    size: usize,
    /// For that size.
    least_degree: usize,
    cluster: PartialCluster,
    /// Each candidate's share, when they were last computed.
    shares: Vec<Cost>,
    /// Room in which to rank the shares.
    ranked_shares: Vec<Cost>,
}

impl ClusterSearch {
    /// Finds only the clusters that hold `member`, if one is given.
    pub fn new(region: Arc<Region>, sizes: RangeInclusive<usize>, member: Option<Vertex>) -> Self {
        let mut roots = match member {
            Some(v) => vec![v],
            None => region.graph.vertices().collect(),
        };
        // Low degrees go first, so that a vertex of high degree has few candidates left in its turn.
        roots.sort_by_key(|&v| Reverse(region.graph.degree(v)));
        Self {
            sizes,
            roots,
            is_taken: vec![false; region.vertices.len()],
            size: 0,
            least_degree: 0,
            cluster: PartialCluster::new(region.clone()),
            shares: Vec::new(),
            ranked_shares: Vec::new(),
            region,
        }
    }

    /// Moves on to the next root and size. False if there is none.
    ///
    /// If this or `next_cluster` runs out of work, the call may be repeated with more.
    pub fn next_case(&mut self, work: &mut Work) -> Result<bool, &'static str> {
        let Some(&root) = self.roots.last() else { return Ok(false) };
        self.check_limits(work)?;
        self.start_next_size(root, work);
        Ok(true)
    }

    /// The members of this case's next cluster, in increasing order.
    ///
    /// The search keeps nothing of the goal but what it has ruled out, so the goal may rise between calls.
    pub fn next_cluster(&mut self, goal: &Goal, work: &mut Work) -> Result<Option<Vec<Vertex>>, &'static str> {
        // The root is chosen first, so the case ends when that choice is undone.
        while !self.cluster.chosen().is_empty() {
            self.check_limits(work)?;
            if self.narrow(goal, work) == Prospect::NoWantedCluster {
                self.cluster.backtrack(work);
            } else if self.vacancies() == 0 {
                let mut members = self.cluster.chosen().to_vec();
                members.sort_unstable();
                self.cluster.backtrack(work);
                return Ok(Some(members));
            } else if let Some(position) = self.candidate_to_split_on() {
                self.cluster.choose(position, work);
            } else {
                self.cluster.backtrack(work);
            }
        }
        Ok(None)
    }

    fn check_limits(&self, work: &Work) -> Result<(), &'static str> {
        work.check()?;
        if self.size > MOST_MEMBERS {
            return Err("the clusters are too large to enumerate");
        }
        Ok(())
    }

    /// The number of members that are still to be chosen.
    #[inline]
    fn vacancies(&self) -> usize {
        self.size - self.cluster.chosen().len()
    }

    /// Chooses the root for its next size, or finishes it if it has no larger cluster.
    fn start_next_size(&mut self, root: Vertex, work: &mut Work) {
        for v in self.cluster.clear(work) {
            self.is_taken[v as usize] = false;
        }
        self.is_taken[root as usize] = true;

        let graph = &self.region.graph;
        self.size = (self.size + 1).max(*self.sizes.start());
        self.least_degree = self.region.least_degree(self.size.min(graph.vertex_count()));
        work.spend(graph.degree(root));
        let free_neighbours = graph.neighbours(root).iter().filter(|&&v| !self.is_taken[v as usize]).count();
        let largest_size = graph.vertex_count().min(*self.sizes.end());
        // The least degree never falls as the size grows.
        if self.size > largest_size || free_neighbours < self.least_degree {
            self.roots.pop();
            self.size = 0;
            return;
        }

        self.add_candidates_around(root, work);
        self.cluster.add_candidate(root, work);
        self.cluster.choose(self.cluster.candidates().len() - 1, work);
    }

    /// Makes candidates of all vertices that could be in the root's cluster, breadth first.
    fn add_candidates_around(&mut self, root: Vertex, work: &mut Work) {
        // Two members that are not adjacent have 2·least_degree edges to the other size - 2.
        let least_common_neighbours = (2 * self.least_degree + 2).saturating_sub(self.size);
        // If that says nothing, take a shortest path of length d from the root. It has d + 1 members, and
        // only one of the root's neighbours. The others are off it, so d + least_degree ≤ size.
        let radius = if least_common_neighbours > 0 { 2 } else { self.size - self.least_degree };

        let mut layer = vec![root];
        for distance in 1..=radius.min(self.size - 1) {
            let mut next_layer = Vec::new();
            for &v in layer.iter().flat_map(|&u| self.region.graph.neighbours(u)) {
                // At distance 2, the candidates so far are the root's neighbours.
                let common_neighbours = self.cluster.attachment(v).candidate_neighbours;
                let may_join = distance == 1 || common_neighbours >= least_common_neighbours;
                if may_join && !self.is_taken[v as usize] {
                    self.is_taken[v as usize] = true;
                    next_layer.push(v);
                }
            }
            for &v in &next_layer {
                self.cluster.add_candidate(v, work);
            }
            work.spend(1);
            layer = next_layer;
        }
    }

    /// Rules out candidates that cannot be in a wanted cluster, until there are no more or the work runs out.
    fn narrow(&mut self, goal: &Goal, work: &mut Work) -> Prospect {
        while work.check().is_ok() {
            let candidate_count = self.cluster.candidates().len();
            work.spend(STEPS_PER_NARROWED_VERTEX * (self.cluster.chosen().len() + candidate_count));
            if self.narrow_by_degrees(work) == Prospect::NoWantedCluster {
                return Prospect::NoWantedCluster;
            }
            // The degrees are cheaper to test, so they are tested until they rule out nothing.
            if self.cluster.candidates().len() < candidate_count {
                continue;
            }
            if self.narrow_by_value(goal, work) == Prospect::NoWantedCluster {
                return Prospect::NoWantedCluster;
            }
            if self.cluster.candidates().len() == candidate_count {
                break;
            }
        }
        Prospect::Open
    }

    fn narrow_by_degrees(&mut self, work: &mut Work) -> Prospect {
        let vacancies = self.vacancies();
        let candidate_count = self.cluster.candidates().len();
        if candidate_count < vacancies {
            return Prospect::NoWantedCluster;
        }
        // The chosen vertices that need every further member as a neighbour, and miss some candidate.
        let mut tight = Vec::new();
        for &v in self.cluster.chosen() {
            let attachment = self.cluster.attachment(v);
            if attachment.most_neighbours(vacancies) < self.least_degree {
                return Prospect::NoWantedCluster;
            }
            let needs_all = attachment.chosen_neighbours + vacancies == self.least_degree;
            if needs_all && attachment.candidate_neighbours < candidate_count {
                tight.push(v);
            }
        }
        if vacancies == 0 {
            return Prospect::Open;
        }
        // Backwards, since ruling one out moves only a later one.
        for position in (0..candidate_count).rev() {
            let v = self.cluster.candidates()[position];
            let misses_a_tight_member = tight.iter().any(|&member| !self.region.graph.adjacent(member, v));
            if misses_a_tight_member || self.cluster.attachment(v).most_neighbours(vacancies - 1) < self.least_degree {
                self.cluster.rule_out(position, work);
            }
        }
        Prospect::Open
    }

    /// There are enough candidates to fill the vacancies.
    fn narrow_by_value(&mut self, goal: &Goal, work: &mut Work) -> Prospect {
        let vacancies = self.vacancies();
        let chosen_shares: Cost = self.cluster.chosen().iter().map(|&v| self.chosen_share(v, goal)).sum();
        // A wanted cluster's other members have shares that sum to more than this.
        let shortfall = 2 * goal.threshold - chosen_shares;
        if vacancies == 0 {
            return if shortfall < 0 { Prospect::Open } else { Prospect::NoWantedCluster };
        }

        self.shares.clear();
        for &v in self.cluster.candidates() {
            self.shares.push(self.candidate_share(v, goal));
        }
        // The best candidates for the vacancies: the worst of those, and the others.
        self.ranked_shares.clone_from(&self.shares);
        let (_, &mut worst, others) = self.ranked_shares.select_nth_unstable(self.shares.len() - vacancies);
        let others: Cost = others.iter().sum();
        if others + worst <= shortfall {
            return Prospect::NoWantedCluster;
        }
        // Backwards, since ruling one out moves only a later one.
        for position in (0..self.shares.len()).rev() {
            if others + self.shares[position] <= shortfall {
                self.cluster.rule_out(position, work);
            }
        }
        Prospect::Open
    }

    // A pair is worth its edge's weight, or minus its insertion cost. Twice a cluster's gain is shared out
    // like this: a pair of a chosen vertex and a candidate goes twice to the candidate, and any other pair
    // once to each end. What leaving a pair out saves goes once to each end.

    #[inline]
    fn chosen_share(&self, v: Vertex, goal: &Goal) -> Cost {
        let with_chosen = self.cluster.worth_with_chosen(v, self.cluster.chosen().len() - 1);
        let saving = self.most_saving_at(v, self.non_neighbour_count(v));
        goal.scale * (with_chosen + saving) - 2 * goal.prices[v as usize]
    }

    #[inline]
    fn candidate_share(&self, v: Vertex, goal: &Goal) -> Cost {
        let attachment = self.cluster.attachment(v);
        let chosen_count = self.cluster.chosen().len();
        let with_chosen = self.cluster.worth_with_chosen(v, chosen_count);

        // Two bounds on v's savings, plus its pairs with the other candidates that join.
        let joining = self.vacancies() - 1;
        // It has at most all its edges to candidates, and non-edges to those that join beyond their number.
        let least_non_edges = joining.saturating_sub(attachment.candidate_neighbours);
        let with_all_edges = Cost::from(attachment.candidate_weight)
            - self.region.cheapest_insertion * least_non_edges as Cost
            + self.most_saving_at(v, self.non_neighbour_count(v));
        // No pair is worth more than the heaviest edge, even with what leaving it out saves.
        let with_heaviest_edges = self.region.heaviest_edge * joining as Cost
            + self.most_saving_at(v, chosen_count - attachment.chosen_neighbours);

        let gain = 2 * with_chosen + with_all_edges.min(with_heaviest_edges);
        goal.scale * gain - 2 * goal.prices[v as usize]
    }

    /// Among the chosen vertices and the candidates, of which v is one.
    #[inline]
    fn non_neighbour_count(&self, v: Vertex) -> usize {
        let attachment = self.cluster.attachment(v);
        let others = self.cluster.chosen().len() + self.cluster.candidates().len() - 1;
        others - attachment.chosen_neighbours - attachment.candidate_neighbours
    }

    /// What leaving out some of this many non-edges at v can save.
    #[inline]
    fn most_saving_at(&self, v: Vertex, non_edges: usize) -> Cost {
        let left_out = non_edges.min(self.region.most_left_out()).min(self.size);
        self.region.dearest_insertion_at[v as usize] * left_out as Cost
    }

    /// The position of a candidate next to a chosen vertex, since a connected cluster needs one.
    ///
    /// Any would do, so it does not matter if the work ran out before the shares were brought up to date.
    fn candidate_to_split_on(&self) -> Option<usize> {
        let candidates = self.cluster.candidates();
        let is_adjacent = |&position: &usize| self.cluster.attachment(candidates[position]).chosen_neighbours > 0;
        (0..candidates.len()).filter(is_adjacent).max_by_key(|&position| self.shares.get(position))
    }
}
