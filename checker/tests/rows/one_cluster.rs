//! The rows of an `each` lemma, and its sum over the clusters.

use clustercert_checker::{Axioms, Cost, Graph, INFEASIBLE, Instance, Limit, Measure, Problem, Solution, Vertex};

use crate::{assert_refused, edge_sets, members, slack, spelled, verdict};

const N: Vertex = 4;

fn weighted_graphs(vertex_weights: [i64; N as usize]) -> impl Iterator<Item = Graph> {
    let weighted =
        |edges: Vec<(Vertex, Vertex)>| edges.into_iter().map(|(u, v)| (u, v, i64::from(u + v) % 3)).collect();
    edge_sets(N).map(move |edges| Graph::new(vertex_weights.to_vec(), weighted(edges)).unwrap())
}

/// The sets that are a cluster of some solution that costs less than `bound`.
fn clusters_below(instance: &Instance, bound: Cost) -> Vec<u32> {
    // The digits of `code` are the vertices' clusters.
    let partition = |code: u32| {
        (0..N).map(|label| (0..N).filter(|v| code / N.pow(*v) % N == label).map(|v| 1 << v).sum()).collect()
    };
    let candidates: Vec<Vec<u32>> = if instance.problem.is_one_cluster() {
        (1..1 << N).map(|set| vec![set]).collect()
    } else {
        (0..N.pow(N - 1)).map(partition).collect()
    };
    let is_cheap = |sets: &Vec<u32>| {
        let clusters: Vec<_> = sets.iter().filter(|&&set| set != 0).map(|&set| members(set)).collect();
        instance.cost(&Solution::from(clusters)).is_ok_and(|cost| cost < bound)
    };
    let mut clusters: Vec<u32> = candidates.into_iter().filter(is_cheap).flatten().filter(|&set| set != 0).collect();
    clusters.sort_unstable();
    clusters.dedup();
    clusters
}

/// Asserts that every cluster obeys every line, and returns the sets that do.
fn obeying(instance: &Instance, bound: Cost, lines: &[String]) -> Vec<u32> {
    let axioms = Axioms::new(instance).below(bound);
    let rows: Vec<_> = lines.iter().map(|line| axioms.cluster_row(line).unwrap()).collect();
    let obeying: Vec<u32> = (1..1 << N).filter(|&set| rows.iter().all(|row| slack(row, set) >= 0)).collect();
    for cluster in clusters_below(instance, bound) {
        assert!(obeying.contains(&cluster), "{instance:?} below {bound}: {cluster:b} breaks a row");
    }
    obeying
}

fn common_lines() -> Vec<String> {
    let pairs = (0..N).flat_map(|u| (0..N).filter(move |&v| v != u).map(move |v| (u, v)));
    let loads = (0..1 << N).map(|set| format!("load {}", spelled(&members(set))));
    pairs.flat_map(|(u, v)| [format!("cut {u} {v}"), format!("both {u} {v}")]).chain(loads).collect()
}

#[test]
fn every_cluster_of_a_local_partition_obeys_the_rows_and_no_other_set_does() {
    let mut lines = common_lines();
    for (core, others) in (0..1 << N).flat_map(|core| (0..1 << N).map(move |others| (core, others))) {
        if core & others == 0 {
            lines.push(format!("measure {}: {}", spelled(&members(core)), spelled(&members(others))));
        }
    }
    for graph in weighted_graphs([0; 4]) {
        for measure in [Measure::Size, Measure::Nonedge, Measure::Nondeg] {
            for (p, q) in (0..4).flat_map(|p| [0, 2, 4].map(|q| (p, q))) {
                for (limit, bound) in [(Limit::Measure(p), Cost::from(q) + 1), (Limit::Boundary(q), p as Cost + 1)] {
                    let instance =
                        |vertex| Instance::new(Problem::LocalPartition { measure, limit, vertex }, graph.clone());
                    obeying(&instance(None), bound, &lines);
                    let mut around = obeying(&instance(Some(0)), bound, &lines);
                    around.retain(|set| set & 1 == 1);
                    assert_eq!(around, clusters_below(&instance(Some(0)), bound));
                }
            }
        }
    }
}

#[test]
fn every_cluster_of_bounded_size_obeys_the_rows() {
    let mut lines = common_lines();
    lines.push("terminals".into());
    let mut ruled_out = 0;
    for graph in weighted_graphs([1, 0, 2, 1]) {
        for budget in 0..8 {
            for terminals in [vec![], vec![0, 2], vec![3, 1, 0]] {
                let instance = Instance::new(Problem::BoundedSize { budget, terminals }, graph.clone());
                ruled_out += 15 - obeying(&instance, INFEASIBLE, &lines).len();
            }
        }
    }
    assert!(ruled_out > 1000);
}

fn local(p: &str, q: &str, vertex: &str) -> String {
    format!("local-partition;measure size;p {p};q {q};vertex {vertex}")
}

/// Alone or with one other, the centre of a star with three leaves has a boundary of 2 or more.
const CENTRE: &str = "each 1 0 -1 y0;split y0 1;row 0 1 load 0 1 2 3;row 1 1 measure : 0 1 2 3;\
                      row 2 1 cut 0 1;row 3 1 cut 0 2;row 4 1 cut 0 3;leaf;drop 0 1 2 3 4;leaf;end";

fn star() -> Graph {
    Graph::unweighted(4, [(0, 1), (0, 2), (0, 3)]).unwrap()
}

#[test]
fn a_vertex_without_a_cluster_refutes_only_what_needs_one() {
    let proof = format!("{CENTRE};lemma 1 1;add 1 sum 0;leaf;end");
    assert_eq!(verdict(&local("2", "none", "none"), &star(), "2", &proof), Ok(()));
    assert_eq!(verdict(&local("2", "none", "0"), &star(), "2", &proof), Ok(()));
    assert_eq!(verdict(&local("none", "1", "none"), &star(), "3", &proof), Ok(()));
    for (p, q, vertex, bound) in
        [("2", "none", "1", "2"), ("2", "none", "none", "3"), ("3", "none", "none", "2"), ("none", "1", "none", "4")]
    {
        assert_refused(verdict(&local(p, q, vertex), &star(), bound, &proof), "too weak");
    }
    assert!(verdict(&local("2", "none", "none"), &star(), "infeasible", &proof).is_err());
}

#[test]
fn rows_about_one_cluster_and_about_the_solution_do_not_mix() {
    let after_centre = |rest: &str| format!("{CENTRE};{rest};leaf;end");
    for (proof, reason) in [
        (after_centre("lemma 1 1;add 1 lemma 0"), "only a lemma can be used"),
        (after_centre("lemma 1 1;add 1 sum 1"), "only an earlier each lemma"),
        (after_centre("lemma 1 0;leaf;end;lemma 1 1;add 1 sum 0"), "only an earlier each lemma"),
        (after_centre("lemma 1 1;add 1 load 0 1"), "not an axiom"),
        (after_centre("lemma 1 1;add 1 both 0 1"), "not an axiom"),
        (after_centre("each 1 0;add 1 sum 0"), "not an axiom of a cluster"),
        (after_centre("lemma 1 0;leaf;end;each 1 0;add 1 lemma 1"), "not an axiom of a cluster"),
        (after_centre("each 1 0;add 1 terminals"), "not an axiom of a cluster"),
        (after_centre("each 1 1"), "must be 0"),
        (after_centre("each 1 0 1 i1,2;leaf;end;lemma 1 1;add 1 sum 0"), "cannot be summed"),
        (after_centre("each 1 0;add 1 cut 1 1"), "not a pair of different vertices"),
        (after_centre("each 1 0;add 1 both 1 4"), "not a pair of different vertices"),
        (after_centre("each 1 0;add 1 load 0 1 1"), "increasing order"),
        (after_centre("each 1 0;add 1 measure 0 1 : 1"), "overlap"),
        (CENTRE.to_string(), "a lower bound of only 0"),
    ] {
        assert_refused(verdict(&local("2", "none", "none"), &star(), "2", &proof), reason);
    }
}

#[test]
fn prices_bound_the_cut_and_must_hold_for_every_cluster() {
    let edge = Graph::new(vec![0, 0], vec![(0, 1, 3)]).unwrap();
    let proof = |least: u32| {
        format!(
            "each 1 0 -3 y0 -3 y1 3 d0,1;split y0 1;split y1 1;row 0 6 terminals;leaf;drop 0;row 1 3 cut 0 1;leaf;\
             drop 1;add 3 cut 1 0;leaf;end;part 2 {least} 0 1;add 1 sum 0;leaf;end"
        )
    };
    assert_eq!(verdict("bounded-size;budget 4;terminals 0 1", &edge, "3", &proof(3)), Ok(()));
    assert_refused(verdict("bounded-size;budget 4;terminals 0 1", &edge, "4", &proof(4)), "too weak");
    assert_refused(verdict("bounded-size;budget 4;terminals 0", &edge, "3", &proof(3)), "too weak");
    assert_refused(verdict("cpm;resolution 0 1", &edge, "0", &proof(3)), "not an axiom of a cluster");
}
