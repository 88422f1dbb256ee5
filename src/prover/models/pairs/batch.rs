//! Turns triangles and stars into the engine's rows.
//!
//! Threads do that side by side, each for its own shard, and cannot add variables. A pair that has
//! none yet is noted, and gets one before the rows are added.

use clustercert_checker::Vertex;

use super::axioms::{AllowedStars, StarAxiom, StarLabel};
use super::may_meet::visit_pairs_that_may_meet;
use super::variables::PairVariables;
use crate::prover::engine::{Id, NewRow, Relaxation, Shard};

/// What a triangle adds to `Shard::size`.
const WORDS_PER_TRIANGLE: usize = 4;

/// New rows for one shard.
#[derive(Default)]
pub struct RowBatch {
    triangles: Vec<BatchTriangle>,
    stars: Vec<BatchStar>,
    /// For each star: its label, its variables with coefficient 1, and those with -1.
    words: Vec<u32>,
    /// Their places are in `triangles`.
    missing_bases: Vec<MissingVariable>,
    /// Their places are in `words`.
    missing_terms: Vec<MissingVariable>,
}

/// The row `legs[0] + legs[1] - base ≤ 1`.
struct BatchTriangle {
    legs: [Id; 2],
    base: Id,
}

/// Where a star's pieces lie in `words`.
struct BatchStar {
    label_start: usize,
    plus_start: usize,
    minus_start: usize,
    end: usize,
}

/// A place that holds 0 until the pair uv has a variable.
struct MissingVariable {
    place: usize,
    u: Vertex,
    v: Vertex,
}

impl RowBatch {
    /// Gives the missing pairs their variables. This comes before `variables` and `add_rows`.
    pub fn add_variables(&mut self, variables: &mut PairVariables, relaxation: &mut Relaxation) {
        for MissingVariable { place, u, v } in self.missing_terms.drain(..) {
            self.words[place] = variables.get_or_add(u, v, relaxation);
        }
        for MissingVariable { place, u, v } in self.missing_bases.drain(..) {
            self.triangles[place].base = variables.get_or_add(u, v, relaxation);
        }
    }

    /// The variables of all rows.
    pub fn variables(&self) -> impl Iterator<Item = Id> + '_ {
        let of_triangles = self.triangles.iter().flat_map(|row| [row.legs[0], row.legs[1], row.base]);
        let of_stars = self.stars.iter().flat_map(|star| &self.words[star.plus_start..star.end]);
        of_triangles.chain(of_stars.copied())
    }

    pub fn add_rows(&self, shard: &mut Shard) {
        for triangle in &self.triangles {
            shard.add_triangle(triangle.legs, triangle.base);
        }
        for star in &self.stars {
            let label = self.label(star);
            shard.add_row(NewRow {
                label,
                plus: &self.words[star.plus_start..star.minus_start],
                minus: &self.words[star.minus_start..star.end],
                weighted: &[],
                limit: StarLabel::read(label).limit(),
            });
        }
    }

    fn label(&self, star: &BatchStar) -> &[u32] {
        &self.words[star.label_start..star.plus_start]
    }
}

pub struct BatchBuilder<'a> {
    variables: &'a PairVariables<'a>,
    allowed: &'a AllowedStars,
    /// The shard that the rows are for.
    shard: &'a Shard,
    batch: RowBatch,
}

impl<'a> BatchBuilder<'a> {
    pub fn new(variables: &'a PairVariables, allowed: &'a AllowedStars, shard: &'a Shard) -> Self {
        Self { variables, allowed, shard, batch: RowBatch::default() }
    }

    /// The most that the rows will add to `Shard::size`.
    pub fn size(&self) -> usize {
        self.batch.words.len() + WORDS_PER_TRIANGLE * self.batch.triangles.len()
    }

    pub fn finish(self) -> RowBatch {
        self.batch
    }

    /// Adds `x_wu + x_wv - x_uv ≤ 1`, where w is the middle. It can be violated only if both legs are
    /// positive, and so have variables.
    #[inline]
    pub fn add_triangle(&mut self, middle: Vertex, u: Vertex, v: Vertex) {
        let index = self.variables.index();
        let (Some(first_leg), Some(second_leg)) = (index.get(middle, u), index.get(middle, v)) else {
            return;
        };
        let base = index.get(u, v);
        if base.is_none() {
            self.batch.missing_bases.push(MissingVariable { place: self.batch.triangles.len(), u, v });
        }
        self.batch.triangles.push(BatchTriangle { legs: [first_leg, second_leg], base: base.unwrap_or(0) });
    }

    /// Adds a star in its cheapest form, with the triangle-free leaves if that is a `hub` row. Returns
    /// false if the row is known already. A triangle always counts as new.
    pub fn add_star(&mut self, centres: &[Vertex], leaves: &[Vertex], triangle_free: &[Vertex]) -> bool {
        match (centres, leaves) {
            (&[middle], &[u, v]) if triangle_free.is_empty() => {
                self.add_triangle(middle, u, v);
                true
            }
            (&[_], _) if self.allowed.uses_hub_rows() => {
                self.add_labelled(StarLabel { axiom: StarAxiom::Hub, centres, leaves }, triangle_free)
            }
            _ => self.add_labelled(StarLabel { axiom: StarAxiom::Star, centres, leaves }, &[]),
        }
    }

    /// The triangle-free leaves come after the star's own. Returns whether the row is new.
    fn add_labelled(&mut self, star: StarLabel, triangle_free: &[Vertex]) -> bool {
        let label_start = self.batch.words.len();
        star.write(&mut self.batch.words);
        self.batch.words.extend_from_slice(triangle_free);
        if self.is_known(&self.batch.words[label_start..]) {
            self.batch.words.truncate(label_start);
            return false;
        }

        let plus_start = self.batch.words.len();
        for &centre in star.centres {
            self.push_pairs_between(centre, star.leaves);
            self.push_pairs_between(centre, triangle_free);
        }

        let minus_start = self.batch.words.len();
        match star.axiom {
            StarAxiom::Star => {
                self.push_pairs_within(star.centres);
                self.push_pairs_within(star.leaves);
            }
            StarAxiom::Hub => {
                let graph = self.variables.graph();
                visit_pairs_that_may_meet(graph, star.leaves, |u, v| self.push_pair(u, v));
            }
        }

        let end = self.batch.words.len();
        self.batch.stars.push(BatchStar { label_start, plus_start, minus_start, end });
        true
    }

    /// Of this batch only the last star is compared. The shard drops any other repeat when it is added.
    fn is_known(&self, label: &[u32]) -> bool {
        let repeats_last = self.batch.stars.last().is_some_and(|last| self.batch.label(last) == label);
        repeats_last || self.shard.has_row(label)
    }

    #[inline]
    fn push_pairs_within(&mut self, set: &[Vertex]) {
        for (place, &u) in set.iter().enumerate() {
            self.push_pairs_between(u, &set[place + 1..]);
        }
    }

    #[inline]
    fn push_pairs_between(&mut self, u: Vertex, others: &[Vertex]) {
        for &v in others {
            self.push_pair(u, v);
        }
    }

    #[inline(always)]
    fn push_pair(&mut self, u: Vertex, v: Vertex) {
        let id = self.variables.index().get(u, v);
        if id.is_none() {
            self.batch.missing_terms.push(MissingVariable { place: self.batch.words.len(), u, v });
        }
        self.batch.words.push(id.unwrap_or(0));
    }
}
