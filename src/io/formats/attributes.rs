//! Which of an edge's attributes is its weight, in the formats that have attributes.

use indexmap::IndexMap;

use super::headings::{NOT_WEIGHTS, plain_heading};
use crate::io::read_options::ReadOptions;
use crate::request::{Builder, Direction};
use crate::text::number::{is_missing, is_number};
use crate::text::suggest::hint;
use crate::text::{Result, shown};

/// The names of weights, the likeliest first.
const WEIGHTS: [&str; 3] = ["weight", "edgeweight", "value"];
/// A file with more attributes than this has the first ones named in messages.
const MOST_LISTED: usize = 40;
/// Every node or edge is searched for the attributes that have a default, so a file cannot have any number.
pub const MOST_DEFAULTS: usize = 64;

/// A name with its value.
pub type Attribute<'a> = (&'a str, &'a str);
pub type OwnedAttribute = (String, String);

/// Picks each edge's weight, and at the end says whether the choice is in doubt.
pub struct WeightAttribute<'a> {
    /// `--weight-attribute`
    wanted: Option<&'a str>,
    /// The attributes that have been taken for a weight.
    used: Vec<String>,
    /// The attributes of the edges without a weight, and whether their values have all been numbers.
    seen: IndexMap<String, bool>,
}

impl<'a> WeightAttribute<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self { wanted: options.weight_attribute.as_deref(), used: Vec::new(), seen: IndexMap::new() }
    }

    /// The weight among one edge's attributes.
    pub fn pick<'v>(&mut self, attributes: &[Attribute<'v>]) -> Option<&'v str> {
        let found = match self.wanted {
            Some(wanted) => find(attributes, &[wanted]),
            None => find(attributes, &WEIGHTS),
        };
        let Some((name, value)) = found else {
            self.take_note(attributes);
            return None;
        };
        if self.used.len() < MOST_LISTED && !self.used.iter().any(|known| known == name) {
            self.used.push(name.into());
        }
        Some(value.trim())
    }

    fn take_note(&mut self, attributes: &[Attribute]) {
        for &(name, value) in attributes {
            let value = value.trim();
            if is_missing(value) {
                continue;
            }
            if let Some(is_numeric) = self.seen.get_mut(name) {
                *is_numeric &= is_number(value);
            } else if self.seen.len() < MOST_LISTED {
                self.seen.insert(name.into(), is_number(value));
            }
        }
    }

    pub fn finish(self, builder: &mut Builder) -> Result<()> {
        let candidates = self.candidates();
        match (self.wanted, &self.used[..]) {
            (Some(wanted), []) => {
                let hint = hint(wanted, self.seen.keys().map(String::as_str));
                let mut cause = format!("--weight-attribute: no edge has {}{hint}", shown(wanted));
                if !candidates.is_empty() {
                    cause += &format!("; they have {candidates}");
                }
                return Err(cause.into());
            }
            (None, []) if !candidates.is_empty() => {
                let advice =
                    format!("no edge has a `weight`; --weight-attribute takes the weights from {candidates}");
                builder.notices.push(advice.clone());
                builder.doubt_weights(advice.into());
            }
            (_, [first, second, ..]) => {
                let mixture = format!("some edges have {} and others {}", shown(first), shown(second));
                builder.spoil_weights(format!("{mixture}: choose with --weight-attribute").into());
            }
            _ => {}
        }
        Ok(())
    }

    /// The other attributes that could be weights, as a message lists them.
    fn candidates(&self) -> String {
        let mut names = Vec::new();
        for (name, &is_numeric) in &self.seen {
            if is_numeric && !NOT_WEIGHTS.contains(&plain_heading(name).as_str()) {
                names.push(shown(name));
            }
        }
        names.join(" or ")
    }
}

/// The first of the `wanted` attributes that has a value. A name spelled just so comes before one that
/// differs in case or punctuation.
pub fn find<'v>(attributes: &[Attribute<'v>], wanted: &[&str]) -> Option<Attribute<'v>> {
    let filled = || attributes.iter().copied().filter(|(_, value)| !value.trim().is_empty());
    wanted.iter().find_map(|&wanted| {
        let exact = filled().find(|&(name, _)| name == wanted);
        exact.or_else(|| filled().find(|(name, _)| letters(name).eq(letters(wanted))))
    })
}

/// As `find`, without the name.
pub fn value<'v>(attributes: &[Attribute<'v>], wanted: &[&str]) -> Option<&'v str> {
    find(attributes, wanted).map(|(_, value)| value)
}

fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}

/// The entries of what Python prints for a dictionary, as networkx puts it after an edge. `text` starts
/// with the opening brace.
pub fn python_dictionary(text: &str) -> Vec<Attribute<'_>> {
    let mut entries = Vec::new();
    // Where the current key or value starts, and the key once its colon has been passed.
    let mut start = 1;
    let mut key = None;
    // Only the punctuation at depth 1, outside strings, is the dictionary's own.
    let mut depth = 0_usize;
    let mut open_quote = None;
    let mut is_escaped = false;
    for (at, byte) in text.bytes().enumerate() {
        if let Some(quote) = open_quote {
            if is_escaped {
                is_escaped = false;
            } else if byte == b'\\' {
                is_escaped = true;
            } else if byte == quote {
                open_quote = None;
            }
            continue;
        }
        match byte {
            b'\'' | b'"' => open_quote = Some(byte),
            b'{' | b'[' | b'(' => depth += 1,
            b':' if depth == 1 && key.is_none() => {
                key = Some(&text[start..at]);
                start = at + 1;
            }
            b',' | b'}' if depth == 1 => {
                if let Some(key) = key.take() {
                    entries.push((unwrapped(key), unwrapped(&text[start..at])));
                }
                start = at + 1;
            }
            b'}' | b']' | b')' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    entries
}

/// Without quotation marks. A call such as `np.float64(4.0)` stands for its argument.
fn unwrapped(literal: &str) -> &str {
    let literal = literal.trim();
    let call = literal.strip_suffix(')').and_then(|call| call.split_once('('));
    let argument = call.map_or(literal, |(_function, argument)| argument);
    argument.trim_matches(['\'', '"'])
}

/// The value of a graph's `directed` key, however its writer spells truth.
pub fn direction(value: &str) -> Result<Direction> {
    match value.to_ascii_lowercase().as_str() {
        "1" | "1.0" | "true" | "yes" => Ok(Direction::Directed),
        "0" | "0.0" | "false" | "no" => Ok(Direction::Undirected),
        _ => Err(format!("`directed` must be 0 or 1, or true or false, and is {}", shown(value)).into()),
    }
}
