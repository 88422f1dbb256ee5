//! A hash table of short names that finds nearly every one with a single fetch from memory.

use std::hash::BuildHasher;

use clustercert_checker::Vertex;
use rustc_hash::FxBuildHasher;

/// The vertex of a free slot.
pub const ABSENT: Vertex = Vertex::MAX;

/// A name of under `BYTES` bytes, padded with its length.
#[derive(Clone, Copy)]
pub struct NameKey<const BYTES: usize> {
    bytes: [u8; BYTES],
    hash: u32,
}

impl<const BYTES: usize> NameKey<BYTES> {
    /// `None` if the name is too long.
    #[inline]
    pub fn new(name: &str) -> Option<Self> {
        if name.len() >= BYTES {
            return None;
        }
        let mut bytes = [name.len() as u8; BYTES];
        bytes[..name.len()].copy_from_slice(name.as_bytes());
        Some(Self { bytes, hash: hash(name.as_bytes()) })
    }

    fn from_padded(bytes: [u8; BYTES]) -> Self {
        let length = usize::from(bytes[BYTES - 1]);
        Self { bytes, hash: hash(&bytes[..length]) }
    }
}

#[inline]
fn hash(name: &[u8]) -> u32 {
    FxBuildHasher.hash_one(name) as u32
}

/// `SLOTS` keys with their vertices, which together fill the 64 bytes.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct CacheLine<const BYTES: usize, const SLOTS: usize> {
    keys: [[u8; BYTES]; SLOTS],
    vertices: [Vertex; SLOTS],
}

impl<const BYTES: usize, const SLOTS: usize> CacheLine<BYTES, SLOTS> {
    /// The first slot that holds the key or is free.
    #[inline]
    fn slot_for(&self, key: &NameKey<BYTES>) -> Option<usize> {
        // All are compared, since no processor could predict where to stop.
        let mut fitting = 0u32;
        for slot in 0..SLOTS {
            let fits = (self.keys[slot] == key.bytes) | (self.vertices[slot] == ABSENT);
            fitting |= u32::from(fits) << slot;
        }
        (fitting != 0).then(|| fitting.trailing_zeros() as usize)
    }
}

/// Open addressing over cache lines: a power of two of them, at most half full.
#[derive(Clone, Debug)]
pub struct NameTable<const BYTES: usize, const SLOTS: usize> {
    lines: Vec<CacheLine<BYTES, SLOTS>>,
    used: usize,
}

impl<const BYTES: usize, const SLOTS: usize> NameTable<BYTES, SLOTS> {
    pub fn with_lines(count: usize) -> Self {
        let free = CacheLine { keys: [[0; BYTES]; SLOTS], vertices: [ABSENT; SLOTS] };
        Self { lines: vec![free; count], used: 0 }
    }

    /// Some word of the line where the search for this key begins. Reading it brings the line into the cache.
    #[inline]
    pub fn touch(&self, key: &NameKey<BYTES>) -> Vertex {
        self.lines[self.wrapped(key.hash as usize)].vertices[0]
    }

    /// The key's vertex. If that is `ABSENT`, the caller sets it.
    #[inline]
    pub fn entry(&mut self, key: &NameKey<BYTES>) -> &mut Vertex {
        if 2 * self.used >= SLOTS * self.lines.len() {
            self.grow();
        }
        let mut index = self.wrapped(key.hash as usize);
        let slot = loop {
            match self.lines[index].slot_for(key) {
                Some(slot) => break slot,
                None => index = self.wrapped(index + 1),
            }
        };
        let line = &mut self.lines[index];
        if line.vertices[slot] == ABSENT {
            line.keys[slot] = key.bytes;
            self.used += 1;
        }
        &mut line.vertices[slot]
    }

    fn wrapped(&self, index: usize) -> usize {
        index & (self.lines.len() - 1)
    }

    #[cold]
    fn grow(&mut self) {
        let mut larger = Self::with_lines(2 * self.lines.len());
        for line in &self.lines {
            for (bytes, vertex) in line.keys.into_iter().zip(line.vertices) {
                if vertex != ABSENT {
                    *larger.entry(&NameKey::from_padded(bytes)) = vertex;
                }
            }
        }
        *self = larger;
    }
}
