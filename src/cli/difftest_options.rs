//! The arguments of `difftest` that hold for a program and for a Python function alike.

use super::cases::{self, Sizes};
use crate::crosscheck::Poser;
use crate::crosscheck::cases::{Series, case_random};
use crate::crosscheck::difftest::{Case, Difftest, Mode, Report};
use crate::crosscheck::generate::{Family, Weights};
use crate::kind::Kind;
use crate::request::ProblemOptions;
use crate::run::Failure;

#[derive(clap::Args)]
pub struct Cases {
    /// The number of cases, of up to 10 vertices by default [default: 200, or all of --graphs]
    #[arg(long = "cases", value_name = "N")]
    pub count: Option<usize>,
    /// Run every graph of up to N vertices, and then only as many random ones as --cases asks for
    #[arg(long, value_name = "N", value_parser = cases::exhaustive_size())]
    all_graphs: Option<usize>,
    /// The families of graphs, which the cases take in turn [default: all small graphs, then a mix]
    #[arg(long, value_delimiter = ',', value_parser = cases::family())]
    family: Vec<&'static Family>,
    #[command(flatten)]
    sizes: Sizes,
}

impl Cases {
    /// Runs the test on generated cases.
    pub fn run(
        &self,
        difftest: &Difftest,
        problem: Kind,
        options: &ProblemOptions,
        seed: u64,
    ) -> Result<Report, Failure> {
        let sizes = |usual| self.sizes.range(usual).map_err(|error| Failure::Refused(error.message));
        let (drawn, usual_sizes) = (self.count.unwrap_or(200), sizes(1..=10)?);
        let poser = Poser::new(problem, options, Weights::Never, difftest.free_options, *usual_sizes.end())?;
        let poser = poser.with_zero_weights();
        let series = match self.all_graphs {
            Some(up_to) => Series::new(up_to, self.count.unwrap_or(0), sizes(up_to + 1..=10)?),
            None if self.family.is_empty() => Series::small_first(drawn, usual_sizes),
            None => Series::new(0, drawn, usual_sizes),
        };
        let series = series.of_families(self.family.clone());
        difftest.run(series.len(), |number| {
            let mut random = case_random(seed, problem, number);
            let instance = series.case(number, &mut random, |graph, random| poser.pose(graph, random));
            Ok(instance.map(|instance| Case { name: format!("case {number}"), instance, truth: None }))
        })
    }
}

/// What the program promises.
#[derive(clap::Args)]
pub struct Promise {
    /// Send SIGTERM at the timeout and still take an answer; report a costlier answer as a gap
    #[arg(long)]
    heuristic: bool,
    /// A heuristic's answer fails if it costs more than R times the optimum
    #[arg(long, value_name = "R", value_parser = ratio, requires = "heuristic")]
    max_ratio: Option<f64>,
    /// {k} in the command becomes a budget, at and just under the optimum. The program prints a
    /// solution within it, or `infeasible`
    #[arg(long, conflicts_with = "heuristic")]
    decide: bool,
    /// As --decide, but the program prints a PACE graph with a line `c budget K`, which must have the
    /// same answer, or `infeasible`
    #[arg(long, conflicts_with_all = ["heuristic", "decide"])]
    kernel: bool,
}

fn ratio(text: &str) -> Result<f64, &'static str> {
    let ratio = text.parse().ok().filter(|ratio: &f64| ratio.is_finite() && *ratio >= 1.0);
    ratio.ok_or("expected a ratio of 1 or more, such as 1.5")
}

impl Promise {
    /// `has_place_for_budget` says whether the program can be told one.
    pub fn mode(
        &self,
        problem: Kind,
        options: &ProblemOptions,
        has_place_for_budget: bool,
    ) -> Result<Mode, String> {
        let (mode, flag) = if self.decide {
            (Mode::Decide, "--decide")
        } else if self.kernel {
            (Mode::Kernel, "--kernel")
        } else if self.heuristic {
            return Ok(Mode::Heuristic { max_ratio: self.max_ratio });
        } else {
            return Ok(Mode::Exact);
        };
        let fault = if !has_place_for_budget {
            "needs {k} in the command, which becomes the budget".into()
        } else if matches!(problem, Kind::Modularity | Kind::Cpm) {
            format!("gives the program a budget on the cost, and {problem} has a quality")
        } else if options.p.is_some() && options.q.is_some() {
            "needs --p or --q but not both: the other is the budget".into()
        } else {
            return Ok(mode);
        };
        Err(format!("{flag} {fault}"))
    }
}
