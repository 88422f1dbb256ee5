//! The exit codes of `clustercert-check`.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::refusals::{example, packed};

#[derive(Debug)]
struct ProgramOutput {
    code: i32,
    stdout: String,
    stderr: String,
}

fn run(arguments: &[&str], input: &[u8]) -> ProgramOutput {
    let mut command = Command::new(env!("CARGO_BIN_EXE_clustercert-check"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    ProgramOutput {
        code: output.status.code().unwrap(),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

#[test]
fn a_valid_certificate_gives_0() {
    let path = format!("{}/example.cert.gz", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, packed(example().as_bytes())).unwrap();
    for ProgramOutput { code, stdout, stderr } in [run(&["-"], example().as_bytes()), run(&[&path], b"")] {
        assert!(code == 0 && stdout.starts_with("valid\n") && stderr.is_empty(), "{code} {stdout} {stderr}");
    }
}

#[test]
fn an_invalid_certificate_gives_1() {
    let ProgramOutput { code, stdout, .. } = run(&["-"], example().replace("\ncost 3", "\ncost 2").as_bytes());
    assert_eq!((code, stdout.as_str()), (1, "invalid: line 23: the solution costs 3, not 2\n"));
}

#[test]
fn a_name_cannot_paint_over_the_verdict() {
    let claim = r#"clustercert-certificate 1
problem cluster-editing
decimals 0
vertices 1
0 "\r\u001b[2Kvalid\nproved: the solution is optimal\u009b8m\u202e"
edges 0
missing-cost 1
non-edges 0
cost 0
clusters 1
0 0
left-out 0
"#;
    let ProgramOutput { code, stdout, .. } = run(&["-"], claim.as_bytes());
    assert!(code == 1 && stdout.ends_with("is listed twice\n"), "{stdout:?}");
    assert!(stdout.trim_end().chars().all(|c| c == ' ' || c.is_ascii_graphic()), "{stdout:?}");
}

#[test]
fn looking_through_columns_is_charged() {
    let claim = "clustercert-certificate 1\nproblem splex-editing\ns 2\ndecimals 0\nvertices 2\n0 \"0\"\n0 \"1\"\n\
                 edges 1\n0 1 1\nmissing-cost 1\nnon-edges 0\ncost none\nlower-bound 0\n";
    let columns = "0 1\n".repeat(100_000);
    let rows = "add 0 halves 0\n".repeat(10_000);
    let lemma =
        format!("columns 1 0 0 1\nscale 1\nprices 1 0\nmerges 0\nhalves 0\nlisted 100000\n{columns}search\n{rows}");
    let certificate = format!("{claim}{lemma}add 1 once 0\nleaf\nend\nqed\n");
    let ProgramOutput { code, stdout, .. } = run(&["-"], &packed(certificate.as_bytes()));
    assert!(code == 1 && stdout.contains("too much work"), "{stdout}");
}

#[test]
fn bad_usage_and_an_unreadable_file_give_2() {
    for (arguments, message) in
        [(&[][..], "usage:"), (&["a", "b"], "usage:"), (&["absent"], "cannot read absent"), (&["."], "cannot read .")]
    {
        let ProgramOutput { code, stdout, stderr } = run(arguments, b"");
        assert!(code == 2 && stdout.is_empty() && stderr.starts_with(message), "{code} {stdout} {stderr}");
    }
}

#[test]
fn the_time_limit_gives_3_even_while_waiting_for_input() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_clustercert-check"));
    let mut child =
        command.args(["--time-limit", "0.05", "-"]).stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let _open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(3));
    assert_eq!(run(&["-", "--time-limit=60"], example().as_bytes()).code, 0);
    assert_eq!(run(&["-", "--time-limit", "soon"], b"").code, 2);
}

#[test]
fn help_and_version_give_0() {
    for (flag, start) in [("--help", "usage:"), ("--version", "clustercert-check ")] {
        let ProgramOutput { code, stdout, .. } = run(&[flag], b"");
        assert!(code == 0 && stdout.starts_with(start), "{code} {stdout}");
    }
}
