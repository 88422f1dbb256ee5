//! The one path from what a user has and asks to what is known. Every front end takes it.
//!
//! A [`Builder`] collects a [`GivenGraph`], which keeps all that was given. A [`Question`] poses a
//! problem on it, as an instance of the checker. [`solve`], [`certify`] and [`check`] run under
//! [`Settings`], and give a [`Response`].

mod builder;
mod changes;
mod check;
mod compare;
mod given;
mod graph;
mod grid;
mod history;
mod ignored;
mod listing;
mod merge;
mod options;
mod pose;
mod problem;
mod search;
mod settings;
#[cfg(test)]
mod tests;
mod weighing;

pub use builder::Builder;
pub use changes::{Changes, after_deleting, after_edits, changes, deleted_edges, labels};
pub use check::{Unchecked, check, judge};
pub use compare::{Comparison, compare, difference};
pub use given::{Given, Grouping};
pub use graph::{EdgeWeights, GivenGraph, VertexSource, VertexWeights};
pub use history::{History, Moment};
pub use listing::Direction;
pub use merge::{Repeats, default_notices};
pub use options::{NameList, ProblemOptions};
pub use pose::{Posed, Question, Repose};
pub use problem::MEASURES;
pub use search::{Finding, Response, certify, solve};
pub use settings::{Listener, Settings, all_cores, method, parse_gap, thread_count};
