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
    let is_plain = |name: &str| whole(name.strip_prefix('-').unwrap_or(name)).is_some();
    if builder.names.iter().all(|name| is_plain(name)) {
        return;
    }
    let (mut numbers, mut image) = (IndexSet::new(), Vec::new());
    for name in &builder.names {
        let Some(number) = float_spelled_integer(name).or_else(|| is_plain(name).then(|| name.clone()))
        else {
            return;
        };
        image.push(numbers.insert_full(number).0 as Vertex);
    }
    if numbers.len() < builder.names.len() {
        let example = builder.names.iter().zip(&image).find(|(name, _)| !is_plain(name));
        let notice = example.map(|(name, &v)| {
            format!("took {} as the vertex {}, and so on", shown(name), numbers[v as usize])
        });
        builder.notices.extend(notice);
        builder.rename(&image, numbers.into_iter().collect());
    }
}

/// A notice if some names differ only in case, spaces, Unicode form or the spelling of a number.
pub fn lookalikes(names: &[String]) -> Option<String> {
    // Sorting hashes spares a copy of every name.
    let mut hashes: Vec<(u64, Vertex)> = match names.iter().any(|name| is_changed_by_folding(name)) {
        true => names.iter().map(|name| folded_hash(name)).zip(0..).collect(),
        false => return None,
    };
    hashes.sort_unstable();
    let name = |entry: &(u64, Vertex)| &names[entry.1 as usize];
    let alike = hashes
        .windows(2)
        .filter(|two| two[0].0 == two[1].0 && folded(name(&two[0])) == folded(name(&two[1])));
    let first = alike.clone().min_by_key(|two| two[0].1)?;
    Some(format!(
        "kept names apart that differ only in case, spaces or spelling: {}, such as {} and {}",
        counted(alike.count(), "pair"),
        shown(name(&first[0])),
        shown(name(&first[1])),
    ))
}

fn is_changed_by_folding(name: &str) -> bool {
    let is_kept = |byte: u8| byte.is_ascii_graphic() && !byte.is_ascii_uppercase();
    !name.bytes().all(is_kept) || float_spelled_integer(name).is_some()
}

fn folded(name: &str) -> String {
    // A soft hyphen, and spaces and joiners of no width.
    let is_unseen =
        |c: &char| c.is_whitespace() || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200d}' | '\u{2060}');
    if let Some(number) = float_spelled_integer(name) {
        number
    } else if name.is_ascii() {
        name.chars().filter(|c| !is_unseen(c)).map(|c| c.to_ascii_lowercase()).collect()
    } else {
        name.nfkc().filter(|c| !is_unseen(c)).flat_map(char::to_lowercase).collect()
    }
}

fn folded_hash(name: &str) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write(folded(name).as_bytes());
    hasher.finish()
}
