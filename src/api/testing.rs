//! Testing a solver: ours against each other, or the caller's against certified answers.

use std::fmt;
use std::ops::RangeInclusive;
use std::time::Duration;

use clustercert_checker::{Instance, Vertex, Weight};

use super::{Error, Graph, Problem};
use crate::crosscheck::cases::{Series, case_random, numbered};
use crate::crosscheck::difftest::{self, Attempt, Defect, Difftest, Mode, PROVING_TIME, Reply};
use crate::crosscheck::generate::{MOST_POSED_VERTICES, Weights};
use crate::crosscheck::{Panel, Poser, Summary, files, panics, spell};
use crate::request::{Given, all_cores};
use crate::stop::Stop;
use crate::table;

/// Which graphs to test on. The default is 200 generated ones of up to 8 vertices, smallest first.
#[derive(Clone, Debug)]
#[must_use]
pub struct Cases {
    count: usize,
    sizes: RangeInclusive<usize>,
    seed: u64,
    graphs: Option<Vec<Graph>>,
}

impl Default for Cases {
    fn default() -> Self {
        Self { count: 200, sizes: 1..=8, seed: 0, graphs: None }
    }
}

impl Cases {
    /// These graphs, in place of generated ones.
    pub fn of(graphs: impl IntoIterator<Item = Graph>) -> Self {
        Self { graphs: Some(graphs.into_iter().collect()), ..Self::default() }
    }

    /// The number of generated graphs.
    pub fn count(self, count: usize) -> Self {
        Self { count, ..self }
    }

    /// How many vertices a generated graph may have.
    pub fn vertices(self, sizes: RangeInclusive<usize>) -> Self {
        Self { sizes, ..self }
    }

    /// Seeds every random choice.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    fn instances(&self, problem: &Problem) -> Result<Vec<Instance>, Error> {
        if let Some(graphs) = &self.graphs {
            return graphs.iter().map(|graph| Ok(numbered(problem.pose(graph)?.instance))).collect();
        } else if self.sizes.is_empty() || *self.sizes.end() > MOST_POSED_VERTICES {
            return Err(Error::input(format!("the sizes must be a range within 0..={MOST_POSED_VERTICES}")));
        }
        let poser = Poser::new(problem.kind, &problem.options, Weights::Never, false, *self.sizes.end());
        let (poser, series) = (
            poser.map_err(Error::input)?.with_zero_weights(),
            Series::small_first(self.count, self.sizes.clone()),
        );
        let case = |number| {
            let mut random = case_random(self.seed, problem.kind, number);
            series.case(number, &mut random, |graph, random| poser.pose(graph, random))
        };
        Ok((0..series.len()).filter_map(case).collect())
    }
}

/// One input of a solver under test. Vertices count from 0, and vertex 0 is named `1` in options
/// such as seeds. Its methods may panic on a vertex that the graph lacks.
#[derive(Clone, Copy, Debug)]
pub struct Case<'a>(&'a Instance);

impl Case<'_> {
    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.0.graph.vertex_count()
    }

    /// Whether the edges are arcs, which they are only if the problem asks for them.
    pub fn is_directed(&self) -> bool {
        self.0.is_directed()
    }

    /// Each edge once, smaller end first, or each arc. Loops are there only if the problem asks for them.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0.links().map(|(u, v, _)| (u as usize, v as usize))
    }

    /// Whether there is an edge between u and v, or an arc from u to v.
    pub fn adjacent(&self, u: usize, v: usize) -> bool {
        self.0.link_weight(u as Vertex, v as Vertex).is_some()
    }

    /// An edge's weight. For any other pair, 0 or, in editing, the negated cost of inserting it.
    pub fn weight(&self, u: usize, v: usize) -> f64 {
        let (u, v) = (u as Vertex, v as Vertex);
        let absent = || if self.0.problem.is_editing() { -self.0.insertion_cost(u, v) } else { 0 };
        self.in_units(self.0.link_weight(u, v).unwrap_or_else(absent))
    }

    /// A vertex's weight, or 0 if the problem has none.
    pub fn vertex_weight(&self, v: usize) -> f64 {
        self.in_units(self.0.graph.vertex_weight(v as Vertex))
    }

    fn in_units(&self, weight: Weight) -> f64 {
        weight as f64 / self.0.unit() as f64 * 10f64.powi(self.0.magnitude)
    }
}

/// One way in which a solver was wrong, on the smallest graph found. It prints with that graph.
#[derive(Clone, Debug)]
pub struct Failure {
    verdict: &'static str,
    reason: String,
    instance: Instance,
}

impl Failure {
    /// From [`difftest`]: `suboptimal`, `invalid`, `wrong-claim` or `crash`. From [`crosscheck`]: the
    /// kind of disagreement.
    pub fn verdict(&self) -> &str {
        self.verdict
    }

    /// The shrunk input.
    pub fn case(&self) -> Case<'_> {
        Case(&self.instance)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let file = files::graph_file(&self.instance);
        writeln!(out, "{}: {}", self.verdict, self.reason)?;
        let posing = [&[self.instance.problem.name().to_string()], &file.flags[..]].concat().join(" ");
        write!(out, "{posing} on this graph, whose vertices count from 1:\n{}", file.text)
    }
}

/// What a test found.
#[derive(Clone, Debug)]
#[must_use = "a failure goes unnoticed unless the findings are looked at"]
pub struct Findings {
    compared: usize,
    failures: Vec<Failure>,
}

impl Findings {
    /// The number of answers that were judged.
    pub fn compared(&self) -> usize {
        self.compared
    }

    /// One for each way of failing.
    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }

    /// Panics if anything failed, with the shrunk cases, or if nothing was compared.
    #[track_caller]
    pub fn assert_passed(&self) {
        let failures: Vec<_> = self.failures.iter().map(Failure::to_string).collect();
        assert!(failures.is_empty(), "{}", failures.join("\n"));
        assert!(self.compared > 0, "no answer was compared");
    }
}

/// Runs every method of the problem and its kernel on each case, and compares them. A run may take
/// 10 seconds.
///
/// ```
/// use clustercert::{Cases, Problem, crosscheck};
///
/// crosscheck(&Problem::cluster_editing(), &Cases::default().count(10).vertices(4..=6))?.assert_passed();
/// # Ok::<(), clustercert::Error>(())
/// ```
pub fn crosscheck(problem: &Problem, cases: &Cases) -> Result<Findings, Error> {
    let (instances, methods) = (cases.instances(problem)?, table::methods(problem.kind).copied().collect());
    let panel = Panel::new(problem.kind, methods, Duration::from_secs(10), Stop::default());
    let panel = Panel { reducer: table::reducer(problem.kind), ..panel };
    let case = |number: usize| Some((instances[number].clone(), cases.seed.wrapping_add(number as u64)));
    let summary = Summary::of(&panel, 0..instances.len(), all_cores(), case);
    let failures = summary.disagreements.into_iter().map(|found| {
        let fault = found.smallest.evidence;
        let reason = format!("{}: {}", fault.method, fault.message);
        Failure { verdict: fault.kind, reason, instance: found.smallest.instance }
    });
    let compared = summary.tallies.values().map(|tally| tally.compared + tally.wrong).sum();
    Ok(Findings { compared, failures: failures.collect() })
}

/// Holds `solver` to the certified answer of each case, and shrinks what it gets wrong.
///
/// The solver gives clusters as [`certify`](super::certify) takes them, or None if there is no
/// solution. It runs on the calling thread. A panic counts as a crash, and a hang is not caught.
///
/// ```
/// use clustercert::{Case, Cases, Problem, difftest};
///
/// let one_cluster = |case: &Case| Some(vec![(0..case.vertex_count()).collect()]);
/// let findings = difftest(&Problem::cluster_editing(), &Cases::default(), one_cluster)?;
/// let failure = &findings.failures()[0];
/// assert_eq!((failure.verdict(), failure.case().vertex_count()), ("suboptimal", 2));
/// # Ok::<(), clustercert::Error>(())
/// ```
pub fn difftest(
    problem: &Problem,
    cases: &Cases,
    solver: impl Fn(&Case) -> Option<Vec<Vec<usize>>> + Sync,
) -> Result<Findings, Error> {
    let program = |instance: &Instance, _| {
        let reply = match panics::catch(|| solver(&Case(instance))) {
            Ok(Some(clusters)) => read_clusters(instance, &clusters),
            Ok(None) => Reply::Infeasible,
            Err(message) => Reply::Failed(Defect::Crash, message),
        };
        Ok(Attempt { reply, stdout: Vec::new(), stderr: Vec::new() })
    };
    let q = problem.options.q.as_ref().filter(|_| problem.options.p.is_some());
    let test = Difftest {
        program: &program,
        mode: Mode::Exact,
        at_most: q.and_then(|q| q.trim().parse().ok()),
        free_options: false,
        proving_time: PROVING_TIME,
        threads: 1,
        stop: Stop::default(),
    };
    let instances = cases.instances(problem)?;
    let case = |i: usize| {
        Ok(Some(difftest::Case { name: String::new(), instance: instances[i].clone(), truth: None }))
    };
    let report = test.run(instances.len(), case).map_err(Error::of_run)?;
    let failures = report.failures.into_values().map(|found| {
        let (instance, evidence) = (found.smallest.instance, found.smallest.evidence);
        let mut reason = evidence.reason;
        if let Some(best) = &evidence.truth.solution {
            let cost = spell(&instance, evidence.truth.upper_bound());
            reason += &format!("\nclusters of {cost}, counted from 0: {:?}", best.clusters);
        }
        Failure { verdict: evidence.defect.name(), reason, instance }
    });
    Ok(Findings { compared: report.cases - report.undecided, failures: failures.collect() })
}

fn read_clusters(instance: &Instance, clusters: &[Vec<usize>]) -> Reply {
    let names =
        |members: &Vec<usize>| members.iter().map(|&v| (v as u128 + 1).to_string()).collect::<Vec<_>>();
    let clusters: Vec<_> = clusters.iter().map(names).collect();
    Reply::of(Given::of_clusters(instance, &clusters, &mut Vec::new()), None)
}
