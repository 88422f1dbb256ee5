//! Enumerates the permitted clusters whose value, `scale · gain - prices`, may exceed a threshold.
//!
//! For each first vertex and each size, it splits on candidates: chosen, then ruled out. Every
//! member has a *share* that is at least twice what it adds to the value, and a branch ends when the
//! chosen ones' shares and the best candidates' cannot exceed twice the threshold.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Region, Work};
use crate::{Cost, Vertex};

/// With this, and `MOST_SCALE` and `MOST_PRICE`, no sum below reaches 2^120.
pub const MOST_MEMBERS: usize = 1 << 12;
pub const MOST_SCALE: Cost = 1 << 24;
pub const MOST_PRICE: Cost = 1 << 90;

pub struct Goal {
    pub scale: Cost,
    pub prices: Vec<Cost>,
    pub threshold: Cost,
}

impl Goal {
    /// The greatest gain with which a cluster's value does not exceed the threshold.
    pub fn harmless_gain(&self, members: &[Vertex]) -> Cost {
        (self.threshold + members.iter().map(|&v| self.prices[v as usize]).sum::<Cost>()).div_euclid(self.scale)
    }
}

/// How a vertex stands to the chosen vertices and to the candidates.
#[derive(Clone, Default)]
struct Standing {
    chosen_neighbours: usize,
    /// Its edges to the chosen ones, less its non-edges, plus `missing_cost` for each of them.
    chosen_weight: Cost,
    open_neighbours: usize,
    open_weight: i64,
    /// It is in the pool, or has been a first vertex.
    used: bool,
}

pub struct ClusterSearch {
    region: Arc<Region>,
    /// The first vertices to come, last first. A cluster is found from its earliest member.
    roots: Vec<Vertex>,
    sizes: RangeInclusive<usize>,
    size: usize,
    least_degree: usize,
    standings: Vec<Standing>,
    /// The `open` candidates, and then those chosen or ruled out, latest first.
    pool: Vec<Vertex>,
    open: usize,
    chosen: Vec<Vertex>,
    /// Each candidate's share, in the pool's order and by rank.
    shares: Vec<Cost>,
    ranked: Vec<Cost>,
}

impl ClusterSearch {
    /// Finds the clusters that hold `member`, if one is given.
    pub fn new(region: Arc<Region>, sizes: RangeInclusive<usize>, member: Option<Vertex>) -> Self {
        let mut roots: Vec<_> = member.map_or_else(|| region.graph.vertices().collect(), |v| vec![v]);
        roots.sort_by_key(|&v| std::cmp::Reverse(region.graph.degree(v)));
        let standings = vec![Standing::default(); region.vertices.len()];
        let (pool, chosen, shares, ranked) = Default::default();
        Self { region, roots, sizes, size: 0, least_degree: 0, standings, pool, open: 0, chosen, shares, ranked }
    }

    /// The next cluster, in increasing order. Prices and the threshold may rise between calls, and a
    /// call that ran out of work may be repeated.
    pub fn next(&mut self, goal: &Goal, work: &mut Work) -> Result<Option<Vec<Vertex>>, &'static str> {
        while let Some(&root) = self.roots.last() {
            work.check()?;
            if self.size > MOST_MEMBERS {
                return Err("the clusters are too large to enumerate");
            } else if self.chosen.is_empty() {
                self.start_next_size(root, work);
            } else if !self.narrow(goal, work) {
                self.backtrack(work);
            } else if self.chosen.len() == self.size {
                let mut found = self.chosen.clone();
                found.sort_unstable();
                self.backtrack(work);
                return Ok(Some(found));
            } else if let Some(position) = self.best_candidate() {
                self.choose(position, work);
            } else {
                self.backtrack(work);
            }
        }
        Ok(None)
    }

    /// The number of first vertices that are not finished, and the size that is being tried.
    pub fn position(&self) -> (usize, usize) {
        (self.roots.len(), self.size)
    }

    /// Gives up the present first vertex and size. The checker never does.
    pub fn skip(&mut self, work: &mut Work) {
        while !self.chosen.is_empty() {
            self.backtrack(work);
        }
    }

    /// Chooses the root, and makes candidates of all that could be in its cluster of the next size.
    fn start_next_size(&mut self, root: Vertex, work: &mut Work) {
        let graph = &self.region.clone().graph;
        while self.open > 0 {
            self.rule_out(self.open - 1, work);
        }
        self.pool.drain(..).for_each(|v| self.standings[v as usize].used = v == root);
        self.standings[root as usize].used = true;
        self.size = (self.size + 1).max(*self.sizes.start());
        self.least_degree = self.region.least_degree(self.size.min(graph.vertex_count()));
        work.spend(graph.degree(root));
        let later = graph.neighbours(root).iter().filter(|&&v| !self.standings[v as usize].used).count();
        if self.size > graph.vertex_count().min(*self.sizes.end()) || later < self.least_degree {
            self.roots.pop();
            self.size = 0;
            return;
        }
        // Two members that are not adjacent have this many common neighbours. If that says nothing, a
        // shortest path from the root still leaves room for the root's other neighbours.
        let common = (2 * self.least_degree + 2).saturating_sub(self.size);
        let radius = if common > 0 { 2 } else { self.size - self.least_degree };
        let mut layer = vec![root];
        for distance in 1..=radius.min(self.size - 1) {
            let start = self.open;
            for &v in layer.iter().flat_map(|&v| graph.neighbours(v)) {
                let standing = &mut self.standings[v as usize];
                if !standing.used && (distance == 1 || standing.open_neighbours >= common) {
                    standing.used = true;
                    self.pool.push(v);
                }
            }
            layer = self.pool[start..].to_vec();
            layer.iter().for_each(|_| self.reopen(work));
            work.spend(1);
        }
        self.pool.push(root);
        self.reopen(work);
        self.choose(self.open - 1, work);
    }

    /// Rules out candidates that cannot be in a wanted cluster. False if there is no such cluster.
    fn narrow(&mut self, goal: &Goal, work: &mut Work) -> bool {
        let (wanted, least) = (self.size - self.chosen.len(), self.least_degree);
        let reach = |v: &Standing, joining: usize| v.chosen_neighbours + v.open_neighbours.min(joining);
        while work.check().is_ok() {
            work.spend(4 * (self.chosen.len() + self.open));
            let (before, mut tight) = (self.open, Vec::new());
            for &v in &self.chosen {
                let standing = &self.standings[v as usize];
                if reach(standing, wanted) < least || self.open < wanted {
                    return false;
                } else if standing.chosen_neighbours + wanted == least && standing.open_neighbours < self.open {
                    tight.push(v);
                }
            }
            for position in (0..self.open).rev().filter(|_| wanted > 0) {
                let v = self.pool[position];
                let shunned = tight.iter().any(|&member| !self.region.graph.adjacent(member, v));
                if shunned || reach(&self.standings[v as usize], wanted - 1) < least {
                    self.rule_out(position, work);
                }
            }
            if self.open < before {
                continue;
            }
            let mut excess = self.chosen.iter().map(|&v| self.share(v, true, goal)).sum::<Cost>() - 2 * goal.threshold;
            if wanted == 0 {
                return excess > 0;
            }
            self.shares.clear();
            for position in 0..self.open {
                self.shares.push(self.share(self.pool[position], false, goal));
            }
            self.ranked.clone_from(&self.shares);
            let (_, &mut last, better) = self.ranked.select_nth_unstable(self.open - wanted);
            excess += last + better.iter().sum::<Cost>();
            if excess <= 0 {
                return false;
            }
            for position in (0..self.open).rev() {
                if excess - last + self.shares[position] <= 0 {
                    self.rule_out(position, work);
                }
            }
            if self.open == before {
                break;
            }
        }
        true
    }

    /// A pair of a chosen vertex and a candidate counts twice for the candidate. Any other pair
    /// counts once for each end, and so does what leaving a pair out saves.
    #[inline]
    fn share(&self, v: Vertex, is_chosen: bool, goal: &Goal) -> Cost {
        let (region, standing) = (&*self.region, &self.standings[v as usize]);
        let misses = region.misses.unwrap_or(0).min(self.size);
        let saved = |non_edges: usize| region.dearest[v as usize] * non_edges.min(misses) as Cost;
        let others = self.chosen.len() - usize::from(is_chosen);
        let to_chosen = standing.chosen_weight - region.missing_cost * others as Cost;
        let missed = self.chosen.len() + self.open - 1 - standing.chosen_neighbours - standing.open_neighbours;
        let gain = if is_chosen {
            to_chosen + saved(missed)
        } else {
            let joining = self.size - self.chosen.len() - 1;
            let insertions = region.cheapest * joining.saturating_sub(standing.open_neighbours) as Cost;
            let with_all_neighbours = Cost::from(standing.open_weight) - insertions + saved(missed);
            let with_only_neighbours = region.heaviest * joining as Cost + saved(others - standing.chosen_neighbours);
            2 * to_chosen + with_all_neighbours.min(with_only_neighbours)
        };
        goal.scale * gain - 2 * goal.prices[v as usize]
    }

    /// A connected cluster grows by a neighbour of a chosen vertex. Any would do.
    fn best_candidate(&self) -> Option<usize> {
        let adjacent = (0..self.open).filter(|&i| self.standings[self.pool[i] as usize].chosen_neighbours > 0);
        adjacent.max_by_key(|&i| self.shares.get(i))
    }

    /// Undoes everything since the last choice, and rules that vertex out instead.
    fn backtrack(&mut self, work: &mut Work) {
        let Some(last) = self.chosen.pop() else { return };
        while self.pool[self.open] != last {
            self.reopen(work);
        }
        self.count_chosen(last, -1, work);
    }

    fn choose(&mut self, position: usize, work: &mut Work) {
        let v = self.pool[position];
        self.rule_out(position, work);
        self.chosen.push(v);
        self.count_chosen(v, 1, work);
    }

    fn rule_out(&mut self, position: usize, work: &mut Work) {
        self.open -= 1;
        self.pool.swap(position, self.open);
        self.count_open(self.pool[self.open], -1, work);
    }

    fn reopen(&mut self, work: &mut Work) {
        self.count_open(self.pool[self.open], 1, work);
        self.open += 1;
    }

    #[inline]
    fn count_open(&mut self, v: Vertex, sign: isize, work: &mut Work) {
        work.spend(1 + self.region.graph.degree(v));
        for (u, weight) in self.region.graph.incident(v) {
            let standing = &mut self.standings[u as usize];
            standing.open_neighbours = standing.open_neighbours.wrapping_add_signed(sign);
            standing.open_weight += sign as i64 * weight;
        }
    }

    fn count_chosen(&mut self, v: Vertex, sign: isize, work: &mut Work) {
        let region = &*self.region;
        work.spend(region.graph.degree(v) + region.priced_non_edges.degree(v));
        for (u, weight) in region.graph.incident(v) {
            let standing = &mut self.standings[u as usize];
            standing.chosen_neighbours = standing.chosen_neighbours.wrapping_add_signed(sign);
            standing.chosen_weight += sign as Cost * (region.missing_cost + Cost::from(weight));
        }
        for (u, cost) in region.priced_non_edges.incident(v) {
            self.standings[u as usize].chosen_weight += sign as Cost * (region.missing_cost - Cost::from(cost));
        }
    }
}
