//! Chooses the non-edges of an s-plex that are left out, so that their insertion costs are saved.
//!
//! Each member has room for only so many, which makes this a b-matching of the greatest weight. The
//! search tries each non-edge, dearest first, left out and then inserted. It backs up when the undecided
//! ones cannot bring the saving above the best so far. What they can save is at most each of these:
//!
//! 1. Half the sum, over all members, of the dearest non-edges that the member has room for. Each
//!    left-out pair is in that sum at both of its ends.
//! 2. The same sum, not halved, if each non-edge counts only at its second end.
//! 3. The dearest one's cost, times half the number of terms in the first sum.

use super::work::Work;
use crate::Cost;

pub struct NonEdge {
    /// Positions among the cluster's members.
    pub ends: [usize; 2],
    pub cost: Cost,
}

/// The greatest total cost of some of `non_edges` with at most `room[v]` at each v, or `least` if that is more.
pub fn most_saving(
    mut non_edges: Vec<NonEdge>,
    mut room: Vec<usize>,
    least: Cost,
    work: &mut Work,
) -> Result<Cost, &'static str> {
    put_in_order(&mut non_edges, room.len());
    let mut best = least;
    // Those before `undecided` are inserted, unless they are in `left_out`.
    let mut undecided = 0;
    let mut left_out = Vec::new();
    let mut saving = 0;
    loop {
        work.spend(non_edges.len() + room.len());
        work.check()?;
        best = best.max(saving);
        if let Some(index) = next_to_leave_out(&non_edges, undecided, &room, best - saving) {
            for end in non_edges[index].ends {
                room[end] -= 1;
            }
            saving += non_edges[index].cost;
            left_out.push(index);
            undecided = index + 1;
        } else if let Some(index) = left_out.pop() {
            for end in non_edges[index].ends {
                room[end] += 1;
            }
            saving -= non_edges[index].cost;
            undecided = index + 1;
        } else {
            return Ok(best);
        }
    }
}

/// Dearest first, which the bounds rest on. The rest only makes the search shorter: the second end of
/// each is the one with more non-edges, and ties go to the first end with the fewest.
fn put_in_order(non_edges: &mut [NonEdge], member_count: usize) {
    let mut missed = vec![0; member_count];
    for non_edge in non_edges.iter() {
        for end in non_edge.ends {
            missed[end] += 1;
        }
    }
    for non_edge in non_edges.iter_mut() {
        non_edge.ends.sort_by_key(|&end| missed[end]);
    }
    non_edges.sort_by_key(|non_edge| (-non_edge.cost, missed[non_edge.ends[0]]));
}

/// How many more non-edges a member may count towards each sum.
struct UncountedRoom {
    at_either_end: usize,
    at_second_end: usize,
}

/// The first undecided non-edge that has room, unless all of them cannot save more than `to_beat`.
fn next_to_leave_out(non_edges: &[NonEdge], undecided: usize, room: &[usize], to_beat: Cost) -> Option<usize> {
    let has_room = |non_edge: &NonEdge| non_edge.ends.iter().all(|&end| room[end] > 0);
    let first = undecided + non_edges[undecided..].iter().position(has_room)?;

    let mut uncounted: Vec<_> =
        room.iter().map(|&room| UncountedRoom { at_either_end: room, at_second_end: room }).collect();
    let mut sum_at_either_end = 0;
    let mut terms_at_either_end = 0;
    let mut sum_at_second_end = 0;
    for non_edge in non_edges[first..].iter().filter(|non_edge| has_room(non_edge)) {
        for end in non_edge.ends {
            if uncounted[end].at_either_end > 0 {
                uncounted[end].at_either_end -= 1;
                sum_at_either_end += non_edge.cost;
                terms_at_either_end += 1;
            }
        }
        let [_, second] = non_edge.ends;
        if uncounted[second].at_second_end > 0 {
            uncounted[second].at_second_end -= 1;
            sum_at_second_end += non_edge.cost;
        }
    }
    let bounds = [sum_at_either_end / 2, sum_at_second_end, terms_at_either_end / 2 * non_edges[first].cost];
    bounds.iter().all(|&bound| bound > to_beat).then_some(first)
}
