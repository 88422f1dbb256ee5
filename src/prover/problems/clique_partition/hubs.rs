//! Unweighted editing of a component with a few huge hubs: first without them, and then whole.
//!
//! A hub is a common neighbour of most pairs, so that rows of the whole component are long and
//! rounds slow. The `without` lemma gives up a few edits for each hub, and is soon close.

use clustercert_checker::{Cost, Graph, Vertex, most_companions};
use rand::RngCore;

use super::component::{self, clusters};
use super::model::PairModel;
use super::{Shared, labels_of};
use crate::certificate::Text;
use crate::prover::engine::{BranchAndBound, Model};
use crate::prover::parts::{Part, Proved, Range, Turn};
use crate::random::{Random, seeded};
use crate::stop::Stop;

pub const LEAST_DEGREE: usize = 5000;
/// The lemma may lose one in this many of a hub's edges.
const EDGES_PER_LOSS: usize = 100;

pub struct Hubs {
    /// In increasing order.
    vertices: Vec<Vertex>,
    /// The number of edges with an end at a hub, and how many of those a solution may keep.
    edges: usize,
    kept: usize,
}

impl Hubs {
    pub fn of(graph: &Graph, members: &[Vertex]) -> Option<Self> {
        let mut vertices: Vec<_> =
            members.iter().copied().filter(|&v| graph.degree(v) >= LEAST_DEGREE).collect();
        let companions = (!vertices.is_empty()).then(|| most_companions(graph))?;
        vertices.retain(|&v| graph.degree(v) >= EDGES_PER_LOSS * companions);
        vertices.sort_unstable();
        let is_counted = |u: &Vertex, v| *u < v || vertices.binary_search(u).is_err();
        let own = |&v: &Vertex| graph.neighbours(v).iter().filter(|u| is_counted(u, v)).count();
        let edges = vertices.iter().map(own).sum();
        (edges > 0).then(|| Self { edges, kept: companions * vertices.len(), vertices })
    }
}

struct Rest<'a> {
    search: BranchAndBound<PairModel<'a>>,
    shared: &'a Shared<'a>,
    members: Vec<Vertex>,
    hubs: Hubs,
    random: Random,
}

/// Exactly one of the two is present.
struct Stages<'a> {
    rest: Option<Rest<'a>>,
    /// The search on the whole component, and what was proved without the hubs.
    whole: Option<(Box<dyn Part + 'a>, Proved)>,
}

/// Each vertex's place in `members`.
fn places(shared: &Shared, members: &[Vertex]) -> impl Fn(Vertex) -> Option<Vertex> + use<> {
    let mut places = vec![None; shared.instance.graph.vertex_count()];
    members.iter().zip(0..).for_each(|(&v, place)| places[v as usize] = Some(place));
    move |v| places[v as usize]
}

/// `None` if it was stopped.
pub fn start<'a>(
    shared: &'a Shared,
    members: &[Vertex],
    hubs: Hubs,
    stop: &Stop,
    random: &mut Random,
) -> Option<Box<dyn Part + 'a>> {
    let others: Vec<_> =
        members.iter().copied().filter(|v| hubs.vertices.binary_search(v).is_err()).collect();
    let (local, known) = (places(shared, &others), shared.known.as_deref());
    let search = component::search(shared, &others, local, known, stop, seeded(random.next_u64())).ok()?;
    let rest = Rest { search, shared, members: members.to_vec(), hubs, random: seeded(random.next_u64()) };
    Some(Box::new(Stages { rest: Some(rest), whole: None }))
}

impl<'a> Rest<'a> {
    fn cost_of(&self, edges: usize) -> Cost {
        edges as Cost * Cost::from(self.shared.instance.unit())
    }

    fn forced(&self) -> Cost {
        self.cost_of(self.hubs.edges.saturating_sub(self.hubs.kept))
    }

    fn range(&self) -> Range {
        let best = self.search.model().target() + self.cost_of(self.hubs.edges);
        Range { least: self.search.least() + self.forced(), best: Some(best) }
    }

    /// Works at the root only, since a tree cannot win back what the lemma loses.
    fn work(&mut self, turn: &Turn) -> bool {
        self.search.lower_goal(turn.goal - self.forced());
        loop {
            self.search.run(turn.threads, &turn.stop.within(std::time::Duration::ZERO), turn.stop);
            let is_open = !self.search.is_over() && self.search.nodes() == 1;
            if !is_open || turn.pause.reached() {
                return is_open;
            }
        }
    }

    fn finish(mut self) -> Proved {
        let (range, mut lemmas) = (self.range(), Text::default());
        let (tree, model) = self.search.finish();
        self.members.sort_unstable();
        lemmas.word("without").numbers([tree.denominator, range.least]).numbers(self.members);
        lemmas.word(":").numbers(self.hubs.vertices.iter().copied()).end_line();
        tree.write_body(&mut lemmas);
        let mut solution = clusters(model.pairs.vertices(), &model.best.labels);
        solution.clusters.extend(self.hubs.vertices.iter().map(|&hub| vec![hub]));
        Proved { range, solution: Some(solution), lemmas, nodes: 1 }
    }

    fn go_on_whole(self, stop: &Stop) -> (Box<dyn Part + 'a>, Proved) {
        let (shared, members, random) = (self.shared, self.members.clone(), self.random.clone());
        let proved = self.finish();
        let known = proved.solution.as_ref().map(|solution| labels_of(&shared.instance.graph, solution));
        (component::start(shared, &members, places(shared, &members), known.as_deref(), stop, random), proved)
    }
}

impl Part for Stages<'_> {
    fn range(&self) -> Range {
        match (&self.rest, &self.whole) {
            (Some(rest), _) => rest.range(),
            (_, Some((whole, proved))) => tightest(whole.range(), proved.range),
            (None, None) => unreachable!("one stage is present"),
        }
    }

    fn work(&mut self, turn: &Turn) -> bool {
        if let Some((whole, _)) = &mut self.whole {
            return whole.work(turn);
        }
        let is_done = |rest: &mut Rest| !rest.work(turn) && rest.range().least < turn.goal;
        self.whole = self.rest.take_if(is_done).map(|rest| rest.go_on_whole(turn.stop));
        true
    }

    fn finish(self: Box<Self>) -> Proved {
        let range = self.range();
        let Some((whole, without)) = self.whole else {
            return self.rest.expect("one stage is present").finish();
        };
        let whole = whole.finish();
        Proved {
            range,
            solution: if whole.range.best == range.best { whole.solution } else { without.solution },
            lemmas: if whole.range.least == range.least { whole.lemmas } else { without.lemmas },
            nodes: whole.nodes + without.nodes,
        }
    }
}

fn tightest(first: Range, second: Range) -> Range {
    Range { least: first.least.max(second.least), best: first.best.into_iter().chain(second.best).min() }
}
