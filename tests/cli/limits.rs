//! Huge answers, little memory, and names that try to command a terminal.

use std::process::Command;

use crate::program::{Folder, Ran, fields};

fn write_path(folder: &Folder, vertices: usize, weight: &str) {
    folder
        .write("path.txt", &(1..vertices).map(|v| format!("v{} v{v} {weight}\n", v - 1)).collect::<String>());
}

/// Runs the program under a limit that the shell's `ulimit` sets.
fn under_limit(folder: &Folder, limit: &str, line: &str) -> Ran {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("ulimit {limit} && exec \"$0\" {line}"), env!("CARGO_BIN_EXE_clustercert")]);
    command.current_dir(folder.path("")).output().unwrap().into()
}

#[test]
fn free_insertions_into_a_huge_cluster_are_counted_and_not_listed() {
    let folder = Folder::new();
    write_path(&folder, 5000, "2");
    let solve = "solve cluster-editing path.txt --weighted --missing-cost 0";
    let result = folder.json(0, solve);
    assert_eq!(fields(&result, "cost inserted_edges unlisted_insertions"), "0 [] 12492501");
    folder.refuses(&format!("{solve} --output path.edits"), "too many to list");
    assert!(!folder.path("path.edits").exists());
}

#[test]
fn a_huge_s_is_answered_or_refused() {
    let folder = Folder::new();
    write_path(&folder, 600, "");
    folder.write("one.json", &format!("{:?}", [0; 600]));
    let result = folder.run("certify splex-editing path.txt one.json --s 597 --time-limit 0 --json");
    assert_eq!(fields(&serde_json::from_str(&result.stdout).unwrap(), "given_cost"), "301");
    write_path(&folder, 60_000, "");
    folder.refuses("solve splex-editing path.txt --s 60000", "--s 60000 is too large");
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_memory_is_a_refusal() {
    let folder = Folder::new();
    folder.write("huge.gr", "p cep 19000000 1\n1 2\n");
    let ran = under_limit(&folder, "-v 4000000", "solve cluster-editing huge.gr");
    assert!(ran.code == 2 && ran.stderr.contains("19000000 vertices need about 7.6 GB"), "{}", ran.stderr);
    folder.write("large.gr", "p cep 1000000 1\n1 2\n");
    let ran = under_limit(&folder, "-d 100000", "solve cluster-editing large.gr --threads 1 --json");
    assert!(ran.code == 2 && ran.stdout.contains(r#"{"error":"out of memory"#), "{}", ran.stderr);
}

#[test]
fn a_limit_on_file_size_is_a_write_error() {
    let folder = Folder::new();
    let ran = under_limit(&folder, "-f 1", "solve cluster-editing karate.gr --certificate k.cert");
    assert!(ran.code == 2 && ran.stderr.contains("k.cert: cannot be written"), "{}", ran.stderr);
    assert!(ran.stdout.contains("Optimal"));
    let names = std::fs::read_dir(folder.path("")).unwrap().map(|entry| entry.unwrap().file_name());
    assert!(names.map(|name| name.into_string().unwrap()).all(|name| !name.contains("cert")));
}

#[test]
fn no_name_brings_a_control_character_or_a_line_into_a_message() {
    let folder = Folder::new();
    let name = r"x\r\u001b[2K\u009b\t\nforged";
    folder.write("g.json", &format!(r#"[["{name}", "b"], ["b", "c"], ["c", "d"], ["d", "e"]]"#));
    folder.write("all.json", &format!(r#"[["{name}", "b", "c", "d", "e"]]"#));
    folder.write("other.txt", "a b\nb c\nc d\nd e\n");
    folder.write("none.edits", "");
    for line in [
        "solve cluster-editing g.json --certificate g.cert",
        "check g.cert --graph other.txt",
        "certify highly-connected-deletion g.json all.json",
        "certify splex-editing g.json none.edits --s 2 --solution-format edits",
    ] {
        let Ran { stdout, stderr, .. } = folder.run(line);
        let text = stdout + &stderr;
        assert!(text.contains(r"\nforged"), "{line}: {text}");
        assert!(!text.contains(|c: char| c.is_control() && c != '\n'), "{line}: {text:?}");
    }
}
