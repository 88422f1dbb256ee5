//! What Python prints for lists, tuples, sets and dictionaries, as the JSON value of the same shape.

use serde_json::{Map, Value};

use crate::io::decode::line_at;
use crate::io::json::name_of;
use crate::io::nesting::too_deep;
use crate::text::limits::MOST_NESTING;
use crate::text::{Error, Result};

/// Several values, such as a set on each line, come as one list. Numbers come as their text.
pub fn parse(text: &str) -> Result<Value> {
    let mut parser = LiteralParser { text, rest: text };
    match parser.items(None, 0)? {
        Value::Array(mut values) if values.len() == 1 => Ok(values.remove(0)),
        values => Ok(values),
    }
}

struct LiteralParser<'a> {
    text: &'a str,
    rest: &'a str,
}

impl LiteralParser<'_> {
    /// At the end, this is the last line that is not blank.
    fn line(&self) -> usize {
        let offset = self.text.len() - self.rest.len();
        line_at(self.text.as_bytes(), offset.min(self.text.trim_end().len()))
    }

    fn error(&self, cause: &str) -> Error {
        Error::at(self.line(), cause)
    }

    /// Moves past any blanks, and past `mark` if it is next. Returns whether it was.
    fn take(&mut self, mark: char) -> bool {
        self.rest = self.rest.trim_start();
        let Some(after) = self.rest.strip_prefix(mark) else { return false };
        self.rest = after;
        true
    }

    /// As `take`, where None stands for the end of the text.
    fn take_closer(&mut self, closer: Option<char>) -> bool {
        match closer {
            Some(closer) => self.take(closer),
            None => self.rest.trim_start().is_empty(),
        }
    }

    /// Everything up to `closer`, as a list or as a dictionary.
    fn items(&mut self, closer: Option<char>, depth: usize) -> Result<Value> {
        if depth > MOST_NESTING {
            return Err(too_deep(self.line()));
        }
        let mut list = Vec::new();
        let mut dictionary = Map::new();
        while !self.take_closer(closer) {
            let item = self.value(depth)?;
            if closer == Some('}') && self.take(':') {
                let key = name_of(&item).unwrap_or_default();
                let earlier = dictionary.insert(key, self.value(depth)?);
                if earlier.is_some() {
                    return Err(self.error("a dictionary has the same key twice"));
                }
            } else {
                list.push(item);
            }
            // It may be missing: NumPy puts no commas between items.
            self.take(',');
        }
        if dictionary.is_empty() {
            Ok(list.into())
        } else if list.is_empty() {
            Ok(dictionary.into())
        } else {
            Err(self.error("a dictionary has a key without a value"))
        }
    }

    fn value(&mut self, depth: usize) -> Result<Value> {
        for (opener, closer) in [('[', ']'), ('{', '}'), ('(', ')')] {
            if self.take(opener) {
                return self.items(Some(closer), depth + 1);
            }
        }
        for quote in ['\'', '"'] {
            if self.take(quote) {
                return self.string(quote);
            }
        }
        if self.rest.is_empty() {
            return Err(self.error("a bracket is never closed"));
        }
        let ends_word = |c: char| c.is_whitespace() || "[]{}(),:".contains(c);
        let (word, rest) = self.rest.split_at(self.rest.find(ends_word).unwrap_or(self.rest.len()));
        if word.is_empty() {
            return Err(self.error("a bracket or comma is out of place"));
        }
        self.rest = rest;
        // A call such as frozenset({1, 2}) or np.int64(3) stands for its first argument.
        if let Some(arguments) = rest.strip_prefix('(') {
            self.rest = arguments;
            let mut arguments = self.items(Some(')'), depth + 1)?;
            return Ok(arguments.get_mut(0).map_or(Value::Array(Vec::new()), Value::take));
        }
        Ok(word.into())
    }

    /// The rest of a string that `quote` has opened.
    fn string(&mut self, quote: char) -> Result<Value> {
        let mut string = String::new();
        let mut characters = self.rest.chars();
        while let Some(c) = characters.next() {
            if c == quote {
                self.rest = characters.as_str();
                return Ok(string.into());
            }
            if c != '\\' {
                string.push(c);
                continue;
            }
            match characters.next() {
                Some('n') => string.push('\n'),
                Some('t') => string.push('\t'),
                Some(escaped) => string.push(escaped),
                None => break,
            }
        }
        Err(self.error("a quotation mark is never closed"))
    }
}
