//! The labels of the model's own rows, and the axioms that they stand for.

use clustercert_checker::Vertex;

use crate::certificate::Text;
use crate::prover::models::pairs::{OWN_LABELS, Pairs};

/// `[COMMON, u, v]`
pub const COMMON: u32 = OWN_LABELS;
/// `[MAJORITY, u, v, T..]`
pub const MAJORITY: u32 = OWN_LABELS + 1;
/// `[MISSES, v, T..]`
pub const MISSES: u32 = OWN_LABELS + 2;
/// `[PLEX, a, v, T..]`
pub const PLEX: u32 = OWN_LABELS + 3;

pub fn write_axiom(label: &[u32], pairs: &Pairs, text: &mut Text) {
    let in_whole = |v: Vertex| pairs.vertices()[v as usize];
    let set: &[Vertex] = match *label {
        [COMMON, u, v] => {
            text.word("common").numbers([in_whole(u), in_whole(v)]);
            &[]
        }
        [MAJORITY, u, v, ref set @ ..] => {
            text.word("majority").numbers([in_whole(u), in_whole(v)]);
            set
        }
        [MISSES, v, ref set @ ..] => {
            text.word("misses").number(in_whole(v));
            set
        }
        [PLEX, a, v, ref set @ ..] => {
            text.word("plex").number(a).number(in_whole(v));
            set
        }
        _ => return pairs.write_axiom(label, text),
    };
    pairs.spell_set(set, text);
}
