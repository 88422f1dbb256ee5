//! Upper bounds on weighted sums of literals, as clauses from rustsat.
//!
//! Equal weights take a totalizer. Others take the dynamic polynomial watchdog of Paxian, Reimer and
//! Becker, whose size grows only with the logarithm of the weights.

use std::collections::BTreeMap;

use clustercert_checker::Cost;
use rustsat::encodings::card::{self, BoundUpper as _, BoundUpperIncremental as _};
use rustsat::encodings::pb::{BoundUpper as _, DynamicPolyWatchdog};
use rustsat::encodings::{CollectClauses, EnforceError};
use rustsat::instances::{BasicVarManager, ManageVars};
use rustsat::{OutOfMemory, types};
use varisat::Lit;

use super::formula::Formula;
use crate::pair_costs::common_divisor;
use crate::query::Unknown;

/// rustsat adds weights in a `usize`. Larger sums are split.
const LARGEST_SUM: Cost = (usize::MAX / 4) as Cost;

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

    /// The same sum with each literal once, and none that is always true or always false.
    pub fn simplified(&self, truth: Lit) -> Self {
        let mut weights = BTreeMap::new();
        for &(literal, weight) in &self.terms {
            *weights.entry(literal).or_default() += weight;
        }
        weights.remove(&!truth);
        let constant = self.constant + weights.remove(&truth).unwrap_or(0);
        Self { constant, terms: weights.into_iter().collect() }
    }
}

/// The powers of two up to `largest`.
pub fn digit_values(largest: Cost) -> impl Iterator<Item = Cost> {
    (0..).map(|digit| 1 << digit).take_while(move |&value| value <= largest)
}

/// Requires that the sum is at most `bound`.
pub fn limit(formula: &mut Formula, sum: &Sum, bound: Cost) -> Result<(), Unknown> {
    limit_if(formula, formula.truth, sum, bound)
}

/// Requires that the sum is at most `bound` if `condition` is true.
pub fn limit_if(formula: &mut Formula, condition: Lit, sum: &Sum, bound: Cost) -> Result<(), Unknown> {
    let sum = sum.simplified(formula.truth);
    if bound < sum.constant {
        return formula.clause(&[!condition]);
    }
    let room = bound.min(sum.largest()) - sum.constant;
    let (mut terms, too_heavy): (Vec<_>, Vec<_>) = sum.terms.into_iter().partition(|term| term.1 <= room);
    for (literal, _) in too_heavy {
        formula.clause(&[!condition, !literal])?;
    }
    let divisor = common_divisor(terms.iter().map(|term| term.1));
    for (_, weight) in &mut terms {
        *weight /= divisor;
    }
    let room = room / divisor;
    let total: Cost = terms.iter().map(|term| term.1).sum();
    if total <= room {
        return Ok(());
    }
    if total > LARGEST_SUM {
        return limit_in_halves(formula, condition, &terms, room);
    }
    let required = if total == terms.len() as Cost {
        let literals: Vec<_> = terms.iter().map(|term| term.0).collect();
        vec![Totalizer::new(&literals).at_most(formula, room as usize)?]
    } else {
        watchdog(formula, &terms, room as usize)?
    };
    for literal in required {
        formula.clause(&[!condition, literal])?;
    }
    Ok(())
}

/// Limits the low digits of the weights and the high digits apart, with a carry from one to the other.
fn limit_in_halves(
    formula: &mut Formula,
    condition: Lit,
    terms: &[(Lit, Cost)],
    room: Cost,
) -> Result<(), Unknown> {
    let base: Cost = 1 << (room.ilog2() / 2);
    let (mut low, mut high) = (Sum::default(), Sum::default());
    for &(literal, weight) in terms {
        low.add(literal, weight % base);
        high.add(literal, weight / base);
    }
    for value in digit_values(terms.len() as Cost) {
        let carry = formula.fresh();
        low.add(carry, -value * base);
        high.add(carry, value);
    }
    limit_if(formula, condition, &low, room % base)?;
    limit_if(formula, condition, &high, room / base)
}

/// Literals that can all be true just if the sum is at most `room`.
fn watchdog(formula: &mut Formula, terms: &[(Lit, Cost)], room: usize) -> Result<Vec<Lit>, Unknown> {
    let inputs = terms.iter().map(|&(literal, weight)| (to_rustsat(literal), weight as usize));
    let mut watchdog: DynamicPolyWatchdog = inputs.collect();
    extend(formula, |clauses, variables| watchdog.encode_ub(room..=room, clauses, variables))?;
    let required = watchdog.enforce_ub(room).map_err(not_encoded)?;
    Ok(required.into_iter().map(from_rustsat).collect())
}

/// Counts true literals, with clauses only for the bounds that are asked for.
pub struct Totalizer(card::Totalizer);

impl Totalizer {
    pub fn new(literals: &[Lit]) -> Self {
        Self(literals.iter().copied().map(to_rustsat).collect())
    }

    /// A literal that can be true just if at most `most` of the inputs are.
    pub fn at_most(&mut self, formula: &mut Formula, most: usize) -> Result<Lit, Unknown> {
        extend(formula, |clauses, variables| self.0.encode_ub_change(most..=most, clauses, variables))?;
        let required = self.0.enforce_ub(most).map_err(|why| not_encoded(why.into()))?;
        Ok(required.first().copied().map_or(formula.truth, from_rustsat))
    }
}

/// Passes rustsat's clauses to the formula, and keeps the reason if that refuses one.
struct Collector<'a, 'b> {
    formula: &'a mut Formula<'b>,
    refusal: Option<Unknown>,
}

impl CollectClauses for Collector<'_, '_> {
    fn n_clauses(&self) -> usize {
        self.formula.clauses.len()
    }

    fn extend_clauses<T: IntoIterator<Item = types::Clause>>(
        &mut self,
        clauses: T,
    ) -> Result<(), OutOfMemory> {
        for clause in clauses {
            let literals: Vec<_> = clause.into_iter().map(from_rustsat).collect();
            if let Err(refusal) = self.formula.clause(&literals) {
                self.refusal = Some(refusal);
                return Err(OutOfMemory::ExternalApi);
            }
        }
        Ok(())
    }
}

/// Lets rustsat add clauses and variables to the formula.
fn extend(
    formula: &mut Formula,
    encode: impl FnOnce(&mut Collector, &mut BasicVarManager) -> Result<(), OutOfMemory>,
) -> Result<(), Unknown> {
    let mut variables = BasicVarManager::from_next_free(types::Var::new(formula.clauses.var_count() as u32));
    let mut collector = Collector { formula, refusal: None };
    if let Err(error) = encode(&mut collector, &mut variables) {
        return Err(collector.refusal.unwrap_or_else(|| Unknown::TooLarge(error.to_string())));
    }
    formula.clauses.set_var_count(variables.n_used() as usize);
    Ok(())
}

fn not_encoded(why: EnforceError) -> Unknown {
    Unknown::Fault(format!("a sum could not be limited: {why}"))
}

fn to_rustsat(literal: Lit) -> types::Lit {
    types::Lit::new(literal.index() as u32, literal.is_negative())
}

fn from_rustsat(literal: types::Lit) -> Lit {
    Lit::from_index(literal.vidx(), literal.is_pos())
}
