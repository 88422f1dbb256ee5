//! The independent oracles as methods.

use clustercert_oracles::{Answer, Query};

use crate::method::{Guarantee, Method, Outcome, PROBLEMS, Task};

pub const METHODS: &[Method] = &[Method {
    name: "brute-force",
    problems: PROBLEMS,
    guarantee: Guarantee::Exact,
    source: "every set of vertices, or every partition by a dynamic program over subsets",
    run: |task| Ok(ask(clustercert_oracles::brute_force, task)),
}];

fn ask(oracle: fn(&Query) -> Answer, task: &Task) -> Outcome {
    let answer =
        oracle(&Query { instance: task.instance, at_most: task.at_most, stop: &|| task.stop.reached() });
    Outcome {
        solution: answer.best.map(|(solution, _)| solution),
        lower_bound: answer.lower_bound,
        facts: answer.unknown.iter().map(|reason| ("reason", reason.to_string().into())).collect(),
        ..Outcome::default()
    }
}
