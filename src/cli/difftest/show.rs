//! Saves and prints what `difftest` found.

use std::fmt::Write;
use std::path::Path;

use clustercert_checker::{Cost, INFEASIBLE, Instance};
use serde_json::{Value, json};

use crate::cli::exit::Error;
use crate::cli::print;
use crate::crosscheck::difftest::{Command, Evidence, Found, Gap, Report};
use crate::crosscheck::files::{self, SaveFolder, excerpt};
use crate::crosscheck::spell;
use crate::io::{self, SolutionFormat};
use crate::report::Figures;
use crate::text::counted;

const MOST_GAP_ROWS: usize = 20;

pub fn report(report: &Report, command: &Command, folder: &mut SaveFolder, json: bool) -> Result<(), Error> {
    let failures = report.failures.values().map(|found| save(found, command, folder));
    let (values, texts): (Vec<_>, Vec<_>) = failures.collect::<Result<_, _>>()?;
    if report.cut_short {
        print::notice("not every case was run, because of a signal or of repeated timeouts");
    }
    let &Report { cases, right, undecided, skipped, .. } = report;
    if json {
        let mut value = json!({"cases": cases, "right": right, "undecided": undecided, "skipped": skipped});
        value["failures"] = values.into();
        if command.heuristic {
            value["gaps"] = json!(Vec::from_iter(report.gaps.values()));
        }
        return print::json(&value);
    }
    texts.iter().try_for_each(print::line)?;
    let mut gaps: Vec<_> = report.gaps.values().filter(|row| row.gap > 0.0).collect();
    if !gaps.is_empty() {
        gaps.sort_by(|a, b| b.gap.total_cmp(&a.gap));
        print::line(gap_table(&gaps, report.gaps.len()))?;
    }
    let mut counts = vec![(gaps.len(), "with a gap")];
    counts.extend(report.failures.iter().map(|(defect, found)| (found.count, defect.name())));
    counts.extend([(undecided, "within the certified range"), (skipped, "more skipped")]);
    let counts =
        counts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!(", {count} {what}"));
    print::line(format_args!("{}: {right} right{}", counted(cases, "case"), String::from_iter(counts)))
}

/// `gaps` are the rows with a gap, largest first, out of `answers`.
fn gap_table(gaps: &[&Gap], answers: usize) -> String {
    let short = |value: f64| format!("{value:.6}").trim_end_matches('0').trim_end_matches('.').to_string();
    let width = gaps.iter().map(|row| row.case.chars().count()).max().unwrap_or(0).max(4);
    let mut text = format!("{:width$}  vertices     edges     optimum         got         gap\n", "case");
    for Gap { case, vertices, edges, optimum, proved, got, gap } in gaps.iter().take(MOST_GAP_ROWS) {
        let [optimum, got, gap] = [*optimum, *got, *gap].map(short);
        let note = if *proved { "" } else { "  (to the certified bound)" };
        let _ = writeln!(
            text,
            "{case:width$}  {vertices:8}  {edges:8}  {optimum:>10}  {got:>10}  {gap:>10}{note}"
        );
    }
    if gaps.len() > MOST_GAP_ROWS {
        let _ = writeln!(text, "and {} smaller gaps, which --json lists", gaps.len() - MOST_GAP_ROWS);
    }
    let mean = gaps.iter().map(|row| row.gap).sum::<f64>() / answers as f64;
    text + &format!("mean gap over {}: {}", counted(answers, "answer"), short(mean))
}

/// Gives the failure as JSON and as text.
fn save(found: &Found, command: &Command, folder: &mut SaveFolder) -> Result<(Value, String), Error> {
    let (instance, evidence) = (&found.smallest.instance, &found.smallest.evidence);
    let Evidence { defect, reason, cost, attempt, truth } = evidence;
    let (input, expected) = (command.input(instance), right_output(instance, evidence, command)?);
    let saved = folder.case(defect.name(), &input)?;
    let file = saved.write("gr", &input.text)?;
    saved.write("stdout", &attempt.stdout)?;
    saved.write("stderr", &attempt.stderr)?;
    saved.write("expected", &expected)?;
    let certificate = saved.write("cert", &truth.certificate)?;
    let replay = replay(instance, &file, &input.flags, command);
    saved.write("sh", format!("{replay}\n"))?;

    let (vertices, edges) = (instance.graph.vertex_count(), instance.graph.edge_count());
    let mut text = format!("{}: {reason}\n", defect.name());
    let posing = [&[instance.problem.name().to_string()], &input.flags[..]].concat().join(" ");
    let size = format!("{} and {}", counted(vertices, "vertex"), counted(edges, "edge"));
    let _ = write!(
        text,
        "  {posing} on {size}, shrunk from {}:\n{}",
        found.origin.1,
        excerpt(input.text.as_bytes())
    );
    let _ = write!(text, "  its output:\n{}", excerpt(&attempt.stdout));
    if !attempt.stderr.is_empty() {
        let _ = write!(text, "  its standard error:\n{}", excerpt(&attempt.stderr));
    }
    let kind = if truth.is_proved() { "the right answer" } else { "the best answer known" };
    let format = command.format(instance).name();
    let _ = write!(
        text,
        "  {kind}, {}, as {format}:\n{}",
        spell(instance, truth.upper_bound()),
        excerpt(&expected)
    );
    let _ = write!(text, "  certificate: {certificate}\n  replay: {replay}\n");
    let value = json!({
        "verdict": defect.name(),
        "graph": {"vertices": vertices, "edges": edges},
        "file": file,
        "expected": number(instance, if truth.is_proved() { Some(truth.lower_bound) } else { truth.cost }),
        "got": number(instance, *cost),
        "reason": reason,
        "options": input.flags,
        "count": found.count,
        "certificate": certificate,
        "replay": replay,
    });
    Ok((value, text))
}

fn number(instance: &Instance, cost: Option<Cost>) -> Value {
    match cost {
        Some(INFEASIBLE) => "infeasible".into(),
        _ => {
            json!(cost.and_then(|cost| {
                Figures::of(instance).precise().value(cost).parse::<serde_json::Number>().ok()
            }))
        }
    }
}

/// What a right program could have printed.
fn right_output(instance: &Instance, evidence: &Evidence, command: &Command) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    match (&evidence.truth.solution, command.format(instance)) {
        (None, _) => bytes.extend(format!("{}\n", evidence.truth.status()).bytes()),
        (Some(_), SolutionFormat::Cost) => {
            bytes.extend(format!("{}\n", number(instance, evidence.truth.cost)).bytes())
        }
        (Some(solution), format) => {
            io::write_solution(instance, solution, format, Path::new("-"), &mut bytes)
                .map_err(Error::usage)?;
        }
    }
    Ok(bytes)
}

fn replay(instance: &Instance, file: &str, flags: &[String], command: &Command) -> String {
    let mut words =
        ["clustercert", "difftest", instance.problem.name(), "--graphs", file].map(String::from).to_vec();
    words.extend_from_slice(flags);
    words.extend(["--timeout".into(), command.timeout.as_secs_f64().to_string()]);
    words.extend(command.format.iter().flat_map(|format| ["--solution-format".into(), format.name().into()]));
    words.extend(command.heuristic.then(|| "--heuristic".into()));
    words.push("--".into());
    words.extend(command.words.iter().map(|word| word.to_string_lossy().into()));
    files::shell_line(&words)
}
