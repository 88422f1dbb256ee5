//! Edge lists: two names and perhaps a weight in each row.

use std::sync::mpsc;

use super::attributes::{WeightAttribute, python_dictionary};
use super::columns::{Layout, layout};
use super::edge_rows::{self, EdgeRow, Remarks};
use super::sample::Sample;
use super::{count_alone, counted_edges, konect};
use crate::io::graph_file::ReadOptions;
use crate::io::table::Separator;
use crate::request::{Builder, Direction};
use crate::text::names::{Interner, Place};
use crate::text::{Error, Result, counted, shown};

/// How many edges have their names looked up together.
const LOOKED_UP_TOGETHER: usize = 64;
/// A shorter text is read in milliseconds, on one thread.
const LEAST_BYTES_FOR_TWO_THREADS: usize = 1 << 20;
/// Evens out the two threads' pace.
const QUEUED_BATCHES: usize = 8;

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
        separator: sample.separator,
        builder,
        names: Interner::for_text(text),
        places: Vec::new(),
        edges: 0,
        alone: Vec::new(),
        spelling: Spelling::default(),
        dictionaries: None,
        options,
    };
    let Remarks { lookalikes, split_weight } = list.add_all(text, &sample, &layout)?;
    if let Some(line) = split_weight {
        let cause = "a comma splits the weight: quote it, or use a decimal point";
        list.builder.spoil_weights(Error::at(line, cause));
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
    separator: Separator,
    builder: Builder,
    names: Interner,
    /// Of the ends of the rows that are being added.
    places: Vec<Place>,
    edges: usize,
    /// The vertices that have a row to themselves, with their lines.
    alone: Vec<(u32, usize)>,
    spelling: Spelling,
    /// If some edges have networkx's dictionaries of attributes.
    dictionaries: Option<WeightAttribute<'a>>,
    options: &'a ReadOptions,
}

impl List<'_> {
    /// In a long text, another thread splits the rows while this one looks up their names.
    fn add_all<'t>(&mut self, text: &'t str, sample: &Sample, layout: &Layout<'t>) -> Result<Remarks> {
        if text.len() < LEAST_BYTES_FOR_TWO_THREADS {
            let mut added = Ok(());
            let remarks = edge_rows::split(text, sample, layout, |batch| {
                added = self.add_batch(&batch);
                added.is_ok()
            });
            return added.and(remarks);
        }
        std::thread::scope(|scope| {
            let (sender, batches) = mpsc::sync_channel(QUEUED_BATCHES);
            let split = move || edge_rows::split(text, sample, layout, |batch| sender.send(batch).is_ok());
            let splitting = scope.spawn(split);
            for batch in batches {
                self.add_batch(&batch)?;
            }
            splitting.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    fn add_batch(&mut self, batch: &[EdgeRow]) -> Result<()> {
        for rows in batch.chunks(LOOKED_UP_TOGETHER) {
            self.places.clear();
            self.places.extend(rows.iter().flat_map(|row| &row.ends).map(|name| self.names.place(name)));
            self.names.warm(&self.places);
            for (position, row) in rows.iter().enumerate() {
                self.add_row(row, 2 * position).map_err(|error| error.on_line(row.line))?;
            }
        }
        Ok(())
    }

    /// The places of the row's ends start at `first_place`.
    fn add_row(&mut self, EdgeRow { ends, weight, line }: &EdgeRow, first_place: usize) -> Result<()> {
        let known = self.names.names.len();
        let u = self.names.vertex_at(&ends[0], &self.places[first_place])?;
        if ends[1].is_empty() {
            self.alone.extend((u as usize == known).then_some((u, *line)));
            return Ok(());
        }
        let v = self.names.vertex_at(&ends[1], &self.places[first_place + 1])?;
        let weight = if weight.starts_with('{') {
            let dictionaries = self.dictionaries.get_or_insert_with(|| WeightAttribute::new(self.options));
            dictionaries.pick(&python_dictionary(weight)).unwrap_or("")
        } else {
            weight
        };
        self.spelling.note(weight, *line);
        self.edges += 1;
        self.builder.edge(u, v, Some(weight), *line)
    }

    fn finish(mut self, format_stated: bool) -> Result<Builder> {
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
