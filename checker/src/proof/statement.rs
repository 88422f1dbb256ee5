//! What a lemma says: that a linear function of the variables is at least some integer.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;

use super::Context;
use crate::clusters::Columns;
use crate::number::OVERFLOW;
use crate::text::{Words, quoted};
use crate::{Cost, Row, Variable, Vertex};

pub enum Subject {
    /// The excess of these vertices, which are in increasing order.
    Excess(Vec<Vertex>),
    Sum(BTreeMap<Variable, i64>),
    /// A sum that is not negative for any one cluster.
    Each(BTreeMap<Variable, i64>),
}

/// How a statement is proved.
pub enum Rule {
    Tree,
    Columns,
    Subgraph,
    /// A tree about the part without these hubs.
    Without(Vec<Vertex>),
    /// The tree at the end of a `columns` lemma, which has only rows about those columns.
    Packing(Box<Columns>),
}

pub struct Statement {
    pub rule: Rule,
    /// The number of lemmas before this one.
    pub index: usize,
    /// Of the multipliers in the tree.
    pub denominator: Cost,
    pub least: Cost,
    pub subject: Subject,
}

impl Statement {
    pub fn read(context: &Context, index: usize, words: &mut Words) -> Result<Self, String> {
        let kind = words.word()?;
        let mut rule = match kind {
            "part" | "without" | "lemma" | "each" => Rule::Tree,
            "columns" => Rule::Columns,
            "subgraph" => Rule::Subgraph,
            _ => {
                return Err(format!(
                    "expected part, without, lemma, each, columns, subgraph or qed, found {}",
                    quoted(kind)
                ));
            }
        };
        let (denominator, least) = (words.number()?, words.number()?);
        if denominator < 1 {
            return Err("the denominator must be positive".into());
        }
        let subject = if kind != "lemma" && kind != "each" {
            Subject::Excess(context.axioms.set(words)?)
        } else {
            let mut terms = BTreeMap::new();
            while !words.is_empty() {
                let coefficient = words.number()?;
                if terms.insert(Variable::read(words.word()?, context.vertex_count)?, coefficient).is_some() {
                    return Err("a variable occurs twice".into());
                }
            }
            match (kind, least) {
                ("each", 0) => Subject::Each(terms),
                ("each", _) => return Err("the bound of an each lemma must be 0".into()),
                _ => Subject::Sum(terms),
            }
        };
        if kind == "without" {
            rule = Rule::Without(context.axioms.set(words)?);
        }
        words.end().map(|()| Self { rule, index, denominator, least, subject })
    }

    pub fn coefficient(&self, context: &Context, variable: Variable) -> Cost {
        let (_, u, v) = variable.fields();
        let is_inside =
            |v: Vertex| context.part_of.get(v as usize).is_some_and(|part| part.load(Relaxed) == self.index);
        match &self.subject {
            Subject::Excess(_) if !is_inside(u) || !is_inside(v) => 0,
            Subject::Excess(_) => context.objective.coefficient(variable),
            Subject::Sum(terms) | Subject::Each(terms) => {
                terms.get(&variable).map_or(0, |&coefficient| coefficient.into())
            }
        }
    }

    /// The least value of the subject over all 0/1 values of the variables.
    pub fn trivial_bound(&self) -> Cost {
        match &self.subject {
            Subject::Excess(_) => 0,
            Subject::Sum(terms) | Subject::Each(terms) => {
                terms.values().map(|&coefficient| Cost::from(coefficient.min(0))).sum()
            }
        }
    }

    /// Writes a proved `lemma` into an empty row.
    pub fn negate_into(&self, row: &mut Row) -> Result<(), String> {
        let Subject::Sum(terms) = &self.subject else { return Err("only a lemma can be used as a row".into()) };
        for (&variable, coefficient) in terms {
            row.terms.push((variable, coefficient.checked_neg().ok_or(OVERFLOW)?));
        }
        row.limit = self.least.checked_neg().ok_or(OVERFLOW)?;
        Ok(())
    }
}
