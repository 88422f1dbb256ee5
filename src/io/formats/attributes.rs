//! Which of an edge's attributes is its weight, in the formats that have attributes.

use indexmap::IndexMap;

use super::headings::{NOT_WEIGHTS, plain_heading};
use crate::io::graph_file::ReadOptions;
use crate::request::Builder;
use crate::text::number::{is_missing, is_number};
use crate::text::suggest::hint;
use crate::text::{Result, shown};

/// The names of weights, the likeliest first.
const WEIGHTS: [&str; 3] = ["weight", "edgeweight", "value"];
/// A file with more attributes than this has the first ones named in messages.
const MOST_LISTED: usize = 40;

pub struct WeightAttribute<'a> {
    /// `--weight-attribute`
    wanted: Option<&'a str>,
    /// The attributes that have been taken for a weight.
    used: Vec<String>,
    /// Until then: every attribute, and whether its values have all been numbers.
    seen: IndexMap<String, bool>,
}

impl<'a> WeightAttribute<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self { wanted: options.weight_attribute.as_deref(), used: Vec::new(), seen: IndexMap::new() }
    }

    /// The weight among one edge's attributes, which are names with values.
    pub fn pick<'v>(&mut self, attributes: &[(&'v str, &'v str)]) -> Option<&'v str> {
        let wanted = self.wanted.as_ref().map_or(&WEIGHTS[..], std::slice::from_ref);
        let Some((name, value)) = find(attributes, wanted) else {
            self.take_note(attributes);
            return None;
        };
        if self.used.len() < MOST_LISTED && !self.used.iter().any(|known| known == name) {
            self.used.push(name.into());
        }
        Some(value.trim())
    }

    fn take_note(&mut self, attributes: &[(&str, &str)]) {
        for &(name, value) in attributes.iter().filter(|(_, value)| !is_missing(value.trim())) {
            if let Some(is_numeric) = self.seen.get_mut(name) {
                *is_numeric &= is_number(value.trim());
            } else if self.seen.len() < MOST_LISTED {
                self.seen.insert(name.into(), is_number(value.trim()));
            }
        }
    }

    pub fn finish(self, builder: &mut Builder) -> Result<()> {
        let could_weigh = |(name, is_numeric): (&String, &bool)| {
            (*is_numeric && !NOT_WEIGHTS.contains(&&*plain_heading(name))).then(|| shown(name))
        };
        let numeric = self.seen.iter().filter_map(could_weigh).collect::<Vec<_>>().join(" or ");
        match (self.wanted, &self.used[..]) {
            (Some(wanted), []) => {
                let hint = hint(wanted, self.seen.keys().map(String::as_str));
                let others = if numeric.is_empty() { numeric } else { format!("; they have {numeric}") };
                return Err(format!("--weight-attribute: no edge has {}{hint}{others}", shown(wanted)).into());
            }
            (None, []) if !numeric.is_empty() => {
                let advice =
                    format!("no edge has a `weight`; --weight-attribute takes the weights from {numeric}");
                builder.notices.push(advice.clone());
                builder.doubt_weights(advice.into());
            }
            (_, [first, second, ..]) => {
                let (first, second) = (shown(first), shown(second));
                let cause =
                    format!("some edges have {first} and others {second}: choose with --weight-attribute");
                builder.spoil_weights(cause.into());
            }
            _ => {}
        }
        Ok(())
    }
}

/// The first of the `wanted` attributes that has a value, with its name. A name spelled just so comes
/// before one that differs in case or punctuation.
pub fn find<'v>(attributes: &[(&'v str, &'v str)], wanted: &[&str]) -> Option<(&'v str, &'v str)> {
    let filled = || attributes.iter().copied().filter(|(_, value)| !value.trim().is_empty());
    wanted.iter().find_map(|&wanted| {
        filled()
            .find(|&(name, _)| name == wanted)
            .or_else(|| filled().find(|(name, _)| is_alike(name, wanted)))
    })
}

/// As `find`, without the name.
pub fn value<'v>(attributes: &[(&'v str, &'v str)], wanted: &[&str]) -> Option<&'v str> {
    find(attributes, wanted).map(|(_, value)| value)
}

fn is_alike(first: &str, second: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
    }
    letters(first).eq(letters(second))
}

/// The entries of what Python prints for a dictionary, as networkx puts it after an edge. A value
/// such as `np.float64(4.0)` stands for its argument.
pub fn python_dictionary(text: &str) -> Vec<(&str, &str)> {
    let (mut entries, mut start, mut key) = (Vec::new(), 1, None);
    let (mut depth, mut quote, mut is_escaped) = (0_usize, None, false);
    for (at, byte) in text.bytes().enumerate() {
        match (quote, byte) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), b'\\') => is_escaped = true,
            (Some(open), _) => quote = Some(open).filter(|&open| open != byte),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'{' | b'[' | b'(') => depth += 1,
            (None, b':') if depth == 1 && key.is_none() => (key, start) = (Some(&text[start..at]), at + 1),
            (None, b',' | b'}') if depth == 1 => {
                entries.extend(key.take().map(|key| (unwrapped(key), unwrapped(&text[start..at]))));
                start = at + 1;
            }
            (None, b'}' | b']' | b')') => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    entries
}

fn unwrapped(literal: &str) -> &str {
    let literal = literal.trim();
    let argument =
        literal.strip_suffix(')').and_then(|call| call.split_once('(')).map(|(_, argument)| argument);
    argument.unwrap_or(literal).trim_matches(['\'', '"'])
}
