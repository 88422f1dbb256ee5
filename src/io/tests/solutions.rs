//! Reading and writing solutions.

use std::path::Path;

use clustercert_checker::{Graph, Instance, Problem, Solution};
use proptest::prelude::*;

use super::{expect_all, read, spelled};
use crate::io::{SolutionFormat as Format, parse_solution, write_solution};
use crate::request::Given;

/// The triangle a b c, with the path c d e.
fn kite(problem: Problem) -> Instance {
    let graph = Graph::unweighted(5, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)]).unwrap();
    Instance { names: ["a", "b", "c", "d", "e"].map(String::from).into(), ..Instance::new(problem, graph) }
}

fn outcome(instance: &Instance, text: &str, format: Option<Format>) -> String {
    match parse_solution(text, "s", format, instance).map(|file| file.given) {
        Ok(Given::Solution(solution)) => {
            let names = |members: &Vec<u32>| members.iter().map(|&v| instance.name(v)).collect::<String>();
            let clusters: Vec<_> = solution.clusters.iter().map(names).collect();
            format!("{} costs {}", clusters.join(" "), instance.cost(&solution).unwrap())
        }
        Ok(Given::Cost(cost)) => format!("cost {cost}"),
        Ok(Given::Invalid { reason, .. }) => format!("invalid: {reason}"),
        Ok(Given::TooLarge(reason)) => format!("too large: {reason}"),
        Err(error) => format!("refused: {error}"),
    }
}

#[track_caller]
fn expect(instance: &Instance, format: Option<Format>, cases: &[(&str, &str)]) {
    expect_all(cases, |text| outcome(instance, text, format), |found, expected| found.starts_with(expected));
}

#[test]
fn partitions_as_people_save_them() {
    let texts = [
        "a 0\nb 0\nc 0\nd 1\ne 1\n",
        "0\n0\n0\n1\n1\n",
        "0 0 0 1 1",
        "x\nx\nx\ny\ny\n",
        "a\tb\tc\nd\te\n",
        "c, a, b\n# two\ne, d\n",
        "My result\nNode,Community\nd,right\ne,right\na,left\nb,left\nc,left\n",
        ",0\na,0.0\nb,0\nc,0\nd,1\ne,1\n",
        "\"\",\"x\"\n\"a\",1\n\"b\",1\n\"c\",1\n\"d\",2\n\"e\",2\n",
        ",node,cluster\n0,a,0\n1,b,0\n2,c,0\n3,d,1\n4,e,1\n",
        "Id;Label;modularity_class\n7;a;0\n8;b;0\n9;c;0\n10;d;1\n11;e;1\n",
        "membership\n0\n0\n0\n1\n1\n",
        "0.000000000000000000e+00\n0.000000000000000000e+00\n0.000000000000000000e+00\n1e0\n1e0\n",
        "[0, 0, 0, 1, 1]",
        "[0 0 0 1 1]",
        r#"[["a", "b", "c"], ["d", "e"]]"#,
        r#"{"a": 0, "b": 0, "c": 0, "d": 1, "e": 1}"#,
        r#"{"0": ["a", "b", "c"], "1": ["d", "e"]}"#,
        r#"{"membership": [0, 0, 0, 1, 1], "modularity": 0.2}"#,
        "[{'a', 'c', 'b'}, {'e', 'd'}]",
        "(frozenset({'a', 'b', 'c'}), frozenset({'d', 'e'}), set())",
        "{'a', 'b', 'c'}\n{'d', 'e'}\n",
        "{'a': np.int64(0), 'b': 0, 'c': 0, 'd': 1, 'e': 1}",
        "Clustering with 5 elements and 2 clusters\n[0] a, b,\n    c\n[1] d, e\n",
    ];
    expect(&kite(Problem::ClusterEditing), None, &texts.map(|text| (text, "abc de costs 1")));
}

#[test]
fn faults_are_invalid_and_doubts_are_refused() {
    expect(
        &kite(Problem::ClusterEditing),
        None,
        &[
            ("a b c\n", "abc d e costs 2"),
            ("c a\nc b\nc e\n", "ab cde costs 3"),
            ("a b c\nc d e\n", "invalid: line 2: `c` is in two clusters"),
            ("a b z\n", "invalid: line 1: the graph has no vertex `z`"),
            ("a 0\nb 0\nc 0\nd 1\ne 1\na 1\n", "invalid: line 6: `a` is in two clusters"),
            ("0\n0\n1\n", "invalid: the file has 3 labels for 5 vertices"),
            ("a e\na d\n", "invalid: the edits leave the induced path"),
            ("", "invalid: the edits leave the induced path `a` - `c` - `d`"),
            ("c d\n", "refused: s: it reads as edits and as labels and as clusters"),
            ("a e\n", "refused: s: it reads as"),
            (r#"{"a": 0, "b": 0, "a": 1}"#, "refused: s, line 1: a dictionary has the same key twice"),
            (
                r#"{"clusters": [["a", "b"], ["c", "d", "e"]], "inserted_edges": [], "deleted_edges": [["c", "d"]]}"#,
                "refused: s: its `clusters`",
            ),
            ("[['a', 'b']", "refused: s, line 1: a bracket is never closed"),
            (&"[".repeat(500_000), "refused: s, line 1: it is nested"),
            (&"(".repeat(500_000), "refused: s, line 1: it is nested"),
        ],
    );
}

#[test]
fn edits() {
    expect(
        &kite(Problem::ClusterEditing),
        Some(Format::Edits),
        &[
            ("c d\n", "abc de costs 1"),
            ("c d\nd c\n", "invalid: line 2: the pair `c` `d` is edited twice"),
            ("c c\n", "invalid: line 1: an edit pairs `c` with itself"),
            ("c d e\n", "refused: s, line 1: expected two vertices"),
        ],
    );
    expect(
        &kite(Problem::SplexEditing { s: 2 }),
        Some(Format::Edits),
        &[
            ("c d\na b\n", "abc de costs 2"),
            ("", "invalid: after the edits, `a` misses 2 others in its component of 5"),
        ],
    );
    expect(&kite(Problem::SplexEditing { s: 2 }), None, &[("a b\nc d e\n", "ab cde costs 2")]);
    expect(
        &kite(Problem::HighlyConnectedDeletion { max_clusters: None }),
        Some(Format::Edits),
        &[
            ("c d\nd e\n", "abc d e costs 2"),
            ("c d\n", "invalid: d has 1 neighbours"),
            ("a e\n", "invalid: the pair `a` `e` is not an edge"),
        ],
    );
}

#[test]
fn vertices_and_costs() {
    expect(
        &kite(Problem::ClusterVertexDeletion),
        None,
        &[
            ("c\n", "ab de costs 1"),
            ("c, d\n", "ab e costs 2"),
            ("vertex\nd\n", "abc e costs 1"),
            ("['d']", "abc e costs 1"),
            ("e\n", "invalid: the deletions leave the induced path `a` - `c` - `d`"),
        ],
    );
    expect(
        &kite(Problem::CoClusterVertexDeletion),
        None,
        &[
            ("a\nb\n", "ce d costs 2"),
            ("e\n", "invalid: the deletions leave the edge `a` `b` and the vertex `d`"),
        ],
    );
    expect(
        &kite(Problem::IsolatedSubgraph { size: 3 }),
        None,
        &[("c\nb\na\n", "abc costs 1"), ("a b", "invalid: the cluster has 2")],
    );
    expect(
        &kite(Problem::ClusterEditing),
        Some(Format::Cost),
        &[("3.0\n", "cost 3"), ("3.5", "invalid"), ("3 4", "refused")],
    );
}

fn written(instance: &Instance, solution: &Solution, format: Format, file_name: &str) -> String {
    let mut bytes = Vec::new();
    write_solution(instance, solution, format, Path::new(file_name), &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn a_sheet_starts_no_formula_and_graphml_holds_the_graph() {
    let names = ["=1+1", "@x,y", "-5", "'+", "<e>"].map(String::from).into();
    let (instance, solution) =
        (Instance { names, ..kite(Problem::ClusterEditing) }, vec![vec![0, 1, 2], vec![3, 4]].into());
    let sheet = written(&instance, &solution, Format::Labels, "s.csv");
    assert_eq!(sheet, "vertex,cluster\n'=1+1,0\n\"'@x,y\",0\n'-5,0\n''+,1\n<e>,1\n");
    let graph = read(written(&instance, &solution, Format::Graphml, "s.graphml")).unwrap();
    assert_eq!(spelled(&graph), "'+--5 '+-<e> -5-=1+1 -5-@x,y =1+1-@x,y");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::with_cases(400) })]

    #[test]
    fn what_we_write_we_read_back(
        names in prop::collection::btree_set("[ac01 ,;\t\n\"'#%=({\\[)<&é\\\\/-]{1,4}|vertex|cluster|source|target|sep=|NA", 5),
        problem in prop::sample::select(vec![Problem::ClusterEditing, Problem::ClusterVertexDeletion]),
    ) {
        let (clusters, own) = match problem {
            Problem::ClusterEditing => (vec![vec![0, 1], vec![2, 3, 4]], Format::Edits),
            _ => (vec![vec![0, 1], vec![4]], Format::Vertices),
        };
        let (instance, solution) = (Instance { names: names.into_iter().collect(), ..kite(problem) }, Solution::from(clusters));
        for format in [Format::Labels, Format::Clusters, own, Format::Json, Format::Graphml] {
            for file_name in ["s.txt", "s.csv", "s.tsv"] {
                let text = written(&instance, &solution, format, file_name);
                let given = parse_solution(&*text, file_name, Some(format), &instance).map(|file| file.given);
                prop_assert_eq!(given, Ok(Given::Solution(solution.clone())), "{:?} in {}: {:?}", format, file_name, text);
            }
        }
    }
}
