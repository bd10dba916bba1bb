//! The coordinate system that the sites and the customers have in common.

use super::PlaceTable;
use super::columns::axis_fields;
use super::positions::LIMITS;
use crate::Coordinates::{self, Geographic, Planar};
use crate::columns::{column_flag, columns_of};
use crate::crs::Crs;
use crate::error::{Error, ErrorKind, Result};
use crate::message::message;
use crate::note::Notes;
use crate::sample::Sample;
use crate::wording::printable;
use crate::{Hint, Message, PairFile, Place};

pub(super) const REPROJECT: &str = "save both in one system, as with ogr2ogr -t_srs EPSG:4326 or Export in QGIS";
/// The advice for a table that declares no system or a wrong one, which cannot be reprojected as it is.
pub(super) const DECLARE: &str =
    "declare each table's true system, as with ogr2ogr -a_srs EPSG:CODE or Assign Projection in QGIS";

/// The kind of coordinates that both tables have, or will have once they are reprojected. Without a table of pairs there
/// must be one.
pub(crate) fn common_coordinates(
    mut tables: [&mut PlaceTable<'_>; 2],
    notes: &mut Notes<'_>,
) -> Result<Option<Coordinates>> {
    tables.iter_mut().for_each(|table| table.keep_chosen_axes());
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
    if request.goes_by_ids() { Ok(None) } else { Err(no_common_coordinates([tables[0], tables[1]], kinds)) }
}

/// The kind of coordinates to read from a further table of sites: the `common` kind of the others, if it has that.
pub(crate) fn further_coordinates<'a>(
    table: &mut PlaceTable<'a>,
    customers: &PlaceTable<'a>,
    common: Option<Coordinates>,
    notes: &mut Notes<'_>,
) -> Result<Option<Coordinates>> {
    table.keep_chosen_axes();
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
        let is_undeclared = |index: usize| own_kinds[index] == Some(Planar) && tables[index].declared().is_none();
        let advice = if is_undeclared(0) || is_undeclared(1) { DECLARE } else { REPROJECT };
        let message = format!("the sites are in {sites} and the customers in {customers}; {advice}");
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

/// Warns where projected layers also have columns of degrees, and the user has not chosen between the two. A file is then
/// read by those columns, in km, and a GeoDataFrame by its geometry, in the system's unit.
fn warn_of_two_units(tables: [&PlaceTable<'_>; 2], used: Coordinates, notes: &mut Notes<'_>) {
    let customers = tables[1];
    let is_open = |table: &PlaceTable<'_>| {
        let is_chosen = table.has_chosen_axes(Planar) || table.has_chosen_axes(Geographic);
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
            let message = format!("the {near} seem to be in degrees and the {far} in projected coordinates; {DECLARE}");
            Err(Error::new(ErrorKind::Value, message))
        }
        _ => Ok(()),
    }
}

impl PlaceTable<'_> {
    fn declared(&self) -> Option<&Crs> {
        self.points.as_ref().map_or_else(|| self.crs_of_columns(), |points| points.crs.as_ref())
    }

    /// The system in the `.prj` file beside the table, if the table has coordinates of that kind. An unknown system is
    /// taken for a plane.
    pub(super) fn crs_of_columns(&self) -> Option<&Crs> {
        self.crs_beside.as_ref().filter(|crs| self.columns.axes(crs.kind.unwrap_or(Planar)).is_some())
    }

    /// Says that the `.prj` file beside the table counts. If it declares degrees, x and y are longitude and latitude.
    pub(super) fn heed_crs_beside(&mut self, notes: &mut Notes<'_>) {
        let Some(crs) = self.crs_beside.clone() else { return };
        let needs_degrees = crs.kind == Some(Geographic) && self.columns.axes(Geographic).is_none();
        if let Some(axes) = self.columns.axes(Planar).filter(|_| needs_degrees && !self.has_chosen_axes(Planar)) {
            axis_fields(Geographic).into_iter().zip(axes).for_each(|(field, column)| self.columns.set(field, column));
            self.columns.keep_axes(Some(Geographic));
        }
        if self.declared().is_some_and(|declared| declared.definition == crs.definition) {
            notes
                .tell(self.table.location().says(format!("the .prj file beside it declares {}", printable(&crs.name))));
        }
    }

    /// Whether the user names a column for a coordinate of this kind. The Python package itself names the geometry of a
    /// GeoDataFrame, by its number as in `#4`, and that is no choice of the user's.
    pub(super) fn has_chosen_axes(&self, kind: Coordinates) -> bool {
        let is_frame = self.request.frames.iter().any(|frame| self.table.location.file == *frame.name);
        let mut choices = axis_fields(kind).into_iter().filter_map(|field| self.request.column(self.role, field));
        choices.any(|name| !(name.is_empty() || is_frame && name.starts_with('#')))
    }

    /// Where the user has chosen the columns of one kind of coordinates, those of the other kind cannot stand in for them.
    fn keep_chosen_axes(&mut self) {
        for (kind, other) in [(Geographic, Planar), (Planar, Geographic)] {
            if self.has_chosen_axes(kind) && !self.has_chosen_axes(other) && self.columns.axes(kind).is_some() {
                self.columns.keep_axes(Some(kind));
            }
        }
    }

    /// Whether distances come from the positions, which otherwise only draw the map.
    pub(super) fn are_positions_measured(&self) -> bool {
        match self.request.pairs {
            None => !self.request.has_links,
            Some(PairFile::Costs(_)) => self.request.limits_distance(),
            Some(PairFile::Distances(_) | PairFile::Covers(_)) => false,
        }
    }

    pub(crate) fn has_coordinates(&self) -> bool {
        [Geographic, Planar].into_iter().any(|kind| self.columns.axes(kind).is_some())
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
