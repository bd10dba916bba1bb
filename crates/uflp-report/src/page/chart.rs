//! One curve on two axes. It is laid out in percent, so that it fills any width while its text keeps its size.

use askama::Template;
use askama::filters::HtmlSafe;

use crate::words::Decimals;

/// An axis has about this many steps, which fit on a phone.
const STEPS: f64 = 5.0;

#[derive(Template)]
#[template(path = "chart.html")]
pub(crate) struct Chart {
    x: Axis,
    y: Axis,
    path: String,
    /// The place and the tooltip of each point that can be chosen.
    dots: Vec<([f64; 2], String)>,
    marks: Vec<Mark>,
}

impl HtmlSafe for Chart {}

/// A labelled place, or with no height an upright line.
struct Mark {
    x: f64,
    y: Option<f64>,
    label: String,
}

pub(crate) struct Axis {
    name: String,
    low: f64,
    high: f64,
    /// Each one's place and label.
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// From a round number at or below `low` to one at or above `high`, in steps of at least `least_step`.
    pub(crate) fn new(name: impl Into<String>, [low, high]: [f64; 2], least_step: f64) -> Self {
        let wanted = Some(((high - low) / STEPS).max(least_step))
            .filter(|&step| step > 1e-9 * high.abs())
            .unwrap_or(high.abs().max(1.0));
        let power = 10_f64.powf(wanted.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|factor| factor * power)
            .into_iter()
            .find(|&step| step >= wanted)
            .unwrap_or(10.0 * power);
        let first = (low / step).floor();
        let count = ((high / step).ceil() - first).max(1.0);
        let decimals = Decimals((-step.log10().floor()).max(0.0) as usize);
        let tick = |index: u32| (100.0 * f64::from(index) / count, decimals.grouped((first + f64::from(index)) * step));
        Self {
            name: name.into(),
            low: first * step,
            high: (first + count) * step,
            ticks: (0..=count as u32).map(tick).collect(),
        }
    }

    fn place(&self, value: f64) -> f64 {
        Decimals(2).round(100.0 * (value - self.low) / (self.high - self.low))
    }

    fn widest_label(&self) -> usize {
        self.ticks.iter().map(|(_, label)| label.len()).max().unwrap_or(0)
    }
}

impl Chart {
    pub(crate) fn new(x: Axis, y: Axis, points: impl Iterator<Item = [f64; 2]>) -> Self {
        let mut places: Vec<String> =
            points.map(|point| format!("{},{:.2}", x.place(point[0]), 100.0 - y.place(point[1]))).collect();
        places.dedup();
        Self { x, y, path: places.join(" "), dots: Vec::new(), marks: Vec::new() }
    }

    pub(crate) fn add_dot(&mut self, [x, y]: [f64; 2], tooltip: String) {
        self.dots.push(([self.x.place(x), 100.0 - self.y.place(y)], tooltip));
    }

    pub(crate) fn add_mark(&mut self, x: f64, y: Option<f64>, label: String) {
        self.marks.push(Mark { x: self.x.place(x), y: y.map(|y| 100.0 - self.y.place(y)), label });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_axis_has_round_ends_even_without_a_range() {
        let labels =
            |range, least| Axis::new("", range, least).ticks.into_iter().map(|(_, label)| label).collect::<Vec<_>>();
        assert_eq!(labels([1130.0, 4020.0], 0.0), ["1,000", "2,000", "3,000", "4,000", "5,000"]);
        assert_eq!(labels([2.0, 3.0], 1.0), ["2", "3"]);
        assert_eq!(labels([0.0, 0.0], 0.0), ["0", "1"]);
        assert_eq!(labels([0.0, 0.07], 0.0), ["0.00", "0.02", "0.04", "0.06", "0.08"]);
    }
}
