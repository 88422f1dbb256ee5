//! Why a command cannot go on with the corpus that is there, in terms of its options.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde_json::Value;

use super::recipe::Recipe;
use crate::text::shown;

/// A folder of graphs may differ in thousands of files.
const MOST_LISTED_FILES: usize = 3;

/// Empty if `asked` has the cases of `stored`, and perhaps more after them.
pub fn differences(stored: &Recipe, asked: &Recipe) -> Vec<String> {
    let (theirs, ours) = (options(stored), options(asked));
    let mut found = Vec::new();
    for flag in theirs.keys().merge(ours.keys()).dedup() {
        let [there, here] =
            [&theirs, &ours].map(|options| options.get(flag).map_or("not given", String::as_str));
        if there != here {
            found.push(format!("{flag} is {there} in the corpus and {here} here"));
        }
    }
    match (files(stored), files(asked)) {
        (Some(theirs), Some(ours)) => found.extend(other_files(&theirs, &ours).take(MOST_LISTED_FILES)),
        (Some(_), None) => return vec!["it was built from --graphs".into()],
        (None, Some(_)) => return vec!["it was built without --graphs".into()],
        (None, None) if asked.count < stored.count => {
            found.push(format!(
                "--count is {} in the corpus and {} here, and can only rise",
                stored.count, asked.count
            ));
        }
        (None, None) => {}
    }
    if found.is_empty() && (stored.source != asked.source || stored.count > asked.count) {
        found.push("see its corpus.json".into());
    }
    found
}

/// Each flag with its value, but for `--count` and `--graphs`.
fn options(recipe: &Recipe) -> BTreeMap<String, String> {
    let source = &recipe.source;
    let mut named = vec![
        ("seed", &source["seed"]),
        ("family", &source["families"]),
        ("min-vertices", &source["vertices"][0]),
        ("max-vertices", &source["vertices"][1]),
    ];
    named.extend(
        source["options"].as_object().into_iter().flatten().map(|(name, value)| (name.as_str(), value)),
    );
    let spelled = named.into_iter().map(|(name, value)| (format!("--{name}"), spell(value)));
    let given = spelled.filter(|(_, value)| !value.is_empty());
    given.chain([("--problem".into(), recipe.problems.join(","))]).collect()
}

fn spell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Bool(true) => "given".into(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(spell).join(","),
        other => other.to_string(),
    }
}

/// Each file's checksum, by its name.
type Files = BTreeMap<String, String>;

fn files(recipe: &Recipe) -> Option<Files> {
    let listed = recipe.source["files"].as_array()?;
    Some(listed.iter().map(|file| (spell(&file["name"]), spell(&file["sha256"]))).collect())
}

fn other_files<'a>(theirs: &'a Files, ours: &'a Files) -> impl Iterator<Item = String> {
    theirs.keys().merge(ours.keys()).dedup().filter_map(|name| {
        let change = match (theirs.get(name), ours.get(name)) {
            (None, _) => "is new",
            (_, None) => "is missing",
            (there, here) if there != here => "has changed",
            _ => return None,
        };
        Some(format!("{} in --graphs {change}", shown(name)))
    })
}
