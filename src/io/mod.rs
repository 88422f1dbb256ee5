//! Reading and writing graphs and solutions.
//!
//! Every input takes the same road: `decode` turns bytes into text, `formats` recognises and
//! parses it, `builder` drops loops and merges repeats, and whatever was guessed or changed on the
//! way comes back as a notice. `problem` then makes an instance of the graph and the options.

mod builder;
mod decode;
mod error;
mod formats;
mod graph_file;
mod limits;
mod names;
mod nesting;
mod number;
mod output;
mod problem;
mod replay;
mod solution;
mod suggest;
mod table;
#[cfg(test)]
mod tests;
pub(crate) mod weights;

pub use {
    error::{Error, counted},
    formats::GraphFormat,
    graph_file::{GraphFile, ReadOptions, Repeats, parse_graph, read_graph},
    output::OutputFile,
    problem::{Posed, ProblemOptions, parse_at_most, pose},
    replay::{Replay, replay},
    solution::{
        Given, SolutionFile, SolutionFormat, changes, labels, parse_solution, read_solution, write_solution,
    },
    suggest::suggest,
};
