mod gaps;
mod posing;
mod rounding;
mod weighing;

use clustercert_checker::Instance;

use super::{GivenGraph, MEASURES, Posed, ProblemOptions, Question};
use crate::io::{self, ReadOptions};
use crate::text::{Result, suggest::choose};

fn read(text: &str) -> GivenGraph {
    io::parse_graph(text, "g", &ReadOptions::default()).unwrap()
}

/// Options from flags, as the command line makes them.
fn options(flags: &[&str]) -> ProblemOptions {
    let (mut options, mut words) =
        (ProblemOptions::default(), flags.iter().flat_map(|flag| flag.splitn(2, '=')));
    while let Some(flag) = words.next() {
        let mut text = || words.next().map(String::from);
        match flag {
            "--weighted" => options.weighted = true,
            "--loops" => options.loops = true,
            "--directed" => options.directed = true,
            "--as-given" => options.as_given = true,
            "--repeats" => options.repeats = text().map(|rule| rule.parse().unwrap()),
            "--decimals" => options.decimals = text().map(|decimals| decimals.parse().unwrap()),
            "--s" => options.s = text().map(|s| s.parse().unwrap()),
            "--p" => options.p = text().map(|p| p.parse().unwrap()),
            "--size" => options.size = text().map(|size| size.parse().unwrap()),
            "--measure" => options.measure = text().map(|name| choose("measure", &name, &MEASURES).unwrap()),
            "--q" => options.q = text(),
            "--vertex" => options.vertex = text(),
            "--budget" => options.budget = text(),
            "--terminals" => options.terminals = text().as_deref().map(io::name_list),
            "--resolution" => options.resolution = text(),
            "--threshold" => options.threshold = text(),
            "--missing-cost" => options.missing_cost = text(),
            _ => panic!("no flag {flag}"),
        }
    }
    options
}

/// `command` is a problem and its flags, between spaces.
fn pose(command: &str, graph: &str) -> Result<Posed> {
    let words: Vec<_> = command.split(' ').collect();
    Question::new(words[0].parse()?, &options(&words[1..]))?.pose(&read(graph))
}

fn instance(command: &str, graph: &str) -> Instance {
    pose(command, graph).unwrap().instance
}
