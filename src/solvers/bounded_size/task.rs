//! What the four methods read from a task, and what they all report.

use clustercert_checker::{Cost, Graph, INFEASIBLE, Problem, Vertex, Weight, decimal};

use super::feasibility::BudgetBounds;
use crate::method::{Outcome, Refusal, Task};

#[derive(Clone, Copy)]
pub struct BoundedSizeInput<'a> {
    pub graph: &'a Graph,
    pub budget: Weight,
    pub terminals: &'a [Vertex],
}

impl<'a> BoundedSizeInput<'a> {
    pub fn of(task: &Task<'a>) -> Result<Self, Refusal> {
        let Problem::BoundedSize { budget, terminals } = &task.instance.problem else {
            return Err(Refusal("this method is for bounded-size".into()));
        };
        Ok(Self { graph: &task.instance.graph, budget: *budget, terminals })
    }
}

/// A solution, or that there is none, if `budget` lies to one side of both bounds.
pub fn feasibility_outcome(task: &Task, budget: Weight, bounds: BudgetBounds) -> Outcome {
    let mut outcome = Outcome { facts: vec![bounds.steps.fact()], ..Outcome::default() };
    if bounds.is_complete() {
        let least_budget = json_decimal(bounds.least_budget.into(), task.instance.decimals);
        let forcing_name = bounds.forcing_vertex.map(|v| task.instance.name(v));
        outcome.facts.push(("least_budget", least_budget));
        outcome.facts.push(("forcing_vertex", forcing_name.into()));
    }
    // A graph without vertices meets even a negative budget.
    if bounds.clusters.is_empty() || bounds.enough_budget <= budget {
        outcome.solution = Some(bounds.clusters.into());
    } else if bounds.least_budget > budget {
        outcome.lower_bound = Some(INFEASIBLE);
    }
    outcome
}

/// Exactly `units / 10^decimals`.
pub fn json_decimal(units: Cost, decimals: u32) -> serde_json::Value {
    decimal(units, decimals).parse().expect("a decimal is a JSON number")
}
