//! From a question and a graph to the checker's instance.

use clustercert_checker::{self as checker, Cost, Graph, Instance, Limit, Link, Vertex, Weight};

use super::graph::{GivenGraph, VertexSource};
use super::grid::{Amounts, Fitted, Step, in_units};
use super::ignored::{Ignored, ignored};
use super::options::{ProblemOptions, number};
use super::problem::Problem;
use super::weighing::{Weighed, Weighing};
use crate::kind::Kind;
use crate::text::number::Decimal;
use crate::text::{Error, Result};

/// A resolution with a longer numerator or denominator can cost the rounded weights of CPM some decimals.
const SHORT_RESOLUTION: i64 = 1_000_000;

/// A problem, and what it uses of a graph.
#[derive(Clone, Debug)]
pub struct Question {
    problem: Problem,
    weighing: Weighing,
}

#[derive(Clone, Debug)]
pub struct Posed {
    pub instance: Instance,
    /// The bound on the cost that `--p` with `--q` implies.
    pub at_most: Option<Cost>,
    /// The graph's own notices, and then those of posing.
    pub notices: Vec<String>,
    pub ignored: Vec<Ignored>,
    pub vertex_source: VertexSource,
}

/// What an instance was posed from.
#[derive(Clone, Copy)]
pub struct Repose<'a> {
    pub question: &'a Question,
    pub graph: &'a GivenGraph,
}

impl Repose<'_> {
    /// The names are new to the graph.
    pub fn with_isolated_vertices(self, names: impl IntoIterator<Item = String>) -> Result<Posed> {
        let mut graph = self.graph.clone();
        graph.names.extend(names);
        if let Some(sides) = &mut graph.first_side {
            sides.resize(graph.names.len(), true);
        }
        self.question.pose(&graph)
    }
}

impl Question {
    /// Refuses all that is wrong whatever the graph.
    pub fn new(kind: Kind, options: &ProblemOptions) -> Result<Self> {
        let question = Self { problem: Problem::new(kind, options)?, weighing: Weighing::new(options)? };
        if options.decimals.is_some_and(|decimals| decimals < 0) && kind != Kind::Modularity {
            return Err("--decimals must be 0 or more".into());
        }
        Ok(question)
    }

    /// The instance has passed `Instance::validate`.
    pub fn pose(&self, graph: &GivenGraph) -> Result<Posed> {
        let mut notices = graph.notices.clone();
        let problem = self.problem.on(graph, &mut notices)?;
        let step = self.weighing.decimals.map(|decimals| Step { decimals: decimals.into(), needed: false });
        let mut posed =
            Draft { problem, limit: self.problem.limit(), step, notices }.pose(&self.weighing, graph)?;
        if let Some(limit) = self.problem.limit() {
            posed.set_limit(units(limit, posed.instance.grid()));
        }
        posed.instance.validate()?;
        Ok(posed)
    }
}

/// What is settled before the graph is weighed.
pub struct Draft {
    pub problem: checker::Problem,
    pub limit: Option<Decimal>,
    pub step: Option<Step>,
    pub notices: Vec<String>,
}

impl Draft {
    /// Leaves the problem's limit as it is, and does not validate.
    pub fn pose(self, weighing: &Weighing, graph: &GivenGraph) -> Result<Posed> {
        let Self { mut problem, limit, step, mut notices } = self;
        let mut weighed = weighing.apply(&problem, graph, &mut notices)?;
        let ignored = ignored(&problem, graph, weighing, weighed.changes);
        let n = graph.names.len() as Cost;
        let amounts = Amounts {
            links: std::mem::take(&mut weighed.link_weights),
            link_count: weighed.links.len(),
            non_edges: std::mem::take(&mut weighed.non_edge_costs),
            vertices: std::mem::take(&mut weighed.vertex_weights),
            missing_cost: problem.is_editing().then(|| weighing.missing_cost.unwrap_or(Decimal::ONE)),
            missing_pairs: n * (n - 1) / 2 - (weighed.links.len() + weighed.non_edges.len()) as Cost,
            limit,
        };
        let asked = problem.clone();
        let fitted = amounts.fit(&mut problem, step).map_err(|error| error.in_file(&graph.source))?;
        if let checker::Problem::Modularity { resolution } = problem
            && problem != asked
        {
            let (above, below) = (resolution.numerator, resolution.denominator);
            notices
                .push(format!("took the resolution as {above}/{below}, which the rounding error allows for"));
        }
        let instance = instance(problem, graph.names.clone(), weighed, fitted);
        let instance = instance.map_err(|cause| Error::from(cause).in_file(&graph.source))?;
        notices.extend(rounding_notice(&instance));
        Ok(Posed { instance, at_most: None, notices, ignored, vertex_source: graph.vertex_source })
    }
}

fn instance(
    problem: checker::Problem,
    names: Vec<String>,
    weighed: Weighed,
    Fitted { amounts, grid, rounding }: Fitted,
) -> std::result::Result<Instance, String> {
    let n = names.len();
    let links = with_weights(weighed.links, amounts.links, grid.into());
    let mut vertex_weights: Vec<_> =
        amounts.vertices.iter().map(|&weight| units(weight, grid.into())).collect();
    vertex_weights.resize(n, 0);
    let mut instance = match problem.has_quality() {
        true => Instance::named(problem, Graph::new(vertex_weights, Vec::new())?, names)
            .with_links(weighed.directed, links)?,
        false => Instance::named(problem, Graph::new(vertex_weights, links)?, names),
    };
    if !weighed.non_edges.is_empty() {
        let priced = with_weights(weighed.non_edges, amounts.non_edges, grid.into());
        instance.priced_non_edges = Some(Graph::new(vec![0; n], priced)?);
    }
    if let Some(cost) = amounts.missing_cost {
        instance.missing_cost = units(cost, grid.into());
    }
    instance.set_grid(grid);
    instance.rounding = rounding;
    Ok(instance)
}

/// Without `weights`, each pair weighs 1.
fn with_weights(pairs: Vec<(Vertex, Vertex)>, weights: Vec<Decimal>, grid: i32) -> Vec<Link> {
    if weights.is_empty() && !pairs.is_empty() {
        let unit = units(Decimal::ONE, grid);
        return pairs.into_iter().map(|(u, v)| (u, v, unit)).collect();
    }
    pairs.into_iter().zip(weights).map(|((u, v), weight)| (u, v, units(weight, grid))).collect()
}

fn units(amount: Decimal, grid: i32) -> Weight {
    in_units(amount, grid).expect("the amounts were fitted to this grid")
}

fn rounding_notice(instance: &Instance) -> Option<String> {
    let advice = match instance.problem {
        checker::Problem::Cpm { resolution }
            if resolution.numerator.max(resolution.denominator) > SHORT_RESOLUTION
                && instance.rounding?.needed =>
        {
            "; a --resolution of fewer digits, or a fraction such as 1/3, leaves room for more"
        }
        _ => "",
    };
    Some(format!("rounded the weights {}{advice}", instance.rounding_in_words()?))
}

impl Posed {
    /// An instance that was not read from a graph.
    pub fn of(instance: Instance) -> Self {
        Self {
            instance,
            at_most: None,
            notices: Vec::new(),
            ignored: Vec::new(),
            vertex_source: VertexSource::default(),
        }
    }

    /// Takes over what reading found, from a graph that has been compared with this instance.
    pub fn adopt_reading(&mut self, read: Self) {
        self.notices = read.notices;
        self.ignored = read.ignored;
        self.vertex_source = read.vertex_source;
    }

    pub fn ignored_names(&self) -> Vec<&'static str> {
        self.ignored.iter().map(|ignored| ignored.name).collect()
    }

    fn set_limit(&mut self, units: Weight) {
        match &mut self.instance.problem {
            checker::Problem::BoundedSize { budget: limit, .. }
            | checker::Problem::LocalPartition { limit: Limit::Boundary(limit), .. } => *limit = units,
            _ => self.at_most = Some(units.into()),
        }
    }

    /// The tighter of the user's `--at-most` and what the problem's options imply.
    pub fn at_most(&self, typed: Option<&str>) -> Result<Option<Cost>> {
        let typed = typed.map(|text| self.cost(text)).transpose()?;
        Ok(typed.into_iter().chain(self.at_most).min())
    }

    /// A user's `--at-most` in the instance's cost units. Costs are whole units, so it rounds down.
    pub fn cost(&self, text: &str) -> Result<Cost> {
        let (bound, problem) = (number("--at-most", text)?, &self.instance.problem);
        if problem.has_quality() && bound.decimals() > 0 {
            let cause = "--at-most bounds the scaled cost, a whole number, not the quality";
            return Err(format!("for {}, {cause}", problem.name()).into());
        }
        let units = bound.units(self.instance.cost_decimals() as i32);
        Ok(units.filter(|units| units.unsigned_abs() < 1 << 120).ok_or("--at-most is too large")?)
    }
}
