//! Files and pipes.

use crate::program::{Folder, Ran, fields};

#[test]
fn each_output_format_is_read_back_as_optimal() {
    let folder = Folder::new();
    for format in ["labels", "clusters", "edits", "json"] {
        folder.json(0, &format!("solve cluster-editing bridge.txt --output out --solution-format {format}"));
        let result =
            folder.json(0, &format!("certify cluster-editing bridge.txt out --solution-format {format}"));
        assert_eq!(result["verdict"], "optimal");
    }
    folder.json(0, "solve modularity bridge.txt --output out.graphml");
    assert_eq!(folder.read("out.graphml").matches(r#"<data key="cluster">"#).count(), 6);
}

#[test]
fn an_output_on_standard_output_has_it_alone() {
    let folder = Folder::new();
    let ran = folder.run("solve cluster-editing bridge.txt --output - --solution-format edits");
    assert_eq!((ran.stdout.as_str(), ran.stderr.contains("Optimal")), ("cy dee\n", true));
    folder.refuses("solve cluster-editing bridge.txt --output -", "cannot share standard output");
}

/// The search would never end, so these must be found before it.
#[test]
fn a_bad_output_is_refused_before_the_search() {
    let folder = Folder::new();
    folder.write_hard_graph("hard.txt");
    for flag in ["--output", "--certificate", "--report"] {
        folder.refuses(
            &format!("solve cluster-editing hard.txt {flag} nowhere/file"),
            "nowhere/file: cannot be written",
        );
        folder.refuses(&format!("solve cluster-editing hard.txt {flag} ./hard.txt"), "refusing to overwrite");
    }
    folder
        .refuses("solve cluster-editing hard.txt --output same --certificate same", "refusing to overwrite");
    folder.refuses(
        "solve cluster-editing hard.txt --output out --solution-format vertices",
        "not a list of vertices",
    );
    folder.refuses(
        "certify cluster-editing karate.gr karate-split.csv --output karate-split.csv",
        "refusing to overwrite",
    );
}

#[test]
fn no_solution_leaves_no_file() {
    let folder = Folder::new();
    folder.json(1, "solve cluster-editing bridge.txt --at-most 0 --output out.csv");
    assert!(!folder.path("out.csv").exists());
}

#[test]
fn a_closed_pipe_changes_no_exit_code() {
    let folder = Folder::new();
    for (line, code) in [("man", 0), ("solve cluster-editing bridge.txt --at-most 0 --json", 1)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran: Ran =
            folder.command(line).stdout(writer.try_clone().unwrap()).stderr(writer).output().unwrap().into();
        assert_eq!(ran.code, code, "{line}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_that_keeps_the_result() {
    let folder = Folder::new();
    let result = folder.json(2, "solve cluster-editing bridge.txt --certificate /dev/full --output out.csv");
    assert!(fields(&result, "cost error").starts_with("1 /dev/full: cannot be written"), "{result}");
    assert!(folder.path("out.csv").exists());
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let ran: Ran = folder.command("methods").stdout(full).output().unwrap().into();
    assert!(ran.code == 2 && ran.stderr.contains("cannot write to standard output"), "{}", ran.stderr);
}
