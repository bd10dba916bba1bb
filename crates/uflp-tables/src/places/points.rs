//! Positions that stand in one cell: a layer's geometry, well-known text, or a pair such as `(50.2, 10.1)`.

use super::PlaceTable;
use super::columns::axis_fields;
use super::positions::{LIMITS, SIDES};
use crate::columns::column_name;
use crate::crs::Crs;
use crate::error::{ErrorKind, Result};
use crate::file::Row;
use crate::headers::Header;
use crate::message::message;
use crate::note::Notes;
use crate::numbers::{Spelling, angle};
use crate::sample::Sample;
use crate::shape::{Centroid, is_empty_geometry, well_known_text};
use crate::wording::{counted, printable};
use crate::{Coordinates, Doubt, Role};

const POINT_WORDS: &str = "coordinates coordinate coords coord location loc position pos point geo geopoint geom \
    geometry geolocation geocode gps centroid lat latitude latlon latlng latlong lonlat lnglat xy koordinaten coordonnees";
/// Two numbers with this many decimals are a position under any header.
const TELLING_DECIMALS: usize = 3;

#[derive(Clone)]
pub(super) struct PointColumn {
    pub column: usize,
    pub crs: Option<Crs>,
    /// What stands after `SRID=` in its cells.
    code: Option<String>,
    /// Whether a plain pair of degrees has the longitude first, as well-known text always has.
    pub is_longitude_first: bool,
    /// Whether nothing but their size speaks for degrees, and they are whole numbers or headed x and y.
    pub suggests_plane: bool,
}

/// The two numbers of a pair, as text. It may stand in brackets after an address, and have a height as a third.
pub(super) fn split_pair(text: &str) -> Option<[&str; 2]> {
    let bracketed = text.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    let inner = bracketed.map_or(text, |(_, inner)| inner).trim();
    // Each of these is tried before the next, since a comma may also be the decimal mark.
    [";", ", ", ",", " "].into_iter().find_map(|separator| match *inner.split(separator).collect::<Vec<_>>() {
        [first, second] => Some([first.trim(), second.trim()]),
        [first, second, _] if first.contains('.') && second.contains('.') => Some([first.trim(), second.trim()]),
        _ => None,
    })
}

/// The numbers in a cell in their written order, if it holds a point.
pub(super) fn numbers(text: &str) -> Option<[f64; 2]> {
    if well_known_text(text).is_some() {
        return Centroid::of_text(text).map(|centroid| centroid.position);
    }
    let number = |part| SIDES.into_iter().find_map(|sides| angle(part, sides)).map(|(value, _)| value);
    let [first, second] = split_pair(text).filter(|_| Spelling::of(text).is_none())?;
    Some([number(first)?, number(second)?])
}

/// The code before well-known text. PostGIS writes 0 for a system that it does not know.
fn system_code(text: &str) -> Option<&str> {
    well_known_text(text)?.0.filter(|&code| code != "0")
}

impl PlaceTable<'_> {
    /// Makes a column of points both axes: a layer's geometry always, and another column where there are no axes.
    pub(super) fn find_points(&mut self, notes: &mut Notes<'_>) -> Result<()> {
        const KINDS: [Coordinates; 2] = [Coordinates::Geographic, Coordinates::Planar];
        let sample = Sample::new(&self.table, &self.header);
        let choice = |field| self.request.column(self.role, field);
        // One chosen attribute is enough to set a layer's geometry aside.
        let is_attribute = |field| {
            let columns = self.columns.get(field).zip(self.table.shapes.as_ref());
            choice(field).is_some() && columns.is_some_and(|(column, shapes)| column != shapes.column)
        };
        let is_chosen = |kind| {
            let fields = axis_fields(kind);
            fields.into_iter().all(|field| choice(field).is_some()) || fields.into_iter().any(is_attribute)
        };
        let is_declined = |kind| axis_fields(kind).into_iter().any(|field| choice(field) == Some(""));
        let chosen_kind = KINDS.into_iter().find(|&kind| is_chosen(kind));
        let column = match (chosen_kind, &self.table.shapes) {
            (Some(kind), _) => self.columns.axes(kind).filter(|[x, y]| x == y).map(|[column, _]| column),
            _ if KINDS.into_iter().any(is_declined) => None,
            (None, Some(shapes)) => Some(shapes.column),
            _ if KINDS.iter().any(|&kind| self.columns.axes(kind).is_some()) => None,
            _ => self.column_of_points(&sample),
        };
        let Some(column) = column else { return Ok(()) };
        let values: Vec<[f64; 2]> = sample.cells(column).filter_map(numbers).collect();
        if values.is_empty() && chosen_kind.is_none() {
            return Ok(());
        }

        let layer = self.table.shapes.as_ref().filter(|shapes| shapes.column == column);
        let written = sample.cells(column).find_map(well_known_text);
        let code = sample.cells(column).find_map(system_code).map(str::to_owned);
        let coded = code.as_ref().map(|code| Crs::new(&format!("EPSG:{code}")));
        let crs = layer.and_then(|shapes| shapes.crs.clone()).or(coded).or_else(|| self.crs_beside.clone());
        let exceeds = |place: usize, limit: f64| values.iter().any(|pair| pair[place].abs() > limit);
        let are_whole = values.iter().flatten().all(|value| value.fract() == 0.0);
        let fits_degrees = !are_whole && !exceeds(0, LIMITS[0]) && !exceeds(1, LIMITS[1]);
        let kinds = match (chosen_kind, crs.as_ref().and_then(|crs| Some((crs.kind?, &crs.name)))) {
            (Some(Coordinates::Geographic), Some((Coordinates::Planar, name))) => {
                let message =
                    format!("these are not degrees: the file declares the projected system {}", printable(name));
                return Err(self.table.location().column(self.header.text(column)).error(ErrorKind::Column, message));
            }
            (Some(kind), _) | (None, Some((kind, _))) => vec![kind],
            // No map projection has all its places within 180 m of its origin.
            _ if let Some(crs) = crs.as_ref().filter(|crs| crs.is_unknown_code() && fits_degrees) => {
                let doubt =
                    format!("the system {} is unknown, and its values are read as degrees", printable(&crs.name));
                let [degrees, plane] = KINDS.map(|kind| self.choices(kind, [column; 2]));
                notes.warn_at(&self.table.location(), message![doubt, "; choose with ", degrees, " or ", plane]);
                vec![Coordinates::Geographic]
            }
            _ if crs.is_some() || exceeds(0, 360.0) || exceeds(1, 360.0) => vec![Coordinates::Planar],
            _ => KINDS.to_vec(),
        };
        let name = Header::new(self.header.text(column));
        let (stated, is_xy) = (name.puts_longitude_first(), name.is("xy") || name.has_part("xy"));
        // R's package sf writes its points as vectors, with x first.
        let is_vector = sample.cells(column).any(|text| text.starts_with("c("));
        let is_longitude_first = written.is_some()
            || stated == Some(true)
            || sample.cells(column).filter_map(split_pair).any(|[first, _]| first.contains(SIDES[0]))
            || stated.is_none() && (is_vector || exceeds(0, LIMITS[1])) && !exceeds(1, LIMITS[1]);
        if written.is_none() && !is_xy && kinds[0] == Coordinates::Geographic {
            let order = if is_longitude_first { "longitude, then latitude" } else { "latitude, then longitude" };
            let name = column_name(&self.header, column);
            let reading = format!("degrees in {name} are read as {order}");
            let is_list = sample.cells(column).any(|text| text.starts_with('['));
            if is_list && stated.is_none() && !exceeds(0, LIMITS[1]) && !exceeds(1, LIMITS[1]) {
                let doubt = "lists from GeoJSON have them the other way round, for which head the column lon_lat";
                notes.doubt_at(Doubt::Degrees, &self.table.location(), format!("{reading}; {doubt}"));
            } else {
                notes.tell(self.table.location().says(reading));
            }
        }
        let suggests_plane = crs.is_none() && (is_xy || are_whole);
        self.points = Some(PointColumn { column, crs, code, is_longitude_first, suggests_plane });
        self.columns.release(column);
        kinds.into_iter().flat_map(axis_fields).for_each(|field| self.columns.set(field, column));
        Ok(())
    }

    /// The first column that is mostly points. One of well-known text comes before one of plain pairs.
    fn column_of_points(&self, sample: &Sample<'_>) -> Option<usize> {
        let is_mostly = |column, is_point: &dyn Fn(&str) -> bool| {
            let filled = sample.cells(column).filter(|text| !text.is_empty());
            2 * filled.clone().filter(|text| is_point(text)).count() > filled.count()
        };
        let is_precise = |part: &str| part.rsplit_once('.').is_some_and(|(_, rest)| rest.len() >= TELLING_DECIMALS);
        let holds_pairs = |&(column, header): &(usize, &str)| {
            let is_named = Header::new(header).has_part(POINT_WORDS);
            is_mostly(column, &|text| {
                numbers(text).is_some()
                    && (is_named || split_pair(text).is_some_and(|pair| pair.into_iter().all(is_precise)))
            })
        };
        let is_chosen = |column| {
            let mut claims = self.columns.all().filter(|&(_, used)| used == column);
            claims.any(|(field, _)| self.request.column(self.role, field).is_some())
        };
        let columns = self.header.filled().filter(|&(column, _)| !is_chosen(column));
        let written = columns
            .clone()
            .find(|&(column, _)| is_mostly(column, &|text| well_known_text(text).is_some() || is_empty_geometry(text)));
        written.or_else(|| columns.clone().find(holds_pairs)).map(|(column, _)| column)
    }

    /// The column of points, if the positions are read from it.
    pub(super) fn used_points(&self) -> Option<&PointColumn> {
        let [x, _] = self.columns.axes(self.coordinates?)?;
        self.points.as_ref().filter(|points| points.column == x)
    }

    /// Whether the row is a feature without a geometry, and so cannot be a place where distances come from positions.
    pub(super) fn lacks_geometry(&self, row: &Row) -> bool {
        let Some(points) = self.used_points().filter(|_| !self.request.goes_by_ids()) else { return false };
        let is_layer = self.table.shapes.as_ref().is_some_and(|shapes| shapes.column == points.column);
        let text = row.text(points.column);
        is_layer && text.is_empty() || is_empty_geometry(text)
    }

    /// Refuses a cell that declares another system than the first ones of its column.
    pub(super) fn check_system_code(&self, text: &str) -> Result<(), String> {
        let Some(points) = &self.points else { return Ok(()) };
        match system_code(text).filter(|&code| points.code.as_deref() != Some(code)) {
            Some(code) => Err(format!(
                "SRID={} is not the system of the rows above; save all in one, as with ST_Transform",
                printable(code)
            )),
            None => Ok(()),
        }
    }

    /// Says how many places are areas or lines, given those among the cells that were read, and how many were deleted.
    pub(super) fn note_centroids(&self, in_cells: usize, notes: &mut Notes<'_>) {
        if let Some(deleted) = self.table.shapes.as_ref().map(|shapes| shapes.deleted).filter(|&deleted| deleted > 0) {
            notes
                .tell(self.table.location().says(format!("left out {} marked as deleted", counted(deleted, "record"))));
        }
        let layer =
            self.table.shapes.as_ref().filter(|shapes| self.used_points().is_some_and(|it| it.column == shapes.column));
        let noun = if self.role == Role::Sites { "site" } else { "customer" };
        match in_cells + layer.map_or(0, |shapes| shapes.with_extent) {
            0 => {}
            count => notes.tell(self.table.location().says(format!(
                "a {noun} that is a polygon, a line or several points stands at its centroid ({count} in all)"
            ))),
        }
    }
}
