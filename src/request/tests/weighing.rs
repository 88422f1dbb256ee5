//! What a run uses of a graph, what it says that it left out, and whether `compare` sees the same.

use clustercert_checker::Instance;

use super::{instance, options, pose, read};
use crate::request::{Comparison, compare};

const MIXED: &str = "*Vertices 3\n1 a\n2 b\n3 c\n*Arcs\n1 2 2\n2 1 2\n3 3 5\n*Edges\n2 3 0.5\n3 2 0.5\n";

/// As in `a>b:2 b-c:1`.
fn links(instance: &Instance) -> String {
    let mark = if instance.is_directed() { '>' } else { '-' };
    let spell = |(u, v, weight)| {
        format!("{}{mark}{}:{}", instance.name(u), instance.name(v), instance.spell_weight(weight))
    };
    instance.links().map(spell).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_flag_takes_in_its_own_part() {
    let cases = [
        ("", "a-b:1 b-c:1", "weights directions loops repeats"),
        (" --weighted", "a-b:2 b-c:0.5", "directions loops repeats"),
        (" --loops", "a-b:1 b-c:1 c-c:1", "weights directions repeats"),
        (" --directed", "a>b:1 b>a:1 b>c:1 c>b:1", "weights loops repeats"),
        (" --repeats=sum", "a-b:2 b-c:2", "weights directions loops"),
        (" --repeats=max", "a-b:1 b-c:1", "weights directions loops repeats"),
        (" --repeats=sum --weighted", "a-b:4 b-c:1", "directions loops"),
        (" --repeats=sum --threshold=3", "a-b:1", "weights directions loops repeats"),
        (" --as-given", "a>b:2 b>a:2 b>c:1 c>b:1 c>c:5", ""),
        (" --as-given --repeats=min", "a>b:2 b>a:2 b>c:0.5 c>b:0.5 c>c:5", ""),
        (" --as-given --threshold=2", "a>b:2 b>a:2 c>c:5", ""),
    ];
    for (flags, expected, ignored) in cases {
        let posed = pose(&format!("modularity{flags}"), MIXED).unwrap();
        assert_eq!(
            (links(&posed.instance), posed.ignored_names().join(" ")),
            (expected.into(), ignored.into()),
            "{flags}"
        );
    }
}

#[test]
fn what_is_left_out_is_counted_and_has_its_flag() {
    let posed = pose("modularity", MIXED).unwrap();
    let words: Vec<_> = posed.ignored.iter().map(|ignored| ignored.words.as_str()).collect();
    let expected = [
        "the edge weights (--weighted takes them in)",
        "the direction of 3 arcs (--directed takes them in)",
        "1 loop (--loops takes them in)",
        "1 repeated edge (--repeats sum takes them in)",
    ];
    assert_eq!(words, expected);
    let counted = ["dropped 1 loop", "ignored the direction of 3 edges", "merged 2 repeated edges"];
    assert_eq!(posed.notices[..4], [&["read 3 vertices and 2 edges from g (Pajek)"][..], &counted].concat());
    assert_eq!(
        pose("cluster-editing", MIXED).unwrap().ignored[2].words,
        "1 loop (cluster-editing has no use for them)"
    );
    assert!(pose("modularity", "a b 1\nb c 1.0\n").unwrap().ignored.is_empty());
}

#[test]
fn each_format_declares_its_directions() {
    let graphml = |kind| {
        format!(r#"<graphml><graph edgedefault="{kind}"><edge source="1" target="2"/></graph></graphml>"#)
    };
    let gexf = |kind| {
        format!(r#"<gexf><graph defaultedgetype="{kind}"><edge source="1" target="2"/></graph></gexf>"#)
    };
    let arcs = [
        &graphml("directed"),
        &gexf("directed"),
        "graph [ edge [ source 1 target 2 ] directed 1 ]",
        r#"{"edges": [{"source": 1, "target": 2}], "directed": true}"#,
        "*Vertices 2\n*Arcs\n1 2\n",
        "p sp 2 1\na 1 2\n",
    ];
    let edges = [
        &graphml("undirected"),
        &gexf("undirected"),
        "graph [ edge [ source 1 target 2 ] ]",
        r#"{"edges": [{"source": 1, "target": 2}], "directed": false}"#,
        "*Vertices 2\n*Edges\n1 2\n",
        "p edge 2 1\ne 1 2\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n",
        ",1,2\n1,0,1\n2,1,0\n",
    ];
    let undeclared = ["1 2\n", "1 pp 2\n", "[[1, 2]]", ",1,2\n1,0,1\n2,0,0\n"];
    let outcomes = [("1>2:1", "1>2:1"), ("1-2:1", "1>2:1 2>1:1"), ("1-2:1", "1>2:1")];
    for (texts, (as_given, directed)) in [&arcs[..], &edges, &undeclared].into_iter().zip(outcomes) {
        for text in texts {
            assert_eq!(links(&instance("modularity --as-given", text)), as_given, "{text}");
            assert_eq!(links(&instance("modularity --directed", text)), directed, "{text}");
        }
    }
}

#[test]
fn matrices_and_metis_keep_their_loops_and_arcs() {
    let cases = [
        (",a,b,c\na,2,1,0\nb,1,0,3\nc,0,4,0\n", "a>a:2 a>b:1 b>a:1 b>c:3 c>b:4"),
        (",a,b\na,2,1\nb,1,0\n", "a-a:2 a-b:1"),
        ("2 2 1\n1 7 2 3\n1 3\n", "1-1:7 1-2:3"),
        ("2 2 1\n1 7 1 7 2 3\n1 3\n", "1-1:7 1-2:3"),
    ];
    for (text, expected) in cases {
        assert_eq!(links(&instance("modularity --as-given", text)), expected, "{text}");
    }
}

#[test]
fn a_two_mode_graph_points_from_its_first_side() {
    let networkx = r#"{"directed": false, "edges": [{"source": "x", "target": "a"}, {"source": "b", "target": "x"}],
        "nodes": [{"id": "a", "bipartite": 0}, {"id": "b", "bipartite": 0}, {"id": "x", "bipartite": 1}]}"#;
    let pajek = "*Vertices 3 2\n1 a\n2 b\n3 x\n";
    for text in [networkx, &format!("{pajek}*Edges\n3 1\n2 3\n"), &format!("{pajek}*Matrix\n1\n1\n")] {
        assert_eq!(links(&instance("modularity --directed", text)), "a>x:1 b>x:1", "{text}");
        assert_eq!(links(&instance("modularity --as-given", text)), "a-x:1 b-x:1", "{text}");
    }
}

#[test]
fn cpm_takes_negative_weights() {
    let signed = instance("cpm --resolution=0.5 --weighted --directed", "a b 3\nb a -1\nb c -2\n");
    assert_eq!(links(&signed), "a>b:3 b>a:-1 b>c:-2");
    let cost =
        |clusters: &[&[u32]]| signed.cost(&clusters.iter().map(|c| c.to_vec()).collect::<Vec<_>>().into());
    assert_eq!(
        (cost(&[&[0, 1], &[2]]), cost(&[&[0, 1, 2]]), signed.quality_scale()),
        (Ok(-2), Ok(6), Some(2))
    );
}

fn compared(command: &str, solved: &str, checked: &str, flags: &[&str]) -> String {
    match compare(&instance(command, solved), &read(checked), &options(flags)).unwrap() {
        Comparison::Same(posed) => format!("same {}", posed.ignored_names().join(" ")),
        Comparison::Different(how) => how,
    }
}

#[test]
fn a_graph_is_compared_as_it_was_posed() {
    for flags in [
        "",
        " --weighted",
        " --loops",
        " --directed",
        " --repeats=sum",
        " --repeats=sum --weighted",
        " --as-given",
    ] {
        let command = format!("modularity{flags}");
        let expected = format!("same {}", pose(&command, MIXED).unwrap().ignored_names().join(" "));
        assert_eq!(compared(&command, MIXED, MIXED, &[]), expected, "{flags}");
        assert_eq!(compared(&command, MIXED, MIXED, &flags.split_whitespace().collect::<Vec<_>>()), expected);
    }
}

#[test]
fn another_graph_is_told_apart() {
    let (thirds, rounded) = ("a b 0.333\nb c 0.667\n", "modularity --weighted --decimals=2");
    let cases: [(&str, &str, &str, &[&str], &str); 8] = [
        ("modularity --directed", "a b\nb c\n", "a b\nc b\n", &[], "its arc b - c is not in the file"),
        ("modularity --loops", "a b\nb b\n", "a b\na a\n", &[], "its edge b - b is not in the file"),
        (
            "modularity",
            "a b\nb b\n",
            "a b\nb b\n",
            &["--loops"],
            "1 edge, and the file has 2 vertices and 2 edges",
        ),
        ("modularity", "a b\n", "a b\n", &["--directed"], "and the file has 2 vertices and 1 arc"),
        ("modularity --weighted", "a b 1e-40\n", "a b 1e-41\n", &[], "weighs 1e-40, and in the file 1e-41"),
        (rounded, thirds, "a b 0.336\nb c 0.667\n", &[], "weighs 0.33, and in the file 0.34"),
        (rounded, thirds, "a b 0.3349\nb c 0.667\n", &[], "further from its own than it states"),
        ("modularity --weighted", "a b 0.33\n", "a b 0.333\n", &["--decimals=2"], "further from its own"),
    ];
    for (command, solved, checked, flags, expected) in cases {
        let how = compared(command, solved, checked, flags);
        assert!(how.contains(expected), "{command}: {how}");
    }
    assert_eq!(compared(rounded, thirds, thirds, &[]), "same ");
}
