//! What a method is given and what it returns.

use clustercert_checker::{Cost, INFEASIBLE, Instance, Solution};

use crate::gap::Gap;
use crate::kind::Kind;
use crate::stop::Stop;

/// Hears the best cost and the best lower bound, whenever either improves.
pub type Progress<'a> = &'a (dyn Fn(Option<Cost>, Option<Cost>) + Sync);

#[derive(Clone)]
pub struct Task<'a> {
    pub instance: &'a Instance,
    /// Find any solution of at most this cost, or a lower bound above it, rather than the optimum.
    pub at_most: Option<Cost>,
    /// Without `at_most`, a method may end once its bounds are this near.
    pub gap: Gap,
    /// A valid solution that is known already.
    pub known: Option<&'a Solution>,
    pub stop: Stop,
    pub seed: u64,
    pub threads: usize,
    /// The chance of a miss that a randomized method may take.
    pub failure_probability: f64,
    pub progress: Progress<'a>,
}

impl<'a> Task<'a> {
    /// Optimises on one thread, without a time limit.
    pub fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            at_most: None,
            gap: Gap::default(),
            known: None,
            stop: Stop::default(),
            seed: 0,
            threads: 1,
            failure_probability: 1e-6,
            progress: &|_, _| (),
        }
    }
}

/// A method's claims. Its caller has the checker cost the solution and verify the proof.
///
/// The default says that nothing is known. "None of cost at most k" is a `lower_bound` above k.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub solution: Option<Solution>,
    /// No solution costs less; `INFEASIBLE` if there is none. Never the result of chance.
    pub lower_bound: Option<Cost>,
    /// The proof part of a certificate of `lower_bound`.
    pub proof: Option<Vec<u8>>,
    /// The chance that a randomized search missed a solution, or a better one.
    pub failure_probability: Option<f64>,
    /// The limit other than time at which the method gave up, in words for the user.
    pub gave_up: Option<String>,
    /// Further JSON fields, such as search nodes or kernel size, in the user's units and names.
    pub facts: Vec<(&'static str, serde_json::Value)>,
}

impl Outcome {
    pub fn infeasible() -> Self {
        Self { lower_bound: Some(INFEASIBLE), ..Self::default() }
    }
}

/// Why a method does not apply to an instance, in words for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal(pub String);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guarantee {
    /// Unless stopped, finds the optimum or decides `at_most`.
    Exact,
    /// As `Exact`, but may miss a solution with the stated probability.
    Randomized,
    /// Finds a solution if there is one, and promises nothing about its cost.
    Feasibility,
    /// Its clusters may exceed the budget, by a factor that it reports.
    Approximate,
}

/// One row of the table of methods.
#[derive(Clone, Copy)]
pub struct Method {
    pub name: &'static str,
    pub problems: &'static [Kind],
    pub guarantee: Guarantee,
    /// The paper, by author and title, or the technique.
    pub source: &'static str,
    pub run: fn(&Task) -> Result<Outcome, Refusal>,
}

pub const PROBLEMS: &[Kind] = Kind::ALL;
