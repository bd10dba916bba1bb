//! The rules on sites as priced rows.
//!
//! A row `lower <= a y <= upper` has one dual. A positive dual prices its upper limit and a negative one its lower, and
//! either adds `dual * a` to the sites' reduced costs and takes `dual * limit` off the bound. Any duals give a valid
//! bound.
//!
//! The first row is the count of open sites. Its dual only steers, since [`choose`] keeps the count exactly.

use std::ops::Range;
use std::sync::Arc;

use uflp_core::{CountRange, OpeningRules, SiteRow};

use super::choice::choose;
use super::line_search;
use crate::scaled::{Site, Value};

/// No site is charged more than this either way, which leaves room in a [`Value`].
const MAX_CHARGE: f64 = (1_u64 << 59) as f64;
/// The duals that test for a contradiction charge up to this much, so that rounding the charges loses next to nothing.
const TEST_CHARGE: f64 = (1_u64 << 40) as f64;
const CLOSED: u32 = u32::MAX;
const OPEN: u32 = u32::MAX - 1;

/// One dual for the count, then one for each of the model's rows.
#[derive(Debug, Clone)]
pub(crate) struct RowDuals(Arc<[f64]>);

impl RowDuals {
    /// With 0 for every other row.
    pub(crate) fn of_count(dual: f64, rules: &OpeningRules) -> Self {
        Self(std::iter::once(dual).chain(rules.rows().iter().map(|_| 0.0)).collect())
    }

    pub(crate) fn are_for(&self, rules: &OpeningRules) -> bool {
        self.0.len() == 1 + rules.rows().len()
    }

    pub(crate) fn count(&self) -> f64 {
        self.0[0]
    }

    /// Those of the model's rows.
    pub(crate) fn of_rows(&self) -> &[f64] {
        &self.0[1..]
    }

    /// The same in another unit of cost.
    pub(crate) fn converted(&self, convert: impl Fn(f64) -> f64) -> Self {
        Self(self.0.iter().copied().map(convert).collect())
    }

    /// Whether any dual differs from its earlier value by more than a share of that.
    pub(crate) fn have_moved(&self, earlier: &Self, share: f64) -> bool {
        self.0.iter().zip(&*earlier.0).any(|(now, before)| (now - before).abs() > share * before.abs())
    }

    /// What they take beside the count's dual.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.0[1..])
    }
}

/// A row that some choice of a node's free sites would break. Its numbers are whole, and exact as floats.
struct Row {
    /// The index of its dual.
    number: usize,
    terms: Range<usize>,
    /// The limits on the sum over the free sites.
    lower: f64,
    upper: f64,
    /// The dual stays within these. One of them is 0 if that side's limit cannot be broken.
    least_dual: f64,
    greatest_dual: f64,
    /// The largest and the mean size of its coefficients.
    largest: f64,
    typical: f64,
    /// In subgradient steps, its entry of the direction, in units of `typical`.
    direction: f64,
}

impl Row {
    /// The limit that a dual of this sign prices.
    fn limit(&self, dual: f64) -> f64 {
        if dual > 0.0 { self.upper } else { self.lower }
    }
}

/// The rows at one node, with their duals. Sites are known by their index among the node's free ones.
#[derive(Default)]
pub(crate) struct PricedRows {
    /// The first row: how many of the free sites may open.
    pub(crate) counts: CountRange,
    rows: Vec<Row>,
    terms: Vec<(usize, f64)>,
    free_count: usize,
    /// Laid out as [`RowDuals`] are: at present, when the node was taken up, and at the best bound.
    pub(crate) duals: Vec<f64>,
    first_duals: Vec<f64>,
    best_duals: Vec<f64>,
}

impl PricedRows {
    /// Takes up a node's sites and duals. `counts` is for the free sites.
    pub(crate) fn enter(
        &mut self,
        rules: &OpeningRules,
        open: &[Site],
        free: &[Site],
        counts: CountRange,
        duals: &RowDuals,
    ) {
        (self.counts, self.free_count) = (counts, free.len());
        self.rows.clear();
        self.terms.clear();
        self.duals.clear();
        self.duals.extend_from_slice(&duals.0);
        if !rules.rows().is_empty() {
            let mut indices = vec![CLOSED; rules.statuses().len()];
            open.iter().for_each(|&site| indices[site as usize] = OPEN);
            free.iter().zip(0..).for_each(|(&site, index)| indices[site as usize] = index);
            (1..).zip(rules.rows()).for_each(|(number, row)| self.add_row(number, row, &indices));
        }
        self.first_duals.clone_from(&self.duals);
        self.keep();
    }

    fn add_row(&mut self, number: usize, row: &SiteRow, indices: &[u32]) {
        let (start, mut held, mut least, mut most) = (self.terms.len(), 0, 0, 0);
        for &(site, coefficient) in row.terms() {
            match indices[site] {
                CLOSED => {}
                OPEN => held += coefficient,
                index => {
                    self.terms.push((index as usize, coefficient as f64));
                    (least, most) = (least + coefficient.min(0), most + coefficient.max(0));
                }
            }
        }
        let lower = (row.limits().start() - held).clamp(least, most);
        let upper = (row.limits().end() - held).clamp(lower, most);
        if (lower, upper) == (least, most) {
            self.terms.truncate(start);
            self.duals[number] = 0.0;
            return;
        }
        let largest = self.terms[start..].iter().map(|(_, coefficient)| coefficient.abs()).fold(0.0, f64::max);
        let row = Row {
            number,
            terms: start..self.terms.len(),
            lower: lower as f64,
            upper: upper as f64,
            least_dual: if lower > least { -MAX_CHARGE / largest } else { 0.0 },
            greatest_dual: if upper < most { MAX_CHARGE / largest } else { 0.0 },
            largest,
            typical: (most - least) as f64 / (self.terms.len() - start) as f64,
            direction: 0.0,
        };
        self.duals[number] = self.duals[number].clamp(row.least_dual, row.greatest_dual);
        self.rows.push(row);
    }

    /// How many coefficients the rows after the count have, which is the work of one pass over them.
    pub(super) fn size(&self) -> usize {
        self.terms.len()
    }

    pub(super) fn count_dual(&self) -> f64 {
        self.duals[0]
    }

    /// Remembers the duals as the best so far.
    pub(super) fn keep(&mut self) {
        self.best_duals.clone_from(&self.duals);
    }

    /// Goes back to the best duals.
    pub(super) fn restore(&mut self) {
        self.duals.clone_from(&self.best_duals);
    }

    pub(super) fn latest(&self) -> RowDuals {
        RowDuals(self.duals[..].into())
    }

    pub(super) fn best(&self) -> RowDuals {
        RowDuals(self.best_duals[..].into())
    }

    /// Adds to each free site's cost what the rows after the count charge it, in floats.
    pub(super) fn add_charges(&self, costs: &mut [f64]) {
        for row in &self.rows {
            let terms = &self.terms[row.terms.clone()];
            terms.iter().for_each(|&(index, coefficient)| costs[index] += self.duals[row.number] * coefficient);
        }
    }

    /// What their limits add to the bound, in floats.
    pub(super) fn constant(&self) -> f64 {
        self.rows.iter().fold(0.0, |sum, row| sum - self.duals[row.number] * row.limit(self.duals[row.number]))
    }

    /// Adds the charges at the best duals to each free site's value, and returns what the limits add to the bound. Both
    /// are rounded down.
    pub(crate) fn add_best_charges(&self, values: &mut [Value]) -> i128 {
        self.add_exact_charges(&self.best_duals, values)
    }

    /// The same at the present duals.
    pub(super) fn add_present_charges(&self, values: &mut [Value]) -> i128 {
        self.add_exact_charges(&self.duals, values)
    }

    fn add_exact_charges(&self, duals: &[f64], values: &mut [Value]) -> i128 {
        if self.rows.is_empty() {
            return 0;
        }
        // The product may have rounded up.
        let rounded_down = |product: f64| (product - 2.0 * f64::EPSILON * product.abs()).floor() as i128;
        let (mut charges, mut constant) = (vec![0_i128; self.free_count], 0);
        for row in self.rows.iter().filter(|row| duals[row.number] != 0.0) {
            let dual = duals[row.number];
            constant += rounded_down(-dual * row.limit(dual));
            for &(index, coefficient) in &self.terms[row.terms.clone()] {
                charges[index] += rounded_down(dual * coefficient);
            }
        }
        // Duals of 0 are valid too.
        if charges.iter().any(|charge| charge.abs() > MAX_CHARGE as i128) {
            return 0;
        }
        values.iter_mut().zip(charges).for_each(|(value, charge)| *value += charge as Value);
        constant
    }

    /// Whether the way that the duals have moved at this node proves that no choice of sites keeps all rows.
    ///
    /// Where rows contradict one another, their duals run off along a ray, too slowly to lift the bound to a cutoff.
    /// But the ray is a certificate in itself (Farkas' lemma): it gives a positive bound where nothing costs anything.
    pub(super) fn are_contradictory(&self) -> bool {
        self.contradicting_ray().is_some()
    }

    /// That ray, with an entry for each row after the count.
    pub(super) fn contradicting_ray(&self) -> Option<Vec<f64>> {
        let shift = |number: usize| self.duals[number] - self.first_duals[number];
        let largest = self.rows.iter().map(|row| shift(row.number).abs() * row.largest).fold(0.0, f64::max);
        if !largest.is_normal() {
            return None;
        }
        let ray: Vec<f64> = (0..self.duals.len()).map(|number| shift(number) / largest * TEST_CHARGE).collect();
        let (mut charges, mut chosen) = (vec![0; self.free_count], Vec::new());
        let constant = self.add_exact_charges(&ray, &mut charges);
        choose(&charges, self.counts, &mut chosen);
        let bound = constant + chosen.iter().map(|&index| i128::from(charges[index as usize])).sum::<i128>();
        (bound > 0).then(|| ray[1..].to_vec())
    }

    /// In the [proximal method](super::proximal), moves each dual after the count's in turn until the clipped pulls
    /// keep its row, and updates the pulls.
    pub(super) fn settle_duals(&mut self, pulls: &mut [f64], stiffness: f64) {
        for row in &self.rows {
            let (terms, dual) = (&self.terms[row.terms.clone()], &mut self.duals[row.number]);
            // The line search takes coefficients up to 1, and a dual that moves as fast as the pulls do.
            let (shrink, unit) = (1.0 / row.largest, stiffness / row.largest);
            let weighted = terms.iter().map(|&(index, coefficient)| (pulls[index], coefficient * shrink));
            let change = line_search::dual_change(weighted, *dual / unit, row.lower * shrink..=row.upper * shrink);
            let moved = if change == -*dual / unit { 0.0 } else { *dual + change * unit };
            let moved = moved.clamp(row.least_dual, row.greatest_dual);
            let rise = (moved - std::mem::replace(dual, moved)) / stiffness;
            if rise != 0.0 {
                terms.iter().for_each(|&(index, coefficient)| pulls[index] -= rise * coefficient);
            }
        }
    }

    /// In [subgradient steps](super::subgradient), blends the subgradient for the chosen sites into the direction, and
    /// returns the direction's squared length.
    pub(super) fn deflect(&mut self, is_chosen: &[bool], blend: f64) -> f64 {
        let mut squares = 0.0;
        for row in &mut self.rows {
            let (terms, dual) = (&self.terms[row.terms.clone()], self.duals[row.number]);
            let sum: f64 = terms.iter().filter(|&&(index, _)| is_chosen[index]).map(|&(_, value)| value).sum();
            let wanted = if dual == 0.0 { sum.clamp(row.lower, row.upper) } else { row.limit(dual) };
            let blended = row.direction * (1.0 - blend) + (sum - wanted) / row.typical * blend;
            let is_blocked = if blended > 0.0 { dual >= row.greatest_dual } else { dual <= row.least_dual };
            row.direction = if is_blocked { 0.0 } else { blended };
            squares += row.direction * row.direction;
        }
        squares
    }

    /// Moves the duals by `length` times the direction.
    pub(super) fn step(&mut self, length: f64) {
        for row in &self.rows {
            let dual = &mut self.duals[row.number];
            let moved = *dual + length * row.direction / row.typical;
            // Past 0 it would price the other limit, for which this direction says nothing.
            let has_crossed = moved * *dual < 0.0 && row.lower < row.upper;
            *dual = if has_crossed { 0.0 } else { moved.clamp(row.least_dual, row.greatest_dual) };
        }
    }
}
