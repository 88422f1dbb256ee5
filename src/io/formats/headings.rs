//! The words that people put above the columns of an edge list.

/// Headings that are a header even where a vertex has the same name.
const CLEAR_ENDS: [(&str, &str); 5] =
    [("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("source", "destination")];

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

/// In lower case, with only its letters and digits.
pub fn plain_heading(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase()
}

/// The column of the first of `known` that is among the plain `headings`.
pub fn find_heading(headings: &[String], known: &[&str]) -> Option<usize> {
    known.iter().find_map(|word| headings.iter().position(|heading| heading == word))
}

pub fn is_noun(heading: &str) -> bool {
    heading.len() > 1 && (STEMS.contains(&heading) || NOUNS.contains(&heading))
}

/// The columns of an edge's ends, and whether their headings leave no doubt that this is a header.
pub fn end_columns(headings: &[String]) -> Option<([usize; 2], bool)> {
    let both = |a: &str, b: &str| Some([find_heading(headings, &[a])?, find_heading(headings, &[b])?]);
    for (a, b) in CLEAR_ENDS {
        for noun in ["", "node", "nodeid", "id", "name", "vertex", "gene", "protein", "label"] {
            let found = both(&format!("{a}{noun}"), &format!("{b}{noun}"));
            if let Some(ends) = found.or_else(|| both(&format!("{noun}{a}"), &format!("{noun}{b}"))) {
                return Some((ends, true));
            }
        }
    }
    let numbered = |stem: &&str| {
        [("1", "2"), ("a", "b")].iter().find_map(|(a, b)| both(&format!("{stem}{a}"), &format!("{stem}{b}")))
    };
    let ends = STEMS.iter().find_map(numbered).or_else(|| USUAL_ENDS.iter().find_map(|(a, b)| both(a, b)))?;
    Some((ends, false))
}
