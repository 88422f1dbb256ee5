//! Recognising a format by content.
//!
//! Most formats announce themselves (see `signatures`). The rest are bare tables: we take the one whose
//! counts and symmetries hold, since an edge list rarely has them by chance, and say so if it could be
//! either.

use std::borrow::Cow;

use super::lines::{Line, content, first_words, words};
use super::parsers::parse_as;
use super::sample::{EDGE_COLUMNS, MOST_TITLE_LINES, Sample};
use super::signatures::{self, Announcement, is_numeric};
use super::{adjacency_list, graph6, jena, konect, lookalikes, matrix_shape, metis, pace, sif, splex};
use crate::io::graph_format::GraphFormat;
use crate::io::read_options::ReadOptions;
use crate::io::table::SAMPLE;
use crate::request::{Builder, VertexSource};
use crate::text::number::whole;
use crate::text::{Error, Result};

/// Only an edge list this short is parsed again as METIS for the sake of a notice.
const MOST_ROWS_TRIED_AS_METIS: usize = SAMPLE / 2;
/// In fewer lines, `e` may be the name of a vertex.
const FEWEST_DIMACS_EDGES: usize = 3;
/// The first line of METIS has two to four counts, and that of the s-plex format has four.
const MOST_COUNTS: usize = 4;
/// An edge list, read as METIS, has few edges that are listed at both ends. To count as damaged METIS, rows
/// of one width must have this many,
const FEWEST_MIRRORED_EDGES: usize = 3;
/// and this many more for each edge that is listed at one end only.
const MIRRORED_EDGES_PER_ONE_SIDED: usize = 10;

pub fn parse(text: &str, extension: &str, options: &ReadOptions) -> Result<(GraphFormat, Builder)> {
    let read = |format: GraphFormat| Ok((format, parse_as(format, text, options)?));
    if let Some(format) = signatures::structured_format(text, extension)? {
        return read(format);
    }
    signatures::refuse_foreign(text, extension)?;
    if let Some(announcement) = signatures::announcement(text) {
        return parse_announced(text, announcement, options);
    }
    if let Some(format) = hinted_format(text, extension, options)? {
        return read(format);
    }

    let sample = Sample::of(text)?;
    if options.weight_attribute.is_none() && matrix_shape::recognise(&sample)? {
        return read(GraphFormat::Matrix);
    }
    if let Some(parsed) = parse_below_counts(text, extension)? {
        return Ok(parsed);
    }
    if sif::recognise(&sample, extension == "sif") {
        return read(GraphFormat::Sif);
    }

    // Nearly any table reads as an edge list, so we first refuse those that are likely something else.
    refuse_dimacs_without_header(text)?;
    matrix_shape::refuse_damaged(&sample)?;
    lookalikes::refuse(&sample)?;
    let mut builder = parse_as(GraphFormat::Edges, text, options)?;
    if sample.rows.len() <= MOST_ROWS_TRIED_AS_METIS && metis::parse(text).is_ok() {
        builder.notices.push("took this as an edge list; it also reads as METIS, with --format metis".into());
    }
    Ok((GraphFormat::Edges, builder))
}

fn parse_announced(
    text: &str,
    Announcement { format, line }: Announcement,
    options: &ReadOptions,
) -> Result<(GraphFormat, Builder)> {
    let has_title = pace::statements(text).next().is_some_and(|first| first.number < line);
    if !has_title {
        return Ok((format, parse_as(format, text, options)?));
    }
    let mut builder = parse_as(format, &without_title(text, line), options)?;
    builder.notices.push(title_notice(line));
    Ok((format, builder))
}

/// The text with comments in place of the lines above `header`, so that line numbers stay.
fn without_title(text: &str, header: usize) -> String {
    let from_header = text.splitn(header, '\n').last().unwrap_or(text);
    "%\n".repeat(header - 1) + from_header
}

fn title_notice(header: usize) -> String {
    format!("took what stands above line {header} as a title")
}

/// The format that the options, the extension or the look of the first lines point to.
fn hinted_format(text: &str, extension: &str, options: &ReadOptions) -> Result<Option<GraphFormat>> {
    if options.columns.is_some() || options.header.is_some() || konect::kind(text).is_some() {
        Ok(Some(GraphFormat::Edges))
    } else if jena::recognise(text) || extension == "cm" {
        Ok(Some(GraphFormat::Jena))
    } else if extension == "hgr" {
        Err("this is a hypergraph, which is not among the formats; for an edge list use --format edges"
            .into())
    } else if graph6::recognise(text) || ["g6", "s6"].contains(&extension) {
        Ok(Some(GraphFormat::Graph6))
    } else if adjacency_list::recognise(text) || extension == "adjlist" {
        Ok(Some(GraphFormat::AdjacencyList))
    } else {
        Ok(None)
    }
}

fn refuse_dimacs_without_header(text: &str) -> Result<()> {
    let is_dimacs_edge = |line: Line| {
        let [mark, u, v] = first_words(line.text);
        mark == "e" && whole(u).is_some() && whole(v).is_some()
    };
    if let Some(line) = pace::statements(text).nth(FEWEST_DIMACS_EDGES - 1)
        && pace::statements(text).take(SAMPLE).all(is_dimacs_edge)
    {
        return Err(line.error("DIMACS edges without a line `p edge VERTICES EDGES`; or use --format edges"));
    }
    Ok(())
}

/// How a table of numbers looks whose first row may be counts.
struct CountedTable {
    /// The line of the counts.
    line: usize,
    has_title: bool,
    /// How many counts there are.
    width: usize,
    has_body: bool,
    /// Every sampled row is as wide as the counts, as in an edge list.
    is_uniform: bool,
    /// Some sampled row has more numbers than an edge.
    has_wide_row: bool,
}

impl CountedTable {
    fn of(text: &str) -> Option<Self> {
        let mut first_lines = content(text).take(MOST_TITLE_LINES + 1).enumerate();
        let (title_lines, counts) = first_lines.find(|(_, line)| is_numeric(line.text))?;
        let width = words(counts.text).count();
        let are_counts =
            (2..=MOST_COUNTS).contains(&width) && words(counts.text).all(|word| whole(word).is_some());
        let body = || content(text).skip(title_lines + 1).take(SAMPLE);
        if !are_counts || !body().all(|line| is_numeric(line.text)) {
            return None;
        }
        let widths = || body().map(|line| words(line.text).count());
        Some(Self {
            line: counts.number,
            has_title: title_lines > 0,
            width,
            has_body: body().next().is_some(),
            is_uniform: widths().all(|other| other == width),
            has_wide_row: widths().any(|width| width > EDGE_COLUMNS),
        })
    }

    /// Whether a text that does not parse as METIS was yet meant as such.
    fn is_damaged_metis(&self, text: &str, extension: &str) -> bool {
        let mirroring = metis::mirroring(text);
        if !self.is_uniform {
            let has_lists_of_neighbours = self.has_wide_row && self.width <= EDGE_COLUMNS;
            let has_mirrored_edge = mirroring.is_some_and(|edges| edges.mirrored > 0);
            return is_metis_extension(extension) || has_lists_of_neighbours || has_mirrored_edge;
        }
        match mirroring {
            Some(edges) => {
                let needed = FEWEST_MIRRORED_EDGES + MIRRORED_EDGES_PER_ONE_SIDED * edges.one_sided;
                is_metis_extension(extension) || edges.mirrored >= needed
            }
            // Edge lists are called `.graph` too.
            None => extension == "metis",
        }
    }
}

fn is_metis_extension(extension: &str) -> bool {
    ["graph", "metis"].contains(&extension)
}

/// METIS and the s-plex format, which start with a line of bare counts. None if it is an edge list after all.
fn parse_below_counts(text: &str, extension: &str) -> Result<Option<(GraphFormat, Builder)>> {
    let Some(table) = CountedTable::of(text) else { return Ok(None) };
    let may_be_edge_list = table.is_uniform && !is_metis_extension(extension);
    // Above rows of one width, words are the header of an edge list.
    if may_be_edge_list && table.has_title && table.width <= EDGE_COLUMNS {
        return Ok(None);
    }
    let text =
        if table.has_title { Cow::Owned(without_title(text, table.line)) } else { Cow::Borrowed(text) };

    let (format, mut builder) = match metis::parse(&text) {
        // A lone `5 0` is an edge, unless blank lines follow for the five vertices.
        Ok(_) if may_be_edge_list && !table.has_body && !text.ends_with("\n\n") => return Ok(None),
        Ok(builder) => (GraphFormat::Metis, builder),
        Err(_) if splex::recognise(&text) => {
            let builder = splex::parse(&text).map_err(|error| naming_the_guess(GraphFormat::Splex, error))?;
            (GraphFormat::Splex, builder)
        }
        Err(error) if table.is_damaged_metis(&text, extension) => {
            return Err(naming_the_guess(GraphFormat::Metis, error));
        }
        Err(_) => return Ok(None),
    };
    builder.vertex_source = VertexSource::Declarations;
    if may_be_edge_list && format == GraphFormat::Metis {
        builder.notices.push("took this as METIS; it also reads as an edge list, with --format edges".into());
    }
    if table.has_title {
        builder.notices.push(title_notice(table.line));
    }
    Ok(Some((format, builder)))
}

fn naming_the_guess(format: GraphFormat, mut error: Error) -> Error {
    error.cause += &format!(" (read as {}; for an edge list use --format edges)", format.title());
    error
}
