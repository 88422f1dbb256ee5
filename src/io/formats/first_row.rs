//! Whether an edge list's first row is a header, when its words are not among the usual headings.

use rustc_hash::FxHashMap;

use super::headings::{is_noun, plain_heading};
use super::sample::Sample;
use crate::io::table::{Row, Separator};
use crate::text::number::{is_number, whole};

/// Endings that tell the two columns of one noun apart, as in `hero1,hero2`.
const PAIRED_ENDINGS: [(&str, &str); 9] = [
    ("1", "2"),
    ("0", "1"),
    ("a", "b"),
    ("x", "y"),
    ("i", "j"),
    ("l", "r"),
    ("left", "right"),
    ("from", "to"),
    ("one", "two"),
];
/// A trait that fewer rows share may be chance.
const FEWEST_ROWS_FOR_A_TRAIT: usize = 3;
/// In a shorter list, an edge apart from all others is nothing to wonder at.
const FEWEST_ROWS_FOR_A_DOUBT: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FirstRow {
    Header,
    Edge,
    Either,
}

pub fn judge(sample: &Sample) -> FirstRow {
    let [first, body @ ..] = &sample.rows[..] else { return FirstRow::Edge };
    let [a, b, ..] = &first.fields[..] else { return FirstRow::Edge };
    if body.is_empty() || body.iter().all(|row| row.fields.len() != first.fields.len()) {
        FirstRow::Edge
    } else if first.fields.iter().enumerate().all(|(column, field)| whole(field) == Some(column)) {
        judge_column_numbers(first, body, sample.separator)
    } else if first.fields.iter().any(|field| is_number(field))
        || [a, b].iter().any(|name| sample.recurs(name))
    {
        FirstRow::Edge
    } else {
        judge_words([a, b], body, sample.separator)
    }
}

fn ends<'a>(body: &'a [Row]) -> impl Iterator<Item = &'a str> + Clone {
    body.iter().flat_map(|row| row.fields.iter().take(2)).map(|field| &**field)
}

/// pandas heads unnamed columns with `0,1,2`. That is also the commonest first edge.
fn judge_column_numbers(first: &Row, body: &[Row], separator: Separator) -> FirstRow {
    let is_csv = separator == Separator::Byte(b',');
    let has_other_names = ends(body).all(|name| whole(name).is_none());
    let is_listed_again = body.iter().any(|row| row.fields.get(..2) == first.fields.get(..2));
    let has_float_weights =
        first.fields.len() > 2 && body.iter().all(|row| row.fields.get(2).is_some_and(|w| w.contains('.')));
    let lacks_vertex_0 = ends(body).all(|name| name != "0");
    if has_other_names && body.len() > 1 {
        FirstRow::Header
    } else if !is_csv || body.len() < FEWEST_ROWS_FOR_A_DOUBT {
        FirstRow::Edge
    } else if is_listed_again && has_no_other_repeat(body) {
        FirstRow::Header
    } else if has_float_weights || (lacks_vertex_0 && !is_chain(body)) {
        FirstRow::Either
    } else {
        FirstRow::Edge
    }
}

fn has_no_other_repeat(body: &[Row]) -> bool {
    let mut pairs: Vec<_> = body.iter().map(|row| row.fields.get(..2)).collect();
    pairs.sort_unstable();
    pairs.windows(2).all(|two| two[0] != two[1])
}

/// A path that goes on from `0,1` mentions 0 only once.
fn is_chain(body: &[Row]) -> bool {
    body.windows(2).all(|two| two[0].fields.get(1) == two[1].fields.first())
}

/// Neither word occurs again in the file.
fn judge_words(words: [&str; 2], body: &[Row], separator: Separator) -> FirstRow {
    let has_digit = |name: &str| name.contains(|c: char| c.is_ascii_digit());
    let is_capitalised = |name: &str| name.starts_with(char::is_uppercase);
    let stands_out = |has_trait: &dyn Fn(&str) -> bool| {
        body.len() >= FEWEST_ROWS_FOR_A_TRAIT
            && ends(body).all(has_trait)
            && !words.into_iter().any(has_trait)
    };
    let is_lower_case = |name: &str| name.starts_with(char::is_lowercase);
    if let Some(stem) = shared_stem(words) {
        // `Brca1,Brca2` are genes if others are spelled like them.
        let is_kin = |name: &str| plain_heading(name).starts_with(&stem);
        let is_alike = |name: &str| is_capitalised(name) && is_capitalised(words[0]) && has_digit(name);
        if ends(body).any(is_kin) {
            return FirstRow::Edge;
        } else if !ends(body).any(is_alike) {
            return FirstRow::Header;
        }
    } else if words.into_iter().all(holds_noun) && !ends(body).any(holds_noun) {
        return FirstRow::Header;
    }
    let are_words = words.iter().all(|word| word.chars().filter(|c| c.is_alphabetic()).count() > 2);
    if are_words && (stands_out(&has_digit) || stands_out(&is_capitalised) || stands_out(&is_lower_case)) {
        FirstRow::Header
    } else if are_words
        && separator != Separator::Blanks
        && body.len() >= FEWEST_ROWS_FOR_A_DOUBT
        && !has_lone_edge(body)
    {
        FirstRow::Either
    } else {
        FirstRow::Edge
    }
}

/// The noun that both words are, but for paired endings.
fn shared_stem(words: [&str; 2]) -> Option<String> {
    let [a, b] = words.map(plain_heading);
    let stem = PAIRED_ENDINGS.iter().find_map(|(first, second)| {
        a.strip_suffix(first).filter(|&stem| b.strip_suffix(second) == Some(stem))
    })?;
    (stem.len() > 2 && stem.chars().all(char::is_alphabetic)).then(|| stem.into())
}

/// As `user_id` and `Source airport` do.
fn holds_noun(name: &str) -> bool {
    name.split(|c: char| !c.is_alphanumeric()).any(|part| is_noun(&part.to_lowercase()))
}

/// Whether some row shares no vertex with another.
fn has_lone_edge(body: &[Row]) -> bool {
    let mut mentions = FxHashMap::<&str, usize>::default();
    for name in ends(body) {
        *mentions.entry(name).or_default() += 1;
    }
    body.iter().any(|row| row.fields.iter().take(2).all(|name| mentions[&**name] == 1))
}
