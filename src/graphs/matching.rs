//! Maximum-weight matching in a general graph, by Edmonds' primal-dual blossom method.
//!
//! Vertices and blossoms carry non-negative duals that cover every edge and are tight on matched
//! ones. By complementary slackness, the matching is heaviest once every unmatched vertex has a dual
//! of 0. One alternating tree at a time grows from a vertex that breaks this, until the root is
//! matched or some vertex's dual reaches 0.
//!
//! While a tree grows, a clock runs: the duals of its even vertices fall with the time and those of
//! its odd ones rise. So nothing is updated between events, which wait in a queue by their times.
//!
//! A search touches only its own tree and starts from a given matching, which the cubic routines on
//! offer in crates do not: our graphs are large and nearly matched. petgraph's matchings have no weights.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use clustercert_checker::Weight;

/// A vertex is a trivial blossom, with its own number. Proper blossoms are numbered after the vertices.
type BlossomId = usize;
/// Duals and times count halves of a weight, which keeps them whole.
type HalfWeights = i128;

/// Each vertex's mate in a heaviest matching. The first `matched` edges are the matching to start
/// from: they must be disjoint, and no other edge may join two of their ends.
pub fn heaviest_matching(n: usize, edges: &[(usize, usize, Weight)], matched: usize) -> Vec<Option<usize>> {
    let mut matcher = BlossomMatcher::new(n);
    for (index, &(u, v, weight)) in edges.iter().enumerate() {
        let weight = 2 * HalfWeights::from(weight);
        let edge = DirectedEdge { from: u, to: v };
        for direction in [edge, edge.reversed()] {
            matcher.add_edge(direction, weight, index < matched);
        }
    }
    for root in 0..n {
        if matcher.mates[root].is_none() && matcher.blossoms[root].dual > 0 {
            matcher.grow_tree(root);
            matcher.discard_tree();
        }
    }
    matcher.mates
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct DirectedEdge {
    from: usize,
    to: usize,
}

impl DirectedEdge {
    fn reversed(self) -> Self {
        Self { from: self.to, to: self.from }
    }
}

/// The parity of an outermost blossom's depth in the alternating tree.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum TreeLabel {
    #[default]
    Outside,
    Even,
    Odd,
}

#[derive(Clone, Copy)]
struct CycleMember {
    child: BlossomId,
    edge_to_next: DirectedEdge,
}

#[derive(Default)]
struct Blossom {
    /// The dual at time 0, had the present label always held.
    dual: HalfWeights,
    label: TreeLabel,
    /// An odd blossom's edge from its parent in the tree.
    entry: DirectedEdge,
    /// The one vertex that is not matched inside.
    base: usize,
    /// The blossom that this is a child of.
    enclosing: Option<BlossomId>,
    /// Starts at the child that holds the base, so the edges at odd positions are matched.
    cycle: Vec<CycleMember>,
    /// Shared with the largest child, so that shrinking renumbers only the smaller ones.
    group: usize,
    vertex_count: usize,
    /// False except within `paths_to_common_ancestor`.
    is_on_path: bool,
}

/// Of the events at one time, those that end the search sort first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum DualEvent {
    /// An even vertex's dual reaches 0.
    VertexAtZero(usize),
    /// An edge from an even vertex becomes tight.
    TightEdge {
        leads_to_matched: bool,
        /// Edges are otherwise taken as they came, which keeps the tree shallow.
        arrival: usize,
        edge: DirectedEdge,
        weight: HalfWeights,
    },
    /// An odd blossom's dual reaches 0.
    BlossomAtZero(BlossomId),
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct TimedEvent {
    time: HalfWeights,
    event: DualEvent,
}

/// Two paths up the tree, each without the blossom at which they meet.
struct PathsToAncestor {
    paths: [Vec<BlossomId>; 2],
    ancestor: BlossomId,
}

#[derive(Default)]
struct BlossomMatcher {
    /// Each vertex's neighbours, with the weights of the edges to them.
    incident: Vec<Vec<(usize, HalfWeights)>>,
    mates: Vec<Option<usize>>,
    /// The vertices of an outermost blossom are one group.
    group_of_vertex: Vec<usize>,
    blossom_of_group: Vec<BlossomId>,
    blossoms: Vec<Blossom>,
    free_ids: Vec<BlossomId>,

    time: HalfWeights,
    /// May hold stale events, so each is checked when its time comes.
    events: BinaryHeap<Reverse<TimedEvent>>,
    edges_scheduled: usize,
    /// Every blossom that has been in the present tree.
    labelled: Vec<BlossomId>,
}

impl BlossomMatcher {
    fn new(n: usize) -> Self {
        let trivial = |v| Blossom { base: v, group: v, vertex_count: 1, ..Blossom::default() };
        Self {
            incident: vec![Vec::new(); n],
            mates: vec![None; n],
            group_of_vertex: (0..n).collect(),
            blossom_of_group: (0..n).collect(),
            blossoms: (0..n).map(trivial).collect(),
            ..Self::default()
        }
    }

    /// Adds one direction of an edge. The ends of a matched edge share its weight as their duals, and
    /// an unmatched vertex makes up whatever its edges still lack.
    fn add_edge(&mut self, edge: DirectedEdge, weight: HalfWeights, is_matched: bool) {
        let DirectedEdge { from, to } = edge;
        self.incident[from].push((to, weight));
        if is_matched {
            self.mates[from] = Some(to);
            self.blossoms[from].dual = weight / 2;
        } else if self.mates[from].is_none() {
            let covered = if self.mates[to].is_some() { self.blossoms[to].dual } else { weight / 2 };
            self.blossoms[from].dual = self.blossoms[from].dual.max(weight - covered);
        }
    }

    fn is_proper(&self, blossom: BlossomId) -> bool {
        blossom >= self.mates.len()
    }

    fn outermost(&self, v: usize) -> BlossomId {
        self.blossom_of_group[self.group_of_vertex[v]]
    }

    fn label(&self, v: usize) -> TreeLabel {
        self.blossoms[self.outermost(v)].label
    }

    fn mate_of_base(&self, blossom: BlossomId) -> Option<usize> {
        self.mates[self.blossoms[blossom].base]
    }

    /// How far the duals of vertices with this label have moved. Proper blossoms move the other way.
    fn drift(&self, label: TreeLabel) -> HalfWeights {
        match label {
            TreeLabel::Outside => 0,
            TreeLabel::Even => -self.time,
            TreeLabel::Odd => self.time,
        }
    }

    /// Of an edge between two outermost blossoms, at the present time.
    fn slack(&self, edge: DirectedEdge, weight: HalfWeights) -> HalfWeights {
        let dual = |v: usize| self.blossoms[v].dual + self.drift(self.label(v));
        dual(edge.from) + dual(edge.to) - weight
    }

    fn vertices(&self, blossom: BlossomId) -> Vec<usize> {
        let mut vertices = Vec::new();
        let mut pending = vec![blossom];
        while let Some(blossom) = pending.pop() {
            if !self.is_proper(blossom) {
                vertices.push(blossom);
            }
            pending.extend(self.blossoms[blossom].cycle.iter().map(|member| member.child));
        }
        vertices
    }

    fn schedule(&mut self, time: HalfWeights, event: DualEvent) {
        self.events.push(Reverse(TimedEvent { time, event }));
    }

    /// Changes an outermost blossom's label and keeps every present dual. Returns its vertices.
    fn relabel(&mut self, blossom: BlossomId, label: TreeLabel) -> Vec<usize> {
        let shift = self.drift(self.blossoms[blossom].label) - self.drift(label);
        self.blossoms[blossom].label = label;
        let vertices = self.vertices(blossom);
        for &v in &vertices {
            self.blossoms[v].dual += shift;
        }
        if self.is_proper(blossom) {
            self.blossoms[blossom].dual -= shift;
        }
        vertices
    }

    fn make_even(&mut self, blossom: BlossomId) {
        self.labelled.push(blossom);
        let vertices = self.relabel(blossom, TreeLabel::Even);
        for v in vertices {
            self.schedule(self.blossoms[v].dual, DualEvent::VertexAtZero(v));
            self.schedule_edges(v);
        }
    }

    fn make_odd(&mut self, blossom: BlossomId, entry: DirectedEdge) {
        self.labelled.push(blossom);
        self.relabel(blossom, TreeLabel::Odd);
        self.blossoms[blossom].entry = entry;
        if self.is_proper(blossom) {
            self.schedule(self.blossoms[blossom].dual, DualEvent::BlossomAtZero(blossom));
        }
    }

    /// Schedules the edges at v whose slack is falling: those with an even end and no odd one.
    fn schedule_edges(&mut self, v: usize) {
        for index in 0..self.incident[v].len() {
            let (u, weight) = self.incident[v][index];
            let outwards = DirectedEdge { from: v, to: u };
            let edge = if self.label(v) == TreeLabel::Even { outwards } else { outwards.reversed() };
            if self.label(edge.from) != TreeLabel::Even || self.outermost(u) == self.outermost(v) {
                continue;
            }
            let wait = match self.label(edge.to) {
                TreeLabel::Odd => continue,
                // Tight edges connect the tree, so the slack between two even vertices is even.
                TreeLabel::Even => self.slack(edge, weight) / 2,
                TreeLabel::Outside => self.slack(edge, weight),
            };
            self.edges_scheduled += 1;
            let arrival = self.edges_scheduled;
            let leads_to_matched = self.mates[edge.to].is_some();
            self.schedule(self.time + wait, DualEvent::TightEdge { leads_to_matched, arrival, edge, weight });
        }
    }

    /// Runs the clock until `root` is matched, or has a dual of 0.
    fn grow_tree(&mut self, root: usize) {
        self.time = 0;
        self.make_even(self.outermost(root));
        while let Some(Reverse(TimedEvent { time, event })) = self.events.pop() {
            self.time = time;
            match event {
                DualEvent::VertexAtZero(v) => {
                    // v may be unmatched now, so it takes that part from the root.
                    self.flip_path_to_root(v, None);
                    return;
                }
                DualEvent::BlossomAtZero(blossom) => {
                    let Blossom { label, dual, .. } = self.blossoms[blossom];
                    if label == TreeLabel::Odd && dual == time {
                        self.expand_odd(blossom);
                    }
                }
                DualEvent::TightEdge { edge, weight, .. } => {
                    let target = self.outermost(edge.to);
                    let is_stale = target == self.outermost(edge.from) || self.slack(edge, weight) != 0;
                    if is_stale {
                        continue;
                    }
                    match (self.blossoms[target].label, self.mate_of_base(target)) {
                        (TreeLabel::Odd, _) => {}
                        (TreeLabel::Even, _) => self.shrink(edge),
                        (TreeLabel::Outside, Some(mate)) => {
                            self.make_odd(target, edge);
                            self.make_even(self.outermost(mate));
                        }
                        (TreeLabel::Outside, None) => {
                            // An augmenting path.
                            self.rematch(edge.to, Some(edge.from));
                            self.flip_path_to_root(edge.from, Some(edge.to));
                            return;
                        }
                    }
                }
            }
        }
    }

    /// Removes the labels, and dissolves the outermost blossoms whose duals are 0.
    fn discard_tree(&mut self) {
        self.events.clear();
        while let Some(id) = self.labelled.pop() {
            if self.blossoms[id].label != TreeLabel::Outside {
                self.relabel(id, TreeLabel::Outside);
            }
            let blossom = &self.blossoms[id];
            if blossom.dual == 0 && blossom.enclosing.is_none() && !blossom.cycle.is_empty() {
                let cycle = self.dissolve(id);
                self.labelled.extend(cycle.iter().map(|member| member.child));
            }
        }
    }

    /// Gives the even vertex `v` a new mate, and flips the tree's path from it to the root.
    fn flip_path_to_root(&mut self, mut v: usize, mut mate: Option<usize>) {
        loop {
            let above = self.mate_of_base(self.outermost(v));
            self.rematch(v, mate);
            let Some(above) = above else { return };
            let entry = self.blossoms[self.outermost(above)].entry;
            self.rematch(entry.to, Some(entry.from));
            v = entry.from;
            mate = Some(entry.to);
        }
    }

    /// Makes v the base of its outermost blossom, and gives it a mate outside that.
    fn rematch(&mut self, v: usize, mate: Option<usize>) {
        self.move_base(self.outermost(v), v);
        self.mates[v] = mate;
    }

    /// Rematches the inside of `blossom` so that `base` is the vertex left over.
    fn move_base(&mut self, blossom: BlossomId, base: usize) {
        let mut pending = vec![(blossom, base)];
        while let Some((blossom, base)) = pending.pop() {
            let mut child = base;
            while child != blossom {
                let enclosing = self.blossoms[child].enclosing.expect("the base lies inside the blossom");
                let cycle = &mut self.blossoms[enclosing].cycle;
                let at = position_on(cycle, child);
                // Flip the way round to the old base that has an even length.
                let flipped = if at % 2 == 1 { at + 1..cycle.len() } else { 0..at };
                for position in flipped.step_by(2) {
                    let DirectedEdge { from, to } = cycle[position].edge_to_next;
                    self.mates[from] = Some(to);
                    self.mates[to] = Some(from);
                    pending.push((cycle[position].child, from));
                    pending.push((cycle[(position + 1) % cycle.len()].child, to));
                }
                cycle.rotate_left(at);
                self.blossoms[enclosing].base = base;
                child = enclosing;
            }
        }
    }

    /// The tree's edge from `blossom` towards the root, unless it is the root.
    fn edge_up(&self, blossom: BlossomId) -> Option<DirectedEdge> {
        let Blossom { label, entry, base, .. } = self.blossoms[blossom];
        if label == TreeLabel::Odd {
            Some(entry.reversed())
        } else {
            self.mates[base].map(|mate| DirectedEdge { from: base, to: mate })
        }
    }

    /// Climbs from both ends of `edge` in turn, so that the work is in proportion to the cycle.
    fn paths_to_common_ancestor(&mut self, edge: DirectedEdge) -> PathsToAncestor {
        let mut paths = [vec![self.outermost(edge.from)], vec![self.outermost(edge.to)]];
        for path in &paths {
            self.blossoms[path[0]].is_on_path = true;
        }
        let mut side = 0;
        let ancestor = loop {
            side = 1 - side;
            let highest = *paths[side].last().expect("a path has a start");
            let Some(up) = self.edge_up(highest) else { continue };
            let next = self.outermost(up.to);
            if self.blossoms[next].is_on_path {
                break next;
            }
            self.blossoms[next].is_on_path = true;
            paths[side].push(next);
        };
        for path in &mut paths {
            for &blossom in path.iter() {
                self.blossoms[blossom].is_on_path = false;
            }
            if let Some(position) = path.iter().position(|&blossom| blossom == ancestor) {
                path.truncate(position);
            }
        }
        PathsToAncestor { paths, ancestor }
    }

    /// The odd cycle that `edge` closes: down from the common ancestor, across, and up again.
    fn cycle_closed_by(&mut self, edge: DirectedEdge) -> Vec<CycleMember> {
        let PathsToAncestor { paths: [near, far], ancestor } = self.paths_to_common_ancestor(edge);
        let edge_up = |blossom| self.edge_up(blossom).expect("it lies below the ancestor");
        let mut cycle = Vec::new();
        let mut above = ancestor;
        for &below in near.iter().rev() {
            cycle.push(CycleMember { child: above, edge_to_next: edge_up(below).reversed() });
            above = below;
        }
        cycle.push(CycleMember { child: above, edge_to_next: edge });
        for child in far {
            cycle.push(CycleMember { child, edge_to_next: edge_up(child) });
        }
        cycle
    }

    /// Makes an even blossom of the cycle that `edge` closes in the tree.
    fn shrink(&mut self, edge: DirectedEdge) {
        let cycle = self.cycle_closed_by(edge);
        let blossom = self.unused_id();
        let children = cycle.iter().map(|member| member.child);
        let largest = children.clone().max_by_key(|&child| self.blossoms[child].vertex_count);
        let group = self.blossoms[largest.expect("a cycle has members")].group;
        let vertex_count = children.clone().map(|child| self.blossoms[child].vertex_count).sum();
        for child in children.clone() {
            if self.blossoms[child].label == TreeLabel::Odd {
                self.make_even(child);
            }
        }
        for child in children {
            // An enclosed blossom's dual stops moving. Those of its vertices go on falling.
            if self.is_proper(child) {
                self.blossoms[child].dual += self.time;
            }
            self.blossoms[child].label = TreeLabel::Outside;
            self.blossoms[child].enclosing = Some(blossom);
            if self.blossoms[child].group != group {
                self.move_to_group(child, group);
            }
        }
        self.blossom_of_group[group] = blossom;
        self.blossoms[blossom] = Blossom {
            // It is 0 now, and rises.
            dual: -self.time,
            label: TreeLabel::Even,
            base: self.blossoms[cycle[0].child].base,
            cycle,
            group,
            vertex_count,
            ..Blossom::default()
        };
        self.labelled.push(blossom);
    }

    fn unused_id(&mut self) -> BlossomId {
        if let Some(id) = self.free_ids.pop() {
            return id;
        }
        self.blossoms.push(Blossom::default());
        self.blossoms.len() - 1
    }

    fn move_to_group(&mut self, blossom: BlossomId, group: usize) {
        for v in self.vertices(blossom) {
            self.group_of_vertex[v] = group;
        }
    }

    /// Makes the children of an unlabelled blossom outermost, and returns them.
    fn dissolve(&mut self, id: BlossomId) -> Vec<CycleMember> {
        let blossom = std::mem::take(&mut self.blossoms[id]);
        for &CycleMember { child, .. } in &blossom.cycle {
            let group = self.blossoms[child].group;
            self.blossom_of_group[group] = child;
            self.blossoms[child].enclosing = None;
            if group != blossom.group {
                self.move_to_group(child, group);
            }
        }
        self.free_ids.push(id);
        blossom.cycle
    }

    /// Replaces an odd blossom in the tree by the even path from its entry to its base.
    fn expand_odd(&mut self, blossom: BlossomId) {
        let entry = self.blossoms[blossom].entry;
        self.relabel(blossom, TreeLabel::Outside);
        let cycle = self.dissolve(blossom);
        let entered = self.outermost(entry.to);
        let at = position_on(&cycle, entered);
        let path: Vec<DirectedEdge> = if at % 2 == 1 {
            cycle[at..].iter().map(|member| member.edge_to_next).collect()
        } else {
            cycle[..at].iter().rev().map(|member| member.edge_to_next.reversed()).collect()
        };
        self.make_odd(entered, entry);
        // The path starts with a matched edge. Each other edge leads from an even child to an odd one.
        for &unmatched in path.iter().skip(1).step_by(2) {
            self.make_odd(self.outermost(unmatched.to), unmatched);
            self.make_even(self.outermost(unmatched.from));
        }
        // The children off the path have left the tree, so their edges to it can become tight.
        for CycleMember { child, .. } in cycle {
            if self.blossoms[child].label == TreeLabel::Outside {
                for v in self.vertices(child) {
                    self.schedule_edges(v);
                }
            }
        }
    }
}

fn position_on(cycle: &[CycleMember], child: BlossomId) -> usize {
    cycle.iter().position(|member| member.child == child).expect("a child is on its cycle")
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use rand::Rng;

    use super::*;
    use crate::random::seeded;

    /// By a table over the sets of vertices, whose first member is left alone or paired with another.
    fn heaviest_weight(weights: &[Vec<Weight>]) -> Weight {
        let n = weights.len();
        let mut best = vec![0; 1 << n];
        for set in 1_usize..1 << n {
            let first = set.trailing_zeros() as usize;
            let rest = set ^ (1 << first);
            best[set] = best[rest];
            for v in (0..n).filter(|v| rest >> v & 1 == 1) {
                best[set] = best[set].max(weights[first][v] + best[rest ^ (1 << v)]);
            }
        }
        best[(1 << n) - 1]
    }

    #[test]
    fn agrees_with_a_search_over_subsets() {
        let mut random = seeded(1);
        for _ in 0..6000 {
            let n: usize = random.random_range(2..=12);
            let density = random.random_range(0.2..1.0);
            let heaviest = [1, 3, 10, 1000][random.random_range(0..4)];
            let lightest = random.random_range(0..=heaviest);
            // Only above the diagonal, so that a matched pair counts once.
            let mut weights: Vec<Vec<Weight>> = vec![vec![0; n]; n];
            let mut edges = Vec::new();
            for (u, v) in (0..n).tuple_combinations::<(usize, usize)>() {
                if random.random_bool(density) {
                    weights[u][v] = random.random_range(lightest..=heaviest);
                    edges.push((u, v, weights[u][v]));
                }
            }
            let mates = heaviest_matching(n, &edges, 0);
            assert!((0..n).all(|u| mates[u].is_none_or(|v| mates[v] == Some(u))), "{edges:?}");
            let total: Weight = (0..n).filter_map(|u| mates[u].map(|v| weights[u][v])).sum();
            assert_eq!(total, heaviest_weight(&weights), "{edges:?}");
        }
    }
}
