//! A result as JSON.

use std::time::Duration;

use clustercert_checker::{Cost, Graph, INFEASIBLE, Instance, Solution, Vertex, decimal};
use serde::Serialize;
use serde_json::{Number, Value, json};

use super::{Figures, Summary};
use crate::request::{self, Finding, Posed, Response};
use crate::run::{Answer, Judgement};

/// The fields of `solve`, `certify` or `check`, less the solution.
pub fn of(response: &Response) -> Value {
    let instance = &response.posed.instance;
    if let Finding::Checked(answer) = &response.finding {
        return of_certificate(response, answer);
    }
    let mut object = json!({
        "problem": instance.problem.name(),
        "method": response.method,
        "seconds": seconds(response.elapsed),
    });
    add_posing(&mut object, &response.posed);
    if let Finding::Judged { judgement, .. } = &response.finding {
        add_judgement(&mut object, response, judgement);
    }
    add_answer(&mut object, instance, response.answer());
    object
}

fn of_certificate(response: &Response, answer: &Answer) -> Value {
    let instance = &response.posed.instance;
    let mut object = json!({
        "valid": true,
        "reason": Summary::of(response).reason(),
        "problem": instance.problem.name(),
        "options": instance.problem_with_options().split_once(' ').map_or("", |(_, options)| options),
    });
    add_posing(&mut object, &response.posed);
    add_range(&mut object, instance, Some(answer));
    object["optimal"] = (answer.cost == answer.lower_bound).into();
    object["infeasible"] = (answer.lower_bound == Some(INFEASIBLE)).into();
    object["seconds"] = seconds(response.elapsed);
    object
}

/// Which graph the result is about.
pub fn add_posing(object: &mut Value, posed: &Posed) {
    let instance = &posed.instance;
    object["graph"] = json!({"vertices": instance.graph.vertex_count(), "edges": instance.link_count()});
    object["ignored"] = posed.ignored_names().into();
    object["notices"] = json!(posed.notices);
    object["rounding"] = rounding(instance);
}

pub fn rounding(instance: &Instance) -> Value {
    let stated = instance.rounding.zip(instance.rounding_error());
    stated.map(|(rounding, error)| json!({"decimals": rounding.decimals, "error": exact(error)})).into()
}

fn add_judgement(object: &mut Value, response: &Response, judgement: &Judgement) {
    let instance = &response.posed.instance;
    let given_cost = match judgement {
        Judgement::Valid { given_cost, .. } => Some(*given_cost),
        Judgement::Invalid(_) => None,
    };
    object["verdict"] = judgement.verdict().name().into();
    object["reason"] = Summary::of(response).reason().into();
    object["given_cost"] = cost(instance, given_cost);
    let figures = Figures::of(instance).precise();
    if figures.is_quality() {
        object["given_quality"] = given_cost.map(|cost| exact(figures.value(cost))).into();
    }
}

/// A number with exactly these digits.
fn exact(digits: String) -> Value {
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

fn add_range(object: &mut Value, instance: &Instance, answer: Option<&Answer>) {
    let (found, bound) = answer.map_or((None, None), |answer| (answer.cost, answer.lower_bound));
    object["cost"] = cost(instance, found);
    object["lower_bound"] = cost(instance, bound);
    let figures = Figures::of(instance).precise();
    if figures.is_quality() {
        object["quality"] = found.map(|cost| exact(figures.value(cost))).into();
        object["quality_bound"] = bound.map(|bound| exact(figures.bound(bound, found))).into();
    }
    object["gap"] = answer.and_then(Answer::gap).into();
}

/// Without an answer, the same fields say that nothing is known.
fn add_answer(object: &mut Value, instance: &Instance, answer: Option<&Answer>) {
    object["status"] = answer.map_or("unknown", |answer| answer.status.name()).into();
    add_range(object, instance, answer);
    object["certified"] = answer.is_some_and(Answer::certified).into();
    object["certificate_bytes"] = answer.and_then(|answer| answer.certificate.as_ref()).map(Vec::len).into();
    object["check_seconds"] = answer.and_then(|answer| answer.check_time).map(seconds).into();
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
    unlisted_insertions: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    deleted_edges: Option<Vec<[&'a str; 2]>>,
}

pub fn with_solution(object: Value, response: &Response) -> WithSolution<'_> {
    match response.solution() {
        Some(solution) => with_lists(object, &response.posed.instance, solution),
        None => WithSolution { object, ..WithSolution::default() },
    }
}

pub fn with_lists<'a>(object: Value, instance: &'a Instance, solution: &Solution) -> WithSolution<'a> {
    let names = |vertices: &Vec<Vertex>| vertices.iter().map(|&v| instance.name(v)).collect();
    let pairs = |pairs: Vec<(Vertex, Vertex)>| {
        pairs.into_iter().map(|(u, v)| [instance.name(u), instance.name(v)]).collect()
    };
    let changes = request::changes(instance, solution);
    WithSolution {
        object,
        clusters: Some(solution.clusters.iter().map(names).collect()),
        deleted_vertices: changes.deleted_vertices.as_ref().map(names),
        inserted_edges: changes.inserted_edges.map(pairs),
        unlisted_insertions: Some(changes.unlisted_insertions).filter(|&count| count > 0),
        deleted_edges: changes.deleted_edges.map(pairs),
    }
}
