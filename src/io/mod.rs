//! Reading and writing graphs and solutions.
//!
//! Every input takes the same road: `source` loads its bytes, `unpack` and `decode` turn them into text,
//! and `formats` (for a graph) or `solution` recognises the text and parses it. Whatever was guessed on
//! the way comes back as a notice.

#[cfg(any(test, fuzzing))]
pub mod any_bytes;
mod decode;
mod formats;
mod graph_file;
mod graph_format;
mod json;
mod nesting;
mod output;
mod read_options;
mod replay;
mod solution;
mod source;
mod spelling;
mod swapped;
mod table;
mod terminal;
#[cfg(test)]
mod tests;
mod unpack;
mod vertex_weights;

pub use graph_file::{parse_graph, read_graph};
pub use graph_format::GraphFormat;
pub use output::OutputFile;
pub use read_options::ReadOptions;
pub use replay::{Replay, replay};
pub use solution::{
    SolutionFile, SolutionFormat, SolutionOptions, VertexOrder, check_names, interpret_solution,
    parse_solution, read_solution, write_solution,
};
pub use swapped::{are_swapped, starts_as_certificate};
pub use table::name_list;
pub use terminal::write_guarded;
pub use vertex_weights::read_vertex_weights;
