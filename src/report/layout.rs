//! Packs discs without overlap, each near those that it is linked to.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub fn toward(self, angle: f64, distance: f64) -> Self {
        Self { x: self.x + distance * angle.cos(), y: self.y + distance * angle.sin() }
    }

    pub fn distance(self, other: Self) -> f64 {
        ((self.x - other.x).powi(2) + (self.y - other.y).powi(2)).sqrt()
    }
}

/// How many edges join two discs, the smaller index first.
pub type Links = BTreeMap<(usize, usize), usize>;

/// The centres. Each disc in turn takes the best free place that touches an earlier one, so the
/// time is cubic at worst: give it a few hundred.
pub fn pack(radii: &[f64], links: &Links) -> Vec<Point> {
    const DIRECTIONS: usize = 18;
    let mut neighbours = vec![Vec::new(); radii.len()];
    for (&(a, b), &count) in links {
        neighbours[a].push((b, count as f64));
        neighbours[b].push((a, count as f64));
    }
    let mut centres: Vec<Option<Point>> = vec![None; radii.len()];
    let mut attachment = vec![0.0; radii.len()];
    let mut placed: Vec<(Point, f64)> = Vec::new();
    let urgency = |disc: usize, attachment: &[f64]| radii[disc] * (0.5 + attachment[disc]).sqrt();
    while let Some(disc) = (0..radii.len())
        .rev()
        .filter(|&disc| centres[disc].is_none())
        .max_by(|&a, &b| urgency(a, &attachment).total_cmp(&urgency(b, &attachment)))
    {
        let pulls: Vec<_> =
            neighbours[disc].iter().filter_map(|&(to, pull)| Some((centres[to]?, pull))).collect();
        let strain = |at: Point| {
            // The pull to the middle is weaker sideways, since pages are wide.
            let off_centre = Point { x: 0.65 * at.x, y: at.y }.distance(Point::default());
            let stretch: f64 = pulls.iter().map(|&(to, pull)| pull * at.distance(to)).sum();
            stretch + 0.6 * (1.0 + attachment[disc]) * off_centre
        };
        let around = |&(centre, radius): &(Point, f64)| {
            let reach = radius + radii[disc] + 1e-6;
            (0..DIRECTIONS).map(move |step| centre.toward(TAU * step as f64 / DIRECTIONS as f64, reach))
        };
        let mut places: Vec<_> = placed.iter().flat_map(around).map(|at| (strain(at), at)).collect();
        places.sort_by(|a, b| a.0.total_cmp(&b.0));
        let free =
            |at: &Point| placed.iter().all(|&(centre, radius)| at.distance(centre) >= radius + radii[disc]);
        // The place to the right of the rightmost disc is free, so only the first disc finds none.
        let centre = places.into_iter().map(|(_, at)| at).find(free).unwrap_or_default();
        centres[disc] = Some(centre);
        placed.push((centre, radii[disc]));
        for &(to, pull) in &neighbours[disc] {
            attachment[to] += pull;
        }
    }
    centres.into_iter().flatten().collect()
}

/// Places for `count` vertices around the origin, about `spacing` apart: a ring or, for many, a
/// sunflower's spiral.
pub fn seats(count: usize, spacing: f64) -> Vec<Point> {
    const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
    let seat = |index: usize| match (index as f64, count) {
        (_, 1) => Point::default(),
        (index, ..=12) => {
            let step = TAU / count as f64;
            Point::default().toward(step * (index + 0.75), spacing / 2.0 / (step / 2.0).sin())
        }
        (index, _) => Point::default().toward(GOLDEN_ANGLE * index, 0.62 * spacing * (index + 0.5).sqrt()),
    };
    (0..count).map(seat).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_discs_overlap() {
        let radii: Vec<_> = (0..60).map(|disc| f64::from(3 + disc * 37 % 50)).collect();
        let centres = pack(&radii, &(0..40).map(|disc| ((disc, disc + 7), 1 + disc % 3)).collect());
        for a in 0..radii.len() {
            assert!((0..a).all(|b| centres[a].distance(centres[b]) >= radii[a] + radii[b]));
        }
    }
}
