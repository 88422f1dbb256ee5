//! Edge lists: two names and perhaps a weight in each row.

use super::{
    attributes::{WeightAttribute, python_dictionary},
    columns::{Layout, interaction, layout, too_wide, without_remark},
    count_alone, counted_edges, konect,
    sample::Sample,
};
use crate::io::{
    graph_file::ReadOptions,
    table::{Field, Rows, Separator},
};
use crate::request::{Builder, Direction};
use crate::text::names::{Interner, Place};
use crate::text::number::{is_missing, is_number, whole};
use crate::text::{Error, Result, counted, shown};

/// How many edges have their names looked up together.
const BATCH: usize = 64;

pub fn parse(text: &str, options: &ReadOptions) -> Result<Builder> {
    let direction = match konect::kind(text) {
        Some(konect::Kind::TwoMode) if options.columns.is_none() => return konect::parse_two_mode(text),
        Some(konect::Kind::OneMode(direction)) => direction,
        _ => Direction::Undeclared,
    };
    let sample = Sample::of(text)?;
    if direction == Direction::Undeclared && options.weight_attribute.is_none() {
        if let Some(builder) = counted_edges::parse(text, &sample, options)? {
            return Ok(builder);
        } else if let Some(builder) = count_alone::parse(&sample, options)? {
            return Ok(builder);
        }
    }
    let mut layout = layout(&sample, options)?;
    let mut builder = Builder::of(direction);
    builder.notices.append(&mut layout.notices);
    if let Some(doubt) = layout.weight_doubt.take() {
        builder.spoil_weights(doubt);
    }
    let mut list = List {
        layout,
        separator: sample.separator,
        builder,
        names: Interner::for_text(text),
        pending: Vec::new(),
        places: Vec::new(),
        edges: 0,
        alone: Vec::new(),
        spelling: Spelling::default(),
        dictionaries: None,
        options,
    };
    let (mut rows, mut lookalikes) = (Rows::new(text, sample.separator), Vec::new());
    while rows.advance()? {
        if sample.is_comment(&rows) {
            let spaced = rows.fields[0].len() < 2 || rows.fields[0][1..].starts_with([' ', '#', '%', '/']);
            let is_header = list.layout.header.is_some() && rows.line < list.layout.first_line;
            let same_width = sample.rows.last().is_some_and(|row| row.fields.len() == rows.fields.len());
            lookalikes.extend((!spaced && !is_header && same_width).then_some(rows.line));
        } else if rows.line >= list.layout.first_line && list.layout.header.as_ref() != Some(&rows.fields) {
            list.row(&rows.fields, rows.line).map_err(|error| error.on_line(rows.line))?;
        }
    }
    if let Some(first) = lookalikes.first() {
        let lines = counted(lookalikes.len(), "line");
        list.builder.notices.push(format!(
            "skipped {lines} as comments, from line {first}; quote a name that starts with # or %"
        ));
    }
    list.finish(options.format.is_some())
}

struct List<'a> {
    layout: Layout<'a>,
    separator: Separator,
    builder: Builder,
    names: Interner,
    /// The ends, weight and line of the edges whose names are yet to be looked up, and those names' places.
    pending: Vec<([Field<'a>; 3], usize)>,
    places: Vec<Place>,
    edges: usize,
    /// The vertices that have a row to themselves, with their lines.
    alone: Vec<(u32, usize)>,
    spelling: Spelling,
    /// If some edges have networkx's dictionaries of attributes.
    dictionaries: Option<WeightAttribute<'a>>,
    options: &'a ReadOptions,
}

impl<'a> List<'a> {
    fn row(&mut self, fields: &[Field<'a>], line: usize) -> Result<()> {
        let Layout { ends, weight, widest, header, .. } = &self.layout;
        let plain = header.is_none() && widest.is_some();
        let fields = if plain || self.separator == Separator::Blanks && ends[1] < 2 {
            without_remark(fields)
        } else {
            fields
        };
        let field = |column: usize| fields.get(column).map_or("", |field| &**field);
        let weight_text = weight.map(field).filter(|text| !text.is_empty());
        if let Some(widest) = widest.filter(|&widest| fields.len() > widest) {
            let split_number = self.separator == Separator::Byte(b',')
                && fields.len() == widest + 1
                && *weight == Some(widest - 1)
                && fields[widest - 1..].iter().all(|half| whole(half.trim_start_matches('-')).is_some());
            if !split_number {
                return Err(too_wide(line, fields.len()));
            }
            self.builder.spoil_weights(Error::at(
                line,
                "a comma splits the weight: quote it, or use a decimal point",
            ));
        }
        let unquoted_name = |text: &str| !is_number(text) && !is_missing(text) && !text.starts_with('{');
        if header.as_ref().is_some_and(|header| fields.len() > header.len())
            && widest.is_some()
            && weight_text.is_some_and(unquoted_name)
        {
            return Err(too_wide(line, fields.len()));
        }
        let cell = |column: usize| fields.get(column).cloned().unwrap_or_default();
        let [u, v] = if ends[0] == ends[1] {
            let ends =
                interaction(field(ends[0])).ok_or("expected an edge's name, as in `a (interacts with) b`")?;
            ends.map(|name| name.to_string().into())
        } else {
            [cell(ends[0]), cell(ends[1])]
        };
        if u.is_empty() || v.is_empty() {
            if u.is_empty() || fields.len() > ends[0] + 1 {
                return Err("one end of the edge is missing".into());
            }
            self.add_pending()?;
            let known = self.names.names.len();
            let v = self.names.vertex(&u)?;
            self.alone.extend((v as usize == known).then_some((v, line)));
            return Ok(());
        }
        self.places.extend([self.names.place(&u), self.names.place(&v)]);
        self.pending.push(([u, v, weight.map(cell).unwrap_or_default()], line));
        if self.pending.len() == BATCH { self.add_pending() } else { Ok(()) }
    }

    fn add_pending(&mut self) -> Result<()> {
        self.names.warm(&self.places);
        for (([u, v, weight], line), places) in self.pending.iter().zip(self.places.chunks(2)) {
            let mut vertex =
                |name, place| self.names.vertex_at(name, place).map_err(|error| error.on_line(*line));
            let (u, v) = (vertex(u, &places[0])?, vertex(v, &places[1])?);
            let weight = if weight.starts_with('{') {
                let dictionaries =
                    self.dictionaries.get_or_insert_with(|| WeightAttribute::new(self.options));
                dictionaries.pick(&python_dictionary(weight)).unwrap_or("")
            } else {
                weight
            };
            self.spelling.note(weight, *line);
            self.builder.edge(u, v, Some(weight), *line)?;
        }
        self.edges += self.pending.len();
        self.pending.clear();
        self.places.clear();
        Ok(())
    }

    fn finish(mut self, format_stated: bool) -> Result<Builder> {
        self.add_pending()?;
        if let Some(dictionaries) = self.dictionaries {
            dictionaries.finish(&mut self.builder)?;
        }
        let (names, notices) = (self.names.names, &mut self.builder.notices);
        if self.edges == 0 && !format_stated {
            return Err("found no edge in it; if it is a list of vertices alone, use --format edges".into());
        }
        // A row in another separator would pass for one long name.
        let marks = [' ', '\t', ',', ';'];
        let marked = |name: &String| name.contains(marks);
        if let Some(&(v, line)) = self.alone.iter().find(|(v, _)| marked(&names[*v as usize])) {
            let lone = self.alone.iter().filter(|(v, _)| marked(&names[*v as usize])).count();
            if !format_stated && names.iter().filter(|name| marked(name)).count() == lone {
                let cause = "is separated unlike the other rows; if it is one vertex, use --format edges";
                return Err(Error::at(line, format!("{} {cause}", shown(&names[v as usize]))));
            }
        }
        if let Some(&(v, line)) = self.alone.first() {
            let (rows, name) = (counted(self.alone.len(), "row"), shown(&names[v as usize]));
            notices.push(format!("{rows} named a vertex and no edge, as {name} on line {line}"));
        }
        let gaps = names.iter().filter(|name| ["NA", "-", "nan", "NaN", "#N/A"].contains(&name.as_str()));
        notices.extend(gaps.map(|name| format!("took {} as a vertex, not as a missing value", shown(name))));
        if let Some(fault) = self.spelling.fault(self.separator) {
            self.builder.spoil_weights(fault);
        }
        self.builder.names = names;
        Ok(self.builder)
    }
}

/// Whether the commas in weights are decimal commas, or might group thousands.
#[derive(Default)]
pub struct Spelling {
    has_point: bool,
    first_comma: Option<(usize, String)>,
    has_clear_comma: bool,
}

impl Spelling {
    pub fn note(&mut self, weight: &str, line: usize) {
        match weight.bytes().position(|byte| byte == b'.' || byte == b',').map(|at| weight.split_at(at)) {
            Some((before, after)) if after.starts_with(',') => {
                let before = before.trim_start_matches(['-', '+']);
                self.has_clear_comma |=
                    after.len() != 4 || !(1..=3).contains(&before.len()) || before.starts_with('0');
                self.first_comma.get_or_insert_with(|| (line, weight.into()));
            }
            Some(_) => self.has_point = true,
            None => {}
        }
    }

    /// Semicolons between fields are the custom where the comma is decimal.
    pub fn fault(self, separator: Separator) -> Option<Error> {
        let (line, weight) = self.first_comma?;
        let clear = !self.has_point && (self.has_clear_comma || separator == Separator::Byte(b';'));
        let cause =
            "may be decimal or may group thousands: write the weights with a decimal point and no comma";
        (!clear).then(|| Error::at(line, format!("the comma in the weight {} {cause}", shown(&weight))))
    }
}
