//! Simple ways to good solutions. Nothing rests on them: the checker judges each guess.

mod one_cluster;
mod partition;
mod prices;
mod vertex_deletion;

use crate::meaning::{Meaning, asks_for_partition};
use crate::progress::Progress;
use crate::query::{Query, Unknown};
use partition::Annealer;

pub struct Heuristic<'a> {
    query: Query<'a>,
    /// For the problems that ask for a partition.
    annealer: Option<Annealer<'a>>,
}

impl<'a> Heuristic<'a> {
    pub fn new(query: &Query<'a>) -> Self {
        let partitions = asks_for_partition(&query.instance.problem);
        Self { query: *query, annealer: partitions.then(|| Annealer::new(query)) }
    }

    /// Looks for a first solution.
    pub fn start(&mut self, progress: &mut Progress) -> Result<(), Unknown> {
        self.query.go_on()?;
        match &mut self.annealer {
            Some(annealer) => annealer.start(progress),
            None if self.query.instance.problem.is_one_cluster() => one_cluster::grow(&self.query, progress),
            None => self.round(&[], progress),
        }
    }

    /// Looks for a solution near a point that gives each statement a value from 0 to 1.
    pub fn round(&mut self, point: &[(Meaning, f64)], progress: &mut Progress) -> Result<(), Unknown> {
        let instance = self.query.instance;
        match &mut self.annealer {
            Some(annealer) => annealer.round(point, progress),
            None if instance.problem.is_one_cluster() => one_cluster::round(&self.query, point, progress),
            None => progress.offer(vertex_deletion::keep_greedily(instance, point)),
        }
    }
}
