//! Upper bounds on weighted sums of literals.
//!
//! Each binary digit of the weights has a totalizer, which counts in unary the true literals whose
//! weight has that digit, and every second output of the digit below as a carry. The top totalizer
//! so counts the sum in units of 2^top. A tare of less than one such unit is added to the sum, which
//! moves any bound onto a whole number of units. With equal weights this is one plain totalizer, and
//! the size grows only with the logarithm of the weights.
//!
//! This is the dynamic polynomial watchdog of Paxian, Reimer and Becker.

use clustercert_checker::Cost;
use varisat::Lit;

use super::formula::Formula;
use crate::pair_costs::common_divisor;
use crate::query::Unknown;

/// A constant plus the weights, all positive, of the literals that are true.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    pub constant: Cost,
    pub terms: Vec<(Lit, Cost)>,
}

impl Sum {
    pub fn count(literals: impl IntoIterator<Item = Lit>) -> Self {
        Self { constant: 0, terms: literals.into_iter().map(|literal| (literal, 1)).collect() }
    }

    pub fn add(&mut self, literal: Lit, weight: Cost) {
        if weight > 0 {
            self.terms.push((literal, weight));
        } else if weight < 0 {
            self.constant += weight;
            self.terms.push((!literal, -weight));
        }
    }

    pub fn largest(&self) -> Cost {
        self.constant + self.terms.iter().map(|term| term.1).sum::<Cost>()
    }
}

pub struct Counter {
    truth: Lit,
    constant: Cost,
    largest: Cost,
    divisor: Cost,
    /// The binary digits of the tare, the lowest first.
    tare: Vec<Lit>,
    /// Literal i is true if the sum and the tare make more than i units.
    units: Vec<Lit>,
}

impl Counter {
    /// A counter for bounds of up to `most`.
    pub fn new(formula: &mut Formula, sum: &Sum, most: Cost) -> Result<Self, Unknown> {
        let most = most.clamp(sum.constant - 1, sum.largest());
        let mut terms = Vec::new();
        for &(literal, weight) in &sum.terms {
            if weight > most - sum.constant {
                formula.clause(&[!literal])?;
            } else {
                terms.push((literal, weight));
            }
        }
        let divisor = common_divisor(terms.iter().map(|term| term.1));
        let top = terms.iter().map(|term| (term.1 / divisor).ilog2()).max().unwrap_or(0);
        let tare: Vec<_> = (0..top).map(|_| formula.fresh()).collect();
        let top_length = (((most - sum.constant).max(0) / divisor) >> top) + 1;
        let mut units = Vec::new();
        for digit in 0..=top {
            let length = usize::try_from(top_length << (top - digit)).unwrap_or(usize::MAX);
            let own = terms.iter().filter(|term| (term.1 / divisor) >> digit & 1 == 1).map(|term| term.0);
            let own: Vec<_> = own.chain(tare.get(digit as usize).copied()).collect();
            let own = totalize(formula, &own, length)?;
            let carries: Vec<_> = units.into_iter().skip(1).step_by(2).collect();
            units = merge(formula, &own, &carries, length)?;
        }
        Ok(Self {
            truth: formula.truth,
            constant: sum.constant,
            largest: sum.largest(),
            divisor,
            tare,
            units,
        })
    }

    /// Literals that can all be true just if the sum is at most `bound`.
    pub fn at_most(&self, bound: Cost) -> Vec<Lit> {
        if bound < self.constant {
            return vec![!self.truth];
        }
        let bound = (bound.min(self.largest) - self.constant) / self.divisor;
        // The tare fills the low digits of the bound up to all ones.
        let tare = self.tare.iter().enumerate().map(|(digit, &bit)| bit ^ (bound >> digit & 1 == 1));
        tare.chain(self.units.get((bound >> self.tare.len()) as usize).map(|&more| !more)).collect()
    }
}

/// Requires that the sum is at most `bound`.
pub fn limit(formula: &mut Formula, sum: &Sum, bound: Cost) -> Result<(), Unknown> {
    if sum.largest() > bound {
        let counter = Counter::new(formula, sum, bound)?;
        counter.at_most(bound).into_iter().try_for_each(|literal| formula.clause(&[literal]))?;
    }
    Ok(())
}

/// Requires that at most `bound` of the literals are true if `condition` is.
pub fn limit_count_if(
    formula: &mut Formula,
    condition: Lit,
    literals: &[Lit],
    bound: Cost,
) -> Result<(), Unknown> {
    if bound < 0 {
        formula.clause(&[!condition])?;
    } else if bound < literals.len() as Cost {
        let count = totalize(formula, literals, bound as usize + 1)?;
        formula.clause(&[!condition, !count[bound as usize]])?;
    }
    Ok(())
}

/// The first `length` digits of the number of true literals, in unary.
fn totalize(formula: &mut Formula, literals: &[Lit], length: usize) -> Result<Vec<Lit>, Unknown> {
    if literals.len() <= 1 {
        return Ok(literals.to_vec());
    }
    let (left, right) = literals.split_at(literals.len() / 2);
    let (left, right) = (totalize(formula, left, length)?, totalize(formula, right, length)?);
    merge(formula, &left, &right, length)
}

/// The first `length` digits of the sum of two unary numbers.
fn merge(formula: &mut Formula, left: &[Lit], right: &[Lit], length: usize) -> Result<Vec<Lit>, Unknown> {
    if left.is_empty() || right.is_empty() {
        return Ok(left.iter().chain(right).copied().take(length).collect());
    }
    let total: Vec<_> = (0..length.min(left.len() + right.len())).map(|_| formula.fresh()).collect();
    let truth = formula.truth;
    let at_least = |number: &[Lit], count: usize| if count == 0 { truth } else { number[count - 1] };
    for i in 0..=left.len().min(length) {
        for j in 0..=right.len().min(length - i) {
            formula.clause(&[!at_least(left, i), !at_least(right, j), at_least(&total, i + j)])?;
        }
    }
    Ok(total)
}
