//! From fractional pair values to a partition.

use rand::seq::SliceRandom;

use super::affinity::Labels;
use super::multilevel::singletons;
use crate::prover::models::pairs::Pairs;
use crate::random::Random;

/// In random order, each vertex without a cluster takes all such vertices that it is mostly with.
pub fn rounded(n: usize, pairs: &Pairs, values: &[f32], random: &mut Random) -> Labels {
    let mut order = singletons(n);
    order.shuffle(random);
    let mut ranks = vec![0; order.len()];
    order.iter().zip(0u32..).for_each(|(&v, rank)| ranks[v as usize] = rank);
    let mut starts = vec![0; order.len() + 1];
    let together = pairs.all().iter().filter(|pair| values[pair.2 as usize] > 0.5);
    let pairs: Vec<_> = together
        .map(|&(u, v, _)| if ranks[u as usize] < ranks[v as usize] { (u, v) } else { (v, u) })
        .collect();
    pairs.iter().for_each(|&(first, _)| starts[first as usize] += 1);
    (0..order.len()).for_each(|v| starts[v + 1] += starts[v]);
    let mut later = vec![0; pairs.len()];
    for (first, second) in pairs {
        starts[first as usize] -= 1;
        later[starts[first as usize]] = second;
    }
    let mut labels = vec![u32::MAX; order.len()];
    for v in order {
        if labels[v as usize] == u32::MAX {
            labels[v as usize] = v;
            for &u in &later[starts[v as usize]..starts[v as usize + 1]] {
                labels[u as usize] = if labels[u as usize] == u32::MAX { v } else { labels[u as usize] };
            }
        }
    }
    labels
}
