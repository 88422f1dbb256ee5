//! The best cost and the lower bound over time.

use clustercert_checker::{Cost, INFEASIBLE};

use super::figures::Figures;
use super::markup::put;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub seconds: f64,
    pub cost: Option<Cost>,
    pub bound: Option<Cost>,
}

/// Keeps a few hundred moments, however often it hears.
#[derive(Clone, Debug, Default)]
pub struct History(Vec<Moment>);

impl History {
    const MOST_MOMENTS: usize = 400;

    pub fn latest(&self) -> Moment {
        self.0.last().copied().unwrap_or_default()
    }

    /// Records what improves on the latest moment.
    pub fn hear(&mut self, seconds: f64, cost: Option<Cost>, bound: Option<Cost>) {
        let latest = self.latest();
        let cost = cost.into_iter().chain(latest.cost).min();
        let bound = bound.filter(|&bound| bound != INFEASIBLE).max(latest.bound);
        if (cost, bound) == (latest.cost, latest.bound) {
            return;
        }
        if self.0.len() == Self::MOST_MOMENTS {
            self.0
                .dedup_by_key(|moment| (moment.seconds / seconds * Self::MOST_MOMENTS as f64 / 2.0) as usize);
        }
        self.0.push(Moment { seconds, cost, bound });
    }

    /// Says that the search went on until now.
    pub fn extend(&mut self, seconds: f64) {
        self.0.push(Moment { seconds, ..self.latest() });
    }

    /// Ends at the result, and takes back what was heard but is not part of it.
    pub fn finish(&mut self, cost: Option<Cost>, bound: Option<Cost>) {
        let bound = bound.filter(|&bound| bound != INFEASIBLE);
        for moment in &mut self.0 {
            moment.cost = moment.cost.zip(cost).map(|(heard, last)| heard.max(last));
            moment.bound = moment.bound.min(bound);
        }
        self.0.push(Moment { cost, bound, ..self.latest() });
    }

    /// None if there is no value to draw.
    pub(super) fn chart(&self, figures: Figures) -> Option<String> {
        const LEFT: f64 = 80.0;
        const RIGHT: f64 = 880.0;
        const TOP: f64 = 14.0;
        const BOTTOM: f64 = 190.0;
        let end = self.latest();
        let values = self.0.iter().flat_map(|moment| [moment.cost, moment.bound]).flatten();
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
            let mut points = self.0.iter().filter_map(|moment| Some((x(moment.seconds), y(shown(moment)?))));
            if let Some((x, y)) = points.next() {
                put!(&mut svg, "<path class='{class}' d='M{x:.1} {y:.1}");
                points.for_each(|(x, y)| put!(&mut svg, "H{x:.1}V{y:.1}"));
                put!(&mut svg, "H{RIGHT}'/>");
            }
        };
        curve("found", |moment| moment.cost);
        curve("proved", |moment| moment.bound);
        Some(svg + "</svg>")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_history_stays_short_and_keeps_its_ends() {
        let mut history = History::default();
        (0..100_000).for_each(|step| history.hear(f64::from(step), Some(200_000), Some(step.into())));
        assert!(history.0.len() <= History::MOST_MOMENTS);
        assert_eq!((history.0[0].bound, history.latest().bound), (Some(0), Some(99_999)));
    }
}
