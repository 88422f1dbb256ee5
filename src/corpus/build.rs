//! Builds a corpus, or the rest of one, or one shard.

use std::ops::{ControlFlow, RangeInclusive};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::Duration;

use clustercert_checker::Instance;
use rand::Rng;
use serde_json::{Value, json};

use super::case::{Case, Counts};
use super::recipe::{Corpus, INDEX, Recipe, write};
use crate::crosscheck::cases::{Shard, case_random};
use crate::crosscheck::files::{sha256, trouble};
use crate::crosscheck::generate::{Family, random_family};
use crate::crosscheck::{Poser, Truth, parallel};
use crate::kind::Kind;
use crate::random::Random;
use crate::run::Failure;
use crate::stop::Stop;

/// Reads a user's graph as an instance of the named problem.
pub type Reader<'a> = &'a (dyn Fn(Kind, &Path) -> Result<Instance, String> + Sync);

pub enum Source<'a> {
    Generated {
        count: usize,
        seed: u64,
        /// If empty, a mix.
        families: Vec<&'static Family>,
        sizes: RangeInclusive<usize>,
        /// One for each problem.
        posers: Vec<Poser>,
    },
    /// A case for each file and problem.
    Files { paths: Vec<PathBuf>, read: Reader<'a> },
}

pub struct Build<'a> {
    pub problems: Vec<Kind>,
    pub source: Source<'a>,
    /// The options that the posers or the reader were given, for the recipe.
    pub options: Value,
    pub shard: Shard,
    /// For each case.
    pub time_limit: Duration,
    pub threads: usize,
    pub stop: Stop,
}

#[derive(Debug, Default)]
pub struct Built {
    /// Of this shard.
    pub counts: Counts,
    /// How many of those cases were there already.
    pub kept: usize,
    /// Every shard is done, and the index is written.
    pub complete: bool,
    pub interrupted: bool,
}

/// Where a case's answer came from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Provenance {
    Stored,
    /// Stored before the corpus was extended, so its answer has to name the new recipe.
    Earlier,
    Proved,
}

impl Build<'_> {
    pub fn run(&self, folder: &Path) -> Result<Built, Failure> {
        let corpus =
            Corpus::begin(folder, &self.recipe().map_err(Failure::Refused)?).map_err(Failure::Refused)?;
        // Other threads wait for the disk, so that the searching ones need not.
        let (outbox, proved) = sync_channel::<(usize, Case)>(self.threads);
        let store = |(number, case)| {
            corpus.store(number, &case).map_or_else(ControlFlow::Break, ControlFlow::Continue)
        };
        let (built, unstored) = std::thread::scope(|scope| {
            let storing = scope.spawn(|| parallel::for_each(proved.into_iter(), self.threads, store));
            (self.prove_all(&corpus, outbox), storing.join().expect("storing does not panic"))
        });
        let built = unstored.map_or(built, |why| Err(Failure::Refused(why)))?;
        let complete = !built.interrupted && finish(&corpus).map_err(Failure::Refused)?;
        Ok(Built { complete, ..built })
    }

    /// Sends the cases of this shard that are not in the corpus yet.
    fn prove_all(&self, corpus: &Corpus, outbox: SyncSender<(usize, Case)>) -> Result<Built, Failure> {
        let built = Mutex::new(Built::default());
        let numbers = (0..corpus.recipe.count).filter(|&number| self.shard.holds(number));
        let failure = parallel::for_each(numbers, self.threads, |number| match self.case(corpus, number) {
            Ok(Some((case, provenance))) => {
                let mut built = built.lock().expect("counting does not panic");
                built.counts.add(&case.truth);
                built.kept += usize::from(provenance != Provenance::Proved);
                drop(built);
                match provenance == Provenance::Stored || outbox.send((number, case)).is_ok() {
                    true => ControlFlow::Continue(()),
                    false => ControlFlow::Break(None),
                }
            }
            Ok(None) => ControlFlow::Break(None),
            Err(failure) => ControlFlow::Break(Some(failure)),
        });
        let interrupted = failure.is_some();
        let built = Built { interrupted, ..built.into_inner().expect("counting does not panic") };
        failure.flatten().map_or(Ok(built), Err)
    }

    fn recipe(&self) -> Result<Recipe, String> {
        let (count, source) = match &self.source {
            Source::Generated { count, seed, families, sizes, .. } => {
                let families: Vec<_> = families.iter().map(|family| family.name).collect();
                let sizes = [sizes.start(), sizes.end()];
                (
                    *count,
                    json!({"seed": seed, "families": families, "vertices": sizes, "options": self.options}),
                )
            }
            Source::Files { paths, .. } => {
                let listed = |path: &PathBuf| {
                    let bytes = std::fs::read(path).map_err(|error| trouble(path, error))?;
                    Ok(json!({"name": file_name(path), "sha256": sha256(&bytes)}))
                };
                let files = paths.iter().map(listed).collect::<Result<Vec<_>, String>>()?;
                (paths.len() * self.problems.len(), json!({"files": files, "options": self.options}))
            }
        };
        Ok(Recipe::new(count, &self.problems, source))
    }

    /// A search that a signal cut short is not stored, so that resuming finishes it.
    fn case(&self, corpus: &Corpus, number: usize) -> Result<Option<(Case, Provenance)>, Failure> {
        if self.stop.reached() {
            return Ok(None);
        } else if let Ok(case) = corpus.load(number) {
            return Ok(Some((case, Provenance::Stored)));
        }
        let (instance, origin) = self.instance(number).map_err(Failure::Refused)?;
        if let Some(truth) = corpus.earlier_truth(number, &instance) {
            return Ok(Some((Case { truth, instance, origin }, Provenance::Earlier)));
        }
        let truth = Truth::prove(&instance, self.time_limit, &self.stop);
        if self.stop.reached() {
            return Ok(None);
        }
        Ok(Some((Case { truth: truth?, instance, origin }, Provenance::Proved)))
    }

    fn instance(&self, number: usize) -> Result<(Instance, String), String> {
        let (round, turn) = (number / self.problems.len(), number % self.problems.len());
        let problem = self.problems[turn];
        match &self.source {
            Source::Files { paths, read } => Ok((read(problem, &paths[round])?, file_name(&paths[round]))),
            Source::Generated { seed, families, sizes, posers, .. } => {
                let mut random = case_random(*seed, problem, round);
                for attempt in 0..200 {
                    let turn_of = families.get((round + attempt) % families.len().max(1)).copied();
                    let family = turn_of.unwrap_or_else(|| varied_family(&mut random));
                    let graph = family.draw(random.random_range(sizes.clone()), &mut random).ok();
                    if let Some(instance) = graph.and_then(|graph| posers[turn].pose(&graph, &mut random)) {
                        return Ok((instance, family.name.into()));
                    }
                }
                Err(format!("{problem} is not defined on the graphs of these families and sizes"))
            }
        }
    }
}

/// The rarest families are corner cases, most with one graph of each size, which a corpus would repeat.
fn varied_family(random: &mut Random) -> &'static Family {
    loop {
        let family = random_family(random);
        if family.share > 1 {
            return family;
        }
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

/// Writes the index if every case is there. Each shard tries, so the last one to finish succeeds.
fn finish(corpus: &Corpus) -> Result<bool, String> {
    let numbers = 0..corpus.recipe.count;
    if !numbers.clone().rev().all(|number| corpus.has_answer(number)) {
        return Ok(false);
    }
    write(&corpus.folder.join(INDEX), |out| {
        let line = |number| writeln!(out, "{}", corpus.entry(number).map_err(std::io::Error::other)?);
        numbers.clone().try_for_each(line)
    })?;
    corpus.remove_drafts().map(|()| true)
}
