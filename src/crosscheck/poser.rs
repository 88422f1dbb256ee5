//! Makes instances of generated graphs, with the user's options or with drawn ones.

use clustercert_checker::{Graph, Instance};
use rand::Rng;

use super::files;
use super::generate::{Extras, Weights, instance_on, with_extras, with_zero_weights};
use crate::io::{self, ReadOptions};
use crate::kind::Kind;
use crate::random::{Random, seeded};
use crate::request::{NameList, ProblemOptions, Question};
use crate::text::Error;

pub struct Poser {
    problem: Kind,
    /// None if each case draws its own.
    options: Option<ProblemOptions>,
    weights: Weights,
    /// What every case has.
    extras: Extras,
    /// Whether each case draws further extras.
    varies_extras: bool,
    /// Whether half of the cases with edge weights have some of weight 0.
    draws_zeros: bool,
}

impl Poser {
    /// Draws the options if it `may_draw` and none is given. Otherwise refuses options that are
    /// incomplete, or that suit no graph of `most_vertices`.
    pub fn new(
        problem: Kind,
        options: &ProblemOptions,
        weights: Weights,
        may_draw: bool,
        most_vertices: usize,
    ) -> Result<Self, Error> {
        options.check(problem)?;
        let drawn = may_draw && given_options(options).is_empty();
        let poser = Self {
            problem,
            options: (!drawn).then(|| options.clone()),
            weights: if options.weighted || options.as_given { Weights::Always } else { weights },
            extras: Extras { directed: options.directed, loops: options.loops, negative: false },
            varies_extras: options.as_given,
            draws_zeros: false,
        };
        let n = most_vertices.max(2);
        poser.try_pose(&Graph::unweighted(n, (1..n as u32).map(|v| (v - 1, v)))?, &mut seeded(0))?;
        Ok(poser)
    }

    /// Gives some cases arcs, loops or negative weights, although the options do not ask for them.
    pub fn with_varied_extras(self) -> Self {
        Self { varies_extras: true, ..self }
    }

    /// Gives some edges the weight 0. A corpus does without, so that its recipe keeps its cases.
    pub fn with_zero_weights(self) -> Self {
        Self { draws_zeros: true, ..self }
    }

    /// None if the problem is not defined on this graph, or the options name a vertex that it lacks.
    pub fn pose(&self, graph: &Graph, random: &mut Random) -> Option<Instance> {
        self.try_pose(graph, random).ok()?
    }

    fn draw(&self, graph: &Graph, random: &mut Random) -> Option<Instance> {
        let instance = instance_on(self.problem, graph, self.weights, random)?;
        let mut extras = self.extras;
        if self.varies_extras {
            let more = Extras::draw(random);
            extras = Extras {
                directed: extras.directed || more.directed,
                loops: extras.loops || more.loops,
                ..more
            };
        }
        let instance = with_extras(instance, extras, random)?;
        let has_zeros = self.draws_zeros && instance.has_edge_weights() && !instance.problem.is_editing();
        Some(if has_zeros && random.random() { with_zero_weights(instance, random) } else { instance })
    }

    fn try_pose(&self, graph: &Graph, random: &mut Random) -> Result<Option<Instance>, Error> {
        let drawn = self.draw(graph, random);
        let (Some(drawn), Some(options)) = (&drawn, &self.options) else { return Ok(drawn) };
        // Going through a file gives the options the very meaning that they have for `solve`.
        let file = files::graph_file(drawn);
        let options = ProblemOptions {
            weighted: options.weighted || file.flags.iter().any(|flag| flag == "--weighted"),
            directed: drawn.is_directed(),
            loops: drawn.has_loops(),
            ..options.clone()
        };
        pose_text(self.problem, &options, file.text, "a generated graph.gr").map(Some)
    }
}

/// The instance that `solve` would make of a file that we have written.
pub fn pose_text(
    problem: Kind,
    options: &ProblemOptions,
    text: String,
    source: &str,
) -> Result<Instance, Error> {
    let reading = ReadOptions { vertex_weights: options.vertex_weights.clone(), ..ReadOptions::default() };
    Ok(Question::new(problem, options)?.pose(&io::parse_graph(text, source, &reading)?)?.instance)
}

/// The options that have a value, by name.
pub fn given_options(options: &ProblemOptions) -> Vec<(&'static str, String)> {
    let count = |value: Option<usize>| value.map(|value| value.to_string());
    let list = |list: &NameList| list.typed.clone().unwrap_or_else(|| list.names.join(","));
    let all = [
        ("s", count(options.s)),
        ("max-clusters", count(options.max_clusters)),
        ("size", count(options.size)),
        ("seeds", options.seeds.as_ref().map(list)),
        ("extra", count(options.extra)),
        ("measure", options.measure.map(|measure| measure.name().into())),
        ("p", count(options.p)),
        ("q", options.q.clone()),
        ("vertex", options.vertex.clone()),
        ("budget", options.budget.clone()),
        ("terminals", options.terminals.as_ref().map(list)),
        ("resolution", options.resolution.clone()),
        ("threshold", options.threshold.clone()),
        ("decimals", options.decimals.map(|decimals| decimals.to_string())),
        ("missing-cost", options.missing_cost.clone()),
        ("vertex-weights", options.vertex_weights.as_ref().map(|path| path.display().to_string())),
    ];
    all.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}
