//! Finds a component's first solution, and sets up its search.

use clustercert_checker::{Cost, Graph, Solution, Vertex};

use super::Shared;
use super::affinity::{Affinity, CLOCK_INTERVAL, Labels, compact};
use super::incumbent::Incumbent;
use super::model::{PairModel, STEP};
use super::multilevel::{combine, first_solution};
use super::order::cluster_order;
use crate::certificate::Text;
use crate::prover::engine::{BranchAndBound, Model, Precision, Relaxation};
use crate::prover::models::pairs::Pairs;
use crate::prover::parts::{Part, Proved, Range, Turn};
use crate::random::Random;
use crate::stop::{Stop, Stopped};

/// Plain cluster editing uses `hub` rows on components above this size, unless they are dense,
/// on those with few triangles, and on tiny ones.
pub const FEW_VERTICES: usize = 1000;
pub const TINY_VERTICES: usize = 64;
const DENSE_DEGREE: usize = 24;

/// `local` maps the instance's vertices to their place in `members`, and `known` to their cluster
/// in a solution to start from.
pub fn start<'a>(
    shared: &'a Shared,
    members: &[Vertex],
    local: impl Fn(Vertex) -> Option<Vertex>,
    known: Option<&[u32]>,
    stop: &Stop,
    random: Random,
) -> Box<dyn Part + 'a> {
    match search(shared, members, local, known, stop, random) {
        Ok(search) => Box::new(search),
        Err(unproved) => Box::new(unproved),
    }
}

pub fn search<'a>(
    shared: &'a Shared,
    members: &[Vertex],
    local: impl Fn(Vertex) -> Option<Vertex>,
    known: Option<&[u32]>,
    stop: &Stop,
    mut random: Random,
) -> Result<BranchAndBound<PairModel<'a>>, Unproved> {
    let Ok(affinity) = Affinity::new(shared.instance, &shared.objective, members, &local, stop) else {
        // In this order, a large graph is read from start to end.
        let mut members = members.to_vec();
        members.sort_unstable();
        let forgone =
            members.iter().flat_map(|&v| shared.objective.edge_coefficients(v)).map(|(_, cost)| -cost.min(0));
        let solution = members.iter().map(|&v| vec![v]).collect::<Vec<_>>().into();
        return Err(Unproved { solution, excess: forgone.sum::<Cost>() / 2 });
    };
    let mut best = first_solution(&affinity, !shared.is_plain, &mut random, stop);
    if let Some(known) = known {
        let mut given: Vec<_> = members.iter().map(|&v| known[v as usize]).collect();
        let mut used = given.clone();
        used.sort_unstable();
        given.iter_mut().for_each(|label| *label = used.partition_point(|other| other < label) as u32);
        combine(&affinity, &mut best, &given);
    }
    compact(&mut best);
    match set_up(shared, members, &affinity, &best, stop) {
        Ok((model, relaxation)) => Ok(BranchAndBound::new(model, relaxation, random)),
        Err(Stopped) => {
            let excess = affinity.exact_excess(shared.instance, &shared.objective, members, &best);
            Err(Unproved { solution: clusters(members, &best), excess })
        }
    }
}

fn set_up<'a>(
    shared: &'a Shared,
    members: &[Vertex],
    affinity: &Affinity,
    best: &[u32],
    stop: &Stop,
) -> Result<(PairModel<'a>, Relaxation), Stopped> {
    stop.check()?;
    let order = cluster_order(affinity, best, stop)?;
    let mut places = vec![0; members.len()];
    order.iter().zip(0..).for_each(|(&v, place)| places[v as usize] = place);
    let vertices: Vec<_> = order.iter().map(|&v| members[v as usize]).collect();
    let affinity = affinity.renumbered(&order, &places);
    stop.check()?;
    let (mut edges, mut total) = (Vec::with_capacity(affinity.link_count() / 2), 0.0);
    for (&v, place) in vertices.iter().zip(0u32..) {
        if (place as usize).is_multiple_of(CLOCK_INTERVAL) {
            stop.check()?;
        }
        let (start, priced) = (edges.len(), shared.instance.priced_non_edges.as_ref());
        for &(other, attraction) in affinity.links(place).iter().filter(|link| place < link.0) {
            if priced.is_none_or(|priced| !priced.adjacent(v, vertices[other as usize])) {
                edges.push((place, other, 1));
                total += (affinity.repulsion(place, other) - attraction).abs();
            }
        }
        edges[start..].sort_unstable();
    }
    stop.check()?;
    let scale = typical_cost((total / edges.len() as f64).max(1.0), &affinity);
    let graph = Graph::new(vec![0; members.len()], edges).expect("a subgraph of a graph is a graph");
    let is_sparse = members.len() > FEW_VERTICES && 2 * graph.edge_count() < DENSE_DEGREE * members.len();
    stop.check()?;
    // Stars bound graphs that are nearly bipartite badly.
    let sample = graph.edges().step_by(1 + graph.edge_count() / 64);
    let lonely_surplus: i32 =
        sample.map(|(u, v, _)| if graph.common_neighbours(u, v).next().is_none() { 1 } else { -1 }).sum();
    let mut relaxation = Relaxation::new(scale / STEP, Precision::Usual);
    let edit_cost = shared.is_plain.then(|| shared.instance.unit().into());
    let mut pairs = Pairs::new(&shared.objective, edit_cost, vertices, graph, &mut relaxation);
    stop.check()?;
    let is_mid_sized = (TINY_VERTICES + 1..=4 * FEW_VERTICES).contains(&members.len());
    if shared.is_plain && (is_sparse || lonely_surplus > 0 || !is_mid_sized) {
        pairs.use_hub_rows();
    }
    stop.check()?;
    let best: Labels = order.iter().map(|&v| best[v as usize]).collect();
    let best = Incumbent::new(shared, pairs.vertices(), affinity, best);
    Ok((PairModel::new(pairs, best, shared.is_plain, scale), relaxation))
}

/// Where non-edges cost far less than edges, as under modularity, the engine does best in between.
fn typical_cost(edge: f64, affinity: &Affinity) -> f64 {
    let non_edge = affinity.penalty * (affinity.sizes.iter().sum::<f64>() / affinity.len() as f64).powi(2);
    // Square roots, unlike powers, round alike on every platform.
    let root = (non_edge / edge).clamp(1e-3, 1.0).sqrt();
    edge * root * root.sqrt().sqrt()
}

pub fn clusters(vertices: &[Vertex], labels: &[u32]) -> Solution {
    let mut clusters = vec![Vec::new(); labels.len()];
    vertices.iter().zip(labels).for_each(|(&v, &label)| clusters[label as usize].push(v));
    clusters.retain(|cluster| !cluster.is_empty());
    clusters.into()
}

impl Part for BranchAndBound<PairModel<'_>> {
    fn range(&self) -> Range {
        Range { least: self.least(), best: Some(self.model().target()) }
    }

    fn work(&mut self, turn: &Turn) -> bool {
        self.lower_goal(turn.goal);
        self.run(turn.threads, &turn.pause, turn.stop);
        !self.is_over()
    }

    fn finish(self: Box<Self>) -> Proved {
        let (range, nodes) = (self.range(), self.nodes());
        let (tree, model) = BranchAndBound::finish(*self);
        let (mut vertices, mut lemmas) = (model.pairs.vertices().to_vec(), Text::default());
        vertices.sort_unstable();
        tree.write_part(&vertices, &mut lemmas);
        Proved { range, solution: Some(clusters(model.pairs.vertices(), &model.best.labels)), lemmas, nodes }
    }
}

/// A component that was stopped before its search began.
pub struct Unproved {
    solution: Solution,
    excess: Cost,
}

impl Part for Unproved {
    fn range(&self) -> Range {
        Range { least: 0, best: Some(self.excess) }
    }

    fn work(&mut self, _: &Turn) -> bool {
        false
    }

    fn finish(self: Box<Self>) -> Proved {
        Proved { range: self.range(), solution: Some(self.solution), lemmas: Text::default(), nodes: 0 }
    }
}
