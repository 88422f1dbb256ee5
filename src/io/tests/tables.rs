//! Edge lists as people and programs save them.

use super::{expect_graphs, read, spelled};
use crate::io::{ReadOptions, parse_graph};

#[test]
fn separators_and_quotes() {
    expect_graphs(&[
        ("a b\n  b \t c  \n", "a-b b-c"),
        ("a\tb\nb c\nc\td\n", "a-b b-c c-d"),
        ("New York\tSan José\nSan José\tLima, Peru\n", "Lima, Peru-San José New York-San José"),
        ("a, b,\n,,\nb , c,\n", "a-b b-c"),
        ("a;b;0,5\nb;c;1,25\n", "a-b:0.5 b-c:1.25"),
        ("a b 0,5\nb c 2\n", "a-b:0.5 b-c:2"),
        ("\"a,1\",\"b \"\"x\"\"\"\n\"a,1\",\"two\nlines\"\n", "a,1-b \"x\" a,1-two\nlines"),
        ("\"a b\" \"c\" 2\n", "a b-c:2"),
        ("sep=;\na,x;b\n", "a,x-b"),
        (",a,b\n,b,c\n", "a-b b-c"),
        ("a,b\nc\nd,\n", "a-b c d"),
    ]);
}

#[test]
fn names_are_not_numbers_or_keywords() {
    expect_graphs(&[
        ("007 7\n7 4000000000\n", "007-7 4000000000-7"),
        ("c d\np c\n", "c-d c-p"),
        ("p q\nq r\n", "p-q q-r"),
        ("p q 3\nc p 4\n", "c-p:4 p-q:3"),
        ("p,cep\ncep,x\n", "cep-p cep-x"),
        ("graph node\nnode edge\n", "edge-node graph-node"),
        ("C# F#\n# a comment\nF# 東京 # another\n", "C#-F# F#-東京"),
        ("#rust,#go\n#go,c\n#not,this\n", "#go-#rust #go-c"),
        ("node1 node2\nnode3 node4\n", "node1-node2 node3-node4"),
        ("u v\nv w\n", "u-v v-w"),
        ("1 2\n", "1-2"),
        ("5 0\n", "0-5"),
        ("5 2\n4 3\n3 2\n2 1\n1 3\n", "1-2 1-3 2-3 2-5 3-4"),
        ("3 2\n1 2\n2 3\n", "1-2 2-3"),
        ("0 1 2\n1 5 3\n2 7 1\n", "0-1:2 1-5:3 2-7:1"),
    ]);
}

#[test]
fn a_header_is_never_an_edge() {
    expect_graphs(&[
        ("Source,Target\na,b\n", "a-b"),
        ("FROM TO\nto a\n", "a-to"),
        ("geneA\tgeneB\nTP53\tMDM2\n", "MDM2-TP53"),
        ("who,whom\n1,2\n", "1-2"),
        ("x,y,z\na,b,3\n", "a-b:3"),
        ("person,friend\nann,bob\n", "ann-bob"),
        ("My network, 2024\n\nsource,target,weight\na,b,2\nb,c,3\n", "a-b:2 b-c:3"),
        ("Edges from here to there\nsource target\na b\n", "a-b"),
        ("Annual report\na\tb\nb\tc\n", "a-b b-c"),
        ("Annual report\n\na b 1\nb c 2\n", "a-b:1 b-c:2"),
        ("```csv\nfrom,to\na,b\n```\n", "a-b"),
        ("The karate club\n1 2\n2 3\n3 1\n", "1-2 1-3 2-3"),
        ("# Nodes: 2\n# FromNodeId\tToNodeId\n1\t2\n", "1-2"),
        ("source,target\na,b\nsource,target\nb,c\n", "a-b b-c"),
        ("4 5\n1 2\n1 3\n1 4\n2 3\n3 4\n", "1-2 1-3 1-4 2-3 3-4"),
    ]);
}

#[test]
fn what_programs_write() {
    expect_graphs(&[
        ("\"\",\"from\",\"to\"\n\"1\",\"a\",\"b\"\n\"2\",\"b\",\"c\"\n", "a-b b-c"),
        ("\"\",\"V1\",\"V2\"\n\"1\",1,2\n\"2\",2,3\n", "1-2 2-3"),
        ("\"V1\" \"V2\"\n\"1\" 5 6\n\"2\" 6 7\n", "5-6 6-7"),
        ("\"\";\"from\";\"to\";\"weight\"\n\"1\";\"a\";\"b\";1,500\n", "a-b:1.5"),
        (",0,1\n0,5,6\n1,6,7\n2,7,8\n", "5-6 6-7 7-8"),
        (",0,1\n0,a,b\n1,b,c\n", "a-b b-c"),
        ("a b {'weight': 4, 'note': 'x; y'}\nb c {}\n", "a-b:4 b-c:1"),
        ("a,b,{'kind': 1, 'weight': np.float64(0.5)}\n", "a-b:0.5"),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "(0, 0)-(0, 1) (0, 1)-(1, 1)"),
        ("Source,Target,Type,Id,Label,timeset,Weight\n1,2,Undirected,0,,,3\n", "1-2:3"),
        ("SUID,interaction,name,selected\n81,pp,a (pp) b,false\n", "a-b"),
        ("#node1\tnode2\tid1\tid2\tcombined_score\na\tb\t9.1\t9.2\t0.9\n", "a-b:0.9"),
        ("weight,target,source\n2,a,b\n", "a-b:2"),
        ("% sym unweighted\n1 2 1 999\n2 3 1 1000\n", "1-2:1 2-3:1"),
    ]);
}

#[test]
fn options_override_the_guesses() {
    let with = |options: ReadOptions, text: &str| spelled(&parse_graph(text, "g", &options).unwrap());
    let columns = |list: &str| ReadOptions { columns: Some(list.into()), ..ReadOptions::default() };
    let header = |header| ReadOptions { header: Some(header), ..ReadOptions::default() };
    let wide = "#Row ID\tBait Name\tPrey Name\tScore\n1\ta\tb\t0.5\n";
    assert_eq!(with(columns("bait name,Prey Name,4"), wide), "a-b:0.5");
    assert_eq!(with(columns("2,3"), "x,a,b\ny,b,c\n"), "a-b b-c");
    assert_eq!(with(header(true), "a,b\nb,c\n"), "b-c");
    assert_eq!(with(header(false), "source,target\n"), "source-target");
}

#[test]
fn many_names_keep_their_order_whatever_their_length() {
    let names: Vec<_> = (0..1000).map(|i| format!("{}{i}", "x".repeat(i % 40))).collect();
    let file = read(names.windows(2).map(|ends| ends.join(" ") + "\n").collect::<String>()).unwrap();
    assert!(file.names == names && file.pairs().eq((0..999).map(|v| (v, v + 1))));
}
