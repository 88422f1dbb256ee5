//! The engine's model of packing a fixed list of columns. Its excess is the gain left unused.

use std::sync::Arc;

use clustercert_checker::{Cost, Variable, Vertex};

use super::master::{Master, violated_triples};
use crate::certificate::Text;
use crate::prover::engine::{Id, Model, NewRow, Pace, Relaxation, Round};

/// What the clones of a model share.
pub struct List {
    /// Each column's members and gain.
    pub columns: Vec<(Vec<Vertex>, Cost)>,
    columns_at: Vec<Vec<Id>>,
    /// The instance's number of each vertex.
    vertices: Vec<Vertex>,
    least_merges: usize,
    /// The sum of the positive gains.
    total: Cost,
}

#[derive(Clone)]
pub struct Packing {
    pub list: Arc<List>,
    /// No packing is to gain more.
    pub most_gain: Cost,
    /// The best packing, once one has gained more than the first `most_gain`.
    pub best: Option<Vec<Id>>,
}

impl Packing {
    pub fn new(
        columns: Vec<(Vec<Vertex>, Cost)>,
        vertices: &[Vertex],
        master: &Master,
        most_gain: Cost,
    ) -> (Self, Relaxation) {
        let total = columns.iter().map(|column| column.1.max(0)).sum::<Cost>();
        let mut relaxation = Relaxation::new(master.typical_gain, 20);
        let mut columns_at = vec![Vec::new(); vertices.len()];
        for (index, (members, gain)) in (0..).zip(&columns) {
            let id = relaxation.add_variable(Variable::Column(index), -gain);
            members.iter().for_each(|&v| columns_at[v as usize].push(id));
        }
        let list = List {
            columns,
            columns_at,
            vertices: vertices.to_vec(),
            least_merges: master.least_merges,
            total,
        };
        master.triples.iter().for_each(|triple| list.add_triple(triple, &mut relaxation));
        (Self { list: Arc::new(list), most_gain, best: None }, relaxation)
    }

    /// The excess of a packing with this gain.
    pub fn excess(&self, gain: Cost) -> Cost {
        self.list.total - gain
    }
}

impl List {
    fn add_triple(&self, triple: &[Vertex; 3], relaxation: &mut Relaxation) {
        let mut met: Vec<Id> = triple.iter().flat_map(|&v| &self.columns_at[v as usize]).copied().collect();
        met.sort_unstable();
        let plus: Vec<Id> =
            met.chunk_by(|a, b| a == b).filter(|run| run.len() > 1).map(|run| run[0]).collect();
        relaxation.add_row(NewRow { label: triple, plus: &plus, limit: 1, ..NewRow::default() });
    }
}

/// A row's label is its vertices: none for the merges, one, or a triple.
impl Model for Packing {
    fn target(&self) -> Cost {
        self.excess(self.most_gain)
    }

    fn separate(&mut self, relaxation: &mut Relaxation, round: &mut Round) {
        let list = &self.list;
        for (v, plus) in (0..).zip(&list.columns_at).filter(|(_, columns)| columns.len() > 1) {
            relaxation.add_row(NewRow { label: &[v], plus, limit: 1, ..NewRow::default() });
        }
        if list.least_merges > 0 && !relaxation.has_row(&[]) {
            let weighted: Vec<_> =
                (0..).zip(&list.columns).map(|(id, column)| (id, 1 - column.0.len() as i64)).collect();
            relaxation.add_row(NewRow {
                weighted: &weighted,
                limit: -(list.least_merges as i64),
                ..NewRow::default()
            });
        }
        if round.age % 4 == 3 {
            let shares = list
                .columns
                .iter()
                .zip(relaxation.values())
                .map(|(column, &z)| (column.0.as_slice(), z.into()));
            violated_triples(list.vertices.len(), shares)
                .iter()
                .for_each(|triple| list.add_triple(triple, relaxation));
        }
    }

    fn improve(&mut self, relaxation: &Relaxation, _: &mut Round) {
        let (list, values) = (&self.list, relaxation.values());
        let mut order: Vec<Id> = (0..values.len() as Id).collect();
        order.sort_by(|&a, &b| values[b as usize].total_cmp(&values[a as usize]));
        let (mut used, mut gain, mut merges) = (vec![false; list.vertices.len()], 0, 0);
        order.retain(|&id| {
            let (members, its_gain) = &list.columns[id as usize];
            let fits = *its_gain > 0 && members.iter().all(|&v| !used[v as usize]);
            if fits {
                members.iter().for_each(|&v| used[v as usize] = true);
                (gain, merges) = (gain + its_gain, merges + members.len() - 1);
            }
            fits
        });
        if gain > self.most_gain && merges >= list.least_merges {
            (self.most_gain, self.best) = (gain, Some(order));
        }
    }

    fn adopt(&mut self, other: &Self) {
        self.clone_from(other);
    }

    fn spell(&self, label: &[u32], text: &mut Text) {
        let name = match label.len() {
            0 => "merges",
            1 => "once",
            _ => "halves",
        };
        text.word(name).numbers(label.iter().map(|&v| self.list.vertices[v as usize]));
    }

    fn pace(&self) -> Pace {
        Pace { sweeps_per_round: 20, ..Pace::default() }
    }
}
