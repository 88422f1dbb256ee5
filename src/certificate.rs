//! Writes certificates, in the format of docs/certificate.md.

use std::io::Write;

use clustercert_checker::{
    Cost, Graph, INFEASIBLE, Instance, Limit, Link, MAGIC, Problem, Rounding, Solution,
};

/// Certificate text in the making. Words are separated by one space.
#[derive(Clone, Debug, Default)]
pub struct Text(pub Vec<u8>);

impl Text {
    fn separate(&mut self) {
        if self.0.last().is_some_and(|&last| last != b'\n') {
            self.0.push(b' ');
        }
    }

    pub fn word(&mut self, word: &str) -> &mut Self {
        self.separate();
        self.0.extend_from_slice(word.as_bytes());
        self
    }

    pub fn display(&mut self, word: impl std::fmt::Display) -> &mut Self {
        self.separate();
        write!(self.0, "{word}").expect("memory takes any text");
        self
    }

    pub fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.word(itoa::Buffer::new().format(number))
    }

    pub fn numbers(&mut self, numbers: impl IntoIterator<Item = impl itoa::Integer>) -> &mut Self {
        numbers.into_iter().fold(self, Self::number)
    }

    fn optional(&mut self, number: Option<impl itoa::Integer>) -> &mut Self {
        match number {
            Some(number) => self.number(number),
            None => self.word("none"),
        }
    }

    pub fn end_line(&mut self) {
        self.0.push(b'\n');
    }

    /// Appends whole lines.
    pub fn append(&mut self, lines: &[u8]) {
        self.0.extend_from_slice(lines);
    }
}

/// The solution comes with its cost, and `proof` holds the lemmas.
pub fn assemble(
    instance: &Instance,
    solution: Option<(&Solution, Cost)>,
    lower_bound: Cost,
    proof: &[u8],
) -> Vec<u8> {
    let mut text = Text::default();
    text.word(MAGIC).number(instance.least_version()).end_line();
    write_problem(&mut text, &instance.problem);
    write_graph(&mut text, instance);
    text.word("cost").optional(solution.map(|(_, cost)| cost)).end_line();
    if let Some((solution, _)) = solution {
        text.word("clusters").number(solution.clusters.len()).end_line();
        for cluster in &solution.clusters {
            text.numbers(cluster.iter().copied()).end_line();
        }
        text.word("left-out").number(solution.left_out.len()).end_line();
        for &(u, v) in &solution.left_out {
            text.numbers([u, v]).end_line();
        }
    }
    match lower_bound {
        INFEASIBLE => text.word("lower-bound infeasible").end_line(),
        _ => text.word("lower-bound").number(lower_bound).end_line(),
    }
    text.0.reserve_exact(proof.len() + "qed\n".len());
    text.append(proof);
    text.word("qed").end_line();
    text.0
}

fn write_problem(text: &mut Text, problem: &Problem) {
    text.word("problem").word(problem.name()).end_line();
    match problem {
        Problem::ClusterEditing | Problem::ClusterVertexDeletion | Problem::CoClusterVertexDeletion => {}
        Problem::SplexEditing { s } => text.word("s").number(*s).end_line(),
        Problem::HighlyConnectedDeletion { max_clusters } => {
            text.word("max-clusters").optional(*max_clusters).end_line()
        }
        Problem::IsolatedSubgraph { size } => text.word("size").number(*size).end_line(),
        Problem::SeededSubgraph { seeds, extra } => {
            text.word("seeds").numbers(seeds.iter().copied()).end_line();
            text.word("extra").number(*extra).end_line();
        }
        Problem::LocalPartition { measure, limit, vertex } => {
            let (p, q) = match *limit {
                Limit::Measure(p) => (Some(p), None),
                Limit::Boundary(q) => (None, Some(q)),
            };
            text.word("measure").word(measure.name()).end_line();
            text.word("p").optional(p).end_line();
            text.word("q").optional(q).end_line();
            text.word("vertex").optional(*vertex).end_line();
        }
        Problem::BoundedSize { budget, terminals } => {
            text.word("budget").number(*budget).end_line();
            text.word("terminals").numbers(terminals.iter().copied()).end_line();
        }
        Problem::Modularity { resolution } | Problem::Cpm { resolution } => {
            text.word("resolution").numbers([resolution.numerator, resolution.denominator]).end_line();
        }
    }
}

fn write_graph(text: &mut Text, instance: &Instance) {
    let graph = &instance.graph;
    text.word("decimals").number(instance.grid()).end_line();
    if instance.least_version() >= 2 {
        write_rounding(text, instance.rounding);
        text.word("directed").word(if instance.is_directed() { "yes" } else { "no" }).end_line();
    }
    text.word("vertices").number(graph.vertex_count()).end_line();
    for v in graph.vertices() {
        text.number(graph.vertex_weight(v)).separate();
        serde_json::to_writer(&mut text.0, instance.name(v)).expect("memory takes any text");
        text.end_line();
    }
    write_links(text, "edges", instance.link_count(), instance.links());
    if instance.problem.is_editing() {
        text.word("missing-cost").number(instance.missing_cost).end_line();
        let priced = instance.priced_non_edges.iter();
        write_links(
            text,
            "non-edges",
            priced.clone().map(Graph::edge_count).sum(),
            priced.flat_map(Graph::edges),
        );
    }
}

fn write_rounding(text: &mut Text, rounding: Option<Rounding>) {
    text.word("rounding");
    match rounding {
        Some(Rounding { decimals, change, needed }) => {
            text.word(if needed { "needed" } else { "asked" }).number(decimals).number(change).end_line();
        }
        None => text.word("none").end_line(),
    }
}

fn write_links(text: &mut Text, key: &str, count: usize, links: impl Iterator<Item = Link>) {
    text.word(key).number(count).end_line();
    let Text(bytes) = text;
    let mut digits = itoa::Buffer::new();
    // This is most of a large certificate, so it skips the care of `Text::word`.
    for (u, v, weight) in links {
        for (number, end) in [(u.into(), b' '), (v.into(), b' '), (weight, b'\n')] {
            bytes.extend_from_slice(digits.format(number).as_bytes());
            bytes.push(end);
        }
    }
}
