//! From vertex names to vertices.

use clustercert_checker::Vertex;
use rustc_hash::FxHashMap;

use super::error::{Result, shown};
use super::limits::MOST_VERTICES;
use super::name_table::{ABSENT, NameKey, NameTable};
use super::number::whole;
use super::suggest::hint;

/// With its vertex, a key of this many bytes is a quarter of a cache line. Most ids and symbols fit.
const SHORT_BYTES: usize = 12;
/// And this is half a line, which takes accession numbers and most people's names.
const MEDIUM_BYTES: usize = 28;

/// Numbers names in the order in which they first appear.
///
/// Waiting for memory here is most of the time that a large edge list takes. So small numbers index
/// an array, and short names sit in tables of our own, whose slots `warm` can fetch many at a time.
#[derive(Clone, Debug)]
pub struct Interner {
    pub names: Vec<String>,
    /// Numbers below this go into the array, whose size the input's size thus bounds.
    small: usize,
    by_number: Vec<Vertex>,
    short: NameTable<SHORT_BYTES, 4>,
    medium: NameTable<MEDIUM_BYTES, 2>,
    long: FxHashMap<Box<str>, Vertex>,
}

/// Where a name is kept.
#[derive(Clone, Copy)]
pub enum Place {
    Number(usize),
    Short(NameKey<SHORT_BYTES>),
    Medium(NameKey<MEDIUM_BYTES>),
    Long,
}

impl Interner {
    pub fn for_text(text: &str) -> Self {
        Self::new(text.len() / size_of::<Vertex>())
    }

    /// Numbers below `small` are found in an array.
    pub fn new(small: usize) -> Self {
        Self {
            names: Vec::new(),
            small,
            by_number: Vec::new(),
            short: NameTable::with_lines(1),
            medium: NameTable::with_lines(1),
            long: FxHashMap::default(),
        }
    }

    #[inline(always)]
    pub fn place(&self, name: &str) -> Place {
        let has_leading_zero = name.len() > 1 && name.starts_with('0');
        if let Some(number) = whole(name).filter(|&number| number < self.small && !has_leading_zero) {
            Place::Number(number)
        } else if let Some(key) = NameKey::new(name) {
            Place::Short(key)
        } else if let Some(key) = NameKey::new(name) {
            Place::Medium(key)
        } else {
            Place::Long
        }
    }

    /// Brings these places into the cache. The loads do not wait for each other, as lookups would.
    pub fn warm(&self, places: &[Place]) {
        let mut loaded = 0;
        for place in places {
            loaded ^= match *place {
                Place::Number(number) => self.by_number.get(number).copied().unwrap_or(0),
                Place::Short(ref key) => self.short.touch(key),
                Place::Medium(ref key) => self.medium.touch(key),
                Place::Long => 0,
            };
        }
        std::hint::black_box(loaded);
    }

    pub fn vertex(&mut self, name: &str) -> Result<Vertex> {
        self.vertex_at(name, &self.place(name))
    }

    pub fn vertex_at(&mut self, name: &str, place: &Place) -> Result<Vertex> {
        let slot = match *place {
            Place::Number(number) => {
                if number >= self.by_number.len() {
                    self.by_number.resize(number + 1, ABSENT);
                }
                &mut self.by_number[number]
            }
            Place::Short(ref key) => self.short.entry(key),
            Place::Medium(ref key) => self.medium.entry(key),
            Place::Long => match self.long.get(name) {
                Some(&known) => return Ok(known),
                None => self.long.entry(name.into()).or_insert(ABSENT),
            },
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

    pub fn find(&self, name: &str) -> std::result::Result<Vertex, String> {
        self.get(name).ok_or_else(|| self.complaint(name))
    }

    /// That there is no such vertex, with a suggestion.
    pub fn complaint(&self, name: &str) -> String {
        let advice = match whole(name) {
            Some(0) if self.get("1").is_some() => " (its vertices count from 1)".into(),
            Some(n) if n == self.names.len() && self.get("0").is_some() => {
                " (its vertices count from 0)".into()
            }
            Some(_) => String::new(),
            None => hint(name, self.names.iter().map(String::as_str)),
        };
        format!("the graph has no vertex {}{advice}", shown(name))
    }
}

/// The names "first", "first + 1", and so on.
pub fn numbered(first: usize, count: usize) -> Vec<String> {
    (first..first + count).map(|number| itoa::Buffer::new().format(number).into()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_of_every_length_keep_their_vertices_as_the_tables_grow() {
        let mut names = Vec::new();
        for number in 0..300 {
            for width in 0..=MEDIUM_BYTES {
                // Padding a key must not make it equal to a longer name.
                let filler = char::from(width as u8).to_string().repeat(width);
                names.push(format!("{number}{filler}"));
                names.push(format!("0{number}{filler}"));
            }
        }
        let mut interner = Interner::new(100);
        for _ in 0..2 {
            for (name, expected) in names.iter().zip(0..) {
                assert_eq!(interner.vertex(name).unwrap(), expected, "{name:?}");
            }
        }
    }
}
