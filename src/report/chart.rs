//! Draws the best cost and the lower bound over time.

use clustercert_checker::Cost;

use super::figures::Figures;
use super::markup::put;
use crate::request::{History, Moment};

/// None if there is no value to draw.
pub(super) fn chart(history: &History, figures: Figures) -> Option<String> {
    const LEFT: f64 = 80.0;
    const RIGHT: f64 = 880.0;
    const TOP: f64 = 14.0;
    const BOTTOM: f64 = 190.0;
    let end = history.latest();
    let values = history.moments().iter().flat_map(|moment| [moment.cost, moment.bound]).flatten();
    let (least, most) = (values.clone().min()?, values.max()?);
    // The first bounds can be so far off that the rest would be one flat line.
    let (low, high) = (end.bound.or(end.cost)?, end.cost.or(end.bound)?);
    let room = high.saturating_sub(low).saturating_mul(4).max(high.saturating_abs() / 2).max(4);
    let (least, most) = (least.max(low.saturating_sub(room)), most.min(high.saturating_add(room)));
    let x = |seconds: f64| LEFT + (RIGHT - LEFT - 20.0) * seconds / end.seconds.max(1e-9);
    let y = |cost: Cost| {
        let share = (cost as f64 - least as f64) / (most as f64 - least as f64);
        let share = if least == most { 0.5 } else { share };
        BOTTOM - (BOTTOM - TOP) * if figures.is_quality() { 1.0 - share } else { share }
    };

    let mut svg = String::from("<svg class='chart' role='img' viewBox='0 0 900 222'>");
    let mut labelled: Vec<f64> = Vec::new();
    for cost in [high, low, least, most] {
        if labelled.iter().all(|other| (other - y(cost)).abs() > 14.0) {
            let text = if cost == high { figures.value(cost) } else { figures.bound(cost, end.cost) };
            put!(&mut svg, "<path class='grid' d='M{LEFT} {:.0}H{RIGHT}'/>", y(cost));
            put!(&mut svg, "<text class='end' x='{}' y='{:.0}'>{text}</text>", LEFT - 8.0, y(cost) + 4.0);
            labelled.push(y(cost));
        }
    }
    let decimals = (2.5 - end.seconds.max(1e-4).log10()).max(0.0) as usize;
    for seconds in (0..=4).map(|quarter| end.seconds * f64::from(quarter) / 4.0) {
        put!(&mut svg, "<text x='{:.0}' y='214'>{seconds:.decimals$} s</text>", x(seconds));
    }
    let mut curve = |class: &str, value: fn(&Moment) -> Option<Cost>| {
        let shown = |moment| value(moment).filter(|cost| (least..=most).contains(cost));
        let mut points =
            history.moments().iter().filter_map(|moment| Some((x(moment.seconds), y(shown(moment)?))));
        if let Some((x, y)) = points.next() {
            put!(&mut svg, "<path class='{class}' d='M{x:.1} {y:.1}");
            for (x, y) in points {
                put!(&mut svg, "H{x:.1}V{y:.1}");
            }
            put!(&mut svg, "H{RIGHT}'/>");
        }
    };
    curve("found", |moment| moment.cost);
    curve("proved", |moment| moment.bound);
    Some(svg + "</svg>")
}
