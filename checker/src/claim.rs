//! Reads what a certificate claims: an instance, a solution with its cost, and a lower bound.

use std::io::BufRead;

use crate::graph::MOST_VERTICES;
use crate::text::{Lines, Words, parse, quoted};
use crate::{
    Cost, Graph, INFEASIBLE, Instance, Limit, Link, Measure, Problem, Resolution, Rounding, Solution, Vertex, Weight,
};

pub const MAGIC: &str = "clustercert-certificate";
const LATEST_VERSION: u32 = 2;

/// What a certificate says. One that [`crate::check`] returns is true.
#[derive(Clone, Debug)]
pub struct Verified {
    pub instance: Instance,
    pub solution: Option<Solution>,
    pub cost: Option<Cost>,
    /// `INFEASIBLE` if there is no solution.
    pub lower_bound: Cost,
}

impl Instance {
    /// The earliest version of the format that can state this instance.
    pub fn least_version(&self) -> u32 {
        if self.network.is_some() || self.rounding.is_some() || self.magnitude != 0 { 2 } else { 1 }
    }
}

/// Verifies all but the lower bound.
pub fn read_claim(lines: &mut Lines<impl BufRead>) -> Result<Verified, String> {
    let version = read_version(lines)?;
    let instance = read_instance(lines, version)?;
    if instance.least_version() > version {
        return Err(format!("the graph needs version {} of the format", instance.least_version()));
    }
    let cost = lines.optional("cost")?;
    let solution = match cost {
        Some(cost) => Some(read_solution(lines, &instance, cost)?),
        None => None,
    };
    let lower_bound = match lines.value::<String>("lower-bound")?.as_str() {
        "infeasible" => INFEASIBLE,
        number => parse(number)?,
    };
    if cost.is_some_and(|cost| cost < lower_bound) {
        return Err("the solution costs less than the lower bound".into());
    }
    Ok(Verified { instance, solution, cost, lower_bound })
}

fn read_version(lines: &mut Lines<impl BufRead>) -> Result<u32, String> {
    let mut words = lines.words().map_err(|reason| format!("this is not a certificate: {reason}"))?;
    words.expect(MAGIC).map_err(|_| format!("this is not a certificate: it does not start with {MAGIC}"))?;
    let version = words.last()?;
    if !(1..=LATEST_VERSION).contains(&version) {
        return Err(format!("format version {version} is not known to this checker"));
    }
    Ok(version)
}

/// Refuses one that is invalid, or has another cost.
fn read_solution(lines: &mut Lines<impl BufRead>, instance: &Instance, stated_cost: Cost) -> Result<Solution, String> {
    let clusters = lines.list("clusters", instance.graph.vertex_count(), |lines| read_vertices(lines.words()?))?;
    let left_out = lines.list("left-out", MOST_VERTICES, |lines| {
        let mut words = lines.words()?;
        Ok((words.number()?, words.last()?))
    })?;
    let solution = Solution { clusters, left_out };
    let cost = instance.cost(&solution).map_err(|reason| format!("the solution is invalid: {reason}"))?;
    if cost != stated_cost {
        return Err(format!("the solution costs {cost}, not {stated_cost}"));
    }
    Ok(solution)
}

fn read_instance(lines: &mut Lines<impl BufRead>, version: u32) -> Result<Instance, String> {
    let problem = read_problem(lines)?;
    let grid = lines.value("decimals")?;
    let rounding = if version >= 2 { read_rounding(lines)? } else { None };
    let directed = if version >= 2 { read_directed(lines)? } else { false };
    let vertices = lines.list("vertices", MOST_VERTICES, read_name_and_weight)?;
    let (names, vertex_weights): (Vec<String>, Vec<Weight>) = vertices.into_iter().unzip();

    let n = names.len();
    let mut instance = Instance::named(problem, Graph::new(vertex_weights.clone(), Vec::new())?, names);
    instance.set_grid(grid);
    instance.rounding = rounding;

    let most_pairs = n.saturating_mul(n.saturating_sub(1)) / 2;
    if version >= 2 && instance.problem.has_quality() {
        if vertex_weights.iter().any(|&weight| weight != 0) {
            return Err("this problem has no vertex weights".into());
        }
        let links = lines.list("edges", n.saturating_mul(n), read_link)?;
        instance = instance.with_links(directed, links)?;
    } else if directed {
        return Err("this problem has no arcs or loops".into());
    } else {
        let edges = lines.list("edges", most_pairs, read_link)?;
        instance.graph = Graph::new(vertex_weights, edges)?;
    }
    if instance.problem.is_editing() {
        instance.missing_cost = lines.value("missing-cost")?;
        let priced = lines.list("non-edges", most_pairs, read_link)?;
        if !priced.is_empty() {
            instance.priced_non_edges = Some(Graph::new(vec![0; n], priced)?);
        }
    }
    instance.validate()?;
    Ok(instance)
}

fn read_rounding(lines: &mut Lines<impl BufRead>) -> Result<Option<Rounding>, String> {
    let mut words = lines.after_key("rounding")?;
    let needed = match words.word()? {
        "none" => {
            words.end()?;
            return Ok(None);
        }
        "needed" => true,
        "asked" => false,
        other => return Err(format!("expected none, needed or asked, found {}", quoted(other))),
    };
    let decimals: i16 = words.number()?;
    Ok(Some(Rounding { decimals: decimals.into(), change: words.last()?, needed }))
}

fn read_directed(lines: &mut Lines<impl BufRead>) -> Result<bool, String> {
    match lines.value::<String>("directed")?.as_str() {
        "yes" => Ok(true),
        "no" => Ok(false),
        other => Err(format!("expected yes or no, found {}", quoted(other))),
    }
}

fn read_name_and_weight(lines: &mut Lines<impl BufRead>) -> Result<(String, Weight), String> {
    let (weight, name) = lines.line()?.split_once(' ').ok_or("expected a weight and a name")?;
    let name = serde_json::from_str(name).map_err(|_| "a name must be a JSON string")?;
    Ok((name, parse(weight)?))
}

fn read_problem(lines: &mut Lines<impl BufRead>) -> Result<Problem, String> {
    Ok(match lines.value::<String>("problem")?.as_str() {
        "cluster-editing" => Problem::ClusterEditing,
        "splex-editing" => Problem::SplexEditing { s: lines.value("s")? },
        "cluster-vertex-deletion" => Problem::ClusterVertexDeletion,
        "co-cluster-vertex-deletion" => Problem::CoClusterVertexDeletion,
        "highly-connected-deletion" => {
            Problem::HighlyConnectedDeletion { max_clusters: lines.optional("max-clusters")? }
        }
        "isolated-subgraph" => Problem::IsolatedSubgraph { size: lines.value("size")? },
        "seeded-subgraph" => {
            let seeds = read_vertices(lines.after_key("seeds")?)?;
            let extra = lines.value("extra")?;
            Problem::SeededSubgraph { seeds, extra }
        }
        "local-partition" => read_local_partition(lines)?,
        "bounded-size" => {
            let budget = lines.value("budget")?;
            let terminals = read_vertices(lines.after_key("terminals")?)?;
            Problem::BoundedSize { budget, terminals }
        }
        "modularity" => Problem::Modularity { resolution: read_resolution(lines)? },
        "cpm" => Problem::Cpm { resolution: read_resolution(lines)? },
        other => return Err(format!("unknown problem {}", quoted(other))),
    })
}

fn read_local_partition(lines: &mut Lines<impl BufRead>) -> Result<Problem, String> {
    let measure = match lines.value::<String>("measure")?.as_str() {
        "size" => Measure::Size,
        "nonedge" => Measure::Nonedge,
        "nondeg" => Measure::Nondeg,
        other => return Err(format!("unknown measure {}", quoted(other))),
    };
    let p = lines.optional("p")?;
    let q = lines.optional("q")?;
    let limit = match (p, q) {
        (Some(p), None) => Limit::Measure(p),
        (None, Some(q)) => Limit::Boundary(q),
        _ => return Err("exactly one of p and q must be given".into()),
    };
    let vertex = lines.optional("vertex")?;
    Ok(Problem::LocalPartition { measure, limit, vertex })
}

fn read_resolution(lines: &mut Lines<impl BufRead>) -> Result<Resolution, String> {
    let mut words = lines.after_key("resolution")?;
    Ok(Resolution { numerator: words.number()?, denominator: words.last()? })
}

/// The rest of a line, in any order.
fn read_vertices(mut words: Words) -> Result<Vec<Vertex>, String> {
    let vertices = words.list()?;
    words.end()?;
    Ok(vertices)
}

fn read_link(lines: &mut Lines<impl BufRead>) -> Result<Link, String> {
    let mut words = lines.words()?;
    Ok((words.number()?, words.number()?, words.last()?))
}
