//! From a list of clusters to each vertex's cluster.

use clustercert_checker::Vertex;

/// Each vertex's position in the list of clusters, or 0 if it is in none.
pub fn cluster_labels(vertex_count: usize, clusters: &[Vec<Vertex>]) -> Vec<u32> {
    let mut labels = vec![0; vertex_count];
    for (label, members) in (0..).zip(clusters) {
        for &v in members {
            labels[v as usize] = label;
        }
    }
    labels
}
