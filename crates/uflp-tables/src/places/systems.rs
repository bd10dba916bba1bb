//! The coordinate system that the sites and the customers have in common.

use super::PlaceTable;
use super::columns::axis_fields;
use super::positions::LIMITS;
use crate::Coordinates::{self, Geographic, Planar};
use crate::columns::{column_flag, columns_of};
use crate::crs::Crs;
use crate::error::{Error, ErrorKind, Result};
use crate::headers::Field;
use crate::message::message;
use crate::note::Notes;
use crate::sample::Sample;
use crate::wording::printable;
use crate::{Hint, Message, PairFile, Place};

pub(super) const REPROJECT: &str = "save both in one system, as with ogr2ogr -t_srs EPSG:4326 or Export in QGIS";

/// The kind of coordinates that both tables have, or will have once they are reprojected. Without a table of pairs there
/// must be one.
pub(crate) fn common_coordinates(
    tables: [&mut PlaceTable<'_>; 2],
    notes: &mut Notes<'_>,
) -> Result<Option<Coordinates>> {
    let request = tables[0].request;
    let is_chosen = |table: &PlaceTable<'_>| {
        axis_fields(Planar).iter().any(|&field| request.column(table.role, field).is_some_and(|name| !name.is_empty()))
    };
    let suggests_plane = |table: &PlaceTable<'_>| table.points.as_ref().is_some_and(|points| points.suggests_plane);
    let prefers_plane = tables.iter().any(|table| is_chosen(table)) || tables.iter().all(|table| suggests_plane(table));
    let kinds = if prefers_plane { [Planar, Geographic] } else { [Geographic, Planar] };
    let common = kinds.into_iter().find(|&kind| tables.iter().all(|table| table.columns.axes(kind).is_some()));
    if let Some(kind) = common {
        warn_of_two_units([tables[0], tables[1]], kind, notes);
        return Ok(common);
    }
    for (layer, other) in [(0, 1), (1, 0)] {
        if tables[layer].is_projected() && tables[other].columns.axes(Geographic).is_some() {
            return Ok(Some(Geographic));
        }
        if tables[layer].declared().is_some_and(|crs| crs.kind == Some(Geographic))
            && tables[other].read_as_degrees(notes)
        {
            return Ok(Some(Geographic));
        }
    }
    match request.pairs {
        Some(_) => Ok(None),
        None => Err(no_common_coordinates([tables[0], tables[1]], kinds)),
    }
}

/// The kind of coordinates to read from a further table of sites: the `common` kind of the others, if it has that.
pub(crate) fn further_coordinates<'a>(
    table: &mut PlaceTable<'a>,
    customers: &PlaceTable<'a>,
    common: Option<Coordinates>,
    notes: &mut Notes<'_>,
) -> Result<Option<Coordinates>> {
    match common {
        Some(kind) if table.columns.axes(kind).is_none() => common_coordinates([table, &mut customers.clone()], notes),
        common => Ok(common),
    }
}

fn no_common_coordinates(tables: [&PlaceTable<'_>; 2], kinds: [Coordinates; 2]) -> Error {
    let kind_of = |table: &PlaceTable<'_>| kinds.into_iter().find(|&kind| table.columns.axes(kind).is_some());
    let own_kinds = tables.map(kind_of);
    if own_kinds.iter().all(Option::is_some) && tables.iter().any(|table| table.points.is_some()) {
        let [sites, customers] = [0, 1].map(|index| match (own_kinds[index], tables[index].declared()) {
            (Some(Geographic), _) => "degrees".to_owned(),
            (_, Some(crs)) => format!("the projected system {}", printable(&crs.name)),
            (_, None) => "projected coordinates".to_owned(),
        });
        let message = format!("the sites are in {sites} and the customers in {customers}; {REPROJECT}");
        return Error::new(ErrorKind::Value, message);
    }
    let present = kinds.into_iter().find(|&kind| tables.iter().any(|table| table.columns.axes(kind).is_some()));
    let kind = present.unwrap_or(kinds[0]);
    // Customers that are their own sites take their coordinates from the customers' settings.
    let has_sites = tables[0].request.path(tables[0].role).is_some();
    let lacking = tables[usize::from(tables[0].columns.axes(kind).is_some() || !has_sites)];
    let [x, y] = axis_fields(kind).map(|field| field.name());
    let wanted = match present {
        Some(_) => format!("{y} and {x} columns, which the other table has"),
        None => "coordinates (lat and lon, or x and y)".to_owned(),
    };
    let [x, y] = [x, y].map(|field| Hint::column(lacking.name(), field, "HEADER"));
    let columns = columns_of(&lacking.header);
    let message = message![
        "found no {wanted}; {columns}. Name them with ",
        y,
        " ",
        x,
        ", or give ",
        Hint::new("distances"),
        " or ",
        Hint::new("costs")
    ];
    lacking.table.location().row(lacking.header.number).error(ErrorKind::Column, message)
}

/// Warns where projected layers also have columns of degrees, which count in a file, while Python has the geometry of a
/// frame count. It does that by choosing the column by its number, so such a choice settles nothing.
fn warn_of_two_units(tables: [&PlaceTable<'_>; 2], used: Coordinates, notes: &mut Notes<'_>) {
    let (customers, request) = (tables[1], tables[1].request);
    let is_open = |table: &PlaceTable<'_>| {
        let is_frame = request.frames.iter().any(|frame| table.table.location.file == *frame.name);
        let is_chosen = request.column(table.role, Field::X).is_some_and(|name| !(is_frame && name.starts_with('#')));
        table.is_projected() && table.columns.axes(Geographic).is_some() && !is_chosen
    };
    let (Some(crs), Some(plane), Some(degrees)) =
        (customers.declared(), customers.columns.axes(Planar), customers.columns.axes(Geographic))
    else {
        return;
    };
    if !customers.are_positions_measured() || !tables.into_iter().all(is_open) {
        return;
    }
    let in_degrees = "in km, from the columns of latitude and longitude".to_owned();
    let on_plane = format!("in {}, from the geometry in {}", crs.unit.unwrap_or("its own unit"), printable(&crs.name));
    let [taken, other] = if used == Geographic { [in_degrees, on_plane] } else { [on_plane, in_degrees] };
    let [as_degrees, as_plane] = [customers.choices(Geographic, degrees), customers.as_plane(plane)];
    let message = message!["distances are {taken}, but could be {other}; choose with ", as_degrees, " or ", as_plane];
    notes.warn_at(&customers.table.location(), message);
}

/// Refuses a plane on which one table could be degrees while the other lies far out, as metres do.
pub(crate) fn check_extents(tables: [&PlaceTable<'_>; 2], places: [&[Place]; 2]) -> Result<()> {
    const FAR: f64 = 10_000.0;
    let positions = |index: usize| places[index].iter().filter_map(|place| place.position);
    let fits_degrees = |index| positions(index).all(|position| position.iter().all(|value| value.abs() <= LIMITS[0]));
    let lies_far = |index| positions(index).all(|[x, y]| x.hypot(y) > FAR);
    let has_points = tables.iter().any(|table| table.used_points().is_some());
    match [(0, 1), (1, 0)].into_iter().find(|&(near, far)| fits_degrees(near) && lies_far(far)) {
        Some((near, far)) if has_points && tables[near].declared().is_none() => {
            let [near, far] = [near, far].map(|index| tables[index].name());
            let message =
                format!("the {near} seem to be in degrees and the {far} in projected coordinates; {REPROJECT}");
            Err(Error::new(ErrorKind::Value, message))
        }
        _ => Ok(()),
    }
}

impl PlaceTable<'_> {
    fn declared(&self) -> Option<&Crs> {
        self.points.as_ref()?.crs.as_ref()
    }

    /// Whether distances come from the positions, which otherwise only draw the map.
    pub(super) fn are_positions_measured(&self) -> bool {
        match self.request.pairs {
            None => true,
            Some(PairFile::Costs(_)) => self.request.limits_distance(),
            Some(PairFile::Distances(_) | PairFile::Covers(_)) => false,
        }
    }

    fn is_projected(&self) -> bool {
        self.declared().is_some_and(|crs| crs.kind == Some(Planar))
    }

    /// What this table's positions are read as, to become coordinates of the common kind.
    pub(super) fn own_coordinates(&self, common: Option<Coordinates>) -> Option<Coordinates> {
        common.map(|kind| if self.columns.axes(kind).is_some() { kind } else { Planar })
    }

    /// Beside a layer in degrees, takes x and y for longitude and latitude if they can be.
    fn read_as_degrees(&mut self, notes: &mut Notes<'_>) -> bool {
        let Some(axes) = self.columns.axes(Planar).filter(|_| self.points.is_none()) else { return false };
        let sample = Sample::new(&self.table, &self.header);
        let fits = |axis: usize| {
            let mut values = sample.cells(axes[axis]).filter_map(|text| text.replace(',', ".").parse::<f64>().ok());
            values.all(|value| value.abs() <= LIMITS[axis])
        };
        if !(fits(0) && fits(1)) {
            return false;
        }
        let reading = "x and y are read as longitude and latitude, like the other table's; ";
        notes.warn_at(&self.table.location(), message![reading, self.choices(Geographic, axes), " confirms that"]);
        axis_fields(Geographic).into_iter().zip(axes).for_each(|(field, column)| self.columns.set(field, column));
        true
    }

    /// The choices that read this table's x and y as longitude and latitude, unless it has no settings of its own.
    pub(crate) fn as_degrees(&self) -> Option<Message> {
        let axes = self.columns.axes(Planar).filter(|_| self.request.path(self.role).is_some())?;
        Some(self.choices(Geographic, axes))
    }

    /// The choices that read these two columns as x and y.
    pub(super) fn as_plane(&self, axes: [usize; 2]) -> Message {
        self.choices(Planar, axes)
    }

    /// The choices that read these two columns as coordinates of a kind.
    pub(super) fn choices(&self, kind: Coordinates, axes: [usize; 2]) -> Message {
        let choice = |axis: usize| {
            Hint::column(self.name(), axis_fields(kind)[axis].name(), &column_flag(&self.header, axes[axis]))
        };
        let [x, y] = [0, 1].map(choice);
        message![x, " ", y]
    }
}
