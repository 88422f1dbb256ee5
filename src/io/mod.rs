//! Reading and writing graphs and solutions.
//!
//! Every input takes the same road: `decode` turns bytes into text, and `formats` recognises it and
//! parses it into the request path's builder. Whatever was guessed on the way comes back as a notice.

#[cfg(any(test, fuzzing))]
pub mod any_bytes;
mod decode;
mod formats;
mod graph_file;
mod json;
mod nesting;
mod output;
mod replay;
mod solution;
mod spelling;
mod swapped;
mod table;
mod terminal;
#[cfg(test)]
mod tests;
mod vertex_weights;

pub use {
    formats::GraphFormat,
    graph_file::{ReadOptions, parse_graph, read_graph},
    output::OutputFile,
    replay::{Replay, replay},
    solution::{
        SolutionFile, SolutionFormat, SolutionOptions, VertexOrder, check_names, interpret_solution,
        parse_solution, read_solution, write_solution,
    },
    swapped::{are_swapped, starts_as_certificate},
    table::name_list,
    terminal::write_guarded,
    vertex_weights::read_vertex_weights,
};
