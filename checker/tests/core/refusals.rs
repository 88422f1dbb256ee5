//! Each way to refuse a certificate, with its reason. Most start from the manual's worked example.

use std::io::{self, BufReader, Read, Write};

use clustercert_checker::check;
use flate2::{Compression, write::GzEncoder};

const MANUAL: &str = include_str!("../../../docs/certificate.md");
const MOST: i128 = i128::MAX;

fn block(language: &str) -> &'static str {
    let (_, from_start) = MANUAL.split_once(&format!("```{language}\n")).unwrap();
    let (block, _) = from_start.split_once("```").unwrap();
    block
}

/// Cluster editing of a cycle of five vertices, which costs 3.
pub fn example() -> String {
    block("certificate").into()
}

pub fn packed(text: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

/// `|` ends a line.
fn with_proof(proof: &str) -> String {
    let example = example();
    let (claim, _) = example.split_once("lower-bound").unwrap();
    format!("{claim}lower-bound 3\n{}\nqed\n", proof.replace('|', "\n"))
}

/// A claim of nothing about one edge.
fn with_problem(problem: &str) -> String {
    let graph = r#"decimals 0|vertices 2|0 "a"|0 "b"|edges 1|0 1 1"#;
    format!("clustercert-certificate 1|problem {problem}|{graph}|cost none|lower-bound -9|qed|").replace('|', "\n")
}

#[track_caller]
pub fn refused(certificate: impl AsRef<[u8]>, reason: &str) {
    for threads in [1, 3] {
        let found = check(certificate.as_ref(), threads).map(|verified| verified.summary()).expect_err(reason);
        assert!(found.contains(reason), "refused with {found:?}, not {reason:?}");
    }
}

#[test]
fn the_worked_example_proves_what_the_manual_says() {
    let text = example();
    for bytes in [text.as_bytes(), &packed(text.as_bytes()), text.replace('\n', "\r\n").as_bytes()] {
        assert_eq!(format!("valid\n{}\n", check(bytes, 2).unwrap().summary()), block("verdict"));
    }
}

#[test]
fn a_damaged_claim_is_refused() {
    for (from, to, reason) in [
        ("clustercert-certificate", "p cep", "line 1: this is not a certificate"),
        ("certificate 1", "certificate 3", "format version 3 is not known"),
        ("certificate 1", "certificate", "the line ends too soon"),
        ("certificate 1", "certificate 1 1", "unexpected \"1\""),
        ("cluster-editing", "\u{1b}[2J", "line 2: unknown problem \"\\u{1b}[2J\""),
        ("decimals 0", "digits 0", "expected decimals, found \"digits\""),
        ("decimals 0", "decimals 19", "from 0 to 18 decimals"),
        ("decimals 0", "decimals -1", "from 0 to 18 decimals"),
        ("vertices 5", "vertices 4000000000", "there are too many vertices"),
        ("vertices 5", "vertices 200000000", "line 10: a name must be a JSON string"),
        ("0 \"a\"", "0", "expected a weight and a name"),
        ("0 \"a\"", "0 [[[[", "a name must be a JSON string"),
        ("0 \"a\"", "0 \"\\u0062\"", "each vertex needs a name of its own"),
        ("0 \"a\"", "1 \"a\"", "this problem has no vertex weights"),
        ("edges 5", "edges 11", "there are too many edges"),
        ("0 1 1", "1 1 1", "1 1 is not a pair of different vertices"),
        ("0 1 1", "0 5 1", "0 5 is not a pair of different vertices"),
        ("0 1 1", "2 1 1", "the pair 1 2 is listed twice"),
        ("0 1 1", "0 1 -1", "a weight is negative"),
        ("0 1 1", "0 1 1152921504606846976", "the weights are too large"),
        ("0 1 1", "0 1 9223372036854775808", "is not a number in range"),
        ("missing-cost 1", "missing-cost -1", "the cost of a missing edge is negative"),
        ("non-edges 0", "non-edges 1\n1 0 1", "an edge has an insertion cost"),
        ("\ncost 3", "\ncost 2", "the solution costs 3, not 2"),
        ("clusters 3", "clusters 6", "there are too many clusters"),
        ("left-out 0", "left-out 1\n0 1", "the solution is invalid: a misses more than 0"),
        ("lower-bound 3", "lower-bound 4", "the solution costs less than the lower bound"),
        ("lower-bound 3", "lower-bound infeasible", "the solution costs less than the lower bound"),
        ("qed\n", "", "the file ends too soon"),
        ("qed\n", "qed\nqed\n", "there is text after qed"),
    ] {
        refused(example().replacen(from, to, 1), reason);
    }
    refused("", "this is not a certificate: the file ends too soon");
    refused(b"\xff\xfe", "valid UTF-8");
}

#[test]
fn a_meaningless_instance_is_refused() {
    for (problem, reason) in [
        ("local-partition|measure girth", "unknown measure \"girth\""),
        ("local-partition|measure size|p 1|q 1", "exactly one of p and q"),
        ("local-partition|measure size|p none|q none", "exactly one of p and q"),
        ("local-partition|measure size|p 1|q none|vertex 2", "a vertex that is not in the graph"),
        ("bounded-size|budget 1|terminals 1 1", "names a vertex twice"),
        ("cpm|resolution 1 0", "the resolution must not be negative"),
        ("modularity|resolution -1 1", "the resolution must not be negative"),
    ] {
        refused(with_problem(problem), reason);
    }
    let modularity = with_problem("modularity|resolution 1 1");
    let deletion = with_problem("cluster-vertex-deletion");
    refused(modularity.replace("0 1 1", "0 1 0"), "not defined for a graph without edges");
    refused(modularity.replace("0 1 1", "0 1 1152921504606846976"), "the weights and the resolution are too large");
    refused(deletion.replace("0 1 1", "0 1 2"), "this problem has no edge weights");
    refused(deletion.replace("0 1 1", "0 1 10").replace("decimals 0", "decimals 1"), "this problem has no decimals");
    refused(example().replace("cluster-editing", "splex-editing\ns 0"), "s must be at least 1");
}

#[test]
fn a_faulty_proof_is_refused() {
    for (proof, reason) in [
        ("theorem 1 3", "found \"theorem\""),
        ("part 0 3 0 1", "the denominator must be positive"),
        ("part 1 0 1 0", "in increasing order"),
        ("part 1 0 0 0", "in increasing order"),
        ("part 1 0 0 5", "there is no vertex number 5"),
        ("part 1 0 0 1|leaf|end|part 1 0 1 2|leaf|end", "vertex 1 is in two parts"),
        ("part 1 0 0 1|leaf|end", "the lemmas prove a lower bound of only 0"),
        ("lemma 1 0|leaf|end", "the lemmas prove a lower bound of only 0"),
        ("lemma 1 1|leaf|end", "the leaf's bound is too weak"),
        ("part 1 1 0 1|add 1 star 1 : 0 2|leaf|end", "the leaf's bound is too weak"),
        ("lemma 1 1 1 x0,1|split x0,1 1|leaf|leaf|end", "the leaf's bound is too weak"),
        ("lemma 1 1 1 x0,1 1 x1,2|split x0,1 0|split x1,2 1|leaf|leaf|leaf|end", "the leaf's bound is too weak"),
        ("part 1 1 0 1 2|row 7 1 star 1 : 0 2|drop 7|leaf|end", "the leaf's bound is too weak"),
        ("lemma 1 0 1 x0,1 1 x0,1", "a variable occurs twice"),
        ("lemma 1 0 1 x1,0", "\"x1,0\" is not a variable"),
        ("lemma 1 0 1 x1,1", "\"x1,1\" is not a variable"),
        ("lemma 1 0 1 x0,5", "\"x0,5\" is not a variable"),
        ("lemma 1 0 1 y0,1", "\"y0,1\" is not a variable"),
        ("lemma 1 0 1 é0", "is not a variable"),
        ("lemma 1 0|end", "a branch is missing"),
        ("lemma 1 0|split x0,1 1|leaf|end", "a branch is missing"),
        ("lemma 1 0|leaf|leaf|end", "the tree goes on after its last leaf"),
        ("lemma 1 0|leaf|split x0,1 1|end", "the tree goes on after its last leaf"),
        ("lemma 1 0|leaf", "the file ends too soon"),
        ("lemma 1 0|leaf|end 1|end", "unexpected \"1\""),
        ("lemma 1 0|split x0,1 2|end", "a variable's value is 0 or 1"),
        ("lemma 1 0|split x0,1 1|split x0,1 0|end", "the variable is fixed already"),
        ("lemma 1 0|assume|end", "unknown step \"assume\""),
        ("lemma 1 0|add -1 star 0 : 1|end", "a multiplier is negative"),
        ("lemma 1 0|row 7 1 star 0 : 1|set 7 -1|end", "a multiplier is negative"),
        ("lemma 1 0|row 7 1 star 0 : 1|row 7 1 star 0 : 2|end", "there is a row 7 already"),
        ("lemma 1 0|row 7 1 star 0 : 1|drop 7 7|end", "there is no row 7"),
        ("lemma 1 0|row 7 0 star 0 : 1|leaf|end|lemma 1 0|set 7 1|end", "there is no row 7"),
        ("lemma 1 0|add 1 wheel 0 : 1|end", "\"wheel\" is not an axiom of cluster-editing"),
        ("lemma 1 0|add 1 star 0 : 0 1|end", "the sets overlap in vertex 0"),
        ("lemma 1 0|add 1 hub 0 : 0 1|end", "the sets overlap in vertex 0"),
        ("lemma 1 0|add 1 hub 0 1 : 2|end", "a hub has one centre"),
        ("lemma 1 0|add 1 star 0 : 1 : 2|end", "unexpected \"2\""),
        ("lemma 1 1|add 1 lemma 0|leaf|end", "only an earlier lemma can be used"),
        ("lemma 1 1|add 1 lemma 1|leaf|end|lemma 1 1|add 1 lemma 0|leaf|end", "only an earlier lemma can be used"),
        ("part 1 0|leaf|end|lemma 1 0|add 1 lemma 0|end", "be used as a row"),
        ("lemma 1 0|leaf|end|without 1 0 0 1 : 0|add 1 lemma 0|end", "only an earlier lemma can be used"),
        ("part 1 0 1|leaf|end|without 1 0 0 1 : 1|leaf|end", "vertex 1 is in two parts"),
    ] {
        refused(with_proof(proof), reason);
    }
}

#[test]
fn nothing_wraps_around() {
    for proof in [
        format!("lemma {MOST} 3|leaf|end"),
        format!("lemma {MOST} 0 -2 x0,1|leaf|end"),
        format!("lemma {MOST} 0 2 x0,1|split x0,1 1|end"),
        format!("lemma 1 {}|leaf|end", i128::MIN),
        format!("lemma 1 1|add {MOST} star 0 1 : 2 3|leaf|end"),
        format!("lemma 1 1|add {MOST} star 0 : 1|add {MOST} star 0 : 1|leaf|end"),
        format!("lemma 1 1|row 0 1 star 0 : 1 2 3|set 0 {MOST}|leaf|end"),
        format!("lemma 1 {0} {0} x0,1|leaf|end|lemma 1 1|add 1 lemma 0|leaf|end", i64::MIN),
        format!("part 1 -{MOST}|leaf|end|part 1 -{MOST}|leaf|end"),
    ] {
        refused(with_proof(&proof), "a number is too large");
    }
}

#[test]
fn a_failed_lemma_counts_on_any_thread() {
    let sound = "lemma 1 0|leaf|end|".repeat(200);
    for proof in [format!("lemma 1 1|leaf|end|{sound}"), format!("{sound}lemma 1 1|leaf|end|")] {
        refused(with_proof(proof.trim_end_matches('|')), "the leaf's bound is too weak");
    }
}

/// Each lemma rests on the one before it, which another thread may still be checking.
#[test]
fn any_number_of_threads_gives_the_verdict_of_one() {
    let link = "lemma 1 -1 -1 x0,1 -1 x1,2 1 x0,2|add 1 lemma 0|leaf|end|";
    let chain = |first_steps: &str| {
        let first = format!("lemma 1 -1 -1 x0,1 -1 x1,2 1 x0,2|{first_steps}leaf|end|");
        let proof = format!("{first}{}part 1 1 0 1 2|add 1 lemma 0|leaf|end", link.repeat(500));
        with_proof(&proof).replace("lower-bound 3", "lower-bound 1")
    };
    let idle_steps = "add 0 star 0 : 1 2|".repeat(20_000);
    let sound = chain(&format!("{idle_steps}add 1 star 1 : 0 2|"));
    let unsound = chain(&idle_steps);
    let verdict = |text: &str, threads| check(text.as_bytes(), threads).map(|verified| verified.lower_bound);
    for threads in [1, 2, 8] {
        assert_eq!(verdict(&sound, threads), Ok(1));
        assert_eq!(verdict(&unsound, threads), Err("line 20026: the leaf's bound is too weak".into()));
    }
}

#[test]
fn a_tree_too_long_to_buffer_is_checked_all_the_same() {
    let long = format!("lemma 1 0|{}", "add 0 star 0 : 1 2|".repeat(70_000));
    for (rest, reason) in [
        ("leaf|end|lemma 1 1|leaf|end", "line 70029: the leaf's bound is too weak"),
        ("add 1 star 0 : 1|leaf|assume|end", "line 70027: the leaf's bound is too weak"),
        ("assume|end", "line 70026: unknown step"),
        ("end", "line 70026: a branch is missing"),
    ] {
        refused(with_proof(&format!("{long}{rest}")), reason);
    }
}

fn with_vertices(n: usize, steps: &str) -> String {
    let vertices: String = (0..n).map(|v| format!("0 \"{v}\"\n")).collect();
    let claim = format!("problem cpm\nresolution 1 1\ndecimals 0\nvertices {n}\n{vertices}edges 0\ncost none");
    format!("clustercert-certificate 1\n{claim}\nlower-bound 0\nlemma 1 0\n{steps}end\nqed\n")
}

fn star(leaves: usize) -> String {
    let leaves: String = (1..=leaves).map(|leaf| format!(" {leaf}")).collect();
    format!("star 0 :{leaves}")
}

#[test]
fn a_deep_tree_needs_no_stack() {
    let splits: String = (0..100_000).map(|v| format!("split y{v} 1\n")).collect();
    let certificate = with_vertices(100_000, &(splits + &"leaf\n".repeat(100_001)));
    assert_eq!(check(certificate.as_bytes(), 2).unwrap().lower_bound, 0);
}

#[test]
fn the_limits_hold() {
    refused(with_vertices(5000, &format!("add 1 {}\n", star(4999))), "the row is too large");
    let reason = check(BufReader::new(io::repeat(b'0')), 1).unwrap_err();
    assert!(reason.contains("the line is too long"), "{reason}");
    let start = packed(b"clustercert-certificate");
    let spaces = packed(&vec![b' '; 1 << 20]);
    refused([start, spaces.repeat(1000)].concat(), "the file unpacks to over 100 times its size");
}

#[test]
fn a_small_file_cannot_ask_for_much_work() {
    let steps = format!("row 0 1 {}\n{}", star(1000), format!("set{}\n", " 0 1".repeat(100)).repeat(1000));
    let reason = check(packed(with_vertices(1001, &steps).as_bytes()).as_slice(), 1).unwrap_err();
    assert!(reason.contains("too much work for a file of this size"), "{reason}");
}

#[test]
fn a_damaged_or_unreadable_file_is_refused() {
    let mut bytes = packed(example().as_bytes());
    refused(&bytes[..bytes.len() - 1], "unexpected end of file");
    *bytes.iter_mut().nth_back(5).unwrap() ^= 1;
    refused(bytes, "checksum");
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the disk has failed"))
        }
    }
    let reason = check(BufReader::new(example().as_bytes().chain(Broken)), 1).unwrap_err();
    assert!(reason.ends_with("the disk has failed"), "{reason}");
}

#[test]
fn a_hub_pays_for_its_search() {
    let names: String = (0..4002).map(|v| format!("0 \"{v}\"\n")).collect();
    let edges: String = (2..4002).map(|v| format!("{} {v} 1\n", v % 2)).collect();
    let text = format!(
        "clustercert-certificate 1\nproblem cluster-editing\ndecimals 0\nvertices 4002\n{names}edges 4000\n{edges}\
         missing-cost 1\nnon-edges 0\ncost none\nlower-bound 0\nlemma 1 0\n{}leaf\nend\nqed\n",
        "add 0 hub 0 : 1\n".repeat(100_000)
    );
    let reason = check(packed(text.as_bytes()).as_slice(), 1).unwrap_err();
    assert!(reason.contains("too much work for a file of this size"), "{reason}");
}
