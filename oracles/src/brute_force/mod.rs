//! Tries everything: every set of vertices, or every partition by a dynamic program over subsets.
//!
//! Costs are worked out here from the definitions, and the checker must agree on the winner's.

mod left_out;
mod sets;

use clustercert_checker::{Cost, INFEASIBLE, Instance, Limit, Problem, Solution};

use crate::query::{Answer, Query, Unknown, checked_cost, limit_vertices};
use left_out::cheapest_insertions;
use sets::{Set, SmallGraph, members};

/// Partitions take 3^n steps, and single sets 2^n.
const MOST_VERTICES_TO_PARTITION: usize = 18;
const MOST_VERTICES_TO_CHOOSE_FROM: usize = 26;

pub fn brute_force(query: &Query) -> Answer {
    Answer::from_search(|answer| {
        let instance = query.instance;
        let one_set = instance.problem.is_one_cluster() || instance.problem.deletes_vertices();
        let most = if one_set { MOST_VERTICES_TO_CHOOSE_FROM } else { MOST_VERTICES_TO_PARTITION };
        limit_vertices(instance, most, "brute force")?;
        let graph = SmallGraph::new(instance);
        let best = if one_set { best_set(query, &graph)? } else { best_partition(query, &graph)? };
        answer.lower_bound = Some(best.as_ref().map_or(INFEASIBLE, |(_, cost)| *cost));
        if let Some((solution, cost)) = &best {
            let checked = checked_cost(instance, solution)?;
            if checked != *cost {
                return Err(Unknown::Fault(format!("brute force counts {cost}, and the checker {checked}")));
            }
        }
        answer.best = best.filter(|(_, cost)| query.at_most.is_none_or(|most| *cost <= most));
        Ok(())
    })
}

fn best_set(query: &Query, graph: &SmallGraph) -> Result<Option<(Solution, Cost)>, Unknown> {
    let problem = &query.instance.problem;
    let mut best: Option<(Set, Cost)> = None;
    for set in 0..=graph.all {
        if set % 1024 == 0 {
            query.go_on()?;
        }
        let cost = set_cost(query.instance, graph, set);
        if let Some(cost) = cost.filter(|&cost| best.is_none_or(|(_, least)| cost < least)) {
            best = Some((set, cost));
        }
    }
    Ok(best.map(|(set, cost)| {
        let mut clusters = vec![set];
        if problem.deletes_vertices() {
            clusters = members(set).map(|v| class(problem, graph, set, v)).collect();
            clusters.sort_unstable();
            clusters.dedup();
        }
        (solution(&clusters), cost)
    }))
}

/// The clique, or the independent part, that `v` would be in if only `kept` were left.
fn class(problem: &Problem, graph: &SmallGraph, kept: Set, v: usize) -> Set {
    match problem {
        Problem::CoClusterVertexDeletion => kept & !graph.neighbours[v],
        _ => kept & graph.neighbours[v] | 1 << v,
    }
}

/// The cost of keeping or choosing exactly this set, if that is a solution.
fn set_cost(instance: &Instance, graph: &SmallGraph, set: Set) -> Option<Cost> {
    let size = set.count_ones() as usize;
    if set & graph.marked != graph.marked {
        return None;
    }
    match &instance.problem {
        Problem::IsolatedSubgraph { size: wanted } => (size == *wanted && graph.is_highly_connected(set))
            .then(|| graph.boundary(set) + graph.vertex_weight(set)),
        Problem::SeededSubgraph { seeds, extra } => (size - seeds.len() == *extra
            && graph.is_highly_connected(set))
        .then(|| graph.inner_weight(graph.all) - graph.inner_weight(set)),
        Problem::LocalPartition { .. } => doubled_price(instance, graph, set).map(|price| price / 2),
        vertex_deletion => {
            let class = |v| class(vertex_deletion, graph, set, v);
            let consistent = members(set).all(|v| members(class(v)).all(|u| class(u) == class(v)));
            consistent.then(|| (graph.all ^ set).count_ones().into())
        }
    }
}

/// Twice a cluster's share of the cost, since two clusters share each cut edge; `None` if the
/// cluster is not allowed. Insertions are not counted here.
fn doubled_price(instance: &Instance, graph: &SmallGraph, set: Set) -> Option<Cost> {
    let boundary = graph.boundary(set);
    match instance.problem {
        Problem::HighlyConnectedDeletion { .. } => graph.is_highly_connected(set).then_some(boundary),
        Problem::LocalPartition { measure, limit: Limit::Measure(p), .. } => {
            (graph.measure(measure, set) <= p).then_some(2 * boundary)
        }
        Problem::LocalPartition { measure, limit: Limit::Boundary(q), .. } => {
            (boundary <= q.into()).then(|| 2 * graph.measure(measure, set) as Cost)
        }
        Problem::BoundedSize { budget, .. } => {
            let fits = graph.vertex_weight(set) + boundary <= budget.into();
            (fits && (set & graph.marked).count_ones() <= 1).then_some(boundary)
        }
        Problem::Modularity { resolution } => {
            let (links, total) = (graph.link_weights(set), graph.link_weights(graph.all).inner);
            let (expected, found) = if instance.is_directed() {
                (2 * links.outgoing * links.incoming, 2 * total * links.inner)
            } else {
                ((links.outgoing + links.incoming).pow(2), 4 * total * links.inner)
            };
            Some(Cost::from(resolution.numerator) * expected - Cost::from(resolution.denominator) * found)
        }
        Problem::Cpm { resolution } => {
            let size = Cost::from(set.count_ones());
            let doubled_pairs = size * (size - 1) * if instance.is_directed() { 2 } else { 1 };
            let penalty = Cost::from(resolution.numerator) * Cost::from(instance.unit()) * doubled_pairs;
            Some(penalty - 2 * graph.link_weights(set).inner * Cost::from(resolution.denominator))
        }
        _ => Some(boundary),
    }
}

/// The best partition of a set is some cluster around its lowest vertex, and the best partition of the rest.
fn best_partition(query: &Query, graph: &SmallGraph) -> Result<Option<(Solution, Cost)>, Unknown> {
    let instance = query.instance;
    let may_miss = match instance.problem {
        Problem::ClusterEditing => Some(0),
        Problem::SplexEditing { s } => Some(s - 1),
        _ => None,
    };
    let most_clusters = match instance.problem {
        Problem::HighlyConnectedDeletion { max_clusters } => max_clusters,
        _ => None,
    }
    .filter(|&most| most < instance.graph.vertex_count());
    let takes_largest = matches!(instance.problem, Problem::LocalPartition { .. });

    // Layer k holds partitions into at most k clusters. Without a limit, one layer holds them all.
    let (first_layer, last_layer) = most_clusters.map_or((0, 0), |most| (1, most));
    let below = |layer: usize| layer - first_layer;
    let sets = graph.all as usize + 1;
    let mut prices = vec![INFEASIBLE; sets];
    let mut best = vec![vec![INFEASIBLE; sets]; last_layer + 1];
    let mut first_cluster = vec![vec![0; sets]; last_layer + 1];
    best.iter_mut().for_each(|layer| layer[0] = 0);
    for set in 1..=graph.all {
        query.go_on()?;
        let lowest = 1 << set.trailing_zeros();
        prices[set as usize] = doubled_price(instance, graph, set).unwrap_or(INFEASIBLE);
        for layer in first_layer..=last_layer {
            let (mut least, mut cluster) = (INFEASIBLE, set);
            let mut rest = set ^ lowest;
            while rest != 0 {
                let (own, others) = (prices[(set ^ rest) as usize], best[below(layer)][rest as usize]);
                if own != INFEASIBLE && others != INFEASIBLE {
                    let cost = if takes_largest { own.max(others) } else { own + others };
                    if cost < least {
                        (least, cluster) = (cost, set ^ rest);
                    }
                }
                rest = (rest - 1) & (set ^ lowest);
            }
            if let Some(may_miss) = may_miss {
                // A cluster that costs no less than a partition of it is never needed.
                let ceiling = (least - prices[set as usize]) / 2;
                let insertions = cheapest_insertions(query, set, may_miss, ceiling)?;
                prices[set as usize] =
                    insertions.map_or(INFEASIBLE, |(cost, _)| prices[set as usize] + 2 * cost);
            }
            if prices[set as usize] < least {
                (least, cluster) = (prices[set as usize], set);
            }
            (best[layer][set as usize], first_cluster[layer][set as usize]) = (least, cluster);
        }
    }

    let doubled_cost = best[last_layer][graph.all as usize];
    if doubled_cost == INFEASIBLE {
        return Ok(None);
    }
    let (mut clusters, mut left_out) = (Vec::new(), Vec::new());
    let (mut rest, mut layer) = (graph.all, last_layer);
    while rest != 0 {
        let cluster = first_cluster[layer][rest as usize];
        if let Some(may_miss) = may_miss {
            let insertions = cheapest_insertions(query, cluster, may_miss, INFEASIBLE)?;
            left_out.extend(insertions.into_iter().flat_map(|(_, pairs)| pairs));
        }
        clusters.push(cluster);
        (rest, layer) = (rest ^ cluster, below(layer));
    }
    Ok(Some((Solution { left_out, ..solution(&clusters) }, doubled_cost / 2)))
}

fn solution(clusters: &[Set]) -> Solution {
    clusters.iter().map(|&set| members(set).map(|v| v as _).collect()).collect::<Vec<_>>().into()
}
