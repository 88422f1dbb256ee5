//! The cheapest fractional cover of a few rows by sets, by the simplex method on a dense inverse.
//!
//! Its prices are a vertex of the dual, which a first-order method does not give. They are only
//! suggestions: whoever uses them proves its own bound in integers.

const TOLERANCE: f64 = 1e-10;
const LEAST_PIVOT: f64 = 1e-6;
/// After a scan of all columns, only this many of the best are looked at.
const SHORTLIST: usize = 40;

#[derive(Clone)]
pub struct Column {
    pub rows: Vec<u32>,
    pub cost: f64,
    /// -1 for the column that takes up a row's surplus.
    sign: f64,
}

/// The first columns are the single rows, and the next their surpluses.
#[derive(Clone)]
pub struct Covering {
    demands: Vec<f64>,
    columns: Vec<Column>,
    basis: Vec<usize>,
    levels: Vec<f64>,
    /// Column by column.
    inverse: Vec<f64>,
    prices: Vec<f64>,
    pivots: usize,
}

impl Covering {
    /// Each row's demand, and the cost of the set that holds it alone. Costs should be near 1.
    pub fn new(rows: impl Iterator<Item = (f64, f64)>) -> Self {
        let (mut demands, costs): (Vec<f64>, Vec<f64>) = rows.unzip();
        // Unequal demands keep the pivots from going round in circles.
        demands
            .iter_mut()
            .zip(1..)
            .for_each(|(demand, row)| *demand += 1e-6 * (f64::from(row) * 0.618_034).fract());
        let singles = (0..).zip(&costs).map(|(row, &cost)| Column { rows: vec![row], cost, sign: 1.0 });
        let surpluses = (0..costs.len() as u32).map(|row| Column { rows: vec![row], cost: 0.0, sign: -1.0 });
        let columns = singles.chain(surpluses).collect();
        let (basis, levels, inverse, prices) = Default::default();
        let mut covering = Self { demands, columns, basis, levels, inverse, prices, pivots: 0 };
        covering.restart();
        covering
    }

    fn restart(&mut self) {
        let n = self.demands.len();
        (self.basis, self.levels, self.inverse) = ((0..n).collect(), self.demands.clone(), vec![0.0; n * n]);
        self.inverse.iter_mut().step_by(n + 1).for_each(|entry| *entry = 1.0);
        self.prices = self.columns[..n].iter().map(|column| column.cost).collect();
    }

    pub fn add(&mut self, rows: Vec<u32>, cost: f64) {
        self.columns.push(Column { rows, cost, sign: 1.0 });
    }

    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// The sets in use, with their shares.
    pub fn shares(&self) -> impl Iterator<Item = (&[u32], f64)> {
        let basic = self.basis.iter().map(|&index| &self.columns[index]).zip(self.levels.iter().copied());
        basic.filter(|(column, _)| column.sign > 0.0).map(|(column, share)| (column.rows.as_slice(), share))
    }

    /// Gives every set a new cost.
    pub fn reprice(&mut self, mut cost: impl FnMut(&[u32]) -> f64) {
        self.columns
            .iter_mut()
            .filter(|column| column.sign > 0.0)
            .for_each(|column| column.cost = cost(&column.rows));
        let costs: Vec<f64> = self.basis.iter().map(|&index| self.columns[index].cost).collect();
        for (price, column) in self.prices.iter_mut().zip(self.inverse.chunks(costs.len())) {
            *price = column.iter().zip(&costs).map(|(entry, cost)| entry * cost).sum();
        }
    }

    fn reduced_cost(&self, index: usize) -> f64 {
        let column = &self.columns[index];
        column.cost - column.sign * column.rows.iter().map(|&row| self.prices[row as usize]).sum::<f64>()
    }

    /// Returns whether the cover is the cheapest of the known sets, within `most_pivots`.
    pub fn optimise(&mut self, most_pivots: usize) -> bool {
        let last = self.pivots + most_pivots;
        while self.pivots < last {
            let all = (0..self.columns.len()).map(|index| (self.reduced_cost(index), index));
            let mut wanted: Vec<_> = all.filter(|&(reduced, _)| reduced < -TOLERANCE).collect();
            if wanted.is_empty() {
                return true;
            } else if wanted.len() > SHORTLIST {
                wanted.select_nth_unstable_by(SHORTLIST, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
                wanted.truncate(SHORTLIST);
            }
            for _ in 0..SHORTLIST / 4 {
                let again = wanted.iter().map(|&(_, index)| (self.reduced_cost(index), index));
                match again.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))) {
                    Some((reduced, index)) if reduced < -TOLERANCE => self.enter(index),
                    _ => break,
                }
            }
        }
        false
    }

    fn direction(&self, index: usize) -> Vec<f64> {
        let (n, column) = (self.demands.len(), &self.columns[index]);
        let mut direction = vec![0.0; n];
        for &row in &column.rows {
            let entries = &self.inverse[row as usize * n..][..n];
            direction.iter_mut().zip(entries).for_each(|(sum, entry)| *sum += column.sign * entry);
        }
        direction
    }

    fn enter(&mut self, index: usize) {
        let direction = self.direction(index);
        let blocking = (0..direction.len()).filter(|&place| direction[place] > LEAST_PIVOT);
        let ratio = |place: usize| (self.levels[place].max(0.0) + 1e-11) / direction[place];
        match blocking.min_by(|&a, &b| ratio(a).total_cmp(&ratio(b))) {
            Some(place) => self.pivot(index, place, &direction),
            // No cost is negative, so only rounding can make a column unbounded.
            None => self.restart(),
        }
        self.pivots += 1;
        if self.pivots.is_multiple_of(500 + 10 * direction.len()) {
            self.invert_afresh();
        }
    }

    fn pivot(&mut self, index: usize, place: usize, direction: &[f64]) {
        let (reduced, per_pivot) = (self.reduced_cost(index), 1.0 / direction[place]);
        let eliminate = |column: &mut [f64]| {
            let factor = if column[place].abs() < 1e-13 { 0.0 } else { column[place] * per_pivot };
            if factor != 0.0 {
                column.iter_mut().zip(direction).for_each(|(entry, step)| *entry -= factor * step);
            }
            column[place] = factor;
            factor
        };
        for (price, column) in self.prices.iter_mut().zip(self.inverse.chunks_mut(direction.len())) {
            *price += reduced * eliminate(column);
        }
        eliminate(&mut self.levels);
        self.basis[place] = index;
    }

    /// Sheds the rounding errors of many pivots.
    fn invert_afresh(&mut self) {
        let (n, mut wanted) = (self.demands.len(), self.basis.clone());
        self.restart();
        wanted.sort_unstable();
        let mut taken = vec![false; n];
        for index in wanted {
            let direction = self.direction(index);
            let free = (0..n).filter(|&place| !taken[place] && direction[place].abs() > LEAST_PIVOT);
            let Some(place) = free.max_by(|&a, &b| direction[a].abs().total_cmp(&direction[b].abs())) else {
                return self.restart();
            };
            self.pivot(index, place, &direction);
            taken[place] = true;
        }
    }
}
