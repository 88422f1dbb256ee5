//! The vertices of formats that declare them with an id and, perhaps, a label.

use clustercert_checker::Vertex;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::io::{
    builder::Builder,
    error::{Result, counted, shown},
    names::Interner,
};

/// An edge may come before the vertices that it joins.
pub struct Declared {
    ids: Interner,
    /// Per vertex: whether it has been declared, and its label.
    labels: Vec<Option<Option<String>>>,
}

impl Declared {
    pub fn new(text: &str) -> Self {
        Self { ids: Interner::for_text(text), labels: Vec::new() }
    }

    pub fn mention(&mut self, id: &str) -> Result<Vertex> {
        let v = self.ids.vertex(id)?;
        self.labels.resize(self.ids.names.len(), None);
        Ok(v)
    }

    pub fn declare(&mut self, id: &str) -> Result<Vertex> {
        let v = self.mention(id)?;
        match self.labels[v as usize].replace(None) {
            Some(_) => Err(format!("two vertices have the id {}", shown(id)).into()),
            None => Ok(v),
        }
    }

    pub fn label(&mut self, v: Vertex, label: &str) {
        self.labels[v as usize] = Some(Some(label.into()));
    }

    pub fn finish(self, builder: &mut Builder) -> Result<()> {
        let declares_any = self.labels.iter().any(Option::is_some);
        if let Some(v) = self.labels.iter().position(Option::is_none).filter(|_| declares_any) {
            return Err(format!(
                "an edge ends at {}, which is not a declared vertex",
                shown(&self.ids.names[v])
            )
            .into());
        }
        builder.names =
            names(self.ids.names, self.labels.into_iter().map(Option::flatten), &mut builder.notices);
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
