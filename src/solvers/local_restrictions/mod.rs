//! Lokshtanov and Marx, "Clustering with local restrictions".
//!
//! Each algorithm answers one question: is a given vertex in a cluster of measure at most p and
//! boundary at most q? `cover` makes a method of it.

mod boundary_enumeration;
mod colour_coding;
mod connected;
mod cover;
mod families;
mod important_sets;
mod pieces;
mod reduction;
mod satellite;
mod search;
#[cfg(test)]
mod tests;
mod zero_weights;

pub use boundary_enumeration::enumerate_boundaries;
use cover::{Algorithm, Parameter};

use crate::kind::Kind;
use crate::method::{Guarantee, Method, Outcome, Refusal, Task};

const SEPARATORS: Algorithm = Algorithm { find: reduction::find, exponential_in: Parameter::Boundary };
const BOUNDARIES: Algorithm =
    Algorithm { find: boundary_enumeration::find, exponential_in: Parameter::Boundary };
const COLOURS: Algorithm = Algorithm { find: colour_coding::find, exponential_in: Parameter::Measure };

pub const METHODS: &[Method] = &[
    method("boundary-enumeration", Guarantee::Exact, |task| cover::exactly(task, &BOUNDARIES)),
    method("important-separators", Guarantee::Randomized, |task| cover::by_chance(task, &SEPARATORS)),
    method("important-separators-derandomized", Guarantee::Exact, |task| cover::exactly(task, &SEPARATORS)),
    method("colour-coding", Guarantee::Randomized, |task| cover::by_chance(simple(task)?, &COLOURS)),
    method("colour-coding-derandomized", Guarantee::Exact, |task| cover::exactly(simple(task)?, &COLOURS)),
];

const fn method(
    name: &'static str,
    guarantee: Guarantee,
    run: fn(&Task) -> Result<Outcome, Refusal>,
) -> Method {
    let source = "Lokshtanov and Marx, Clustering with local restrictions";
    Method { name, problems: &[Kind::LocalPartition], guarantee, source, run }
}

pub fn steps(method: &str) -> Vec<&'static str> {
    let satellites = [
        "satellite_size",
        "satellite_nonedge",
        "satellite_nondeg",
        "nondeg_colours",
        "satellite_zero_weights",
    ];
    let own = match method {
        "boundary-enumeration" => Vec::new(),
        "important-separators" => satellites.into(),
        "important-separators-derandomized" => [&satellites[..], &["splitter"]].concat(),
        "colour-coding" | "colour-coding-derandomized" => {
            vec!["large_cluster", "single_piece", "too_little_gain", "packed_pieces"]
        }
        _ => return Vec::new(),
    };
    [&["cluster_found", "no_cluster"], &own[..]].concat()
}

fn simple<'a>(task: &'a Task) -> Result<&'a Task<'a>, Refusal> {
    if task.instance.has_edge_weights() {
        let reason = "colour coding does not extend to parallel edges (edge weights): \
                      use important-separators or boundary-enumeration";
        return Err(Refusal(reason.into()));
    }
    Ok(task)
}
