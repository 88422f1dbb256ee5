use std::time::Duration;

use clustercert_checker::{Cost, INFEASIBLE, Instance, Objective, Problem, Solution, check};
use clustercert_oracles::{Query, brute_force};

use super::pair_model::PairModel;
use super::piece::Piece;
use super::{prove_partition, prove_subgraph};
use crate::certificate::{Text, assemble};
use crate::crosscheck::generate::random_instance;
use crate::kind::Kind;
use crate::method::Task;
use crate::prover::engine::BranchAndBound;
use crate::random::seeded;
use crate::stop::Stop;

const PROBLEMS: [Kind; 4] =
    [Kind::SplexEditing, Kind::HighlyConnectedDeletion, Kind::IsolatedSubgraph, Kind::SeededSubgraph];

fn cases(problems: &[Kind], count: u64) -> Vec<(Instance, Option<(Solution, Cost)>)> {
    let instances = problems
        .iter()
        .flat_map(|&problem| (0..count).map(move |seed| random_instance(problem, seed as usize % 11, seed)));
    let ours = instances.filter(|instance| instance.problem != Problem::SplexEditing { s: 1 });
    ours.map(|instance| (instance.clone(), brute_force(&Query::new(&instance)).best)).collect()
}

/// The cost and the lower bound, once the checker has accepted them.
fn certified(task: &Task) -> (Option<Cost>, Cost) {
    let outcome =
        if task.instance.problem.is_one_cluster() { prove_subgraph(task) } else { prove_partition(task) };
    let text = assemble(
        task.instance,
        outcome.solution.as_ref().map(|solution| (solution, task.instance.cost(solution).unwrap())),
        outcome.lower_bound.unwrap(),
        &outcome.proof.unwrap(),
    );
    let verified = check(text.as_slice(), 1).unwrap_or_else(|reason| panic!("{reason}: {:?}", task.instance));
    (verified.cost, verified.lower_bound)
}

#[test]
fn small_instances_are_proved_exactly() {
    for (instance, best) in cases(&PROBLEMS, 200) {
        let optimum = best.map(|best| best.1);
        assert_eq!(
            certified(&Task::new(&instance)),
            (optimum, optimum.unwrap_or(INFEASIBLE)),
            "{instance:?}"
        );
    }
}

#[test]
fn at_most_is_decided_on_both_sides_of_the_optimum() {
    for (instance, best) in cases(&PROBLEMS, 44) {
        let Some((_, optimum)) = best else { continue };
        let decide = |most| certified(&Task { at_most: Some(most), ..Task::new(&instance) });
        assert_eq!(decide(optimum).0, Some(optimum), "{instance:?}");
        assert_eq!(decide(optimum - 1).1, optimum, "{instance:?}");
    }
}

#[test]
fn a_run_stopped_at_once_keeps_the_known_solution_and_certifies_a_bound() {
    for (instance, best) in cases(&PROBLEMS, 44) {
        let Some((solution, optimum)) = best else { continue };
        let stop = Stop::default().within(Duration::ZERO);
        let (cost, bound) = certified(&Task { known: Some(&solution), stop, ..Task::new(&instance) });
        assert!(cost == Some(optimum) && bound >= 0, "{instance:?}");
    }
}

/// Columns close these before pairs would start, so the pairs run alone here.
#[test]
fn pairs_alone_prove_the_optimum() {
    for (instance, best) in cases(&PROBLEMS[..2], 66) {
        let limited = matches!(instance.problem, Problem::HighlyConnectedDeletion { max_clusters: Some(_) });
        if limited || instance.graph.edge_count() == 0 || instance.has_edge_weights() {
            continue;
        }
        let (objective, vertices) =
            (Objective::new(&instance), instance.graph.vertices().collect::<Vec<_>>());
        let (model, relaxation) =
            PairModel::new(&instance, &objective, Piece::new(&instance, &objective, &vertices, None));
        let (mut search, mut proof) = (BranchAndBound::new(model, relaxation, seeded(0)), Text::default());
        search.run(1, &Stop::default(), &Stop::default());
        search.finish().0.write_part(&vertices, &mut proof);
        let text = assemble(&instance, None, best.unwrap().1, &proof.0);
        assert_eq!(check(text.as_slice(), 1).err(), None, "{instance:?}");
    }
}
