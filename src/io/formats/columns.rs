//! Which columns of an edge list hold its ends and weights.
//!
//! `--columns` decides if it is given, else the header, else the columns' order. Where the ends are in
//! doubt, the file is refused. Where only the weights are, it is refused once they are needed.

use super::header_row::{self, HeaderAndBody};
use super::headings::{
    EDGE_NAMES, NOT_WEIGHTS, WEIGHTS, end_columns, find_heading, named_column, plain_headings,
};
use super::sample::{EDGE_COLUMNS, Sample, may_be_weight, widest};
use crate::io::read_options::ReadOptions;
use crate::io::table::{Field, Separator, TableRow, split_list};
use crate::text::number::{is_missing, is_number, whole};
use crate::text::suggest::hint;
use crate::text::{Error, Result, shown};

/// The plain headings of a first column that only numbers the rows.
const INDEX_HEADINGS: [&str; 9] = ["x", "1", "index", "unnamed0", "id", "edge", "edgeid", "no", "row"];
/// A message that lists the columns stops after so many.
const MOST_LISTED_HEADINGS: usize = 40;

#[derive(Default)]
pub struct Layout<'a> {
    /// The line of the first edge. It is past every line if there is no edge.
    pub first_line: usize,
    pub header: Option<Vec<Field<'a>>>,
    /// The same column twice for Cytoscape's `a (interacts with) b`.
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    /// Unless the user has chosen the columns, a row that is wider than this is suspect.
    pub widest: Option<usize>,
    /// Why we cannot tell which column holds the weights.
    pub weight_doubt: Option<Error>,
    pub notices: Vec<String>,
}

pub fn layout<'a>(sample: &Sample<'a>, options: &ReadOptions) -> Result<Layout<'a>> {
    let chosen = options.columns.as_deref().map(split_list).transpose()?;
    // Where the edges have networkx's dictionaries, --weight-attribute names a key in them.
    let weight_column = options.weight_attribute.as_ref().filter(|_| !has_dictionaries(&sample.rows));
    let given_columns = chosen.iter().flatten().chain(weight_column);
    let named: Vec<_> = given_columns.filter(|column| whole(column).is_none()).collect();

    let mut layout = Layout::default();
    let HeaderAndBody { mut header, body } =
        header_row::split(sample, options.header, &named, &mut layout.notices)?;
    layout.first_line = body.first().map_or(usize::MAX, |row| row.line);
    // R's write.table puts no heading above its row names.
    if let Some(header) = &mut header
        && has_row_numbers(body, 0)
        && body.iter().all(|row| row.fields.len() == header.fields.len() + 1)
    {
        header.fields.insert(0, "".into());
    }

    match (&chosen, &header) {
        (Some(chosen), _) => layout.take_chosen_columns(chosen, header.as_ref(), body)?,
        (None, Some(header)) => layout.follow_header(header, body)?,
        (None, None) => layout.take_first_columns(body, sample.separator)?,
    }
    if let Some(name) = weight_column {
        let column = find_column("--weight-attribute", name, header.as_ref(), body)?;
        if layout.ends.contains(&column) {
            return Err("--weight-attribute names a column of the edges' ends".into());
        }
        layout.weight = Some(column);
        layout.weight_doubt = None;
    }
    if let (None, Some(header)) = (&chosen, &header) {
        layout.note_columns(header);
    }
    layout.header = header.map(|header| header.fields);
    Ok(layout)
}

impl Layout<'_> {
    /// The columns of `--columns`.
    fn take_chosen_columns(
        &mut self,
        chosen: &[String],
        header: Option<&TableRow>,
        body: &[TableRow],
    ) -> Result<()> {
        let columns = chosen.iter().map(|name| find_column("--columns", name, header, body));
        match columns.collect::<Result<Vec<_>>>()?[..] {
            [u, v] if u != v => self.ends = [u, v],
            [u, v, weight] if u != v && weight != u && weight != v => {
                self.ends = [u, v];
                self.weight = Some(weight);
            }
            _ => return Err("--columns takes two or three different columns, as in A,B or A,B,W".into()),
        }
        if self.weight.is_none()
            && table_width(header, body) > 2
            && let Some(header) = header
            && let Some(column) = find_heading(&plain_headings(header), WEIGHTS)
        {
            let heading = shown(&header.fields[column]);
            let cause = format!("--columns names no weights: add a third column, such as {heading}");
            self.weight_doubt = Some(cause.into());
        }
        Ok(())
    }

    /// The columns that the header names.
    fn follow_header(&mut self, header: &TableRow, body: &[TableRow]) -> Result<()> {
        let table = HeadedTable { header, headings: plain_headings(header), body };
        let width = header.fields.len();
        let data: Vec<_> = (0..width).filter(|&column| !table.is_index(column)).collect();
        let Some(ends) = table.ends(&data) else {
            let cause =
                format!("say which columns hold an edge's ends with --columns A,B; {}", listing(header));
            return Err(Error::at(header.line, cause));
        };
        self.ends = ends;
        self.widest = Some(width.max(EDGE_COLUMNS));

        let others: Vec<_> = data.into_iter().filter(|column| !ends.contains(column)).collect();
        let headed_as_weight = table.headed_exactly("weight").or(find_heading(&table.headings, WEIGHTS));
        self.weight = match (headed_as_weight, &others[..]) {
            (Some(column), _) if !ends.contains(&column) => Some(column),
            (_, &[only]) if table.may_hold_weights(only) => Some(only),
            // The weights may follow without a heading.
            (_, []) if width == 2 => Some(2),
            _ => None,
        };
        if self.weight.is_none() && others.iter().any(|&column| table.may_hold_weights(column)) {
            let advice = "say which column holds the weights with --weight-attribute, or --columns A,B,W";
            self.weight_doubt = Some(Error::at(header.line, format!("{advice}; {}", listing(header))));
        }
        Ok(())
    }

    /// The first two columns and a weight, unless the rows speak against that.
    fn take_first_columns(&mut self, body: &[TableRow], separator: Separator) -> Result<()> {
        // A sheet's table may start some columns in.
        let leading_gaps = |row: &TableRow| row.fields.iter().take_while(|field| field.is_empty()).count();
        let margin = body.iter().map(leading_gaps).min().unwrap_or(0);
        let widths = body.iter().map(|row| without_remark(&row.fields).len() - margin);
        let edge_widths = widths.filter(|&width| width > 1);
        let narrowest = edge_widths.clone().min().unwrap_or(2);
        let widest = edge_widths.max().unwrap_or(2);
        self.ends = [margin, margin + 1];
        self.weight = Some(margin + 2);
        self.widest = Some(margin + widest.max(EDGE_COLUMNS));

        let thirds = third_fields(body, margin);
        let first_word = thirds.iter().find(|third| !may_be_weight(third.text));
        let has_further_columns = widest > EDGE_COLUMNS;
        let may_have_split_names = first_word.is_some() && separator == Separator::Blanks;
        if narrowest != widest && (has_further_columns || may_have_split_names) {
            let odd_row = body.iter().find(|row| row.fields.len() == margin + widest);
            return Err(too_wide(odd_row.map_or(0, |row| row.line), widest));
        }

        if let Some(word) = first_word
            && !thirds.iter().any(|third| is_number(third.text))
        {
            let is_end = |name: &str| {
                body.iter().any(|row| row.fields.iter().skip(margin).take(2).any(|end| end == name))
            };
            let starts_with_index = body.len() > 1 && has_row_numbers(body, margin);
            if has_further_columns || starts_with_index || thirds.iter().any(|third| is_end(third.text)) {
                let cause = format!(
                    "the third field, {}, may be a vertex: say which columns hold an edge's ends with \
                     --columns, as in 2,3, or use --format sif or adjlist",
                    shown(word.text)
                );
                return Err(Error::at(word.line, cause));
            }
            self.notices.push("took the first two columns as the edges (--columns picks others)".into());
        } else if has_further_columns {
            let notice =
                format!("took the first two of {widest} columns as the edges (--columns picks others)");
            self.notices.push(notice);
            self.weight_doubt = Some("say which column holds the weights with --columns, as in 1,2,3".into());
        }
        Ok(())
    }

    /// Says which of a header's columns were taken, unless they are simply the first.
    fn note_columns(&mut self, header: &TableRow) {
        if header.fields.len() <= EDGE_COLUMNS && self.ends == [0, 1] {
            return;
        }
        let heading = |column: usize| header.fields.get(column).map(|heading| shown(heading));
        let [u, v] = self.ends.map(|end| heading(end).unwrap_or_default());
        let mut notice = format!("took the edges from the columns {u} and {v}");
        if let Some(weights) = self.weight.and_then(heading) {
            notice += &format!(", with weights from {weights}");
        }
        self.notices.push(notice + " (--columns picks others)");
    }
}

/// An edge list's header, with the rows below it.
struct HeadedTable<'a> {
    header: &'a TableRow<'a>,
    /// The header's fields, made plain.
    headings: Vec<String>,
    body: &'a [TableRow<'a>],
}

impl HeadedTable<'_> {
    /// networkx writes `source`, `target` and `weight`. These come before attributes such as `Source`.
    fn headed_exactly(&self, heading: &str) -> Option<usize> {
        self.header.fields.iter().position(|field| field == heading)
    }

    fn is_headed_by(&self, column: usize, words: &[&str]) -> bool {
        words.contains(&self.headings[column].as_str())
    }

    fn is_index(&self, column: usize) -> bool {
        let may_be_index = column == 0 && self.headings.len() > 2 && self.is_headed_by(0, &INDEX_HEADINGS);
        self.header.fields[column].is_empty() || (may_be_index && has_row_numbers(self.body, 0))
    }

    /// A dictionary of attributes counts, since it may hold one.
    fn has_a_number(&self, column: usize) -> bool {
        let mut values = self.body.iter().filter_map(|row| row.fields.get(column));
        values.any(|value| is_number(value) || value.starts_with('{'))
    }

    fn may_hold_weights(&self, column: usize) -> bool {
        self.has_a_number(column) && !self.is_headed_by(column, NOT_WEIGHTS)
    }

    fn holds_interactions(&self, column: usize) -> bool {
        self.body.iter().all(|row| row.fields.get(column).is_some_and(|name| interaction(name).is_some()))
    }

    /// `data` holds the columns that are no index.
    fn ends(&self, data: &[usize]) -> Option<[usize; 2]> {
        if let (Some(source), Some(target)) = (self.headed_exactly("source"), self.headed_exactly("target")) {
            return Some([source, target]);
        }
        if let Some(ends) = end_columns(&self.headings) {
            return Some(ends.columns);
        }
        if let Some(column) = find_heading(&self.headings, EDGE_NAMES)
            && self.holds_interactions(column)
        {
            return Some([column, column]);
        }
        match *data {
            [u, v] => Some([u, v]),
            [u, v, third] if self.has_a_number(third) || self.is_headed_by(third, WEIGHTS) => Some([u, v]),
            _ => None,
        }
    }
}

/// What a row has where its weight would be.
struct ThirdField<'a> {
    line: usize,
    text: &'a str,
}

fn third_fields<'a>(body: &'a [TableRow], margin: usize) -> Vec<ThirdField<'a>> {
    let mut thirds = Vec::new();
    for row in body {
        if let Some(text) = without_remark(&row.fields).get(margin + 2) {
            thirds.push(ThirdField { line: row.line, text });
        }
    }
    thirds
}

fn has_dictionaries(rows: &[TableRow]) -> bool {
    rows.iter().any(|row| row.fields.iter().skip(2).any(|field| field.starts_with('{')))
}

/// Whether the column holds whole numbers that rise from row to row.
fn has_row_numbers(body: &[TableRow], column: usize) -> bool {
    let numbers: Option<Vec<_>> = body.iter().map(|row| whole(row.fields.get(column)?)).collect();
    numbers.is_some_and(|numbers| !numbers.is_empty() && numbers.is_sorted_by(|a, b| a < b))
}

fn table_width(header: Option<&TableRow>, body: &[TableRow]) -> usize {
    widest(body).max(header.map_or(0, |header| header.fields.len()))
}

fn listing(header: &TableRow) -> String {
    let headings: Vec<_> =
        header.fields.iter().take(MOST_LISTED_HEADINGS).map(|field| shown(field)).collect();
    format!("the columns are {}", headings.join(", "))
}

/// The column that an option names by its heading, or by its number from 1.
fn find_column(flag: &str, name: &str, header: Option<&TableRow>, body: &[TableRow]) -> Result<usize> {
    let width = table_width(header, body);
    match (whole(name), header) {
        (Some(number), _) if (1..=width).contains(&number) => Ok(number - 1),
        (Some(_), _) => Err(format!("{flag} counts from 1 to {width}, so there is no column {name}").into()),
        (None, None) => Err(format!("there is no header to find the column {} in", shown(name)).into()),
        (None, Some(header)) => named_column(header, name).ok_or_else(|| {
            let hint = hint(name, header.fields.iter().map(|field| &**field));
            Error::at(header.line, format!("there is no column {}{hint}; {}", shown(name), listing(header)))
        }),
    }
}

pub fn too_wide(line: usize, width: usize) -> Error {
    let advice = "quote names that hold separators, or use --columns, or --format metis, adjlist or sif";
    Error::at(line, format!("this row has {width} fields, more than others: {advice}"))
}

/// The fields before a remark such as `#checked`, which may follow the two ends.
pub fn without_remark<'a, 'b>(fields: &'b [Field<'a>]) -> &'b [Field<'a>] {
    for (position, field) in fields.iter().enumerate().skip(2) {
        // A sheet writes `#N/A` for a missing value.
        if field.starts_with('#') && !is_missing(field) {
            return &fields[..position];
        }
    }
    fields
}

/// The ends in Cytoscape's name for an edge, `a (interacts with) b`.
pub fn interaction(name: &str) -> Option<[&str; 2]> {
    let (u, rest) = name.split_once(" (")?;
    let (_kind, v) = rest.split_once(") ")?;
    // With a second bracket, either might hold the kind.
    (!rest.contains(" (")).then_some([u, v])
}
