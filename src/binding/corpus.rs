//! A corpus, case by case.

use std::path::Path;

use serde_json::json;

use super::{Error, Result};
use crate::corpus::Corpus;
use crate::crosscheck::files::graph_file;

pub struct StoredCorpus(Corpus);

impl StoredCorpus {
    pub fn open(folder: &Path) -> Result<Self> {
        Corpus::open(folder).map(Self).map_err(|unopened| Error::Input(unopened.to_string()))
    }

    pub fn count(&self) -> usize {
        self.0.recipe.count
    }

    pub fn problem(&self, number: usize) -> &'static str {
        self.0.problem(number).name()
    }

    /// JSON with the case's `name`, `origin` and `flags`, and its certificate, which its other files agree with.
    pub fn load(&self, number: usize) -> Result<(String, Vec<u8>)> {
        let case = self.0.load(number)?;
        let flags = graph_file(&case.instance).flags;
        let about = json!({"name": self.0.name(number), "origin": case.origin, "flags": flags});
        Ok((about.to_string(), case.truth.certificate))
    }
}
