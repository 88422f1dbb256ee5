//! Pajek: `*Vertices n` with labels, then any number of sections of edges, arcs, lists or matrices.
//!
//! Infomap writes it too. It may leave out the count, or the vertices altogether, and numbers them at will.

use clustercert_checker::Vertex;

use super::declared;
use super::entries::MatrixEntries;
use super::lines::{Line, content, expect_count, first_words, vertex, vertex_count, words};
use super::xml::unescape_leniently;
use crate::io::table::split_blanks;
use crate::request::{Builder, Direction};
use crate::text::names::{Interner, numbered};
use crate::text::number::is_missing;
use crate::text::number::whole;
use crate::text::{Error, Result, shown};

enum PajekIds {
    /// From 1 to this.
    Counted(usize),
    /// Whatever numbers the file uses.
    Free(Interner),
}

struct PajekParser {
    builder: Builder,
    ids: PajekIds,
    /// A two-mode network only: the vertices whose ids are up to this are on the first side.
    first_side: Option<usize>,
    labels: Vec<(Vertex, String)>,
    has_begun: bool,
    /// A project file's values per vertex come under a `*Vertices` of their own, which is next.
    awaits_values: bool,
}

pub fn parse(text: &str) -> Result<Builder> {
    let mut parser = PajekParser {
        builder: Builder::default(),
        ids: PajekIds::Free(Interner::for_text(text)),
        first_side: None,
        labels: Vec::new(),
        has_begun: false,
        awaits_values: false,
    };
    let mut lines = content(text).peekable();
    while let Some(header) = lines.next() {
        let body = std::iter::from_fn(|| lines.next_if(|line| !line.text.starts_with('*')));
        parser.read_section(header, body)?;
    }
    if !parser.has_begun {
        return Err("there is no line `*Vertices N`".into());
    }
    Ok(parser.finish())
}

/// Passes over a section's body, and returns how many lines it had.
fn skip<'a>(body: impl Iterator<Item = Line<'a>>) -> usize {
    body.count()
}

/// `remark` is the word after the section's keyword.
fn direction(keyword: &str, remark: &str) -> Direction {
    match (keyword, remark) {
        ("*links", "directed") => Direction::Directed,
        ("*links", "undirected") => Direction::Undirected,
        ("*links", _) => Direction::Undeclared,
        _ => Direction::declared(keyword.starts_with("*arcs")),
    }
}

impl PajekParser {
    fn read_section<'a>(&mut self, header: Line, body: impl Iterator<Item = Line<'a>>) -> Result<()> {
        let [keyword, argument] = first_words(header.text);
        match keyword.to_lowercase().as_str() {
            "*partition" | "*vector" | "*permutation" | "*cluster" | "*hierarchy" => {
                let line_count = skip(body);
                self.awaits_values = line_count == 0;
            }
            "*vertices" if self.awaits_values => {
                skip(body);
                self.awaits_values = false;
            }
            "*network" | "*vertices" | "*nodes" if self.has_begun => {
                return Err(header.error("a second network: a file holds one graph"));
            }
            // This only gives the network's name.
            "*network" => {
                skip(body);
                return Ok(());
            }
            "*vertices" | "*nodes" => self.read_vertices(header, &body.collect::<Vec<_>>())?,
            "*matrix" => self.read_matrix(header, body)?,
            kind @ ("*edges" | "*arcs" | "*edgeslist" | "*arcslist" | "*links") => {
                self.builder.direction = direction(kind, argument);
                let found =
                    if kind.ends_with("list") { self.read_lists(body)? } else { self.read_edges(body)? };
                if let Some(declared) = whole(argument)
                    && declared > found
                {
                    expect_count("edges", declared, found, header.number)?;
                }
            }
            // Infomap names the first vertex of the second side.
            "*bipartite" => {
                self.first_side = whole(argument).and_then(|second_side| second_side.checked_sub(1));
                self.builder.direction = Direction::Undirected;
                self.read_edges(body)?;
            }
            _ if self.has_begun => {
                return Err(header.error(format!("there is no Pajek section {}", shown(keyword))));
            }
            _ => return Err(header.expected("`*Vertices N`")),
        }
        self.has_begun |= !self.awaits_values;
        Ok(())
    }

    fn vertex(&mut self, word: &str, line: usize) -> Result<Vertex> {
        match &mut self.ids {
            PajekIds::Counted(n) => vertex(word, *n, line),
            PajekIds::Free(ids) if whole(word).is_some() => {
                ids.vertex(word).map_err(|error| error.on_line(line))
            }
            PajekIds::Free(_) => {
                Err(Error::at(line, format!("expected the number of a vertex, found {}", shown(word))))
            }
        }
    }

    /// The header may give the number of all vertices, and then that of the first side.
    fn read_vertices(&mut self, header: Line, body: &[Line]) -> Result<()> {
        let [_, count, first_side] = first_words(header.text);
        if !count.is_empty() {
            let n = vertex_count(count, header.number)?;
            let has_id_out_of_range =
                |line: &Line| words(line.text).next().and_then(whole).is_some_and(|id| id == 0 || id > n);
            let has_free_ids = body.len() == n && body.iter().any(has_id_out_of_range);
            if !has_free_ids {
                self.ids = PajekIds::Counted(n);
                self.first_side = whole(first_side).filter(|size| (1..n).contains(size));
            }
        }
        for line in body {
            let mut fields = Vec::new();
            split_blanks(line.text, &mut fields);
            let v = self.vertex(&fields[0], line.number)?;
            if let Some(label) = fields.get(1) {
                self.labels.push((v, unescape_leniently(label).into()));
            }
        }
        Ok(())
    }

    /// An edge on each line. Returns how many there were.
    fn read_edges<'a>(&mut self, body: impl Iterator<Item = Line<'a>>) -> Result<usize> {
        let mut found = 0;
        for line in body {
            let mut words = after_relation(line);
            let u = self.vertex(words.next().unwrap_or(""), line.number)?;
            let v = self.vertex(words.next().unwrap_or(""), line.number)?;
            self.builder.edge(u, v, weight(words), line.number)?;
            found += 1;
        }
        Ok(found)
    }

    /// A vertex and its neighbours on each line. Returns how many edges there were.
    fn read_lists<'a>(&mut self, body: impl Iterator<Item = Line<'a>>) -> Result<usize> {
        let mut found = 0;
        for line in body {
            let mut words = after_relation(line);
            let u = self.vertex(words.next().unwrap_or(""), line.number)?;
            for word in words {
                let v = self.vertex(word, line.number)?;
                self.builder.edge(u, v, None, line.number)?;
                found += 1;
            }
        }
        Ok(found)
    }

    fn read_matrix<'a>(&mut self, header: Line, body: impl Iterator<Item = Line<'a>>) -> Result<()> {
        let PajekIds::Counted(n) = self.ids else {
            return Err(header.error("a matrix needs a line `*Vertices N`"));
        };
        // A two-mode matrix has a row for each vertex of the first side, and a column for each other one.
        let height = self.first_side.unwrap_or(n).min(n);
        let first_column = self.first_side.unwrap_or(0).min(n);
        let width = n - first_column;
        let size = height.saturating_mul(width);
        let mut entries = MatrixEntries::default();
        let mut found = 0;
        for line in body {
            for value in words(line.text) {
                if found < size {
                    let row = found / width;
                    let column = first_column + found % width;
                    entries.add(row as Vertex, column as Vertex, value, line.number)?;
                }
                found += 1;
            }
        }
        expect_count("entries", size, found, header.number)?;
        let direction = self.first_side.is_some().then_some(Direction::Undirected);
        entries.finish(&mut self.builder, direction)
    }

    fn finish(mut self) -> Builder {
        let ids = match self.ids {
            PajekIds::Counted(n) => numbered(1, n),
            PajekIds::Free(ids) => ids.names,
        };
        if let Some(last) = self.first_side {
            let is_on_first_side = |id: &String| whole(id).is_none_or(|id| id <= last);
            self.builder.first_side = Some(ids.iter().map(is_on_first_side).collect());
        }
        let mut labels = if self.labels.is_empty() { Vec::new() } else { vec![None; ids.len()] };
        for (v, label) in self.labels {
            labels[v as usize] = Some(label);
        }
        self.builder.names = declared::names(ids, labels, &mut self.builder.notices);
        self.builder
    }
}

/// The words of an edge's line, without a `2:` before them, which numbers its relation.
fn after_relation(line: Line<'_>) -> impl Iterator<Item = &str> {
    words(line.text).skip_while(|word| word.ends_with(':'))
}

/// The weight among the words after an edge's ends. Drawing attributes such as `c Blue`, and times such as
/// `[1-5]`, may follow with or without one.
fn weight<'a>(mut words: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let word = words.next()?;
    // A float's own words, such as `inf`, and the marks of a missing value name no attribute.
    let is_name = word.starts_with(char::is_alphabetic) && word.parse::<f64>().is_err() && !is_missing(word);
    let is_attribute = is_name && words.next().is_some();
    let is_time = word.starts_with('[');
    (!is_attribute && !is_time).then_some(word)
}
