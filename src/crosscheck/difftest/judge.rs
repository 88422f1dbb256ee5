//! Holds one reply of a program to the certified answer.

use clustercert_checker::{Cost, INFEASIBLE, Instance, Solution};

use crate::crosscheck::{Truth, spell};
use crate::io::{self, SolutionFormat};
use crate::request::Given;
use crate::run::Failure;

/// How a program failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Defect {
    /// Its solution is valid, and a better one exists.
    Suboptimal,
    /// Its output is not a solution.
    Invalid,
    /// It stated a wrong cost, or that there is no solution where there is one.
    WrongClaim,
    /// It panicked, was killed, or ended with a failing exit code.
    Crash,
    /// It gave no answer in time.
    Timeout,
}

impl Defect {
    /// The name that the command line uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Suboptimal => "suboptimal",
            Self::Invalid => "invalid",
            Self::WrongClaim => "wrong-claim",
            Self::Crash => "crash",
            Self::Timeout => "timeout",
        }
    }
}

/// Stated values are in the user's units: for modularity and CPM, the quality.
#[derive(Clone, Debug)]
pub enum Reply {
    Solution {
        solution: Solution,
        stated: Option<f64>,
    },
    Value(f64),
    /// An instance and a budget in its cost units, which should have the input's answer.
    Kernel {
        instance: Box<Instance>,
        budget: Cost,
    },
    Infeasible,
    Failed(Defect, String),
}

impl Reply {
    pub fn read(
        text: &[u8],
        source: &str,
        format: SolutionFormat,
        instance: &Instance,
        stated: Option<f64>,
    ) -> Self {
        match io::parse_solution(text, source, Some(format), instance) {
            Ok(file) => Self::of(file.given, stated),
            Err(error) => Self::Failed(Defect::Invalid, error.to_string()),
        }
    }

    pub fn of(given: Given, stated: Option<f64>) -> Self {
        match given {
            Given::Solution(solution) => Self::Solution { solution, stated },
            Given::Invalid { reason, .. } => Self::Failed(Defect::Invalid, reason),
            Given::TooLarge(reason) => Self::Failed(Defect::Invalid, reason.into()),
            Given::Cost(_) => Self::Failed(Defect::Invalid, "it gives a number, not a solution".into()),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Ruling {
    /// With the cost that the program reached, or `INFEASIBLE`.
    Right(Cost),
    /// The answer lies in the range that the proof left open.
    Undecided(Cost),
    /// A heuristic's answer that is not shown to be the best, and is within any ratio asked for.
    Worse(Cost),
    Wrong {
        defect: Defect,
        cost: Option<Cost>,
        reason: String,
    },
}

/// With `at_most`, any solution of at most that cost is right, and so is "infeasible" if there is none.
pub fn judge(
    instance: &Instance,
    at_most: Option<Cost>,
    truth: &Truth,
    reply: &Reply,
) -> Result<Ruling, Failure> {
    let wrong = |defect, cost, reason| Ok(Ruling::Wrong { defect, cost, reason });
    let (lower, upper) = (truth.lower_bound, truth.upper_bound());
    let wanted = at_most.unwrap_or(INFEASIBLE - 1);
    let better =
        |cost| format!("it reaches {}, and {} is possible", spell(instance, cost), spell(instance, upper));
    match reply {
        Reply::Failed(defect, reason) => wrong(*defect, None, reason.clone()),
        Reply::Kernel { .. } => wrong(Defect::Invalid, None, "it gives a kernel, not a solution".into()),
        Reply::Infeasible if lower > wanted => Ok(Ruling::Right(INFEASIBLE)),
        Reply::Infeasible if upper > wanted => Ok(Ruling::Undecided(INFEASIBLE)),
        Reply::Infeasible => {
            let reason = format!("it says that there is no solution, and one has {}", spell(instance, upper));
            wrong(Defect::WrongClaim, Some(INFEASIBLE), reason)
        }
        Reply::Value(stated) => {
            let cost = [upper, lower].into_iter().find(|&cost| means(instance, *stated, cost));
            let cost = cost.unwrap_or((stated * scale(instance)).round() as Cost).min(INFEASIBLE - 1);
            let exact = means(instance, *stated, cost);
            if exact && (lower..=wanted).contains(&cost) && (truth.is_proved() && cost == upper) {
                Ok(Ruling::Right(cost))
            } else if exact && (lower..=upper.min(wanted)).contains(&cost) {
                Ok(Ruling::Undecided(cost))
            } else {
                let truly = if cost < lower && lower < upper { lower } else { upper };
                let reason =
                    format!("it says {stated}, and the certificate shows {}", spell(instance, truly));
                wrong(Defect::WrongClaim, Some(cost).filter(|_| exact), reason)
            }
        }
        Reply::Solution { solution, stated } => match instance.cost(solution) {
            Err(reason) => wrong(Defect::Invalid, None, reason),
            Ok(cost) if cost < lower => Err(Failure::Internal(format!(
                "a solution of {} beats a certified bound",
                spell(instance, cost)
            ))),
            Ok(cost) => match stated.filter(|&stated| !means(instance, stated, cost)) {
                Some(stated) => {
                    let reason = format!("it says {stated}, and its solution has {}", spell(instance, cost));
                    wrong(Defect::WrongClaim, None, reason)
                }
                None if cost > wanted => {
                    let reason = format!("it reaches {}, above the limit", spell(instance, cost));
                    wrong(Defect::Invalid, Some(cost), reason)
                }
                None if cost == lower || at_most.is_some() => Ok(Ruling::Right(cost)),
                None if cost > upper => wrong(Defect::Suboptimal, Some(cost), better(cost)),
                None => Ok(Ruling::Undecided(cost)),
            },
        },
    }
}

/// Lets a heuristic's answer be worse than the best, by at most `max_ratio` if that is given.
pub fn excuse(instance: &Instance, truth: &Truth, max_ratio: Option<f64>, ruling: Ruling) -> Ruling {
    let upper = truth.upper_bound();
    let cost = match ruling {
        Ruling::Wrong { defect: Defect::Suboptimal | Defect::WrongClaim, cost: Some(cost), .. }
            if cost > upper =>
        {
            cost
        }
        Ruling::Undecided(cost) if max_ratio.is_some() => cost,
        _ => return ruling,
    };
    match max_ratio {
        _ if cost == INFEASIBLE => ruling,
        Some(ratio) if !is_within(cost, ratio, upper) => {
            let (reached, best) = (spell(instance, cost), spell(instance, upper));
            let reason =
                format!("it reaches {reached}, and {best} is possible: that is beyond the ratio {ratio}");
            Ruling::Wrong { defect: Defect::Suboptimal, cost: Some(cost), reason }
        }
        Some(ratio) if !is_within(cost, ratio, truth.lower_bound) => Ruling::Undecided(cost),
        _ => Ruling::Worse(cost),
    }
}

/// A negative cost is a positive quality, which may fall to the optimum's divided by the ratio.
fn is_within(cost: Cost, ratio: f64, optimum: Cost) -> bool {
    /// A ratio such as 1.15 is not a float, and a cost that meets it exactly must pass.
    const ROUNDING: f64 = 1e-12;
    let most = if optimum < 0 { optimum as f64 / ratio } else { optimum as f64 * ratio };
    cost as f64 <= most + ROUNDING * most.abs()
}

/// The cost that the user's 1 stands for.
pub fn scale(instance: &Instance) -> f64 {
    instance.quality_scale().map_or(Cost::pow(10, instance.cost_decimals()), |scale| -scale) as f64
}

/// Allows for a program that works in floating point, or prints a quality to six decimals.
fn means(instance: &Instance, stated: f64, cost: Cost) -> bool {
    let value = cost as f64 / scale(instance);
    let slack = if instance.quality_scale().is_some() { 1e-6 } else { 1e-12 };
    cost != INFEASIBLE && (stated - value).abs() <= slack * value.abs().max(1.0)
}
