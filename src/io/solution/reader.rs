//! From names, grouped as a format groups them, to a solution or the reason why they are none.

use clustercert_checker::{Instance, Vertex};
use indexmap::IndexMap;

use super::format::{SolutionFormat, is_vertex_set};
use super::naming::Naming;
use super::options::SolutionOptions;
use super::reading::{NamesMet, SolutionReading};
use crate::request::{Given, Grouping, VertexSource, after_deleting, after_edits};
use crate::text::number::{Decimal, float_spelled_integer};
use crate::text::shown;

/// The labels of vertices that are in no cluster.
pub const NO_LABEL: [&str; 7] = ["", "NA", "NaN", "nan", "None", "null", "<NA>"];
/// Where a solution is one set of vertices, this is the label of the others. In a partition it is a cluster
/// like any other, though DBSCAN and its like mean noise by it.
const NOISE_LABEL: &str = "-1";

/// A name in a file.
#[derive(Clone, Copy)]
pub struct Mention<'a> {
    pub name: &'a str,
    /// 0 if it is not known, as in `Error::at`.
    pub line: usize,
}

impl<'a> Mention<'a> {
    pub fn without_line(name: &'a str) -> Self {
        Self { name, line: 0 }
    }
}

fn on_line(line: usize, reason: String) -> String {
    if line == 0 { reason } else { format!("line {line}: {reason}") }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ListedEdit {
    /// The smaller first.
    ends: (Vertex, Vertex),
    line: usize,
}

pub struct SolutionReader<'a> {
    pub instance: &'a Instance,
    pub vertex_source: VertexSource,
    pub options: &'a SolutionOptions,
    /// The file's name says that it is a spreadsheet's table.
    pub is_sheet: bool,
    pub naming: Naming<'a>,
}

impl<'a> SolutionReader<'a> {
    pub fn new(
        instance: &'a Instance,
        vertex_source: VertexSource,
        options: &'a SolutionOptions,
        is_sheet: bool,
    ) -> Self {
        Self { instance, vertex_source, options, is_sheet, naming: Naming::by_name(&instance.names) }
    }

    pub fn vertex_count(&self) -> usize {
        self.instance.names.len()
    }

    /// Whether a solution is one set of vertices, and not a partition.
    pub fn wants_vertex_set(&self) -> bool {
        is_vertex_set(&self.instance.problem)
    }

    pub fn get(&self, name: &str) -> Option<Vertex> {
        self.naming.get(name, self.is_sheet)
    }

    pub fn knows(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    fn vertex(&self, mention: Mention) -> Result<Vertex, String> {
        self.get(mention.name).ok_or_else(|| on_line(mention.line, self.naming.complaint(mention.name)))
    }

    fn names_met<'b>(&self, mentions: impl IntoIterator<Item = &'b Mention<'b>>) -> NamesMet {
        let mut names = NamesMet::default();
        let mut is_met = vec![false; self.vertex_count()];
        for mention in mentions {
            names.mentions += 1;
            if let Some(v) = self.get(mention.name) {
                is_met[v as usize] = true;
            } else {
                names.unknown.insert(mention.name.into());
            }
        }
        names.vertices = is_met.iter().filter(|&&is_met| is_met).count();
        names
    }

    pub fn clusters(&self, format: SolutionFormat, groups: &[Vec<Mention>]) -> SolutionReading {
        let mut notices = Vec::new();
        let outcome = self.grouping(format, groups).map(|grouping| grouping.finish(&mut notices));
        let mut reading = SolutionReading::new(format, outcome, self.names_met(groups.iter().flatten()));
        reading.file.notices = notices;

        let names = &reading.names;
        let has_all_vertices = names.vertices == self.vertex_count();
        let has_no_repeat = names.mentions == names.vertices + names.unknown.len();
        reading.is_complete &= has_all_vertices;
        if names.mentions == 0 && !has_all_vertices && !self.wants_vertex_set() {
            reading.doubt = Some("it puts no vertex in a cluster".into());
        }
        if has_all_vertices && has_no_repeat && !names.unknown.is_empty() {
            let owned = |group: &Vec<Mention>| group.iter().map(|mention| mention.name.to_owned()).collect();
            reading.larger_partition = Some(groups.iter().map(owned).collect());
        }
        reading
    }

    fn grouping(&self, format: SolutionFormat, groups: &[Vec<Mention>]) -> Result<Grouping<'a>, String> {
        let mut grouping = Grouping::new(self.instance);
        for (group, members) in groups.iter().enumerate() {
            for &mention in members {
                let v = self.vertex(mention)?;
                let is_repeated_row = format == SolutionFormat::Labels && grouping.holds(v, group);
                if !is_repeated_row {
                    grouping.place(v, group).map_err(|reason| on_line(mention.line, reason))?;
                }
            }
        }
        Ok(grouping)
    }

    /// Each vertex with its label.
    pub fn labels<'b>(&self, entries: impl IntoIterator<Item = (Mention<'b>, &'b str)>) -> SolutionReading {
        let mut by_label = IndexMap::<String, Vec<Mention>>::new();
        let mut unknown_without_label = Vec::new();
        for (mention, label) in entries {
            // pandas writes 1.0 for 1 as soon as a column has a gap.
            let label = float_spelled_integer(label).unwrap_or_else(|| label.into());
            if NO_LABEL.contains(&label.as_str()) {
                // A vertex can simply be left out, but a name that is none must still be noticed.
                if !self.knows(mention.name) {
                    unknown_without_label.push(vec![mention]);
                }
            } else if label != NOISE_LABEL || !self.wants_vertex_set() {
                by_label.entry(label).or_default().push(mention);
            }
        }
        let noise = by_label.get(NOISE_LABEL).map_or(0, Vec::len);
        let groups: Vec<_> = by_label.into_values().chain(unknown_without_label).collect();
        let mut reading = self.clusters(SolutionFormat::Labels, &groups);
        if noise > 1 {
            let advice = "if it marks noise, leave those vertices out";
            reading.file.notices.push(format!("took the label -1 as one cluster of {noise}; {advice}"));
        }
        reading
    }

    pub fn edits(&self, pairs: &[[Mention; 2]]) -> SolutionReading {
        let outcome = self.distinct_pairs(pairs).map(|edits| after_edits(self.instance, &edits));
        SolutionReading::new(SolutionFormat::Edits, outcome, self.names_met(pairs.iter().flatten()))
    }

    fn distinct_pairs(&self, pairs: &[[Mention; 2]]) -> Result<Vec<(Vertex, Vertex)>, String> {
        let mut edits = Vec::new();
        for &[first, second] in pairs {
            let u = self.vertex(first)?;
            let v = self.vertex(second)?;
            if u == v {
                return Err(on_line(first.line, format!("an edit pairs {} with itself", shown(first.name))));
            }
            edits.push(ListedEdit { ends: (u.min(v), u.max(v)), line: first.line });
        }
        edits.sort_unstable();
        if let Some([_, again]) = edits.windows(2).find(|two| two[0].ends == two[1].ends) {
            let (u, v) = again.ends;
            let [u, v] = [u, v].map(|end| shown(self.instance.name(end)));
            return Err(on_line(again.line, format!("the pair {u} {v} is edited twice")));
        }
        Ok(edits.into_iter().map(|edit| edit.ends).collect())
    }

    /// The deleted vertices, or the one cluster.
    pub fn vertices(&self, mentions: Vec<Mention>) -> SolutionReading {
        if self.instance.problem.is_one_cluster() {
            // The vertices that are not listed are meant to be outside.
            let reading = self.clusters(SolutionFormat::Vertices, &[mentions]);
            return SolutionReading { is_complete: true, larger_partition: None, ..reading };
        }
        let outcome =
            self.distinct_vertices(&mentions).map(|deleted| after_deleting(self.instance, &deleted));
        SolutionReading::new(SolutionFormat::Vertices, outcome, self.names_met(&mentions))
    }

    fn distinct_vertices(&self, mentions: &[Mention]) -> Result<Vec<Vertex>, String> {
        let mut vertices = Vec::new();
        let mut is_listed = vec![false; self.vertex_count()];
        for &mention in mentions {
            let v = self.vertex(mention)?;
            if is_listed[v as usize] {
                return Err(on_line(mention.line, format!("{} is listed twice", shown(mention.name))));
            }
            is_listed[v as usize] = true;
            vertices.push(v);
        }
        Ok(vertices)
    }

    pub fn cost(&self, cost: Decimal) -> SolutionReading {
        let decimals = self.instance.cost_decimals();
        let outcome = match cost.units(decimals as i32) {
            Some(units) if cost.decimals() <= decimals => Ok(Given::Cost(units)),
            _ => Err(format!("no solution can cost exactly {cost}")),
        };
        SolutionReading::new(SolutionFormat::Cost, outcome, NamesMet::default())
    }
}
