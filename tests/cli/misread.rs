//! Ordinary files that are easy to misread. Each line of tests/misread/cases.jsonl has a `command`, its
//! `folder`, and the JSON fields that we `want`. With `may_stop`, an error that names a flag will do.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::{Value, json};

use crate::program::{Folder, Ran};

type Pairs = BTreeSet<[String; 2]>;

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn pairs_within(sets: &Value) -> Pairs {
    let mut pairs = Pairs::new();
    for set in items(sets) {
        let names: Vec<_> = items(set).iter().map(|name| name.as_str().unwrap()).collect();
        for &u in &names {
            pairs.extend(names.iter().filter(|&&v| u < v).map(|&v| [u.into(), v.into()]));
        }
    }
    pairs
}

/// The graph that was read, from the edits of its solution.
fn edges(answer: &Value) -> Value {
    let [inside, inserted, deleted] =
        ["clusters", "inserted_edges", "deleted_edges"].map(|field| pairs_within(&answer[field]));
    json!(&(&inside - &inserted) | &deleted)
}

fn holds(field: &str, found: &Value, wanted: &Value) -> bool {
    match (found.as_f64(), wanted.as_f64()) {
        (Some(found), Some(wanted)) => (found - wanted).abs() < 1e-8,
        _ if field == "ignored" => items(wanted).iter().all(|word| items(found).contains(word)),
        _ => found == wanted,
    }
}

#[test]
fn each_file_is_read_rightly_or_refused() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/misread");
    let mut faults = Vec::new();
    for line in std::fs::read_to_string(root.join("cases.jsonl")).unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let [folder, command] = ["folder", "command"].map(|key| case[key].as_str().unwrap());
        let mut program = Folder::new().command(&format!("{command} --json"));
        let ran: Ran = program.current_dir(root.join(folder)).output().unwrap().into();
        let mut answer: Value = serde_json::from_str(&ran.stdout).unwrap();
        if case["may_stop"] == true && ran.code == 2 && answer["error"].to_string().contains("--") {
            continue;
        }
        answer["exit"] = ran.code.into();
        answer["edges"] = edges(&answer);
        for (field, wanted) in case["want"].as_object().unwrap() {
            if !holds(field, &answer[field], wanted) {
                faults.push(format!("{folder}: {command}: {field} is {}, not {wanted}", answer[field]));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
