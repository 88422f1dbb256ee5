//! Writes multipliers as the steps of a tree, in the format of docs/certificate.md.

use clustercert_checker::{Cost, Vertex};
use rustc_hash::FxHashMap;

use super::bound::in_proof_units;
use super::shard::{Shard, Triangle};
use super::{Model, Relaxation};
use crate::certificate::Text;
use crate::prover::threads::{for_each_on_threads, map_on_threads};

/// A proof that the excess is at least `least`.
pub struct ProofTree {
    pub least: Cost,
    pub denominator: Cost,
    /// Up to and including the last leaf.
    pub steps: Text,
}

impl ProofTree {
    /// Writes the whole lemma about a part, whose vertices are in increasing order.
    pub fn write_part(&self, vertices: &[Vertex], text: &mut Text) {
        text.word("part").number(self.denominator).number(self.least);
        text.numbers(vertices.iter().copied()).end_line();
        self.write_body(text);
    }

    /// Writes what follows a lemma's first line.
    pub fn write_body(&self, text: &mut Text) {
        text.append(&self.steps.0);
        text.word("end").end_line();
    }
}

/// Dives are numbered in the order in which they begin.
pub type DiveNumber = usize;
pub const ROOT_DIVE: DiveNumber = 0;

/// A stretch of a dive's proof.
pub enum Fragment {
    Steps(Text),
    /// Here stands the proof of another dive.
    Subtree(DiveNumber),
}

impl Fragment {
    pub fn bytes(&self) -> usize {
        match self {
            Self::Steps(text) => text.0.len(),
            Self::Subtree(_) => 0,
        }
    }
}

/// The steps of the whole tree, from the proofs of its dives by number.
pub fn join_fragments(mut proofs: Vec<Vec<Fragment>>) -> Text {
    let mut text = Text::default();
    let mut stack = vec![Fragment::Subtree(ROOT_DIVE)];
    while let Some(fragment) = stack.pop() {
        match fragment {
            // The first is often the only one, and too long to copy.
            Fragment::Steps(steps) if text.0.is_empty() => text = steps,
            Fragment::Steps(steps) => text.append(&steps.0),
            Fragment::Subtree(number) => stack.extend(proofs[number].drain(..).rev()),
        }
    }
    // Each dive ends by dropping its rows, but a tree ends with its last leaf.
    let lines = text.0.strip_suffix(b"\n").unwrap_or_default();
    let last_line = memchr::memrchr(b'\n', lines).map_or(0, |end| end + 1);
    if text.0[last_line..].starts_with(b"drop") {
        text.0.truncate(last_line);
    }
    text
}

/// The multipliers of one round, kept in case they turn out to be the whole proof.
#[derive(Default)]
pub struct SavedLeaf {
    shards: Vec<Shard>,
    /// The relaxation's, at that round.
    unit: f64,
    /// How many threads the rows are worth.
    threads: usize,
}

impl SavedLeaf {
    pub fn save(&mut self, relaxation: &Relaxation, threads: usize) {
        self.unit = relaxation.unit();
        self.threads = relaxation.useful_threads(threads);
        self.shards.resize_with(relaxation.shards().len(), Shard::default);
        let copies = self.shards.iter_mut().zip(relaxation.shards());
        for_each_on_threads(self.threads, copies, |(copy, shard)| copy.copy_labels(shard));
    }

    /// The steps of a tree that is this one leaf.
    pub fn write(&self, relaxation: &Relaxation, model: &impl Model) -> Text {
        const LEAF: &[u8] = b"leaf\n";
        let texts = map_on_threads(self.threads, self.shards.iter().collect(), |shard| {
            let mut text = Text::default();
            for row in used_rows(shard, self.unit) {
                text.word("add");
                row.write(relaxation, model, &mut text);
            }
            text.0
        });
        let length = texts.iter().map(Vec::len).sum::<usize>() + LEAF.len();
        let mut steps = Text(Vec::with_capacity(length));
        for text in texts {
            steps.append(&text);
        }
        steps.append(LEAF);
        steps
    }
}

/// Writes each leaf as changes against the one before, since neighbouring leaves share most rows.
#[derive(Default)]
pub struct LeafWriter {
    /// The rows that the checker holds, by fingerprint.
    held: FxHashMap<u64, HeldRow>,
    free_names: Vec<u64>,
    leaves: u64,
}

struct HeldRow {
    name: u64,
    multiplier: f64,
    /// The last leaf that used the row.
    last_leaf: u64,
}

impl LeafWriter {
    pub fn write_leaf(&mut self, relaxation: &Relaxation, model: &impl Model, text: &mut Text) {
        self.leaves += 1;
        let leaf = self.leaves;
        let mut changes = Text::default();
        for (index, shard) in relaxation.shards().iter().enumerate() {
            for row in used_rows(shard, relaxation.unit()) {
                // Two shards may hold the same row.
                let key = row.fingerprint ^ index as u64;
                if let Some(held) = self.held.get_mut(&key) {
                    held.last_leaf = leaf;
                    if held.multiplier != row.multiplier {
                        held.multiplier = row.multiplier;
                        changes.number(held.name);
                        write_multiplier(row.multiplier, &mut changes);
                    }
                } else {
                    let name = self.free_names.pop().unwrap_or(self.held.len() as u64);
                    self.held.insert(key, HeldRow { name, multiplier: row.multiplier, last_leaf: leaf });
                    text.word("row").number(name);
                    row.write(relaxation, model, text);
                }
            }
        }
        if !changes.0.is_empty() {
            text.word("set ").append(&changes.0);
            text.end_line();
        }
        self.drop_rows(text, |held| held.last_leaf < leaf);
        text.word("leaf").end_line();
    }

    pub fn drop_all_rows(&mut self, text: &mut Text) {
        self.drop_rows(text, |_| true);
    }

    fn drop_rows(&mut self, text: &mut Text, is_dropped: impl Fn(&HeldRow) -> bool) {
        let dropped = self.held.extract_if(|_, held| is_dropped(held));
        let mut names: Vec<_> = dropped.map(|(_, held)| held.name).collect();
        if names.is_empty() {
            return;
        }
        names.sort_unstable();
        text.word("drop").numbers(names.iter().copied()).end_line();
        self.free_names.extend(names);
    }
}

/// A row whose multiplier is still positive once rounded.
struct UsedRow<'a> {
    fingerprint: u64,
    /// In the proof's units.
    multiplier: f64,
    axiom: RowAxiom<'a>,
}

enum RowAxiom<'a> {
    Triangle(&'a Triangle),
    Labelled(&'a [u32]),
}

fn used_rows(shard: &Shard, unit: f64) -> impl Iterator<Item = UsedRow<'_>> {
    let triangles = shard.triangles.iter().map(move |triangle| UsedRow {
        fingerprint: triangle.fingerprint(),
        multiplier: in_proof_units(triangle.multiplier.into(), unit),
        axiom: RowAxiom::Triangle(triangle),
    });
    let others = shard.rows.iter().map(move |row| UsedRow {
        fingerprint: row.fingerprint,
        multiplier: in_proof_units(row.multiplier, unit),
        axiom: RowAxiom::Labelled(row.label(&shard.words)),
    });
    triangles.chain(others).filter(|row| row.multiplier > 0.0)
}

impl UsedRow<'_> {
    /// Ends a line with the multiplier and the axiom.
    fn write(&self, relaxation: &Relaxation, model: &impl Model, text: &mut Text) {
        write_multiplier(self.multiplier, text);
        match self.axiom {
            RowAxiom::Triangle(triangle) => write_triangle(triangle, relaxation, text),
            RowAxiom::Labelled(label) => model.write_axiom(label, text),
        }
        text.end_line();
    }
}

/// A triangle is a star with two leaves, which are the ends of its base.
fn write_triangle(triangle: &Triangle, relaxation: &Relaxation, text: &mut Text) {
    let (_, u, v) = relaxation.name(triangle.base).fields();
    let (_, a, b) = relaxation.name(triangle.legs[0]).fields();
    let centre = if a == u || a == v { b } else { a };
    text.word("star").number(centre).word(":").numbers([u, v]);
}

fn write_multiplier(multiplier: f64, text: &mut Text) {
    // 64 bits convert and print much faster than 128.
    if multiplier < i64::MAX as f64 {
        text.number(multiplier as i64);
    } else {
        text.number(multiplier as i128);
    }
}
