//! One piece's search. It takes turns at rank rows of growing effort and at trees of growing size.
//!
//! A tree proves nothing until it is complete, so each aims only a little above what is proved.

use std::time::Duration;

use clustercert_checker::{Cost, MOST_RANK_VERTICES, Solution, Vertex, bits};

use super::kept::Kept;
use super::model::{KeptModel, label, write_axiom};
use super::piece::{Piece, Shape};
use super::rank::{Rank, Region};
use crate::certificate::Text;
use crate::prover::engine::{BranchAndBound, Model, ProofTree};
use crate::prover::parts::{Part, Proved, Range, Turn};
use crate::random::{Random, seeded};
use crate::stop::Stop;
use rand::RngCore;

/// A piece whose rank takes no more steps than this is one row.
const DIRECT_STEPS: usize = 1 << 15;

fn proved(piece: &Piece, best: &[bool], tree: &ProofTree, nodes: u64) -> Proved {
    let kept = Kept::of(&piece.graph, piece.shape, best);
    let named = |members: &Vec<Vertex>| members.iter().map(|&v| piece.vertices[v as usize]).collect();
    let range = Range { least: tree.least, best: Some(best.iter().filter(|&&kept| !kept).count() as Cost) };
    let mut lemmas = Text::default();
    tree.write_part(&piece.vertices, &mut lemmas);
    Proved {
        range,
        solution: Some(Solution::from(kept.clusters().map(named).collect::<Vec<_>>())),
        lemmas,
        nodes,
    }
}

/// The proof by one rank row, if that is quick to find.
fn by_one_row(piece: &Piece) -> Option<Proved> {
    let (n, stable) = (piece.vertices.len(), piece.shape == Shape::Stable);
    if n > MOST_RANK_VERTICES || piece.shape == Shape::Multipartite {
        return None;
    }
    let region = Region::new(&piece.graph, piece.graph.vertices().collect(), stable);
    let (limit, set) = region.heaviest(&vec![1; n], &mut { DIRECT_STEPS })?;
    let (mut best, mut steps) = (vec![false; n], Text::default());
    bits(set).for_each(|v| best[v] = true);
    write_axiom(
        piece,
        &label(&Rank { stable, vertices: region.vertices, weights: vec![1; n], limit }),
        steps.word("add 1"),
    );
    steps.append(b"\nleaf\n");
    Some(proved(piece, &best, &ProofTree { least: n as Cost - Cost::from(limit), denominator: 1, steps }, 1))
}

impl Part for Proved {
    fn range(&self) -> Range {
        self.range
    }

    fn work(&mut self, _: &Turn) -> bool {
        false
    }

    fn finish(self: Box<Self>) -> Proved {
        *self
    }
}

struct Component {
    search: BranchAndBound<KeptModel>,
    /// The strongest proof of the earlier searches.
    earlier: Option<ProofTree>,
    /// What this search's tree is to prove, once it has split.
    aim: Option<Cost>,
    /// The nodes of the earlier searches.
    nodes: u64,
    random: Random,
}

/// `start` is a solution.
pub fn part<'a>(piece: Piece, start: Vec<bool>, mut random: Random, stop: &Stop) -> Box<dyn Part + 'a> {
    if let Some(proved) = (!stop.reached()).then(|| by_one_row(&piece)).flatten() {
        return Box::new(proved);
    }
    let search = KeptModel::new(piece, start).search(seeded(random.next_u64()));
    Box::new(Component { search, earlier: None, aim: None, nodes: 0, random })
}

fn stronger(earlier: Option<ProofTree>, tree: ProofTree) -> ProofTree {
    earlier.filter(|earlier| earlier.least > tree.least).unwrap_or(tree)
}

impl Component {
    /// Starts again from the root, with dearer rows unless the tree was complete.
    fn restart(&mut self, was_complete: bool) {
        let mut model = self.search.model().clone();
        if !was_complete {
            model.resume_cutting();
        }
        let search = std::mem::replace(&mut self.search, model.search(seeded(self.random.next_u64())));
        (self.nodes, self.aim) = (self.nodes + search.nodes(), None);
        self.earlier = Some(stronger(self.earlier.take(), search.finish().0));
    }
}

impl Part for Component {
    fn range(&self) -> Range {
        let least = self.search.least().max(self.earlier.as_ref().map_or(0, |tree| tree.least));
        Range { least, best: Some(self.search.model().target()) }
    }

    fn work(&mut self, turn: &Turn) -> bool {
        let at_once = turn.stop.within(Duration::ZERO);
        loop {
            self.search.lower_goal(turn.goal);
            self.search.run(turn.threads, &at_once, turn.stop);
            let (least, target) = (self.range().least, self.search.model().target().min(turn.goal));
            if least >= target {
                return false;
            } else if self.aim.is_some_and(|aim| least >= aim) {
                self.restart(true);
            } else if self.search.is_over() {
                return false;
            } else if self.search.nodes() > self.search.model().affordable_nodes().max(self.nodes) {
                self.restart(false);
            } else if self.aim.is_none() && self.search.nodes() > 1 {
                self.search.lower_goal(*self.aim.insert(if target - least <= 2 {
                    target
                } else {
                    least + 1
                }));
            }
            if turn.pause.reached() {
                return true;
            }
        }
    }

    fn finish(self: Box<Self>) -> Proved {
        let (nodes, (tree, model)) = (self.nodes + self.search.nodes(), self.search.finish());
        proved(&model.piece, &model.best, &stronger(self.earlier, tree), nodes)
    }
}
