//! Lokshtanov and Marx, "Clustering with local restrictions".
//!
//! Each algorithm answers one question: is a given vertex in a cluster of measure at most p and
//! boundary at most q? `cover` makes a method of it.
//!
//! | Algorithm | Time | Files |
//! |---|---|---|
//! | boundary enumeration | n^O(q) | `boundary_enumeration` |
//! | important separators | 2^O(q) | `reduction` selects among the `important_sets`, and `satellite` finishes |
//! | colour coding | 2^O(p) | `colour_coding` packs the `pieces` |
//!
//! The derandomized forms take their choices from `families`.

mod boundary_enumeration;
mod colour_coding;
mod connected_sets;
mod context;
mod cover;
mod families;
mod important_sets;
mod measurer;
mod pieces;
mod query;
mod reduction;
mod satellite;
#[cfg(test)]
mod tests;
mod tuning;

pub use boundary_enumeration::enumerate_boundaries;
use cover::{ClusterAlgorithm, ClusterParameter};

use crate::kind::Kind;
use crate::method::{Guarantee, Method, Outcome, Refusal, Task};

const SEPARATORS: ClusterAlgorithm =
    ClusterAlgorithm { find: reduction::find, exponential_in: ClusterParameter::Boundary };
const BOUNDARIES: ClusterAlgorithm =
    ClusterAlgorithm { find: boundary_enumeration::find, exponential_in: ClusterParameter::Boundary };
const COLOURS: ClusterAlgorithm =
    ClusterAlgorithm { find: colour_coding::find, exponential_in: ClusterParameter::Measure };

pub const METHODS: &[Method] = &[
    method("boundary-enumeration", Guarantee::Exact, |task| cover::exact(task, &BOUNDARIES)),
    method("important-separators", Guarantee::Randomized, |task| cover::randomized(task, &SEPARATORS)),
    method("important-separators-derandomized", Guarantee::Exact, |task| cover::exact(task, &SEPARATORS)),
    method("colour-coding", Guarantee::Randomized, |task| cover::randomized(unweighted(task)?, &COLOURS)),
    method("colour-coding-derandomized", Guarantee::Exact, |task| cover::exact(unweighted(task)?, &COLOURS)),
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

/// The task, unless its graph has edge weights.
fn unweighted<'a>(task: &'a Task) -> Result<&'a Task<'a>, Refusal> {
    if task.instance.has_edge_weights() {
        let reason = "colour coding does not extend to parallel edges (edge weights): \
                      use important-separators or boundary-enumeration";
        return Err(Refusal(reason.into()));
    }
    Ok(task)
}
