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

use super::context::RunContext;
use super::families::BoundaryClasses;
use super::important_sets::{ImportantSet, important_sets};
use super::query::{ClusterAnswer, RestrictedQuery};
use super::satellite;
use super::tuning::{DECAY_COUNT, DECAY_DIVISOR, HIGHEST_SELECTION_RATE, MOST_REMEMBERED_WORDS};
use crate::graphs::{components, induced, without_zero_weight_edges};
use crate::stop::Stopped;

/// About what a remembered set takes besides its bits.
const OVERHEAD_WORDS: usize = 4;

pub fn find(query: &RestrictedQuery, context: &mut RunContext) -> ClusterAnswer {
    let members = positive_component(query);
    let graph = induced(query.graph, &members);
    let component: Vec<_> = graph.vertices().collect();
    let v = members.partition_point(|&u| u < query.v) as Vertex;
    let renumbered = RestrictedQuery { graph: &graph, component: &component, v, ..*query };
    let mut reduction = SatelliteReduction::new(renumbered, context)?;
    let found = match context.randomization {
        Some(_) => reduction.at_random(context)?,
        None => reduction.by_splitters(context)?,
    };
    Ok(found.map(|cluster| cluster.iter().map(|&u| members[u as usize]).collect()))
}

/// What edges of positive weight lead to from v, in increasing order. A minimal cluster lies within it.
fn positive_component(query: &RestrictedQuery) -> Vec<Vertex> {
    let positive = without_zero_weight_edges(&induced(query.graph, query.component));
    let original = |&u: &Vertex| query.component[u as usize];
    let mut parts = components(&positive).into_iter().map(|part| part.iter().map(original).collect_vec());
    parts.find(|part| part.contains(&query.v)).expect("v is in its component")
}

/// A cluster that holds u has at most this many other members.
fn most_companions(query: &RestrictedQuery, u: Vertex) -> usize {
    match query.measure {
        Measure::Size => query.p - 1,
        Measure::Nonedge | Measure::Nondeg => query.p.saturating_add(query.graph.degree(u)),
    }
}

/// The most vertices of a rim within `possible_rim`, not counting v, which is in no important set.
///
/// Each has an edge out of the cluster, and each shares the cluster with v and with all the others.
fn largest_rim(query: &RestrictedQuery, positive: &Graph, possible_rim: &FixedBitSet) -> usize {
    let lightest_edge = positive.edges().map(|(_, _, weight)| weight).min().unwrap_or(1);
    let most_edges_out = usize::try_from(query.q / lightest_edge).unwrap_or(usize::MAX);
    let others = possible_rim.ones().map(|u| u as Vertex).filter(|&u| u != query.v);
    let most_beside_another = others.map(|u| most_companions(query, u)).max().unwrap_or(0);
    most_edges_out.min(most_beside_another).min(most_companions(query, query.v))
}

struct SelectionRates {
    /// The chance of selecting each set.
    rates: Vec<f64>,
    /// At most the chance that a selection suits a given minimal cluster.
    success: f64,
}

struct SatelliteReduction<'a> {
    query: RestrictedQuery<'a>,
    /// The union of the important sets that cannot meet the rim.
    always_selected: FixedBitSet,
    /// The other important sets, by increasing boundary.
    sets: Vec<ImportantSet>,
    /// For each vertex that could be on the rim, the sets that hold it.
    holders: Vec<Vec<usize>>,
    largest_rim: usize,
    /// The selected vertices of earlier trials.
    tried: FxHashSet<FixedBitSet>,
}

impl<'a> SatelliteReduction<'a> {
    fn new(query: RestrictedQuery<'a>, context: &mut RunContext) -> Result<Self, Stopped> {
        let positive = without_zero_weight_edges(query.graph);
        let all_sets = important_sets(&positive, query.v, query.q, context)?;
        let mut possible_rim = FixedBitSet::with_capacity(positive.vertex_count());
        for ImportantSet { members, .. } in &all_sets {
            context.stop.check()?;
            let neighbours = members.ones().flat_map(|u| positive.neighbours(u as Vertex));
            possible_rim.extend(neighbours.map(|&u| u as usize).filter(|&u| !members[u]));
        }
        let mut always_selected = FixedBitSet::with_capacity(positive.vertex_count());
        let mut sets = Vec::new();
        for set in all_sets {
            if set.members.is_disjoint(&possible_rim) {
                always_selected |= set.members;
            } else {
                sets.push(set);
            }
        }
        sets.sort_by_key(|set| set.boundary);
        let holders_of = |u: usize| sets.iter().positions(|set| set.members[u]).collect();
        let holders = possible_rim.ones().map(holders_of).collect();
        let largest_rim = largest_rim(&query, &positive, &possible_rim);
        Ok(Self { query, always_selected, sets, holders, largest_rim, tried: FxHashSet::default() })
    }

    /// At least the total `weight` of the sets that meet the rim, wherever the rim is.
    fn most_weight_on_rim(&self, weight: impl Fn(usize) -> f64) -> f64 {
        let at_vertices = self.holders.iter().map(|sets| sets.iter().map(|&i| weight(i)).sum::<f64>());
        let heaviest_first = at_vertices.sorted_by(|a, b| b.total_cmp(a));
        let at_heaviest: f64 = heaviest_first.take(self.largest_rim).sum();
        let of_all_sets: f64 = (0..self.sets.len()).map(weight).sum();
        at_heaviest.min(of_all_sets)
    }

    /// Solves the Satellite problem for a selection of `sets`, unless its vertices have been tried.
    fn trial(&mut self, selection: &[usize], context: &mut RunContext) -> ClusterAnswer {
        context.stop.check()?;
        context.trials += 1;
        let mut selected = self.always_selected.clone();
        for &i in selection {
            selected |= &self.sets[i].members;
        }
        if self.tried.contains(&selected) {
            return Ok(None);
        }
        let words_per_set = OVERHEAD_WORDS + selected.len() / u64::BITS as usize;
        if self.tried.len() * words_per_set < MOST_REMEMBERED_WORDS {
            self.tried.insert(selected.clone());
        }
        satellite::solve(&self.query, &selected, context)
    }

    /// A lower bound on the chance that a selection suits a given minimal cluster: that it has every
    /// wanted set, and none that meets the rim. We add up the negative logarithms of those chances.
    fn success_chance(&self, rates: &[f64]) -> f64 {
        // A fractional knapsack finds the least likely sets whose boundaries sum to at most q. They
        // are the first, as long as the rates fall no faster than exponentially with the boundary.
        let mut room = self.query.q as f64;
        let mut selecting_wanted = 0.0;
        for (set, rate) in self.sets.iter().zip(rates) {
            let taken = room.min(set.boundary as f64);
            selecting_wanted -= rate.ln() * taken / set.boundary as f64;
            room -= taken;
        }
        let avoiding_rim = self.most_weight_on_rim(|i| -(-rates[i]).ln_1p());
        (-selecting_wanted - avoiding_rim).exp()
    }

    fn rates_with_decay(&self, decay: f64) -> SelectionRates {
        let rate = |set: &ImportantSet| (-decay * set.boundary as f64).exp().min(HIGHEST_SELECTION_RATE);
        let rates: Vec<_> = self.sets.iter().map(rate).collect();
        let success = self.success_chance(&rates);
        SelectionRates { rates, success }
    }

    fn best_rates(&self) -> SelectionRates {
        let q = self.query.q.max(1) as f64;
        let decays = (0..DECAY_COUNT).map(|i| f64::from(i * i) / DECAY_DIVISOR / q);
        let papers_decay = 4_f64.ln();
        let candidates = decays.chain([papers_decay]).map(|decay| self.rates_with_decay(decay));
        let best = candidates.reduce(|best, next| if next.success > best.success { next } else { best });
        best.expect("there are candidates")
    }

    fn at_random(&mut self, context: &mut RunContext) -> ClusterAnswer {
        let SelectionRates { rates, success } = self.best_rates();
        let randomization = context.randomization.as_mut().expect("the run is randomized");
        let trials = randomization.trials_for_next_search(success);
        for _ in 0..trials {
            let randomization = context.randomization.as_mut().expect("the run is randomized");
            let mut selection = Vec::new();
            for (i, &rate) in rates.iter().enumerate() {
                if randomization.random.random_bool(rate) {
                    selection.push(i);
                }
            }
            if let Some(cluster) = self.trial(&selection, context)? {
                return Ok(Some(cluster));
            }
        }
        Ok(None)
    }

    /// Tries a family of selections, of which one has the wanted sets and none that meets the rim.
    fn by_splitters(&mut self, context: &mut RunContext) -> ClusterAnswer {
        let boundaries = self.sets.iter().map(|set| set.boundary).collect_vec();
        let most_on_rim = |class: Range<usize>| {
            let one_if_in_class = |i| if class.contains(&i) { 1.0 } else { 0.0 };
            self.most_weight_on_rim(one_if_in_class) as usize
        };
        let classes = BoundaryClasses::smallest(&boundaries, self.query.q, most_on_rim);
        if classes.uses_splitter() {
            context.steps.count("splitter");
        }
        for selection in classes.selections() {
            if let Some(cluster) = self.trial(&selection, context)? {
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

    /// Sums the chances of all selections that give a cluster.
    fn exact_success(reduction: &mut SatelliteReduction, rates: &[f64], context: &mut RunContext) -> f64 {
        let mut success = 0.0;
        for selection in (0..rates.len()).powerset() {
            reduction.tried.clear();
            if reduction.trial(&selection, context).unwrap().is_some() {
                let chance = |i| if selection.contains(&i) { rates[i] } else { 1.0 - rates[i] };
                success += (0..rates.len()).map(chance).product::<f64>();
            }
        }
        success
    }

    /// For the smallest p that has a cluster.
    #[test]
    fn a_trial_succeeds_as_often_as_claimed_and_as_the_paper_promises() {
        let mut random = seeded(4);
        let stop = Stop::default();
        let mut uncertain_cases = 0;
        for case in 0..1500 {
            let graph = random_graph(9, &mut random);
            let graph = induced(&graph, &components(&graph)[0]);
            let component: Vec<_> = graph.vertices().collect();
            let q = (graph.weighted_degree(0) - 1 - case % 2).max(0);
            let context = &mut RunContext::new(&stop, None);
            for p in 1.. {
                let query = RestrictedQuery {
                    graph: &graph,
                    component: &component,
                    v: 0,
                    measure: Measure::Size,
                    p,
                    q,
                };
                let mut reduction = SatelliteReduction::new(query, context).unwrap();
                let SelectionRates { rates, success: claimed } = reduction.best_rates();
                assert!(claimed >= 15.2_f64.powi(-q as i32), "{graph:?} {q}");
                if rates.len() > 7 {
                    break;
                }
                let actual = exact_success(&mut reduction, &rates, context);
                if actual > 0.0 {
                    // The margin is for the rounding of a claim that is tight.
                    assert!(actual >= claimed * (1.0 - 1e-9), "{graph:?} {q}");
                    uncertain_cases += usize::from(actual < 0.99);
                    break;
                }
            }
        }
        assert!(uncertain_cases > 50, "{uncertain_cases}");
    }
}
