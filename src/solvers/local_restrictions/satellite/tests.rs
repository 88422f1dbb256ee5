//! Lemmas 13, 14 and 16: the Satellite problem for each measure.
//!
//! The cluster holds a core, and each satellite (a component of the rest) wholly or not at all.
//! Satellites are not adjacent, so a table can decide them one at a time.
//!
//! Where we differ from the paper:
//! - Each table holds the least boundary of the satellites left out, which never exceeds q.
//! - The measures count adjacent pairs rather than edges, so that parallel edges do no harm.
//! - For `nondeg`, capacities are worked out after the satellites that must go have gone, and only
//!   a core vertex that could exceed its capacity gets bins.
//! - Edges of weight 0 join no satellites into one. Where they would mislead a table, `zero_weights`
//!   takes over.

use std::collections::BTreeMap;

use clustercert_checker::{Graph, Measure, Vertex, Weight};
use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::search::{Colours, Found, Gauge, Query, Search};
use super::zero_weights;
use crate::stop::Stopped;

#[derive(Default)]
pub struct Satellite {
    pub members: Vec<Vertex>,
    pub boundary: Weight,
    /// The core's end of each adjacent pair between the satellite and the core.
    links: Vec<Vertex>,
    non_edges: usize,
    least_degree: usize,
    /// An edge of weight 0 leads to the core.
    has_free_link: bool,
    /// An edge of weight 0 leads to another satellite.
    meets_another: bool,
}

/// For each state: the least boundary that reaches it, and the satellites left out on the way.
type Table<State> = BTreeMap<State, (Weight, Vec<usize>)>;

/// The satellites are the components of `selected` by edges of positive weight, and the core is all
/// other vertices.
pub fn solve(query: &Query, selected: &FixedBitSet, search: &mut Search) -> Found {
    let core: Vec<_> = selected.zeroes().map(|u| u as Vertex).collect();
    let core_measure = Gauge::new(query.graph).measure(query.measure, &core);
    if core_measure > query.p {
        return Ok(None);
    }
    let problem = Problem { query, satellites: satellites(query.graph, selected), core };
    let misleads = |satellite: &Satellite| match query.measure {
        Measure::Size => false,
        Measure::Nonedge => satellite.meets_another,
        // There are only q colours for the links that are cut.
        Measure::Nondeg => satellite.meets_another || satellite.has_free_link,
    };
    let (step, left_out) = match query.measure {
        _ if problem.satellites.iter().any(misleads) => (
            "satellite_zero_weights",
            zero_weights::left_out(query, &problem.core, &problem.satellites, search)?,
        ),
        Measure::Size => ("satellite_size", first(problem.sizes(query.p, search)?)),
        Measure::Nonedge => ("satellite_nonedge", first(problem.non_edges(core_measure, search)?)),
        Measure::Nondeg => ("satellite_nondeg", problem.non_degrees(search)?),
    };
    search.steps.count(step);
    Ok(left_out.map(|left_out| {
        let kept = problem.satellites.iter().enumerate().filter(|(i, _)| left_out.binary_search(i).is_err());
        problem.core.iter().chain(kept.flat_map(|(_, satellite)| &satellite.members)).copied().collect()
    }))
}

fn first<State>(table: Table<State>) -> Option<Vec<usize>> {
    table.into_values().next().map(|(_, left_out)| left_out)
}

fn satellites(graph: &Graph, selected: &FixedBitSet) -> Vec<Satellite> {
    let mut homes = vec![None; graph.vertex_count()];
    let mut all = Vec::new();
    for first in selected.ones() {
        if homes[first].is_some() {
            continue;
        }
        homes[first] = Some(all.len());
        let (mut members, mut pending) = (Vec::new(), vec![first as Vertex]);
        while let Some(v) = pending.pop() {
            members.push(v);
            for (u, weight) in graph.incident(v) {
                if weight > 0 && selected[u as usize] && homes[u as usize].is_none() {
                    homes[u as usize] = Some(all.len());
                    pending.push(u);
                }
            }
        }
        let is_member = |u: Vertex| homes[u as usize] == homes[first];
        all.push(Satellite::new(graph, members, selected, is_member));
    }
    all
}

impl Satellite {
    fn new(
        graph: &Graph,
        members: Vec<Vertex>,
        selected: &FixedBitSet,
        is_member: impl Fn(Vertex) -> bool,
    ) -> Self {
        let mut satellite = Self::default();
        let mut inner_ends = 0;
        for (u, weight) in members.iter().flat_map(|&v| graph.incident(v)) {
            if is_member(u) {
                inner_ends += 1;
            } else if selected[u as usize] {
                satellite.meets_another = true;
            } else {
                satellite.boundary += weight;
                satellite.links.push(u);
                satellite.has_free_link |= weight == 0;
            }
        }
        satellite.least_degree = members.iter().map(|&v| graph.degree(v)).min().unwrap_or(0);
        satellite.non_edges = (members.len() * (members.len() - 1) - inner_ends) / 2;
        Self { members, ..satellite }
    }
}

struct Problem<'a> {
    query: &'a Query<'a>,
    core: Vec<Vertex>,
    satellites: Vec<Satellite>,
}

impl Problem<'_> {
    /// The states that deciding every satellite can lead to, with a boundary of at most q.
    fn tabulate<State: Ord + Copy, Next: IntoIterator<Item = State>>(
        &self,
        start: State,
        keep: impl Fn(State, &Satellite) -> Option<State>,
        leave_out: impl Fn(State, &Satellite) -> Next,
        search: &mut Search,
    ) -> Result<Table<State>, Stopped> {
        let mut table = Table::from([(start, (0, Vec::new()))]);
        for (index, satellite) in self.satellites.iter().enumerate() {
            let mut next = Table::new();
            let mut offer = |state, boundary, left_out: &[usize], also: Option<usize>| {
                if next.get(&state).is_none_or(|known| boundary < known.0) {
                    next.insert(state, (boundary, left_out.iter().copied().chain(also).collect()));
                }
                next.len()
            };
            for (&state, (boundary, left_out)) in &table {
                let mut entries =
                    keep(state, satellite).map_or(0, |kept| offer(kept, *boundary, left_out, None));
                if boundary + satellite.boundary <= self.query.q {
                    for state in leave_out(state, satellite) {
                        entries = offer(state, boundary + satellite.boundary, left_out, Some(index));
                    }
                }
                search.afford(entries)?;
            }
            table = next;
        }
        Ok(table)
    }

    /// The knapsack. A state is the cluster's size.
    fn sizes(&self, most: usize, search: &mut Search) -> Result<Table<usize>, Stopped> {
        let keep = |size, satellite: &Satellite| Some(size + satellite.members.len()).filter(|&s| s <= most);
        self.tabulate(self.core.len(), keep, |size, _| [size], search)
    }

    /// A state is the cluster's size and its number of non-edges.
    fn non_edges(&self, in_core: usize, search: &mut Search) -> Result<Table<(usize, usize)>, Stopped> {
        let keep = |(size, missing), satellite: &Satellite| {
            let added = satellite.members.len();
            let missing = missing + satellite.non_edges + size * added - satellite.links.len();
            (missing <= self.query.p).then_some((size + added, missing))
        };
        self.tabulate((self.core.len(), in_core), keep, |state, _| [state], search)
    }

    /// Guesses the cluster's size, which turns the limit on non-neighbours into a least degree.
    fn non_degrees(&self, search: &mut Search) -> Result<Option<Vec<usize>>, Stopped> {
        let least_degree = self.core.iter().map(|&u| self.query.graph.degree(u)).min().unwrap_or(0);
        for size in self.sizes(self.query.p.saturating_add(least_degree + 1), search)?.into_keys() {
            if let Some(left_out) = self.non_degrees_at(size, search)? {
                return Ok(Some(left_out));
            }
        }
        Ok(None)
    }

    /// Each core vertex has a bin for each neighbour that it can spare. The bins are coloured, and
    /// each link that is cut uses up a colour of its vertex. A state is the size and the colours used.
    fn non_degrees_at(&self, size: usize, search: &mut Search) -> Result<Option<Vec<usize>>, Stopped> {
        let degree = (size - 1).saturating_sub(self.query.p);
        let Some((bins, links)) = self.bins(size, degree) else { return Ok(None) };
        let total = bins.values().sum::<usize>();
        let colours = total.min(links);
        search.afford_colours(colours)?;
        let keep = |(kept, used), satellite: &Satellite| {
            let kept = kept + satellite.members.len();
            (kept <= size && satellite.least_degree >= degree).then_some((kept, used))
        };
        search.steps.add("nondeg_colours", colours);
        for index in 0..search.hashes.plan(total, colours) as u64 {
            search.stop.check()?;
            let palettes = Palettes::new(&bins, &search.hashes.colouring(total, colours, index));
            let leave_out = |(kept, used), satellite: &Satellite| {
                let links = if satellite.least_degree >= degree { &satellite.links[..] } else { &[] };
                palettes.spend(used, links).into_iter().map(move |used| (kept, used))
            };
            if let Some(left_out) = first(self.tabulate((self.core.len(), 0), keep, leave_out, search)?) {
                return Ok(Some(left_out));
            }
        }
        Ok(None)
    }

    /// How many neighbours each core vertex can spare, if it could lose more, and the most links that
    /// those vertices can lose together. `None` if the satellites of low degree cost too much already.
    fn bins(&self, size: usize, degree: usize) -> Option<(BTreeMap<Vertex, usize>, usize)> {
        let graph = self.query.graph;
        let (doomed, open): (Vec<_>, Vec<_>) = self.satellites.iter().partition(|s| s.least_degree < degree);
        let room = self.query.q - doomed.iter().map(|s| s.boundary).sum::<Weight>();
        let room = usize::try_from(room).ok()?;
        let surplus =
            (self.core.len() + open.iter().map(|s| s.members.len()).sum::<usize>()).checked_sub(size)?;
        let (mut lost, mut at_risk) = (vec![0; graph.vertex_count()], vec![0; graph.vertex_count()]);
        doomed.iter().flat_map(|s| &s.links).for_each(|&u| lost[u as usize] += 1);
        open.iter().flat_map(|s| &s.links).for_each(|&u| at_risk[u as usize] += 1);
        let (mut bins, mut links) = (BTreeMap::new(), 0);
        for &u in &self.core {
            let spare = graph.degree(u).checked_sub(lost[u as usize] + degree)?;
            if spare < room.min(surplus).min(at_risk[u as usize]) {
                bins.insert(u, spare);
                links += at_risk[u as usize];
            }
        }
        Some((bins, links.min(room)))
    }
}

/// The colours of each vertex's bins.
struct Palettes {
    of: BTreeMap<Vertex, Colours>,
    /// The colours that two or more vertices have.
    shared: Colours,
}

impl Palettes {
    fn new(bins: &BTreeMap<Vertex, usize>, colouring: &[u8]) -> Self {
        let (mut colours, mut seen, mut shared) = (colouring.iter(), 0, 0);
        let palette = |(&u, &count)| {
            let palette: Colours = colours.by_ref().take(count).fold(0, |all, colour| all | 1 << colour);
            shared |= seen & palette;
            seen |= palette;
            (u, palette)
        };
        Self { of: bins.iter().map(palette).collect(), shared }
    }

    /// The ways to give each link a fresh colour of its vertex. A colour that no other vertex has is
    /// always a best choice.
    fn spend(&self, used: Colours, links: &[Vertex]) -> Vec<Colours> {
        links.iter().filter_map(|u| self.of.get(u)).fold(vec![used], |ways, palette| {
            let extended = ways.into_iter().flat_map(|used| {
                let free = palette & !used;
                let own = free & !self.shared;
                let choices = if own == 0 { free } else { 1 << own.trailing_zeros() };
                let colours = 0..Colours::BITS - choices.leading_zeros();
                colours.filter(move |colour| choices >> colour & 1 == 1).map(move |colour| used | 1 << colour)
            });
            extended.sorted_unstable().dedup().collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::graphs::Boundary;
    use crate::random::seeded;
    use crate::stop::Stop;

    fn cluster(graph: &Graph, core: usize, measure: Measure, p: usize, q: Weight) -> Option<Vec<Vertex>> {
        let component: Vec<_> = graph.vertices().collect();
        let query = Query { graph, component: &component, v: 0, measure, p, q };
        let selected = (core..component.len()).collect();
        solve(&query, &selected, &mut Search::new(&Stop::default(), None)).unwrap()
    }

    #[test]
    fn the_boundary_to_be_saved_may_exceed_q() {
        let edge = Graph::unweighted(2, [(0, 1)]).unwrap();
        assert_eq!(cluster(&edge, 1, Measure::Size, 2, 0), Some(vec![0, 1]));
    }

    #[test]
    fn a_doubled_edge_makes_up_for_no_missing_one() {
        let path = Graph::new(vec![0; 3], vec![(0, 1, 2), (0, 2, 2)]).unwrap();
        for measure in [Measure::Nonedge, Measure::Nondeg] {
            assert_eq!(cluster(&path, 1, measure, 0, 1), None);
            assert_eq!(cluster(&path, 1, measure, 0, 2).map(|found| found.len()), Some(2));
        }
    }

    #[test]
    fn neighbours_that_must_go_give_no_capacity() {
        let path = Graph::unweighted(5, [(3, 1), (1, 0), (0, 2), (2, 4)]).unwrap();
        assert_eq!(cluster(&path, 3, Measure::Nondeg, 0, 2), None);
    }

    #[test]
    fn nondeg_needs_no_colours_or_fewer_than_q() {
        let triangle = Graph::unweighted(3, [(0, 1), (0, 2), (1, 2)]).unwrap();
        assert_eq!(cluster(&triangle, 1, Measure::Nondeg, 0, 0).map(|found| found.len()), Some(3));
        assert!(cluster(&triangle, 2, Measure::Nondeg, 0, 9).is_some());
    }

    #[test]
    fn the_tables_match_trying_every_set_of_satellites() {
        let mut random = seeded(5);
        for case in 0..3000 {
            let measure = [Measure::Size, Measure::Nonedge, Measure::Nondeg, Measure::Nondeg][case % 4];
            let (core, n) = (random.random_range(1..7), random.random_range(8..13));
            let heaviest = random.random_range(1..3);
            let free_chance = if case % 3 == 0 { 0.2 } else { 0.0 };
            let mut edges = Vec::new();
            for (u, v) in (0..n).tuple_combinations() {
                let chance = if u < core { 0.6 } else { f64::from(u8::from(v == u + 1)) * 0.3 };
                if random.random_bool(chance) {
                    edges.push((u, v, random.random_range(1..=heaviest)));
                } else if random.random_bool(free_chance) {
                    edges.push((u, v, 0));
                }
            }
            let graph = Graph::new(vec![0; n as usize], edges).unwrap();
            let (mut gauge, mut boundary) = (Gauge::new(&graph), Boundary::new(&graph));
            let p = random.random_range(2..10);
            let all = satellites(&graph, &(core as usize..n as usize).collect());
            let sets = all.iter().powerset().map(|kept| {
                (0..core).chain(kept.iter().flat_map(|s| s.members.iter().copied())).collect_vec()
            });
            let least =
                sets.filter(|set| gauge.measure(measure, set) <= p).map(|set| boundary.of(&set)).min();
            let ask = |q| cluster(&graph, core as usize, measure, p, q);
            assert!(least == Some(0) || ask(least.unwrap_or(99) - 1).is_none(), "{graph:?} {core} {p}");
            if let Some(q) = least {
                let found = ask(q).unwrap_or_else(|| panic!("{graph:?} {core} {p}"));
                assert!(gauge.measure(measure, &found) <= p && boundary.of(&found) == q);
            }
        }
    }
}
