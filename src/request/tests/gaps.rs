//! A search that ends on its gap has closed that gap, and says so.

use clustercert_checker::Rounding;
use rand::Rng;

use super::pose;
use crate::gap::Gap;
use crate::random::seeded;
use crate::request::{Finding, Given, Response, Settings, certify, judge, solve};
use crate::run::{Status, Verdict};

/// Two components, so that the gap must be shared out.
fn float_graph(seed: u64) -> String {
    let mut random = seeded(seed);
    let mut text = String::from("a0 a1 0.5\n");
    for side in ["a", "b"] {
        for (u, v) in (0..9).flat_map(|v| (0..v).map(move |u| (u, v))).skip(1) {
            if random.random_bool(0.5) {
                text += &format!("{side}{u} {side}{v} {}\n", 30.0 * random.random::<f64>().powi(3));
            }
        }
    }
    text
}

fn with_gap(gap: Option<f64>) -> Settings {
    Settings { gap, threads: 1, ..Settings::default() }
}

fn verdict(response: &Response) -> Verdict {
    match &response.finding {
        Finding::Judged { judgement, .. } => judgement.verdict(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn every_weighted_problem_ends_within_its_gap() {
    let commands = [
        "modularity --directed",
        "cpm --resolution=3",
        "cluster-editing --missing-cost=4",
        "splex-editing --s=2 --missing-cost=4",
        "local-partition --measure=size --p=4",
        "bounded-size --budget=70",
    ];
    let mut ended_early = 0;
    for (command, seed) in commands.iter().flat_map(|command| (0..4).map(move |seed| (command, seed))) {
        let posed = pose(&format!("{command} --weighted"), &float_graph(seed)).unwrap();
        assert!(posed.instance.rounding.is_some());
        for (gap, most) in [(None, 1e-6), (Some(0.2), 0.2)] {
            let response = solve(posed.clone(), &with_gap(gap)).unwrap();
            let answer = response.answer().unwrap();
            assert!(answer.complete && answer.certified(), "{command} {seed} {gap:?}");
            assert!(answer.status == Status::Infeasible || answer.gap().unwrap() <= most, "{command} {seed}");
            assert_eq!(answer.within_gap, answer.status == Status::Feasible);
            ended_early += usize::from(answer.gap() > Some(1e-3));
        }
    }
    assert!(ended_early >= 4, "the gap ended only {ended_early} searches");
}

#[test]
fn a_gap_of_zero_lets_the_bounds_meet() {
    let posed = pose("modularity --weighted", &float_graph(1)).unwrap();
    assert_eq!(solve(posed, &with_gap(Some(0.0))).unwrap().answer().unwrap().status, Status::Optimal);
}

/// Whether it searches or has a certificate, and for a solution on either side of the gap.
#[test]
fn a_solution_within_the_gap_is_near_optimal() {
    let posed =
        pose("cluster-editing --weighted --missing-cost=10", "a b 1.0\nb c 1.05\nc d 9\nd e 1\ne f 9\n")
            .unwrap();
    let proved = solve(posed.clone(), &with_gap(None)).unwrap();
    let cases = [
        ("ab cd ef", 0.0, Verdict::Optimal),
        ("a b cd ef", 0.5, Verdict::NearOptimal),
        ("a b cd ef", 0.4, Verdict::Suboptimal),
    ];
    for (clusters, gap, expected) in cases {
        let clusters: Vec<_> =
            clusters.split(' ').map(|word| word.chars().map(String::from).collect()).collect();
        let (given, settings) =
            (Given::of_clusters(&posed.instance, &clusters, &mut Vec::new()), with_gap(Some(gap)));
        assert_eq!(verdict(&certify(posed.clone(), given.clone(), &settings).unwrap()), expected, "{gap}");
        assert_eq!(verdict(&judge(proved.clone(), given, &settings).unwrap()), expected, "{gap}");
    }
}

#[test]
fn an_inflated_rounding_error_excuses_nothing() {
    let mut instance = pose("cluster-editing", "a b\nb c\nc d\n").unwrap().instance;
    instance.rounding = Some(Rounding { decimals: 0, change: 9_000_000, needed: true });
    assert!(!Gap::usual(&instance).covers(2, 1));
}

#[test]
fn an_error_in_weights_excuses_no_count_of_vertices() {
    let graph = "a b 10000000.12345678901234\nb c 1\n";
    let mut instance = pose("local-partition --measure=size --q=1 --weighted", graph).unwrap().instance;
    instance.rounding = Some(Rounding { decimals: 0, change: 9_000_000, needed: true });
    assert!(!Gap::usual(&instance).covers(2, 1));
}
