//! A problem with just the options that it has, in the user's terms: names, and decimals.

use clustercert_checker::{self as checker, Limit, Measure, Resolution};

use super::graph::GivenGraph;
use super::options::{NameList, ProblemOptions, number, optional_number};
use crate::kind::Kind;
use crate::text::number::Decimal;
use crate::text::{Error, Result, shown};

pub const MEASURES: [(&str, Measure); 3] =
    [("size", Measure::Size), ("nonedge", Measure::Nonedge), ("nondeg", Measure::Nondeg)];

#[derive(Clone, Debug)]
pub enum Problem {
    ClusterEditing,
    /// Without an s, the graph's file must state one.
    SplexEditing {
        s: Option<usize>,
    },
    ClusterVertexDeletion,
    CoClusterVertexDeletion,
    HighlyConnectedDeletion {
        max_clusters: Option<usize>,
    },
    IsolatedSubgraph {
        size: usize,
    },
    SeededSubgraph {
        seeds: NameList,
        extra: usize,
    },
    /// It has p or q or both. `around` is empty, or has the one vertex to find a cluster around.
    LocalPartition {
        measure: Measure,
        p: Option<usize>,
        q: Option<Decimal>,
        around: NameList,
    },
    BoundedSize {
        budget: Decimal,
        terminals: NameList,
    },
    Modularity {
        resolution: Resolution,
    },
    Cpm {
        resolution: Resolution,
    },
}

impl Problem {
    /// Refuses options that are foreign, missing or malformed.
    pub fn new(kind: Kind, options: &ProblemOptions) -> Result<Self> {
        options.check(kind)?;
        let needs = |what: &str| Error::from(format!("{kind} needs {what}"));
        Ok(match kind {
            Kind::ClusterEditing => Self::ClusterEditing,
            Kind::SplexEditing => Self::SplexEditing { s: options.s },
            Kind::ClusterVertexDeletion => Self::ClusterVertexDeletion,
            Kind::CoClusterVertexDeletion => Self::CoClusterVertexDeletion,
            Kind::HighlyConnectedDeletion => {
                Self::HighlyConnectedDeletion { max_clusters: options.max_clusters }
            }
            Kind::IsolatedSubgraph => match options.size.ok_or_else(|| needs("--size N"))? {
                0 => return Err(needs("a --size of at least 1")),
                size => Self::IsolatedSubgraph { size },
            },
            Kind::SeededSubgraph => {
                let seeds = options.seeds.clone().ok_or_else(|| needs("--seeds A,B"))?;
                let extra = options.extra.ok_or_else(|| needs("--extra N"))?;
                if seeds.names.is_empty() && extra == 0 {
                    return Err(needs("a seed, or an --extra of at least 1"));
                }
                Self::SeededSubgraph { seeds, extra }
            }
            Kind::LocalPartition => {
                let measure = options.measure.ok_or_else(|| needs("--measure size, nonedge or nondeg"))?;
                if options.p.is_none() && options.q.is_none() {
                    return Err(needs("--p P, --q Q or both"));
                }
                let q = optional_number("--q", &options.q)?;
                Self::LocalPartition { measure, p: options.p, q, around: NameList::of(&options.vertex) }
            }
            Kind::BoundedSize => Self::BoundedSize {
                budget: optional_number("--budget", &options.budget)?.ok_or_else(|| needs("--budget B"))?,
                terminals: options.terminals.clone().unwrap_or_default(),
            },
            Kind::Modularity => {
                Self::Modularity { resolution: resolution(options.resolution.as_deref().unwrap_or("1"))? }
            }
            Kind::Cpm => {
                let text = options.resolution.as_ref().ok_or_else(|| needs("--resolution R"))?;
                Self::Cpm { resolution: resolution(text)? }
            }
        })
    }

    /// The budget or q, which shares the weights' unit.
    pub fn limit(&self) -> Option<Decimal> {
        match *self {
            Self::BoundedSize { budget, .. } => Some(budget),
            Self::LocalPartition { q, .. } => q,
            _ => None,
        }
    }

    /// The checker's problem on this graph, with 0 for the limit, whose unit is not known yet.
    pub fn on(&self, graph: &GivenGraph, notices: &mut Vec<String>) -> Result<checker::Problem> {
        use checker::Problem as Posed;
        Ok(match self {
            Self::ClusterEditing => Posed::ClusterEditing,
            &Self::SplexEditing { s: Some(s) } => Posed::SplexEditing { s },
            Self::SplexEditing { s: None } => {
                let s = graph.s.ok_or("splex-editing needs --s S")?;
                notices.push(format!("took s = {s} from the file"));
                Posed::SplexEditing { s }
            }
            Self::ClusterVertexDeletion => Posed::ClusterVertexDeletion,
            Self::CoClusterVertexDeletion => Posed::CoClusterVertexDeletion,
            &Self::HighlyConnectedDeletion { max_clusters } => {
                Posed::HighlyConnectedDeletion { max_clusters }
            }
            &Self::IsolatedSubgraph { size } => Posed::IsolatedSubgraph { size },
            Self::SeededSubgraph { seeds, extra } => {
                Posed::SeededSubgraph { seeds: seeds.find("--seeds", &graph.names)?, extra: *extra }
            }
            Self::LocalPartition { measure, p, around, .. } => Posed::LocalPartition {
                measure: *measure,
                limit: p.map_or(Limit::Boundary(0), Limit::Measure),
                vertex: around.find("--vertex", &graph.names)?.pop(),
            },
            Self::BoundedSize { terminals, .. } => {
                Posed::BoundedSize { budget: 0, terminals: terminals.find("--terminals", &graph.names)? }
            }
            &Self::Modularity { resolution } => Posed::Modularity { resolution },
            &Self::Cpm { resolution } => Posed::Cpm { resolution },
        })
    }
}

fn resolution(text: &str) -> Result<Resolution> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let (above, below) = (number("--resolution", above)?, number("--resolution", below)?);
    if above.is_negative() || below <= Decimal::ZERO {
        return Err(format!("--resolution must be 0 or more, not {}", shown(text)).into());
    }
    Ok(in_lowest_terms(above, below)
        .ok_or("--resolution is too large or too precise for exact arithmetic: round it")?)
}

fn in_lowest_terms(above: Decimal, below: Decimal) -> Option<Resolution> {
    let decimals = above.decimals().max(below.decimals()) as i32;
    let (above, below) = (above.units(decimals)?, below.units(decimals)?);
    let (mut divisor, mut rest) = (below, above);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    Some(Resolution {
        numerator: (above / divisor).try_into().ok()?,
        denominator: (below / divisor).try_into().ok()?,
    })
}
