//! The words that people put above the columns of an edge list.

use crate::io::table::TableRow;

/// Headings that are a header even where a vertex has the same name.
const CLEAR_ENDS: [(&str, &str); 5] =
    [("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("source", "destination")];

/// What may stand before or after both of the `CLEAR_ENDS`, as in `source_id,target_id`.
const CLEAR_END_NOUNS: [&str; 9] = ["", "node", "nodeid", "id", "name", "vertex", "gene", "protein", "label"];

/// Headings that could as well be two vertices.
const USUAL_ENDS: [(&str, &str); 15] = [
    ("u", "v"),
    ("i", "j"),
    ("start", "end"),
    ("head", "tail"),
    ("tail", "head"),
    ("origin", "destination"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("bait", "prey"),
    ("ego", "alter"),
    ("parent", "child"),
    ("query", "subject"),
    ("row", "col"),
    ("row", "column"),
    ("src", "tgt"),
];

/// Nouns that make a pair of headings with 1 and 2, or with A and B.
const STEMS: &[&str] = &[
    "officialsymbolinteractor",
    "officialsymbol",
    "preferredname",
    "node",
    "vertex",
    "protein",
    "gene",
    "interactor",
    "idinteractor",
    "idsinteractor",
    "name",
    "id",
    "nodeid",
    "user",
    "person",
    "character",
    "author",
    "actor",
    "item",
    "word",
    "entity",
    "city",
    "symbol",
    "column",
    "col",
    "var",
    "v",
    "x",
];

/// Further words that suggest a header when two of them stand in the first row.
const NOUNS: &[&str] = &[
    "source",
    "target",
    "friend",
    "neighbor",
    "neighbour",
    "partner",
    "follower",
    "followee",
    "regulator",
    "tf",
    "first",
    "second",
    "left",
    "right",
    "von",
    "nach",
    "quelle",
    "ziel",
    "origen",
    "destino",
    "cible",
    "from",
    "to",
    "src",
    "dst",
    "origin",
    "destination",
    "sender",
    "receiver",
    "recipient",
    "member",
    "group",
    "employee",
    "manager",
    "student",
    "teacher",
    "customer",
    "product",
    "paper",
    "citing",
    "cited",
    "country",
    "airport",
    "station",
    "team",
    "player",
    "species",
    "predator",
    "host",
    "drug",
    "disease",
    "record",
    "sample",
    "cell",
];

/// The headings of weights, the likeliest first.
pub const WEIGHTS: &[&str] = &[
    "weight",
    "weights",
    "edgeweight",
    "combinedscore",
    "score",
    "similarity",
    "value",
    "w",
    "wt",
    "strength",
    "confidence",
    "correlation",
    "cost",
    "count",
];

/// A third column with such a heading is no weight, whatever it holds.
pub const NOT_WEIGHTS: &[&str] =
    &["id", "edgeid", "key", "time", "timestamp", "date", "year", "type", "label", "layer", "index", "suid"];

/// The headings under which Cytoscape names an edge, as in `a (interacts with) b`.
pub const EDGE_NAMES: &[&str] = &["name", "sharedname"];

/// In lower case, with only its letters and digits.
pub fn plain_heading(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase()
}

pub fn plain_headings(row: &TableRow) -> Vec<String> {
    row.fields.iter().map(|field| plain_heading(field)).collect()
}

/// The column of the first of `known` that is among the plain `headings`.
pub fn find_heading(headings: &[String], known: &[&str]) -> Option<usize> {
    known.iter().find_map(|word| headings.iter().position(|heading| heading == word))
}

pub fn is_noun(heading: &str) -> bool {
    heading.len() > 1 && (STEMS.contains(&heading) || NOUNS.contains(&heading))
}

/// The columns whose headings name an edge's ends.
#[derive(Clone, Copy)]
pub struct EndColumns {
    pub columns: [usize; 2],
    /// The headings leave no doubt that their row is a header.
    pub are_clear: bool,
}

pub fn end_columns(headings: &[String]) -> Option<EndColumns> {
    let both = |a: &str, b: &str| Some([find_heading(headings, &[a])?, find_heading(headings, &[b])?]);
    for (a, b) in CLEAR_ENDS {
        for noun in CLEAR_END_NOUNS {
            let noun_last = both(&format!("{a}{noun}"), &format!("{b}{noun}"));
            let noun_first = || both(&format!("{noun}{a}"), &format!("{noun}{b}"));
            if let Some(columns) = noun_last.or_else(noun_first) {
                return Some(EndColumns { columns, are_clear: true });
            }
        }
    }
    for stem in STEMS {
        for (a, b) in [("1", "2"), ("a", "b")] {
            if let Some(columns) = both(&format!("{stem}{a}"), &format!("{stem}{b}")) {
                return Some(EndColumns { columns, are_clear: false });
            }
        }
    }
    let columns = USUAL_ENDS.iter().find_map(|(a, b)| both(a, b))?;
    Some(EndColumns { columns, are_clear: false })
}

/// Whether the row names an edge's ends in words that leave no doubt.
pub fn has_clear_ends(row: &TableRow) -> bool {
    end_columns(&plain_headings(row)).is_some_and(|ends| ends.are_clear)
}

/// The column with this heading, or else with one that differs only in case or punctuation.
pub fn named_column(header: &TableRow, name: &str) -> Option<usize> {
    let exact = header.fields.iter().position(|field| field == name);
    let plain = plain_heading(name);
    exact
        .or_else(|| header.fields.iter().position(|field| !plain.is_empty() && plain_heading(field) == plain))
}
