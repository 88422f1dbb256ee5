//! Each part of the search on its own, against brute force.

use clustercert_checker::{Cost, Graph, Instance, Problem};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::counter::{Sum, limit_if};
use super::formula::Formula;
use super::solver::{Outcome, with_solver};
use super::{MOST_CLAUSES, descend, raise_bound, with_models};
use crate::Query;
use crate::small_cases::{KINDS, assert_exact, case, instances};

/// Large enough for cores that need totalizers, strata and several rounds of transitivity.
fn larger_instances() -> impl Iterator<Item = Instance> {
    KINDS.flat_map(|kind| (0..6).map(move |seed| case(kind, 9, [1, 4, 50][seed as usize % 3], seed)))
}

#[test]
fn cores_alone_find_the_optimum() {
    for instance in instances(6).into_iter().chain(larger_instances()) {
        assert_exact(&instance, |query, progress| {
            with_models(query, progress, |models, costs| raise_bound(models, costs, None))
        });
    }
}

#[test]
fn a_descent_alone_finds_the_optimum() {
    for instance in instances(5) {
        assert_exact(&instance, |query, progress| with_models(query, progress, descend));
    }
}

#[test]
fn a_descent_finishes_what_cores_leave() {
    for instance in larger_instances() {
        assert_exact(&instance, |query, progress| {
            with_models(query, progress, |models, costs| raise_bound(models, costs, Some(10)))?;
            with_models(query, progress, descend)
        });
    }
}

#[test]
fn a_solver_that_ran_out_of_conflicts_still_answers() {
    const HOLES: usize = 5;
    let instance = Instance::new(Problem::ClusterEditing, Graph::unweighted(0, []).unwrap());
    let query = Query::new(&instance);
    let mut formula = Formula::new(&query, MOST_CLAUSES);
    let pigeons: [[_; HOLES]; HOLES + 1] = std::array::from_fn(|_| std::array::from_fn(|_| formula.fresh()));
    for (index, pigeon) in pigeons.iter().enumerate() {
        formula.clause(pigeon).unwrap();
        for other in &pigeons[..index] {
            for hole in 0..HOLES {
                formula.clause(&[!pigeon[hole], !other[hole]]).unwrap();
            }
        }
    }
    with_solver(&query, None, |solver| {
        for _ in 0..40 {
            assert!(matches!(solver.solve(&formula, &[], Some(3)), Ok(Outcome::Undecided)));
        }
        assert!(matches!(solver.solve(&formula, &[], None), Ok(Outcome::Core(core)) if core.is_empty()));
    });
}

#[test]
fn a_limit_allows_just_the_sums_within_it() {
    const TERMS: usize = 5;
    let instance = Instance::new(Problem::ClusterEditing, Graph::unweighted(0, []).unwrap());
    let query = Query::new(&instance);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    for heaviest in [1, 3, 100, 1 << 58, 1 << 90].repeat(20) {
        let weights: [Cost; TERMS] = std::array::from_fn(|_| random.random_range(-heaviest..=heaviest));
        let total = |bits: usize| (0..TERMS).filter(|i| bits >> i & 1 == 1).map(|i| weights[i]).sum::<Cost>();
        let bound = total(random.random_range(0..1u32 << TERMS) as usize) - random.random_range(0..=1);

        let mut formula = Formula::new(&query, MOST_CLAUSES);
        let literals: [_; TERMS + 1] = std::array::from_fn(|_| formula.fresh());
        let mut sum = Sum::default();
        for (&literal, weight) in literals.iter().zip(weights) {
            sum.add(literal, weight);
        }
        limit_if(&mut formula, literals[TERMS], &sum, bound).unwrap();
        with_solver(&query, None, |solver| {
            for bits in 0..2 << TERMS {
                let assumed: Vec<_> = (0..=TERMS).map(|i| literals[i] ^ (bits >> i & 1 == 0)).collect();
                let has_model = matches!(solver.solve(&formula, &assumed, None).unwrap(), Outcome::Model(_));
                let is_limited = bits >> TERMS == 1;
                assert_eq!(
                    has_model,
                    !is_limited || total(bits) <= bound,
                    "{bits:b} of {weights:?}, {bound}"
                );
            }
        });
    }
}
