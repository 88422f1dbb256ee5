//! The `without` lemma against the optima of small graphs.

use clustercert_checker::{Cost, Graph, Instance, Problem, Vertex, check, most_companions};

use crate::small::{graphs, solutions};

fn optimum(graph: Graph) -> Cost {
    solutions(&Instance::new(Problem::ClusterEditing, graph)).iter().map(|&(_, cost)| cost).min().unwrap()
}

/// The lemma is about all vertices, and its tree has every hub row around `centre`, if there is one.
fn claim(graph: &Graph, hubs: &str, centre: Option<Vertex>, bound: Cost, missing_cost: u32) -> Result<(), String> {
    let names: String = graph.vertices().map(|v| format!("0 \"{v}\"\n")).collect();
    let edges: String = graph.edges().map(|(u, v, _)| format!("{u} {v} 1\n")).collect();
    let all: String = graph.vertices().map(|v| format!(" {v}")).collect();
    let row = centre.map_or(String::new(), |v| {
        let leaves: String = graph.neighbours(v).iter().filter(|&&u| u > 0).map(|u| format!(" {u}")).collect();
        format!("add 1 hub {v} :{leaves}\n")
    });
    let n = graph.vertex_count();
    let m = graph.edge_count();
    let text = format!(
        "clustercert-certificate 1\nproblem cluster-editing\ndecimals 0\nvertices {n}\n{names}edges {m}\n{edges}\
         missing-cost {missing_cost}\nnon-edges 0\ncost none\nlower-bound {bound}\n\
         without 1 {bound}{all} : {hubs}\n{row}leaf\nend\nqed\n"
    );
    check(text.as_bytes(), 1).map(drop)
}

#[test]
fn no_choice_of_hubs_proves_more_than_the_optimum() {
    let mut tight = 0;
    for graph in graphs(6).filter(|graph| (2..6).is_sorted_by_key(|v| graph.degree(v))) {
        let optimum = optimum(graph.clone());
        for (hubs, centre) in [("0", None), ("0", Some(1)), ("0 1", None), ("0 1", Some(5))] {
            let reason = claim(&graph, hubs, centre, optimum + 1, 1).unwrap_err();
            assert!(reason.contains("too weak"), "{reason} in {graph:?}");
            tight += usize::from(optimum > 2 && claim(&graph, hubs, centre, optimum, 1).is_ok());
        }
    }
    assert!(tight > 0);
}

#[test]
fn companions_are_counted_from_the_degeneracy() {
    for graph in graphs(6) {
        let least_degree = |set: u32| {
            let holds = |v: &Vertex| set >> v & 1 == 1;
            graph.vertices().filter(holds).map(|v| graph.neighbours(v).iter().filter(|u| holds(u)).count()).min()
        };
        let degeneracy = (1..64).filter_map(least_degree).max().unwrap();
        assert_eq!(most_companions(&graph), (2 * degeneracy).saturating_sub(1), "{graph:?}");
    }
}

#[test]
fn the_lemma_is_only_for_unit_costs() {
    let star = Graph::unweighted(5, (1..5).map(|v| (0, v))).unwrap();
    assert_eq!(claim(&star, "0", None, 3, 1), Ok(()));
    assert!(claim(&star, "0", None, 3, 0).unwrap_err().contains("cluster editing without weights"));
}
