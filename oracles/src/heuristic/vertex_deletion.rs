//! Vertex deletion: keeps each vertex in turn if it fits with those kept before.

use clustercert_checker::{Instance, Solution, Vertex};

use crate::meaning::{Meaning, belong_together};

/// Takes the vertices that the point deletes least first and, among equals, those with few ties.
pub fn keep_greedily(instance: &Instance, point: &[(Meaning, f64)]) -> Solution {
    let vertices = instance.graph.vertices();
    let mut deleted = vec![0.0; vertices.len()];
    for &(meaning, value) in point {
        if let Meaning::Deleted(v) = meaning {
            deleted[v as usize] = value;
        }
    }
    let mut order: Vec<_> = vertices.clone().collect();
    order.sort_by_cached_key(|&v| vertices.clone().filter(|&u| belong_together(instance, u, v)).count());
    order.sort_by(|&u, &v| deleted[u as usize].total_cmp(&deleted[v as usize]));

    let mut clusters: Vec<Vec<Vertex>> = Vec::new();
    for v in order {
        let is_tied = |&u: &Vertex| belong_together(instance, u, v);
        let mut touched = clusters.iter_mut().filter(|cluster| cluster.iter().any(is_tied));
        match (touched.next(), touched.next()) {
            (None, _) => clusters.push(vec![v]),
            (Some(cluster), None) if cluster.iter().all(is_tied) => cluster.push(v),
            _ => {}
        }
    }
    for cluster in &mut clusters {
        cluster.sort_unstable();
    }
    clusters.sort_unstable();
    clusters.into()
}
