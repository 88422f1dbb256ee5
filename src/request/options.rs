//! A problem's options as a front end collects them: any of them, and not yet checked.

use std::path::PathBuf;

use clustercert_checker::{Measure, Vertex};

use super::merge::Repeats;
use crate::kind::Kind;
use crate::text::names::Lookup;
use crate::text::number::Decimal;
use crate::text::{Result, shown};

/// The command line's options of the same names. Decimals stay text, so that they stay exact.
#[derive(Clone, Debug, Default)]
pub struct ProblemOptions {
    pub s: Option<usize>,
    pub max_clusters: Option<usize>,
    pub size: Option<usize>,
    pub seeds: Option<NameList>,
    pub extra: Option<usize>,
    pub measure: Option<Measure>,
    pub p: Option<usize>,
    pub q: Option<String>,
    pub vertex: Option<String>,
    pub budget: Option<String>,
    pub terminals: Option<NameList>,
    /// A decimal, or a fraction such as `1/3`.
    pub resolution: Option<String>,
    pub weighted: bool,
    pub loops: bool,
    pub directed: bool,
    pub as_given: bool,
    pub repeats: Option<Repeats>,
    pub decimals: Option<i16>,
    pub threshold: Option<String>,
    pub missing_cost: Option<String>,
    /// Where the graph's reader was told to find the vertex weights.
    pub vertex_weights: Option<PathBuf>,
}

impl ProblemOptions {
    /// Refuses options that the problem does not have.
    pub fn check(&self, kind: Kind) -> Result<()> {
        use Kind::*;
        let weighted =
            [ClusterEditing, SplexEditing, IsolatedSubgraph, LocalPartition, BoundedSize, Modularity, Cpm];
        refuse_foreign(
            kind,
            &[
                ("--s", self.s.is_some(), &[SplexEditing]),
                ("--max-clusters", self.max_clusters.is_some(), &[HighlyConnectedDeletion]),
                ("--size", self.size.is_some(), &[IsolatedSubgraph]),
                ("--seeds", self.seeds.is_some(), &[SeededSubgraph]),
                ("--extra", self.extra.is_some(), &[SeededSubgraph]),
                ("--measure", self.measure.is_some(), &[LocalPartition]),
                ("--p", self.p.is_some(), &[LocalPartition]),
                ("--q", self.q.is_some(), &[LocalPartition]),
                ("--vertex", self.vertex.is_some(), &[LocalPartition]),
                ("--budget", self.budget.is_some(), &[BoundedSize]),
                ("--terminals", self.terminals.is_some(), &[BoundedSize]),
                ("--resolution", self.resolution.is_some(), &[Modularity, Cpm]),
                ("--weighted", self.weighted, &weighted),
                ("--decimals", self.decimals.is_some(), &weighted),
            ],
        )?;
        self.check_reading(kind)?;
        if self.missing_cost.is_some() && !self.weighted {
            return Err("--missing-cost needs --weighted".into());
        }
        Ok(())
    }

    /// As `check`, for the options that would change what a graph means to the problem.
    pub(super) fn check_reading(&self, kind: Kind) -> Result<()> {
        use Kind::*;
        refuse_foreign(
            kind,
            &[
                ("--loops", self.loops, &[Modularity, Cpm]),
                ("--directed", self.directed, &[Modularity, Cpm]),
                ("--as-given", self.as_given, &[Modularity, Cpm]),
                ("--missing-cost", self.missing_cost.is_some(), &[ClusterEditing, SplexEditing]),
                ("--vertex-weights", self.vertex_weights.is_some(), &[IsolatedSubgraph, BoundedSize]),
            ],
        )
    }
}

/// Each row has a flag, whether it was given, and the problems that take it.
fn refuse_foreign(kind: Kind, flags: &[(&str, bool, &[Kind])]) -> Result<()> {
    for (flag, given, owners) in flags {
        if *given && !owners.contains(&kind) {
            let owners: Vec<_> = owners.iter().map(|owner| owner.name()).collect();
            return Err(format!("{kind} does not take {flag}, which is for {}", owners.join(", ")).into());
        }
    }
    Ok(())
}

/// The vertices that an option names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NameList {
    pub names: Vec<String>,
    /// The text that they were split from, which may instead be one name with commas in it.
    pub typed: Option<String>,
}

impl NameList {
    pub fn of(names: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { names: names.into_iter().map(|name| name.to_string()).collect(), typed: None }
    }

    pub(super) fn find(&self, flag: &str, all_names: &[String]) -> Result<Vec<Vertex>> {
        if self.names.is_empty() {
            return Ok(Vec::new());
        }
        let lookup = Lookup::new(all_names);
        let whole = self.typed.as_deref().and_then(|typed| lookup.get(typed));
        match (self.names.iter().map(|name| lookup.find(name)).collect(), whole) {
            (Ok(vertices), _) => Ok(vertices),
            (Err(_), Some(v)) => Ok(vec![v]),
            (Err(why), None) => Err(format!("{flag}: {why}").into()),
        }
    }
}

/// `1,000` could be one or a thousand, so options take the decimal point alone.
pub fn number(flag: &str, text: &str) -> Result<Decimal> {
    let number = Decimal::parse(text.trim()).filter(|_| !text.contains(','));
    Ok(number.ok_or_else(|| format!("{flag} needs a number such as 3 or 0.25, not {}", shown(text)))?)
}

pub fn optional_number(flag: &str, text: &Option<String>) -> Result<Option<Decimal>> {
    text.as_deref().map(|text| number(flag, text)).transpose()
}
