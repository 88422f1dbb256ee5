//! Reads what a certificate claims: an instance, a solution with its cost, and a lower bound.

use std::io::BufRead;

use crate::text::{Lines, parse, quoted};
use crate::{
    Cost, Graph, INFEASIBLE, Instance, Limit, Link, Measure, Problem, Resolution, Rounding, Solution, Vertex, Weight,
};

pub const MAGIC: &str = "clustercert-certificate";
const LATEST_VERSION: u32 = 2;
/// Three of a variable's fields must fit in 64 bits.
pub const MOST_VERTICES: usize = 1 << 28;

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
    let mut first = lines.words().map_err(|reason| format!("this is not a certificate: {reason}"))?;
    first.expect(MAGIC).map_err(|_| format!("this is not a certificate: it does not start with {MAGIC}"))?;
    let version: u32 = first.last()?;
    if !(1..=LATEST_VERSION).contains(&version) {
        return Err(format!("format version {version} is not known to this checker"));
    }
    let instance = read_instance(lines, version)?;
    if instance.least_version() > version {
        return Err(format!("the graph needs version {} of the format", instance.least_version()));
    }
    let (mut solution, cost) = (None, lines.optional("cost")?);
    if let Some(stated) = cost {
        let clusters = read_list(instance.names.len(), lines, "clusters", |lines| {
            let mut words = lines.words()?;
            let members = words.list()?;
            words.end().map(|()| members)
        })?;
        let left_out = read_list(MOST_VERTICES, lines, "left-out", |lines| {
            let mut words = lines.words()?;
            Ok((words.number()?, words.last()?))
        })?;
        let actual = instance.cost(solution.insert(Solution { clusters, left_out }));
        let actual = actual.map_err(|reason| format!("the solution is invalid: {reason}"))?;
        if actual != stated {
            return Err(format!("the solution costs {actual}, not {stated}"));
        }
    }
    let bound: String = lines.value("lower-bound")?;
    let lower_bound = if bound == "infeasible" { INFEASIBLE } else { parse(&bound)? };
    if cost.is_some_and(|cost| cost < lower_bound) {
        return Err("the solution costs less than the lower bound".into());
    }
    Ok(Verified { instance, solution, cost, lower_bound })
}

fn read_instance(lines: &mut Lines<impl BufRead>, version: u32) -> Result<Instance, String> {
    let problem = read_problem(lines)?;
    let grid = lines.value("decimals")?;
    let rounding = if version >= 2 { read_rounding(lines)? } else { None };
    let directed = version >= 2 && read_directed(lines)?;
    let (names, vertex_weights) = read_list(MOST_VERTICES, lines, "vertices", read_vertex)?.into_iter().unzip();
    let mut instance = Instance::named(problem, Graph::new(vertex_weights, Vec::new())?, names);
    instance.set_grid(grid);
    instance.rounding = rounding;

    let n = instance.names.len();
    let most_pairs = n.saturating_mul(n.saturating_sub(1)) / 2;
    let vertex_weights: Vec<_> = instance.graph.vertices().map(|v| instance.graph.vertex_weight(v)).collect();
    if version >= 2 && instance.problem.has_quality() {
        if vertex_weights.iter().any(|&weight| weight != 0) {
            return Err("this problem has no vertex weights".into());
        }
        instance = instance.with_links(directed, read_links(n.saturating_mul(n), lines, "edges")?)?;
    } else if directed {
        return Err("this problem has no arcs or loops".into());
    } else {
        instance.graph = Graph::new(vertex_weights, read_links(most_pairs, lines, "edges")?)?;
    }
    if instance.problem.is_editing() {
        instance.missing_cost = lines.value("missing-cost")?;
        let priced = read_links(most_pairs, lines, "non-edges")?;
        if !priced.is_empty() {
            instance.priced_non_edges = Some(Graph::new(vec![0; n], priced)?);
        }
    }
    instance.validate().map(|()| instance)
}

fn read_rounding(lines: &mut Lines<impl BufRead>) -> Result<Option<Rounding>, String> {
    let mut words = lines.after_key("rounding")?;
    let needed = match words.word()? {
        "none" => return words.end().map(|()| None),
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

fn read_vertex(lines: &mut Lines<impl BufRead>) -> Result<(String, Weight), String> {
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
            Problem::SeededSubgraph { seeds: read_vertices(lines, "seeds")?, extra: lines.value("extra")? }
        }
        "local-partition" => {
            let measure = match lines.value::<String>("measure")?.as_str() {
                "size" => Measure::Size,
                "nonedge" => Measure::Nonedge,
                "nondeg" => Measure::Nondeg,
                other => return Err(format!("unknown measure {}", quoted(other))),
            };
            let limit = match (lines.optional("p")?, lines.optional("q")?) {
                (Some(p), None) => Limit::Measure(p),
                (None, Some(q)) => Limit::Boundary(q),
                _ => return Err("exactly one of p and q must be given".into()),
            };
            Problem::LocalPartition { measure, limit, vertex: lines.optional("vertex")? }
        }
        "bounded-size" => {
            Problem::BoundedSize { budget: lines.value("budget")?, terminals: read_vertices(lines, "terminals")? }
        }
        name @ ("modularity" | "cpm") => {
            let mut words = lines.after_key("resolution")?;
            let resolution = Resolution { numerator: words.number()?, denominator: words.last()? };
            if name == "cpm" { Problem::Cpm { resolution } } else { Problem::Modularity { resolution } }
        }
        other => return Err(format!("unknown problem {}", quoted(other))),
    })
}

fn read_vertices(lines: &mut Lines<impl BufRead>, key: &str) -> Result<Vec<Vertex>, String> {
    let mut words = lines.after_key(key)?;
    let vertices = words.list()?;
    words.end().map(|()| vertices)
}

fn read_links(most: usize, lines: &mut Lines<impl BufRead>, key: &str) -> Result<Vec<Link>, String> {
    read_list(most, lines, key, |lines| {
        let mut words = lines.words()?;
        Ok((words.number()?, words.number()?, words.last()?))
    })
}

/// Reads `key count` and that many items. Memory grows with the items, not with the count.
pub fn read_list<R: BufRead, T>(
    most: usize,
    lines: &mut Lines<R>,
    key: &str,
    read: impl Fn(&mut Lines<R>) -> Result<T, String>,
) -> Result<Vec<T>, String> {
    let (count, mut items) = (lines.value::<usize>(key)?, Vec::new());
    if count > most {
        return Err(format!("there are too many {key}"));
    }
    for _ in 0..count {
        items.push(read(lines)?);
    }
    Ok(items)
}
