//! A damaged certificate is refused, or still claims something that brute force confirms.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ops::Range;

use clustercert_checker::{Cost, INFEASIBLE, check};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::samples::samples;
use crate::small::solutions;

const EXTREMES: [Cost; 10] =
    [0, -1, 1 << 28, 1 << 32, 1 << 59, (1 << 63) - 1, -(1 << 63), 1 << 90, Cost::MAX, Cost::MIN];

#[derive(Clone, Debug)]
enum Damage {
    Nudge(Cost),
    Replace(Cost),
    /// Makes sets overlap, among other things.
    CopyWord,
    DropWord,
    /// Removes a branch, among other things.
    DropLines(usize),
    CopyLine,
    /// Claims this much more, and has one lemma say so too.
    Overclaim(Cost),
    ClaimInfeasible,
    /// Adds or removes an edge.
    AnotherGraph,
    AnotherProblem,
}

fn damage() -> impl Strategy<Value = Damage> {
    prop_oneof![
        4 => (-2..=2_i128).prop_map(Damage::Nudge),
        2 => select(&EXTREMES[..]).prop_map(Damage::Replace),
        1 => Just(Damage::CopyWord),
        1 => Just(Damage::DropWord),
        1 => (1..4_usize).prop_map(Damage::DropLines),
        1 => Just(Damage::CopyLine),
        2 => (1..3_i128).prop_map(Damage::Overclaim),
        1 => Just(Damage::ClaimInfeasible),
        4 => Just(Damage::AnotherGraph),
        1 => Just(Damage::AnotherProblem),
    ]
}

/// A certificate, as the words of each line.
#[derive(Clone)]
struct SplitCertificate {
    lines: Vec<Vec<String>>,
}

fn words(line: &str) -> Vec<String> {
    line.split(' ').map(String::from).collect()
}

impl SplitCertificate {
    fn of(text: &str) -> Self {
        Self { lines: text.lines().map(words).collect() }
    }

    fn text(&self) -> String {
        self.lines.iter().map(|line| line.join(" ") + "\n").collect()
    }

    /// The lines that start with one of `keys`.
    fn find(&self, keys: &[&str]) -> Vec<usize> {
        let has_key = |&i: &usize| self.lines[i].first().is_some_and(|word| keys.contains(&word.as_str()));
        (0..self.lines.len()).filter(has_key).collect()
    }

    fn line(&self, key: &str) -> Option<usize> {
        self.find(&[key]).pop()
    }

    /// The lines of the problem and its options.
    fn problem_lines(&self) -> Option<Range<usize>> {
        Some(self.line("problem")?..self.line("decimals")?)
    }

    /// Adds to a word, if it is a number.
    fn nudge(&mut self, line: usize, position: usize, by: Cost) {
        if let Some(word) = self.lines[line].get_mut(position)
            && let Ok(number) = word.parse::<Cost>()
        {
            *word = number.wrapping_add(by).to_string();
        }
    }

    /// A stated solution would refute most false claims before the proof is read.
    fn without_solution(mut self) -> Self {
        let solution = self.line("cost").unwrap()..self.line("lower-bound").unwrap();
        self.lines.splice(solution, [words("cost none")]);
        self
    }

    /// `None` where earlier damage has left nothing to apply it to.
    fn apply(&mut self, damage: &Damage, [a, b, c]: &[Index; 3], donor: &Self) -> Option<()> {
        let line = a.index(self.lines.len());
        let word_count = self.lines[line].len();
        let [word, other] = [b, c].map(|index| index.index(word_count.max(1)));
        match *damage {
            Damage::Nudge(by) => self.nudge(line, word, by),
            Damage::Replace(number) => *self.lines[line].get_mut(word)? = number.to_string(),
            Damage::CopyWord => self.lines[line][word] = self.lines[line].get(other)?.clone(),
            Damage::DropWord if word_count == 0 => return None,
            Damage::DropWord => _ = self.lines[line].remove(word),
            Damage::DropLines(count) => _ = self.lines.drain(line..self.lines.len().min(line + count)),
            Damage::CopyLine => self.lines.insert(line, self.lines[b.index(self.lines.len())].clone()),
            Damage::Overclaim(by) => {
                self.nudge(self.line("lower-bound")?, 1, by);
                let lemmas = self.find(&["part", "lemma", "columns", "subgraph"]);
                self.nudge(*lemmas.get(a.index(lemmas.len() + 1))?, 2, by);
            }
            Damage::ClaimInfeasible => {
                let line = self.line("lower-bound")?;
                *self.lines[line].last_mut()? = "infeasible".into();
            }
            Damage::AnotherGraph => self.flip_pair([b, c])?,
            Damage::AnotherProblem => {
                let replaced = self.problem_lines().filter(|lines| !lines.is_empty())?;
                self.lines.splice(replaced, donor.lines[donor.problem_lines()?].to_vec());
            }
        }
        Some(())
    }

    /// Removes the edge between two vertices, or adds it.
    fn flip_pair(&mut self, ends: [&Index; 2]) -> Option<()> {
        let vertices = self.line("vertices")?;
        let edges = self.line("edges")?;
        let vertex_count = edges.abs_diff(vertices + 1).max(1);
        let [u, v] = ends.map(|index| index.index(vertex_count));
        let edge = words(&format!("{} {} 1", u.min(v), u.max(v)));
        if let Some(offset) = self.lines[edges..].iter().position(|line| line.len() == 3 && line[..2] == edge[..2]) {
            self.lines.remove(edges + offset);
            self.nudge(edges, 1, -1);
        } else {
            self.lines.insert(edges + 1, edge);
            self.nudge(edges, 1, 1);
        }
        Some(())
    }
}

#[test]
fn damage_never_proves_something_false() {
    let whole: Vec<_> = samples().iter().map(|(_, text)| SplitCertificate::of(text)).collect();
    let texts: Vec<_> = whole.iter().flat_map(|text| [text.clone(), text.clone().without_solution()]).collect();
    let optima = RefCell::new(HashMap::new());
    let accepted = Cell::new(0);
    let cases = std::env::var("PROPTEST_CASES").map_or(20_000, |cases| cases.parse().unwrap());
    let config = Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let strategy = (0..texts.len(), 0..texts.len(), vec((damage(), any::<[Index; 3]>()), 1..4));
    let result = TestRunner::new(config).run(&strategy, |(chosen, donor, damages)| {
        let mut text = texts[chosen].clone();
        for (damage, places) in &damages {
            text.apply(damage, places, &texts[donor]);
        }
        let text = text.text();
        let Ok(verified) = check(text.as_bytes(), 1) else { return Ok(()) };
        let instance = &verified.instance;
        let brute_force = || solutions(instance).iter().map(|&(_, cost)| cost).min().unwrap_or(INFEASIBLE);
        let optimum = *optima.borrow_mut().entry(format!("{instance:?}")).or_insert_with(brute_force);
        prop_assert!(verified.lower_bound <= optimum, "{text}");
        prop_assert_eq!(verified.solution.as_ref().map(|solution| instance.cost(solution)), verified.cost.map(Ok));
        prop_assert!(verified.summary().contains(instance.problem.name()));
        accepted.set(accepted.get() + 1);
        Ok(())
    });
    result.unwrap();
    assert!((cases / 50..cases / 2).contains(&accepted.get()), "{} of {cases} were accepted", accepted.get());
}
