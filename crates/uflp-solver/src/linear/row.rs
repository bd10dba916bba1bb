//! A linear row in whole numbers.

use super::parameters::VIOLATION;

/// `lower <= sum of the terms <= upper`. No number in it is above 2^53 in size.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Row {
    /// Distinct columns with their coefficients.
    terms: Vec<(u32, i64)>,
    pub(super) lower: Option<i64>,
    pub(super) upper: Option<i64>,
    /// The largest size of a coefficient, and at least 1.
    largest: i64,
}

impl Row {
    pub(crate) fn new(terms: impl IntoIterator<Item = (u32, i64)>, lower: Option<i64>, upper: Option<i64>) -> Self {
        let terms: Vec<(u32, i64)> = terms.into_iter().filter(|&(_, coefficient)| coefficient != 0).collect();
        let largest = terms.iter().map(|(_, coefficient)| coefficient.abs()).fold(1, i64::max);
        Self { terms, lower, upper, largest }
    }

    pub(crate) fn at_least(terms: impl IntoIterator<Item = (u32, i64)>, limit: i64) -> Self {
        Self::new(terms, Some(limit), None)
    }

    pub(crate) fn at_most(terms: impl IntoIterator<Item = (u32, i64)>, limit: i64) -> Self {
        Self::new(terms, None, Some(limit))
    }

    /// Without a limit that no point can break, as long as it keeps the other.
    pub(crate) fn without_idle_limit(self) -> Self {
        let reach = |part: fn(i64) -> i64| self.terms.iter().map(|&(_, coefficient)| part(coefficient)).sum::<i64>();
        let lower = self.lower.filter(|&limit| limit > reach(|coefficient| coefficient.min(0)));
        let most = reach(|coefficient| coefficient.max(0));
        let upper = self.upper.filter(|&limit| limit < most).or(lower.is_none().then_some(most));
        Self { lower, upper, ..self }
    }

    pub(crate) fn terms(&self) -> &[(u32, i64)] {
        &self.terms
    }

    pub(super) fn push(&mut self, column: u32, coefficient: i64) {
        self.terms.push((column, coefficient));
        self.largest = self.largest.max(coefficient.abs());
    }

    pub(super) fn largest(&self) -> f64 {
        self.largest as f64
    }

    /// At least the sum of the sizes of its coefficients and a limit.
    pub(super) fn size(&self) -> f64 {
        let limits = self.lower.into_iter().chain(self.upper).map(i64::abs);
        self.largest() * self.terms.len() as f64 + limits.max().unwrap_or(0) as f64
    }

    pub(super) fn activity(&self, point: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, coefficient)| coefficient as f64 * point[column as usize]).sum()
    }

    /// The limit that a point is nearer to, or furthest beyond.
    pub(super) fn nearest_side(&self, point: &[f64]) -> Side {
        let activity = self.activity(point);
        let side = |limit: i64, sign: i64| Side { limit, sign, slack: (limit as f64 - activity) * sign as f64 };
        let sides = self.lower.map(|limit| side(limit, -1)).into_iter().chain(self.upper.map(|limit| side(limit, 1)));
        sides.min_by(|one, other| one.slack.total_cmp(&other.slack)).expect("a row has a limit")
    }

    pub(crate) fn is_violated_by(&self, point: &[f64]) -> bool {
        self.nearest_side(point).slack < -VIOLATION * self.largest()
    }

    pub(super) fn is_equation(&self) -> bool {
        self.lower == self.upper
    }
}

/// One limit of a row, as the equation `terms + sign * slack = limit`.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub(super) limit: i64,
    pub(super) sign: i64,
    /// At the point; negative if that violates the row.
    pub(super) slack: f64,
}
