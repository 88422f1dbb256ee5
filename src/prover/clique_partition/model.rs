//! One component's model: pair variables, and solutions from rounding and local search.

use std::sync::Arc;

use clustercert_checker::{Cost, Graph, Instance, Objective, Solution, Vertex};
use rand::Rng;
use rand::seq::SliceRandom;

use super::affinity::{Affinity, Labels, compact};
use super::moves::Mover;
use super::multilevel::{combine, move_groups, singletons};
use crate::certificate::Text;
use crate::method::Task;
use crate::prover::engine::{Model, Pace, Relaxation, Round, Search, knob};
use crate::prover::pairs::Pairs;
use crate::prover::parts::{Part, Proved, Range, Turn};
use crate::random::Random;

#[derive(Clone)]
struct PairModel<'a> {
    instance: &'a Instance,
    objective: &'a Objective<'a>,
    pairs: Pairs<'a>,
    affinity: Arc<Affinity>,
    /// A typical edge's cost.
    scale: f64,
    step: f64,
    best: Labels,
    best_excess: Cost,
    /// The work that local search has earned and not yet spent, in links.
    credit: f64,
    attempts: u32,
}

impl PairModel<'_> {
    fn offer(&mut self, labels: &[u32]) {
        let mut combined = self.best.clone();
        let saving = combine(&self.affinity, &mut combined, labels);
        // Sums of whole numbers this small are exact.
        let excess = match self.scale * (self.affinity.link_count() as f64) < 1e13 {
            true => self.best_excess - saving as Cost,
            false => {
                self.affinity.exact_excess(self.instance, self.objective, self.pairs.vertices(), &combined)
            }
        };
        if excess <= self.best_excess {
            (self.best, self.best_excess) = (combined, excess);
        }
    }

    /// In random order, each vertex without a cluster takes all such vertices that it is mostly with.
    fn rounded(&self, values: &[f32], random: &mut Random) -> Labels {
        let mut order = singletons(self.best.len());
        order.shuffle(random);
        let mut ranks = vec![0; order.len()];
        order.iter().zip(0u32..).for_each(|(&v, rank)| ranks[v as usize] = rank);
        let mut starts = vec![0; order.len() + 1];
        let together = self.pairs.all().iter().filter(|pair| values[pair.2 as usize] > 0.5);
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
}

impl Model for PairModel<'_> {
    fn target(&self) -> Cost {
        self.best_excess
    }

    fn separate(&mut self, relaxation: &mut Relaxation, round: &mut Round) {
        let best = &self.best;
        if round.depth == 0 && round.age == 0 && knob("ALPHA", 0.1) < 1.0 {
            for u in 0..best.len() {
                for v in (u + 1..best.len()).take_while(|&v| best[v] == best[u]) {
                    self.pairs.id(u as Vertex, v as Vertex, relaxation);
                }
            }
        }
        if round.depth == 0
            && round.age == 0
            && knob("PACK", 1.0) > 0.0
            && self.instance.is_plain_cluster_editing()
        {
            return self.pairs.pack(best, relaxation, round);
        }
        let gap = 1.0 - round.bound / self.best_excess as f64;
        if round.depth == 0 && round.age > 0 {
            let step = knob("GAMMA", 0.5) * if gap > knob("GAP", 0.02) { knob("EARLY", 2.0) } else { 1.0 };
            if std::mem::replace(&mut self.step, step) != step {
                relaxation.set_scale(self.scale / step);
            }
        }
        let cycle = knob("CYC", 1e9) as usize;
        let share = if round.depth > 0 || round.age % cycle == cycle - 1 {
            1.0
        } else {
            (knob("ALPHA", 0.1) + knob("INC", 0.01) * round.age as f64).min(knob("AMAX", 1.0)) as f32
        };
        self.pairs.separate_at(relaxation, round, |u, v, value| {
            share * value + (1.0 - share) * f32::from(best[u as usize] == best[v as usize])
        });
    }

    fn improve(&mut self, relaxation: &Relaxation, round: &mut Round) {
        let affinity = self.affinity.clone();
        let links = affinity.link_count().max(1) as f64;
        crate::prover::engine::work(links * 10.0);
        let mut mover = Mover::new(&affinity, self.rounded(relaxation.values(), round.random));
        mover.descend(round.random, round.stop);
        self.offer(&mover.labels);
        self.credit += knob("CREDIT", 0.3) * relaxation.size() as f64;
        // Anneals grow longer while they are affordable.
        let sweeps = 8usize << (self.attempts / 2).min(knob("LONG", 5.0) as u32);
        if self.credit >= (sweeps + 10) as f64 * links {
            self.credit -= (sweeps + 10) as f64 * links;
            self.attempts += 1;
            let mut mover =
                Mover::new(&affinity, if round.random.random() { mover.labels } else { self.best.clone() });
            mover.anneal(
                knob("HEAT", 0.3) * f64::from(1 << (self.attempts % 4)) * self.scale,
                sweeps,
                round.random,
                round.stop,
            );
            self.offer(&move_groups(&affinity, mover.labels, round.random, round.stop));
        }
    }

    fn pace(&self) -> Pace {
        Pace { patience: 1, ..Pace::default() }
    }

    fn adopt(&mut self, other: &Self) {
        (self.best, self.best_excess) = (other.best.clone(), other.best_excess);
    }

    fn spell(&self, label: &[u32], text: &mut Text) {
        self.pairs.spell(label, text);
    }
}

pub struct Component<'a>(Search<PairModel<'a>>);

impl<'a> Component<'a> {
    pub fn new(
        task: &Task<'a>,
        objective: &'a Objective,
        members: Vec<Vertex>,
        local: impl Fn(Vertex) -> Option<Vertex>,
        known: Option<&[u32]>,
        mut random: Random,
    ) -> Self {
        let (instance, n) = (task.instance, members.len());
        let affinity = Affinity::new(instance, objective, &members, &local);
        let mut best = move_groups(&affinity, singletons(n), &mut random, &task.stop);
        if let Some(known) = known {
            let mut given: Vec<_> = members.iter().map(|&v| known[v as usize]).collect();
            let mut used = given.clone();
            used.sort_unstable();
            given.iter_mut().for_each(|label| *label = used.partition_point(|other| other < label) as u32);
            combine(&affinity, &mut best, &given);
        }
        compact(&mut best);
        let order = cluster_order(&affinity, &best);
        let mut places = vec![0; n];
        order.iter().zip(0..).for_each(|(&v, place)| places[v as usize] = place);
        let affinity = affinity.renumbered(&order, &places);
        let best: Labels = order.iter().map(|&v| best[v as usize]).collect();
        let vertices: Vec<_> = order.iter().map(|&v| members[v as usize]).collect();
        let mut edges = Vec::new();
        for (&v, place) in vertices.iter().zip(0..) {
            let start = edges.len();
            edges.extend(
                instance
                    .graph
                    .neighbours(v)
                    .iter()
                    .filter_map(|&u| local(u))
                    .map(|u| (place, places[u as usize]))
                    .filter(|edge| edge.0 < edge.1),
            );
            edges[start..].sort_unstable();
        }
        let graph = Graph::unweighted(n, edges).expect("a subgraph of a graph is a graph");
        let total: f64 = vertices
            .iter()
            .flat_map(|&v| objective.edge_coefficients(v))
            .map(|(_, cost)| cost.abs() as f64)
            .sum();
        let scale = (total / (2 * graph.edge_count()) as f64).max(1.0);
        let best_excess = affinity.exact_excess(instance, objective, &vertices, &best);
        let mut relaxation = Relaxation::new(scale / knob("GAMMA", 0.5), 20);
        let sparse =
            (graph.edge_count() as f64) < knob("SPARSE", 12.0) * n as f64 && n > knob("SPN", 1000.0) as usize;
        let mut pairs = Pairs::new(objective, vertices, graph, &mut relaxation);
        if sparse && instance.is_plain_cluster_editing() {
            pairs.use_hub_rows();
        }
        let model = PairModel {
            instance,
            objective,
            pairs,
            affinity: Arc::new(affinity),
            scale,
            step: knob("GAMMA", 0.5),
            best,
            best_excess,
            credit: 0.0,
            attempts: 0,
        };
        Self(Search::new(model, relaxation, random))
    }
}

/// The vertices cluster by cluster, with clusters that attract each other close together.
fn cluster_order(affinity: &Affinity, labels: &[u32]) -> Vec<Vertex> {
    let mut keys: Vec<Labels> = vec![labels.to_vec()];
    let mut level = affinity.contract(labels, labels.iter().max().map_or(0, |&most| most as usize + 1));
    loop {
        let mut joined = petgraph::unionfind::UnionFind::<u32>::new(level.len());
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
    keys.iter().for_each(|key| order.sort_by_key(|&v| key[v as usize]));
    order
}

impl Part for Component<'_> {
    fn range(&self) -> Range {
        Range { least: self.0.least(), best: Some(self.0.model().best_excess) }
    }

    fn work(&mut self, turn: &Turn) -> bool {
        self.0.lower_goal(turn.goal);
        self.0.run(turn.threads, &turn.pause, turn.stop);
        !self.0.is_over()
    }

    fn finish(self: Box<Self>) -> Proved {
        let (range, nodes) = (self.range(), self.0.nodes());
        let (tree, model) = self.0.finish();
        let mut clusters = vec![Vec::new(); model.best.len()];
        model
            .pairs
            .vertices()
            .iter()
            .zip(&model.best)
            .for_each(|(&v, &label)| clusters[label as usize].push(v));
        clusters.retain(|cluster| !cluster.is_empty());
        let (mut vertices, mut lemmas) = (model.pairs.vertices().to_vec(), Text::default());
        vertices.sort_unstable();
        tree.write_part(&vertices, &mut lemmas);
        Proved { range, solution: Some(Solution::from(clusters)), lemmas, nodes }
    }
}
