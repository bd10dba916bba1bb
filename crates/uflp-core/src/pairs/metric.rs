//! Distances from coordinates.

const EARTH_RADIUS_KM: f64 = 6371.0088;

/// Up to this half chord, about 4,300 km, [`small_arcsine`] is as exact as the library's.
const SERIES_LIMIT: f64 = 0.33;

/// How far apart two positions are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// A straight line between `[x, y]` positions.
    Plane,
    /// The same, rounded down to a whole number, as in the p-median literature.
    PlaneRoundedDown,
    /// Great-circle kilometres between `[longitude, latitude]` positions in degrees.
    Sphere,
}

/// A position in space: on the plane z = 0, or on a sphere of diameter 1, where the date line is nothing special.
/// Under every metric, a longer straight line between two of them is no shorter a distance.
#[doc(hidden)]
pub type Spot = [f64; 3];

#[inline(always)]
pub(super) fn squared_line(from: Spot, to: Spot) -> f64 {
    let [x, y, z] = [from[0] - to[0], from[1] - to[1], from[2] - to[2]];
    x * x + y * y + z * z
}

impl Metric {
    /// The distance between two positions.
    pub fn distance(self, from: [f64; 2], to: [f64; 2]) -> f64 {
        self.of_squared_line(squared_line(self.spot(from), self.spot(to)))
    }

    #[doc(hidden)]
    pub fn spot(self, [x, y]: [f64; 2]) -> Spot {
        if self != Self::Sphere {
            return [x, y, 0.0];
        }
        let (longitude, latitude) = (x.to_radians(), y.to_radians());
        let ring = 0.5 * latitude.cos();
        [ring * longitude.cos(), ring * longitude.sin(), 0.5 * latitude.sin()]
    }

    /// The position of a spot. A longitude is from -180 to 180.
    #[doc(hidden)]
    pub fn position(self, [x, y, z]: Spot) -> [f64; 2] {
        if self == Self::Sphere { [y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees()] } else { [x, y] }
    }

    /// Unlike `hypot`, a square root is the same to the last bit on every platform.
    #[doc(hidden)]
    #[inline(always)]
    pub fn of_squared_line(self, square: f64) -> f64 {
        let line = square.sqrt();
        match self {
            Self::Plane => line,
            Self::PlaneRoundedDown => line.floor(),
            Self::Sphere if line <= SERIES_LIMIT => 2.0 * EARTH_RADIUS_KM * small_arcsine(line),
            Self::Sphere => 2.0 * EARTH_RADIUS_KM * line.min(1.0).asin(),
        }
    }

    /// [`of_squared_line`](Self::of_squared_line) for many. Within one continent, the loops vectorise.
    pub(super) fn of_squared_lines(self, squares: &mut [f64]) {
        match self {
            Self::Plane => squares.iter_mut().for_each(|square| *square = square.sqrt()),
            Self::Sphere if squares.iter().all(|&square| square < 0.99 * SERIES_LIMIT * SERIES_LIMIT) => {
                squares.iter_mut().for_each(|square| *square = 2.0 * EARTH_RADIUS_KM * small_arcsine(square.sqrt()));
            }
            _ => squares.iter_mut().for_each(|square| *square = self.of_squared_line(*square)),
        }
    }

    /// No two spots within `distance` have a greater squared line, whatever is rounded.
    #[doc(hidden)]
    pub fn squared_line_within(self, distance: f64) -> f64 {
        let line = match self {
            Self::Plane => distance,
            Self::PlaneRoundedDown => distance + 1.0,
            Self::Sphere if distance >= 3.0 * EARTH_RADIUS_KM => f64::INFINITY,
            Self::Sphere => (distance / (2.0 * EARTH_RADIUS_KM)).sin(),
        };
        line * line * (1.0 + 1e-9) + f64::MIN_POSITIVE
    }
}

/// The coefficients of x³, x⁵ and so on in the Taylor series of arcsin x.
const TAYLOR: [f64; 14] = {
    let (mut terms, mut index, mut term) = ([0.0; 14], 0, 1.0);
    while index < terms.len() {
        let odd = (2 * index + 1) as f64;
        term *= odd * odd / ((odd + 1.0) * (odd + 2.0));
        terms[index] = term;
        index += 1;
    }
    terms
};

#[inline(always)]
fn small_arcsine(sine: f64) -> f64 {
    let square = sine * sine;
    sine + sine * TAYLOR.iter().rev().fold(0.0, |sum, term| (sum + term) * square)
}
