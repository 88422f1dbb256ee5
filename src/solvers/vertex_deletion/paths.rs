//! Induced paths on three vertices, and the preprocessing of Lemmas 13 and 18.
//!
//! The paper searches depth first for one path. We add the vertices one by one to a cluster graph,
//! and whenever one does not fit, take out the path that shows it. In the same linear time this
//! gives a maximal set of disjoint paths, each of which costs a deletion.

use clustercert_checker::Vertex;

use super::view::{View, difference};

pub type Path = [Vertex; 3];

pub struct Packing {
    pub paths: Vec<Path>,
    /// The clique of each vertex that is on no path.
    clique: Vec<Option<Vertex>>,
}

impl Packing {
    pub fn new(view: &View) -> Self {
        let n = view.present.len();
        let (mut paths, mut clique) = (Vec::new(), vec![None; n]);
        let (mut sizes, mut stored_next_to) = (vec![0; n], vec![None; n]);
        let (mut placed, mut position) = (Vec::new(), vec![0; n]);
        for v in view.vertices() {
            let stored = view.stored.neighbours(v);
            let earlier =
                || stored.iter().copied().take_while(|&u| u < v).filter(|&u| clique[u as usize].is_some());
            let neighbour = if view.complemented {
                earlier().for_each(|u| stored_next_to[u as usize] = Some(v));
                placed.iter().copied().find(|&u| stored_next_to[u as usize] != Some(v))
            } else {
                earlier().next()
            };
            let home = neighbour.and_then(|u| clique[u as usize]).unwrap_or(v);
            let size = sizes[home as usize];
            let fits = earlier().count() == if view.complemented { placed.len() - size } else { size }
                && earlier().all(|u| (clique[u as usize] == Some(home)) != view.complemented);
            if let Some(u) = neighbour.filter(|_| !fits) {
                let theirs = view.stored.neighbours(u);
                let third = difference(stored.iter().copied(), theirs)
                    .chain(difference(theirs.iter().copied(), stored))
                    .find(|&w| w != u && clique[w as usize].is_some())
                    .expect("a vertex that does not fit differs from its neighbour");
                for gone in [u, third] {
                    sizes[clique[gone as usize].take().expect("it was placed") as usize] -= 1;
                    let at = position[gone as usize];
                    position[placed[placed.len() - 1] as usize] = at;
                    placed.swap_remove(at);
                }
                paths.push([v, u, third]);
            } else {
                (clique[v as usize], position[v as usize]) = (Some(home), placed.len());
                sizes[home as usize] += 1;
                placed.push(v);
            }
        }
        Self { paths, clique }
    }

    /// The cliques that are left without the paths.
    pub fn cliques(&self) -> Vec<Vec<Vertex>> {
        let mut cliques = vec![Vec::new(); self.clique.len()];
        for (v, home) in self.clique.iter().enumerate().filter_map(|(v, home)| Some((v, (*home)?))) {
            cliques[home as usize].push(v as Vertex);
        }
        cliques.retain(|members| !members.is_empty());
        cliques
    }
}

/// The components that need at most one deletion.
pub struct Preprocessed {
    /// All their vertices.
    pub settled: Vec<Vertex>,
    pub deleted: Vec<Vertex>,
    /// A maximal set of disjoint paths in the other components.
    pub paths: Vec<Path>,
}

pub fn preprocess(view: &View, mut paths: Vec<Path>) -> Preprocessed {
    let (component, count) = view.components();
    let of = |path: &Path| component[path[0] as usize];
    let mut path_count = vec![0; count];
    paths.iter().for_each(|path| path_count[of(path)] += 1);
    let mut deleted = Vec::new();
    // One deletion must hit the component's only path. All components try their candidates at once.
    for candidate in 0..3 {
        let lone: Vec<_> = paths.iter().filter(|path| path_count[of(path)] == 1).collect();
        if lone.is_empty() {
            break;
        }
        let mut trial = view.clone();
        view.vertices()
            .iter()
            .for_each(|&v| trial.present[v as usize] = path_count[component[v as usize]] == 1);
        lone.iter().for_each(|path| trial.remove(&[path[candidate]]));
        let mut failed = vec![false; count];
        Packing::new(&trial).paths.iter().for_each(|path| failed[of(path)] = true);
        for path in lone.into_iter().filter(|path| !failed[of(path)]) {
            path_count[of(path)] = 0;
            deleted.push(path[candidate]);
        }
    }
    paths.retain(|path| path_count[of(path)] > 0);
    let mut settled = view.vertices();
    settled.retain(|&v| path_count[component[v as usize]] == 0);
    Preprocessed { settled, deleted, paths }
}
