//! The program that the search solves: its variables, and the families of rows over them.

use std::rc::Rc;

use clustercert_checker::Problem;

use super::cuts::{Cut, Deletions, Family, HighlyConnected, Listed, Loads, Packings, Stars};
use super::encode::encode;
use super::objective::Objective;
use super::pairs::Pairs;
use super::program::{ONE, Program, merged};
use crate::candidates::Candidates;
use crate::meaning::Meaning;
use crate::pair_costs::PairCosts;
use crate::query::{Query, Unknown};

/// Of those that are listed at the start. Most families are not.
const MOST_ROWS: usize = 500_000;

/// The whole numbers that a variable may take in a node of the tree.
#[derive(Clone, Copy)]
pub struct Range {
    pub lower: f64,
    pub upper: f64,
}

impl Range {
    pub fn only(value: f64) -> Self {
        Self { lower: value, upper: value }
    }

    pub fn is_free(self) -> bool {
        self.lower < self.upper
    }

    /// Unlike `f64::clamp`, this is in range even for a value that is not a number.
    pub fn clamp(self, value: f64) -> f64 {
        let value = if value > self.lower { value } else { self.lower };
        if value < self.upper { value } else { self.upper }
    }
}

pub struct Model<'a> {
    /// Of each variable. Once those with a meaning are whole, the best values of the others are too.
    pub meanings: Vec<Option<Meaning>>,
    pub ranges: Vec<Range>,
    pub objective: Objective,
    pub families: Vec<Box<dyn Family + 'a>>,
}

impl<'a> Model<'a> {
    pub fn new(query: &Query<'a>) -> Result<Self, Unknown> {
        let instance = query.instance;
        let mut families: Vec<Box<dyn Family>> = Vec::new();
        let mut program = Program::new(query, MOST_ROWS);
        if instance.problem.is_one_cluster() {
            program = encode(query, MOST_ROWS)?;
            for packings in Packings::all(query, &program)? {
                families.push(Box::new(packings));
            }
        } else if instance.problem.deletes_vertices() {
            let deleted: Vec<_> =
                instance.graph.vertices().map(|v| program.variable(Meaning::Deleted(v))).collect();
            program.objective = deleted.iter().map(|&variable| (variable, 1)).collect();
            families.push(Box::new(Deletions::new(instance, deleted)));
        } else {
            let costs = PairCosts::new(instance);
            let candidates = Candidates::new(query, &costs)?;
            let pairs = Rc::new(Pairs::new(instance, &costs, &candidates, &mut program)?);
            program.objective = merged(pairs.cost.iter().copied());
            for stars in Stars::all(instance, &pairs) {
                families.push(Box::new(stars));
            }
            match instance.problem {
                Problem::HighlyConnectedDeletion { .. } => {
                    families.push(Box::new(HighlyConnected { instance, pairs, candidates }));
                }
                Problem::BoundedSize { budget, .. } => {
                    families.push(Box::new(Loads { graph: &instance.graph, pairs, budget }));
                }
                _ => {}
            }
        }
        let listed = program.rows.iter().map(|row| Cut::narrowed(&row.terms, row.bound));
        families.push(Box::new(Listed(listed.collect())));
        let mut ranges: Vec<_> =
            program.columns.iter().map(|column| Range { lower: 0.0, upper: column.upper as f64 }).collect();
        ranges[ONE] = Range::only(1.0);
        let meanings = program.columns.iter().map(|column| column.meaning).collect();
        Ok(Self { meanings, ranges, objective: Objective::new(&program), families })
    }
}
