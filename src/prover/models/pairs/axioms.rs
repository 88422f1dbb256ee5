//! The checker's axioms that the rows stand for, and the labels that name them.
//!
//! `x(S:T)` sums the pairs with an end in each set, and `x(S)` the pairs within S.
//!
//! - `star`, with centres S and leaves T, is `x(S:T) - x(S) - x(T) ≤ min(|S|, |T|)`. It holds for every
//!   partition. With one centre and two leaves it is a triangle, which the engine keeps without a label.
//! - `hub` is a star with one centre that subtracts only some pairs of leaves: those that can both
//!   share the centre's cluster in an optimal solution of unweighted editing. A leaf is in no such
//!   pair if its edge to the centre is *triangle-free*, which is to say in no triangle. So a row can
//!   take all triangle-free leaves, at one term each.
//!
//! The proofs are in `docs/certificate.md`.

use std::sync::Arc;

use clustercert_checker::{Graph, Vertex};

/// The first word of a label says which axiom it is. Models number their own rows from this.
pub const OWN_LABELS: u32 = 2;

#[derive(Clone, Copy)]
pub enum StarAxiom {
    Star = 0,
    Hub = 1,
}

impl StarAxiom {
    /// As a certificate spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Star => "star",
            Self::Hub => "hub",
        }
    }
}

/// In the engine's words it is `[axiom, |S|, S.., T..]`.
pub struct StarLabel<'a> {
    pub axiom: StarAxiom,
    pub centres: &'a [Vertex],
    pub leaves: &'a [Vertex],
}

impl<'a> StarLabel<'a> {
    #[inline]
    pub fn read(words: &'a [u32]) -> Self {
        let axiom = if words[0] == StarAxiom::Hub as u32 { StarAxiom::Hub } else { StarAxiom::Star };
        let (centres, leaves) = words[2..].split_at(words[1] as usize);
        Self { axiom, centres, leaves }
    }

    /// The leaves come last, so the caller can append more.
    #[inline]
    pub fn write(&self, words: &mut Vec<u32>) {
        words.extend([self.axiom as u32, self.centres.len() as u32]);
        words.extend_from_slice(self.centres);
        words.extend_from_slice(self.leaves);
    }

    /// The row's right side.
    pub fn limit(&self) -> i64 {
        self.centres.len().min(self.leaves.len()) as i64
    }
}

/// Which stars are sought, and as which axiom they are stated.
#[derive(Clone)]
pub struct AllowedStars {
    /// The triangle-free edges. They are present if and only if stars with one centre are `hub` rows.
    triangle_free: Option<Arc<Graph>>,
    /// Next to a vertex of high degree, stars are much cheaper to seek without these.
    pub second_centres: bool,
}

impl AllowedStars {
    pub fn for_any_partition() -> Self {
        Self { triangle_free: None, second_centres: true }
    }

    /// Only for unweighted editing of this graph.
    pub fn hub_rows(graph: &Graph) -> Self {
        let edges = graph.edges().map(|(u, v, _)| (u, v));
        let edges = edges.filter(|&(u, v)| graph.common_neighbours(u, v).next().is_none());
        let triangle_free =
            Graph::unweighted(graph.vertex_count(), edges).expect("these are edges of a graph");
        Self { triangle_free: Some(Arc::new(triangle_free)), second_centres: false }
    }

    #[inline]
    pub fn uses_hub_rows(&self) -> bool {
        self.triangle_free.is_some()
    }

    /// In increasing order. Without `hub` rows such leaves are like any others, and none is listed.
    #[inline]
    pub fn triangle_free_leaves(&self, centre: Vertex) -> &[Vertex] {
        match &self.triangle_free {
            Some(edges) => edges.neighbours(centre),
            None => &[],
        }
    }

    #[inline]
    pub fn is_triangle_free_leaf(&self, centre: Vertex, leaf: Vertex) -> bool {
        self.triangle_free.as_ref().is_some_and(|edges| edges.adjacent(centre, leaf))
    }
}
