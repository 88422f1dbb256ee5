//! One cluster: of vertices that all conflict with each other, only a few can be members.
//!
//! A highly connected set holds no two vertices that lack the common neighbours for it. And a cluster
//! that limits missing edges holds only so many vertices of an independent set.

use clustercert_checker::{Cost, Instance, Limit, Measure, Problem, Vertex};
use rand::seq::SliceRandom;

use super::{Cut, Family, NEGLIGIBLE, Separation};
use crate::candidates::common_neighbours_needed;
use crate::ilp::program::{Program, Variable};
use crate::meaning::{Meaning, wanted_size};
use crate::query::{Query, Unknown};

pub struct Packings {
    members: Vec<Variable>,
    conflicts: Vec<Vec<bool>>,
    most: usize,
}

impl Packings {
    pub fn all(query: &Query, program: &Program) -> Result<Vec<Self>, Unknown> {
        let instance = query.instance;
        let graph = &instance.graph;
        let is_member =
            |&variable: &Variable| matches!(program.columns[variable].meaning, Some(Meaning::Member(_)));
        let members: Vec<_> = (0..program.columns.len()).filter(is_member).collect();
        let family = |most: usize, conflict: &dyn Fn(Vertex, Vertex) -> bool| {
            let mut conflicts = Vec::new();
            for u in graph.vertices() {
                query.go_on()?;
                conflicts.push(graph.vertices().map(|v| u != v && conflict(u, v)).collect());
            }
            Ok(Self { members: members.clone(), conflicts, most })
        };
        let mut families = Vec::new();
        if wanted_size(&instance.problem).is_some() {
            let too_far = |u, v| {
                graph.common_neighbours(u, v).nth(common_neighbours_needed(instance, u, v) - 1).is_none()
            };
            families.push(family(1, &too_far)?);
        }
        if let Some(most) = largest_independent_set(instance) {
            families.push(family(most, &|u, v| !graph.adjacent(u, v))?);
        }
        Ok(families)
    }
}

/// The most members that can all miss each other, where the problem limits that.
fn largest_independent_set(instance: &Instance) -> Option<usize> {
    let n = instance.graph.vertex_count();
    match instance.problem {
        Problem::LocalPartition { measure: Measure::Nondeg, limit: Limit::Measure(p), .. } => {
            Some(p.min(n) + 1)
        }
        Problem::LocalPartition { measure: Measure::Nonedge, limit: Limit::Measure(p), .. } => {
            (1..=n).take_while(|k| k * (k - 1) / 2 <= p).last()
        }
        // Each of them has more than half of the cluster as neighbours.
        ref problem => wanted_size(problem).map(|size| (size.saturating_sub(1) / 2).max(1)),
    }
}

impl Family for Packings {
    fn separate(&self, separation: &mut Separation) -> Result<(), Unknown> {
        let value: Vec<_> = self.members.iter().map(|&variable| separation.point[variable]).collect();
        let mut order: Vec<_> = (0..value.len()).collect();
        order.shuffle(separation.random);
        order.sort_by(|&u, &v| value[v].total_cmp(&value[u]));
        for &first in order.iter().take_while(|&&v| value[v] > NEGLIGIBLE) {
            separation.query.go_on()?;
            let mut set = vec![first];
            for &v in &order {
                if set.iter().all(|&u| self.conflicts[u][v]) {
                    set.push(v);
                }
            }
            separation.propose(Cut::new(set.iter().map(|&v| (self.members[v], 1)), self.most as Cost));
        }
        Ok(())
    }
}
