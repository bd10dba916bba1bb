//! The linear relaxation of a program whose columns all lie between 0 and 1, with cutting planes. It knows nothing of
//! facilities.
//!
//! Costs and rows are whole numbers. The [dual simplex method](simplex) works in floating point, and only steers: a
//! lower bound is [summed exactly](duality) from its rounded duals, and a [cut](cuts) is derived exactly from its
//! rounded multipliers.

pub(crate) mod cuts;
mod duality;
mod parameters;
mod relaxation;
mod row;
mod simplex;
mod tableau;
#[cfg(test)]
mod tests;

pub(crate) use duality::DualBound;
pub(crate) use relaxation::{Column, Lifetime, Relaxation};
pub(crate) use row::Row;
pub(crate) use simplex::Ending;
pub(crate) use tableau::Tableau;

/// Whether a column's value is too far from both 0 and 1 to count as integral.
pub(crate) fn is_fractional(value: f64) -> bool {
    value.min(1.0 - value) > parameters::INTEGRALITY
}
