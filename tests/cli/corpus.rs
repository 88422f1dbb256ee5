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

#[test]
fn a_higher_count_keeps_the_cases_and_gives_the_bytes_of_a_fresh_build() {
    let folder = Folder::new();
    let longer = RECIPE.replace("--count 8", "--count 13");
    folder.json(0, &format!("corpus build fresh {longer}"));
    folder.json(0, &format!("corpus build grown {RECIPE}"));
    assert_eq!(fields(&folder.json(0, &format!("corpus build grown {longer}")), "cases kept"), "13 8");
    assert_eq!(contents(&folder.path("grown")), contents(&folder.path("fresh")));

    // The one new case is in the first shard, which must not index the other's old answers.
    folder.json(0, &format!("corpus build parts {}", RECIPE.replace("--count 8", "--count 12")));
    for (shard, built) in [(0, "6 false"), (1, "6 true")] {
        let line = format!("corpus build parts {longer} --shard {shard}/2");
        assert_eq!(fields(&folder.json(0, &line), "kept complete"), built);
    }
    assert_eq!(contents(&folder.path("parts")), contents(&folder.path("fresh")));
}

#[test]
fn extending_a_released_corpus_keeps_its_graphs_and_certificates() {
    let folder = Folder::new();
    let before = contents(&Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus"));
    for (name, bytes) in &before {
        let path = folder.path("c").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    let line = "corpus build c --count 135 --min-vertices 5 --max-vertices 8 --weights sometimes";
    assert_eq!(fields(&folder.json(0, line), "cases kept"), "135 132");
    folder.json(0, "corpus verify c");
    let after = contents(&folder.path("c"));
    let is_case =
        |name: &Path| name.extension().is_some_and(|extension| extension == "gr" || extension == "cert");
    assert!(before.iter().filter(|(name, _)| is_case(name)).all(|(name, bytes)| after[name] == *bytes));
}

#[test]
fn a_refusal_names_the_option_that_differs() {
    let folder = Folder::new();
    folder.json(0, "corpus build c --problem splex-editing --count 2 --s 2");
    let before = contents(&folder.path("c"));
    for (options, cause) in [
        ("--count 1 --s 2", "--count is 2 in the corpus and 1 here"),
        ("--count 3 --s 3", "--s is 2 in the corpus and 3 here"),
        ("--count 2", "--s is 2 in the corpus and not given here"),
        ("--count 2 --s 2 --seed 1", "--seed is 0 in the corpus and 1 here"),
        ("--count 2 --s 2 --family tree,star", "--family is not given in the corpus and tree,star here"),
        ("--count 2 --s 2 --max-vertices 9", "--max-vertices is 12 in the corpus and 9 here"),
        ("--s 2 --graphs bridge.txt", "built without --graphs"),
    ] {
        folder.refuses(&format!("corpus build c --problem splex-editing {options}"), cause);
    }
    folder.refuses(
        "corpus build c --problem cpm --count 2",
        "--problem is splex-editing in the corpus and cpm",
    );
    assert_eq!(contents(&folder.path("c")), before);
}

#[test]
fn a_readme_among_the_graphs_is_skipped_with_a_notice() {
    let folder = Folder::new();
    fs::create_dir(folder.path("mine")).unwrap();
    folder.write("mine/license.gr", "p cep 2 1\n1 2\n");
    for document in ["README", "README.md", "Readme.txt", "LICENSE"] {
        folder.write(&format!("mine/{document}"), "my graphs\n");
    }
    let line = "corpus build c --graphs mine --problem cluster-editing";
    let ran = folder.run(line);
    assert!(ran.code == 0 && ran.stdout.starts_with("1 case:"), "{}", ran.stdout);
    assert_eq!(ran.stderr.matches("skipped").count(), 4, "{}", ran.stderr);
    folder.write("mine/license.gr", "p cep 2 0\n");
    folder.refuses(line, "in --graphs has changed");
}
