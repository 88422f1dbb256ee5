//! The isolated highly connected subgraph, with charges, in O*(2^O(k^(2/3) log k)) (Theorem 25).
//!
//! No cut of at most s/2 edges splits a highly connected set of s vertices, so Rule 22 deletes such
//! cuts and charges their edges to their ends. Rule 20 drops the components smaller than s. If
//! every cut of a component exceeds k, Rule 21 tries it whole. Otherwise s < 2k, and:
//!
//! 1. If s³ ≤ k², we list the connected sets of s vertices with at most k neighbours.
//! 2. If not, some member has at most k/s neighbours outside. Guessing it and them fixes over half
//!    of the set, and every further candidate then costs more to leave out than the one before.
//!
//! The paper's second case miscounts in five ways. We work out the cost from the decisions at each
//! node instead of passing a budget down, and test each finished set in full.

use clustercert_checker::{Cost, INFEASIBLE, Instance, Problem, Vertex};

use super::partitions::Part;
use super::rules::core;
use super::search::{Search, Work};
use super::selection::{Selection, Step, least_degree, sum_of_largest};
use crate::graphs::cuts::minimum_cut;
use crate::method::{Outcome, Refusal, Task};
use crate::stop::Stopped;

pub fn run(task: &Task) -> Result<Outcome, Refusal> {
    let Problem::IsolatedSubgraph { size } = task.instance.problem else {
        return Err(Refusal("this method is for isolated-subgraph".into()));
    };
    Ok(Search::run(task, |search| {
        let pieces = pieces(task.instance, size, &mut search.work)?;
        search.kernel_vertices = Some(pieces.iter().map(|piece| piece.part.size()).sum());
        let Some(most) = pieces.iter().map(Piece::most_cost).max() else {
            search.raise(INFEASIBLE);
            return Ok(());
        };
        let within = |search: &mut Search, budget| {
            Ok(pieces.iter().try_for_each(|piece| piece.search(search, budget))?)
        };
        let unit = Cost::from(task.instance.unit());
        search.deepen(most, |least| task.at_most.unwrap_or(least + (least / 2).max(unit - 1)), within)
    }))
}

/// A component that Rules 20 and 22 leave.
struct Piece {
    part: Part,
    /// Each vertex's own charge, and the weight of the edges that it has lost.
    charges: Vec<Cost>,
    /// The edges in a minimum cut; `None` for a single vertex.
    connectivity: Option<Cost>,
    size: usize,
    unit: Cost,
}

/// Applies Rules 20 and 22, which do not depend on the budget.
fn pieces(instance: &Instance, size: usize, work: &mut Work) -> Result<Vec<Piece>, Stopped> {
    let (graph, unit) = (&instance.graph, Cost::from(instance.unit()));
    let mut pieces = Vec::new();
    let mut pending = if matches!(size, 0 | 2) { Vec::new() } else { vec![Part::whole(graph)] };
    while let Some(part) = pending.pop() {
        // The cuts around single vertices need no search.
        let stays = core(&part.graph, least_degree(size));
        work.count("vertices_peeled", stays.iter().filter(|&&stays| !stays).count());
        for part in part.keep_vertices(|v| stays[v as usize]).components() {
            if part.size() < size {
                work.count("rule_20", 1);
                continue;
            }
            match minimum_cut(&part.graph, &work.stop)? {
                Some(cut) if cut.weight as usize <= size / 2 => {
                    work.count("rule_22", 1);
                    pending.push(part.keep_edges(|u, v| cut.side[u as usize] == cut.side[v as usize]));
                }
                cut => {
                    let charges = (0..).zip(&part.originals).map(|(v, &original)| {
                        let lost = graph.degree(original) - part.graph.degree(v);
                        Cost::from(graph.vertex_weight(original)) + lost as Cost * unit
                    });
                    let connectivity = cut.map(|cut| cut.weight.into());
                    pieces.push(Piece { charges: charges.collect(), part, connectivity, size, unit });
                }
            }
        }
    }
    Ok(pieces)
}

impl Piece {
    fn most_cost(&self) -> Cost {
        let graph = &self.part.graph;
        let costs = graph.vertices().map(|v| self.price(v, graph.degree(v) - least_degree(self.size)));
        sum_of_largest(costs.collect(), self.size)
    }

    /// What a member pays if this many of its edges leave the set.
    fn price(&self, v: Vertex, leaving: usize) -> Cost {
        self.charges[v as usize] + leaving as Cost * self.unit
    }

    fn search(&self, search: &mut Search, budget: Cost) -> Result<(), Stopped> {
        if search.is_answered() {
            return Ok(());
        }
        let (graph, s, k) = (&self.part.graph, self.size as Cost, search.tightened(budget) / self.unit);
        if self.connectivity.is_none_or(|connectivity| connectivity > k) {
            search.work.count("rule_21", 1);
            let cost = self.charges.iter().sum();
            if self.part.size() == self.size && self.part.is_highly_connected() && cost <= budget {
                search.offer(vec![self.part.originals.clone()], cost);
            }
            return Ok(());
        }
        let is_small = s.pow(3) <= k.saturating_mul(k);
        search.work.count(if is_small { "case_1" } else { "case_2" }, 1);
        let mut selection = Selection::new(graph, self.size);
        for root in graph.vertices() {
            selection.include(root);
            selection.explore(search, |selection, search| {
                let leaving = graph.degree(root) - selection.most_neighbours(root);
                if !is_small && leaving as Cost > k / s {
                    return Step::Backtrack;
                }
                self.prune(selection, search, budget).unwrap_or_else(|| {
                    let mut guesses =
                        graph.neighbours(root).iter().copied().filter(|&v| selection.is_open(v));
                    let guess = if is_small { None } else { guesses.next() };
                    let dearest = || selection.fringe().max_by_key(|&v| selection.inside_neighbours(v));
                    guess.or_else(dearest).map_or(Step::Backtrack, Step::Branch)
                })
            })?;
            selection.undo();
            // Case 1 has now seen every set with this root; case 2 only those where it loses little.
            if is_small {
                selection.exclude(root);
            }
        }
        Ok(())
    }

    /// The step that is forced at this node, if any. Offers the set if it is finished.
    fn prune(&self, selection: &Selection, search: &mut Search, budget: Cost) -> Option<Step> {
        let graph = selection.graph;
        // Members pay for all their edges to non-members, less what the best newcomers would save.
        let leaving = |v| graph.degree(v) - selection.inside_neighbours(v);
        let cost: Cost = selection.members().iter().map(|&v| self.price(v, leaving(v))).sum();
        let savings = selection.fringe().map(|v| {
            let own_price = self.price(v, graph.degree(v) - selection.most_neighbours(v));
            (selection.inside_neighbours(v) as Cost * self.unit - own_price).max(0)
        });
        if cost - sum_of_largest(savings.collect(), selection.vacancies()) > search.tightened(budget) {
            return Some(Step::Backtrack);
        } else if selection.vacancies() == 0 {
            search.offer(vec![self.part.originals_of(selection.members())], cost);
            return Some(Step::Backtrack);
        }
        let hopeless: Vec<Vertex> = selection.fringe().filter(|&v| !selection.is_viable(v)).collect();
        (!hopeless.is_empty()).then_some(Step::Exclude(hopeless))
    }
}
