//! GML: keys with values, where a value may be a list in brackets.

use super::{declared::Declared, xml::unescape_leniently};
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

/// The values of a node or an edge that we use.
#[derive(Default)]
struct Item<'a> {
    line: usize,
    id: Option<&'a str>,
    label: Option<&'a str>,
    name: Option<&'a str>,
    source: Option<&'a str>,
    target: Option<&'a str>,
    weight: Option<&'a str>,
    value: Option<&'a str>,
    bipartite: Option<&'a str>,
    kind: Option<&'a str>,
}

impl<'a> Item<'a> {
    fn set(&mut self, key: &str, value: &'a str) {
        let slots = [
            ("id", &mut self.id),
            ("label", &mut self.label),
            ("name", &mut self.name),
            ("source", &mut self.source),
            ("target", &mut self.target),
            ("weight", &mut self.weight),
            ("value", &mut self.value),
            ("bipartite", &mut self.bipartite),
            ("type", &mut self.kind),
        ];
        if let Some((_, slot)) = slots.into_iter().find(|slot| slot.0.eq_ignore_ascii_case(key)) {
            slot.get_or_insert(value);
        }
    }

    fn add_node(&self, vertices: &mut Declared, builder: &mut Builder) -> Result<()> {
        let v = vertices.declare(self.id.or(self.label).ok_or("a node has no id")?)?;
        if let Some(label) = self.label.filter(|label| !label.is_empty()).or(self.name) {
            vertices.label(v, &unescape_leniently(label));
        }
        if let Some(side) = self.bipartite.or(self.kind) {
            vertices.side(v, side);
        }
        if let Some(weight) = self.weight {
            builder.vertex_weight(v, weight, self.line);
        }
        Ok(())
    }

    fn add_edge(&self, vertices: &mut Declared, builder: &mut Builder) -> Result<()> {
        let (u, v) = self.source.zip(self.target).ok_or("an edge lacks its source or its target")?;
        builder.edge(
            vertices.mention(u, self.line)?,
            vertices.mention(v, self.line)?,
            self.weight.or(self.value),
            self.line,
        )
    }
}

pub fn parse(text: &str) -> Result<Builder> {
    let (mut lexer, mut builder, mut vertices) =
        (Lexer { rest: text, line: 1 }, Builder::default(), Declared::new(text));
    let (mut open, mut item) = (Vec::<&str>::new(), Item::default());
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
                    item.add_edge(&mut vertices, &mut builder).map_err(|error| error.on_line(item.line))?;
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
            Token::Word(value) | Token::Text(value) if open.len() == 2 => item.set(key, value),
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
    vertices.finish(&mut builder)?;
    Ok(builder)
}
