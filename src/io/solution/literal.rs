//! What Python prints for lists, tuples, sets and dictionaries, as the JSON value of the same shape.

use serde_json::{Map, Value};

use crate::io::{decode::line_at, json::name_of, nesting::too_deep};
use crate::text::limits::MOST_NESTING;
use crate::text::{Error, Result};

/// Several values, such as a set on each line, come as one list. Numbers come as their text.
pub fn parse(text: &str) -> Result<Value> {
    let mut parser = Parser { text, rest: text };
    Ok(match parser.items(None, 0)? {
        Value::Array(mut values) if values.len() == 1 => values.remove(0),
        values => values,
    })
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
}

impl Parser<'_> {
    fn line(&self) -> usize {
        line_at(self.text.as_bytes(), (self.text.len() - self.rest.len()).min(self.text.trim_end().len()))
    }

    fn take(&mut self, mark: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    /// Everything up to `closer`, or up to the end. NumPy puts no commas between items.
    fn items(&mut self, closer: Option<char>, depth: usize) -> Result<Value> {
        if depth > MOST_NESTING {
            return Err(too_deep(self.line()));
        }
        let (mut list, mut entries) = (Vec::new(), Map::new());
        while !closer.map_or(self.rest.trim_start().is_empty(), |closer| self.take(closer)) {
            let item = self.value(depth)?;
            if closer == Some('}') && self.take(':') {
                let key = name_of(&item).unwrap_or_default();
                if entries.insert(key, self.value(depth)?).is_some() {
                    return Err(Error::at(self.line(), "a dictionary has the same key twice"));
                }
            } else {
                list.push(item);
            }
            self.take(',');
        }
        match (list.is_empty(), entries.is_empty()) {
            (_, true) => Ok(list.into()),
            (true, false) => Ok(entries.into()),
            (false, false) => Err(Error::at(self.line(), "a dictionary has a key without a value")),
        }
    }

    fn value(&mut self, depth: usize) -> Result<Value> {
        for (opener, closer) in [('[', ']'), ('{', '}')] {
            if self.take(opener) {
                return self.items(Some(closer), depth + 1);
            }
        }
        if self.take('(') {
            return self.items(Some(')'), depth + 1);
        } else if let Some(quote) = ['\'', '"'].into_iter().find(|&quote| self.take(quote)) {
            return self.string(quote);
        }
        let end =
            self.rest.find(|c: char| c.is_whitespace() || "[]{}(),:".contains(c)).unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(end);
        if word.is_empty() {
            let cause = if rest.is_empty() {
                "a bracket is never closed"
            } else {
                "a bracket or comma is out of place"
            };
            return Err(Error::at(self.line(), cause));
        }
        self.rest = rest;
        let Some(arguments) = rest.strip_prefix('(') else { return Ok(word.into()) };
        // A call such as frozenset({1, 2}) or np.int64(3) stands for its argument.
        self.rest = arguments;
        Ok(self.items(Some(')'), depth + 1)?.get_mut(0).map_or(Value::Array(Vec::new()), Value::take))
    }

    fn string(&mut self, quote: char) -> Result<Value> {
        let (mut string, mut characters) = (String::new(), self.rest.chars());
        while let Some(c) = characters.next() {
            match c {
                '\\' => string.extend(characters.next().map(|escaped| match escaped {
                    'n' => '\n',
                    't' => '\t',
                    other => other,
                })),
                _ if c == quote => {
                    self.rest = characters.as_str();
                    return Ok(string.into());
                }
                _ => string.push(c),
            }
        }
        Err(Error::at(self.line(), "a quotation mark is never closed"))
    }
}
