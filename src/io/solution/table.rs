//! A solution's rows: which formats their shape allows, and what they say in each.

use rustc_hash::FxHashSet;

use super::columns;
use super::format::SolutionFormat;
use super::positions::membership;
use super::reader::{Mention, SolutionReader};
use super::reading::SolutionReading;
use crate::io::table::{Field, TableRow};
use crate::text::number::Decimal;
use crate::text::{Error, Result, shown};

/// Labels name nearly every vertex in their first column, and edits seldom do. This share of the vertices
/// tells the two apart, and leaves room for a few that the labels leave out.
const LABELLED_PERCENT: usize = 90;

pub struct SolutionTable<'a> {
    pub reader: &'a SolutionReader<'a>,
    /// Empty if there is no header.
    pub headings: &'a [Field<'a>],
    /// Those below the header.
    pub rows: &'a [TableRow<'a>],
}

fn mentions<'a>(row: &'a TableRow) -> impl Iterator<Item = Mention<'a>> {
    row.fields.iter().filter(|field| !field.is_empty()).map(|name| Mention { name, line: row.line })
}

fn words<'a>(rows: &'a [TableRow]) -> Vec<&'a str> {
    rows.iter().flat_map(mentions).map(|mention| mention.name).collect()
}

fn distinct_count(fields: &[Field]) -> usize {
    FxHashSet::from_iter(fields).len()
}

impl<'a> SolutionTable<'a> {
    /// The formats that the rows' shape allows, the likeliest first.
    pub fn candidates(&self) -> Vec<SolutionFormat> {
        use SolutionFormat::{Clusters, Edits, Labels, Vertices};

        let takes_edits = SolutionFormat::customary(&self.reader.instance.problem) == Edits;
        if self.reader.wants_vertex_set() {
            if self.rows.len() <= 1 || self.has_width(1) {
                vec![Vertices]
            } else if self.has_width(2) {
                vec![Labels, Vertices, Clusters]
            } else {
                vec![Vertices, Clusters]
            }
        } else if self.rows.is_empty() {
            vec![if takes_edits { Edits } else { Clusters }]
        } else if self.has_width(2) && takes_edits {
            if self.pairs_look_like_labels() {
                vec![Labels, Edits, Clusters]
            } else {
                vec![Edits, Labels, Clusters]
            }
        } else if self.has_width(2) || self.has_width(1) {
            vec![Labels, Clusters]
        } else if self.is_membership_line() || self.is_transposed() || self.is_unusual_table() {
            vec![Labels]
        } else {
            vec![Clusters]
        }
    }

    pub fn read_as(&self, format: SolutionFormat) -> Result<SolutionReading> {
        match format {
            SolutionFormat::Labels => self.read_labels(),
            SolutionFormat::Edits => Ok(self.reader.edits(&self.last_columns("two vertices")?)),
            SolutionFormat::Vertices => self.read_vertices(),
            SolutionFormat::Cost => self.read_cost(),
            _ => {
                let groups: Vec<_> = self.rows.iter().map(|row| mentions(row).collect()).collect();
                Ok(self.reader.clusters(format, &groups))
            }
        }
    }

    fn read_labels(&self) -> Result<SolutionReading> {
        let Self { reader, headings, rows } = *self;
        let is_one_line = headings.is_empty() && rows.len() == 1 && rows[0].fields.len() > 2;
        let is_one_column = !rows.is_empty() && self.has_width(1);
        if reader.options.cluster_column.is_some() || headings.len() > 1 {
            columns::read(headings, rows, reader)
        } else if is_one_column || is_one_line {
            membership(&words(rows), reader)
        } else if self.is_transposed() {
            Ok(reader.labels(mentions(&rows[0]).zip(words(&rows[1..]))))
        } else if self.is_unusual_table() {
            columns::read(&[], rows, reader)
        } else {
            let pairs = self.last_columns("a vertex and its cluster")?;
            Ok(reader.labels(pairs.into_iter().map(|[vertex, label]| (vertex, label.name))))
        }
    }

    /// Below a header they stand in one column. Otherwise they may stand anywhere.
    fn read_vertices(&self) -> Result<SolutionReading> {
        let vertices = if self.headings.is_empty() {
            self.rows.iter().flat_map(mentions).collect()
        } else {
            self.last_columns::<1>("a vertex")?.concat()
        };
        Ok(self.reader.vertices(vertices))
    }

    fn read_cost(&self) -> Result<SolutionReading> {
        if let [word] = words(self.rows)[..]
            && let Some(cost) = Decimal::parse(word)
        {
            return Ok(self.reader.cost(cost));
        }
        Err(Error::at(self.rows.first().map_or(1, |row| row.line), "expected one number"))
    }

    /// The last N fields of every row. Only a header lets an index stand before them.
    fn last_columns<const N: usize>(&self, expected: &str) -> Result<Vec<[Mention<'a>; N]>> {
        let width = self.headings.len().max(N);
        let mut all = Vec::new();
        for row in self.rows {
            if row.fields.len() != width {
                let found = shown(&row.fields.join(" "));
                return Err(Error::at(row.line, format!("expected {expected}, found {found}")));
            }
            let last = &row.fields[width - N..];
            all.push(std::array::from_fn(|column| Mention { name: &last[column], line: row.line }));
        }
        Ok(all)
    }

    fn has_width(&self, width: usize) -> bool {
        self.rows.iter().all(|row| row.fields.len() == width)
    }

    /// The vertices in one row, and their labels in the next.
    fn is_transposed(&self) -> bool {
        let [names, labels] = self.rows else { return false };
        let n = self.reader.vertex_count();
        // Two rows of two fields are better read as two pairs.
        if n <= 2 || !self.has_width(n) {
            return false;
        }
        let are_names =
            distinct_count(&names.fields) == n && names.fields.iter().all(|name| self.reader.knows(name));
        are_names && distinct_count(&labels.fields) < n
    }

    /// A row for each vertex, with further columns or with the cluster first.
    fn is_unusual_table(&self) -> bool {
        let width = self.rows.first().map_or(0, |row| row.fields.len());
        let lists_all = |position| columns::lists_all_vertices(self.rows, position, self.reader);
        self.has_width(width) && (0..width).any(lists_all) && (width > 2 || !lists_all(0))
    }

    /// Nearly every vertex comes first in a row, or most of what comes second is no vertex.
    fn pairs_look_like_labels(&self) -> bool {
        let firsts: FxHashSet<_> = self.rows.iter().map(|row| &row.fields[0]).collect();
        let known_seconds = self.rows.iter().filter(|row| self.reader.knows(&row.fields[1])).count();
        100 * firsts.len() >= LABELLED_PERCENT * self.reader.vertex_count()
            || 2 * known_seconds < self.rows.len()
    }

    /// One line in which a word stands twice on average.
    fn is_membership_line(&self) -> bool {
        let [row] = self.rows else { return false };
        distinct_count(&row.fields) <= row.fields.len().div_ceil(2)
    }
}
