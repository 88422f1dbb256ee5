//! What every lemma may use: the instance's objective and axioms, and the statements before it.

use std::sync::{Arc, RwLock};

use super::statement::Statement;
use crate::allowance::Allowance;
use crate::{Axioms, Objective};

pub const THREAD_FAILED: &str = "another thread has failed";

pub struct ProofContext<'a> {
    pub objective: Objective<'a>,
    pub axioms: Axioms<'a>,
    pub allowance: &'a Allowance,
    /// Those read so far, in order. Other threads may have read past the lemma that is being checked.
    statements: RwLock<Vec<Arc<Statement>>>,
}

impl<'a> ProofContext<'a> {
    pub fn new(objective: Objective<'a>, axioms: Axioms<'a>, allowance: &'a Allowance) -> Self {
        Self { objective, axioms, allowance, statements: RwLock::default() }
    }

    pub fn statement_count(&self) -> Result<usize, &'static str> {
        Ok(self.statements.read().map_err(|_| THREAD_FAILED)?.len())
    }

    pub fn record(&self, statement: Arc<Statement>) -> Result<(), &'static str> {
        self.statements.write().map_err(|_| THREAD_FAILED)?.push(statement);
        Ok(())
    }

    /// Counts backwards from `user`, so no statement can rest on itself: 0 is the one just before it.
    pub fn statement_before(&self, user: &Statement, back: usize) -> Result<Option<Arc<Statement>>, &'static str> {
        let statements = self.statements.read().map_err(|_| THREAD_FAILED)?;
        let mut earlier = statements.iter().take(user.index);
        Ok(earlier.nth_back(back).cloned())
    }
}
