//! Options and weights.

use clustercert_checker::{Graph, Limit, Measure, Problem, Resolution};
use proptest::prelude::*;

use super::{expect_all, instance, read};
use crate::io::{
    ProblemOptions as Options, ReadOptions, number::Decimal, parse_at_most, parse_graph, pose, replay,
    suggest,
};

/// Options from flags, as the command line makes them.
fn options(flags: &[&str]) -> Options {
    let (mut options, mut words) = (Options::default(), flags.iter().flat_map(|flag| flag.splitn(2, '=')));
    while let Some(flag) = words.next() {
        let mut text = || words.next().map(String::from);
        match flag {
            "--weighted" => options.weighted = true,
            "--s" => options.s = text().map(|s| s.parse().unwrap()),
            "--p" => options.p = text().map(|p| p.parse().unwrap()),
            "--size" => options.size = text().map(|size| size.parse().unwrap()),
            "--measure" => options.measure = text(),
            "--q" => options.q = text(),
            "--vertex" => options.vertex = text(),
            "--budget" => options.budget = text(),
            "--terminals" => options.terminals = text(),
            "--resolution" => options.resolution = text(),
            "--threshold" => options.threshold = text(),
            "--missing-cost" => options.missing_cost = text(),
            _ => panic!("no flag {flag}"),
        }
    }
    options
}

fn edges(graph: &Graph) -> Vec<(u32, u32, i64)> {
    graph.edges().collect()
}

const SIGNED: &str = "a b 0.75\nb c 0.5\na c -0.250\n";

#[test]
fn weighted_editing_subtracts_the_threshold() {
    let posed =
        instance("cluster-editing", &options(&["--weighted", "--threshold=0.5", "--missing-cost=2"]), SIGNED);
    assert_eq!((posed.decimals, posed.missing_cost), (2, 200));
    assert_eq!(edges(&posed.graph), [(0, 1, 25), (1, 2, 0)]);
    assert_eq!(edges(posed.priced_non_edges.as_ref().unwrap()), [(0, 2, 75)]);
    assert_eq!(parse_at_most("1.239", &posed), Ok(123));
    assert_eq!(parse_at_most("-0.001", &posed), Ok(-1));
}

#[test]
fn without_weighted_the_threshold_only_selects() {
    let posed = pose("cluster-editing", &options(&["--threshold=0.5"]), &read(SIGNED).unwrap()).unwrap();
    assert_eq!((posed.instance.decimals, edges(&posed.instance.graph)), (0, vec![(0, 1, 1), (1, 2, 1)]));
    assert!(posed.notices[0].starts_with("ignored the edge weights"));
}

#[test]
fn unusable_weights_matter_only_when_used() {
    for text in ["a b 1\nb a 2\n", "a b 1\nb c NA\n", "a b 1e-200\n", "a b #DIV/0!\nb c 1\n", "a\tb\t1,250\n"]
    {
        assert!(pose("modularity", &Options::default(), &read(text).unwrap()).is_ok(), "{text}");
        assert!(pose("modularity", &options(&["--weighted"]), &read(text).unwrap()).is_err(), "{text}");
    }
}

#[test]
fn options_become_the_problem() {
    let splex = instance("splex-editing", &options(&["--weighted"]), "2 3 1 2\n1 2 1 5\n1 3 0 0\n");
    assert_eq!(
        (&splex.problem, splex.insertion_cost(0, 2), splex.insertion_cost(1, 2)),
        (&Problem::SplexEditing { s: 2 }, 0, 1)
    );
    let cpm = instance("cpm", &options(&["--resolution=0.250"]), SIGNED);
    assert_eq!(cpm.problem, Problem::Cpm { resolution: Resolution { numerator: 1, denominator: 4 } });
    let both =
        pose("local-partition", &options(&["--measure=size", "--p=2", "--q=3.5"]), &read(SIGNED).unwrap())
            .unwrap();
    assert_eq!(
        both.instance.problem,
        Problem::LocalPartition { measure: Measure::Size, limit: Limit::Measure(2), vertex: None }
    );
    assert_eq!(both.at_most, Some(3));
    let bounded =
        instance("bounded-size", &options(&["--budget=9.5", "--terminals=2, 1"]), "2 1 11\n3 2 4\n5 1 4\n");
    assert_eq!(bounded.problem, Problem::BoundedSize { budget: 95, terminals: vec![1, 0] });
    assert_eq!((bounded.graph.vertex_weight(1), bounded.graph.weight(0, 1)), (50, Some(40)));
}

#[test]
fn vertex_weights_come_from_their_own_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("weights");
    for text in ["name,weight\nc,2.5\na,3\n", "3\n1\n2,5\n", "\"\",\"x\"\n\"a\",3\n\"c\",2.5\n"] {
        std::fs::write(&path, text).unwrap();
        let options = Options { vertex_weights: Some(path.clone()), ..options(&["--budget=9"]) };
        let graph = instance("bounded-size", &options, "a b\nb c\n").graph;
        assert_eq!([0, 1, 2].map(|v| graph.vertex_weight(v)), [30, 10, 25], "{text}");
    }
}

#[test]
fn wrong_options_are_explained() {
    let cases = [
        (("cluster-editting", "", SIGNED), "did you mean `cluster-editing`"),
        (("cluster-editing", "--s=2", SIGNED), "does not take --s"),
        (("cluster-vertex-deletion", "--weighted", SIGNED), "does not take --weighted"),
        (("cluster-editing", "--missing-cost=2", SIGNED), "needs --weighted"),
        (("splex-editing", "", SIGNED), "needs --s"),
        (("modularity", "--weighted", SIGNED), "no negative weights"),
        (("modularity", "--threshold=1", "a b\n"), "needs edge weights"),
        (("cpm", "--resolution=1/0", SIGNED), "--resolution must be"),
        (("bounded-size", "--budget=1,000", "a b\n"), "needs a number"),
        (("bounded-size", "--budget=1 --terminals=alcie", "alice bob\n"), "did you mean `alice`"),
        (
            ("bounded-size", "--budget=1", "a b 1\n\nb a 2\n"),
            "g, line 3: the edge `a` `b` is repeated with weights 1 and 2",
        ),
        (("bounded-size", "--budget=1", "a b 1e30\n"), "too large"),
    ];
    let outcome = |&(problem, flags, graph): &(&str, &str, &str)| {
        let options = options(&flags.split_whitespace().collect::<Vec<_>>());
        pose(problem, &options, &read(graph).unwrap())
            .map_or_else(|error| error.to_string(), |_| "accepted".into())
    };
    expect_all(&cases, outcome, |found, expected| found.contains(expected));
    assert_eq!(suggest("zebra", crate::method::PROBLEMS.iter().copied()), None);
}

#[test]
fn a_replay_poses_the_same_instance() {
    let cases: [(&str, &[&str], &str); 7] = [
        ("cluster-editing", &[], "p cep 3 1\n1 3\n"),
        ("cluster-editing", &["--weighted", "--missing-cost=0"], SIGNED),
        ("splex-editing", &["--weighted"], "2 3 1 2\n1 2 1 0\n1 3 0 0\n"),
        ("bounded-size", &["--budget=9"], "3 1 11\n0 2 4\n5 1 4\n2\n"),
        ("bounded-size", &["--budget=2.5", "--terminals=\"a,b\",-c"], "\"a,b\",-c\nd\n"),
        ("isolated-subgraph", &["--size=1", "--weighted"], "p edge 2 1\nn 1 0.5\ne 1 2\n"),
        ("cpm", &["--resolution=2/6", "--weighted"], "p cep 3 1\n1 3 2\n"),
    ];
    for (problem, flags, graph) in cases {
        let original = instance(problem, &options(flags), graph);
        let replay = replay(&original);
        let file =
            parse_graph(replay.text, &format!("g.{}", replay.extension), &ReadOptions::default()).unwrap();
        let flags: Vec<_> = replay.flags.iter().map(String::as_str).collect();
        assert_eq!(pose(problem, &options(&flags), &file).unwrap().instance, original);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn decimals_add_and_compare_as_integers_do(a in -9999i128..9999, b in -9999i128..9999, i in 0u32..9, j in 0u32..9) {
        let x = Decimal::parse(&clustercert_checker::decimal(a, i)).unwrap();
        let y = Decimal::parse(&format!("{b}00e-{}", j + 2)).unwrap();
        let (a, b) = (a * 10i128.pow(9 - i), b * 10i128.pow(9 - j));
        prop_assert_eq!(x.cmp(&y), a.cmp(&b));
        prop_assert_eq!(x.checked_add(y).unwrap().units(9), Some(a + b));
        prop_assert_eq!(x.units(0), Some(a.div_euclid(1_000_000_000)));
    }
}
