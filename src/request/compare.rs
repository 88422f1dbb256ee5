//! Whether a certificate is about a given graph.
//!
//! The certificate shows whether weights, directions and loops were used, and how the weights were
//! rounded, so the graph is weighed in the same way. Vertices go by name, in any order.

use clustercert_checker::{Graph, Instance, Link, Problem, Vertex, Weight};
use rustc_hash::FxHashMap;

use super::graph::GivenGraph;
use super::grid::Step;
use super::merge::{Repeats, Rules, merge};
use super::options::ProblemOptions;
use super::pose::{Draft, Posed};
use super::weighing::Weighing;
use crate::kind::Kind;
use crate::text::number::Decimal;
use crate::text::{Result, counted};

pub enum Comparison {
    /// With the graph as it was posed to match, which says what the certificate leaves out.
    Same(Box<Posed>),
    /// With the first difference.
    Different(String),
}

/// Of `options`, only those about weighing count.
pub fn compare(claimed: &Instance, graph: &GivenGraph, options: &ProblemOptions) -> Result<Comparison> {
    options.check_reading(Kind::of(&claimed.problem))?;
    let asked = Weighing::new(options)?;
    let like = Weighing {
        weighted: asked.weighted || is_weighted(claimed),
        directed: asked.directed || (claimed.is_directed() && !(asked.as_given && graph.arc_count() > 0)),
        loops: asked.loops || claimed.has_loops(),
        ..asked
    };
    let first = compare_as(claimed, graph, &like);
    let may_be_summed = matches!(asked.repeats, None | Some(Repeats::Sum)) && claimed.has_edge_weights();
    if matches!(first, Ok(Comparison::Same(_))) || !may_be_summed || !has_repeats(graph) {
        return first;
    }
    // A certificate does not show whether its weights are sums of weights, or of listings.
    for weighted in [true, asked.weighted] {
        let summed = Weighing { weighted, repeats: Some(Repeats::Sum), ..like };
        if let Ok(Comparison::Same(mut posed)) = compare_as(claimed, graph, &summed) {
            posed
                .notices
                .push("the certificate has the sum of each edge's listings, as with --repeats sum".into());
            return Ok(Comparison::Same(posed));
        }
    }
    first
}

/// The first way in which two instances differ, their problems' options included.
pub fn difference(claimed: &Instance, read: &Instance) -> Option<String> {
    let (ours, theirs) = (claimed.problem_with_options(), read.problem_with_options());
    if ours != theirs {
        return Some(format!("it is about {ours}, and not about {theirs}"));
    }
    (Sides { claimed, read }).agree().err()
}

fn is_weighted(claimed: &Instance) -> bool {
    match claimed.problem {
        _ if claimed.rounding.is_some() => true,
        Problem::IsolatedSubgraph { .. } => {
            claimed.graph.vertices().any(|v| claimed.graph.vertex_weight(v) != 0)
        }
        _ => claimed.has_edge_weights() || claimed.priced_non_edges.is_some(),
    }
}

fn has_repeats(graph: &GivenGraph) -> bool {
    merge(graph, Rules { loops: true, ..Rules::default() }).is_ok_and(|merged| merged.changes.merged > 0)
}

fn compare_as(claimed: &Instance, graph: &GivenGraph, weighing: &Weighing) -> Result<Comparison> {
    let step = match (weighing.decimals, claimed.rounding) {
        (None, None) => None,
        (None, Some(rounding)) => Some(Step { decimals: rounding.decimals, needed: rounding.needed }),
        (Some(decimals), Some(rounding)) if rounding.needed => {
            Some(Step { decimals: rounding.decimals.min(decimals.into()), needed: true })
        }
        (Some(decimals), _) => Some(Step { decimals: decimals.into(), needed: false }),
    };
    let missing_cost = weighing.missing_cost.or(value(claimed, claimed.missing_cost));
    let draft = Draft { problem: claimed.problem.clone(), limit: None, step, notices: graph.notices.clone() };
    let posed = draft.pose(&Weighing { missing_cost, ..*weighing }, graph)?;
    if posed.instance.problem != claimed.problem {
        return Ok(Comparison::Different("the file's weights do not fit its resolution".into()));
    }
    Ok(match (Sides { claimed, read: &posed.instance }).agree() {
        Ok(()) => Comparison::Same(Box::new(posed)),
        Err(difference) => Comparison::Different(difference),
    })
}

fn value(instance: &Instance, weight: Weight) -> Option<Decimal> {
    Decimal::new(weight.into(), -i64::from(instance.grid()))
}

/// `Err` is the first difference.
type Agreement<T = ()> = std::result::Result<T, String>;

struct Sides<'a> {
    claimed: &'a Instance,
    read: &'a Instance,
}

impl Sides<'_> {
    fn agree(&self) -> Agreement {
        let Self { claimed, read } = *self;
        if size(claimed) != size(read) {
            return Err(format!("it has {}, and the file has {}", size(claimed), size(read)));
        }
        let image = self.match_vertices()?;
        let noun = if claimed.is_directed() { "arc" } else { "edge" };
        self.match_links(noun, claimed.links(), |u, v| {
            read.link_weight(image[u as usize], image[v as usize])
        })?;
        if claimed.problem.is_editing() {
            let (ours, theirs) = (claimed.priced_non_edges.as_ref(), read.priced_non_edges.as_ref());
            let priced = ours.into_iter().flat_map(Graph::edges);
            self.match_links("priced non-edge", priced, |u, v| {
                theirs?.weight(image[u as usize], image[v as usize])
            })?;
            if ours.map_or(0, Graph::edge_count) < theirs.map_or(0, Graph::edge_count) {
                return Err("the file has more priced non-edges".into());
            }
            self.match_weight(|| "its missing edge".into(), claimed.missing_cost, read.missing_cost)?;
        }
        self.match_rounding()
    }

    /// Each claimed vertex's number in the graph that was read.
    fn match_vertices(&self) -> Agreement<Vec<Vertex>> {
        let Self { claimed, read } = *self;
        let positions: FxHashMap<&str, Vertex> = read.names.iter().map(String::as_str).zip(0..).collect();
        let mut image = Vec::new();
        for v in claimed.graph.vertices() {
            let what = || format!("its vertex {}", claimed.printable_name(v));
            let &theirs =
                positions.get(claimed.name(v)).ok_or_else(|| format!("{} is not in the file", what()))?;
            self.match_weight(what, claimed.graph.vertex_weight(v), read.graph.vertex_weight(theirs))?;
            image.push(theirs);
        }
        Ok(image)
    }

    fn match_links(
        &self,
        noun: &str,
        ours: impl Iterator<Item = Link>,
        their_weight: impl Fn(Vertex, Vertex) -> Option<Weight>,
    ) -> Agreement {
        for (u, v, weight) in ours {
            let what = || {
                format!("its {noun} {} - {}", self.claimed.printable_name(u), self.claimed.printable_name(v))
            };
            let theirs = their_weight(u, v).ok_or_else(|| format!("{} is not in the file", what()))?;
            self.match_weight(what, weight, theirs)?;
        }
        Ok(())
    }

    fn match_weight(&self, what: impl Fn() -> String, ours: Weight, theirs: Weight) -> Agreement {
        let are_equal = match self.claimed.grid() == self.read.grid() {
            true => ours == theirs,
            false => value(self.read, theirs).is_some_and(|theirs| value(self.claimed, ours) == Some(theirs)),
        };
        if are_equal {
            return Ok(());
        }
        let (ours, theirs) = (self.claimed.spell_weight(ours), self.read.spell_weight(theirs));
        Err(format!("{} weighs {ours}, and in the file {theirs}", what()))
    }

    /// The stated error is true of this graph only if its weights moved no more than is stated.
    fn match_rounding(&self) -> Agreement {
        match (self.claimed.rounding, self.read.rounding) {
            (_, None) => Ok(()),
            (Some(stated), Some(actual))
                if stated.decimals == actual.decimals && stated.change >= actual.change =>
            {
                Ok(())
            }
            _ => Err("the file's weights are further from its own than it states".into()),
        }
    }
}

fn size(instance: &Instance) -> String {
    let links = counted(instance.link_count(), if instance.is_directed() { "arc" } else { "edge" });
    format!("{} and {links}", counted(instance.graph.vertex_count(), "vertex"))
}
