//! When more rounds of rows are worth less than a split.

/// A bound has stalled if its last `rounds` gained less than `share` of the gap that is left.
#[derive(Clone, Copy)]
pub struct Patience {
    rounds: usize,
    share: f64,
}

impl Patience {
    /// Every node starts from the root's multipliers, and most networks close there.
    pub const ASCENT_AT_ROOT: Self = Self { rounds: 15, share: 0.05 };
    pub const ASCENT: Self = Self { rounds: 3, share: 0.3 };
    /// A round of the simplex gets all that its rows can give, so fewer show the trend.
    pub const SIMPLEX_AT_ROOT: Self = Self { rounds: 5, share: 0.05 };
    pub const SIMPLEX: Self = Self { rounds: 1, share: 0.2 };
}

/// A bound that only nears the last step below the ceiling closes nothing. With this much added to
/// the gap, it stalls.
const LEAST_GAP: f64 = 0.01;

pub struct Stall {
    patience: Patience,
    /// The best bound after each round.
    history: Vec<f64>,
}

impl Stall {
    pub fn new(patience: Patience) -> Self {
        Self { patience, history: Vec::new() }
    }

    pub fn rounds(&self) -> usize {
        self.history.len()
    }

    /// Records a round's bound, and says whether it has stalled short of passing `goal`.
    pub fn after(&mut self, bound: f64, goal: f64) -> bool {
        let best = self.history.last().map_or(bound, |best| best.max(bound));
        self.history.push(best);
        let gap = (goal - best).max(0.0) + LEAST_GAP;
        let earlier = self.history.iter().rev().nth(self.patience.rounds);
        earlier.is_some_and(|earlier| best - earlier < self.patience.share * gap)
    }
}
