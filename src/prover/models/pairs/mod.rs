//! A variable `x_uv` for each pair of vertices, which is 1 if they share a cluster, and the triangle
//! and star rows that every partition obeys.
//!
//! Each row is an axiom of the checker. Nothing rests on how the rows are chosen: a poor choice only
//! gives a low bound.
//!
//! - [`variables`] makes a pair's variable when it is first needed, and [`index`] finds it again.
//! - [`axioms`] states the rows, and [`may_meet`] lists the pairs of a `hub` row.
//! - [`packing`] gives unweighted editing its first rows.
//! - [`separation`] seeks violated [`triangles`] and [`stars`] in the [`support`] of a point, with the
//!   vector arithmetic of [`lanes`].
//! - [`batch`] turns them into the engine's rows, which [`shards`] groups by vertex.
//!
//! Vertices are numbered within a part here. Separation is fastest when the members of a likely
//! cluster have neighbouring numbers.

mod axioms;
mod batch;
mod index;
mod lanes;
mod may_meet;
mod packing;
mod separation;
mod shards;
mod stars;
mod support;
mod triangles;
mod tuning;
mod variables;

use clustercert_checker::{Cost, Graph, Objective, Vertex};

use crate::certificate::Text;
use crate::prover::engine::{Id, Relaxation, Round};
use crate::prover::threads::for_each_on_threads;
pub use axioms::OWN_LABELS;
use axioms::{AllowedStars, StarLabel};
use batch::RowBatch;
use packing::StarPacker;
use separation::PairSeparator;
use shards::ShardRanges;
use tuning::{FIRST_TRIES, MOST_TERMS, MOST_VARIABLES};
use variables::PairVariables;

#[derive(Clone)]
pub struct Pairs<'a> {
    variables: PairVariables<'a>,
    shards: ShardRanges,
    allowed: AllowedStars,
    /// How many stars to try around each vertex in the next round.
    tries: Vec<u8>,
    /// The number of rounds of separation so far.
    rounds: usize,
}

/// The outcome of a round of separation, which `Pairs::add` takes.
pub struct ViolatedRows {
    /// By shard.
    batches: Vec<RowBatch>,
    next_tries: Vec<u8>,
}

impl<'a> Pairs<'a> {
    /// Adds a variable for each edge of `graph`, the subgraph on `vertices`. `edit_cost` is what every
    /// edit costs, if they all cost the same.
    pub fn new(
        objective: &'a Objective<'a>,
        edit_cost: Option<Cost>,
        vertices: Vec<Vertex>,
        graph: Graph,
        relaxation: &mut Relaxation,
    ) -> Self {
        let tries = vec![FIRST_TRIES; vertices.len()];
        let shards = ShardRanges::new(&graph);
        // This makes the engine's shards.
        relaxation.shards_mut(shards.count());
        let variables = PairVariables::new(objective, edit_cost, vertices, graph, relaxation);
        Self { variables, shards, allowed: AllowedStars::for_any_partition(), tries, rounds: 0 }
    }

    /// Lets stars leave out the pairs that unweighted cluster editing need never join. Until
    /// `allow_second_centres`, they also have only one centre.
    pub fn use_hub_rows(&mut self) {
        self.allowed = AllowedStars::hub_rows(self.variables.graph());
    }

    pub fn allow_second_centres(&mut self) {
        self.allowed.second_centres = true;
    }

    /// The instance's number of each vertex.
    pub fn vertices(&self) -> &[Vertex] {
        self.variables.vertices()
    }

    /// The pair's variable, which is added if it is new.
    pub fn id(&mut self, u: Vertex, v: Vertex, relaxation: &mut Relaxation) -> Id {
        self.variables.get_or_add(u, v, relaxation)
    }

    /// Each pair that has a variable, with that variable.
    pub fn all(&self) -> &[(Vertex, Vertex, Id)] {
        self.variables.index().all()
    }

    /// Starts the relaxation of unweighted editing at a partition, with a packing of stars that are
    /// tight for it. This must come before any other row.
    pub fn pack(&mut self, membership: &[u32], relaxation: &mut Relaxation, round: &mut Round) {
        let packer =
            StarPacker::new(&mut self.variables, &self.shards, &self.allowed, membership, relaxation);
        packer.pack(round.random, round.stop);
        relaxation.set_multipliers(|_| 1.0);
        let together =
            self.all().iter().filter(|&&(u, v, _)| membership[u as usize] == membership[v as usize]);
        relaxation.centre_on(together.map(|&(_, _, id)| id));
    }

    /// Adds rows that the relaxation's values violate.
    pub fn separate(&mut self, relaxation: &mut Relaxation, round: &mut Round) {
        let violated = self.violated_at(relaxation, round, |_, _, value| value);
        self.add(violated, relaxation, round);
    }

    /// Finds rows that another point violates, which is given as a function of a pair and its value.
    /// It changes neither the model nor the relaxation, so other work can run beside it.
    pub fn violated_at(
        &self,
        relaxation: &Relaxation,
        round: &mut Round,
        point: impl Fn(Vertex, Vertex, f32) -> f32,
    ) -> ViolatedRows {
        let mut tries = self.tries.clone();
        let terms = relaxation.size();
        if terms > MOST_TERMS || self.all().len() >= MOST_VARIABLES {
            return ViolatedRows { batches: Vec::new(), next_tries: tries };
        }
        let values = relaxation.values();
        let value_at_point = |u, v, id: Id| point(u, v, values[id as usize]);
        let separator = PairSeparator::new(&self.variables, &self.allowed, self.rounds, value_at_point);
        let batches =
            separator.separate(&self.shards, relaxation.shards(), &mut tries, MOST_TERMS - terms, round);
        ViolatedRows { batches, next_tries: tries }
    }

    /// Adds the rows that `violated_at` found, and the variables that they need.
    pub fn add(&mut self, violated: ViolatedRows, relaxation: &mut Relaxation, round: &Round) {
        self.tries = violated.next_tries;
        self.rounds += 1;
        // All shards share the variables, so only the rows can be added on several threads.
        let mut complete = Vec::new();
        for mut batch in violated.batches {
            if round.stop.reached() {
                break;
            }
            batch.add_variables(&mut self.variables, relaxation);
            complete.push(batch);
        }
        let jobs = complete.iter().zip(relaxation.shards_mut(complete.len()));
        for_each_on_threads(round.threads, jobs, |(batch, shard)| batch.add_rows(shard));
    }

    /// Writes a star that this model added. The engine writes the triangles itself.
    pub fn write_axiom(&self, label: &[u32], text: &mut Text) {
        let star = StarLabel::read(label);
        text.word(star.axiom.name());
        self.spell_set(star.centres, text);
        text.word(":");
        self.spell_set(star.leaves, text);
    }

    /// Writes vertices in the instance's numbers and order.
    pub fn spell_set(&self, set: &[Vertex], text: &mut Text) {
        let mut set: Vec<_> = set.iter().map(|&v| self.vertices()[v as usize]).collect();
        set.sort_unstable();
        text.numbers(set);
    }
}
