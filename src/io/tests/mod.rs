mod damage;
mod doubts;
mod formats;
mod outputs;
mod refusals;
mod solutions;
mod tables;

use super::{ReadOptions, parse_graph};
use crate::request::GivenGraph;
use crate::text::Error;

fn read(bytes: impl AsRef<[u8]>) -> Result<GivenGraph, Error> {
    parse_graph(bytes.as_ref(), "g", &ReadOptions::default())
}

/// As in `a-b:2 b-c:1 d`: each edge with its weight, then the vertices without edges, all by name.
fn spelled(file: &GivenGraph) -> String {
    let mut lone = vec![true; file.names.len()];
    let edges = file.weighted_pairs().map(|((u, v), weight)| {
        (lone[u as usize], lone[v as usize]) = (false, false);
        let (u, v) = (&file.names[u as usize], &file.names[v as usize]);
        let weight = weight.map(|weight| format!(":{weight}"));
        format!("{}-{}{}", u.min(v), u.max(v), weight.unwrap_or_default())
    });
    let mut parts: Vec<_> = edges.collect();
    parts.sort();
    parts.extend(file.names.iter().zip(lone).filter(|(_, lone)| *lone).map(|(name, _)| name.clone()));
    parts.join(" ")
}

/// Reports every case that fails, not just the first.
#[track_caller]
fn expect_all<T: std::fmt::Debug>(
    cases: &[(T, &str)],
    outcome: impl Fn(&T) -> String,
    fits: fn(&str, &str) -> bool,
) {
    let outcomes = cases.iter().map(|(case, expected)| (case, expected, outcome(case)));
    let failures = outcomes.filter(|(_, expected, found)| !fits(found, expected));
    let report: Vec<_> = failures
        .map(|(case, expected, found)| format!("{case:?}\n  expected {expected}\n  found {found}"))
        .collect();
    assert!(report.is_empty(), "{}", report.join("\n"));
}

#[track_caller]
fn expect_graphs(cases: &[(&str, &str)]) {
    let outcome = |text: &&str| read(text).map_or_else(|error| error.to_string(), |file| spelled(&file));
    expect_all(cases, outcome, |found, expected| found == expected);
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}
