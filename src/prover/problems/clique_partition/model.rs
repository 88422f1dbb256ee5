//! One component's model: pair variables, and solutions from rounding and local search.

use clustercert_checker::{Cost, Vertex};
use rand::RngCore;

use super::component::{FEW_VERTICES, TINY_VERTICES};
use super::incumbent::Incumbent;
use crate::certificate::Text;
use crate::prover::engine::{Id, Model, Pace, Relaxation, Round, Splitting};
use crate::prover::models::pairs::Pairs;
use crate::random::seeded;

/// The engine's step, in units of a typical cost. `adapt` lengthens it.
pub const STEP: f64 = 0.5;
/// A component with more links than this is large.
const FEW_LINKS: usize = 1 << 16;
/// In its first rounds, a large component seeks rows only where the values leave the best solution.
const LOCAL_ROUNDS: usize = 8;

#[derive(Clone)]
pub struct PairModel<'a> {
    pub pairs: Pairs<'a>,
    pub best: Incumbent<'a>,
    /// Cluster editing without weights.
    is_plain: bool,
    /// A typical cost.
    scale: f64,
    step: f64,
    /// Rows are sought at the point this far from the best solution towards the relaxation's. The
    /// rows of an optimal proof are tight for an optimal solution, and so are those found near it.
    distance: f32,
    last_gap: f64,
    /// Whether the local search for the last round is to run beside the next separation.
    is_search_due: bool,
}

impl<'a> PairModel<'a> {
    /// Each cluster of `best` is a run of consecutive vertices.
    pub fn new(pairs: Pairs<'a>, best: Incumbent<'a>, is_plain: bool, scale: f64) -> Self {
        Self {
            pairs,
            best,
            is_plain,
            scale,
            step: STEP,
            distance: 0.1,
            last_gap: f64::INFINITY,
            is_search_due: false,
        }
    }

    fn is_large(&self) -> bool {
        self.best.affinity.link_count() > FEW_LINKS
    }

    /// Its time goes into a tree of cheap nodes, so it takes long steps and splits early.
    fn is_tiny(&self) -> bool {
        self.is_plain && self.best.labels.len() <= TINY_VERTICES
    }

    /// Gives the pairs of the first solution's clusters their variables, if they are not too many.
    fn add_cluster_pairs(&mut self, relaxation: &mut Relaxation, round: &Round) {
        let sizes: Vec<_> = self.best.labels.chunk_by(|a, b| a == b).map(<[_]>::len).collect();
        if sizes.iter().map(|size| size * size).sum::<usize>()
            > 4 * self.best.affinity.link_count() + (1 << 21)
        {
            return;
        }
        let mut start = 0;
        for size in sizes.into_iter().take_while(|_| !round.stop.reached()) {
            let end = start + size as Vertex;
            (start..end).for_each(|u| (u + 1..end).for_each(|v| _ = self.pairs.id(u, v, relaxation)));
            start = end;
        }
    }

    /// Marks the ends of the pairs whose value is not the best solution's, and their partners.
    fn unsettled(&self, values: &[f32]) -> Vec<bool> {
        let labels = &self.best.labels;
        let pairs = self.pairs.all().iter().map(|&(u, v, id)| (u as usize, v as usize, values[id as usize]));
        let mut ends = vec![false; labels.len()];
        for (u, v, _) in
            pairs.clone().filter(|&(u, v, x)| (x - f32::from(labels[u] == labels[v])).abs() > 1e-3)
        {
            (ends[u], ends[v]) = (true, true);
        }
        let mut marked = ends.clone();
        for (u, v, _) in pairs.filter(|&(u, v, x)| x > 0.0 && (ends[u] || ends[v])) {
            (marked[u], marked[v]) = (true, true);
        }
        marked
    }

    /// Sets the step, the distance and the kind of stars from how the root's gap is closing.
    fn adapt(&mut self, relaxation: &mut Relaxation, round: &Round) {
        let gap = self.best.excess as f64 - round.bound;
        let share = gap / self.best.excess as f64;
        let wide = if share > 0.003 && self.is_large() { 2.0 } else { 1.0 };
        let step = STEP * if self.is_tiny() { 3.0 } else { wide };
        if std::mem::replace(&mut self.step, step) != step {
            relaxation.set_scale(self.scale / step);
        }
        let is_slow = gap > 0.98 * std::mem::replace(&mut self.last_gap, gap);
        self.distance = (self.distance + if is_slow { 0.05 } else { 0.01 }).min(1.0);
        if share < 0.002 || self.best.labels.len() <= FEW_VERTICES {
            self.pairs.allow_second_centres();
        }
    }
}

impl Model for PairModel<'_> {
    fn target(&self) -> Cost {
        self.best.excess
    }

    fn separate(&mut self, relaxation: &mut Relaxation, round: &mut Round) {
        match (round.depth, round.age) {
            (0, 0) => {
                self.add_cluster_pairs(relaxation, round);
                if self.is_plain {
                    return self.pairs.pack(&self.best.labels, relaxation, round);
                }
            }
            (0, _) => self.adapt(relaxation, round),
            _ => self.distance = 1.0,
        }
        let (best, distance) = (self.best.labels.clone(), self.distance);
        let is_early = round.depth == 0 && round.age <= LOCAL_ROUNDS && self.is_large();
        let unsettled = is_early.then(|| self.unsettled(relaxation.values()));
        let point = |u: Vertex, v: Vertex, value| match &unsettled {
            Some(unsettled) if !unsettled[u as usize] || !unsettled[v as usize] => 0.0,
            _ => distance * value + (1.0 - distance) * f32::from(best[u as usize] == best[v as usize]),
        };
        let (pairs, current) = (&self.pairs, &*relaxation);
        let violated = if std::mem::take(&mut self.is_search_due) {
            let (stop, mut random) = (round.stop, seeded(round.random.next_u64()));
            let search = || self.best.search_near(pairs, current, &mut random, stop);
            rayon::join(|| pairs.violated_at(current, round, point), search).0
        } else {
            pairs.violated_at(current, round, point)
        };
        self.pairs.add(violated, relaxation, round);
    }

    fn improve(&mut self, relaxation: &Relaxation, round: &mut Round) {
        // Below the root, the values change little from round to round.
        if round.depth > 0 && round.age % 3 != 1 {
            return;
        }
        self.is_search_due = round.threads > 1 && self.is_large();
        if !self.is_search_due {
            self.best.search_near(&self.pairs, relaxation, round.random, round.stop);
        }
    }

    fn split(&mut self, relaxation: &Relaxation) -> Option<(Id, bool)> {
        let mut solution = vec![false; relaxation.values().len()];
        self.pairs.all().iter().for_each(|&(u, v, id)| {
            solution[id as usize] = self.best.labels[u as usize] == self.best.labels[v as usize]
        });
        relaxation
            .largest_share_of_gap(&solution)
            .or_else(|| relaxation.most_fractional(|_| true))
            .map(|id| (id, true))
    }

    fn pace(&self) -> Pace {
        let pace = Pace { patience: 1, ..Pace::default() };
        if self.is_tiny() { Pace { splitting: Splitting::OnceProgressIsUnder(0.4), ..pace } } else { pace }
    }

    fn adopt(&mut self, other: &Self) {
        self.best = other.best.clone();
    }

    fn write_axiom(&self, label: &[u32], text: &mut Text) {
        self.pairs.write_axiom(label, text);
    }
}
