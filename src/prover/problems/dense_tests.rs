//! Compares the provers of dense partitions and of dense subgraphs with brute force.

use std::time::Duration;

use clustercert_checker::{Cost, INFEASIBLE, Instance, Problem, Solution, check};
use clustercert_oracles::{Query, brute_force};

use super::{dense_partition, dense_subgraph};
use crate::certificate::assemble;
use crate::crosscheck::generate::random_instance;
use crate::kind::Kind;
use crate::method::Task;
use crate::stop::Stop;

const PROBLEMS: [Kind; 4] =
    [Kind::SplexEditing, Kind::HighlyConnectedDeletion, Kind::IsolatedSubgraph, Kind::SeededSubgraph];
/// Brute force is quick up to this size.
const MOST_VERTICES: usize = 10;

pub struct SolvedInstance {
    pub instance: Instance,
    /// A best solution and its cost, unless there is none.
    pub best: Option<(Solution, Cost)>,
}

/// What the checker has accepted.
#[derive(Debug, PartialEq)]
struct CertifiedRange {
    cost: Option<Cost>,
    lower_bound: Cost,
}

/// Random instances of each problem, one for each seed, which go round the sizes.
pub fn solved_instances(problems: &[Kind], seeds: u64) -> Vec<SolvedInstance> {
    let mut solved = Vec::new();
    for &problem in problems {
        for seed in 0..seeds {
            let instance = random_instance(problem, seed as usize % (MOST_VERTICES + 1), seed);
            let is_cluster_editing = instance.problem == Problem::SplexEditing { s: 1 };
            if !is_cluster_editing {
                let best = brute_force(&Query::new(&instance)).best;
                solved.push(SolvedInstance { instance, best });
            }
        }
    }
    solved
}

fn prove_and_check(task: &Task) -> CertifiedRange {
    let instance = task.instance;
    let outcome = if instance.problem.is_one_cluster() {
        dense_subgraph::prove(task)
    } else {
        dense_partition::prove(task)
    };
    let solution = outcome.solution.as_ref().map(|solution| (solution, instance.cost(solution).unwrap()));
    let text = assemble(instance, solution, outcome.lower_bound.unwrap(), &outcome.proof.unwrap());
    let verified = check(text.as_slice(), 1).unwrap_or_else(|reason| panic!("{reason}: {instance:?}"));
    CertifiedRange { cost: verified.cost, lower_bound: verified.lower_bound }
}

#[test]
fn small_instances_are_proved_exactly() {
    for SolvedInstance { instance, best } in solved_instances(&PROBLEMS, 200) {
        let optimum = best.map(|(_, cost)| cost);
        let expected = CertifiedRange { cost: optimum, lower_bound: optimum.unwrap_or(INFEASIBLE) };
        assert_eq!(prove_and_check(&Task::new(&instance)), expected, "{instance:?}");
    }
}

#[test]
fn at_most_is_decided_on_both_sides_of_the_optimum() {
    for SolvedInstance { instance, best } in solved_instances(&PROBLEMS, 44) {
        let Some((_, optimum)) = best else { continue };
        let decide = |most| prove_and_check(&Task { at_most: Some(most), ..Task::new(&instance) });
        assert_eq!(decide(optimum).cost, Some(optimum), "{instance:?}");
        assert_eq!(decide(optimum - 1).lower_bound, optimum, "{instance:?}");
    }
}

#[test]
fn a_run_stopped_at_once_keeps_the_known_solution_and_certifies_a_bound() {
    for SolvedInstance { instance, best } in solved_instances(&PROBLEMS, 44) {
        let Some((solution, optimum)) = best else { continue };
        let stop = Stop::default().within(Duration::ZERO);
        let certified = prove_and_check(&Task { known: Some(&solution), stop, ..Task::new(&instance) });
        assert_eq!(certified.cost, Some(optimum), "{instance:?}");
        assert!(certified.lower_bound >= 0, "{instance:?}");
    }
}
