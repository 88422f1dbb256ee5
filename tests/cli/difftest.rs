//! `difftest`, on shell scripts.

use std::process::Command;

use serde_json::Value;

use crate::program::{Folder, Ran, fields};

/// A right program for cluster editing.
pub const SOLVE: &str = r#""$CLUSTERCERT" solve cluster-editing - --output - --solution-format edits"#;
const CLUSTERCERT: &str = env!("CARGO_BIN_EXE_clustercert");

#[track_caller]
pub fn difftest(folder: &Folder, code: i32, line: &str, script: &str) -> Value {
    folder.write("program.sh", script);
    let (options, arguments) = line.split_once(" -- ").unwrap_or((line, ""));
    let mut command =
        folder.command(&format!("difftest {options} --save saved --json -- sh program.sh {arguments}"));
    let ran = Ran::from(command.env("CLUSTERCERT", CLUSTERCERT).output().unwrap());
    assert_eq!(ran.code, code, "{}{}", ran.stdout, ran.stderr);
    serde_json::from_str(&ran.stdout).unwrap()
}

/// The one failure's verdict, graph, expected value and value got.
#[track_caller]
pub fn failure(line: &str, script: &str) -> String {
    let report = difftest(&Folder::new(), 1, line, script);
    let [failure] = &report["failures"].as_array().unwrap()[..] else { panic!("{report}") };
    [fields(failure, "verdict"), fields(&failure["graph"], "vertices edges"), fields(failure, "expected got")]
        .join(" ")
}

/// Runs a failure's script in another folder.
pub fn replay(failure: &Value) -> Ran {
    let elsewhere = Folder::new();
    let mut script = Command::new("sh");
    script.arg(fields(failure, "file").replace(".gr", ".sh")).current_dir(elsewhere.path(""));
    script.env("CLUSTERCERT", CLUSTERCERT).env("TMPDIR", elsewhere.path("")).output().unwrap().into()
}

#[test]
fn a_right_program_passes_however_it_takes_its_input() {
    let folder = Folder::new();
    let passes = |line: &str, script: &str| {
        let report = difftest(&folder, 0, &format!("--cases 12 --max-vertices 6 {line}"), script);
        assert_eq!(fields(&report, "cases right failures"), "12 12 []");
    };
    passes("cluster-editing", &format!("echo noise >&2; {SOLVE}"));
    passes("cluster-editing -- {graph}", &format!("{SOLVE} <\"$1\""));
    passes("cpm --weighted --solution-format json -- {options}", r#""$CLUSTERCERT" solve cpm - "$@" --json"#);
}

#[test]
fn each_fault_gets_its_verdict_and_its_smallest_graph() {
    let line = "cluster-editing --cases 20 --min-vertices 6 --max-vertices 7";
    let delete_all = "grep -v p; true";
    assert_eq!(failure(line, delete_all), "suboptimal 2 1 0 1");
    assert_eq!(failure(line, "true"), "invalid 3 2 1 null");
    assert_eq!(failure(line, "echo solving now please"), "invalid 1 0 0 null");
    assert_eq!(failure(line, "echo infeasible"), "wrong-claim 1 0 0 infeasible");
    assert_eq!(failure(&format!("{line} --solution-format cost"), "echo 0"), "wrong-claim 3 2 1 0");
    assert_eq!(failure(line, "kill -KILL $$"), "crash 1 0 0 null");
}

#[test]
fn a_saved_failure_replays_from_any_folder() {
    let folder = Folder::new();
    let report = difftest(&folder, 1, "cluster-editing --cases 12", "echo why >&2; true");
    let file = |extension: &str| fields(&report["failures"][0], "file").replace(".gr", extension);
    assert_eq!(folder.read(&file(".stderr")), "why\n");
    assert_eq!(folder.json(0, &format!("check {} --graph {}", file(".cert"), file(".gr")))["cost"], 1);
    folder.json(
        0,
        &format!("certify cluster-editing {} {} --solution-format edits", file(".gr"), file(".expected")),
    );
    let replayed = replay(&report["failures"][0]);
    assert!(
        replayed.code == 1 && replayed.stdout.contains("1 case: 0 right, 1 invalid"),
        "{}",
        replayed.stdout
    );
}

#[test]
fn a_flood_is_cut_off() {
    let line = "cluster-editing --cases 2 --max-vertices 1";
    assert_eq!(failure(line, "yes"), "invalid 1 0 0 null");
    assert_eq!(failure(&format!("{line} --timeout 0.3"), "yes >&2"), "timeout 1 0 0 null");
}

#[test]
#[cfg(target_os = "linux")]
fn no_process_is_left_behind() {
    let forks = "sleep 60 & echo $! >>pids; setsid sh -c 'echo $$ >>pids; exec sleep 60' & sleep 0.2";
    for (code, timeout, end) in [(0, 30, "true"), (1, 1, "trap '' TERM; echo $$ >>pids; exec sleep 60")] {
        let folder = Folder::new();
        let line = format!("cluster-editing --cases 2 --max-vertices 1 --timeout {timeout}");
        difftest(&folder, code, &line, &format!("{forks}; {end}"));
        let pids = folder.read("pids");
        assert!(
            !pids.is_empty() && pids.lines().all(|pid| !std::path::Path::new("/proc").join(pid).exists())
        );
    }
}

#[test]
fn a_heuristic_answers_after_sigterm_and_its_gap_is_no_failure() {
    let script = "edges=$(grep -v p); trap 'echo \"$edges\"; exit' TERM; sleep 60 & wait";
    let report =
        difftest(&Folder::new(), 0, "cluster-editing --graphs bridge.txt --heuristic --timeout 2", script);
    assert_eq!(fields(&report["gaps"][0], "case optimum got gap"), "bridge.txt 1.0 7.0 6.0");
}

#[test]
fn cases_come_from_a_corpus() {
    let folder = Folder::new();
    folder.json(0, "corpus build truth --problem cluster-editing,modularity --count 8");
    assert_eq!(fields(&difftest(&folder, 0, "cluster-editing --corpus truth", SOLVE), "cases right"), "4 4");
    folder.refuses("difftest cpm --corpus truth --json -- true", "no case of cpm");
}

#[test]
fn what_cannot_run_is_bad_usage() {
    let folder = Folder::new();
    folder.refuses("difftest cluster-editing --json -- ./absent", "cannot start ./absent");
    folder.refuses("difftest splex-editing --json -- true", "needs --s");
    folder.refuses("difftest modularity --solution-format vertices --json -- true", "not a list of vertices");
}

#[test]
fn a_heuristic_has_its_grace_and_no_more() {
    let script = "edges=$(grep -v p); trap '' TERM; sleep 7; echo \"$edges\"";
    let line = "cluster-editing --cases 1 --max-vertices 1 --heuristic --timeout 1";
    assert_eq!(difftest(&Folder::new(), 0, line, script)["right"], 1);
    assert_eq!(failure(&format!("{line} --grace 0.1"), script), "timeout 1 0 0 null");
}

#[test]
fn an_output_in_another_format_is_named() {
    let reason = |line: &str, script: &str| {
        let report = difftest(&Folder::new(), 1, &format!("{line} --cases 20 --max-vertices 6"), script);
        fields(&report["failures"][0], "reason")
    };
    for (problem, format) in [
        ("cluster-editing", "labels"),
        ("cluster-editing", "clusters"),
        ("modularity", "clusters"),
        ("cluster-vertex-deletion", "clusters"),
    ] {
        let script = format!(r#""$CLUSTERCERT" solve {problem} - --output - --solution-format {format}"#);
        let reason = reason(problem, &script);
        assert!(reason.ends_with(&format!("try --solution-format {format}")), "{problem}: {reason}");
    }
    for wrong in ["grep -v p; true", "true", &format!("{SOLVE} | tail -n +2")] {
        assert!(!reason("cluster-editing", wrong).contains("--solution-format"), "{wrong}");
    }
}
