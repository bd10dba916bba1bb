//! Costs rounded down to 13 bits, from which a lower bound on a plan's cost comes several times as fast as the cost.

use crate::Instance;

/// Four values then add up within a signed 16-bit lane.
const TOP: f64 = 8191.0;

/// A pair's value is what it costs beyond the customer's cheapest pair, in whole units.
#[derive(Debug, Clone)]
pub(super) struct Rounding {
    floors: Vec<f64>,
    /// The sum of the floors, less far more than any sum in a bound or in the true cost can round.
    pub(super) base: f64,
    /// The cost of a value of 1.
    pub(super) unit: f64,
}

impl Rounding {
    /// `None` where no site is dearer than another, or a sum would overflow.
    pub(super) fn new(instance: &Instance) -> Option<Self> {
        let floors: Vec<f64> = instance.rows().map(|row| row.iter().copied().fold(f64::INFINITY, f64::min)).collect();
        let (mut widest, mut size) = (0.0, instance.fixed_costs().iter().map(|cost| cost.abs()).sum::<f64>());
        for (row, floor) in instance.rows().zip(&floors) {
            for cost in row.iter().filter(|cost| cost.is_finite()) {
                (widest, size) = (f64::max(widest, cost - floor), size + cost.abs());
            }
        }
        let (base, unit) = (floors.iter().sum::<f64>() - 1e-12 * size, widest / TOP);
        (base.is_finite() && unit.is_normal()).then_some(Self { floors, base, unit })
    }

    /// A pair that cannot be served gets the top value, which is still below its cost.
    pub(super) fn value(&self, customer: usize, cost: f64) -> u16 {
        ((cost - self.floors[customer]) / self.unit).min(TOP) as u16
    }
}
