//! Stored certificates of each version, which every later checker must accept with the same verdict.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use clustercert_checker::check;

/// Each sample's path and text, in a fixed order.
pub fn samples() -> Vec<(PathBuf, String)> {
    let versions = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples")).unwrap();
    let files = versions.flat_map(|version| fs::read_dir(version.unwrap().path()).unwrap());
    let paths: BTreeSet<_> = files.map(|entry| entry.unwrap().path()).collect();
    let certificates = paths.into_iter().filter(|path| path.extension().is_some_and(|extension| extension == "cert"));
    certificates.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn every_sample_keeps_its_verdict() {
    for (path, text) in samples() {
        let verdict = check(text.as_bytes(), 2).map(|verified| format!("valid\n{}\n", verified.summary()));
        let stored = fs::read_to_string(path.with_extension("verdict")).unwrap().replace('\r', "");
        assert_eq!(verdict, Ok(stored), "{}", path.display());
    }
}

#[test]
fn the_samples_use_every_problem_lemma_step_and_row() {
    let mut used = BTreeSet::new();
    for (_, text) in samples() {
        for line in text.lines() {
            let words: Vec<_> = line.split(' ').collect();
            used.insert(words[0].to_string());
            match words[..] {
                ["problem", name] => _ = used.insert(name.to_string()),
                ["add", _, family, ..] | ["row", _, _, family, ..] => _ = used.insert(format!("row:{family}")),
                _ => {}
            }
        }
    }
    let problems = "cluster-editing splex-editing cluster-vertex-deletion co-cluster-vertex-deletion modularity cpm \
        highly-connected-deletion isolated-subgraph seeded-subgraph local-partition bounded-size";
    let lines = "part without lemma each columns subgraph add row set drop split leaf work";
    let rows =
        "lemma sum star hub rank stable cut both terminals load measure common majority misses plex once halves merges";
    let words = problems.split(' ').chain(lines.split(' ')).map(String::from);
    let wanted = words.chain(rows.split(' ').map(|name| format!("row:{name}")));
    let unused: Vec<_> = wanted.filter(|word| !used.contains(word)).collect();
    assert!(unused.is_empty(), "{unused:?}");
}
