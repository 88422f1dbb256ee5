//! `corpus build` and `corpus verify`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::program::{Folder, Ran, fields};

const RECIPE: &str = "--problem cluster-editing,cpm --count 8 --weights sometimes --seed 5";

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        match entry.path().is_dir() {
            true => files
                .extend(contents(&entry.path()).into_iter().map(|(path, bytes)| (name.join(path), bytes))),
            false => files.extend([(name, fs::read(entry.path()).unwrap())]),
        }
    }
    files
}

#[test]
fn shards_and_resumed_builds_give_the_same_bytes() {
    let folder = Folder::new();
    folder.json(0, &format!("corpus build whole {RECIPE} --threads 1"));
    let whole = contents(&folder.path("whole"));
    for (shard, complete) in [(2, false), (0, false), (1, true)] {
        let built = folder.json(0, &format!("corpus build parts {RECIPE} --shard {shard}/3 --threads 2"));
        assert_eq!(built["complete"], complete);
        folder.json(i32::from(!complete), "corpus verify parts");
    }
    assert_eq!(contents(&folder.path("parts")), whole);

    for lost in ["index.jsonl", "cpm/000003.answer.json"] {
        fs::remove_file(folder.path("parts").join(lost)).unwrap();
    }
    folder.write("parts/cpm/.clustercert-left", "half a file");
    folder.write("parts/cpm/000005.cert", "damaged");
    assert_eq!(fields(&folder.json(0, &format!("corpus build parts {RECIPE}")), "cases kept"), "8 6");
    assert_eq!(contents(&folder.path("parts")), whole);
}

#[test]
fn verify_notices_a_change_to_any_file() {
    let folder = Folder::new();
    folder.json(0, "corpus build c --problem cluster-editing --count 2");
    let names = |fault: &str| fields(&folder.json(1, "corpus verify c"), "faults").contains(fault);
    let files = contents(&folder.path("c"));
    assert_eq!(files.len(), 8);
    for (name, bytes) in &files {
        let (path, file_name) = (folder.path("c").join(name), name.file_name().unwrap().to_str().unwrap());
        fs::remove_file(&path).unwrap();
        assert!(names(file_name), "{name:?} is missing");
        fs::write(&path, &bytes[..bytes.len() - 1]).unwrap();
        assert!(names(file_name), "{name:?} is cut short");
        if let Some(other) =
            files.get(&name.with_file_name(file_name.replace("000000", "000001"))).filter(|o| *o != bytes)
        {
            fs::write(&path, other).unwrap();
            assert!(names(file_name), "{name:?} is another case's");
        }
        fs::write(&path, bytes).unwrap();
    }
    for file in ["c/index.jsonl", "c/cluster-editing/000000.answer.json"] {
        folder.write(file, &folder.read(file).replacen("\"cost\":", "\"cost\":1", 1));
    }
    assert!(names("differs from what the certificate says"));
}

#[test]
fn a_folder_of_graphs_is_labelled_with_its_names() {
    let folder = Folder::new();
    fs::create_dir(folder.path("mine")).unwrap();
    fs::rename(folder.path("bridge.txt"), folder.path("mine/bridge.txt")).unwrap();
    folder.refuses("corpus build c --graphs mine --problem cpm", "needs --resolution");
    folder.json(0, "corpus build c --graphs mine --problem cluster-editing");
    let answer = serde_json::from_str(&folder.read("c/cluster-editing/000000.answer.json")).unwrap();
    assert_eq!(fields(&answer, "origin status cost deleted_edges"), "bridge.txt optimal 1 [[cy,dee]]");
    folder.json(0, "check c/cluster-editing/000000.cert --graph c/cluster-editing/000000.graph.json");
    folder.json(0, "corpus verify c");
}

#[test]
fn an_unproved_case_keeps_its_range() {
    let folder = Folder::new();
    folder.write_hard_graph("hard.txt");
    let built = folder.json(3, "corpus build c --graphs hard.txt --problem cluster-editing --time-limit 0.1");
    assert_eq!(fields(&built, "unproved complete"), "1 true");
    assert_eq!(fields(&serde_json::from_str(&folder.read("c/index.jsonl")).unwrap(), "status"), "feasible");
    assert_eq!(fields(&folder.json(0, "corpus verify c"), "valid unproved"), "true 1");
}

#[test]
fn other_files_and_other_corpora_are_left_alone() {
    let folder = Folder::new();
    folder.refuses("corpus build .", "holds other files");
    folder.refuses("corpus verify .", "not a corpus");
    folder.json(0, "corpus build c --problem cpm --count 1");
    folder.refuses("corpus build c --problem cpm --count 1 --seed 1", "other options");
    folder.write("c/corpus.json", &folder.read("c/corpus.json").replace("\"version\": 1", "\"version\": 2"));
    folder.refuses("corpus verify c", "version 2");
}

#[test]
fn the_repository_s_corpus_and_the_samples_of_version_1_verify() {
    for corpus in ["corpus", "tests/corpus-v1/generated", "tests/corpus-v1/named"] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(corpus);
        let ran = Ran::from(Folder::new().command("corpus verify").arg(path).output().unwrap());
        assert!(ran.code == 0 && ran.stdout.contains(" 0 with only a range"), "{}{}", ran.stdout, ran.stderr);
    }
}
