//! Vertex deletion. Two vertices are tied if they must share a clique or part when both are kept.
//!
//! Take a centre that is tied to k leaves, of which no two are tied. Either it is deleted or all the
//! leaves but one are: `Σ deleted(leaf) + (k - 1)·deleted(centre) ≥ k - 1`. With two leaves that is the
//! definition. And of four vertices whose ties form a cycle, any three are such a star, so two are deleted.

use clustercert_checker::{Cost, Instance, Vertex};
use rand::seq::SliceRandom;

use super::{Cut, Family, NEGLIGIBLE, Separation};
use crate::ilp::program::Variable;
use crate::meaning::belong_together;
use crate::query::Unknown;

/// For each centre and round. More rows at one centre mostly say the same.
const MOST_ROWS_PER_CENTRE: usize = 8;

pub struct Deletions {
    deleted: Vec<Variable>,
    tied: Vec<Vec<bool>>,
}

impl Deletions {
    pub fn new(instance: &Instance, deleted: Vec<Variable>) -> Self {
        let vertices = instance.graph.vertices();
        let row = |u: Vertex| vertices.clone().map(|v| u != v && belong_together(instance, u, v)).collect();
        Self { deleted, tied: vertices.clone().map(row).collect() }
    }

    fn star(&self, centre: usize, leaves: &[usize]) -> Cut {
        let all_but_one = leaves.len() as Cost - 1;
        let terms = leaves.iter().map(|&leaf| (self.deleted[leaf], -1));
        Cut::new(terms.chain([(self.deleted[centre], -all_but_one)]), -all_but_one)
    }

    fn cycle(&self, vertices: [usize; 4]) -> Cut {
        Cut::new(vertices.map(|v| (self.deleted[v], -1)), -2)
    }
}

impl Family for Deletions {
    fn separate(&self, separation: &mut Separation) -> Result<(), Unknown> {
        let deleted: Vec<_> = self.deleted.iter().map(|&variable| separation.point[variable]).collect();
        let mut order: Vec<_> = (0..deleted.len()).filter(|&v| deleted[v] < 1.0 - NEGLIGIBLE).collect();
        order.shuffle(separation.random);
        order.sort_by(|&u, &v| deleted[u].total_cmp(&deleted[v]));
        for &centre in &order {
            separation.query.go_on()?;
            let enough = separation.found.len() + MOST_ROWS_PER_CENTRE;
            let around: Vec<_> = order.iter().copied().filter(|&v| self.tied[centre][v]).collect();
            for &first in &around {
                let mut leaves = vec![first];
                for &v in &around {
                    let gains = leaves.len() < 2 || deleted[v] + deleted[centre] < 1.0 - NEGLIGIBLE;
                    if gains && leaves.iter().all(|&leaf| leaf != v && !self.tied[leaf][v]) {
                        leaves.push(v);
                    }
                }
                let Some(&second) = leaves.get(1) else { continue };
                separation.propose(self.star(centre, &leaves));
                let closes = |&&v: &&usize| {
                    v != centre && self.tied[first][v] && self.tied[second][v] && !self.tied[centre][v]
                };
                if let Some(&opposite) = order.iter().find(closes) {
                    separation.propose(self.cycle([centre, first, opposite, second]));
                }
                if separation.found.len() >= enough {
                    break;
                }
            }
        }
        Ok(())
    }
}
