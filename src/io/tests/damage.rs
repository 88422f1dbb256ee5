//! The fuzzers' seeds, damaged at random: a short, repeatable run of the fuzz targets.

use std::{fs, path::Path};

use rand::{Rng, seq::IndexedRandom};

use crate::io::any_bytes::{as_graph, as_solution};

fn try_damaged(folder: &str, rounds: usize, target: fn(&[u8])) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds").join(folder);
    let mut seeds: Vec<_> =
        fs::read_dir(folder).unwrap().map(|file| fs::read(file.unwrap().path()).unwrap()).collect();
    seeds.sort();
    let mut random = crate::random::seeded(1);
    for _ in 0..rounds {
        let mut input = seeds.choose(&mut random).unwrap().clone();
        for _ in 0..random.random_range(1..5) {
            let start = random.random_range(1..=input.len());
            let end = input.len().min(start + [0, 1, 1, 3, 20, 200].choose(&mut random).unwrap());
            let donor = seeds.choose(&mut random).unwrap();
            let piece =
                donor.iter().skip(random.random_range(0..donor.len())).take(random.random_range(0..4));
            input.splice(start..end, piece.copied());
        }
        input[0] = if random.random() { random.random() } else { b' ' };
        let outcome = std::panic::catch_unwind(|| target(&input));
        assert!(outcome.is_ok(), "{:?}", input.escape_ascii().to_string());
    }
}

#[test]
fn damaged_graphs() {
    try_damaged("graphs", 20_000, as_graph);
}

#[test]
fn damaged_solutions() {
    try_damaged("solutions", 10_000, as_solution);
}
