//! Unweighted editing of a component with a few huge hubs: first without them, and then whole.
//!
//! A hub is a common neighbour of most pairs, so that rows of the whole component are long and
//! rounds slow. The `without` lemma is soon close. It rests on an optimal solution in which no vertex
//! has more than `most_companions` others in its cluster. All other edges of a hub are deleted, and
//! those edits add to any bound for the graph without the hubs. The proof is in `docs/certificate.md`.
//!
//! That gives up a few edits for each hub. So once this bound stalls the whole component is searched,
//! and the better of the two bounds is proved.

use std::time::Duration;

use clustercert_checker::{Cost, Graph, Vertex, most_companions};
use rand::RngCore;

use super::component::{self, PartitionSearch};
use super::input::PartitionInput;
use super::tuning::{HUB_EDGES_PER_LOSS, LEAST_HUB_DEGREE};
use crate::certificate::Text;
use crate::graphs::cluster_labels;
use crate::prover::engine::Model;
use crate::prover::parts::{Part, Proved, Range, Turn};
use crate::random::{Random, seeded};
use crate::stop::{Stop, Stopped};

pub struct HugeHubs {
    /// In increasing order.
    vertices: Vec<Vertex>,
    /// The number of edges with an end at a hub.
    edges: usize,
    /// How many of those the solution may keep.
    most_kept_edges: usize,
}

impl HugeHubs {
    /// The members that are worth leaving out, if there are any.
    pub fn among(graph: &Graph, members: &[Vertex]) -> Option<Self> {
        let mut vertices: Vec<_> =
            members.iter().copied().filter(|&v| graph.degree(v) >= LEAST_HUB_DEGREE).collect();
        // The next step reads the whole graph, which most components must be spared.
        if vertices.is_empty() {
            return None;
        }
        let companions = most_companions(graph);
        vertices.retain(|&v| graph.degree(v) >= HUB_EDGES_PER_LOSS * companions);
        if vertices.is_empty() {
            return None;
        }
        vertices.sort_unstable();
        let mut edges = 0;
        for &hub in &vertices {
            // An edge between two hubs counts at its larger end.
            let counts_here = |&&u: &&Vertex| u < hub || vertices.binary_search(&u).is_err();
            edges += graph.neighbours(hub).iter().filter(counts_here).count();
        }
        let most_kept_edges = companions * vertices.len();
        Some(Self { vertices, edges, most_kept_edges })
    }

    fn contains(&self, v: Vertex) -> bool {
        self.vertices.binary_search(&v).is_ok()
    }
}

pub fn start<'a>(
    input: &'a PartitionInput,
    members: &[Vertex],
    hubs: HugeHubs,
    stop: &Stop,
    random: &mut Random,
) -> Result<Box<dyn Part + 'a>, Stopped> {
    let others: Vec<_> = members.iter().copied().filter(|&v| !hubs.contains(v)).collect();
    let place_of = places_in(input, &others);
    let known = input.known.as_deref();
    let search_random = seeded(random.next_u64());
    let search =
        component::start_search(input, &others, place_of, known, stop, search_random).or(Err(Stopped))?;
    let whole_random = seeded(random.next_u64());
    let first = StageWithoutHubs { input, members: members.to_vec(), hubs, search, whole_random };
    Ok(Box::new(ComponentWithHubs { stage: Some(HubStage::Without(Box::new(first))) }))
}

/// Maps the instance's vertices to their place in `members`.
fn places_in(input: &PartitionInput, members: &[Vertex]) -> impl Fn(Vertex) -> Option<Vertex> + use<> {
    let mut places = vec![None; input.instance.graph.vertex_count()];
    for (place, &v) in (0..).zip(members) {
        places[v as usize] = Some(place);
    }
    move |v| places[v as usize]
}

struct ComponentWithHubs<'a> {
    /// Absent only during `work`, where the first stage may be consumed.
    stage: Option<HubStage<'a>>,
}

enum HubStage<'a> {
    Without(Box<StageWithoutHubs<'a>>),
    Whole(Box<StageWithHubs<'a>>),
}

impl Part for ComponentWithHubs<'_> {
    fn range(&self) -> Range {
        match self.stage.as_ref().expect("there is a stage between turns") {
            HubStage::Without(stage) => stage.range(),
            HubStage::Whole(stage) => stage.range(),
        }
    }

    fn work(&mut self, turn: &Turn) -> bool {
        match self.stage.take().expect("there is a stage between turns") {
            HubStage::Without(mut stage) => {
                let may_rise = stage.work(turn);
                let falls_short = !may_rise && stage.range().least < turn.goal;
                self.stage = Some(if falls_short {
                    HubStage::Whole(Box::new(stage.into_next_stage(turn.stop)))
                } else {
                    HubStage::Without(stage)
                });
                true
            }
            HubStage::Whole(mut stage) => {
                let may_narrow = stage.search.work(turn);
                self.stage = Some(HubStage::Whole(stage));
                may_narrow
            }
        }
    }

    fn finish(self: Box<Self>) -> Proved {
        match self.stage.expect("there is a stage between turns") {
            HubStage::Without(stage) => stage.finish(),
            HubStage::Whole(stage) => stage.finish(),
        }
    }
}

/// The first stage. Its solution leaves each hub alone.
struct StageWithoutHubs<'a> {
    input: &'a PartitionInput<'a>,
    /// With the hubs.
    members: Vec<Vertex>,
    hubs: HugeHubs,
    /// On the other members.
    search: PartitionSearch<'a>,
    /// For the second stage.
    whole_random: Random,
}

impl<'a> StageWithoutHubs<'a> {
    fn cost_of(&self, edits: usize) -> Cost {
        edits as Cost * Cost::from(self.input.instance.unit())
    }

    /// What the lemma adds to the search's bound.
    fn cost_of_forced_deletions(&self) -> Cost {
        self.cost_of(self.hubs.edges.saturating_sub(self.hubs.most_kept_edges))
    }

    fn range(&self) -> Range {
        let least = self.search.least() + self.cost_of_forced_deletions();
        let best = self.search.model().target() + self.cost_of(self.hubs.edges);
        Range { least, best: Some(best) }
    }

    /// Works at the root only, since a tree cannot win back what the lemma loses. Returns whether the
    /// bound may still rise there.
    fn work(&mut self, turn: &Turn) -> bool {
        self.search.lower_goal(turn.goal - self.cost_of_forced_deletions());
        loop {
            let after_one_round = turn.stop.within(Duration::ZERO);
            self.search.run(turn.threads, &after_one_round, turn.stop);
            let has_split = self.search.nodes() != 1;
            if has_split || self.search.is_over() {
                return false;
            }
            if turn.pause.reached() {
                return true;
            }
        }
    }

    fn finish(mut self) -> Proved {
        let range = self.range();
        let (tree, model) = self.search.finish();
        self.members.sort_unstable();
        let mut lemmas = Text::default();
        lemmas.word("without").numbers([tree.denominator, range.least]).numbers(self.members);
        lemmas.word(":").numbers(self.hubs.vertices.iter().copied()).end_line();
        tree.write_body(&mut lemmas);
        let mut solution = model.best_solution();
        solution.clusters.extend(self.hubs.vertices.iter().map(|&hub| vec![hub]));
        Proved { range, solution: Some(solution), lemmas, nodes: 1 }
    }

    /// Starts the search on the whole component from this stage's solution.
    fn into_next_stage(self, stop: &Stop) -> StageWithHubs<'a> {
        let input = self.input;
        let members = self.members.clone();
        let random = self.whole_random.clone();
        let without = self.finish();
        let n = input.instance.graph.vertex_count();
        let known = without.solution.as_ref().map(|solution| cluster_labels(n, &solution.clusters));
        let search =
            component::start(input, &members, places_in(input, &members), known.as_deref(), stop, random);
        StageWithHubs { search, without }
    }
}

/// The second stage.
struct StageWithHubs<'a> {
    /// On the whole component.
    search: Box<dyn Part + 'a>,
    /// What the first stage proved.
    without: Proved,
}

impl StageWithHubs<'_> {
    /// The better end of the two stages' ranges, on each side.
    fn range(&self) -> Range {
        let whole = self.search.range();
        let without = self.without.range;
        let least = whole.least.max(without.least);
        let best = whole.best.into_iter().chain(without.best).min();
        Range { least, best }
    }

    fn finish(self) -> Proved {
        let range = self.range();
        let whole = self.search.finish();
        let without = self.without;
        Proved {
            range,
            solution: if whole.range.best == range.best { whole.solution } else { without.solution },
            lemmas: if whole.range.least == range.least { whole.lemmas } else { without.lemmas },
            nodes: whole.nodes + without.nodes,
        }
    }
}
