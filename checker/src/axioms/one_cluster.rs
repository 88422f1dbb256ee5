//! Axioms about any one cluster of the solution, and the rule that sums over all of them.
//!
//! In an `each` lemma, `y_v` says that the cluster holds v, `x_uv` that it holds both, and `d_uv`
//! that it holds exactly one. docs/certificate/one-cluster.md has the proofs.

use std::collections::BTreeMap;

use super::{Axioms, Row, disjoint};
use crate::number::{OVERFLOW, add};
use crate::text::{Words, quoted};
use crate::{Cost, Limit, Measure, Problem, Variable, Vertex};

/// No set has a larger measure.
const MOST_MEASURE: Cost = 1 << 56;

impl Axioms<'_> {
    /// As `build`, within an `each` lemma.
    pub(crate) fn build_for_cluster(&self, name: &str, words: &mut Words, row: &mut Row) -> Result<(), String> {
        let cheaper = self.bound.saturating_sub(1);
        match (name, &self.instance.problem) {
            ("cut", _) => {
                let (u, v) = self.two_vertices(words)?;
                row.terms.extend([(Variable::Kept(u), 1), (Variable::Kept(v), -1), (Variable::divided(u, v), -1)]);
            }
            ("both", _) => {
                let (u, v) = self.two_vertices(words)?;
                row.terms.extend([(Variable::Kept(u), 1), (Variable::Kept(v), 1), (Variable::together(u, v), -1)]);
                row.limit = 1;
            }
            ("terminals", Problem::BoundedSize { terminals, .. }) => {
                row.add(1, terminals.iter().copied().map(Variable::Kept));
                row.limit = 1;
            }
            ("load", &Problem::BoundedSize { budget: most, .. })
            | ("load", &Problem::LocalPartition { limit: Limit::Boundary(most), .. }) => {
                self.load(most.into(), words, row)?
            }
            ("load", Problem::LocalPartition { .. }) => self.load(cheaper, words, row)?,
            ("measure", &Problem::LocalPartition { measure, limit, .. }) => {
                let most = if let Limit::Measure(p) = limit { p as Cost } else { cheaper };
                self.measure(measure, most.clamp(-1, MOST_MEASURE), words, row)?
            }
            (_, problem) => return Err(format!("{} is not an axiom of a cluster of {}", quoted(name), problem.name())),
        }
        words.end()
    }

    fn two_vertices(&self, words: &mut Words) -> Result<(Vertex, Vertex), String> {
        let (u, v): (Vertex, Vertex) = (words.number()?, words.number()?);
        let valid = u != v && (u.max(v) as usize) < self.instance.graph.vertex_count();
        valid.then_some((u, v)).ok_or_else(|| format!("{u} {v} is not a pair of different vertices"))
    }

    /// The part of the load that lies within a set is at most `most`.
    fn load(&self, most: Cost, words: &mut Words, row: &mut Row) -> Result<(), String> {
        let (graph, set) = (&self.instance.graph, self.set(words)?);
        for &v in &set {
            row.terms.push((Variable::Kept(v), graph.vertex_weight(v)));
            row.search_steps += graph.degree(v);
            let within = graph.incident(v).filter(|&(u, _)| u < v && set.binary_search(&u).is_ok());
            row.terms.extend(within.map(|(u, weight)| (Variable::Divided(u, v), weight)));
        }
        row.limit = most;
        Ok(())
    }

    /// If the cluster holds the `core`, what the `others` add to its measure fits in the room that is
    /// left. Each vertex of the core that it lacks relaxes the row until it always holds.
    fn measure(&self, measure: Measure, most: Cost, words: &mut Words, row: &mut Row) -> Result<(), String> {
        let (graph, core, others) = (&self.instance.graph, self.set(words)?, self.set(words)?);
        disjoint(&core, &others)?;
        if measure != Measure::Size {
            row.search_steps = core.iter().chain(&others).map(|&v| graph.degree(v).min(core.len())).sum();
        }
        let missed = |v: Vertex| core.len() - shared_count(&core, graph.neighbours(v));
        let missed_within = || core.iter().map(|&v| missed(v) as Cost - 1).sum::<Cost>();
        let room = match measure {
            Measure::Size => most - core.len() as Cost,
            Measure::Nonedge => most - missed_within() / 2,
            Measure::Nondeg => most * core.len() as Cost - missed_within(),
        };
        let adds = |v| if measure == Measure::Size { 1 } else { missed(v) as i64 };
        row.terms.extend(others.iter().map(|&v| (Variable::Kept(v), adds(v))));
        let overflow = (row.terms.iter().map(|term| Cost::from(term.1)).sum::<Cost>() - room).max(0);
        row.add(i64::try_from(overflow).map_err(|_| OVERFLOW)?, core.iter().copied().map(Variable::Kept));
        row.limit = room + overflow * core.len() as Cost;
        Ok(())
    }

    /// Writes into an empty row the sum, over all clusters, of `Σ terms ≥ 0`.
    pub(crate) fn sum_over_clusters(&self, terms: &BTreeMap<Variable, i64>, row: &mut Row) -> Result<(), String> {
        let problem = &self.instance.problem;
        let is_partition = !problem.is_one_cluster() && !problem.deletes_vertices();
        for (&variable, &coefficient) in terms {
            let negated = coefficient.checked_neg().ok_or(OVERFLOW)?;
            let (_, u, v) = variable.fields();
            let ends = match variable {
                Variable::Kept(_) => &[v][..],
                Variable::Together(..) => {
                    row.terms.push((variable, negated));
                    &[]
                }
                Variable::Divided(..) => {
                    row.add(coefficient, [Variable::Together(u, v); 2]);
                    &[u, v]
                }
                _ => return Err(format!("{variable} cannot be summed over the clusters")),
            };
            for &end in ends {
                if is_partition || problem.marked_vertices().first() == Some(&end) {
                    row.limit = add(row.limit, coefficient.into())?;
                } else {
                    row.terms.push((Variable::Kept(end), negated));
                }
            }
        }
        Ok(())
    }
}

/// The number of vertices in both sets, which are in increasing order, in the time of the smaller.
fn shared_count(first: &[Vertex], second: &[Vertex]) -> usize {
    let (few, many) = if first.len() < second.len() { (first, second) } else { (second, first) };
    few.iter().filter(|v| many.binary_search(v).is_ok()).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Graph, Instance};

    #[test]
    fn the_summed_row_has_the_slack_of_all_clusters_together() {
        let pairs = [(0, 1), (0, 2), (1, 2)].into_iter();
        let pairs = pairs.flat_map(|(u, v)| [Variable::Together(u, v), Variable::Divided(u, v)]);
        let terms: BTreeMap<_, i64> =
            pairs.chain((0..3).map(Variable::Kept)).zip((0..).map(|i| (-5i64).pow(i))).collect();
        let around = |vertex| Problem::LocalPartition { measure: Measure::Size, limit: Limit::Measure(3), vertex };
        for problem in [around(None), around(Some(1)), Problem::ClusterVertexDeletion] {
            let instance = Instance::new(problem, Graph::unweighted(3, [(0, 1)]).unwrap());
            let mut row = Row::default();
            Axioms::new(&instance).sum_over_clusters(&terms, &mut row).unwrap();
            for code in 0..64 {
                let label = |v: Vertex| code >> (2 * v) & 3;
                let clusters = (1..4).map(|wanted| (0..3).filter(|&v| label(v) == wanted).collect::<Vec<_>>());
                let clusters: Vec<_> = clusters.filter(|members| !members.is_empty()).collect();
                let count = |variable: Variable| {
                    let (letter, u, v) = variable.fields();
                    let is_one = |set: &&Vec<Vertex>| match letter {
                        b'd' => set.contains(&u) != set.contains(&v),
                        _ => set.contains(&u) && set.contains(&v),
                    };
                    clusters.iter().filter(is_one).count() as i64
                };
                let left: i64 = row.terms.iter().map(|&(variable, coefficient)| coefficient * count(variable)).sum();
                let sum: i64 = terms.iter().map(|(&variable, coefficient)| coefficient * count(variable)).sum();
                assert!(instance.cost(&clusters.into()).is_err() || row.limit == (left + sum).into());
            }
        }
    }
}
