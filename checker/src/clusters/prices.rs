//! The prices of a `columns` lemma: multipliers of the three kinds of row that `columns` explains.

use super::search::Goal;
use super::work::Work;
use crate::number::{add, multiply, subtract};
use crate::{Cost, Vertex};

/// The prover lists a cluster by the very surplus that the checker will find, so it uses these too.
#[derive(Clone)]
pub struct Prices {
    /// Their common denominator.
    pub scale: Cost,
    /// Of each vertex's row `once`.
    pub once: Vec<Cost>,
    /// Of the row `merges`.
    pub merges: Cost,
    /// Of each row `halves`.
    pub halves: Vec<Cost>,
    /// For each vertex, the rows `halves` whose set holds it.
    pub halves_at: Vec<Vec<usize>>,
}

impl Prices {
    /// `scale · gain`, less each row's price times the cluster's coefficient in that row.
    pub fn surplus(&self, members: &[Vertex], gain: Cost, work: &mut Work) -> Result<Cost, &'static str> {
        let mut surplus = multiply(self.scale, gain)?;
        surplus = add(surplus, self.merges * (members.len() as Cost - 1))?;

        // A row occurs here once for each member in its set.
        let mut rows: Vec<usize> = members.iter().flat_map(|&v| &self.halves_at[v as usize]).copied().collect();
        work.spend(rows.len());
        rows.sort_unstable();
        for occurrences in rows.chunk_by(|a, b| a == b) {
            let row = occurrences[0];
            surplus = subtract(surplus, self.halves[row] * (occurrences.len() / 2) as Cost)?;
        }

        for &v in members {
            surplus = subtract(surplus, self.once[v as usize])?;
        }
        Ok(surplus)
    }

    /// What the search must look for, to find every cluster with a surplus above `cutoff`.
    ///
    /// It leaves out the rows `halves`, which can only lower a surplus. The price of `merges` is counted
    /// for every member, which is once too often, so the threshold rises by as much.
    pub fn search_goal(&self, cutoff: Cost) -> Goal {
        let prices = self.once.iter().map(|price| price - self.merges).collect();
        Goal { scale: self.scale, prices, threshold: cutoff + self.merges }
    }
}
