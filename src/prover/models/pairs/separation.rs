//! One round's search for the rows that a point violates.
//!
//! Each shard is searched by one thread, which looks for triangles and then for stars around each of
//! its vertices. It is a heuristic: a violated row that it misses only leaves the bound lower.

use clustercert_checker::Vertex;
use rand::{Rng, RngCore};

use super::axioms::AllowedStars;
use super::batch::{BatchBuilder, RowBatch};
use super::shards::ShardRanges;
use super::stars::StarFinder;
use super::support::Support;
use super::triangles::TriangleFinder;
use super::tuning::{
    ASSURED_TENTHS_OF_TRIES, FIRST_MIDDLES, FIRST_TRIES, MOST_MIDDLES, MOST_TRIANGLE_FREE_TERMS, MOST_TRIES,
    PARTNERS_PER_EXTRA_TRY, SEPARATION_CLOCK_INTERVAL, TRIES_GAINED_IN_TEN_ROUNDS, TRIES_PER_STAR_FOUND,
};
use super::variables::PairVariables;
use crate::prover::engine::{Id, Round, Shard};
use crate::prover::threads::map_on_threads;
use crate::random::{Random, seeded};
use crate::stop::Stop;

/// What the searches of all shards share.
pub struct PairSeparator<'a> {
    variables: &'a PairVariables<'a>,
    allowed: &'a AllowedStars,
    /// The number of earlier rounds.
    rounds: usize,
    /// The point, without the edges to triangle-free leaves. A `hub` row takes those all at once.
    support: Support,
    /// What each centre's triangle-free leaves add to a row's left side. Empty without `hub` rows.
    triangle_free_sums: Vec<f32>,
}

/// What the search of one shard has to itself.
struct ShardJob<'a> {
    shard: &'a Shard,
    first_vertex: usize,
    /// For each of the shard's vertices, how many stars to try. They are updated for the next round.
    tries: &'a mut [u8],
    /// The search ends once its rows have this many terms.
    room: usize,
    random: Random,
}

impl<'a> PairSeparator<'a> {
    /// `point` gives the value of a pair, from its ends and its variable.
    pub fn new(
        variables: &'a PairVariables<'a>,
        allowed: &'a AllowedStars,
        rounds: usize,
        point: impl Fn(Vertex, Vertex, Id) -> f32,
    ) -> Self {
        let index = variables.index();
        let graph = variables.graph();
        let values = index.all().iter().map(|&(u, v, id)| (u, v, point(u, v, id)));
        let positive = values.filter(|&(u, v, value)| value > 0.0 && !allowed.is_triangle_free_leaf(u, v));
        let support = Support::new(graph.vertex_count(), positive);

        let triangle_free_sum = |centre: Vertex| {
            let value = |&leaf: &Vertex| index.get(leaf, centre).map(|id| point(leaf, centre, id));
            allowed.triangle_free_leaves(centre).iter().filter_map(value).sum::<f32>()
        };
        let triangle_free_sums = if allowed.uses_hub_rows() {
            graph.vertices().map(triangle_free_sum).collect()
        } else {
            Vec::new()
        };
        Self { variables, allowed, rounds, support, triangle_free_sums }
    }

    /// Returns a batch for each shard, with about `room` terms in all at most. `tries` says how many
    /// stars to try around each vertex, and is updated for the next round.
    pub fn separate(
        &self,
        ranges: &ShardRanges,
        shards: &[Shard],
        mut tries: &mut [u8],
        room: usize,
        round: &mut Round,
    ) -> Vec<RowBatch> {
        let mut jobs = Vec::new();
        for (vertices, shard) in ranges.iter().zip(shards) {
            let own_tries = tries.split_off_mut(..vertices.len()).expect("the shards cover the vertices");
            jobs.push(ShardJob {
                shard,
                first_vertex: vertices.start,
                tries: own_tries,
                room: room / ranges.count(),
                random: seeded(round.random.next_u64()),
            });
        }
        let stop = round.stop;
        map_on_threads(round.threads, jobs, |job| self.separate_shard(job, stop))
    }

    fn separate_shard(&self, job: ShardJob, stop: &Stop) -> RowBatch {
        let ShardJob { shard, first_vertex, tries, room, mut random } = job;
        let mut batch = BatchBuilder::new(self.variables, self.allowed, shard);
        let mut triangles =
            TriangleFinder::new(&self.support, (FIRST_MIDDLES + self.rounds).min(MOST_MIDDLES));
        let mut stars = StarFinder::new(&self.support, self.allowed.second_centres, &mut random);
        // If the batch fills up, the next round starts elsewhere.
        let start = random.random_range(0..=tries.len());
        for (visits, offset) in (start..tries.len()).chain(0..start).enumerate() {
            if batch.size() >= room || is_stopped(visits, stop) {
                break;
            }
            let v = (first_vertex + offset) as Vertex;
            let may_be_violated = self.support.degree(v) > 0 || self.triangle_free_sum(v) > 1.0;
            if !may_be_violated {
                continue;
            }
            for triangle in triangles.with_end(v, &mut random) {
                batch.add_triangle(triangle.middle, v, triangle.far_end);
            }
            let found = self.add_stars_around(v, tries[offset], &mut stars, &mut batch, &mut random, stop);
            tries[offset] = self.next_tries(found);
        }
        batch.finish()
    }

    /// Returns how many new stars it found.
    fn add_stars_around(
        &self,
        centre: Vertex,
        tries: u8,
        stars: &mut StarFinder,
        batch: &mut BatchBuilder,
        random: &mut Random,
        stop: &Stop,
    ) -> usize {
        let extra_tries = if self.allowed.uses_hub_rows() {
            self.support.degree(centre) / PARTNERS_PER_EXTRA_TRY
        } else {
            0
        };
        let mut triangle_free = self.allowed.triangle_free_leaves(centre);
        let mut triangle_free_sum = self.triangle_free_sum(centre);
        let mut found = 0;
        for attempt in 0..usize::from(tries) + extra_tries {
            if is_stopped(attempt, stop) {
                break;
            }
            if let Some(star) = stars.around(centre, triangle_free_sum, random) {
                let is_new = batch.add_star(star.centres, star.leaves, triangle_free);
                found += usize::from(is_new);
            }
            if found * triangle_free.len() > MOST_TRIANGLE_FREE_TERMS {
                triangle_free = &[];
                triangle_free_sum = 0.0;
            }
        }
        found
    }

    fn triangle_free_sum(&self, centre: Vertex) -> f32 {
        self.triangle_free_sums.get(centre as usize).copied().unwrap_or(0.0)
    }

    /// How many stars to try in the next round, around a vertex where this many were found.
    fn next_tries(&self, found: usize) -> u8 {
        let gained = self.rounds * TRIES_GAINED_IN_TEN_ROUNDS / 10;
        let limit = (usize::from(FIRST_TRIES) + gained).min(MOST_TRIES);
        let assured = limit * ASSURED_TENTHS_OF_TRIES / 10;
        (assured + TRIES_PER_STAR_FOUND * found).min(limit) as u8
    }
}

/// Reads the clock only now and then, since most steps are short.
fn is_stopped(steps_done: usize, stop: &Stop) -> bool {
    (steps_done + 1).is_multiple_of(SEPARATION_CLOCK_INTERVAL) && stop.reached()
}
