//! Says in words what a certificate proves.

use crate::{Cost, INFEASIBLE, Instance, Limit, Problem, Verified, Vertex, decimal};

/// A quality is a fraction, and is shown to this many decimals.
const QUALITY_DECIMALS: u32 = 6;

/// How the last decimal of a quality is found.
enum LastDecimal {
    Nearest,
    /// For an upper bound, which must stay one.
    Up,
}

impl Verified {
    pub fn summary(&self) -> String {
        let instance = &self.instance;
        let mut lines = vec![
            format!("problem: {}", instance.problem_with_options()),
            format!("graph: {}", graph_in_words(instance)),
        ];
        if let Some(rounding) = instance.rounding_in_words() {
            lines.push(format!("rounded: {rounding}"));
        }
        lines.push(format!("solution: {}", self.solution_in_words()));
        lines.push(format!("proved: {}", self.bound_in_words()));
        lines.join("\n")
    }

    fn solution_in_words(&self) -> String {
        let Some(cost) = self.cost else { return "none given".into() };
        match self.instance.quality_scale() {
            Some(scale) => format!("quality {}", quality(cost, scale, LastDecimal::Nearest)),
            None => format!("cost {}", decimal(cost, self.instance.cost_decimals())),
        }
    }

    fn bound_in_words(&self) -> String {
        let bound = self.lower_bound;
        if bound == INFEASIBLE {
            return "there is no solution".into();
        }
        if self.cost == Some(bound) {
            return "the solution is optimal".into();
        }
        match self.instance.quality_scale() {
            Some(scale) => format!("no partition has quality above {}", quality(bound, scale, LastDecimal::Up)),
            None => format!("no solution costs less than {}", decimal(bound, self.instance.cost_decimals())),
        }
    }
}

impl Instance {
    /// As the command line would pose it.
    pub fn problem_with_options(&self) -> String {
        let directed = if self.is_directed() { " --directed" } else { "" };
        let loops = if self.has_loops() { " --loops" } else { "" };
        format!("{}{}{directed}{loops}", self.problem.name(), options(self))
    }

    pub fn rounding_in_words(&self) -> Option<String> {
        let decimals = self.rounding?.decimals;
        let error = self.rounding_error()?;
        let value = match self.problem {
            Problem::Modularity { .. } | Problem::Cpm { .. } => "quality",
            Problem::LocalPartition { .. } => "boundary",
            Problem::BoundedSize { .. } => "cost or load",
            _ => "cost",
        };
        let noun = if decimals == 1 { "decimal" } else { "decimals" };
        Some(format!("to {decimals} {noun}, which changes no {value} by more than {error}"))
    }
}

fn graph_in_words(instance: &Instance) -> String {
    let graph = &instance.graph;
    let links = if instance.is_directed() { "arcs" } else { "edges" };
    let mut words = format!("{} vertices, {} {links}", graph.vertex_count(), instance.link_count());
    if instance.has_edge_weights() {
        words += ", weighted";
    }
    // What a vertex weighs if its file does not say.
    let default_weight = if let Problem::BoundedSize { .. } = instance.problem { instance.unit() } else { 0 };
    if graph.vertices().any(|v| graph.vertex_weight(v) != default_weight) {
        words += ", vertex weights";
    }
    words
}

/// Spells `-cost / scale`.
fn quality(cost: Cost, scale: Cost, last_decimal: LastDecimal) -> String {
    let Some(shifted) = cost.checked_mul(-Cost::pow(10, QUALITY_DECIMALS)) else {
        return format!("-({cost})/{scale}");
    };
    let remainder = shifted.rem_euclid(scale);
    let rounds_up = match last_decimal {
        LastDecimal::Nearest => 2 * remainder >= scale,
        LastDecimal::Up => remainder > 0,
    };
    decimal(shifted.div_euclid(scale) + Cost::from(rounds_up), QUALITY_DECIMALS)
}

/// The problem's options as flags, each after a space.
fn options(instance: &Instance) -> String {
    let weight = |units: i64| decimal(units.into(), instance.decimals);
    let named = |flag: &str, vertices: &[Vertex]| {
        let names: Vec<_> = vertices.iter().map(|&v| instance.name(v).escape_debug().to_string()).collect();
        if names.is_empty() { String::new() } else { format!(" --{flag} {}", names.join(",")) }
    };
    let has_missing_cost = instance.problem.is_editing() && instance.missing_cost != instance.unit();
    let missing =
        if has_missing_cost { format!(" --missing-cost {}", weight(instance.missing_cost)) } else { String::new() };
    match &instance.problem {
        Problem::SplexEditing { s } => format!(" --s {s}{missing}"),
        Problem::HighlyConnectedDeletion { max_clusters: Some(most) } => format!(" --max-clusters {most}"),
        Problem::IsolatedSubgraph { size } => format!(" --size {size}"),
        Problem::SeededSubgraph { seeds, extra } => format!("{} --extra {extra}", named("seeds", seeds)),
        Problem::LocalPartition { measure, limit, vertex } => {
            let limit = match *limit {
                Limit::Measure(p) => format!("--p {p}"),
                Limit::Boundary(q) => format!("--q {}", weight(q)),
            };
            format!(" --measure {} {limit}{}", measure.name(), named("vertex", vertex.as_slice()))
        }
        Problem::BoundedSize { budget, terminals } => {
            format!(" --budget {}{}", weight(*budget), named("terminals", terminals))
        }
        Problem::Modularity { resolution } | Problem::Cpm { resolution } => match resolution.denominator {
            1 => format!(" --resolution {}", resolution.numerator),
            denominator => format!(" --resolution {}/{denominator}", resolution.numerator),
        },
        _ => missing,
    }
}
