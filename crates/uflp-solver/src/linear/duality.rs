//! Lower bounds by weak duality, in whole numbers.
//!
//! Any duals give a bound: each row's limit times its dual, plus each column's reduced cost at the better of its ends.
//! So the duals are rounded to a fixed point, and nothing is rounded after that.

use super::Relaxation;
use crate::scaled::Value;

/// Duals are whole multiples of 2 to minus this power.
const FRACTION_BITS: u32 = 50;
/// The sizes of all products of a dual and a coefficient add up to at most this, which leaves room in an `i128`.
const MAX_TOTAL: f64 = (1_u128 << 74) as f64;

/// A bound and a reduced cost stay within this, so that their sum fits into a [`Value`].
const MAX_VALUE: Value = Value::MAX / 4;

/// No solution of a relaxation costs less than `value`.
pub(crate) struct DualBound {
    pub(crate) value: Value,
    /// For each column. Moving one to the end that its reduced cost speaks against adds at least the size of that.
    pub(crate) reduced_costs: Vec<Value>,
}

impl Relaxation {
    /// `duals` has the indices of some rows, each with its dual: positive for its lower limit, and negative for its upper.
    pub(super) fn bound(&self, duals: &[(usize, f64)]) -> DualBound {
        let costs = self.columns.iter().map(|column| i128::from(column.cost) << FRACTION_BITS).collect();
        let (sum, reduced) = self.lagrangian(costs, duals, (MAX_TOTAL / self.total_size(duals)).min(1.0));
        let within_range = |value: i128| value.clamp((-MAX_VALUE).into(), (MAX_VALUE).into()) as Value;
        let value = (sum >> FRACTION_BITS) + i128::from(self.constant);
        // A bound that had to be raised into the range is still below every plan, but its reduced costs say nothing.
        let is_telling = value >= i128::from(-MAX_VALUE);
        let towards_zero = |cost: i128| if is_telling { within_range(cost / (1 << FRACTION_BITS)) } else { 0 };
        DualBound { value: within_range(value), reduced_costs: reduced.into_iter().map(towards_zero).collect() }
    }

    /// Whether these duals prove that there is no solution: they give a positive bound where nothing costs anything
    /// (Farkas' lemma).
    pub(super) fn is_refuted_by(&self, ray: &[(usize, f64)]) -> bool {
        self.lagrangian(vec![0; self.columns.len()], ray, MAX_TOTAL / self.total_size(ray)).0 > 0
    }

    fn total_size(&self, duals: &[(usize, f64)]) -> f64 {
        let sizes = duals.iter().filter(|(_, dual)| dual.is_finite());
        sizes.map(|&(index, dual)| dual.abs() * self.rows[index].row.size()).sum::<f64>().max(f64::MIN_POSITIVE.sqrt())
    }

    /// The bound and the reduced costs for the duals times `factor`, in fixed point.
    fn lagrangian(&self, mut costs: Vec<i128>, duals: &[(usize, f64)], factor: f64) -> (i128, Vec<i128>) {
        let mut sum = 0;
        for &(index, dual) in duals.iter().filter(|(_, dual)| dual.is_finite()) {
            let (row, dual) = (&self.rows[index].row, (dual * factor * (1_u64 << FRACTION_BITS) as f64) as i128);
            let Some(limit) = (if dual > 0 { row.lower } else { row.upper }) else { continue };
            sum += dual * i128::from(limit);
            for &(column, coefficient) in row.terms() {
                costs[column as usize] -= dual * i128::from(coefficient);
            }
        }
        for (column, &cost) in (0..).zip(&costs) {
            sum += if self.fixed(column).unwrap_or(cost < 0) { cost } else { 0 };
        }
        (sum, costs)
    }
}
