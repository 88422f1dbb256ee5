//! Snapshots of what `auto` writes for tiny instances, so that a change to its proofs is seen.

use crate::program::Folder;

const GRAPH: &str = "ann bob\nann cy\nbob cy\nbob dee\ncy dee\ndee eve\ndee flo\neve flo\ncy flo\n";

#[test]
fn the_certificate_of_each_problem() {
    let folder = Folder::new();
    folder.write("graph.txt", GRAPH);
    for (problem, options) in [
        ("cluster-editing", ""),
        ("splex-editing", "--s 2"),
        ("cluster-vertex-deletion", ""),
        ("co-cluster-vertex-deletion", ""),
        ("highly-connected-deletion", ""),
        ("isolated-subgraph", "--size 3"),
        ("seeded-subgraph", "--seeds flo --extra 2"),
        ("local-partition", "--measure size --p 3"),
        ("bounded-size", "--budget 7 --terminals ann,eve"),
        ("modularity", ""),
        ("cpm", "--resolution 0.5"),
    ] {
        let line = format!("solve {problem} graph.txt {options} --threads 1 --certificate {problem}.cert");
        assert_eq!(folder.json(0, &line)["certified"], true, "{line}");
        insta::assert_snapshot!(problem, folder.read(&format!("{problem}.cert")));
    }
}
