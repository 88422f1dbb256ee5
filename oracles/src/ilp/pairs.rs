//! A partition as a variable per pair. The rows that make it transitive are left to the caller.

use clustercert_checker::{Cost, Instance, Problem, Vertex};

use super::program::{ONE, Program, Terms, Variable};
use crate::candidates::{Candidates, may_miss};
use crate::meaning::Meaning;
use crate::pair_costs::{PairCosts, pairs};
use crate::query::Unknown;

/// The variables of one pair. A missing one is 0.
#[derive(Clone, Copy, Default)]
pub struct Pair {
    pub together: Option<Variable>,
    pub left_out: Option<Variable>,
}

pub struct Pairs {
    /// Symmetric. Each vertex is always together with itself.
    table: Vec<Vec<Pair>>,
    pub cost: Terms,
}

impl Pairs {
    pub fn new(
        instance: &Instance,
        costs: &PairCosts,
        candidates: &Candidates,
        program: &mut Program,
    ) -> Result<Self, Unknown> {
        let n = instance.graph.vertex_count();
        let mut table = vec![vec![Pair::default(); n]; n];
        for (v, row) in table.iter_mut().enumerate() {
            row[v].together = Some(ONE);
        }
        let mut cost = vec![(ONE, costs.apart)];
        for (u, v) in pairs(instance).filter(|&(u, v)| candidates.contains(u, v)) {
            let together = program.variable(Meaning::Together(u, v));
            cost.push((together, costs.together(u, v)));
            let mut pair = Pair { together: Some(together), left_out: None };
            if may_miss(instance) > 0 && !instance.graph.adjacent(u, v) {
                let left_out = program.variable(Meaning::LeftOut(u, v));
                program.at_most([(left_out, 1), (together, -1)], 0)?;
                cost.push((left_out, -costs.together(u, v)));
                pair.left_out = Some(left_out);
            }
            table[u as usize][v as usize] = pair;
            table[v as usize][u as usize] = pair;
        }
        for row in &table {
            let missed = row.iter().filter_map(|pair| Some((pair.left_out?, 1)));
            program.at_most(missed, may_miss(instance) as Cost)?;
        }
        let pairs = Self { table, cost };
        if let Problem::HighlyConnectedDeletion { max_clusters: Some(most) } = instance.problem {
            pairs.limit_clusters(program, most)?;
        }
        Ok(pairs)
    }

    pub fn get(&self, u: Vertex, v: Vertex) -> Pair {
        self.table[u as usize][v as usize]
    }

    /// The term `factor · together(u, v)`, unless the two are never together.
    pub fn term(&self, u: Vertex, v: Vertex, factor: Cost) -> Option<(Variable, Cost)> {
        Some((self.get(u, v).together?, factor))
    }

    /// How far a point puts u and v together.
    pub fn value(&self, point: &[f64], u: Vertex, v: Vertex) -> f64 {
        self.get(u, v).together.map_or(0.0, |variable| point[variable])
    }

    /// Counts each cluster at its lowest vertex.
    fn limit_clusters(&self, program: &mut Program, most: usize) -> Result<(), Unknown> {
        let mut count = Terms::new();
        for v in 0..self.table.len() as Vertex {
            let lowest = program.helper(1);
            program.at_most((0..v).filter_map(|u| self.term(u, v, -1)).chain([(lowest, -1)]), -1)?;
            count.push((lowest, 1));
        }
        program.at_most(count, most as Cost)
    }
}
