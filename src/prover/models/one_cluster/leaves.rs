//! Writes a hunt's tree. A flow is the multipliers of `cut` rows, and each leaf states what changed.

use std::sync::Arc;

use clustercert_checker::{Cost, Variable, Vertex};

use super::Ground;
use crate::certificate::Text;

/// The names of rows. Each edge has two more, one for each direction.
const PASSING_ROW: usize = 0;
const LOAD_ROW: usize = 1;

/// A row that serves one leaf.
pub enum Passing<'a> {
    Measure { core: &'a [Vertex], others: &'a [Vertex] },
    Both(Vertex, Vertex),
    Terminals,
}

pub struct Leaves {
    ground: Arc<Ground>,
    pub text: Text,
    /// By name. `None` until the row is written.
    multipliers: Vec<Option<Cost>>,
    changes: Text,
    has_flow: bool,
}

impl Leaves {
    pub fn new(ground: Arc<Ground>) -> Self {
        let multipliers = vec![None; 2 * ground.edges.len() + 2];
        Self { ground, text: Text::default(), multipliers, changes: Text::default(), has_flow: false }
    }

    /// The first branch holds v.
    pub fn split(&mut self, v: Vertex) {
        self.text.word("split").display(Variable::Kept(self.ground.name(v))).word("1").end_line();
    }

    /// `flows` are by edge, from its smaller end. An empty list is no flow.
    pub fn leaf(&mut self, flows: &[Cost], load_multiplier: Cost, passing: Option<(Cost, Passing)>) {
        if std::mem::replace(&mut self.has_flow, !flows.is_empty()) || self.has_flow {
            for edge in 0..self.ground.edges.len() {
                let flow = flows.get(edge).copied().unwrap_or(0);
                self.set(2 * edge + 2, flow.max(0));
                self.set(2 * edge + 3, (-flow).max(0));
            }
        }
        self.set(LOAD_ROW, load_multiplier);
        if !self.changes.0.is_empty() {
            self.text.word("set ").append(&self.changes.0);
            self.text.end_line();
            self.changes.0.clear();
        }
        let Some((multiplier, row)) = passing else { return self.text.word("leaf").end_line() };
        let (ground, text) = (&self.ground, self.text.word("row").number(PASSING_ROW).number(multiplier));
        let sorted = |set: &[Vertex]| {
            let mut set = ground.named(set);
            set.sort_unstable();
            set
        };
        match row {
            Passing::Measure { core, others } => {
                text.word("measure").numbers(sorted(core)).word(":").numbers(sorted(others))
            }
            Passing::Both(u, v) => text.word("both").numbers([ground.name(u), ground.name(v)]),
            Passing::Terminals => text.word("terminals"),
        }
        .append(b"\nleaf\n");
        text.word("drop").number(PASSING_ROW).end_line();
    }

    #[inline]
    fn set(&mut self, name: usize, multiplier: Cost) {
        if self.multipliers[name].unwrap_or(0) == multiplier {
            return;
        } else if self.multipliers[name].replace(multiplier).is_some() {
            match u64::try_from(multiplier) {
                Ok(short) => self.changes.number(name).number(short),
                Err(_) => self.changes.number(name).number(multiplier),
            };
            return;
        }
        self.text.word("row").number(name).number(multiplier);
        if name == LOAD_ROW {
            return self.text.word("load").numbers(self.ground.vertices.iter().copied()).end_line();
        }
        let (u, v, _) = self.ground.edges[name / 2 - 1];
        let ends = if name.is_multiple_of(2) { [u, v] } else { [v, u] };
        self.text.word("cut").numbers(ends.map(|end| self.ground.name(end))).end_line();
    }
}
