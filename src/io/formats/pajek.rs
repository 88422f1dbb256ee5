//! Pajek: `*Vertices n` with labels, then any number of sections of edges, arcs, lists or matrices.

use super::{
    declared,
    entries::Entries,
    lines::{content, expect_count, first_words, vertex, vertex_count, words},
    xml::unescape_leniently,
};
use crate::io::table::split_blanks;
use crate::request::{Builder, Direction};
use crate::text::names::numbered;
use crate::text::number::whole;
use crate::text::{Error, Result, shown};

type Line<'a> = (usize, &'a str);

#[derive(Default)]
struct Network {
    builder: Builder,
    n: Option<usize>,
    /// A two-mode network only: the number of vertices on the first side, which come first.
    first_side: Option<usize>,
    labels: Vec<(u32, String)>,
}

pub fn parse(text: &str) -> Result<Builder> {
    let (mut lines, mut network, mut in_appendix) = (content(text).peekable(), Network::default(), false);
    while let Some((number, line)) = lines.next() {
        let [keyword, count, second] = first_words(line);
        let body = std::iter::from_fn(|| lines.next_if(|(_, line)| !line.starts_with('*')));
        match (keyword.to_lowercase().as_str(), network.n) {
            // A project file's values per vertex come under a `*Vertices` of their own.
            ("*partition" | "*vector" | "*permutation" | "*cluster" | "*hierarchy", _) => {
                in_appendix = body.count() == 0
            }
            ("*vertices", _) if std::mem::take(&mut in_appendix) => body.for_each(drop),
            ("*network", None) => body.for_each(drop),
            ("*vertices", None) => {
                let n = vertex_count(count, number)?;
                network.first_side = whole(second).filter(|first| (1..n).contains(first));
                network.vertices(n, body)?;
            }
            ("*network" | "*vertices", Some(_)) => {
                return Err(Error::at(number, "a second network: a file holds one graph"));
            }
            ("*matrix", Some(n)) => network.matrix(n, number, body)?,
            (kind @ ("*edges" | "*arcs" | "*edgeslist" | "*arcslist"), Some(n)) => {
                network.builder.direction = Direction::declared(kind.starts_with("*arcs"));
                let found = network.edges(n, kind.ends_with("list"), body)?;
                if let Some(declared) = whole(count).filter(|&declared| declared > found) {
                    expect_count("edges", declared, found, number)?;
                }
            }
            (_, None) => {
                return Err(Error::at(number, format!("expected `*Vertices N`, found {}", shown(line))));
            }
            _ => return Err(Error::at(number, format!("there is no Pajek section {}", shown(keyword)))),
        }
    }
    let n = network.n.ok_or("there is no line `*Vertices N`")?;
    network.builder.first_side = network.first_side.map(|first| (0..n).map(|v| v < first).collect());
    let mut labels = vec![None; n];
    network.labels.into_iter().for_each(|(v, label)| labels[v as usize] = Some(label));
    network.builder.names = declared::names(numbered(1, n), labels.into_iter(), &mut network.builder.notices);
    Ok(network.builder)
}

impl Network {
    fn vertices<'a>(&mut self, n: usize, body: impl Iterator<Item = Line<'a>>) -> Result<()> {
        self.n = Some(n);
        for (number, line) in body {
            let mut fields = Vec::new();
            split_blanks(line, &mut fields);
            let v = vertex(&fields[0], n, number)?;
            self.labels.extend(fields.get(1).map(|label| (v, unescape_leniently(label).into())));
        }
        Ok(())
    }

    /// Returns how many there were.
    fn edges<'a>(&mut self, n: usize, as_lists: bool, body: impl Iterator<Item = Line<'a>>) -> Result<usize> {
        let mut found = 0;
        for (number, line) in body {
            // `2:` before an edge numbers its relation.
            let mut words = words(line).skip_while(|word| word.ends_with(':'));
            let u = vertex(words.next().unwrap_or(""), n, number)?;
            if as_lists {
                for word in words {
                    self.builder.edge(u, vertex(word, n, number)?, None, number)?;
                    found += 1;
                }
            } else {
                let v = vertex(words.next().unwrap_or(""), n, number)?;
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

    fn matrix<'a>(&mut self, n: usize, header: usize, body: impl Iterator<Item = Line<'a>>) -> Result<()> {
        // A two-mode matrix has a row for each vertex of the first side, and a column for each other one.
        let first_column = self.first_side.unwrap_or(0);
        let (height, width) = (self.first_side.unwrap_or(n), n - first_column);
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
