//! Snapshots of what people read.

use crate::program::Folder;

/// The commands with their output and exit codes, less what tuning a search would change.
fn transcript(folder: &Folder, lines: &[&str]) -> String {
    let mut text = String::new();
    for line in lines {
        let ran = folder.run(line);
        text += &format!("$ clustercert {line}\n");
        for printed in ran.stderr.lines().chain(ran.stdout.lines()) {
            if !printed.starts_with("  time ") && !printed.starts_with("  details ") {
                text += printed
                    .split_once(" of ")
                    .filter(|(start, _)| start.ends_with("a proof"))
                    .map_or(printed, |(start, _)| start);
                text += "\n";
            }
        }
        text += &format!("[exit code {}]\n\n", ran.code);
    }
    text
}

#[test]
fn solving() {
    let printed = transcript(
        &Folder::new(),
        &[
            "solve cluster-editing bridge.txt",
            "solve cluster-editing bridge.txt --at-most 0",
            "solve modularity bridge.txt",
            "solve seeded-subgraph bridge.txt --seeds eve --extra 2 --method brute-force",
            "solve isolated-subgraph bridge.txt --size 4 --method subexponential",
        ],
    );
    insta::assert_snapshot!(printed);
}

#[test]
fn certifying_and_checking() {
    let folder = Folder::new();
    folder.write("best.txt", "ann bob cy\ndee eve flo\n");
    folder.write("worse.txt", "ann bob cy dee\neve flo\n");
    folder.write("twice.txt", "ann bob cy\ncy dee eve flo\n");
    folder.write("nothing.edits", "");
    let printed = transcript(
        &folder,
        &[
            "certify cluster-editing bridge.txt best.txt --certificate best.cert",
            "certify modularity bridge.txt worse.txt",
            "certify cluster-editing bridge.txt twice.txt",
            "certify splex-editing bridge.txt nothing.edits --s 2",
            "check best.cert --graph bridge.txt",
            "check best.cert --graph karate.gr",
        ],
    );
    insta::assert_snapshot!(printed);
}

#[test]
fn a_large_solution_fits_on_a_screen() {
    let folder = Folder::new();
    let pairs: String = (0..5000).map(|pair| format!("a{pair} b{pair}\n")).collect();
    folder.write("pairs.txt", &pairs);
    let ran = folder.run("solve cluster-editing pairs.txt");
    assert!(ran.stdout.contains("5000 clusters") && ran.stdout.lines().count() < 35, "{}", ran.stdout);
}

#[test]
fn a_name_cannot_command_the_terminal() {
    let folder = Folder::new();
    folder.write("names.json", r#"{"links": [{"source": "a\u001b[2J", "target": "b"}]}"#);
    let ran = folder.run("solve cluster-editing names.json");
    assert!(ran.stdout.contains("a\\u{1b}[2J") && !ran.stdout.contains('\x1b'), "{}", ran.stdout);
}

#[test]
fn mistakes_name_their_cause() {
    let folder = Folder::new();
    folder.refuses("solve isolated-subgraph bridge.txt --size 0", "a --size of at least 1");
    folder.refuses("solve seeded-subgraph bridge.txt --seeds= --extra 0", "seed");
    folder.refuses("solve cluster-editting bridge.txt", "similar value exists: 'cluster-editing'");
    folder.refuses("solve cluster-editing bridge.txt --method serch-tree", "did you mean `search-tree`");
    folder.refuses("solve cluster-editing missing.gr", "missing.gr");
    folder.refuses("solve splex-editing bridge.txt", "needs --s");
    folder.refuses("solve cluster-editing bridge.txt --time-limit=-1", "cannot be negative");
    folder.refuses("solve cluster-editing bridge.txt --threads 0", "--threads");
    folder.refuses("solve cluster-editing bridge.txt --failure-probability 1", "between 0 and 1");
    folder.refuses("certify cluster-editing - -", "only one input");
    folder.refuses("reduce modularity bridge.txt --at-most 3", "no kernel");
    folder.refuses("check missing.cert", "missing.cert");
}

#[test]
fn the_manual_and_the_completions_know_the_options() {
    let folder = Folder::new();
    let page = folder.run("man").stdout;
    assert!(page.contains(".SH \"CLUSTERCERT SOLVE\"") && page.contains(r"\-\-time\-limit"), "{page}");
    for shell in ["bash", "zsh", "fish"] {
        let script = folder.run(&format!("completions {shell}")).stdout;
        assert!(script.contains("time-limit") && script.contains("certify"), "{shell}");
    }
}
