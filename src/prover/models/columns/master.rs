//! The linear program over the known columns, solved in the space of prices.
//!
//! It minimises the prices' total, subject to no column gaining more than its price, by proximal
//! steps: each column in turn pushes its rows' prices up, and each row's limit pulls its price down.
//! The pushes converge to the columns' shares in a best fractional packing. Prices stay near where
//! they were, which keeps the pricing easy and the number of passes low.

use clustercert_checker::{Cost, Prices, Vertex};
use rand::seq::SliceRandom;
use rustc_hash::{FxHashMap, FxHashSet};

use super::triples::violated_triples;
use crate::random::Random;

pub const SCALE: Cost = 1 << 20;
const SWEEPS_PER_ROUND: usize = 10;
/// A share below this counts as 0.
pub const TRACE: f64 = 1e-3;

#[derive(Clone)]
pub struct Column {
    /// In increasing order.
    pub members: Vec<Vertex>,
    pub gain: Cost,
    pub share: f64,
    /// A split has set its share to 0 or 1.
    pub fixed: bool,
    /// Its members, and then the triples of which it holds two or more.
    rows: Vec<u32>,
    /// In typical gains, as the prices are.
    value: f64,
}

/// The rows are the vertices, the count of merges, and the triples, in that order.
#[derive(Clone)]
pub struct Master {
    pub columns: Vec<Column>,
    known: FxHashSet<Vec<Vertex>>,
    /// At most one column holds two vertices of a triple.
    pub triples: Vec<[Vertex; 3]>,
    triples_at: Vec<Vec<usize>>,
    pub least_merges: usize,
    /// The row of merges meets every column, so it is scaled down by this.
    merge_weight: f64,
    pub typical_gain: f64,
    centre: Vec<f64>,
    /// The prices before they are clipped at 0.
    pushed: Vec<f64>,
    /// The number of terms that have been visited.
    pub steps: u64,
}

#[derive(Clone)]
pub struct Snapshot {
    prices: Vec<f64>,
    shares: Vec<(usize, f64)>,
}

/// The restricted program's value is at most `upper`, and about `packed`.
#[derive(Clone, Copy)]
pub struct Estimate {
    pub upper: f64,
    pub packed: f64,
}

impl Master {
    pub fn new(prices: &[f64], least_merges: usize, typical_gain: f64) -> Self {
        let centre: Vec<f64> =
            prices.iter().map(|price| price.max(0.0) / typical_gain).chain([0.0]).collect();
        let merge_weight = if least_merges > 0 { (prices.len() as f64).sqrt().recip() } else { 0.0 };
        let mut master = Self {
            columns: Vec::new(),
            known: FxHashSet::default(),
            triples: Vec::new(),
            triples_at: vec![Vec::new(); prices.len()],
            least_merges,
            merge_weight,
            typical_gain,
            pushed: Vec::new(),
            centre,
            steps: 0,
        };
        master.rebuild();
        master
    }

    pub fn vertex_count(&self) -> usize {
        self.triples_at.len()
    }

    fn limit(&self, row: usize) -> f64 {
        if row == self.vertex_count() { -(self.least_merges as f64) * self.merge_weight } else { 1.0 }
    }

    fn merges(&self, column: &Column) -> f64 {
        (column.members.len() - 1) as f64 * self.merge_weight
    }

    pub fn add(&mut self, members: Vec<Vertex>, gain: Cost) {
        if self.known.insert(members.clone()) {
            self.columns.push(self.column(members, gain));
        }
    }

    fn column(&self, members: Vec<Vertex>, gain: Cost) -> Column {
        let (rows, value) = (self.rows_of(&members), gain as f64 / self.typical_gain);
        Column { members, gain, share: 0.0, fixed: false, rows, value }
    }

    fn rows_of(&self, members: &[Vertex]) -> Vec<u32> {
        let mut met: Vec<usize> =
            members.iter().flat_map(|&v| &self.triples_at[v as usize]).copied().collect();
        met.sort_unstable();
        let twice = met.chunk_by(|a, b| a == b).filter(|run| run.len() > 1);
        members.iter().copied().chain(twice.map(|run| (self.vertex_count() + 1 + run[0]) as u32)).collect()
    }

    fn surplus(&self, column: &Column, prices: &[f64]) -> f64 {
        let paid: f64 = column.rows.iter().map(|&row| prices[row as usize].max(0.0)).sum();
        column.value + self.merges(column) * prices[self.vertex_count()].max(0.0) - paid
    }

    /// Recomputes `pushed` from the centre and the shares.
    fn rebuild(&mut self) {
        let mut pushed: Vec<f64> =
            self.centre.iter().enumerate().map(|(row, centre)| centre - self.limit(row)).collect();
        for column in self.columns.iter().filter(|column| column.share > 0.0) {
            column.rows.iter().for_each(|&row| pushed[row as usize] += column.share);
            pushed[self.vertex_count()] -= column.share * self.merges(column);
        }
        self.pushed = pushed;
    }

    /// A few sweeps over the columns that are in use or nearly worth using.
    pub fn round(&mut self, random: &mut Random) -> Estimate {
        let wanted = |column: &Column| {
            !column.fixed && (column.share > 0.0 || self.surplus(column, &self.centre) > -0.1)
        };
        let mut active: Vec<usize> = (0..self.columns.len()).filter(|&i| wanted(&self.columns[i])).collect();
        active.shuffle(random);
        let (n, mut terms) = (self.vertex_count(), 0);
        for sweep in 0..SWEEPS_PER_ROUND {
            for &index in &active {
                let column = &self.columns[index];
                let merges = self.merges(column);
                let norm = column.rows.len() as f64 + merges * merges;
                let step = (1.2 * self.surplus(column, &self.pushed) / norm).max(-column.share);
                terms += 4 + column.rows.len();
                if step != 0.0 {
                    column.rows.iter().for_each(|&row| self.pushed[row as usize] += step);
                    self.pushed[n] -= step * merges;
                    self.columns[index].share += step;
                }
            }
            if sweep % 2 == 0 {
                continue;
            }
            for (pushed, centre) in self.pushed.iter_mut().zip(&mut self.centre) {
                let price = pushed.max(0.0);
                *pushed += price - std::mem::replace(centre, price);
            }
        }
        self.steps += (terms + 20 * self.columns.len() + 10 * self.centre.len()) as u64;
        let covering = self.covering();
        let taken = self.columns.iter().filter(|column| column.fixed && column.share > 0.0);
        let upper = covering.iter().enumerate().map(|(row, price)| price * self.limit(row)).sum::<f64>()
            + taken.map(|column| self.surplus(column, &covering)).sum::<f64>();
        // The Lagrangian: what the shares gain, less the price of the rows that they overfill.
        let total: f64 = self.centre.iter().enumerate().map(|(row, price)| price * self.limit(row)).sum();
        let surpluses =
            active.iter().map(|&i| self.columns[i].share * self.surplus(&self.columns[i], &self.centre));
        let drift: f64 = self
            .pushed
            .iter()
            .zip(&self.centre)
            .map(|(pushed, centre)| (pushed.max(0.0) - centre).abs())
            .sum();
        // A rising price of merges means that the shares make too few, however little it moves the total.
        let shortfall = (self.pushed[n] - self.centre[n]).max(0.0) * n as f64;
        let packed = total + surpluses.sum::<f64>() - drift - shortfall;
        Estimate { upper: upper * self.typical_gain, packed: packed * self.typical_gain }
    }

    /// The current prices, raised until no known column gains more than its price.
    fn covering(&self) -> Vec<f64> {
        let mut prices = self.centre.clone();
        for column in self.columns.iter().filter(|column| !column.fixed) {
            let raise = self.surplus(column, &prices) / column.members.len() as f64;
            if raise > 0.0 {
                column.members.iter().for_each(|&v| prices[v as usize] += raise);
            }
        }
        prices
    }

    /// Covering prices in whole numbers, with `spare` spread over the vertices.
    pub fn prices(&self, spare: f64) -> Prices {
        let (prices, n) = (self.covering(), self.vertex_count());
        let whole = |price: f64| (price * self.typical_gain * SCALE as f64).ceil().min(2f64.powi(88)) as Cost;
        let extra = spare / self.typical_gain / n as f64;
        Prices {
            scale: SCALE,
            once: prices[..n].iter().map(|&price| whole(price + extra)).collect(),
            merges: whole(prices[n] * self.merge_weight),
            halves: prices[n + 1..].iter().map(|&price| whole(price)).collect(),
            halves_at: self.triples_at.clone(),
        }
    }

    /// Takes over the prices, and the shares of the columns that it had, for another list of columns.
    pub fn over(&self, listed: Vec<(Vec<Vertex>, Cost)>) -> Self {
        let shares: FxHashMap<_, _> =
            self.columns.iter().map(|column| (&column.members, column.share)).collect();
        let mut other = Self { columns: Vec::new(), known: FxHashSet::default(), ..self.clone() };
        for (members, gain) in listed {
            let share = shares.get(&members).copied().unwrap_or(0.0);
            other.columns.push(Column { share, ..self.column(members, gain) });
        }
        other
    }

    pub fn snapshot(&self) -> Snapshot {
        let shares = self.columns.iter().map(|column| column.share).enumerate().filter(|share| share.1 > 0.0);
        Snapshot {
            prices: self.centre.iter().map(|price| price * self.typical_gain).collect(),
            shares: shares.collect(),
        }
    }

    /// Goes back to a snapshot with the same triples, and fixes these columns. `rescale` must follow.
    pub fn resume(&mut self, snapshot: &Snapshot, fixed: &[(u32, bool)]) {
        self.centre = snapshot.prices.iter().map(|price| price / self.typical_gain).collect();
        self.columns.iter_mut().for_each(|column| (column.share, column.fixed) = (0.0, false));
        snapshot.shares.iter().for_each(|&(index, share)| self.columns[index].share = share);
        for &(index, taken) in fixed {
            let column = &mut self.columns[index as usize];
            (column.share, column.fixed) = (taken.into(), true);
        }
    }

    /// A price moves by about the typical gain in a step, and a share by its surplus over that.
    pub fn rescale(&mut self, typical_gain: f64) {
        let factor = std::mem::replace(&mut self.typical_gain, typical_gain) / typical_gain;
        self.centre.iter_mut().for_each(|price| *price *= factor);
        self.columns.iter_mut().for_each(|column| column.value = column.gain as f64 / typical_gain);
        self.rebuild();
    }

    /// Packs the columns greedily, by share and then by surplus.
    pub fn rounded(&self) -> Vec<&Column> {
        let merit = |column: &Column| {
            if column.share > TRACE { column.share } else { self.surplus(column, &self.centre).min(0.0) }
        };
        let mut order: Vec<_> = self.columns.iter().map(|column| (merit(column), column)).collect();
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut used = vec![false; self.vertex_count()];
        let fits = |column: &&Column| {
            let fits = column.gain > 0 && column.members.iter().all(|&v| !used[v as usize]);
            column.members.iter().for_each(|&v| used[v as usize] |= fits);
            fits
        };
        order.into_iter().map(|(_, column)| column).filter(fits).collect()
    }

    /// Keeps the columns in use, and the `most` others that are nearest to it.
    pub fn forget_beyond(&mut self, most: usize) {
        if self.columns.len() > 2 * most {
            let mut surpluses: Vec<f64> =
                self.columns.iter().map(|column| self.surplus(column, &self.centre)).collect();
            let last = *surpluses.select_nth_unstable_by(most, |a, b| b.total_cmp(a)).1;
            let mut columns = std::mem::take(&mut self.columns);
            columns.retain(|column| {
                column.share > 0.0
                    || self.surplus(column, &self.centre) > last
                    || !self.known.remove(&column.members)
            });
            self.columns = columns;
        }
    }

    /// Drops the triples that have no price, adds violated ones, and returns how many it added.
    pub fn separate(&mut self) -> usize {
        let n = self.vertex_count();
        let shares = self.columns.iter().map(|column| (column.members.as_slice(), column.share));
        let mut fresh = violated_triples(n, shares);
        let old = std::mem::take(&mut self.triples).into_iter().zip(self.centre.split_off(n + 1));
        let kept: Vec<_> = old.filter(|&(_, price)| price > 0.0).collect();
        let present: FxHashSet<_> = kept.iter().map(|&(triple, _)| triple).collect();
        fresh.retain(|triple| !present.contains(triple));
        self.triples_at.iter_mut().for_each(Vec::clear);
        for (triple, price) in kept.into_iter().chain(fresh.iter().map(|&triple| (triple, 0.0))) {
            triple.iter().for_each(|&v| self.triples_at[v as usize].push(self.triples.len()));
            self.triples.push(triple);
            self.centre.push(price);
        }
        for index in 0..self.columns.len() {
            self.columns[index].rows = self.rows_of(&self.columns[index].members);
        }
        self.rebuild();
        fresh.len()
    }
}
