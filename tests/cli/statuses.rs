//! Statuses, verdicts and exit codes, in JSON.

use serde_json::json;

use crate::program::{Folder, fields};

const RANGE: &str = "status cost lower_bound certified";

#[test]
fn karate_costs_50() {
    let result = Folder::new().json(0, "solve cluster-editing karate.gr");
    assert_eq!(fields(&result, RANGE), "optimal 50 50 true");
    assert_eq!(result["graph"], json!({"vertices": 34, "edges": 78}));
    let count = |key: &str| result[key].as_array().unwrap().len();
    assert_eq!(count("inserted_edges") + count("deleted_edges"), 50);
    assert!(result["certificate_bytes"].as_u64() > Some(0) && result["check_seconds"].is_number());
}

#[test]
fn the_real_split_is_far_off_and_the_better_one_is_optimal() {
    let folder = Folder::new();
    let result = folder.json(1, "certify cluster-editing karate.gr karate-split.csv --output better.csv");
    assert_eq!(fields(&result, "verdict given_cost cost certified"), "suboptimal 216 50 true");
    let result = folder.json(0, "certify cluster-editing karate.gr better.csv");
    assert_eq!(fields(&result, "verdict given_cost cost certified"), "optimal 50 50 true");
}

#[test]
fn modularity_is_shown_as_quality() {
    let result = Folder::new().json(1, "certify modularity karate.gr karate-split.csv");
    let qualities = "0.358234714003945 0.41978961209730";
    assert!(fields(&result, "given_quality quality").starts_with(qualities), "{result}");
    assert_eq!(result["quality"], result["quality_bound"]);
}

#[test]
fn at_most_finds_a_solution_or_proves_that_there_is_none() {
    let folder = Folder::new();
    let result = folder.json(1, "solve cluster-editing karate.gr --at-most 49");
    assert_eq!(fields(&result, &format!("{RANGE} clusters")), "infeasible null 50 true null");
    assert!(folder.json(0, "solve cluster-editing karate.gr --at-most 55")["cost"].as_i64().unwrap() <= 55);
}

#[test]
fn weighted_costs_are_exact() {
    let folder = Folder::new();
    folder.write("paths.txt", "a b 0.1\nb c 5\nd e 0.2\ne f 5\n");
    assert_eq!(
        fields(&folder.json(0, "solve cluster-editing paths.txt --weighted"), RANGE),
        "optimal 0.3 0.3 true"
    );
    folder.json(1, "solve cluster-editing paths.txt --weighted --at-most 0.29");
}

#[test]
fn a_named_method_is_certified_only_on_request() {
    let (folder, line) = (Folder::new(), "solve cluster-editing bridge.txt --method search-tree");
    assert_eq!(fields(&folder.json(0, line), RANGE), "optimal 1 1 false");
    let result = folder.json(0, &format!("{line} --certificate found.cert"));
    assert_eq!(fields(&result, &format!("{RANGE} method")), "optimal 1 1 true search-tree");
    let result = folder.json(1, &format!("{line} --at-most 0 --certificate none.cert"));
    assert_eq!(fields(&result, RANGE), "infeasible null 1 true");
    assert_eq!(fields(&folder.json(0, "check none.cert"), "valid cost lower_bound"), "true null 1");
}

#[test]
fn each_guarantee_has_its_statuses() {
    let folder = Folder::new();
    let status = |code, line: &str| fields(&folder.json(code, &format!("solve {line}")), "status");
    assert_eq!(status(0, "bounded-size karate.gr --budget 30 --method min-cut"), "feasible");
    assert_eq!(status(1, "bounded-size karate.gr --budget 17 --method min-cut"), "infeasible");
    assert_eq!(status(0, "bounded-size bridge.txt --budget 4 --method tree-greedy"), "approximate");
    let missed =
        folder.json(3, "solve local-partition bridge.txt --measure size --p 2 --q 1 --method colour-coding");
    assert_eq!(missed["status"], "unknown");
    assert!(missed["failure_probability"].as_f64().unwrap() <= 1e-6);
}

#[test]
fn a_partition_beyond_q_is_invalid() {
    let folder = Folder::new();
    folder.write("halves.txt", "ann bob cy\ndee eve flo\n");
    let result = folder.json(1, "certify local-partition bridge.txt halves.txt --measure size --p 3 --q 0");
    assert_eq!(fields(&result, "verdict reason"), "invalid a cluster has boundary 1, and the limit is 0");
}

#[test]
fn every_problem_lists_auto_first() {
    let methods = Folder::new().json(0, "methods");
    let by_problem = methods.as_array().unwrap().chunk_by(|a, b| a["problem"] == b["problem"]);
    let first: Vec<_> = by_problem.map(|methods| fields(&methods[0], "method guarantee")).collect();
    assert_eq!(first, ["auto exact"; 11]);
}

#[test]
fn a_kernel_keeps_the_answer() {
    let folder = Folder::new();
    folder.write("more.txt", &(folder.read("bridge.txt") + "p q\nq r\nr s\ns p\nx y\n"));
    for problem in ["cluster-editing", "cluster-vertex-deletion", "highly-connected-deletion"] {
        let solve =
            |code, rest: &str| folder.json(code, &format!("solve {problem} {rest} --method brute-force"));
        let optimum = solve(0, "more.txt")["cost"].as_i64().unwrap();
        let result =
            folder.json(0, &format!("reduce {problem} more.txt --at-most {optimum} --output kernel.gr"));
        assert!(result["kernel"]["vertices"].as_u64().unwrap() < 12);
        assert_eq!(solve(0, "kernel.gr")["cost"], result["budget"], "{problem}");
        assert_eq!(
            folder.json(1, &format!("reduce {problem} more.txt --at-most -1"))["status"],
            "infeasible"
        );
    }
}

#[test]
fn a_method_that_gave_up_does_not_exit_with_0() {
    let folder = Folder::new();
    folder.json(0, "generate path -n 60 --output path.gr");
    let stopped =
        folder.json(3, "solve bounded-size path.gr --budget 35 --method tree-greedy --time-limit 0");
    assert_eq!(fields(&stopped, "status cost"), "feasible 59");
    assert!(fields(&stopped, "reason").contains("guarantee does not hold"));

    folder.json(0, "generate star -n 201 --output star.gr");
    let star = folder.json(3, "solve local-partition star.gr --measure size --p 150 --method colour-coding");
    assert_eq!(fields(&star, "status failure_probability"), "feasible 1.0");
    assert!(fields(&star, "reason").contains("at most 128 colours"));
}
