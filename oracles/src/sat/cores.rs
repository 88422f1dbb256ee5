//! Core-guided search for the least value of a weighted sum.
//!
//! Assume that no term is paid. A core is a set of assumptions of which one must fail, so its least
//! weight w is added to the bound and taken off each member. What is left to pay is w for each failure
//! after the first, and a totalizer turns that into new assumptions. The cost is thus always the bound
//! plus the weights of failed assumptions, and a model in which none fails is optimal.
//!
//! This is the OLL algorithm of Morgado, Dodaro and Marques-Silva, "Core-guided MaxSAT with soft
//! cardinality constraints". Heavy assumptions come first, and cores are minimised and exhausted, as in
//! Ignatiev, Morgado and Marques-Silva, "RC2: an efficient MaxSAT solver". Totalizers wait until the
//! assumptions at hand have no more cores, as in Berg and Järvisalo, "Weight-aware core extraction".

use std::cmp::Reverse;
use std::collections::BTreeMap;

use clustercert_checker::{Cost, INFEASIBLE};
use varisat::Lit;

use super::counter::{Sum, Totalizer};
use super::models::Models;
use super::solver::Outcome;
use crate::query::Unknown;

/// For a call that only improves a core. Few need more, and those can take longer than the whole search.
const CONFLICTS_TO_IMPROVE: u64 = 2000;

/// The weights that join at one time differ by up to this factor. Each stratum ends in a costly model,
/// and a wide one splits heavy weights into many small parts.
const STRATUM_RATIO: Cost = 6;

/// At most `most` inputs of a totalizer are true.
#[derive(Clone, Copy)]
struct Limit {
    totalizer: usize,
    most: usize,
}

struct Assumption {
    /// What it costs if it fails.
    weight: Cost,
    limit: Option<Limit>,
}

/// A core whose first failure is paid for, and which has no totalizer yet.
struct Core {
    literals: Vec<Lit>,
    weight: Cost,
}

struct CoreSearch<'a, 'b, 'c, 'd> {
    models: &'a mut Models<'b, 'c, 'd>,
    bound: Cost,
    most_conflicts: Option<u64>,
    assumptions: BTreeMap<Lit, Assumption>,
    totalizers: Vec<Totalizer>,
    waiting: Vec<Core>,
}

/// Gives up, with the bound so far, once the solver has had `most_conflicts`.
pub fn minimise(models: &mut Models, cost: &Sum, most_conflicts: Option<u64>) -> Result<(), Unknown> {
    let cost = cost.simplified(models.formula.truth);
    let unpaid = |&(literal, weight): &(Lit, Cost)| (!literal, Assumption { weight, limit: None });
    let assumptions = cost.terms.iter().map(unpaid).collect();
    let mut search = CoreSearch {
        models,
        bound: cost.constant,
        most_conflicts,
        assumptions,
        totalizers: Vec::new(),
        waiting: Vec::new(),
    };
    search.pay(0);
    search.run()
}

impl CoreSearch<'_, '_, '_, '_> {
    fn run(&mut self) -> Result<(), Unknown> {
        let mut lightest = self.next_stratum(Cost::MAX).unwrap_or(1);
        while !self.is_over() {
            self.harden()?;
            match self.models.solve(&self.stratum(lightest), self.conflicts_left())? {
                Outcome::Undecided => break,
                Outcome::Core(core) if core.is_empty() => self.models.progress.raise(INFEASIBLE),
                Outcome::Core(core) => {
                    let core = self.minimised(core)?;
                    self.pay_for(core)?;
                }
                Outcome::Model(_) if !self.waiting.is_empty() => {
                    for core in std::mem::take(&mut self.waiting) {
                        self.relax(&core)?;
                    }
                }
                Outcome::Model(_) => match self.next_stratum(lightest) {
                    Some(lighter) => lightest = lighter,
                    None => break,
                },
            }
        }
        Ok(())
    }

    fn conflicts_left(&self) -> Option<u64> {
        self.most_conflicts.map(|most| most.saturating_sub(self.models.solver.conflicts()))
    }

    fn is_over(&self) -> bool {
        self.models.progress.is_settled() || self.conflicts_left() == Some(0)
    }

    fn pay(&mut self, weight: Cost) {
        self.bound += weight;
        self.models.progress.raise(self.bound);
    }

    /// The assumptions of at least this weight, the heaviest first.
    fn stratum(&self, lightest: Cost) -> Vec<Lit> {
        let heavy = self.assumptions.iter().filter(|(_, assumption)| assumption.weight >= lightest);
        let mut heavy: Vec<_> = heavy.collect();
        heavy.sort_by_key(|(_, assumption)| Reverse(assumption.weight));
        heavy.into_iter().map(|(&literal, _)| literal).collect()
    }

    /// The least weight of the next stratum, if the present one leaves any assumption out.
    fn next_stratum(&self, lightest: Cost) -> Option<Cost> {
        let weights = self.assumptions.values().map(|assumption| assumption.weight);
        Some(weights.filter(|&weight| weight < lightest).max()? / STRATUM_RATIO + 1)
    }

    /// An assumption must hold if its failure would take the cost up to the ceiling.
    fn harden(&mut self) -> Result<(), Unknown> {
        let gap = self.models.progress.ceiling().saturating_sub(self.bound);
        for literal in self.stratum(gap) {
            self.assumptions.remove(&literal);
            self.models.formula.clause(&[literal])?;
        }
        Ok(())
    }

    /// Tries to do without each member, the lightest first, since the least weight is what a core gains.
    fn minimised(&mut self, mut untried: Vec<Lit>) -> Result<Vec<Lit>, Unknown> {
        untried.sort_by_key(|literal| Reverse(self.assumptions[literal].weight));
        let mut needed = Vec::new();
        while let Some(member) = untried.pop() {
            let others = [&needed[..], &untried[..]].concat();
            if others.is_empty() || self.is_over() {
                return Ok([others, vec![member]].concat());
            }
            match self.models.solve(&others, Some(CONFLICTS_TO_IMPROVE))? {
                Outcome::Core(smaller) => untried.retain(|literal| smaller.contains(literal)),
                Outcome::Model(_) | Outcome::Undecided => needed.push(member),
            }
        }
        Ok(needed)
    }

    fn pay_for(&mut self, literals: Vec<Lit>) -> Result<(), Unknown> {
        let Some(weight) = literals.iter().map(|literal| self.assumptions[literal].weight).min() else {
            self.models.progress.raise(INFEASIBLE);
            return Ok(());
        };
        self.pay(weight);
        for literal in &literals {
            let assumption = self.assumptions.get_mut(literal).expect("a core holds only assumptions");
            assumption.weight -= weight;
            let limit = assumption.limit;
            if assumption.weight == 0 {
                self.assumptions.remove(literal);
            }
            if let Some(limit) = limit {
                self.assume(Limit { most: limit.most + 1, ..limit }, weight)?;
            }
        }
        let failures: Vec<_> = literals.into_iter().map(|literal| !literal).collect();
        self.models.formula.clause(&failures)?;
        if failures.len() > 1 {
            self.waiting.push(Core { literals: failures, weight });
        }
        Ok(())
    }

    /// Counts a core's failures, pays at once for as many as are certain, and assumes that there are no more.
    fn relax(&mut self, core: &Core) -> Result<(), Unknown> {
        let mut totalizer = Totalizer::new(&core.literals);
        let mut most = 1;
        while most < core.literals.len() && !self.is_over() {
            let within = totalizer.at_most(&mut self.models.formula, most)?;
            let Outcome::Core(_) = self.models.solve(&[within], Some(CONFLICTS_TO_IMPROVE))? else { break };
            self.models.formula.clause(&[!within])?;
            self.pay(core.weight);
            most += 1;
        }
        self.totalizers.push(totalizer);
        self.assume(Limit { totalizer: self.totalizers.len() - 1, most }, core.weight)
    }

    fn assume(&mut self, limit: Limit, weight: Cost) -> Result<(), Unknown> {
        let literal = self.totalizers[limit.totalizer].at_most(&mut self.models.formula, limit.most)?;
        if literal != self.models.formula.truth {
            self.assumptions.entry(literal).or_insert(Assumption { weight: 0, limit: Some(limit) }).weight +=
                weight;
        }
        Ok(())
    }
}
