//! `difftest` of a function of the caller's.

use std::sync::Arc;

use clustercert_checker::{Cost, INFEASIBLE, Instance};
use serde_json::{Value, json};

use super::keywords::{self, Keywords};
use super::{Cancel, Graph, Result, graph};
use crate::crosscheck::cases::numbered;
use crate::crosscheck::difftest::{
    Attempt, Case, Defect, Difftest, Found, Mode, PROVING_TIME, Reply, Report, read_kernel,
};
use crate::crosscheck::files;
use crate::kind::Kind;
use crate::report::{Figures, fields};
use crate::request::{Given, ProblemOptions, Question};

/// What the function gave. Vertices count from 1, as in the options of a case.
pub enum Answer {
    Clusters(Vec<Vec<String>>),
    /// The deleted vertices, or the one cluster.
    Vertices(Vec<u32>),
    /// The cost or the quality alone.
    Value(f64),
    /// A PACE graph with a line `c budget K`.
    Kernel(String),
    Infeasible,
    /// With the reason why it is no answer.
    Invalid(String),
    Crash(String),
}

pub struct Test {
    kind: Kind,
    keywords: keywords::Difftest,
    options: ProblemOptions,
    mode: Mode,
    /// In place of generated cases.
    instances: Option<Vec<Instance>>,
}

impl Test {
    pub fn new(problem: &str, keywords: &Keywords, graphs: Option<&[Arc<Graph>]>) -> Result<Self> {
        let kind: Kind = problem.parse()?;
        let keywords: keywords::Difftest = keywords::parse(keywords)?;
        let options = keywords.problem.with(&keywords.graph);
        let question = Question::new(kind, &options)?;
        let mode = keywords.promise.mode(kind, &options, true)?;
        let pose = |graph: &Arc<Graph>| Ok(numbered(question.pose(&graph.0)?.instance));
        let instances = graphs.map(|graphs| graphs.iter().map(pose).collect::<Result<_>>()).transpose()?;
        Ok(Self { kind, keywords, options, mode, instances })
    }

    /// `ask` gets each case as JSON, with any `budget`, and gives None to end the test. The findings are JSON.
    pub fn run(mut self, cancel: &Cancel, ask: impl Fn(String) -> Option<Answer> + Sync) -> Result<String> {
        self.options.weighted |= self.options.as_given;
        let program = |instance: &Instance, budget: Option<Cost>| {
            let mut case = graph::as_json(instance);
            case["budget"] = fields::cost(instance, budget);
            case["wants_partition"] =
                (!instance.problem.deletes_vertices() && !instance.problem.is_one_cluster()).into();
            let answer = ask(case.to_string()).ok_or("the test was ended")?;
            Ok(Attempt { reply: self.reply(instance, answer), stdout: Vec::new(), stderr: Vec::new() })
        };
        let q = self.options.q.as_ref().filter(|_| self.options.p.is_some());
        let difftest = Difftest {
            program: &program,
            mode: self.mode,
            at_most: q.and_then(|q| q.trim().parse().ok()),
            free_options: false,
            proving_time: self.keywords.search.time_limit.unwrap_or(PROVING_TIME),
            threads: 1,
            stop: cancel.stop(),
        };
        let report = match &self.instances {
            None => {
                self.keywords.cases.run(&difftest, self.kind, &self.options, self.keywords.search.seed)?
            }
            Some(instances) => {
                let count = instances.len().min(self.keywords.cases.count.unwrap_or(usize::MAX));
                difftest.run(count, |number| {
                    let instance = instances[number].clone();
                    Ok(Some(Case { name: format!("graph {number}"), instance, truth: None }))
                })?
            }
        };
        Ok(findings(&report).to_string())
    }

    fn reply(&self, instance: &Instance, answer: Answer) -> Reply {
        let of_clusters = |clusters: &[Vec<String>]| Given::of_clusters(instance, clusters, &mut Vec::new());
        match answer {
            Answer::Clusters(clusters) => Reply::of(of_clusters(&clusters), None),
            Answer::Vertices(vertices) if instance.problem.deletes_vertices() => {
                let known = 1..=instance.graph.vertex_count() as u32;
                if !vertices.iter().all(|v| known.contains(v)) {
                    return Reply::Failed(Defect::Invalid, "it deletes a vertex that the graph lacks".into());
                }
                let deleted: Vec<_> = vertices.iter().map(|v| v - 1).collect();
                Reply::of(crate::request::after_deleting(instance, &deleted), None)
            }
            Answer::Vertices(vertices) => {
                Reply::of(of_clusters(&[vertices.iter().map(u32::to_string).collect()]), None)
            }
            Answer::Value(value) => Reply::Value(value),
            Answer::Kernel(text) => read_kernel(instance, self.options.weighted, text.as_bytes()),
            Answer::Infeasible => Reply::Infeasible,
            Answer::Invalid(reason) => Reply::Failed(Defect::Invalid, reason),
            Answer::Crash(message) => Reply::Failed(Defect::Crash, message),
        }
    }
}

fn findings(report: &Report) -> Value {
    json!({
        "cases": report.cases,
        "right": report.right,
        "undecided": report.undecided,
        "skipped": report.skipped,
        "failures": Value::from_iter(report.failures.values().map(failure)),
        "gaps": Vec::from_iter(report.gaps.values()),
    })
}

fn failure(found: &Found) -> Value {
    let (instance, evidence) = (&found.smallest.instance, &found.smallest.evidence);
    let value = |cost: Option<Cost>| {
        let cost = cost.filter(|&cost| cost != INFEASIBLE)?;
        Figures::of(instance).precise().value(cost).parse::<serde_json::Number>().ok()
    };
    json!({
        "verdict": evidence.defect.name(),
        "reason": evidence.reason,
        "count": found.count,
        "graph": graph::as_json(instance),
        "flags": files::graph_file(instance).flags,
        "budget": fields::cost(instance, evidence.budget),
        "got": value(evidence.cost),
        "expected": value(evidence.truth.cost),
        "clusters": evidence.truth.solution.as_ref().map(|solution| &solution.clusters),
        "certificate": String::from_utf8_lossy(&evidence.truth.certificate),
    })
}
