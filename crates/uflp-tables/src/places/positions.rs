//! Coordinates, and the mistakes that people make with them.

use std::f64::consts::{FRAC_PI_2, PI};

use uflp_core::Metric;

use crate::file::Cell;
use crate::message::message;
use crate::note::Notes;
use crate::numbers::{Spelling, angle};
use crate::wording::{listed, quoted};
use crate::{Coordinates, Doubt, Message, Place};

/// The positive and the negative side of longitudes, then of latitudes.
pub(super) const SIDES: [[char; 2]; 2] = [['E', 'W'], ['N', 'S']];
pub(super) const LIMITS: [f64; 2] = [180.0, 90.0];
const NAMES: [&str; 2] = ["longitude", "latitude"];

/// Reads a longitude and a latitude, or says which of the two is wrong and why.
///
/// `as_plane` is the advice on how to read them as x and y.
pub(super) fn degrees(cells: [Cell<'_>; 2], as_plane: impl Fn() -> Message) -> Result<[f64; 2], (usize, Message)> {
    let read = |axis: usize| {
        let cell = cells[axis];
        let large = || {
            Spelling::of(cell.text)
                .and_then(|number| number.with_point.or(number.with_comma))
                .filter(|value| value.abs() > 360.0)
        };
        let value = cell.stored.or_else(|| angle(cell.text, SIDES[axis]).map(|(value, _)| value)).or_else(large);
        value.filter(|value| value.is_finite()).ok_or_else(|| match cell.text {
            "" => (axis, format!("the cell is blank; expected a {}", NAMES[axis]).into()),
            text => (axis, format!("{} is not a {}", quoted(text), NAMES[axis]).into()),
        })
    };
    let position = [read(0)?, read(1)?];
    let Some(axis) = (0..2).rfind(|&axis| position[axis].abs() > LIMITS[axis]) else { return Ok(position) };
    let hint = if position.iter().all(|value| value.abs() > 360.0) {
        message!["; if these are projected coordinates, pass ", as_plane()]
    } else if position[0].abs() <= LIMITS[1] && position[1].abs() <= LIMITS[0] {
        "; are latitude and longitude swapped?".into()
    } else {
        Message::default()
    };
    let (text, limit) = (quoted(cells[axis].text), LIMITS[axis]);
    Err((axis, message!["{text} is not a ", NAMES[axis], ", which lies between -{limit} and {limit}", hint]))
}

/// Warns of coordinates that are valid one by one and unlikely together. `as_degrees` is the advice on how to read x
/// and y as degrees.
pub(crate) fn check_positions(
    kind: Coordinates,
    sites: &[Place],
    customers: &[Place],
    as_degrees: Message,
    notes: &mut Notes<'_>,
) {
    let all = || sites.iter().chain(customers);
    if kind == Coordinates::Planar {
        let fits_degrees = |[x, y]: [f64; 2]| x.abs() <= LIMITS[0] && y.abs() <= LIMITS[1];
        let is_fine = |[x, _]: [f64; 2]| (x * 100.0 - (x * 100.0).round()).abs() > 1e-6;
        let positions = || all().filter_map(|place| place.position);
        // A made-up plane starts near its origin, while a region on the globe lies far from it for its size.
        let is_remote = |axis: usize| {
            let sizes = || positions().map(|position| position[axis].abs());
            let (least, most) = (sizes().fold(f64::MAX, f64::min), sizes().fold(0.0, f64::max));
            least > 5.0 && least > most / 3.0
        };
        let has_fraction = |position: [f64; 2]| position.iter().any(|value| value.fract() != 0.0);
        let is_region = || positions().any(has_fraction) && (0..2).any(is_remote);
        if positions().all(fits_degrees) && (positions().any(is_fine) || is_region()) {
            notes.doubt(
                Doubt::Plane,
                message![
                    "x and y were read as a plane, but they could be degrees; for kilometres on the globe, pass ",
                    as_degrees
                ],
            );
        }
        return;
    }
    // A place that is both a site and a customer is named once.
    let mut named = std::collections::HashSet::new();
    let at_zero = all().filter(|place| place.position == Some([0.0, 0.0])).map(|place| place.id.as_str());
    let mut at_zero = at_zero.filter(|&id| named.insert(id)).peekable();
    if at_zero.peek().is_some() {
        notes.doubt(
            Doubt::ZeroPosition,
            format!("at latitude 0 and longitude 0, where failed address look-ups land: {}", listed(at_zero)),
        );
    }
    for (name, places) in [("sites", sites), ("customers", customers)] {
        if could_be_radians(places) {
            let doubt = format!(
                "the latitudes and longitudes of the {name} may be radians, since as degrees they all lie in the open \
                 sea off West Africa; to make degrees of radians, multiply them by 180 / pi"
            );
            return notes.doubt(Doubt::Degrees, doubt);
        }
    }
    let (now, swapped) =
        (typical_gap(sites, customers, |position| position), typical_gap(sites, customers, |[x, y]| [y, x]));
    if now > 200.0 && swapped * 5.0 < now {
        notes.doubt(Doubt::Degrees, format!(
            "latitude and longitude seem swapped in one table: a customer is typically {now:.0} km from the nearest \
             site, and would be {swapped:.0} km with the two exchanged"
        ));
    }
}

/// Whether every position is within the range of radians, where no land lies, and some have the digits of a real place.
fn could_be_radians(places: &[Place]) -> bool {
    let mut positions = places.iter().filter_map(|place| place.position);
    let is_fine = |value: &f64| (value * 1000.0 - (value * 1000.0).round()).abs() > 1e-6;
    positions.clone().all(|[longitude, latitude]| longitude.abs() <= PI && latitude.abs() <= FRAC_PI_2)
        && positions.any(|position| position.iter().any(is_fine))
}

/// The median distance from a sample of customers to their nearest site.
fn typical_gap(sites: &[Place], customers: &[Place], moved: impl Fn([f64; 2]) -> [f64; 2]) -> f64 {
    let sites: Vec<[f64; 2]> = sites.iter().filter_map(|site| site.position.map(&moved)).collect();
    let nearest =
        |customer| sites.iter().map(|&site| Metric::Sphere.distance(site, customer)).fold(f64::INFINITY, f64::min);
    let sample = customers.iter().step_by(customers.len().div_ceil(50)).filter_map(|customer| customer.position);
    let mut gaps: Vec<f64> = sample.map(nearest).collect();
    gaps.sort_by(f64::total_cmp);
    gaps.get(gaps.len() / 2).copied().unwrap_or_default()
}
