//! How a solution refers to the graph's vertices.

use std::str::FromStr;

use clustercert_checker::Vertex;
use rustc_hash::FxHashMap;

use super::write::needs_guard;
use crate::text::names::Lookup;
use crate::text::number::{Decimal, float_spelled_integer, whole};
use crate::text::suggest::choose;
use crate::text::{Error, Result, shown};

/// What positions and indices refer to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VertexOrder {
    /// The order in which the graph's file declares its vertices, or first mentions them.
    File,
    /// The names are numbers, in increasing order.
    Numeric,
}

impl VertexOrder {
    /// The values of `--vertex-order`.
    pub const NAMES: &[(&str, Self)] = &[("file", Self::File), ("numeric", Self::Numeric)];

    pub(super) fn vertices(self, names: &[String]) -> Result<Vec<Vertex>> {
        let mut vertices: Vec<_> = (0..names.len() as Vertex).collect();
        if self == Self::Numeric {
            let number = |name: &String| {
                Decimal::parse(name).ok_or_else(|| {
                    format!(
                        "--vertex-order numeric needs numbers, and the graph has the vertex {}",
                        shown(name)
                    )
                })
            };
            let numbers = names.iter().map(number).collect::<std::result::Result<Vec<_>, _>>()?;
            vertices.sort_by_key(|&v| numbers[v as usize]);
        }
        Ok(vertices)
    }
}

impl FromStr for VertexOrder {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        choose("vertex order", name, Self::NAMES)
    }
}

/// A whole number, also where a program has written it as a float.
pub fn integer(text: &str) -> Option<usize> {
    whole(text).or_else(|| whole(&float_spelled_integer(text)?))
}

pub enum Naming<'a> {
    Names {
        lookup: Lookup<'a>,
        /// The plain spellings of the names that are whole numbers written as floats.
        respelled: FxHashMap<String, Vertex>,
    },
    /// The number `first + i` stands for `vertices[i]`.
    Indices { first: usize, vertices: Vec<Vertex> },
}

impl<'a> Naming<'a> {
    pub fn by_name(names: &'a [String]) -> Self {
        let respelled = names.iter().zip(0..).filter_map(|(name, v)| Some((float_spelled_integer(name)?, v)));
        Self::Names { lookup: Lookup::new(names), respelled: respelled.collect() }
    }

    /// In a sheet of ours, an apostrophe guards against formulas.
    pub fn get(&self, name: &str, is_sheet: bool) -> Option<Vertex> {
        match self {
            Self::Indices { first, vertices } => vertices.get(integer(name)?.checked_sub(*first)?).copied(),
            Self::Names { lookup, respelled } => {
                let unguarded = name
                    .strip_prefix('\'')
                    .filter(|rest| needs_guard(rest))
                    .and_then(|rest| lookup.get(rest));
                let by_number = || {
                    let plain = float_spelled_integer(name);
                    let plain = plain.as_deref().unwrap_or(name);
                    lookup.get(plain).or_else(|| respelled.get(plain).copied())
                };
                unguarded.filter(|_| is_sheet).or_else(|| lookup.get(name)).or(unguarded).or_else(by_number)
            }
        }
    }

    /// Why a name that `get` does not find is no vertex.
    pub fn complaint(&self, name: &str) -> String {
        match self {
            Self::Names { lookup, .. } => lookup.complaint(name),
            Self::Indices { .. } => format!("{} is not the index of a vertex", shown(name)),
        }
    }
}
