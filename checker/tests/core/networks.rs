//! Arcs, loops, negative weights and rounding: what version 2 of the format adds to a claim.

use clustercert_checker::{Graph, Instance, Link, Problem, Resolution, Rounding, Solution, check, scientific};

use crate::objective::compare;
use crate::refusals::refused;
use crate::small::solutions;

const RESOLUTION: Resolution = Resolution { numerator: 2, denominator: 3 };
const MODULARITY: Problem = Problem::Modularity { resolution: RESOLUTION };
const CPM: Problem = Problem::Cpm { resolution: RESOLUTION };

fn network(problem: &Problem, directed: bool, links: Vec<Link>) -> Instance {
    let instance = Instance::new(problem.clone(), Graph::unweighted(4, []).unwrap());
    Instance { decimals: 1, ..instance }.with_links(directed, links).unwrap()
}

/// Valid instances on four vertices, spread over all sets of arcs and loops.
fn networks(problem: &Problem) -> Vec<Instance> {
    let least_weight = if *problem == CPM { -9 } else { 0 };
    let mut all = Vec::new();
    for chosen in (1..1_u32 << 16).step_by(97) {
        let present = (0..16).filter(|place| chosen >> place & 1 == 1);
        let weight = |place: u32| least_weight + i64::from((chosen + 7 * place) % 23);
        let arcs: Vec<_> = present.map(|place| (place / 4, place % 4, weight(place))).collect();
        all.push(network(problem, false, arcs.iter().copied().filter(|(u, v, _)| u >= v).collect()));
        all.push(network(problem, true, arcs));
    }
    all.retain(|instance| instance.validate().is_ok());
    assert!(all.len() > 1000);
    all
}

/// The sum over all ordered pairs in a cluster, from the adjacency matrix, as textbooks have it.
fn textbook_quality(instance: &Instance, solution: &Solution) -> f64 {
    let mut matrix = [[0.0; 4]; 4];
    for (u, v, weight) in instance.links() {
        matrix[u as usize][v as usize] += weight as f64 / 10.0;
        if !instance.is_directed() {
            matrix[v as usize][u as usize] += weight as f64 / 10.0;
        }
    }
    let total: f64 = matrix.iter().flatten().sum();
    let mut quality = 0.0;
    for members in &solution.clusters {
        for (u, v) in members.iter().flat_map(|&u| members.iter().map(move |&v| (u as usize, v as usize))) {
            let out: f64 = matrix[u].iter().sum();
            let into: f64 = matrix.iter().map(|row| row[v]).sum();
            quality += match instance.problem {
                MODULARITY => (matrix[u][v] - 2.0 / 3.0 * out * into / total) / total,
                _ if instance.is_directed() => matrix[u][v] - 2.0 / 3.0 * f64::from(u != v),
                _ => (matrix[u][v] - 2.0 / 3.0 * f64::from(u != v)) / 2.0,
            };
        }
    }
    quality
}

#[test]
fn the_cost_is_the_textbooks_quality_and_the_objectives_value() {
    for instance in [MODULARITY, CPM].iter().flat_map(networks) {
        assert_eq!(compare(&instance), 15);
        for (solution, cost) in solutions(&instance) {
            let quality = -cost as f64 / instance.quality_scale().unwrap() as f64;
            assert!((quality - textbook_quality(&instance, &solution)).abs() < 1e-12, "{solution:?} of {instance:?}");
        }
    }
}

#[test]
fn the_largest_links_overflow_nothing() {
    let resolution = |numerator| Resolution { numerator, denominator: numerator };
    for (problem, weight) in [
        (Problem::Modularity { resolution: resolution(1) }, 1 << 42),
        (Problem::Modularity { resolution: resolution(i64::MAX) }, 1 << 10),
        (Problem::Cpm { resolution: resolution(1 << 28) }, -1 << 58),
    ] {
        let instance = network(&problem, true, vec![(0, 1, weight), (1, 0, weight), (1, 2, weight), (3, 3, weight)]);
        assert_eq!(instance.validate(), Ok(()));
        assert_eq!(compare(&instance), 15);
    }
}

/// Two arcs and a loop. Together, the two vertices have modularity 0, and apart -2/9.
const CLAIM: &str = "clustercert-certificate 2|problem modularity|resolution 1 1|decimals 40|rounding needed 40 1500000|\
    directed yes|vertices 2|0 \"a\"|0 \"b\"|edges 3|0 1 100|1 0 100|1 1 100|cost 0|clusters 1|0 1|left-out 0|\
    lower-bound 0|qed|";

#[test]
fn a_claim_says_how_it_was_rounded() {
    let summary = check(CLAIM.replace('|', "\n").as_bytes(), 1).unwrap().summary();
    let expected = "problem: modularity --resolution 1 --directed --loops\ngraph: 2 vertices, 3 arcs, weighted\n\
        rounded: to 40 decimals, which changes no quality by more than 0.015\n\
        solution: quality 0\nproved: the solution is optimal";
    assert_eq!(summary, expected);
}

#[test]
fn a_damaged_network_is_refused() {
    let editing = "problem cluster-editing|decimals 0|rounding none";
    let head = "problem modularity|resolution 1 1|decimals 40|rounding needed 40 1500000";
    for (from, to, reason) in [
        ("certificate 2", "certificate 1", "expected vertices, found \"rounding\""),
        ("directed yes", "directed no", "the pair 0 1 is listed twice"),
        ("directed yes", "directed 1", "expected yes or no"),
        ("1 0 100", "0 1 100", "the pair 0 1 is listed twice"),
        ("1 1 100", "2 1 100", "2 1 is not a pair of vertices"),
        ("1 1 100", "1 1 -100", "a weight is negative"),
        ("1 0 100", "1 0 -1", "a weight is negative"),
        ("1 1 100", "1 1 -9223372036854775808", "the weights are too large"),
        ("1 1 100", "1 1 1000000000000000", "the weights and the resolution are too large"),
        ("0 \"a\"", "1 \"a\"", "this problem has no vertex weights"),
        ("edges 3", "edges 5", "there are too many edges"),
        ("problem modularity", "problem cpm", "weights may have from 0 to 18 decimals"),
        (head, editing, "this problem has no arcs or loops"),
        ("needed 40", "maybe 40", "expected none, needed or asked"),
        ("40 1500000", "40 0", "the rounding is out of range"),
        ("40 1500000", "40 -1", "the rounding is out of range"),
        ("40 1500000", "40 170141183460469231731687303715884105727", "the rounding is out of range"),
        ("cost 0|clusters 1|0 1", "cost 0|clusters 2|0|1", "the solution costs 20000, not 0"),
        ("cost 0|clusters 1|0 1|left-out 0|lower-bound 0", "cost none|lower-bound 1", "a lower bound of only 0"),
    ] {
        refused(CLAIM.replacen(from, to, 1).replace('|', "\n"), reason);
    }
    let old = "clustercert-certificate 1|problem cpm|resolution 1 1|decimals 0|vertices 2|0 \"a\"|0 \"b\"|edges 1|0 1 1|\
        cost none|lower-bound -9|qed|";
    for (from, to, reason) in [
        ("0 1 1", "1 1 1", "not a pair of different vertices"),
        ("0 1 1", "0 1 -1", "a weight is negative"),
        ("cpm|resolution 1 1|decimals 0", "modularity|resolution 1 1|decimals 19", "needs version 2"),
    ] {
        refused(old.replacen(from, to, 1).replace('|', "\n"), reason);
    }
}

#[test]
fn the_stated_error_is_rounded_up() {
    let error = |problem: &Problem, decimals, change| {
        let rounding = Some(Rounding { decimals, change, needed: true });
        Instance { rounding, ..network(problem, false, vec![(0, 1, 70)]) }.rounding_error().unwrap()
    };
    assert_eq!(error(&CPM, 1, 1_500_000), "0.15");
    assert_eq!(error(&CPM, 1, 1_500_001), "0.16");
    assert_eq!(error(&CPM, 12, 1), "1e-18");
    // (1 + 4/3)·0.1 / 7
    assert_eq!(error(&MODULARITY, 1, 1_000_000), "0.034");
    let spelled = [(0, -9), (25, -7), (25, -3), (-25, 2), (25, 30)].map(|(digits, power)| scientific(digits, power));
    assert_eq!(spelled, ["0", "2.5e-6", "0.025", "-2500", "2.5e31"]);
}
