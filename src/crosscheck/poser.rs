//! Makes instances of generated graphs, with the user's options or with drawn ones.

use clustercert_checker::{Graph, Instance};

use super::files;
use super::generate::{Weights, instance_on};
use crate::io::{self, ProblemOptions, ReadOptions};
use crate::random::{Random, seeded};

pub struct Poser {
    problem: &'static str,
    /// None if each case draws its own.
    options: Option<ProblemOptions>,
    weights: Weights,
}

impl Poser {
    /// Draws the options if it `may_draw` and none is given. Otherwise refuses options that are
    /// incomplete, or that suit no graph of `most_vertices`.
    pub fn new(
        problem: &str,
        options: &ProblemOptions,
        weights: Weights,
        may_draw: bool,
        most_vertices: usize,
    ) -> Result<Self, io::Error> {
        let problem = options.check(problem)?;
        let weights = if options.weighted { Weights::Always } else { weights };
        let drawn = may_draw && given_options(options).is_empty();
        let poser = Self { problem, options: (!drawn).then(|| options.clone()), weights };
        let n = most_vertices.max(2);
        poser.try_pose(&Graph::unweighted(n, (1..n as u32).map(|v| (v - 1, v)))?, &mut seeded(0))?;
        Ok(poser)
    }

    /// None if the problem is not defined on this graph, or the options name a vertex that it lacks.
    pub fn pose(&self, graph: &Graph, random: &mut Random) -> Option<Instance> {
        self.try_pose(graph, random).ok()?
    }

    fn try_pose(&self, graph: &Graph, random: &mut Random) -> Result<Option<Instance>, io::Error> {
        let drawn = instance_on(self.problem, graph, self.weights, random);
        let (Some(drawn), Some(options)) = (&drawn, &self.options) else { return Ok(drawn) };
        // Going through a file gives the options the very meaning that they have for `solve`.
        let file = files::graph_file(drawn);
        let weighted = options.weighted || file.flags.iter().any(|flag| flag == "--weighted");
        let graph = io::parse_graph(file.text, "a generated graph.gr", &ReadOptions::default())?;
        Ok(Some(io::pose(self.problem, &ProblemOptions { weighted, ..options.clone() }, &graph)?.instance))
    }
}

/// The options that have a value, by name.
pub fn given_options(options: &ProblemOptions) -> Vec<(&'static str, String)> {
    let count = |value: Option<usize>| value.map(|value| value.to_string());
    let all = [
        ("s", count(options.s)),
        ("max-clusters", count(options.max_clusters)),
        ("size", count(options.size)),
        ("seeds", options.seeds.clone()),
        ("extra", count(options.extra)),
        ("measure", options.measure.clone()),
        ("p", count(options.p)),
        ("q", options.q.clone()),
        ("vertex", options.vertex.clone()),
        ("budget", options.budget.clone()),
        ("terminals", options.terminals.clone()),
        ("resolution", options.resolution.clone()),
        ("threshold", options.threshold.clone()),
        ("missing-cost", options.missing_cost.clone()),
        ("vertex-weights", options.vertex_weights.as_ref().map(|path| path.display().to_string())),
    ];
    all.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}
