//! The vertices of formats that declare them with an id and, perhaps, a label.

use clustercert_checker::Vertex;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::request::{Builder, VertexSource};
use crate::text::names::Interner;
use crate::text::{Error, Result, counted, shown};

/// Where networkx and igraph keep a vertex's side in a two-mode graph.
pub const SIDE_ATTRIBUTES: [&str; 2] = ["bipartite", "type"];

enum State {
    /// So far only by an edge on this line, or 0.
    Mentioned(usize),
    Declared(Option<String>),
}

/// An edge may come before the vertices that it joins.
pub struct Declared {
    ids: Interner,
    states: Vec<State>,
    /// The vertices in the order of their declarations, which is the order that they end up in.
    order: Vec<Vertex>,
    /// The vertices that have one of `SIDE_ATTRIBUTES`, and whether that puts them on the first side.
    sides: Vec<(Vertex, bool)>,
}

impl Declared {
    pub fn new(text: &str) -> Self {
        Self { ids: Interner::for_text(text), states: Vec::new(), order: Vec::new(), sides: Vec::new() }
    }

    pub fn mention(&mut self, id: &str, line: usize) -> Result<Vertex> {
        let v = self.ids.vertex(id)?;
        self.states.resize_with(self.ids.names.len(), || State::Mentioned(line));
        Ok(v)
    }

    pub fn declare(&mut self, id: &str) -> Result<Vertex> {
        let v = self.mention(id, 0)?;
        self.order.push(v);
        match std::mem::replace(&mut self.states[v as usize], State::Declared(None)) {
            State::Declared(_) => Err(format!("two vertices have the id {}", shown(id)).into()),
            State::Mentioned(_) => Ok(v),
        }
    }

    pub fn label(&mut self, v: Vertex, label: &str) {
        self.states[v as usize] = State::Declared(Some(label.into()));
    }

    /// Takes note of the value of one of `SIDE_ATTRIBUTES`, if it can be a side.
    pub fn side(&mut self, v: Vertex, value: Option<&str>) {
        match value.unwrap_or_default().trim().to_lowercase().as_str() {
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
        let mut sides = vec![None; self.states.len()];
        for &(v, is_first) in &self.sides {
            sides[v as usize] = Some(is_first);
        }
        sides.into_iter().collect::<Option<Vec<_>>>().filter(|sides| builder.is_split_by(sides))
    }

    /// Whether the file declares vertices, and yet an edge ends at another.
    pub fn lacks_some(&self) -> bool {
        !self.order.is_empty() && self.order.len() < self.states.len()
    }

    pub fn ids(&self) -> &[String] {
        &self.ids.names
    }

    pub fn order(&self) -> &[Vertex] {
        &self.order
    }

    /// A file that declares no vertex at all has those of its edges.
    pub fn finish(self, builder: &mut Builder) -> Result<()> {
        if !self.order.is_empty() {
            builder.vertex_source = VertexSource::Declarations;
        }
        builder.first_side = self.first_side(builder);
        let labels = self.states.into_iter().zip(&self.ids.names).map(|(state, id)| match state {
            State::Declared(label) => Ok(label),
            State::Mentioned(_) if self.order.is_empty() => Ok(None),
            State::Mentioned(line) => {
                Err(Error::at(line, format!("an edge ends at {}, which is not a declared vertex", shown(id))))
            }
        });
        let labels = labels.collect::<Result<Vec<_>>>()?;
        builder.names = names(self.ids.names, labels.into_iter(), &mut builder.notices);
        if !self.order.is_sorted() {
            builder.reorder(&self.order);
        }
        Ok(())
    }
}

/// A vertex is named by its label, or by its id if it has none. Those that would share a name stay
/// apart, as `label (id)`.
pub fn names(
    ids: Vec<String>,
    labels: impl Iterator<Item = Option<String>>,
    notices: &mut Vec<String>,
) -> Vec<String> {
    let labels: Vec<_> = labels.map(|label| label.filter(|label| !label.trim().is_empty())).collect();
    if labels.iter().all(Option::is_none) {
        return ids;
    }
    let mut names: Vec<_> =
        labels.into_iter().zip(&ids).map(|(label, id)| label.unwrap_or_else(|| id.clone())).collect();
    let mut uses = FxHashMap::<&str, usize>::default();
    names.iter().for_each(|name| *uses.entry(name).or_default() += 1);
    let shared: Vec<_> = (0..names.len()).filter(|&v| uses[names[v].as_str()] > 1).collect();
    if let Some(&first) = shared.first() {
        let mut taken: FxHashSet<_> = names.iter().cloned().collect();
        for &v in &shared {
            while !taken.insert(names[v].clone()) {
                names[v] = format!("{} ({})", names[v], ids[v]);
            }
        }
        let (count, example) = (counted(shared.len(), "vertex"), shown(&names[first]));
        notices.push(format!("{count} share labels: kept them apart by adding their ids, as in {example}"));
    }
    names
}
