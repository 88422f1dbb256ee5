//! From names, grouped as a format groups them, to a solution or the reason why they are none.

use clustercert_checker::{Instance, Vertex};
use indexmap::IndexMap;

use super::{SolutionFile, SolutionFormat, is_vertex_set, write::needs_guard};
use crate::request::{Given, Grouping, after_deleting, after_edits};
use crate::text::names::Lookup;
use crate::text::number::{Decimal, whole};
use crate::text::{counted, shown};

/// A name, with its line or 0.
pub type Mention<'a> = (usize, &'a str);

/// One way to read a file.
pub struct Reading {
    pub file: SolutionFile,
    /// Every name is a vertex and nothing is listed twice, although the solution may be invalid.
    pub well_formed: bool,
    /// It leaves no vertex to a default.
    pub complete: bool,
}

pub struct Reader<'a> {
    pub instance: &'a Instance,
    lookup: Lookup<'a>,
    /// The file may be a sheet of ours, in which an apostrophe guards against formulas.
    pub guarded: bool,
}

fn on_line(line: usize, reason: String) -> String {
    if line == 0 { reason } else { format!("line {line}: {reason}") }
}

impl<'a> Reader<'a> {
    pub fn new(instance: &'a Instance, guarded: bool) -> Self {
        Self { instance, lookup: Lookup::new(&instance.names), guarded }
    }

    pub fn get(&self, name: &str) -> Option<Vertex> {
        let unguarded =
            name.strip_prefix('\'').filter(|rest| needs_guard(rest)).and_then(|rest| self.lookup.get(rest));
        unguarded.filter(|_| self.guarded).or_else(|| self.lookup.get(name)).or(unguarded)
    }

    pub fn knows(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    fn vertex(&self, (line, name): Mention) -> Result<Vertex, String> {
        self.get(name).map_or_else(|| self.lookup.find(name), Ok).map_err(|reason| on_line(line, reason))
    }

    fn reading(format: SolutionFormat, outcome: Result<(Given, Vec<String>, bool), String>) -> Reading {
        let well_formed = outcome.is_ok();
        let (given, notices, complete) =
            outcome.unwrap_or_else(|reason| (Given::invalid(reason), Vec::new(), false));
        Reading { file: SolutionFile { given, format, notices }, well_formed, complete }
    }

    pub fn clusters(&self, format: SolutionFormat, groups: &[Vec<Mention>]) -> Reading {
        let resolve = || {
            let mut grouping = Grouping::new(self.instance);
            for (group, members) in groups.iter().enumerate() {
                for &(line, name) in members {
                    let v = self.vertex((line, name))?;
                    // A table of labels may repeat a row.
                    if format != SolutionFormat::Labels || !grouping.holds(v, group) {
                        grouping.place(v, group).map_err(|reason| on_line(line, reason))?;
                    }
                }
            }
            let (mut notices, complete) = (Vec::new(), grouping.unlisted() == 0);
            Ok((grouping.finish(&mut notices), notices, complete))
        };
        Self::reading(format, resolve())
    }

    /// Each vertex with its label.
    pub fn labels<'b>(&self, entries: impl Iterator<Item = (Mention<'b>, &'b str)>) -> Reading {
        let (mut groups, mut noise) = (IndexMap::<_, Vec<_>>::new(), 0);
        for (mention, label) in entries {
            if ["", "NA", "NaN", "nan", "None", "null"].contains(&label) && self.knows(mention.1) {
                continue;
            }
            noise += usize::from(label == "-1");
            if label != "-1" || !is_vertex_set(&self.instance.problem) {
                // pandas writes 1.0 for 1 as soon as a column has a gap.
                let label = label.strip_suffix(".0").filter(|rest| whole(rest).is_some()).unwrap_or(label);
                groups.entry(label).or_default().push(mention);
            }
        }
        let mut reading = self.clusters(SolutionFormat::Labels, &groups.into_values().collect::<Vec<_>>());
        if noise > 1 && !is_vertex_set(&self.instance.problem) {
            let advice = "if it marks noise, leave those vertices out";
            reading.file.notices.push(format!("took the label -1 as one cluster of {noise}; {advice}"));
        }
        reading
    }

    /// One label per vertex, in vertex order.
    pub fn membership(&self, labels: &[&str]) -> Reading {
        let names = &self.instance.names;
        if labels.len() != names.len() {
            let (labels, vertices) = (counted(labels.len(), "label"), counted(names.len(), "vertex"));
            return Self::reading(
                SolutionFormat::Labels,
                Err(format!("the file has {labels} for {vertices}")),
            );
        }
        let mut reading =
            self.labels(names.iter().map(|name| (0, name.as_str())).zip(labels.iter().copied()));
        if !names.iter().map(|name| whole(name)).is_sorted_by(|a, b| a.is_some() && a < b) {
            let order = names.iter().take(4).map(|name| shown(name)).collect::<Vec<_>>().join(", ");
            reading.file.notices.push(format!(
                "took the labels in the order in which the graph file names its vertices ({order}, ...); \
                 for any other order, put the vertex before each label"
            ));
        }
        reading
    }

    pub fn edits(&self, pairs: &[[Mention; 2]]) -> Reading {
        let resolve = || {
            let mut edits = Vec::new();
            for &[first, second] in pairs {
                let (u, v) = (self.vertex(first)?, self.vertex(second)?);
                if u == v {
                    return Err(on_line(first.0, format!("an edit pairs {} with itself", shown(first.1))));
                }
                edits.push(((u.min(v), u.max(v)), first.0));
            }
            edits.sort_unstable();
            if let Some(&[_, ((u, v), line)]) = edits.windows(2).find(|two| two[0].0 == two[1].0) {
                let [u, v] = [u, v].map(|end| shown(self.instance.name(end)));
                return Err(on_line(line, format!("the pair {u} {v} is edited twice")));
            }
            let edits: Vec<_> = edits.into_iter().map(|edit| edit.0).collect();
            Ok((after_edits(self.instance, &edits), Vec::new(), true))
        };
        Self::reading(SolutionFormat::Edits, resolve())
    }

    /// The deleted vertices, or the one cluster.
    pub fn vertices(&self, mentions: Vec<Mention>) -> Reading {
        if self.instance.problem.is_one_cluster() {
            return Reading { complete: true, ..self.clusters(SolutionFormat::Vertices, &[mentions]) };
        }
        let resolve = || {
            let (mut deleted, mut seen) = (Vec::new(), vec![false; self.instance.names.len()]);
            for &mention in &mentions {
                let v = self.vertex(mention)?;
                if std::mem::replace(&mut seen[v as usize], true) {
                    return Err(on_line(mention.0, format!("{} is listed twice", shown(mention.1))));
                }
                deleted.push(v);
            }
            Ok((after_deleting(self.instance, &deleted), Vec::new(), true))
        };
        Self::reading(SolutionFormat::Vertices, resolve())
    }

    pub fn cost(&self, cost: Decimal) -> Reading {
        let decimals = self.instance.cost_decimals();
        let units = cost.units(decimals as i32).filter(|_| cost.decimals() <= decimals);
        let outcome = units.map(|units| (Given::Cost(units), Vec::new(), true));
        Self::reading(
            SolutionFormat::Cost,
            outcome.ok_or_else(|| format!("no solution can cost exactly {cost}")),
        )
    }
}
