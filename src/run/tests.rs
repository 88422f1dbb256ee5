//! Methods that say fixed things, true and false, about a path of three vertices.

use std::time::Duration;

use clustercert_checker::{Cost, Graph, INFEASIBLE, Instance, Problem, Solution};

use super::*;
use crate::method::{Guarantee, Outcome, PROBLEMS, Refusal};

type Run = fn(&Task) -> Result<Outcome, Refusal>;

fn path(problem: Problem) -> Instance {
    Instance::new(problem, Graph::unweighted(3, [(0, 1), (1, 2)]).unwrap())
}

fn method(guarantee: Guarantee, run: Run) -> Method {
    Method { name: "fixed", problems: PROBLEMS, guarantee, source: "", run }
}

/// Costs 1 in cluster editing, which is optimal.
fn pair() -> Solution {
    vec![vec![0, 1], vec![2]].into()
}

/// Costs 2 in cluster editing.
fn singles() -> Solution {
    vec![vec![0], vec![1], vec![2]].into()
}

fn says(solution: impl Into<Option<Solution>>, bound: impl Into<Option<Cost>>) -> Result<Outcome, Refusal> {
    Ok(Outcome { solution: solution.into(), lower_bound: bound.into(), ..Outcome::default() })
}

fn edit(guarantee: Guarantee, at_most: Option<Cost>, proof: Proof, run: Run) -> Result<Answer, Failure> {
    let instance = path(Problem::ClusterEditing);
    solve(&method(guarantee, run), &Task { at_most, ..Task::new(&instance) }, proof)
}

#[test]
fn status_follows_from_cost_bound_and_guarantee() {
    use {Guarantee::*, Status::*};
    let status = |guarantee, at_most, run| {
        let answer = edit(guarantee, at_most, Proof::IfOffered, run).unwrap();
        assert!(!answer.certified());
        (answer.status, answer.cost, answer.complete)
    };
    assert_eq!(status(Exact, None, |_| says(pair(), 1)), (Optimal, Some(1), true));
    assert_eq!(status(Exact, None, |_| says(singles(), 1)), (Feasible, Some(2), false));
    assert_eq!(status(Exact, None, |_| says(None, 1)), (Unknown, None, false));
    assert_eq!(status(Exact, None, |_| says(None, INFEASIBLE)), (Infeasible, None, true));
    assert_eq!(status(Exact, Some(2), |_| says(singles(), 0)), (Feasible, Some(2), true));
    assert_eq!(status(Exact, Some(0), |_| says(pair(), 1)), (Infeasible, None, true));
    assert_eq!(status(Exact, Some(1), |_| says(singles(), 1)), (Unknown, Some(2), false));
    assert_eq!(status(Randomized, None, |_| says(pair(), 0)), (Feasible, Some(1), true));
    assert_eq!(status(Randomized, Some(0), |_| says(None, None)), (Unknown, None, false));
    assert_eq!(status(Feasibility, None, |_| says(singles(), None)), (Feasible, Some(2), true));
    assert_eq!(status(Feasibility, Some(1), |_| says(singles(), None)), (Unknown, Some(2), false));
}

#[test]
fn a_run_that_was_stopped_or_gave_up_promises_nothing() {
    let instance = path(Problem::ClusterEditing);
    let mut stopped = Task::new(&instance);
    stopped.stop = stopped.stop.within(Duration::ZERO);
    let gives_up: Run = |_| Ok(Outcome { gave_up: Some("a limit".into()), ..says(singles(), 0)? });
    let runs: [(_, Run, _); 2] =
        [(stopped, |_| says(singles(), 0), "stopped"), (Task::new(&instance), gives_up, "a limit")];
    for (task, run, cause) in runs {
        for guarantee in [Guarantee::Randomized, Guarantee::Approximate] {
            let answer = solve(&method(guarantee, run), &task, Proof::IfOffered).unwrap();
            assert_eq!((answer.status, answer.complete), (Status::Feasible, false));
            assert_eq!(answer.failure_probability, (guarantee == Guarantee::Randomized).then_some(1.0));
            let [("reason", reason)] = &answer.facts[..] else { panic!("{answer:?}") };
            assert!(reason.as_str().unwrap().contains(cause));

            let decision = Task { at_most: Some(2), ..task.clone() };
            assert!(solve(&method(guarantee, run), &decision, Proof::IfOffered).unwrap().complete);
        }
    }
}

#[test]
fn false_claims_are_internal_errors() {
    let fault = |run| match edit(Guarantee::Exact, None, Proof::IfOffered, run) {
        Err(Failure::Internal(why)) => why,
        other => panic!("{other:?}"),
    };
    assert!(fault(|_| says(Solution::from(vec![vec![0, 1]]), 1)).contains("3 is in no cluster"));
    assert!(fault(|_| says(pair(), 2)).contains("rules out a solution of cost 1"));
    let unproved = fault(|_| Ok(Outcome { proof: Some(Vec::new()), ..says(singles(), 2)? }));
    assert!(unproved.contains("the checker refuses"));
}

#[test]
fn only_an_approximate_method_may_exceed_the_budget() {
    let instance = path(Problem::BoundedSize { budget: 1, terminals: Vec::new() });
    let run = |guarantee| {
        solve(&method(guarantee, |_| says(singles(), None)), &Task::new(&instance), Proof::IfOffered)
    };
    let answer = run(Guarantee::Approximate).unwrap();
    assert_eq!((answer.status, answer.cost, answer.budget_excess), (Status::Approximate, Some(2), Some(1)));
    assert!(matches!(run(Guarantee::Feasibility), Err(Failure::Internal(_))));
}

#[test]
fn verdicts() {
    let instance = path(Problem::ClusterEditing);
    let verdict = |given: Solution, run| {
        certify(&method(Guarantee::Exact, run), &Task::new(&instance), &given, Proof::IfOffered)
            .map(|judgement| judgement.verdict())
    };
    assert_eq!(verdict(pair(), |_| says(None, 1)), Ok(Verdict::Optimal));
    assert_eq!(verdict(pair(), |_| says(singles(), 0)), Ok(Verdict::Undecided));
    assert_eq!(verdict(singles(), |_| says(pair(), 0)), Ok(Verdict::Suboptimal));
    assert_eq!(verdict(vec![vec![0]].into(), |_| says(pair(), 1)), Ok(Verdict::Invalid));
    assert!(matches!(verdict(pair(), |_| says(singles(), 2)), Err(Failure::Internal(_))));
}

#[test]
fn clusters_over_the_budget_are_incomplete_if_the_method_gave_up() {
    let instance = path(Problem::BoundedSize { budget: 1, terminals: Vec::new() });
    let gives_up: Run = |_| Ok(Outcome { gave_up: Some("a limit".into()), ..says(singles(), None)? });
    let answer =
        solve(&method(Guarantee::Approximate, gives_up), &Task::new(&instance), Proof::IfOffered).unwrap();
    assert_eq!((answer.status, answer.budget_excess, answer.complete), (Status::Approximate, Some(1), false));
}
