//! A damaged certificate is refused, or still claims something that brute force confirms.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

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

#[derive(Clone)]
struct Text(Vec<Vec<String>>);

impl Text {
    fn of(text: &str) -> Self {
        Self(text.lines().map(|line| line.split(' ').map(String::from).collect()).collect())
    }

    fn find(&self, keys: &[&str]) -> Vec<usize> {
        (0..self.0.len()).filter(|&i| self.0[i].first().is_some_and(|word| keys.contains(&word.as_str()))).collect()
    }

    fn line(&self, key: &str) -> Option<usize> {
        self.find(&[key]).pop()
    }

    /// Adds to a word that is a number, and returns the sum.
    fn nudge(&mut self, line: usize, position: usize, by: Cost) -> Option<Cost> {
        let word = self.0[line].get_mut(position)?;
        let sum = word.parse::<Cost>().ok()?.wrapping_add(by);
        *word = sum.to_string();
        Some(sum)
    }

    /// A stated solution would refute most false claims before the proof is read.
    fn without_solution(mut self) -> Self {
        let solution = self.line("cost").unwrap()..self.line("lower-bound").unwrap();
        self.0.splice(solution, Self::of("cost none").0);
        self
    }

    /// `None` where earlier damage has left nothing to apply it to.
    fn apply(&mut self, damage: &Damage, [a, b, c]: &[Index; 3], donor: &Self) -> Option<()> {
        let line = a.index(self.0.len());
        let [word, other] = [b, c].map(|index| index.index(self.0[line].len().max(1)));
        match *damage {
            Damage::Nudge(by) => _ = self.nudge(line, word, by),
            Damage::Replace(number) => *self.0[line].get_mut(word)? = number.to_string(),
            Damage::CopyWord => self.0[line][word] = self.0[line].get(other)?.clone(),
            Damage::DropWord => drop((word < self.0[line].len()).then(|| self.0[line].remove(word))),
            Damage::DropLines(count) => drop(self.0.drain(line..self.0.len().min(line + count))),
            Damage::CopyLine => self.0.insert(line, self.0[b.index(self.0.len())].clone()),
            Damage::Overclaim(by) => {
                self.nudge(self.line("lower-bound")?, 1, by);
                let lemmas = self.find(&["part", "lemma", "columns", "subgraph"]);
                self.nudge(*lemmas.get(a.index(lemmas.len() + 1))?, 2, by);
            }
            Damage::ClaimInfeasible => {
                let line = self.line("lower-bound")?;
                *self.0[line].last_mut()? = "infeasible".into();
            }
            Damage::AnotherGraph => {
                let (vertices, edges) = (self.line("vertices")?, self.line("edges")?);
                let [u, v] = [b, c].map(|index| index.index(edges.abs_diff(vertices + 1).max(1)));
                let edge = Self::of(&format!("{} {} 1", u.min(v), u.max(v))).0.remove(0);
                let present = self.0[edges..].iter().position(|line| line.len() == 3 && line[..2] == edge[..2]);
                match present {
                    Some(offset) => drop(self.0.remove(edges + offset)),
                    None => self.0.insert(edges + 1, edge),
                }
                self.nudge(edges, 1, if present.is_some() { -1 } else { 1 });
            }
            Damage::AnotherProblem => {
                let options = |text: &Self| Some(text.line("problem")?..text.line("decimals")?);
                self.0.splice(options(self).filter(|lines| !lines.is_empty())?, donor.0[options(donor)?].to_vec());
            }
        }
        Some(())
    }
}

#[test]
fn damage_never_proves_something_false() {
    let whole: Vec<_> = samples().iter().map(|(_, text)| Text::of(text)).collect();
    let texts: Vec<_> = whole.iter().flat_map(|text| [text.clone(), text.clone().without_solution()]).collect();
    let (optima, accepted) = (RefCell::new(HashMap::new()), Cell::new(0));
    let cases = std::env::var("PROPTEST_CASES").map_or(20_000, |cases| cases.parse().unwrap());
    let config = Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let strategy = (0..texts.len(), 0..texts.len(), vec((damage(), any::<[Index; 3]>()), 1..4));
    let result = TestRunner::new(config).run(&strategy, |(chosen, donor, damages)| {
        let mut text = texts[chosen].clone();
        for (damage, places) in &damages {
            text.apply(damage, places, &texts[donor]);
        }
        let text: String = text.0.iter().map(|line| line.join(" ") + "\n").collect();
        let Ok(verified) = check(text.as_bytes(), 1) else { return Ok(()) };
        let (instance, mut optima) = (&verified.instance, optima.borrow_mut());
        let optimum = || solutions(instance).iter().map(|&(_, cost)| cost).min().unwrap_or(INFEASIBLE);
        prop_assert!(verified.lower_bound <= *optima.entry(format!("{instance:?}")).or_insert_with(optimum), "{text}");
        prop_assert_eq!(verified.solution.as_ref().map(|solution| instance.cost(solution)), verified.cost.map(Ok));
        prop_assert!(verified.summary().contains(instance.problem.name()));
        accepted.set(accepted.get() + 1);
        Ok(())
    });
    result.unwrap();
    assert!((cases / 50..cases / 2).contains(&accepted.get()), "{} of {cases} were accepted", accepted.get());
}
