//! The JSON fields that several commands share.

use std::time::Duration;

use clustercert_checker::{Cost, Graph, INFEASIBLE, Instance, Solution, Vertex, decimal};
use serde::Serialize;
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
            if object.get(key).is_none() && *key != "clusters" {
                object[key] = fact.clone();
            }
        }
    }
}

/// An object and a solution's lists, which borrow their names: as `Value`s they would dwarf the graph.
#[derive(Default, Serialize)]
pub struct WithSolution<'a> {
    #[serde(flatten)]
    object: Value,
    clusters: Option<Vec<Vec<&'a str>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    deleted_vertices: Option<Vec<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    inserted_edges: Option<Vec<[&'a str; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    deleted_edges: Option<Vec<[&'a str; 2]>>,
}

pub fn with_solution<'a>(
    object: Value,
    instance: &'a Instance,
    solution: Option<&Solution>,
) -> WithSolution<'a> {
    let Some(solution) = solution else { return WithSolution { object, ..WithSolution::default() } };
    let names = |vertices: &Vec<Vertex>| vertices.iter().map(|&v| instance.name(v)).collect();
    let pairs = |pairs: Vec<(Vertex, Vertex)>| {
        pairs.into_iter().map(|(u, v)| [instance.name(u), instance.name(v)]).collect()
    };
    let changes = io::changes(instance, solution);
    WithSolution {
        object,
        clusters: Some(solution.clusters.iter().map(names).collect()),
        deleted_vertices: changes.deleted_vertices.as_ref().map(names),
        inserted_edges: changes.inserted_edges.map(pairs),
        deleted_edges: changes.deleted_edges.map(pairs),
    }
}
