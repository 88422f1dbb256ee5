//! One way to read a solution's file, with what is needed to weigh it against other ways.

use indexmap::IndexSet;

use super::format::SolutionFormat;
use crate::request::Given;
use crate::text::Error;

#[derive(Clone, Debug)]
pub struct SolutionFile {
    pub given: Given,
    pub format: SolutionFormat,
    /// For standard error.
    pub notices: Vec<String>,
}

pub struct SolutionReading {
    pub file: SolutionFile,
    /// Every name is a vertex and nothing is listed twice, although the solution may be invalid.
    pub is_well_formed: bool,
    /// It leaves no vertex to a default.
    pub is_complete: bool,
    /// Why no verdict on a user's file may rest on this reading.
    pub doubt: Option<Error>,
    pub names: NamesMet,
    /// The clusters, if they hold every vertex once, and further names once each.
    pub larger_partition: Option<Vec<Vec<String>>>,
}

/// The names that a reading has met.
#[derive(Default)]
pub struct NamesMet {
    /// How many different vertices they name.
    pub vertices: usize,
    /// Those that are no vertices.
    pub unknown: IndexSet<String>,
    /// How many there were, with repeats.
    pub mentions: usize,
}

impl SolutionReading {
    /// An error in `outcome` is the reason why the file, read in this way, is not well formed.
    pub fn new(format: SolutionFormat, outcome: Result<Given, String>, names: NamesMet) -> Self {
        let is_well_formed = outcome.is_ok();
        let given = outcome.unwrap_or_else(Given::invalid);
        Self {
            file: SolutionFile { given, format, notices: Vec::new() },
            is_well_formed,
            is_complete: is_well_formed,
            doubt: None,
            names,
            larger_partition: None,
        }
    }

    pub fn is_valid(&self) -> bool {
        matches!(self.file.given, Given::Solution(_) | Given::TooLarge(_))
    }
}
