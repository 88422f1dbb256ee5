//! The side constraint as one linear row, which every permitted set below a node obeys.
//!
//! A limit on the load is the `load` row. A measure that counts non-edges is not linear, but those
//! that meet a *core* of held vertices are: each other vertex brings its non-edges to the core. That is
//! the `measure` row, which docs/certificate/one-cluster.md proves.

use clustercert_checker::{Cost, Graph, Measure, Vertex, Weight};

use super::growing::GrowingCluster;
use super::query::{MeasureLimit, SideConstraint};

pub enum RelaxedAxiom {
    /// The weight of the edges that leave the set counts as well.
    Load,
    Measure {
        core: Vec<Vertex>,
    },
}

/// The weights of a set's members may sum to at most `limit`.
pub struct RelaxedRow {
    pub axiom: RelaxedAxiom,
    pub weights: Vec<Weight>,
    pub limit: Cost,
}

impl RelaxedRow {
    /// The row for the sets that hold all of `held`.
    pub fn new(graph: &Graph, constraint: SideConstraint, held: &GrowingCluster) -> Self {
        match constraint {
            SideConstraint::Load(budget) => Self {
                axiom: RelaxedAxiom::Load,
                weights: graph.vertices().map(|v| graph.vertex_weight(v)).collect(),
                limit: budget.into(),
            },
            SideConstraint::Measure(limit) => Self::of_measure(graph, limit, held),
        }
    }

    /// The part of the row's multiplier that falls on each unit of weight of the set's boundary.
    pub fn boundary_multiplier(&self, multiplier: Cost) -> Cost {
        match self.axiom {
            RelaxedAxiom::Load => multiplier,
            RelaxedAxiom::Measure { .. } => 0,
        }
    }

    fn of_measure(
        graph: &Graph,
        MeasureLimit { measure, most }: MeasureLimit,
        held: &GrowingCluster,
    ) -> Self {
        let is_in_core = |&v: &Vertex| match measure {
            Measure::Size => false,
            Measure::Nonedge => true,
            // The row averages over the core, so only the members that miss the most belong there.
            Measure::Nondeg => held.missed(v) as Cost == held.measure(measure),
        };
        let core: Vec<Vertex> = held.members().iter().copied().filter(is_in_core).collect();

        // Except for `size`, a vertex weighs the number of core vertices that it misses.
        let full_weight = if measure == Measure::Size { 1 } else { core.len() as Weight };
        let mut weights = vec![full_weight; graph.vertex_count()];
        for &v in &core {
            for &u in graph.neighbours(v) {
                weights[u as usize] -= 1;
            }
        }
        // The core's own non-edges come off the limit instead. They are counted from both ends.
        let mut missed_in_core: Cost = 0;
        for &v in &core {
            let missed_others = weights[v as usize] - 1;
            missed_in_core += Cost::from(missed_others);
            weights[v as usize] = 0;
        }
        let limit = match measure {
            Measure::Size => most,
            Measure::Nonedge => most - missed_in_core / 2,
            Measure::Nondeg => most * core.len() as Cost - missed_in_core,
        };
        Self { axiom: RelaxedAxiom::Measure { core }, weights, limit }
    }
}
