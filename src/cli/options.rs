//! The groups of arguments that several commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clustercert_checker::Measure;

use super::exit::Error;
use super::print;
use crate::io::{self, GraphFormat, ReadOptions, SolutionFormat, VertexOrder};
use crate::kind::Kind;
use crate::request::{self, GivenGraph, MEASURES, Posed, Question, Repeats};
use crate::text::{self, suggest::choose};

/// The `value_parser` of a PROBLEM argument. It suggests a name for a mistyped one.
pub fn problem_name() -> impl TypedValueParser<Value = Kind> {
    PossibleValuesParser::new(Kind::ALL.iter().map(|kind| kind.name())).try_map(|name| name.parse::<Kind>())
}

fn measure_name() -> impl TypedValueParser<Value = Measure> {
    PossibleValuesParser::new(MEASURES.map(|named| named.0))
        .try_map(|name| choose("measure", &name, &MEASURES))
}

/// The `value_parser` of an option with these names and values, such as `SolutionFormat::NAMES`.
pub fn named<T>(choices: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = text::Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|name| name.parse::<T>())
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Reading the graph")]
pub struct GraphOptions {
    /// The graph's format, where its content should not decide
    #[arg(long, ignore_case = true, value_parser = named(GraphFormat::NAMES))]
    pub format: Option<GraphFormat>,
    /// The columns of a table that hold the two ends and the weight, by name or number
    #[arg(long, value_name = "A,B[,W]")]
    pub columns: Option<String>,
    /// The first row of an edge list is a header
    #[arg(long, conflicts_with = "no_header")]
    pub header: bool,
    /// The first row of an edge list is an edge
    #[arg(long)]
    pub no_header: bool,
    /// The text's encoding, such as windows-1251, where it is not Unicode or Western European
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// Use the file's weights
    #[arg(long)]
    pub weighted: bool,
    /// The edge attribute or column that holds the weights; implies --weighted
    #[arg(long, value_name = "NAME")]
    pub weight_attribute: Option<String>,
    /// modularity and cpm: count the loops
    #[arg(long)]
    pub loops: bool,
    /// modularity and cpm: take each edge as an arc; in a two-mode graph, from the first side to the second
    #[arg(long)]
    pub directed: bool,
    /// modularity and cpm: use all that the file holds, as networkx does: weights, loops, parallel edges
    /// and declared directions
    #[arg(long)]
    pub as_given: bool,
    /// Round the weights to K decimals [default: only if they do not fit exact arithmetic]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    pub decimals: Option<i16>,
    /// Keep the edges of weight T or more; in weighted editing, subtract T from each weight
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    pub threshold: Option<String>,
    /// In weighted editing, what it costs to insert a pair that the file does not list [default: 1]
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    pub missing_cost: Option<String>,
    /// A file with a vertex and its weight on each line
    #[arg(long, value_name = "FILE")]
    pub vertex_weights: Option<PathBuf>,
    /// How to merge an edge that is listed more than once; without --weighted, sum counts its listings
    #[arg(long, value_name = "sum|max|min")]
    pub repeats: Option<Repeats>,
}

impl GraphOptions {
    pub fn reading(&self) -> ReadOptions {
        ReadOptions {
            format: self.format,
            columns: self.columns.clone(),
            header: (self.header || self.no_header).then_some(self.header),
            encoding: self.encoding.clone(),
            weight_attribute: self.weight_attribute.clone(),
            vertex_weights: self.vertex_weights.clone(),
        }
    }

    /// The options that say what a problem uses of the graph.
    pub fn weighing(&self) -> request::ProblemOptions {
        request::ProblemOptions {
            weighted: self.weighted || self.weight_attribute.is_some(),
            loops: self.loops,
            directed: self.directed,
            as_given: self.as_given,
            repeats: self.repeats,
            decimals: self.decimals,
            threshold: self.threshold.clone(),
            missing_cost: self.missing_cost.clone(),
            vertex_weights: self.vertex_weights.clone(),
            ..request::ProblemOptions::default()
        }
    }

    /// Reads the graph, and prints the notices.
    pub fn read(&self, path: &Path) -> Result<GivenGraph, Error> {
        let graph = super::process::while_reading(path, || io::read_graph(path, &self.reading()))?;
        print::notices(&graph.notices);
        Ok(graph)
    }

    /// Reads the graph, poses the problem on it, and prints the notices.
    pub fn load(&self, path: &Path, problem: Kind, options: &ProblemOptions) -> Result<Posed, Error> {
        let question = Question::new(problem, &options.with(self))?;
        pose(&question, &self.read(path)?)
    }
}

/// Prints the notices that posing adds.
pub fn pose(question: &Question, graph: &GivenGraph) -> Result<Posed, Error> {
    let posed = question.pose(graph)?;
    print::notices(&posed.notices[graph.notices.len()..]);
    Ok(posed)
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Reading the solution")]
pub struct SolutionOptions {
    /// The solution's format, where its content should not decide
    #[arg(long, value_name = "FORMAT", ignore_case = true, requires = "solution")]
    #[arg(value_parser = named(SolutionFormat::NAMES))]
    pub solution_format: Option<SolutionFormat>,
    /// The column or attribute that holds the clusters, by heading or number
    #[arg(long, value_name = "NAME", requires = "solution")]
    cluster_column: Option<String>,
    /// What the positions of a bare membership list, or indices in place of names, refer to
    #[arg(long, value_name = "ORDER", ignore_case = true, requires = "solution")]
    #[arg(value_parser = named(VertexOrder::NAMES))]
    vertex_order: Option<VertexOrder>,
}

impl SolutionOptions {
    pub fn reading(&self) -> io::SolutionOptions {
        io::SolutionOptions {
            format: self.solution_format,
            cluster_column: self.cluster_column.clone(),
            vertex_order: self.vertex_order,
        }
    }
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Options of the problems")]
pub struct ProblemOptions {
    /// splex-editing: each member of a cluster may miss S - 1 others
    #[arg(long)]
    pub s: Option<usize>,
    /// highly-connected-deletion: the most clusters, single vertices included
    #[arg(long, value_name = "P")]
    pub max_clusters: Option<usize>,
    /// isolated-subgraph: the number of vertices in the cluster
    #[arg(long, value_name = "N")]
    pub size: Option<usize>,
    /// seeded-subgraph: the vertices that the cluster must hold
    #[arg(long, value_name = "A,B")]
    pub seeds: Option<String>,
    /// seeded-subgraph: the number of vertices beside the seeds
    #[arg(long, value_name = "N")]
    pub extra: Option<usize>,
    /// local-partition: what is counted inside a cluster
    #[arg(long, value_parser = measure_name())]
    pub measure: Option<Measure>,
    /// local-partition: the largest measure of a cluster
    #[arg(long)]
    pub p: Option<usize>,
    /// local-partition: the largest boundary of a cluster
    #[arg(long)]
    pub q: Option<String>,
    /// local-partition: find one cluster around this vertex
    #[arg(long, value_name = "V", allow_negative_numbers = true)]
    pub vertex: Option<String>,
    /// bounded-size: the most that a cluster's vertex weight and boundary may sum to
    #[arg(long, value_name = "B")]
    pub budget: Option<String>,
    /// bounded-size: vertices of which no two may share a cluster
    #[arg(long, value_name = "A,B")]
    pub terminals: Option<String>,
    /// modularity (default 1) and cpm: a larger value gives smaller clusters
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    pub resolution: Option<String>,
}

impl ProblemOptions {
    pub fn with(&self, graph: &GraphOptions) -> request::ProblemOptions {
        request::ProblemOptions {
            s: self.s,
            max_clusters: self.max_clusters,
            size: self.size,
            seeds: self.seeds.as_deref().map(io::name_list),
            extra: self.extra,
            measure: self.measure,
            p: self.p,
            q: self.q.clone(),
            vertex: self.vertex.clone(),
            budget: self.budget.clone(),
            terminals: self.terminals.as_deref().map(io::name_list),
            resolution: self.resolution.clone(),
            ..graph.weighing()
        }
    }
}

/// The arguments PROBLEM and GRAPH, with their options.
#[derive(Args, Clone, Debug)]
pub struct InstanceArguments {
    /// The problem
    #[arg(value_parser = problem_name())]
    pub problem: Kind,
    /// A graph file of any common format, plain or gzipped, or - for standard input
    pub graph: PathBuf,
    #[command(flatten)]
    pub problem_options: ProblemOptions,
    #[command(flatten)]
    pub graph_options: GraphOptions,
}

impl InstanceArguments {
    pub fn load(&self) -> Result<Posed, Error> {
        self.graph_options.load(&self.graph, self.problem, &self.problem_options)
    }

    pub fn question(&self) -> Result<Question, Error> {
        Ok(Question::new(self.problem, &self.problem_options.with(&self.graph_options))?)
    }

    /// The files that no output may overwrite.
    pub fn inputs(&self) -> Vec<&Path> {
        [self.graph.as_path()].into_iter().chain(self.graph_options.vertex_weights.as_deref()).collect()
    }
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Searching")]
pub struct SearchOptions {
    /// Stop searching after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = positive)]
    pub threads: Option<NonZeroUsize>,
    /// Seeds every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

/// The `value_parser` of a count that cannot be 0.
pub fn positive(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a whole number of 1 or more")
}

/// The `value_parser` of a duration.
pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds: f64 = text.parse().map_err(|_| "expected a number of seconds, such as 60 or 0.5")?;
    match seconds >= 0.0 {
        true => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        false => Err("a time cannot be negative".into()),
    }
}
