//! Coordinates, and the mistakes that people make with them.

use super::PlaceTable;
use super::columns::axis_fields;
use crate::error::{ErrorKind, Result};
use crate::file::Cell;
use crate::geometry::Spot;
use crate::headers::columns_of;
use crate::note::{Notes, listed, quoted};
use crate::numbers::{Spelling, angle};
use crate::{Coordinates, Place};

/// The positive and the negative side of longitudes, then of latitudes.
pub(super) const SIDES: [[char; 2]; 2] = [['E', 'W'], ['N', 'S']];
const LIMITS: [f64; 2] = [180.0, 90.0];
const NAMES: [&str; 2] = ["longitude", "latitude"];

/// The kind of coordinates that both tables have. Without a table of pairs there must be one.
pub(crate) fn common_coordinates(tables: [&PlaceTable<'_>; 2]) -> Result<Option<Coordinates>> {
    let request = tables[0].request;
    let mut kinds = [Coordinates::Geographic, Coordinates::Planar];
    let is_chosen = |table: &PlaceTable<'_>| {
        axis_fields(Coordinates::Planar)
            .iter()
            .any(|&field| request.column(table.role, field).is_some_and(|name| !name.is_empty()))
    };
    if tables.into_iter().any(is_chosen) {
        kinds.reverse();
    }
    let common = kinds.into_iter().find(|&kind| tables.iter().all(|table| table.columns.axes(kind).is_some()));
    if common.is_some() || request.pairs.is_some() {
        return Ok(common);
    }
    let present = kinds.into_iter().find(|&kind| tables.iter().any(|table| table.columns.axes(kind).is_some()));
    let kind = present.unwrap_or(kinds[0]);
    let lacking = tables[usize::from(tables[0].columns.axes(kind).is_some())];
    let (name, [x, y]) = (request.name_of(lacking.role), axis_fields(kind).map(|field| field.name()));
    let wanted = match present {
        Some(_) => format!("{y} and {x} columns, which the other table has"),
        None => "coordinates (lat and lon, or x and y)".to_owned(),
    };
    let message = format!(
        "found no {wanted}; {}. Name them with --column {name}.{y}=HEADER --column {name}.{x}=HEADER, or give \
         --distances or --costs",
        columns_of(&lacking.header)
    );
    Err(lacking.table.location().row(lacking.header.number).error(ErrorKind::Column, message))
}

/// Reads a longitude and a latitude, or says which of the two is wrong and why.
pub(super) fn degrees(cells: [Cell<'_>; 2], table: &str) -> Result<[f64; 2], (usize, String)> {
    let read = |axis: usize| {
        let cell = cells[axis];
        let large = || {
            Spelling::of(cell.text)
                .and_then(|number| number.with_point.or(number.with_comma))
                .filter(|value| value.abs() > 360.0)
        };
        let value = cell.stored.or_else(|| angle(cell.text, SIDES[axis]).map(|(value, _)| value)).or_else(large);
        value.filter(|value| value.is_finite()).ok_or_else(|| match cell.text {
            "" => (axis, format!("the cell is blank; expected a {}", NAMES[axis])),
            text => (axis, format!("{} is not a {}", quoted(text), NAMES[axis])),
        })
    };
    let position = [read(0)?, read(1)?];
    let Some(axis) = (0..2).rfind(|&axis| position[axis].abs() > LIMITS[axis]) else { return Ok(position) };
    let hint = if position.iter().all(|value| value.abs() > 360.0) {
        format!(
            "; if these are projected coordinates, name them with --column {table}.x=HEADER --column {table}.y=HEADER"
        )
    } else if position[0].abs() <= LIMITS[1] && position[1].abs() <= LIMITS[0] {
        "; are latitude and longitude swapped?".to_owned()
    } else {
        String::new()
    };
    let (text, limit) = (quoted(cells[axis].text), LIMITS[axis]);
    Err((axis, format!("{text} is not a {}, which lies between -{limit} and {limit}{hint}", NAMES[axis])))
}

/// Warns of coordinates that are valid one by one and unlikely together.
pub(crate) fn check_positions(kind: Coordinates, sites: &[Place], customers: &[Place], notes: &mut Notes<'_>) {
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
            notes.warn(
                "x and y were read as a plane, but they could be degrees; for kilometres on the globe, head the \
                 columns lon and lat, or name them so with --column",
            );
        }
        return;
    }
    let mut at_zero =
        all().filter(|place| place.position == Some([0.0, 0.0])).map(|place| place.id.as_str()).peekable();
    if at_zero.peek().is_some() {
        notes.warn(format!("at latitude 0 and longitude 0, where failed address look-ups land: {}", listed(at_zero)));
    }
    let (now, swapped) =
        (typical_gap(sites, customers, |position| position), typical_gap(sites, customers, |[x, y]| [y, x]));
    if now > 200.0 && swapped * 5.0 < now {
        notes.warn(format!(
            "latitude and longitude seem swapped in one table: a customer is typically {now:.0} km from the nearest \
             site, and would be {swapped:.0} km with the two exchanged"
        ));
    }
}

/// The median distance from a sample of customers to their nearest site.
fn typical_gap(sites: &[Place], customers: &[Place], moved: impl Fn([f64; 2]) -> [f64; 2]) -> f64 {
    const KIND: Coordinates = Coordinates::Geographic;
    let spots: Vec<Spot> = sites.iter().filter_map(|site| Some(Spot::new(KIND, moved(site.position?)))).collect();
    let nearest = |position| {
        let customer = Spot::new(KIND, position);
        spots.iter().map(|&site| KIND.distance(site, customer)).fold(f64::INFINITY, f64::min)
    };
    let sample = customers.iter().step_by(customers.len().div_ceil(50)).filter_map(|customer| customer.position);
    let mut gaps: Vec<f64> = sample.map(nearest).collect();
    gaps.sort_by(f64::total_cmp);
    gaps.get(gaps.len() / 2).copied().unwrap_or_default()
}
