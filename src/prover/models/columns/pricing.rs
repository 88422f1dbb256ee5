//! What column generation asks of the search for columns.

use clustercert_checker::{Cost, Goal, Vertex};

/// With this effort, a pass gives up on no case for being slow.
pub const UNLIMITED_EFFORT: u64 = u64::MAX;

/// A cluster, and what it saves against leaving its members alone.
#[derive(Clone)]
pub struct ValuedCluster {
    /// In increasing order.
    pub members: Vec<Vertex>,
    pub gain: Cost,
}

/// How a call to a pass ended.
pub enum PassEvent {
    /// This permitted cluster meets the goal, and the pass goes on.
    Found(ValuedCluster),
    /// The call found nothing, and the pass goes on.
    Paused,
    /// The pass is over. It was complete if it gave up nowhere.
    Finished { complete: bool },
}

/// Looks through the permitted clusters of two or more vertices, one pass at a time.
pub trait Pricing {
    /// Starts a pass, which may give up on any case of the enumeration that takes over `effort` steps.
    fn restart(&mut self, effort: u64);

    /// A complete pass finds every cluster that meets the goal, and may find others. The goal's
    /// prices can rise during it.
    fn next(&mut self, goal: &Goal) -> PassEvent;

    /// The steps of this pass so far.
    fn steps(&self) -> u64;
}
