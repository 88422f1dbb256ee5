//! The best cost and the lower bound over time.

use clustercert_checker::{Cost, INFEASIBLE};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub seconds: f64,
    pub cost: Option<Cost>,
    pub bound: Option<Cost>,
}

/// Keeps a few hundred moments, however often it hears.
#[derive(Clone, Debug, Default)]
pub struct History(Vec<Moment>);

impl History {
    const MOST_MOMENTS: usize = 400;

    pub fn latest(&self) -> Moment {
        self.0.last().copied().unwrap_or_default()
    }

    /// Records what improves on the latest moment, and returns whether anything does.
    pub fn hear(&mut self, seconds: f64, cost: Option<Cost>, bound: Option<Cost>) -> bool {
        let latest = self.latest();
        let cost = cost.into_iter().chain(latest.cost).min();
        let bound = bound.filter(|&bound| bound != INFEASIBLE).max(latest.bound);
        if (cost, bound) == (latest.cost, latest.bound) {
            return false;
        }
        if self.0.len() == Self::MOST_MOMENTS {
            self.0
                .dedup_by_key(|moment| (moment.seconds / seconds * Self::MOST_MOMENTS as f64 / 2.0) as usize);
        }
        self.0.push(Moment { seconds, cost, bound });
        true
    }

    /// Says that the search went on until now.
    pub fn extend(&mut self, seconds: f64) {
        self.0.push(Moment { seconds, ..self.latest() });
    }

    /// Ends at the result, and takes back what was heard but is not part of it.
    pub fn finish(&mut self, cost: Option<Cost>, bound: Option<Cost>) {
        let bound = bound.filter(|&bound| bound != INFEASIBLE);
        for moment in &mut self.0 {
            moment.cost = moment.cost.zip(cost).map(|(heard, last)| heard.max(last));
            moment.bound = moment.bound.min(bound);
        }
        self.0.push(Moment { cost, bound, ..self.latest() });
    }

    pub fn moments(&self) -> &[Moment] {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_history_stays_short_and_keeps_its_ends() {
        let mut history = History::default();
        for step in 0..100_000 {
            history.hear(f64::from(step), Some(200_000), Some(step.into()));
        }
        assert!(history.0.len() <= History::MOST_MOMENTS);
        assert_eq!((history.0[0].bound, history.latest().bound), (Some(0), Some(99_999)));
    }
}
