//! The steps from a user's request to a run that the library and the command line share.

use clustercert_checker::{Cost, Instance, Problem, Solution, Vertex, decimal};

use crate::graphs::induced;
use crate::io::{self, Given, Posed};
use crate::method::Method;
use crate::solvers::splex_editing::minimal_forbidden_subgraph;
use crate::table;

/// The method of that name, or a message that lists the problem's methods.
pub fn method(problem: &str, name: &str) -> Result<&'static Method, String> {
    table::method(problem, name).ok_or_else(|| {
        let names: Vec<_> = table::methods(problem).map(|method| method.name).collect();
        let hint = io::suggest(name, names.iter().copied()).map(|near| format!(" (did you mean `{near}`?)"));
        format!(
            "{problem} has no method `{name}`{}; choose from {}",
            hint.unwrap_or_default(),
            names.join(", ")
        )
    })
}

/// The tighter of `--at-most` and what the problem's options imply.
pub fn at_most(posed: &Posed, typed: Option<&str>) -> Result<Option<Cost>, io::Error> {
    let typed = typed.map(|text| io::parse_at_most(text, &posed.instance)).transpose()?;
    Ok(typed.into_iter().chain(posed.at_most).min())
}

/// A solution to judge, or why it is invalid. The outer error means that it is no solution file.
pub fn admitted(posed: &Posed, given: Given) -> Result<Result<Solution, String>, String> {
    let instance = &posed.instance;
    Ok(match given {
        Given::Cost(_) => return Err("a cost alone cannot be judged: give the solution".into()),
        Given::Invalid { reason, edited } => {
            Err(reason + &forbidden_subgraph(instance, edited).unwrap_or_default())
        }
        // With both p and q, the limit on the cost is a rule of the problem.
        Given::Solution(solution) => match instance.cost(&solution).ok().zip(posed.at_most) {
            Some((cost, limit)) if cost > limit => {
                let [cost, limit] = [cost, limit].map(|value| decimal(value, instance.cost_decimals()));
                Err(format!("a cluster has boundary {cost}, and the limit is {limit}"))
            }
            _ => Ok(solution),
        },
    })
}

/// A sentence on a smallest part of the edited graph that is connected and no s-plex.
fn forbidden_subgraph(instance: &Instance, edited: Option<clustercert_checker::Graph>) -> Option<String> {
    const MOST_EDGES: usize = 40;
    let (Problem::SplexEditing { s: s @ 2.. }, edited) = (&instance.problem, edited?) else { return None };
    let members = minimal_forbidden_subgraph(&edited, *s)?;
    let name = |position: Vertex| instance.name(members[position as usize]);
    let subgraph = induced(&edited, &members);
    let vertices: Vec<_> = subgraph.vertices().map(name).collect();
    let edges: Vec<_> =
        subgraph.edges().take(MOST_EDGES).map(|(u, v, _)| format!("{} - {}", name(u), name(v))).collect();
    let more = if subgraph.edge_count() > MOST_EDGES { " and more" } else { "" };
    let (vertices, edges) = (vertices.join(", "), edges.join(", "));
    Some(format!(". A minimal forbidden subgraph has the vertices {vertices} and the edges {edges}{more}"))
}
