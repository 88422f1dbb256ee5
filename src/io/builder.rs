//! Collects what a parser finds, then drops loops and merges repeats.

use clustercert_checker::Vertex;

use super::{
    error::{Error, Result, counted, shown},
    formats::GraphFormat,
    graph_file::{GraphFile, Repeats},
    limits::MOST_EDGES,
    number::Decimal,
};

#[derive(Default)]
pub struct Builder {
    pub names: Vec<String>,
    pub notices: Vec<String>,
    /// How many of the edges the file calls directed.
    pub arcs: usize,
    pub vertex_weights: Vec<(Vertex, Decimal)>,
    pub non_edges: Vec<(Vertex, Vertex, Decimal)>,
    pub s: Option<usize>,
    /// The two ends, smaller first, in one word that sorts quickly.
    pairs: Vec<u64>,
    /// As long as `pairs` up to the last edge that has a weight.
    weights: Vec<Decimal>,
    weighted_edges: usize,
    /// The line of each edge of `weights`, or 0.
    lines: Vec<u32>,
    loops: usize,
    weight_fault: Option<Error>,
    vertex_weight_fault: Option<Error>,
}

impl Builder {
    /// An edge with its weight as the file spells it. `line` is 0 where it is not known.
    pub fn edge(&mut self, u: Vertex, v: Vertex, weight: Option<&str>, line: usize) -> Result<()> {
        let weight = weight.filter(|text| !text.is_empty()).and_then(|text| {
            let weight = Decimal::parse(text);
            if weight.is_none() && u != v && self.weight_fault.is_none() {
                self.spoil_weights(not_a_weight(text, line));
            }
            weight
        });
        self.weighed_edge(u, v, weight, line)
    }

    pub fn weighed_edge(&mut self, u: Vertex, v: Vertex, weight: Option<Decimal>, line: usize) -> Result<()> {
        if u == v {
            self.loops += 1;
            return Ok(());
        } else if self.pairs.len() == MOST_EDGES {
            return Err(format!("there are more edges than the limit of {MOST_EDGES}").into());
        }
        if let Some(weight) = weight {
            self.weights.resize(self.pairs.len(), Decimal::ONE);
            self.lines.resize(self.pairs.len(), 0);
            self.weights.push(weight);
            self.lines.push(line as u32);
            self.weighted_edges += 1;
        }
        self.pairs.push(pair_of(u, v));
        Ok(())
    }

    pub fn vertex_weight(&mut self, v: Vertex, text: &str, line: usize) {
        match Decimal::parse(text) {
            Some(weight) => self.vertex_weights.push((v, weight)),
            None => _ = self.vertex_weight_fault.get_or_insert_with(|| not_a_weight(text, line)),
        }
    }

    /// Records an error that counts only if the edge weights come to be used.
    pub fn spoil_weights(&mut self, fault: Error) {
        self.weight_fault.get_or_insert(fault);
    }

    /// Makes vertex i of the former vertex `order[i]`.
    pub fn reorder(&mut self, order: &[Vertex]) {
        let mut new = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&old, position)| new[old as usize] = position);
        self.names = order.iter().map(|&old| std::mem::take(&mut self.names[old as usize])).collect();
        for pair in &mut self.pairs {
            let (u, v) = ends(*pair);
            *pair = pair_of(new[u as usize], new[v as usize]);
        }
        let weighed = self.vertex_weights.iter_mut().map(|(v, _)| v);
        weighed
            .chain(self.non_edges.iter_mut().flat_map(|(u, v, _)| [u, v]))
            .for_each(|v| *v = new[*v as usize]);
    }

    pub fn finish(mut self, source: &str, format: GraphFormat, repeats: Option<Repeats>) -> GraphFile {
        let listed = self.pairs.len();
        let without_weight = if self.weighted_edges > 0 { listed - self.weighted_edges } else { 0 };
        if self.weighted_edges > 0 || repeats == Some(Repeats::Sum) {
            self.merge_weighted(repeats);
        } else {
            self.pairs.sort_unstable();
            self.pairs.dedup();
        }
        let changes = [
            (self.loops, "dropped", "loop"),
            (self.arcs, "ignored the direction of", "edge"),
            (listed - self.pairs.len(), "merged", "repeated edge"),
        ];
        for (count, done, noun) in changes.into_iter().filter(|change| change.0 > 0) {
            self.notices.push(format!("{done} {}", counted(count, noun)));
        }
        let (n, m) = (counted(self.names.len(), "vertex"), counted(self.pairs.len(), "edge"));
        self.notices.push(format!("read {n} and {m} from {source} ({})", format.title()));
        GraphFile {
            source: source.into(),
            names: self.names,
            edges: self.pairs.into_iter().map(ends).collect(),
            weights: Some(self.weights).filter(|weights| !weights.is_empty()),
            without_weight,
            weight_fault: self.weight_fault.map(|fault| fault.in_file(source)),
            vertex_weights: self.vertex_weights,
            vertex_weight_fault: self.vertex_weight_fault.map(|fault| fault.in_file(source)),
            non_edges: self.non_edges,
            s: self.s,
            notices: self.notices,
        }
    }

    fn merge_weighted(&mut self, repeats: Option<Repeats>) {
        let mut order: Vec<(u64, u32)> = self.pairs.drain(..).zip(0..).collect();
        order.sort_unstable();
        let listed = std::mem::replace(&mut self.weights, Vec::with_capacity(order.len()));
        let weight_of = |index: u32| listed.get(index as usize).copied().unwrap_or(Decimal::ONE);
        for same in order.chunk_by(|a, b| a.0 == b.0) {
            let (pair, mut weight) = (same[0].0, weight_of(same[0].1));
            for &(_, index) in &same[1..] {
                let other = weight_of(index);
                let merged = match repeats {
                    Some(Repeats::Sum) => weight.checked_add(other),
                    Some(Repeats::Max) => Some(weight.max(other)),
                    Some(Repeats::Min) => Some(weight.min(other)),
                    None => (weight == other).then_some(weight),
                };
                if merged.is_none() && self.weight_fault.is_none() {
                    let (u, v) = ends(pair);
                    let [u, v] = [u, v].map(|end| shown(&self.names[end as usize]));
                    let advice = match repeats {
                        None => "choose with --repeats sum, max or min",
                        Some(_) => "their sum has too many digits",
                    };
                    let cause =
                        format!("the edge {u} {v} is repeated with weights {weight} and {other}: {advice}");
                    let line = self.lines.get(index as usize).map_or(0, |&line| line as usize);
                    self.weight_fault = Some(Error::at(line, cause));
                }
                weight = merged.unwrap_or(weight);
            }
            self.pairs.push(pair);
            self.weights.push(weight);
        }
    }
}

pub fn pair_of(u: Vertex, v: Vertex) -> u64 {
    u64::from(u.min(v)) << 32 | u64::from(u.max(v))
}

pub fn ends(pair: u64) -> (Vertex, Vertex) {
    ((pair >> 32) as Vertex, pair as Vertex)
}

fn not_a_weight(text: &str, line: usize) -> Error {
    Error::at(line, format!("the weight {} is not a number of at most 36 digits", shown(text)))
}
