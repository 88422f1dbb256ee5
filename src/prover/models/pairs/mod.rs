//! A variable per pair of vertices, and the triangle and star rows that every partition obeys.
//!
//! Vertices are numbered within a part here. Separation is fastest when the members of a likely
//! cluster have neighbouring numbers.

mod batch;
mod index;
mod lanes;
mod packing;
mod stars;
mod support;
mod triangles;

use std::sync::Arc;

use clustercert_checker::{Cost, Graph, Objective, Variable, Vertex};
use rand::{Rng, RngCore};

use crate::certificate::Text;
use crate::prover::engine::{Id, Relaxation, Round};
use crate::prover::threads::{for_each_on_threads, map_on_threads};
use crate::random::{Random, seeded};
use batch::{Batch, Found};
use index::PairIndex;
use stars::StarFinder;
use support::Support;
use triangles::TriangleFinder;

/// A label that starts with this is `[STAR, |S|, S.., T..]`. Models number their own rows from `OWN_LABELS`.
const STAR: u32 = 0;
/// `[HUB, 1, centre, T..]`
const HUB: u32 = 1;
pub const OWN_LABELS: u32 = 2;

/// A shard has the rows around consecutive vertices with about this many edges.
const SHARD_EDGES: usize = 4000;
const MOST_SHARDS: usize = 64;
/// The most stars to try around a vertex grows from round to round, as violated ones get rarer.
const FIRST_TRIES: usize = 4;
const MOST_TRIES: usize = 24;
/// After this many terms in a round, a centre's stars go without its lonely leaves.
const MOST_LONELY_TERMS: usize = 256;
/// Separation ends for good with this many variables.
const MOST_VARIABLES: usize = 18 << 20;
/// Separation pauses while the rows have more terms than this.
const MOST_TERMS: usize = 1 << 26;

#[derive(Clone)]
pub struct Pairs<'a> {
    objective: &'a Objective<'a>,
    /// What every edit costs, if that is known. It saves looking pairs up in the instance.
    edit_cost: Option<Cost>,
    /// The instance's number of each vertex.
    vertices: Arc<[Vertex]>,
    graph: Arc<Graph>,
    index: PairIndex,
    /// If stars may use the `hub` axiom: for each vertex, its neighbours over edges in no triangle.
    lonely: Option<Arc<Graph>>,
    /// How many stars to try around each vertex.
    tries: Vec<u8>,
    rounds: usize,
    /// Whether stars have one centre only, which is much cheaper next to a hub.
    narrow: bool,
    /// The first vertex of each shard, and then the number of vertices.
    shard_starts: Vec<usize>,
}

/// The rows that a round has found, by shard, and the next round's tries.
pub struct Violated {
    batches: Vec<Found>,
    tries: Vec<u8>,
}

impl<'a> Pairs<'a> {
    /// Adds a variable for each edge of `graph`, the subgraph on `vertices`.
    pub fn new(
        objective: &'a Objective<'a>,
        edit_cost: Option<Cost>,
        vertices: Vec<Vertex>,
        graph: Graph,
        relaxation: &mut Relaxation,
    ) -> Self {
        let graph = Arc::new(graph);
        let index = PairIndex::new(graph.clone(), |u, v| {
            let name = Variable::together(vertices[u as usize], vertices[v as usize]);
            relaxation.add_variable(name, edit_cost.map_or_else(|| objective.coefficient(name), |cost| -cost))
        });
        let shards = (graph.edge_count() / SHARD_EDGES).clamp(1, MOST_SHARDS);
        let (mut shard_starts, mut ends) = (vec![0], 0);
        for v in graph.vertices() {
            if ends * shards > 2 * graph.edge_count() * shard_starts.len() {
                shard_starts.push(v as usize);
            }
            ends += graph.degree(v);
        }
        shard_starts.push(vertices.len());
        relaxation.shards_mut(shard_starts.len() - 1);
        Self {
            objective,
            edit_cost,
            shard_starts,
            rounds: 0,
            narrow: false,
            tries: vec![FIRST_TRIES as u8; vertices.len()],
            vertices: vertices.into(),
            graph,
            index,
            lonely: None,
        }
    }

    /// Lets stars leave out the pairs that unweighted cluster editing need never join.
    pub fn use_hub_rows(&mut self) {
        self.narrow = true;
        let graph = &self.graph;
        let lonely = graph
            .edges()
            .filter(|&(u, v, _)| graph.common_neighbours(u, v).next().is_none())
            .map(|(u, v, _)| (u, v));
        self.lonely = Some(Arc::new(
            Graph::unweighted(graph.vertex_count(), lonely).expect("these are edges of a graph"),
        ));
    }

    /// Undoes the limit that `use_hub_rows` sets.
    pub fn allow_second_centres(&mut self) {
        self.narrow = false;
    }

    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    /// The pair's variable, which is added if it is new.
    pub fn id(&mut self, u: Vertex, v: Vertex, relaxation: &mut Relaxation) -> Id {
        self.index.get(u, v).unwrap_or_else(|| {
            let name = Variable::together(self.vertices[u as usize], self.vertices[v as usize]);
            let cost = self.edit_cost.unwrap_or_else(|| self.objective.coefficient(name));
            let id = relaxation.add_variable(name, cost);
            self.index.insert(u, v, id);
            id
        })
    }

    /// Each pair that has a variable.
    pub fn all(&self) -> &[(Vertex, Vertex, Id)] {
        self.index.all()
    }

    /// Adds rows that the relaxation's values violate.
    pub fn separate(&mut self, relaxation: &mut Relaxation, round: &mut Round) {
        let violated = self.violated_at(relaxation, round, |_, _, value| value);
        self.add(violated, relaxation, round);
    }

    /// Finds rows that another point violates, which is given as a function of a pair and its value.
    pub fn violated_at(
        &self,
        relaxation: &Relaxation,
        round: &mut Round,
        point: impl Fn(Vertex, Vertex, f32) -> f32,
    ) -> Violated {
        let mut tries = self.tries.clone();
        let Some(room) =
            MOST_TERMS.checked_sub(relaxation.size()).filter(|_| self.all().len() < MOST_VARIABLES)
        else {
            return Violated { batches: Vec::new(), tries };
        };
        let n = self.vertices.len();
        let is_lonely = |u, v| self.lonely.as_ref().is_some_and(|lonely| lonely.adjacent(u, v));
        let values = relaxation.values();
        let positive = self
            .all()
            .iter()
            .map(|&(u, v, id)| (u, v, point(u, v, values[id as usize])))
            .filter(|&(u, v, x)| x > 0.0 && !is_lonely(u, v));
        let support = Support::new(n, positive);
        let lonely_sum = |v, lonely: &Graph| {
            let value = |&u: &Vertex| self.index.get(u, v).map(|id| point(u, v, values[id as usize]));
            lonely.neighbours(v).iter().filter_map(value).sum::<f32>()
        };
        let lonely_sums: Vec<_> =
            self.lonely.iter().flat_map(|lonely| lonely.vertices().map(|v| lonely_sum(v, lonely))).collect();
        let mut rest = tries.as_mut_slice();
        let mut jobs = Vec::new();
        for (ends, shard) in self.shard_starts.windows(2).zip(relaxation.shards()) {
            let tries = rest.split_off_mut(..ends[1] - ends[0]).expect("the shards cover the vertices");
            jobs.push((ends[0], tries, shard, seeded(round.random.next_u64())));
        }
        let room = room / jobs.len();
        let batches = map_on_threads(round.threads, jobs, |(first, tries, shard, mut random)| {
            let mut batch = Batch::new(self, shard, room);
            self.separate_range(first, tries, (&support, &lonely_sums), &mut batch, &mut random, round);
            batch.into_found()
        });
        Violated { batches, tries }
    }

    pub fn add(
        &mut self,
        Violated { mut batches, tries }: Violated,
        relaxation: &mut Relaxation,
        round: &Round,
    ) {
        self.tries = tries;
        self.rounds += 1;
        let ready = batches
            .iter_mut()
            .take_while(|_| !round.stop.reached())
            .map(|found| found.add_variables(self, relaxation))
            .count();
        for_each_on_threads(
            round.threads,
            batches.iter().zip(relaxation.shards_mut(ready)),
            |(found, shard)| found.add_rows(shard),
        );
    }

    /// Separates around the vertices from `first` on, one for each entry of `tries`.
    fn separate_range(
        &self,
        first: usize,
        tries: &mut [u8],
        (support, lonely_sums): (&Support, &[f32]),
        batch: &mut Batch,
        random: &mut Random,
        round: &Round,
    ) {
        let mut triangles = TriangleFinder::new(support, (16 + self.rounds).min(64));
        let mut stars = StarFinder::new(support, self.narrow, random);
        // If the batch fills up, the next round starts elsewhere.
        let start = random.random_range(0..=tries.len());
        let most_tries = (FIRST_TRIES + self.rounds * 3 / 10).min(MOST_TRIES);
        for (count, offset) in (start..tries.len()).chain(0..start).enumerate() {
            if batch.is_full() || count % 64 == 63 && round.stop.reached() {
                return;
            }
            let v = (first + offset) as Vertex;
            if support.degree(v) == 0 && lonely_sums.get(v as usize).is_none_or(|&sum| sum <= 1.0) {
                continue;
            }
            triangles.around(v, random).iter().for_each(|&(middle, end)| batch.triangle(middle, v, end));
            let mut lonely = self.lonely.as_ref().map_or(&[][..], |lonely| lonely.neighbours(v));
            // A hub needs many stars to reach all its leaves.
            let extra = if self.lonely.is_some() { support.degree(v) / 32 } else { 0 };
            let mut found = 0;
            for _ in (0..usize::from(tries[offset]) + extra)
                .take_while(|index| index % 64 != 63 || !round.stop.reached())
            {
                let bonus = if lonely.is_empty() { 0.0 } else { lonely_sums[v as usize] };
                if let Some((centres, leaves)) = stars.around(v, bonus, random) {
                    found += usize::from(batch.star_around(centres, leaves, lonely));
                }
                if found * lonely.len() > MOST_LONELY_TERMS {
                    lonely = &[];
                }
            }
            tries[offset] = (2 * found + most_tries * 3 / 10).min(most_tries) as u8;
        }
    }

    /// Writes a row that `separate` added.
    pub fn write_axiom(&self, label: &[u32], text: &mut Text) {
        let (centres, leaves) = label[2..].split_at(label[1] as usize);
        text.word(if label[0] == HUB { "hub" } else { "star" });
        self.spell_set(centres, text);
        self.spell_set(leaves, text.word(":"));
    }

    /// Writes vertices in the instance's numbers and order.
    pub fn spell_set(&self, set: &[Vertex], text: &mut Text) {
        let mut set: Vec<_> = set.iter().map(|&v| self.vertices[v as usize]).collect();
        set.sort_unstable();
        text.numbers(set);
    }
}
