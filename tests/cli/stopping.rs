//! Time limits and signals.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::program::{Folder, Ran, fields};

#[track_caller]
fn assert_certified_range(folder: &Folder, result: &Value) {
    assert_eq!(fields(result, "status certified"), "feasible true");
    assert!(result["lower_bound"].as_i64().unwrap() < result["cost"].as_i64().unwrap());
    assert_eq!(
        fields(&folder.json(0, "check hard.cert"), "cost lower_bound"),
        fields(result, "cost lower_bound")
    );
}

#[test]
fn a_time_limit_leaves_a_certified_range() {
    let folder = Folder::new();
    folder.write_hard_graph("hard.txt");
    let result = folder.json(3, "solve cluster-editing hard.txt --time-limit 0.1 --certificate hard.cert");
    assert_certified_range(&folder, &result);
    let result = folder.json(3, "solve cluster-editing hard.txt --time-limit 0 --at-most 4000");
    assert_eq!(result["status"], "unknown");
}

#[test]
fn a_signal_leaves_a_certified_range() {
    let folder = Folder::new();
    folder.write_hard_graph("hard.txt");
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        let mut child =
            folder.command("solve cluster-editing hard.txt --certificate hard.cert --json").spawn().unwrap();
        // The program listens for signals before it says what it read.
        BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        kill_process(Pid::from_child(&child), signal).unwrap();
        let ran: Ran = child.wait_with_output().unwrap().into();
        assert_eq!(ran.code, 3, "{}", ran.stderr);
        assert_certified_range(&folder, &serde_json::from_str(&ran.stdout).unwrap());
    }
}

#[test]
fn a_signal_ends_the_wait_for_standard_input() {
    let folder = Folder::new();
    let mut child = folder.command("solve cluster-editing -").stdin(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // More than a pipe holds, so the program is reading, and it waits for the rest.
    input.write_all("a b\n".repeat(1 << 19).as_bytes()).unwrap();
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let folder = Folder::new();
    let script = r#"trap '' HUP; exec "$0" solve cluster-editing - --json"#;
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_clustercert")]).current_dir(folder.path(""));
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all("a b\n".repeat(1 << 19).as_bytes()).unwrap();
    kill_process(Pid::from_child(&child), Signal::HUP).unwrap();
    child.stdin.as_mut().unwrap().write_all("b c\n".repeat(1 << 19).as_bytes()).unwrap();
    let ran: Ran = child.wait_with_output().unwrap().into();
    assert_eq!(fields(&serde_json::from_str(&ran.stdout).unwrap(), "status cost"), "optimal 1");
}
