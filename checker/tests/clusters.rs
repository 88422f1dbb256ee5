//! The enumeration, the rules that rest on it and the axioms about dense clusters, against brute force.

use std::sync::Arc;

use clustercert_checker::{
    Axioms, ClusterSearch, Cost, Goal, Graph, Instance, MAGIC, Objective, Problem, Region, Solution, Variable, Vertex,
    Work, check,
};

const HIGHLY_CONNECTED: Problem = Problem::HighlyConnectedDeletion { max_clusters: None };

/// Knuth's linear congruential generator, from MMIX.
struct Random {
    state: u64,
}

impl Random {
    fn seeded(state: u64) -> Self {
        Self { state }
    }

    fn below(&mut self, limit: u64) -> i64 {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        ((self.state >> 33) % limit) as i64
    }
}

fn pairs(set: &[Vertex]) -> Vec<(Vertex, Vertex)> {
    set.iter().enumerate().flat_map(|(i, &v)| set[..i].iter().map(move |&u| (u, v))).collect()
}

fn subsets<T: Copy>(items: &[T]) -> impl Iterator<Item = Vec<T>> + '_ {
    (0..1u32 << items.len()).map(|mask| (0..items.len()).filter(|i| mask >> i & 1 == 1).map(|i| items[i]).collect())
}

fn range(n: usize) -> Vec<Vertex> {
    (0..n as Vertex).collect()
}

fn all_graphs(n: usize) -> Vec<Graph> {
    subsets(&pairs(&range(n))).map(|edges| Graph::unweighted(n, edges).unwrap()).collect()
}

fn random_graph(n: usize, most_weight: u64, random: &mut Random) -> Graph {
    let density = 3 + random.below(7);
    let mut edges = Vec::new();
    for (u, v) in pairs(&range(n)) {
        if random.below(10) < density {
            let weight = if most_weight == 1 { 1 } else { random.below(most_weight + 1) };
            edges.push((u, v, weight));
        }
    }
    Graph::new(vec![0; n], edges).unwrap()
}

fn weighted_plex(n: usize, random: &mut Random) -> Instance {
    let s = 1 + random.below(4) as usize;
    let mut instance = Instance::new(Problem::SplexEditing { s }, random_graph(n, 4, random));
    let least_cost = random.below(4);
    let mut priced = Vec::new();
    for (u, v) in pairs(&range(n)) {
        if !instance.graph.adjacent(u, v) && random.below(3) > 0 {
            priced.push((u, v, least_cost + random.below(5)));
        }
    }
    instance.priced_non_edges = Some(Graph::new(vec![0; n], priced).unwrap());
    instance.missing_cost = random.below(6);
    instance
}

/// Every graph of `all` vertices, and some of `some`, under each partition problem.
fn instances(all: usize, some: usize) -> Vec<Instance> {
    let mut random = Random::seeded(1);
    let mut graphs = all_graphs(all);
    for _ in 0..60 {
        graphs.push(random_graph(some, 1, &mut random));
    }
    let mut instances = Vec::new();
    for graph in graphs {
        for problem in [HIGHLY_CONNECTED, Problem::SplexEditing { s: 2 }, Problem::SplexEditing { s: 3 }] {
            instances.push(Instance::new(problem, graph.clone()));
        }
    }
    for _ in 0..200 {
        instances.push(weighted_plex(some.min(6), &mut random));
    }
    instances
}

fn partitions(n: usize) -> Vec<Vec<Vec<Vertex>>> {
    let mut all: Vec<Vec<Vec<Vertex>>> = vec![Vec::new()];
    for v in range(n) {
        for without_v in std::mem::take(&mut all) {
            for index in 0..=without_v.len() {
                let mut clusters = without_v.clone();
                clusters.resize(clusters.len().max(index + 1), Vec::new());
                clusters[index].push(v);
                all.push(clusters);
            }
        }
    }
    all
}

fn misses(instance: &Instance) -> usize {
    if let Problem::SplexEditing { s } = instance.problem { s - 1 } else { 0 }
}

/// Every choice from `pairs` with at most `most` at a vertex.
fn left_out_choices(pairs: &[(Vertex, Vertex)], most: usize) -> Vec<Vec<(Vertex, Vertex)>> {
    let mut choices = vec![Vec::new()];
    for &(u, v) in pairs {
        let has_room = |choice: &&Vec<(Vertex, Vertex)>| {
            [u, v].iter().all(|&end| choice.iter().filter(|&&(a, b)| a == end || b == end).count() < most)
        };
        let longer: Vec<_> = choices.iter().filter(has_room).map(|choice| [choice, &[(u, v)][..]].concat()).collect();
        choices.extend(longer);
    }
    choices
}

/// Every solution with its cost. No edge is left out unless `even_edges`.
fn solutions(instance: &Instance, even_edges: bool) -> Vec<(Solution, Cost)> {
    let mut all = Vec::new();
    for clusters in partitions(instance.graph.vertex_count()) {
        let inside = clusters.iter().flat_map(|members| pairs(members));
        let open: Vec<_> = inside.filter(|&(u, v)| even_edges || !instance.graph.adjacent(u, v)).collect();
        for left_out in left_out_choices(&open, misses(instance)) {
            let solution = Solution { clusters: clusters.clone(), left_out };
            all.extend(instance.cost(&solution).ok().map(|cost| (solution, cost)));
        }
    }
    all
}

fn region(instance: &Instance) -> Arc<Region> {
    Arc::new(Region::new(instance, &Objective::new(instance), &range(instance.graph.vertex_count())).unwrap())
}

fn is_permitted(instance: &Instance, region: &Region, set: &[Vertex]) -> bool {
    let graph = &instance.graph;
    let mut reached = vec![set[0]];
    while let Some(&v) = set.iter().find(|&&v| !reached.contains(&v) && reached.iter().any(|&u| graph.adjacent(u, v))) {
        reached.push(v);
    }
    let degree = |v: Vertex| set.iter().filter(|&&u| graph.adjacent(u, v)).count();
    reached.len() == set.len() && set.iter().all(|&v| degree(v) >= region.least_degree(set.len()))
}

fn gain(instance: &Instance, set: &[Vertex]) -> Cost {
    let (edges, non_edges): (Vec<_>, Vec<_>) =
        pairs(set).into_iter().partition(|&(u, v)| instance.graph.adjacent(u, v));
    let cost = |pairs: &[(Vertex, Vertex)]| pairs.iter().map(|&(u, v)| instance.insertion_cost(u, v)).sum::<i64>();
    let saved = left_out_choices(&non_edges, misses(instance)).iter().map(|choice| cost(choice)).max().unwrap();
    let inserted = if instance.problem.is_editing() { cost(&non_edges) - saved } else { 0 };
    (edges.iter().map(|&(u, v)| instance.graph.weight(u, v).unwrap()).sum::<i64>() - inserted).into()
}

#[test]
fn every_optimal_solution_with_the_most_clusters_has_permitted_clusters() {
    for instance in instances(5, 6) {
        let all = solutions(&instance, false);
        let region = region(&instance);
        let rank = |(solution, cost): &(Solution, Cost)| (-cost, solution.clusters.len());
        let best = all.iter().map(rank).max();
        for members in all.iter().filter(|one| Some(rank(one)) == best).flat_map(|(solution, _)| &solution.clusters) {
            assert!(is_permitted(&instance, &region, members), "{members:?} {instance:?}");
        }
    }
}

#[test]
fn the_search_finds_every_permitted_cluster_above_the_threshold_with_its_gain() {
    let mut random = Random::seeded(2);
    let mut wanted = 0;
    for instance in instances(5, 8) {
        let n = instance.graph.vertex_count();
        let region = region(&instance);
        let prices = (0..n).map(|_| random.below(8).into()).collect();
        let goal = Goal { scale: 3, prices, threshold: (random.below(9) - 5).into() };
        let mut search = ClusterSearch::new(region.clone(), 1..=n, None);
        let mut found = Vec::new();
        // Small allowances also test that a search can go on after running out.
        while search.next_case(&mut Work::new(0)).unwrap() {
            while let Some(next) = search.next_cluster(&goal, &mut Work::new(random.below(400))).transpose() {
                found.extend(next.ok());
            }
        }
        for set in subsets(&range(n)).filter(|set| !set.is_empty() && is_permitted(&instance, &region, set)) {
            let gain = gain(&instance, &set);
            let least = Cost::from(random.below(30) - 25);
            assert_eq!(region.gain(&set, least, &mut Work::new(1 << 30)), Ok(gain.max(least)), "{set:?} {instance:?}");
            if 3 * gain - set.iter().map(|&v| goal.prices[v as usize]).sum::<Cost>() > goal.threshold {
                wanted += 1;
                assert!(found.contains(&set), "{set:?} {instance:?}");
            }
        }
    }
    assert!(wanted > 10_000);
}

fn spelled(set: &[Vertex]) -> String {
    set.iter().map(|v| format!(" {v}")).collect()
}

#[test]
fn the_pair_axioms_hold_for_every_solution_of_every_small_graph() {
    // All labellings are there, so the first vertices stand for any.
    let mut lines = vec!["common 0 1".to_string()];
    for set in subsets(&[1, 2, 3, 4]).map(|set| spelled(&set)) {
        lines.extend(
            ["majority 0 1", "misses 0", "plex 1 0", "plex 2 0", "plex 3 0"].map(|start| format!("{start}{set}")),
        );
    }
    let mut tight = 0;
    for instance in instances(5, 5).into_iter().filter(|instance| !instance.has_edge_weights()) {
        let axioms = Axioms::new(&instance);
        let rows: Vec<_> = lines.iter().filter_map(|line| Some((line, axioms.row(line).ok()?))).collect();
        for (solution, _) in solutions(&instance, misses(&instance) == 1) {
            let label = range(5).into_iter().map(|v| solution.clusters.iter().position(|members| members.contains(&v)));
            let label: Vec<_> = label.collect();
            let value = |variable| match variable {
                Variable::Together(u, v) => label[u as usize] == label[v as usize],
                Variable::Inserted(u, v) => {
                    label[u as usize] == label[v as usize] && !solution.left_out.contains(&(u, v))
                }
                other => panic!("{other} is in no pair axiom"),
            };
            for (line, row) in &rows {
                let ones = row.terms.iter().filter(|&&(variable, _)| value(variable));
                let sum: Cost = ones.map(|&(_, coefficient)| Cost::from(coefficient)).sum();
                assert!(sum <= row.limit, "{line} {solution:?} {instance:?}");
                tight += usize::from(sum == row.limit && sum > 0);
            }
        }
    }
    assert!(tight > 1000);
}

/// For an instance without edge weights or priced non-edges.
fn verdict(instance: &Instance, bound: impl std::fmt::Display, proof: &str) -> Result<(), String> {
    let Instance { graph, problem, .. } = instance;
    let options = match problem {
        Problem::SplexEditing { s } => format!("s {s}\n"),
        Problem::HighlyConnectedDeletion { max_clusters: None } => "max-clusters none\n".into(),
        Problem::HighlyConnectedDeletion { max_clusters: Some(most) } => format!("max-clusters {most}\n"),
        Problem::IsolatedSubgraph { size } => format!("size {size}\n"),
        Problem::SeededSubgraph { seeds, extra } => format!("seeds{}\nextra {extra}\n", spelled(seeds)),
        _ => String::new(),
    };
    let vertices: String = graph.vertices().map(|v| format!("{} \"{v}\"\n", graph.vertex_weight(v))).collect();
    let edges: String = graph.edges().map(|(u, v, _)| format!("{u} {v} 1\n")).collect();
    let editing = if problem.is_editing() { "missing-cost 1\nnon-edges 0\n" } else { "" };
    let text = format!(
        "{MAGIC} 1\nproblem {}\n{options}decimals 0\nvertices {}\n{vertices}edges {}\n{edges}{editing}\
         cost none\nlower-bound {bound}\n{proof}qed\n",
        problem.name(),
        graph.vertex_count(),
        graph.edge_count(),
    );
    check(text.as_bytes(), 1).map(drop)
}

#[test]
fn the_subgraph_rule_proves_the_optimum_of_every_small_graph_and_no_more() {
    let mut random = Random::seeded(3);
    let larger: Vec<_> = (0..300).map(|_| random_graph(8, 1, &mut random)).collect();
    for graph in all_graphs(5).into_iter().chain(larger) {
        let n = graph.vertex_count();
        let size = random.below(7) as usize;
        let charged = Graph::new((0..n).map(|_| random.below(3)).collect(), graph.edges().collect()).unwrap();
        let seeds = vec![3, 1][..size.min(random.below(3) as usize)].to_vec();
        let seeded = Problem::SeededSubgraph { extra: size - seeds.len(), seeds };
        for instance in [Instance::new(Problem::IsolatedSubgraph { size }, charged), Instance::new(seeded, graph)] {
            let floor = Objective::new(&instance).floor();
            let proof = |bound: Cost| format!("subgraph 1 {}{}\nend\n", bound - floor, spelled(&range(n)));
            match subsets(&range(n)).filter_map(|set| instance.cost(&vec![set].into()).ok()).min() {
                None => assert_eq!(verdict(&instance, "infeasible", &proof(1000)), Ok(()), "{instance:?}"),
                Some(optimum) => {
                    assert_eq!(verdict(&instance, optimum, &proof(optimum)), Ok(()), "{instance:?}");
                    refused(verdict(&instance, optimum + 1, &proof(optimum + 1)), "costs less than");
                    refused(verdict(&instance, "infeasible", &proof(optimum)), "a lower bound of only");
                }
            }
        }
    }
}

/// The body of a `columns` lemma about four vertices, with random prices, columns and multipliers.
fn random_columns_body(random: &mut Random) -> String {
    let mut prices = String::new();
    for _ in 0..4 {
        prices += &format!(" {}", random.below(5));
    }
    let mut columns = Vec::new();
    for set in subsets(&[0, 1, 2, 3]) {
        if set.len() > 1 && random.below(8) > 0 {
            columns.push(spelled(&set) + "\n");
        }
    }
    let mut rows = String::new();
    for row in ["once 0", "once 1", "once 2", "once 3", "halves 0 1 2", "halves 0 1 2 3", "merges"] {
        let multiplier = (random.below(5) - 1).max(0);
        rows += &format!("add {multiplier} {row}\n");
    }
    let merges = random.below(2);
    let halves = random.below(3);
    format!(
        "scale 2\nprices{prices}\nmerges {merges}\nhalves 1\n{halves} 0 1 3\nlisted {}\n{}search\n{rows}leaf\nend\n",
        columns.len(),
        columns.concat()
    )
}

#[test]
fn random_columns_lemmas_never_prove_more_than_the_optimum() {
    let mut random = Random::seeded(4);
    let mut exact = 0;
    let limited = (1..4).map(|most| Problem::HighlyConnectedDeletion { max_clusters: Some(most) });
    for problem in limited.chain([HIGHLY_CONNECTED, Problem::SplexEditing { s: 2 }]) {
        for instance in all_graphs(4).into_iter().map(|graph| Instance::new(problem.clone(), graph)) {
            let Some(optimum) = solutions(&instance, false).iter().map(|&(_, cost)| cost).min() else { continue };
            let floor = Objective::new(&instance).floor();
            for _ in 0..200 {
                let body = random_columns_body(&mut random);
                let proves =
                    |bound| verdict(&instance, bound, &format!("columns 2 {} 0 1 2 3\n{body}", bound - floor)).is_ok();
                assert!(!proves(optimum + 1), "{body} {instance:?}");
                exact += usize::from(optimum > floor && proves(optimum));
            }
        }
    }
    assert!(exact > 10, "{exact}");
}

#[track_caller]
fn refused(verdict: Result<(), String>, reason: &str) {
    assert!(verdict.as_ref().is_err_and(|given| given.contains(reason)), "{verdict:?}, not {reason}");
}

/// Two triangles that share vertex 2. One of them must go, at a cost of 3.
fn bow_tie(problem: Problem) -> Instance {
    Instance::new(problem, Graph::unweighted(5, [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)]).unwrap())
}

const BOW_TIE_PROOF: &str = "columns 1 3 0 1 2 3 4\nscale 1\nprices 1 1 1 1 1\nmerges 0\nhalves 0\n\
                             listed 2\n0 1 2\n2 3 4\nsearch\nadd 3 once 2\nleaf\nend\n";

#[test]
fn forged_columns_lemmas_are_refused() {
    let instance = bow_tie(HIGHLY_CONNECTED);
    assert_eq!(verdict(&instance, 3, BOW_TIE_PROOF), Ok(()));
    for (honest, forged, reason) in [
        ("columns 1 3", "columns 1 4", "the leaf's bound is too weak"),
        ("prices 1 1", "prices 0 1", "[0, 1, 2] gains more than its price"),
        ("listed 2\n0 1 2\n", "listed 1\n", "[0, 1, 2] must be listed"),
        ("prices 1 1", "prices -1 3", "out of range"),
        ("prices 1 1", "prices 99999999999999999999999999999999 1", "out of range"),
        ("prices 1 1", "prices 1", "each vertex needs one price"),
        ("merges 0", "merges -1", "out of range"),
        ("merges 0", "merges 1", "gains more than its price"),
        ("halves 0", "halves 1\n-1 0 1 2", "out of range"),
        ("halves 0", "halves 1\n1 2 2 2", "increasing order"),
        ("scale 1", "scale 0", "out of range"),
        ("columns 1 3", "columns 1 99999999999999999999999999999999999999", "too large"),
        ("3 0 1 2 3 4", "3 0 1 2 3", "a cluster could leave by 2 4"),
        ("\n2 3 4\n", "\n2\n", "too small or too large"),
        ("listed 2", "listed 99999999999", "too many listed"),
        ("once 2", "once 2 3", "is not a row about columns"),
        ("once 2", "common 0 1", "is not a row about columns"),
        ("add 3 once 2", "add 9 merges", "the leaf's bound is too weak"),
        ("search", "work 9\nsearch", "expected work or search"),
    ] {
        refused(verdict(&instance, 3, &BOW_TIE_PROOF.replace(honest, forged)), reason);
    }
    refused(verdict(&bow_tie(Problem::IsolatedSubgraph { size: 3 }), 3, BOW_TIE_PROOF), "has no columns");
    refused(verdict(&bow_tie(Problem::ClusterVertexDeletion), 3, BOW_TIE_PROOF), "cannot be enumerated");
}

#[test]
fn forged_subgraph_lemmas_are_refused() {
    let instance = bow_tie(Problem::IsolatedSubgraph { size: 3 });
    refused(verdict(&instance, 3, "subgraph 1 15 0 1 3 4\nend\n"), "about every vertex");
    refused(verdict(&bow_tie(HIGHLY_CONNECTED), 4, "subgraph 1 4 0 1 2 3 4\nend\n"), "not a subgraph problem");
}

#[test]
fn an_enumeration_ends_when_its_work_lines_are_used_up() {
    let graph = Graph::unweighted(60, pairs(&range(60)).into_iter().filter(|(u, v)| (u * v + u + v) % 7 > 1)).unwrap();
    let instance = Instance::new(Problem::SplexEditing { s: 2 }, graph);
    let halves = format!("halves 1\n1000000{}", spelled(&range(60)));
    let proof = format!(
        "columns 1 -99999999{}\nscale 1\nprices{}\nmerges 0\n{halves}\nlisted 0\nsearch\nleaf\nend\n",
        spelled(&range(60)),
        " 0".repeat(60)
    );
    refused(verdict(&instance, 0, &proof), "needs more work lines");
}

#[test]
fn forged_pair_axioms_are_refused() {
    for (problem, line, reason) in [
        (HIGHLY_CONNECTED, "common 1 1", "overlap"),
        (HIGHLY_CONNECTED, "common 1 5", "no vertex number 5"),
        (HIGHLY_CONNECTED, "majority 0 1 2", "2 is not a non-neighbour of 0"),
        (HIGHLY_CONNECTED, "majority 0 1 3 3", "increasing order"),
        (HIGHLY_CONNECTED, "misses 0 3 4", "about s-plexes"),
        (HIGHLY_CONNECTED, "plex 1 2 0 3", "about s-plexes"),
        (Problem::SplexEditing { s: 2 }, "common 0 3", "not an axiom"),
        (Problem::SplexEditing { s: 2 }, "majority 0 1 3", "not an axiom"),
        (Problem::SplexEditing { s: 2 }, "misses 0 1 3", "1 is not a non-neighbour of 0"),
        (Problem::SplexEditing { s: 2 }, "misses 0 0", "0 is not a non-neighbour of 0"),
        (Problem::SplexEditing { s: 2 }, "plex 1 2 0 2", "overlap"),
        (Problem::SplexEditing { s: 2 }, "plex -1 2 0 3", "not a number in range"),
    ] {
        refused(Axioms::new(&bow_tie(problem)).row(line).map(drop), reason);
    }
}
