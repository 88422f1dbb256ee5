//! Each problem as clauses, and its cost as the largest of some weighted sums.
//!
//! A partition has a variable per pair, made transitive, so it has one model and no symmetry is left
//! to break. Helper literals are only forced to be true, so a model may overstate its solution's cost
//! but never understates it.

use clustercert_checker::{Cost, Instance, Limit, Measure, Problem, Vertex};
use varisat::Lit;

use super::counter::{Sum, limit, limit_if};
use super::formula::Formula;
use crate::candidates::{Candidates, may_miss};
use crate::meaning::{Meaning, asks_for_partition, belong_together};
use crate::pair_costs::{PairCosts, pairs};
use crate::query::{Query, Unknown, limit_vertices};

pub const MOST_VERTICES: usize = 1000;

pub struct Encoding<'a> {
    pub formula: Formula<'a>,
    /// The cost is the largest of these, of which there is at least one.
    pub costs: Vec<Sum>,
    /// The literal of each pair. Empty unless a solution is a partition.
    pub together: Vec<Vec<Lit>>,
}

/// The plain encoding. Its models are the solutions of cost at most `query.at_most`.
pub fn encode<'a>(query: &Query<'a>, most_clauses: usize) -> Result<Encoding<'a>, Unknown> {
    let mut encoder = Encoder::new(query, most_clauses)?;
    if asks_for_partition(&query.instance.problem) {
        let n = query.instance.graph.vertex_count();
        encoder.formula.room_for(n * n.saturating_sub(1) * n.saturating_sub(2) / 2)?;
        encoder.add_pairs(&Candidates::all(query.instance));
        add_transitivity(&mut encoder.formula, &encoder.together)?;
    }
    let mut encoding = encoder.finish(query)?;
    if let Some(most) = query.at_most {
        for cost in &encoding.costs {
            limit(&mut encoding.formula, cost, most)?;
        }
    }
    Ok(encoding)
}

/// The same with only the candidate pairs, and with transitivity and the cost left to the search.
pub fn encode_for_search<'a>(query: &Query<'a>, most_clauses: usize) -> Result<Encoding<'a>, Unknown> {
    let mut encoder = Encoder::new(query, most_clauses)?;
    if asks_for_partition(&query.instance.problem) {
        encoder.add_pairs(&Candidates::new(query, &PairCosts::new(query.instance))?);
    }
    encoder.finish(query)
}

/// Two vertices that are both together with a third are together.
pub fn add_transitivity(formula: &mut Formula, together: &[Vec<Lit>]) -> Result<(), Unknown> {
    for v in 0..together.len() {
        for u in 0..v {
            for w in (0..together.len()).filter(|&w| w != u && w != v) {
                formula.clause(&[!together[u][w], !together[v][w], together[u][v]])?;
            }
        }
    }
    Ok(())
}

/// For each vertex, the literal that puts it in this cluster.
type Cluster = [Lit];

struct Encoder<'a> {
    instance: &'a Instance,
    formula: Formula<'a>,
    together: Vec<Vec<Lit>>,
}

impl<'a> Encoder<'a> {
    fn new(query: &Query<'a>, most_clauses: usize) -> Result<Self, Unknown> {
        limit_vertices(query.instance, MOST_VERTICES, "the SAT encoding")?;
        Ok(Self {
            instance: query.instance,
            formula: Formula::new(query, most_clauses),
            together: Vec::new(),
        })
    }

    /// Adds what the problem asks of a solution.
    fn finish(mut self, query: &Query) -> Result<Encoding<'a>, Unknown> {
        let mut costs = match &self.instance.problem {
            problem if problem.deletes_vertices() => vec![self.vertex_deletion(query)?],
            problem if problem.is_one_cluster() => self.one_cluster()?,
            _ => self.partition(query)?,
        };
        if costs.is_empty() {
            costs.push(Sum::default());
        }
        Ok(Encoding { formula: self.formula, costs, together: self.together })
    }

    /// What is kept has no three vertices of which just two pairs belong together.
    fn vertex_deletion(&mut self, query: &Query) -> Result<Sum, Unknown> {
        let instance = self.instance;
        let vertices = instance.graph.vertices();
        let deleted: Vec<_> = vertices.clone().map(|v| self.formula.variable(Meaning::Deleted(v))).collect();
        for middle in vertices.clone() {
            query.go_on()?;
            let ends: Vec<_> =
                vertices.clone().filter(|&v| v != middle && belong_together(instance, v, middle)).collect();
            for (i, &u) in ends.iter().enumerate() {
                for &v in ends[..i].iter().filter(|&&v| !belong_together(instance, u, v)) {
                    self.formula.clause(&[u, middle, v].map(|v| deleted[v as usize]))?;
                }
            }
        }
        Ok(Sum::count(deleted))
    }

    fn one_cluster(&mut self) -> Result<Vec<Sum>, Unknown> {
        let (graph, problem) = (&self.instance.graph, &self.instance.problem);
        let cluster: Vec<_> = graph.vertices().map(|v| self.formula.variable(Meaning::Member(v))).collect();
        for &v in problem.marked_vertices() {
            self.formula.clause(&[cluster[v as usize]])?;
        }
        match *problem {
            Problem::LocalPartition { measure, limit, .. } => {
                self.local_sides(&cluster, graph.vertices(), measure, limit)
            }
            Problem::SeededSubgraph { ref seeds, extra } => {
                self.highly_connected_of_size(&cluster, seeds.len() as Cost + extra as Cost)?;
                let mut outside = Sum::default();
                for (u, v, weight) in graph.edges() {
                    let either_is_out = [u, v].map(|end| [!cluster[end as usize], self.formula.truth]);
                    outside.add(self.formula.implied_by(&either_is_out)?, weight.into());
                }
                Ok(vec![outside])
            }
            Problem::IsolatedSubgraph { size } => {
                self.highly_connected_of_size(&cluster, size as Cost)?;
                Ok(vec![self.load(&cluster)?])
            }
            _ => unreachable!("only three problems ask for one cluster"),
        }
    }

    fn highly_connected_of_size(&mut self, cluster: &Cluster, size: Cost) -> Result<(), Unknown> {
        let graph = &self.instance.graph;
        // The empty set is no cluster.
        self.formula.clause(cluster)?;
        limit(&mut self.formula, &Sum::count(cluster.iter().copied()), size)?;
        limit(&mut self.formula, &Sum::count(cluster.iter().map(|&v| !v)), cluster.len() as Cost - size)?;
        let needed = if size == 1 { 0 } else { size / 2 + 1 };
        for v in graph.vertices() {
            let lost = Sum::count(graph.neighbours(v).iter().map(|&u| !cluster[u as usize]));
            limit_if(&mut self.formula, cluster[v as usize], &lost, graph.degree(v) as Cost - needed)?;
        }
        Ok(())
    }

    fn partition(&mut self, query: &Query) -> Result<Vec<Sum>, Unknown> {
        let instance = self.instance;
        let together = self.together.clone();
        let costs = PairCosts::new(instance);
        let mut cost = Sum { constant: costs.apart, terms: Vec::new() };
        let may_miss = may_miss(instance);
        let mut missed = vec![Sum::default(); together.len()];
        for (u, v) in pairs(instance) {
            let mut charged = together[u as usize][v as usize];
            if may_miss > 0 && charged != !self.formula.truth && !instance.graph.adjacent(u, v) {
                let left_out = self.formula.variable(Meaning::LeftOut(u, v));
                self.formula.clause(&[!left_out, charged])?;
                missed[u as usize].add(left_out, 1);
                missed[v as usize].add(left_out, 1);
                charged = self.formula.implied_by(&[[charged, !left_out]])?;
            }
            cost.add(charged, costs.together(u, v));
        }
        self.limit_all(&missed, may_miss as Cost)?;
        match instance.problem {
            Problem::HighlyConnectedDeletion { max_clusters } => {
                self.all_highly_connected(&together)?;
                if let Some(most) = max_clusters {
                    self.limit_clusters(&together, most)?;
                }
            }
            Problem::BoundedSize { budget, ref terminals } => {
                for (i, &a) in terminals.iter().enumerate() {
                    for &b in &terminals[..i] {
                        self.formula.clause(&[!together[a as usize][b as usize]])?;
                    }
                }
                for cluster in &together {
                    query.go_on()?;
                    let load = self.load(cluster)?;
                    limit(&mut self.formula, &load, budget.into())?;
                }
            }
            Problem::LocalPartition { measure, limit, .. } => {
                let mut costs = Vec::new();
                for (v, cluster) in instance.graph.vertices().zip(&together) {
                    costs.extend(self.local_sides(cluster, v..v + 1, measure, limit)?);
                }
                return Ok(costs);
            }
            _ => {}
        }
        Ok(vec![cost])
    }

    /// Row v of `together` is then the cluster of v.
    fn add_pairs(&mut self, candidates: &Candidates) {
        let n = self.instance.graph.vertex_count();
        self.together = vec![vec![self.formula.truth; n]; n];
        for (u, v) in pairs(self.instance) {
            let literal = if candidates.contains(u, v) {
                self.formula.variable(Meaning::Together(u, v))
            } else {
                !self.formula.truth
            };
            self.together[u as usize][v as usize] = literal;
            self.together[v as usize][u as usize] = literal;
        }
    }

    /// More than half of a cluster is adjacent to v just if v has two more neighbours in it than others.
    fn all_highly_connected(&mut self, together: &[Vec<Lit>]) -> Result<(), Unknown> {
        let graph = &self.instance.graph;
        for (v, cluster) in graph.vertices().zip(together) {
            let others = graph.vertices().filter(|&u| u != v);
            let company: Vec<_> = others.clone().map(|u| [cluster[u as usize], self.formula.truth]).collect();
            let has_company = self.formula.implied_by(&company)?;
            let against = Sum::count(others.map(|u| cluster[u as usize] ^ graph.adjacent(u, v)));
            limit_if(&mut self.formula, has_company, &against, graph.degree(v) as Cost - 2)?;
        }
        Ok(())
    }

    /// Counts each cluster at its lowest vertex.
    fn limit_clusters(&mut self, together: &[Vec<Lit>], most: usize) -> Result<(), Unknown> {
        let lowest: Vec<_> = together.iter().map(|_| self.formula.fresh()).collect();
        for (v, cluster) in together.iter().enumerate() {
            self.formula.clause(&[&cluster[..v], &[lowest[v]]].concat())?;
        }
        limit(&mut self.formula, &Sum::count(lowest), most as Cost)
    }

    /// Limits the given side of a cluster, and returns the other. Non-neighbours are counted at `centres`.
    fn local_sides(
        &mut self,
        cluster: &Cluster,
        centres: std::ops::Range<Vertex>,
        measure: Measure,
        given: Limit,
    ) -> Result<Vec<Sum>, Unknown> {
        let graph = &self.instance.graph;
        let measures = match measure {
            Measure::Size => vec![Sum::count(cluster.iter().copied())],
            Measure::Nonedge => vec![self.missing_inside(cluster, pairs(self.instance))?],
            Measure::Nondeg => centres
                .map(|v| self.missing_inside(cluster, graph.vertices().filter(|&u| u != v).map(|u| (u, v))))
                .collect::<Result<_, _>>()?,
        };
        let boundary = vec![self.load(cluster)?];
        match given {
            Limit::Measure(p) => self.limit_all(&measures, p as Cost).map(|()| boundary),
            Limit::Boundary(q) => self.limit_all(&boundary, q.into()).map(|()| measures),
        }
    }

    fn missing_inside(
        &mut self,
        cluster: &Cluster,
        pairs: impl Iterator<Item = (Vertex, Vertex)>,
    ) -> Result<Sum, Unknown> {
        let mut missing = Sum::default();
        for (u, v) in pairs.filter(|&(u, v)| !self.instance.graph.adjacent(u, v)) {
            missing.add(self.formula.implied_by(&[[cluster[u as usize], cluster[v as usize]]])?, 1);
        }
        Ok(missing)
    }

    /// The boundary plus the vertex weights, which are 0 in the problems that have none.
    fn load(&mut self, cluster: &Cluster) -> Result<Sum, Unknown> {
        let graph = &self.instance.graph;
        let mut load = Sum::default();
        for (u, v, weight) in graph.edges() {
            let (u, v) = (cluster[u as usize], cluster[v as usize]);
            load.add(self.formula.implied_by(&[[u, !v], [!u, v]])?, weight.into());
        }
        for v in graph.vertices() {
            load.add(cluster[v as usize], graph.vertex_weight(v).into());
        }
        Ok(load)
    }

    fn limit_all(&mut self, sums: &[Sum], bound: Cost) -> Result<(), Unknown> {
        for sum in sums {
            limit(&mut self.formula, sum, bound)?;
        }
        Ok(())
    }
}
