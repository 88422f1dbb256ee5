//! Writes multipliers as steps of a proof.

use rustc_hash::FxHashMap;

use super::measure::whole;
use super::shard::{Shard, Triangle};
use super::{Model, Relaxation};
use crate::certificate::Text;
use crate::prover::threads::map_on_threads;

enum Axiom<'a> {
    Triangle(&'a Triangle),
    Labelled(&'a [u32]),
}

/// The rows with a positive multiplier: fingerprint, multiplier and axiom.
fn used<'a>(shards: &'a [Shard], unit: f64) -> impl Iterator<Item = (u64, f64, Axiom<'a>)> {
    shards.iter().zip(0..).flat_map(move |(shard, index): (_, u64)| {
        let triangles = shard
            .triangles
            .iter()
            .map(|triangle| (triangle.fingerprint(), triangle.multiplier.into(), Axiom::Triangle(triangle)));
        let others = shard
            .heads
            .iter()
            .map(|head| (head.fingerprint, head.multiplier, Axiom::Labelled(head.label(&shard.words))));
        // Two shards may hold the same row.
        let rounded =
            move |(fingerprint, multiplier, axiom)| (fingerprint ^ index, whole(multiplier, unit), axiom);
        triangles.chain(others).map(rounded).filter(|row| row.1 > 0.0)
    })
}

fn write_row(multiplier: f64, axiom: Axiom, relaxation: &Relaxation, model: &impl Model, text: &mut Text) {
    write_whole(multiplier, text);
    match axiom {
        Axiom::Triangle(triangle) => {
            let ((_, u, v), (_, a, b)) =
                (relaxation.name(triangle.base).fields(), relaxation.name(triangle.legs[0]).fields());
            text.word("star").number(if a == u || a == v { b } else { a }).word(":").numbers([u, v]);
        }
        Axiom::Labelled(label) => model.write_axiom(label, text),
    }
    text.end_line();
}

fn write_whole(number: f64, text: &mut Text) {
    if number < 1e18 {
        text.number(number as i64)
    } else {
        text.number(number as i128)
    };
}

/// Writes a tree that is one leaf.
pub fn single_leaf(
    rows: &[Shard],
    unit: f64,
    relaxation: &Relaxation,
    model: &impl Model,
    threads: usize,
) -> Text {
    let pieces = map_on_threads(threads, rows.chunks(1).collect(), |shard| {
        let mut text = Text::default();
        for (_, multiplier, axiom) in used(shard, unit) {
            write_row(multiplier, axiom, relaxation, model, text.word("add"));
        }
        text.0
    });
    let mut text = Text(Vec::with_capacity(pieces.iter().map(Vec::len).sum::<usize>() + 16));
    pieces.into_iter().for_each(|piece| text.append(&piece));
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
        let mut changes = Text::default();
        for (fingerprint, multiplier, axiom) in used(relaxation.shards(), relaxation.unit()) {
            if let Some(row) = self.written.get_mut(&fingerprint) {
                row.leaf = self.leaves;
                if std::mem::replace(&mut row.multiplier, multiplier) != multiplier {
                    write_whole(multiplier, changes.number(row.name));
                }
            } else {
                let name = self.free_names.pop().unwrap_or(self.written.len() as u64);
                self.written.insert(fingerprint, Written { name, multiplier, leaf: self.leaves });
                write_row(multiplier, axiom, relaxation, model, text.word("row").number(name));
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
