//! What a search found, or a certificate proves.

use std::path::Path;

use clustercert_checker::Vertex;

use super::keywords::{self, Keywords};
use super::{Cancel, Error, Graph, Result, graph};
use crate::io::{self, OutputFile, SolutionFormat};
use crate::report::{self, Page, Summary, fields};
use crate::request::{self, Comparison, Response, Settings, Unchecked};

#[derive(Clone, Debug)]
pub struct Outcome(pub(super) Response);

/// A solution by its vertices' positions. A list is None where the problem has no such thing.
pub struct Lists {
    pub clusters: Vec<Vec<Vertex>>,
    pub deleted_vertices: Option<Vec<Vertex>>,
    pub inserted_edges: Option<Vec<(Vertex, Vertex)>>,
    pub deleted_edges: Option<Vec<(Vertex, Vertex)>>,
    pub unlisted_insertions: usize,
}

impl Outcome {
    /// The keywords are those of `check`.
    pub fn of_certificate(certificate: &[u8], keywords: &Keywords, cancel: &Cancel) -> Result<Self> {
        let checking = keywords::parse::<keywords::Check>(keywords)?.checking;
        let threads = request::thread_count(checking.threads)?;
        let settings =
            Settings { threads, time_limit: checking.time_limit, stop: cancel.stop(), ..Settings::default() };
        request::check(certificate, &settings).map(Self).map_err(|unchecked| match unchecked {
            Unchecked::Refused(reason) => Error::InvalidCertificate(reason),
            Unchecked::Stopped => Error::TimeLimit,
        })
    }

    /// The same, once it is found to be about this graph. The keywords are those of `check`.
    pub fn compared_with(mut self, graph: &Graph, keywords: &Keywords) -> Result<Self> {
        let weighing = keywords::parse::<keywords::Check>(keywords)?.graph.weighing();
        match request::compare(&self.0.posed.instance, &graph.0, &weighing)? {
            Comparison::Same(read) => {
                self.0.posed.adopt_reading(*read);
                Ok(self)
            }
            Comparison::Different(how) => {
                Err(Error::InvalidCertificate(format!("the certificate is about another graph: {how}")))
            }
        }
    }

    pub fn problem(&self) -> &'static str {
        self.0.posed.instance.problem.name()
    }

    pub fn names(&self) -> &[String] {
        &self.0.posed.instance.names
    }

    /// The command line's JSON, less the solution. What a certificate proves has a status too.
    pub fn fields(&self) -> String {
        let mut object = fields::of(&self.0);
        if let Some(answer) = self.0.answer() {
            object["status"] = answer.status.name().into();
            object["certified"] = answer.certified().into();
        }
        if self.0.method.is_none() {
            object["valid"] = true.into();
        }
        object.to_string()
    }

    pub fn lists(&self) -> Option<Lists> {
        let solution = self.0.solution()?;
        let changes = request::changes(&self.0.posed.instance, solution);
        Some(Lists {
            clusters: solution.clusters.clone(),
            deleted_vertices: changes.deleted_vertices,
            inserted_edges: changes.inserted_edges,
            deleted_edges: changes.deleted_edges,
            unlisted_insertions: changes.unlisted_insertions,
        })
    }

    /// The graph that the outcome is about, as JSON.
    pub fn graph(&self) -> String {
        graph::as_json(&self.0.posed.instance).to_string()
    }

    pub fn certificate(&self) -> Option<&[u8]> {
        self.0.answer()?.certificate.as_deref()
    }

    pub fn text(&self) -> String {
        report::text(&Summary::of(&self.0), &self.0, "`clusters` has the whole solution.")
    }

    pub fn html(&self) -> String {
        Page { summary: &Summary::of(&self.0), response: Some(&self.0) }.html()
    }

    pub fn write_solution(&self, path: &Path, format: Option<&str>) -> Result<()> {
        let instance = &self.0.posed.instance;
        let solution = self.0.solution().ok_or(Error::Input("there is no solution".into()))?;
        let format =
            SolutionFormat::for_output(format.map(str::parse).transpose()?, path, &instance.problem)?;
        Ok(OutputFile::untried(path)?
            .write_with(|out| io::write_solution(instance, solution, format, path, out))?)
    }

    pub fn write_certificate(&self, path: &Path) -> Result<()> {
        let certificate = self.certificate().ok_or(Error::Input("there is no proof".into()))?;
        Ok(OutputFile::untried(path)?.write(certificate)?)
    }

    pub fn write_report(&self, path: &Path) -> Result<()> {
        Ok(OutputFile::untried(path)?.write(self.html().as_bytes())?)
    }
}
