//! Pajek: `*Vertices n` with labels, then any number of sections of edges, arcs, lists or matrices.
//!
//! Infomap writes it too. It may leave out the count, or the vertices altogether, and numbers them at will.

use clustercert_checker::Vertex;

use super::declared;
use super::entries::Entries;
use super::lines::{content, expect_count, first_words, vertex, vertex_count, words};
use super::xml::unescape_leniently;
use crate::io::table::split_blanks;
use crate::request::{Builder, Direction};
use crate::text::names::{Interner, numbered};
use crate::text::number::whole;
use crate::text::{Error, Result, shown};

type Line<'a> = (usize, &'a str);

enum Ids {
    /// From 1 to this.
    Counted(usize),
    /// Whatever numbers the file uses.
    Free(Interner),
}

struct Network {
    builder: Builder,
    ids: Ids,
    /// A two-mode network only: the vertices whose ids are up to this are on the first side.
    first_side: Option<usize>,
    labels: Vec<(Vertex, String)>,
}

pub fn parse(text: &str) -> Result<Builder> {
    let ids = Ids::Free(Interner::for_text(text));
    let mut network = Network { builder: Builder::default(), ids, first_side: None, labels: Vec::new() };
    let (mut lines, mut has_begun, mut in_appendix) = (content(text).peekable(), false, false);
    while let Some((number, line)) = lines.next() {
        let [keyword, count, second] = first_words(line);
        let body = std::iter::from_fn(|| lines.next_if(|(_, line)| !line.starts_with('*')));
        match keyword.to_lowercase().as_str() {
            // A project file's values per vertex come under a `*Vertices` of their own.
            "*partition" | "*vector" | "*permutation" | "*cluster" | "*hierarchy" => {
                in_appendix = body.count() == 0
            }
            "*vertices" if std::mem::take(&mut in_appendix) => _ = body.count(),
            "*network" | "*vertices" | "*nodes" if has_begun => {
                return Err(Error::at(number, "a second network: a file holds one graph"));
            }
            "*network" => {
                _ = body.count();
                continue;
            }
            "*vertices" | "*nodes" => network.vertices([count, second], number, &body.collect::<Vec<_>>())?,
            "*matrix" => network.matrix(number, body)?,
            kind @ ("*edges" | "*arcs" | "*edgeslist" | "*arcslist" | "*links") => {
                network.builder.direction = direction(kind, count);
                let found = network.edges(kind.ends_with("list"), body)?;
                if let Some(declared) = whole(count).filter(|&declared| declared > found) {
                    expect_count("edges", declared, found, number)?;
                }
            }
            "*bipartite" => {
                network.first_side = whole(count).and_then(|second_side| second_side.checked_sub(1));
                network.builder.direction = Direction::Undirected;
                network.edges(false, body)?;
            }
            _ if has_begun => {
                return Err(Error::at(number, format!("there is no Pajek section {}", shown(keyword))));
            }
            _ => return Err(Error::at(number, format!("expected `*Vertices N`, found {}", shown(line)))),
        }
        has_begun |= !in_appendix;
    }
    if has_begun { Ok(network.finish()) } else { Err("there is no line `*Vertices N`".into()) }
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

impl Network {
    fn finish(mut self) -> Builder {
        let ids = match self.ids {
            Ids::Counted(n) => numbered(1, n),
            Ids::Free(ids) => ids.names,
        };
        self.builder.first_side =
            self.first_side.map(|last| ids.iter().map(|id| whole(id) <= Some(last)).collect());
        let mut labels = vec![None; if self.labels.is_empty() { 0 } else { ids.len() }];
        for (v, label) in self.labels {
            labels[v as usize] = Some(label);
        }
        self.builder.names = declared::names(ids, labels.into_iter(), &mut self.builder.notices);
        self.builder
    }

    fn vertex(&mut self, word: &str, line: usize) -> Result<Vertex> {
        match &mut self.ids {
            Ids::Counted(n) => vertex(word, *n, line),
            Ids::Free(ids) if whole(word).is_some() => ids.vertex(word).map_err(|error| error.on_line(line)),
            Ids::Free(_) => {
                Err(Error::at(line, format!("expected the number of a vertex, found {}", shown(word))))
            }
        }
    }

    /// `counts` are those of all vertices and of the first side, if they are given.
    fn vertices(&mut self, counts: [&str; 2], header: usize, body: &[Line]) -> Result<()> {
        if !counts[0].is_empty() {
            let n = vertex_count(counts[0], header)?;
            let is_outside =
                |(_, line): &Line| words(line).next().and_then(whole).is_some_and(|id| id == 0 || id > n);
            if body.len() != n || !body.iter().any(is_outside) {
                self.ids = Ids::Counted(n);
                self.first_side = whole(counts[1]).filter(|first| (1..n).contains(first));
            }
        }
        for &(number, line) in body {
            let mut fields = Vec::new();
            split_blanks(line, &mut fields);
            let v = self.vertex(&fields[0], number)?;
            self.labels.extend(fields.get(1).map(|label| (v, unescape_leniently(label).into())));
        }
        Ok(())
    }

    /// Returns how many there were.
    fn edges<'a>(&mut self, as_lists: bool, body: impl Iterator<Item = Line<'a>>) -> Result<usize> {
        let mut found = 0;
        for (number, line) in body {
            // `2:` before an edge numbers its relation.
            let mut words = words(line).skip_while(|word| word.ends_with(':'));
            let u = self.vertex(words.next().unwrap_or(""), number)?;
            if as_lists {
                for word in words {
                    let v = self.vertex(word, number)?;
                    self.builder.edge(u, v, None, number)?;
                    found += 1;
                }
            } else {
                let v = self.vertex(words.next().unwrap_or(""), number)?;
                // Drawing attributes, such as `c Blue`, may follow with or without a weight.
                let weight = words
                    .next()
                    .filter(|word| !word.starts_with(char::is_alphabetic) || words.next().is_none());
                self.builder.edge(u, v, weight.filter(|word| !word.starts_with('[')), number)?;
                found += 1;
            }
        }
        Ok(found)
    }

    fn matrix<'a>(&mut self, header: usize, body: impl Iterator<Item = Line<'a>>) -> Result<()> {
        let Ids::Counted(n) = self.ids else {
            return Err(Error::at(header, "a matrix needs a line `*Vertices N`"));
        };
        // A two-mode matrix has a row for each vertex of the first side, and a column for each other one.
        let first_column = self.first_side.unwrap_or(0).min(n);
        let (height, width) = (self.first_side.unwrap_or(n).min(n), n - first_column);
        let (mut entries, mut found, size) = (Entries::default(), 0, height.saturating_mul(width));
        for (number, line) in body {
            for value in words(line) {
                if found < size {
                    entries.add(
                        (found / width) as u32,
                        (first_column + found % width) as u32,
                        value,
                        number,
                    )?;
                }
                found += 1;
            }
        }
        expect_count("entries", size, found, header)?;
        entries.finish(&mut self.builder, self.first_side.map(|_| Direction::Undirected))
    }
}
