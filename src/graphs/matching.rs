//! Maximum-weight matching in a general graph, by Edmonds' primal-dual blossom method.
//!
//! Vertices and blossoms carry non-negative prices that cover every edge and are tight on matched
//! ones. The matching is heaviest once every unmatched vertex has price 0. One alternating tree at
//! a time grows from a vertex that breaks this, with prices moving along a clock, until the root is
//! matched or some price reaches 0. A search touches only its own tree and starts from a given
//! matching, which the cubic routines on offer in crates do not: our graphs are large and nearly matched.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use clustercert_checker::Weight;

/// A vertex, or a blossom numbered after the vertices.
type Node = usize;
/// Counts halves of a weight.
type Price = i128;

/// Each vertex's mate in a heaviest matching. The first `matched` edges are the matching to start
/// from: they must be disjoint, and no other edge may join two of their ends.
pub fn heaviest_matching(n: usize, edges: &[(usize, usize, Weight)], matched: usize) -> Vec<Option<usize>> {
    let mut state = Matcher {
        incident: vec![Vec::new(); n],
        mate: vec![None; n],
        group: (0..n).collect(),
        owner: (0..n).collect(),
        nodes: (0..n).map(|v| NodeState { base: v, group: v, size: 1, ..NodeState::default() }).collect(),
        ..Matcher::default()
    };
    for (index, &(u, v, weight)) in edges.iter().enumerate() {
        let weight = Price::from(weight);
        for (from, to) in [(u, v), (v, u)] {
            state.incident[from].push((to, 2 * weight));
            if index < matched {
                (state.mate[from], state.nodes[from].price) = (Some(to), weight);
            } else if state.mate[from].is_none() {
                let other = state.mate[to].map_or(weight, |_| state.nodes[to].price);
                state.nodes[from].price = state.nodes[from].price.max(2 * weight - other);
            }
        }
    }
    for root in 0..n {
        if state.mate[root].is_none() && state.nodes[root].price > 0 {
            state.search(root);
        }
    }
    state.mate
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Label {
    #[default]
    Outside,
    Even,
    Odd,
}

#[derive(Default)]
struct NodeState {
    /// The price at time 0, had the present label always held.
    price: Price,
    label: Label,
    /// An odd node's edge from its parent in the tree.
    entry: (usize, usize),
    base: usize,
    parent: Option<Node>,
    /// A blossom's cycle from its base, each child with its edge to the next.
    cycle: Vec<(Node, (usize, usize))>,
    /// Shared with the largest child, so that merging renumbers only the smaller ones.
    group: usize,
    size: usize,
    on_path: bool,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    PriceSpent(usize),
    /// An edge from an even vertex, and its doubled weight. Those that end the search sort first.
    Tight {
        to_matched: bool,
        order: usize,
        from: usize,
        to: usize,
        weight: Price,
    },
    BlossomSpent(Node),
}

#[derive(Default)]
struct Matcher {
    incident: Vec<Vec<(usize, Price)>>,
    mate: Vec<Option<usize>>,
    /// `owner[group[v]]` is the outermost node around v.
    group: Vec<usize>,
    owner: Vec<Node>,
    nodes: Vec<NodeState>,
    unused: Vec<Node>,
    time: Price,
    /// May hold stale events, so each is checked when its time comes.
    events: BinaryHeap<Reverse<(Price, Event)>>,
    watched: usize,
    labelled: Vec<Node>,
}

impl Matcher {
    fn top(&self, v: usize) -> Node {
        self.owner[self.group[v]]
    }

    fn label(&self, v: usize) -> Label {
        self.nodes[self.top(v)].label
    }

    /// How far the prices of vertices with this label have moved. Blossoms move the other way.
    fn drift(&self, label: Label) -> Price {
        match label {
            Label::Outside => 0,
            Label::Even => -self.time,
            Label::Odd => self.time,
        }
    }

    fn price(&self, v: usize) -> Price {
        self.nodes[v].price + self.drift(self.label(v))
    }

    fn vertices(&self, node: Node) -> Vec<usize> {
        let (mut open, mut found) = (vec![node], Vec::new());
        while let Some(node) = open.pop() {
            if node < self.mate.len() {
                found.push(node);
            }
            open.extend(self.nodes[node].cycle.iter().map(|step| step.0));
        }
        found
    }

    /// Changes an outermost node's label and keeps every present price. Returns its vertices.
    fn relabel(&mut self, node: Node, label: Label) -> Vec<usize> {
        let shift = self.drift(self.nodes[node].label) - self.drift(label);
        self.nodes[node].label = label;
        let vertices = self.vertices(node);
        vertices.iter().for_each(|&v| self.nodes[v].price += shift);
        if node >= self.mate.len() {
            self.nodes[node].price -= shift;
        }
        vertices
    }

    fn make_even(&mut self, node: Node) {
        self.labelled.push(node);
        for v in self.relabel(node, Label::Even) {
            self.events.push(Reverse((self.nodes[v].price, Event::PriceSpent(v))));
            self.watch_edges(v);
        }
    }

    fn make_odd(&mut self, node: Node, entry: (usize, usize)) {
        self.labelled.push(node);
        self.relabel(node, Label::Odd);
        self.nodes[node].entry = entry;
        if node >= self.mate.len() {
            self.events.push(Reverse((self.nodes[node].price, Event::BlossomSpent(node))));
        }
    }

    fn watch_edges(&mut self, v: usize) {
        for index in 0..self.incident[v].len() {
            let (u, weight) = self.incident[v][index];
            let (from, to) = if self.label(v) == Label::Even { (v, u) } else { (u, v) };
            if self.label(from) == Label::Even && self.label(to) != Label::Odd && self.top(u) != self.top(v) {
                // Tight edges connect the tree, so the slack between two even vertices is even.
                let slack = self.price(u) + self.price(v) - weight;
                let wait = if self.label(to) == Label::Even { slack / 2 } else { slack };
                self.watched += 1;
                let (to_matched, order) = (self.mate[to].is_some(), self.watched);
                self.events
                    .push(Reverse((self.time + wait, Event::Tight { to_matched, order, from, to, weight })));
            }
        }
    }

    fn search(&mut self, root: usize) {
        self.time = 0;
        self.make_even(self.top(root));
        while let Some(Reverse((time, event))) = self.events.pop() {
            self.time = time;
            match event {
                Event::PriceSpent(v) => {
                    self.flip_path(v, None);
                    break;
                }
                Event::BlossomSpent(node) => {
                    if self.nodes[node].label == Label::Odd && self.nodes[node].price == time {
                        self.expand_odd(node);
                    }
                }
                Event::Tight { from, to, weight, .. } => {
                    let target = self.top(to);
                    if target == self.top(from) || self.price(from) + self.price(to) != weight {
                        continue;
                    }
                    match (self.nodes[target].label, self.mate[self.nodes[target].base]) {
                        (Label::Odd, _) => {}
                        (Label::Even, _) => self.shrink(from, to),
                        (Label::Outside, Some(mate)) => {
                            self.make_odd(target, (from, to));
                            self.make_even(self.top(mate));
                        }
                        (Label::Outside, None) => {
                            self.move_base(target, to);
                            self.mate[to] = Some(from);
                            self.flip_path(from, Some(to));
                            break;
                        }
                    }
                }
            }
        }
        self.events.clear();
        while let Some(node) = self.labelled.pop() {
            if self.nodes[node].label != Label::Outside {
                self.relabel(node, Label::Outside);
            }
            let state = &self.nodes[node];
            if state.price == 0 && state.parent.is_none() && !state.cycle.is_empty() {
                let cycle = self.dissolve(node);
                self.labelled.extend(cycle.iter().map(|step| step.0));
            }
        }
    }

    /// Gives the even vertex `v` a new mate, and flips the tree's path from it to the root.
    fn flip_path(&mut self, mut v: usize, mut mate: Option<usize>) {
        loop {
            let above = self.mate[self.nodes[self.top(v)].base];
            self.move_base(self.top(v), v);
            self.mate[v] = mate;
            let Some(odd) = above.map(|above| self.top(above)) else { return };
            let (from, to) = self.nodes[odd].entry;
            self.move_base(odd, to);
            self.mate[to] = Some(from);
            (v, mate) = (from, Some(to));
        }
    }

    /// Rematches the inside of `node` so that `base` is the vertex left over.
    fn move_base(&mut self, node: Node, base: usize) {
        let mut open = vec![(node, base)];
        while let Some((node, base)) = open.pop() {
            let mut child = base;
            while child != node {
                let blossom = self.nodes[child].parent.expect("the base lies inside the node");
                let cycle = &mut self.nodes[blossom].cycle;
                let at = cycle.iter().position(|step| step.0 == child).expect("a child is on its cycle");
                for link in if at % 2 == 1 { at + 1..cycle.len() } else { 0..at }.step_by(2) {
                    let (near, (u, v)) = cycle[link];
                    (self.mate[u], self.mate[v]) = (Some(v), Some(u));
                    open.extend([(near, u), (cycle[(link + 1) % cycle.len()].0, v)]);
                }
                cycle.rotate_left(at);
                self.nodes[blossom].base = base;
                child = blossom;
            }
        }
    }

    /// The tree's edge from `node` towards the root.
    fn edge_up(&self, node: Node) -> Option<(usize, usize)> {
        let NodeState { label, entry, base, .. } = self.nodes[node];
        if label == Label::Odd { Some((entry.1, entry.0)) } else { Some((base, self.mate[base]?)) }
    }

    /// Makes a blossom of the cycle that the edge uv closes in the tree.
    fn shrink(&mut self, u: usize, v: usize) {
        let mut paths = [vec![self.top(u)], vec![self.top(v)]];
        paths.iter().for_each(|path| self.nodes[path[0]].on_path = true);
        let mut side = 0;
        let meeting = loop {
            side = 1 - side;
            if let Some((_, above)) = self.edge_up(paths[side][paths[side].len() - 1]) {
                let next = self.top(above);
                if std::mem::replace(&mut self.nodes[next].on_path, true) {
                    break next;
                }
                paths[side].push(next);
            }
        };
        paths.iter().flatten().for_each(|&node| self.nodes[node].on_path = false);
        let [down, up] = paths.map(|path| {
            let below = path.into_iter().take_while(|&node| node != meeting);
            below.filter_map(|node| Some((node, self.edge_up(node)?))).collect::<Vec<_>>()
        });
        let mut cycle: Vec<_> =
            down.iter().rev().map(|&(_, (low, high))| (self.top(high), (high, low))).collect();
        cycle.push((self.top(u), (u, v)));
        cycle.extend(up);

        let blossom = self.unused.pop().unwrap_or_else(|| {
            self.nodes.push(NodeState::default());
            self.nodes.len() - 1
        });
        let children = || cycle.iter().map(|step| step.0);
        let group =
            self.nodes[children().max_by_key(|&child| self.nodes[child].size).unwrap_or(meeting)].group;
        let size = children().map(|child| self.nodes[child].size).sum();
        for child in children() {
            if self.nodes[child].label == Label::Odd {
                self.make_even(child);
            }
        }
        for child in children() {
            if child >= self.mate.len() {
                self.nodes[child].price += self.time;
            }
            (self.nodes[child].label, self.nodes[child].parent) = (Label::Outside, Some(blossom));
            if self.nodes[child].group != group {
                self.vertices(child).into_iter().for_each(|v| self.group[v] = group);
            }
        }
        self.owner[group] = blossom;
        let (price, base) = (-self.time, self.nodes[meeting].base);
        self.nodes[blossom] =
            NodeState { price, label: Label::Even, base, cycle, group, size, ..NodeState::default() };
        self.labelled.push(blossom);
    }

    /// Makes the children of an unlabelled blossom outermost.
    fn dissolve(&mut self, blossom: Node) -> Vec<(Node, (usize, usize))> {
        let NodeState { cycle, group: kept, .. } = std::mem::take(&mut self.nodes[blossom]);
        for &(child, _) in &cycle {
            let group = self.nodes[child].group;
            (self.owner[group], self.nodes[child].parent) = (child, None);
            if group != kept {
                self.vertices(child).into_iter().for_each(|v| self.group[v] = group);
            }
        }
        self.unused.push(blossom);
        cycle
    }

    /// Replaces an odd blossom in the tree by the even path from its entry to its base.
    fn expand_odd(&mut self, blossom: Node) {
        let entry = self.nodes[blossom].entry;
        self.relabel(blossom, Label::Outside);
        let cycle = self.dissolve(blossom);
        let first = self.top(entry.1);
        let at = cycle.iter().position(|step| step.0 == first).expect("the entry lies in a child");
        let path: Vec<_> = match at % 2 {
            1 => cycle[at..].iter().map(|step| step.1).collect(),
            _ => cycle[..at].iter().rev().map(|&(_, (u, v))| (v, u)).collect(),
        };
        self.make_odd(first, entry);
        for steps in path.chunks(2) {
            self.make_odd(self.top(steps[1].1), steps[1]);
            self.make_even(self.top(steps[1].0));
        }
        for (child, _) in cycle {
            if self.nodes[child].label == Label::Outside {
                self.vertices(child).into_iter().for_each(|v| self.watch_edges(v));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn agrees_with_a_search_over_subsets() {
        let mut random = crate::random::seeded(1);
        for _ in 0..6000 {
            let n = random.random_range(2..=12);
            let (density, heaviest) =
                (random.random_range(0.2..1.0), [1, 3, 10, 1000][random.random_range(0..4)]);
            let least = random.random_range(0..=heaviest);
            let mut weights = vec![vec![0; n]; n];
            let mut edges = Vec::new();
            for (u, v) in (0..n).flat_map(|u| (u + 1..n).map(move |v| (u, v))) {
                if random.random_bool(density) {
                    weights[u][v] = random.random_range(least..=heaviest);
                    edges.push((u, v, weights[u][v]));
                }
            }
            let mut best = vec![0; 1 << n];
            for set in 1usize..1 << n {
                let (u, rest) = (set.trailing_zeros() as usize, set & (set - 1));
                let paired =
                    (0..n).filter(|v| rest >> v & 1 == 1).map(|v| weights[u][v] + best[rest ^ 1 << v]);
                best[set] = paired.fold(best[rest], Weight::max);
            }
            let mate = heaviest_matching(n, &edges, 0);
            assert!((0..n).all(|u| mate[u].is_none_or(|v| mate[v] == Some(u))), "{edges:?}");
            let total: Weight = (0..n).filter_map(|u| Some(weights[u][mate[u]?])).sum();
            assert_eq!(total, best[(1 << n) - 1], "{edges:?}");
        }
    }
}
