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

use super::method_run::MethodRun;
use super::part::{GraphPart, least_degree};
use super::selection::{SelectionMove, SetSelection, sum_of_largest};
use super::work::{EarlyEnd, SearchWork};
use crate::graphs::cuts::minimum_cut;
use crate::method::{Outcome, Refusal, Task};
use crate::stop::Stopped;

/// Each budget exceeds the lower bound by this part of it. Charges can be huge, so the number of budgets
/// must be logarithmic in the optimum, but a budget far above the optimum prunes little.
const BUDGET_GROWTH_DIVISOR: Cost = 2;

pub fn run(task: &Task) -> Result<Outcome, Refusal> {
    let Problem::IsolatedSubgraph { size } = task.instance.problem else {
        return Err(Refusal("this method is for isolated-subgraph".into()));
    };
    Ok(MethodRun::outcome_of(task, |run| solve(run, size)))
}

fn solve(run: &mut MethodRun, size: usize) -> Result<(), EarlyEnd> {
    let task = run.task;
    let components = reduced_components(task.instance, size, &mut run.work)?;
    run.kernel_vertices = Some(components.iter().map(|component| component.part.size()).sum());
    let Some(most) = components.iter().map(ChargedComponent::most_cost).max() else {
        run.raise_bound(INFEASIBLE);
        return Ok(());
    };
    let edge_cost = Cost::from(task.instance.unit());
    let next_budget = |lower_bound: Cost| {
        // With decimals, each budget that is refuted raises the bound by a whole edge at least.
        let increase = (lower_bound / BUDGET_GROWTH_DIVISOR).max(edge_cost - 1);
        task.at_most.unwrap_or(lower_bound + increase)
    };
    run.try_rising_budgets(most, next_budget, |run, budget| {
        for component in &components {
            component.search(run, budget)?;
        }
        Ok(())
    })
}

/// Applies Rules 20 and 22, which do not depend on the budget.
fn reduced_components(
    instance: &Instance,
    size: usize,
    work: &mut SearchWork,
) -> Result<Vec<ChargedComponent>, Stopped> {
    // No set of 0 or 2 vertices is highly connected.
    if matches!(size, 0 | 2) {
        return Ok(Vec::new());
    }
    let mut components = Vec::new();
    let mut pending = vec![GraphPart::whole(&instance.graph)];
    while let Some(part) = pending.pop() {
        // The cuts around single vertices need no search.
        let peeled = part.peeled(least_degree(size));
        work.steps.add("vertices_peeled", part.size() - peeled.size());
        for component in peeled.components() {
            if component.size() < size {
                work.steps.count("rule_20");
                continue;
            }
            match minimum_cut(&component.graph, &work.stop)? {
                Some(cut) if cut.weight as usize <= size / 2 => {
                    work.steps.count("rule_22");
                    pending.push(component.keep_edges(|u, v| cut.side[u as usize] == cut.side[v as usize]));
                }
                cut => {
                    let connectivity = cut.map(|cut| Cost::from(cut.weight));
                    components.push(ChargedComponent::new(instance, component, connectivity, size));
                }
            }
        }
    }
    Ok(components)
}

/// A component that Rules 20 and 22 leave.
struct ChargedComponent {
    part: GraphPart,
    /// Each vertex's own charge, and the cost of the edges that it has lost.
    charges: Vec<Cost>,
    /// The edges in a minimum cut; `None` for a single vertex.
    connectivity: Option<Cost>,
    /// The size s of the set that is sought.
    set_size: usize,
    /// What one edge costs, which is more than 1 if the charges have decimals.
    edge_cost: Cost,
}

impl ChargedComponent {
    fn new(input: &Instance, part: GraphPart, connectivity: Option<Cost>, set_size: usize) -> Self {
        let edge_cost = Cost::from(input.unit());
        let mut charges = Vec::with_capacity(part.size());
        for v in part.graph.vertices() {
            let original = part.originals[v as usize];
            let lost_edges = input.graph.degree(original) - part.graph.degree(v);
            charges.push(Cost::from(input.graph.vertex_weight(original)) + lost_edges as Cost * edge_cost);
        }
        Self { part, charges, connectivity, set_size, edge_cost }
    }

    /// What v pays as a member with this many neighbours in the set.
    fn member_cost(&self, v: Vertex, neighbours_inside: usize) -> Cost {
        let leaving = self.part.graph.degree(v) - neighbours_inside;
        self.charges[v as usize] + leaving as Cost * self.edge_cost
    }

    /// No highly connected set in the component costs more.
    fn most_cost(&self) -> Cost {
        let costs = self.part.graph.vertices().map(|v| self.member_cost(v, least_degree(self.set_size)));
        sum_of_largest(costs.collect(), self.set_size)
    }

    /// Offers the cheapest set within the budget, or one that answers the task.
    fn search(&self, run: &mut MethodRun, budget: Cost) -> Result<(), Stopped> {
        if run.is_answered() {
            return Ok(());
        }
        let s = self.set_size as Cost;
        let k = run.tightened(budget) / self.edge_cost;
        if self.connectivity.is_none_or(|connectivity| connectivity > k) {
            run.work.steps.count("rule_21");
            self.try_whole(run, budget);
            Ok(())
        } else if s.pow(3) <= k.saturating_mul(k) {
            run.work.steps.count("case_1");
            self.search_connected_sets(run, budget)
        } else {
            run.work.steps.count("case_2");
            self.search_around_roots(run, budget, k / s)
        }
    }

    /// Rule 21.
    fn try_whole(&self, run: &mut MethodRun, budget: Cost) {
        let cost: Cost = self.charges.iter().sum();
        if self.part.size() == self.set_size && self.part.is_highly_connected() && cost <= budget {
            run.offer_set(self.part.originals.clone(), cost);
        }
    }

    /// Case 1.
    fn search_connected_sets(&self, run: &mut MethodRun, budget: Cost) -> Result<(), Stopped> {
        let mut selection = SetSelection::new(&self.part.graph, self.set_size);
        for root in self.part.graph.vertices() {
            selection.include(root);
            selection.explore(run, |selection, run| {
                self.forced_move(selection, run, budget).unwrap_or_else(|| branch_on_fringe(selection))
            })?;
            // Every set with this root has now been seen.
            selection.undo();
            selection.exclude(root);
        }
        Ok(())
    }

    /// Case 2: tries each root as the member that has at most `most_leaving` neighbours outside.
    fn search_around_roots(
        &self,
        run: &mut MethodRun,
        budget: Cost,
        most_leaving: Cost,
    ) -> Result<(), Stopped> {
        let graph = &self.part.graph;
        let mut selection = SetSelection::new(graph, self.set_size);
        for root in graph.vertices() {
            selection.include(root);
            selection.explore(run, |selection, run| {
                let leaving = graph.degree(root) - selection.most_neighbours(root);
                if leaving as Cost > most_leaving {
                    return SelectionMove::Backtrack;
                }
                if let Some(forced) = self.forced_move(selection, run, budget) {
                    return forced;
                }
                // The root's neighbours are guessed first.
                match graph.neighbours(root).iter().find(|&&v| selection.is_undecided(v)) {
                    Some(&v) => SelectionMove::Branch(v),
                    None => branch_on_fringe(selection),
                }
            })?;
            // The root may still be in a set where more of its edges leave, so it is not excluded.
            selection.undo();
        }
        Ok(())
    }

    /// The move that is forced at this node, if any. Offers the set if it is finished.
    fn forced_move(
        &self,
        selection: &SetSelection,
        run: &mut MethodRun,
        budget: Cost,
    ) -> Option<SelectionMove> {
        // Members pay for all their edges to non-members, less what the best newcomers would save.
        let cost: Cost =
            selection.members().iter().map(|&v| self.member_cost(v, selection.inside_neighbours(v))).sum();
        let saving = |v: Vertex| {
            let saved_by_members = selection.inside_neighbours(v) as Cost * self.edge_cost;
            let least_own_cost = self.member_cost(v, selection.most_neighbours(v));
            (saved_by_members - least_own_cost).max(0)
        };
        let most_saved = sum_of_largest(selection.fringe().map(saving).collect(), selection.vacancies());
        if cost - most_saved > run.tightened(budget) {
            return Some(SelectionMove::Backtrack);
        }
        if selection.vacancies() == 0 {
            run.offer_set(self.part.originals_of(selection.members()), cost);
            return Some(SelectionMove::Backtrack);
        }
        let unviable: Vec<Vertex> = selection.fringe().filter(|&v| !selection.is_viable(v)).collect();
        if unviable.is_empty() { None } else { Some(SelectionMove::Exclude(unviable)) }
    }
}

/// Branches on the neighbour of the set that costs the most to leave out.
fn branch_on_fringe(selection: &SetSelection) -> SelectionMove {
    let dearest = selection.fringe().max_by_key(|&v| selection.inside_neighbours(v));
    dearest.map_or(SelectionMove::Backtrack, SelectionMove::Branch)
}
