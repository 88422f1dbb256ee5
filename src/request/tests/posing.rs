//! Options, and the weights of editing.

use clustercert_checker::{Graph, Limit, Measure, Problem, Resolution};

use super::{instance, options, pose, read};
use crate::io::{ReadOptions, parse_graph, replay};
use crate::kind::Kind;
use crate::request::Question;
use crate::text::suggest::suggest;

fn edges(graph: &Graph) -> Vec<(u32, u32, i64)> {
    graph.edges().collect()
}

const SIGNED: &str = "a b 0.75\nb c 0.5\na c -0.250\n";

#[test]
fn weighted_editing_subtracts_the_threshold() {
    let posed = pose("cluster-editing --weighted --threshold=0.5 --missing-cost=2", SIGNED).unwrap();
    assert_eq!((posed.instance.decimals, posed.instance.missing_cost), (2, 200));
    assert_eq!(edges(&posed.instance.graph), [(0, 1, 25), (1, 2, 0)]);
    assert_eq!(edges(posed.instance.priced_non_edges.as_ref().unwrap()), [(0, 2, 75)]);
    assert_eq!(posed.cost("1.239"), Ok(123));
    assert_eq!(posed.cost("-0.001"), Ok(-1));
}

#[test]
fn without_weighted_the_threshold_only_selects() {
    let posed = pose("cluster-editing --threshold=0.5", SIGNED).unwrap();
    assert_eq!((posed.instance.decimals, edges(&posed.instance.graph)), (0, vec![(0, 1, 1), (1, 2, 1)]));
    assert!(posed.notices[1].starts_with("ignored the edge weights"));
}

#[test]
fn unusable_weights_matter_only_when_used() {
    for text in ["a b 1\nb a 2\n", "a b 1\nb c NA\n", "a b #DIV/0!\nb c 1\n", "a\tb\t1,250\n"] {
        assert!(pose("modularity", text).is_ok(), "{text}");
        assert!(pose("modularity --weighted", text).is_err(), "{text}");
    }
    assert!(pose("modularity --weighted", "a b 1\nb b NA\n").is_ok());
    assert!(pose("modularity --weighted --loops", "a b 1\nb b NA\n").is_err());
}

#[test]
fn options_become_the_problem() {
    let splex = instance("splex-editing --weighted", "2 3 1 2\n1 2 1 5\n1 3 0 0\n");
    assert_eq!(
        (&splex.problem, splex.insertion_cost(0, 2), splex.insertion_cost(1, 2)),
        (&Problem::SplexEditing { s: 2 }, 0, 1)
    );
    let cpm = instance("cpm --resolution=0.250", SIGNED);
    assert_eq!(cpm.problem, Problem::Cpm { resolution: Resolution { numerator: 1, denominator: 4 } });
    let both = pose("local-partition --measure=size --p=2 --q=3.5", SIGNED).unwrap();
    assert_eq!(
        both.instance.problem,
        Problem::LocalPartition { measure: Measure::Size, limit: Limit::Measure(2), vertex: None }
    );
    assert_eq!(both.at_most, Some(3));
    let question = Question::new(Kind::BoundedSize, &options(&["--budget=9.5", "--terminals=2, 1"])).unwrap();
    let bounded = question.pose(&read("2 1 11\n3 2 4\n5 1 4\n")).unwrap().instance;
    assert_eq!(bounded.problem, Problem::BoundedSize { budget: 95, terminals: vec![1, 0] });
    assert_eq!((bounded.graph.vertex_weight(1), bounded.graph.weight(0, 1)), (50, Some(40)));
}

#[test]
fn every_kind_poses_the_problem_of_its_name() {
    for &kind in Kind::ALL {
        let drawn = crate::crosscheck::generate::random_instance(kind, 4, 0);
        assert_eq!((Kind::of(&drawn.problem), drawn.problem.name().parse()), (kind, Ok(kind)));
    }
}

#[test]
fn vertex_weights_come_from_their_own_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("weights");
    let question = Question::new(Kind::BoundedSize, &options(&["--budget=9"])).unwrap();
    for text in ["name,weight\nc,2.5\na,3\n", "3\n1\n2,5\n", "\"\",\"x\"\n\"a\",3\n\"c\",2.5\n"] {
        std::fs::write(&path, text).unwrap();
        let reading = ReadOptions { vertex_weights: Some(path.clone()), ..ReadOptions::default() };
        let graph = question.pose(&parse_graph("a b\nb c\n", "g", &reading).unwrap()).unwrap().instance.graph;
        assert_eq!([0, 1, 2].map(|v| graph.vertex_weight(v)), [30, 10, 25], "{text}");
    }
}

#[test]
fn wrong_options_are_explained() {
    let cases = [
        ("cluster-editting", SIGNED, "did you mean `cluster-editing`"),
        ("cluster-editing --s=2", SIGNED, "does not take --s"),
        ("cluster-editing --loops", SIGNED, "does not take --loops, which is for modularity, cpm"),
        ("cluster-editing --directed", SIGNED, "does not take --directed"),
        ("cluster-editing --as-given", SIGNED, "does not take --as-given"),
        ("cluster-vertex-deletion --weighted", SIGNED, "does not take --weighted"),
        ("cluster-vertex-deletion --decimals=1", SIGNED, "does not take --decimals"),
        ("cluster-editing --weighted --decimals=-1", SIGNED, "--decimals must be 0 or more"),
        ("cluster-editing --missing-cost=2", SIGNED, "needs --weighted"),
        ("splex-editing", SIGNED, "needs --s"),
        ("modularity --weighted", SIGNED, "no negative weights"),
        ("modularity --threshold=1", "a b\n", "needs edge weights"),
        ("modularity --weighted --decimals=0", "a b 0.1\n", "not defined for a graph without edges"),
        ("modularity --directed", "*Vertices 3 1\n*Edges\n1 2\n2 3\n", "within one side of a two-mode graph"),
        ("cpm --resolution=1/0", SIGNED, "--resolution must be"),
        ("bounded-size --budget=1,000", "a b\n", "needs a number"),
        ("bounded-size --budget=1 --terminals=alcie", "alice bob\n", "did you mean `alice`"),
        (
            "bounded-size --budget=1",
            "a b 1\n\nb a 2\n",
            "g, line 3: the edge `a` `b` is repeated with weights 1 and 2",
        ),
        ("bounded-size --budget=1", "a b 1e30\n", "too large"),
    ];
    for (command, graph, cause) in cases {
        let error = pose(command, graph).map(drop).expect_err(command).to_string();
        assert!(error.contains(cause), "{command}: {error}");
    }
    assert_eq!(suggest("zebra", Kind::ALL.iter().map(|kind| kind.name())), None);
}

#[test]
fn a_replay_poses_the_same_instance() {
    let cases = [
        ("cluster-editing", "p cep 3 1\n1 3\n"),
        ("cluster-editing --weighted --missing-cost=0", SIGNED),
        ("splex-editing --weighted", "2 3 1 2\n1 2 1 0\n1 3 0 0\n"),
        ("bounded-size --budget=9", "3 1 11\n0 2 4\n5 1 4\n2\n"),
        ("bounded-size --budget=2.5 --terminals=\"a,b\",-c", "\"a,b\",-c\nd\n"),
        ("isolated-subgraph --size=1 --weighted", "p edge 2 1\nn 1 0.5\ne 1 2\n"),
        ("cpm --resolution=2/6 --weighted", "p cep 3 1\n1 3 2\n"),
        ("cpm --resolution=1 --weighted", SIGNED),
        ("cpm --resolution=1 --as-given", "p cep 3 3\na 1 3 2\na 3 1 -5\na 2 2 1\n"),
        ("modularity --as-given", "p cep 3 2\na 3 1\na 2 2\n"),
        ("modularity --as-given", "a b 1e-40\nb b 2e-40\n"),
    ];
    for (command, graph) in cases {
        let original = instance(command, graph);
        let as_case = original.problem.has_quality().then(|| crate::crosscheck::files::graph_file(&original));
        for replay in as_case.into_iter().chain([replay(&original)]) {
            let graph = parse_graph(replay.text, &format!("g.{}", replay.extension), &ReadOptions::default());
            let flags: Vec<_> = replay.flags.iter().map(String::as_str).collect();
            let question = Question::new(Kind::of(&original.problem), &options(&flags)).unwrap();
            assert_eq!(question.pose(&graph.unwrap()).unwrap().instance, original);
        }
    }
}
