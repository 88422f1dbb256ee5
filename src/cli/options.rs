//! The groups of arguments that several commands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clustercert_checker::Instance;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::exit::Error;
use crate::method::{Method, PROBLEMS, Task};
use crate::stop::Stop;
use crate::table;

/// The `value_parser` of a PROBLEM argument. It suggests a name for a mistyped one.
pub fn problem_name() -> impl TypedValueParser<Value = String> {
    PossibleValuesParser::new(PROBLEMS.iter().copied())
}

/// The method of that name, or an error that lists the problem's methods.
pub fn method(problem: &str, name: &str) -> Result<&'static Method, Error> {
    table::method(problem, name).ok_or_else(|| {
        let names: Vec<_> = table::methods(problem).map(|method| method.name).collect();
        let likeness = |known: &&str| strsim::jaro(known, name);
        let nearest = names.iter().copied().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let hint = nearest.filter(|near| likeness(near) > 0.7).map(|near| format!(" Did you mean {near}?"));
        let (hint, names) = (hint.unwrap_or_default(), names.join(", "));
        Error::usage(format!("{problem} has no method '{name}'.{hint} Its methods are: {names}"))
    })
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Reading the graph")]
pub struct GraphOptions {
    /// The graph's format, where its content should not decide
    #[arg(long)]
    pub format: Option<String>,
    /// The columns of a table that hold the two ends and the weight, by name or number
    #[arg(long, value_name = "A,B[,W]")]
    pub columns: Option<String>,
    /// Use the edge weights
    #[arg(long)]
    pub weighted: bool,
    /// Keep the edges of weight T or more; in weighted editing, subtract T from each weight
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    pub threshold: Option<String>,
    /// In weighted editing, what it costs to insert a pair that the file does not list [default: 1]
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    pub missing_cost: Option<String>,
    /// A file with a vertex and its weight on each line
    #[arg(long, value_name = "FILE")]
    pub vertex_weights: Option<PathBuf>,
    /// How to merge the weights of an edge that is listed more than once
    #[arg(long, value_name = "RULE", value_parser = ["sum", "max", "min"])]
    pub repeats: Option<String>,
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
    #[arg(long, value_parser = ["size", "nonedge", "nondeg"])]
    pub measure: Option<String>,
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

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Searching")]
pub struct SearchOptions {
    /// Stop searching after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Seeds every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

/// The `value_parser` of a duration.
pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds: f64 = text.parse().map_err(|_| "expected a number of seconds, such as 60 or 0.5")?;
    match seconds >= 0.0 {
        true => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        false => Err("a time cannot be negative".into()),
    }
}

/// Sizes rayon's pool, and gives its size. Call it once, before anything runs in parallel.
pub fn start_threads(wanted: Option<NonZeroUsize>) -> Result<usize, Error> {
    const MOST_THREADS: usize = 1024;
    let threads = wanted.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    if wanted.is_some() && threads > MOST_THREADS {
        return Err(Error::usage(format!("--threads can be at most {MOST_THREADS}")));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20);
    pool.build_global().map_err(|error| Error::usage(format!("cannot start {threads} threads: {error}")))?;
    Ok(threads)
}

impl SearchOptions {
    /// Stops at the time limit, counted from now, or at the first SIGINT or SIGTERM. A second
    /// signal ends the program.
    pub fn stop(&self) -> Result<Stop, Error> {
        let flag = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register_conditional_default(signal, flag.clone())
                .and_then(|_| signal_hook::flag::register(signal, flag.clone()))
                .map_err(|error| Error::usage(format!("cannot listen for signals: {error}")))?;
        }
        let stop = Stop::on_flag(flag);
        Ok(self.time_limit.map_or(stop.clone(), |limit| stop.within(limit)))
    }

    /// Calls `start_threads` and `stop`, so call it once.
    pub fn task<'a>(&self, instance: &'a Instance) -> Result<Task<'a>, Error> {
        let threads = start_threads(self.threads)?;
        Ok(Task { stop: self.stop()?, seed: self.seed, threads, ..Task::new(instance) })
    }
}
