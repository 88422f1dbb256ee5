//! Which cases a run covers. A case depends only on the seed, the problem and its number, so any shard
//! can make its own.

use std::ops::RangeInclusive;
use std::str::FromStr;

use clustercert_checker::{Graph, Instance};
use rand::RngCore;

use super::generate::{Family, all_graphs, random_graph};
use crate::kind::Kind;
use crate::random::{Random, seeded};

/// Every `count`-th case, starting from `index`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    pub fn holds(self, case: usize) -> bool {
        case % self.count == self.index
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('/').and_then(|(i, n)| Some((i.parse().ok()?, n.parse().ok()?)));
        match numbers {
            Some((index, count)) if index < count => Ok(Self { index, count }),
            _ => Err("a shard is I/N, with I from 0 to N - 1".into()),
        }
    }
}

pub fn case_random(seed: u64, problem: Kind, case: usize) -> Random {
    let words = problem.name().bytes().map(u64::from).chain([case as u64]);
    seeded(words.fold(seed, |state, word| seeded(state).next_u64() ^ word))
}

/// With its vertices named 1, 2, ..., as in a PACE file.
pub fn numbered(instance: Instance) -> Instance {
    Instance { names: instance.graph.vertices().map(|v| (v + 1).to_string()).collect(), ..instance }
}

/// All small graphs, and then random ones of growing size.
pub struct Series {
    listed: Vec<Graph>,
    drawn: usize,
    sizes: RangeInclusive<usize>,
    /// The random cases take these in turn. If there are none, a mix.
    families: Vec<&'static Family>,
}

impl Series {
    pub fn new(all_up_to: usize, drawn: usize, sizes: RangeInclusive<usize>) -> Self {
        Self { listed: (1..=all_up_to).flat_map(all_graphs).collect(), drawn, sizes, families: Vec::new() }
    }

    pub fn of_families(self, families: Vec<&'static Family>) -> Self {
        Self { families, ..self }
    }

    /// `cases` in all, of which up to a third list the smallest graphs.
    pub fn small_first(cases: usize, sizes: RangeInclusive<usize>) -> Self {
        let (mut least, most) = sizes.into_inner();
        let mut listed = Vec::new();
        while least < most && least <= 6 {
            let graphs = all_graphs(least);
            if listed.len() + graphs.len() > cases / 3 {
                break;
            }
            listed.extend(graphs);
            least += 1;
        }
        Self { drawn: cases - listed.len(), listed, sizes: least..=most, families: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.listed.len().saturating_add(self.drawn)
    }

    /// The first value that `pose` gives for a graph of this case. Where it has no use for the graph,
    /// others are drawn, at the largest size in the end.
    pub fn case<T>(
        &self,
        case: usize,
        random: &mut Random,
        pose: impl Fn(&Graph, &mut Random) -> Option<T>,
    ) -> Option<T> {
        let (least, most) = (*self.sizes.start(), *self.sizes.end());
        let vertices = match case.checked_sub(self.listed.len()) {
            None => match pose(&self.listed[case], random) {
                None if self.drawn > 0 => least,
                posed => return posed,
            },
            // Larger sizes get more cases, since they have more graphs. The last case has the largest size.
            Some(nth) => {
                let span = (most - least + 1) as u128;
                least + ((span * span * (nth as u128 + 1) - 1) / self.drawn as u128).isqrt() as usize
            }
        };
        let family = self.families.get(case % self.families.len().max(1));
        (0..20).find_map(|tries| {
            let vertices = if tries < 10 { vertices } else { most };
            let graph = match family {
                Some(family) => family.draw(vertices, random).ok()?,
                None => random_graph(vertices, random),
            };
            pose(&graph, random)
        })
    }
}
