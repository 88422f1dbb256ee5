//! Subsets of at most 64 things, as the bits of a word.

/// The members of a set, in increasing order.
pub fn bits(set: u64) -> impl Iterator<Item = usize> {
    let without_lowest = |&rest: &u64| Some(rest & rest.wrapping_sub(1));
    let rests = std::iter::successors(Some(set), without_lowest);
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// The set with just this member.
pub fn only(member: usize) -> u64 {
    1 << member
}
