//! PACE (`p cep n m`, then `u v`) and DIMACS (`p edge n m`, then `e u v`), from which it derives.

use std::fmt::Write as _;

use clustercert_checker::Instance;

use super::lines::{content, edge_count, expect_count, first_words, vertex, vertex_count};
use crate::request::{Builder, Direction};
use crate::text::names::numbered;
use crate::text::{Error, Result, shown};

/// The lines but for the comments, which start with `c`.
pub fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    content(text).filter(|(_, line)| !line.starts_with(['c', 'C']))
}

pub fn parse(text: &str) -> Result<Builder> {
    let mut statements = statements(text);
    let (header, line) = statements.next().ok_or("there is no line `p cep VERTICES EDGES`")?;
    let ["p" | "P", kind, n, m] = first_words(line) else {
        return Err(Error::at(header, format!("expected `p cep VERTICES EDGES`, found {}", shown(line))));
    };
    if ["hs", "htd", "cnf", "wcnf"].contains(&kind) {
        return Err(Error::at(header, format!("`p {kind}` opens a hypergraph or a formula, not a graph")));
    }
    let (n, m) = (vertex_count(n, header)?, edge_count(m, header)?);
    let (mut builder, mut found) = (Builder::default(), 0);
    for (number, line) in statements {
        let (u, v, weight, direction) = match first_words(line) {
            // A flow's source and sink, and the parameters of a generator.
            ["n", _, "s" | "t", _, _] | ["d" | "v" | "x", _, _, _, _] => continue,
            ["n" | "N", v, weight, "", _] => {
                builder.vertex_weight(vertex(v, n, number)?, weight, number);
                continue;
            }
            ["a" | "A", u, v, weight, ""] => (u, v, weight, Direction::Directed),
            ["p" | "P", ..] => return Err(Error::at(number, "a second `p` line: a file holds one graph")),
            ["e" | "E", u, v, weight, ""] | [u, v, weight, "", _] => (u, v, weight, Direction::Undirected),
            _ => return Err(Error::at(number, format!("expected an edge, found {}", shown(line)))),
        };
        builder.direction = direction;
        builder.edge(vertex(u, n, number)?, vertex(v, n, number)?, Some(weight), number)?;
        found += 1;
    }
    if found > m {
        builder.notices.push(format!("line {header} declares {m} edges, and {found} follow: read them all"));
    } else {
        expect_count("edges", m, found, header)?;
    }
    builder.names = numbered(1, n);
    Ok(builder)
}

/// Vertices become 1 to n, and weights are left out.
pub fn pace_text(instance: &Instance) -> String {
    let mut text = format!("p cep {} {}\n", instance.graph.vertex_count(), instance.link_count());
    let mark = if instance.is_directed() { "a " } else { "" };
    for (u, v, _) in instance.links() {
        _ = writeln!(text, "{mark}{} {}", u + 1, v + 1);
    }
    text
}
