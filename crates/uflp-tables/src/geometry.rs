//! Distances from coordinates.

const EARTH_RADIUS_KM: f64 = 6371.0088;

/// Up to this half chord, about 4,300 km, [`small_arcsine`] is as exact as the library's.
const SERIES_LIMIT: f64 = 0.33;

/// What a position's two numbers are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coordinates {
    /// Longitude and latitude in degrees. Distances are great-circle kilometres.
    Geographic,
    /// x and y. Distances are straight lines, in the same unit.
    Planar,
}

/// A position in space: on the plane z = 0, or on a sphere of diameter 1, where the date line is nothing special.
#[derive(Clone, Copy)]
pub(crate) struct Spot([f64; 3]);

impl Spot {
    pub(crate) fn new(kind: Coordinates, [x, y]: [f64; 2]) -> Self {
        match kind {
            Coordinates::Planar => Self([x, y, 0.0]),
            Coordinates::Geographic => {
                let (longitude, latitude) = (x.to_radians(), y.to_radians());
                let ring = 0.5 * latitude.cos();
                Self([ring * longitude.cos(), ring * longitude.sin(), 0.5 * latitude.sin()])
            }
        }
    }

    fn straight_line(self, other: Self) -> f64 {
        let [x, y, z] = [self.0[0] - other.0[0], self.0[1] - other.0[1], self.0[2] - other.0[2]];
        (x * x + y * y + z * z).sqrt()
    }
}

impl Coordinates {
    pub(crate) fn distance(self, from: Spot, to: Spot) -> f64 {
        let mut distance = [0.0];
        self.distances(&[from], to, &mut distance);
        distance[0]
    }

    /// Fills `row` with the distance from each of `sites`. Within one continent, the loops vectorise.
    pub(crate) fn distances(self, sites: &[Spot], to: Spot, row: &mut [f64]) {
        for (line, site) in row.iter_mut().zip(sites) {
            *line = site.straight_line(to);
        }
        if self == Self::Planar {
            return;
        }
        if row.iter().all(|&line| line <= SERIES_LIMIT) {
            row.iter_mut().for_each(|line| *line = 2.0 * EARTH_RADIUS_KM * small_arcsine(*line));
        } else {
            for line in row {
                let angle = if *line <= SERIES_LIMIT { small_arcsine(*line) } else { line.min(1.0).asin() };
                *line = 2.0 * EARTH_RADIUS_KM * angle;
            }
        }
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

fn small_arcsine(sine: f64) -> f64 {
    let square = sine * sine;
    sine + sine * TAYLOR.iter().rev().fold(0.0, |sum, term| (sum + term) * square)
}
