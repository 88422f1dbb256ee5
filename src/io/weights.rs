//! Which of a file's weights a problem uses, and in what unit.

use std::path::Path;

use clustercert_checker::{Graph, Instance, Problem, Vertex, Weight};

use super::{
    decode::{decode, load, source_name},
    error::{Error, Result, counted, shown},
    graph_file::GraphFile,
    limits::MOST_DECIMALS,
    names::Lookup,
    number::{Decimal, is_number},
    table::{Separator, all_rows},
};

const TOO_LARGE: &str = "too large or too precise for exact arithmetic: round the weights";

pub struct Weighing<'a> {
    pub weighted: bool,
    pub threshold: Option<Decimal>,
    pub missing_cost: Option<Decimal>,
    pub vertex_weights: Option<&'a Path>,
    /// The budget or q, which shares the weights' unit.
    pub limit: Option<Decimal>,
}

type Pairs = Vec<(Vertex, Vertex, Decimal)>;

impl Weighing<'_> {
    pub fn instance(
        &self,
        problem: &Problem,
        file: &GraphFile,
        notices: &mut Vec<String>,
    ) -> Result<Instance> {
        let always = matches!(problem, Problem::BoundedSize { .. });
        let uses_edges = always || (self.weighted && problem.uses_edge_weights());
        let vertex_weights = self.vertex_weights(problem, file, notices)?;
        self.report_edge_weights(problem, uses_edges, file, notices)?;
        let (edges, non_edges) =
            if uses_edges { self.weighed_pairs(problem, file)? } else { Default::default() };

        let missing_cost = self.missing_cost.unwrap_or(Decimal::ONE);
        let pair_weights = edges.iter().chain(&non_edges).map(|pair| pair.2);
        let all = pair_weights.chain(vertex_weights.iter().copied()).chain([missing_cost]);
        let finest = all.chain(self.limit.filter(|_| uses_edges)).max_by_key(|weight| weight.decimals());
        let decimals = finest.map_or(0, Decimal::decimals);
        if let Some(finest) = finest.filter(|_| decimals > MOST_DECIMALS) {
            return Err(format!("{finest} has more than {MOST_DECIMALS} decimals: round the weights").into());
        }
        let scaled = |pairs: Pairs| -> Result<Vec<_>> {
            pairs.into_iter().map(|(u, v, weight)| Ok((u, v, in_units(weight, decimals)?))).collect()
        };
        let unit = Weight::pow(10, decimals);
        let edges =
            if uses_edges { scaled(edges)? } else { self.kept(file).map(|(u, v, _)| (u, v, unit)).collect() };
        if let Some(threshold) = self.threshold {
            let (kept, all) = (edges.len(), counted(file.edges.len(), "edge"));
            notices.push(format!("{kept} of {all} reach the threshold {threshold}"));
        }
        let n = file.names.len();
        let mut vertex_weights =
            vertex_weights.iter().map(|&w| in_units(w, decimals)).collect::<Result<Vec<_>>>()?;
        vertex_weights.resize(n, 0);
        let graph = |vertex_weights, edges| {
            Graph::new(vertex_weights, edges).map_err(|cause| Error::from(cause).in_file(&file.source))
        };
        Ok(Instance {
            decimals,
            priced_non_edges: match non_edges.is_empty() {
                true => None,
                false => Some(graph(vec![0; n], scaled(non_edges)?)?),
            },
            missing_cost: if problem.is_editing() { in_units(missing_cost, decimals)? } else { 1 },
            ..Instance::named(problem.clone(), graph(vertex_weights, edges)?, file.names.clone())
        })
    }

    fn kept<'a>(&'a self, file: &'a GraphFile) -> impl Iterator<Item = (Vertex, Vertex, Decimal)> + 'a {
        listed(file).filter(|edge| self.threshold.is_none_or(|threshold| edge.2 >= threshold))
    }

    /// The edges with their weights, and the non-edges with their insertion costs.
    fn weighed_pairs(&self, problem: &Problem, file: &GraphFile) -> Result<(Pairs, Pairs)> {
        if !problem.is_editing() {
            let edges: Pairs = self.kept(file).collect();
            if let Some(&(u, v, weight)) = edges.iter().find(|edge| edge.2.is_negative()) {
                let [u, v] = [u, v].map(|end| shown(&file.names[end as usize]));
                let cause = format!(
                    "the edge {u} {v} weighs {weight}, and {} takes no negative weights; --threshold 0 drops them",
                    problem.name()
                );
                return Err(Error::from(cause).in_file(&file.source));
            }
            return Ok((edges, Vec::new()));
        }
        let Some(threshold) = self.threshold else {
            let (mut non_edges, edges): (Pairs, Pairs) = listed(file).partition(|edge| edge.2.is_negative());
            non_edges.iter_mut().for_each(|pair| pair.2 = pair.2.negated());
            non_edges.extend(&file.non_edges);
            return Ok((edges, non_edges));
        };
        let (mut edges, mut non_edges) = (Vec::new(), Vec::new());
        for (u, v, weight) in
            listed(file).chain(file.non_edges.iter().map(|&(u, v, cost)| (u, v, cost.negated())))
        {
            let rest = weight.checked_add(threshold.negated());
            match rest.ok_or_else(|| format!("{weight} less the threshold is {TOO_LARGE}"))? {
                rest if rest.is_negative() => non_edges.push((u, v, rest.negated())),
                rest => edges.push((u, v, rest)),
            }
        }
        Ok((edges, non_edges))
    }

    /// Refuses edge weights that are needed and unusable, and tells of those that go unused.
    fn report_edge_weights(
        &self,
        problem: &Problem,
        used: bool,
        file: &GraphFile,
        notices: &mut Vec<String>,
    ) -> Result<()> {
        let present = file.weights.is_some() || !file.non_edges.is_empty();
        if used || self.threshold.is_some() {
            if let Some(fault) = &file.weight_fault {
                return Err(fault.clone());
            } else if file.without_weight > 0 {
                notices.push(format!(
                    "took 1 for the missing weight of {}",
                    counted(file.without_weight, "edge")
                ));
            } else if !present && !file.edges.is_empty() && self.threshold.is_some() {
                let cause = "--threshold needs edge weights, and there are none; --columns A,B,W picks them";
                return Err(Error::from(cause).in_file(&file.source));
            } else if !present && self.weighted {
                notices.push("the file has no edge weights: every edge weighs 1".into());
            }
        }
        if present && !used {
            let mut notice = String::from("ignored the edge weights");
            let not_positive = self.kept(file).filter(|edge| edge.2 <= Decimal::ZERO).count();
            if self.threshold.is_some() {
                notice += " but for the threshold";
            } else if not_positive > 0 {
                notice +=
                    &format!(", and so took {} of weight 0 or less as edges", counted(not_positive, "pair"));
            }
            notices.push(match problem.uses_edge_weights() {
                true => notice + " (--weighted uses them)",
                false => format!("{notice} ({} has no weighted form)", problem.name()),
            });
        }
        Ok(())
    }

    /// One per vertex, or none at all where they are all 0.
    fn vertex_weights(
        &self,
        problem: &Problem,
        file: &GraphFile,
        notices: &mut Vec<String>,
    ) -> Result<Vec<Decimal>> {
        let always = matches!(problem, Problem::BoundedSize { .. });
        let (given, source) = if let Some(path) = self.vertex_weights {
            let source = source_name(path);
            let given = parse_vertex_weights(load(path)?, &file.names, notices);
            (given.map_err(|error| error.in_file(&source))?, source)
        } else if always || (self.weighted && problem.uses_vertex_weights()) {
            if let Some(fault) = &file.vertex_weight_fault {
                return Err(fault.clone());
            } else if file.vertex_weights.is_empty() && !always {
                let cause =
                    "uses vertex weights only, and the file has none; --vertex-weights FILE gives them";
                return Err(format!("{} --weighted {cause}", problem.name()).into());
            }
            (file.vertex_weights.clone(), file.source.clone())
        } else {
            notices.extend((!file.vertex_weights.is_empty()).then(|| "ignored the vertex weights".into()));
            return Ok(Vec::new());
        };
        let default = if always { Decimal::ONE } else { Decimal::ZERO };
        let mut weights = vec![None; file.names.len()];
        for &(v, weight) in &given {
            let earlier = weights[v as usize].replace(weight).filter(|&earlier| earlier != weight);
            let name = || shown(&file.names[v as usize]);
            let cause = match earlier {
                Some(earlier) => format!("the vertex {} has two weights, {earlier} and {weight}", name()),
                None if weight.is_negative() => {
                    format!("the vertex {} has the negative weight {weight}", name())
                }
                None => continue,
            };
            return Err(Error::from(cause).in_file(&source));
        }
        let unlisted = weights.iter().filter(|weight| weight.is_none()).count();
        if unlisted > 0 && (!given.is_empty() || self.vertex_weights.is_some()) {
            notices.push(format!("took {default} for the missing weight of {}", counted(unlisted, "vertex")));
        }
        Ok(weights.into_iter().map(|weight| weight.unwrap_or(default)).collect())
    }
}

fn listed(file: &GraphFile) -> impl Iterator<Item = (Vertex, Vertex, Decimal)> + '_ {
    let weight = |index: usize| file.weights.as_ref().map_or(Decimal::ONE, |weights| weights[index]);
    file.edges.iter().enumerate().map(move |(index, &(u, v))| (u, v, weight(index)))
}

/// Rounds down.
pub fn in_units(number: Decimal, decimals: u32) -> Result<Weight> {
    let units = number.units(decimals).filter(|units| units.unsigned_abs() <= 1 << 60);
    Ok(units.ok_or_else(|| format!("{number}, at {decimals} decimals, is {TOO_LARGE}"))? as Weight)
}

/// A vertex and its weight on each line, or one weight a line in vertex order.
pub fn parse_vertex_weights(
    bytes: Vec<u8>,
    names: &[String],
    notices: &mut Vec<String>,
) -> Result<Vec<(Vertex, Decimal)>> {
    let (text, lookup) = (decode(bytes, None, notices)?, Lookup::new(names));
    let is_name = |name: &str| lookup.get(name).is_some();
    let mut separator = Separator::of(&text);
    let mut rows = all_rows(&text, separator, is_name)?;
    if separator == Separator::Byte(b',') && rows.iter().skip(1).any(|row| row.fields.len() == 1) {
        separator = Separator::Blanks;
        rows = all_rows(&text, separator, is_name)?;
    }
    let is_heading = |fields: &[_]| -> bool {
        let fields: &[std::borrow::Cow<str>] = fields;
        let nameless = fields[0].is_empty() && fields.len() == 2;
        nameless || (!is_name(&fields[0]) && !fields.last().is_some_and(|last| is_number(last)))
    };
    let headings = rows.iter().take_while(|row| is_heading(&row.fields)).count();
    let numbered =
        rows[..headings].last().is_some_and(|row| row.fields.len() == 3 && row.fields[0].is_empty());
    let rows = &rows[headings..];
    let in_order = rows.iter().all(|row| row.fields.len() == 1);
    if in_order && rows.len() != names.len() {
        let (weights, vertices) = (counted(rows.len(), "weight"), counted(names.len(), "vertex"));
        return Err(format!("there are {weights} for {vertices}").into());
    }
    let entries = rows.iter().zip(0..).map(|(row, position)| {
        let (v, weight) = match &row.fields[usize::from(numbered)..] {
            [weight] if in_order => (position, weight),
            [name, weight] => (lookup.find(name).map_err(|cause| Error::at(row.line, cause))?, weight),
            _ => return Err(Error::at(row.line, "expected a vertex and its weight")),
        };
        let not_a_number = || Error::at(row.line, format!("the weight {} is not a number", shown(weight)));
        Ok((v, Decimal::parse(weight).ok_or_else(not_a_number)?))
    });
    entries.collect()
}
