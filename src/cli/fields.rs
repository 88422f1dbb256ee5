//! The JSON fields that several commands share.

use std::time::Duration;

use clustercert_checker::{Cost, Graph, INFEASIBLE, Instance, Solution, Vertex, decimal};
use serde_json::{Number, Value, json};

use crate::io;
use crate::report::Figures;
use crate::run::Answer;

/// A number with exactly these digits.
pub fn exact(digits: String) -> Value {
    digits.parse::<Number>().expect("a decimal is a JSON number").into()
}

pub fn cost(instance: &Instance, cost: Option<Cost>) -> Value {
    let finite = cost.filter(|&cost| cost != INFEASIBLE);
    finite.map(|cost| exact(decimal(cost, instance.cost_decimals()))).into()
}

pub fn seconds(time: Duration) -> Value {
    exact(decimal(time.as_micros() as i128, 6))
}

pub fn size(graph: &Graph) -> Value {
    json!({"vertices": graph.vertex_count(), "edges": graph.edge_count()})
}

pub fn add_range(object: &mut Value, instance: &Instance, found: Option<Cost>, bound: Option<Cost>) {
    object["cost"] = cost(instance, found);
    object["lower_bound"] = cost(instance, bound);
    let figures = Figures::of(instance).precise();
    if figures.is_quality() {
        object["quality"] = found.map(|cost| exact(figures.value(cost))).into();
        object["quality_bound"] = bound.map(|bound| exact(figures.bound(bound, found))).into();
    }
}

/// Without an answer, the same fields say that nothing is known.
pub fn add_answer(object: &mut Value, instance: &Instance, answer: Option<&Answer>) {
    object["status"] = answer.map_or("unknown", |answer| answer.status.name()).into();
    add_range(object, instance, answer.and_then(|a| a.cost), answer.and_then(|a| a.lower_bound));
    object["certified"] = answer.is_some_and(Answer::certified).into();
    let checked = answer.and_then(|answer| Some((answer.certificate.as_ref()?.len(), answer.check_time)));
    object["certificate_bytes"] = checked.map(|(bytes, _)| bytes).into();
    object["check_seconds"] = checked.map(|(_, time)| seconds(time)).into();
    if let Some(answer) = answer {
        if let Some(chance) = answer.failure_probability {
            object["failure_probability"] = chance.into();
        }
        if let Some(excess) = answer.budget_excess {
            object["budget_excess"] = exact(decimal(excess.into(), instance.decimals));
        }
        for (key, fact) in &answer.facts {
            if object.get(key).is_none() {
                object[key] = fact.clone();
            }
        }
    }
    object["clusters"] = Value::Null;
    if let Some(solution) = answer.and_then(|answer| answer.solution.as_ref()) {
        add_solution(object, instance, solution);
    }
}

fn add_solution(object: &mut Value, instance: &Instance, solution: &Solution) {
    let names = |vertices: &[Vertex]| Value::from_iter(vertices.iter().map(|&v| instance.name(v)));
    object["clusters"] = solution.clusters.iter().map(|members| names(members)).collect();
    let changes = io::changes(instance, solution);
    if let Some(vertices) = changes.deleted_vertices {
        object["deleted_vertices"] = names(&vertices);
    }
    for (key, pairs) in [("inserted_edges", changes.inserted_edges), ("deleted_edges", changes.deleted_edges)]
    {
        if let Some(pairs) = pairs {
            object[key] = pairs.into_iter().map(|(u, v)| names(&[u, v])).collect();
        }
    }
}
