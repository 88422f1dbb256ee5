//! From a problem's name, its options and a graph file to an instance.

use std::path::PathBuf;

use clustercert_checker::{Cost, Instance, Limit, Measure, Problem, Resolution, Vertex};

use super::{
    error::{Result, shown},
    graph_file::GraphFile,
    names::Lookup,
    number::Decimal,
    suggest::choose,
    table::split_list,
    weights::{Weighing, in_units},
};
use crate::method::PROBLEMS;

pub const MEASURES: [(&str, Measure); 3] =
    [("size", Measure::Size), ("nonedge", Measure::Nonedge), ("nondeg", Measure::Nondeg)];

/// The command line's options of the same names. Decimals stay text, so that they stay exact.
#[derive(Clone, Debug, Default)]
pub struct ProblemOptions {
    pub s: Option<usize>,
    pub max_clusters: Option<usize>,
    pub size: Option<usize>,
    /// Names between commas. Quotation marks protect a comma in a name.
    pub seeds: Option<String>,
    pub extra: Option<usize>,
    pub measure: Option<String>,
    pub p: Option<usize>,
    pub q: Option<String>,
    pub vertex: Option<String>,
    pub budget: Option<String>,
    /// As `seeds`.
    pub terminals: Option<String>,
    /// A decimal, or a fraction such as `1/3`.
    pub resolution: Option<String>,
    pub weighted: bool,
    pub threshold: Option<String>,
    pub missing_cost: Option<String>,
    pub vertex_weights: Option<PathBuf>,
}

#[derive(Clone, Debug)]
pub struct Posed {
    /// It has passed `Instance::validate`.
    pub instance: Instance,
    /// The bound on the cost that `--p` with `--q` implies.
    pub at_most: Option<Cost>,
    /// For standard error, after the graph file's own.
    pub notices: Vec<String>,
}

impl ProblemOptions {
    /// Refuses an unknown problem, and options that it does not have. Needs no graph.
    pub fn check(&self, problem: &str) -> Result<&'static str> {
        let problem =
            choose("problem", problem, &PROBLEMS.iter().map(|&name| (name, name)).collect::<Vec<_>>())?;
        let editing = ["cluster-editing", "splex-editing"];
        let weighted = ["isolated-subgraph", "local-partition", "bounded-size", "modularity", "cpm"];
        let owners: [(&str, bool, &[&str]); 15] = [
            ("--s", self.s.is_some(), &["splex-editing"]),
            ("--max-clusters", self.max_clusters.is_some(), &["highly-connected-deletion"]),
            ("--size", self.size.is_some(), &["isolated-subgraph"]),
            ("--seeds", self.seeds.is_some(), &["seeded-subgraph"]),
            ("--extra", self.extra.is_some(), &["seeded-subgraph"]),
            ("--measure", self.measure.is_some(), &["local-partition"]),
            ("--p", self.p.is_some(), &["local-partition"]),
            ("--q", self.q.is_some(), &["local-partition"]),
            ("--vertex", self.vertex.is_some(), &["local-partition"]),
            ("--budget", self.budget.is_some(), &["bounded-size"]),
            ("--terminals", self.terminals.is_some(), &["bounded-size"]),
            ("--resolution", self.resolution.is_some(), &["modularity", "cpm"]),
            ("--weighted", self.weighted, &[&editing[..], &weighted].concat()),
            ("--missing-cost", self.missing_cost.is_some(), &editing),
            ("--vertex-weights", self.vertex_weights.is_some(), &["isolated-subgraph", "bounded-size"]),
        ];
        if let Some((flag, _, owners)) =
            owners.iter().find(|(_, given, owners)| *given && !owners.contains(&problem))
        {
            return Err(format!("{problem} does not take {flag}, which is for {}", owners.join(", ")).into());
        } else if self.missing_cost.is_some() && !self.weighted {
            return Err("--missing-cost needs --weighted".into());
        }
        Ok(problem)
    }
}

/// The instance of `problem` on a graph that has been read.
pub fn pose(problem: &str, options: &ProblemOptions, file: &GraphFile) -> Result<Posed> {
    let name = options.check(problem)?;
    let mut notices = Vec::new();
    let mut problem = unscaled_problem(name, options, file, &mut notices)?;
    let limit = number("--budget", &options.budget)?.or(number("--q", &options.q)?);
    let weighing = Weighing {
        weighted: options.weighted,
        threshold: number("--threshold", &options.threshold)?,
        missing_cost: number("--missing-cost", &options.missing_cost)?,
        vertex_weights: options.vertex_weights.as_deref(),
        limit,
    };
    let mut instance = weighing.instance(&problem, file, &mut notices)?;
    let limit = limit.map(|limit| in_units(limit, instance.decimals)).transpose()?;
    let mut at_most = None;
    match (&mut problem, limit) {
        (Problem::BoundedSize { budget: scaled, .. }, Some(limit))
        | (Problem::LocalPartition { limit: Limit::Boundary(scaled), .. }, Some(limit)) => *scaled = limit,
        _ => at_most = limit.map(Cost::from),
    }
    instance.problem = problem;
    instance.validate()?;
    Ok(Posed { instance, at_most, notices })
}

/// The problem with 0 for its budget or q, whose unit depends on the weights.
fn unscaled_problem(
    name: &str,
    options: &ProblemOptions,
    file: &GraphFile,
    notices: &mut Vec<String>,
) -> Result<Problem> {
    let needs = |flag: &str| format!("{name} needs {flag}");
    let vertices = |flag: &str, list: &Option<String>| match list {
        Some(list) => listed_vertices(list, file).map_err(|error| format!("{flag}: {error}")),
        None => Ok(Vec::new()),
    };
    Ok(match name {
        "cluster-editing" => Problem::ClusterEditing,
        "splex-editing" => {
            let s = options.s.or(file.s).ok_or_else(|| needs("--s S"))?;
            notices.extend(options.s.is_none().then(|| format!("took s = {s} from the file")));
            Problem::SplexEditing { s }
        }
        "cluster-vertex-deletion" => Problem::ClusterVertexDeletion,
        "co-cluster-vertex-deletion" => Problem::CoClusterVertexDeletion,
        "highly-connected-deletion" => {
            Problem::HighlyConnectedDeletion { max_clusters: options.max_clusters }
        }
        "isolated-subgraph" => {
            let size = options.size.ok_or_else(|| needs("--size N"))?;
            if size == 0 {
                return Err(needs("a --size of at least 1").into());
            }
            Problem::IsolatedSubgraph { size }
        }
        "seeded-subgraph" => {
            options.seeds.as_ref().ok_or_else(|| needs("--seeds A,B"))?;
            let extra = options.extra.ok_or_else(|| needs("--extra N"))?;
            let seeds = vertices("--seeds", &options.seeds)?;
            if seeds.is_empty() && extra == 0 {
                return Err(needs("a seed, or an --extra of at least 1").into());
            }
            Problem::SeededSubgraph { seeds, extra }
        }
        "local-partition" => {
            let measure =
                options.measure.as_ref().ok_or_else(|| needs("--measure size, nonedge or nondeg"))?;
            let limit = options.p.map(Limit::Measure).or(options.q.as_ref().map(|_| Limit::Boundary(0)));
            let find =
                |name: &String| Lookup::new(&file.names).find(name).map_err(|why| format!("--vertex: {why}"));
            Problem::LocalPartition {
                measure: choose("measure", measure, &MEASURES)?,
                limit: limit.ok_or_else(|| needs("--p P, --q Q or both"))?,
                vertex: options.vertex.as_ref().map(find).transpose()?,
            }
        }
        "bounded-size" => {
            options.budget.as_ref().ok_or_else(|| needs("--budget B"))?;
            Problem::BoundedSize { budget: 0, terminals: vertices("--terminals", &options.terminals)? }
        }
        "modularity" => {
            Problem::Modularity { resolution: resolution(options.resolution.as_deref().unwrap_or("1"))? }
        }
        _ => Problem::Cpm {
            resolution: resolution(options.resolution.as_ref().ok_or_else(|| needs("--resolution R"))?)?,
        },
    })
}

fn listed_vertices(list: &str, file: &GraphFile) -> Result<Vec<Vertex>> {
    let lookup = Lookup::new(&file.names);
    let each = || split_list(list)?.iter().map(|name| Ok(lookup.find(name)?)).collect::<Result<Vec<_>>>();
    each().or_else(|error| lookup.get(list).map(|v| vec![v]).ok_or(error))
}

fn number(flag: &str, text: &Option<String>) -> Result<Option<Decimal>> {
    text.as_deref().map(|text| option_number(flag, text)).transpose()
}

/// `1,000` could be one or a thousand, so options take the decimal point alone.
fn option_number(flag: &str, text: &str) -> Result<Decimal> {
    let number = Decimal::parse(text.trim()).filter(|_| !text.contains(','));
    Ok(number.ok_or_else(|| format!("{flag} needs a number such as 3 or 0.25, not {}", shown(text)))?)
}

fn resolution(text: &str) -> Result<Resolution> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let (above, below) = (option_number("--resolution", above)?, option_number("--resolution", below)?);
    if above.is_negative() || below <= Decimal::ZERO {
        return Err(format!("--resolution must be 0 or more, not {}", shown(text)).into());
    }
    let decimals = above.decimals().max(below.decimals());
    let reduced = || {
        let (above, below) = (above.units(decimals)?, below.units(decimals)?);
        let (mut divisor, mut rest) = (below, above);
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        let (numerator, denominator) =
            ((above / divisor).try_into().ok()?, (below / divisor).try_into().ok()?);
        Some(Resolution { numerator, denominator })
    };
    Ok(reduced().ok_or("--resolution is too large or too precise for exact arithmetic: round it")?)
}

/// A user's `--at-most` in the instance's cost units. Costs are whole units, so it rounds down.
pub fn parse_at_most(text: &str, instance: &Instance) -> Result<Cost> {
    let bound = option_number("--at-most", text)?;
    if instance.quality_scale().is_some() && bound.decimals() > 0 {
        let problem = instance.problem.name();
        return Err(format!(
            "for {problem}, --at-most bounds the scaled cost, a whole number, not the quality"
        )
        .into());
    }
    let units = bound.units(instance.cost_decimals()).filter(|units| units.unsigned_abs() < 1 << 120);
    Ok(units.ok_or("--at-most is too large")?)
}
