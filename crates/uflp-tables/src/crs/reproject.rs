//! From one system to another: to degrees on the first datum, by way of WGS 84 to the second, and on to its plane.

use proj_core::{CrsDef, DatumToWgs84, GeographicCrsDef, LinearUnit, ProjectedCrsDef, Transform};
use uflp_core::Metric;

use super::Crs;
use super::datum::Shift;
use crate::{Coordinates, printable};

const NOWHERE: [f64; 2] = [f64::NAN; 2];
/// A projection's formulas hold for a part of the globe. Beyond it, the way there and back ends further away than this.
const ROUND_TRIP_METRES: f64 = 1.0;
const METRES_PER_DEGREE: f64 = 111_195.0;
/// The length of the lines by which a projection's scale is measured.
const STEP_METRES: f64 = 1000.0;

/// How well the datums of two systems are tied together. The projections themselves are exact.
#[derive(Debug, Clone, Default)]
pub(crate) struct Accuracy {
    /// The sum of what the EPSG registry states for each shift. `None` if a shift comes from elsewhere.
    pub metres: Option<f64>,
    /// The name of a system whose datum is unknown, and was taken for WGS 84 because of its ellipsoid.
    pub unknown_datum: Option<String>,
}

/// Between a system's coordinates and degrees from Greenwich on its datum.
struct Conversion<'a> {
    system: &'a Crs,
    /// From the plane and to it.
    projection: Option<[Transform; 2]>,
}

impl Crs {
    /// The positions in another system, with NaN for those that either cannot express. The error is the cause in words.
    pub(crate) fn reproject(&self, positions: &[[f64; 2]], target: &Self) -> Result<(Vec<[f64; 2]>, Accuracy), String> {
        let (from, to) = (Conversion::new(self)?, Conversion::new(target)?);
        let mut moved: Vec<_> = positions.iter().map(|&position| from.checked_degrees(position)).collect();
        let mut accuracy = Accuracy { metres: Some(0.0), unknown_datum: None };
        let needs_shift = !self.has_datum_of(target) && (self.datum.is_some() || target.datum.is_some());
        if needs_shift && moved.iter().any(|position| position[0].is_finite()) {
            if let Some(shift) = self.shift(&moved, &mut accuracy)? {
                moved.iter_mut().for_each(|position| *position = convert(&shift, *position));
            }
            if let Some(shift) = target.shift(&moved, &mut accuracy)? {
                let back = shift.inverse().map_err(|error| printable(&error.to_string()))?;
                moved.iter_mut().for_each(|position| *position = convert(&back, *position));
            }
        }
        moved.iter_mut().for_each(|position| *position = to.checked_coordinates(*position));
        Ok((moved, accuracy))
    }

    /// For each position on a projection, a short line's length there over its length on the ground, in four directions.
    /// `None` for a position that it cannot express. The ground is a sphere, which is right to about 0.5%.
    pub(crate) fn scales(&self, positions: &[[f64; 2]]) -> Result<Vec<Option<[f64; 4]>>, String> {
        let conversion = Conversion::new(self)?;
        let step = STEP_METRES / self.metres_per_unit().unwrap_or(1.0);
        let scales_at = |&[x, y]: &[f64; 2]| {
            let start = conversion.checked_degrees([x, y]);
            let scales = [0.0, 45.0, 90.0, 135.0].map(|angle: f64| {
                let (north, east) = angle.to_radians().sin_cos();
                let end = conversion.degrees([x + step * east, y + step * north]);
                STEP_METRES / (1000.0 * Metric::Sphere.distance(start, end))
            });
            (start[0].is_finite() && scales.iter().all(|scale| scale.is_finite())).then_some(scales)
        };
        Ok(positions.iter().map(scales_at).collect())
    }

    /// How far apart two of its positions are, roughly and only if they are near.
    pub(crate) fn metres_between(&self, one: [f64; 2], other: [f64; 2]) -> f64 {
        let [east, north] = [one[0] - other[0], one[1] - other[1]];
        match self.projection {
            Some(projection) => east.hypot(north) * projection.metres_per_unit,
            None => degrees_apart(one, other) * self.degrees_per_unit * METRES_PER_DEGREE,
        }
    }

    /// The shift to WGS 84 in the region of the places, unless it is nil.
    fn shift(&self, places: &[[f64; 2]], accuracy: &mut Accuracy) -> Result<Option<Transform>, String> {
        let name = printable(&self.name);
        let (transform, metres) = match self.datum.as_ref().and_then(|datum| datum.shift(places)) {
            None => {
                return Err(format!(
                    "the datum of {name} has no known shift to WGS 84 where the places are, or only one by a grid"
                ));
            }
            Some(Shift::None) => (None, Some(0.0)),
            Some(Shift::Assumed { is_registered }) => {
                if !is_registered {
                    accuracy.unknown_datum = Some(name);
                }
                (None, None)
            }
            Some(Shift::Helmert(transform, metres)) => (Some(*transform), metres),
        };
        accuracy.metres = accuracy.metres.zip(metres).map(|(sum, metres)| sum + metres);
        Ok(transform)
    }
}

impl<'a> Conversion<'a> {
    fn new(system: &'a Crs) -> Result<Self, String> {
        let name = printable(&system.name);
        let (projection, datum) = match (system.kind, system.projection, &system.datum) {
            _ if system.is_rotated => return Err(format!("the rotated pole of {name} is not implemented")),
            (Some(Coordinates::Geographic), ..) => return Ok(Self { system, projection: None }),
            (Some(_), Some(projection), Some(datum)) => (projection, datum),
            _ if system.is_local => return Err(format!("{name} does not say where on Earth it lies")),
            (Some(_), None, _) => return Err(format!("the projection of {name} is not implemented")),
            _ => return Err(format!("{name} is unknown")),
        };
        let transforms = || {
            let datum = proj_core::Datum::new(datum.ellipsoid, DatumToWgs84::Identity)?;
            let unit = LinearUnit::from_meters_per_unit(projection.metres_per_unit)?;
            let plane = CrsDef::Projected(ProjectedCrsDef::new(0, datum.clone(), projection.method, unit, ""));
            let globe = CrsDef::Geographic(GeographicCrsDef::new(0, datum, ""));
            Ok([Transform::from_crs_defs(&plane, &globe)?, Transform::from_crs_defs(&globe, &plane)?])
        };
        let faulty =
            |error: proj_core::Error| format!("the definition of {name} is faulty: {}", printable(&error.to_string()));
        Ok(Self { system, projection: Some(transforms().map_err(faulty)?) })
    }

    fn turned(&self, position: [f64; 2]) -> [f64; 2] {
        if self.system.projection.is_some_and(|it| it.is_turned) { position.map(|value| -value) } else { position }
    }

    fn degrees(&self, position: [f64; 2]) -> [f64; 2] {
        let [longitude, latitude] = match &self.projection {
            Some([from_plane, _]) => convert(from_plane, self.turned(position)),
            None => position.map(|angle| angle * self.system.degrees_per_unit),
        };
        if latitude.abs() <= 90.0 { [wrapped(longitude + self.system.meridian), latitude] } else { NOWHERE }
    }

    fn coordinates(&self, [longitude, latitude]: [f64; 2]) -> [f64; 2] {
        let degrees = [wrapped(longitude - self.system.meridian), latitude];
        match &self.projection {
            Some([_, to_plane]) => self.turned(convert(to_plane, degrees)),
            None => degrees.map(|angle| angle / self.system.degrees_per_unit),
        }
    }

    fn checked_degrees(&self, position: [f64; 2]) -> [f64; 2] {
        let degrees = self.degrees(position);
        let returns = self.system.metres_between(position, self.coordinates(degrees)) < ROUND_TRIP_METRES;
        if returns { degrees } else { NOWHERE }
    }

    fn checked_coordinates(&self, degrees: [f64; 2]) -> [f64; 2] {
        let position = self.coordinates(degrees);
        let returns = degrees_apart(degrees, self.degrees(position)) * METRES_PER_DEGREE < ROUND_TRIP_METRES;
        if returns { position } else { NOWHERE }
    }
}

fn convert(transform: &Transform, [x, y]: [f64; 2]) -> [f64; 2] {
    transform.convert((x, y)).map_or(NOWHERE, <[f64; 2]>::from)
}

/// A longitude between -180 and 180.
fn wrapped(longitude: f64) -> f64 {
    if longitude.abs() <= 180.0 { longitude } else { (longitude + 180.0).rem_euclid(360.0) - 180.0 }
}

fn degrees_apart(one: [f64; 2], other: [f64; 2]) -> f64 {
    (wrapped(one[0] - other[0]) * one[1].to_radians().cos()).hypot(one[1] - other[1])
}
