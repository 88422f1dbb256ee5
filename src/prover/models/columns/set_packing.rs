//! The engine's model of packing a fixed list of columns, with a variable for each.
//!
//! The engine minimises, so a column costs minus its gain. The checker reads the tree as a proof of
//! `Σ -gain·z ≥ -G`. The engine's target is that bound plus the sum of all positive gains, since the engine
//! counts from the least that its variables could cost. It is not the excess that the lemma states.
//!
//! The engine branches and writes the tree, but the master finds the multipliers: the rows here are
//! so long that the engine's own sweeps would hardly move them. The engine computes exactly what any
//! multipliers prove, so nothing rests on the master.
//!
//! A row's label is its vertices: one for `once`, three for `halves`, and none for `merges`.

use std::sync::Arc;

use clustercert_checker::{Cost, Variable, Vertex};
use rustc_hash::FxHashMap;

use super::master::{MasterColumn, MasterSnapshot, ProximalMaster};
use super::pricing::ValuedCluster;
use super::tuning::{FULL_SHARE_FOR_SPLITS, LEAST_FRACTIONALITY, NODE_WINDOW};
use crate::certificate::Text;
use crate::prover::engine::{Id, Label, Model, NewRow, Pace, Precision, Relaxation, Round};
use crate::random::Random;

const MERGES_LABEL: &[Vertex] = &[];

/// What the clones of a model share.
struct ColumnList {
    /// The columns that hold each vertex.
    columns_at: Vec<Vec<Id>>,
    /// The instance's number of each vertex.
    vertices: Vec<Vertex>,
    /// The sum of the positive gains.
    positive_gain: Cost,
    typical_gain: f64,
}

#[derive(Clone)]
pub struct SetPackingModel {
    list: Arc<ColumnList>,
    /// A column's index there is its variable's id.
    master: ProximalMaster,
    /// The master at each split above this node.
    snapshots: Vec<MasterSnapshot>,
    /// The upper bound of the master's last round.
    master_bound: f64,
    /// The tree is to show that no packing gains more. It rises if one does.
    most_gain: Cost,
    /// The packing that last raised `most_gain`.
    best: Option<Vec<Vec<Vertex>>>,
}

impl SetPackingModel {
    /// Starts from the prices and the triples of `master`.
    pub fn new(
        listed: Vec<ValuedCluster>,
        vertices: &[Vertex],
        master: &ProximalMaster,
        most_gain: Cost,
    ) -> (Self, Relaxation) {
        let mut relaxation = Relaxation::new(1.0, Precision::Usual);
        let mut columns_at = vec![Vec::new(); vertices.len()];
        for (index, cluster) in (0..).zip(&listed) {
            let id = relaxation.add_variable(Variable::Column(index), -cluster.gain);
            for &v in &cluster.members {
                columns_at[v as usize].push(id);
            }
        }
        let typical_gain = master.unit();
        let positive_gain = listed.iter().map(|cluster| cluster.gain.max(0)).sum();
        let model = Self {
            list: Arc::new(ColumnList {
                columns_at,
                vertices: vertices.to_vec(),
                positive_gain,
                typical_gain,
            }),
            master: master.restricted_to(listed),
            snapshots: Vec::new(),
            // A guess, which only sets the length of the first steps.
            master_bound: most_gain as f64 + typical_gain,
            most_gain,
            best: None,
        };
        (model, relaxation)
    }

    /// The listed columns, by variable.
    pub fn columns(&self) -> &[MasterColumn] {
        self.master.columns()
    }

    pub fn most_gain(&self) -> Cost {
        self.most_gain
    }

    pub fn best(&self) -> Option<&[Vec<Vertex>]> {
        self.best.as_deref()
    }

    /// Gives the master a round each of long, middling and short steps. Long ones close a wide gap, as
    /// at a node with no packing, and short ones a narrow gap.
    fn improve_prices(&mut self, random: &mut Random) {
        let gap = (self.master_bound - self.most_gain as f64).max(1.0);
        let typical = self.list.typical_gain;
        for unit in [gap.max(typical), (gap * typical).sqrt(), gap.min(typical)] {
            self.master.set_unit(unit);
            self.master_bound = self.master.round(random).upper;
        }
    }

    /// Makes the master's prices the engine's multipliers, and adds the rows that this takes.
    fn hand_over_prices(&self, relaxation: &mut Relaxation) {
        let prices = self.master.whole_prices(0.0);
        let vertices: Vec<Vertex> = (0..prices.once.len() as Vertex).collect();
        let vertex_rows = vertices.chunks(1).zip(prices.once);
        let triple_rows = self.master.triples().iter().map(|triple| triple.as_slice()).zip(prices.halves);
        let merge_row = (MERGES_LABEL, prices.merges);

        let mut multipliers = FxHashMap::default();
        for (label, price) in vertex_rows.chain(triple_rows).chain([merge_row]) {
            if price > 0 {
                if !relaxation.has_row(label) {
                    self.add_row(label, relaxation);
                }
                multipliers.insert(label, price as f64 / prices.scale as f64);
            }
        }
        relaxation.set_multipliers(|label| match label {
            Label::Words(words) => multipliers.get(words).copied().unwrap_or(0.0),
            Label::Triangle => 0.0,
        });
    }

    fn add_row(&self, label: &[Vertex], relaxation: &mut Relaxation) {
        if label == MERGES_LABEL {
            self.add_merge_row(relaxation);
        } else {
            self.add_packing_row(label, relaxation);
        }
    }

    /// A column of k vertices makes k - 1 merges. Rows are upper limits, so both sides are negated.
    fn add_merge_row(&self, relaxation: &mut Relaxation) {
        let weighted: Vec<_> =
            (0..).zip(self.columns()).map(|(id, column)| (id, 1 - column.members.len() as i64)).collect();
        let limit = -(self.master.least_merges() as i64);
        relaxation.add_row(NewRow { label: MERGES_LABEL, weighted: &weighted, limit, ..NewRow::default() });
    }

    /// At most one column holds more than half of `set`, which is a single vertex or a triple.
    fn add_packing_row(&self, set: &[Vertex], relaxation: &mut Relaxation) {
        let mut columns_met: Vec<Id> =
            set.iter().flat_map(|&v| &self.list.columns_at[v as usize]).copied().collect();
        columns_met.sort_unstable();
        let mut plus = Vec::new();
        for meetings in columns_met.chunk_by(|a, b| a == b) {
            if 2 * meetings.len() > set.len() {
                plus.push(meetings[0]);
            }
        }
        relaxation.add_row(NewRow { label: set, plus: &plus, limit: 1, ..NewRow::default() });
    }
}

impl Model for SetPackingModel {
    fn target(&self) -> Cost {
        self.list.positive_gain - self.most_gain
    }

    fn separate(&mut self, relaxation: &mut Relaxation, round: &mut Round) {
        if round.depth > 0 && round.age == 0 {
            // A new node starts from where its parent was split.
            self.snapshots.truncate(round.depth);
            self.master.resume(&self.snapshots[round.depth - 1], relaxation.fixed());
        } else if round.depth == 0 && round.age % 2 == 1 {
            // Only the root changes the triples, so that all snapshots have the same rows. The round
            // in between lets the shares adjust to them.
            self.master.separate_triples();
        }
        self.improve_prices(round.random);
        self.hand_over_prices(relaxation);
    }

    fn improve(&mut self, _: &Relaxation, _: &mut Round) {
        let packing = self.master.greedy_packing();
        let gain: Cost = packing.iter().map(|column| column.gain).sum();
        let merges: usize = packing.iter().map(|column| column.members.len() - 1).sum();
        if gain > self.most_gain && merges >= self.master.least_merges() {
            self.best = Some(packing.iter().map(|column| column.members.clone()).collect());
            self.most_gain = gain;
        }
    }

    fn adopt(&mut self, other: &Self) {
        self.most_gain = other.most_gain;
        self.best = other.best.clone();
    }

    fn write_axiom(&self, label: &[u32], text: &mut Text) {
        let name = match label.len() {
            0 => "merges",
            1 => "once",
            _ => "halves",
        };
        text.word(name).numbers(label.iter().map(|&v| self.list.vertices[v as usize]));
    }

    /// Prefers a large column whose share is far from whole, and takes it in the first branch.
    fn split(&mut self, _: &Relaxation) -> Option<(Id, bool)> {
        let free = (0..).zip(self.columns()).filter(|(_, column)| !column.fixed);
        let merits = free.map(|(id, column)| (id, split_merit(column)));
        let (id, _) = merits.max_by(|(_, a), (_, b)| a.total_cmp(b))?;
        self.snapshots.push(self.master.snapshot());
        Some((id, true))
    }

    fn pace(&self) -> Pace {
        Pace { sweeps_per_round: 0, window: NODE_WINDOW, ..Pace::default() }
    }
}

fn split_merit(column: &MasterColumn) -> f64 {
    let fractionality = column.share.min(FULL_SHARE_FOR_SPLITS - column.share).max(0.0);
    (fractionality + LEAST_FRACTIONALITY) * column.members.len() as f64
}
