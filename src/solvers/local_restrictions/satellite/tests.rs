use clustercert_checker::{Graph, Measure, Vertex, Weight};
use itertools::Itertools;
use rand::Rng;

use super::super::context::RunContext;
use super::super::measurer::SetMeasurer;
use super::super::query::RestrictedQuery;
use super::problem::satellites;
use super::solve;
use crate::graphs::Boundary;
use crate::random::{Random, seeded};
use crate::stop::Stop;

/// The first `core` vertices are the core.
fn cluster(graph: &Graph, core: usize, measure: Measure, p: usize, q: Weight) -> Option<Vec<Vertex>> {
    let component: Vec<_> = graph.vertices().collect();
    let query = RestrictedQuery { graph, component: &component, v: 0, measure, p, q };
    let selected = (core..component.len()).collect();
    solve(&query, &selected, &mut RunContext::new(&Stop::default(), None)).unwrap()
}

#[test]
fn the_boundary_to_be_saved_may_exceed_q() {
    let edge = Graph::unweighted(2, [(0, 1)]).unwrap();
    assert_eq!(cluster(&edge, 1, Measure::Size, 2, 0), Some(vec![0, 1]));
}

#[test]
fn a_doubled_edge_makes_up_for_no_missing_one() {
    let path = Graph::new(vec![0; 3], vec![(0, 1, 2), (0, 2, 2)]).unwrap();
    for measure in [Measure::Nonedge, Measure::Nondeg] {
        assert_eq!(cluster(&path, 1, measure, 0, 1), None);
        assert_eq!(cluster(&path, 1, measure, 0, 2).map(|found| found.len()), Some(2));
    }
}

#[test]
fn neighbours_that_must_go_give_no_capacity() {
    let path = Graph::unweighted(5, [(3, 1), (1, 0), (0, 2), (2, 4)]).unwrap();
    assert_eq!(cluster(&path, 3, Measure::Nondeg, 0, 2), None);
}

#[test]
fn nondeg_needs_no_colours_or_fewer_than_q() {
    let triangle = Graph::unweighted(3, [(0, 1), (0, 2), (1, 2)]).unwrap();
    assert_eq!(cluster(&triangle, 1, Measure::Nondeg, 0, 0).map(|found| found.len()), Some(3));
    assert!(cluster(&triangle, 2, Measure::Nondeg, 0, 9).is_some());
}

/// A dense core, with paths as satellites. Any other pair has an edge of weight 0 by `zero_chance`.
fn core_with_paths(core: Vertex, zero_chance: f64, random: &mut Random) -> Graph {
    let n: Vertex = random.random_range(8..13);
    let heaviest = random.random_range(1..3);
    let mut edges = Vec::new();
    for (u, v) in (0..n).tuple_combinations::<(Vertex, Vertex)>() {
        let path_chance = if v == u + 1 { 0.3 } else { 0.0 };
        let chance = if u < core { 0.6 } else { path_chance };
        if random.random_bool(chance) {
            edges.push((u, v, random.random_range(1..=heaviest)));
        } else if random.random_bool(zero_chance) {
            edges.push((u, v, 0));
        }
    }
    Graph::new(vec![0; n as usize], edges).unwrap()
}

/// By trying every set of satellites.
fn least_boundary(graph: &Graph, core: Vertex, measure: Measure, p: usize) -> Option<Weight> {
    let selected = (core as usize..graph.vertex_count()).collect();
    let satellites = satellites(graph, &selected);
    let mut boundaries = Vec::new();
    for kept in satellites.iter().powerset() {
        let mut set = (0..core).collect_vec();
        set.extend(kept.iter().flat_map(|satellite| &satellite.members));
        if SetMeasurer::new(graph).measure(measure, &set) <= p {
            boundaries.push(Boundary::new(graph).of(&set));
        }
    }
    boundaries.into_iter().min()
}

#[test]
fn the_tables_match_trying_every_set_of_satellites() {
    let mut random = seeded(5);
    for case in 0..3000 {
        let measure = [Measure::Size, Measure::Nonedge, Measure::Nondeg, Measure::Nondeg][case % 4];
        let core = random.random_range(1..7);
        let zero_chance = if case % 3 == 0 { 0.2 } else { 0.0 };
        let graph = core_with_paths(core, zero_chance, &mut random);
        let p = random.random_range(2..10);
        let ask = |q| cluster(&graph, core as usize, measure, p, q);
        let Some(least) = least_boundary(&graph, core, measure, p) else {
            assert_eq!(ask(98), None, "{graph:?} {core} {p}");
            continue;
        };
        assert!(least == 0 || ask(least - 1).is_none(), "{graph:?} {core} {p}");
        let found = ask(least).unwrap_or_else(|| panic!("{graph:?} {core} {p}"));
        assert!(SetMeasurer::new(&graph).measure(measure, &found) <= p);
        assert_eq!(Boundary::new(&graph).of(&found), least);
    }
}
