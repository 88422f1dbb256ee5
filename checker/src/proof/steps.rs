//! Reads a tree's lines and builds its rows, in batches that another thread may check.

use std::io::BufRead;

use super::statement::{Rule, Subject};
use super::{Context, POISONED, Statement};
use crate::allowance::BUILT;
use crate::text::{Lines, Words, quoted};
use crate::{Cost, Row, Variable};

/// In terms and steps. A batch fits a core's cache, and is worth waking a thread for.
const BATCH_SIZE: usize = 1 << 13;

pub enum Step {
    /// Takes the batch's next `terms` terms.
    Row {
        name: Option<u64>,
        multiplier: Cost,
        terms: usize,
        limit: Cost,
    },
    Set(u64, Cost),
    Drop(u64),
    Split(Variable, bool),
    Leaf,
    End,
    /// The line could not be read. A fault before it is reported first.
    Fault(String),
}

#[derive(Default)]
pub struct Batch {
    /// Each with its line number.
    pub steps: Vec<(usize, Step)>,
    pub terms: Vec<(Variable, i64)>,
}

struct Reader<'a, F> {
    context: &'a Context<'a>,
    statement: &'a Statement,
    row: Row,
    batch: Batch,
    line: usize,
    deliver: F,
    wanted: bool,
}

/// Delivers the steps up to the first `End` or `Fault`, or until `deliver` returns false.
pub fn read(
    context: &Context,
    statement: &Statement,
    lines: &mut Lines<impl BufRead>,
    deliver: impl FnMut(Batch) -> bool,
) {
    let (row, batch) = Default::default();
    let mut reader = Reader { context, statement, row, batch, line: 0, deliver, wanted: true };
    while reader.wanted {
        reader.line = lines.number + 1;
        if let Err(reason) = lines.words().and_then(|mut words| reader.read_line(&mut words)) {
            reader.push(Step::Fault(reason));
        }
    }
}

impl<F: FnMut(Batch) -> bool> Reader<'_, F> {
    #[inline]
    fn push(&mut self, step: Step) {
        let is_last = matches!(step, Step::End | Step::Fault(_));
        self.batch.steps.push((self.line, step));
        if is_last || self.batch.steps.len() + self.batch.terms.len() >= BATCH_SIZE {
            let room = if is_last { 0 } else { BATCH_SIZE };
            let next = Batch { steps: Vec::with_capacity(room / 3), terms: Vec::with_capacity(room) };
            let batch = std::mem::replace(&mut self.batch, next);
            self.wanted = self.wanted && (self.deliver)(batch) && !is_last;
        }
    }

    fn read_line(&mut self, words: &mut Words) -> Result<(), String> {
        let step = match words.word()? {
            "add" => self.read_row(None, words)?,
            "row" => self.read_row(Some(words.number()?), words)?,
            "set" => {
                while !words.is_empty() {
                    self.push(Step::Set(words.number()?, read_multiplier(words)?));
                }
                return Ok(());
            }
            "drop" => {
                words.list()?.into_iter().for_each(|name| self.push(Step::Drop(name)));
                return words.end();
            }
            "split" => match (Variable::read(words.word()?, self.context.vertex_count)?, words.word()?) {
                (variable, value @ ("0" | "1")) => Step::Split(variable, value == "1"),
                _ => return Err("a variable's value is 0 or 1".into()),
            },
            "leaf" => Step::Leaf,
            "end" => Step::End,
            other => return Err(format!("unknown step {}", quoted(other))),
        };
        words.end().map(|()| self.push(step))
    }

    fn read_row(&mut self, name: Option<u64>, words: &mut Words) -> Result<Step, String> {
        let (multiplier, row, axioms) = (read_multiplier(words)?, &mut self.row, &self.context.axioms);
        row.limit = 0;
        match (words.word()?, &self.statement.rule, &self.statement.subject) {
            (family, Rule::Packing(columns), _) => columns.build(axioms, family, words, row)?,
            (family, _, Subject::Each(_)) => axioms.build_for_cluster(family, words, row)?,
            (family @ ("sum" | "lemma"), ..) => {
                let lemmas = self.context.lemmas.read().map_err(|_| POISONED)?;
                let earlier = lemmas.iter().take(self.statement.index).nth_back(words.number()?);
                match (family, earlier.map(|lemma| (lemma, &lemma.subject))) {
                    ("sum", Some((_, Subject::Each(terms)))) => axioms.sum_over_clusters(terms, row)?,
                    ("sum", _) => return Err("only an earlier each lemma can be summed".into()),
                    (_, earlier) => earlier.ok_or("only an earlier lemma can be used")?.0.negate_into(row)?,
                }
            }
            (family, ..) => axioms.build(family, words, row)?,
        }
        self.context.allowance.spend(BUILT * row.terms.len() + std::mem::take(&mut row.search_steps))?;
        let step = Step::Row { name, multiplier, terms: row.terms.len(), limit: row.limit };
        self.batch.terms.append(&mut row.terms);
        Ok(step)
    }
}

fn read_multiplier(words: &mut Words) -> Result<Cost, String> {
    let multiplier: Cost = words.number()?;
    (multiplier >= 0).then_some(multiplier).ok_or_else(|| "a multiplier is negative".into())
}
