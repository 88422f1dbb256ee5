//! Each format but the edge list, recognised by its content alone.

use super::{expect_graphs, gzipped, read, spelled};
use crate::io::{ReadOptions, parse_graph};

#[test]
fn pace_and_dimacs() {
    expect_graphs(&[
        ("c hello\np cep 4 2\n1 2\nc more\n\n3 2", "1-2 2-3 4"),
        ("p cep 0 0\n", ""),
        ("P EDGE 3 2\nE 1 2\nE 2 1\n", "1-2 3"),
        ("p col 3 1\nd 0.8\nn 1 5\ne 1 3 2.5\n", "1-3:2.5 2"),
        ("p max 3 1\nn 1 s\nn 3 t\na 1 2 7\n", "1-2:7 3"),
        ("My graph\np tw 2 1\n1 2\n", "1-2"),
        ("p\tcep\t2\t1\t\n1\t2\t\t\n", "1-2"),
    ]);
}

#[test]
fn metis_and_weighted_splex() {
    expect_graphs(&[
        ("% comment\n4 2\n2\n1 4\n\n2\n", "1-2 2-4 3"),
        ("4 1\n2\n1\n", "1-2 3 4"),
        ("3 2\n\n2\n\n1 3\n\n2\n", "1-2 2-3"),
        ("3 2 001\n2 5\n1 5 3 7\n2 7\n", "1-2:5 2-3:7"),
        ("2 1 111 2\n9 1 2 2 5\n9 3 4 1 5\n", "1-2:5"),
        ("A title\n3 2\n2\n1 3\n2\n", "1-2 2-3"),
        ("2 3 1 3\n1 2 1 5\n1 3 0 6\n2 3 0 0\n", "1-2:5 3"),
    ]);
}

#[test]
fn a_file_that_is_both_metis_and_an_edge_list_says_which_was_taken() {
    for (text, expected, flag) in [
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", "1-2 1-4 2-3 3-4", "--format edges"),
        ("2 0\n", "0-2", "--format metis"),
    ] {
        let file = read(text).unwrap();
        assert_eq!(spelled(&file), expected);
        assert!(file.notices.iter().any(|notice| notice.contains(flag)), "{:?}", file.notices);
    }
}

#[test]
fn sif_and_adjacency_lists() {
    expect_graphs(&[
        ("a pp b c\nd\nb pd c\n", "a-b a-c b-c d"),
        ("gene a\tinteracts with\tgene b\n", "gene a-gene b"),
        ("a likes b\nb likes c\n", "a-b b-c"),
        ("1 pp 2\n2 pp 3\n", "1-2 2-3"),
        ("#script.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n0 1 2\n1 2\n2\n3\n", "0-1 0-2 1-2 3"),
    ]);
}

#[test]
fn gml() {
    expect_graphs(&[
        ("Creator \"x [\"\ngraph\n[ node [ id 1 label \"caf&#233; & co\" ] node [ id 2 ] ]", "café & co 2"),
        (
            "GRAPH [ NODE [ ID 1 LABEL \"caf&#233;\" graphics [ id 7 ] ] node [ id 2 name \"b\" ]\n# x\nedge [ source 1 target 2 value 3 ] ]",
            "b-café:3",
        ),
        (
            "graph [ node [ id 1 label \"a\" ] node [ id 2 label \"a\" ] edge [ source 1 target 2 ] ]",
            "a (1)-a (2)",
        ),
    ]);
}

#[test]
fn graphml_and_gexf() {
    let keys = r#"<key id="d0" for="node" attr.name="name"/><key id="d1" for="edge" attr.name="weight"><default>2</default></key>"#;
    let graphml = |u: &str, v: &str| {
        format!(
            r#"<?xml version="1.0"?><graphml>{keys}<graph><node id="{u}"><data key="d0">R&amp;D</data></node>
            <node id="{v}"><data key="d0"><![CDATA[<b>]]></data></node><edge source="{u}" target="{v}"/></graph></graphml>"#
        )
    };
    expect_graphs(&[
        (&format!("My graph\n{}", graphml("x", "y")), "x-y:2"),
        (&graphml("n0", "n1"), "<b>-R&D:2"),
        (&graphml("x", "y&#233;"), "x-yé:2"),
        (
            r#"<gexf><graph><node id="0" label="a"/><node id="1"/><edge source="0" target="1" weight="0.5"/></graph></gexf>"#,
            "1-a:0.5",
        ),
    ]);
}

#[test]
fn pajek() {
    expect_graphs(&[
        (
            "*Network x\n*Vertices 4\n1 \"a b\" 0.1 0.2\n2 c\n*Arcs :1 \"r\"\n1 2 3\n*EDGES\n2 3 c Blue\n*Edges\n",
            "3-c:1 a b-c:3 4",
        ),
        ("*vertices 3\n*edgeslist\n1 2 3\n*Arcslist\n2 3\n", "1-2 1-3 2-3"),
        ("*Vertices 2\n*Matrix\n0 4\n4 0\n*Partition p\n*Vertices 2\n1\n2\n", "1-2:4"),
    ]);
}

#[test]
fn matrices() {
    expect_graphs(&[
        ("%%MatrixMarket matrix coordinate pattern symmetric\n% x\n3 3 1\n2 1\n", "1-2 3"),
        ("%%matrixmarket MATRIX coordinate real general\n3 3 3\n1 2 2.5e-1\n2 1 .25\n1 3 0\n", "1-2:0.25 3"),
        ("%%MatrixMarket matrix array integer symmetric\n3 3\n0\n0\n5\n0\n0\n0\n", "1-3:5 2"),
        (",a,b,c\na,0,1,0\nb,1,0,0\nc,0,0,0\n", "a-b c"),
        ("\"a\" \"b\"\n\"a\" 0 2\n\"b\" 2 0\n", "a-b:2"),
        ("gene;a;b;c\nb;0,5;1;\na;1;0,5;NA\nc;;;1\n", "a-b:0.5 c"),
        ("\ta\tb\tc\na\nb\t3\nc\t0\t4\n", "a-b:3 b-c:4"),
        (",0,1\n0,0.0,1.0\n1,1.0,0.0\n", "0-1"),
        ("\"\",\"X1\",\"X2\"\n\"1\",0,1\n\"2\",1,0\n", "1-2"),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "a-b b-c"),
        ("0 1 0\n1 0 1\n0 1 0\n", "1-2 2-3"),
    ]);
}

#[test]
fn graph6_and_sparse6() {
    // The examples of McKay's description of the formats.
    expect_graphs(&[
        ("DQc", "0-2 0-4 1-3 3-4"),
        (">>graph6<<DQc\n", "0-2 0-4 1-3 3-4"),
        (":Fa@x^", "0-1 0-2 1-2 5-6 3 4"),
    ]);
}

#[test]
fn json() {
    expect_graphs(&[
        (
            r#"{"nodes": [{"id": 7}, {"id": "007"}, {"id": [0, 1]}], "links": [{"source": 7, "target": "007", "weight": 0.10}]}"#,
            "007-7:0.1 (0, 1)",
        ),
        (
            r#"{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1, "value": 2}]}"#,
            "a-b:2",
        ),
        (r#"{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": "a", "target": "b"}]}"#, "a-b"),
        (r#"{"nodes": [{"id": "a"}, {"id": "b"}], "adjacency": [[{"id": "b"}], [{"id": "a"}]]}"#, "a-b"),
        (
            r#"{"elements": {"nodes": [{"data": {"id": "9", "SUID": 9, "name": "a"}}, {"data": {"id": "b"}}], "edges": [{"data": {"source": "9", "target": "b"}}]}}"#,
            "a-b",
        ),
        ("[[1, 2], [2, 3, 4]]", "1-2:1 2-3:4"),
    ]);
}

#[test]
fn vertices_keep_the_order_of_their_declarations() {
    let file = read(r#"{"edges": [{"source": "c", "target": "b"}], "nodes": ["a", "b", "c"]}"#).unwrap();
    assert!(file.names == ["a", "b", "c"] && file.pairs().eq([(1, 2)]));
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let text = "source,target\nZoë,José\n\nJosé,Al\n";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        gzipped(text.as_bytes()),
    ] {
        assert_eq!(spelled(&read(&bytes).unwrap()), "Al-José José-Zoë", "{bytes:?}");
    }
    let cyrillic = ReadOptions { encoding: Some("windows-1251".into()), ..ReadOptions::default() };
    assert_eq!(spelled(&parse_graph(*b"\xe0 \xe1", "g", &cyrillic).unwrap()), "а-б");
}
