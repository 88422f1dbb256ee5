//! The file that says what a corpus holds.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::differences::differences;
use crate::crosscheck::files::{sha256, trouble};
use crate::io::OutputFile;
use crate::kind::Kind;

const FORMAT: &str = "clustercert-corpus";
const VERSION: u64 = 1;
pub const RECIPE: &str = "corpus.json";
pub const INDEX: &str = "index.jsonl";
/// How `OutputFile` names a file that is not whole yet.
const DRAFT: &str = ".clustercert-";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    format: String,
    version: u64,
    pub count: usize,
    /// The cases take these in turn.
    pub problems: Vec<String>,
    /// Whatever else decides the cases.
    pub(super) source: Value,
}

impl Recipe {
    pub fn new(count: usize, problems: &[Kind], source: Value) -> Self {
        let problems = problems.iter().map(Kind::to_string).collect();
        Self { format: FORMAT.into(), version: VERSION, count, problems, source }
    }

    fn store(&self, folder: &Path) -> Result<(), String> {
        let text = serde_json::to_string_pretty(self).expect("a recipe is JSON") + "\n";
        write(&folder.join(RECIPE), |out| out.write_all(text.as_bytes()))
    }
}

pub struct Corpus {
    pub folder: PathBuf,
    pub recipe: Recipe,
    /// The recipe's.
    problems: Vec<Kind>,
    /// Every answer repeats it, which tells a file of another corpus from one of this.
    pub(super) id: String,
}

/// Why a folder cannot be opened as a corpus.
#[derive(Debug, thiserror::Error)]
pub enum Unopened {
    #[error("{0}")]
    Foreign(String),
    #[error("{0}")]
    Damaged(String),
}

impl Corpus {
    pub fn is_at(folder: &Path) -> bool {
        [RECIPE, INDEX].iter().any(|name| folder.join(name).exists())
    }

    pub fn open(folder: &Path) -> Result<Self, Unopened> {
        if !Self::is_at(folder) {
            return Err(Unopened::Foreign(trouble(folder, format!("not a corpus: there is no {RECIPE}"))));
        }
        let path = folder.join(RECIPE);
        let damaged = |why: &dyn std::fmt::Display| Unopened::Damaged(trouble(&path, why));
        let bytes = fs::read(&path).map_err(|error| damaged(&error))?;
        let value: Value = serde_json::from_slice(&bytes).map_err(|error| damaged(&error))?;
        if let Some(version) = value["version"].as_u64().filter(|&version| version != VERSION) {
            let why =
                format!("this is a corpus of version {version}, and this program reads version {VERSION}");
            return Err(Unopened::Foreign(trouble(&path, why)));
        }
        let recipe: Recipe = serde_json::from_slice(&bytes).map_err(|error| damaged(&error))?;
        let named = |name: &String| Kind::ALL.iter().copied().find(|kind| kind.name() == name);
        let problems: Vec<_> = recipe.problems.iter().filter_map(named).collect();
        if recipe.format != FORMAT || problems.is_empty() || problems.len() < recipe.problems.len() {
            return Err(damaged(&"it names a format or a problem that we do not know"));
        }
        Ok(Self { folder: folder.into(), recipe, problems, id: sha256(&bytes)[..16].into() })
    }

    /// Starts a corpus in an empty folder, or joins the one there if it has this recipe. One that has
    /// fewer cases is extended: it gets this recipe, and no index until the build is done.
    pub(super) fn begin(folder: &Path, recipe: &Recipe) -> Result<Self, String> {
        fs::create_dir_all(folder).map_err(|error| trouble(folder, error))?;
        let mut entries = fs::read_dir(folder).map_err(|error| trouble(folder, error))?.flatten();
        if entries.all(|entry| is_draft(&entry)) {
            recipe.store(folder)?;
        } else if !Self::is_at(folder) {
            return Err(trouble(folder, "the folder holds other files: give a new or empty one"));
        }
        let open = || Self::open(folder).map_err(|error| error.to_string());
        let mut corpus = open()?;
        let differences = differences(&corpus.recipe, recipe);
        if !differences.is_empty() {
            let list = differences.join("; ");
            let why =
                format!("it holds a corpus built with other options ({list}): use those, or a new folder");
            return Err(trouble(folder, why));
        } else if corpus.recipe.count < recipe.count {
            remove(&folder.join(INDEX))?;
            recipe.store(folder)?;
            corpus = open()?;
        }
        for path in recipe.problems.iter().take(recipe.count).map(|problem| folder.join(problem)) {
            fs::create_dir_all(&path).map_err(|error| trouble(&path, error))?;
        }
        Ok(corpus)
    }

    pub fn problem(&self, case: usize) -> Kind {
        self.problems[case % self.problems.len()]
    }

    /// The path of a case's files within the folder, without their extensions.
    pub fn name(&self, case: usize) -> String {
        format!("{}/{case:06}", self.problem(case))
    }

    /// Removes what killed builds left half written.
    pub(super) fn remove_drafts(&self) -> Result<(), String> {
        let folders = self.recipe.problems.iter().map(|problem| self.folder.join(problem));
        let entries = folders.chain([self.folder.clone()]).flat_map(fs::read_dir).flatten().flatten();
        entries.filter(is_draft).try_for_each(|entry| remove(&entry.path()))
    }
}

/// Another shard may have done so already.
fn remove(path: &Path) -> Result<(), String> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(trouble(path, error)),
        _ => Ok(()),
    }
}

fn is_draft(entry: &fs::DirEntry) -> bool {
    entry.file_name().as_encoded_bytes().starts_with(DRAFT.as_bytes())
}

/// Whole or not at all. Tries again, since a shard that finishes meanwhile removes our draft.
pub(super) fn write(
    path: &Path,
    content: impl Fn(&mut dyn std::io::Write) -> std::io::Result<()>,
) -> Result<(), String> {
    let attempt = || OutputFile::untried(path)?.write_with(&content);
    (0..3).fold(attempt(), |result, _| result.or_else(|_| attempt())).map_err(|error| error.to_string())
}
