//! Gomory's mixed-integer cuts: the rounding of a fractional column's row of the tableau.

use super::Separator;
use crate::linear::Tableau;
use crate::linear::parameters::cuts::LEAST_FRACTION;

/// A multiple of every number up to 16. A multiplier with such a denominator stays exact, which gives a cut with small
/// coefficients.
const DENOMINATOR: i128 = 720_720;
/// The further bits of any other multiplier.
const FRACTION_BITS: u32 = 68;

impl Separator<'_> {
    pub(super) fn gomory(&mut self, tableau: &mut Tableau, count: usize) {
        // The shorter a row of the inverse is, the deeper and sparser its cut tends to be.
        let promise = |(column, weight): (u32, f32)| {
            let value = self.point[column as usize];
            let is_usable = self.relaxation.is_integer(column) && value.min(1.0 - value) >= LEAST_FRACTION;
            is_usable.then(|| (value * (1.0 - value) / f64::from(weight), column))
        };
        let mut columns: Vec<(f64, u32)> = tableau.basic_columns().filter_map(promise).collect();
        columns.sort_by(|one, other| other.0.total_cmp(&one.0));
        for (_, column) in columns.into_iter().take(count) {
            let multipliers = tableau.multipliers(column, self.relaxation).into_iter();
            let multipliers: Vec<_> = multipliers.map(|(row, multiplier)| (row, in_fixed_point(multiplier))).collect();
            self.round_sum(&multipliers, DENOMINATOR << FRACTION_BITS);
        }
    }
}

fn in_fixed_point(multiplier: f64) -> i128 {
    let numerator = multiplier * DENOMINATOR as f64;
    let is_whole = (numerator - numerator.round()).abs() <= 1e-10 * numerator.abs();
    (if is_whole { numerator.round() } else { numerator } * (1_u128 << FRACTION_BITS) as f64) as i128
}
