//! `check`

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use serde_json::json;

use super::exit::{Error, Exit};
use super::options::{self, GraphOptions, SolutionOptions};
use super::outputs::Outputs;
use super::{certify, print, process, progress, search};
use crate::io::{OutputFile, starts_as_certificate};
use crate::report::{self, Page, Summary, fields};
use crate::request::{self, Comparison, Response, Settings, Unchecked};

#[derive(clap::Args, Clone)]
pub struct Arguments {
    /// A certificate, plain or gzipped, or - for standard input
    certificate: PathBuf,
    /// Also verify that it is about this graph. Repeat any --threshold or --columns that `solve` had
    #[arg(long, value_name = "FILE")]
    graph: Option<PathBuf>,
    /// Judge this solution against the certificate's proof, as `certify` would
    #[arg(long, value_name = "FILE")]
    solution: Option<PathBuf>,
    #[command(flatten)]
    checking: Checking,
    #[command(flatten)]
    graph_options: GraphOptions,
    #[command(flatten)]
    solution_options: SolutionOptions,
}

#[derive(clap::Args, Clone)]
pub struct Checking {
    /// Call --solution near-optimal within G times the best value [default: as for `certify`]
    #[arg(long, value_name = "G", value_parser = request::parse_gap, requires = "solution")]
    #[arg(allow_negative_numbers = true)]
    pub gap: Option<f64>,
    /// Write a web page that shows what it proves
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Give up after this long, with exit code 3
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds)]
    pub time_limit: Option<Duration>,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = options::positive)]
    pub threads: Option<NonZeroUsize>,
}

type Checked = Result<Response, Unchecked>;

pub fn run(arguments: Arguments, json: bool) -> Result<Exit, Error> {
    let start = Instant::now();
    let Arguments { certificate, graph, solution, graph_options, .. } = &arguments;
    let inputs =
        [Some(certificate), graph.as_ref(), solution.as_ref(), graph_options.vertex_weights.as_ref()];
    let mut outputs = Outputs::new(inputs.into_iter().flatten().map(PathBuf::as_path).collect(), json)?;
    let report = outputs.reserve(arguments.checking.report.as_deref())?;
    let mut response = match arguments.clone().check_within_limit()? {
        Ok(response) => response,
        Err(unchecked) => return finish_without_claim(unchecked, outputs, report, start),
    };
    response.elapsed = start.elapsed();
    let mut summary = Summary::of(&response);
    if let Some(path) = graph {
        summary.add("same graph as", path.display());
    }
    write_page(&mut outputs, report, Page { summary: &summary, response: Some(&response) });
    if solution.is_none() {
        return outputs.finish(Exit::Done, || summary.to_string(), || fields::of(&response));
    }
    let object = || {
        let mut object = fields::of(&response);
        object["valid"] = true.into();
        fields::with_solution(object, &response)
    };
    outputs.finish(Exit::of(&response), || report::text(&summary, &response, search::WHOLE_SOLUTION), object)
}

fn finish_without_claim(
    unchecked: Unchecked,
    mut outputs: Outputs,
    report: Option<OutputFile>,
    start: Instant,
) -> Result<Exit, Error> {
    let (summary, valid, exit) = match unchecked {
        Unchecked::Refused(reason) => (Summary::of_refused_certificate(&reason), Some(false), Exit::Negative),
        Unchecked::Stopped => (Summary::of_unfinished_check(), None, Exit::Undecided),
    };
    write_page(&mut outputs, report, Page { summary: &summary, response: None });
    let object = json!({
        "valid": valid,
        "reason": summary.reason(),
        "problem": null,
        "cost": null,
        "lower_bound": null,
        "seconds": fields::seconds(start.elapsed()),
    });
    outputs.finish(exit, || summary.to_string(), || object)
}

fn write_page(outputs: &mut Outputs, report: Option<OutputFile>, page: Page) {
    if let Some(file) = report {
        outputs.write(&file, |out| out.write_all(page.html().as_bytes()));
    }
}

impl Arguments {
    /// The check has a thread of its own, so the limit holds whatever that is reading or waiting for.
    fn check_within_limit(self) -> Result<Checked, Error> {
        let time_limit = self.checking.time_limit.unwrap_or(Duration::MAX);
        let (sender, result) = mpsc::channel();
        std::thread::spawn(move || {
            // Past the limit, nobody is waiting for it.
            let _ = sender.send(self.check());
        });
        match result.recv_timeout(time_limit) {
            Ok(checked) => checked,
            Err(RecvTimeoutError::Timeout) => {
                progress::erase();
                Ok(Err(Unchecked::Stopped))
            }
            Err(RecvTimeoutError::Disconnected) => Err(Error::bug()),
        }
    }

    fn refuse_swapped(&self) -> Result<(), Error> {
        let other =
            [&self.graph, &self.solution].into_iter().flatten().find(|path| starts_as_certificate(path));
        match other {
            Some(path) if !starts_as_certificate(&self.certificate) => {
                Err(format!("the files seem swapped: name the certificate {} first", path.display()).into())
            }
            _ => Ok(()),
        }
    }

    fn check(&self) -> Result<Checked, Error> {
        let Checking { gap, time_limit, threads, .. } = self.checking;
        let threads = process::start_threads(threads)?;
        let settings = Settings { threads, gap, time_limit, ..Settings::default() };
        let mut response = match verify(&self.certificate, &settings)? {
            Ok(response) => response,
            unchecked => return self.refuse_swapped().map(|()| unchecked),
        };
        if let Some(path) = &self.graph {
            let graph = self.graph_options.read(path)?;
            match request::compare(&response.posed.instance, &graph, &self.graph_options.weighing())? {
                Comparison::Same(read) => {
                    print::notices(&read.notices[graph.notices.len()..]);
                    response.posed.adopt_reading(*read);
                }
                Comparison::Different(how) => {
                    let reason =
                        format!("the certificate is about another graph than {}: {how}", path.display());
                    return Ok(Err(Unchecked::Refused(reason)));
                }
            }
        }
        if let Some(path) = &self.solution {
            let given = certify::read_given(path, &self.solution_options, &mut response.posed, None)?;
            response = request::judge(response, given, &settings)?;
        }
        Ok(Ok(response))
    }
}

/// Shows how much of the file has been read.
fn verify(path: &Path, settings: &Settings) -> Result<Checked, Error> {
    let bytes_read = Arc::new(AtomicU64::new(0));
    let source = open(path, bytes_read.clone());
    let source = source.map_err(|error| format!("{}: cannot be read: {error}", path.display()))?;
    let size = path.metadata().map(|file| file.len()).ok().filter(|&size| size > 0);
    let describe = |seconds| match (bytes_read.load(Relaxed), size) {
        (read, Some(size)) => format!("{seconds:.1} s   checking, {} % read", 100 * read / size),
        (read, None) => format!("{seconds:.1} s   checking, {} kB read", read / 1000),
    };
    Ok(progress::show(describe, || request::check(source, settings)))
}

fn open(path: &Path, bytes_read: Arc<AtomicU64>) -> io::Result<impl BufRead + Send + use<>> {
    let file: Box<dyn Read + Send> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut source = BufReader::with_capacity(1 << 16, Counting { file, bytes_read });
    // What cannot be read at all is no verdict on a certificate.
    source.fill_buf()?;
    Ok(source)
}

struct Counting {
    file: Box<dyn Read + Send>,
    bytes_read: Arc<AtomicU64>,
}

impl Read for Counting {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.bytes_read.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}
