//! The formats that show what they are in their first lines, whether or not we read them.

use super::lines::{Line, content, first_words, words};
use super::sample::MOST_TITLE_LINES;
use super::{gml, pace, xml};
use crate::io::graph_format::GraphFormat;
use crate::io::json::after_comments;
use crate::io::table::SAMPLE;
use crate::text::Result;
use crate::text::number::{is_number, whole};

/// How many further lines must be edges for a line `p KIND n m` of an unknown kind to be a header.
const CHECKED_EDGES: usize = 10;
/// A line may be one very long word, so only this much of it is compared with keywords, which are shorter.
const KEYWORD_BYTES: usize = 12;

const PAJEK_SECTIONS: [&str; 7] =
    ["*vertices", "*network", "*nodes", "*edges", "*arcs", "*links", "*bipartite"];
const DIMACS_KINDS: [&str; 6] = ["edge", "edges", "col", "clq", "sp", "max"];
const DOT_KEYWORDS: [&str; 5] = ["graph", "digraph", "strict", "graph{", "digraph{"];

/// The formats that are not made of rows: XML, JSON and GML.
pub fn structured_format(text: &str, extension: &str) -> Result<Option<GraphFormat>> {
    let start = structure_start(text);
    if start.starts_with('<') {
        xml_format(text, start, extension)
    } else if is_json(start, extension) {
        Ok(Some(GraphFormat::Json))
    } else {
        Ok(gml::recognise(text).then_some(GraphFormat::Gml))
    }
}

/// Where XML or JSON would begin.
fn structure_start(text: &str) -> &str {
    let uncommented = after_comments(text);
    if uncommented.starts_with(['[', '{']) {
        return uncommented;
    }
    let start = text.trim_start();
    if start.starts_with('<') {
        return start;
    }
    // Below a title, these must still not pass for rows of names.
    let opens =
        |line: &Line| ["<?xml", "<graphml", "<gexf", "{\""].iter().any(|tag| line.text.starts_with(tag));
    content(text).skip(1).take(MOST_TITLE_LINES).find(opens).map_or(start, |line| line.text)
}

/// None if it is no XML after all, as when the first vertex is called `<a>`.
fn xml_format(text: &str, start: &str, extension: &str) -> Result<Option<GraphFormat>> {
    let is_xml =
        || start.starts_with("<?xml") || start.contains("</") || ["xml", "graphml"].contains(&extension);
    match xml::root(text).as_deref() {
        Some("graphml") => Ok(Some(GraphFormat::Graphml)),
        Some("gexf") => Ok(Some(GraphFormat::Gexf)),
        Some("html") => Err("this is a web page, not a graph: a download may have failed".into()),
        _ if is_xml() => Err("this XML is neither GraphML nor GEXF".into()),
        _ => Ok(None),
    }
}

/// A bracket alone may start a vertex's name, so what follows it counts too.
fn is_json(start: &str, extension: &str) -> bool {
    if let Some(inside) = start.strip_prefix('{') {
        extension == "json" || inside.trim_start().starts_with(['"', '{', '}', '\''])
    } else if let Some(inside) = start.strip_prefix('[') {
        extension == "json" || inside.trim_start().starts_with(['[', '{', ']'])
    } else {
        false
    }
}

/// Refuses the formats that we know and do not read, which could pass for edge lists.
pub fn refuse_foreign(text: &str, extension: &str) -> Result<()> {
    let first = content(text).map(|line| line.text).find(|line| !line.starts_with("/*")).unwrap_or("");
    let [keyword, second] =
        first_words(first).map(|word| word.get(..KEYWORD_BYTES).unwrap_or(word).to_lowercase());
    // networkx's dictionaries open with a brace too.
    let opens_block = first.contains('{') && !first.contains("{}") && !first.contains("{'");
    let foreign = match keyword.as_str() {
        keyword if opens_block && DOT_KEYWORDS.contains(&keyword) => "DOT",
        "leda.graph" => "LEDA",
        keyword if keyword.starts_with("nodedef>") => "GDF",
        "dl" if second.is_empty() || second == "n" || second.starts_with("n=") => "UCINET DL",
        "version" if first.contains("git-lfs") => "a Git LFS pointer",
        _ if first.starts_with(clustercert_checker::MAGIC) => {
            return Err("this is a certificate, not a graph: `clustercert check` verifies it".into());
        }
        _ if extension == "lgl" => "LGL",
        _ => return Ok(()),
    };
    Err(format!("this is {foreign}, which is not among the formats: use GraphML or an edge list").into())
}

/// A line that says which format follows.
pub struct Announcement {
    pub format: GraphFormat,
    pub line: usize,
}

/// The header of Matrix Market, Pajek, DIMACS or PACE, which may stand below a title.
pub fn announcement(text: &str) -> Option<Announcement> {
    // Matrix Market's banner is a comment, and a blank line may part it from the title.
    let top = (1..).zip(text.lines()).map(|(number, text)| Line { number, text }).take(MOST_TITLE_LINES + 2);
    let banners = top.filter(|line| line.text.starts_with("%%"));
    let above_numbers =
        pace::statements(text).take(MOST_TITLE_LINES + 1).take_while(|line| !is_numeric(line.text));
    banners.chain(above_numbers).find_map(|line| {
        let format = announced_format(line.text, text)?;
        Some(Announcement { format, line: line.number })
    })
}

/// The format whose header this line is.
fn announced_format(line: &str, text: &str) -> Option<GraphFormat> {
    let starts = |word: &str| line.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    if starts("%%matrixmarket") {
        return Some(GraphFormat::MatrixMarket);
    }
    if PAJEK_SECTIONS.into_iter().any(starts) {
        return Some(GraphFormat::Pajek);
    }
    let ["p" | "P", kind, n, m, rest] = first_words(line) else { return None };
    let has_counts = !is_number(kind) && whole(n).is_some() && whole(m).is_some() && rest.is_empty();
    let kind = kind.to_lowercase();
    if DIMACS_KINDS.contains(&kind.as_str()) && !m.is_empty() {
        Some(GraphFormat::Dimacs)
    } else if kind == "cep" || (has_counts && numbered_edges_follow(line, text)) {
        Some(GraphFormat::Pace)
    } else {
        None
    }
}

/// In an edge list whose first vertex is called p, the other lines do not hold only numbers.
fn numbered_edges_follow(header: &str, text: &str) -> bool {
    let is_edge = |line: Line| is_numeric(line.text.strip_prefix("e ").unwrap_or(line.text));
    let next = pace::statements(text).skip_while(|line| line.text != header).nth(1);
    let mut below_any_title = pace::statements(text).skip(MOST_TITLE_LINES + 1).take(CHECKED_EDGES);
    next.is_none_or(is_edge) && below_any_title.all(is_edge)
}

/// Whether the line's first words are all numbers.
pub fn is_numeric(line: &str) -> bool {
    words(line).take(SAMPLE).all(is_number)
}
