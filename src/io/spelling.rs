//! Names that are spelled in more than one way.

use std::hash::Hasher;

use clustercert_checker::Vertex;
use indexmap::IndexSet;
use rustc_hash::FxHasher;
use unicode_normalization::UnicodeNormalization;

use crate::request::Builder;
use crate::text::number::{float_spelled_integer, whole};
use crate::text::{counted, shown};

/// pandas, NumPy and R write the number 2 as `2.0`, `2.000e+00` or `2e+00` in some columns and not in
/// others. If every name is a whole number and one has two spellings, all are taken as numbers.
pub fn unite_numbers(builder: &mut Builder) {
    let Some(example) = builder.names.iter().position(|name| !is_plain_integer(name)) else { return };
    let mut numbers = IndexSet::new();
    let mut new_vertices = Vec::new();
    for name in &builder.names {
        let number = match float_spelled_integer(name) {
            Some(number) => number,
            None if is_plain_integer(name) => name.clone(),
            None => return,
        };
        let (position, _) = numbers.insert_full(number);
        new_vertices.push(position as Vertex);
    }
    if numbers.len() < builder.names.len() {
        let name = shown(&builder.names[example]);
        let number = &numbers[new_vertices[example] as usize];
        builder.notices.push(format!("took {name} as the vertex {number}, and so on"));
        builder.rename(&new_vertices, numbers.into_iter().collect());
    }
}

fn is_plain_integer(name: &str) -> bool {
    whole(name.strip_prefix('-').unwrap_or(name)).is_some()
}

/// Sorting these brings like names together, and spares a folded copy of every name.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct HashedName {
    folded_hash: u64,
    vertex: usize,
}

/// A notice if some names differ only in case, spaces, Unicode form or the spelling of a number.
pub fn lookalike_notice(names: &[String]) -> Option<String> {
    if !names.iter().any(|name| is_changed_by_folding(name)) {
        return None;
    }
    let hashed = |vertex: usize| HashedName { folded_hash: folded_hash(&names[vertex]), vertex };
    let mut sorted: Vec<_> = (0..names.len()).map(hashed).collect();
    sorted.sort_unstable();
    let are_alike = |a: &HashedName, b: &HashedName| {
        a.folded_hash == b.folded_hash && folded(&names[a.vertex]) == folded(&names[b.vertex])
    };
    let alike = sorted.windows(2).filter(|two| are_alike(&two[0], &two[1]));
    let example = alike.clone().min_by_key(|two| two[0].vertex)?;
    Some(format!(
        "kept names apart that differ only in case, spaces or spelling: {}, such as {} and {}",
        counted(alike.count(), "pair"),
        shown(&names[example[0].vertex]),
        shown(&names[example[1].vertex]),
    ))
}

/// A quick test, which may say yes where the answer is no.
fn is_changed_by_folding(name: &str) -> bool {
    let is_kept = |byte: u8| byte.is_ascii_graphic() && !byte.is_ascii_uppercase();
    !name.bytes().all(is_kept) || float_spelled_integer(name).is_some()
}

/// The same for all names that look alike.
fn folded(name: &str) -> String {
    if let Some(number) = float_spelled_integer(name) {
        number
    } else if name.is_ascii() {
        name.chars().filter(|&c| !is_invisible(c)).map(|c| c.to_ascii_lowercase()).collect()
    } else {
        name.nfkc().filter(|&c| !is_invisible(c)).flat_map(char::to_lowercase).collect()
    }
}

/// White space, a soft hyphen, and spaces and joiners of no width.
fn is_invisible(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200d}' | '\u{2060}')
}

fn folded_hash(name: &str) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write(folded(name).as_bytes());
    hasher.finish()
}
