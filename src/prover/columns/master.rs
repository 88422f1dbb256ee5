//! The linear program over the known columns, solved in the space of prices.
//!
//! It minimises the prices' total, subject to no column gaining more than its price, by proximal
//! steps: each column in turn pushes its rows' prices up, and each row's limit pulls its price down.
//! The pushes converge to the columns' shares in a best fractional packing. Prices stay near where
//! they were, which keeps the pricing easy and the number of passes low.

use clustercert_checker::{Cost, Prices, Vertex};
use rand::seq::SliceRandom;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::random::Random;

pub const SCALE: Cost = 1 << 20;
const SWEEPS_PER_ROUND: usize = 10;
/// A share below this counts as 0.
const TRACE: f64 = 1e-3;
const LEAST_VIOLATION: f64 = 0.05;
const NEW_TRIPLES_PER_VERTEX: usize = 3;

#[derive(Clone)]
pub struct Column {
    /// In increasing order.
    pub members: Vec<Vertex>,
    pub gain: Cost,
    pub share: f64,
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

    /// Returns whether the column is new.
    pub fn add(&mut self, members: Vec<Vertex>, gain: Cost) -> bool {
        let new = self.known.insert(members.clone());
        if new {
            let (rows, value) = (self.rows_of(&members), gain as f64 / self.typical_gain);
            self.columns.push(Column { members, gain, share: 0.0, rows, value });
        }
        new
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
        let wanted = |column: &Column| column.share > 0.0 || self.surplus(column, &self.centre) > -0.1;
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
        let upper: f64 = self.covering().iter().enumerate().map(|(row, price)| price * self.limit(row)).sum();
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
        for column in &self.columns {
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

/// Triples that the columns holding two of their vertices overfill: the worst few at each vertex.
pub fn violated_triples<'a>(n: usize, shares: impl Iterator<Item = (&'a [Vertex], f64)>) -> Vec<[Vertex; 3]> {
    let fractional: Vec<_> = shares.filter(|&(_, share)| share > TRACE && share < 1.0 - TRACE).collect();
    let mut columns_at = vec![Vec::new(); n];
    for (index, (members, _)) in fractional.iter().enumerate() {
        members.iter().for_each(|&v| columns_at[v as usize].push(index));
    }
    // Vertices in the same columns give the same rows, so one stands for all.
    let mut seen = FxHashSet::default();
    let stands: Vec<bool> = columns_at.iter().map(|columns| seen.insert(columns)).collect();
    let mut together = vec![FxHashMap::<Vertex, f64>::default(); n];
    for &(members, share) in &fractional {
        let members = || members.iter().copied().filter(|&v| stands[v as usize]);
        for (u, v) in members().flat_map(|u| members().map(move |v| (u, v))).filter(|(u, v)| u != v) {
            *together[u as usize].entry(v).or_default() += share;
        }
    }
    let mut violated = Vec::new();
    for (u, partners) in (0..).zip(&together) {
        let mut partners: Vec<_> =
            partners.iter().map(|(&v, &share)| (v, share)).filter(|&(v, _)| v > u).collect();
        partners.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        partners.truncate(40);
        for (i, &(v, uv)) in partners.iter().enumerate() {
            for &(w, uw) in &partners[..i] {
                let pairs = uv + uw + together[v as usize].get(&w).unwrap_or(&0.0);
                if pairs > 1.0 + LEAST_VIOLATION {
                    let holds_all = |(members, _): &(&[Vertex], f64)| {
                        [v, w].iter().all(|end| members.binary_search(end).is_ok())
                    };
                    let all: f64 = columns_at[u as usize]
                        .iter()
                        .map(|&i| fractional[i])
                        .filter(holds_all)
                        .map(|column| column.1)
                        .sum();
                    violated.push((pairs - 2.0 * all - 1.0, [u, v.min(w), v.max(w)]));
                }
            }
        }
    }
    violated.retain(|&(violation, _)| violation > LEAST_VIOLATION);
    violated.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut uses = vec![0; n];
    let spread = |triple: &[Vertex; 3]| {
        let fits = triple.iter().all(|&v| uses[v as usize] < NEW_TRIPLES_PER_VERTEX);
        triple.iter().for_each(|&v| uses[v as usize] += usize::from(fits));
        fits
    };
    violated.into_iter().map(|(_, triple)| triple).filter(spread).collect()
}
