//! A run's improvements, in bounded memory.

use serde::{Deserialize, Serialize, Serializer};

const CAPACITY: usize = 512;

/// A new best cost. Logs hold it as a list of three numbers.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
pub(crate) struct Point {
    pub(crate) evaluations: u64,
    pub(crate) seconds: f64,
    pub(crate) cost: f64,
}

impl Point {
    fn new(evaluations: u64, seconds: f64, cost: f64) -> Self {
        Self { evaluations, seconds: microseconds(seconds), cost }
    }
}

impl Serialize for Point {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.evaluations, self.seconds, self.cost).serialize(serializer)
    }
}

/// Keeps every improvement until it is full, then every second, then every fourth; and always the latest.
#[derive(Debug, Default)]
pub(crate) struct Trace {
    kept: Vec<Point>,
    latest: Option<Point>,
    seen: u64,
    halvings: u32,
}

impl Trace {
    pub(crate) fn best(&self) -> f64 {
        self.latest.map_or(f64::INFINITY, |point| point.cost)
    }

    pub(crate) fn record(&mut self, evaluations: u64, seconds: f64, cost: f64) {
        if cost >= self.best() {
            return;
        }
        let point = Point::new(evaluations, seconds, cost);
        self.latest = Some(point);
        if self.seen.trailing_zeros() >= self.halvings {
            self.kept.push(point);
        }
        self.seen += 1;
        if self.kept.len() == CAPACITY {
            self.kept = self.kept.iter().copied().step_by(2).collect();
            self.halvings += 1;
        }
    }

    /// The points, ending on the run's result.
    pub(crate) fn finish(self, evaluations: u64, seconds: f64, result: f64) -> Vec<Point> {
        // A search's own sum may differ from the recomputed result in its last digits.
        let is_above = |point: &Point| point.cost > result + 1e-12 * result.abs();
        let mut points = self.kept;
        points.extend(self.latest.filter(|latest| points.last() != Some(latest)));
        let reached = points.iter().find(|point| !is_above(point)).map(|&point| Point { cost: result, ..point });
        points.retain(is_above);
        points.push(reached.unwrap_or(Point::new(evaluations, seconds, result)));
        points
    }
}

/// Rounds seconds to what a clock can mean, which also keeps logs short.
pub(crate) fn microseconds(seconds: f64) -> f64 {
    (seconds * 1e6).round() / 1e6
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_improvements_count_and_the_last_is_the_result() {
        let mut trace = Trace::default();
        for (evaluations, cost) in (1..).zip([f64::INFINITY, 9.0, 9.0, 12.0, 0.1 + 0.2]) {
            trace.record(evaluations, 0.0, cost);
        }
        assert_eq!(trace.finish(80, 1.0, 0.3), [Point::new(2, 0.0, 9.0), Point::new(5, 0.0, 0.3)]);
        assert_eq!(Trace::default().finish(80, 1.0, 7.0), [Point::new(80, 1.0, 7.0)]);
    }

    #[test]
    fn a_million_improvements_fit_and_stay_evenly_spread() {
        let mut trace = Trace::default();
        (1..=1_000_000).for_each(|step| trace.record(step, 0.0, -(step as f64)));
        let points = trace.finish(2_000_000, 0.0, -1e6);
        assert!(points.len() <= CAPACITY);
        assert_eq!((points[0].evaluations, points[points.len() - 1].evaluations), (1, 1_000_000));
        assert!(points.windows(2).all(|pair| pair[1].evaluations - pair[0].evaluations <= 2048));
    }
}
