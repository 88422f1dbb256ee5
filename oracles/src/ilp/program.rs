//! An integer program with exact coefficients, within a size limit and a time limit.

use clustercert_checker::Cost;

use crate::meaning::Meaning;
use crate::pair_costs::common_divisor;
use crate::query::{Query, Unknown};

pub type Variable = usize;

/// The variable that is fixed at 1, and so carries every constant.
pub const ONE: Variable = 0;

pub const ROWS_BETWEEN_POLLS: usize = 1024;

/// A sum of variables with coefficients.
pub type Terms = Vec<(Variable, Cost)>;

/// A variable takes the whole numbers from 0 to `upper`, which is one less than a power of two.
pub struct Column {
    pub upper: Cost,
    /// A solver need branch only on the variables with a meaning: once those are whole, the best
    /// values of the others are too.
    pub meaning: Option<Meaning>,
}

/// The sum is at most `bound`. Each variable occurs once, and there is at least one.
pub struct Row {
    pub terms: Terms,
    pub bound: Cost,
}

pub struct Program<'a> {
    query: Query<'a>,
    most_rows: usize,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// Minimised. Each variable occurs once.
    pub objective: Terms,
}

impl<'a> Program<'a> {
    pub fn new(query: &Query<'a>, most_rows: usize) -> Self {
        let columns = vec![Column { upper: 1, meaning: None }];
        let rows = vec![Row { terms: vec![(ONE, -1)], bound: -1 }];
        Self { query: *query, most_rows, columns, rows, objective: Vec::new() }
    }

    pub fn variable(&mut self, meaning: Meaning) -> Variable {
        self.columns.push(Column { upper: 1, meaning: Some(meaning) });
        self.columns.len() - 1
    }

    pub fn helper(&mut self, upper: Cost) -> Variable {
        self.columns.push(Column { upper, meaning: None });
        self.columns.len() - 1
    }

    /// Fails if this many more rows would pass the limit.
    pub fn room_for(&self, rows: usize) -> Result<(), Unknown> {
        if rows > self.most_rows - self.rows.len() {
            let most = self.most_rows;
            return Err(Unknown::TooLarge(format!("the integer program needs more than {most} rows")));
        }
        Ok(())
    }

    /// The largest value that the terms can take.
    pub fn largest(&self, terms: &[(Variable, Cost)]) -> Cost {
        let largest = |&(variable, factor): &(Variable, Cost)| match variable {
            ONE => factor,
            _ => factor.max(0) * self.columns[variable].upper,
        };
        terms.iter().map(largest).sum()
    }

    pub fn at_most(
        &mut self,
        terms: impl IntoIterator<Item = (Variable, Cost)>,
        bound: Cost,
    ) -> Result<(), Unknown> {
        let mut terms = merged(terms);
        if self.largest(&terms) <= bound {
            return Ok(());
        }
        self.room_for(1)?;
        if self.rows.len().is_multiple_of(ROWS_BETWEEN_POLLS) {
            self.query.go_on()?;
        }
        if bound < -self.largest(&negated(&terms)) {
            self.rows.push(Row { terms: vec![(ONE, 1)], bound: 0 });
            return Ok(());
        }
        let constant = if terms[0].0 == ONE { terms.remove(0).1 } else { 0 };
        let divisor = common_divisor(terms.iter().map(|term| term.1));
        for (_, factor) in &mut terms {
            *factor /= divisor;
        }
        self.rows.push(Row { terms, bound: (bound - constant).div_euclid(divisor) });
        Ok(())
    }

    pub fn equal(&mut self, terms: Terms, value: Cost) -> Result<(), Unknown> {
        self.at_most(negated(&terms), -value)?;
        self.at_most(terms, value)
    }
}

pub fn negated(terms: &[(Variable, Cost)]) -> Terms {
    terms.iter().map(|&(variable, factor)| (variable, -factor)).collect()
}

/// The same sum in the order of the variables, with each once and no zeros.
pub fn merged(terms: impl IntoIterator<Item = (Variable, Cost)>) -> Terms {
    let mut terms: Terms = terms.into_iter().collect();
    terms.sort_unstable();
    terms.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        kept.1 += if same { next.1 } else { 0 };
        same
    });
    terms.retain(|term| term.1 != 0);
    terms
}
