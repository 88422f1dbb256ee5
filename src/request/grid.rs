//! From decimals to the checker's whole numbers: exactly if that fits, and otherwise by rounding.

use clustercert_checker::{CHANGE_DECIMALS, Cost, MOST_DECIMALS, Problem, Resolution, Rounding, Weight};

use crate::text::Result;
use crate::text::number::Decimal;

/// The checker's limit on a weight, and on the sum of the weights of one kind.
const MOST_UNITS: Cost = 1 << 60;
/// Covers the digits past the 36th that reading and summing lose, in the units of `Rounding::change`.
/// docs/certificate/rounding.md bounds that loss.
const LOST_DIGITS: Cost = 1000;
/// With fewer steps than this to a weight, rounding gives another graph. Only a resolution of very
/// many digits leaves so little room.
const FEWEST_STEPS_PER_WEIGHT: Cost = 1000;

/// A resolution that is typed as a float has 17 digits, and would leave the weights five. Where those
/// are rounded anyway, it may move by one part in this many.
const RESOLUTION_PRECISION: Cost = 10_000_000_000;

/// Every number that shares an instance's unit.
#[derive(Clone, Debug)]
pub struct Amounts {
    /// One for each link, or none if they all weigh 1.
    pub links: Vec<Decimal>,
    pub link_count: usize,
    pub non_edges: Vec<Decimal>,
    pub vertices: Vec<Decimal>,
    /// Editing only.
    pub missing_cost: Option<Decimal>,
    /// The number of pairs that cost `missing_cost`.
    pub missing_pairs: Cost,
    /// A budget or q. It is rounded down to the grid, which changes nothing about sums of weights.
    pub limit: Option<Decimal>,
}

/// A way to round.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub decimals: i32,
    /// Then the missing cost is rounded too.
    pub needed: bool,
}

/// Amounts that are multiples of 10^-grid, and fit the checker's arithmetic in that unit.
pub struct Fitted {
    pub amounts: Amounts,
    pub grid: i16,
    pub rounding: Option<Rounding>,
}

impl Amounts {
    /// Rounds as `asked` says, and further if that does not fit. Then a long resolution is shortened too.
    pub fn fit(self, problem: &mut Problem, asked: Option<Step>) -> Result<Fitted> {
        if let Some(step) = asked {
            if let Some(fitted) = self.rounded(problem, step) {
                return Ok(fitted);
            }
        } else if let Some(grid) = self.exact_grid(problem, true) {
            return Ok(Fitted { amounts: self, grid, rounding: None });
        }
        let is_shortened = !self.links.is_empty() && shorten_resolution(problem);
        let capacity = capacity(problem);
        let is_resolution_to_blame = capacity < FEWEST_STEPS_PER_WEIGHT * self.link_count as Cost;
        if is_resolution_to_blame || (self.links.is_empty() && problem.has_quality()) {
            return Err(
                "--resolution is too large or too precise for exact arithmetic on this graph: round it"
                    .into(),
            );
        }
        let finest =
            self.finest_decimals(problem, capacity).min(asked.map_or(i32::MAX, |step| step.decimals));
        // The estimate can be too fine by the weights that round up, and in CPM by the unit.
        for decimals in (finest - MOST_DECIMALS as i32..=finest).rev() {
            if decimals < 0 && !is_scale_free(problem) {
                break;
            } else if let Some(mut fitted) = self.rounded(problem, Step { decimals, needed: true }) {
                if is_shortened {
                    let change =
                        fitted.rounding.map_or(0, |rounding| rounding.change) + resolution_change(capacity);
                    fitted.rounding = Some(Rounding { decimals, change, needed: true });
                }
                return Ok(fitted);
            }
        }
        Err("the weights are too large for exact arithmetic: scale them down".into())
    }

    fn weights(&self) -> [&[Decimal]; 3] {
        [&self.links, &self.non_edges, &self.vertices]
    }

    fn rounded(&self, problem: &Problem, Step { decimals, needed }: Step) -> Option<Fitted> {
        i16::try_from(decimals).ok()?;
        let mut amounts = self.clone();
        let mut change = 0;
        for weights in [&mut amounts.links, &mut amounts.non_edges, &mut amounts.vertices] {
            for weight in weights {
                change += round(weight, decimals)?;
            }
        }
        if let Some(cost) = amounts.missing_cost.as_mut().filter(|_| needed) {
            change += self.missing_pairs * round(cost, decimals)?;
        }
        let grid = amounts.exact_grid(problem, !needed)?;
        let rounding = (change > 0).then_some(Rounding { decimals, change: change + LOST_DIGITS, needed });
        Some(Fitted { amounts, grid, rounding })
    }

    /// The coarsest grid that holds every weight exactly, if the weights fit in it.
    fn exact_grid(&self, problem: &Problem, with_limit: bool) -> Option<i16> {
        let limit =
            self.limit.filter(|_| with_limit && self.weights().iter().any(|weights| !weights.is_empty()));
        let all = self.weights().into_iter().flatten().copied().chain(self.missing_cost).chain(limit);
        if all.clone().any(Decimal::is_cut) {
            return None;
        }
        let finest = all.filter_map(Decimal::last_place).max().unwrap_or(0);
        let mut grids = vec![finest.max(0)];
        if is_scale_free(problem) {
            grids.push(finest);
        } else if finest > MOST_DECIMALS as i32 {
            return None;
        }
        grids.into_iter().find(|&grid| self.fits(problem, grid))?.try_into().ok()
    }

    fn fits(&self, problem: &Problem, grid: i32) -> bool {
        let total = |weights: &[Decimal]| {
            weights
                .iter()
                .try_fold(0, |sum: Cost, weight| Some(sum + Cost::from(in_units(*weight, grid)?).abs()))
        };
        let unit = in_units(Decimal::ONE, grid).unwrap_or(Weight::MAX);
        let link_total = match self.links.is_empty() {
            true => Some(self.link_count as Cost * Cost::from(unit)),
            false => total(&self.links),
        };
        let others = [&self.non_edges, &self.vertices, self.missing_cost.as_slice(), self.limit.as_slice()];
        link_total.is_some_and(|total| problem.holds(total, unit))
            && others.into_iter().all(|weights| total(weights).is_some_and(|total| total <= MOST_UNITS))
    }

    /// The most decimals at which the largest total is within `capacity`, by floating point.
    fn finest_decimals(&self, problem: &Problem, capacity: Cost) -> i32 {
        let singles = [self.missing_cost.as_slice(), self.limit.as_slice()];
        let totals = self.weights().into_iter().chain(singles).map(log_of_total);
        let finest = ((capacity as f64).log10() - totals.fold(f64::MIN, f64::max)).floor() as i32;
        if is_scale_free(problem) { finest.min(i16::MAX.into()) } else { finest.min(MOST_DECIMALS as i32) }
    }
}

/// Whether multiplying all weights by one factor changes nothing.
fn is_scale_free(problem: &Problem) -> bool {
    matches!(problem, Problem::Modularity { .. })
}

/// Modularity only: takes the first convergent of the resolution that is near enough to it. Returns
/// whether that is another number.
fn shorten_resolution(problem: &mut Problem) -> bool {
    let Problem::Modularity { resolution } = problem else { return false };
    let (a, b) = (Cost::from(resolution.numerator), Cost::from(resolution.denominator));
    let (mut above, mut below) = (a, b);
    let (mut earlier, mut latest) = ((0, 1), (1, 0));
    while below != 0 {
        let quotient = above / below;
        (above, below) = (below, above % below);
        (earlier, latest) = (latest, (quotient * latest.0 + earlier.0, quotient * latest.1 + earlier.1));
        if (latest.0 * b - a * latest.1).abs() <= a * latest.1 / RESOLUTION_PRECISION {
            break;
        }
    }
    *resolution = Resolution { numerator: latest.0 as i64, denominator: latest.1 as i64 };
    latest != (a, b)
}

/// A change of the weights that allows as large an error as `shorten_resolution` can cause.
fn resolution_change(capacity: Cost) -> Cost {
    capacity * Cost::pow(10, CHANGE_DECIMALS as u32) / RESOLUTION_PRECISION + 1
}

/// The largest total weight of the links that the problem holds.
fn capacity(problem: &Problem) -> Cost {
    let mut capacity = 0;
    for bit in (0..=MOST_UNITS.ilog2()).rev() {
        if problem.holds(capacity + (1 << bit), 1) {
            capacity += 1 << bit;
        }
    }
    capacity
}

/// The logarithm of the sum of the absolute values, which may be beyond the range of a float.
fn log_of_total(weights: &[Decimal]) -> f64 {
    let logs = weights.iter().filter_map(|weight| weight.log10());
    let Some(largest) = logs.clone().reduce(f64::max) else { return f64::MIN };
    largest + logs.map(|log| 10f64.powf(log - largest)).sum::<f64>().log10()
}

/// Rounds a weight, and returns at least its change, in the units of `Rounding::change`.
fn round(weight: &mut Decimal, decimals: i32) -> Option<Cost> {
    let (rounded, distance) = weight.rounded(decimals)?;
    *weight = rounded;
    if distance == Decimal::ZERO { Some(0) } else { Some(distance.units(decimals + CHANGE_DECIMALS)? + 1) }
}

/// In units of 10^-grid, rounded down. None if that is too large.
pub fn in_units(number: Decimal, grid: i32) -> Option<Weight> {
    number.units(grid).filter(|units| units.unsigned_abs() <= MOST_UNITS as u128).map(|units| units as Weight)
}
