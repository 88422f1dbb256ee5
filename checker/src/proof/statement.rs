//! A lemma's first line, which says that a linear function of the variables is at least some integer.

use std::collections::BTreeMap;

use crate::number::OVERFLOW;
use crate::text::{Words, quoted};
use crate::{Axioms, Cost, Objective, Row, Variable, Vertex};

/// `subject ≥ least`
pub struct Statement {
    pub subject: Subject,
    pub least: Cost,
    /// The multipliers in the lemma's tree are fractions with this denominator.
    pub denominator: Cost,
    /// The number of lemmas before this one.
    pub index: usize,
}

pub enum Subject {
    /// The excess of the vertices `part`, which are in increasing order.
    Excess { part: Vec<Vertex>, rule: ExcessRule },
    /// `Σ coefficient · variable` in the solution. A tree proves the statement.
    Sum(BTreeMap<Variable, i64>),
    /// Such a sum in any one cluster of the solution. A tree proves that it is not negative.
    Each(BTreeMap<Variable, i64>),
}

/// How a statement about an excess is proved.
pub enum ExcessRule {
    Tree,
    /// By a tree about the part without these vertices.
    Without {
        hubs: Vec<Vertex>,
    },
    Columns,
    Subgraph,
}

/// The first word of a lemma.
enum LemmaKind {
    Part,
    Without,
    Columns,
    Subgraph,
    Lemma,
    Each,
}

impl LemmaKind {
    fn read(words: &mut Words) -> Result<Self, String> {
        match words.word()? {
            "part" => Ok(Self::Part),
            "without" => Ok(Self::Without),
            "columns" => Ok(Self::Columns),
            "subgraph" => Ok(Self::Subgraph),
            "lemma" => Ok(Self::Lemma),
            "each" => Ok(Self::Each),
            other => {
                Err(format!("expected part, without, lemma, each, columns, subgraph or qed, found {}", quoted(other)))
            }
        }
    }
}

impl Statement {
    pub fn read(axioms: &Axioms, index: usize, words: &mut Words) -> Result<Self, String> {
        let kind = LemmaKind::read(words)?;
        let denominator = words.number()?;
        let least = words.number()?;
        if denominator < 1 {
            return Err("the denominator must be positive".into());
        }
        let subject = match kind {
            LemmaKind::Part => Subject::Excess { part: axioms.read_set(words)?, rule: ExcessRule::Tree },
            LemmaKind::Columns => Subject::Excess { part: axioms.read_set(words)?, rule: ExcessRule::Columns },
            LemmaKind::Subgraph => Subject::Excess { part: axioms.read_set(words)?, rule: ExcessRule::Subgraph },
            LemmaKind::Without => {
                let part = axioms.read_set(words)?;
                let hubs = axioms.read_set(words)?;
                Subject::Excess { part, rule: ExcessRule::Without { hubs } }
            }
            LemmaKind::Lemma => Subject::Sum(read_terms(axioms, words)?),
            LemmaKind::Each => Subject::Each(read_terms(axioms, words)?),
        };
        // Nobody knows the number of clusters, so only a bound of 0 can be summed over them.
        if matches!(subject, Subject::Each(_)) && least != 0 {
            return Err("the bound of an each lemma must be 0".into());
        }
        words.end()?;
        Ok(Self { subject, least, denominator, index })
    }

    /// A `lemma` as a row: `-Σ coefficient · variable ≤ -least`.
    pub fn to_row(&self) -> Result<Row, String> {
        let Subject::Sum(terms) = &self.subject else { return Err("only a lemma can be used as a row".into()) };
        let mut row = Row::at_most(self.least.checked_neg().ok_or(OVERFLOW)?);
        for (&variable, coefficient) in terms {
            row.add(coefficient.checked_neg().ok_or(OVERFLOW)?, variable);
        }
        Ok(row)
    }
}

/// Reads `COEFFICIENT VARIABLE` up to the end of the line.
fn read_terms(axioms: &Axioms, words: &mut Words) -> Result<BTreeMap<Variable, i64>, String> {
    let mut terms = BTreeMap::new();
    while !words.is_empty() {
        let coefficient = words.number()?;
        let variable = axioms.read_variable(words)?;
        if terms.insert(variable, coefficient).is_some() {
            return Err("a variable occurs twice".into());
        }
    }
    Ok(terms)
}

impl Subject {
    pub fn coefficient(&self, objective: &Objective, variable: Variable) -> Cost {
        match self {
            Self::Excess { part, .. } => {
                let (_, u, v) = variable.fields();
                let is_inside = part.binary_search(&u).is_ok() && part.binary_search(&v).is_ok();
                if is_inside { objective.coefficient(variable) } else { 0 }
            }
            Self::Sum(terms) | Self::Each(terms) => terms.get(&variable).copied().unwrap_or(0).into(),
        }
    }

    /// The least value over all 0/1 values: a variable is 1 just if its coefficient is negative.
    pub fn trivial_bound(&self) -> Cost {
        match self {
            // An excess has the constant that makes this 0.
            Self::Excess { .. } => 0,
            Self::Sum(terms) | Self::Each(terms) => {
                terms.values().map(|&coefficient| Cost::from(coefficient.min(0))).sum()
            }
        }
    }
}
