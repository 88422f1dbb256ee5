//! Verifying a certificate, and judging a solution against one, with no search.

use std::io::BufRead;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use clustercert_checker::{Abort, Verified};

use super::given::Given;
use super::history::History;
use super::pose::Posed;
use super::search::{Finding, Response, admitted};
use super::settings::Settings;
use crate::run::{self, Answer, Failure, Judgement};
use crate::stop::Stop;

/// How soon a check notices that it should stop.
const POLLING_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Debug)]
pub enum Unchecked {
    /// With the checker's reason.
    Refused(String),
    Stopped,
}

/// Of the settings, the threads, the stop and the time limit count.
pub fn check(certificate: impl BufRead + Send, settings: &Settings) -> Result<Response, Unchecked> {
    let start = Instant::now();
    let Verified { instance, solution, cost, lower_bound } =
        verify(certificate, settings.thread_count(), &settings.limited_stop())?;
    Ok(Response {
        posed: Posed::of(instance),
        finding: Finding::Checked(Answer::checked(solution, cost, lower_bound, start.elapsed())),
        method: None,
        history: History::default(),
        stopped: false,
        elapsed: start.elapsed(),
    })
}

fn verify(certificate: impl BufRead + Send, threads: usize, stop: &Stop) -> Result<Verified, Unchecked> {
    stop.check().map_err(|_| Unchecked::Stopped)?;
    let abort = Abort::default();
    let result = std::thread::scope(|scope| {
        let (_checking, ended) = mpsc::channel::<()>();
        let abort = &abort;
        scope.spawn(move || {
            while ended.recv_timeout(POLLING_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if stop.reached() {
                    abort.raise();
                }
            }
        });
        clustercert_checker::check_until(certificate, threads, abort.clone())
    });
    result.map_err(|reason| if abort.is_raised() { Unchecked::Stopped } else { Unchecked::Refused(reason) })
}

/// Judges a solution by what `known` has established. Of the settings, only the gap counts.
pub fn judge(known: Response, given: Given, settings: &Settings) -> Result<Response, Failure> {
    let given = admitted(&known.posed, given)?;
    let judgement = match (&given, known.answer()) {
        (Err(reason), _) => Judgement::Invalid(reason.clone()),
        (Ok(given), Some(answer)) => {
            let instance = &known.posed.instance;
            run::judge(instance, answer.clone(), given, settings.gap_for(instance)?)?
        }
        (Ok(_), None) => return Err(Failure::Refused("there is no bound to judge the solution by".into())),
    };
    Ok(Response { finding: Finding::Judged { judgement, given: given.ok() }, ..known })
}
