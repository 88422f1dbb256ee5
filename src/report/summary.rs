//! A result in words: a verdict, a sentence and some labelled figures.

use std::fmt;

use clustercert_checker::{Cost, INFEASIBLE, Instance, Problem, Solution, Vertex, decimal};
use serde_json::Value;

use super::clustering::Clustering;
use super::figures::Figures;
use super::markup::shortened;
use crate::request::{Finding, Posed, Response};
use crate::run::{Answer, Judgement, Status, Verdict};
use crate::text::counted;

#[derive(Clone, Copy, Debug)]
pub(super) enum Tone {
    Good,
    Open,
    Bad,
}

impl Tone {
    pub fn class(self) -> &'static str {
        match self {
            Self::Good => "good",
            Self::Open => "open",
            Self::Bad => "bad",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Summary {
    pub(super) tone: Tone,
    pub(super) verdict: &'static str,
    pub(super) sentence: String,
    pub(super) rows: Vec<(String, String)>,
}

impl Summary {
    pub fn of(response: &Response) -> Self {
        let mut summary = match &response.finding {
            Finding::Solved { answer, at_most } => Self::of_answer(&response.posed, answer, *at_most),
            Finding::Checked(answer) => Self::of_certificate(&response.posed, answer),
            Finding::Judged { judgement, .. } => Self::of_judgement(&response.posed, judgement),
        };
        if let Some((method, answer)) = response.method.zip(response.answer()) {
            summary.add("method", method);
            summary.add_facts(&answer.facts);
            summary.add("time", format!("{:.2} s", response.elapsed.as_secs_f64()));
        }
        summary
    }

    fn of_answer(posed: &Posed, answer: &Answer, at_most: Option<Cost>) -> Self {
        let instance = &posed.instance;
        let figures = Figures::of(instance).telling_apart(&[answer.cost, answer.lower_bound, at_most]);
        let found =
            answer.cost.map_or(String::new(), |cost| format!("{} {}", figures.noun, figures.value(cost)));
        let side = if figures.is_quality() { "more" } else { "less" };
        let wanted = at_most.map_or(String::new(), |most| {
            format!(" of {} {} or {side}", figures.noun, figures.bound(most, None))
        });
        let (tone, verdict, sentence) = match answer.status {
            Status::Optimal => (Tone::Good, "Optimal", format!("{found} is the best possible.")),
            Status::Feasible if at_most.is_some() => {
                (Tone::Good, "Feasible", format!("{found}, where a solution{wanted} was asked for."))
            }
            Status::Feasible if answer.within_gap => {
                (Tone::Good, "Feasible", format!("{found}, {}.", nearness(figures, answer.cost, answer)))
            }
            Status::Feasible => (Tone::Open, "Feasible", format!("{found}, not proved best.")),
            Status::Infeasible => (Tone::Bad, "Infeasible", format!("there is no solution{wanted}.")),
            Status::Unknown => {
                (Tone::Open, "Unknown", format!("no solution{wanted} was found, and none was ruled out."))
            }
            Status::Approximate if answer.budget_excess == Some(0) => {
                (Tone::Open, "Approximate", format!("{found}, and every cluster keeps to the budget."))
            }
            Status::Approximate => {
                (Tone::Open, "Approximate", format!("{found}, with clusters that exceed the budget."))
            }
        };
        let mut summary = Self::about(posed, tone, verdict, sentence);
        summary.add_answer(instance, figures, "", answer);
        summary
    }

    fn of_judgement(posed: &Posed, judgement: &Judgement) -> Self {
        let instance = &posed.instance;
        let (given, answer) = match judgement {
            Judgement::Invalid(reason) => {
                return Self::about(posed, Tone::Bad, "Invalid", format!("{reason}."));
            }
            Judgement::Valid { given_cost, answer, .. } => (*given_cost, answer),
        };
        let best = answer.cost.unwrap_or(given);
        let figures = Figures::of(instance).telling_apart(&[Some(given), answer.cost, answer.lower_bound]);
        let yours = format!("your solution has {} {}", figures.noun, figures.value(given));
        let (tone, verdict, sentence) = match judgement.verdict() {
            Verdict::Optimal => (Tone::Good, "Optimal", format!("{yours}, the best possible.")),
            Verdict::NearOptimal => {
                (Tone::Good, "Near optimal", format!("{yours}, {}.", nearness(figures, Some(given), answer)))
            }
            Verdict::Suboptimal => {
                let (kind, least) = match answer.status {
                    Status::Optimal => ("the best possible is", ""),
                    _ => ("another has", "at least "),
                };
                let (best, off) = (figures.value(best), figures.distance(given, best));
                (
                    Tone::Bad,
                    "Not optimal",
                    format!("{yours}, and {kind} {best}. Yours is off by {least}{off}."),
                )
            }
            _ => (
                Tone::Open,
                "Undecided",
                format!("{yours}. No better one was found, and none was ruled out."),
            ),
        };
        let mut summary = Self::about(posed, tone, verdict, sentence);
        summary.add(format!("your {}", figures.noun), figures.value(given));
        summary.add_answer(instance, figures, "best ", answer);
        summary
    }

    fn of_certificate(posed: &Posed, answer: &Answer) -> Self {
        let (instance, Answer { solution, cost, .. }) = (&posed.instance, answer);
        let lower_bound = &answer.lower_bound.unwrap_or(Cost::MIN);
        let figures = Figures::of(instance).telling_apart(&[*cost, Some(*lower_bound)]);
        let (noun, side) = (figures.noun, if figures.is_quality() { "above" } else { "below" });
        let proved = match *lower_bound {
            INFEASIBLE => "there is no solution".to_string(),
            bound if Some(bound) == *cost => {
                format!("its solution, of {noun} {}, is optimal", figures.value(bound))
            }
            bound => {
                let found =
                    cost.map(|cost| format!("its solution has {noun} {}, and that ", figures.value(cost)));
                format!(
                    "{}no solution has {noun} {side} {}",
                    found.unwrap_or_default(),
                    figures.bound(bound, None)
                )
            }
        };
        let mut summary =
            Self::about(posed, Tone::Good, "Valid", format!("the certificate proves that {proved}."));
        summary.add_range(instance, figures, "", solution.as_ref().zip(*cost), Some(*lower_bound));
        summary
    }

    pub fn of_refused_certificate(reason: &str) -> Self {
        Self { tone: Tone::Bad, verdict: "Invalid", sentence: format!("{reason}."), rows: Vec::new() }
    }

    /// The time limit or a signal ended a check.
    pub fn of_unfinished_check() -> Self {
        let sentence = "the check was stopped before it came to a verdict.".into();
        Self { tone: Tone::Open, verdict: "Undecided", sentence, rows: Vec::new() }
    }

    fn about(posed: &Posed, tone: Tone, verdict: &'static str, sentence: String) -> Self {
        let mut summary = Self { tone, verdict, sentence, rows: Vec::new() };
        let instance = &posed.instance;
        let weighted = if instance.has_edge_weights() { ", weighted" } else { "" };
        summary.add("problem", instance.problem_with_options());
        let vertices = counted(instance.graph.vertex_count(), "vertex");
        let links = counted(instance.link_count(), if instance.is_directed() { "arc" } else { "edge" });
        summary.add("graph", format!("{vertices}, {links}{weighted}"));
        for ignored in &posed.ignored {
            summary.add("left out", &ignored.words);
        }
        if let Some(words) = instance.rounding_in_words() {
            summary.add("rounded", words);
        }
        summary
    }

    pub fn add(&mut self, key: impl ToString, value: impl ToString) {
        self.rows.push((key.to_string(), value.to_string()));
    }

    /// Those of a method's further JSON fields that are one word or phrase each.
    fn add_facts(&mut self, facts: &[(&str, Value)]) {
        let spelled = |(key, fact): &(&str, Value)| match fact {
            Value::String(text) if *key == "reason" => Some(text.clone()),
            Value::String(text) => Some(format!("{} {}", key.replace('_', " "), shortened(text, 60))),
            Value::Number(_) | Value::Bool(_) => Some(format!("{} {fact}", key.replace('_', " "))),
            _ => None,
        };
        let details: Vec<_> = facts.iter().filter_map(spelled).collect();
        if !details.is_empty() {
            self.add("details", details.join(", "));
        }
    }

    /// The sentence, without its full stop.
    pub fn reason(&self) -> &str {
        self.sentence.strip_suffix('.').unwrap_or(&self.sentence)
    }

    fn add_answer(&mut self, instance: &Instance, figures: Figures, adjective: &str, answer: &Answer) {
        self.add_range(
            instance,
            figures,
            adjective,
            answer.solution.as_ref().zip(answer.cost),
            answer.lower_bound,
        );
        if let Some(excess) = answer.budget_excess.filter(|&excess| excess > 0) {
            self.add("over budget", format!("by up to {}", decimal(excess.into(), instance.decimals)));
        }
        if let Some(chance) = answer.failure_probability {
            self.add("chance of a miss", format!("at most {chance:.1e}"));
        }
        let certified = match &answer.certificate {
            Some(text) if answer.certified() => {
                format!("yes, the checker accepted a proof of {}", size(text.len()))
            }
            Some(_) => "only the bound".into(),
            None if answer.certified() => "yes, the checker accepted the certificate".into(),
            None => "no, this is the method's word (--certificate has it proved)".into(),
        };
        self.add("certified", certified);
    }

    fn add_range(
        &mut self,
        instance: &Instance,
        figures: Figures,
        adjective: &str,
        found: Option<(&Solution, Cost)>,
        bound: Option<Cost>,
    ) {
        let cost = found.map(|(_, cost)| cost);
        if let Some((solution, cost)) = found {
            let mut value = figures.value(cost);
            if instance.problem.is_editing() {
                let (inserted, deleted) = Clustering::new(instance, solution).edit_counts();
                value += &format!(" ({} inserted, {deleted} deleted)", counted(inserted, "edge"));
            }
            self.add(format!("{adjective}{}", figures.noun), value);
        }
        if let Some(bound) = bound.filter(|&bound| bound != INFEASIBLE) {
            self.add(figures.bound_noun(), figures.bound(bound, cost));
            if let Some(cost) = cost.filter(|&cost| cost > bound) {
                self.add("gap", figures.distance(bound, cost));
            }
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}: {}", self.verdict, self.sentence)?;
        let width = self.rows.iter().map(|(key, _)| key.len()).max().unwrap_or(0);
        for (row, (key, value)) in self.rows.iter().enumerate() {
            write!(out, "{}\n  {key:width$}  {value}", if row == 0 { "\n" } else { "" })?;
        }
        Ok(())
    }
}

/// The summary, and the largest clusters. `advice` says where the others are.
pub fn text(summary: &Summary, response: &Response, advice: &str) -> String {
    let Some(solution) = response.solution() else { return summary.to_string() };
    let opening = if response.beaten().is_some() { "The better solution has " } else { "" };
    format!("{summary}\n\n{opening}{}", listed_clusters(&response.posed.instance, solution, advice))
}

/// How far a cost can be from the best.
fn nearness(figures: Figures, cost: Option<Cost>, answer: &Answer) -> String {
    let distance = cost.zip(answer.lower_bound).map(|(cost, bound)| figures.distance_at_most(bound, cost));
    format!("which is within {} of the best possible", distance.unwrap_or_default())
}

fn size(bytes: usize) -> String {
    match bytes {
        ..1000 => format!("{bytes} bytes"),
        1000..1_000_000 => format!("{:.0} kB", bytes as f64 / 1e3),
        _ => format!("{:.1} MB", bytes as f64 / 1e6),
    }
}

/// The largest clusters, one to a line, in at most a screenful.
fn listed_clusters(instance: &Instance, solution: &Solution, advice: &str) -> String {
    const MOST_LINES: usize = 15;
    const WIDTH: usize = 88;
    let mut cut_short = false;
    let mut names = |vertices: &[Vertex]| {
        let mut line = String::new();
        for (shown, &v) in vertices.iter().enumerate() {
            let name = shortened(&instance.printable_name(v), WIDTH / 2);
            if line.chars().count() + name.chars().count() > WIDTH {
                cut_short = true;
                return format!("{line} and {} more", vertices.len() - shown);
            }
            line = if shown == 0 { name } else { format!("{line}, {name}") };
        }
        line
    };
    let clustering = Clustering::new(instance, solution);
    let (problem, all) = (&instance.problem, &clustering.clusters);
    let groups = all.partition_point(|members| members.len() > 1 || problem.is_one_cluster());
    let noun = if *problem == Problem::CoClusterVertexDeletion { "part" } else { "cluster" };
    let mut lines = vec![format!("{} (size, members):", counted(all.len(), noun))];
    let width = all.first().map_or(0, |largest| largest.len().to_string().len()) + 2;
    lines.extend(
        all[..groups.min(MOST_LINES)]
            .iter()
            .map(|members| format!("{:width$}  {}", members.len(), names(members))),
    );
    if groups > MOST_LINES {
        lines.push(format!("  and {} more of 2 to {} vertices", groups - MOST_LINES, all[MOST_LINES].len()));
    }
    if groups < all.len() {
        lines.push(format!(
            "  {}: {}",
            counted(all.len() - groups, "single vertex"),
            names(&all[groups..].concat())
        ));
    }
    let deleted: Vec<_> = instance.graph.vertices().filter(|&v| clustering.label(v).is_none()).collect();
    if problem.deletes_vertices() && !deleted.is_empty() {
        lines.push(format!("{} deleted: {}", counted(deleted.len(), "vertex"), names(&deleted)));
    }
    if cut_short || groups > MOST_LINES {
        lines.push(advice.into());
    }
    lines.join("\n")
}
