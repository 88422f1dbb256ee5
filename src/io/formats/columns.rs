//! Where an edge list's rows begin, and which columns hold its ends and weights.

use super::{
    first_row::{self, FirstRow},
    headings::{NOT_WEIGHTS, WEIGHTS, end_columns, find_heading, is_noun, plain_heading},
    sample::Sample,
};
use crate::io::{
    graph_file::ReadOptions,
    table::{Field, Row, Separator, split_list},
};
use crate::text::number::{is_missing, is_number, whole};
use crate::text::suggest::hint;
use crate::text::{Error, Result, shown};

/// How far down a header may stand.
const TITLE_ROWS: usize = 10;

#[derive(Default)]
pub struct Layout<'a> {
    /// The line of the first edge.
    pub first_line: usize,
    pub header: Option<Vec<Field<'a>>>,
    /// The same column twice for Cytoscape's `a (interacts with) b`.
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    /// The columns are neither named nor chosen, so a row that is wider than this is suspect.
    pub widest: Option<usize>,
    /// Why we cannot tell which column holds the weights.
    pub weight_doubt: Option<Error>,
    pub notices: Vec<String>,
}

pub fn layout<'a>(sample: &Sample<'a>, options: &ReadOptions) -> Result<Layout<'a>> {
    let chosen = options.columns.as_deref().map(split_list).transpose()?;
    let rows = &sample.rows[..];
    let has_dictionaries =
        rows.iter().any(|row| row.fields.iter().skip(2).any(|field| field.starts_with('{')));
    let weight_column = options.weight_attribute.as_ref().filter(|_| !has_dictionaries);
    let named: Vec<_> =
        chosen.iter().flatten().chain(weight_column).filter(|column| whole(column).is_none()).collect();
    let mut notices = Vec::new();
    let (mut header, body) = match find_header(sample, options.header, &named, &mut notices)? {
        Some((header, skipped)) => {
            notices
                .push(format!("took line {} as the header (--no-header reads it as an edge)", header.line));
            notices.extend((skipped > 1).then(|| "took the lines above the header as a title".into()));
            (Some(header), &rows[skipped..])
        }
        None => {
            let title = if options.header.is_none() { title_length(rows) } else { 0 };
            if title > 0 {
                notices.push(format!(
                    "took what stands above line {} as a title (--no-header reads it)",
                    rows[title].line
                ));
            }
            (None, &rows[title..])
        }
    };
    // R's write.table puts no heading above its row names.
    if let Some(header) = &mut header
        && has_row_numbers(body, 0)
        && body.iter().all(|row| row.fields.len() == header.fields.len() + 1)
    {
        header.fields.insert(0, "".into());
    }
    let first_line = body.first().map_or(usize::MAX, |row| row.line);
    let mut layout = Layout { first_line, notices, ..Layout::default() };
    match (&chosen, &header) {
        (Some(chosen), _) => layout.choose(chosen, header.as_ref(), body)?,
        (None, Some(header)) => layout.follow(header, body)?,
        (None, None) => layout.assume(body, sample.separator)?,
    }
    if let Some(name) = weight_column {
        let column = find_column("--weight-attribute", name, header.as_ref(), body)?;
        if layout.ends.contains(&column) {
            return Err("--weight-attribute names a column of the edges' ends".into());
        }
        (layout.weight, layout.weight_doubt) = (Some(column), None);
    }
    layout.describe(header.as_ref().filter(|_| chosen.is_none()));
    layout.header = header.map(|header| header.fields);
    Ok(layout)
}

fn plain_headings(row: &Row) -> Vec<String> {
    row.fields.iter().map(|field| plain_heading(field)).collect()
}

/// The header, and how many of the sample's rows come before the first edge.
fn find_header<'a>(
    sample: &Sample<'a>,
    stated: Option<bool>,
    named: &[&String],
    notices: &mut Vec<String>,
) -> Result<Option<(Row<'a>, usize)>> {
    if stated == Some(false) {
        return Ok(None);
    }
    let rows = &sample.rows[..];
    let has_names =
        |row: &Row| !named.is_empty() && named.iter().all(|name| named_column(row, name).is_some());
    let at = |position: usize| {
        Ok(Some((Row { line: rows[position].line, fields: rows[position].fields.clone() }, position + 1)))
    };
    for (position, row) in rows.iter().enumerate().take(TITLE_ROWS) {
        let body = &rows[position + 1..];
        if has_names(row)
            || (is_header(row, body) && !body.first().is_some_and(|next| outranks(next, row, &body[1..])))
        {
            return at(position);
        } else if named.is_empty()
            && row.fields.iter().take(2).any(|name| recurs(name, body))
            && row.fields.len() == body[0].fields.len()
        {
            break;
        }
    }
    let width = rows.iter().map(|row| row.fields.len()).max();
    let Some(width) = width else { return Ok(None) };
    for comment in sample.comments.iter().rev() {
        let mut fields = comment.fields.clone();
        fields[0] = fields[0].trim_start_matches(['#', '%', ' ']).trim_matches('"').to_string().into();
        if fields[0].is_empty() && sample.separator == Separator::Blanks {
            fields.remove(0);
        }
        let header = Row { line: comment.line, fields };
        let ends = end_columns(&plain_headings(&header));
        // A sentence such as "edges from a to b" is no header.
        let fits = header.fields.len() == width
            || (sample.separator != Separator::Blanks && header.fields.len() > width);
        if has_names(&header)
            || (fits
                && ends
                    .is_some_and(|(ends, _)| ends[0] + 1 == ends[1] || sample.separator != Separator::Blanks))
        {
            return Ok(Some((header, 0)));
        }
    }
    if stated == Some(true) || !named.is_empty() {
        return at(rows.iter().take(TITLE_ROWS).position(|row| row.fields.len() > 1).unwrap_or(0));
    }
    let (first, body) = (&rows[0], &rows[1..]);
    match first_row::judge(sample) {
        FirstRow::Header => return at(0),
        FirstRow::Either => {
            return Err(Error::at(
                first.line,
                "this may be a header or an edge: choose with --header or --no-header",
            ));
        }
        FirstRow::Edge => {}
    }
    let apart = body.len() > 1
        && first.fields.len() > 1
        && !first.fields.iter().any(|name| is_number(name) || recurs(name, body));
    if title_length(rows) == 0 && (apart || end_columns(&plain_headings(first)).is_some()) {
        notices.push(format!("took line {} as an edge (--header reads it as a header)", first.line));
    }
    Ok(None)
}

/// Whether `next` is the header, and `row` a title above it that happens to look like one.
fn outranks(next: &Row, row: &Row, body: &[Row]) -> bool {
    next.fields != row.fields
        && end_columns(&plain_headings(next)).is_some_and(|ends| ends.1)
        && is_header(next, body)
}

fn recurs(name: &str, body: &[Row]) -> bool {
    body.iter().any(|row| row.fields.iter().take(3).any(|field| field == name))
}

fn is_header(row: &Row, body: &[Row]) -> bool {
    let (fields, headings) = (&row.fields, plain_headings(row));
    let body: Vec<_> =
        body.iter().filter(|other| other.fields != *fields && other.fields.len() > 1).collect();
    let width = body.iter().map(|row| row.fields.len()).max().unwrap_or(fields.len());
    let ends = end_columns(&headings);
    if fields.len() < 2
        || fields.len() + 1 < width.min(4)
        || fields.iter().any(|field| field.starts_with('{'))
    {
        return false;
    }
    let has_index =
        fields[0].is_empty() && fields.len() > 2 && body.iter().all(|row| !row.fields[0].is_empty());
    let from_cytoscape = find_heading(&headings, &["interaction"])
        .and(find_heading(&headings, &["name", "sharedname"]))
        .is_some();
    if has_index || from_cytoscape {
        return true;
    } else if let Some((ends, true)) = ends {
        // Words of a sentence are further apart than its rows are wide.
        return ends[0].max(ends[1]) < width || body.is_empty();
    }
    let worded =
        fields.iter().all(|field| !is_number(field)) && !fields.last().is_some_and(|last| is_missing(last));
    if !worded || (fields.len() > width && ends.is_none()) {
        return false;
    }
    let numeric = |column: usize| {
        let mut values = body
            .iter()
            .filter_map(|row| row.fields.get(column))
            .filter(|value| !is_missing(value))
            .peekable();
        values.peek().is_some() && values.all(|value| is_number(value))
    };
    let names = || body.iter().flat_map(|row| row.fields.iter().take(2));
    let [a, b] = ends.map_or([0, 1], |ends| ends.0).map(|column| &fields[column]);
    if names().any(|name| !name.is_empty() && (name == a || name == b)) {
        return fields.len() == width
            && width > 2
            && numeric(width - 1)
            && find_heading(&headings, WEIGHTS).is_some();
    }
    let stem = |name: &'_ str| name.trim_end_matches(|c: char| c.is_ascii_digit()).to_string();
    let single_letter = |name: &str| name.len() == 1 && !is_number(name);
    let has_kin = names()
        .any(|name| (stem(a) != *a && stem(name) == stem(a)) || (single_letter(a) && single_letter(name)));
    let known = ends.is_some() || (is_noun(&headings[0]) && is_noun(&headings[1]));
    let contrast = (2..fields.len()).any(numeric)
        || (numeric(0) && numeric(1))
        || (body.len() > 2 && (numeric(0) || numeric(1)));
    contrast || (known && !has_kin && !body.is_empty())
}

/// How many of the first rows are prose above rows of one width.
fn title_length(rows: &[Row]) -> usize {
    let Some(last) = rows.last().filter(|last| last.fields.len() > 1) else { return 0 };
    let width = last.fields.len();
    let is_prose = |&(position, row): &(usize, &Row)| {
        let (fields, body) = (&row.fields, &rows[position + 1..]);
        let numbers_follow = body.len() > 1
            && body.iter().skip(TITLE_ROWS.min(body.len() - 2)).all(|row| is_number(&row.fields[0]));
        let shape = match fields.len() {
            1 => fields[0].contains(' ') || numbers_follow,
            2 => {
                numbers_follow
                    || (body.first().is_some_and(|next| next.line > row.line + 1)
                        && !recurs(&fields[1], body))
            }
            _ => fields.len() > width || !is_number(&fields[2]),
        };
        fields.len() != width && shape && !is_number(&fields[0]) && !recurs(&fields[0], body)
    };
    let length = rows.iter().enumerate().take(3).take_while(is_prose).count();
    let regular = rows[length..].iter().all(|row| row.fields.len() <= width.max(3));
    if regular && rows.len() > length + 1 { length } else { 0 }
}

fn has_row_numbers(body: &[Row], column: usize) -> bool {
    let numbers = body.iter().map(|row| row.fields.get(column).and_then(|field| whole(field)));
    !body.is_empty()
        && numbers.is_sorted_by(|a, b| a.is_some() && a < b)
        && body[0].fields.get(column).is_some_and(|field| whole(field).is_some())
}

fn named_column(header: &Row, name: &str) -> Option<usize> {
    let (fields, plain) = (&header.fields, plain_heading(name));
    let alike = || fields.iter().position(|field| !plain.is_empty() && plain_heading(field) == plain);
    fields.iter().position(|field| field == name).or_else(alike)
}

fn listing(header: &Row) -> String {
    let headings: Vec<_> = header.fields.iter().take(40).map(|field| shown(field)).collect();
    format!("the columns are {}", headings.join(", "))
}

/// The column that an option names by its heading, or by its number from 1.
fn find_column(flag: &str, name: &str, header: Option<&Row>, body: &[Row]) -> Result<usize> {
    let width = header.into_iter().chain(body).map(|row| row.fields.len()).max().unwrap_or(0);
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

impl Layout<'_> {
    /// Says which of a header's columns were taken, unless they are simply the first.
    fn describe(&mut self, header: Option<&Row>) {
        let Some(header) = header.filter(|header| header.fields.len() > 3 || self.ends != [0, 1]) else {
            return;
        };
        let heading = |column: usize| header.fields.get(column).map(|heading| shown(heading));
        let weights = self.weight.and_then(heading).map(|heading| format!(", with weights from {heading}"));
        let [u, v] = self.ends.map(|end| heading(end).unwrap_or_default());
        let weights = weights.unwrap_or_default();
        self.notices
            .push(format!("took the edges from the columns {u} and {v}{weights} (--columns picks others)"));
    }

    /// The columns of `--columns`.
    fn choose(&mut self, chosen: &[String], header: Option<&Row>, body: &[Row]) -> Result<()> {
        let width = header.into_iter().chain(body).map(|row| row.fields.len()).max().unwrap_or(0);
        let column = |name: &String| find_column("--columns", name, header, body);
        (self.ends, self.weight) = match chosen.iter().map(column).collect::<Result<Vec<_>>>()?[..] {
            [u, v] if u != v => ([u, v], None),
            [u, v, weight] if u != v && weight != u && weight != v => ([u, v], Some(weight)),
            _ => return Err("--columns takes two or three different columns, as in A,B or A,B,W".into()),
        };
        if self.weight.is_none() && width > 2 {
            self.weight_doubt = header.and_then(|header| {
                let heading = shown(&header.fields[find_heading(&plain_headings(header), WEIGHTS)?]);
                Some(format!("--columns names no weights: add a third column, such as {heading}").into())
            });
        }
        Ok(())
    }

    /// The columns that the header names.
    fn follow(&mut self, header: &Row, body: &[Row]) -> Result<()> {
        let (headings, width) = (plain_headings(header), header.fields.len());
        let is_index = |column: usize| {
            let named = ["x", "1", "index", "unnamed0", "id", "edge", "edgeid", "no", "row"]
                .contains(&&*headings[column]);
            header.fields[column].is_empty()
                || (column == 0 && width > 2 && named && has_row_numbers(body, column))
        };
        let data: Vec<_> = (0..width).filter(|&column| !is_index(column)).collect();
        let is_interaction = |&column: &usize| {
            body.iter().all(|row| row.fields.get(column).and_then(|name| interaction(name)).is_some())
        };
        let numeric = |column: usize| {
            body.iter()
                .filter_map(|row| row.fields.get(column))
                .any(|value| is_number(value) || value.starts_with('{'))
        };
        let exactly = |heading: &str| header.fields.iter().position(|field| field == heading);
        self.ends = if let Some((source, target)) = exactly("source").zip(exactly("target")) {
            [source, target]
        } else if let Some((ends, _)) = end_columns(&headings) {
            ends
        } else if let Some(column) = find_heading(&headings, &["name", "sharedname"]).filter(is_interaction) {
            [column, column]
        } else if data.len() == 2
            || (data.len() == 3 && (numeric(data[2]) || WEIGHTS.contains(&&*headings[data[2]])))
        {
            [data[0], data[1]]
        } else {
            return Err(Error::at(
                header.line,
                format!("say which columns hold an edge's ends with --columns A,B; {}", listing(header)),
            ));
        };
        let others: Vec<_> = data.into_iter().filter(|column| !self.ends.contains(column)).collect();
        let unnamed = width == 2 && others.is_empty();
        self.weight = exactly("weight")
            .or(find_heading(&headings, WEIGHTS))
            .filter(|column| !self.ends.contains(column))
            .or(match others[..] {
                [only] if numeric(only) && !NOT_WEIGHTS.contains(&&*headings[only]) => Some(only),
                _ => unnamed.then_some(2),
            });
        if self.weight.is_none()
            && others.iter().any(|&column| numeric(column) && !NOT_WEIGHTS.contains(&&*headings[column]))
        {
            let cause = format!(
                "say which column holds the weights with --weight-attribute, or --columns A,B,W; {}",
                listing(header)
            );
            self.weight_doubt = Some(Error::at(header.line, cause));
        }
        self.widest = Some(width.max(3));
        Ok(())
    }

    /// The first two columns and a weight, unless the rows speak against that.
    fn assume(&mut self, body: &[Row], separator: Separator) -> Result<()> {
        let margin = body
            .iter()
            .map(|row| row.fields.iter().take_while(|field| field.is_empty()).count())
            .min()
            .unwrap_or(0);
        let widths =
            body.iter().map(|row| without_remark(&row.fields).len() - margin).filter(|&width| width > 1);
        let (narrowest, widest) = (widths.clone().min().unwrap_or(2), widths.max().unwrap_or(2));
        let thirds =
            || body.iter().filter_map(|row| Some((row.line, without_remark(&row.fields).get(margin + 2)?)));
        let is_weight = |third: &str| is_number(third) || is_missing(third) || third.starts_with('{');
        let worded = thirds().find(|(_, third)| !is_weight(third));
        (self.ends, self.weight, self.widest) = ([margin, margin + 1], Some(margin + 2), Some(margin + 3));
        if narrowest != widest && (widest > 3 || (worded.is_some() && separator == Separator::Blanks)) {
            let odd = body.iter().find(|row| row.fields.len() == margin + widest).map_or(0, |row| row.line);
            return Err(too_wide(odd, widest));
        }
        let overlaps = || {
            thirds().any(|(_, third)| {
                body.iter().any(|row| row.fields.iter().skip(margin).take(2).any(|end| end == third))
            })
        };
        if let Some((line, third)) = worded.filter(|_| !thirds().any(|(_, third)| is_number(third))) {
            if widest > 3 || overlaps() || (body.len() > 1 && has_row_numbers(body, margin)) {
                let cause = "may be a vertex: say which columns hold an edge's ends with --columns, as in 2,3, or use --format sif or adjlist";
                return Err(Error::at(line, format!("the third field, {}, {cause}", shown(third))));
            }
            self.notices.push("took the first two columns as the edges (--columns picks others)".into());
        } else if widest > 3 {
            self.notices.push(format!(
                "took the first two of {widest} columns as the edges (--columns picks others)"
            ));
            self.weight_doubt = Some("say which column holds the weights with --columns, as in 1,2,3".into());
        }
        self.widest = Some(margin + widest.max(3));
        Ok(())
    }
}

pub fn too_wide(line: usize, width: usize) -> Error {
    let advice = "quote names that hold separators, or use --columns, or --format metis, adjlist or sif";
    Error::at(line, format!("this row has {width} fields, more than others: {advice}"))
}

/// The fields before a remark such as `#checked` at the end of a row.
pub fn without_remark<'a, 'b>(fields: &'b [Field<'a>]) -> &'b [Field<'a>] {
    &fields[..fields
        .iter()
        .skip(2)
        .position(|field| field.starts_with('#') && !is_missing(field))
        .map_or(fields.len(), |at| at + 2)]
}

/// The ends in Cytoscape's name for an edge, `a (interacts with) b`.
pub fn interaction(name: &str) -> Option<[&str; 2]> {
    let ((u, rest), once) = (name.split_once(" (")?, name.matches(" (").count() == 1);
    rest.split_once(") ").map(|(_, v)| [u, v]).filter(|_| once)
}
