//! What a program's output means.

use clustercert_checker::Instance;
use serde_json::Value;

use super::{Defect, Reply};
use crate::io::{self, SolutionFormat};

/// The first lines that are neither blank nor comments: enough to tell one statement from several.
fn first_statements(text: &str) -> Vec<&str> {
    let is_comment = |line: &&str| line.is_empty() || line.starts_with('#') || line.starts_with("c ");
    text.lines().map(str::trim).filter(|line| !is_comment(line)).take(2).collect()
}

pub fn says_infeasible(text: &str) -> bool {
    matches!(first_statements(text)[..], [word] if word.eq_ignore_ascii_case("infeasible"))
}

pub fn interpret(instance: &Instance, format: SolutionFormat, output: &[u8]) -> Reply {
    let text = String::from_utf8_lossy(output);
    let object = serde_json::from_str::<Value>(&text).ok().filter(|_| format == SolutionFormat::Json);
    let field = |name: &str| object.as_ref().and_then(|object| object.get(name));
    if says_infeasible(&text) || field("status").is_some_and(|status| status == "infeasible") {
        return Reply::Infeasible;
    }
    if format == SolutionFormat::Cost {
        let statements = first_statements(&text);
        let value = statements.first().and_then(|word| word.parse::<f64>().ok());
        let value = value.filter(|value| value.is_finite() && statements.len() == 1);
        return value.map_or_else(
            || Reply::Failed(Defect::Invalid, "its output is not one number".into()),
            Reply::Value,
        );
    }
    let stated =
        field(if instance.quality_scale().is_some() { "quality" } else { "cost" }).and_then(Value::as_f64);
    Reply::read(output, "its output", format, instance, stated)
}

/// An output, as if it were in this format.
pub struct Reading {
    pub format: SolutionFormat,
    pub reply: Reply,
    /// It is a valid solution that leaves no vertex to a default, which is unlikely by chance.
    pub is_whole_solution: bool,
}

/// None for an empty output, which is in no format more than in another.
pub fn every_reading(instance: &Instance, output: &[u8]) -> Vec<Reading> {
    use SolutionFormat::*;
    if first_statements(&String::from_utf8_lossy(output)).is_empty() {
        return Vec::new();
    }
    let formats = [Labels, Clusters, Edits, Vertices, Json, Cost].into_iter();
    let read = |format| {
        let reply = interpret(instance, format, output);
        let is_whole_solution = matches!(reply, Reply::Solution { .. })
            && io::parse_solution(output, "", Some(format), instance)
                .is_ok_and(|file| file.notices.is_empty());
        Reading { format, reply, is_whole_solution }
    };
    formats.filter(|format| format.suited_to(&instance.problem).is_ok()).map(read).collect()
}
