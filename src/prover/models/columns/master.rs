//! The master: the linear program over the known columns, solved in the space of prices.
//!
//! It minimises the total `b·y` of prices y ≥ 0, subject to no known column having a positive surplus.
//! It does so by proximal steps, each of which adds `‖y - centre‖²/2` to the total. If z holds a
//! multiplier for each column, its *share*, then that sum is least at
//!
//! ```text
//! y = max(0, centre - b + Az).
//! ```
//!
//! So a column's share pushes the prices of its rows up, and a row's limit pulls its price down. A
//! sweep sets each share in turn so that its column's surplus is about 0, or to 0 if that is not
//! enough. Every few sweeps the centre moves to y. The shares converge to a best fractional packing.
//!
//! Nothing rests on that convergence: the prices are only suggestions, which a pass then makes
//! feasible. They stay near where they were, which keeps the passes easy and few.
//!
//! A master can also seek a *cover*, which holds each vertex at least once. That is the same program
//! with the vertices' rows negated, and with minus a column's cost as its gain. A share then pushes
//! prices down, and a row's limit pulls them up. A cover has no merges and no triples.
//!
//! A simplex with a dense inverse would take time quadratic in the rows for each pivot, where a sweep is
//! linear in the columns' terms. Its prices would also jump between extreme points.

use clustercert_checker::{Cost, Prices, Vertex};
use rand::seq::SliceRandom;
use rustc_hash::{FxHashMap, FxHashSet};

use super::pricing::ValuedCluster;
use super::triples::{ColumnShare, violated_triples};
use super::tuning::{
    LEAST_ACTIVE_SURPLUS, OVER_RELAXATION, SHARE_TOLERANCE, STEPS_PER_KNOWN_COLUMN, STEPS_PER_ROW,
    STEPS_PER_SWEPT_COLUMN, SWEEPS_PER_CENTRE, SWEEPS_PER_ROUND,
};
use crate::random::Random;

/// A lemma states prices in this many parts of a gain. Each is rounded up, so the total grows by less
/// than one part for each row.
const PRICE_SCALE: Cost = 1 << 20;
/// Guards against prices that diverge, as they do if no packing meets the row of merges. The checker
/// takes up to 2^90, which leaves room for a pass to raise them.
const MOST_WHOLE_PRICE: f64 = (1u128 << 88) as f64;

/// What the row of a vertex asks of the shares of the columns that hold it.
#[derive(Clone, Copy)]
enum RowSense {
    /// They add up to at most 1.
    Packing,
    /// They add up to at least 1.
    Covering,
}

impl RowSense {
    /// The row's limit, and each of its coefficients, when it is written with ≤.
    fn sign(self) -> f64 {
        match self {
            Self::Packing => 1.0,
            Self::Covering => -1.0,
        }
    }
}

#[derive(Clone)]
pub struct MasterColumn {
    /// In increasing order.
    pub members: Vec<Vertex>,
    pub gain: Cost,
    /// How much of it the fractional packing uses.
    pub share: f64,
    /// A split has set its share to 0 or 1.
    pub fixed: bool,
    /// Its members, and then the rows of the triples of which it holds two or more.
    rows: Vec<u32>,
    gain_in_units: f64,
}

/// The rows are the vertices, the merges, and the triples, in that order.
#[derive(Clone)]
pub struct ProximalMaster {
    sense: RowSense,
    columns: Vec<MasterColumn>,
    /// The members of each column, so that none is added twice.
    known: FxHashSet<Vec<Vertex>>,
    triples: Vec<[Vertex; 3]>,
    /// The indices of the triples that hold each vertex.
    triples_at: Vec<Vec<usize>>,
    least_merges: usize,
    /// The row of merges meets every column, so it is scaled down by this, lest its price swing.
    merge_weight: f64,
    /// The gain that counts as 1 here. It sets the length of a proximal step, in which a price moves
    /// by about a unit, and a share by its column's surplus in units.
    unit: f64,
    /// The prices that this proximal step started from, by row.
    centre: Vec<f64>,
    /// `centre - b + Az`: the present prices, before they are clipped at 0.
    unclipped: Vec<f64>,
    steps: u64,
}

/// What both children of a split start from.
#[derive(Clone)]
pub struct MasterSnapshot {
    /// In gains, since the unit changes.
    prices: Vec<f64>,
    /// The index and the share of each column in use.
    shares: Vec<(usize, f64)>,
}

/// What a round says about the best fractional packing of the known columns. The two meet as the
/// master settles.
#[derive(Clone, Copy)]
pub struct MasterEstimate {
    /// It gains at most this.
    pub upper: f64,
    /// It gains about this or more. This is no bound, since the shares may overfill rows.
    pub lower: f64,
}

impl ProximalMaster {
    /// Seeks a packing. `vertex_prices` are a first guess.
    pub fn new(vertex_prices: &[f64], least_merges: usize, unit: f64) -> Self {
        Self::with_sense(RowSense::Packing, vertex_prices, least_merges, unit)
    }

    /// Seeks a cover. No gain may be positive, and each vertex needs a column before the first round.
    pub fn for_cover(vertex_count: usize, unit: f64) -> Self {
        Self::with_sense(RowSense::Covering, &vec![0.0; vertex_count], 0, unit)
    }

    fn with_sense(sense: RowSense, vertex_prices: &[f64], least_merges: usize, unit: f64) -> Self {
        let n = vertex_prices.len();
        let mut centre: Vec<f64> = vertex_prices.iter().map(|price| price.max(0.0) / unit).collect();
        // The price of merges.
        centre.push(0.0);
        let mut master = Self {
            sense,
            columns: Vec::new(),
            known: FxHashSet::default(),
            triples: Vec::new(),
            triples_at: vec![Vec::new(); n],
            least_merges,
            merge_weight: if least_merges > 0 { (n as f64).sqrt().recip() } else { 0.0 },
            unit,
            centre,
            unclipped: Vec::new(),
            steps: 0,
        };
        master.recompute_unclipped();
        master
    }

    pub fn columns(&self) -> &[MasterColumn] {
        &self.columns
    }

    pub fn triples(&self) -> &[[Vertex; 3]] {
        &self.triples
    }

    pub fn least_merges(&self) -> usize {
        self.least_merges
    }

    pub fn unit(&self) -> f64 {
        self.unit
    }

    /// The work of all rounds so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    // The linear program.

    fn vertex_count(&self) -> usize {
        self.triples_at.len()
    }

    fn merge_row(&self) -> usize {
        self.vertex_count()
    }

    fn first_triple_row(&self) -> usize {
        self.merge_row() + 1
    }

    /// The row's entry of b.
    fn limit(&self, row: usize) -> f64 {
        if row == self.merge_row() {
            -(self.least_merges as f64) * self.merge_weight
        } else {
            self.sense.sign()
        }
    }

    /// The column's coefficient in the row of merges is minus this. In its other rows it is the sign.
    fn weighted_merges(&self, column: &MasterColumn) -> f64 {
        (column.members.len() - 1) as f64 * self.merge_weight
    }

    fn total(&self, prices: &[f64]) -> f64 {
        prices.iter().enumerate().map(|(row, price)| price * self.limit(row)).sum()
    }

    /// Clips the prices at 0 as it reads them.
    fn surplus(&self, column: &MasterColumn, prices: &[f64]) -> f64 {
        let paid: f64 = column.rows.iter().map(|&row| prices[row as usize].max(0.0)).sum();
        let earned_by_merges = self.weighted_merges(column) * prices[self.merge_row()].max(0.0);
        column.gain_in_units + earned_by_merges - self.sense.sign() * paid
    }

    fn rows_of(&self, members: &[Vertex]) -> Vec<u32> {
        let mut triples_met: Vec<usize> =
            members.iter().flat_map(|&v| &self.triples_at[v as usize]).copied().collect();
        triples_met.sort_unstable();
        let mut rows = members.to_vec();
        for meetings in triples_met.chunk_by(|a, b| a == b) {
            if meetings.len() >= 2 {
                rows.push((self.first_triple_row() + meetings[0]) as u32);
            }
        }
        rows
    }

    fn new_column(&self, cluster: ValuedCluster) -> MasterColumn {
        MasterColumn {
            rows: self.rows_of(&cluster.members),
            members: cluster.members,
            gain: cluster.gain,
            share: 0.0,
            fixed: false,
            gain_in_units: cluster.gain as f64 / self.unit,
        }
    }

    pub fn knows(&self, members: &[Vertex]) -> bool {
        self.known.contains(members)
    }

    /// Adds a column, unless it is known.
    pub fn add(&mut self, cluster: ValuedCluster) {
        let is_new = self.known.insert(cluster.members.clone());
        if is_new {
            self.columns.push(self.new_column(cluster));
        }
    }

    /// Gives every column a new gain. The prices and the shares stay.
    pub fn set_gains(&mut self, gain_of: impl Fn(&[Vertex]) -> Cost) {
        for column in &mut self.columns {
            column.gain = gain_of(&column.members);
            column.gain_in_units = column.gain as f64 / self.unit;
        }
    }

    /// Keeps the columns in use, and the `most` with the greatest surplus. It waits until there are
    /// twice as many, so that it seldom has to rank them.
    pub fn forget_beyond(&mut self, most: usize) {
        if self.columns.len() <= 2 * most {
            return;
        }
        let mut surpluses: Vec<f64> =
            self.columns.iter().map(|column| self.surplus(column, &self.centre)).collect();
        let (_, &mut cutoff, _) = surpluses.select_nth_unstable_by(most, |a, b| b.total_cmp(a));
        for column in std::mem::take(&mut self.columns) {
            if column.share > 0.0 || self.surplus(&column, &self.centre) > cutoff {
                self.columns.push(column);
            } else {
                self.known.remove(&column.members);
            }
        }
    }

    /// Drops the triples that have no price, adds violated ones, and returns how many it added.
    pub fn separate_triples(&mut self) -> usize {
        let packing =
            self.columns.iter().map(|column| ColumnShare { members: &column.members, share: column.share });
        let violated = violated_triples(self.vertex_count(), packing);

        let old_triples = std::mem::take(&mut self.triples);
        let old_prices = self.centre.split_off(self.first_triple_row());
        for triples in &mut self.triples_at {
            triples.clear();
        }
        for (triple, price) in old_triples.into_iter().zip(old_prices) {
            if price > 0.0 {
                self.add_triple(triple, price);
            }
        }
        let kept: FxHashSet<_> = self.triples.iter().copied().collect();
        let mut added = 0;
        for triple in violated {
            if !kept.contains(&triple) {
                self.add_triple(triple, 0.0);
                added += 1;
            }
        }

        for index in 0..self.columns.len() {
            self.columns[index].rows = self.rows_of(&self.columns[index].members);
        }
        self.recompute_unclipped();
        added
    }

    fn add_triple(&mut self, triple: [Vertex; 3], price: f64) {
        for v in triple {
            self.triples_at[v as usize].push(self.triples.len());
        }
        self.triples.push(triple);
        self.centre.push(price);
    }

    // The iteration.

    /// Makes a few sweeps, in one random order, over the columns that are in use or nearly worth using.
    pub fn round(&mut self, random: &mut Random) -> MasterEstimate {
        let mut active: Vec<usize> =
            (0..self.columns.len()).filter(|&index| self.is_active(&self.columns[index])).collect();
        active.shuffle(random);
        for sweep in 1..=SWEEPS_PER_ROUND {
            self.sweep(&active);
            if sweep.is_multiple_of(SWEEPS_PER_CENTRE) {
                self.move_centre();
            }
        }
        self.steps += self.steps_of_round(&active);
        MasterEstimate {
            upper: self.upper_bound() * self.unit,
            lower: self.lower_estimate(&active) * self.unit,
        }
    }

    fn is_active(&self, column: &MasterColumn) -> bool {
        !column.fixed && (column.share > 0.0 || self.surplus(column, &self.centre) > LEAST_ACTIVE_SURPLUS)
    }

    fn sweep(&mut self, active: &[usize]) {
        let merge_row = self.merge_row();
        for &index in active {
            let column = &self.columns[index];
            let merges = self.weighted_merges(column);
            // One more of its share lowers the column's surplus by this, if no price is clipped.
            let squared_norm = column.rows.len() as f64 + merges * merges;
            let wanted_change = OVER_RELAXATION * self.surplus(column, &self.unclipped) / squared_norm;
            let change = wanted_change.max(-column.share);
            if change != 0.0 {
                let push = self.sense.sign() * change;
                for &row in &column.rows {
                    self.unclipped[row as usize] += push;
                }
                self.unclipped[merge_row] -= change * merges;
                self.columns[index].share += change;
            }
        }
    }

    /// Starts the next proximal step from the present prices.
    fn move_centre(&mut self) {
        for (unclipped, centre) in self.unclipped.iter_mut().zip(&mut self.centre) {
            let price = unclipped.max(0.0);
            *unclipped += price - *centre;
            *centre = price;
        }
    }

    fn recompute_unclipped(&mut self) {
        let mut unclipped: Vec<f64> =
            self.centre.iter().enumerate().map(|(row, centre)| centre - self.limit(row)).collect();
        for column in self.columns.iter().filter(|column| column.share > 0.0) {
            for &row in &column.rows {
                unclipped[row as usize] += self.sense.sign() * column.share;
            }
            unclipped[self.merge_row()] -= column.share * self.weighted_merges(column);
        }
        self.unclipped = unclipped;
    }

    fn steps_of_round(&self, active: &[usize]) -> u64 {
        let per_sweep: usize =
            active.iter().map(|&index| STEPS_PER_SWEPT_COLUMN + self.columns[index].rows.len()).sum();
        let outside_sweeps = STEPS_PER_KNOWN_COLUMN * self.columns.len() + STEPS_PER_ROW * self.centre.len();
        (SWEEPS_PER_ROUND * per_sweep + outside_sweeps) as u64
    }

    // What the iteration has reached.

    /// The centre, with vertices' prices moved until no free column has a positive surplus.
    fn feasible_prices(&self) -> Vec<f64> {
        let mut prices = self.centre.clone();
        for column in self.columns.iter().filter(|column| !column.fixed) {
            let surplus = self.surplus(column, &prices);
            if surplus > 0.0 {
                self.remove_surplus(column, surplus, &mut prices);
            }
        }
        prices
    }

    /// Moves the prices of the column's members. That raises no other column's surplus.
    fn remove_surplus(&self, column: &MasterColumn, surplus: f64, prices: &mut [f64]) {
        match self.sense {
            RowSense::Packing => {
                let raise = surplus / column.members.len() as f64;
                for &v in &column.members {
                    prices[v as usize] += raise;
                }
            }
            RowSense::Covering => {
                // They fall in proportion, since an even fall could take one below 0.
                let cost = -column.gain_in_units;
                let factor = cost / (cost + surplus);
                for &v in &column.members {
                    prices[v as usize] *= factor;
                }
            }
        }
    }

    /// The vertices' feasible prices, in gains.
    pub fn vertex_prices(&self) -> Vec<f64> {
        self.feasible_prices()[..self.vertex_count()].iter().map(|price| price * self.unit).collect()
    }

    /// The total of the feasible prices, plus the surpluses of the columns that splits have taken.
    fn upper_bound(&self) -> f64 {
        let prices = self.feasible_prices();
        let taken = self.columns.iter().filter(|column| column.fixed && column.share > 0.0);
        let taken_surplus: f64 = taken.map(|column| self.surplus(column, &prices)).sum();
        self.total(&prices) + taken_surplus
    }

    /// The Lagrangian at the centre, less allowances for the prices that are still moving.
    fn lower_estimate(&self, active: &[usize]) -> f64 {
        let columns = active.iter().map(|&index| &self.columns[index]);
        let surpluses: f64 = columns.map(|column| column.share * self.surplus(column, &self.centre)).sum();
        let lagrangian = self.total(&self.centre) + surpluses;

        let rows = self.unclipped.iter().zip(&self.centre);
        let movement: f64 = rows.map(|(unclipped, centre)| (unclipped.max(0.0) - centre).abs()).sum();
        // A rising price of merges means that the shares make too few, however little it moves the total.
        let merge_price_rise = (self.unclipped[self.merge_row()] - self.centre[self.merge_row()]).max(0.0);
        lagrangian - movement - merge_price_rise * self.vertex_count() as f64
    }

    /// A packing's feasible prices in whole numbers, with a gain of `spare` spread evenly over the vertices.
    pub fn whole_prices(&self, spare: f64) -> Prices {
        let prices = self.feasible_prices();
        let n = self.vertex_count();
        let spare_per_vertex = spare / self.unit / n as f64;
        // Rounding down would give a positive surplus to columns that are just covered.
        let whole =
            |price: f64| (price * self.unit * PRICE_SCALE as f64).ceil().min(MOST_WHOLE_PRICE) as Cost;
        Prices {
            scale: PRICE_SCALE,
            once: prices[..n].iter().map(|&price| whole(price + spare_per_vertex)).collect(),
            merges: whole(prices[self.merge_row()] * self.merge_weight),
            halves: prices[self.first_triple_row()..].iter().map(|&price| whole(price)).collect(),
            halves_at: self.triples_at.clone(),
        }
    }

    /// Disjoint columns, taken greedily: those in use by their share, and then the others by surplus.
    pub fn greedy_packing(&self) -> Vec<&MasterColumn> {
        let merit = |column: &MasterColumn| {
            if column.share > SHARE_TOLERANCE {
                column.share
            } else {
                self.surplus(column, &self.centre).min(0.0)
            }
        };
        let mut ranked: Vec<_> = self.columns.iter().map(|column| (merit(column), column)).collect();
        ranked.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        let mut is_taken = vec![false; self.vertex_count()];
        let mut packing = Vec::new();
        for (_, column) in ranked {
            if column.gain > 0 && column.members.iter().all(|&v| !is_taken[v as usize]) {
                for &v in &column.members {
                    is_taken[v as usize] = true;
                }
                packing.push(column);
            }
        }
        packing
    }

    // Branching.

    /// A master over just these columns, which starts from the present prices and shares. `set_unit`
    /// must come before its first round.
    pub fn restricted_to(&self, listed: Vec<ValuedCluster>) -> Self {
        let shares: FxHashMap<_, _> =
            self.columns.iter().map(|column| (&column.members, column.share)).collect();
        let mut restricted = Self { columns: Vec::new(), known: FxHashSet::default(), ..self.clone() };
        for cluster in listed {
            let share = shares.get(&cluster.members).copied().unwrap_or(0.0);
            restricted.columns.push(MasterColumn { share, ..self.new_column(cluster) });
        }
        restricted
    }

    pub fn snapshot(&self) -> MasterSnapshot {
        let shares = self.columns.iter().map(|column| column.share).enumerate();
        MasterSnapshot {
            prices: self.centre.iter().map(|price| price * self.unit).collect(),
            shares: shares.filter(|&(_, share)| share > 0.0).collect(),
        }
    }

    /// Goes back to a snapshot with the same triples, and fixes columns as taken or not. `set_unit`
    /// must come before the next round.
    pub fn resume(&mut self, snapshot: &MasterSnapshot, fixed: &[(u32, bool)]) {
        self.centre = snapshot.prices.iter().map(|price| price / self.unit).collect();
        for column in &mut self.columns {
            column.share = 0.0;
            column.fixed = false;
        }
        for &(index, share) in &snapshot.shares {
            self.columns[index].share = share;
        }
        for &(index, taken) in fixed {
            let column = &mut self.columns[index as usize];
            column.share = if taken { 1.0 } else { 0.0 };
            column.fixed = true;
        }
    }

    /// Changes the length of the proximal steps. The centre stays the same in gains.
    pub fn set_unit(&mut self, unit: f64) {
        let factor = self.unit / unit;
        self.unit = unit;
        for price in &mut self.centre {
            *price *= factor;
        }
        for column in &mut self.columns {
            column.gain_in_units = column.gain as f64 / unit;
        }
        self.recompute_unclipped();
    }
}
