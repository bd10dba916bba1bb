//! Lengths on the globe and on a plane, and rectangles.

const EARTH_RADIUS_KM: f64 = 6371.0088;
/// No coordinate is larger, so that no square overflows.
const MAX_COORDINATE: f64 = 1e30;

/// What positions lie on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Surface {
    /// Positions are `[longitude, latitude]` in degrees, and lengths are km.
    Globe,
    /// Positions are `[x, y]`. Lengths are km if it is known how many km one unit is, and otherwise in that unit.
    Plane(Option<f64>),
}

impl Surface {
    /// The length of a line through these positions.
    pub fn length(self, line: &[[f64; 2]]) -> f64 {
        line.array_windows().map(|&[from, to]| self.distance(from, to)).sum()
    }

    /// Whether lengths are km.
    pub fn has_unit(self) -> bool {
        self != Self::Plane(None)
    }

    pub(super) fn distance(self, from: [f64; 2], to: [f64; 2]) -> f64 {
        let [east, north] = [to[0] - from[0], to[1] - from[1]];
        match self {
            Self::Plane(km_per_unit) => (east * east + north * north).sqrt() * km_per_unit.unwrap_or(1.0),
            Self::Globe => {
                let haversine = |angle: f64| (angle.to_radians() / 2.0).sin().powi(2);
                let square = haversine(north) + from[1].to_radians().cos() * to[1].to_radians().cos() * haversine(east);
                2.0 * EARTH_RADIUS_KM * square.sqrt().min(1.0).asin()
            }
        }
    }

    pub(super) fn holds(self, [x, y]: [f64; 2]) -> bool {
        match self {
            Self::Globe => x.abs() <= 360.0 && y.abs() <= 90.0,
            Self::Plane(_) => x.abs() <= MAX_COORDINATE && y.abs() <= MAX_COORDINATE,
        }
    }

    /// How long a step in x is at a position, beside the same step in y.
    pub(super) fn squeeze(self, position: [f64; 2]) -> f64 {
        if self == Self::Globe { position[1].to_radians().cos() } else { 1.0 }
    }

    /// The same position with its longitude within half a turn of `centre`'s, so that the date line cuts nothing.
    #[inline]
    pub(super) fn unwrapped(self, [x, y]: [f64; 2], centre: [f64; 2]) -> [f64; 2] {
        if self == Self::Globe && (x - centre[0]).abs() > 180.0 {
            [x - 360.0 * ((x - centre[0]) / 360.0).round(), y]
        } else {
            [x, y]
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Rectangle {
    pub least: [f64; 2],
    pub most: [f64; 2],
}

impl Rectangle {
    pub(super) const EMPTY: Self = Self { least: [f64::INFINITY; 2], most: [f64::NEG_INFINITY; 2] };

    pub(super) fn around(positions: impl IntoIterator<Item = [f64; 2]>) -> Self {
        positions.into_iter().fold(Self::EMPTY, |all, position| all.with(Self { least: position, most: position }))
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self {
            least: [0, 1].map(|axis| self.least[axis].min(other.least[axis])),
            most: [0, 1].map(|axis| self.most[axis].max(other.most[axis])),
        }
    }

    pub(super) fn sides(self) -> [f64; 2] {
        [0, 1].map(|axis| self.most[axis] - self.least[axis])
    }

    /// How far a position lies outside it, along each axis.
    #[inline]
    pub(super) fn gaps(self, position: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| (self.least[axis] - position[axis]).max(position[axis] - self.most[axis]).max(0.0))
    }
}
