//! The two pictures of a clustering, as SVG: vertex by vertex, and one disc for each cluster.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use clustercert_checker::{Instance, Vertex};

use super::clustering::{Clustering, Fate};
use super::layout::{Links, Point, pack, seats};
use super::markup::{escaped, name, put, shortened};
use crate::text::counted;

/// The limits that keep a picture legible and small.
pub const MOST_DISCS: usize = 300;
const MOST_LINKS: usize = 600;
const MOST_LINES_OF_A_KIND: usize = 1500;
const MOST_LONG_LABELS: usize = 120;
/// Keeps a tiny graph from being blown up to the page's width.
const LEAST_WIDTH: f64 = 420.0;

pub struct Drawing<'a> {
    pub instance: &'a Instance,
    pub clustering: &'a Clustering<'a>,
    /// The colour of each cluster, by number.
    pub hue: &'a dyn Fn(usize) -> usize,
    /// In increasing order.
    pub moved: &'a [Vertex],
}

/// A cluster's label, centre and radius.
type Disc = (Option<usize>, Point, f64);

pub struct Picture {
    pub svg: String,
    /// The kinds of line that it has.
    pub fates: BTreeSet<Fate>,
    /// Some of its lines are left out.
    pub thinned: bool,
}

pub fn class(fate: Fate) -> &'static str {
    match fate {
        Fate::Between => "between",
        Fate::Kept => "kept",
        Fate::Deleted => "deleted",
        Fate::Inserted => "inserted",
    }
}

impl Drawing<'_> {
    fn colour(&self, label: Option<usize>) -> String {
        let lone = |label: usize| {
            self.clustering.clusters[label].len() == 1 && !self.instance.problem.is_one_cluster()
        };
        match label {
            Some(label) if lone(label) => "#c9ced6".into(),
            // Steps of the golden angle keep the first colours far apart.
            Some(label) => format!("hsl({},62%,68%)", (205 + 137 * (self.hue)(label)) % 360),
            None => "#fff".into(),
        }
    }

    fn moves(&self, v: Vertex) -> bool {
        self.moved.binary_search(&v).is_ok()
    }

    /// The subgraph on `shown`, a few hundred vertices at most, with its edits.
    pub fn vertices(&self, shown: &[Vertex]) -> Picture {
        let mut lines = BTreeMap::<Fate, Vec<(usize, usize)>>::new();
        for (i, j) in (0..shown.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            if let Some(fate) = self.clustering.fate(shown[i], shown[j]) {
                lines.entry(fate).or_default().push((i, j));
            }
        }
        let short_names = shown.iter().all(|&v| self.instance.name(v).chars().count() <= 4);
        let long_labels = !short_names && shown.len() <= MOST_LONG_LABELS;
        let (spacing, radius) =
            if long_labels { (58.0, 8) } else { (32.0, if short_names { 11 } else { 8 }) };
        let (discs, at) = self.place(shown, &lines, spacing);

        let mut svg = frame(discs.iter().map(|&(_, centre, radius)| (centre, radius + 12.0)));
        for (label, Point { x, y }, radius) in discs {
            if label.is_some_and(|label| self.clustering.clusters[label].len() > 1) {
                let fill = self.colour(label);
                put!(
                    &mut svg,
                    "<circle class='disc' cx='{x:.0}' cy='{y:.0}' r='{radius:.0}' fill='{fill}'/>"
                );
            }
        }
        for (&fate, pairs) in &lines {
            let crowded =
                if pairs.len() > if fate == Fate::Inserted { 100 } else { 300 } { " crowded" } else { "" };
            put!(&mut svg, "<path class='{}{crowded}' d='", class(fate));
            for &(i, j) in pairs.iter().step_by(pairs.len().div_ceil(MOST_LINES_OF_A_KIND)) {
                put!(&mut svg, "M{:.0} {:.0}L{:.0} {:.0}", at[i].x, at[i].y, at[j].x, at[j].y);
            }
            svg += "'/>";
        }
        for (&v, Point { x, y }) in shown.iter().zip(at) {
            let (label, text) = (self.clustering.label(v), self.instance.name(v));
            let removed =
                if label.is_none() && self.instance.problem.deletes_vertices() { " removed" } else { "" };
            let moved = if self.moves(v) { " moved" } else { "" };
            put!(&mut svg, "<g class='vertex{removed}{moved}' transform='translate({x:.0} {y:.0})'>");
            put!(
                &mut svg,
                "<title>{}</title><circle r='{radius}' fill='{}'/>",
                name(text),
                self.colour(label)
            );
            if short_names {
                let small = if text.chars().count() > 3 { " class='small'" } else { "" };
                put!(&mut svg, "<text{small} y='3.5'>{}</text>", escaped(text));
            } else if long_labels {
                put!(&mut svg, "<text class='below' y='19'>{}</text>", escaped(&shortened(text, 11)));
            }
            svg += "</g>";
        }
        let thinned = lines.values().any(|pairs| pairs.len() > MOST_LINES_OF_A_KIND);
        Picture { svg: svg + "</svg>", fates: lines.into_keys().collect(), thinned }
    }

    /// Each cluster's disc, and the position of each shown vertex.
    fn place(
        &self,
        shown: &[Vertex],
        lines: &BTreeMap<Fate, Vec<(usize, usize)>>,
        spacing: f64,
    ) -> (Vec<Disc>, Vec<Point>) {
        let mut groups = BTreeMap::<_, Vec<usize>>::new();
        for (i, &v) in shown.iter().enumerate() {
            groups.entry(self.clustering.label(v).ok_or(v)).or_default().push(i);
        }
        let (labels, groups): (Vec<_>, Vec<_>) = groups.into_iter().unzip();
        let mut group_of = vec![0; shown.len()];
        for (group, members) in groups.iter().enumerate() {
            for &i in members {
                group_of[i] = group;
            }
        }
        let (mut links, mut outside) = (Links::new(), vec![Vec::new(); shown.len()]);
        for &(i, j) in lines.values().flatten().filter(|&&(i, j)| group_of[i] != group_of[j]) {
            let (a, b) = (group_of[i], group_of[j]);
            *links.entry((a.min(b), a.max(b))).or_default() += 1;
            outside[i].push(b);
            outside[j].push(a);
        }
        let seats: Vec<_> = groups.iter().map(|members| seats(members.len(), spacing)).collect();
        let reach =
            |seats: &Vec<Point>| seats.iter().map(|at| at.distance(Point::default())).fold(0.0, f64::max);
        let centres =
            pack(&seats.iter().map(|seats| reach(seats) + 0.5 * spacing + 6.0).collect::<Vec<_>>(), &links);

        let (mut discs, mut at) = (Vec::new(), vec![Point::default(); shown.len()]);
        for (((label, mut members), mut free), &centre) in
            labels.into_iter().zip(groups).zip(seats).zip(&centres)
        {
            discs.push((label.ok(), centre, reach(&free) + 0.5 * spacing));
            for seat in free.iter_mut() {
                *seat = Point { x: seat.x + centre.x, y: seat.y + centre.y };
            }
            // Those with the most edges to other clusters choose first, and sit facing them.
            members.sort_by_key(|&i| Reverse(outside[i].len()));
            for i in members {
                let length =
                    |seat: usize| outside[i].iter().map(|&to| free[seat].distance(centres[to])).sum::<f64>();
                let nearest = (0..free.len()).min_by(|&a, &b| length(a).total_cmp(&length(b)));
                at[i] = free.remove(nearest.expect("there is a seat for each member"));
            }
        }
        (discs, at)
    }

    /// The largest clusters as discs with areas to match, joined where the most edges run.
    pub fn clusters(&self) -> Picture {
        let clusters = &self.clustering.clusters[..self.clustering.clusters.len().min(MOST_DISCS)];
        let (mut links, mut fate) = (Links::new(), None);
        for (u, v, _) in self.instance.graph.edges() {
            if let Some((a, b)) = self.clustering.label(u).zip(self.clustering.label(v))
                && a != b
                && a.max(b) < clusters.len()
            {
                *links.entry((a.min(b), a.max(b))).or_default() += 1;
                fate = fate.or_else(|| self.clustering.fate(u, v));
            }
        }
        let mut heaviest: Vec<_> = links.into_iter().collect();
        let thinned = heaviest.len() > MOST_LINKS;
        heaviest.sort_by_key(|&(_, count)| Reverse(count));
        heaviest.truncate(MOST_LINKS);
        let members: usize = clusters.iter().map(|members| members.len()).sum();
        let radius =
            |label: usize| (230.0 * (clusters[label].len() as f64 / members as f64).sqrt()).clamp(2.0, 120.0);
        let padded: Vec<_> = (0..clusters.len()).map(|label| 1.15 * radius(label) + 3.0).collect();
        let centres = pack(&padded, &heaviest.iter().copied().collect());

        let mut svg = frame(centres.iter().copied().zip(padded));
        for &((a, b), count) in &heaviest {
            let (from, to, kind) = (centres[a], centres[b], fate.map_or("", class));
            let width = 0.4 + 4.0 * count as f64 / heaviest[0].1.max(8) as f64;
            put!(&mut svg, "<path class='{kind}' style='stroke-width:{width:.1}' ");
            put!(&mut svg, "d='M{:.0} {:.0}L{:.0} {:.0}'/>", from.x, from.y, to.x, to.y);
        }
        for (label, (members, Point { x, y })) in clusters.iter().zip(centres).enumerate() {
            let (radius, fill) = (radius(label), self.colour(Some(label)));
            let moved = if members.iter().any(|&v| self.moves(v)) { " moved" } else { "" };
            let (size, first) = (counted(members.len(), "vertex"), name(self.instance.name(members[0])));
            put!(&mut svg, "<g class='cluster{moved}' transform='translate({x:.0} {y:.0})'>");
            put!(&mut svg, "<title>{size}, with {first}</title><circle r='{radius:.1}' fill='{fill}'/>");
            if radius >= 8.0 {
                put!(&mut svg, "<text y='3.5'>{}</text>", members.len());
            }
            svg += "</g>";
        }
        Picture { svg: svg + "</svg>", fates: fate.into_iter().collect(), thinned }
    }
}

/// Opens an SVG element that holds these discs.
fn frame(discs: impl Iterator<Item = (Point, f64)>) -> String {
    let (mut left, mut top, mut right, mut bottom) = (0.0_f64, 0.0_f64, 0.0_f64, 0.0_f64);
    for (Point { x, y }, radius) in discs {
        (left, right) = (left.min(x - radius), right.max(x + radius));
        (top, bottom) = (top.min(y - radius), bottom.max(y + radius));
    }
    let width = (right - left).max(LEAST_WIDTH);
    let (left, height) = ((left + right - width) / 2.0, bottom - top);
    format!("<svg class='drawing' role='img' viewBox='{left:.0} {top:.0} {width:.0} {height:.0}'>")
}
