//! The `columns` rule: no partition of a region into permitted clusters gains more than some amount G.
//!
//! The region's excess is then at least the weight of its edges less G (see `region`).
//!
//! A *column* is a cluster of two vertices or more, and `z_C` is 1 if the partition uses the column C.
//! Single vertices gain nothing. Every partition obeys these rows:
//!
//! - `once v`: `Σ z_C ≤ 1` over the columns that hold v, since clusters are disjoint.
//! - `halves Q`: `Σ ⌊|C ∩ Q|/2⌋·z_C ≤ ⌊|Q|/2⌋`, which is half the sum of `once` over Q, rounded down.
//! - `merges`: `-Σ (|C| - 1)·z_C ≤ -R`. A column of k vertices makes k - 1 clusters fewer than there are
//!   vertices, and `max-clusters` may demand R fewer.
//!
//! The lemma gives each row a price, in units of 1/scale. A column's *surplus* is `scale · gain`, less
//! what it takes of the rows at those prices. Let T be the price of all the rows' limits. Then
//!
//! `scale · (a partition's gain) ≤ T + Σ (its columns' surpluses)`.
//!
//! The checker verifies three things, the first two by enumerating the permitted clusters.
//!
//! 1. No column has a positive surplus. So if a partition gains G + 1 or more, each of its columns has a
//!    surplus of at least `scale·(G + 1) - T`. The *cutoff* is one less than that, and at most 0.
//! 2. The lemma lists every column whose surplus is above the cutoff. So that partition uses only
//!    listed columns.
//! 3. A tree, with the same three kinds of row, shows that no packing of the listed columns gains more
//!    than G. So there is no such partition.

use std::collections::{BTreeMap, HashSet};
use std::io::BufRead;
use std::sync::Arc;

use super::prices::Prices;
use super::region::Region;
use super::search::{ClusterSearch, MOST_MEMBERS, MOST_PRICE, MOST_SCALE, MOST_THRESHOLD};
use super::work::Work;
use crate::graph::MOST_VERTICES;
use crate::number::{OVERFLOW, add, multiply, subtract};
use crate::text::{Lines, Words, quoted};
use crate::{Abort, Axioms, Cost, Objective, Problem, Row, Variable, Vertex};

/// What is left for the tree to prove: `Σ terms ≥ least` for every packing of the columns.
pub struct PackingStatement {
    pub columns: Columns,
    /// Each column's variable, with its negated gain.
    pub terms: BTreeMap<Variable, i64>,
    /// `-G`
    pub least: Cost,
}

/// Reads a lemma that claims the excess `least` for `part`, up to the line `search`, and does steps 1 and 2.
pub fn reduce_to_packing(
    axioms: &Axioms,
    objective: &Objective,
    part: &[Vertex],
    least: Cost,
    lines: &mut Lines<impl BufRead>,
    abort: &Abort,
) -> Result<PackingStatement, String> {
    let region = Arc::new(Region::new(axioms.instance, objective, part)?);
    let least_merges = match axioms.instance.problem {
        Problem::HighlyConnectedDeletion { max_clusters: Some(most) } => part.len().saturating_sub(most) as Cost,
        Problem::HighlyConnectedDeletion { max_clusters: None } | Problem::SplexEditing { .. } => 0,
        _ => return Err("this problem has no columns".into()),
    };
    let (prices, price_of_limits) = read_prices(axioms, &region, least_merges, lines)?;
    let listed = lines.list("listed", MOST_VERTICES, |lines| read_members(axioms, &region, &mut lines.words()?))?;
    if listed.iter().any(|members| !(2..=MOST_MEMBERS).contains(&members.len())) {
        return Err("a column is too small or too large".into());
    }
    let mut work = Work::read(lines, "search", abort)?;

    let most_gain = subtract(region.graph.total_weight().into(), least)?;
    let scaled_higher_gain = multiply(prices.scale, add(most_gain, 1)?)?;
    // Step 1 needs every positive surplus, however high the cutoff could be for step 2.
    let cutoff = subtract(scaled_higher_gain, add(price_of_limits, 1)?)?.min(0);
    if cutoff < -MOST_THRESHOLD {
        return Err(OVERFLOW.into());
    }
    check_surpluses(&region, &prices, cutoff, &listed, &mut work)?;

    let mut terms = BTreeMap::new();
    for (index, members) in (0..).zip(&listed) {
        let gain = region.gain(members, Cost::MIN, &mut work)?;
        terms.insert(Variable::Column(index), i64::try_from(-gain).map_err(|_| OVERFLOW)?);
    }
    let columns = Columns::new(region, &listed, least_merges);
    Ok(PackingStatement { columns, terms, least: subtract(0, most_gain)? })
}

/// Steps 1 and 2.
fn check_surpluses(
    region: &Arc<Region>,
    prices: &Prices,
    cutoff: Cost,
    listed: &[Vec<Vertex>],
    work: &mut Work,
) -> Result<(), String> {
    let listed: HashSet<&Vec<Vertex>> = listed.iter().collect();
    let goal = prices.search_goal(cutoff);
    let mut search = ClusterSearch::new(region.clone(), 2..=region.vertices.len(), None);
    while search.next_case(work)? {
        while let Some(members) = search.next_cluster(&goal, work)? {
            // A lower gain is raised to the harmless one, which still leaves the surplus at most the cutoff.
            let gain = region.gain(&members, goal.harmless_gain(&members), work)?;
            let surplus = prices.surplus(&members, gain, work)?;
            if surplus > 0 {
                return Err(format!("the cluster {:?} gains more than its price", region.in_instance(&members)));
            }
            if surplus > cutoff && !listed.contains(&members) {
                return Err(format!("the cluster {:?} must be listed", region.in_instance(&members)));
            }
        }
    }
    Ok(())
}

/// A row `halves`, as the lemma prices it.
struct PricedSet {
    price: Cost,
    members: Vec<Vertex>,
}

/// Also returns T, the sum of each price times its row's limit.
fn read_prices(
    axioms: &Axioms,
    region: &Region,
    least_merges: Cost,
    lines: &mut Lines<impl BufRead>,
) -> Result<(Prices, Cost), String> {
    let scale = lines.value("scale")?;
    let once: Vec<Cost> = lines.after_key("prices")?.list()?;
    let merges = lines.value("merges")?;
    let sets = lines.list("halves", MOST_VERTICES, |lines| {
        let mut words = lines.words()?;
        let price = words.number()?;
        Ok(PricedSet { price, members: read_members(axioms, region, &mut words)? })
    })?;
    let halves: Vec<Cost> = sets.iter().map(|set| set.price).collect();

    if once.len() != region.vertices.len() {
        return Err("each vertex needs one price".into());
    }
    // Soundness needs the lower limits. The upper ones keep the unchecked sums and products from overflowing.
    let prices_are_in_range = once.iter().chain(&halves).chain([&merges]).all(|price| (0..=MOST_PRICE).contains(price));
    if !(1..=MOST_SCALE).contains(&scale) || !prices_are_in_range {
        return Err("the scale or a price is out of range".into());
    }

    let mut price_of_limits = once.iter().sum::<Cost>() - merges * least_merges;
    let mut halves_at = vec![Vec::new(); once.len()];
    for (row, set) in sets.iter().enumerate() {
        price_of_limits = add(price_of_limits, set.price * (set.members.len() / 2) as Cost)?;
        for &v in &set.members {
            halves_at[v as usize].push(row);
        }
    }
    Ok((Prices { scale, once, merges, halves, halves_at }, price_of_limits))
}

/// Reads the rest of a line as a set of the instance's vertices, and gives their positions in the region.
fn read_members(axioms: &Axioms, region: &Region, words: &mut Words) -> Result<Vec<Vertex>, String> {
    let set = axioms.read_set(words)?;
    words.end()?;
    let position = |v| region.position(v).ok_or_else(|| format!("{v} is not in the lemma's part"));
    set.into_iter().map(position).collect()
}

/// The listed columns, for the rows of step 3. The variable `z_i` stands for number i.
pub struct Columns {
    region: Arc<Region>,
    sizes: Vec<usize>,
    /// For each vertex, the columns that hold it.
    columns_at: Vec<Vec<u32>>,
    /// R: the region's size, less the most clusters that are allowed.
    least_merges: Cost,
}

impl Columns {
    fn new(region: Arc<Region>, listed: &[Vec<Vertex>], least_merges: Cost) -> Self {
        let mut columns_at = vec![Vec::new(); region.vertices.len()];
        for (index, members) in (0..).zip(listed) {
            for &v in members {
                columns_at[v as usize].push(index);
            }
        }
        Self { region, sizes: listed.iter().map(Vec::len).collect(), columns_at, least_merges }
    }

    /// The member of a family that `words` describe.
    pub fn build(&self, axioms: &Axioms, family: &str, words: &mut Words) -> Result<Row, String> {
        let set = read_members(axioms, &self.region, words)?;
        match (family, set.as_slice()) {
            ("once", &[v]) => Ok(self.once(v)),
            ("halves", set) => Ok(self.halves(set)),
            ("merges", []) => Ok(self.merges()),
            _ => Err(format!("{} with {} vertices is not a row about columns", quoted(family), set.len())),
        }
    }

    fn once(&self, v: Vertex) -> Row {
        let mut row = Row::at_most(1);
        for &column in &self.columns_at[v as usize] {
            row.add(1, Variable::Column(column));
        }
        row.search_steps = row.terms.len();
        row
    }

    fn halves(&self, set: &[Vertex]) -> Row {
        // A column occurs here once for each of its members in the set.
        let mut columns: Vec<u32> = set.iter().flat_map(|&v| &self.columns_at[v as usize]).copied().collect();
        columns.sort_unstable();

        let mut row = Row::at_most((set.len() / 2) as Cost);
        for occurrences in columns.chunk_by(|a, b| a == b) {
            let coefficient = occurrences.len() / 2;
            if coefficient > 0 {
                row.add(coefficient as i64, Variable::Column(occurrences[0]));
            }
        }
        row.search_steps = columns.len();
        row
    }

    fn merges(&self) -> Row {
        let mut row = Row::at_most(-self.least_merges);
        for (column, &size) in (0..).zip(&self.sizes) {
            row.add(1 - size as i64, Variable::Column(column));
        }
        row
    }
}
