//! Depth-first branch and cut.
//!
//! A node is a range for each variable. It is closed when its bound reaches the ceiling, or when its
//! ranges leave one solution at most and the checker has seen that. Otherwise one variable splits it in
//! two. So the least bound among the open nodes holds for the whole problem.
//!
//! A node starts with the ascent, which also fixes variables. Once its rows are few enough, the simplex
//! takes over for the subtree. It hands a node back if the rows grow too many or its arithmetic fails.

use std::rc::Rc;

use clustercert_checker::{Cost, INFEASIBLE};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::ascent::Ascent;
use super::cuts::{Cut, NEGLIGIBLE, Separation, free_terms};
use super::model::{Model, Range};
use super::program::Variable;
use super::simplex::{Halt, Simplex};
use super::stall::{Patience, Stall};
use crate::heuristic::Heuristic;
use crate::meaning::decode;
use crate::progress::Progress;
use crate::query::{Query, Unknown};

/// Rounding takes about as long as a round of the ascent.
const ROUNDS_BETWEEN_ROUNDINGS: usize = 8;

/// For each round of the simplex. Later rows are better found at the point that these lead to.
const MOST_NEW_ROWS: usize = 30;

/// The simplex keeps a program until it is this many times as large as one that it would take.
const SIMPLEX_GROWTH: usize = 4;

/// In the choice of a variable, the share of the mean pressure that each is given beside its own.
const BASE_PRESSURE: f64 = 0.1;

/// Only weights too fine for floating point leave a whole optimum of the simplex open. Splitting on
/// settles that unless there are many near ties, so it is given up after this many splits.
const MOST_SPLITS_OF_WHOLE_POINTS: usize = 5000;

const MOST_BYTES: usize = 1 << 30;

pub struct Strategy<'a> {
    pub heuristic: Option<Heuristic<'a>>,
    /// The simplex takes a node whose rows have fewer free terms than this.
    pub most_simplex_terms: usize,
}

struct Node {
    ranges: Vec<Range>,
    bound: Cost,
    /// Its own, or that of the last ancestor to have one.
    ascent: Rc<Ascent>,
    is_root: bool,
}

/// How a node's bounding begins.
enum Start {
    Ascent,
    /// The simplex, from the parent's optimum and the row that sets this node apart.
    Basis(Simplex, Cut),
    /// The simplex, from these rows.
    Rows(Vec<Cut>),
}

struct Tree<'a, 'b> {
    query: &'a Query<'a>,
    model: &'a Model<'a>,
    strategy: Strategy<'a>,
    progress: &'a mut Progress<'b>,
    random: Xoshiro256PlusPlus,
    open: Vec<(Node, Start)>,
    splits_of_whole_points: usize,
    /// The least bound among the nodes that were given up.
    given_up: Cost,
}

pub fn search(query: &Query, strategy: Strategy, progress: &mut Progress) -> Result<(), Unknown> {
    if progress.is_settled() {
        return Ok(());
    }
    let model = Model::new(query)?;
    let root = Node {
        ranges: model.ranges.clone(),
        bound: model.objective.cost(Cost::MIN),
        ascent: Rc::new(Ascent::new(&model.objective, &model.ranges)),
        is_root: true,
    };
    let mut tree = Tree {
        query,
        model: &model,
        strategy,
        progress,
        random: Xoshiro256PlusPlus::seed_from_u64(0),
        open: vec![(root, Start::Ascent)],
        splits_of_whole_points: 0,
        given_up: INFEASIBLE,
    };
    tree.run()
}

impl Tree<'_, '_> {
    fn run(&mut self) -> Result<(), Unknown> {
        while let Some((node, start)) = self.open.pop() {
            self.report(&node);
            if self.is_closed(&node) {
                continue;
            }
            if self.open.len() * (size_of_val(&node.ranges[..]) + node.ascent.bytes()) > MOST_BYTES {
                return Err(Unknown::TooLarge("the ILP oracle's search tree could outgrow 1 GiB".into()));
            }
            self.visit(node, start)?;
        }
        if !self.progress.is_settled() {
            self.progress.raise(self.given_up);
        }
        if self.progress.is_settled() {
            Ok(())
        } else {
            Err(Unknown::TooLarge("the weights are too large or too precise for floating point".into()))
        }
    }

    /// Passes on the bound of the whole tree, while this node is out of the list.
    fn report(&mut self, node: &Node) {
        if !self.progress.is_settled() {
            let others = self.open.iter().map(|(other, _)| other.bound);
            self.progress.raise(others.fold(node.bound.min(self.given_up), Cost::min));
        }
    }

    fn is_closed(&self, node: &Node) -> bool {
        node.bound >= self.progress.ceiling() || self.progress.is_settled()
    }

    /// The most steps that a better solution can take.
    fn most_steps(&self) -> Cost {
        self.model.objective.steps_below(self.progress.ceiling())
    }

    fn visit(&mut self, mut node: Node, start: Start) -> Result<(), Unknown> {
        let objective = &self.model.objective;
        let simplex = match start {
            Start::Basis(simplex, row) => simplex.add(self.query, objective, vec![row], 1),
            Start::Rows(cuts) => Simplex::new(self.query, objective, &node.ranges, &cuts),
            Start::Ascent => {
                self.ascend(&mut node)?;
                let cuts: Vec<_> = node.ascent.cuts().cloned().collect();
                if self.is_closed(&node)
                    || free_terms(&cuts, &node.ranges) >= self.strategy.most_simplex_terms
                {
                    return self.branch(&node, None);
                }
                Simplex::new(self.query, objective, &node.ranges, &cuts)
            }
        };
        match simplex.and_then(|simplex| self.cut(&mut node, simplex)) {
            Ok(simplex) => self.branch(&node, simplex),
            Err(Halt::Infeasible) => Ok(()),
            Err(Halt::Unreliable) => self.branch(&node, None),
            Err(Halt::Unknown(unknown)) => Err(unknown),
        }
    }

    /// Rounds of new rows and better multipliers.
    fn ascend(&mut self, node: &mut Node) -> Result<(), Unknown> {
        let objective = &self.model.objective;
        let mut stall = Stall::new(if node.is_root { Patience::ASCENT_AT_ROOT } else { Patience::ASCENT });
        while !self.is_closed(node) {
            let cuts = self.separate(&node.ascent.point(&node.ranges))?;
            let ascent = Rc::make_mut(&mut node.ascent);
            ascent.add(self.query, cuts, &node.ranges)?;
            ascent.ascend(self.query, &node.ranges)?;
            let Some(dual) = ascent.dual(objective, &node.ranges) else { break };
            dual.fix(&mut node.ranges, self.most_steps());
            node.bound = node.bound.max(objective.cost(dual.steps()));
            self.report(node);
            if stall.after(dual.fractional_steps(), self.most_steps() as f64) {
                break;
            }
            if stall.rounds().is_multiple_of(ROUNDS_BETWEEN_ROUNDINGS) {
                self.round(&node.ascent.point(&node.ranges))?;
            }
        }
        Ok(())
    }

    /// Rounds of new rows and a new optimum. Gives the simplex back unless its program grew too large.
    fn cut(&mut self, node: &mut Node, mut simplex: Simplex) -> Result<Option<Simplex>, Halt> {
        let objective = &self.model.objective;
        let mut stall = Stall::new(if node.is_root { Patience::SIMPLEX_AT_ROOT } else { Patience::SIMPLEX });
        while simplex.free_terms(&node.ranges) <= SIMPLEX_GROWTH * self.strategy.most_simplex_terms {
            let steps = objective.at(&simplex.point);
            node.bound = node.bound.max(objective.trusted_bound(steps));
            self.report(node);
            let stalled = stall.after(steps, self.most_steps() as f64);
            if self.is_closed(node) || stalled {
                return Ok(Some(simplex));
            }
            let mut cuts = self.separate(&simplex.point)?;
            cuts.extend(broken_fixings(&simplex.point, &node.ranges));
            if cuts.is_empty() {
                return Ok(Some(simplex));
            }
            simplex = simplex.add(self.query, objective, cuts, MOST_NEW_ROWS)?;
            simplex = simplex.without_slack_rows(self.query, objective, &node.ranges)?;
        }
        Ok(None)
    }

    fn separate(&mut self, point: &[f64]) -> Result<Vec<Cut>, Unknown> {
        self.query.go_on()?;
        let mut separation =
            Separation { query: self.query, point, random: &mut self.random, found: Vec::new() };
        for family in &self.model.families {
            family.separate(&mut separation)?;
        }
        Ok(separation.found)
    }

    /// Offers the nearest whole point, and what the heuristic makes of this one.
    fn round(&mut self, point: &[f64]) -> Result<(), Unknown> {
        let meanings = self.model.meanings.iter().zip(point);
        let statements: Vec<_> = meanings.filter_map(|(&meaning, &value)| Some((meaning?, value))).collect();
        let mostly_true = statements.iter().filter(|(_, value)| *value > 0.5).map(|&(meaning, _)| meaning);
        self.progress.offer(decode(self.query.instance, mostly_true))?;
        match &mut self.strategy.heuristic {
            Some(heuristic) => heuristic.round(&statements, self.progress),
            None => Ok(()),
        }
    }

    /// Splits a node that is still open, at the point of the simplex or else of the ascent.
    fn branch(&mut self, node: &Node, simplex: Option<Simplex>) -> Result<(), Unknown> {
        if self.is_closed(node) {
            return Ok(());
        }
        // Within the ranges, so that a node with no free variable shows the checker its one solution.
        let point: Vec<_> = match &simplex {
            Some(simplex) => {
                node.ranges.iter().zip(&simplex.point).map(|(range, &value)| range.clamp(value)).collect()
            }
            None => node.ascent.point(&node.ranges),
        };
        self.round(&point)?;
        let Some(variable) = self.choose(node, &point).filter(|_| !self.is_closed(node)) else {
            return Ok(());
        };
        let is_whole = point.iter().all(|value| (value - value.round()).abs() < NEGLIGIBLE);
        if simplex.is_some() && is_whole && self.separate(&point)?.is_empty() {
            self.splits_of_whole_points += 1;
            if self.splits_of_whole_points > MOST_SPLITS_OF_WHOLE_POINTS {
                self.given_up = self.given_up.min(node.bound);
                return Ok(());
            }
        }

        let nearer = point[variable] > 0.5;
        let (first, second) = match simplex {
            None => (Start::Ascent, Start::Ascent),
            Some(simplex) => {
                let second = match simplex.fork() {
                    Some(fork) => Start::Basis(fork, Cut::fixing(variable, !nearer)),
                    None => Start::Rows(simplex.tight_cuts()),
                };
                (Start::Basis(simplex, Cut::fixing(variable, nearer)), second)
            }
        };
        for (start, value) in [(second, !nearer), (first, nearer)] {
            let mut ranges = node.ranges.clone();
            ranges[variable] = Range::only(value.into());
            self.open.push((
                Node { ranges, bound: node.bound, ascent: node.ascent.clone(), is_root: false },
                start,
            ));
        }
        Ok(())
    }

    /// A free variable with a meaning that is far from whole, and on which the rows press hard.
    fn choose(&self, node: &Node, point: &[f64]) -> Option<Variable> {
        let pressures = node.ascent.pressures();
        let base = BASE_PRESSURE * pressures.iter().sum::<f64>() / pressures.len() as f64 + NEGLIGIBLE;
        let score = |v: Variable| (point[v] * (1.0 - point[v]) + NEGLIGIBLE.powi(2)) * (base + pressures[v]);
        let free = (0..point.len()).filter(|&v| node.ranges[v].is_free() && self.model.meanings[v].is_some());
        free.max_by(|&u, &v| score(u).total_cmp(&score(v)))
    }
}

/// A split reaches the simplex as a row, and like any other only once the point violates it.
fn broken_fixings(point: &[f64], ranges: &[Range]) -> Vec<Cut> {
    let mut rows = Vec::new();
    for (variable, (&value, range)) in point.iter().zip(ranges).enumerate() {
        if (value - range.clamp(value)).abs() > NEGLIGIBLE {
            rows.push(Cut::fixing(variable, value < range.lower));
        }
    }
    rows
}
