use clustercert_checker::{Instance, Objective, Problem, check};

use super::pair_model::DensePairModel;
use super::subinstance::DenseSubinstance;
use crate::certificate::{Text, assemble};
use crate::kind::Kind;
use crate::prover::engine::BranchAndBound;
use crate::prover::problems::dense_tests::{SolvedInstance, solved_instances};
use crate::random::seeded;
use crate::stop::Stop;

fn lemma_by_pairs(instance: &Instance) -> Text {
    let objective = Objective::new(instance);
    let vertices: Vec<_> = instance.graph.vertices().collect();
    let subinstance = DenseSubinstance::new(instance, &objective, &vertices, None);
    let (model, relaxation) = DensePairModel::new(instance, &objective, subinstance);
    let mut search = BranchAndBound::new(model, relaxation, seeded(0));
    search.run(1, &Stop::default(), &Stop::default());
    let (tree, _) = search.finish();
    let mut lemma = Text::default();
    tree.write_part(&vertices, &mut lemma);
    lemma
}

/// Columns close these before pairs would start, so the pairs run alone here.
#[test]
fn pairs_alone_prove_the_optimum() {
    let problems = [Kind::SplexEditing, Kind::HighlyConnectedDeletion];
    for SolvedInstance { instance, best } in solved_instances(&problems, 66) {
        let limited = matches!(instance.problem, Problem::HighlyConnectedDeletion { max_clusters: Some(_) });
        if limited || instance.graph.edge_count() == 0 || instance.has_edge_weights() {
            continue;
        }
        let (_, optimum) = best.unwrap();
        let text = assemble(&instance, None, optimum, &lemma_by_pairs(&instance).0);
        assert_eq!(check(text.as_slice(), 1).err(), None, "{instance:?}");
    }
}
