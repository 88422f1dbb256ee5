//! The kept proof refutes the exported file, by a checker that shares nothing with Varisat.

use std::collections::{BTreeSet, HashMap, HashSet};

use clustercert_checker::{Cost, INFEASIBLE, Instance};
use clustercert_oracles::{Export, Format, Query, brute_force, write_lrat};

use crate::cases::{KINDS, case};

fn numbers(text: &str) -> Vec<i64> {
    text.split(' ').map(|word| word.parse().unwrap()).collect()
}

/// The numbers of a list that ends in its only 0.
fn closed_list(numbers: &[i64]) -> Result<&[i64], &'static str> {
    match numbers.split_last() {
        Some((0, list)) if !list.contains(&0) => Ok(list),
        _ => Err("a list does not end in 0"),
    }
}

/// Accepts a proof whose ids increase, and whose clauses follow along their hints up to the empty one.
fn check(cnf: &str, proof: &str) -> Result<(), &'static str> {
    let mut clauses = HashMap::new();
    for (id, line) in (1..).zip(cnf.lines().filter(|line| !line.starts_with(['c', 'p']))) {
        clauses.insert(id, closed_list(&numbers(line))?.to_vec());
    }
    let mut last_id = clauses.len() as i64;
    let mut is_refuted = false;
    for line in proof.lines() {
        let (id, rest) = line.split_once(' ').ok_or("a line has only an id")?;
        let id: i64 = id.parse().unwrap();
        if let Some(deleted) = rest.strip_prefix("d ") {
            if id != last_id {
                return Err("a deletion does not carry the last id");
            }
            for old in closed_list(&numbers(deleted))? {
                clauses.remove(old).ok_or("a deleted clause is not there")?;
            }
            continue;
        }
        if id <= last_id {
            return Err("an id does not increase");
        }
        let rest = numbers(rest);
        let length = rest.iter().position(|&number| number == 0).ok_or("a list does not end in 0")?;
        let (clause, hints) = (&rest[..length], closed_list(&rest[length + 1..])?);
        propagate(&clauses, clause, hints)?;
        clauses.insert(id, clause.to_vec());
        is_refuted |= clause.is_empty();
        last_id = id;
    }
    if is_refuted { Ok(()) } else { Err("there is no empty clause") }
}

/// With the clause false, each hint must be a unit until one is a conflict.
fn propagate(clauses: &HashMap<i64, Vec<i64>>, clause: &[i64], hints: &[i64]) -> Result<(), &'static str> {
    if !hints.iter().all(|hint| clauses.contains_key(hint)) {
        return Err("a hint is not there");
    }
    let mut falsified: HashSet<_> = clause.iter().copied().collect();
    for hint in hints {
        let open: BTreeSet<_> = clauses[hint].iter().filter(|literal| !falsified.contains(literal)).collect();
        match (open.first(), open.len()) {
            (None, _) => return Ok(()),
            (Some(&unit), 1) => falsified.insert(-unit),
            _ => return Err("a hint is not a unit"),
        };
    }
    Err("the hints end in no conflict")
}

/// Whether a proof was written, which must be just when the checker here accepts it.
fn is_refuted(instance: &Instance, most: Cost) -> bool {
    let query = Query { at_most: Some(most), ..Query::new(instance) };
    let (mut cnf, mut proof) = (Vec::new(), Vec::new());
    Export::new(&query, Format::Cnf).unwrap().write(&mut cnf).unwrap();
    let refuted = write_lrat(&query, &mut proof).unwrap();
    let expected = if refuted { Ok(()) } else { Err("there is no empty clause") };
    let verdict = check(str::from_utf8(&cnf).unwrap(), str::from_utf8(&proof).unwrap());
    assert_eq!(verdict, expected, "at most {most}: {instance:?}");
    refuted
}

#[test]
fn the_checker_here_refuses_each_defect() {
    let cnf = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
    assert_eq!(check(cnf, "5 1 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0\n"), Ok(()));
    for (proof, defect) in [
        ("4 1 0 1 2 0", "an id does not increase"),
        ("6 1 0 1 2 0\n5 0 6 3 4 0", "an id does not increase"),
        ("5 1 0 1 2 0\n1 d 2 0", "a deletion does not carry the last id"),
        ("4 d 1 1 0", "a deleted clause is not there"),
        ("4 d 1 0\n5 1 0 1 2 0", "a hint is not there"),
        ("5 0 1 2 0", "a hint is not a unit"),
        ("5 1 0 1 0", "the hints end in no conflict"),
        ("5 1 0 1 2", "a list does not end in 0"),
        ("5 1 0 1 2 0", "there is no empty clause"),
    ] {
        assert_eq!(check(cnf, proof), Err(defect), "{proof}");
    }
}

#[test]
fn the_proof_refutes_the_export_below_the_optimum_and_not_at_it() {
    for (kind, seed) in KINDS.flat_map(|kind| (0..14).map(move |seed| (kind, seed))) {
        let instance = case(kind, 2 + seed as u32 % 7, 1 + seed as i64 % 2 * 8, seed);
        let best = brute_force(&Query::new(&instance)).lower_bound.unwrap();
        assert!(is_refuted(&instance, best - 1), "{instance:?}");
        assert_eq!(is_refuted(&instance, best), best == INFEASIBLE, "{instance:?}");
    }
}
