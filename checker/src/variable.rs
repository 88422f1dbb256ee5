//! The 0/1 variables that every solution sets.

use std::fmt;
use std::hash::{Hash, Hasher};

use crate::Vertex;
use crate::graph::MOST_VERTICES;
use crate::text::{parse, quoted};

/// The two vertices of a pair are in increasing order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    /// Both are in the same cluster.
    Together(Vertex, Vertex),
    /// In an `each` lemma, the cluster holds exactly one of the two. Elsewhere it is 0.
    Divided(Vertex, Vertex),
    /// The vertex is in some cluster.
    Kept(Vertex),
    /// The pair is together, is not an edge of the graph, and is not left out.
    Inserted(Vertex, Vertex),
    /// The cluster that a `columns` lemma lists at this position is used. Elsewhere it is 0.
    Column(u32),
}

impl Variable {
    pub fn together(u: Vertex, v: Vertex) -> Self {
        Self::Together(u.min(v), u.max(v))
    }

    pub fn divided(u: Vertex, v: Vertex) -> Self {
        Self::Divided(u.min(v), u.max(v))
    }

    pub fn inserted(u: Vertex, v: Vertex) -> Self {
        Self::Inserted(u.min(v), u.max(v))
    }

    /// The letter, and the two numbers that follow it: equal if there is only one.
    #[inline]
    pub fn fields(self) -> (u8, Vertex, Vertex) {
        match self {
            Self::Together(u, v) => (b'x', u, v),
            Self::Divided(u, v) => (b'd', u, v),
            Self::Kept(v) => (b'y', v, v),
            Self::Inserted(u, v) => (b'i', u, v),
            Self::Column(index) => (b'z', index, index),
        }
    }

    /// Reads a word such as `x3,5` or `y7`.
    pub(crate) fn read(word: &str, vertex_count: usize) -> Result<Self, String> {
        let unknown = || format!("{} is not a variable", quoted(word));
        let (letter, numbers) = word.split_at_checked(1).ok_or_else(unknown)?;
        let numbers: Vec<Vertex> = numbers.splitn(2, ',').map(parse).collect::<Result<_, _>>()?;
        match (letter, numbers.as_slice()) {
            ("z", &[index]) if (index as usize) < MOST_VERTICES => Ok(Self::Column(index)),
            _ if numbers.iter().any(|&v| v as usize >= vertex_count) => Err(unknown()),
            ("x", &[u, v]) if u < v => Ok(Self::Together(u, v)),
            ("d", &[u, v]) if u < v => Ok(Self::Divided(u, v)),
            ("y", &[v]) => Ok(Self::Kept(v)),
            ("i", &[u, v]) if u < v => Ok(Self::Inserted(u, v)),
            _ => Err(unknown()),
        }
    }
}

/// As one integer, which is cheaper to hash than three.
impl Hash for Variable {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        const NUMBER_BITS: u32 = MOST_VERTICES.ilog2();
        let (letter, u, v) = self.fields();
        hasher.write_u64((u64::from(letter) << (2 * NUMBER_BITS)) | (u64::from(u) << NUMBER_BITS) | u64::from(v));
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.fields() {
            (letter, u, v) if u == v => write!(out, "{}{u}", letter as char),
            (letter, u, v) => write!(out, "{}{u},{v}", letter as char),
        }
    }
}
