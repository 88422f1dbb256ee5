//! Writes a `columns` lemma, in the format of docs/certificate/clusters.md.

use clustercert_checker::{Cost, Vertex, Work};

use super::dual::DualSolution;
use crate::certificate::Text;
use crate::prover::engine::ProofTree;

/// The checker may take this many times the steps of our pass. Its search has the final prices
/// throughout, while ours rose on the way. Prices steer the splits, so its course may be longer even though
/// it prunes more. It must also compute the gains of the listed columns.
const WORK_MARGIN: u64 = 8;

/// A proof that no partition gains more than `most_gain`.
pub struct ColumnsLemma {
    pub most_gain: Cost,
    /// Feasible prices.
    pub dual: DualSolution,
    /// Every column whose surplus is above the cutoff for `most_gain`.
    pub listed: Vec<Vec<Vertex>>,
    /// Shows that no packing of the listed columns gains more. `None` if the prices alone are the proof.
    pub tree: Option<ProofTree>,
    /// The steps of the pass that the checker must repeat.
    pub pass_steps: u64,
}

impl ColumnsLemma {
    /// The lemma that feasible prices prove with no list.
    pub fn from_prices(dual: DualSolution, pass_steps: u64) -> Self {
        // A bound of -1 already says that there is no partition.
        let most_gain = dual.most_gain().max(-1);
        Self { most_gain, dual, listed: Vec::new(), tree: None, pass_steps }
    }

    /// `vertices` has the instance's number of each vertex. `weight` is that of the edges that a cluster
    /// can hold, so the lemma's statement is `excess ≥ weight - most_gain`.
    pub fn write(&self, vertices: &[Vertex], weight: Cost, text: &mut Text) {
        let denominator = self.tree.as_ref().map_or(1, |tree| tree.denominator);
        let least_excess = weight - self.most_gain;
        text.word("columns").numbers([denominator, least_excess]);
        text.numbers(vertices.iter().copied()).end_line();
        self.write_prices(vertices, text);
        text.word("listed").number(self.listed.len()).end_line();
        for members in &self.listed {
            write_set(members, vertices, text);
        }
        write_work(self.pass_steps, text);
        text.word("search").end_line();
        match &self.tree {
            Some(tree) => text.append(&tree.steps.0),
            // With nothing listed, the only packing is the empty one, which gains 0.
            None if self.most_gain >= 0 => text.word("leaf").end_line(),
            // Not even that is a solution, since it makes too few merges.
            None => text.append(b"add 1 merges\nleaf\n"),
        }
        text.word("end").end_line();
    }

    fn write_prices(&self, vertices: &[Vertex], text: &mut Text) {
        let DualSolution { prices, triples, .. } = &self.dual;
        text.word("scale").number(prices.scale).end_line();
        text.word("prices").numbers(prices.once.iter().copied()).end_line();
        text.word("merges").number(prices.merges).end_line();
        let priced_triples = prices.halves.iter().filter(|&&price| price > 0).count();
        text.word("halves").number(priced_triples).end_line();
        for (&price, triple) in prices.halves.iter().zip(triples) {
            if price > 0 {
                text.number(price);
                write_set(triple, vertices, text);
            }
        }
    }
}

/// Ends a line with a set, in the instance's numbers.
fn write_set(set: &[Vertex], vertices: &[Vertex], text: &mut Text) {
    text.numbers(set.iter().map(|&v| vertices[v as usize])).end_line();
}

/// Writes the `work` lines that allow the checker to repeat a pass of this many steps.
pub fn write_work(steps: u64, text: &mut Text) {
    // Rounding down is safe, since the checker allows one line's worth more than is written.
    let lines = steps * WORK_MARGIN / Work::PER_LINE as u64;
    for _ in 0..lines {
        text.word("work").end_line();
    }
}
