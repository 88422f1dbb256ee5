//! Writes multipliers as steps of a proof.

use rustc_hash::FxHashMap;

use super::rows::Rows;
use super::{Model, Relaxation};
use crate::certificate::Text;

/// Writes a tree that is one leaf.
pub fn single_leaf(rows: &Rows, relaxation: &Relaxation, model: &impl Model) -> Text {
    let mut text = Text::default();
    for head in rows.heads.iter().filter(|head| head.multiplier > 0.0) {
        text.word("add").number(relaxation.rounded(head.multiplier) as i128);
        model.spell(head.label(&rows.words), &mut text);
        text.end_line();
    }
    text.word("leaf").end_line();
    text
}

struct Written {
    name: u64,
    multiplier: f64,
    /// The last leaf that used the row.
    leaf: u64,
}

/// Writes each leaf as changes against the one before.
#[derive(Default)]
pub struct LeafWriter {
    /// The rows that the checker holds, by fingerprint.
    written: FxHashMap<u64, Written>,
    free_names: Vec<u64>,
    leaves: u64,
}

impl LeafWriter {
    pub fn leaf(&mut self, relaxation: &Relaxation, model: &impl Model, text: &mut Text) {
        self.leaves += 1;
        let rows = relaxation.rows();
        let mut changes = Text::default();
        for head in rows.heads.iter().filter(|head| head.multiplier > 0.0) {
            let multiplier = relaxation.rounded(head.multiplier);
            if let Some(row) = self.written.get_mut(&head.fingerprint) {
                row.leaf = self.leaves;
                if std::mem::replace(&mut row.multiplier, multiplier) != multiplier {
                    changes.number(row.name).number(multiplier as i128);
                }
            } else {
                let name = self.free_names.pop().unwrap_or(self.written.len() as u64);
                self.written.insert(head.fingerprint, Written { name, multiplier, leaf: self.leaves });
                text.word("row").number(name).number(multiplier as i128);
                model.spell(head.label(&rows.words), text);
                text.end_line();
            }
        }
        if !changes.0.is_empty() {
            text.word("set ").append(&changes.0);
            text.end_line();
        }
        self.drop_rows(text, self.leaves);
        text.word("leaf").end_line();
    }

    /// Leaves the checker with no rows, for a subtree that another writer wrote.
    pub fn drop_all(&mut self, text: &mut Text) {
        self.drop_rows(text, u64::MAX);
    }

    fn drop_rows(&mut self, text: &mut Text, unused_since: u64) {
        let first = self.free_names.len();
        self.free_names
            .extend(self.written.extract_if(|_, row| row.leaf < unused_since).map(|(_, row)| row.name));
        if self.free_names.len() > first {
            self.free_names[first..].sort_unstable();
            text.word("drop").numbers(self.free_names[first..].iter().copied()).end_line();
        }
    }
}
