//! The reduction rules of Section 3, none of which looks at the budget.
//!
//! - Rule 1 removes components that are s-plexes.
//! - Rule 2 finds a core: a large s-plex A with few outside contacts, which some best solution keeps
//!   together (Lemma 3.1). A smaller clique takes its place. Its edges are chosen so that each contact
//!   gains as much by joining the clique as it did by joining the core.
//! - For s = 1 that clique could be empty, so the twin rule takes the place of Rule 2.
//!
//! The slack is s - 1, the number of others that a member of an s-plex may miss. The paper writes ŝ.

use clustercert_checker::{Cost, Vertex};

use super::adjacency::AdjacencyLists;
use super::editor::{CoreContacts, GraphEditor};
use crate::solvers::steps::Steps;
use crate::stop::{Stop, Stopped};

/// A reduced graph that needs k edits has at most k times this many vertices: 8s² - 4, or 6 for s = 1.
///
/// The paper's smaller bound, (8s² - 6)k + 8(s - 1)², allows only k + 1 clusters, but a disconnected
/// graph can have 2k.
pub fn most_vertices_per_edit(s: usize) -> Cost {
    if s <= 1 { 6 } else { (s as Cost).saturating_pow(2).saturating_mul(8) - 4 }
}

/// The least number of edits that a reduced graph of this size needs.
pub fn edits_needed(vertices: usize, s: usize) -> Cost {
    (vertices as u128).div_ceil(most_vertices_per_edit(s) as u128) as Cost
}

/// Rule 1.
pub fn remove_splexes(editor: &mut GraphEditor, steps: &mut Steps) {
    for component in editor.graph.components(&editor.removed) {
        if editor.graph.splex_violator(&component, editor.s).is_none() {
            steps.count("rule_1");
            editor.settle(&component, 0);
        }
    }
}

/// Applies the rules until none applies.
pub fn reduce_fully(editor: &mut GraphEditor, stop: &Stop, steps: &mut Steps) -> Result<(), Stopped> {
    let slack = editor.s - 1;
    let mut around = SecondNeighbourhood::default();
    loop {
        remove_splexes(editor, steps);
        let mut changed = false;
        for u in editor.remaining() {
            if editor.removed[u as usize] || is_too_small_for_a_core(editor.graph.degree(u), slack) {
                continue;
            }
            stop.check()?;
            around.move_to(&editor.graph, u);
            if slack == 0 {
                if let Some(cost) = around.twin_rule_cost(&editor.graph) {
                    steps.count("twin_rule");
                    editor.settle(&around.closed, cost);
                    changed = true;
                }
            } else if let Some(core) = around.find_core(&editor.graph, slack) {
                steps.count("rule_2");
                replace_core(editor, &core, steps);
                changed = true;
            }
        }
        if !changed {
            return Ok(());
        }
    }
}

/// A core has more than 4 slack² + 1 vertices, of which a member misses at most `slack`.
fn is_too_small_for_a_core(degree: usize, slack: usize) -> bool {
    degree + slack < slack.saturating_mul(4 * slack)
}

/// The vertices within distance 2 of a vertex u. Its arrays are reused from one u to the next.
#[derive(Default)]
struct SecondNeighbourhood {
    /// The closed neighbourhood of u.
    closed: Vec<Vertex>,
    /// The vertices at distance 2.
    second: Vec<Vertex>,
    /// Each vertex's number of neighbours in `closed`.
    edges_to_closed: Vec<usize>,
    /// Marks `closed`, until `find_core` changes it.
    marked: Vec<bool>,
}

/// The set A of Rule 2.
struct SplexCore<'a> {
    members: Vec<Vertex>,
    is_member: &'a [bool],
    /// The neighbours of u outside the core. No other vertex outside is adjacent to a member.
    contacts: Vec<Vertex>,
    /// How many vertices within distance 2 of u lie outside the core, the contacts included.
    outsiders: usize,
    /// The size of the clique that replaces it.
    clique_size: usize,
}

impl SecondNeighbourhood {
    fn move_to(&mut self, graph: &AdjacencyLists, u: Vertex) {
        for v in self.closed.drain(..).chain(self.second.drain(..)) {
            self.edges_to_closed[v as usize] = 0;
            self.marked[v as usize] = false;
        }
        // Rule 2 adds vertices.
        self.edges_to_closed.resize(graph.vertex_count(), 0);
        self.marked.resize(graph.vertex_count(), false);

        self.closed.extend(graph.closed_neighbourhood(u));
        for &v in &self.closed {
            self.marked[v as usize] = true;
        }
        for &v in &self.closed {
            for &w in graph.neighbours(v) {
                if self.edges_to_closed[w as usize] == 0 && !self.marked[w as usize] {
                    self.second.push(w);
                }
                self.edges_to_closed[w as usize] += 1;
            }
        }
    }

    /// The twin rule: if the vertices with u's closed neighbourhood outnumber all others within
    /// distance 2, that neighbourhood is a cluster of a best solution. Gives the edits that make it one.
    fn twin_rule_cost(&self, graph: &AdjacencyLists) -> Option<usize> {
        let edges_to_closed = |v: Vertex| self.edges_to_closed[v as usize];
        let degree_of_u = self.closed.len() - 1;
        let is_twin = |v: Vertex| edges_to_closed(v) == degree_of_u && graph.degree(v) == degree_of_u;
        let twins = self.closed.iter().filter(|&&v| is_twin(v)).count();
        let others = self.closed.len() + self.second.len() - twins;
        if twins <= others {
            return None;
        }
        let missing_ends: usize = self.closed.iter().map(|&v| degree_of_u - edges_to_closed(v)).sum();
        let leaving: usize = self.second.iter().map(|&v| edges_to_closed(v)).sum();
        Some(missing_ends / 2 + leaving)
    }

    /// The preconditions of Rule 2.
    ///
    /// The candidates are the closed neighbourhood, and the vertices at distance 2 that are tightly
    /// coupled to it: they miss at most `slack` of it. The core is those candidates that miss at most
    /// `slack` others and have no further neighbours. It must hold all the tightly coupled ones.
    fn find_core(&mut self, graph: &AdjacencyLists, slack: usize) -> Option<SplexCore<'_>> {
        let is_tight = |v: Vertex| self.closed.len() - self.edges_to_closed[v as usize] <= slack;
        let tight: Vec<Vertex> = self.second.iter().copied().filter(|&v| is_tight(v)).collect();
        for &v in &tight {
            self.marked[v as usize] = true;
        }
        let candidates = self.closed.len() + tight.len();
        let belongs_to_core = |v: Vertex| {
            graph.degree(v) + 1 + slack >= candidates
                && graph.neighbours(v).iter().all(|&w| self.marked[w as usize])
        };
        if tight.len() > slack || !tight.iter().all(|&v| belongs_to_core(v)) {
            return None;
        }
        let (mut members, contacts): (Vec<Vertex>, Vec<Vertex>) =
            self.closed.iter().copied().partition(|&v| belongs_to_core(v));
        let outsiders = contacts.len() + self.second.len() - tight.len();
        members.extend(tight);

        // The paper's α: from this size on, Lemma 3.1 keeps the core together.
        let alpha = 4 * slack * (outsiders + slack);
        if members.len() <= alpha + 1 {
            return None;
        }
        // Case 3 halves the difference in size, so the clique keeps the core's parity.
        let clique_size = alpha + members.len() % 2;
        for &v in &contacts {
            self.marked[v as usize] = false;
        }
        Some(SplexCore { members, is_member: &self.marked, contacts, outsiders, clique_size })
    }
}

/// Rule 2: decides how many edges each contact has to the clique, and pays for the rest.
fn replace_core(editor: &mut GraphEditor, core: &SplexCore, steps: &mut Steps) {
    let slack = editor.s - 1;
    let mut contacts = CoreContacts::default();
    let mut cost = 0;
    let mut outside_neighbours = vec![Vec::new(); core.clique_size];
    let mut turns = (1..core.clique_size).cycle();
    for &v in &core.contacts {
        let adjacent = editor.graph.neighbours(v).iter().filter(|&&w| core.is_member[w as usize]).count();
        let missed = core.members.len() - adjacent;
        let edges_to_clique = if adjacent >= missed + core.outsiders {
            // It joins the core, so the insertions that it needs for that are paid now.
            steps.count("rule_2_case_1");
            contacts.joining.push(v);
            cost += missed.saturating_sub(slack);
            core.clique_size - missed.min(slack)
        } else if missed >= adjacent + core.contacts.len() + slack {
            // It stays out, so its edges to the core are deleted now.
            steps.count("rule_2_case_2");
            cost += adjacent;
            0
        } else {
            // It loses as many edges as non-edges, which it would have paid for either way.
            steps.count("rule_2_case_3");
            contacts.undecided.push(v);
            let lost = (core.members.len() - core.clique_size) / 2;
            cost += lost;
            adjacent - lost
        };
        // The first vertex of the clique meets every contact that has an edge. Dealing the other edges
        // in turn always serves a vertex of least degree.
        if edges_to_clique > 0 {
            outside_neighbours[0].push(v);
            for new in turns.by_ref().take(edges_to_clique - 1) {
                outside_neighbours[new].push(v);
            }
        }
    }
    editor.replace(&core.members, outside_neighbours, contacts, cost);
}
