use std::time::Duration;

use clustercert_checker::{Graph, Instance, Problem, Solution};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::cases::{Series, Shard, case_random};
use super::compare::{Finding, examine};
use super::generate::{Weights, instance_on, random_instance};
use super::shrink::{Failing, shrink};
use super::*;
use crate::kind::Kind;
use crate::method::{Guarantee, Method, Outcome, PROBLEMS, Refusal, Task};
use crate::random::seeded;
use crate::solvers::kernel::{self, Kernel, Reducer};
use crate::solvers::steps::Steps;
use crate::stop::Stop;
use crate::table;

type Solver = fn(&Task) -> Result<Outcome, Refusal>;

fn brute_force() -> &'static Method {
    table::method(Kind::ClusterEditing, "brute-force").unwrap()
}

fn right(task: &Task) -> Outcome {
    (brute_force().run)(task).unwrap()
}

fn singletons(task: &Task) -> Option<Solution> {
    Some(task.instance.graph.vertices().map(|v| vec![v]).collect::<Vec<_>>().into())
}

fn planted(guarantee: Guarantee, run: Solver) -> Method {
    Method { name: "planted", problems: PROBLEMS, guarantee, source: "a test", run }
}

fn panel(problem: Kind, subjects: Vec<Method>) -> Panel {
    let panel = Panel::new(problem, subjects, Duration::MAX, Stop::default());
    Panel { references: vec![*brute_force()], ..panel }
}

fn summary(problem: Kind, guarantee: Guarantee, run: Solver) -> Summary {
    let series = Series::new(0, 40, 6..=7);
    Summary::of(&panel(problem, vec![planted(guarantee, run)]), 0..series.len(), 2, |case| {
        let pose = |graph: &Graph, random: &mut _| instance_on(problem, graph, Weights::Never, random);
        Some((series.case(case, &mut case_random(0, problem, case), pose)?, 0))
    })
}

/// The vertices and edges of the shrunk case of this kind.
fn caught(summary: &Summary, kind: &str) -> (usize, usize) {
    assert!(summary.disagreements.iter().all(|found| found.smallest.evidence.method == "planted"));
    let found = summary.disagreements.iter().find(|found| found.smallest.evidence.kind == kind);
    let graph = &found.unwrap_or_else(|| panic!("no {kind} in {summary:?}")).smallest.instance.graph;
    (graph.vertex_count(), graph.edge_count())
}

#[test]
fn a_right_solver_passes_on_every_problem() {
    for &problem in PROBLEMS {
        let instances = (0..30).map(|seed| random_instance(problem, 6, seed));
        let tally = assert_agrees(&planted(Guarantee::Exact, |task| Ok(right(task))), instances);
        assert!(tally.compared >= 30 && tally.relations >= 30 && tally.skipped == 0, "{problem}: {tally:?}");
    }
}

#[test]
fn a_budget_that_is_off_by_one_is_caught() {
    let found = summary(Kind::ClusterEditing, Guarantee::Exact, |task| {
        let outcome = right(&Task { at_most: None, ..task.clone() });
        let refused = task.at_most.filter(|&most| most > 0 && Some(most) == outcome.lower_bound);
        Ok(refused.map_or(outcome, |most| Outcome { lower_bound: Some(most + 1), ..Outcome::default() }))
    });
    assert_eq!(caught(&found, "false-bound"), (3, 2));
}

#[test]
fn a_false_optimum_is_caught() {
    let found = summary(Kind::ClusterEditing, Guarantee::Exact, |task| {
        let lower_bound = Some(task.instance.graph.total_weight().into());
        Ok(Outcome { solution: singletons(task), lower_bound, ..Outcome::default() })
    });
    assert_eq!(caught(&found, "false-bound"), (2, 1));
}

#[test]
fn an_invalid_solution_is_caught() {
    let found = summary(Kind::ClusterVertexDeletion, Guarantee::Exact, |task| {
        Ok(Outcome { solution: singletons(task), ..Outcome::default() })
    });
    assert_eq!(caught(&found, "invalid"), (2, 1));
}

#[test]
fn a_false_infeasible_is_caught() {
    for guarantee in [Guarantee::Exact, Guarantee::Randomized, Guarantee::Feasibility, Guarantee::Approximate]
    {
        let found = summary(Kind::BoundedSize, guarantee, |_| Ok(Outcome::infeasible()));
        assert_eq!(caught(&found, "false-bound"), (1, 0));
    }
}

#[test]
fn a_panic_is_caught() {
    let found = summary(Kind::HighlyConnectedDeletion, Guarantee::Exact, |task| {
        let graph = &task.instance.graph;
        assert!(graph.vertices().all(|v| graph.degree(v) < 3), "a planted fault");
        Ok(right(task))
    });
    assert_eq!(caught(&found, "panic"), (4, 3));
    assert!(
        found.disagreements.iter().all(|found| found.smallest.evidence.message.contains("a planted fault"))
    );
}

#[test]
fn a_miss_counts_only_if_it_is_implausible() {
    let sure = summary(Kind::ClusterEditing, Guarantee::Randomized, |task| {
        Ok(Outcome { solution: singletons(task), failure_probability: Some(1e-9), ..Outcome::default() })
    });
    assert_eq!(caught(&sure, "miss"), (2, 1));
    let unsure = summary(Kind::ClusterEditing, Guarantee::Randomized, |task| {
        Ok(Outcome { solution: singletons(task), failure_probability: Some(0.5), ..Outcome::default() })
    });
    assert!(unsure.disagreements.is_empty() && unsure.tallies["planted"].skipped > 0);
}

#[test]
fn an_approximation_is_held_to_both_bounds() {
    fn claim(task: &Task, load_bound: f64, cost_factor: f64) -> Result<Outcome, Refusal> {
        let graph = &task.instance.graph;
        let load = graph.vertices().map(|v| 1 + graph.degree(v)).max();
        let facts = vec![
            ("rho", 1.into()),
            ("load_bound", load_bound.into()),
            ("cost_factor", cost_factor.into()),
            ("largest_load", load.into()),
        ];
        Ok(Outcome { solution: singletons(task), facts, ..Outcome::default() })
    }
    let message = |run| summary(Kind::BoundedSize, Guarantee::Approximate, run).disagreements.remove(0);
    assert!(message(|task| claim(task, 0.5, 1e9)).smallest.evidence.message.contains("above its bound"));
    assert!(message(|task| claim(task, 1e9, 1.0)).smallest.evidence.message.contains("times the optimum"));
}

#[test]
fn refusals_and_unknowns_compare_nothing() {
    let solvers: [Solver; 2] = [|_| Err(Refusal("no".into())), |_| Ok(Outcome::default())];
    for run in solvers {
        let found = summary(Kind::Cpm, Guarantee::Exact, run);
        assert_eq!((found.cases, found.compared("planted"), found.compared("brute-force")), (40, 0, 0));
        assert!(found.disagreements.is_empty());
    }
}

#[test]
fn the_relations_need_no_oracle() {
    let kinds = |problem: Problem, run: Solver| {
        let panel = Panel {
            references: Vec::new(),
            ..panel(Kind::of(&problem), vec![planted(Guarantee::Exact, run)])
        };
        let instance = Instance::new(problem, Graph::unweighted(4, [(0, 1), (1, 2), (1, 3)]).unwrap());
        let findings = (0..8).flat_map(|seed| examine(&panel, &instance, seed).findings);
        let mut kinds: Vec<_> = findings
            .filter_map(|found| if let Finding::Wrong(fault) = found { Some(fault.kind) } else { None })
            .collect();
        kinds.dedup();
        kinds
    };
    fn wrong_if(task: &Task, wrong: bool) -> Result<Outcome, Refusal> {
        Ok(if wrong { Outcome::infeasible() } else { right(task) })
    }
    let editing = Problem::ClusterEditing;
    assert_eq!(kinds(editing.clone(), |t| wrong_if(t, t.instance.graph.vertex_count() > 4)), ["union"]);
    assert_eq!(kinds(editing, |t| wrong_if(t, t.instance.problem != Problem::ClusterEditing)), ["one-plex"]);
    let reordered: Solver = |t| wrong_if(t, t.instance.graph.degree(1) == 1);
    assert_eq!(kinds(Problem::IsolatedSubgraph { size: 1 }, reordered), ["renaming"]);
    let flipped: Solver = |t| wrong_if(t, t.instance.problem == Problem::ClusterVertexDeletion);
    assert_eq!(kinds(Problem::CoClusterVertexDeletion, flipped), ["complement"]);
    let looser: Solver = |t| wrong_if(t, t.instance.problem == Problem::SplexEditing { s: 3 });
    assert_eq!(kinds(Problem::SplexEditing { s: 2 }, looser), ["monotonicity"]);
}

#[test]
fn a_kernel_is_held_to_the_answer_and_to_its_size() {
    fn kernel(instance: &Instance, budget: i128, _: &mut Steps) -> Result<Kernel, Refusal> {
        Ok(Kernel::Reduced { instance: Box::new(instance.clone()), budget })
    }
    let problem = Kind::ClusterVertexDeletion;
    let faults = |reducer| {
        let panel = Panel { reducer: Some(reducer), ..panel(problem, Vec::new()) };
        let summary =
            Summary::of(&panel, 0..20, 1, |case| Some((random_instance(problem, 7, case as u64), 0)));
        assert!(summary.tallies[kernel::NAME].compared + summary.tallies[kernel::NAME].wrong >= 40);
        let shape = |found: &Disagreement| {
            (found.smallest.evidence.kind, found.smallest.instance.graph.vertex_count())
        };
        summary.disagreements.iter().map(shape).collect::<Vec<_>>()
    };
    let real = table::reducer(problem).unwrap();
    assert_eq!(faults(real), []);
    assert_eq!(faults(Reducer { reduce: kernel, ..real }), [("too-large", 1)]);
    let loses_budget = Reducer {
        reduce: |instance, budget, steps| kernel(instance, budget - i128::from(budget > 0), steps),
        is_small: |_, _| true,
    };
    assert_eq!(faults(loses_budget), [("other-answer", 3)]);
}

#[test]
fn zero_weights_are_drawn_only_on_request() {
    let poser = || Poser::new(Kind::LocalPartition, &Default::default(), Weights::Always, true, 7).unwrap();
    let with_zeros = |poser: Poser| {
        let mut random = seeded(1);
        let cases = (0..40).filter_map(|_| poser.pose(&generate::random_graph(7, &mut random), &mut random));
        cases.filter(|instance| instance.graph.edges().any(|(_, _, weight)| weight == 0)).count()
    };
    assert_eq!(with_zeros(poser()), 0);
    assert!(with_zeros(poser().with_zero_weights()) >= 5);
}

#[test]
fn weights_shrink_to_the_least_that_fails() {
    let graph = Graph::new(vec![0; 4], vec![(0, 1, 90), (1, 2, 7), (2, 3, 30)]).unwrap();
    let start = Failing { instance: Instance::new(Problem::ClusterEditing, graph), evidence: () };
    let fails = |instance: &Instance| instance.graph.edges().any(|edge| edge.2 >= 41).then_some(());
    assert_eq!(Vec::from_iter(shrink(start, &Stop::default(), fails).instance.graph.edges()), [(0, 1, 41)]);
}

#[test]
fn shards_split_the_cases() {
    let shards = ["0/3", "1/3", "2/3"].map(|text| text.parse::<Shard>().unwrap());
    assert!((0..10).all(|case| shards.iter().filter(|shard| shard.holds(case)).count() == 1));
    assert!(["3/3", "0/0", "1", "-1/2"].iter().all(|text| text.parse::<Shard>().is_err()));
}

/// Any problem on any graph of up to 6 vertices, which proptest shrinks by its edges.
fn instances() -> impl Strategy<Value = Instance> {
    let edges = proptest::collection::btree_set((0..6u32, 0..6u32), 0..24);
    (proptest::sample::select(PROBLEMS), 1..=6u32, edges, any::<u64>()).prop_filter_map(
        "the problem is not defined on this graph",
        |(problem, n, edges, seed)| {
            let graph =
                Graph::unweighted(n as usize, edges.into_iter().filter(|&(u, v)| u < v && v < n)).ok()?;
            instance_on(problem, &graph, Weights::Sometimes, &mut seeded(seed))
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn all_methods_agree_and_keep_the_relations(instance in instances(), seed: u64) {
        let problem = Kind::of(&instance.problem);
        let panel = Panel::new(problem, table::methods(problem).copied().collect(), Duration::MAX, Stop::default());
        let findings = examine(&panel, &instance, seed).findings;
        prop_assert!(!findings.iter().any(|found| matches!(found, Finding::Wrong(_))), "{findings:?}");
        prop_assert!(findings.iter().any(|found| matches!(found, Finding::Related(_))), "{findings:?}");
    }

    #[test]
    fn shrinking_leaves_nothing_that_the_failure_does_not_need(instance in instances()) {
        let fails = |instance: &Instance| (instance.graph.edge_count() > 0).then_some(());
        if fails(&instance).is_some() {
            let graph = shrink(Failing { instance, evidence: () }, &Stop::default(), fails).instance.graph;
            // A seed may have to stay beside the edge.
            prop_assert!(graph.edge_count() == 1 && graph.vertex_count() <= 3);
        }
    }
}
