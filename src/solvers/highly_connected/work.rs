//! What the searches count as they go, and why they may end early.

use crate::solvers::steps::Steps;
use crate::stop::{Stop, Stopped};

/// Why a search ended without an answer.
#[derive(Debug)]
pub enum EarlyEnd {
    Stopped,
    /// A table would pass its stated limit. The text is for the user.
    TooLarge(String),
}

impl From<Stopped> for EarlyEnd {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

/// The default never stops.
#[derive(Default)]
pub struct SearchWork {
    pub stop: Stop,
    pub nodes: u64,
    pub steps: Steps,
}

impl SearchWork {
    /// Counts a node, and reads the clock.
    pub fn visit_node(&mut self) -> Result<(), Stopped> {
        self.nodes += 1;
        self.stop.check()
    }
}
