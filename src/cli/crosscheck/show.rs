//! Saves and prints what `crosscheck` found.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::{Value, json};

use crate::cli::exit::Error;
use crate::crosscheck::files::{self, SaveFolder};
use crate::crosscheck::{Disagreement, StepCounts, Summary, Tally};
use crate::kind::Kind;
use crate::solvers::kernel;
use crate::text::counted;

/// The steps of a method are wrapped to the width of the table above them.
const WIDTH: usize = 76;

pub fn describe(problem: Kind, summary: &Summary) -> String {
    let aimed =
        if summary.aimed > 0 { format!(", and {} aimed at rules", summary.aimed) } else { String::new() };
    let mut text =
        format!("{problem}: {}, {} infeasible{aimed}\n", counted(summary.cases, "case"), summary.infeasible);
    let _ = writeln!(text, "  {:34}  compared  relations  skipped  wrong", "method");
    for (method, Tally { compared, relations, skipped, wrong }) in &summary.tallies {
        let _ = writeln!(text, "  {method:34}  {compared:8}  {relations:9}  {skipped:7}  {wrong:5}");
    }
    for (method, counts) in &summary.steps.by_method {
        let _ = writeln!(text, "  steps of {method}");
        text += &wrapped(counts);
    }
    text
}

fn wrapped(counts: &BTreeMap<String, u64>) -> String {
    let mut lines: Vec<String> = Vec::new();
    for (step, times) in counts {
        let entry = format!("{step} {times}");
        match lines.last_mut() {
            Some(line) if line.len() + entry.len() < WIDTH => *line += &format!(", {entry}"),
            _ => lines.push(format!("    {entry}")),
        }
    }
    lines.join(",\n") + "\n"
}

fn sum(summaries: &[(Kind, Summary)], count: impl Fn(&Summary) -> usize) -> usize {
    summaries.iter().map(|(_, summary)| count(summary)).sum()
}

/// The tallies without the kernel's.
fn of_methods(summary: &Summary) -> BTreeMap<&'static str, Tally> {
    let mut tallies = summary.tallies.clone();
    tallies.remove(kernel::NAME);
    tallies
}

fn sum_of_methods(summaries: &[(Kind, Summary)], count: fn(&Tally) -> usize) -> usize {
    sum(summaries, |summary| of_methods(summary).values().map(count).sum())
}

pub fn totals(summaries: &[(Kind, Summary)]) -> String {
    let counts = [
        (sum(summaries, |summary| summary.cases + summary.aimed), "case"),
        (sum_of_methods(summaries, |tally| tally.compared), "compared answer"),
        (sum(summaries, |summary| summary.compared(kernel::NAME)), "compared kernel"),
        (sum(summaries, |summary| summary.disagreements.len()), "disagreement"),
    ];
    let methods = summaries.iter().flat_map(|(_, summary)| summary.steps.by_method.values());
    let steps: Vec<_> = methods.flat_map(BTreeMap::values).collect();
    let totals = counts.map(|(count, noun)| counted(count, noun)).join(", ");
    if steps.is_empty() {
        return totals;
    }
    let reached = steps.iter().filter(|&&&times| times > 0).count();
    format!("reached {reached} of {}\n{totals}", counted(steps.len(), "step"))
}

pub fn fields(summaries: &[(Kind, Summary)], disagreements: &[Value]) -> Value {
    let (mut problems, mut steps) = (BTreeMap::new(), StepCounts::default());
    for (problem, summary) in summaries {
        steps.absorb(&summary.steps);
        let entry = json!({
            "cases": summary.cases,
            "infeasible": summary.infeasible,
            "aimed": summary.aimed,
            "methods": of_methods(summary),
            "kernel": summary.tallies.get(kernel::NAME),
            "steps": summary.steps,
        });
        problems.insert(problem.name(), entry);
    }
    json!({
        "cases": sum(summaries, |summary| summary.cases),
        "aimed": sum(summaries, |summary| summary.aimed),
        "compared": sum_of_methods(summaries, |tally| tally.compared),
        "relations": sum_of_methods(summaries, |tally| tally.relations),
        "skipped": sum_of_methods(summaries, |tally| tally.skipped),
        "kernels": sum(summaries, |summary| summary.compared(kernel::NAME)),
        "steps": steps,
        "disagreements": disagreements,
        "problems": problems,
    })
}

/// Gives the disagreement as JSON and as text.
pub fn save(found: &Disagreement, folder: &mut SaveFolder) -> Result<(Value, String), Error> {
    let (instance, fault) = (&found.smallest.instance, &found.smallest.evidence);
    let (problem, graph) = (instance.problem.name(), files::graph_file(instance));
    let saved = folder.case(&format!("{problem}-{}-{}", fault.method, fault.kind), &graph)?;
    let file = saved.write(graph.extension, &graph.text)?;
    let words = ["crosscheck", problem, &file, "--method", fault.method, "--seed", &found.seed.to_string()];
    let replay = files::own_command(&[&words.map(String::from)[..], &graph.flags].concat());
    saved.write_script(&replay)?;
    let text = format!(
        "disagreement ({}): {}: {}\n{}replay: {replay}\n",
        fault.kind,
        fault.method,
        fault.message,
        files::excerpt(graph.text.as_bytes()),
    );
    let value = json!({
        "problem": problem,
        "method": fault.method,
        "kind": fault.kind,
        "reason": fault.message,
        "graph": {"vertices": instance.graph.vertex_count(), "edges": instance.graph.edge_count()},
        "file": file,
        "replay": replay,
    });
    Ok((value, text))
}
