//! The engine's model of packing a fixed list of columns. Its excess is the gain left unused.
//!
//! The engine branches and writes the tree, but the master finds the multipliers: the rows here are
//! so long that the engine's own sweeps would hardly move them.

use std::sync::Arc;

use clustercert_checker::{Cost, Prices, Variable, Vertex};
use rustc_hash::FxHashMap;

use super::master::{Master, Snapshot};
use crate::certificate::Text;
use crate::prover::engine::{Id, Label, Model, NewRow, Pace, Precision, Relaxation, Round};

/// What the clones of a model share.
struct List {
    columns_at: Vec<Vec<Id>>,
    /// The instance's number of each vertex.
    vertices: Vec<Vertex>,
    /// The sum of the positive gains.
    total: Cost,
    typical_gain: f64,
}

#[derive(Clone)]
pub struct Packing {
    list: Arc<List>,
    pub master: Master,
    /// The master at each split above this node.
    splits: Vec<Snapshot>,
    /// What the master last reached.
    upper: f64,
    /// No packing is to gain more.
    pub most_gain: Cost,
    /// The best packing, once one has gained more than the first `most_gain`.
    pub best: Option<Vec<Vec<Vertex>>>,
}

impl Packing {
    pub fn new(
        columns: Vec<(Vec<Vertex>, Cost)>,
        vertices: &[Vertex],
        master: &Master,
        most_gain: Cost,
    ) -> (Self, Relaxation) {
        let total = columns.iter().map(|column| column.1.max(0)).sum::<Cost>();
        let (mut relaxation, mut columns_at) =
            (Relaxation::new(1.0, Precision::Usual), vec![Vec::new(); vertices.len()]);
        for (index, (members, gain)) in (0..).zip(&columns) {
            let id = relaxation.add_variable(Variable::Column(index), -gain);
            members.iter().for_each(|&v| columns_at[v as usize].push(id));
        }
        let list = Arc::new(List {
            columns_at,
            vertices: vertices.to_vec(),
            total,
            typical_gain: master.typical_gain,
        });
        let upper = most_gain as f64 + master.typical_gain;
        (
            Self { list, master: master.over(columns), splits: Vec::new(), upper, most_gain, best: None },
            relaxation,
        )
    }

    fn add_row(&self, label: &[Vertex], relaxation: &mut Relaxation) {
        if label.is_empty() {
            let weighted: Vec<_> = (0..)
                .zip(&self.master.columns)
                .map(|(id, column)| (id, 1 - column.members.len() as i64))
                .collect();
            let limit = -(self.master.least_merges as i64);
            return relaxation.add_row(NewRow { weighted: &weighted, limit, ..NewRow::default() });
        }
        let mut met: Vec<Id> =
            label.iter().flat_map(|&v| &self.list.columns_at[v as usize]).copied().collect();
        met.sort_unstable();
        let runs = met.chunk_by(|a, b| a == b).filter(|run| 2 * run.len() > label.len());
        let plus: Vec<Id> = runs.map(|run| run[0]).collect();
        relaxation.add_row(NewRow { label, plus: &plus, limit: 1, ..NewRow::default() });
    }
}

/// A row's label is its vertices: none for the merges, one, or a triple.
impl Model for Packing {
    fn target(&self) -> Cost {
        self.list.total - self.most_gain
    }

    fn separate(&mut self, relaxation: &mut Relaxation, round: &mut Round) {
        if round.age == 0 && round.depth > 0 {
            self.splits.truncate(round.depth);
            self.master.resume(&self.splits[round.depth - 1], relaxation.fixed());
        } else if round.depth == 0 && round.age % 2 == 1 {
            self.master.separate();
        }
        // Long steps close a wide gap, as at a node with no packing, and short ones a narrow gap.
        let (gap, typical) = ((self.upper - self.most_gain as f64).max(1.0), self.list.typical_gain);
        for scale in [gap.max(typical), (gap * typical).sqrt(), gap.min(typical)] {
            self.master.rescale(scale);
            self.upper = self.master.round(round.random).upper;
        }
        let Prices { scale, once, merges, halves, .. } = self.master.prices(0.0);
        let singles: Vec<_> = (0..once.len() as Vertex).map(|v| [v]).collect();
        let singles = singles.iter().map(|label| &label[..]).zip(once);
        let triples = self.master.triples.iter().map(|label| &label[..]).zip(halves);
        let priced: Vec<_> =
            singles.chain(triples).chain([(&[][..], merges)]).filter(|row| row.1 > 0).collect();
        for (label, _) in &priced {
            if !relaxation.has_row(label) {
                self.add_row(label, relaxation);
            }
        }
        let priced: FxHashMap<_, _> = priced.into_iter().collect();
        relaxation.set_multipliers(|label| match label {
            Label::Words(words) => priced.get(words).map_or(0.0, |&price| price as f64 / scale as f64),
            Label::Triangle => 0.0,
        });
    }

    fn improve(&mut self, _: &Relaxation, _: &mut Round) {
        let packed = self.master.rounded();
        let gain = packed.iter().map(|column| column.gain).sum();
        let merges: usize = packed.iter().map(|column| column.members.len() - 1).sum();
        if gain > self.most_gain && merges >= self.master.least_merges {
            self.best = Some(packed.iter().map(|column| column.members.clone()).collect());
            self.most_gain = gain;
        }
    }

    fn adopt(&mut self, other: &Self) {
        (self.most_gain, self.best) = (other.most_gain, other.best.clone());
    }

    fn write_axiom(&self, label: &[u32], text: &mut Text) {
        let name = match label.len() {
            0 => "merges",
            1 => "once",
            _ => "halves",
        };
        text.word(name).numbers(label.iter().map(|&v| self.list.vertices[v as usize]));
    }

    /// Prefers a large column with a large share that is not yet whole.
    fn split(&mut self, _: &Relaxation) -> Option<(Id, bool)> {
        let free = (0..).zip(&self.master.columns).filter(|(_, column)| !column.fixed);
        let doubt = |share: f64| share.min(1.02 - share).max(0.0) + 1e-6;
        let merits = free.map(|(id, column)| (id, doubt(column.share) * column.members.len() as f64));
        let (id, _) = merits.max_by(|a, b| a.1.total_cmp(&b.1))?;
        self.splits.push(self.master.snapshot());
        Some((id, true))
    }

    fn pace(&self) -> Pace {
        Pace { sweeps_per_round: 0, window: 3, ..Pace::default() }
    }
}
