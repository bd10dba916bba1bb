//! Bringing the positions of the sites and the customers into one coordinate system.

use super::PlaceTable;
use super::plausibility::{warn_of_distortion, warn_of_gap, warn_of_mislabelled_degrees};
use super::positions::LIMITS;
use super::systems::{DECLARE, REPROJECT};
use crate::Coordinates::{self, Geographic, Planar};
use crate::crs::{Accuracy, Crs};
use crate::error::{Error, ErrorKind, Result};
use crate::note::Notes;
use crate::wording::{printable, quoted};
use crate::{Doubt, Place, Role};

/// Two systems that put no place further apart than this are one, as NAD83, ETRS89 and WGS 84 are to all but surveyors.
/// The shifts between them are not known any better.
const SAME_PLACE_METRES: f64 = 3.0;

/// The system that the positions are in.
#[derive(Default)]
pub(crate) struct System {
    pub coordinates: Option<Coordinates>,
    /// That of a plane, if a table declares it.
    pub crs: Option<Crs>,
}

/// The places of one table, in the system that it declares.
pub(super) struct Side<'a> {
    pub name: &'static str,
    /// What its positions were read as.
    pub kind: Coordinates,
    pub crs: Option<&'a Crs>,
    /// Whether each position was read from one cell, and not from two columns.
    pub has_geometry: bool,
    pub places: &'a mut [Place],
}

/// Reprojects the tables of sites and the customers where their systems differ: to degrees if any has those, and otherwise
/// to the customers' system.
pub(crate) fn common_system(
    sites: Vec<(&PlaceTable<'_>, &mut [Place])>,
    (table, customers): (&PlaceTable<'_>, &mut [Place]),
    notes: &mut Notes<'_>,
) -> Result<System> {
    let mut sites: Vec<Side<'_>> = sites.into_iter().filter_map(|(table, places)| Side::new(table, places)).collect();
    let Some(mut customers) = Side::new(table, customers).filter(|_| !sites.is_empty()) else {
        return Ok(System::default());
    };
    let request = table.request;
    sites.iter_mut().chain([&mut customers]).for_each(|side| side.disregard_false_degrees(notes));
    let sides = || sites.iter().chain([&customers]);
    if table.are_positions_measured() {
        warn_of_mislabelled_degrees(&sides().collect::<Vec<_>>(), notes);
    }
    let advice = if sides().any(|side| side.kind == Planar && side.crs.is_none()) { DECLARE } else { REPROJECT };
    // A layer in degrees may be read as a plane on request, but not as the plane of a projection.
    let declares = |kind| sides().any(|side| side.crs.is_some_and(|crs| crs.kind == Some(kind)));
    let united = if declares(Geographic) && declares(Planar) || sides().any(|side| side.kind == Geographic) {
        let sides = sites.iter_mut().chain([&mut customers]).collect();
        into_degrees(sides, notes).map(|()| System { coordinates: Some(Geographic), crs: None })
    } else {
        onto_one_plane(&mut sites, &customers, notes).map(|crs| System { coordinates: Some(Planar), crs })
    };
    let cause = match united {
        Ok(system) => {
            if table.are_positions_measured() && system.coordinates == Some(Planar) {
                sites.iter().for_each(|side| warn_of_gap(side, &customers, system.crs.as_ref(), notes));
                if let Some(crs) = system.crs.as_ref().filter(|_| request.path(Role::Roads).is_none()) {
                    warn_of_distortion(crs, &sites.iter().chain([&customers]).collect::<Vec<_>>(), notes);
                }
            }
            return Ok(system);
        }
        Err(cause) => cause,
    };
    let system = |side: &Side<'_>| match (side.crs, side.kind) {
        (Some(crs), _) => printable(&crs.name),
        (None, Geographic) => "degrees".to_owned(),
        (None, Planar) => "an unknown plane".to_owned(),
    };
    let of_sites: Vec<String> = sites.iter().map(|side| format!("the {} are in {}", side.name, system(side))).collect();
    let (of_sites, other) = (of_sites.join(", "), system(&customers));
    let problem = format!("{of_sites} and the customers in {other}, and cannot be reprojected: {cause}");
    if !request.goes_by_ids() {
        return Err(Error::new(ErrorKind::Value, format!("{problem}; {advice}")));
    }
    notes.caution(format!("{problem}; their positions are not used. For a map, {advice}"));
    sites.into_iter().chain([customers]).flat_map(|side| side.places).for_each(|place| place.position = None);
    Ok(System::default())
}

/// Brings all tables into degrees from Greenwich: on the datum that they share, or else on WGS 84. The error is the cause
/// in words.
fn into_degrees(sides: Vec<&mut Side<'_>>, notes: &mut Notes<'_>) -> Result<(), String> {
    let is_projected = |side: &Side<'_>| side.crs.is_some_and(|crs| crs.kind == Some(Planar));
    let has_projection = sides.iter().any(|side| is_projected(side));
    if let Some(side) = sides.iter().find(|side| side.kind == Planar && side.crs.is_none()) {
        return Err(format!("the {} declare no system", side.name));
    }
    let declared: Vec<&Crs> = sides.iter().filter_map(|side| side.crs).collect();
    let target = match declared.last() {
        // Turning the globe changes no distance.
        Some(last)
            if last.is_rotated && declared.len() == sides.len() && declared.iter().all(|crs| crs.is_same_as(last)) =>
        {
            return Ok(());
        }
        Some(last) if declared.iter().all(|crs| crs.has_datum_of(last) || crs.is_same_as(last)) => {
            if declared.len() == sides.len() {
                last.in_plain_degrees()
            } else if !has_projection && declared.iter().all(|crs| crs.is_in_plain_degrees()) {
                // Degrees that declare nothing are like the other tables', or else those of GPS.
                return Ok(());
            } else {
                Crs::wgs84()
            }
        }
        _ => Crs::wgs84(),
    };
    for side in sides {
        let Some(crs) = side.crs.filter(|crs| !crs.is_same_as(&target)) else { continue };
        match side.reproject(crs, &target, notes) {
            Err(cause) if crs.kind == Some(Geographic) && crs.is_in_plain_degrees() => {
                if target.has_datum_of(&Crs::wgs84()) {
                    notes.doubt(Doubt::System, format!(
                        "the degrees of the {} are taken as they stand, and may be off by some hundred metres: {cause}; \
                         {REPROJECT}",
                        side.name
                    ));
                }
            }
            result => _ = result?,
        }
    }
    Ok(())
}

/// Brings every table of sites onto the customers' plane. Gives that plane's system, if a table declares one.
fn onto_one_plane(sites: &mut [Side<'_>], customers: &Side<'_>, notes: &mut Notes<'_>) -> Result<Option<Crs>, String> {
    let (mut target, mut system) = (customers.crs, None);
    for side in sites {
        system = onto_plane_of(side, target, notes)?;
        target = target.or(side.crs);
    }
    Ok(system)
}

fn onto_plane_of(sites: &mut Side<'_>, target: Option<&Crs>, notes: &mut Notes<'_>) -> Result<Option<Crs>, String> {
    let Some(crs) = sites.crs.or(target).filter(|crs| crs.kind != Some(Geographic)) else { return Ok(None) };
    let name = printable(&crs.name);
    match target.filter(|_| sites.crs.is_some()) {
        None => notes.tell(format!("one table is declared to be in {name}, and the other is taken to be in it too")),
        Some(target) if crs.is_same_as(target) => notes.tell(format!("the coordinates are in {name}")),
        // A local plane says no more than a table that declares nothing, except for its unit.
        Some(target)
            if (crs.is_local || target.is_local)
                && crs.unit.zip(target.unit).is_none_or(|(one, other)| one == other) =>
        {
            notes.doubt(Doubt::System, format!(
                "the sites are in {name} and the customers in {}, which are taken to be the same system; if they are \
                 not, {REPROJECT}",
                printable(&target.name)
            ));
        }
        Some(target) => {
            if sites.reproject(crs, target, notes)? {
                return Ok(Some(target.clone()));
            }
            notes.tell(format!("the coordinates are in {name}"));
        }
    }
    Ok(Some(crs.clone()))
}

impl<'a> Side<'a> {
    fn new(table: &'a PlaceTable<'_>, places: &'a mut [Place]) -> Option<Self> {
        let kind = table.coordinates?;
        // An unknown system says nothing more about what was read as degrees.
        let points = table.used_points();
        let crs = points.map_or_else(|| table.crs_of_columns(), |points| points.crs.as_ref());
        let crs = crs.filter(|crs| kind == Planar || crs.kind.is_some());
        let name = if table.request.reads_existing { "existing sites" } else { table.name() };
        Some(Self { name, kind, crs, has_geometry: points.is_some(), places })
    }

    pub(super) fn positions(&self) -> impl Iterator<Item = [f64; 2]> {
        self.places.iter().filter_map(|place| place.position)
    }

    /// A layer that is read as a plane on request declares nothing by declaring degrees that its values cannot be.
    fn disregard_false_degrees(&mut self, notes: &mut Notes<'_>) {
        let Some(crs) = self.crs.filter(|crs| self.kind == Planar && crs.kind == Some(Geographic)) else { return };
        // Some layers count longitudes from 0 to 360.
        if self.positions().any(|[x, y]| x.abs() > 2.0 * LIMITS[0] || y.abs() > LIMITS[1]) {
            let name = printable(&crs.name);
            notes.tell(format!("the x and y of the {} are too large for degrees, so {name} is disregarded", self.name));
            self.crs = None;
        }
    }

    /// Returns whether the places have moved. They stay where the two systems turn out to be one.
    fn reproject(&mut self, crs: &Crs, target: &Crs, notes: &mut Notes<'_>) -> Result<bool, String> {
        let positions: Vec<[f64; 2]> = self.positions().collect();
        let (moved, Accuracy { metres, unknown_datum }) = crs.reproject(&positions, target)?;
        let (from, to) = (printable(&crs.name), printable(&target.name));
        let placed = self.places.iter_mut().filter(|place| place.position.is_some());
        let mut placed: Vec<(&mut Place, [f64; 2])> = placed.zip(moved.iter().copied()).collect();
        if let Some((place, _)) = placed.iter().find(|(_, position)| position[0].is_nan()) {
            return Err(format!("{} lies outside the part of the globe that they can express", quoted(&place.id)));
        }
        let stays = |(&before, &after)| target.metres_between(before, after) <= SAME_PLACE_METRES;
        if crs.kind == target.kind && crs.unit == target.unit && positions.iter().zip(&moved).all(stays) {
            return Ok(false);
        }
        placed.iter_mut().for_each(|(place, position)| place.position = Some(*position));
        let accuracy =
            metres.filter(|&metres| metres > 0.0).map(|metres| format!(", to within about {} m", metres.ceil()));
        notes.tell(format!("the {} are reprojected from {from} to {to}{}", self.name, accuracy.unwrap_or_default()));
        if let Some(name) = unknown_datum {
            notes.doubt(Doubt::System, format!(
                "the datum of {name} is unknown, and is taken for WGS 84, whose ellipsoid it has; if it is not, {REPROJECT}"
            ));
        }
        Ok(true)
    }
}
