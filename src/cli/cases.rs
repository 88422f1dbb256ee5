//! The arguments that choose generated cases, for `crosscheck`, `difftest`, `corpus` and `generate`.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clustercert_checker::Instance;

use super::exit::Error;
use super::options::{GraphOptions, ProblemOptions};
use super::print;
use crate::crosscheck::files;
use crate::crosscheck::generate::{
    self, FAMILIES, Family, MOST_EXHAUSTIVE_VERTICES, MOST_POSED_VERTICES, Weights,
};
use crate::kind::Kind;

pub fn weights() -> impl TypedValueParser<Value = Weights> {
    PossibleValuesParser::new(["never", "sometimes", "always"]).map(|word| match word.as_str() {
        "never" => Weights::Never,
        "sometimes" => Weights::Sometimes,
        _ => Weights::Always,
    })
}

pub fn family() -> impl TypedValueParser<Value = &'static Family> {
    let names = PossibleValuesParser::new(FAMILIES.iter().map(|family| family.name));
    names.try_map(|name| generate::family(&name).ok_or("there is no such family"))
}

/// The graph files at a path. Tells of the documents that it passes over.
pub fn graph_paths(path: &Path) -> Result<Vec<PathBuf>, Error> {
    let listing = files::listing(path)?;
    for document in &listing.documents {
        print::notice(format_args!("skipped {}, which is a document and not a graph", document.display()));
    }
    Ok(listing.graphs)
}

/// One graph of many, so every error names its file.
pub fn load(
    path: &Path,
    problem: Kind,
    options: &ProblemOptions,
    reading: &GraphOptions,
) -> Result<Instance, String> {
    let name = path.display().to_string();
    let named = |why: String| if why.contains(&name) { why } else { format!("{name}: {why}") };
    reading.load(path, problem, options).map(|posed| posed.instance).map_err(|error| named(error.message))
}

pub fn exhaustive_size() -> RangedU64ValueParser<usize> {
    (0..=MOST_EXHAUSTIVE_VERTICES as u64).into()
}

fn size() -> RangedU64ValueParser<usize> {
    (1..=MOST_POSED_VERTICES as u64).into()
}

#[derive(clap::Args)]
pub struct Sizes {
    /// The fewest vertices of a random case
    #[arg(long, value_name = "N", value_parser = size())]
    pub min_vertices: Option<usize>,
    /// The most vertices of a random case
    #[arg(long, value_name = "N", value_parser = size())]
    pub max_vertices: Option<usize>,
    /// The exact number of vertices of each random case
    #[arg(long, value_name = "N", value_parser = size(), conflicts_with_all = ["min_vertices", "max_vertices"])]
    pub vertices: Option<usize>,
}

impl Sizes {
    pub const IDS: [&str; 3] = ["min_vertices", "max_vertices", "vertices"];

    pub fn is_given(&self) -> bool {
        self.min_vertices.or(self.max_vertices).or(self.vertices).is_some()
    }

    /// An end that is not given comes from `usual`, and yields to one that is.
    pub fn range(&self, usual: RangeInclusive<usize>) -> Result<RangeInclusive<usize>, Error> {
        let (least, most) = (self.vertices.or(self.min_vertices), self.vertices.or(self.max_vertices));
        let most = most.unwrap_or(least.unwrap_or(0).max(*usual.end()));
        match least.unwrap_or(most.min(*usual.start())) {
            least if least <= most => Ok(least..=most),
            _ => Err(Error::usage("--min-vertices is more than --max-vertices")),
        }
    }
}
