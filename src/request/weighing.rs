//! Which parts of a graph a problem uses: weights, directions, loops and repeats.

use clustercert_checker::{Problem, Vertex};

use super::graph::GivenGraph;
use super::merge::{Changes, Merged, Repeats, Rules, Weigh, merge};
use super::options::{ProblemOptions, optional_number};
use crate::text::number::Decimal;
use crate::text::{Error, Result, counted, shown};

/// The options of the same names. The default takes a simple graph without weights.
#[derive(Clone, Copy, Debug, Default)]
pub struct Weighing {
    pub weighted: bool,
    pub loops: bool,
    pub directed: bool,
    pub as_given: bool,
    pub repeats: Option<Repeats>,
    pub decimals: Option<i16>,
    pub threshold: Option<Decimal>,
    pub missing_cost: Option<Decimal>,
}

/// The graph that a problem is about, with exact weights.
pub struct Weighed {
    pub directed: bool,
    pub links: Vec<(Vertex, Vertex)>,
    /// One for each link, or none if they all weigh 1.
    pub link_weights: Vec<Decimal>,
    /// Editing only: the pairs that have an insertion cost of their own, and those costs.
    pub non_edges: Vec<(Vertex, Vertex)>,
    pub non_edge_costs: Vec<Decimal>,
    /// One for each vertex, or none if they all weigh 0.
    pub vertex_weights: Vec<Decimal>,
    pub changes: Changes,
}

impl Weighing {
    pub fn new(options: &ProblemOptions) -> Result<Self> {
        let &ProblemOptions { weighted, loops, directed, as_given, repeats, decimals, .. } = options;
        Ok(Self {
            weighted,
            loops: loops || as_given,
            directed,
            as_given,
            repeats: repeats.or(as_given.then_some(Repeats::Sum)),
            decimals,
            threshold: optional_number("--threshold", &options.threshold)?,
            missing_cost: optional_number("--missing-cost", &options.missing_cost)?,
        })
    }

    pub fn uses_edge_weights(&self, problem: &Problem) -> bool {
        let asked = self.weighted || self.as_given;
        matches!(problem, Problem::BoundedSize { .. }) || (asked && problem.uses_edge_weights())
    }

    pub fn uses_vertex_weights(&self, problem: &Problem, graph: &GivenGraph) -> bool {
        let asked = self.weighted || graph.vertex_weights.source.is_some();
        matches!(problem, Problem::BoundedSize { .. }) || (asked && problem.uses_vertex_weights())
    }

    /// Whether a link weighs as much as it has listings. Under a threshold, sums only select the edges.
    pub fn counts_listings(&self, problem: &Problem) -> bool {
        let is_sum = self.repeats == Some(Repeats::Sum) && self.threshold.is_none();
        is_sum && problem.uses_edge_weights() && !self.uses_edge_weights(problem)
    }

    pub fn apply(&self, problem: &Problem, graph: &GivenGraph, notices: &mut Vec<String>) -> Result<Weighed> {
        let rules = self.rules(problem, graph);
        if rules.weigh == Weigh::AsGiven {
            self.admit_edge_weights(graph, notices)?;
        }
        let Merged { links, weights, changes } = merge(graph, rules)?;
        notices.extend(changes.notices());
        let mut weighed = Weighed {
            directed: rules.directed,
            links,
            link_weights: weights,
            non_edges: Vec::new(),
            non_edge_costs: Vec::new(),
            vertex_weights: self.vertex_weights(problem, graph, notices)?,
            changes,
        };
        let (listed, used) = (weighed.links.len(), self.uses_edge_weights(problem));
        if used && problem.is_editing() {
            weighed.split_by_sign(self.threshold.unwrap_or(Decimal::ZERO), graph)?;
        } else if let Some(threshold) = self.threshold {
            weighed.keep_from(threshold).map_err(|error| error.in_file(&graph.source))?;
        }
        if used && !matches!(problem, Problem::Cpm { .. }) {
            weighed.refuse_negative(problem, graph)?;
        }
        if !used && graph.has_edge_weights() {
            notices.push(self.unused_weights_notice(problem, graph));
        }
        if !used && !self.counts_listings(problem) {
            weighed.link_weights = Vec::new();
        }
        if let Some(threshold) = self.threshold {
            let (kept, all) = (weighed.links.len(), counted(listed, "edge"));
            notices.push(format!("{kept} of {all} reach the threshold {threshold}"));
        }
        Ok(weighed)
    }

    fn rules(&self, problem: &Problem, graph: &GivenGraph) -> Rules {
        let weigh = if self.uses_edge_weights(problem) || self.threshold.is_some() {
            Weigh::AsGiven
        } else if self.counts_listings(problem) {
            Weigh::One
        } else {
            Weigh::Nothing
        };
        Rules {
            directed: self.directed || (self.as_given && graph.arc_count() > 0),
            by_sides: self.directed,
            loops: self.loops,
            weigh,
            repeats: self.repeats,
        }
    }

    /// Refuses edge weights that are needed and unusable, and tells of those that are missing.
    fn admit_edge_weights(&self, graph: &GivenGraph, notices: &mut Vec<String>) -> Result<()> {
        let weights = &graph.weights;
        if let Some(fault) = weights.fault.as_ref().or(weights.loop_fault.as_ref().filter(|_| self.loops)) {
            return Err(fault.clone());
        }
        let are_missed = weights.count == 0 && (self.weighted || self.threshold.is_some());
        if let Some(doubt) = weights.doubt.as_ref().filter(|_| are_missed) {
            return Err(doubt.clone());
        }
        let missing = graph.listings.len() - weights.count;
        if graph.has_edge_weights() && missing > 0 {
            notices.push(format!("took 1 for the missing weight of {}", counted(missing, "edge")));
        } else if graph.has_edge_weights() || self.repeats == Some(Repeats::Sum) {
            return Ok(());
        } else if self.threshold.is_some() && graph.pairs().next().is_some() {
            let cause = "--threshold needs edge weights, and there are none; --columns A,B,W picks them";
            return Err(Error::from(cause).in_file(&graph.source));
        } else if self.weighted {
            notices.push("the file has no edge weights: every edge weighs 1".into());
        }
        Ok(())
    }

    fn unused_weights_notice(&self, problem: &Problem, graph: &GivenGraph) -> String {
        let not_positive = graph.weights.values.iter().filter(|weight| !weight.is_positive()).count();
        let remark = if self.threshold.is_some() {
            " but for the threshold".into()
        } else if not_positive > 0 {
            format!(", and so took {} of weight 0 or less as edges", counted(not_positive, "pair"))
        } else {
            String::new()
        };
        match problem.uses_edge_weights() {
            true => format!("ignored the edge weights{remark} (--weighted uses them)"),
            false => format!("ignored the edge weights{remark} ({} has no weighted form)", problem.name()),
        }
    }

    fn vertex_weights(
        &self,
        problem: &Problem,
        graph: &GivenGraph,
        notices: &mut Vec<String>,
    ) -> Result<Vec<Decimal>> {
        let given = &graph.vertex_weights;
        if !self.uses_vertex_weights(problem, graph) {
            notices.extend((!given.values.is_empty()).then(|| "ignored the vertex weights".into()));
            return Ok(Vec::new());
        } else if let Some(fault) = &given.fault {
            return Err(fault.clone());
        }
        let is_absent = given.values.is_empty() && given.source.is_none();
        let default = if let Problem::BoundedSize { .. } = problem { Decimal::ONE } else { Decimal::ZERO };
        if is_absent && default == Decimal::ZERO {
            let cause = "uses vertex weights only, and the file has none; --vertex-weights FILE gives them";
            return Err(format!("{} --weighted {cause}", problem.name()).into());
        }
        let mut weights = vec![None; graph.names.len()];
        for &(v, weight) in &given.values {
            let cause = match weights[v as usize].replace(weight) {
                Some(earlier) if earlier != weight => format!("has two weights, {earlier} and {weight}"),
                _ if weight.is_negative() => format!("has the negative weight {weight}"),
                _ => continue,
            };
            let error = Error::from(format!("the vertex {} {cause}", shown(&graph.names[v as usize])));
            return Err(error.in_file(given.source.as_ref().unwrap_or(&graph.source)));
        }
        let unlisted = weights.iter().filter(|weight| weight.is_none()).count();
        if unlisted > 0 && !is_absent {
            notices.push(format!("took {default} for the missing weight of {}", counted(unlisted, "vertex")));
        }
        Ok(weights.into_iter().map(|weight| weight.unwrap_or(default)).collect())
    }
}

impl Weighed {
    fn keep_from(&mut self, threshold: Decimal) -> Result<()> {
        let mut kept = 0;
        for position in 0..self.links.len() {
            let weight = self.link_weights[position];
            let too_near = || format!("{weight} has too many digits to be told from the threshold");
            if weight.reaches(threshold).ok_or_else(too_near)? {
                (self.links[kept], self.link_weights[kept]) = (self.links[position], weight);
                kept += 1;
            }
        }
        self.links.truncate(kept);
        self.link_weights.truncate(kept);
        Ok(())
    }

    /// Editing: subtracts the threshold from each weight, and makes a non-edge of each negative pair.
    fn split_by_sign(&mut self, threshold: Decimal, graph: &GivenGraph) -> Result<()> {
        let listed = std::mem::take(&mut self.links).into_iter().zip(std::mem::take(&mut self.link_weights));
        let absent = graph.non_edges.iter().map(|&(u, v, cost)| ((u, v), cost.negated()));
        let edge_count = listed.len();
        for (position, (pair, weight)) in listed.chain(absent).enumerate() {
            let too_long = || format!("{weight} less the threshold has too many digits");
            let rest = weight.plus(threshold.negated()).ok_or_else(too_long)?;
            // A non-edge that is free to insert has no sign to go by.
            let stays_absent = position >= edge_count && threshold == Decimal::ZERO;
            if rest.is_negative() || stays_absent {
                self.non_edges.push(pair);
                self.non_edge_costs.push(rest.negated());
            } else {
                self.links.push(pair);
                self.link_weights.push(rest);
            }
        }
        Ok(())
    }

    fn refuse_negative(&self, problem: &Problem, graph: &GivenGraph) -> Result<()> {
        let Some(position) = self.link_weights.iter().position(|weight| weight.is_negative()) else {
            return Ok(());
        };
        let ((u, v), weight) = (self.links[position], self.link_weights[position]);
        let [u, v] = [u, v].map(|end| shown(&graph.names[end as usize]));
        let cause = format!(
            "the edge {u} {v} weighs {weight}, and {} takes no negative weights; --threshold 0 drops them",
            problem.name()
        );
        Err(Error::from(cause).in_file(&graph.source))
    }
}
