//! `generate` and `crosscheck`.

use crate::program::{Folder, fields};

#[test]
fn a_seed_gives_these_very_bytes() {
    let line =
        "generate planted-splexes -n 7 --cluster-size 4 --noise-edits 2 --shuffle --problem bounded-size";
    insta::assert_snapshot!(Folder::new().run(&format!("{line} --weights always --seed 1")).stdout);
}

#[test]
fn all_graphs_are_lines_of_graph6() {
    assert_eq!(Folder::new().run("generate all-graphs -n 3").stdout, "B?\nBG\nBo\nBw\n");
}

#[test]
fn a_reduction_has_the_optimum_that_it_states() {
    let folder = Folder::new();
    for family in ["clique-reduction", "balanced-cut-reduction"] {
        let made =
            folder.json(0, &format!("generate {family} -n 10 --cluster-size 3 --shuffle --output g.gr"));
        let options = fields(&made, "options").replace(['[', ']', ','], " ");
        let solve = format!("solve {} g.gr {options} --method brute-force", fields(&made, "problem"));
        assert_eq!(folder.json(0, &solve)["cost"], made["optimum"]);
    }
}

#[test]
fn crosscheck_counts_what_it_compared() {
    let folder = Folder::new();
    let all =
        folder.json(0, "crosscheck splex-editing --all-graphs 4 --method search-tree --s 2 --weights never");
    assert_eq!(fields(&all, "cases compared disagreements"), "18 72 []");
    let shard = folder.json(0, "crosscheck cluster-editing --cases 10 --max-vertices 5 --shard 1/3");
    assert_eq!(fields(&shard, "cases disagreements"), "3 []");
    assert_eq!(fields(&folder.json(0, "crosscheck modularity bridge.txt"), "cases disagreements"), "1 []");
}

#[test]
fn a_crosscheck_that_compared_nothing_does_not_pass() {
    let folder = Folder::new();
    assert_eq!(folder.json(3, "crosscheck cpm --cases 0")["compared"], 0);
    let refusing = "crosscheck bounded-size bridge.txt --budget 9 --terminals ann,flo --method gomory-hu";
    assert_eq!(fields(&folder.json(3, refusing), "compared disagreements"), "0 []");
}

#[test]
fn impossible_requests_are_refused() {
    let folder = Folder::new();
    folder.refuses("generate random -n 4 --edges 7", "only 6 pairs");
    folder.refuses("generate all-graphs -n 12", "up to 8 vertices");
    folder.refuses("crosscheck --shard 3/3", "I from 0");
    folder.refuses("crosscheck --method serch-tree", "no problem has a method");
    folder.refuses("crosscheck cpm --min-vertices 5 --max-vertices 4", "--min-vertices is more");
}

#[test]
fn zero_weights_come_on_request() {
    let line = "generate complete -n 8 --problem local-partition --weights always";
    let has_zero =
        |line: &str| Folder::new().run(line).stdout.lines().skip(2).any(|edge| edge.ends_with(" 0"));
    assert!(!has_zero(line) && has_zero(&format!("{line} --zero-weights")));
}
