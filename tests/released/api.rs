//! The Rust API: its items, their traits, and what they do.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use clustercert::{
    Answer, Case, Cases, Error, Failure, Findings, Graph, Judgement, LoadPartition, Measure, Number, Options,
    Problem, Status, Verdict, certify, certify_file, check, crosscheck, difftest, solve,
};
use petgraph::graph::DiGraph;

fn file(name: &str) -> String {
    format!("{}/tests/released/files/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn graph(name: &str) -> Graph {
    Graph::read(file(name)).unwrap()
}

fn solved(problem: Problem, graph: &Graph) -> Answer {
    solve(&problem, graph, &Options::default()).unwrap()
}

fn cost(problem: Problem, graph: &Graph) -> String {
    solved(problem, graph).cost().unwrap().to_string()
}

#[test]
fn the_types_keep_their_traits() {
    fn plain<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn comparable<T: Eq>() {}
    fn copied<T: Copy>() {}
    fn error<T: std::error::Error>() {}
    plain::<(Graph, Problem, Options, Answer, Judgement, Number, Error)>();
    plain::<(Cases, Findings, Failure, LoadPartition, Status, Verdict, Measure)>();
    comparable::<(Number, Status, Verdict, Measure, LoadPartition)>();
    copied::<(Status, Verdict, Measure, Case)>();
    error::<Error>();
}

#[test]
fn a_graph_is_simple_however_it_is_made() {
    let arcs = DiGraph::<(), f64>::from_edges([(0, 1, 2.0), (1, 0, 2.0), (1, 2, 0.5), (2, 2, 7.0)]);
    let graphs = [
        Graph::from_edges([(0, 1), (1, 0), (1, 2), (2, 2)]),
        Graph::from_weighted_edges([(0, 1, "2"), (1, 0, "2.0"), (1, 2, ".5"), (2, 2, "x")]),
        Graph::from_petgraph(&arcs),
        Graph::from_weighted_petgraph(&arcs, |edge| *edge.weight()),
        Graph::parse("0 1\n1 0\n1 2\n2 2\n"),
    ];
    for graph in graphs.map(Result::unwrap) {
        assert_eq!((graph.vertex_count(), graph.edge_count()), (3, 2));
        assert!(graph.names().eq(["0", "1", "2"]));
        assert!(graph.notices().iter().any(|notice| notice == "dropped 1 loop"));
        assert!(graph.notices().iter().any(|notice| notice == "merged 1 repeated edge"));
        assert_eq!(solved(Problem::modularity(), &graph).quality(), Some(0.0));
    }
}

#[test]
fn every_problem_keeps_its_optimum() {
    let (bridge, weighted) = (graph("bridge.txt"), graph("weighted.csv"));
    let cases = [
        (Problem::cluster_editing(), &weighted, "1"),
        (Problem::cluster_editing().weighted(), &weighted, "0.25"),
        (Problem::cluster_editing().weighted().threshold(1.25).missing_cost("0.5"), &weighted, "0.25"),
        (Problem::splex_editing(2), &bridge, "1"),
        (Problem::cluster_vertex_deletion(), &bridge, "1"),
        (Problem::co_cluster_vertex_deletion(), &bridge, "3"),
        (Problem::highly_connected_deletion(Some(2)), &bridge, "1"),
        (Problem::isolated_subgraph(3), &bridge, "1"),
        (Problem::seeded_subgraph(["eve"], 2), &bridge, "4"),
        (Problem::local_partition(Measure::Size).p(2), &bridge, "3"),
        (Problem::local_partition(Measure::Nonedge).q(0).around("ann"), &bridge, "8"),
        (Problem::bounded_size(4).terminals(["ann", "flo"]), &bridge, "1"),
        (Problem::modularity().resolution("2/3"), &bridge, "-154"),
        (Problem::cpm(0.25), &bridge, "-18"),
    ];
    for (problem, graph, optimum) in cases {
        assert_eq!(cost(problem.clone(), graph), optimum, "{problem:?}");
    }
}

#[test]
fn an_answer_keeps_its_parts() {
    let answer = solved(Problem::cluster_editing().weighted().missing_cost(0.01), &graph("signed.txt"));
    let proved = check(answer.certificate().unwrap()).unwrap();
    for answer in [&answer, &proved] {
        assert_eq!(answer.problem(), "cluster-editing --missing-cost 0.01");
        assert_eq!((answer.status().name(), answer.certified()), ("optimal", true));
        assert_eq!(answer.lower_bound().unwrap().to_f64(), 0.125);
        assert_eq!(answer.clusters().unwrap(), [vec!["a", "b", "c"], vec!["d", "e"]]);
        assert_eq!(answer.labels().unwrap(), [0, 0, 0, 1, 1].map(Some));
        assert_eq!(answer.inserted_edges().unwrap(), [("a", "c")]);
        assert_eq!((answer.deleted_edges(), answer.deleted_vertices()), (Some(Vec::new()), None));
        assert_eq!(
            (answer.quality(), answer.quality_bound(), answer.failure_probability()),
            (None, None, None)
        );
    }
    assert_eq!(proved.certificate(), None);
    let unweighted = solved(Problem::cluster_editing(), &graph("signed.txt"));
    assert!(unweighted.notices().iter().any(|notice| notice.starts_with("ignored the edge weights")));
}

#[test]
fn options_keep_their_meaning() {
    let (problem, bridge) = (Problem::cluster_editing(), graph("bridge.txt"));
    let outcome = |options: Options| {
        let answer = solve(&problem, &bridge, &options).unwrap();
        (answer.status(), answer.certified())
    };
    assert_eq!(outcome(Options::default().method("search-tree")), (Status::Optimal, false));
    assert_eq!(outcome(Options::default().method("search-tree").prove()), (Status::Optimal, true));
    assert_eq!(outcome(Options::default().at_most(0).threads(1).seed(4)), (Status::Infeasible, true));
    assert_eq!(outcome(Options::default().time_limit(Duration::ZERO)), (Status::Feasible, true));
}

#[test]
fn verdicts_keep_their_meaning() {
    let (problem, bridge, options) = (Problem::modularity(), graph("bridge.txt"), Options::default());
    let verdict = |clusters: &[&str]| {
        let clusters = clusters.iter().map(|members| members.split(' '));
        certify(&problem, &bridge, clusters, &options).unwrap().verdict()
    };
    assert_eq!(verdict(&["ann bob cy", "dee eve flo"]), Verdict::Optimal);
    assert_eq!(verdict(&["ann bob cy"]), Verdict::Suboptimal);
    assert_eq!(verdict(&["ann bob cy", "cy dee eve flo"]), Verdict::Invalid);
    assert_eq!(verdict(&["ann bob nobody"]), Verdict::Invalid);
    let judgement = certify_file(&problem, &bridge, file("worse.csv"), &options).unwrap();
    assert_eq!(judgement.given_cost().unwrap().to_string(), "-12");
    assert!(judgement.given_quality() < judgement.best().unwrap().quality());
    assert!(judgement.reason().contains("the best possible is"));
}

#[test]
fn mistakes_are_input_errors() {
    let (bridge, repeated) = (graph("bridge.txt"), graph("repeated.txt"));
    let cases = [
        (Problem::cluster_editing().p(2), &bridge),
        (Problem::cluster_vertex_deletion().weighted(), &bridge),
        (Problem::cluster_editing().missing_cost(2), &bridge),
        (Problem::local_partition(Measure::Size), &bridge),
        (Problem::seeded_subgraph(["nobody"], 1), &bridge),
        (Problem::cpm("high"), &bridge),
        (Problem::modularity().weighted(), &repeated),
    ];
    for (problem, graph) in cases {
        assert!(
            matches!(solve(&problem, graph, &Options::default()), Err(Error::Input { .. })),
            "{problem:?}"
        );
    }
    assert!(matches!(Graph::from_edges([("", "a")]), Err(Error::Input { .. })));
    assert!(matches!(check(&b"nothing"[..]), Err(Error::InvalidCertificate { .. })));
}

#[test]
fn solvers_can_be_tested() {
    let (problem, cases) = (Problem::cpm(0.5), Cases::default().count(6).vertices(2..=4).seed(1));
    crosscheck(&problem, &cases).unwrap().assert_passed();
    let singles = |case: &Case| Some((0..case.vertex_count()).map(|v| vec![v]).collect());
    let findings = difftest(&problem, &Cases::of([graph("bridge.txt")]), singles).unwrap();
    let (failure, compared) = (&findings.failures()[0], findings.compared());
    assert_eq!((failure.verdict(), compared), ("suboptimal", 1));
    let case = failure.case();
    assert!(case.edges().eq([(0, 1)]) && case.adjacent(1, 0));
    assert_eq!((case.weight(0, 1), case.vertex_weight(0)), (1.0, 0.0));
}
