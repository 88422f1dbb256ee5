//! Says in words what a certificate proves.

use crate::{Cost, INFEASIBLE, Instance, Limit, Problem, Verified, Vertex, decimal};

impl Verified {
    pub fn summary(&self) -> String {
        let (instance, graph) = (&self.instance, &self.instance.graph);
        let weights = if instance.has_edge_weights() { ", weighted" } else { "" };
        // These are the weights that a file gives by default.
        let usual = if let Problem::BoundedSize { .. } = instance.problem { instance.unit() } else { 0 };
        let charges = if graph.vertices().all(|v| graph.vertex_weight(v) == usual) { "" } else { ", vertex weights" };
        let (measure, bound) = match instance.quality_scale() {
            Some(_) => ("quality", "no partition has quality above"),
            None => ("cost", "no solution costs less than"),
        };
        let spell = |cost: Cost, round_up: bool| match instance.quality_scale() {
            Some(scale) => quality(cost, scale, round_up),
            None => decimal(cost, instance.cost_decimals()),
        };
        let proved = match self.cost {
            _ if self.lower_bound == INFEASIBLE => "there is no solution".into(),
            Some(cost) if cost == self.lower_bound => "the solution is optimal".into(),
            _ => format!("{bound} {}", spell(self.lower_bound, true)),
        };
        let links = if instance.is_directed() { "arcs" } else { "edges" };
        let rounded = instance.rounding_in_words().map(|words| format!("\nrounded: {words}")).unwrap_or_default();
        format!(
            "problem: {}\ngraph: {} vertices, {} {links}{weights}{charges}{rounded}\nsolution: {}\nproved: {proved}",
            instance.problem_with_options(),
            graph.vertex_count(),
            instance.link_count(),
            self.cost.map_or("none given".into(), |cost| format!("{measure} {}", spell(cost, false))),
        )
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
        let (decimals, error) = (self.rounding?.decimals, self.rounding_error()?);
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

/// `-cost / scale` to six decimals.
fn quality(cost: Cost, scale: Cost, round_up: bool) -> String {
    let Some(scaled) = cost.checked_mul(-1_000_000) else { return format!("-({cost})/{scale}") };
    let rest = scaled.rem_euclid(scale);
    decimal(scaled.div_euclid(scale) + Cost::from(if round_up { rest > 0 } else { 2 * rest >= scale }), 6)
}

fn options(instance: &Instance) -> String {
    let weight = |units: i64| decimal(units.into(), instance.decimals);
    let named = |flag: &str, vertices: &[Vertex]| {
        let names: Vec<_> = vertices.iter().map(|&v| instance.name(v).escape_debug().to_string()).collect();
        if names.is_empty() { String::new() } else { format!(" --{flag} {}", names.join(",")) }
    };
    let missing = match instance.problem.is_editing() && instance.missing_cost != instance.unit() {
        true => format!(" --missing-cost {}", weight(instance.missing_cost)),
        false => String::new(),
    };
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
