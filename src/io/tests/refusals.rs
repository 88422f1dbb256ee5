//! Bad graph files, each with the words that must explain the refusal.

use super::{expect_all, gzipped, read, spelled};
use crate::kind::Kind;
use crate::request::{ProblemOptions, Question};
use crate::text::limits::{FREELY_UNPACKED_BYTES, MOST_LINE_BYTES};

#[track_caller]
fn expect_refusals(cases: &[(&str, &str)]) {
    let outcome = |text: &&str| read(text).map_or_else(|error| error.to_string(), |file| spelled(&file));
    expect_all(cases, outcome, |found, expected| found.contains(expected));
}

#[test]
fn files_that_were_cut_short() {
    expect_refusals(&[
        ("p cep 3 2\n1 2\n", "g, line 1: it declares 2 edges and holds 1: the file may have been cut short"),
        ("p cep 3 2\n1 2\n3", "line 3: the line ends"),
        ("p edge 3 2\ne 1 2\n", "cut short"),
        ("5 4\n2\n1 3\n2 4\n", "cut short"),
        ("9 9\n2 9\n1 3\n2 4\n3 5\n", "cut short"),
        ("1 3 1 3\n1 2 1 5\n", "cut short"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", "cut short"),
        ("graph [\nnode [ id 1 ]\n", "line 2: a bracket is never closed"),
        ("<graphml><graph><node id=\"a\"/>", "cut short"),
        ("{\"nodes\": [", "cut short"),
        (",a,b,c\na,0,1,1\nb,1,0,1\n", "cut short"),
        ("*Vertices 2\n*Matrix\n0 1\n", "cut short"),
        (">>graph6<<DQ", "cut short"),
        ("6 9\n1 2\n1 3\n1 4\n1 5\n1 6\n2 3\n", "cut short"),
    ]);
    assert!(read(b"a \xff\nb Zo\xc3\xab\n").unwrap_err().cause.contains("not valid UTF-8"));
    let packed = gzipped(b"a b\nb c\n");
    assert!(read(&packed[..packed.len() - 3]).unwrap_err().cause.contains("cut short"));
}

#[test]
fn files_that_contradict_themselves() {
    expect_refusals(&[
        ("p cep 3 1\n0 1\n", "line 2: expected a vertex from 1 to 3, found `0`"),
        ("p cep x 1\n", "expected the number of vertices"),
        ("4 3\n2\n1 3\n2 4\n\n", "line 4: vertex 3 lists 4, which does not list it back"),
        (
            "graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]",
            "line 2: an edge ends at `2`, which is not a declared vertex",
        ),
        ("graph [ node [ id 1 ] node [ id 1 ] ]", "two vertices have the id `1`"),
        ("<graphml><graph/>\n<graph/></graphml>", "line 2: a second graph"),
        ("<graphml><graph><node id=\"a\"><data>&big;</data></node></graph></graphml>", "entity `big`"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 0\n", "not square"),
        ("1 3 1 2\n1 2 1 5\n2 1 0 5\n", "line 3: this pair is on line 2 already"),
        ("DQc\nDQc\n", "line 2: a second graph6 graph"),
        ("a,b\n\"c,d\ne,f\n", "line 2: a quotation mark"),
        ("a,b\n,c\n", "line 2: one end of the edge is missing"),
    ]);
}

#[test]
fn doubtful_tables_name_the_flag_that_settles_them() {
    expect_refusals(&[
        ("Paris Rome\nNew York Paris\nRome Oslo\n", "line 2: this row has 3 fields"),
        ("a,b\nb,c\nc d\nd,e\n", "line 3: `c d` is separated unlike the other rows"),
        ("0,a,b\n1,b,c\n", "--columns"),
        ("one,two,three,four\na,b,c,1\n", "--columns A,B; the columns are `one`"),
        ("5 3\n1 2\n2 3\n3 4\n", "--no-header or --header"),
        ("e 1 2\ne 2 3\ne 3 4\n", "--format edges"),
        ("alone\nlonely\n", "found no edge"),
        (" \n", "nothing in it"),
        ("digraph G {\na -> b\n}\n", "DOT"),
        ("<!DOCTYPE html>\n<html></html>", "web page"),
        ("PK\x03\x04", "workbook"),
        ("a b\nc\0d e f g h i j k l m n o p q r s t u v w x\n", "line 2: a zero byte"),
    ]);
}

#[test]
fn limits() {
    let causes = [
        ("p cep 4000000000 0".to_string(), "the limit is 20000000"),
        ("p cep 1 99999999999999999999999".into(), "the limit is 50000000"),
        ("*Vertices 4000000000".into(), "the limit"),
        (":~~~~~~~~".into(), "the limit"),
        ("[".repeat(500_000), "nested more deeply"),
        (format!("{{\"graph\": {}", "[".repeat(500_000)), "nested more deeply"),
        ("graph [ ".repeat(500), "nested more deeply"),
        (format!("<graphml>{}", "<a>".repeat(500)), "nested more deeply"),
        (format!("a b\nc {}", "d".repeat(MOST_LINE_BYTES)), "longer than the limit"),
    ];
    for (text, expected) in causes {
        let cause = read(&text).unwrap_err().cause;
        assert!(cause.contains(expected), "{}: {cause}", &text[..9]);
    }
    let endless = gzipped(&[b'\n'; 1 << 20]).repeat(2 * (FREELY_UNPACKED_BYTES >> 20));
    assert!(read(endless).unwrap_err().cause.contains("times its size"));
}

#[test]
fn a_damaged_matrix_is_no_edge_list() {
    expect_refusals(&[
        (
            ",a,b,c\na,0,1,2\nb,1,0,2\nc,2,2,0\nTotal,3,3,4\n",
            "line 5: this looks like a matrix, but no column is called `Total`",
        ),
        (
            ",A,B,C\na,0,1,2\nb,1,0,2\nc,2,2,0\n",
            "line 2: this looks like a matrix, but no column is called `a`",
        ),
        (",a,b,c\na,0,1,2\nb,1,0,two\nc,2,2,0\n", "line 3: this looks like a matrix, but the entry `two`"),
    ]);
}

#[test]
fn a_long_list_is_read_whole_and_its_faults_are_found() {
    let rows: String = (0..100_000).map(|v| format!("gene{v},gene{},0.5\n", v + 1)).collect();
    let graph = read(&rows).unwrap();
    assert_eq!((graph.names.len(), graph.pairs().count()), (100_001, 100_000));
    assert_eq!(read(format!("{rows}a,b,c,d\n{rows}")).unwrap_err().line, Some(100_001));
}

#[test]
fn a_direction_counts_however_it_is_spelled() {
    let arcs = |text: String| read(text).map(|graph| graph.arc_count()).ok();
    let gml = |value| {
        arcs(format!("graph [ directed {value} node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]"))
    };
    let json = |value| arcs(format!(r#"{{"directed": {value}, "links": [{{"source": 1, "target": 2}}]}}"#));
    for (value, expected) in
        [("1", Some(1)), (r#""1""#, Some(1)), ("true", Some(1)), ("0", Some(0)), ("7", None)]
    {
        assert_eq!(gml(value), expected, "{value}");
        assert_eq!(json(value), expected, "{value}");
    }
}

#[test]
fn a_link_to_a_name_that_two_nodes_share_is_refused() {
    let nodes = r#""nodes": [{"name": "a"}, {"name": "b"}, {"name": "b"}]"#;
    let error = read(format!(r#"{{{nodes}, "links": [{{"source": "a", "target": "b"}}]}}"#)).unwrap_err();
    assert!(error.to_string().contains("several nodes are called"), "{error}");
    let by_position = read(format!(r#"{{{nodes}, "links": [{{"source": 0, "target": 1}}]}}"#)).unwrap();
    assert_eq!(by_position.pairs().collect::<Vec<_>>(), [(0, 1)]);
}

#[test]
fn a_pajek_weight_that_is_no_number_is_no_drawing_attribute() {
    let options = ProblemOptions { weighted: true, ..ProblemOptions::default() };
    let question = Question::new(Kind::Modularity, &options).unwrap();
    for word in ["inf", "NaN", "NA"] {
        let graph = read(format!("*Vertices 3\n*Edges\n1 2 2\n2 3 {word} c Red\n")).unwrap();
        let error = question.pose(&graph).err().unwrap().to_string();
        assert!(error.contains("line 4") && error.contains(word), "{error}");
    }
}
