//! The cheapest fractional cover of a few rows by sets, by the revised simplex method.
//!
//! It minimises the sum of the known sets' shares, such that the shares of the sets that hold a row
//! reach that row's demand. The inverse of the basis is dense, so a pivot takes time quadratic in the
//! number of rows. Sets may be added between solves, since that leaves the basis feasible.
//!
//! The prices are a vertex of the dual, which the first-order column master does not give. Local cuts
//! need one, since they read the prices as the weights of a facet: fractions with a small denominator.
//!
//! The prices are only suggestions: a row's limit comes from a search in integers.

use std::cmp::Ordering;

/// A reduced cost that is negative by less than this is rounding error, and no reason to pivot.
const REDUCED_COST_TOLERANCE: f64 = 1e-10;
/// Dividing by a smaller entry would magnify the rounding errors of the inverse.
const LEAST_PIVOT: f64 = 1e-6;
/// A smaller entry of the inverse is what rounding left of a 0. Clearing it saves work on its column.
const LEAST_ENTRY: f64 = 1e-13;
/// Added to each share in the ratio test, so that of several shares at 0 the largest pivot wins.
const RATIO_TIE_BREAK: f64 = 1e-11;
/// Each demand is raised by up to this. Unequal demands keep degenerate pivots from cycling.
const PERTURBATION: f64 = 1e-6;
/// The fractional parts of its multiples are evenly spread, so no two rows get the same raise.
const GOLDEN_FRACTION: f64 = 0.618_034;
/// A scan of all columns is dear, so it keeps this many of the best for several pivots.
const SHORTLIST_LENGTH: usize = 40;
/// Each pivot moves the prices, and so makes the shortlist staler.
const PIVOTS_PER_SCAN: usize = 10;
/// The basis is inverted afresh after this many pivots, and some more for each row. That takes a
/// pivot for each row, and so a small share of the time.
const PIVOTS_PER_INVERSION: usize = 500;
const PIVOTS_PER_INVERSION_AND_ROW: usize = 10;

struct SimplexColumn {
    rows: Vec<u32>,
    /// It is no set, but takes up the surplus of its one row.
    is_surplus: bool,
}

impl SimplexColumn {
    fn cost(&self) -> f64 {
        if self.is_surplus { 0.0 } else { 1.0 }
    }

    /// Its entry in each of its rows.
    fn coefficient(&self) -> f64 {
        if self.is_surplus { -1.0 } else { 1.0 }
    }
}

/// A column that might enter the basis.
struct EnteringColumn {
    index: usize,
    reduced_cost: f64,
}

impl EnteringColumn {
    fn is_improving(&self) -> bool {
        self.reduced_cost < -REDUCED_COST_TOLERANCE
    }

    fn best_first(&self, other: &Self) -> Ordering {
        self.reduced_cost.total_cmp(&other.reduced_cost).then(self.index.cmp(&other.index))
    }
}

pub struct CoveringSimplex {
    demands: Vec<f64>,
    /// The sets of a single row, then the rows' surpluses, and then the sets that were added.
    columns: Vec<SimplexColumn>,
    /// The column at each position of the basis, and its share.
    basis: Vec<usize>,
    shares: Vec<f64>,
    /// The inverse of the basis, column by column.
    inverse: Vec<f64>,
    prices: Vec<f64>,
    pivots: usize,
}

impl CoveringSimplex {
    /// Each row by itself is a set.
    pub fn new(mut demands: Vec<f64>) -> Self {
        for (demand, ordinal) in demands.iter_mut().zip(1u32..) {
            *demand += PERTURBATION * (f64::from(ordinal) * GOLDEN_FRACTION).fract();
        }
        let single = |row| SimplexColumn { rows: vec![row], is_surplus: false };
        let surplus = |row| SimplexColumn { rows: vec![row], is_surplus: true };
        let rows = 0..demands.len() as u32;
        let mut simplex = Self {
            demands,
            columns: rows.clone().map(single).chain(rows.map(surplus)).collect(),
            basis: Vec::new(),
            shares: Vec::new(),
            inverse: Vec::new(),
            prices: Vec::new(),
            pivots: 0,
        };
        simplex.restart();
        simplex
    }

    pub fn add(&mut self, rows: Vec<u32>) {
        self.columns.push(SimplexColumn { rows, is_surplus: false });
    }

    /// The dual value of each row.
    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// Makes up to about `most_pivots` pivots. Returns whether the cover is the cheapest by known sets.
    pub fn optimise(&mut self, most_pivots: usize) -> bool {
        let last_pivot = self.pivots + most_pivots;
        while self.pivots < last_pivot {
            let shortlist = self.shortlist();
            if shortlist.is_empty() {
                return true;
            }
            for _ in 0..PIVOTS_PER_SCAN {
                let repriced = shortlist.iter().map(|column| self.priced(column.index));
                match repriced.min_by(EnteringColumn::best_first) {
                    Some(best) if best.is_improving() => self.enter(best.index),
                    _ => break,
                }
            }
        }
        false
    }

    fn row_count(&self) -> usize {
        self.demands.len()
    }

    /// Goes back to the basis of single rows, which is the identity.
    fn restart(&mut self) {
        let n = self.row_count();
        self.basis = (0..n).collect();
        self.shares = self.demands.clone();
        self.inverse = vec![0.0; n * n];
        for row in 0..n {
            self.inverse[row * n + row] = 1.0;
        }
        self.prices = self.columns[..n].iter().map(SimplexColumn::cost).collect();
    }

    fn priced(&self, index: usize) -> EnteringColumn {
        let column = &self.columns[index];
        let price: f64 = column.rows.iter().map(|&row| self.prices[row as usize]).sum();
        EnteringColumn { index, reduced_cost: column.cost() - column.coefficient() * price }
    }

    /// The columns with the most negative reduced costs, in any order.
    fn shortlist(&self) -> Vec<EnteringColumn> {
        let all = (0..self.columns.len()).map(|index| self.priced(index));
        let mut improving: Vec<_> = all.filter(EnteringColumn::is_improving).collect();
        if improving.len() > SHORTLIST_LENGTH {
            improving.select_nth_unstable_by(SHORTLIST_LENGTH, EnteringColumn::best_first);
            improving.truncate(SHORTLIST_LENGTH);
        }
        improving
    }

    /// How fast each basic share falls as this column's share rises.
    fn direction(&self, index: usize) -> Vec<f64> {
        let n = self.row_count();
        let column = &self.columns[index];
        let coefficient = column.coefficient();
        let mut direction = vec![0.0; n];
        for &row in &column.rows {
            let entries = &self.inverse[row as usize * n..][..n];
            for (sum, entry) in direction.iter_mut().zip(entries) {
                *sum += coefficient * entry;
            }
        }
        direction
    }

    /// Brings a column into the basis, in place of the one whose share first falls to 0.
    fn enter(&mut self, index: usize) {
        let n = self.row_count();
        let direction = self.direction(index);
        let falling = (0..n).filter(|&position| direction[position] > LEAST_PIVOT);
        let ratio =
            |position: usize| (self.shares[position].max(0.0) + RATIO_TIE_BREAK) / direction[position];
        match falling.min_by(|&a, &b| ratio(a).total_cmp(&ratio(b))) {
            Some(position) => self.pivot(index, position, &direction),
            // No cost is negative, so only rounding can make a column unbounded.
            None => self.restart(),
        }
        self.pivots += 1;
        if self.pivots.is_multiple_of(PIVOTS_PER_INVERSION + PIVOTS_PER_INVERSION_AND_ROW * n) {
            self.invert_afresh();
        }
    }

    fn pivot(&mut self, index: usize, position: usize, direction: &[f64]) {
        let reduced_cost = self.priced(index).reduced_cost;
        let reciprocal = 1.0 / direction[position];
        for (price, entries) in self.prices.iter_mut().zip(self.inverse.chunks_mut(direction.len())) {
            eliminate(entries, position, direction, reciprocal);
            *price += reduced_cost * entries[position];
        }
        eliminate(&mut self.shares, position, direction, reciprocal);
        self.basis[position] = index;
    }

    /// Sheds the rounding errors of many pivots, by pivoting the same columns into the identity.
    fn invert_afresh(&mut self) {
        let n = self.row_count();
        let mut basic_columns = self.basis.clone();
        basic_columns.sort_unstable();
        self.restart();
        let mut is_taken = vec![false; n];
        for index in basic_columns {
            let direction = self.direction(index);
            let size = |position: usize| direction[position].abs();
            let free = (0..n).filter(|&position| !is_taken[position] && size(position) > LEAST_PIVOT);
            let Some(position) = free.max_by(|&a, &b| size(a).total_cmp(&size(b))) else {
                // Rounding has made the basis singular.
                self.restart();
                return;
            };
            self.pivot(index, position, &direction);
            is_taken[position] = true;
        }
    }
}

/// Applies to `entries` the row operations that turn `direction` into the unit vector at `position`.
/// `reciprocal` is `1 / direction[position]`.
#[inline]
fn eliminate(entries: &mut [f64], position: usize, direction: &[f64], reciprocal: f64) {
    if entries[position].abs() < LEAST_ENTRY {
        entries[position] = 0.0;
        return;
    }
    let factor = entries[position] * reciprocal;
    for (entry, rate) in entries.iter_mut().zip(direction) {
        *entry -= factor * rate;
    }
    entries[position] = factor;
}
