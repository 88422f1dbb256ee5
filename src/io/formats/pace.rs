//! PACE (`p cep n m`, then `u v`) and DIMACS (`p edge n m`, then `e u v`), from which it derives.

use super::lines::{Line, content, edge_count, expect_count, first_words, vertex, vertex_count};
use crate::request::{Builder, Direction};
use crate::text::Result;
use crate::text::names::numbered;

/// The lines but for the comments, which start with `c`.
pub fn statements(text: &str) -> impl Iterator<Item = Line<'_>> {
    content(text).filter(|line| !line.text.starts_with(['c', 'C']))
}

pub fn parse(text: &str) -> Result<Builder> {
    let mut statements = statements(text);
    let header = statements.next().ok_or("there is no line `p cep VERTICES EDGES`")?;
    let ["p" | "P", kind, n, m] = first_words(header.text) else {
        return Err(header.expected("`p cep VERTICES EDGES`"));
    };
    if ["hs", "htd", "cnf", "wcnf"].contains(&kind) {
        return Err(header.error(format!("`p {kind}` opens a hypergraph or a formula, not a graph")));
    }
    let n = vertex_count(n, header.number)?;
    let m = edge_count(m, header.number)?;

    let mut builder = Builder::default();
    let mut found = 0;
    for line in statements {
        let (u, v, weight, direction) = match first_words(line.text) {
            // A flow's source and sink, and the parameters of a generator.
            ["n", _, "s" | "t", _, _] | ["d" | "v" | "x", _, _, _, _] => continue,
            ["n" | "N", v, weight, "", _] => {
                let v = vertex(v, n, line.number)?;
                builder.vertex_weight(v, weight, line.number);
                continue;
            }
            ["a" | "A", u, v, weight, ""] => (u, v, weight, Direction::Directed),
            ["p" | "P", ..] => return Err(line.error("a second `p` line: a file holds one graph")),
            ["e" | "E", u, v, weight, ""] | [u, v, weight, "", _] => (u, v, weight, Direction::Undirected),
            _ => return Err(line.expected("an edge")),
        };
        let u = vertex(u, n, line.number)?;
        let v = vertex(v, n, line.number)?;
        builder.direction = direction;
        builder.edge(u, v, Some(weight), line.number)?;
        found += 1;
    }
    // Some files list each edge both ways, and count it once.
    if found > m {
        let line = header.number;
        builder.notices.push(format!("line {line} declares {m} edges, and {found} follow: read them all"));
    } else {
        expect_count("edges", m, found, header.number)?;
    }
    builder.names = numbered(1, n);
    Ok(builder)
}
