//! Turning an exact cut into a row of the relaxation. Every step keeps or weakens it.

use uflp_core::common_divisor;

use super::Separator;
use crate::linear::Row;
use crate::linear::parameters::cuts::{COEFFICIENT_BITS, RANGE_BITS};

impl Separator<'_> {
    /// `sum of the terms <= limit` with numbers that the simplex method can work with. `None` if that says nothing.
    pub(super) fn tidied(&self, mut terms: Vec<(u32, i128)>, mut limit: i128) -> Option<Row> {
        let is_integer = |column: u32| self.relaxation.is_integer(column);
        // No coefficient of an integer column need be larger than the most by which the row can be broken.
        let excess = terms.iter().map(|&(_, coefficient)| coefficient.max(0)).sum::<i128>() - limit;
        if excess <= 0 {
            return None;
        }
        for (_, coefficient) in terms.iter_mut().filter(|(column, _)| is_integer(*column)) {
            limit -= (*coefficient - excess).max(0);
            *coefficient = (*coefficient).clamp(-excess, excess);
        }
        let largest = terms.iter().map(|(_, coefficient)| coefficient.abs()).max()?;
        terms.retain(|&(_, coefficient)| {
            let is_kept = coefficient.abs() > largest >> RANGE_BITS;
            limit -= if is_kept { 0 } else { coefficient.min(0) };
            is_kept
        });

        // Dividing and rounding down weakens the row, since no column is negative.
        let is_integer_sum = terms.iter().all(|&(column, _)| is_integer(column));
        let least_divisor = (largest >> COEFFICIENT_BITS) + 1;
        let mut divisor = if is_integer_sum { 0 } else { limit.abs() };
        for &(_, coefficient) in &terms {
            divisor = common_divisor(divisor, coefficient.abs());
            if divisor <= least_divisor {
                divisor = least_divisor;
                break;
            }
        }
        let limit = if is_integer_sum { limit.div_euclid(divisor) } else { -(-limit).div_euclid(divisor) };
        let terms = terms.into_iter().map(|(column, coefficient)| (column, coefficient.div_euclid(divisor) as i64));
        (limit.abs() < 1 << 53).then(|| Row::at_most(terms, limit as i64))
    }
}
