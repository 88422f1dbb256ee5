//! Recognising a format by content.
//!
//! Most formats announce themselves. The rest are bare tables: we take the one whose counts and
//! symmetries hold, since an edge list rarely has them by chance, and say so if it could be either.

use std::borrow::Cow;

use super::{
    GraphFormat as Format, adjacency_list, gml, graph6, jena, konect,
    lines::{content, first_words, words},
    lookalikes, matrix, metis, pace,
    sample::Sample,
    sif, splex, xml,
};
use crate::io::json::after_comments;
use crate::io::{graph_file::ReadOptions, table::SAMPLE};
use crate::request::{Builder, VertexSource};
use crate::text::number::{is_number, whole};
use crate::text::{Error, Result};

/// How many lines of title may stand above a header.
const TITLE_LINES: usize = 3;

pub fn parse(text: &str, extension: &str, options: &ReadOptions) -> Result<(Format, Builder)> {
    let read = |format: Format, text: &str| Ok((format, format.parse(text, options)?));
    if let Some(format) = structured(text, extension)? {
        return read(format, text);
    }
    let announcing = pace::statements(text).take(TITLE_LINES + 1).take_while(|(_, line)| !is_numeric(line));
    let banner = text.lines().take(TITLE_LINES + 2).zip(1..).filter(|(line, _)| line.starts_with("%%"));
    let mut candidates = banner.map(|(line, number)| (number, line)).chain(announcing);
    if let Some((line, format)) = candidates.find_map(|(number, line)| Some((number, announced(line, text)?)))
    {
        let has_title = pace::statements(text).next().is_some_and(|first| first.0 < line);
        let (format, mut builder) = read(format, &without_title(text, if has_title { line } else { 1 }))?;
        builder.notices.extend(has_title.then(|| title_notice(line)));
        return Ok((format, builder));
    }
    if options.columns.is_some() || options.header.is_some() || konect::kind(text).is_some() {
        return read(Format::Edges, text);
    } else if jena::recognise(text) || extension == "cm" {
        return read(Format::Jena, text);
    } else if extension == "hgr" {
        return Err(
            "this is a hypergraph, which is not among the formats; for an edge list use --format edges"
                .into(),
        );
    } else if graph6::recognise(text) || ["g6", "s6"].contains(&extension) {
        return read(Format::Graph6, text);
    } else if adjacency_list::recognise(text) || extension == "adjlist" {
        return read(Format::AdjacencyList, text);
    }
    let sample = Sample::of(text)?;
    if options.weight_attribute.is_none() && matrix::recognise(&sample)? {
        return read(Format::Matrix, text);
    } else if let Some(read) = counted(text, extension)? {
        return Ok(read);
    } else if sif::recognise(&sample, extension == "sif") {
        return read(Format::Sif, text);
    }
    let is_dimacs_edge =
        |line: &str| matches!(first_words(line), ["e", u, v] if whole(u).and(whole(v)).is_some());
    if let Some((line, _)) = pace::statements(text).nth(2)
        && pace::statements(text).take(SAMPLE).all(|(_, line)| is_dimacs_edge(line))
    {
        return Err(Error::at(
            line,
            "DIMACS edges without a line `p edge VERTICES EDGES`; or use --format edges",
        ));
    }
    matrix::refuse_damaged(&sample)?;
    lookalikes::refuse(&sample)?;
    let (format, mut builder) = read(Format::Edges, text)?;
    if sample.rows.len() <= SAMPLE / 2 && metis::parse(text).is_ok() {
        builder.notices.push("took this as an edge list; it also reads as METIS, with --format metis".into());
    }
    Ok((format, builder))
}

/// The formats that are not made of rows, and those that we know and do not read.
fn structured(text: &str, extension: &str) -> Result<Option<Format>> {
    // Below a title, these must still not pass for rows of names.
    let opens =
        |line: &&str| ["<?xml", "<graphml", "<gexf", "{\""].iter().any(|opener| line.starts_with(opener));
    let start = content(text).map(|(_, line)| line).take(TITLE_LINES + 1).skip(1).find(opens);
    let start =
        start.filter(|_| !text.trim_start().starts_with(['<', '[', '{'])).unwrap_or(text.trim_start());
    let start = Some(after_comments(text)).filter(|rest| rest.starts_with(['[', '{'])).unwrap_or(start);
    let after_first =
        |marks: &[char]| start.get(1..).is_some_and(|rest| rest.trim_start().starts_with(marks));
    if start.starts_with('<') {
        match xml::root(text).as_deref() {
            Some("graphml") => return Ok(Some(Format::Graphml)),
            Some("gexf") => return Ok(Some(Format::Gexf)),
            Some("html") => return Err("this is a web page, not a graph: a download may have failed".into()),
            _ if start.starts_with("<?xml")
                || start.contains("</")
                || ["xml", "graphml"].contains(&extension) =>
            {
                return Err("this XML is neither GraphML nor GEXF".into());
            }
            _ => {}
        }
    } else if (start.starts_with('{') && after_first(&['"', '{', '}', '\'']))
        || (start.starts_with('[') && after_first(&['[', '{', ']']))
        || (start.starts_with(['[', '{']) && extension == "json")
    {
        return Ok(Some(Format::Json));
    } else if gml::recognise(text) {
        return Ok(Some(Format::Gml));
    }
    let first = content(text).find(|(_, line)| !line.starts_with("/*")).map_or("", |(_, line)| line);
    let opens_block = first.contains('{') && !first.contains("{}") && !first.contains("{'");
    let foreign = match first_words(first).map(|word| word.get(..12).unwrap_or(word).to_lowercase()) {
        [word, _]
            if opens_block && ["graph", "digraph", "strict", "graph{", "digraph{"].contains(&&*word) =>
        {
            "DOT"
        }
        [word, _] if word == "leda.graph" => "LEDA",
        [word, _] if word.starts_with("nodedef>") => "GDF",
        [word, size] if word == "dl" && (size.is_empty() || size == "n" || size.starts_with("n=")) => {
            "UCINET DL"
        }
        [word, _] if word == "version" && first.contains("git-lfs") => "a Git LFS pointer",
        _ if first.starts_with(clustercert_checker::MAGIC) => {
            return Err("this is a certificate, not a graph: `clustercert check` verifies it".into());
        }
        _ if extension == "lgl" => "LGL",
        _ => return Ok(None),
    };
    Err(format!("this is {foreign}, which is not among the formats: use GraphML or an edge list").into())
}

/// The format whose header this line is.
fn announced(line: &str, text: &str) -> Option<Format> {
    let starts = |word: &str| line.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    if starts("%%matrixmarket") {
        return Some(Format::MatrixMarket);
    } else if ["*vertices", "*network", "*nodes", "*edges", "*arcs", "*links", "*bipartite"]
        .into_iter()
        .any(starts)
    {
        return Some(Format::Pajek);
    }
    let ["p" | "P", kind, n, m, rest] = first_words(line) else { return None };
    let counts = whole(n).and(whole(m)).is_some() && rest.is_empty() && !is_number(kind);
    let kind = kind.to_lowercase();
    if ["edge", "edges", "col", "clq", "sp", "max"].contains(&&*kind) && !m.is_empty() {
        return Some(Format::Dimacs);
    }
    // In an edge list whose first vertex is called p, the other lines do not hold two numbers.
    let is_edge = |line: &str| is_numeric(line) || (line.starts_with("e ") && is_numeric(&line[2..]));
    let edges_follow =
        || pace::statements(text).skip(TITLE_LINES + 1).take(10).all(|(_, line)| is_edge(line));
    let next_is_edge = || {
        pace::statements(text).skip_while(|other| other.1 != line).nth(1).is_none_or(|next| is_edge(next.1))
    };
    (kind == "cep" || (counts && next_is_edge() && edges_follow())).then_some(Format::Pace)
}

fn is_numeric(line: &str) -> bool {
    words(line).take(SAMPLE).all(is_number)
}

/// The text with comments in place of the lines above `header`, so that line numbers stay.
fn without_title(text: &str, header: usize) -> Cow<'_, str> {
    match text.splitn(header, '\n').last() {
        Some(rest) if header > 1 => ("%\n".repeat(header - 1) + rest).into(),
        _ => text.into(),
    }
}

fn title_notice(header: usize) -> String {
    format!("took what stands above line {header} as a title")
}

/// The formats that start with a line of bare counts. None if it is an edge list after all.
fn counted(text: &str, extension: &str) -> Result<Option<(Format, Builder)>> {
    let is_counts = |line: &str| {
        (2..=4).contains(&words(line).take(5).count()) && words(line).all(|word| whole(word).is_some())
    };
    let mut first_lines = content(text).take(TITLE_LINES + 1).enumerate();
    let Some((above, (line, counts))) = first_lines.find(|(_, (_, line))| is_numeric(line)) else {
        return Ok(None);
    };
    let body = || content(text).skip(above + 1).take(SAMPLE);
    let width = words(counts).count();
    let uniform = body().all(|(_, line)| words(line).count() == width);
    // Above rows of one width, words are the header of an edge list.
    let headed = above > 0 && uniform && width < 4 && !["graph", "metis"].contains(&extension);
    if !is_counts(counts) || headed || !body().all(|(_, line)| is_numeric(line)) {
        return Ok(None);
    }
    let text = &*without_title(text, if above > 0 { line } else { 1 });
    let or_edges = |format: Format, error: Error| Error {
        cause: format!("{} (read as {}; for an edge list use --format edges)", error.cause, format.title()),
        ..error
    };
    let named = ["graph", "metis"].contains(&extension);
    let (format, mut builder) = match metis::parse(text) {
        Ok(_) if uniform && !named && (body().next().is_none() && !text.ends_with("\n\n")) => {
            return Ok(None);
        }

        Ok(builder) => (Format::Metis, builder),
        Err(_) if splex::recognise(text) => {
            (Format::Splex, splex::parse(text).map_err(|error| or_edges(Format::Splex, error))?)
        }
        Err(error) => {
            let wide = body().any(|(_, line)| words(line).count() > 3);
            let mirrored = metis::mirrored_edges(text);
            let is_metis = match (uniform, mirrored) {
                (true, Some((both, one))) => named || both >= 3 + 10 * one,
                (true, None) => extension == "metis",
                (false, _) => named || (wide && width < 4) || mirrored.is_some_and(|(both, _)| both > 0),
            };
            return if is_metis { Err(or_edges(Format::Metis, error)) } else { Ok(None) };
        }
    };
    if uniform && format == Format::Metis && !named {
        builder.notices.push("took this as METIS; it also reads as an edge list, with --format edges".into());
    }
    builder.vertex_source = VertexSource::Declarations;
    builder.notices.extend((above > 0).then(|| title_notice(line)));
    Ok(Some((format, builder)))
}
