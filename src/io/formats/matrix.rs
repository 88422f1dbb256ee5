//! An adjacency matrix as a table. `matrix_shape` finds its names and its first row.

use clustercert_checker::Vertex;
use rustc_hash::FxHashMap;

use super::edge_weights::Commas;
use super::entries::MatrixEntries;
use super::lines::expect_count;
use super::matrix_shape::{self, MatrixShape, r_heading};
use super::sample::Sample;
use crate::io::read_options::ReadOptions;
use crate::io::table::{Field, Rows};
use crate::request::Builder;
use crate::text::names::numbered;
use crate::text::number::{is_infinite, is_missing};
use crate::text::{Error, Result, counted, shown};

/// With fewer, rows that shorten are as likely a matrix whose last entry is left empty.
const FEWEST_ROWS_FOR_A_TRIANGLE: usize = 3;

struct MatrixParser<'a> {
    shape: MatrixShape<'a>,
    /// The line of the names, or else of the first row.
    header_line: usize,
    /// By their names.
    columns: FxHashMap<&'a str, Vertex>,
    builder: Builder,
    entries: MatrixEntries,
    commas: Commas,
    has_row: Vec<bool>,
    /// How many entries each row so far has, up to its last that is not empty.
    widths: Vec<usize>,
    last_line: usize,
    missing_values: usize,
    /// Some row has an empty field before its last entry.
    has_empty_field: bool,
}

pub fn parse(text: &str, options: &ReadOptions) -> Result<Builder> {
    let sample = Sample::of(text)?;
    let shape = matrix_shape::find(&sample, options.header)?;
    let row_above = sample.rows.iter().take_while(|row| row.line < shape.first_line).last();
    let header_line = row_above.map_or(shape.first_line, |row| row.line);
    let mut parser = MatrixParser::new(shape, header_line)?;
    let mut rows = Rows::new(text, sample.separator);
    while rows.advance()? {
        let is_comment = sample.is_comment(&rows) && !parser.columns.contains_key(&*rows.fields[0]);
        if rows.line >= parser.shape.first_line && !is_comment {
            parser.add_row(&rows.fields, rows.line)?;
        }
    }
    parser.finish(&sample)
}

impl<'a> MatrixParser<'a> {
    fn new(shape: MatrixShape<'a>, header_line: usize) -> Result<Self> {
        let mut columns = FxHashMap::default();
        for (column, name) in (0..).zip(shape.names.unwrap_or_default()) {
            let earlier = columns.insert(&**name, column);
            if name.is_empty() || earlier.is_some() {
                return Err(Error::at(header_line, format!("column {} has no name of its own", column + 1)));
            }
        }
        let mut builder = Builder::default();
        builder.names = match shape.names {
            Some(names) => names.iter().map(|name| name.to_string()).collect(),
            None => numbered(1, shape.n),
        };
        Ok(Self {
            has_row: vec![false; shape.n],
            shape,
            header_line,
            columns,
            builder,
            entries: MatrixEntries::default(),
            commas: Commas::default(),
            widths: Vec::new(),
            last_line: 0,
            missing_values: 0,
            has_empty_field: false,
        })
    }

    /// The vertex of the next row, which starts with `first_field`. None if there is none, or it has a row.
    fn vertex_of_row(&self, first_field: &str) -> Option<Vertex> {
        let v = if self.shape.rows_are_named {
            *self.columns.get(first_field).or_else(|| self.columns.get(r_heading(first_field).as_str()))?
        } else {
            self.widths.len() as Vertex
        };
        let is_free = self.has_row.get(v as usize) == Some(&false);
        is_free.then_some(v)
    }

    fn add_row(&mut self, fields: &[Field], line: usize) -> Result<()> {
        let first_field = &*fields[0];
        let Some(row) = self.vertex_of_row(first_field) else {
            return Err(Error::at(line, "this row matches no column, or one that has a row already"));
        };
        self.has_row[row as usize] = true;
        let values = &fields[usize::from(self.shape.rows_are_named)..];
        let n = self.shape.n;
        if values.len() > n {
            return Err(Error::at(line, format!("this row has {} entries, for {n} columns", values.len())));
        }
        // R has changed the name above the column, and left this one as it was.
        if self.shape.rows_are_named && !self.columns.contains_key(first_field) {
            self.builder.names[row as usize] = first_field.into();
        }
        for (column, value) in (0..).zip(values) {
            if value.is_empty() {
                self.has_empty_field = true;
                continue;
            }
            if is_infinite(value) {
                return Err(Error::at(line, format!("the entry {} is not a finite number", shown(value))));
            }
            if is_missing(value) {
                self.missing_values += 1;
            } else {
                self.commas.note(value, line);
                self.entries.add(row, column, value, line)?;
            }
        }
        self.widths.push(values.len());
        self.last_line = line;
        Ok(())
    }

    /// Short rows are allowed, as in a triangle. But if only the last lacks more than its diagonal entry, the
    /// file has lost its end.
    fn refuse_cut_row(&self) -> Result<()> {
        let n = self.shape.n;
        if let [earlier @ .., last] = &self.widths[..]
            && last + 1 < n
            && !earlier.is_empty()
            && earlier.iter().all(|&width| width == n)
        {
            let cause = format!("this row has {last} of {n} entries: the file may have been cut short");
            return Err(Error::at(self.last_line, cause));
        }
        Ok(())
    }

    /// Each row is read from the first column on. Rows that shorten by one, with nothing left empty, are an
    /// upper triangle whose entries would all land in the wrong columns.
    fn refuse_unaligned_triangle(&self) -> Result<()> {
        let rows_shorten = self.widths.windows(2).all(|two| two[0] == two[1] + 1);
        if self.widths.len() >= FEWEST_ROWS_FOR_A_TRIANGLE && rows_shorten && !self.has_empty_field {
            let cause = "each row is shorter than the one above: if this is an upper triangle, \
                         fill the places below the diagonal with 0";
            return Err(Error::at(self.shape.first_line, cause));
        }
        Ok(())
    }

    fn finish(self, sample: &Sample) -> Result<Builder> {
        expect_count("rows", self.shape.n, self.widths.len(), self.header_line)?;
        self.refuse_cut_row()?;
        self.refuse_unaligned_triangle()?;
        let mut builder = self.builder;
        if self.missing_values > 0 {
            builder
                .notices
                .push(format!("took {} as no edge", counted(self.missing_values, "missing value")));
        }
        if !self.shape.rows_are_named {
            let notice = "took this as an adjacency matrix (--format edges reads it as an edge list)";
            builder.notices.push(notice.into());
        }
        if let Some(fault) = self.commas.fault(sample.separator) {
            builder.spoil_weights(fault);
        }
        self.entries.finish(&mut builder, None)?;
        Ok(builder)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pairs(text: &str) -> Result<Vec<(Vertex, Vertex)>> {
        let graph = parse(text, &ReadOptions::default())?.finish("g", None);
        Ok(graph.pairs().collect())
    }

    #[test]
    fn an_upper_triangle_must_keep_its_columns() {
        let with_diagonal = "a b c d\na 0 1 0 0\nb 0 0 0\nc 0 1\nd 0\n";
        let without_diagonal = ",a,b,c,d\na,1,0,0\nb,0,0\nc,1\nd\n";
        for unaligned in [with_diagonal, without_diagonal] {
            assert!(pairs(unaligned).unwrap_err().cause.contains("upper triangle"));
        }
        let upper = ",a,b,c,d\na,0,1,0,0\nb,,0,0,0\nc,,,0,1\nd,,,,0\n";
        let lower = ",a,b,c,d\na,0\nb,1,0\nc,0,0,0\nd,0,0,1,0\n";
        for aligned in [upper, lower] {
            assert_eq!(pairs(aligned).unwrap(), [(0, 1), (2, 3)]);
        }
    }

    #[test]
    fn rows_may_shorten_where_zeros_are_left_empty() {
        assert_eq!(pairs(",a,b,c,d\na,,,,1\nb,,,1,\nc,,1,,\nd,1,,,\n").unwrap(), [(0, 3), (1, 2)]);
    }
}
