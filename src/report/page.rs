//! The HTML page. It has no script and loads nothing, and its size does not grow with the graph.

use std::cmp::Reverse;
use std::collections::{BTreeSet, VecDeque};

use clustercert_checker::{Instance, Solution, Vertex};

use super::chart::chart;
use super::clustering::{Clustering, Fate, Moves};
use super::drawing::{Drawing, MOST_DISCS, Picture, class};
use super::figures::Figures;
use super::markup::{escaped, name, put, shortened};
use super::summary::Summary;
use crate::request::Response;
use crate::text::counted;

/// A larger graph gets an overview and a close-up.
const MOST_DRAWN: usize = 200;
const CLOSE_UP: usize = 90;
const MOST_ROWS: usize = 60;
const MOST_NAMES: usize = 25;

pub struct Page<'a> {
    pub summary: &'a Summary,
    /// None if a certificate was refused.
    pub response: Option<&'a Response>,
}

impl Page<'_> {
    pub fn html(&self) -> String {
        let Summary { verdict, sentence, rows, .. } = self.summary;
        // A reason may start with a vertex's name, whose case must stay.
        let opening = if *verdict == "Invalid" { "" } else { "capital" };
        let mut html = format!(
            "<!doctype html>\n<html lang='en'><head><meta charset='utf-8'>\
             <meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src 'unsafe-inline'\">\
             <meta name='viewport' content='width=device-width, initial-scale=1'>\
             <title>clustercert: {verdict}</title><style>{}</style></head>\n<body><header class='{}'>\
             <h1>{verdict}</h1><p class='{opening}'>{}</p></header><dl>",
            include_str!("page.css"),
            self.summary.tone.class(),
            escaped(&shortened(sentence, 1000)),
        );
        for (key, value) in rows {
            put!(
                &mut html,
                "<div><dt>{}</dt><dd>{}</dd></div>",
                escaped(key),
                escaped(&shortened(value, 300))
            );
        }
        html += "</dl>\n";
        let sections = self.response.and_then(|response| {
            Some(Sections::new(&response.posed.instance, response.solution()?, response.beaten()))
        });
        if let Some(sections) = &sections {
            sections.drawings(&mut html);
        }
        if let Some(response) = self.response
            && let figures = Figures::of(&response.posed.instance)
            && let Some(chart) = chart(&response.history, figures)
        {
            let keys =
                key("found", &format!("best {} found", figures.noun)) + &key("proved", figures.bound_noun());
            put!(&mut html, "<h2>The two bounds over time</h2>{chart}<p class='legend'>{keys}</p>\n");
        }
        if let Some(sections) = &sections {
            sections.tables(&mut html);
        }
        html + concat!("<footer>clustercert ", env!("CARGO_PKG_VERSION"), "</footer></body></html>\n")
    }
}

fn key(class: &str, meaning: &str) -> String {
    format!("<span><svg viewBox='0 0 26 10'><path class='{class}' d='M0 5H26'/></svg>{meaning}</span>")
}

fn ring(class: &str, meaning: &str) -> String {
    format!(
        "<span><svg viewBox='0 0 26 16' class='{class}'><circle cx='17' cy='8' r='6' fill='#fff'/></svg>{meaning}</span>"
    )
}

/// The parts of the page that show a solution.
struct Sections<'a> {
    instance: &'a Instance,
    best: Clustering<'a>,
    given: Option<(Clustering<'a>, Moves)>,
}

impl<'a> Sections<'a> {
    fn new(instance: &'a Instance, best: &'a Solution, given: Option<&'a Solution>) -> Self {
        let best = Clustering::new(instance, best);
        let given = given.map(|given| {
            let given = Clustering::new(instance, given);
            let moves = Moves::between(&given, &best);
            (given, moves)
        });
        Self { instance, best, given }
    }

    fn moved(&self) -> &[Vertex] {
        self.given.as_ref().map_or(&[], |(_, moves)| &moves.vertices)
    }

    fn drawings(&self, html: &mut String) {
        let graph = &self.instance.graph;
        if graph.vertex_count() <= MOST_DRAWN {
            let all: Vec<_> = graph.vertices().collect();
            *html += "<h2>The clusters</h2>";
            return self.panels(html, "moves", |drawing| drawing.vertices(&all));
        }
        if !self.instance.problem.is_one_cluster() {
            *html += "<h2>The clusters</h2><p>Each disc is a cluster, and its area shows its size.";
            if self.best.clusters.len() > MOST_DISCS {
                let all = counted(self.best.clusters.len(), "cluster");
                put!(html, " These are the {MOST_DISCS} largest of {all}.");
            }
            *html += "</p>";
            self.panels(html, "has a vertex that moves", |drawing| drawing.clusters());
        }
        let (centre, shown) = self.close_up();
        let (part, whole) = (shown.len(), counted(graph.vertex_count(), "vertex"));
        put!(
            html,
            "<h2>A close-up</h2><p>{part} of the {whole}, around {}.</p>",
            name(self.instance.name(centre))
        );
        self.panels(html, "moves", |drawing| drawing.vertices(&shown));
    }

    /// The best solution's picture, to the right of the given one's.
    fn panels(&self, html: &mut String, moving: &str, draw: impl Fn(&Drawing) -> Picture) {
        let best = Drawing {
            instance: self.instance,
            clustering: &self.best,
            hue: &|label| label,
            moved: self.moved(),
        };
        let mut pictures = vec![("", draw(&best))];
        if let Some((clustering, moves)) = &self.given {
            let hue = |label: usize| moves.successors[label].unwrap_or(self.best.clusters.len() + label);
            pictures[0].0 = "<figcaption>The best found</figcaption>";
            pictures.insert(
                0,
                ("<figcaption>Yours</figcaption>", draw(&Drawing { clustering, hue: &hue, ..best })),
            );
        }
        *html += "<div class='panels'>";
        for (caption, picture) in &pictures {
            put!(html, "<figure>{caption}{}</figure>", picture.svg);
        }
        *html += "</div><p class='legend'>";
        for &fate in pictures.iter().flat_map(|(_, picture)| &picture.fates).collect::<BTreeSet<_>>() {
            let meaning = match fate {
                Fate::Between => "edge outside the clusters",
                Fate::Kept => "edge kept",
                Fate::Deleted => "edge deleted",
                Fate::Inserted => "edge inserted",
            };
            *html += &key(class(fate), meaning);
        }
        if pictures.iter().any(|(_, picture)| picture.svg.contains("class='vertex removed")) {
            *html += &ring("removed", "vertex deleted");
        }
        if !self.moved().is_empty() {
            *html += &ring("moved", moving);
        }
        if pictures.iter().any(|(_, picture)| picture.thinned) {
            *html += "<span>Some lines are left out, to keep the picture legible.</span>";
        }
        *html += "</p>\n";
    }

    /// A vertex of interest and its surroundings, taken cluster by cluster where they are small.
    fn close_up(&self) -> (Vertex, Vec<Vertex>) {
        const MOST_OF_A_CLUSTER: usize = 12;
        let graph = &self.instance.graph;
        let cut = |v: Vertex| {
            graph.neighbours(v).iter().filter(|&&u| self.best.label(u) != self.best.label(v)).count()
        };
        let size = |v: Vertex| self.best.label(v).map_or(0, |label| self.best.clusters[label].len());
        let mut starts: Vec<_> =
            if self.moved().is_empty() { graph.vertices().collect() } else { self.moved().into() };
        // Among hubs the picture is a tangle, so start in a cluster that can be drawn whole.
        starts.sort_by_cached_key(|&v| {
            (cut(v) == 0, size(v) == 0, size(v).abs_diff(8), Reverse(cut(v).min(3)))
        });
        let (centre, mut starts) = (starts[0], starts.into_iter());
        let (mut shown, mut queue) = (BTreeSet::new(), VecDeque::new());
        while shown.len() < CLOSE_UP
            && let Some(v) = queue.pop_front().or_else(|| starts.next())
        {
            if shown.contains(&v) {
                continue;
            }
            let whole =
                size(v) <= if self.instance.problem.is_one_cluster() { CLOSE_UP } else { MOST_OF_A_CLUSTER };
            let cluster =
                self.best.label(v).filter(|_| whole).map_or(&[][..], |label| self.best.clusters[label]);
            for &u in cluster.iter().chain([&v]).filter(|&&u| shown.insert(u)) {
                queue.extend(graph.neighbours(u).iter().take(MOST_OF_A_CLUSTER));
            }
        }
        (centre, shown.into_iter().collect())
    }

    fn names(&self, vertices: impl ExactSizeIterator<Item = Vertex>, most: usize) -> String {
        let rest = vertices.len().saturating_sub(most);
        let names: Vec<_> = vertices.take(most).map(|v| name(self.instance.name(v))).collect();
        names.join(", ") + &if rest > 0 { format!(" <i>and {rest} more</i>") } else { String::new() }
    }

    fn tables(&self, html: &mut String) {
        if let Some((given, moves)) = &self.given {
            let company = |clustering: &Clustering, v: Vertex| match clustering.label(v) {
                Some(label) if clustering.clusters[label].len() == 1 => "<i>alone</i>".to_string(),
                Some(label) => {
                    let others: Vec<_> =
                        clustering.clusters[label].iter().copied().filter(|&u| u != v).collect();
                    self.names(others.into_iter(), 6)
                }
                None if self.instance.problem.deletes_vertices() => "<i>deleted</i>".to_string(),
                None => "<i>outside the cluster</i>".to_string(),
            };
            let rows = moves
                .vertices
                .iter()
                .map(|&v| [name(self.instance.name(v)), company(given, v), company(&self.best, v)]);
            let title = format!("{} to move", counted(moves.vertices.len(), "vertex"));
            table(html, &title, ["vertex", "in yours, with", "in the best, with"], rows);
        }
        let rows = self
            .best
            .clusters
            .iter()
            .map(|members| [members.len().to_string(), self.names(members.iter().copied(), MOST_NAMES)]);
        table(html, &counted(self.best.clusters.len(), "cluster"), ["size", "members"], rows);
    }
}

fn table<const N: usize>(
    html: &mut String,
    title: &str,
    heads: [&str; N],
    rows: impl ExactSizeIterator<Item = [String; N]>,
) {
    let all = rows.len();
    put!(
        html,
        "<details open><summary>{title}</summary><table><tr><th>{}</th></tr>",
        heads.join("</th><th>")
    );
    for row in rows.take(MOST_ROWS) {
        put!(html, "<tr><td>{}</td></tr>", row.join("</td><td>"));
    }
    *html += "</table>";
    if all > MOST_ROWS {
        put!(
            html,
            "<p>These are the first {MOST_ROWS}. <code>--output</code> writes the whole solution.</p>"
        );
    }
    *html += "</details>\n";
}
