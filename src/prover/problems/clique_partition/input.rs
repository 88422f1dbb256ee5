//! What the searches of all components read.

use clustercert_checker::{Instance, Objective};

use super::membership::Membership;
use crate::graphs::cluster_labels;
use crate::method::Task;

pub struct PartitionInput<'a> {
    pub instance: &'a Instance,
    pub objective: Objective<'a>,
    /// Cluster editing in which all edits cost the same. Only that allows `hub` and `without`.
    pub is_unweighted_editing: bool,
    /// The solution that was given to start from.
    pub known: Option<Membership>,
}

impl<'a> PartitionInput<'a> {
    pub fn new(task: &'a Task) -> Self {
        let instance = task.instance;
        Self {
            instance,
            objective: Objective::new(instance),
            is_unweighted_editing: instance.is_plain_cluster_editing(),
            known: task.known.map(|known| cluster_labels(instance.graph.vertex_count(), &known.clusters)),
        }
    }
}
