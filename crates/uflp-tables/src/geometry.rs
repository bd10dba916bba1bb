//! What positions mean.

use uflp_core::Metric;

/// What a position's two numbers are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coordinates {
    /// Longitude and latitude in degrees. Distances are great-circle kilometres.
    Geographic,
    /// x and y. Distances are straight lines, in the same unit.
    Planar,
}

impl Coordinates {
    pub(crate) fn metric(self) -> Metric {
        if self == Self::Geographic { Metric::Sphere } else { Metric::Plane }
    }
}
