//! Looks for a cluster around one vertex, in a ball that grows only if it must.
//!
//! Forgetting the edges that leave the ball can only lighten a set, so a ball without a cluster
//! proves that the graph has none.

use std::sync::Arc;

use clustercert_checker::{Cost, Graph, Instance, Measure, Variable, Vertex, Weight};
use rustc_hash::FxHashSet;

use super::{Capacity, Ground, Grower, Hunt, MOST_PROOF_BYTES, Question, Step};
use crate::certificate::Text;
use crate::stop::Stop;

const FIRST_BALL: usize = 64;

#[derive(Clone, Copy)]
pub struct Limits {
    pub load: Weight,
    pub measure: Option<(Measure, Cost)>,
}

pub enum Verdict {
    /// The lemmas that no cluster is within the last limits.
    Refuted(Text),
    Satisfied,
    /// The effort or the time ran out.
    Undecided,
    TooLong,
}

pub struct Seeker<'a> {
    graph: &'a Graph,
    is_terminal: Vec<bool>,
    pub grower: Grower,
    pub nodes: u64,
}

/// The lemmas that v is in no cluster, given the tree of the first, and that this is absurd.
pub fn refutation(v: Vertex, tree: &[u8]) -> Text {
    let mut text = Text::default();
    text.word("each 1 0 -1").display(Variable::Kept(v)).end_line();
    text.append(tree);
    text.append(b"end\nlemma 1 1\nadd 1 sum 0\nleaf\nend\n");
    text
}

impl<'a> Seeker<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let graph = &instance.graph;
        Self { graph, is_terminal: Ground::terminal_flags(instance), grower: Grower::new(graph), nodes: 0 }
    }

    /// `found` hears of each cluster around v within the limits, and gives tighter ones to go on with.
    /// `effort` counts the vertices and edges of all nodes.
    pub fn seek(
        &mut self,
        v: Vertex,
        mut limits: Limits,
        mut effort: u64,
        stop: &Stop,
        mut found: impl FnMut(&Grower) -> Option<Limits>,
    ) -> Verdict {
        let mut ball = self.widened(vec![v], &[v], FIRST_BALL);
        loop {
            let ground = Arc::new(Ground::new(self.graph, ball.clone(), &self.is_terminal));
            let root = ground.vertices.partition_point(|&u| u < v) as Vertex;
            let mut hunt = Hunt::new(question(&ground, root, limits), Some(root));
            let leaking = loop {
                effort = effort.saturating_sub((ball.len() + ground.edges.len()) as u64);
                if effort == 0 || stop.reached() {
                    return Verdict::Undecided;
                } else if hunt.proof_bytes() > MOST_PROOF_BYTES {
                    return Verdict::TooLong;
                }
                self.nodes += 1;
                match hunt.step(stop) {
                    Step::Searching => {}
                    Step::Finished => return Verdict::Refuted(refutation(v, &hunt.into_tree().0)),
                    Step::Found(members) => {
                        self.grower.set(self.graph, ground.named(&members));
                        if self.grower.load > limits.load {
                            break ground.named(&members);
                        }
                        let Some(tighter) = found(&self.grower) else { return Verdict::Satisfied };
                        (limits, hunt.question) = (tighter, question(&ground, root, tighter));
                    }
                }
            };
            let size = 2 * ball.len();
            ball = self.widened(ball, &leaking, size);
        }
    }

    /// Adds all neighbours of `centres`, and goes on breadth first to `size` vertices.
    fn widened(&self, mut ball: Vec<Vertex>, centres: &[Vertex], size: usize) -> Vec<Vertex> {
        let mut seen: FxHashSet<Vertex> = ball.iter().copied().collect();
        let old = ball.len();
        ball.extend(centres.iter().flat_map(|&v| self.graph.neighbours(v)).filter(|&&u| seen.insert(u)));
        ball.rotate_left(old);
        let mut next = 0;
        while next < ball.len() && ball.len() < size {
            let room = size - ball.len();
            ball.extend(self.graph.neighbours(ball[next]).iter().filter(|&&u| seen.insert(u)).take(room));
            next += 1;
        }
        ball.sort_unstable();
        ball
    }
}

/// With a measure as the capacity, the load row is part of the value.
fn question(ground: &Arc<Ground>, root: Vertex, limits: Limits) -> Question {
    let (capacity, scale) = match limits.measure {
        Some((measure, most)) => (Capacity::Measure(measure, most), ground.scale()),
        None => (Capacity::Load(limits.load), 0),
    };
    let mut vertex_costs = vec![0; ground.vertices.len()];
    vertex_costs[root as usize] = -1;
    let constant = -Cost::from(scale) * Cost::from(limits.load);
    Question {
        ground: ground.clone(),
        constant,
        vertex_costs,
        edge_costs: ground.edges.iter().map(|edge| scale * edge.2).collect(),
        capacity,
        apart: Vec::new(),
        penalty: 1 - constant.min(0),
        load_multiplier: scale.into(),
    }
}
