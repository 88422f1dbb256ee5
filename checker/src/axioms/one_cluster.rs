//! Axioms about any one cluster of the solution, and the rule that sums over all of them.
//!
//! In an `each` lemma, `y_v` says that the cluster holds v, `x_uv` that it holds both u and v, and
//! `d_uv` that it holds exactly one.
//!
//! A cluster of `local-partition` has two limits, on its measure and on its boundary. The problem gives
//! one. The other side is the cost, which is less than the claimed bound.

use std::collections::BTreeMap;

use super::Axioms;
use super::row::{Row, require_disjoint};
use crate::number::{OVERFLOW, add};
use crate::text::{Words, quoted};
use crate::{Cost, Limit, Measure, Problem, Variable, Vertex};

/// No set of 2^28 vertices has a larger measure. A higher limit is lowered to this, and one below -1 is
/// raised to -1. That excludes the same sets, and keeps a row's numbers from overflowing.
const MOST_MEASURE: Cost = 1 << 56;

impl Axioms<'_> {
    /// As `build`, within an `each` lemma.
    pub(crate) fn build_for_cluster(&self, family: &str, words: &mut Words) -> Result<Row, String> {
        let most_cost = self.claimed_bound.saturating_sub(1);
        match (family, &self.instance.problem) {
            ("cut", _) => self.cut(words),
            ("both", _) => self.both(words),
            ("terminals", Problem::BoundedSize { terminals, .. }) => Ok(at_most_one_of(terminals)),
            ("load", &Problem::BoundedSize { budget, .. }) => self.load(budget.into(), words),
            ("load", &Problem::LocalPartition { limit, .. }) => match limit {
                Limit::Boundary(q) => self.load(q.into(), words),
                Limit::Measure(_) => self.load(most_cost, words),
            },
            ("measure", &Problem::LocalPartition { measure, limit, .. }) => match limit {
                Limit::Measure(p) => self.measure(measure, p as Cost, words),
                Limit::Boundary(_) => self.measure(measure, most_cost, words),
            },
            (_, problem) => Err(format!("{} is not an axiom of a cluster of {}", quoted(family), problem.name())),
        }
    }

    /// `cut u v`: `y_u - y_v - d_uv ≤ 0`. A cluster with u and without v divides the pair.
    fn cut(&self, words: &mut Words) -> Result<Row, String> {
        let (u, v) = self.read_two_vertices(words)?;
        let mut row = Row::at_most(0);
        row.add(1, Variable::Kept(u));
        row.add(-1, Variable::Kept(v));
        row.add(-1, Variable::divided(u, v));
        Ok(row)
    }

    /// `both u v`: `y_u + y_v - x_uv ≤ 1`. A cluster with u and with v holds the pair.
    fn both(&self, words: &mut Words) -> Result<Row, String> {
        let (u, v) = self.read_two_vertices(words)?;
        let mut row = Row::at_most(1);
        row.add(1, Variable::Kept(u));
        row.add(1, Variable::Kept(v));
        row.add(-1, Variable::together(u, v));
        Ok(row)
    }

    /// `load S`: `Σ w_v·y_v + Σ w_uv·d_uv ≤ most_load`, over the vertices of S and the edges within it.
    ///
    /// That is a part of the cluster's vertex weight plus boundary, and the rest is not negative.
    fn load(&self, most_load: Cost, words: &mut Words) -> Result<Row, String> {
        let set = self.read_set(words)?;
        let graph = &self.instance.graph;
        let mut row = Row::at_most(most_load);
        for &v in &set {
            row.add(graph.vertex_weight(v), Variable::Kept(v));
            for (u, weight) in graph.incident(v) {
                if u < v && set.binary_search(&u).is_ok() {
                    row.add(weight, Variable::Divided(u, v));
                }
            }
            row.search_steps += graph.degree(v);
        }
        Ok(row)
    }

    /// `measure I : S`: `Σ_S a_u·y_u + M·Σ_I y_v ≤ R + M·|I|`, for a *core* I and other vertices S.
    ///
    /// If the cluster holds the whole core, the terms with M cancel. Each further member u then takes
    /// `a_u` of the room R that the core leaves. If the cluster lacks a vertex of the core, the row has a
    /// slack of M, which is chosen so that all of S fits.
    fn measure(&self, measure: Measure, most_measure: Cost, words: &mut Words) -> Result<Row, String> {
        let core = self.read_set(words)?;
        let others = self.read_set(words)?;
        require_disjoint(&core, &others)?;
        let graph = &self.instance.graph;
        let most_measure = most_measure.clamp(-1, MOST_MEASURE);
        let core_size = core.len() as Cost;

        // A vertex of the core is not its own neighbour, so there this counts one too many.
        let missed_in_core = |v: Vertex| (core.len() - shared_count(&core, graph.neighbours(v))) as i64;
        let twice_core_non_edges = || core.iter().map(|&v| Cost::from(missed_in_core(v) - 1)).sum::<Cost>();
        let room = match measure {
            Measure::Size => most_measure - core_size,
            Measure::Nonedge => most_measure - twice_core_non_edges() / 2,
            // The sum of the limits of all vertices of the core.
            Measure::Nondeg => most_measure * core_size - twice_core_non_edges(),
        };

        let mut row = Row::default();
        let mut taken_by_all = 0;
        for &u in &others {
            let taken = if measure == Measure::Size { 1 } else { missed_in_core(u) };
            row.add(taken, Variable::Kept(u));
            taken_by_all += Cost::from(taken);
        }
        let slack = i64::try_from((taken_by_all - room).max(0)).map_err(|_| OVERFLOW)?;
        for &v in &core {
            row.add(slack, Variable::Kept(v));
        }
        row.limit = room + Cost::from(slack) * core_size;
        if measure != Measure::Size {
            row.search_steps = core.iter().chain(&others).map(|&v| graph.degree(v).min(core.len())).sum();
        }
        Ok(row)
    }

    /// The sum over all clusters of `Σ terms ≥ 0`, as a row about the solution: `-Σ terms ≤ 0`.
    ///
    /// Clusters are disjoint, so their `y_v` sum to the solution's `y_v`, and their `x_uv` to its `x_uv`.
    /// In each cluster, `d_uv = y_u + y_v - 2·x_uv`.
    pub(crate) fn sum_over_clusters(&self, terms: &BTreeMap<Variable, i64>) -> Result<Row, String> {
        let mut row = Row::at_most(0);
        for (&variable, &coefficient) in terms {
            let negated = coefficient.checked_neg().ok_or(OVERFLOW)?;
            match variable {
                Variable::Kept(v) => self.add_kept(&mut row, negated, v)?,
                Variable::Together(..) => row.add(negated, variable),
                Variable::Divided(u, v) => {
                    // Two terms, since twice the coefficient could overflow.
                    row.add(coefficient, Variable::Together(u, v));
                    row.add(coefficient, Variable::Together(u, v));
                    self.add_kept(&mut row, negated, u)?;
                    self.add_kept(&mut row, negated, v)?;
                }
                _ => return Err(format!("{variable} cannot be summed over the clusters")),
            }
        }
        Ok(row)
    }

    /// Adds `coefficient · y_v` to the left side, as a constant if every solution has v in a cluster.
    fn add_kept(&self, row: &mut Row, coefficient: i64, v: Vertex) -> Result<(), &'static str> {
        let problem = &self.instance.problem;
        if problem.is_partition() || problem.marked_vertices().first() == Some(&v) {
            row.limit = add(row.limit, -Cost::from(coefficient))?;
        } else {
            row.add(coefficient, Variable::Kept(v));
        }
        Ok(())
    }

    fn read_two_vertices(&self, words: &mut Words) -> Result<(Vertex, Vertex), String> {
        let u: Vertex = words.number()?;
        let v: Vertex = words.number()?;
        if u == v || u.max(v) as usize >= self.instance.graph.vertex_count() {
            return Err(format!("{u} {v} is not a pair of different vertices"));
        }
        Ok((u, v))
    }
}

/// `terminals`: `Σ y_t ≤ 1`, as the problem demands.
fn at_most_one_of(terminals: &[Vertex]) -> Row {
    let mut row = Row::at_most(1);
    for &terminal in terminals {
        row.add(1, Variable::Kept(terminal));
    }
    row
}

/// The number of vertices in both sets, which are in increasing order, in the time of the smaller.
fn shared_count(first: &[Vertex], second: &[Vertex]) -> usize {
    let (smaller, larger) = if first.len() < second.len() { (first, second) } else { (second, first) };
    smaller.iter().filter(|v| larger.binary_search(v).is_ok()).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Graph, Instance};

    /// Every way to put three vertices in clusters, or in none.
    fn clusterings() -> Vec<Vec<Vec<Vertex>>> {
        let mut all = Vec::new();
        for code in 0..64 {
            // Two bits for each vertex, where 0 stands for no cluster.
            let label = |v: Vertex| (code >> (2 * v)) & 3;
            let cluster = |wanted| (0..3).filter(|&v| label(v) == wanted).collect::<Vec<_>>();
            all.push((1..4).map(cluster).filter(|members| !members.is_empty()).collect());
        }
        all
    }

    /// The sum of the terms over all clusters.
    fn value(terms: &[(Variable, i64)], clusters: &[Vec<Vertex>]) -> i64 {
        let mut sum = 0;
        for members in clusters {
            for &(variable, coefficient) in terms {
                let is_one = match variable {
                    Variable::Kept(v) => members.contains(&v),
                    Variable::Together(u, v) => members.contains(&u) && members.contains(&v),
                    Variable::Divided(u, v) => members.contains(&u) != members.contains(&v),
                    other => panic!("{other} has no place in this row"),
                };
                sum += coefficient * i64::from(is_one);
            }
        }
        sum
    }

    #[test]
    fn the_summed_row_has_the_slack_of_all_clusters_together() {
        let mut variables = Vec::new();
        for (u, v) in [(0, 1), (0, 2), (1, 2)] {
            variables.extend([Variable::Together(u, v), Variable::Divided(u, v)]);
        }
        variables.extend((0..3).map(Variable::Kept));
        // The coefficients are so far apart that no two faults can cancel.
        let terms: Vec<(Variable, i64)> = variables.into_iter().zip((0..).map(|i| (-5i64).pow(i))).collect();

        let around = |vertex| Problem::LocalPartition { measure: Measure::Size, limit: Limit::Measure(3), vertex };
        for problem in [around(None), around(Some(1)), Problem::ClusterVertexDeletion] {
            let instance = Instance::new(problem, Graph::unweighted(3, [(0, 1)]).unwrap());
            let row = Axioms::new(&instance).sum_over_clusters(&terms.iter().copied().collect()).unwrap();
            for clusters in clusterings() {
                if instance.cost(&clusters.clone().into()).is_ok() {
                    let slack = row.limit - Cost::from(value(&row.terms, &clusters));
                    assert_eq!(slack, value(&terms, &clusters).into(), "{clusters:?}");
                }
            }
        }
    }
}
