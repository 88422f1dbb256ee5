//! Edge lists: two names and perhaps a weight in each row.

use std::sync::mpsc;

use super::columns::{Layout, layout};
use super::edge_rows::{self, EdgeRow, Remarks};
use super::edge_weights::WeightColumn;
use super::konect::KonectKind;
use super::sample::Sample;
use super::{count_alone, counted_edges, konect};
use crate::io::read_options::ReadOptions;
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
        Some(KonectKind::TwoMode) if options.columns.is_none() => return konect::parse_two_mode(text),
        Some(KonectKind::OneMode(direction)) => direction,
        _ => Direction::Undeclared,
    };
    let sample = Sample::of(text)?;
    if direction == Direction::Undeclared && options.weight_attribute.is_none() {
        if let Some(builder) = counted_edges::parse(&sample, options)? {
            return Ok(builder);
        } else if let Some(builder) = count_alone::parse(&sample, options)? {
            return Ok(builder);
        }
    }
    let mut layout = layout(&sample, options)?;
    let mut builder = Builder::of(direction);
    builder.notices.append(&mut layout.notices);
    let mut weights = WeightColumn::new(layout.weight_doubt.take(), options);
    let names = Interner::for_text(text);
    let mut list = EdgeList { builder, names, places: Vec::new(), has_edge: false, alone: Vec::new() };
    let Remarks { lookalikes, split_weight } = list.add_all(text, &sample, &layout, &mut weights)?;
    if let Some(first) = lookalikes.first() {
        let lines = counted(lookalikes.len(), "line");
        list.builder.notices.push(format!(
            "skipped {lines} as comments, from line {first}; quote a name that starts with # or %"
        ));
    }
    weights.finish(&mut list.builder, sample.separator, split_weight)?;
    if options.format.is_none() {
        list.check_is_edge_list()?;
    }
    Ok(list.finish())
}

struct EdgeList {
    builder: Builder,
    names: Interner,
    /// Of the ends of the rows that are being added.
    places: Vec<Place>,
    has_edge: bool,
    alone: Vec<LoneVertex>,
}

/// A vertex that is first named in a row to itself.
struct LoneVertex {
    vertex: usize,
    line: usize,
}

impl EdgeList {
    /// In a long text, another thread splits the rows and reads their weights, while this one looks up their names.
    fn add_all<'t>(
        &mut self,
        text: &'t str,
        sample: &Sample,
        layout: &Layout<'t>,
        weights: &mut WeightColumn,
    ) -> Result<Remarks> {
        if text.len() < LEAST_BYTES_FOR_TWO_THREADS {
            let mut added = Ok(());
            let remarks = edge_rows::split(text, sample, layout, |batch| {
                weights.add(&batch);
                added = self.add_batch(&batch);
                added.is_ok()
            });
            return added.and(remarks);
        }
        std::thread::scope(|scope| {
            let (sender, batches) = mpsc::sync_channel(QUEUED_BATCHES);
            let splitting = scope.spawn(move || {
                edge_rows::split(text, sample, layout, |batch| {
                    weights.add(&batch);
                    sender.send(batch).is_ok()
                })
            });
            for batch in batches {
                self.add_batch(&batch)?;
            }
            splitting.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    fn add_batch(&mut self, batch: &[EdgeRow]) -> Result<()> {
        for rows in batch.chunks(LOOKED_UP_TOGETHER) {
            self.places.clear();
            for row in rows {
                self.places.push(self.names.place(&row.ends[0]));
                self.places.push(self.names.place(&row.ends[1]));
            }
            self.names.warm(&self.places);
            for (position, row) in rows.iter().enumerate() {
                self.add_row(row, 2 * position).map_err(|error| error.on_line(row.line))?;
            }
        }
        Ok(())
    }

    /// The places of the row's ends start at `first_place`.
    fn add_row(&mut self, row: &EdgeRow, first_place: usize) -> Result<()> {
        let known = self.names.names.len();
        let u = self.names.vertex_at(&row.ends[0], &self.places[first_place])?;
        if !row.is_edge() {
            if u as usize == known {
                self.alone.push(LoneVertex { vertex: known, line: row.line });
            }
            return Ok(());
        }
        let v = self.names.vertex_at(&row.ends[1], &self.places[first_place + 1])?;
        self.has_edge = true;
        self.builder.weighed_edge(u, v, None, row.line)
    }

    /// Any text can pass for a list of names, so one that we only guessed to be an edge list must look like one.
    fn check_is_edge_list(&self) -> Result<()> {
        if !self.has_edge {
            return Err("found no edge in it; if it is a list of vertices alone, use --format edges".into());
        }
        // A row in another separator would pass for one long name.
        let names = &self.names.names;
        let has_separator = |name: &String| name.contains([' ', '\t', ',', ';']);
        let suspects: Vec<_> = self.alone.iter().filter(|lone| has_separator(&names[lone.vertex])).collect();
        let Some(first) = suspects.first() else { return Ok(()) };
        if names.iter().filter(|name| has_separator(name)).count() > suspects.len() {
            return Ok(());
        }
        let cause = "is separated unlike the other rows; if it is one vertex, use --format edges";
        Err(Error::at(first.line, format!("{} {cause}", shown(&names[first.vertex]))))
    }

    fn finish(mut self) -> Builder {
        let names = self.names.names;
        let notices = &mut self.builder.notices;
        if let Some(&LoneVertex { vertex, line }) = self.alone.first() {
            let rows = counted(self.alone.len(), "row");
            let name = shown(&names[vertex]);
            notices.push(format!("{rows} named a vertex and no edge, as {name} on line {line}"));
        }
        for name in &names {
            if ["NA", "-", "nan", "NaN", "#N/A"].contains(&name.as_str()) {
                notices.push(format!("took {} as a vertex, not as a missing value", shown(name)));
            }
        }
        self.builder.names = names;
        self.builder
    }
}
