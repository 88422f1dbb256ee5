//! The budget of `bounded-size`, over pairs.
//!
//! Write x(a) for whether a is in the cluster of v. The edge ab is on that cluster's boundary at least
//! as much as each of 0, `x(a) - x(b)`, `x(b) - x(a)` and `x(a) + x(b) - 2·together(a, b)`, and at a whole
//! point as much as the largest. Any choice for each edge gives a row, and the largest are the most violated.

use std::rc::Rc;

use clustercert_checker::{Cost, Graph, Vertex, Weight};

use super::{Cut, Family, Separation};
use crate::ilp::pairs::Pairs;
use crate::ilp::program::Terms;
use crate::query::Unknown;

pub struct Loads<'a> {
    pub graph: &'a Graph,
    pub pairs: Rc<Pairs>,
    pub budget: Weight,
}

impl Loads<'_> {
    fn most_violated(&self, point: &[f64], v: Vertex) -> Cut {
        let pairs = &self.pairs;
        let mut load = Terms::new();
        for u in self.graph.vertices() {
            load.extend(pairs.term(v, u, self.graph.vertex_weight(u).into()));
        }
        for (a, b, weight) in self.graph.edges() {
            let weight = Cost::from(weight);
            let (nearer, farther) =
                if pairs.value(point, v, a) >= pairs.value(point, v, b) { (a, b) } else { (b, a) };
            let least_inside = pairs.value(point, v, farther);
            if pairs.value(point, a, b) < least_inside {
                load.extend(pairs.term(v, a, weight));
                load.extend(pairs.term(v, b, weight));
                load.extend(pairs.term(a, b, -2 * weight));
            } else if pairs.value(point, v, nearer) > least_inside {
                load.extend(pairs.term(v, nearer, weight));
                load.extend(pairs.term(v, farther, -weight));
            }
        }
        Cut::new(load, self.budget.into())
    }
}

impl Family for Loads<'_> {
    fn separate(&self, separation: &mut Separation) -> Result<(), Unknown> {
        for v in self.graph.vertices() {
            separation.query.go_on()?;
            separation.propose(self.most_violated(separation.point, v));
        }
        Ok(())
    }
}
