//! A problem on a graph, with any solution to judge, up to the search.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use clustercert_checker::Vertex;

use super::keywords::{self, Keywords};
use super::{Error, Graph, Outcome, Result};
use crate::cli::{progress, search};
use crate::io::{self, OutputFile, SolutionFile, SolutionFormat, SolutionOptions};
use crate::kind::Kind;
use crate::report::Figures;
use crate::request::{self, Given, Grouping, Listener, Moment, Posed, Question, Repose, Settings};
use crate::stop::Stop;

/// Ends a search or a check from another thread, and tells how far it has come.
#[derive(Clone, Default)]
pub struct Cancel {
    flag: Arc<AtomicBool>,
    latest: Arc<Mutex<Option<(Figures, Moment)>>>,
}

impl Cancel {
    pub fn cancel(&self) {
        self.flag.store(true, Relaxed);
    }

    /// The command line's progress line, after so many seconds.
    pub fn progress(&self, seconds: f64) -> String {
        match *self.latest.lock().unwrap_or_else(PoisonError::into_inner) {
            Some((figures, moment)) => progress::line(figures, Moment { seconds, ..moment }, false),
            None => format!("{seconds:.1} s"),
        }
    }

    pub(super) fn stop(&self) -> Stop {
        Stop::on_flag(self.flag.clone())
    }

    fn listener(&self, figures: Figures) -> Listener {
        let latest = self.latest.clone();
        Listener::new(move |_, moment| {
            *latest.lock().unwrap_or_else(PoisonError::into_inner) = Some((figures, moment));
        })
    }
}

enum Task {
    Search(Box<(Question, search::Options)>),
    /// By what a certificate proves.
    Judge(Box<Outcome>, Option<f64>),
}

pub struct Request {
    task: Task,
    graph: Option<Arc<Graph>>,
    posed: Posed,
    reading: SolutionOptions,
    given: Option<Given>,
}

impl Request {
    /// Refuses all that is wrong with the keywords, which are those of `certify`.
    pub fn new(problem: &str, keywords: &Keywords, graph: Arc<Graph>) -> Result<Self> {
        let kind: Kind = problem.parse()?;
        let keywords::Certify { solve, solution } = keywords::parse(keywords)?;
        let question = Question::new(kind, &solve.problem.with(&solve.graph))?;
        solve.search.settings(kind)?;
        let posed = question.pose(&graph.0)?;
        let task = Task::Search(Box::new((question, solve.search)));
        Ok(Self { task, graph: Some(graph), posed, reading: solution.reading(), given: None })
    }

    /// To judge a solution with no search. The keywords are those of `check`.
    pub fn against(known: Outcome, keywords: &Keywords) -> Result<Self> {
        let keywords::Check { checking, solution, .. } = keywords::parse(keywords)?;
        let posed = known.0.posed.clone();
        let task = Task::Judge(Box::new(known), checking.gap);
        Ok(Self { task, graph: None, posed, reading: solution.reading(), given: None })
    }

    pub fn names(&self) -> &[String] {
        &self.posed.instance.names
    }

    pub fn notices(&self) -> &[String] {
        &self.posed.notices
    }

    pub fn ignored(&self) -> Vec<&'static str> {
        self.posed.ignored_names()
    }

    /// Whether a solution puts every vertex in a cluster.
    pub fn wants_partition(&self) -> bool {
        let problem = &self.posed.instance.problem;
        !problem.deletes_vertices() && !problem.is_one_cluster()
    }

    /// Refuses a place that cannot be written or is `taken`, and for a solution a format that will not do.
    pub fn try_output(&self, path: &Path, taken: &[&Path], is_solution: bool) -> Result<()> {
        OutputFile::new(path, taken)?;
        if let (Task::Search(search), true) = (&self.task, is_solution) {
            let instance = &self.posed.instance;
            let format = SolutionFormat::for_output(search.1.output_format, path, &instance.problem)?;
            io::check_names(&instance.names, format)?;
        }
        Ok(())
    }

    pub fn give_clusters(&mut self, clusters: &[Vec<Vertex>]) -> Result<()> {
        self.check_vertices(clusters.iter().flatten())?;
        let mut grouping = Grouping::new(&self.posed.instance);
        let mut members =
            clusters.iter().enumerate().flat_map(|(group, members)| members.iter().map(move |&v| (v, group)));
        self.given = Some(match members.try_for_each(|(v, group)| grouping.place(v, group)) {
            Ok(()) => grouping.finish(&mut self.posed.notices),
            Err(reason) => Given::invalid(reason),
        });
        Ok(())
    }

    /// The deleted vertices, or the one cluster.
    pub fn give_vertices(&mut self, vertices: Vec<Vertex>) -> Result<()> {
        if !self.posed.instance.problem.deletes_vertices() {
            return self.give_clusters(&[vertices]);
        }
        self.check_vertices(vertices.iter())?;
        self.given = Some(request::after_deleting(&self.posed.instance, &vertices));
        Ok(())
    }

    pub fn give_file(&mut self, path: &Path) -> Result<()> {
        self.give_with(|reading, posed, repose| io::read_solution(path, reading, posed, repose))
    }

    /// What a solution's file would hold.
    pub fn give_text(&mut self, text: &str) -> Result<()> {
        self.give_with(|reading, posed, repose| {
            io::interpret_solution(text, "the partition", reading, posed, repose)
        })
    }

    fn give_with(
        &mut self,
        read: impl FnOnce(&SolutionOptions, &mut Posed, Option<Repose>) -> crate::text::Result<SolutionFile>,
    ) -> Result<()> {
        let repose = match (&self.task, &self.graph) {
            (Task::Search(search), Some(graph)) => Some(Repose { question: &search.0, graph: &graph.0 }),
            _ => None,
        };
        let file = read(&self.reading, &mut self.posed, repose)?;
        self.posed.notices.extend(file.notices);
        self.given = Some(file.given);
        Ok(())
    }

    fn check_vertices<'a>(&self, mut vertices: impl Iterator<Item = &'a Vertex>) -> Result<()> {
        match vertices.find(|&&v| v as usize >= self.names().len()) {
            Some(v) => Err(Error::Input(format!("there is no vertex number {v}"))),
            None => Ok(()),
        }
    }

    pub fn run(self, cancel: &Cancel) -> Result<Outcome> {
        let Self { task, posed, given, .. } = self;
        let response = match task {
            Task::Search(search) => {
                let settings = Settings {
                    stop: cancel.stop(),
                    listener: Some(cancel.listener(Figures::of(&posed.instance))),
                    ..search.1.settings(Kind::of(&posed.instance.problem))?
                };
                match given {
                    Some(given) => request::certify(posed, given, &settings)?,
                    None => request::solve(posed, &settings)?,
                }
            }
            Task::Judge(known, gap) => {
                let known = request::Response { posed, ..known.0 };
                match given {
                    Some(given) => request::judge(known, given, &Settings { gap, ..Settings::default() })?,
                    None => known,
                }
            }
        };
        Ok(Outcome(response))
    }
}
