//! The weights of an edge list's rows, which can be read without knowing its vertices.

use super::attributes::{WeightAttribute, python_dictionary};
use super::edge_rows::EdgeRow;
use crate::io::read_options::ReadOptions;
use crate::io::table::Separator;
use crate::request::{Builder, EdgeWeights};
use crate::text::{Error, Result, shown};

pub struct WeightColumn<'a> {
    weights: EdgeWeights,
    edges: usize,
    commas: Commas,
    /// If some edges have networkx's dictionaries of attributes.
    dictionaries: Option<WeightAttribute<'a>>,
    options: &'a ReadOptions,
}

impl<'a> WeightColumn<'a> {
    /// `fault` says why the weights cannot be used, if that is known already.
    pub fn new(fault: Option<Error>, options: &'a ReadOptions) -> Self {
        let weights = EdgeWeights { fault, ..EdgeWeights::default() };
        Self { weights, edges: 0, commas: Commas::default(), dictionaries: None, options }
    }

    pub fn add(&mut self, rows: &[EdgeRow]) {
        for row in rows.iter().filter(|row| row.is_edge()) {
            if !row.weight.is_empty() {
                self.add_weight(row);
            }
            self.edges += 1;
        }
    }

    fn add_weight(&mut self, EdgeRow { ends, weight, line }: &EdgeRow) {
        let weight = if weight.starts_with('{') {
            let dictionaries = self.dictionaries.get_or_insert_with(|| WeightAttribute::new(self.options));
            dictionaries.pick(&python_dictionary(weight)).unwrap_or("")
        } else {
            weight
        };
        self.commas.note(weight, *line);
        self.weights.read(self.edges, weight, *line, || ends[0] == ends[1]);
    }

    /// `builder` has the same rows' edges. `split_weight` is a line whose weight a comma has split.
    pub fn finish(
        self,
        builder: &mut Builder,
        separator: Separator,
        split_weight: Option<usize>,
    ) -> Result<()> {
        builder.set_weights(self.weights);
        if let Some(line) = split_weight {
            let cause = "a comma splits the weight: quote it, or use a decimal point";
            builder.spoil_weights(Error::at(line, cause));
        }
        if let Some(dictionaries) = self.dictionaries {
            dictionaries.finish(builder)?;
        }
        if let Some(fault) = self.commas.fault(separator) {
            builder.spoil_weights(fault);
        }
        Ok(())
    }
}

/// Whether the commas in weights are decimal commas, or might group thousands.
#[derive(Default)]
pub struct Commas {
    has_point: bool,
    /// The first weight with a comma, and its line.
    first: Option<(String, usize)>,
    has_decimal_comma: bool,
}

impl Commas {
    pub fn note(&mut self, weight: &str, line: usize) {
        let Some(mark) = weight.bytes().position(|byte| byte == b'.' || byte == b',') else { return };
        let (before, after) = weight.split_at(mark);
        let Some(after) = after.strip_prefix(',') else {
            self.has_point = true;
            return;
        };
        let before = before.trim_start_matches(['-', '+']);
        let may_group = after.len() == 3 && (1..=3).contains(&before.len()) && !before.starts_with('0');
        self.has_decimal_comma |= !may_group;
        self.first.get_or_insert_with(|| (weight.into(), line));
    }

    /// Semicolons between fields are the custom where the comma is decimal.
    pub fn fault(self, separator: Separator) -> Option<Error> {
        let (weight, line) = self.first?;
        let is_clear = !self.has_point && (self.has_decimal_comma || separator == Separator::Byte(b';'));
        let cause =
            "may be decimal or may group thousands: write the weights with a decimal point and no comma";
        (!is_clear).then(|| Error::at(line, format!("the comma in the weight {} {cause}", shown(&weight))))
    }
}
