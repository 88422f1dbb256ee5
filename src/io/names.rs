//! From vertex names to vertices.

use clustercert_checker::Vertex;
use rustc_hash::FxHashMap;

use super::{
    error::{Result, shown},
    limits::MOST_VERTICES,
    number::whole,
    suggest::hint,
};

const ABSENT: Vertex = Vertex::MAX;

/// Numbers names in the order in which they first appear.
///
/// Cache misses here are most of the time that a large edge list takes, so small numbers index an
/// array and short names are their own keys.
#[derive(Default)]
pub struct Interner {
    pub names: Vec<String>,
    /// Numbers below this go into the array, whose size the input's size thus bounds.
    small: usize,
    by_number: Vec<Vertex>,
    short: FxHashMap<[u32; 5], Vertex>,
    long: FxHashMap<Box<str>, Vertex>,
}

impl Interner {
    pub fn for_text(text: &str) -> Self {
        Self { small: text.len() / 4, ..Self::default() }
    }

    pub fn vertex(&mut self, name: &str) -> Result<Vertex> {
        let number = whole(name).filter(|&n| n < self.small && (name.len() == 1 || !name.starts_with('0')));
        let slot = if let Some(number) = number {
            if number >= self.by_number.len() {
                self.by_number.resize(number + 1, ABSENT);
            }
            &mut self.by_number[number]
        } else if name.len() < 20 {
            let mut bytes = [name.len() as u8; 20];
            bytes[..name.len()].copy_from_slice(name.as_bytes());
            let key = std::array::from_fn(|i| u32::from_le_bytes(bytes.as_chunks().0[i]));
            self.short.entry(key).or_insert(ABSENT)
        } else if let Some(&known) = self.long.get(name) {
            return Ok(known);
        } else {
            self.long.entry(name.into()).or_insert(ABSENT)
        };
        if *slot == ABSENT {
            if name.is_empty() {
                return Err("a vertex has no name".into());
            } else if self.names.len() == MOST_VERTICES {
                return Err(format!("there are more vertices than the limit of {MOST_VERTICES}").into());
            }
            *slot = self.names.len() as Vertex;
            self.names.push(name.into());
        }
        Ok(*slot)
    }
}

/// Finds the vertices of a graph that has been read.
pub struct Lookup<'a> {
    names: &'a [String],
    vertices: FxHashMap<&'a str, Vertex>,
}

impl<'a> Lookup<'a> {
    pub fn new(names: &'a [String]) -> Self {
        Self { names, vertices: names.iter().map(String::as_str).zip(0..).collect() }
    }

    pub fn get(&self, name: &str) -> Option<Vertex> {
        self.vertices.get(name).copied()
    }

    /// The vertex, or a message with a suggestion.
    pub fn find(&self, name: &str) -> std::result::Result<Vertex, String> {
        self.get(name).ok_or_else(|| {
            let advice = match whole(name) {
                Some(0) if self.get("1").is_some() => " (its vertices count from 1)".into(),
                Some(n) if n == self.names.len() && self.get("0").is_some() => {
                    " (its vertices count from 0)".into()
                }
                Some(_) => String::new(),
                None => hint(name, self.names.iter().map(String::as_str)),
            };
            format!("the graph has no vertex {}{advice}", shown(name))
        })
    }
}

/// The names "first", "first + 1", and so on.
pub fn numbered(first: usize, count: usize) -> Vec<String> {
    (first..first + count).map(|number| itoa::Buffer::new().format(number).into()).collect()
}
