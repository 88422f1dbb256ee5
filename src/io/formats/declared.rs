//! The vertices of formats that declare them with an id and, perhaps, a label.

use clustercert_checker::Vertex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::{Attribute, value};
use crate::request::{Builder, VertexSource};
use crate::text::names::Interner;
use crate::text::{Error, Result, counted, shown};

/// Where networkx and igraph keep a vertex's side in a two-mode graph.
const SIDE_ATTRIBUTES: [&str; 2] = ["bipartite", "type"];

/// What an element of a file declares.
#[derive(Clone, Copy)]
pub enum NodeOrEdge {
    Node(Vertex),
    Edge(Vertex, Vertex),
}

enum Declaration {
    /// So far only edges have mentioned the vertex, the first on this line, or 0.
    Awaited {
        line: usize,
    },
    Made {
        label: Option<String>,
    },
}

/// An edge may come before the vertices that it joins.
pub struct DeclaredVertices {
    ids: Interner,
    declarations: Vec<Declaration>,
    /// The vertices in the order of their declarations, which is the order that they end up in.
    order: Vec<Vertex>,
    /// The vertices that have one of `SIDE_ATTRIBUTES`, and whether that puts them on the first side.
    sides: Vec<(Vertex, bool)>,
}

impl DeclaredVertices {
    pub fn new(text: &str) -> Self {
        Self { ids: Interner::for_text(text), declarations: Vec::new(), order: Vec::new(), sides: Vec::new() }
    }

    pub fn mention(&mut self, id: &str, line: usize) -> Result<Vertex> {
        let v = self.ids.vertex(id)?;
        let is_new = v as usize == self.declarations.len();
        if is_new {
            self.declarations.push(Declaration::Awaited { line });
        }
        Ok(v)
    }

    pub fn declare(&mut self, id: &str) -> Result<Vertex> {
        let v = self.mention(id, 0)?;
        if let Declaration::Made { .. } = self.declarations[v as usize] {
            return Err(format!("two vertices have the id {}", shown(id)).into());
        }
        self.declarations[v as usize] = Declaration::Made { label: None };
        self.order.push(v);
        Ok(v)
    }

    /// `v` has been declared.
    pub fn label(&mut self, v: Vertex, label: &str) {
        self.declarations[v as usize] = Declaration::Made { label: Some(label.into()) };
    }

    /// Takes note of the vertex's side, if its attributes give one.
    pub fn note_side(&mut self, v: Vertex, attributes: &[Attribute]) {
        let Some(side) = value(attributes, &SIDE_ATTRIBUTES) else { return };
        match side.trim().to_lowercase().as_str() {
            "0" | "0.0" | "false" => self.sides.push((v, true)),
            "1" | "1.0" | "true" => self.sides.push((v, false)),
            _ => {}
        }
    }

    /// The sides, if every vertex has one and every edge joins the two.
    fn first_side(&self, builder: &Builder) -> Option<Vec<bool>> {
        if self.sides.is_empty() {
            return None;
        }
        let mut sides = vec![None; self.declarations.len()];
        for &(v, is_first) in &self.sides {
            sides[v as usize] = Some(is_first);
        }
        let sides: Vec<bool> = sides.into_iter().collect::<Option<_>>()?;
        builder.is_split_by(&sides).then_some(sides)
    }

    /// Whether the file declares vertices, and yet an edge ends at another.
    pub fn lacks_some(&self) -> bool {
        !self.order.is_empty() && self.order.len() < self.declarations.len()
    }

    pub fn ids(&self) -> &[String] {
        &self.ids.names
    }

    pub fn order(&self) -> &[Vertex] {
        &self.order
    }

    /// A file that declares no vertex at all has those of its edges.
    pub fn finish(self, builder: &mut Builder) -> Result<()> {
        let declares_any = !self.order.is_empty();
        if declares_any {
            builder.vertex_source = VertexSource::Declarations;
        }
        builder.first_side = self.first_side(builder);
        let mut labels = Vec::with_capacity(self.declarations.len());
        for (declaration, id) in self.declarations.into_iter().zip(&self.ids.names) {
            match declaration {
                Declaration::Made { label } => labels.push(label),
                Declaration::Awaited { .. } if !declares_any => labels.push(None),
                Declaration::Awaited { line } => {
                    let cause = format!("an edge ends at {}, which is not a declared vertex", shown(id));
                    return Err(Error::at(line, cause));
                }
            }
        }
        builder.names = names(self.ids.names, labels, &mut builder.notices);
        if !self.order.is_sorted() {
            builder.reorder(&self.order);
        }
        Ok(())
    }
}

/// A vertex is named by its label, or by its id if it has none. `labels` is empty, or as long as `ids`.
pub fn names(ids: Vec<String>, mut labels: Vec<Option<String>>, notices: &mut Vec<String>) -> Vec<String> {
    for label in &mut labels {
        if label.as_ref().is_some_and(|label| label.trim().is_empty()) {
            *label = None;
        }
    }
    if labels.iter().all(Option::is_none) {
        return ids;
    }
    let mut names: Vec<_> =
        labels.into_iter().zip(&ids).map(|(label, id)| label.unwrap_or_else(|| id.clone())).collect();
    make_distinct(&mut names, &ids, notices);
    names
}

/// The vertices that share a name become `name (id)`.
fn make_distinct(names: &mut [String], ids: &[String], notices: &mut Vec<String>) {
    let mut uses = FxHashMap::<&str, usize>::default();
    for name in names.iter() {
        *uses.entry(name).or_default() += 1;
    }
    let sharing: Vec<_> = (0..names.len()).filter(|&v| uses[names[v].as_str()] > 1).collect();
    let Some(&first) = sharing.first() else { return };
    let mut taken: FxHashSet<_> = names.iter().cloned().collect();
    for &v in &sharing {
        // Even the longer name may be another vertex's label.
        while taken.contains(&names[v]) {
            names[v] = format!("{} ({})", names[v], ids[v]);
        }
        taken.insert(names[v].clone());
    }
    let count = counted(sharing.len(), "vertex");
    let example = shown(&names[first]);
    notices.push(format!("{count} share labels: kept them apart by adding their ids, as in {example}"));
}
