//! Each problem as a plain integer program, with all its rows.
//!
//! Where the cost and the constraints speak of pairs, a partition is a variable per pair with the
//! triangle inequalities. Where they speak of a cluster's boundary, each vertex chooses the lowest
//! vertex of its cluster instead. Either way a partition has one encoding.

use clustercert_checker::{Cost, Instance, Limit, Measure, Problem, Vertex};

use super::pairs::Pairs;
use super::program::{ONE, Program, Terms, Variable, merged, negated};
use crate::candidates::Candidates;
use crate::meaning::{Meaning, belong_together};
use crate::pair_costs::{PairCosts, common_divisor, pairs};
use crate::query::{Query, Unknown, limit_vertices};

pub const MOST_VERTICES: usize = 1000;

/// Its solutions are those of cost at most `query.at_most`, and its objective is their cost.
pub fn encode<'a>(query: &Query<'a>, most_rows: usize) -> Result<Program<'a>, Unknown> {
    let instance = query.instance;
    limit_vertices(instance, MOST_VERTICES, "the integer program")?;
    let mut encoder = Encoder { instance, program: Program::new(query, most_rows) };
    let objective = match instance.problem {
        Problem::ClusterVertexDeletion | Problem::CoClusterVertexDeletion => {
            encoder.vertex_deletion(query)?
        }
        Problem::IsolatedSubgraph { size } => {
            let cluster = encoder.highly_connected_cluster(size as Cost)?;
            encoder.load(&cluster)
        }
        Problem::SeededSubgraph { ref seeds, extra } => {
            let cluster = encoder.highly_connected_cluster(seeds.len() as Cost + extra as Cost)?;
            encoder.weight_outside(&[cluster])
        }
        Problem::LocalPartition { measure, limit, vertex } => {
            let clusters =
                if vertex.is_some() { vec![encoder.one_cluster()?] } else { encoder.led_clusters()? };
            encoder.local_partition(&clusters, measure, limit, query.at_most)?
        }
        Problem::BoundedSize { budget, ref terminals } => encoder.bounded_size(budget.into(), terminals)?,
        _ => encoder.pair_partition()?,
    };
    let mut program = encoder.program;
    if let Some(most) = query.at_most {
        program.at_most(objective.clone(), most)?;
    }
    program.objective = merged(objective);
    Ok(program)
}

/// One cluster, which may be empty.
struct Cluster {
    /// Whether it has any member.
    used: Variable,
    /// Whether each vertex is in it, for those that can be.
    members: Vec<Option<Variable>>,
    /// The ends and the weight of each edge that can be inside, and a variable that is 0 unless it is.
    inner_edges: Vec<([Vertex; 2], Cost, Variable)>,
}

impl Cluster {
    fn candidates(&self) -> impl Iterator<Item = (Vertex, Variable)> + Clone + '_ {
        (0..).zip(&self.members).filter_map(|(v, member)| Some((v, (*member)?)))
    }

    fn size(&self) -> Terms {
        self.candidates().map(|(_, member)| (member, 1)).collect()
    }

    fn inner_degree(&self, v: Vertex) -> Terms {
        self.inner_edges.iter().filter(|edge| edge.0.contains(&v)).map(|edge| (edge.2, 1)).collect()
    }
}

struct Encoder<'a> {
    instance: &'a Instance,
    program: Program<'a>,
}

impl Encoder<'_> {
    /// Of three vertices of which just two pairs belong together, one is deleted.
    fn vertex_deletion(&mut self, query: &Query) -> Result<Terms, Unknown> {
        let instance = self.instance;
        let deleted: Terms =
            instance.graph.vertices().map(|v| (self.program.variable(Meaning::Deleted(v)), 1)).collect();
        for (u, v) in pairs(instance).filter(|&(u, v)| !belong_together(instance, u, v)) {
            query.go_on()?;
            let links = |&w: &Vertex| [u, v].iter().all(|&end| end != w && belong_together(instance, end, w));
            for w in instance.graph.vertices().filter(links) {
                self.program.at_most([u, v, w].map(|v| (deleted[v as usize].0, -1)), -1)?;
            }
        }
        Ok(deleted)
    }

    fn pair_partition(&mut self) -> Result<Terms, Unknown> {
        let instance = self.instance;
        let n = instance.graph.vertex_count();
        self.program.room_for(n * n.saturating_sub(1) * n.saturating_sub(2) / 2)?;
        let costs = PairCosts::new(instance);
        let together = Pairs::new(instance, &costs, &Candidates::all(instance), &mut self.program)?;
        for (u, v) in pairs(instance) {
            for w in instance.graph.vertices().filter(|&w| w != u && w != v) {
                let triangle = [together.term(u, w, 1), together.term(v, w, 1), together.term(u, v, -1)];
                self.program.at_most(triangle.into_iter().flatten(), 1)?;
            }
        }
        if let Problem::HighlyConnectedDeletion { .. } = instance.problem {
            self.all_highly_connected(&together)?;
        }
        Ok(together.cost)
    }

    /// Unless v is alone, twice its degree in its cluster exceeds the cluster's size. Two members
    /// therefore have a common neighbour in it, which tightens the relaxation.
    fn all_highly_connected(&mut self, together: &Pairs) -> Result<(), Unknown> {
        let graph = &self.instance.graph;
        for v in graph.vertices() {
            let has_company = self.program.helper(1);
            let mut shortfall = vec![(has_company, 2)];
            for u in graph.vertices().filter(|&u| u != v) {
                let pair = together.term(u, v, 1);
                shortfall.extend(together.term(u, v, if graph.adjacent(u, v) { -1 } else { 1 }));
                self.program.at_most(pair.into_iter().chain([(has_company, -1)]), 0)?;
                let common = graph.common_neighbours(u, v).filter_map(|w| together.term(v, w, -1));
                self.program.at_most(common.chain(pair), 0)?;
            }
            self.program.at_most(shortfall, 0)?;
        }
        Ok(())
    }

    fn cluster(&mut self, used: Variable, members: Vec<Option<Variable>>) -> Result<Cluster, Unknown> {
        let mut inner_edges = Vec::new();
        for (u, v, weight) in self.instance.graph.edges() {
            let (Some(first), Some(second)) = (members[u as usize], members[v as usize]) else { continue };
            let inside = if first == used { second } else { self.program.helper(1) };
            if first != used {
                self.program.at_most([(inside, 1), (first, -1)], 0)?;
                self.program.at_most([(inside, 1), (second, -1)], 0)?;
            }
            inner_edges.push(([u, v], weight.into(), inside));
        }
        Ok(Cluster { used, members, inner_edges })
    }

    fn one_cluster(&mut self) -> Result<Cluster, Unknown> {
        let vertices = self.instance.graph.vertices();
        let members: Vec<_> = vertices.map(|v| self.program.variable(Meaning::Member(v))).collect();
        for &v in self.instance.problem.marked_vertices() {
            self.program.at_most([(members[v as usize], -1)], -1)?;
        }
        self.program.at_most(members.iter().map(|&member| (member, -1)), -1)?;
        self.cluster(ONE, members.into_iter().map(Some).collect())
    }

    /// A partition, as the cluster that each vertex leads.
    fn led_clusters(&mut self) -> Result<Vec<Cluster>, Unknown> {
        let n = self.instance.graph.vertex_count();
        self.program.room_for(n * n / 2)?;
        let mut clusters = Vec::new();
        for leader in self.instance.graph.vertices() {
            let used = self.program.variable(Meaning::Leads(leader, leader));
            let mut members = vec![None; leader as usize];
            members.push(Some(used));
            for v in leader + 1..n as Vertex {
                let member = self.program.variable(Meaning::Leads(leader, v));
                self.program.at_most([(member, 1), (used, -1)], 0)?;
                members.push(Some(member));
            }
            clusters.push(self.cluster(used, members)?);
        }
        for v in 0..n {
            self.program
                .equal(clusters.iter().filter_map(|cluster| Some((cluster.members[v]?, 1))).collect(), 1)?;
        }
        Ok(clusters)
    }

    fn highly_connected_cluster(&mut self, size: Cost) -> Result<Cluster, Unknown> {
        let cluster = self.one_cluster()?;
        let size = size.min(cluster.members.len() as Cost + 1);
        self.program.equal(cluster.size(), size)?;
        let needed = if size == 1 { 0 } else { size / 2 + 1 };
        for (v, member) in cluster.candidates() {
            let degree = cluster.inner_degree(v);
            self.program.at_most(negated(&degree).into_iter().chain([(member, needed)]), 0)?;
            self.program.at_most(degree.into_iter().chain([(member, 1 - size)]), 0)?;
        }
        Ok(cluster)
    }

    fn bounded_size(&mut self, budget: Cost, terminals: &[Vertex]) -> Result<Terms, Unknown> {
        let clusters = self.led_clusters()?;
        for cluster in &clusters {
            self.limit(cluster, self.load(cluster), budget)?;
            let held = terminals.iter().filter_map(|&v| Some((cluster.members[v as usize]?, 1)));
            self.limit(cluster, held.collect(), 1)?;
        }
        Ok(self.weight_outside(&clusters))
    }

    fn local_partition(
        &mut self,
        clusters: &[Cluster],
        measure: Measure,
        given: Limit,
        at_most: Option<Cost>,
    ) -> Result<Terms, Unknown> {
        let mut free_sides = Vec::new();
        for cluster in clusters {
            let (measures, boundary) = (self.measures(cluster, measure)?, vec![self.load(cluster)]);
            let (limited, bound, free) = match given {
                Limit::Measure(p) => (measures, p as Cost, boundary),
                Limit::Boundary(q) => (boundary, q.into(), measures),
            };
            limited.into_iter().try_for_each(|side| self.limit(cluster, side, bound))?;
            if let Some(most) = at_most {
                free.iter().try_for_each(|side| self.limit(cluster, side.clone(), most))?;
            }
            free_sides.extend(free);
        }
        if free_sides.len() == 1 {
            return Ok(free_sides.remove(0));
        }
        let unit = common_divisor(free_sides.iter().flatten().map(|term| term.1));
        let upper = free_sides.iter().map(|side| self.program.largest(side) / unit).max().unwrap_or(0);
        // Rounded up to what binary digits can spell, for the formats that have only those.
        let largest = (self.program.helper((2 << upper.max(1).ilog2()) - 1), unit);
        for side in free_sides {
            self.program.at_most(side.into_iter().chain(negated(&[largest])), 0)?;
        }
        Ok(vec![largest])
    }

    /// Sums whose largest is the cluster's measure.
    fn measures(&mut self, cluster: &Cluster, measure: Measure) -> Result<Vec<Terms>, Unknown> {
        if measure == Measure::Size {
            return Ok(vec![cluster.size()]);
        }
        let mut missed = vec![Terms::new(); cluster.members.len()];
        for (v, second) in cluster.candidates() {
            let earlier = cluster.candidates().take_while(|&(u, _)| u < v);
            for (u, first) in earlier.filter(|&(u, _)| !self.instance.graph.adjacent(u, v)) {
                let inside = if first == cluster.used { second } else { self.program.helper(1) };
                self.program.at_most([(first, 1), (second, 1), (cluster.used, -1), (inside, -1)], 0)?;
                missed[v as usize].push((inside, 1));
                if measure == Measure::Nondeg {
                    missed[u as usize].push((inside, 1));
                }
            }
        }
        Ok(if measure == Measure::Nondeg { missed } else { vec![missed.concat()] })
    }

    /// The boundary plus the vertex weights, which are 0 in the problems that have none.
    fn load(&self, cluster: &Cluster) -> Terms {
        let graph = &self.instance.graph;
        let alone = |v| Cost::from(graph.vertex_weight(v) + graph.weighted_degree(v));
        let members = cluster.candidates().map(|(v, member)| (member, alone(v)));
        members.chain(cluster.inner_edges.iter().map(|&(_, weight, inside)| (inside, -2 * weight))).collect()
    }

    fn weight_outside(&self, clusters: &[Cluster]) -> Terms {
        let inner_edges = clusters.iter().flat_map(|cluster| &cluster.inner_edges);
        let total = (ONE, self.instance.graph.total_weight().into());
        inner_edges.map(|&(_, weight, inside)| (inside, -weight)).chain([total]).collect()
    }

    /// Bounds a sum that is never negative, and 0 for an empty cluster. Scaling the bound by whether
    /// the cluster is used tightens the relaxation.
    fn limit(&mut self, cluster: &Cluster, side: Terms, bound: Cost) -> Result<(), Unknown> {
        if self.program.largest(&side) <= bound {
            return Ok(());
        }
        let unit = common_divisor(side.iter().map(|term| term.1));
        let bound = bound.max(-1).div_euclid(unit) * unit;
        self.program.at_most(side.into_iter().chain([(cluster.used, -bound)]), 0)
    }
}
