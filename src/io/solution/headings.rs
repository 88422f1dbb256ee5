//! The words that people put above the columns of a solution's table.

use crate::io::formats::plain_heading;

/// The likeliest first. An id often only counts the rows.
const VERTEX_HEADINGS: &[&str] = &[
    "vertex",
    "node",
    "name",
    "nodename",
    "vertexname",
    "nodes",
    "vertices",
    "gene",
    "protein",
    "sharedname",
    "id",
    "nodeid",
    "vertexid",
    "label",
];
/// A heading that holds one of these speaks of clusters.
const CLUSTER_WORDS: &[&str] = &[
    "cluster",
    "communit",
    "modul",
    "membership",
    "partition",
    "leiden",
    "louvain",
    "infomap",
    "walktrap",
    "path",
];
/// Headings that may be those of clusters, or of anything else.
const VAGUE_HEADINGS: &[&str] = &["group", "class", "label", "labels"];
/// A heading that holds one of these speaks of a measurement.
const MEASURE_WORDS: &[&str] = &[
    "degree",
    "size",
    "weight",
    "count",
    "coefficient",
    "score",
    "centrality",
    "betweenness",
    "closeness",
    "pagerank",
    "eccentricity",
    "triangles",
    "strength",
    "flow",
    "length",
    "probab",
];

pub fn names_vertices(heading: &str) -> bool {
    vertex_heading_rank(heading).is_some()
}

/// Higher for a likelier heading of vertices, and None for any other heading.
pub fn vertex_heading_rank(heading: &str) -> Option<usize> {
    let plain = plain_heading(heading);
    VERTEX_HEADINGS.iter().rev().position(|known| *known == plain)
}

/// Whether the heading may be that of clusters.
pub fn may_name_clusters(heading: &str) -> bool {
    speaks_of_clusters(heading) || VAGUE_HEADINGS.contains(&plain_heading(heading).as_str())
}

pub fn speaks_of_clusters(heading: &str) -> bool {
    holds_any(heading, CLUSTER_WORDS)
}

pub fn speaks_of_paths(heading: &str) -> bool {
    holds_any(heading, &["path"])
}

pub fn speaks_of_a_measurement(heading: &str) -> bool {
    holds_any(heading, MEASURE_WORDS)
}

fn holds_any(heading: &str, words: &[&str]) -> bool {
    let plain = plain_heading(heading);
    words.iter().any(|word| plain.contains(word))
}
