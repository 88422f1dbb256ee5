//! The rules and cases that `crosscheck` reaches, and its kernels.

use crate::program::{Folder, fields};

#[test]
fn the_default_run_reaches_every_step_of_every_paper() {
    let folder = Folder::new();
    let run = folder.json(0, "crosscheck");
    let mut unreached = Vec::new();
    for (problem, summary) in run["problems"].as_object().unwrap() {
        for (method, counts) in summary["steps"].as_object().unwrap() {
            let zeros = counts.as_object().unwrap().iter().filter(|(_, times)| **times == 0);
            unreached.extend(zeros.map(|(step, _)| format!("{problem} {method} {step}")));
        }
    }
    assert!(unreached.is_empty(), "{unreached:#?}");
    for row in folder.json(0, "methods").as_array().unwrap() {
        let (problem, method) = (fields(row, "problem"), fields(row, "method"));
        let is_from_a_paper = !["auto", "sat", "ilp", "brute-force"].contains(&method.as_str());
        assert_eq!(run["problems"][problem]["steps"][&method].is_object(), is_from_a_paper, "{row}");
    }
    assert!(run["steps"]["search-tree"]["rule_2"].as_u64() > Some(0));
}

#[test]
fn a_step_that_is_not_reached_shows_as_0() {
    let folder = Folder::new();
    let line = "crosscheck splex-editing --method search-tree --cases 10 --s 2";
    let small = folder.run(&format!("{line} --max-vertices 5")).stdout;
    assert!(small.contains("steps of search-tree") && small.contains("rule_2 0,"), "{small}");
    let aimed = folder.json(0, &format!("{line} --max-vertices 5 --aimed 3"));
    assert_eq!(fields(&aimed, "cases aimed"), "10 3");
    assert!(aimed["steps"]["search-tree"]["rule_2"].as_u64() > Some(0));
}

#[test]
fn a_kernel_can_be_checked_alone() {
    let folder = Folder::new();
    let run = folder.json(0, "crosscheck cluster-editing bridge.txt --method reduce");
    assert_eq!(fields(&run, "kernels disagreements"), "2 []");
    folder.refuses("crosscheck modularity --method reduce", "reduce");
}
