//! The independent oracles as methods.

use std::time::Instant;

use clustercert_oracles::{Answer, Query};

use crate::method::{Guarantee, Method, Outcome, PROBLEMS, Task};

pub const METHODS: &[Method] = &[
    Method {
        name: "sat",
        problems: PROBLEMS,
        guarantee: Guarantee::Exact,
        source: "core-guided search with Varisat, with its proof checked",
        run: |task| Ok(ask(clustercert_oracles::sat, task)),
    },
    Method {
        name: "ilp",
        problems: PROBLEMS,
        guarantee: Guarantee::Exact,
        source: if cfg!(feature = "highs") {
            "branch and cut, with HiGHS as its simplex"
        } else {
            "branch and cut, with microlp as its simplex"
        },
        run: |task| Ok(ask(clustercert_oracles::ilp, task)),
    },
    Method {
        name: "brute-force",
        problems: PROBLEMS,
        guarantee: Guarantee::Exact,
        source: "every set of vertices, or every partition by a dynamic program over subsets",
        run: |task| Ok(ask(clustercert_oracles::brute_force, task)),
    },
];

fn ask(oracle: fn(&Query) -> Answer, task: &Task) -> Outcome {
    let deadline = task.stop.remaining().and_then(|remaining| Instant::now().checked_add(remaining));
    let must_stop = || task.stop.reached();
    let answer =
        oracle(&Query { instance: task.instance, at_most: task.at_most, deadline, stop: &must_stop });
    Outcome {
        solution: answer.best.map(|(solution, _)| solution),
        lower_bound: answer.lower_bound,
        facts: answer.unknown.iter().map(|reason| ("reason", reason.to_string().into())).collect(),
        ..Outcome::default()
    }
}

/// The optimum that tests hold a method to.
#[cfg(test)]
pub fn brute_force(instance: &clustercert_checker::Instance) -> clustercert_checker::Cost {
    clustercert_oracles::brute_force(&Query::new(instance)).lower_bound.unwrap()
}
