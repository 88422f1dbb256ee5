//! Pajek: `*Vertices n` with labels, then any number of sections of edges, arcs, lists or matrices.

use super::{
    declared,
    entries::Entries,
    lines::{content, expect_count, first_words, vertex, vertex_count, words},
    xml::unescape_leniently,
};
use crate::io::{
    builder::Builder,
    error::{Error, Result, shown},
    names::numbered,
    number::whole,
    table::split_blanks,
};

type Line<'a> = (usize, &'a str);

#[derive(Default)]
struct Network {
    builder: Builder,
    n: Option<usize>,
    two_mode: bool,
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
                network.two_mode = whole(second).is_some();
                network.vertices(vertex_count(count, number)?, body)?;
            }
            ("*network" | "*vertices", Some(_)) => {
                return Err(Error::at(number, "a second network: a file holds one graph"));
            }
            ("*matrix", Some(n)) => network.matrix(n, number, body)?,
            (kind @ ("*edges" | "*arcs" | "*edgeslist" | "*arcslist"), Some(n)) => {
                let found = network.edges(n, kind.ends_with("list"), body)?;
                network.builder.arcs += if kind.starts_with("*arcs") { found } else { 0 };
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
        if self.two_mode {
            return Err(Error::at(header, "a two-mode matrix is not square: save the network as edges"));
        }
        let (mut entries, mut found, size) = (Entries::default(), 0, n.saturating_mul(n));
        for (number, line) in body {
            for value in words(line) {
                if found < size {
                    entries.add((found / n) as u32, (found % n) as u32, value, number)?;
                }
                found += 1;
            }
        }
        expect_count("entries", size, found, header)?;
        entries.finish(&mut self.builder)
    }
}
