//! The three oracles against each other, against known answers, and at their limits.

mod cases;
mod lrat;
mod networks;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use cases::{KINDS, case};
use clustercert_checker::{Cost, Graph, INFEASIBLE, Instance, Problem, Resolution};
use clustercert_oracles::{Answer, Query, Unknown, brute_force, ilp, sat};

type Oracle = fn(&Query) -> Answer;

const ORACLES: [Oracle; 3] = [brute_force, sat, ilp];

fn cost(answer: &Answer) -> Cost {
    answer.best.as_ref().map_or(INFEASIBLE, |best| best.1)
}

fn optimum(oracle: Oracle, instance: &Instance) -> Cost {
    let answer = oracle(&Query::new(instance));
    assert_eq!((&answer.unknown, answer.lower_bound), (&None, Some(cost(&answer))), "{instance:?}");
    cost(&answer)
}

fn path(n: u32) -> Instance {
    let graph = Graph::unweighted(n as usize, (1..n).map(|v| (v - 1, v))).unwrap();
    Instance::new(Problem::ClusterEditing, graph)
}

fn agrees_with_brute_force(oracle: Oracle, instance: &Instance) -> Cost {
    let best = optimum(brute_force, instance);
    assert_eq!(optimum(oracle, instance), best, "{instance:?}");
    for most in [best - 1, best, Cost::MIN] {
        let answer = oracle(&Query { at_most: Some(most), ..Query::new(instance) });
        assert_eq!(answer.unknown, None, "at most {most}: {instance:?}");
        assert!(answer.lower_bound <= Some(best), "at most {most}: {instance:?}");
        if most == best {
            assert_eq!(cost(&answer), best, "{instance:?}");
        } else {
            assert!(answer.best.is_none() && answer.lower_bound > Some(most), "at most {most}: {instance:?}");
        }
    }
    best
}

#[test]
fn the_oracles_agree_on_optima_and_on_bounds() {
    let mut infeasible = 0;
    for kind in KINDS {
        for seed in 0..24 {
            let instance = case(kind, seed as u32 % 8, [1, 5, 1000][seed as usize % 3], seed);
            for oracle in ORACLES {
                infeasible += usize::from(agrees_with_brute_force(oracle, &instance) == INFEASIBLE);
            }
        }
    }
    assert!(infeasible >= 60, "only {infeasible} runs were infeasible");
}

#[test]
fn huge_weights_are_exact_in_sat_and_never_overclaimed_by_ilp() {
    for kind in KINDS {
        for seed in 0..4 {
            let instance = case(kind, 5, 1 << 36, seed);
            let best = agrees_with_brute_force(sat, &instance);
            let answer = ilp(&Query::new(&instance));
            assert!(answer.lower_bound <= Some(best) && cost(&answer) >= best, "{instance:?}");
            assert_eq!(answer.unknown.is_none(), answer.lower_bound == Some(cost(&answer)), "{instance:?}");
        }
    }
}

#[test]
fn two_triangles_joined_by_an_edge_have_the_known_optima() {
    let graph = Graph::unweighted(6, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)]).unwrap();
    let known = [
        (Problem::ClusterEditing, 1),
        (Problem::SplexEditing { s: 4 }, 0),
        (Problem::ClusterVertexDeletion, 1),
        (Problem::CoClusterVertexDeletion, 3),
        (Problem::HighlyConnectedDeletion { max_clusters: Some(2) }, 1),
        (Problem::HighlyConnectedDeletion { max_clusters: Some(1) }, INFEASIBLE),
        (Problem::IsolatedSubgraph { size: 2 }, INFEASIBLE),
        (Problem::IsolatedSubgraph { size: usize::MAX }, INFEASIBLE),
        (Problem::SeededSubgraph { seeds: vec![3], extra: 2 }, 4),
        (Problem::BoundedSize { budget: 1, terminals: vec![0, 5] }, 1),
        // A modularity of 5/14, on a scale of 98.
        (Problem::Modularity { resolution: Resolution { numerator: 1, denominator: 1 } }, -35),
        (Problem::Cpm { resolution: Resolution { numerator: 1, denominator: 2 } }, -6),
    ];
    for (problem, best) in known {
        let instance = Instance::new(problem, graph.clone());
        assert_eq!(ORACLES.map(|oracle| optimum(oracle, &instance)), [best; 3], "{:?}", instance.problem);
    }
}

#[test]
fn a_stop_at_any_point_leaves_only_true_claims() {
    for oracle in ORACLES {
        let mut stopped = 0;
        for (kind, polls) in KINDS.flat_map(|kind| [0, 2, 8, 30, 100, 400, 1500].map(|polls| (kind, polls))) {
            let instance = case(kind, 8, 5, 1);
            let (best, asked) = (optimum(brute_force, &instance), AtomicUsize::new(0));
            let stop = || asked.fetch_add(1, Ordering::Relaxed) >= polls;
            let answer = oracle(&Query { stop: &stop, ..Query::new(&instance) });
            assert!(answer.lower_bound <= Some(best) && cost(&answer) >= best, "{instance:?}");
            match answer.unknown {
                None => assert_eq!(cost(&answer), best),
                ref unknown => assert_eq!(*unknown, Some(Unknown::Stopped), "{instance:?}"),
            }
            stopped += usize::from(polls > 0 && answer.lower_bound != Some(cost(&answer)));
        }
        assert!(stopped > 0);
    }
}

#[test]
fn a_deadline_that_has_passed_stops_every_oracle() {
    let instance = case(0, 12, 1, 0);
    for oracle in ORACLES {
        let answer = oracle(&Query { deadline: Some(Instant::now()), ..Query::new(&instance) });
        assert_eq!(answer.unknown, Some(Unknown::Stopped));
    }
}

#[test]
fn a_graph_over_the_limit_is_unknown() {
    for n in [1001, 100_000] {
        for answer in ORACLES.map(|oracle| oracle(&Query::new(&path(n)))) {
            assert!(matches!(
                answer,
                Answer { best: None, lower_bound: None, unknown: Some(Unknown::TooLarge(_)) }
            ));
        }
    }
}

/// Listed in full, transitivity would take 13 million clauses.
#[test]
fn a_long_path_loses_every_second_edge() {
    assert_eq!([sat, ilp].map(|oracle| optimum(oracle, &path(300))), [149; 2]);
}

#[test]
fn a_stopped_search_has_a_bound() {
    let instance = case(0, 14, 1, 0);
    let best = optimum(brute_force, &instance);
    for oracle in [sat, ilp] {
        let polls = AtomicUsize::new(0);
        let stopped_after = |most: usize| {
            polls.store(0, Ordering::Relaxed);
            let stop = || polls.fetch_add(1, Ordering::Relaxed) >= most;
            oracle(&Query { stop: &stop, ..Query::new(&instance) })
        };
        stopped_after(usize::MAX);
        let needed = polls.load(Ordering::Relaxed);
        let answer = stopped_after(needed - 2);
        assert_eq!(answer.unknown, Some(Unknown::Stopped));
        assert!((best / 2..best).contains(&answer.lower_bound.unwrap()), "{answer:?}");
    }
}

#[test]
fn ilp_agrees_on_graphs_that_need_many_rows() {
    for kind in KINDS {
        for seed in 0..2 {
            agrees_with_brute_force(ilp, &case(kind, 13, 9, seed));
        }
    }
}
