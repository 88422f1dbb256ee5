//! Holds a kernel to its two promises: the same answer as its input, and its size.

use clustercert_checker::{Cost, INFEASIBLE, Instance};

use super::compare::{Fault, Finding, Panel, spell};
use super::{Truth, panics};
use crate::solvers::kernel::{Kernel, NAME, Reducer};
use crate::solvers::steps::Steps;

/// The optimum and one less, where the answer changes, and a budget far below, which other rules refute.
pub fn budgets(instance: &Instance, optimum: Cost) -> Vec<Cost> {
    let highest = if optimum == INFEASIBLE { instance.graph.total_weight().into() } else { optimum };
    let mut budgets = vec![highest, highest - 1];
    budgets.extend(Some(highest / 4).filter(|&low| low < highest - 1));
    budgets
}

/// The input has a solution within `budget` exactly if `optimum` is. A certificate says so for the kernel.
pub fn examine(
    panel: &Panel,
    reducer: Reducer,
    instance: &Instance,
    optimum: Cost,
    budget: Cost,
    steps: &mut Steps,
) -> Finding {
    let wrong = |kind, what: String| {
        let message = format!("asked for {} or better: {what}", spell(instance, budget));
        Finding::Wrong(Fault { method: NAME, kind, message })
    };
    let has_solution = match panics::catch(|| (reducer.reduce)(instance, budget, steps)) {
        Err(message) => return wrong("panic", message),
        Ok(Err(_)) => return Finding::Skipped(NAME),
        Ok(Ok(Kernel::NoSolution)) => false,
        Ok(Ok(Kernel::Reduced { instance: kernel, budget: left })) => {
            if let Err(why) = kernel.validate() {
                return wrong("invalid", why);
            } else if !(reducer.is_small)(&kernel, left) {
                let vertices = kernel.graph.vertex_count();
                return wrong("too-large", format!("leaves {vertices} vertices for a budget of {left}"));
            }
            let truth = Truth::prove(&kernel, panel.time_limit, &panel.stop);
            let Some(answer) = truth.ok().and_then(|truth| truth.has_solution_within(left)) else {
                return Finding::Skipped(NAME);
            };
            answer
        }
    };
    if has_solution == (optimum <= budget) {
        return Finding::Agreed(NAME);
    }
    let claim = if has_solution { "leaves a kernel that has a solution" } else { "leaves no solution" };
    wrong("other-answer", format!("{claim}, and the best is {}", spell(instance, optimum)))
}
