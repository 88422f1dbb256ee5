//! Writes a `columns` lemma.

use clustercert_checker::{Cost, Prices, Vertex, Work};

use crate::certificate::Text;
use crate::prover::engine::ProofTree;

/// The checker's search may take another course than ours, where prices rose on the way.
const WORK_MARGIN: u64 = 8;

/// Prices that no permitted cluster gains more than, if the pass that used them was complete.
#[derive(Clone)]
pub struct Quote {
    pub prices: Prices,
    pub triples: Vec<[Vertex; 3]>,
    pub least_merges: usize,
}

impl Quote {
    /// No partition gains more than this over the prices' scale.
    pub fn total(&self) -> Cost {
        let Prices { once, merges, halves, .. } = &self.prices;
        once.iter().chain(halves).sum::<Cost>() - merges * self.least_merges as Cost
    }

    pub fn most_gain(&self) -> Cost {
        self.total().div_euclid(self.prices.scale)
    }

    /// A partition that gains more than `most_gain` has only clusters with a greater surplus.
    pub fn floor(&self, most_gain: Cost) -> Cost {
        (self.prices.scale * (most_gain + 1) - self.total() - 1).min(0)
    }
}

/// A proof that no partition gains more than `most_gain`.
pub struct Lemma {
    pub most_gain: Cost,
    pub quote: Quote,
    pub listed: Vec<Vec<Vertex>>,
    /// What the pass took.
    pub steps: u64,
    /// `None` if nothing is listed.
    pub tree: Option<ProofTree>,
}

impl Lemma {
    /// `weight` is that of the edges that a cluster can hold.
    pub fn write(&self, vertices: &[Vertex], weight: Cost, text: &mut Text) {
        let named = |set: &[Vertex]| set.iter().map(|&v| vertices[v as usize]).collect::<Vec<_>>();
        let (prices, denominator) =
            (&self.quote.prices, self.tree.as_ref().map_or(1, |tree| tree.denominator));
        text.word("columns")
            .numbers([denominator, weight - self.most_gain])
            .numbers(vertices.iter().copied())
            .end_line();
        text.word("scale").number(prices.scale).end_line();
        text.word("prices").numbers(prices.once.iter().copied()).end_line();
        text.word("merges").number(prices.merges).end_line();
        let priced = || prices.halves.iter().zip(&self.quote.triples).filter(|&(&price, _)| price > 0);
        text.word("halves").number(priced().count()).end_line();
        priced().for_each(|(&price, triple)| text.number(price).numbers(named(triple)).end_line());
        text.word("listed").number(self.listed.len()).end_line();
        self.listed.iter().for_each(|members| text.numbers(named(members)).end_line());
        write_work(self.steps, text);
        text.word("search").end_line();
        match &self.tree {
            Some(tree) => text.append(&tree.steps.0),
            None if self.most_gain >= 0 => text.word("leaf").end_line(),
            // Not even the empty packing is a solution.
            None => text.append(b"add 1 merges\nleaf\n"),
        }
        text.word("end").end_line();
    }
}

/// Pays for the checker to repeat a search that took this many steps.
pub fn write_work(steps: u64, text: &mut Text) {
    (0..steps * WORK_MARGIN / Work::PER_LINE as u64).for_each(|_| text.word("work").end_line());
}
