//! A numbering of the vertices under which the relaxation's support falls into few blocks.

use clustercert_checker::Vertex;
use petgraph::unionfind::UnionFind;

use super::affinity::{Affinity, Labels, compact};
use super::multilevel::singletons;
use crate::stop::{Stop, Stopped};

/// The vertices cluster by cluster, with clusters that attract each other close together.
pub fn cluster_order(affinity: &Affinity, labels: &[u32], stop: &Stop) -> Result<Vec<Vertex>, Stopped> {
    let mut keys: Vec<Labels> = vec![labels.to_vec()];
    let mut level = affinity.contract(labels, labels.iter().max().map_or(0, |&most| most as usize + 1));
    loop {
        stop.check()?;
        let mut joined = UnionFind::<u32>::new(level.len());
        for v in 0..level.len() as Vertex {
            let density = |link: &&(Vertex, f64)| link.1 / level.sizes[link.0 as usize];
            if let Some(&(u, _)) = level.links(v).iter().max_by(|a, b| density(a).total_cmp(&density(b))) {
                joined.union(u, v);
            }
        }
        let mut groups = joined.into_labeling();
        let count = compact(&mut groups);
        if count <= 1 || count == level.len() {
            break;
        }
        keys.push(keys[keys.len() - 1].iter().map(|&label| groups[label as usize]).collect());
        level = level.contract(&groups, count);
    }
    let mut order = singletons(labels.len());
    for key in &keys {
        stop.check()?;
        order.sort_by_key(|&v| key[v as usize]);
    }
    Ok(order)
}
