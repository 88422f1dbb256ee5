//! How a solution refers to the graph's vertices.

use clustercert_checker::Vertex;
use rustc_hash::FxHashMap;

use super::sheet::unguarded;
use crate::text::names::Lookup;
use crate::text::number::{float_spelled_integer, whole};
use crate::text::shown;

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
        let mut respelled = FxHashMap::default();
        for (v, name) in (0..).zip(names) {
            if let Some(plain) = float_spelled_integer(name) {
                respelled.insert(plain, v);
            }
        }
        Self::Names { lookup: Lookup::new(names), respelled }
    }

    pub fn get(&self, name: &str, is_sheet: bool) -> Option<Vertex> {
        match self {
            Self::Indices { first, vertices } => {
                let position = integer(name)?.checked_sub(*first)?;
                vertices.get(position).copied()
            }
            Self::Names { lookup, respelled } => {
                let exact = lookup.get(name);
                let behind_guard = unguarded(name).and_then(|name| lookup.get(name));
                // In a sheet, an apostrophe is most likely our guard. Elsewhere it is part of the name.
                let by_name = if is_sheet { behind_guard.or(exact) } else { exact.or(behind_guard) };
                by_name.or_else(|| {
                    let plain = float_spelled_integer(name);
                    let plain = plain.as_deref().unwrap_or(name);
                    lookup.get(plain).or_else(|| respelled.get(plain).copied())
                })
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
