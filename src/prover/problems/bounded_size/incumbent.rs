//! The best partition of a component so far, and the anneals that improve it.
//!
//! An anneal may pass through overloaded partitions, but only one within the budget is ever kept.

use std::collections::BTreeMap;
use std::sync::Arc;

use clustercert_checker::{Cost, Vertex, Weight};
use rand::Rng;
use rustc_hash::FxHashMap;

use super::anneal::SoftPartition;
use super::tuning;
use crate::graphs::uncross;
use crate::prover::models::one_cluster::NumberedSubgraph;
use crate::random::Random;
use crate::stop::Stop;

pub struct BoundedIncumbent {
    pub subgraph: Arc<NumberedSubgraph>,
    pub budget: Weight,
    /// Below the number of vertices.
    labels: Vec<u32>,
    pub cost: Cost,
    anneals: u32,
    /// The work of local search so far.
    pub steps: u64,
}

impl BoundedIncumbent {
    /// `any_labels` are any numbers that describe a solution.
    pub fn new(subgraph: Arc<NumberedSubgraph>, budget: Weight, any_labels: &[u32]) -> Self {
        let mut first_members = FxHashMap::default();
        let mut labels = Vec::with_capacity(any_labels.len());
        for (v, &label) in subgraph.graph.vertices().zip(any_labels) {
            let first_member = *first_members.entry(label).or_insert(v);
            labels.push(first_member);
        }
        let cost = SoftPartition::new(&subgraph, budget, labels.clone()).cut.into();
        Self { subgraph, budget, labels, cost, anneals: 0, steps: 0 }
    }

    /// Each in increasing order.
    pub fn clusters(&self) -> Vec<Vec<Vertex>> {
        let mut clusters = self.clusters_by_label();
        clusters.retain(|members| !members.is_empty());
        clusters
    }

    /// The same partition of disjoint subgraphs, each of a few neighbouring clusters.
    pub fn groups(&self) -> Vec<Self> {
        let mut ungrouped = self.clusters_by_label();
        let mut groups = Vec::new();
        for label in 0..ungrouped.len() as u32 {
            if let Some(members) = self.take_group(label, &mut ungrouped) {
                let labels: Vec<u32> = members.iter().map(|&v| self.labels[v as usize]).collect();
                groups.push(Self::new(Arc::new(self.subgraph.restricted(&members)), self.budget, &labels));
            }
        }
        groups
    }

    pub fn is_exhausted(&self) -> bool {
        self.anneals >= tuning::MOST_ANNEALS
    }

    /// One anneal. Those of twice the length are half as frequent, so each length gets about the same time.
    pub fn improve(&mut self, random: &mut Random, stop: &Stop) {
        self.anneals += 1;
        let temperature = random.random_range(tuning::ANNEAL_TEMPERATURE);
        let shortest = (tuning::SHORTEST_ANNEAL_MOVES / self.labels.len())
            .clamp(tuning::SHORTEST_ANNEAL_LEAST_SWEEPS, tuning::SHORTEST_ANNEAL_MOST_SWEEPS);
        let doublings = self.anneals.trailing_zeros().min(tuning::MOST_ANNEAL_DOUBLINGS);
        self.anneal(self.labels.clone(), (shortest << doublings) as u32, temperature, random, stop);
    }

    /// Tries the partition that a cover by permitted clusters uncrosses into.
    pub fn offer_cover(&mut self, cover: Vec<Vec<Vertex>>, random: &mut Random, stop: &Stop) {
        let mut labels = self.labels.clone();
        for members in uncross(&self.subgraph.graph, cover) {
            for &v in &members {
                labels[v as usize] = members[0];
            }
        }
        self.anneal(labels, tuning::REPAIR_SWEEPS, tuning::REPAIR_TEMPERATURE, random, stop);
    }

    /// An unused label has an empty cluster.
    fn clusters_by_label(&self) -> Vec<Vec<Vertex>> {
        let mut clusters = vec![Vec::new(); self.labels.len()];
        for (v, &label) in self.subgraph.graph.vertices().zip(&self.labels) {
            clusters[label as usize].push(v);
        }
        clusters
    }

    /// Takes the cluster `first` out of `ungrouped`, and then those most attached to what it has taken.
    /// Returns their vertices in increasing order, unless there was only the one cluster.
    fn take_group(&self, first: u32, ungrouped: &mut [Vec<Vertex>]) -> Option<Vec<Vertex>> {
        let mut group = Vec::new();
        let mut cluster_count = 0;
        let mut attachments: BTreeMap<u32, Weight> = BTreeMap::from([(first, 0)]);
        while group.len() < tuning::LEAST_GROUP_VERTICES || cluster_count < tuning::LEAST_GROUP_CLUSTERS {
            let Some((&label, _)) = attachments.iter().max_by_key(|&(_, &weight)| weight) else { break };
            attachments.remove(&label);
            let members = std::mem::take(&mut ungrouped[label as usize]);
            for (u, weight) in members.iter().flat_map(|&v| self.subgraph.graph.incident(v)) {
                let other = self.labels[u as usize];
                if !ungrouped[other as usize].is_empty() {
                    *attachments.entry(other).or_default() += weight;
                }
            }
            group.extend(members);
            cluster_count += 1;
        }
        group.sort_unstable();
        (cluster_count > 1).then_some(group)
    }

    fn keep_if_better(&mut self, partition: &SoftPartition) {
        if partition.overload == 0 && Cost::from(partition.cut) < self.cost {
            self.labels.clone_from(&partition.labels);
            self.cost = partition.cut.into();
        }
    }

    /// `relative_temperature` is in average edge weights.
    fn anneal(
        &mut self,
        labels: Vec<u32>,
        sweeps: u32,
        relative_temperature: f64,
        random: &mut Random,
        stop: &Stop,
    ) {
        let subgraph = self.subgraph.clone();
        let n = subgraph.vertex_count();
        let is_small = n <= tuning::MOST_VERTICES_TO_COPY_OFTEN;
        let price_rise =
            if is_small { tuning::OVERLOAD_PRICE_RISE } else { tuning::LARGE_OVERLOAD_PRICE_RISE };
        let average_weight = subgraph.graph.total_weight() as f64 / subgraph.edges.len() as f64;
        let full_temperature = relative_temperature * average_weight;

        let mut partition = SoftPartition::new(&subgraph, self.budget, labels);
        partition.merge_clusters(random, stop);
        self.keep_if_better(&partition);
        let mut overload_price: f64 = 1.0;
        for sweep in 0..sweeps {
            if stop.reached() {
                break;
            }
            let remaining = 1.0 - f64::from(sweep) / f64::from(sweeps);
            let temperature = full_temperature * (tuning::FINAL_TEMPERATURE_SHARE + remaining);
            for v in subgraph.graph.vertices() {
                partition.try_move(v, overload_price, temperature, random);
                if is_small {
                    self.keep_if_better(&partition);
                }
            }
            self.keep_if_better(&partition);
            overload_price *= if partition.overload > 0 { price_rise } else { tuning::OVERLOAD_PRICE_FALL };
            overload_price = overload_price.clamp(tuning::LEAST_OVERLOAD_PRICE, tuning::MOST_OVERLOAD_PRICE);
            self.steps += (subgraph.edges.len() + tuning::ANNEAL_STEPS_PER_VERTEX * n) as u64;
        }
        partition.merge_clusters(random, stop);
        self.keep_if_better(&partition);
    }
}
