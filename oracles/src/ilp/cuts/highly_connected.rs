//! Highly connected clusters, over pairs.
//!
//! A vertex with company has two more neighbours than non-neighbours in its cluster, which is the
//! definition. It follows that two members have common neighbours there.

use std::rc::Rc;

use clustercert_checker::{Cost, Instance, Vertex};

use super::{Cut, Family, NEGLIGIBLE, Separation};
use crate::candidates::{Candidates, common_neighbours_needed};
use crate::ilp::pairs::Pairs;
use crate::query::Unknown;

pub struct HighlyConnected<'a> {
    pub instance: &'a Instance,
    pub pairs: Rc<Pairs>,
    pub candidates: Candidates,
}

impl HighlyConnected<'_> {
    /// `2·together(v, companion) + non-neighbours of v ≤ neighbours of v`
    fn degree_row(&self, v: Vertex, companion: Vertex) -> Cut {
        let graph = &self.instance.graph;
        let term = |u| self.pairs.term(u, v, if graph.adjacent(u, v) { -1 } else { 1 });
        let others = graph.vertices().filter(|&u| u != v).filter_map(term);
        Cut::new(others.chain(self.pairs.term(v, companion, 2)), 0)
    }

    /// `needed·together(v, companion) ≤ common neighbours that are together with v`
    fn common_neighbours_row(&self, v: Vertex, companion: Vertex) -> Cut {
        let needed = common_neighbours_needed(self.instance, v, companion) as Cost;
        let common = self.candidates.common_neighbours(self.instance, v, companion);
        let terms = common.filter_map(|w| self.pairs.term(v, w, -1));
        Cut::new(terms.chain(self.pairs.term(v, companion, needed)), 0)
    }
}

impl Family for HighlyConnected<'_> {
    fn separate(&self, separation: &mut Separation) -> Result<(), Unknown> {
        let point = separation.point;
        for v in self.instance.graph.vertices() {
            separation.query.go_on()?;
            let value = |u| self.pairs.value(point, u, v);
            let company = self.instance.graph.vertices().filter(|&u| u != v && value(u) > NEGLIGIBLE);
            if let Some(closest) = company.clone().max_by(|&a, &b| value(a).total_cmp(&value(b))) {
                separation.propose(self.degree_row(v, closest));
            }
            for companion in company {
                separation.propose(self.common_neighbours_row(v, companion));
            }
        }
        Ok(())
    }
}
