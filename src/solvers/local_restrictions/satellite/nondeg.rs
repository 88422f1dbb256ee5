//! Lemma 16: the Satellite problem for `nondeg`.
//!
//! Guess the cluster's size, which turns the limit on non-neighbours into a least degree. A satellite
//! with a member of lower degree must go. Each core vertex then has a *bin* for each neighbour that
//! it can spare, and each link that is cut must fill a bin of its vertex.
//!
//! At most q links are cut. So colour the bins by a perfect hash family, and let each such link use up
//! a colour of its vertex: different colours are different bins, and some colouring gives the bins of
//! any solution different colours.

use std::collections::BTreeMap;

use clustercert_checker::{Vertex, Weight};

use super::super::context::RunContext;
use super::super::families::{ColourSet, colour_set};
use super::problem::{Satellite, SatelliteAnswer, SatelliteProblem};
use super::table::{SatelliteTable, by_size};

pub fn solve(problem: &SatelliteProblem, context: &mut RunContext) -> SatelliteAnswer {
    let query = problem.query;
    // A cluster is a core vertex, its neighbours, and at most p others.
    let least_core_degree = problem.core.iter().map(|&u| query.graph.degree(u)).min().unwrap_or(0);
    let largest_size = query.p.saturating_add(least_core_degree + 1);
    for size in by_size(problem, largest_size, context)?.into_states() {
        if let Some(left_out) = solve_at_size(problem, size, context)? {
            return Ok(Some(left_out));
        }
    }
    Ok(None)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct NondegState {
    size: usize,
    used_colours: ColourSet,
}

/// A smaller cluster with the degrees that `size` asks for is within the measure too.
fn solve_at_size(problem: &SatelliteProblem, size: usize, context: &mut RunContext) -> SatelliteAnswer {
    let needed_degree = (size - 1).saturating_sub(problem.query.p);
    let Some(bins) = CoreBins::new(problem, size, needed_degree) else { return Ok(None) };
    let bin_count = bins.counts.values().sum::<usize>();
    let colour_count = bin_count.min(bins.most_cut_links);
    context.check_colour_count(colour_count)?;
    context.steps.add("nondeg_colours", colour_count);

    let may_stay = |satellite: &Satellite| satellite.least_degree >= needed_degree;
    let keep = |state: NondegState, satellite: &Satellite| {
        let grown = state.size + satellite.members.len();
        (grown <= size && may_stay(satellite)).then_some(NondegState { size: grown, ..state })
    };
    let start = NondegState { size: problem.core.len(), used_colours: 0 };
    let family_size = context.hashes.plan(bin_count, colour_count) as u64;
    for index in 0..family_size {
        context.stop.check()?;
        let colouring = context.hashes.colouring(bin_count, colour_count, index);
        let bin_colours = BinColours::new(&bins, &colouring);
        let leave_out = |state: NondegState, satellite: &Satellite| {
            // The bins already allow for the links of a satellite that must go.
            let links = if may_stay(satellite) { &satellite.links[..] } else { &[] };
            let ways = bin_colours.ways_to_cut(state.used_colours, links);
            ways.into_iter().map(move |used_colours| NondegState { used_colours, ..state })
        };
        let table = SatelliteTable::fill(problem, start, keep, leave_out, context)?;
        if let Some(left_out) = table.into_left_out() {
            return Ok(Some(left_out));
        }
    }
    Ok(None)
}

struct CoreBins {
    /// How many neighbours each core vertex can spare, if it could lose more than that.
    counts: BTreeMap<Vertex, usize>,
    /// The most links that those vertices can lose together.
    most_cut_links: usize,
}

impl CoreBins {
    /// `None` if the satellites that must go cost too much already: in boundary, in size, or in the
    /// degree of a core vertex.
    fn new(problem: &SatelliteProblem, size: usize, needed_degree: usize) -> Option<Self> {
        let graph = problem.query.graph;
        let mut forced_boundary: Weight = 0;
        let mut largest_size = problem.core.len();
        let mut lost_links = vec![0; graph.vertex_count()];
        let mut links_at_risk = vec![0; graph.vertex_count()];
        for satellite in &problem.satellites {
            if satellite.least_degree < needed_degree {
                forced_boundary += satellite.boundary;
                for &u in &satellite.links {
                    lost_links[u as usize] += 1;
                }
            } else {
                largest_size += satellite.members.len();
                for &u in &satellite.links {
                    links_at_risk[u as usize] += 1;
                }
            }
        }
        let boundary_left = usize::try_from(problem.query.q - forced_boundary).ok()?;
        let surplus_vertices = largest_size.checked_sub(size)?;

        let mut counts = BTreeMap::new();
        let mut links_with_bins = 0;
        for &u in &problem.core {
            let spare = graph.degree(u).checked_sub(lost_links[u as usize] + needed_degree)?;
            let most_lost = boundary_left.min(surplus_vertices).min(links_at_risk[u as usize]);
            if spare < most_lost {
                counts.insert(u, spare);
                links_with_bins += links_at_risk[u as usize];
            }
        }
        Some(Self { counts, most_cut_links: boundary_left.min(links_with_bins) })
    }
}

struct BinColours {
    of_vertex: BTreeMap<Vertex, ColourSet>,
    /// The colours that two or more vertices have.
    shared: ColourSet,
}

impl BinColours {
    /// `colouring` has a colour for each bin, in the order of their vertices.
    fn new(bins: &CoreBins, colouring: &[u8]) -> Self {
        let mut of_vertex = BTreeMap::new();
        let mut seen: ColourSet = 0;
        let mut shared = 0;
        let mut first_bin = 0;
        for (&u, &count) in &bins.counts {
            let colours = colour_set(colouring.iter().copied().skip(first_bin).take(count));
            first_bin += count;
            shared |= seen & colours;
            seen |= colours;
            of_vertex.insert(u, colours);
        }
        Self { of_vertex, shared }
    }

    /// The sets of colours that may be in use once each link has taken a fresh colour of its vertex.
    fn ways_to_cut(&self, used: ColourSet, links: &[Vertex]) -> Vec<ColourSet> {
        let mut ways = vec![used];
        for colours in links.iter().filter_map(|u| self.of_vertex.get(u)) {
            let mut extended = Vec::new();
            for used in ways {
                let fresh = colours & !used;
                let unshared = fresh & !self.shared;
                // A colour that no other vertex has is always a best choice.
                let mut choices = if unshared == 0 { fresh } else { lowest_colour(unshared) };
                while choices != 0 {
                    let choice = lowest_colour(choices);
                    extended.push(used | choice);
                    choices &= !choice;
                }
            }
            extended.sort_unstable();
            extended.dedup();
            ways = extended;
        }
        ways
    }
}

/// As a set of one. `colours` is not empty.
fn lowest_colour(colours: ColourSet) -> ColourSet {
    1 << colours.trailing_zeros()
}
