//! `check`

use crate::program::{Folder, fields};

#[test]
fn a_certificate_holds_until_it_is_changed() {
    let folder = Folder::new();
    folder.json(0, "solve cluster-editing karate.gr --certificate karate.cert.gz");
    let result = folder.json(0, "check karate.cert.gz --graph karate.gr");
    assert_eq!(fields(&result, "valid problem cost lower_bound"), "true cluster-editing 50 50");

    folder.json(0, "solve cluster-editing karate.gr --certificate karate.cert");
    folder.write("forged.cert", &folder.read("karate.cert").replace("\ncost 50\n", "\ncost 49\n"));
    let result = folder.json(1, "check forged.cert");
    assert_eq!(fields(&result, "valid cost"), "false null");
    assert!(fields(&result, "reason").contains("costs 50, not 49"), "{result}");
}

#[test]
fn one_seed_on_one_thread_gives_one_certificate() {
    let folder = Folder::new();
    for name in ["first.cert", "second.cert"] {
        folder
            .json(0, &format!("solve cluster-editing lesmis.csv --threads 1 --seed 7 --certificate {name}"));
    }
    assert!(folder.read("first.cert") == folder.read("second.cert"));
}

#[test]
fn the_graph_is_compared_by_names_and_weights() {
    let folder = Folder::new();
    folder.write("graph.txt", "a b 1.5\nb c 2\nc d 3\na d -4\n");
    folder.json(0, "solve cluster-editing graph.txt --weighted --missing-cost 0.25 --certificate graph.cert");
    let reason = |code, graph: &str| {
        folder.write("other.txt", graph);
        fields(&folder.json(code, "check graph.cert --graph other.txt"), "reason")
    };
    reason(0, "d c 3.0\nd a -4\nc b 2\nb a 1.50\n");
    assert!(reason(1, "a b 1.5\nb c 2\nc d 3.1\na d -4\n").ends_with("c - d weighs 3, and in the file 3.1"));
    assert!(reason(1, "a b 1.5\nb c 2\nb d 3\na d -4\n").ends_with("its edge c - d is not in the file"));
    assert!(reason(1, "a b 1.5\nb c 2\nc e 3\na e -4\n").ends_with("its vertex d is not in the file"));
    assert!(reason(1, "a b 1.5\nb c 2\nc d 3\n").ends_with("its priced non-edge a - d is not in the file"));
    assert!(reason(1, "a b 1.5\nb c 2\nc d 3\na d -4\na c -2\n").ends_with("more priced non-edges"));
}
