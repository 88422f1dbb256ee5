//! GML: keys with values, where a value may be a list in brackets.

use super::attributes::{WeightAttribute, find, value};
use super::declared::{Declared, SIDE_ATTRIBUTES};
use super::xml::unescape_leniently;
use crate::io::graph_file::ReadOptions;
use crate::io::nesting::too_deep;
use crate::request::{Builder, Direction};
use crate::text::limits::MOST_NESTING;
use crate::text::{Error, Result, shown};

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Text(&'a str),
}

struct Lexer<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Lexer<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    fn token(&mut self) -> Result<Option<Token<'a>>> {
        loop {
            let trimmed = self.rest.trim_ascii_start();
            let Some(first) = trimmed.bytes().next() else { return Ok(None) };
            self.take(self.rest.len() - trimmed.len());
            let until = |ends: fn(u8) -> bool| trimmed.bytes().position(ends).unwrap_or(trimmed.len());
            return Ok(Some(match first {
                b'#' => {
                    self.take(until(|byte| byte == b'\n'));
                    continue;
                }
                b'[' | b']' if self.take(1) == "[" => Token::Open,
                b'[' | b']' => Token::Close,
                b'"' => {
                    let unclosed = || Error::at(self.line, "a quotation mark is never closed");
                    let length = trimmed[1..].find('"').ok_or_else(unclosed)?;
                    Token::Text(&self.take(length + 2)[1..=length])
                }
                _ => Token::Word(
                    self.take(until(|byte| byte.is_ascii_whitespace() || b"[]\"".contains(&byte))),
                ),
            }));
        }
    }
}

/// Whether `graph [` comes first, or after a few keys such as `Creator`.
pub fn recognise(text: &str) -> bool {
    let mut lexer = Lexer { rest: text, line: 1 };
    let tokens: Vec<_> = std::iter::from_fn(|| lexer.token().ok()?).take(20).collect();
    let opens =
        |two: &[Token]| matches!(two, [Token::Word(key), Token::Open] if key.eq_ignore_ascii_case("graph"));
    tokens.windows(2).any(opens)
}

/// A node or an edge.
#[derive(Default)]
struct Item<'a> {
    line: usize,
    values: Vec<(&'a str, &'a str)>,
}

impl Item<'_> {
    fn add_node(&self, vertices: &mut Declared, builder: &mut Builder) -> Result<()> {
        let v = vertices.declare(value(&self.values, &["id", "label"]).ok_or("a node has no id")?)?;
        if let Some(label) = value(&self.values, &["label", "name"]) {
            vertices.label(v, &unescape_leniently(label));
        }
        vertices.side(v, value(&self.values, &SIDE_ATTRIBUTES));
        if let Some(weight) = value(&self.values, &["weight"]) {
            builder.vertex_weight(v, weight, self.line);
        }
        Ok(())
    }

    fn add_edge(
        &mut self,
        vertices: &mut Declared,
        weights: &mut WeightAttribute,
        builder: &mut Builder,
    ) -> Result<()> {
        let ends = find(&self.values, &["source"]).zip(find(&self.values, &["target"]));
        let (source, target) = ends.ok_or("an edge lacks its source or its target")?;
        let (u, v) = (vertices.mention(source.1, self.line)?, vertices.mention(target.1, self.line)?);
        self.values.retain(|&entry| entry != source && entry != target);
        builder.edge(u, v, weights.pick(&self.values), self.line)
    }
}

pub fn parse(text: &str, options: &ReadOptions) -> Result<Builder> {
    let (mut lexer, mut builder, mut vertices) =
        (Lexer { rest: text, line: 1 }, Builder::default(), Declared::new(text));
    let (mut open, mut item) = (Vec::<&str>::new(), Item::default());
    let mut weights = WeightAttribute::new(options);
    let (mut graphs, mut directed) = (0, false);
    let is = |key: &str, word: &str| key.eq_ignore_ascii_case(word);
    let cut_short =
        |line: usize| Error::at(line, "a bracket is never closed: the file may have been cut short");
    while let Some(token) = lexer.token()? {
        let in_graph = open.first().is_some_and(|key| is(key, "graph"));
        let key = match token {
            Token::Word(key) => key,
            Token::Close => {
                let key =
                    open.pop().ok_or_else(|| Error::at(lexer.line, "a bracket closes, and none is open"))?;
                if in_graph && open.len() == 1 && is(key, "node") {
                    item.add_node(&mut vertices, &mut builder).map_err(|error| error.on_line(item.line))?;
                } else if in_graph && open.len() == 1 && is(key, "edge") {
                    item.add_edge(&mut vertices, &mut weights, &mut builder)
                        .map_err(|error| error.on_line(item.line))?;
                }
                continue;
            }
            Token::Open => return Err(Error::at(lexer.line, "expected a key, found a bracket")),
            Token::Text(text) => {
                return Err(Error::at(lexer.line, format!("expected a key, found {}", shown(text))));
            }
        };
        match lexer.token()?.ok_or_else(|| cut_short(lexer.line))? {
            Token::Open if open.len() == MOST_NESTING => return Err(too_deep(lexer.line)),
            Token::Open => {
                graphs += usize::from(open.is_empty() && is(key, "graph"));
                if graphs > 1 {
                    return Err(Error::at(lexer.line, "a second graph: a file holds one"));
                } else if open.len() == 1 {
                    item = Item { line: lexer.line, ..Item::default() };
                }
                open.push(key);
            }
            Token::Close => {
                return Err(Error::at(lexer.line, format!("the key {} has no value", shown(key))));
            }
            Token::Word(value) | Token::Text(value) if open.len() == 2 => item.values.push((key, value)),
            Token::Word(value) if open.len() == 1 && is(key, "directed") => directed = value == "1",
            _ => {}
        }
    }
    if !open.is_empty() {
        return Err(cut_short(lexer.line));
    } else if graphs == 0 {
        return Err("there is no `graph [` in it".into());
    }
    builder.declare_all(Direction::declared(directed));
    weights.finish(&mut builder)?;
    vertices.finish(&mut builder)?;
    Ok(builder)
}
