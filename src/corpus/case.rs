//! The three files of one case.

use std::fs;
use std::path::PathBuf;

use clustercert_checker::{Cost, INFEASIBLE, Instance, Vertex, decimal};
use serde_json::{Map, Value, json};

use super::recipe::{Corpus, write};
use crate::crosscheck::Truth;
use crate::crosscheck::files::{graph_file, sha256, trouble};
use crate::kind::Kind;
use crate::{report, request};

const ANSWER: &str = "answer.json";
const CERTIFICATE: &str = "cert";
/// The fields of an answer that the index leaves out.
const SOLUTION: [&str; 4] = ["clusters", "deleted_vertices", "inserted_edges", "deleted_edges"];

pub struct Case {
    pub instance: Instance,
    pub truth: Truth,
    /// The family, or the name of the user's file.
    pub origin: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Counts {
    pub cases: usize,
    pub optimal: usize,
    pub infeasible: usize,
    /// Only a range is certified.
    pub unproved: usize,
}

impl Counts {
    pub(super) fn add(&mut self, truth: &Truth) {
        self.cases += 1;
        *match (truth.is_proved(), truth.cost) {
            (false, _) => &mut self.unproved,
            (true, Some(_)) => &mut self.optimal,
            (true, None) => &mut self.infeasible,
        } += 1;
    }
}

impl Corpus {
    fn path(&self, number: usize, extension: &str) -> PathBuf {
        self.folder.join(format!("{}.{extension}", self.name(number)))
    }

    /// The graph and the answer, each with its extension.
    fn derived_files(&self, number: usize, case: &Case) -> [(&'static str, String); 2] {
        let Case { instance, truth, origin } = case;
        let (name, file) = (self.name(number), graph_file(instance));
        let extension = if file.extension == "json" { "graph.json" } else { file.extension };
        let finite = Some(truth.lower_bound).filter(|&bound| bound != INFEASIBLE);
        let exact = |cost: Cost| decimal(cost, instance.cost_decimals()).parse::<serde_json::Number>().ok();
        let mut answer = json!({
            "name": name,
            "corpus": self.id,
            "problem": instance.problem.name(),
            "options": file.flags,
            "origin": origin,
            "vertices": instance.graph.vertex_count(),
            "edges": instance.link_count(),
            "status": truth.status(),
            "cost": truth.cost.and_then(exact),
            "lower_bound": finite.and_then(exact),
        });
        if let Some(scale) = instance.quality_scale() {
            let quality = |cost: Cost| {
                format!("{:.12}", -cost as f64 / scale as f64).parse::<serde_json::Number>().ok()
            };
            answer["quality"] = json!(truth.cost.and_then(quality));
            answer["quality_bound"] = json!(finite.and_then(quality));
        }
        if instance.rounding.is_some() {
            answer["rounding"] = report::fields::rounding(instance);
        }
        answer["graph"] = format!("{name}.{extension}").into();
        answer["answer"] = format!("{name}.{ANSWER}").into();
        answer["certificate"] = format!("{name}.{CERTIFICATE}").into();
        answer["certificate_sha256"] = sha256(&truth.certificate).into();
        answer["clusters"] = Value::Null;
        if let Some(solution) = &truth.solution {
            let names = |vertices: &[Vertex]| Value::from_iter(vertices.iter().map(|&v| instance.name(v)));
            let pairs =
                |pairs: Vec<(Vertex, Vertex)>| pairs.into_iter().map(|(u, v)| names(&[u, v])).collect();
            let changes = request::changes(instance, solution);
            let lists = [
                Some(solution.clusters.iter().map(|members| names(members)).collect()),
                changes.deleted_vertices.as_deref().map(names),
                changes.inserted_edges.map(pairs),
                changes.deleted_edges.map(pairs),
            ];
            for (field, list) in
                SOLUTION.into_iter().zip(lists).filter_map(|(field, list)| Some((field, list?)))
            {
                answer[field] = list;
            }
        }
        [(extension, file.text), (ANSWER, format!("{answer}\n"))]
    }

    /// The answer comes last, so a case that has one is whole.
    pub(super) fn store(&self, number: usize, case: &Case) -> Result<(), String> {
        write(&self.path(number, CERTIFICATE), |out| out.write_all(&case.truth.certificate))?;
        let mut files = self.derived_files(number, case).into_iter();
        files.try_for_each(|(extension, text)| {
            write(&self.path(number, extension), |out| out.write_all(text.as_bytes()))
        })
    }

    /// One from before the corpus was extended does not count, since it names another recipe.
    pub(super) fn has_answer(&self, number: usize) -> bool {
        self.entry(number).is_ok_and(|entry| entry["corpus"] == *self.id)
    }

    /// The case's answer without its solution, as the index lists it.
    pub(super) fn entry(&self, number: usize) -> Result<Value, String> {
        let path = self.path(number, ANSWER);
        let bytes = fs::read(&path).map_err(|error| trouble(&path, error))?;
        let mut answer: Map<_, _> = serde_json::from_slice(&bytes).map_err(|error| trouble(&path, error))?;
        answer.retain(|field, _| !SOLUTION.contains(&field.as_str()));
        Ok(answer.into())
    }

    /// Believes only the checker: the graph and the answer must be the ones that the certificate gives.
    pub fn load(&self, number: usize) -> Result<Case, String> {
        let entry = self.entry(number)?;
        if entry["corpus"] != *self.id || entry["name"] != *self.name(number) {
            return Err(trouble(
                &self.path(number, ANSWER),
                "it belongs to another case, or to another corpus.json",
            ));
        }
        let (instance, truth) = self.checked_certificate(number, &entry)?;
        let case = Case { instance, truth, origin: entry["origin"].as_str().unwrap_or_default().into() };
        for (extension, text) in self.derived_files(number, &case) {
            let path = self.path(number, extension);
            if fs::read(&path).map_err(|error| trouble(&path, error))? != text.as_bytes() {
                return Err(trouble(&path, "it differs from what the certificate says"));
            }
        }
        Ok(case)
    }

    /// The stored certificate of a case that was built before the corpus was extended, if it is sound
    /// and about this very instance.
    pub(super) fn earlier_truth(&self, number: usize, instance: &Instance) -> Option<Truth> {
        let entry = self.entry(number).ok().filter(|entry| entry["corpus"] != *self.id)?;
        let (proved, truth) = self.checked_certificate(number, &entry).ok()?;
        (graph_file(&proved) == graph_file(instance)).then_some(truth)
    }

    fn checked_certificate(&self, number: usize, entry: &Value) -> Result<(Instance, Truth), String> {
        let path = self.path(number, CERTIFICATE);
        let certificate = fs::read(&path).map_err(|error| trouble(&path, error))?;
        if entry["certificate_sha256"] != *sha256(&certificate) {
            return Err(trouble(&path, "it does not have the checksum that the answer gives"));
        }
        let (instance, truth) = Truth::check(certificate).map_err(|why| trouble(&path, why))?;
        if Kind::of(&instance.problem) != self.problem(number) {
            return Err(trouble(&path, format!("it is about {}", instance.problem.name())));
        }
        Ok((instance, truth))
    }
}
