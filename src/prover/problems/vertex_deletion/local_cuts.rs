//! Finds the rank row that a point violates most on a region.
//!
//! The point is a mixture of the region's own solutions unless covering it takes more than one of them
//! in all. The prices of the cheapest cover are then the weights of a facet. These are the local
//! cuts of Applegate, Bixby, Chvátal and Cook, "TSP cuts which do not conform to the template paradigm".
//!
//! Floating point only chooses the weights. Any weights give a valid row, since its limit is then found
//! exactly. Every function here gives up once `steps_left` runs out.

use clustercert_checker::{Graph, MOST_RANK_VERTICES, Vertex};
use rand::Rng;

use super::graph::DeletionGraph;
use super::region::{RankRegion, positions};
use super::row::{RankAxiom, RankRow, RankTerm};
use super::simplex::CoveringSimplex;
use super::tuning;
use crate::random::Random;

/// A row that the values are likely to violate, on the region and some of its neighbours.
pub fn separate(
    deletion: &DeletionGraph,
    region: &RankRegion,
    values: &[f32],
    steps_left: &mut usize,
    random: &mut Random,
) -> Option<RankRow> {
    let prices = facet_prices(region, values, steps_left, random)?;
    let weights = whole_weights(&prices, common_denominator(&prices).into());
    let row = exact_row(&deletion.graph, region.axiom, &region.vertices, &weights, steps_left)?;
    Some(lifted(deletion, &row, values, steps_left).unwrap_or(row))
}

/// Prices at which no solution of the region costs more than 1, and the point as much more as can be.
/// This is column generation, in which a column is a solution.
fn facet_prices(
    region: &RankRegion,
    values: &[f32],
    steps_left: &mut usize,
    random: &mut Random,
) -> Option<Vec<f64>> {
    let size = region.vertices.len();
    let point: Vec<f64> = region.vertices.iter().map(|&v| values[v as usize].into()).collect();
    let mut simplex = CoveringSimplex::new(point.clone());
    let mut column = 0;
    loop {
        *steps_left = steps_left.checked_sub(size)?;
        let is_optimal = simplex.optimise(tuning::MOST_PIVOTS_PER_VERTEX * size);
        let prices = simplex.prices();
        let cover_cost: f64 = prices.iter().zip(&point).map(|(price, value)| price * value).sum();
        // More columns would only make the cover cheaper still.
        if !is_optimal || cover_cost < tuning::LEAST_COVER_COST {
            return None;
        }
        let order = greedy_order(prices, random);
        column = greedy_column(region, prices, &order, column, random);
        if price_of(column, prices) < tuning::GOOD_GREEDY_PRICE {
            let dearest = region.heaviest(&whole_weights(prices, tuning::PRICE_UNITS), steps_left)?;
            column = region.extended(dearest.subset, &order);
            if price_of(column, prices) < 1.0 + tuning::PRICE_TOLERANCE {
                return Some(prices.to_vec());
            }
        }
        simplex.add(positions(column).map(|position| position as u32).collect());
    }
}

fn price_of(subset: u64, prices: &[f64]) -> f64 {
    positions(subset).map(|position| prices[position]).sum()
}

/// The positions, roughly by falling price.
fn greedy_order(prices: &[f64], random: &mut Random) -> Vec<usize> {
    let mut priorities = Vec::with_capacity(prices.len());
    for price in prices {
        priorities.push((price + tuning::GREEDY_PRICE_OFFSET) * random.random_range(tuning::GREEDY_NOISE));
    }
    let mut order: Vec<usize> = (0..prices.len()).collect();
    order.sort_unstable_by(|&a, &b| priorities[b].total_cmp(&priorities[a]));
    order
}

/// The dearest of three greedy solutions: from nothing, from the priced vertices of the `previous`
/// column, and from a random half of those.
fn greedy_column(
    region: &RankRegion,
    prices: &[f64],
    order: &[usize],
    previous: u64,
    random: &mut Random,
) -> u64 {
    let mut priced = 0;
    for position in positions(previous) {
        if prices[position] > tuning::LEAST_PRICE {
            priced |= 1 << position;
        }
    }
    let starts = [0, priced, priced & random.random::<u64>()];
    let solutions = starts.into_iter().map(|start| region.extended(start, order));
    solutions.max_by(|&a, &b| price_of(a, prices).total_cmp(&price_of(b, prices))).expect("there are three")
}

/// The least denominator with which all prices are nearly fractions, or else the greatest allowed.
fn common_denominator(prices: &[f64]) -> u32 {
    let is_whole = |numerator: f64| (numerator - numerator.round()).abs() < tuning::NUMERATOR_TOLERANCE;
    let suits = |&denominator: &u32| prices.iter().all(|price| is_whole(price * f64::from(denominator)));
    (1..tuning::MOST_DENOMINATOR).find(suits).unwrap_or(tuning::MOST_DENOMINATOR)
}

/// The prices in whole numbers, where a price of 1 is `units`. Only rounding puts one outside 0 to 1.
fn whole_weights(prices: &[f64], units: f64) -> Vec<u32> {
    prices.iter().map(|price| (price.min(1.0) * units).round() as u32).collect()
}

/// The row with these weights, and with the limit that the checker will find.
fn exact_row(
    graph: &Graph,
    axiom: RankAxiom,
    vertices: &[Vertex],
    weights: &[u32],
    steps_left: &mut usize,
) -> Option<RankRow> {
    let terms = vertices.iter().zip(weights).map(|(&vertex, &weight)| RankTerm { vertex, weight });
    let mut row = RankRow::new(axiom, terms.collect(), 0);
    // The search runs on just the vertices that the row keeps, as the checker's does.
    let support = RankRegion::new(graph, row.vertices.clone(), axiom);
    row.limit = support.heaviest(&row.weights, steps_left)?.weight;
    Some(row)
}

/// Gives some neighbours of the row, in turn, the greatest weight that keeps its limit.
fn lifted(
    deletion: &DeletionGraph,
    row: &RankRow,
    values: &[f32],
    steps_left: &mut usize,
) -> Option<RankRow> {
    let newcomers = vertices_to_lift(deletion, row, values);
    let region = RankRegion::new(&deletion.graph, [row.vertices.as_slice(), &newcomers].concat(), row.axiom);
    let old_weight = |v: &Vertex| row.vertices.binary_search(v).map_or(0, |index| row.weights[index]);
    let mut weights: Vec<u32> = region.vertices.iter().map(old_weight).collect();
    for v in newcomers {
        // With the whole limit as its weight, v is in a heaviest solution, and the rest of that is the
        // most that can be kept beside v.
        let position = region.vertices.partition_point(|&u| u < v);
        weights[position] = row.limit;
        let beside = region.heaviest(&weights, steps_left)?.weight - row.limit;
        weights[position] = row.limit - beside;
    }
    exact_row(&deletion.graph, row.axiom, &region.vertices, &weights, steps_left)
}

/// Vertices with several neighbours in the row, the most promising first. They at most double the row.
fn vertices_to_lift(deletion: &DeletionGraph, row: &RankRow, values: &[f32]) -> Vec<Vertex> {
    let mut neighbours = Vec::new();
    for &v in &row.vertices {
        let scanned = deletion.graph.neighbours(v).iter().take(tuning::MOST_SCANNED_NEIGHBOURS);
        neighbours.extend(scanned.copied().filter(|u| row.vertices.binary_search(u).is_err()));
    }
    neighbours.sort_unstable();
    // A run repeats one vertex, once for each of its neighbours in the row.
    let mut runs: Vec<&[Vertex]> = neighbours.chunk_by(|u, v| u == v).filter(|run| run.len() > 1).collect();
    let promise =
        |run: &[Vertex]| run.len() as f32 * (values[run[0] as usize] + tuning::LIFTING_VALUE_OFFSET);
    runs.sort_by(|a, b| promise(b).total_cmp(&promise(a)));

    let room = row.vertices.len().min(MOST_RANK_VERTICES - row.vertices.len());
    let mut newcomers = Vec::new();
    for v in runs.into_iter().take(room).map(|run| run[0]) {
        let adds_keepable_edge = row.vertices.iter().chain(&newcomers).any(|&u| deletion.is_keepable(u, v));
        if !adds_keepable_edge {
            newcomers.push(v);
        }
    }
    newcomers
}
