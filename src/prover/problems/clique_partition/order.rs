//! A numbering of the vertices under which the relaxation's support falls into few blocks.
//!
//! Each cluster joins the one that attracts it most, the groups do the same, and so on. The vertices
//! are then listed as the leaves of that hierarchy. Only speed rests on how good this is.

use clustercert_checker::Vertex;
use petgraph::unionfind::UnionFind;

use super::affinity::{Affinity, Attraction};
use super::membership::{Membership, compact, number_limit};
use crate::stop::{Stop, Stopped};

/// The vertices cluster by cluster, with clusters that attract each other close together. The clusters'
/// numbers must be compact.
pub fn cluster_order(affinity: &Affinity, membership: &[u32], stop: &Stop) -> Result<Vec<Vertex>, Stopped> {
    // For each level, from the finest, the group of each vertex.
    let mut hierarchy: Vec<Membership> = vec![membership.to_vec()];
    let mut level = affinity.contract(membership, number_limit(membership));
    loop {
        stop.check()?;
        let mut groups = join_closest(&level);
        let count = compact(&mut groups);
        if count <= 1 || count == level.vertex_count() {
            break;
        }
        let finer = &hierarchy[hierarchy.len() - 1];
        let coarser = finer.iter().map(|&group| groups[group as usize]).collect();
        hierarchy.push(coarser);
        level = level.contract(&groups, count);
    }
    // The sorts are stable, so each keeps the finer groups together.
    let mut order: Vec<Vertex> = (0..membership.len() as Vertex).collect();
    for groups in &hierarchy {
        stop.check()?;
        order.sort_by_key(|&v| groups[v as usize]);
    }
    Ok(order)
}

/// The groups that arise if each vertex joins the partner that attracts it most for its size.
fn join_closest(level: &Affinity) -> Membership {
    let density = |attraction: &Attraction| attraction.strength / level.sizes[attraction.partner as usize];
    let mut groups = UnionFind::<u32>::new(level.vertex_count());
    for v in 0..level.vertex_count() as Vertex {
        let closest = level.attractions(v).iter().max_by(|a, b| density(a).total_cmp(&density(b)));
        if let Some(closest) = closest {
            groups.union(closest.partner, v);
        }
    }
    groups.into_labeling()
}
