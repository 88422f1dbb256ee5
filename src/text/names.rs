//! From vertex names to vertices.

use std::hash::BuildHasher;

use clustercert_checker::Vertex;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{
    error::{Result, shown},
    limits::MOST_VERTICES,
    number::whole,
    suggest::hint,
};

const ABSENT: Vertex = Vertex::MAX;

/// A short name, padded with its length.
type Key = [u8; 28];

/// Numbers names in the order in which they first appear.
///
/// Waiting for memory here is most of the time that a large edge list takes. So small numbers index
/// an array, and short names sit in a table of our own, whose slots `warm` can fetch many at a time.
#[derive(Clone, Debug)]
pub struct Interner {
    pub names: Vec<String>,
    /// Numbers below this go into the array, whose size the input's size thus bounds.
    small: usize,
    by_number: Vec<Vertex>,
    short: ShortNames,
    long: FxHashMap<Box<str>, Vertex>,
}

/// Where a name is kept.
#[derive(Clone, Copy)]
pub enum Place {
    Number(usize),
    Short(Key, u64),
    Long,
}

fn hash(key: &Key) -> u64 {
    FxBuildHasher.hash_one(key)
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
            short: ShortNames::with_lines(1),
            long: FxHashMap::default(),
        }
    }

    pub fn place(&self, name: &str) -> Place {
        match whole(name) {
            Some(number) if number < self.small && (name.len() == 1 || !name.starts_with('0')) => {
                Place::Number(number)
            }
            _ if name.len() < size_of::<Key>() => {
                let mut key = [name.len() as u8; size_of::<Key>()];
                key[..name.len()].copy_from_slice(name.as_bytes());
                Place::Short(key, hash(&key))
            }
            _ => Place::Long,
        }
    }

    /// Brings these places into the cache. The loads do not wait for each other, as lookups would.
    pub fn warm(&self, places: &[Place]) {
        let mut loaded = 0;
        for place in places {
            loaded ^= match *place {
                Place::Number(number) => self.by_number.get(number).copied().unwrap_or(0),
                Place::Short(_, hash) => self.short.lines[self.short.home(hash)].vertices[0],
                Place::Long => 0,
            };
        }
        // Only now is it known which names have overflowed into another line.
        for place in places {
            if let Place::Short(key, hash) = place {
                loaded ^= self.short.likely_line(key, *hash).vertices[0];
            }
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
            Place::Short(ref key, hash) => self.short.entry(key, hash),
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

const NAMES_PER_LINE: usize = 2;

/// The names that fit one cache line, so that one fetch finds nearly every name.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct CacheLine {
    keys: [Key; NAMES_PER_LINE],
    /// `ABSENT` in a free slot.
    vertices: [Vertex; NAMES_PER_LINE],
}

impl CacheLine {
    /// Whether each slot holds the key or is free. Both are compared, since no processor could predict which.
    #[inline]
    fn fits(&self, key: &Key) -> [bool; NAMES_PER_LINE] {
        let fits = |slot: usize| (self.keys[slot] == *key) | (self.vertices[slot] == ABSENT);
        [fits(0), fits(1)]
    }
}

/// A table with open addressing: a power of two long, and at most half full.
#[derive(Clone, Debug)]
struct ShortNames {
    lines: Vec<CacheLine>,
    used: usize,
}

impl ShortNames {
    fn with_lines(count: usize) -> Self {
        let keys = [Key::default(); NAMES_PER_LINE];
        let free = CacheLine { keys, vertices: [ABSENT; NAMES_PER_LINE] };
        Self { lines: vec![free; count], used: 0 }
    }

    fn home(&self, hash: u64) -> usize {
        hash as usize & (self.lines.len() - 1)
    }

    /// The key's home if it could be there, and otherwise the next line.
    fn likely_line(&self, key: &Key, hash: u64) -> &CacheLine {
        let home = self.home(hash);
        let [first, second] = self.lines[home].fits(key);
        let overflows = !(first | second);
        &self.lines[(home + usize::from(overflows)) & (self.lines.len() - 1)]
    }

    /// The line and the slot that hold the key, or the free ones that would.
    fn position(&self, key: &Key, hash: u64) -> (usize, usize) {
        let mut index = self.home(hash);
        loop {
            let [first, second] = self.lines[index].fits(key);
            if first | second {
                return (index, usize::from(!first));
            }
            index = (index + 1) & (self.lines.len() - 1);
        }
    }

    /// The key's vertex. If that is `ABSENT`, the caller sets it.
    fn entry(&mut self, key: &Key, hash: u64) -> &mut Vertex {
        if 2 * self.used >= NAMES_PER_LINE * self.lines.len() {
            self.grow();
        }
        let (index, slot) = self.position(key, hash);
        let line = &mut self.lines[index];
        if line.vertices[slot] == ABSENT {
            line.keys[slot] = *key;
            self.used += 1;
        }
        &mut line.vertices[slot]
    }

    #[cold]
    fn grow(&mut self) {
        let mut larger = Self::with_lines(2 * self.lines.len());
        for line in &self.lines {
            for (key, vertex) in line.keys.iter().zip(line.vertices) {
                if vertex != ABSENT {
                    *larger.entry(key, hash(key)) = vertex;
                }
            }
        }
        *self = larger;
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
