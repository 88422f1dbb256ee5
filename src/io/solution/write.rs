//! Writing a solution in each format.

use std::io::{self, Write};
use std::path::Path;

use clustercert_checker::{Instance, Solution, Vertex, decimal};
use serde_json::json;

use super::format::SolutionFormat;
use super::sheet::{is_sheet, needs_guard};
use crate::io::replay::has_edge_weights;
use crate::io::source::extension;
use crate::io::table::{Field, quoted};
use crate::report::fields;
use crate::request::{changes, deleted_edges, labels};
use crate::text::{Result, shown};

/// `format` comes from `SolutionFormat::for_output`, and `solution` is valid but perhaps for a budget.
/// A `path` ending in `.csv` or `.tsv` gets a header, and no field that starts a formula.
pub fn write_solution(
    instance: &Instance,
    solution: &Solution,
    format: SolutionFormat,
    path: &Path,
    out: &mut dyn Write,
) -> io::Result<()> {
    let style = RowStyle::new(instance, format, &path.to_string_lossy());
    match format {
        SolutionFormat::Labels => write_labels(instance, solution, &style, out),
        SolutionFormat::Clusters => write_clusters(solution, &style, out),
        SolutionFormat::Edits => write_edits(instance, solution, &style, out),
        SolutionFormat::Vertices => write_vertices(instance, solution, &style, out),
        SolutionFormat::Cost => write_cost(instance, solution, out),
        SolutionFormat::Json => write_json(instance, solution, out),
        SolutionFormat::Graphml => write_graphml(instance, solution, out),
    }
}

/// How rows of vertices are spelled in one file.
struct RowStyle<'a> {
    instance: &'a Instance,
    separator: &'static str,
    is_sheet: bool,
}

impl<'a> RowStyle<'a> {
    fn new(instance: &'a Instance, format: SolutionFormat, file_name: &str) -> Self {
        let is_sheet = is_sheet(file_name);
        let has_plain_names = || instance.names.iter().all(|name| quoted(name) == *name);
        let separator = if extension(file_name) == "csv" {
            ","
        } else if format == SolutionFormat::Edits && !is_sheet && has_plain_names() {
            // As PACE has them.
            " "
        } else {
            "\t"
        };
        Self { instance, separator, is_sheet }
    }

    fn field(&self, v: Vertex) -> Field<'a> {
        let name = self.instance.name(v);
        if self.is_sheet && needs_guard(name) {
            quoted(&format!("'{name}")).into_owned().into()
        } else {
            quoted(name)
        }
    }

    /// Only a sheet has a header.
    fn write_header(&self, headings: [&str; 2], out: &mut dyn Write) -> io::Result<()> {
        if self.is_sheet {
            writeln!(out, "{}", headings.join(self.separator))?;
        }
        Ok(())
    }

    fn write_row(&self, vertices: &[Vertex], out: &mut dyn Write) -> io::Result<()> {
        let fields: Vec<_> = vertices.iter().map(|&v| self.field(v)).collect();
        writeln!(out, "{}", fields.join(self.separator))
    }
}

fn write_labels(
    instance: &Instance,
    solution: &Solution,
    style: &RowStyle,
    out: &mut dyn Write,
) -> io::Result<()> {
    style.write_header(["vertex", "cluster"], out)?;
    for (v, label) in (0..).zip(labels(instance, solution)) {
        if let Some(label) = label {
            writeln!(out, "{}{}{label}", style.field(v), style.separator)?;
        }
    }
    Ok(())
}

fn write_clusters(solution: &Solution, style: &RowStyle, out: &mut dyn Write) -> io::Result<()> {
    for members in &solution.clusters {
        style.write_row(members, out)?;
    }
    Ok(())
}

fn write_edits(
    instance: &Instance,
    solution: &Solution,
    style: &RowStyle,
    out: &mut dyn Write,
) -> io::Result<()> {
    style.write_header(["source", "target"], out)?;
    let changes = changes(instance, solution);
    if changes.unlisted_insertions > 0 {
        return Err(io::Error::other("the edits are too many to list: write labels instead"));
    }
    let mut pairs = deleted_edges(instance, solution);
    pairs.extend(changes.inserted_edges.unwrap_or_default());
    pairs.sort_unstable();
    for (u, v) in pairs {
        writeln!(out, "{}{}{}", style.field(u), style.separator, style.field(v))?;
    }
    Ok(())
}

/// The deleted vertices, or the one cluster.
fn write_vertices(
    instance: &Instance,
    solution: &Solution,
    style: &RowStyle,
    out: &mut dyn Write,
) -> io::Result<()> {
    let deleted = changes(instance, solution).deleted_vertices;
    for v in deleted.unwrap_or_else(|| solution.clusters.concat()) {
        writeln!(out, "{}", style.field(v))?;
    }
    Ok(())
}

fn write_cost(instance: &Instance, solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
    let cost = instance.cost(solution).map_err(io::Error::other)?;
    writeln!(out, "{}", decimal(cost, instance.cost_decimals()))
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
    let is_weighted = has_edge_weights(instance);
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    write_key("node", "name", "string", out)?;
    write_key("node", "label", "string", out)?;
    write_key("node", "cluster", "int", out)?;
    write_key("edge", "cut", "boolean", out)?;
    if is_weighted {
        write_key("edge", "weight", "double", out)?;
    }
    let direction = if instance.is_directed() { "directed" } else { "undirected" };
    writeln!(out, r#"  <graph edgedefault="{direction}">"#)?;

    let data = |key: &str, value: &str| format!(r#"<data key="{key}">{value}</data>"#);
    let names: Vec<_> = instance.names.iter().map(|name| xml_text(name)).collect();
    let labels = labels(instance, solution);
    for (name, label) in names.iter().zip(&labels) {
        let cluster = label.map_or(-1, |label| label as i64);
        let values =
            [data("name", name), data("label", name), data("cluster", &cluster.to_string())].concat();
        writeln!(out, r#"    <node id="{name}">{values}</node>"#)?;
    }
    let deleted = deleted_edges(instance, solution);
    for (u, v, weight) in instance.links() {
        let is_cut = labels[u as usize] != labels[v as usize] || deleted.binary_search(&(u, v)).is_ok();
        let mut values = data("cut", &is_cut.to_string());
        if is_weighted {
            values += &data("weight", &instance.spell_weight(weight));
        }
        let source = &names[u as usize];
        let target = &names[v as usize];
        writeln!(out, r#"    <edge source="{source}" target="{target}">{values}</edge>"#)?;
    }
    writeln!(out, "  </graph>\n</graphml>")
}

fn write_key(owner: &str, key: &str, kind: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"  <key id="{key}" for="{owner}" attr.name="{key}" attr.type="{kind}"/>"#)
}

/// A reader would turn bare tabs and line ends in an attribute into spaces.
fn xml_text(name: &str) -> String {
    quick_xml::escape::escape(name).replace('\t', "&#9;").replace('\n', "&#10;").replace('\r', "&#13;")
}

/// Refuses a name that the format cannot hold, so call it before solving.
pub fn check_names(names: &[String], format: SolutionFormat) -> Result<()> {
    let is_beyond_xml = |c: char| (c < ' ' && !"\t\n\r".contains(c)) || c == '\u{fffe}' || c == '\u{ffff}';
    if format == SolutionFormat::Graphml
        && let Some(name) = names.iter().find(|name| name.contains(is_beyond_xml))
    {
        return Err(format!("XML cannot hold the control character in the name {}", shown(name)).into());
    }
    Ok(())
}
