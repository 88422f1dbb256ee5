//! Whether an edge list's first row is a header, when its words are not among the usual headings.
//!
//! It is one if it is unlike the other rows in a way that an edge would hardly be. Where the signs are
//! weak, the user must say.

use rustc_hash::FxHashMap;

use super::headings::{is_noun, plain_heading};
use super::sample::Sample;
use crate::io::table::{Separator, TableRow};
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
/// Anything shorter is more likely a vertex, such as `v1`, than a word.
const FEWEST_LETTERS_IN_A_WORD: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FirstRow {
    Header,
    Edge,
    Either,
}

pub fn judge(sample: &Sample) -> FirstRow {
    let [first, body @ ..] = &sample.rows[..] else { return FirstRow::Edge };
    let [a, b, ..] = &first.fields[..] else { return FirstRow::Edge };
    if !body.iter().any(|row| row.fields.len() == first.fields.len()) {
        return FirstRow::Edge;
    }
    if first.fields.iter().enumerate().all(|(column, field)| whole(field) == Some(column)) {
        return judge_column_numbers(first, body, sample.separator);
    }
    if first.fields.iter().any(|field| is_number(field)) || sample.recurs(a) || sample.recurs(b) {
        return FirstRow::Edge;
    }
    judge_words([a, b], body, sample.separator)
}

fn ends<'a>(body: &'a [TableRow]) -> impl Iterator<Item = &'a str> + Clone {
    body.iter().flat_map(|row| row.fields.iter().take(2)).map(|field| &**field)
}

/// pandas heads unnamed columns with `0,1,2`. That is also the commonest first edge.
fn judge_column_numbers(first: &TableRow, body: &[TableRow], separator: Separator) -> FirstRow {
    let is_csv = separator == Separator::Byte(b',');
    let has_other_names = ends(body).all(|name| whole(name).is_none());
    let is_listed_again = body.iter().any(|row| row.fields.get(..2) == first.fields.get(..2));
    let has_float_weight = |row: &TableRow| row.fields.get(2).is_some_and(|weight| weight.contains('.'));
    let has_float_weights = first.fields.len() > 2 && body.iter().all(has_float_weight);
    let lacks_vertex_0 = ends(body).all(|name| name != "0");
    if has_other_names && body.len() > 1 {
        FirstRow::Header
    } else if !is_csv || body.len() < FEWEST_ROWS_FOR_A_DOUBT {
        FirstRow::Edge
    } else if is_listed_again && !repeats_an_edge(body) {
        FirstRow::Header
    } else if has_float_weights || (lacks_vertex_0 && !is_path(body)) {
        FirstRow::Either
    } else {
        FirstRow::Edge
    }
}

fn repeats_an_edge(body: &[TableRow]) -> bool {
    let mut pairs: Vec<_> = body.iter().map(|row| row.fields.get(..2)).collect();
    pairs.sort_unstable();
    pairs.windows(2).any(|two| two[0] == two[1])
}

/// A path that goes on from `0,1` mentions 0 only once.
fn is_path(body: &[TableRow]) -> bool {
    body.windows(2).all(|two| two[0].fields.get(1) == two[1].fields.first())
}

/// Neither word occurs again in the file.
fn judge_words(words: [&str; 2], body: &[TableRow], separator: Separator) -> FirstRow {
    if let Some(stem) = shared_stem(words) {
        if ends(body).any(|name| plain_heading(name).starts_with(&stem)) {
            return FirstRow::Edge;
        }
        // `Brca1,Brca2` are genes if others are spelled like them.
        let may_be_genes =
            is_capitalised(words[0]) && ends(body).any(|name| is_capitalised(name) && has_digit(name));
        if !may_be_genes {
            return FirstRow::Header;
        }
    } else if words.into_iter().all(holds_noun) && !ends(body).any(holds_noun) {
        return FirstRow::Header;
    }
    if !words.into_iter().all(is_word) {
        return FirstRow::Edge;
    }

    let traits: [fn(&str) -> bool; 3] = [has_digit, is_capitalised, is_in_lower_case];
    let sets_apart =
        |has_trait: fn(&str) -> bool| ends(body).all(has_trait) && !words.into_iter().any(has_trait);
    if body.len() >= FEWEST_ROWS_FOR_A_TRAIT && traits.into_iter().any(sets_apart) {
        FirstRow::Header
    } else if separator != Separator::Blanks && body.len() >= FEWEST_ROWS_FOR_A_DOUBT && !has_lone_edge(body)
    {
        FirstRow::Either
    } else {
        FirstRow::Edge
    }
}

fn is_word(name: &str) -> bool {
    name.chars().filter(|c| c.is_alphabetic()).count() >= FEWEST_LETTERS_IN_A_WORD
}

fn has_digit(name: &str) -> bool {
    name.contains(|c: char| c.is_ascii_digit())
}

fn is_capitalised(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

fn is_in_lower_case(name: &str) -> bool {
    name.starts_with(char::is_lowercase)
}

/// The noun that both words are, but for paired endings.
fn shared_stem(words: [&str; 2]) -> Option<String> {
    let [a, b] = words.map(plain_heading);
    let stem = PAIRED_ENDINGS.iter().find_map(|(first, second)| {
        let stem = a.strip_suffix(first)?;
        (b.strip_suffix(second) == Some(stem)).then_some(stem)
    })?;
    let may_be_noun = stem.len() >= FEWEST_LETTERS_IN_A_WORD && stem.chars().all(char::is_alphabetic);
    may_be_noun.then(|| stem.into())
}

/// As `user_id` and `Source airport` do.
fn holds_noun(name: &str) -> bool {
    name.split(|c: char| !c.is_alphanumeric()).any(|part| is_noun(&part.to_lowercase()))
}

/// Whether some row shares no vertex with another.
fn has_lone_edge(body: &[TableRow]) -> bool {
    let mut mentions = FxHashMap::<&str, usize>::default();
    for name in ends(body) {
        *mentions.entry(name).or_default() += 1;
    }
    body.iter().any(|row| row.fields.iter().take(2).all(|name| mentions[&**name] == 1))
}
