//! A component as a part: its first solution, its search, and the lemma that comes of it.

use clustercert_checker::{Cost, Solution, Vertex};

use super::affinity::Affinity;
use super::input::PartitionInput;
use super::membership::{self, compact};
use super::model::CliquePartitionModel;
use super::multilevel::{combine, quick_solution, thorough_solution};
use super::set_up::set_up;
use crate::certificate::Text;
use crate::prover::engine::{BranchAndBound, Model};
use crate::prover::parts::{Part, Proved, Range, Turn};
use crate::random::Random;
use crate::stop::{Stop, Stopped};

pub type PartitionSearch<'a> = BranchAndBound<CliquePartitionModel<'a>>;

/// As `start_search`, but a component that was stopped is a part too.
pub fn start<'a>(
    input: &'a PartitionInput,
    members: &[Vertex],
    place_of: impl Fn(Vertex) -> Option<Vertex>,
    known: Option<&[u32]>,
    stop: &Stop,
    random: Random,
) -> Box<dyn Part + 'a> {
    match start_search(input, members, place_of, known, stop, random) {
        Ok(search) => Box::new(search),
        Err(stopped) => Box::new(stopped),
    }
}

/// Finds a first solution, and sets the search up. `place_of` maps the instance's vertices to their
/// place in `members`, and `known` to their cluster in a solution to start from.
pub fn start_search<'a>(
    input: &'a PartitionInput,
    members: &[Vertex],
    place_of: impl Fn(Vertex) -> Option<Vertex>,
    known: Option<&[u32]>,
    stop: &Stop,
    mut random: Random,
) -> Result<PartitionSearch<'a>, StoppedComponent> {
    let Ok(affinity) = Affinity::new(input, members, place_of, stop) else {
        return Err(StoppedComponent::with_singletons(input, members));
    };
    let mut best = if input.is_unweighted_editing {
        quick_solution(&affinity, &mut random, stop)
    } else {
        thorough_solution(&affinity, &mut random, stop)
    };
    if let Some(known) = known {
        combine(&affinity, &mut best, &membership::restricted(known, members));
    }
    compact(&mut best);
    match set_up(input, members, &affinity, &best, stop) {
        Ok((model, relaxation)) => Ok(BranchAndBound::new(model, relaxation, random)),
        Err(Stopped) => Err(StoppedComponent {
            solution: membership::to_solution(&best, members),
            excess: affinity.exact_excess(input, members, &best),
        }),
    }
}

impl Part for PartitionSearch<'_> {
    fn range(&self) -> Range {
        Range { least: self.least(), best: Some(self.model().target()) }
    }

    fn work(&mut self, turn: &Turn) -> bool {
        self.lower_goal(turn.goal);
        self.run(turn.threads, &turn.pause, turn.stop);
        !self.is_over()
    }

    fn finish(self: Box<Self>) -> Proved {
        let range = self.range();
        let nodes = self.nodes();
        let (tree, model) = BranchAndBound::finish(*self);
        let mut vertices = model.vertices().to_vec();
        vertices.sort_unstable();
        let mut lemmas = Text::default();
        tree.write_part(&vertices, &mut lemmas);
        Proved { range, solution: Some(model.best_solution()), lemmas, nodes }
    }
}

/// A component that was stopped before its search began. It has a solution, and proves nothing.
pub struct StoppedComponent {
    solution: Solution,
    excess: Cost,
}

impl StoppedComponent {
    /// With every vertex alone, the excess is what the edges of negative cost would have saved.
    fn with_singletons(input: &PartitionInput, members: &[Vertex]) -> Self {
        // In this order, a large graph is read from start to end.
        let mut members = members.to_vec();
        members.sort_unstable();
        let edge_ends = members.iter().flat_map(|&v| input.objective.edge_coefficients(v));
        let twice_the_excess: Cost = edge_ends.map(|(_, cost)| -cost.min(0)).sum();
        let clusters: Vec<_> = members.iter().map(|&v| vec![v]).collect();
        Self { solution: clusters.into(), excess: twice_the_excess / 2 }
    }
}

impl Part for StoppedComponent {
    fn range(&self) -> Range {
        Range { least: 0, best: Some(self.excess) }
    }

    fn work(&mut self, _: &Turn) -> bool {
        false
    }

    fn finish(self: Box<Self>) -> Proved {
        Proved { range: self.range(), solution: Some(self.solution), lemmas: Text::default(), nodes: 0 }
    }
}
