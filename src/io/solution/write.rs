//! Writing a solution in each format.

use std::{
    io::{self, Write},
    path::Path,
};

use clustercert_checker::{Instance, Solution, Vertex, decimal};
use serde_json::json;

use super::SolutionFormat;
use crate::io::{
    graph_file::extension,
    table::{Field, quoted},
};
use crate::report::fields;
use crate::request::{changes, deleted_edges, labels};
use crate::text::{Result, shown};

/// Whether a spreadsheet would run the field, or we would take its apostrophe for our own guard.
pub fn needs_guard(field: &str) -> bool {
    field.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// `format` comes from `SolutionFormat::for_output`, and `solution` is valid but perhaps for a budget.
/// A `path` ending in `.csv` or `.tsv` gets a header, and no field that starts a formula.
pub fn write_solution(
    instance: &Instance,
    solution: &Solution,
    format: SolutionFormat,
    path: &Path,
    out: &mut dyn Write,
) -> io::Result<()> {
    let extension = extension(&path.to_string_lossy());
    let sheet = super::is_sheet(&path.to_string_lossy());
    let mark = match (extension.as_str(), format) {
        ("csv", _) => ",",
        (_, SolutionFormat::Edits) if !sheet && instance.names.iter().all(|name| quoted(name) == *name) => {
            " "
        }
        _ => "\t",
    };
    let field = |v: Vertex| -> Field {
        match instance.name(v) {
            name if sheet && needs_guard(name) => quoted(&format!("'{name}")).into_owned().into(),
            name => quoted(name),
        }
    };
    let mut row = |fields: &[Field]| writeln!(out, "{}", fields.join(mark));
    let headings: &[&str] = match format {
        SolutionFormat::Labels if sheet => &["vertex", "cluster"],
        SolutionFormat::Edits if sheet => &["source", "target"],
        _ => &[],
    };
    if !headings.is_empty() {
        row(&headings.iter().map(|&heading| heading.into()).collect::<Vec<_>>())?;
    }
    match format {
        SolutionFormat::Labels => {
            let mut listed = (0..).zip(labels(instance, solution)).filter_map(|(v, label)| Some((v, label?)));
            listed.try_for_each(|(v, label)| row(&[field(v), label.to_string().into()]))
        }
        SolutionFormat::Clusters => solution
            .clusters
            .iter()
            .try_for_each(|members| row(&members.iter().map(|&v| field(v)).collect::<Vec<_>>())),
        SolutionFormat::Edits => {
            let changes = changes(instance, solution);
            if changes.unlisted_insertions > 0 {
                return Err(io::Error::other("the edits are too many to list: write labels instead"));
            }
            let mut pairs = deleted_edges(instance, solution);
            pairs.extend(changes.inserted_edges.unwrap_or_default());
            pairs.sort_unstable();
            pairs.into_iter().try_for_each(|(u, v)| row(&[field(u), field(v)]))
        }
        SolutionFormat::Vertices => {
            let vertices =
                changes(instance, solution).deleted_vertices.unwrap_or_else(|| solution.clusters.concat());
            vertices.into_iter().try_for_each(|v| row(&[field(v)]))
        }
        SolutionFormat::Cost => {
            let cost = instance.cost(solution).map_err(io::Error::other)?;
            writeln!(out, "{}", decimal(cost, instance.cost_decimals()))
        }
        SolutionFormat::Json => write_json(instance, solution, out),
        SolutionFormat::Graphml => write_graphml(instance, solution, out),
    }
}

fn write_json(instance: &Instance, solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
    let cost = fields::cost(instance, instance.cost(solution).ok());
    let object = json!({"problem": instance.problem.name(), "cost": cost});
    serde_json::to_writer(&mut *out, &fields::with_lists(object, instance, solution))?;
    writeln!(out)
}

/// The graph's own edges. A vertex in no cluster has the cluster -1.
fn write_graphml(instance: &Instance, solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
    check_names(&instance.names, SolutionFormat::Graphml).map_err(|error| io::Error::other(error.cause))?;
    let names: Vec<_> = instance.names.iter().map(|name| xml_text(name)).collect();
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    let mut keys = vec![("node", "name", "string"), ("node", "label", "string"), ("node", "cluster", "int")];
    let weighted = instance.magnitude != 0 || instance.links().any(|link| link.2 != instance.unit());
    keys.push(("edge", "cut", "boolean"));
    keys.extend(weighted.then_some(("edge", "weight", "double")));
    for (owner, key, kind) in keys {
        writeln!(out, r#"  <key id="{key}" for="{owner}" attr.name="{key}" attr.type="{kind}"/>"#)?;
    }
    let direction = if instance.is_directed() { "directed" } else { "undirected" };
    writeln!(out, r#"  <graph edgedefault="{direction}">"#)?;
    let data = |key: &str, value: &str| format!(r#"<data key="{key}">{value}</data>"#);
    let labels = labels(instance, solution);
    for (name, label) in names.iter().zip(&labels) {
        let cluster = data("cluster", &label.map_or(-1, |label| label as i64).to_string());
        writeln!(
            out,
            r#"    <node id="{name}">{}{}{cluster}</node>"#,
            data("name", name),
            data("label", name)
        )?;
    }
    let deleted = deleted_edges(instance, solution);
    for (u, v, weight) in instance.links() {
        let is_cut = labels[u as usize] != labels[v as usize] || deleted.binary_search(&(u, v)).is_ok();
        let mut values = data("cut", &is_cut.to_string());
        if weighted {
            values += &data("weight", &instance.spell_weight(weight));
        }
        writeln!(
            out,
            r#"    <edge source="{}" target="{}">{values}</edge>"#,
            names[u as usize], names[v as usize]
        )?;
    }
    writeln!(out, "  </graph>\n</graphml>")
}

fn xml_text(name: &str) -> String {
    quick_xml::escape::escape(name).replace('\t', "&#9;").replace('\n', "&#10;").replace('\r', "&#13;")
}

/// Refuses a name that the format cannot hold, so call it before solving.
pub fn check_names(names: &[String], format: SolutionFormat) -> Result<()> {
    let is_beyond_xml = |c: char| (c < ' ' && !"\t\n\r".contains(c)) || c == '\u{fffe}' || c == '\u{ffff}';
    match names.iter().find(|name| format == SolutionFormat::Graphml && name.contains(is_beyond_xml)) {
        Some(name) => {
            Err(format!("XML cannot hold the control character in the name {}", shown(name)).into())
        }
        None => Ok(()),
    }
}
