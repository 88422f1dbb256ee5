//! Saves and prints what `difftest` found.

use std::fmt::Write;
use std::path::Path;

use clustercert_checker::{Cost, INFEASIBLE, Instance};
use serde_json::{Value, json};

use crate::cli::exit::Error;
use crate::cli::print;
use crate::crosscheck::difftest::{Command, Defect, Evidence, Found, Gap, Mode, Report, spell_budget};
use crate::crosscheck::files::{self, SaveFolder, excerpt};
use crate::crosscheck::spell;
use crate::io::{self, SolutionFormat};
use crate::report::Figures;
use crate::text::counted;

const MOST_GAP_ROWS: usize = 20;

pub fn report(report: &Report, command: &Command, folder: &mut SaveFolder, json: bool) -> Result<(), Error> {
    let advice = report.likely_format().map(|format| {
        format!("; most of the failing outputs make sense as {format}: try --solution-format {format}")
    });
    let advice = advice.unwrap_or_default();
    let failures = report.failures.values().map(|found| save(found, &advice, command, folder));
    let (values, texts): (Vec<_>, Vec<_>) = failures.collect::<Result<_, _>>()?;
    if report.cut_short {
        print::notice("not every case was run, because of a signal or of repeated timeouts");
    }
    let &Report { cases, right, undecided, skipped, .. } = report;
    if json {
        let mut value = json!({"cases": cases, "right": right, "undecided": undecided, "skipped": skipped});
        value["failures"] = values.into();
        if command.mode.is_heuristic() {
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
fn save(
    found: &Found,
    advice: &str,
    command: &Command,
    folder: &mut SaveFolder,
) -> Result<(Value, String), Error> {
    let (instance, evidence) = (&found.smallest.instance, &found.smallest.evidence);
    let Evidence { defect, reason, cost, budget, attempt, truth } = evidence;
    let budget = budget.map(|budget| spell_budget(instance, budget));
    let given = budget.as_ref().map_or(String::new(), |budget| format!("with k = {budget}, "));
    let reason = format!("{given}{reason}{advice}");
    let (input, expected) = (command.input(instance), right_output(instance, evidence, command)?);
    let saved = folder.case(defect.name(), &input)?;
    let file = saved.write("gr", &input.text)?;
    saved.write("stdout", &attempt.stdout)?;
    saved.write("stderr", &attempt.stderr)?;
    saved.write("expected", &expected)?;
    let certificate = saved.write("cert", &truth.certificate)?;
    let replay = replay(instance, &file, &input.flags, command);
    saved.write_script(&replay)?;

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
    let format = if command.mode == Mode::Kernel { "a kernel" } else { command.format(instance).name() };
    let is_misread = *defect == Defect::Invalid && command.mode != Mode::Kernel;
    let note = if is_misread { format!(", read as {format} (see --solution-format)") } else { String::new() };
    let _ = write!(text, "  its output{note}:\n{}", excerpt(&attempt.stdout));
    if !attempt.stderr.is_empty() {
        let _ = write!(text, "  its standard error:\n{}", excerpt(&attempt.stderr));
    }
    let kind = if truth.is_proved() { "the right answer" } else { "the best answer known" };
    let best = spell(instance, truth.upper_bound());
    let heading = match &budget {
        Some(budget) => format!("the best is {best}, and a right output for k = {budget} is"),
        None => format!("{kind}, {best}, as {format}"),
    };
    let _ = write!(text, "  {heading}:\n{}", excerpt(&expected));
    let _ = write!(text, "  certificate: {certificate}\n  replay: {replay}\n");
    let mut value = json!({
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
    if evidence.budget.is_some() {
        value["budget"] = number(instance, evidence.budget);
    }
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
    if let Some(budget) = evidence.budget {
        if evidence.truth.has_solution_within(budget) == Some(false) {
            return Ok("infeasible\n".into());
        } else if command.mode == Mode::Kernel {
            // The input has its own answer.
            return Ok(format!(
                "c budget {}\n{}",
                spell_budget(instance, budget),
                command.input(instance).text
            )
            .into());
        }
    }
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
    let mut words = ["difftest", instance.problem.name(), "--graphs", file].map(String::from).to_vec();
    words.extend_from_slice(flags);
    words.extend(["--timeout".into(), command.timeout.as_secs_f64().to_string()]);
    words.extend(command.format.iter().flat_map(|format| ["--solution-format".into(), format.name().into()]));
    match command.mode {
        Mode::Exact => {}
        Mode::Decide => words.push("--decide".into()),
        Mode::Kernel => words.push("--kernel".into()),
        Mode::Heuristic { max_ratio } => {
            words.extend(["--heuristic".into(), "--grace".into(), command.grace.as_secs_f64().to_string()]);
            words.extend(max_ratio.iter().flat_map(|ratio| ["--max-ratio".into(), ratio.to_string()]));
        }
    }
    words.extend(["--directory".into(), command.directory.to_string_lossy().into()]);
    words.push("--".into());
    words.extend(command.words.iter().map(|word| word.to_string_lossy().into()));
    files::own_command(&words)
}
