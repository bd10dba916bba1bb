//! Linear rules on the open sites, in whole numbers so that every part of a program agrees on which sets keep them.

use std::ops::RangeInclusive;

use crate::{Instance, Model, ModelError, common_divisor};

/// The sizes of a row's coefficients add up to about this at most, so that its sums are exact as floats too.
const MAX_TOTAL: f64 = (1_u64 << 50) as f64;

/// Rounding may move a coefficient by this share of a limit at most, or of the smallest coefficient if that is larger.
const COARSEST_ROUNDING: f64 = 1e-7;

/// A linear rule: the coefficients of the open sites must add up to within two limits. It can state a budget, the total
/// of any column, the number open in a group, or that at most one of some sites opens.
///
/// Whole coefficients whose sizes add up to less than 1e15 are summed exactly. Others are rounded, and the limits are
/// widened by as much: 2e-15 of that sum for each site in the row. A row whose limit that would blur is refused.
///
/// ```
/// # use uflp_core::{Instance, Model, SiteRow, Solution};
/// let model = Model::from(Instance::from_rows(vec![10.0, 4.0], [[1.0, 9.0], [7.0, 1.0]])?);
/// let budget = SiteRow::new(model.fixed_costs().iter().copied().enumerate(), 0.0..=12.0)?;
/// let model = model.with_added_rows(vec![budget])?;
/// assert_eq!(model.cheapest_cost(&Solution::from_open(2, [0])), 18.0);
/// assert_eq!(model.cheapest_cost(&Solution::from_open(2, [0, 1])), f64::INFINITY);
/// # Ok::<(), uflp_core::ModelError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SiteRow {
    /// Sites in rising order, with their coefficients, none of which is 0.
    terms: Vec<(usize, i64)>,
    lower: i64,
    upper: i64,
}

impl SiteRow {
    /// From sites with their coefficients, in any order. A site that is left out has 0, and a limit may be infinite.
    pub fn new(terms: impl IntoIterator<Item = (usize, f64)>, limits: RangeInclusive<f64>) -> Result<Self, ModelError> {
        let (lower, upper) = limits.into_inner();
        if !(lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY) {
            return Err(ModelError::RowLimits { lower, upper });
        }
        let mut terms: Vec<(usize, f64)> = terms.into_iter().collect();
        terms.sort_by_key(|&(site, _)| site);
        for (index, &(site, value)) in terms.iter().enumerate() {
            if site >= Model::MAX_SITES || index > 0 && terms[index - 1].0 == site {
                return Err(ModelError::RowSite { site });
            }
            if !Instance::is_cost(value) {
                return Err(ModelError::RowCoefficient { site, value });
            }
        }
        cap_coefficients(&mut terms, lower, upper);

        let total: f64 = terms.iter().map(|(_, value)| value.abs()).sum();
        let is_exact = total <= MAX_TOTAL && terms.iter().all(|(_, value)| value.fract() == 0.0);
        // A power of two, so that scaling itself rounds nothing.
        let power_of_two_below = |number: f64| f64::from_bits(number.min(1e300).to_bits() >> 52 << 52);
        let factor = if is_exact { 1.0 } else { power_of_two_below(MAX_TOTAL / total) };
        let margin = if is_exact { 0.0 } else { terms.len() as f64 };
        let smallest = terms.iter().map(|(_, value)| value.abs()).filter(|&size| size > 0.0).fold(total, f64::min);
        let is_blurred = |limit: &f64| !is_exact && 1.0 / factor > COARSEST_ROUNDING * limit.abs().max(smallest);
        if let Some(limit) = [lower, upper].into_iter().find(is_blurred) {
            return Err(ModelError::RowRange { limit });
        }
        // No sum comes near these ends, so a limit beyond them says the same.
        let whole = |limit: f64| limit.clamp(-4.0 * MAX_TOTAL, 4.0 * MAX_TOTAL) as i64;
        let terms = terms.into_iter().map(|(site, value)| (site, (value * factor).round() as i64));
        let terms: Vec<(usize, i64)> = terms.filter(|&(_, coefficient)| coefficient != 0).collect();
        // Every sum is a multiple of this step. Rounding the limits inwards to multiples loses no set of sites, and
        // tightens the linear relaxation: a budget for 6.6 equal sites is one for 6.
        let step = terms.iter().fold(0, |step, &(_, coefficient)| common_divisor(step, coefficient.abs())).max(1);
        let down_to_a_step = |limit: i64| limit - limit.rem_euclid(step);
        Ok(Self {
            terms,
            lower: -down_to_a_step(-whole((lower * factor - margin).ceil())),
            upper: down_to_a_step(whole((upper * factor + margin).floor())),
        })
    }

    #[doc(hidden)]
    #[inline]
    pub fn terms(&self) -> &[(usize, i64)] {
        &self.terms
    }

    #[doc(hidden)]
    #[inline]
    pub fn limits(&self) -> RangeInclusive<i64> {
        self.lower..=self.upper
    }

    /// How far a sum lies outside the limits.
    #[inline]
    pub(super) fn excess(&self, sum: i64) -> i64 {
        (sum - self.upper).max(self.lower - sum).max(0)
    }

    /// In a row of positive coefficients, how many of the marked sites its upper limit keeps closed at least.
    pub(super) fn fewest_closed(&self, is_marked: &[bool]) -> usize {
        let marked = self.terms.iter().filter(|&&(site, _)| is_marked[site]);
        let mut coefficients: Vec<i64> = marked.map(|&(_, coefficient)| coefficient).collect();
        coefficients.sort_unstable();
        let mut sum = 0;
        let is_beyond = |coefficient: &i64| {
            sum += coefficient;
            sum > self.upper
        };
        coefficients.into_iter().filter(is_beyond).count()
    }

    /// See [`OpeningRules::restricted`](super::OpeningRules::restricted).
    pub(super) fn restricted(&self, kept: &[usize], open_elsewhere: &[usize]) -> Self {
        let Self { terms, lower, upper } = self;
        let is_held_open = |&&(site, _): &&(usize, i64)| open_elsewhere.binary_search(&site).is_ok();
        let held: i64 = terms.iter().filter(is_held_open).map(|&(_, coefficient)| coefficient).sum();
        let terms =
            terms.iter().filter_map(|&(site, coefficient)| Some((kept.binary_search(&site).ok()?, coefficient)));
        Self { terms: terms.collect(), lower: lower - held, upper: upper - held }
    }
}

/// Shrinks each coefficient that alone puts the sum beyond both limits to one that still does, so that a stand-in for
/// "never", such as 1e30, does not round the others away.
fn cap_coefficients(terms: &mut [(usize, f64)], lower: f64, upper: f64) {
    let widest_limit = [lower, upper].into_iter().filter(|limit| limit.is_finite()).map(f64::abs).fold(0.0, f64::max);
    for sign in [1.0, -1.0] {
        let opposed: f64 = terms.iter().map(|(_, value)| (-sign * value).max(0.0)).sum();
        let cap = if widest_limit + opposed > 0.0 { 2.0 * (widest_limit + opposed) } else { 1.0 };
        // Whole numbers stay whole.
        let cap = if cap >= 0.5 { cap.ceil() } else { cap };
        for (_, value) in terms.iter_mut().filter(|(_, value)| sign * value > cap) {
            *value = sign * cap;
        }
    }
}

/// A model's rows, also arranged by site.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Rows {
    rows: Vec<SiteRow>,
    /// For each site, its rows in rising order with its coefficient in each. Empty if there are no rows.
    columns: Vec<Vec<(usize, i64)>>,
}

impl Rows {
    pub(super) fn new(rows: Vec<SiteRow>, sites: usize) -> Self {
        let mut columns = vec![Vec::new(); if rows.is_empty() { 0 } else { sites }];
        for (index, row) in rows.iter().enumerate() {
            row.terms.iter().for_each(|&(site, coefficient)| columns[site].push((index, coefficient)));
        }
        Self { rows, columns }
    }

    #[inline]
    pub(super) fn all(&self) -> &[SiteRow] {
        &self.rows
    }

    #[inline]
    pub(super) fn column(&self, site: usize) -> &[(usize, i64)] {
        self.columns.get(site).map_or(&[], Vec::as_slice)
    }
}
