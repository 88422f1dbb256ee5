//! From names, grouped as a format groups them, to a solution or the reason why they are none.

use clustercert_checker::{Instance, Vertex};
use indexmap::{IndexMap, IndexSet};

use super::naming::Naming;
use super::{SolutionFile, SolutionFormat, SolutionOptions, is_vertex_set};
use crate::request::{Given, Grouping, VertexSource, after_deleting, after_edits};
use crate::text::number::{Decimal, float_spelled_integer};
use crate::text::{Error, shown};

/// The labels of vertices that are in no cluster.
pub const NO_LABEL: [&str; 7] = ["", "NA", "NaN", "nan", "None", "null", "<NA>"];

/// A name, with its line or 0.
pub type Mention<'a> = (usize, &'a str);

/// One way to read a file.
pub struct Reading {
    pub file: SolutionFile,
    /// Every name is a vertex and nothing is listed twice, although the solution may be invalid.
    pub well_formed: bool,
    /// It leaves no vertex to a default.
    pub complete: bool,
    /// Why no verdict on a user's file may rest on this reading.
    pub doubt: Option<Error>,
    pub census: Census,
    /// The clusters, if they hold every vertex once, and further names once each.
    pub larger_partition: Option<Vec<Vec<String>>>,
}

/// The different names that a reading has met.
#[derive(Default)]
pub struct Census {
    pub vertices: usize,
    pub strangers: IndexSet<String>,
    /// With repeats.
    pub mentions: usize,
}

impl Reading {
    fn well_formed(format: SolutionFormat, given: Given) -> Self {
        let file = SolutionFile { given, format, notices: Vec::new() };
        Self {
            file,
            well_formed: true,
            complete: true,
            doubt: None,
            census: Census::default(),
            larger_partition: None,
        }
    }

    pub fn malformed(format: SolutionFormat, reason: String) -> Self {
        Self { well_formed: false, complete: false, ..Self::well_formed(format, Given::invalid(reason)) }
    }

    fn of(format: SolutionFormat, outcome: Result<Given, String>, census: Census) -> Self {
        let reading = outcome
            .map_or_else(|reason| Self::malformed(format, reason), |given| Self::well_formed(format, given));
        Self { census, ..reading }
    }

    pub fn is_valid(&self) -> bool {
        matches!(self.file.given, Given::Solution(_) | Given::TooLarge(_))
    }
}

pub struct Reader<'a> {
    pub instance: &'a Instance,
    pub vertex_source: VertexSource,
    pub options: &'a SolutionOptions,
    /// The file's name says that it is a spreadsheet's table.
    pub is_sheet: bool,
    pub naming: Naming<'a>,
}

fn on_line(line: usize, reason: String) -> String {
    if line == 0 { reason } else { format!("line {line}: {reason}") }
}

impl<'a> Reader<'a> {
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

    pub fn get(&self, name: &str) -> Option<Vertex> {
        self.naming.get(name, self.is_sheet)
    }

    pub fn knows(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    fn vertex(&self, (line, name): Mention) -> Result<Vertex, String> {
        self.get(name).ok_or_else(|| on_line(line, self.naming.complaint(name)))
    }

    fn census<'b>(&self, mentions: impl IntoIterator<Item = &'b Mention<'b>>) -> Census {
        let (mut census, mut seen) = (Census::default(), vec![false; self.vertex_count()]);
        for &(_, name) in mentions {
            census.mentions += 1;
            match self.get(name) {
                Some(v) => census.vertices += usize::from(!std::mem::replace(&mut seen[v as usize], true)),
                None => _ = census.strangers.insert(name.into()),
            }
        }
        census
    }

    pub fn clusters(&self, format: SolutionFormat, groups: &[Vec<Mention>]) -> Reading {
        let mut notices = Vec::new();
        let outcome = self.group(format, groups).map(|grouping| grouping.finish(&mut notices));
        let mut reading = Reading::of(format, outcome, self.census(groups.iter().flatten()));
        reading.file.notices = notices;
        let Census { vertices, ref strangers, mentions } = reading.census;
        let has_all = vertices == self.vertex_count();
        reading.complete &= has_all;
        if mentions == 0 && !has_all && !is_vertex_set(&self.instance.problem) {
            reading.doubt = Some("it puts no vertex in a cluster".into());
        } else if has_all && !strangers.is_empty() && mentions == vertices + strangers.len() {
            let names = |group: &Vec<Mention>| group.iter().map(|mention| mention.1.to_owned()).collect();
            reading.larger_partition = Some(groups.iter().map(names).collect());
        }
        reading
    }

    fn group(&self, format: SolutionFormat, groups: &[Vec<Mention>]) -> Result<Grouping<'a>, String> {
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
        Ok(grouping)
    }

    /// Each vertex with its label.
    pub fn labels<'b>(&self, entries: impl IntoIterator<Item = (Mention<'b>, &'b str)>) -> Reading {
        let is_partition = !is_vertex_set(&self.instance.problem);
        let mut groups = IndexMap::<String, Vec<Mention>>::new();
        let mut alone = Vec::new();
        for (mention, label) in entries {
            // pandas writes 1.0 for 1 as soon as a column has a gap.
            let label = float_spelled_integer(label).unwrap_or_else(|| label.into());
            if NO_LABEL.contains(&&*label) {
                alone.extend((!self.knows(mention.1)).then(|| vec![mention]));
            } else if label != "-1" || is_partition {
                groups.entry(label).or_default().push(mention);
            }
        }
        let noise = groups.get("-1").map_or(0, Vec::len);
        let mut reading =
            self.clusters(SolutionFormat::Labels, &Vec::from_iter(groups.into_values().chain(alone)));
        if noise > 1 {
            let advice = "if it marks noise, leave those vertices out";
            reading.file.notices.push(format!("took the label -1 as one cluster of {noise}; {advice}"));
        }
        reading
    }

    pub fn edits(&self, pairs: &[[Mention; 2]]) -> Reading {
        let outcome = self.distinct_pairs(pairs).map(|edits| after_edits(self.instance, &edits));
        Reading::of(SolutionFormat::Edits, outcome, self.census(pairs.iter().flatten()))
    }

    fn distinct_pairs(&self, pairs: &[[Mention; 2]]) -> Result<Vec<(Vertex, Vertex)>, String> {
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
        Ok(edits.into_iter().map(|edit| edit.0).collect())
    }

    /// The deleted vertices, or the one cluster.
    pub fn vertices(&self, mentions: Vec<Mention>) -> Reading {
        if self.instance.problem.is_one_cluster() {
            let reading = self.clusters(SolutionFormat::Vertices, &[mentions]);
            return Reading { complete: true, larger_partition: None, ..reading };
        }
        let outcome =
            self.distinct_vertices(&mentions).map(|deleted| after_deleting(self.instance, &deleted));
        Reading::of(SolutionFormat::Vertices, outcome, self.census(&mentions))
    }

    fn distinct_vertices(&self, mentions: &[Mention]) -> Result<Vec<Vertex>, String> {
        let (mut vertices, mut seen) = (Vec::new(), vec![false; self.vertex_count()]);
        for &mention in mentions {
            let v = self.vertex(mention)?;
            if std::mem::replace(&mut seen[v as usize], true) {
                return Err(on_line(mention.0, format!("{} is listed twice", shown(mention.1))));
            }
            vertices.push(v);
        }
        Ok(vertices)
    }

    pub fn cost(&self, cost: Decimal) -> Reading {
        let decimals = self.instance.cost_decimals();
        let units = cost.units(decimals as i32).filter(|_| cost.decimals() <= decimals);
        let outcome = units.map(Given::Cost).ok_or_else(|| format!("no solution can cost exactly {cost}"));
        Reading::of(SolutionFormat::Cost, outcome, Census::default())
    }
}
