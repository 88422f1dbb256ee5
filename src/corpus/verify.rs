//! Checks a whole corpus, with no search.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::ops::ControlFlow;
use std::sync::Mutex;

use super::case::Counts;
use super::recipe::{Corpus, INDEX};
use crate::crosscheck::files::trouble;
use crate::crosscheck::parallel;

const MOST_LISTED_FAULTS: usize = 100;

#[derive(Debug, Default)]
pub struct Verification {
    /// Of the cases that are sound.
    pub counts: Counts,
    pub fault_count: usize,
    /// The first ones, by the number of their case. Each names its file.
    pub faults: BTreeMap<usize, String>,
}

impl Verification {
    fn add_fault(&mut self, case: usize, fault: String) {
        self.fault_count += 1;
        self.faults.insert(case, fault);
        if self.faults.len() > MOST_LISTED_FAULTS {
            self.faults.pop_last();
        }
    }
}

pub fn verify(corpus: &Corpus, threads: usize) -> Verification {
    let (path, count) = (corpus.folder.join(INDEX), corpus.recipe.count);
    let mut verification = Verification::default();
    let mut index = match File::open(&path) {
        Ok(file) => BufReader::new(file),
        Err(error) => {
            verification
                .add_fault(0, trouble(&path, format!("{error}. If the build did not finish, run it again")));
            return verification;
        }
    };
    let mut listed = 0;
    let lines = std::iter::from_fn(|| {
        let mut line = Vec::new();
        index.read_until(b'\n', &mut line).ok().filter(|&length| length > 0)?;
        listed += 1;
        Some((listed - 1, line))
    });
    let shared = Mutex::new(&mut verification);
    parallel::for_each(lines.filter(|(number, _)| *number < count), threads, |(number, line)| {
        let case = corpus.load(number).and_then(|case| match format!("{}\n", corpus.entry(number)?) {
            entry if entry.as_bytes() == line => Ok(case),
            _ => Err(trouble(
                &path,
                format!("line {} differs from the answer of {}", number + 1, corpus.name(number)),
            )),
        });
        let mut verification = shared.lock().expect("counting does not panic");
        match case {
            Ok(case) => verification.counts.add(&case.truth),
            Err(fault) => verification.add_fault(number, fault),
        }
        ControlFlow::<()>::Continue(())
    });
    if listed != count {
        verification.add_fault(
            count,
            trouble(&path, format!("it lists {listed} cases, and there should be {count}")),
        );
    }
    verification
}
