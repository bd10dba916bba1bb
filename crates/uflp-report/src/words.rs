//! Numbers and verdicts as people read them.

use tsa_common::wording::counted;
use uflp_solver::{Outcome, StopReason};

/// Twelve significant digits: all that means anything, without the noise of binary fractions.
pub(crate) fn tidy(value: f64) -> f64 {
    if value.fract() == 0.0 && value.abs() < 1e12 {
        return value + 0.0;
    }
    format!("{value:.11e}").parse().unwrap_or(value) + 0.0
}

/// Writes the numbers of one column with the same decimals.
#[derive(Clone, Copy)]
pub(crate) struct Decimals(pub usize);

impl Decimals {
    /// None for whole numbers; else two, or more where the largest is small.
    pub(crate) fn fitting(values: impl Iterator<Item = f64> + Clone) -> Self {
        if values.clone().all(|value| value.fract() == 0.0) {
            return Self(0);
        }
        let largest = values.map(f64::abs).fold(0.0, f64::max);
        Self((2.0 - largest.log10().floor()).clamp(2.0, 12.0) as usize)
    }

    /// Rounds down to these decimals, as a lower bound must be.
    pub(crate) fn floor(self, value: f64) -> f64 {
        let power = 10_f64.powi(self.0 as i32);
        (value * power).floor() / power
    }

    /// Rounds up to these decimals, as an upper limit must be.
    pub(crate) fn ceil(self, value: f64) -> f64 {
        -self.floor(-value)
    }

    /// Rounds to these decimals, which keeps a page's data short.
    pub(crate) fn round(self, value: f64) -> f64 {
        let power = 10_f64.powi(self.0 as i32);
        (value * power).round() / power
    }

    pub(crate) fn plain(self, value: f64) -> String {
        let text = format!("{value:.*}", self.0);
        if text.contains(|digit| matches!(digit, '1'..='9')) { text } else { text.replace('-', "") }
    }

    /// With commas between thousands.
    pub(crate) fn grouped(self, value: f64) -> String {
        let mut text = self.plain(value);
        let (start, end) = (usize::from(text.starts_with('-')), text.find('.').unwrap_or(text.len()));
        (start + 1..end).rev().skip(2).step_by(3).for_each(|at| text.insert(at, ','));
        text
    }
}

/// Rounded up, so that a gap is never understated or shown as none.
pub(crate) fn gap(percent: f64) -> String {
    match percent {
        _ if percent < 1e-7 => "0%".to_owned(),
        _ if percent < 1.0 => format!("{}%", (percent * 1e4).ceil() / 1e4),
        _ => format!("{}%", (percent * 1e2).ceil() / 1e2),
    }
}

/// A load in whole percent of its capacity, rounded down so that 100% means full.
pub(crate) fn used(percent: Option<f64>) -> String {
    percent.map(|percent| format!("{}%", tidy(percent).floor())).unwrap_or_default()
}

/// A part of a customer, never shown as none or as all of it.
pub(crate) fn share(fraction: f64) -> String {
    format!("{}%", ((fraction * 1e3).round() / 10.0).clamp(0.1, 99.9))
}

/// A share of the demand, rounded down so that 100% means all of it.
pub(crate) fn covered(percent: f64) -> String {
    format!("{:.1}%", (tidy(percent * 10.0)).floor() / 10.0)
}

/// What is proven of a plan, for a cell of a table.
pub(crate) fn proof(outcome: &uflp_solver::Outcome) -> String {
    match outcome.gap_percent().filter(|_| outcome.status != uflp_solver::Status::Optimal) {
        Some(percent) => format!("gap {}", gap(percent)),
        None => outcome.status.name().to_owned(),
    }
}

/// The first few of some names, and how many more there are.
pub(crate) fn listed(names: impl Iterator<Item = String>, most: usize) -> String {
    let mut names = names.fuse();
    let named = names.by_ref().take(most).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => named,
        more => format!("{named} and {more} more"),
    }
}

/// How the search went, with what is needed to replay it.
pub(crate) fn search(outcome: &Outcome) -> String {
    let end = match outcome.stopped_by {
        StopReason::Proof => "the proof",
        StopReason::Gap => "the gap asked for",
        StopReason::Evaluations => "the evaluation budget",
        StopReason::Time => "the time limit",
        StopReason::Target => "the target",
        StopReason::Cancelled => "an interrupt (cancelled)",
        StopReason::Stalled => "lack of progress (stalled)",
        StopReason::Exhausted => "having tried every plan",
        StopReason::Memory => "lack of memory",
        other => other.name(),
    };
    let Outcome { algorithm, seed, evaluations, seconds, .. } = outcome;
    let evaluations = counted(*evaluations, "evaluation");
    format!("{algorithm}, seed {seed}, {evaluations}, {seconds:.3} s, stopped by {end}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_and_zero_has_no_sign() {
        let shown = [-1_234_567.891, 123_456.0, 999.999, -123.0, -0.001].map(|value| Decimals(2).grouped(value));
        assert_eq!(shown, ["-1,234,567.89", "123,456.00", "1,000.00", "-123.00", "0.00"]);
        assert_eq!(Decimals::fitting([0.000_012_34].into_iter()).plain(0.000_012_34), "0.0000123");
    }

    #[test]
    fn a_small_gap_is_not_shown_as_none() {
        assert_eq!([0.0, 0.000_001, 0.123_41, 12.341].map(gap), ["0%", "0.0001%", "0.1235%", "12.35%"]);
    }
}
