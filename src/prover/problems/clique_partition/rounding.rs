//! From fractional pair values to a partition, by pivoting.
//!
//! In random order, each vertex without a cluster becomes a pivot: it takes all such vertices with which
//! its value is above 1/2. Values that are a partition give that partition. This is a heuristic.

use clustercert_checker::Vertex;
use rand::seq::SliceRandom;

use super::membership::Membership;
use crate::prover::models::pairs::Pairs;
use crate::random::Random;

/// `values` is by variable. Each cluster gets the number of its pivot.
pub fn round_by_pivots(pairs: &Pairs, values: &[f32], random: &mut Random) -> Membership {
    let mut order: Vec<Vertex> = (0..pairs.vertices().len() as Vertex).collect();
    order.shuffle(random);
    let partners = LaterPartners::new(&order, pairs, values);
    let mut pivots = vec![None; order.len()];
    for pivot in order {
        if pivots[pivot as usize].is_some() {
            continue;
        }
        pivots[pivot as usize] = Some(pivot);
        for &u in partners.of(pivot) {
            pivots[u as usize] = pivots[u as usize].or(Some(pivot));
        }
    }
    pivots.into_iter().map(|pivot| pivot.expect("each vertex has had its turn")).collect()
}

/// For each vertex, those later in the order with which its value is above 1/2. The earlier ones all
/// have a cluster by its turn.
struct LaterPartners {
    /// Where each vertex's partners start, and then their number.
    starts: Vec<usize>,
    partners: Vec<Vertex>,
}

impl LaterPartners {
    fn new(order: &[Vertex], pairs: &Pairs, values: &[f32]) -> Self {
        let mut ranks = vec![0; order.len()];
        for (rank, &v) in (0u32..).zip(order) {
            ranks[v as usize] = rank;
        }
        let earlier_first =
            |u: Vertex, v: Vertex| if ranks[u as usize] < ranks[v as usize] { (u, v) } else { (v, u) };
        let together = pairs.all().iter().filter(|&&(_, _, id)| values[id as usize] > 0.5);
        let together: Vec<_> = together.map(|&(u, v, _)| earlier_first(u, v)).collect();

        // A counting sort. Each entry is first the end of its list, which is then filled backwards.
        let mut starts = vec![0; order.len() + 1];
        for &(earlier, _) in &together {
            starts[earlier as usize] += 1;
        }
        for v in 0..order.len() {
            starts[v + 1] += starts[v];
        }
        let mut partners = vec![0; together.len()];
        for (earlier, later) in together {
            starts[earlier as usize] -= 1;
            partners[starts[earlier as usize]] = later;
        }
        Self { starts, partners }
    }

    fn of(&self, v: Vertex) -> &[Vertex] {
        &self.partners[self.starts[v as usize]..self.starts[v as usize + 1]]
    }
}
