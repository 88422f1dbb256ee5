//! The kept proof refutes the exported file, by a checker that shares nothing with Varisat.

use std::collections::{HashMap, HashSet};

use clustercert_checker::INFEASIBLE;
use clustercert_oracles::{Export, Format, Query, brute_force, write_lrat};

use crate::cases::{KINDS, case};

fn numbers(line: &str) -> Vec<i64> {
    line.split_whitespace().filter(|&word| word != "d").map(|word| word.parse().unwrap()).collect()
}

/// Whether each added clause follows by unit propagation along its hints, up to the empty one.
fn refutes(cnf: &str, proof: &str) -> bool {
    let lines = cnf.lines().filter(|line| !line.starts_with(['c', 'p']));
    let mut clauses: HashMap<i64, Vec<i64>> = (1..).zip(lines.map(numbers)).collect();
    clauses.values_mut().for_each(|clause| clause.retain(|&literal| literal != 0));
    for line in proof.lines() {
        let step = numbers(line);
        let mut parts = step[1..].split(|&number| number == 0);
        let clause = parts.next().unwrap();
        if line.contains('d') {
            clauses.retain(|id, _| !clause.contains(id));
            continue;
        }
        let mut falsified: HashSet<_> = clause.iter().copied().collect();
        let mut conflict = false;
        for hint in parts.next().unwrap() {
            match clauses[hint].iter().filter(|literal| !falsified.contains(literal)).collect::<Vec<_>>()[..]
            {
                [] => conflict = true,
                [unit] => drop(falsified.insert(-unit)),
                _ => return false,
            }
        }
        if !conflict || clause.is_empty() {
            return conflict;
        }
        clauses.insert(step[0], clause.to_vec());
    }
    false
}

#[test]
fn the_proof_refutes_the_export_below_the_optimum_and_not_at_it() {
    for (kind, seed) in KINDS.flat_map(|kind| (0..6).map(move |seed| (kind, seed))) {
        let instance = case(kind, 2 + seed as u32, 1 + seed as i64 % 2 * 8, seed);
        let best = brute_force(&Query::new(&instance)).lower_bound.unwrap();
        let [below, at] = [best - 1, best].map(|most| {
            let query = Query { at_most: Some(most), ..Query::new(&instance) };
            let (mut cnf, mut proof) = (Vec::new(), Vec::new());
            Export::new(&query, Format::Cnf).unwrap().write(&mut cnf).unwrap();
            let refuted = write_lrat(&query, &mut proof).unwrap();
            let checked = refutes(str::from_utf8(&cnf).unwrap(), str::from_utf8(&proof).unwrap());
            assert_eq!(checked, refuted, "at most {most}: {instance:?}");
            refuted
        });
        assert_eq!((below, at), (true, best == INFEASIBLE), "{instance:?}");
    }
}
