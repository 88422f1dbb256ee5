//! The search for one lemma. It takes turns at local cuts of growing effort and at trees of growing size.
//!
//! A tree proves nothing until it is complete, so each aims only a little above what is proved. Each
//! search is a whole proof by itself, and the strongest is kept.

use std::time::Duration;

use clustercert_checker::{Cost, MOST_RANK_VERTICES, Solution, Vertex};
use rand::RngCore;

use super::graph::{DeletionGraph, KeptShape, deleted_count};
use super::kept::KeptSet;
use super::model::KeptModel;
use super::region::{RankRegion, positions};
use super::row::{RankAxiom, RankRow, write_axiom};
use super::tuning;
use crate::certificate::Text;
use crate::prover::engine::{BranchAndBound, Model, ProofTree};
use crate::prover::parts::{Part, Proved, Range, Turn};
use crate::random::{Random, seeded};
use crate::stop::Stop;

/// `start` is a solution.
pub fn part<'a>(
    deletion: DeletionGraph,
    start: Vec<bool>,
    mut random: Random,
    stop: &Stop,
) -> Box<dyn Part + 'a> {
    if !stop.reached()
        && let Some(proved) = prove_by_one_row(&deletion)
    {
        return Box::new(proved);
    }
    let search = KeptModel::new(deletion, start).into_search(seeded(random.next_u64()));
    Box::new(DeletionComponent { search, aim: None, earlier_proof: None, earlier_nodes: 0, random })
}

/// The rank of all vertices is the optimum, if they are few and it is quick to find.
fn prove_by_one_row(deletion: &DeletionGraph) -> Option<Proved> {
    let n = deletion.graph.vertex_count();
    if n > MOST_RANK_VERTICES {
        return None;
    }
    let axiom = match deletion.shape {
        KeptShape::Cliques => RankAxiom::Rank,
        KeptShape::Stable => RankAxiom::Stable,
        KeptShape::Multipartite => return None,
    };
    let region = RankRegion::new(&deletion.graph, deletion.graph.vertices().collect(), axiom);
    let weights = vec![1; n];
    let mut steps_left = tuning::MOST_STEPS_FOR_ONE_ROW;
    let largest = region.heaviest(&weights, &mut steps_left)?;
    let mut best = vec![false; n];
    for v in positions(largest.subset) {
        best[v] = true;
    }

    let row = RankRow { axiom, vertices: region.vertices, weights, limit: largest.weight };
    let mut steps = Text::default();
    steps.word("add 1");
    write_axiom(deletion, &row.label(), &mut steps);
    steps.end_line();
    steps.word("leaf").end_line();
    let tree = ProofTree { least: n as Cost - Cost::from(row.limit), denominator: 1, steps };
    Some(proved(deletion, &best, &tree, 1))
}

/// The solution `best` and the lemma of `tree`, in the instance's vertex numbers.
fn proved(deletion: &DeletionGraph, best: &[bool], tree: &ProofTree, nodes: u64) -> Proved {
    let kept = KeptSet::from_flags(&deletion.graph, deletion.shape, best);
    let originals_of =
        |members: &Vec<Vertex>| members.iter().map(|&v| deletion.originals[v as usize]).collect();
    let clusters: Vec<Vec<Vertex>> = kept.clusters().map(originals_of).collect();
    let mut lemmas = Text::default();
    tree.write_part(&deletion.originals, &mut lemmas);
    let range = Range { least: tree.least, best: Some(deleted_count(best)) };
    Proved { range, solution: Some(Solution::from(clusters)), lemmas, nodes }
}

struct DeletionComponent {
    search: BranchAndBound<KeptModel>,
    /// What this search's tree is to prove, once it has split.
    aim: Option<Cost>,
    /// The strongest proof of the earlier searches, and the nodes of them all.
    earlier_proof: Option<ProofTree>,
    earlier_nodes: u64,
    random: Random,
}

fn stronger(earlier: Option<ProofTree>, latest: ProofTree) -> ProofTree {
    earlier.filter(|earlier| earlier.least > latest.least).unwrap_or(latest)
}

impl DeletionComponent {
    /// Ends the search, and starts another from the root of `model`.
    fn restart(&mut self, model: KeptModel) {
        let next = model.into_search(seeded(self.random.next_u64()));
        let ended = std::mem::replace(&mut self.search, next);
        self.aim = None;
        self.earlier_nodes += ended.nodes();
        let (tree, _) = ended.finish();
        self.earlier_proof = Some(stronger(self.earlier_proof.take(), tree));
    }

    /// A tree may always be as large as all earlier ones together, so one of them is large enough in the end.
    fn is_tree_too_large(&self) -> bool {
        self.search.nodes() > self.search.model().affordable_nodes().max(self.earlier_nodes)
    }
}

impl Part for DeletionComponent {
    fn range(&self) -> Range {
        let earlier_least = self.earlier_proof.as_ref().map_or(0, |tree| tree.least);
        Range { least: self.search.least().max(earlier_least), best: Some(self.search.model().target()) }
    }

    fn work(&mut self, turn: &Turn) -> bool {
        let after_one_round = turn.stop.within(Duration::ZERO);
        loop {
            self.search.lower_goal(turn.goal);
            self.search.run(turn.threads, &after_one_round, turn.stop);
            let least = self.range().least;
            let target = self.search.model().target().min(turn.goal);
            if least >= target {
                return false;
            }
            if self.aim.is_some_and(|aim| least >= aim) {
                self.restart(self.search.model().clone());
            } else if self.search.is_over() {
                return false;
            } else if self.is_tree_too_large() {
                let mut model = self.search.model().clone();
                model.resume_regions();
                self.restart(model);
            } else if self.aim.is_none() && self.search.nodes() > 1 {
                let aim = if target - least <= tuning::MOST_GAP_FOR_ONE_TREE { target } else { least + 1 };
                self.aim = Some(aim);
                self.search.lower_goal(aim);
            }
            if turn.pause.reached() {
                return true;
            }
        }
    }

    fn finish(self: Box<Self>) -> Proved {
        let nodes = self.earlier_nodes + self.search.nodes();
        let (tree, model) = self.search.finish();
        proved(&model.deletion, &model.best, &stronger(self.earlier_proof, tree), nodes)
    }
}
