//! Lemmas 10 and 12: the reduction to the Satellite problem, at random or by splitters.
//!
//! The components outside a minimal cluster are important sets, whose boundaries sum to at most q
//! (Lemma 9). If a selection of important sets has all of those, and no set that meets the cluster's
//! rim (its members with an edge out), then the cluster is the unselected vertices plus some
//! components of the selected ones. That is the Satellite problem.
//!
//! Where we differ from the paper:
//! - We work within v's component, since other components would be important sets of boundary 0.
//! - The rim lies among the neighbours of important sets, so a set with none of those is always selected.
//! - The chance of success, and the number of sets to avoid, are bounded from the sets at hand
//!   rather than from the worst case. The paper's 4^-boundary is one of the selection rates compared.

use clustercert_checker::{Graph, Vertex, Weight};
use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rand::Rng;
use rustc_hash::FxHashSet;

use super::important_sets::{ImportantSet, important_sets};
use super::satellite;
use super::search::{Found, Query, Search};
use super::splitters::selections;
use crate::graphs::induced;
use crate::stop::Stopped;

/// How many words of vertex sets are remembered, so that a repeated selection is not solved again.
const MOST_REMEMBERED: usize = 1 << 20;

pub fn find(query: &Query, search: &mut Search) -> Found {
    let (graph, q) = positive(induced(query.graph, query.component), query.q)
        .ok_or_else(|| search.give_up("the weights are too large".into()))?;
    let component: Vec<_> = graph.vertices().collect();
    let v = query.component.partition_point(|&u| u < query.v) as Vertex;
    let mut reduction =
        Reduction::new(Query { graph: &graph, component: &component, v, q, ..*query }, search)?;
    let found =
        if search.chance.is_some() { reduction.at_random(search) } else { reduction.by_splitters(search) };
    Ok(found?.map(|cluster| cluster.iter().map(|&u| query.component[u as usize]).collect()))
}

/// The same clusters with no edge of weight 0: all such edges together weigh less than one unit.
fn positive(graph: Graph, q: Weight) -> Option<(Graph, Weight)> {
    let scale = graph.edges().filter(|edge| edge.2 == 0).count() as Weight + 1;
    if scale == 1 {
        return Some((graph, q));
    }
    let edges = graph.edges().map(|(u, v, weight)| (u, v, weight.saturating_mul(scale).max(1))).collect();
    Some((Graph::new(vec![0; graph.vertex_count()], edges).ok()?, (q + 1).checked_mul(scale)? - 1))
}

struct Reduction<'a> {
    query: Query<'a>,
    /// The union of the important sets that cannot meet the rim.
    always: FixedBitSet,
    /// The other important sets, by increasing boundary.
    sets: Vec<ImportantSet>,
    /// For each vertex that could be on the rim, the sets that hold it.
    holders: Vec<Vec<usize>>,
    largest_rim: usize,
    tried: FxHashSet<FixedBitSet>,
}

impl<'a> Reduction<'a> {
    fn new(query: Query<'a>, search: &mut Search) -> Result<Self, Stopped> {
        let graph = query.graph;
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
        let largest_rim = usize::try_from(query.q / lightest).unwrap_or(usize::MAX);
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

    /// For each boundary size, guesses how many sets of that size are wanted, and tries a family of
    /// selections of which one has those sets and none that meets the rim.
    fn by_splitters(&mut self, search: &mut Search) -> Found {
        let mut classes = Vec::new();
        let mut first = 0;
        for class in self.sets.chunk_by(|a, b| a.boundary == b.boundary) {
            let sets = first..first + class.len();
            let avoided = self.on_rim(|i| f64::from(u8::from(sets.contains(&i)))) as usize;
            first = sets.end;
            classes.push((sets, class[0].boundary, avoided));
        }
        // Each choice is a selection so far, with the boundary that is left for the later classes.
        type Choices = Box<dyn Iterator<Item = (Vec<usize>, Weight)>>;
        let mut stack: Vec<Choices> = vec![Box::new(std::iter::once((Vec::new(), self.query.q)))];
        while let Some(choices) = stack.last_mut() {
            let Some((selection, room)) = choices.next() else {
                stack.pop();
                continue;
            };
            if let Some((sets, boundary, avoided)) = classes.get(stack.len() - 1).cloned() {
                let most = (room / boundary).min(sets.len() as Weight);
                stack.push(Box::new((0..=most).rev().flat_map(move |wanted| {
                    let earlier = selection.clone();
                    selections(sets.len(), wanted as usize, avoided).map(move |chosen| {
                        let all = earlier.iter().copied().chain(chosen.iter().map(|i| sets.start + i));
                        (all.collect(), room - wanted * boundary)
                    })
                })));
            } else if let Some(cluster) = self.attempt(selection.into_iter(), search)? {
                return Ok(Some(cluster));
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use clustercert_checker::Measure;

    use super::*;
    use crate::crosscheck::generate::random_graph;
    use crate::graphs::components;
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
            let query = Query { graph: &graph, component: &component, v: 0, measure: Measure::Size, p: 1, q };
            let mut reduction = Reduction::new(query, search).unwrap();
            let (rates, claimed) = reduction.best_rates();
            assert!(claimed >= 15.2_f64.powi(-q as i32), "{graph:?} {q}");
            if rates.len() > 7 {
                continue;
            }
            let mut actual = 0.0;
            while actual == 0.0 {
                for selection in (0..rates.len()).powerset() {
                    reduction.tried.clear();
                    if reduction.attempt(selection.iter().copied(), search).unwrap().is_some() {
                        let chance = |i| if selection.contains(&i) { rates[i] } else { 1.0 - rates[i] };
                        actual += (0..rates.len()).map(chance).product::<f64>();
                    }
                }
                reduction.query.p += 1;
            }
            assert!(actual >= claimed * (1.0 - 1e-9), "{graph:?} {q}");
            uncertain += usize::from(actual < 0.99);
        }
        assert!(uncertain > 50, "{uncertain}");
    }
}
