//! A user's solution is judged only where one reading explains it, and a flag settles the rest.

use super::{expect_all, read};
use crate::io::solution::interpret_solution;
use crate::io::{SolutionOptions, VertexOrder};
use crate::kind::Kind;
use crate::request::{Given, ProblemOptions, Question, Repose};

/// Two triangles, whose vertices are not first mentioned in numeric order.
const NUMBERS: &str = "3 0\n0 1\n1 3\n2 4\n4 5\n5 2\n";
const NAMES: &str = "a b\nb c\nc a\nd e\ne f\nf d\n";
const PAJEK: &str = "*Vertices 4\n1 \"a\"\n2 \"b\"\n3 \"c\"\n4 \"d\"\n*Edges\n1 2\n3 4\n";

fn outcome(graph: &str, solution: &str, options: &SolutionOptions) -> String {
    let graph = read(graph).unwrap();
    let question = Question::new(Kind::ClusterEditing, &ProblemOptions::default()).unwrap();
    let mut posed = question.pose(&graph).unwrap();
    let repose = Repose { question: &question, graph: &graph };
    match interpret_solution(solution, "s", options, &mut posed, Some(repose)).map(|file| file.given) {
        Ok(Given::Solution(solution)) => format!("cost {}", posed.instance.cost(&solution).unwrap()),
        Ok(other) => format!("{other:?}"),
        Err(error) => format!("refused: {error}"),
    }
}

#[track_caller]
fn expect(graph: &str, options: SolutionOptions, cases: &[(&str, &str)]) {
    expect_all(cases, |text| outcome(graph, text, &options), |found, expected| found.contains(expected));
}

#[test]
fn positions_need_an_order_where_two_fit() {
    let in_order = |order| SolutionOptions { vertex_order: order, ..SolutionOptions::default() };
    let membership = "[0, 0, 1, 0, 1, 1]";
    expect(
        NUMBERS,
        in_order(None),
        &[(membership, "--vertex-order numeric or file"), ("[7, 7, 7, 7, 7, 7]", "cost 9")],
    );
    expect(NUMBERS, in_order(Some(VertexOrder::Numeric)), &[(membership, "cost 0")]);
    expect(NUMBERS, in_order(Some(VertexOrder::File)), &[(membership, "cost 8")]);
    expect(
        NAMES,
        in_order(None),
        &[("[[0, 1, 2], [3, 4, 5]]", "--vertex-order file"), ("[0, 0, 1]", "refused")],
    );
    expect(NAMES, in_order(Some(VertexOrder::File)), &[("[[0, 1, 2], [3, 4, 5]]", "cost 0")]);
}

#[test]
fn the_clusters_need_a_column_where_two_fit() {
    let table = "node,leiden,louvain,degree\na,0,0,2\nb,0,0,2\nc,0,1,2\nd,1,1,2\ne,1,1,2\nf,1,1,2\n";
    let column =
        |name: &str| SolutionOptions { cluster_column: Some(name.into()), ..SolutionOptions::default() };
    expect(NAMES, SolutionOptions::default(), &[(table, "--cluster-column")]);
    expect(NAMES, column("leiden"), &[(table, "cost 0")]);
    expect(NAMES, column("3"), &[(table, "cost 5")]);
    expect(NAMES, column("leidn"), &[(table, "no column `leidn`")]);
}

#[test]
fn what_other_programs_write() {
    let cases = [
        ("*Vertices 4\n1\n1\n2\n2\n", "cost 0"),
        ("# v2.8\n# node_id module flow\n3 1 0.25\n4 1 0.25\n1 2 0.25\n2 2 0.25\n", "cost 0"),
        (
            "# path flow name node_id\n1:1 0.25 \"c\" 3\n1:2 0.25 \"d\" 4\n2:1 0.25 \"a\" 1\n2:2 0.25 \"b\" 2\n",
            "cost 0",
        ),
        (r#"{"cluster": {"a": 0, "b": 0, "c": 1, "d": 1}}"#, "cost 0"),
        (
            r#"[{"node": "a", "cluster": 0}, {"node": "b", "cluster": 0}, {"node": "c", "cluster": 1}]"#,
            "cost 1",
        ),
    ];
    expect(PAJEK, SolutionOptions::default(), &cases);
}

#[test]
fn names_that_the_graph_lacks() {
    let cases = [
        ("a b c\nd e f\nalone\n", "cost 0"),
        ("a b c alone\nd e f\n", "cost 3"),
        ("a b z\n", "the graph has no vertex `z`"),
        ("u v w\nx y z\n", "refused"),
    ];
    expect(NAMES, SolutionOptions::default(), &cases);
}
