//! Weights stay exact where they fit, and elsewhere the stated error is a bound.

use std::fmt::Write;

use clustercert_checker::{Instance, Problem, Resolution, Solution, decimal};
use proptest::prelude::*;
use rand::Rng;

use super::{instance, options, pose, read};
use crate::random::seeded;
use crate::report::Figures;
use crate::request::{Comparison, compare};
use crate::text::number::Decimal;

fn weights(instance: &Instance) -> Vec<String> {
    instance.links().map(|(_, _, weight)| instance.spell_weight(weight)).collect()
}

#[test]
fn modularity_is_exact_at_any_scale() {
    let plain = instance("modularity --weighted", "a b 1\nb c 2.5\nc d 3\n");
    let halves = Solution::from(vec![vec![0, 1], vec![2, 3]]);
    for power in [-300, -40, -18, 17, 40, 300] {
        let scaled =
            instance("modularity --weighted", &format!("a b 1e{power}\nb c 2.5e{power}\nc d 3e{power}\n"));
        assert_eq!((scaled.rounding, scaled.cost(&halves)), (None, plain.cost(&halves)));
        assert_eq!(weights(&scaled)[1], format!("2.5e{power}"));
    }
}

#[test]
fn asking_for_decimals_rounds_to_the_nearest() {
    let rounded =
        instance("cpm --resolution=1 --weighted --decimals=1", "a b 0.25\nb c 0.351\nc d -0.06\nd e 0.01\n");
    assert_eq!(weights(&rounded), ["0.2", "0.4", "-0.1", "0"]);
    assert_eq!((rounded.rounding.unwrap().needed, rounded.rounding_error().unwrap()), (false, "0.15".into()));
    assert_eq!(instance("modularity --weighted --decimals=5", "a b 0.25\n").rounding, None);
    let editing =
        instance("cluster-editing --weighted --decimals=0 --missing-cost=0.125", "a b 1.4\nb c 1\n");
    assert_eq!(
        (weights(&editing), editing.spell_weight(editing.missing_cost)),
        (vec!["1".into(); 2], "0.125".into())
    );
}

#[test]
fn no_precision_is_refused() {
    let long = format!("0.{}", "3".repeat(70));
    let graphs = [
        "a b 0.3333333333333333\nb c 200.66666666666666\n".to_string(),
        "a b 1e-300\nb c 0.5\n".to_string(),
        format!("a b {long}\nb c 1\n"),
        format!("a b 0.5{}1\nb c 1\n", "0".repeat(50)),
        "a b 0.5\nb a 1e-60\nb c 1\n".to_string(),
    ];
    let commands = [
        "modularity",
        "modularity --resolution=0.30000000000000004",
        "cpm --resolution=0.30000000000000004",
        "cluster-editing --threshold=0.4 --missing-cost=0.3333333333333333333333",
        "splex-editing --s=2",
        "local-partition --measure=size --q=1.00000000000000000001",
        "bounded-size --budget=1e6",
    ];
    for (graph, command) in graphs.iter().flat_map(|graph| commands.map(|command| (graph, command))) {
        let rounded = instance(&format!("{command} --weighted --repeats=sum"), graph);
        let error: f64 = rounded.rounding_error().expect(command).parse().unwrap();
        assert!(error < 1e-6 && rounded.rounding.unwrap().needed, "{command} on {graph}: {error}");
        let mut flags = vec!["--repeats=sum"];
        flags.extend(command.split(' ').filter(|flag| flag.starts_with("--threshold")));
        assert!(
            matches!(compare(&rounded, &read(graph), &options(&flags)), Ok(Comparison::Same(_))),
            "{command} {graph}"
        );
    }
}

#[test]
fn a_long_resolution_is_shortened_only_beside_rounded_weights() {
    let resolution =
        |graph| instance("modularity --weighted --resolution=0.30000000000000004", graph).problem;
    let fraction =
        |numerator, denominator| Problem::Modularity { resolution: Resolution { numerator, denominator } };
    assert_eq!(resolution("a b 0.3333333333333333\n"), fraction(3, 10));
    assert_eq!(resolution("a b 0.5\n"), fraction(7_500_000_000_000_001, 25_000_000_000_000_000));
    let path: String = (0..170_000).map(|v| format!("{v} {}\n", v + 1)).collect();
    let refusal = pose("modularity --resolution=1.2345678901234567", &path).map(drop).unwrap_err();
    assert!(refusal.cause.starts_with("--resolution is too large or too precise"), "{refusal}");
}

/// Both instances are exact, so the original's values come from the checker too.
#[test]
fn the_error_bounds_the_change_of_every_value() {
    let commands = [
        "modularity --as-given",
        "modularity --as-given --directed --resolution=3",
        "modularity --as-given --resolution=0",
        "cpm --as-given --directed --resolution=0.3",
        "cluster-editing --weighted --repeats=sum",
        "local-partition --weighted --repeats=sum --measure=size --p=5",
    ];
    let (mut random, mut nearest) = (seeded(1), 0.0_f64);
    for command in commands.iter().cycle().take(600) {
        let mut graph = String::from("a b 1.004\n");
        for _ in 0..random.random_range(1..8) {
            let [u, v] = [(); 2].map(|()| ["a", "b", "c", "d", "e"][random.random_range(0..5)]);
            writeln!(graph, "{u} {v} {}", decimal(random.random_range(1..3000), 3)).unwrap();
        }
        let original = instance(command, &graph);
        let rounded = instance(&format!("{command} --decimals={}", random.random_range(0..3)), &graph);
        let error: f64 = rounded.rounding_error().map_or(0.0, |error| error.parse().unwrap());
        for _ in 0..20 {
            let mut clusters = vec![Vec::new(); 3];
            for v in original.graph.vertices() {
                clusters[random.random_range(0..3)].push(v);
            }
            clusters.retain(|members| !members.is_empty());
            let solution = Solution::from(clusters);
            let [before, after] =
                [&original, &rounded].map(|side| Figures::of(side).float(side.cost(&solution).unwrap()));
            assert!((before - after).abs() <= error, "{command} on {graph}: {before}, {after}, {error}");
            nearest = nearest.max((before - after).abs() / error);
        }
    }
    assert!(nearest > 0.9, "the bound is needlessly loose");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn decimals_add_compare_and_round_as_integers_do(a in -9999i128..9999, b in -9999i128..9999, i in 0u32..9, j in 0u32..9) {
        let x = Decimal::parse(&decimal(a, i)).unwrap();
        let y = Decimal::parse(&format!("{b}00e-{}", j + 2)).unwrap();
        let (a, b) = (a * 10i128.pow(9 - i), b * 10i128.pow(9 - j));
        prop_assert_eq!(x.cmp(&y), a.cmp(&b));
        prop_assert_eq!(x.plus(y).unwrap().units(9), Some(a + b));
        prop_assert_eq!(x.units(0), Some(a.div_euclid(1_000_000_000)));
        let (rounded, distance) = x.rounded(j as i32).unwrap();
        prop_assert_eq!(distance.units(9), Some((rounded.units(9).unwrap() - a).abs()));
        prop_assert!(rounded.decimals() <= j && 2 * distance.units(9).unwrap() <= 10i128.pow(9 - j));
    }
}

/// A sum keeps a limited number of digits, so what is left when its large terms cancel is unknown.
#[test]
fn repeats_that_cancel_after_losing_digits_are_refused() {
    assert!(pose("modularity --as-given", "a b 1\na b 1e-50\na b -1\nc d 1e-50\n").is_err());
    assert!(pose("cpm --as-given --resolution=1", "a b 1e40\na b 1\na b 9e5\na b -1e40\n").is_err());
    assert_eq!(weights(&instance("cpm --as-given --resolution=1", "a b 1e9\na b 1\na b -1e9\n")), ["1"]);
}

#[test]
fn a_threshold_that_hangs_on_lost_digits_is_refused() {
    let just_under = format!("a b 0.{}\nb c 1\n", "9".repeat(60));
    let posed = pose("cluster-vertex-deletion --threshold=1", &just_under);
    assert!(posed.unwrap_err().cause.contains("told from the threshold"));
    assert_eq!(instance("cluster-vertex-deletion --threshold=0.5", &just_under).graph.edge_count(), 2);
}
