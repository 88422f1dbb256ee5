//! The reduction rules of Section 3, none of which looks at the budget.
//!
//! Rule 1 removes components that are s-plexes. Rule 2 finds a large s-plex A with few outside
//! contacts, which some best solution keeps together, and replaces it by a smaller clique that pulls
//! on each contact just as hard. For s = 1 that clique could be empty, so another rule takes its place.

use clustercert_checker::{Cost, Vertex};

use super::editor::{Boundary, Editor};
use crate::solvers::steps::Steps;
use crate::stop::{Stop, Stopped};

/// The least number of edits that a reduced graph of this size needs.
///
/// A reduced graph has at most (8s² - 4)k vertices, or 6k for s = 1. The paper's smaller bound,
/// (8s² - 6)k + 8(s - 1)², allows only k + 1 clusters, but a disconnected graph can have 2k.
pub fn edits_needed(vertices: usize, s: usize) -> Cost {
    let s = s.min(vertices.max(1)) as u128;
    (vertices as u128).div_ceil(if s == 1 { 6 } else { 8 * s * s - 4 }) as Cost
}

/// Rule 1.
pub fn remove_splexes(editor: &mut Editor, steps: &mut Steps) {
    let components = editor.graph.components(editor.removed.clone());
    let done: Vec<_> =
        components.filter(|members| editor.graph.too_loose(members, editor.s).is_none()).collect();
    for members in done {
        steps.count("rule_1");
        editor.settle(&members, 0);
    }
}

/// Applies the rules until none applies.
pub fn reduce_fully(editor: &mut Editor, stop: &Stop, steps: &mut Steps) -> Result<(), Stopped> {
    let mut around = Neighbourhood::default();
    loop {
        remove_splexes(editor, steps);
        let mut changed = false;
        for u in editor.remaining() {
            // Rule 2 needs more than 4(s - 1)² + 1 vertices, of which u misses at most s - 1.
            let slack = editor.s - 1;
            if editor.removed[u as usize] || editor.graph.degree(u) + slack < slack.saturating_mul(4 * slack)
            {
                continue;
            }
            stop.check()?;
            around.survey(editor, u);
            changed |= if slack == 0 {
                around.settle_twins(editor, steps)
            } else {
                around.replace_core(editor, steps)
            };
        }
        if !changed {
            return Ok(());
        }
    }
}

/// The vertices within distance 2 of a vertex u.
#[derive(Default)]
struct Neighbourhood {
    /// u and its neighbours.
    close: Vec<Vertex>,
    /// Those at distance 2.
    second: Vec<Vertex>,
    /// Each vertex's number of neighbours in `close`.
    links: Vec<usize>,
    /// Marks `close` and, for Rule 2, the tightly coupled part of `second`.
    inside: Vec<bool>,
}

impl Neighbourhood {
    fn survey(&mut self, editor: &Editor, u: Vertex) {
        for v in self.close.drain(..).chain(self.second.drain(..)) {
            (self.links[v as usize], self.inside[v as usize]) = (0, false);
        }
        self.links.resize(editor.removed.len(), 0);
        self.inside.resize(editor.removed.len(), false);
        self.close.extend(editor.graph.of(u).iter().chain([&u]));
        self.close.iter().for_each(|&v| self.inside[v as usize] = true);
        for &w in self.close.iter().flat_map(|&v| editor.graph.of(v)) {
            if self.links[w as usize] == 0 && !self.inside[w as usize] {
                self.second.push(w);
            }
            self.links[w as usize] += 1;
        }
    }

    /// The rule for s = 1: if the vertices with u's closed neighbourhood outnumber all others within
    /// distance 2, that neighbourhood is a cluster.
    fn settle_twins(&self, editor: &mut Editor, steps: &mut Steps) -> bool {
        let others = self.close.len() - 1;
        let is_twin = |&&v: &&Vertex| self.links[v as usize] == others && editor.graph.degree(v) == others;
        let twins = self.close.iter().filter(is_twin).count();
        if 2 * twins <= self.close.len() + self.second.len() {
            return false;
        }
        let missing = self.close.iter().map(|&v| others - self.links[v as usize]).sum::<usize>() / 2;
        let leaving: usize = self.second.iter().map(|&v| self.links[v as usize]).sum();
        steps.count("twin_rule");
        editor.settle(&self.close, missing + leaving);
        true
    }

    /// Rule 2.
    fn replace_core(&mut self, editor: &mut Editor, steps: &mut Steps) -> bool {
        let (graph, slack) = (&editor.graph, editor.s - 1);
        let is_tight = |v: &Vertex| self.close.len() - self.links[*v as usize] <= slack;
        let tight: Vec<_> = self.second.iter().copied().filter(is_tight).collect();
        tight.iter().for_each(|&v| self.inside[v as usize] = true);
        let fits = |v: &Vertex| {
            graph.degree(*v) + 1 + slack >= self.close.len() + tight.len()
                && graph.of(*v).iter().all(|&w| self.inside[w as usize])
        };
        if tight.len() > slack || !tight.iter().all(fits) {
            return false;
        }
        let (mut core, contacts): (Vec<_>, Vec<_>) = self.close.iter().copied().partition(fits);
        let loose = contacts.len() + self.second.len() - tight.len();
        core.extend(tight);
        let alpha = 4 * slack * (loose + slack);
        if core.len() <= alpha + 1 {
            return false;
        }

        steps.count("rule_2");
        contacts.iter().for_each(|&v| self.inside[v as usize] = false);
        let size = alpha + core.len() % 2;
        let (mut links, mut boundary, mut cost) = (vec![Vec::new(); size], Boundary::default(), 0);
        // The first vertex of the clique meets every contact. Dealing the other edges in turn always
        // serves a vertex of least degree.
        let mut turns = (1..size).cycle();
        for &v in &contacts {
            let joined = graph.of(v).iter().filter(|&&w| self.inside[w as usize]).count();
            let missed = core.len() - joined;
            let (case, edges, paid) = if joined >= missed + loose {
                boundary.joining.push(v);
                ("rule_2_case_1", size - missed.min(slack), missed.saturating_sub(slack))
            } else if missed >= joined + contacts.len() + slack {
                ("rule_2_case_2", 0, joined)
            } else {
                boundary.undecided.push(v);
                let lost = (core.len() - size) / 2;
                ("rule_2_case_3", joined - lost, lost)
            };
            steps.count(case);
            cost += paid;
            [0].into_iter().chain(&mut turns).take(edges).for_each(|new| links[new].push(v));
        }
        editor.replace(&core, links, boundary, cost);
        true
    }
}
