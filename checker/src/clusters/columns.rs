//! The columns rule: no partition of a region gains more than some amount.
//!
//! Prices bound the gain by their total plus each cluster's *surplus*, and no surplus is positive.
//! So a partition that gains more uses only clusters whose surplus is close to 0. The certificate
//! lists those, and a tree shows that no packing of them gains more either.

use std::collections::{BTreeMap, HashSet};
use std::io::BufRead;
use std::sync::Arc;

use super::{ClusterSearch, Goal, MOST_MEMBERS, MOST_PRICE, MOST_SCALE, Region, Work};
use crate::claim::{MOST_VERTICES, read_list};
use crate::number::{OVERFLOW, add, multiply, subtract};
use crate::text::{Lines, Words, quoted};
use crate::{Abort, Axioms, Cost, Objective, Problem, Row, Variable, Vertex};

/// Multipliers of the three kinds of row that a partition obeys, as [`Columns::build`] has them.
#[derive(Clone)]
pub struct Prices {
    /// Their common denominator.
    pub scale: Cost,
    pub once: Vec<Cost>,
    pub merges: Cost,
    pub halves: Vec<Cost>,
    /// For each vertex, the rows `halves` whose set holds it.
    pub halves_at: Vec<Vec<usize>>,
}

impl Prices {
    pub fn surplus(&self, members: &[Vertex], gain: Cost, work: &mut Work) -> Result<Cost, &'static str> {
        let mut rows: Vec<usize> = members.iter().flat_map(|&v| &self.halves_at[v as usize]).copied().collect();
        work.spend(rows.len());
        rows.sort_unstable();
        let mut surplus = add(multiply(self.scale, gain)?, self.merges * (members.len() as Cost - 1))?;
        for run in rows.chunk_by(|a, b| a == b) {
            surplus = subtract(surplus, self.halves[run[0]] * (run.len() / 2) as Cost)?;
        }
        members.iter().try_fold(surplus, |surplus, &v| subtract(surplus, self.once[v as usize]))
    }

    /// What the search must look for, to find every cluster with a surplus above `floor`.
    pub fn search_goal(&self, floor: Cost) -> Goal {
        let prices = self.once.iter().map(|price| price - self.merges).collect();
        Goal { scale: self.scale, prices, threshold: floor + self.merges }
    }
}

/// The listed clusters. The variable `z_i` says that the partition uses number i.
pub struct Columns {
    region: Arc<Region>,
    sizes: Vec<usize>,
    columns_at: Vec<Vec<Vertex>>,
    /// The region's size, less the most clusters that are allowed.
    least_merges: Cost,
}

impl Columns {
    /// Reads and checks up to the line `search`. If the region's excess is below `least`, then the
    /// sum with the returned terms is below the returned number, for a packing of the columns.
    pub(crate) fn read(
        axioms: &Axioms,
        objective: &Objective,
        part: &[Vertex],
        least: Cost,
        lines: &mut Lines<impl BufRead>,
        abort: &Abort,
    ) -> Result<(Self, BTreeMap<Variable, i64>, Cost), String> {
        let (region, n) = (Arc::new(Region::new(axioms.instance, objective, part)?), part.len());
        let least_merges = match axioms.instance.problem {
            Problem::HighlyConnectedDeletion { max_clusters } => n.saturating_sub(max_clusters.unwrap_or(n)) as Cost,
            Problem::SplexEditing { .. } => 0,
            _ => return Err("this problem has no columns".into()),
        };
        let mut columns = Self { region, sizes: Vec::new(), columns_at: vec![Vec::new(); n], least_merges };
        let (prices, total) = columns.read_prices(axioms, lines)?;
        let listed = read_list(MOST_VERTICES, lines, "listed", |lines| columns.set(axioms, &mut lines.words()?))?;
        if listed.iter().any(|members| !(2..=MOST_MEMBERS).contains(&members.len())) {
            return Err("a column is too small or too large".into());
        }
        let mut work = Work::read(lines, "search", abort)?;
        let most_gain = subtract(columns.region.graph.total_weight().into(), least)?;
        let floor = subtract(multiply(prices.scale, add(most_gain, 1)?)?, add(total, 1)?)?.min(0);
        if floor < -MOST_PRICE << 20 {
            return Err(OVERFLOW.into());
        }
        let (known, goal): (HashSet<_>, _) = (listed.iter().collect(), prices.search_goal(floor));
        let mut search = ClusterSearch::new(columns.region.clone(), 2..=n, None);
        while let Some(members) = search.next(&goal, &mut work)? {
            let gain = columns.region.gain(&members, goal.harmless_gain(&members), &mut work)?;
            let surplus = prices.surplus(&members, gain, &mut work)?;
            if surplus > 0 || (surplus > floor && !known.contains(&members)) {
                let members: Vec<_> = members.iter().map(|&v| columns.region.vertices[v as usize]).collect();
                let fault = if surplus > 0 { "gains more than its price" } else { "must be listed" };
                return Err(format!("the cluster {members:?} {fault}"));
            }
        }
        let mut terms = BTreeMap::new();
        for (index, members) in (0..).zip(&listed) {
            let loss = i64::try_from(-columns.region.gain(members, Cost::MIN, &mut work)?).map_err(|_| OVERFLOW)?;
            terms.insert(Variable::Column(index), loss);
            columns.sizes.push(members.len());
            members.iter().for_each(|&v| columns.columns_at[v as usize].push(index));
        }
        Ok((columns, terms, subtract(0, most_gain)?))
    }

    /// Also returns the sum of each price times its row's limit.
    fn read_prices(&self, axioms: &Axioms, lines: &mut Lines<impl BufRead>) -> Result<(Prices, Cost), String> {
        let scale = lines.value("scale")?;
        let once: Vec<Cost> = lines.after_key("prices")?.list()?;
        let merges = lines.value("merges")?;
        let sets = read_list(MOST_VERTICES, lines, "halves", |lines| {
            let mut words = lines.words()?;
            Ok((words.number()?, self.set(axioms, &mut words)?))
        })?;
        let halves: Vec<Cost> = sets.iter().map(|&(price, _)| price).collect();
        if once.len() != self.columns_at.len() {
            return Err("each vertex needs one price".into());
        } else if !(1..=MOST_SCALE).contains(&scale)
            || !once.iter().chain(&halves).chain([&merges]).all(|p| (0..=MOST_PRICE).contains(p))
        {
            return Err("the scale or a price is out of range".into());
        }
        let mut total = once.iter().sum::<Cost>() - merges * self.least_merges;
        let mut halves_at = vec![Vec::new(); once.len()];
        for (row, (price, set)) in sets.iter().enumerate() {
            total = add(total, price * (set.len() / 2) as Cost)?;
            set.iter().for_each(|&v| halves_at[v as usize].push(row));
        }
        Ok((Prices { scale, once, merges, halves, halves_at }, total))
    }

    /// Adds to an empty row the one that `name` and the remaining words describe.
    pub(crate) fn build(&self, axioms: &Axioms, name: &str, words: &mut Words, row: &mut Row) -> Result<(), String> {
        let set = self.set(axioms, words)?;
        let mut met: Vec<_> = set.iter().flat_map(|&v| &self.columns_at[v as usize]).copied().collect();
        row.search_steps = met.len();
        met.sort_unstable();
        let met = met.chunk_by(|a, b| a == b).map(|run| (Variable::Column(run[0]), run.len() as i64));
        (row.terms, row.limit) = match (name, set.len()) {
            // A vertex is in one column at most.
            ("once", 1) => (met.collect(), 1),
            // Half the sum of those rows, rounded down.
            ("halves", size) => {
                (met.map(|(z, count)| (z, count / 2)).filter(|term| term.1 > 0).collect(), size as Cost / 2)
            }
            // A column of k vertices makes k - 1 clusters fewer.
            ("merges", 0) => {
                let terms = (0..).zip(&self.sizes).map(|(index, &size)| (Variable::Column(index), 1 - size as i64));
                (terms.collect(), -self.least_merges)
            }
            _ => return Err(format!("{} with {} vertices is not a row about columns", quoted(name), set.len())),
        };
        Ok(())
    }

    /// Reads the rest of a line as vertices, and gives their positions in the region.
    fn set(&self, axioms: &Axioms, words: &mut Words) -> Result<Vec<Vertex>, String> {
        let position =
            |v| self.region.vertices.binary_search(&v).map_err(|_| format!("{v} is not in the lemma's part"));
        let set = axioms.set(words)?.into_iter().map(|v| Ok(position(v)? as Vertex)).collect();
        words.end().and(set)
    }
}
