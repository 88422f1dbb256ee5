//! GML: keys with values, where a value may be a list in brackets.

use super::attributes::{Attribute, WeightAttribute, direction, find, value};
use super::declared::DeclaredVertices;
use super::xml::unescape_leniently;
use crate::io::nesting::too_deep;
use crate::io::read_options::ReadOptions;
use crate::request::{Builder, Direction};
use crate::text::limits::MOST_NESTING;
use crate::text::{Error, Result, shown};

/// How far in `graph [` may stand. It leaves room for a few keys such as `Creator`, with their values.
const MOST_TOKENS_TO_GRAPH: usize = 20;

#[derive(Clone, Copy, PartialEq)]
enum GmlToken<'a> {
    Open,
    Close,
    Word(&'a str),
    /// What stands between quotation marks.
    Text(&'a str),
}

struct GmlLexer<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> GmlLexer<'a> {
    fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1 }
    }

    fn error(&self, cause: impl Into<String>) -> Error {
        Error::at(self.line, cause)
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    fn take_until(&mut self, is_end: impl Fn(u8) -> bool) -> &'a str {
        let length = self.rest.bytes().position(is_end).unwrap_or(self.rest.len());
        self.take(length)
    }

    /// Moves past blanks and comments, and returns the next byte. The blanks that end the text are left, so
    /// that an error there names a line that the file has.
    fn peek(&mut self) -> Option<u8> {
        loop {
            let trimmed = self.rest.trim_ascii_start();
            let first = trimmed.bytes().next()?;
            self.take(self.rest.len() - trimmed.len());
            if first != b'#' {
                return Some(first);
            }
            self.take_until(|byte| byte == b'\n');
        }
    }

    fn token(&mut self) -> Result<Option<GmlToken<'a>>> {
        let Some(first) = self.peek() else { return Ok(None) };
        let token = match first {
            b'[' => {
                self.take(1);
                GmlToken::Open
            }
            b']' => {
                self.take(1);
                GmlToken::Close
            }
            b'"' => {
                let length =
                    self.rest[1..].find('"').ok_or_else(|| self.error("a quotation mark is never closed"))?;
                let quoted = self.take(length + 2);
                GmlToken::Text(&quoted[1..=length])
            }
            _ => {
                GmlToken::Word(self.take_until(|byte| byte.is_ascii_whitespace() || b"[]\"".contains(&byte)))
            }
        };
        Ok(Some(token))
    }
}

/// Whether `graph [` comes first, or after a few other keys.
pub fn recognise(text: &str) -> bool {
    let mut lexer = GmlLexer::new(text);
    let mut follows_graph = false;
    for _ in 0..MOST_TOKENS_TO_GRAPH {
        match lexer.token() {
            Ok(Some(GmlToken::Open)) if follows_graph => return true,
            Ok(Some(token)) => follows_graph = matches!(token, GmlToken::Word(key) if is_key(key, "graph")),
            Ok(None) | Err(_) => return false,
        }
    }
    false
}

fn is_key(key: &str, expected: &str) -> bool {
    key.eq_ignore_ascii_case(expected)
}

struct GmlParser<'a> {
    lexer: GmlLexer<'a>,
    builder: Builder,
    vertices: DeclaredVertices,
    weights: WeightAttribute<'a>,
    /// The keys of the lists that are open, the outermost first.
    open_lists: Vec<&'a str>,
    has_graph: bool,
    direction: Direction,
    /// The line and the attributes of the latest list at the depth of nodes and edges.
    item_line: usize,
    attributes: Vec<Attribute<'a>>,
}

pub fn parse(text: &str, options: &ReadOptions) -> Result<Builder> {
    let mut parser = GmlParser {
        lexer: GmlLexer::new(text),
        builder: Builder::default(),
        vertices: DeclaredVertices::new(text),
        weights: WeightAttribute::new(options),
        open_lists: Vec::new(),
        has_graph: false,
        direction: Direction::Undirected,
        item_line: 0,
        attributes: Vec::new(),
    };
    while let Some(token) = parser.lexer.token()? {
        match token {
            GmlToken::Word(key) => parser.read_value(key)?,
            GmlToken::Close => parser.close_list()?,
            GmlToken::Open => return Err(parser.lexer.error("expected a key, found a bracket")),
            GmlToken::Text(text) => {
                return Err(parser.lexer.error(format!("expected a key, found {}", shown(text))));
            }
        }
    }
    parser.finish()
}

impl<'a> GmlParser<'a> {
    fn cut_short(&self) -> Error {
        self.lexer.error("a bracket is never closed: the file may have been cut short")
    }

    fn read_value(&mut self, key: &'a str) -> Result<()> {
        let Some(token) = self.lexer.token()? else { return Err(self.cut_short()) };
        let depth = self.open_lists.len();
        match token {
            GmlToken::Open => self.open_list(key)?,
            GmlToken::Close => return Err(self.lexer.error(format!("the key {} has no value", shown(key)))),
            GmlToken::Word(value) | GmlToken::Text(value) if depth == 2 => self.attributes.push((key, value)),
            GmlToken::Word(value) | GmlToken::Text(value) if depth == 1 && is_key(key, "directed") => {
                self.direction = direction(value).map_err(|error| error.on_line(self.lexer.line))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn open_list(&mut self, key: &'a str) -> Result<()> {
        match self.open_lists.len() {
            MOST_NESTING => return Err(too_deep(self.lexer.line)),
            0 if is_key(key, "graph") => {
                if self.has_graph {
                    return Err(self.lexer.error("a second graph: a file holds one"));
                }
                self.has_graph = true;
            }
            1 => {
                self.item_line = self.lexer.line;
                self.attributes.clear();
            }
            _ => {}
        }
        self.open_lists.push(key);
        Ok(())
    }

    fn close_list(&mut self) -> Result<()> {
        let Some(key) = self.open_lists.pop() else {
            return Err(self.lexer.error("a bracket closes, and none is open"));
        };
        let is_in_graph = matches!(self.open_lists[..], [outer] if is_key(outer, "graph"));
        let added = if is_in_graph && is_key(key, "node") {
            self.add_node()
        } else if is_in_graph && is_key(key, "edge") {
            self.add_edge()
        } else {
            Ok(())
        };
        added.map_err(|error| error.on_line(self.item_line))
    }

    fn add_node(&mut self) -> Result<()> {
        let id = value(&self.attributes, &["id", "label"]).ok_or("a node has no id")?;
        let v = self.vertices.declare(id)?;
        if let Some(label) = value(&self.attributes, &["label", "name"]) {
            self.vertices.label(v, &unescape_leniently(label));
        }
        self.vertices.note_side(v, &self.attributes);
        if let Some(weight) = value(&self.attributes, &["weight"]) {
            self.builder.vertex_weight(v, weight, self.item_line);
        }
        Ok(())
    }

    fn add_edge(&mut self) -> Result<()> {
        let end = |key: &str| find(&self.attributes, &[key]).ok_or("an edge lacks its source or its target");
        let source @ (_, source_id) = end("source")?;
        let target @ (_, target_id) = end("target")?;
        let u = self.vertices.mention(source_id, self.item_line)?;
        let v = self.vertices.mention(target_id, self.item_line)?;
        // The ends are numbers, and must not be offered as weights.
        self.attributes.retain(|&attribute| attribute != source && attribute != target);
        let weight = self.weights.pick(&self.attributes);
        self.builder.edge(u, v, weight, self.item_line)
    }

    fn finish(mut self) -> Result<Builder> {
        if !self.open_lists.is_empty() {
            return Err(self.cut_short());
        }
        if !self.has_graph {
            return Err("there is no `graph [` in it".into());
        }
        self.builder.declare_all(self.direction);
        self.weights.finish(&mut self.builder)?;
        self.vertices.finish(&mut self.builder)?;
        Ok(self.builder)
    }
}
