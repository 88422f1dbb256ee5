use clustercert_checker::{Graph, INFEASIBLE, Instance, Problem, Solution};

use super::judge::{excuse, judge};
use super::{Defect, Reply, Ruling};
use crate::crosscheck::Truth;
use crate::run::Failure;

/// A path of three vertices, on which one cluster costs 1 and three cost 2.
fn path() -> Instance {
    Instance::new(Problem::ClusterEditing, Graph::unweighted(3, [(0, 1), (1, 2)]).unwrap())
}

fn range(lower_bound: i128, cost: Option<i128>) -> Truth {
    Truth { solution: None, cost, lower_bound, certificate: Vec::new() }
}

fn clusters(clusters: &[&[u32]], stated: Option<f64>) -> Reply {
    Reply::Solution { solution: Solution::from(Vec::from_iter(clusters.iter().map(|c| c.to_vec()))), stated }
}

fn ruling(instance: &Instance, at_most: Option<i128>, truth: &Truth, reply: Reply) -> &'static str {
    name(judge(instance, at_most, truth, &reply).unwrap())
}

fn name(ruling: Ruling) -> &'static str {
    match ruling {
        Ruling::Worse(_) => "worse",
        Ruling::Right(_) => "right",
        Ruling::Undecided(_) => "undecided",
        Ruling::Wrong { defect, .. } => Defect::name(defect),
    }
}

#[test]
fn each_reply_gets_its_verdict() {
    let of = |reply| ruling(&path(), None, &range(1, Some(1)), reply);
    assert_eq!(of(clusters(&[&[0, 1, 2]], Some(1.0))), "right");
    assert_eq!(of(clusters(&[&[0], &[1], &[2]], None)), "suboptimal");
    assert_eq!(of(clusters(&[&[0, 1], &[1, 2]], None)), "invalid");
    assert_eq!(of(clusters(&[&[0, 1, 2]], Some(0.0))), "wrong-claim");
    assert_eq!(of(Reply::Infeasible), "wrong-claim");
    assert_eq!(of(Reply::Value(1.0)), "right");
    for wrong in [0.0, 1.2, 2.0, 1e300, -1e300] {
        assert_eq!(of(Reply::Value(wrong)), "wrong-claim", "{wrong}");
    }
}

#[test]
fn only_infeasible_is_right_where_there_is_no_solution() {
    let instance = Instance { problem: Problem::IsolatedSubgraph { size: 3 }, ..path() };
    let of = |reply| ruling(&instance, None, &range(INFEASIBLE, None), reply);
    assert_eq!(of(Reply::Infeasible), "right");
    assert_eq!(of(Reply::Value(0.0)), "wrong-claim");
    assert_eq!(of(clusters(&[&[0, 1, 2]], None)), "invalid");
}

#[test]
fn an_open_range_condemns_only_what_lies_outside_it() {
    let of = |reply| ruling(&path(), None, &range(0, Some(1)), reply);
    assert_eq!(of(clusters(&[&[0, 1, 2]], None)), "undecided");
    assert_eq!(of(Reply::Value(0.0)), "undecided");
    assert_eq!(of(clusters(&[&[0], &[1], &[2]], None)), "suboptimal");
    assert_eq!(ruling(&path(), None, &range(0, None), Reply::Infeasible), "undecided");
}

#[test]
fn a_decision_needs_no_optimum() {
    let of = |at_most, reply| ruling(&path(), Some(at_most), &range(1, Some(1)), reply);
    assert_eq!(of(2, clusters(&[&[0], &[1], &[2]], None)), "right");
    assert_eq!(of(1, clusters(&[&[0], &[1], &[2]], None)), "invalid");
    assert_eq!((of(0, Reply::Infeasible), of(1, Reply::Infeasible)), ("right", "wrong-claim"));
}

#[test]
fn a_solution_below_the_certified_bound_is_our_own_fault() {
    let ruled = judge(&path(), None, &range(2, Some(2)), &clusters(&[&[0, 1, 2]], None));
    assert!(matches!(ruled, Err(Failure::Internal(_))));
}

#[test]
fn a_ratio_is_held_against_the_certified_range() {
    let of = |cost, ratio, lower, upper| {
        let ruling = match cost > upper {
            true => Ruling::Wrong { defect: Defect::Suboptimal, cost: Some(cost), reason: String::new() },
            false => Ruling::Undecided(cost),
        };
        name(excuse(&path(), &range(lower, Some(upper)), Some(ratio), ruling))
    };
    assert_eq!((of(23, 1.15, 20, 20), of(24, 1.15, 20, 20)), ("worse", "suboptimal"));
    assert_eq!(of(1, 1000.0, 0, 0), "suboptimal");
    assert_eq!(
        [20, 21, 30, 31].map(|cost| of(cost, 2.0, 10, 15)),
        ["worse", "undecided", "undecided", "suboptimal"]
    );
    assert_eq!(of(14, 1.5, 10, 15), "worse");
    // Qualities of 5 and 4, where 10 is possible.
    assert_eq!((of(-5, 2.0, -10, -10), of(-4, 2.0, -10, -10)), ("worse", "suboptimal"));
}
