//! The engine's model of s-plexes and highly connected sets by their pairs, for large clusters.
//! It ignores any limit on the number of clusters, which only weakens its bound.

use std::sync::Arc;

use clustercert_checker::{Cost, Graph, Instance, Objective, Variable, Vertex};
use rand::Rng;
use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;

use super::piece::{Packed, Piece};
use crate::certificate::Text;
use crate::graphs::induced;
use crate::prover::engine::{Id, Model, NewRow, Precision, Relaxation, Round};
use crate::prover::models::pairs::{OWN_LABELS, Pairs};

/// `[COMMON, u, v]`
const COMMON: u32 = OWN_LABELS;
/// `[MAJORITY, u, v, T..]`
const MAJORITY: u32 = OWN_LABELS + 1;
/// `[MISSES, v, T..]`
const MISSES: u32 = OWN_LABELS + 2;
/// `[PLEX, a, v, T..]`
const PLEX: u32 = OWN_LABELS + 3;

/// Separation reads values as whole numbers of this many parts.
const ONE: i64 = 1 << 12;
const LEAST_VIOLATION: i64 = ONE / 200;
/// Separation pauses beyond these, which keeps memory under a gigabyte.
const MOST_VARIABLES: usize = 1 << 22;
const MOST_TERMS: usize = 1 << 25;
/// In a larger s-plex component, rows about edges come first, and stay short.
const SMALL: usize = 1000;

#[derive(Clone)]
pub struct PairModel<'a> {
    objective: &'a Objective<'a>,
    piece: Piece,
    /// With the edges that no cluster can hold, too.
    graph: Arc<Graph>,
    pairs: Pairs<'a>,
    inserted: Vec<(Vertex, Vertex, Id)>,
    inserted_ids: FxHashMap<(Vertex, Vertex), Id>,
    pub best: Packed,
    pub steps_per_round: u64,
}

impl<'a> PairModel<'a> {
    pub fn new(whole: &Instance, objective: &'a Objective<'a>, piece: Piece) -> (Self, Relaxation) {
        let (vertices, mut relaxation) =
            (&piece.region.vertices, Relaxation::new(piece.typical_gain, Precision::Usual));
        let model = Self {
            objective,
            graph: Arc::new(induced(&whole.graph, vertices)),
            pairs: Pairs::new(objective, None, vertices.clone(), piece.region.graph.clone(), &mut relaxation),
            inserted: Vec::new(),
            inserted_ids: FxHashMap::default(),
            best: Packed::default(),
            steps_per_round: 0,
            piece,
        };
        (model, relaxation)
    }

    /// The pairs with a positive value, which is their weight.
    fn support<'b>(
        &self,
        pairs: impl Iterator<Item = &'b (Vertex, Vertex, Id)>,
        relaxation: &Relaxation,
    ) -> Graph {
        let values =
            pairs.map(|&(u, v, id)| (u, v, (relaxation.values()[id as usize] * ONE as f32 + 0.5) as i64));
        Graph::new(vec![0; self.piece.len()], values.filter(|pair| pair.2 > 0).collect())
            .expect("each pair has one variable")
    }

    fn ids(&mut self, v: Vertex, others: &[Vertex], relaxation: &mut Relaxation) -> Vec<Id> {
        others.iter().map(|&u| self.pairs.id(u, v, relaxation)).collect()
    }

    /// The variable that says that the pair is an edge after the edits.
    fn edge_id(&mut self, u: Vertex, v: Vertex, relaxation: &mut Relaxation) -> Id {
        if self.graph.adjacent(u, v) {
            return self.pairs.id(u, v, relaxation);
        }
        *self.inserted_ids.entry((u.min(v), u.max(v))).or_insert_with(|| {
            let name =
                Variable::inserted(self.pairs.vertices()[u as usize], self.pairs.vertices()[v as usize]);
            let id = relaxation.add_variable(name, self.objective.coefficient(name));
            self.inserted.push((u, v, id));
            id
        })
    }

    /// `own` holds u's values towards its neighbours over edges in triangles.
    fn separate_connected(&mut self, u: Vertex, together: &Graph, own: &[i64], relaxation: &mut Relaxation) {
        let (graph, region) = (self.graph.clone(), self.piece.region.clone());
        let neighbours = region.graph.neighbours(u);
        let mut strangers = Vec::new();
        let mut lead: i64 = neighbours.iter().map(|&w| own[w as usize]).sum();
        for (v, x) in together.incident(u) {
            let need = if graph.adjacent(u, v) { 1 } else { 3 };
            if need == 3 {
                strangers.push(v);
                lead -= x;
            }
            let mut sums = graph.neighbours(v).iter().scan(0, |sum, &w| {
                *sum += own[w as usize];
                Some(*sum)
            });
            if !sums.any(|sum| sum + LEAST_VIOLATION >= need * x) {
                let common: Vec<_> = neighbours.iter().copied().filter(|&w| graph.adjacent(v, w)).collect();
                let (minus, weighted) =
                    (self.ids(u, &common, relaxation), [(self.pairs.id(u, v, relaxation), need)]);
                relaxation.add_row(NewRow {
                    label: &[COMMON, u, v],
                    minus: &minus,
                    weighted: &weighted,
                    ..NewRow::default()
                });
            }
        }
        let closest = neighbours.iter().copied().max_by_key(|&v| own[v as usize]);
        if let Some(v) = closest.filter(|&v| 2 * own[v as usize] > lead + LEAST_VIOLATION) {
            strangers.sort_unstable();
            let label = [&[MAJORITY, u, v], &strangers[..]].concat();
            // v counts twice on one side and once on the other.
            strangers.push(v);
            let others: Vec<_> = neighbours.iter().copied().filter(|&w| w != v).collect();
            let (plus, minus) = (self.ids(u, &strangers, relaxation), self.ids(u, &others, relaxation));
            relaxation.add_row(NewRow { label: &label, plus: &plus, minus: &minus, ..NewRow::default() });
        }
    }

    /// `own` holds v's edges after the edits.
    fn separate_misses(
        &mut self,
        v: Vertex,
        s: usize,
        together: &Graph,
        own: &[i64],
        relaxation: &mut Relaxation,
    ) {
        let missed =
            together.incident(v).map(|(u, x)| (u, x - own[u as usize])).filter(|&(_, missed)| missed > 0);
        let (mut others, amounts): (Vec<_>, Vec<_>) = missed.unzip();
        if s <= others.len() && amounts.iter().sum::<i64>() > (s as i64 - 1) * ONE + LEAST_VIOLATION {
            others.sort_unstable();
            let plus = self.ids(v, &others, relaxation);
            let minus: Vec<_> = others.iter().map(|&u| self.edge_id(u, v, relaxation)).collect();
            let label = [&[MISSES, v], &others[..]].concat();
            relaxation.add_row(NewRow {
                label: &label,
                plus: &plus,
                minus: &minus,
                limit: s as i64 - 1,
                ..NewRow::default()
            });
        }
    }

    /// Grows a set of v's companions that have few edges among them. `links` is all 0.
    fn separate_plex(
        &mut self,
        v: Vertex,
        s: usize,
        [together, edges]: [&Graph; 2],
        links: &mut [i64],
        relaxation: &mut Relaxation,
        round: &mut Round,
    ) {
        let a = round.random.random_range(1..=3);
        let mut candidates: Vec<_> =
            together.incident(v).map(|(u, x)| (u, a * x, round.random.random_range(64..128))).collect();
        let (mut leaves, mut sum) = (Vec::new(), 0);
        while leaves.len() < if self.piece.len() <= SMALL { 40 } else { 12 }.max(s.saturating_add(2).min(40))
        {
            candidates.retain(|&(u, gain, _)| gain - links[u as usize] > LEAST_VIOLATION);
            let merit = |&index: &usize| {
                (candidates[index].1 - links[candidates[index].0 as usize]) * candidates[index].2
            };
            let Some(index) = (0..candidates.len()).max_by_key(merit) else { break };
            let (u, gain, _) = candidates.swap_remove(index);
            sum += gain - links[u as usize];
            edges.incident(u).for_each(|(w, x)| links[w as usize] += x);
            leaves.push(u);
        }
        leaves.iter().flat_map(|&u| edges.incident(u)).for_each(|(w, _)| links[w as usize] = 0);
        let left_side = |k: usize| a * k as i64 - (k * k.saturating_sub(s)).div_ceil(2) as i64;
        let limit = (0..=leaves.len()).map(left_side).max().unwrap_or(0);
        if sum > limit * ONE + LEAST_VIOLATION {
            leaves.sort_unstable();
            let weighted: Vec<_> = self.ids(v, &leaves, relaxation).into_iter().map(|id| (id, a)).collect();
            let within =
                leaves.iter().enumerate().flat_map(|(i, &t)| leaves[..i].iter().map(move |&u| (t, u)));
            let minus: Vec<_> = within.map(|(t, u)| self.edge_id(t, u, relaxation)).collect();
            let label = [&[PLEX, a as u32, v], &leaves[..]].concat();
            relaxation.add_row(NewRow {
                label: &label,
                minus: &minus,
                weighted: &weighted,
                limit,
                ..NewRow::default()
            });
        }
    }
}

fn is_full(relaxation: &Relaxation) -> bool {
    relaxation.values().len() > MOST_VARIABLES || relaxation.size() > MOST_TERMS
}

impl Model for PairModel<'_> {
    fn target(&self) -> Cost {
        self.piece.weight() - self.best.gain()
    }

    fn separate(&mut self, relaxation: &mut Relaxation, round: &mut Round) {
        let (n, size_before) = (self.piece.len(), relaxation.size());
        let together = self.support(self.pairs.all().iter(), relaxation);
        let given = self.pairs.all().iter().filter(|&&(u, v, _)| self.piece.region.graph.adjacent(u, v));
        let edges = self.support(given.chain(&self.inserted), relaxation);
        let (mut scratch, start) = (vec![0; n], round.random.random_range(0..n as Vertex));
        for v in (start..n as Vertex).chain(0..start) {
            if is_full(relaxation) || v % 64 == 0 && round.stop.reached() {
                break;
            }
            edges.incident(v).for_each(|(u, x)| scratch[u as usize] = x);
            match self.piece.s() {
                Some(s) => self.separate_misses(v, s, &together, &scratch, relaxation),
                None => self.separate_connected(v, &together, &scratch, relaxation),
            }
            edges.incident(v).for_each(|(u, _)| scratch[u as usize] = 0);
            if let Some(s) = self.piece.s() {
                for _ in 0..if n <= SMALL { 6 } else { 1 } {
                    self.separate_plex(v, s, [&together, &edges], &mut scratch, relaxation, round);
                }
            }
        }
        let quiet = relaxation.size() - size_before < n;
        if !is_full(relaxation) && (n <= SMALL || quiet || self.piece.s().is_none()) {
            self.pairs.separate(relaxation, round);
        }
        self.steps_per_round = (20 * relaxation.size() + 500 * relaxation.values().len() + 1000 * n) as u64;
    }

    /// Each vertex in turn takes the free ones that it is mostly with, and a cold run tidies up.
    fn improve(&mut self, relaxation: &Relaxation, round: &mut Round) {
        let (n, together) = (self.piece.len(), self.support(self.pairs.all().iter(), relaxation));
        let (mut order, mut taken): (Vec<_>, _) = ((0..n as Vertex).collect(), vec![false; n]);
        order.shuffle(round.random);
        let mut clusters = Vec::new();
        for v in order {
            if !taken[v as usize] {
                let companions = together.incident(v).filter(|&(_, x)| x > ONE / 2).map(|(u, _)| u);
                clusters.push(
                    companions
                        .chain([v])
                        .filter(|&u| !std::mem::replace(&mut taken[u as usize], true))
                        .collect(),
                );
            }
        }
        let mut annealing =
            self.piece.annealing(&clusters, 0.9, if round.age.is_multiple_of(2) { 0 } else { 3 });
        while !annealing.is_over() && !round.stop.reached() {
            annealing.run(&self.piece.instance.graph, 1 << 20, round.random);
        }
        let packed = self.piece.pack(annealing.finish());
        if packed.gain() > self.best.gain() {
            self.best = packed;
        }
    }

    fn adopt(&mut self, other: &Self) {
        self.best = other.best.clone();
    }

    fn write_axiom(&self, label: &[u32], text: &mut Text) {
        let (name, numbers, named) = match label[0] {
            COMMON => ("common", 0, 2),
            MAJORITY => ("majority", 0, 2),
            MISSES => ("misses", 0, 1),
            PLEX => ("plex", 1, 1),
            _ => return self.pairs.write_axiom(label, text),
        };
        let (numbers, vertices) = label[1..].split_at(numbers);
        text.word(name).numbers(numbers.iter().copied());
        text.numbers(vertices[..named].iter().map(|&v| self.pairs.vertices()[v as usize]));
        self.pairs.spell_set(&vertices[named..], text);
    }

    fn split(&mut self, relaxation: &Relaxation) -> Option<(Id, bool)> {
        let pair = relaxation.most_fractional(|id| matches!(relaxation.name(id), Variable::Together(..)));
        let undecided = |&id: &Id| (0.01..0.99).contains(&relaxation.values()[id as usize]);
        pair.filter(undecided).or_else(|| relaxation.most_fractional(|_| true)).map(|id| (id, true))
    }
}
