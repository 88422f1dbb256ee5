//! `difftest` on decision procedures, kernels and approximations, and on chosen families.

use crate::difftest::{SOLVE, difftest, failure, replay};
use crate::program::{Folder, fields};

const FEW: &str = "--cases 12 --min-vertices 5 --max-vertices 6";

/// A right decision procedure for cluster editing, once `k` is set.
const DECIDE: &str = r#""$CLUSTERCERT" solve cluster-editing - --at-most $k --output - --solution-format edits ||
    echo infeasible"#;

#[test]
fn a_family_finds_what_the_others_do_not() {
    let fails_at_degree_5 = format!(
        r#"[ "$(grep -v p "$1" | tr ' ' '\n' | sort | uniq -c | grep -c ' [5-9] ')" = 0 ] && {SOLVE} <"$1""#
    );
    let line = |family| format!("cluster-editing --family {family} --cases 6 --vertices 8 -- {{graph}}");
    assert_eq!(difftest(&Folder::new(), 0, &line("path,cycle"), &fails_at_degree_5)["right"], 6);
    assert_eq!(failure(&line("path,star"), &fails_at_degree_5), "crash 6 5 4 null");
}

#[test]
fn a_decision_is_asked_at_the_optimum_and_just_under_it() {
    let line = format!("cluster-editing --decide {FEW} -- {{k}}");
    assert_eq!(difftest(&Folder::new(), 0, &line, &format!("k=$1; {DECIDE}"))["right"], 12);
    let too_strict = format!("k=$(($1 > 0 ? $1 - 1 : 0)); {DECIDE}");
    assert_eq!(failure(&line, &too_strict), "wrong-claim 3 2 1 infeasible");
    assert_eq!(failure(&line, SOLVE), "invalid 3 2 1 1");

    let folder = Folder::new();
    let found = &difftest(&folder, 1, &line, SOLVE)["failures"][0];
    assert_eq!(found["budget"], 0);
    assert_eq!(folder.read(&fields(found, "file").replace(".gr", ".expected")), "infeasible\n");
    assert!(replay(found).stdout.contains("1 case: 0 right, 1 invalid"));
}

#[test]
fn a_budget_has_the_decimals_of_the_weights_and_suits_cases_without_a_solution() {
    let script = r#"problem=$1; shift; "$CLUSTERCERT" solve $problem - "$@" --json"#;
    for problem in ["cluster-editing --weighted", "bounded-size --weighted", "isolated-subgraph"] {
        let name = problem.split(' ').next().unwrap();
        let line =
            format!("{problem} --decide {FEW} --solution-format json -- {name} --at-most={{k}} {{options}}");
        assert_eq!(difftest(&Folder::new(), 0, &line, script)["right"], 12, "{problem}");
    }
}

#[test]
fn a_kernel_must_have_the_answer_of_its_input() {
    let ours = r#""$CLUSTERCERT" reduce "$@" || echo infeasible"#;
    for problem in ["splex-editing", "cluster-vertex-deletion", "highly-connected-deletion"] {
        let line = format!("{problem} --kernel {FEW} -- {problem} - --at-most {{k}} {{options}}");
        assert_eq!(difftest(&Folder::new(), 0, &line, ours)["right"], 12, "{problem}");
    }
    for problem in
        ["bounded-size --weighted", "seeded-subgraph", "local-partition", "cluster-editing --weighted"]
    {
        let line = format!("{problem} --kernel {FEW} -- {{k}} {{options}}");
        assert_eq!(difftest(&Folder::new(), 0, &line, "echo c budget $1; cat")["right"], 12, "{problem}");
    }
    let line = format!("cluster-editing --kernel {FEW} -- {{k}}");
    assert_eq!(failure(&line, "echo c budget $(($1 + 1)); cat"), "wrong-claim 3 2 1 null");
    assert_eq!(failure(&line, "echo c budget $(($1 - 1)); cat"), "wrong-claim 1 0 0 null");
    assert_eq!(failure(&line, "echo infeasible"), "wrong-claim 1 0 0 infeasible");
    for unreadable in
        ["cat", "echo c budget few; cat", "echo c budget 0", "echo c budget 0; echo p cep 99999999 0"]
    {
        assert_eq!(failure(&line, unreadable), "invalid 1 0 0 null");
    }
}

#[test]
fn an_approximation_is_held_to_its_ratio() {
    // Deleting all three vertices of each path is a 3-approximation, and no better.
    let script = r#""$CLUSTERCERT" solve cluster-vertex-deletion - --method branching --time-limit 0 --output -; true"#;
    let line = |ratio| format!("cluster-vertex-deletion --heuristic --max-ratio {ratio} {FEW}");
    assert_eq!(fields(&difftest(&Folder::new(), 0, &line(3.0), script), "cases failures"), "12 []");
    assert_eq!(failure(&line(2.9), script), "suboptimal 3 2 1 3");
    let folder = Folder::new();
    assert_eq!(replay(&difftest(&folder, 1, &line(2.9), script)["failures"][0]).code, 1);
}

#[test]
fn a_mode_that_cannot_apply_is_bad_usage() {
    let folder = Folder::new();
    folder.refuses("difftest cluster-editing --decide --json -- true", "needs {k}");
    folder.refuses("difftest modularity --kernel --json -- true {k}", "has a quality");
    folder.refuses(
        "difftest local-partition --measure size --p 2 --q 1 --decide --json -- true {k}",
        "not both",
    );
    folder.refuses("difftest cluster-editing --max-ratio 2 --json -- true", "--heuristic");
    folder.refuses("difftest cluster-editing --heuristic --max-ratio 0.5 --json -- true", "1 or more");
    folder.refuses("difftest cluster-editing --directory absent --json -- true", "absent");
}
