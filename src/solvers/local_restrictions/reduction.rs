//! Lemmas 10 and 12: the reduction to the Satellite problem, at random or by splitters.
//!
//! The components outside a minimal cluster are important sets, whose boundaries sum to at most q
//! (Lemma 9). If a selection of important sets has all of those, and no set that meets the cluster's
//! rim (its members with an edge out), then the cluster is the unselected vertices plus some
//! components of the selected ones. That is the Satellite problem.
//!
//! Where we differ from the paper:
//! - We work within v's component, since other components would be important sets of boundary 0.
//!   Edges of weight 0 count in no boundary, so components, important sets and the rim ignore them.
//! - The rim lies among the neighbours of important sets, so a set with none of those is always selected.
//! - The chance of success, and the number of sets to avoid, are bounded from the sets at hand
//!   rather than from the worst case. The paper's 4^-boundary is one of the selection rates compared.

use std::ops::Range;

use clustercert_checker::{Graph, Measure, Vertex};
use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rand::Rng;
use rustc_hash::FxHashSet;

use super::families::Grouping;
use super::important_sets::{ImportantSet, important_sets};
use super::satellite;
use super::search::{Found, Query, Search};
use crate::graphs::{components, induced};
use crate::stop::Stopped;

/// How many words of vertex sets are remembered, so that a repeated selection is not solved again.
const MOST_REMEMBERED: usize = 1 << 20;

pub fn find(query: &Query, search: &mut Search) -> Found {
    let members = positive_component(query);
    let graph = induced(query.graph, &members);
    let component: Vec<_> = graph.vertices().collect();
    let v = members.partition_point(|&u| u < query.v) as Vertex;
    let mut reduction = Reduction::new(Query { graph: &graph, component: &component, v, ..*query }, search)?;
    let found =
        if search.chance.is_some() { reduction.at_random(search) } else { reduction.by_splitters(search) };
    Ok(found?.map(|cluster| cluster.iter().map(|&u| members[u as usize]).collect()))
}

/// What edges of positive weight lead to from v, in increasing order. A minimal cluster lies within it.
fn positive_component(query: &Query) -> Vec<Vertex> {
    let positive = without_zero_weights(&induced(query.graph, query.component));
    let named = |part: &Vec<Vertex>| part.iter().map(|&u| query.component[u as usize]).collect_vec();
    components(&positive)
        .iter()
        .map(named)
        .find(|part| part.contains(&query.v))
        .expect("v is in its component")
}

fn without_zero_weights(graph: &Graph) -> Graph {
    let edges = graph.edges().filter(|&(_, _, weight)| weight > 0).collect();
    Graph::new(vec![0; graph.vertex_count()], edges).expect("a subgraph of a graph is a graph")
}

/// A cluster that holds u has at most this many other members.
fn most_companions(query: &Query, u: Vertex) -> usize {
    match query.measure {
        Measure::Size => query.p - 1,
        Measure::Nonedge | Measure::Nondeg => query.p.saturating_add(query.graph.degree(u)),
    }
}

struct Reduction<'a> {
    query: Query<'a>,
    /// The union of the important sets that cannot meet the rim.
    always: FixedBitSet,
    /// The other important sets, by increasing boundary.
    sets: Vec<ImportantSet>,
    /// For each vertex that could be on the rim, the sets that hold it.
    holders: Vec<Vec<usize>>,
    /// The most vertices of a rim, not counting v, which is in no set.
    largest_rim: usize,
    tried: FxHashSet<FixedBitSet>,
}

impl<'a> Reduction<'a> {
    fn new(query: Query<'a>, search: &mut Search) -> Result<Self, Stopped> {
        let graph = &without_zero_weights(query.graph);
        let mut sets = important_sets(graph, query.v, query.q, search)?;
        let mut rim = FixedBitSet::with_capacity(graph.vertex_count());
        let mut always = rim.clone();
        for ImportantSet { members, .. } in &sets {
            search.stop.check()?;
            let around = members.ones().flat_map(|u| graph.neighbours(u as Vertex));
            rim.extend(around.map(|&u| u as usize).filter(|&u| !members[u]));
        }
        sets.extract_if(.., |set| set.members.is_disjoint(&rim)).for_each(|set| always |= set.members);
        sets.sort_by_key(|set| set.boundary);
        let holders = rim.ones().map(|u| sets.iter().positions(|set| set.members[u]).collect()).collect();
        let lightest = graph.edges().map(|edge| edge.2).min().unwrap_or(1);
        let crossing_edges = usize::try_from(query.q / lightest).unwrap_or(usize::MAX);
        let in_sets = rim.ones().map(|u| u as Vertex).filter(|&u| u != query.v);
        let companions = in_sets.map(|u| most_companions(&query, u)).max().unwrap_or(0);
        let largest_rim = crossing_edges.min(companions).min(most_companions(&query, query.v));
        Ok(Self { query, always, sets, holders, largest_rim, tried: FxHashSet::default() })
    }

    /// At least the total `weight` of the sets that meet the rim, wherever the rim is.
    fn on_rim(&self, weight: impl Fn(usize) -> f64) -> f64 {
        let at_vertices = self.holders.iter().map(|sets| sets.iter().map(|&i| weight(i)).sum::<f64>());
        let heaviest: f64 = at_vertices.sorted_by(|a, b| b.total_cmp(a)).take(self.largest_rim).sum();
        heaviest.min((0..self.sets.len()).map(weight).sum())
    }

    fn attempt(&mut self, selection: impl Iterator<Item = usize>, search: &mut Search) -> Found {
        search.stop.check()?;
        search.trials += 1;
        let mut selected = self.always.clone();
        selection.for_each(|i| selected |= &self.sets[i].members);
        if self.tried.contains(&selected) {
            return Ok(None);
        } else if self.tried.len() * (4 + selected.len() / 64) < MOST_REMEMBERED {
            self.tried.insert(selected.clone());
        }
        satellite::solve(&self.query, &selected, search)
    }

    /// A lower bound on the chance that a selection suits a given minimal cluster.
    /// The rate of a set must fall no faster than exponentially with its boundary.
    fn success(&self, rates: &[f64]) -> f64 {
        // A fractional knapsack finds the least likely sets whose boundaries sum to at most q.
        let (mut room, mut surprise) = (self.query.q as f64, 0.0);
        for (set, rate) in self.sets.iter().zip(rates) {
            let taken = room.min(set.boundary as f64);
            surprise -= rate.ln() * taken / set.boundary as f64;
            room -= taken;
        }
        (-surprise - self.on_rim(|i| -(-rates[i]).ln_1p())).exp()
    }

    /// The chance of selecting each set, and the chance of success that follows.
    fn best_rates(&self) -> (Vec<f64>, f64) {
        let per_edge = (0..24).map(|step| f64::from(step * step) / 8.0 / self.query.q.max(1) as f64);
        let rated = per_edge.chain([4_f64.ln()]).map(|decay| {
            let rate = |set: &ImportantSet| (-decay * set.boundary as f64).exp().min(0.5);
            let rates: Vec<_> = self.sets.iter().map(rate).collect();
            let success = self.success(&rates);
            (rates, success)
        });
        rated.reduce(|best, next| if next.1 > best.1 { next } else { best }).expect("there are candidates")
    }

    fn at_random(&mut self, search: &mut Search) -> Found {
        let (rates, success) = self.best_rates();
        for _ in 0..search.chance.as_mut().expect("the run is randomized").trials(success) {
            let random = &mut search.chance.as_mut().expect("the run is randomized").random;
            let selection: Vec<_> = rates.iter().positions(|&rate| random.random_bool(rate)).collect();
            if let Some(cluster) = self.attempt(selection.into_iter(), search)? {
                return Ok(Some(cluster));
            }
        }
        Ok(None)
    }

    /// Tries a family of selections, of which one has the wanted sets and none that meets the rim.
    fn by_splitters(&mut self, search: &mut Search) -> Found {
        let boundaries = self.sets.iter().map(|set| set.boundary).collect_vec();
        let avoided = |class: Range<usize>| self.on_rim(|i| f64::from(u8::from(class.contains(&i)))) as usize;
        let grouping = Grouping::smallest(&boundaries, self.query.q, avoided);
        search.steps.add("splitter", usize::from(grouping.uses_splitter()));
        for selection in grouping.selections() {
            if let Some(cluster) = self.attempt(selection.into_iter(), search)? {
                return Ok(Some(cluster));
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crosscheck::generate::random_graph;
    use crate::random::seeded;
    use crate::stop::Stop;

    /// Sums the chances of all selections, for the smallest p that has a cluster.
    #[test]
    fn a_trial_succeeds_as_often_as_claimed_and_as_the_paper_promises() {
        let (mut random, stop, mut uncertain) = (seeded(4), Stop::default(), 0);
        for case in 0..1500 {
            let graph = random_graph(9, &mut random);
            let graph = induced(&graph, &components(&graph)[0]);
            let component: Vec<_> = graph.vertices().collect();
            let q = (graph.weighted_degree(0) - 1 - case % 2).max(0);
            let search = &mut Search::new(&stop, None);
            for p in 1.. {
                let query =
                    Query { graph: &graph, component: &component, v: 0, measure: Measure::Size, p, q };
                let mut reduction = Reduction::new(query, search).unwrap();
                let (rates, claimed) = reduction.best_rates();
                assert!(claimed >= 15.2_f64.powi(-q as i32), "{graph:?} {q}");
                if rates.len() > 7 {
                    break;
                }
                let mut actual = 0.0;
                for selection in (0..rates.len()).powerset() {
                    reduction.tried.clear();
                    if reduction.attempt(selection.iter().copied(), search).unwrap().is_some() {
                        let chance = |i| if selection.contains(&i) { rates[i] } else { 1.0 - rates[i] };
                        actual += (0..rates.len()).map(chance).product::<f64>();
                    }
                }
                if actual > 0.0 {
                    assert!(actual >= claimed * (1.0 - 1e-9), "{graph:?} {q}");
                    uncertain += usize::from(actual < 0.99);
                    break;
                }
            }
        }
        assert!(uncertain > 50, "{uncertain}");
    }
}
