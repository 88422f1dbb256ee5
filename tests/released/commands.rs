//! The command line: exit codes, JSON fields, and the cases that a corpus recipe stands for.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use sha2::{Digest, Sha256};

/// What the release printed. Fields that tuning or rewording may change need only be `present`.
const RECORDED: &str = include_str!("commands.jsonl");

fn run(folder: &Path, line: &str) -> (i32, Value) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_clustercert"));
    let output = command.current_dir(folder).args(line.split(' ')).arg("--json").output().unwrap();
    (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).unwrap())
}

#[test]
fn recorded_commands_keep_their_exit_codes_and_fields() {
    let folder = tempfile::tempdir().unwrap();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/files")).unwrap() {
        let entry = entry.unwrap();
        fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    for record in RECORDED.lines() {
        let record: Value = serde_json::from_str(record).unwrap();
        let line = record["command"].as_str().unwrap();
        let (code, result) = run(folder.path(), line);
        assert_eq!(record["exit"], code, "{line}: {result}");
        for (field, value) in record["equal"].as_object().unwrap() {
            assert_eq!(result.get(field), Some(value), "{line}: {field}");
        }
        for field in record["present"].as_array().unwrap() {
            assert!(result.get(field.as_str().unwrap()).is_some(), "{line}: {field}");
        }
    }
}

/// Otherwise a build that a release began could not be finished by a later one.
#[test]
fn a_recipe_keeps_its_cases() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(run(folder.path(), "corpus build . --count 22 --weights sometimes --seed 5").0, 0);
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    let recipe = format!("{:x}", Sha256::digest(read("corpus.json")));
    assert_eq!(recipe, "caf9bf2bbe06b2dc6dc4c5172f2a8b6b040992f8ed5268a0559efde18398f2d2");
    let mut cases = Sha256::new();
    for line in read("index.jsonl").lines() {
        let entry: Value = serde_json::from_str(line).unwrap();
        cases.update(entry["options"].to_string());
        cases.update(read(entry["graph"].as_str().unwrap()));
    }
    let cases = format!("{:x}", cases.finalize());
    assert_eq!(cases, "27f40bf1599ecb775c995299bbcddbf809708d8258dbabdfe54de386c58edeef");
}
