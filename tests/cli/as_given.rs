//! The graph as it is: what a result says about it, and what `check` makes of its certificate.

use serde_json::json;

use crate::program::{Folder, fields};

/// networkx gives the halves a modularity of 0.296875.
const ARCS: &str =
    "*Vertices 4\n1 a\n2 b\n3 c\n4 d\n*Arcs\n1 2 3\n2 1 1\n1 2 1\n2 3 2\n3 4 4\n4 4 4\n4 1 1\n";
const FLOATS: &str =
    "a b 0.3333333333333333\nb c 0.1\na c 0.7071067811865476\nc d 0.05\nd e 2.718281828459045\n";

#[test]
fn a_result_says_what_it_left_out_in_every_form() {
    let folder = Folder::new();
    folder.write("arcs.net", ARCS);
    let ran = folder.run("solve modularity arcs.net --report page.html");
    for flag in ["--weighted", "--directed", "--loops", "--repeats sum"] {
        let words = format!("({flag} takes them in)");
        assert!(ran.stdout.contains(&words) && folder.read("page.html").contains(&words), "{flag}");
    }
    let result = folder.json(0, "solve modularity arcs.net");
    assert_eq!(result["ignored"], json!(["weights", "directions", "loops", "repeats"]));
    assert_eq!(result["notices"], json!(Vec::from_iter(ran.stderr.lines())));
    assert_eq!(fields(&result, "rounding gap"), "null 0.0");
}

#[test]
fn the_whole_graph_is_certified_and_checked() {
    let folder = Folder::new();
    folder.write("arcs.net", ARCS);
    folder.write("halves.clusters", "a b\nc d\n");
    let result =
        folder.json(0, "certify modularity arcs.net halves.clusters --as-given --certificate c -o g.graphml");
    assert_eq!(fields(&result, "verdict given_quality ignored"), "optimal 0.296875 []");
    assert_eq!(result["graph"], json!({"vertices": 4, "edges": 6}));
    assert!(folder.read("c").starts_with("clustercert-certificate 2\n"));
    for graph in ["arcs.net", "arcs.net --as-given", "g.graphml"] {
        let checked = folder.json(0, &format!("check c --graph {graph}"));
        assert_eq!(fields(&checked, "options ignored"), "--resolution 1 --directed --loops []");
    }
}

#[test]
fn a_certificate_has_the_lowest_version_that_it_needs() {
    let folder = Folder::new();
    folder.json(0, "solve modularity lesmis.csv --as-given --decimals 3 --certificate c");
    assert!(folder.read("c").starts_with("clustercert-certificate 1\n"));
}

#[test]
fn floats_are_rounded_and_the_original_is_recognised() {
    let folder = Folder::new();
    folder.write("floats.txt", FLOATS);
    for problem in ["modularity", "cpm --resolution 0.1", "cluster-editing"] {
        let flags = if problem == "modularity" { "" } else { " --decimals 4" };
        let result = folder.json(0, &format!("solve {problem} floats.txt --weighted --certificate c{flags}"));
        assert!(result["rounding"]["error"].as_f64().unwrap() < if flags.is_empty() { 1e-11 } else { 2e-4 });
        assert_eq!(folder.json(0, "check c --graph floats.txt")["rounding"], result["rounding"]);
        assert!(folder.run("check c").stdout.contains("\n  rounded  "));
        folder.write("other.txt", &FLOATS.replace("0.7071", "0.7072"));
        folder.json(1, "check c --graph other.txt");
    }
}

#[test]
fn a_gap_ends_the_search_with_exit_code_0() {
    let folder = Folder::new();
    folder.write_hard_graph("hard.txt");
    let result = folder.json(0, "solve cluster-editing hard.txt --gap 0.5 --output best.csv");
    assert_eq!(fields(&result, "status certified"), "feasible true");
    assert!((0.01..=0.5).contains(&result["gap"].as_f64().unwrap()));
    let result = folder.json(0, "certify cluster-editing hard.txt best.csv --gap 0.5");
    assert_eq!(fields(&result, "verdict status"), "near-optimal feasible");
    folder.refuses("solve cluster-editing hard.txt --gap -1", "0 or more");
}

#[test]
fn a_stored_proof_judges_any_solution_as_certify_does() {
    let folder = Folder::new();
    folder.write("twice.txt", "1 2\n2 3 4\n");
    folder.json(0, "solve modularity karate.gr --certificate c --output best.csv");
    for (code, solution) in
        [(0, "best.csv"), (1, "karate-split.csv"), (1, "twice.txt"), (0, "karate-split.csv --gap 0.2")]
    {
        let searched = folder.json(code, &format!("certify modularity karate.gr {solution}"));
        let checked = folder.json(code, &format!("check c --solution {solution}"));
        let same = "verdict given_cost given_quality problem graph certified";
        assert_eq!(fields(&checked, same), fields(&searched, same));
        let keys = searched.as_object().unwrap().keys();
        assert!(keys.filter(|key| *key != "search_nodes").all(|key| checked.get(key).is_some()), "{checked}");
    }
    folder.json(3, "solve modularity karate.gr --time-limit 0 --certificate range");
    let result = folder.json(3, "check range --solution best.csv");
    assert_eq!(fields(&result, "verdict status valid"), "undecided feasible true");
    assert_eq!(result["quality"], result["given_quality"]);
}

#[test]
fn a_check_keeps_to_its_time_limit_while_it_waits() {
    let mut command = Folder::new().command("check - --time-limit 0.05 --json");
    let mut child = command.current_dir(".").stdin(std::process::Stdio::piped()).spawn().unwrap();
    let _open = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(output.stdout.starts_with(b"{\"valid\":null"));
}

#[test]
fn generated_cases_take_the_same_options() {
    let folder = Folder::new();
    folder.json(0, "corpus build c --problem modularity,cpm --count 24 --as-given");
    folder.json(0, "corpus verify c");
    let index = folder.read("c/index.jsonl");
    assert!(index.contains("--directed") && index.contains("--loops"));
    let ours =
        format!("{} solve cpm - {{options}} --solution-format labels", env!("CARGO_BIN_EXE_clustercert"));
    for cases in ["--cases 20", "--corpus c"] {
        let ran = folder.run(&format!("difftest cpm --as-given {cases} -- {ours}"));
        assert!(ran.code == 0 && !ran.stdout.contains("skipped"), "{}{}", ran.stdout, ran.stderr);
    }
}
