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

mod branching;
mod iteration;
mod prices;

use clustercert_checker::{Cost, Vertex};
use rustc_hash::FxHashSet;

use super::pricing::ValuedCluster;
use super::triples::{ColumnShare, violated_triples};
pub use branching::MasterSnapshot;
pub use iteration::MasterEstimate;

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
}
