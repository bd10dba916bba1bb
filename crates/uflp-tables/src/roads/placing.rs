//! Putting places on roads that have shapes: one coordinate system for both, and who lies far from a road.

use road_graph::{Approach, Measure, Network, Profile, Surface};

use super::lines::Drawing;
use super::routes::Joined;
use super::{failure, length_in_words, size_in_words};
use crate::Coordinates::{Geographic, Planar};
use crate::crs::Crs;
use crate::error::{ErrorKind, Location, Result};
use crate::message::message;
use crate::note::Notes;
use crate::wording::{counted, printable, quoted};
use crate::{Distance, Hint, Message, Origin, Place, Places, Request};

/// A place is far from its road beyond so many km, or where the unit is unknown beyond this share of the roads' extent.
const FAR_KM: f64 = 0.5;
const FAR_SHARE: f64 = 0.05;
/// As shares of that distance: a place so near to a scrap lies on it, and is moved far if its road is beyond the second.
const ON_SCRAP_SHARE: f64 = 0.05;
const MOVED_SHARE: f64 = 0.1;
/// With more than this share of the roads cut off, the network is likely broken.
const BROKEN_SHARE: f64 = 0.25;
/// A map of this many points adds about 300 kB to a page.
const MAP_POINTS: usize = 80_000;
const NAMED_PLACES: usize = 12;

/// The roads around the places, to draw behind a plan. Each line is its positions in turn, in the places' system.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RoadMap {
    /// The main roads.
    pub major: Vec<Vec<[f64; 2]>>,
    /// The others.
    pub minor: Vec<Vec<[f64; 2]>>,
    /// Whether the roads are OpenStreetMap's, whose licence asks for a credit.
    pub is_from_openstreetmap: bool,
}

pub(super) struct Placing<'a> {
    pub request: &'a Request,
    pub profile: &'a Profile,
    pub file: &'a Location,
}

impl Placing<'_> {
    /// Lengths are measured on the places' plane if the lines lie on it too and it is true to scale, and otherwise on the globe.
    pub(super) fn on_lines(&self, mut drawing: Drawing, places: &mut Places, notes: &mut Notes<'_>) -> Result<Joined> {
        let (own, of_places) = (drawing.crs.take(), places.crs.clone());
        let fits_degrees = |positions: &[[f64; 2]]| positions.iter().all(|[x, y]| x.abs() <= 180.0 && y.abs() <= 90.0);
        let is_on_a_plane = places.coordinates == Some(Planar);
        let surface = match (&own, &of_places) {
            (None, _) if !is_on_a_plane && !fits_degrees(&drawing.positions) => {
                let cause = "the places are in degrees, and the lines in a system that the file does not declare";
                return Err(self.file.clone().error(ErrorKind::Value, format!("{cause}; save them with their system")));
            }
            (None, None) if is_on_a_plane => Surface::Plane(None),
            (None, None) => Surface::Globe,
            (Some(own), Some(other)) if !own.is_same_as(other) => Surface::Globe,
            (Some(crs), _) | (None, Some(crs))
                if is_on_a_plane && crs.kind != Some(Geographic) && !is_distorted(crs, &drawing.positions) =>
            {
                Surface::Plane(crs.metres_per_unit().map(|metres| metres / 1000.0))
            }
            _ => Surface::Globe,
        };
        if is_on_a_plane && own.is_some() != of_places.is_some() {
            let declared = own.as_ref().or(of_places.as_ref()).expect("one of them is there");
            let [known, other] = if own.is_some() { ["roads", "places"] } else { ["places", "roads"] };
            notes.tell(format!(
                "the {known} are in {}, and the {other} are taken to be in it too",
                printable(&declared.name)
            ));
            places.crs = places.crs.take().or(own.clone().filter(|crs| crs.kind != Some(Geographic)));
        }
        let is_in_degrees = |crs: &Crs| crs.is_same_as(&Crs::wgs84());
        if let Some(crs) = own.or(of_places).filter(|crs| surface == Surface::Globe && !is_in_degrees(crs)) {
            drawing.positions = self.in_degrees("roads", &drawing.positions, &crs)?;
        }
        if !surface.has_unit() && self.request.measure == Some(Measure::Time) {
            let cause =
                "times need the unit of the coordinates, which no file declares; save the roads with their system";
            return Err(self.file.clone().error(ErrorKind::Value, cause));
        }
        let network = drawing.network(surface).map_err(failure(self.file))?;
        notes.tell(self.file.says(format!("the roads have {}", size_in_words(&network))));
        let is_from_openstreetmap = drawing.is_from_openstreetmap;
        drop(drawing);
        self.join(&network, is_from_openstreetmap, places, notes)
    }

    fn in_degrees(&self, what: &str, positions: &[[f64; 2]], crs: &Crs) -> Result<Vec<[f64; 2]>> {
        let cause = match crs.reproject(positions, &Crs::wgs84()) {
            Ok((moved, _)) if moved.iter().all(|position| position[0].is_finite()) => return Ok(moved),
            Ok(_) => "some lie outside the part of the globe that it can express".to_owned(),
            Err(cause) => cause,
        };
        let system = printable(&crs.name);
        let problem =
            format!("the {what} cannot be reprojected from {system}: {cause}; save roads and places in one system");
        Err(self.file.clone().error(ErrorKind::Value, problem))
    }

    pub(super) fn join(
        &self,
        network: &Network,
        is_from_openstreetmap: bool,
        places: &mut Places,
        notes: &mut Notes<'_>,
    ) -> Result<Joined> {
        let (surface, all) = (network.surface(), places.sites.iter().chain(&places.customers));
        let mut positions: Vec<[f64; 2]> =
            all.map(|place| place.position.expect("distances come from positions")).collect();
        let plane = places.crs.clone().filter(|_| surface == Surface::Globe);
        if let Some(crs) = &plane {
            positions = self.in_degrees("places", &positions, crs)?;
        } else if surface == Surface::Globe && positions.iter().any(|[x, y]| x.abs() > 360.0 || y.abs() > 90.0) {
            let cause = "the roads are in degrees, and the places in a system that their files do not declare; give them as \
                latitude and longitude, or as layers with their system";
            return Err(self.file.clone().error(ErrorKind::Value, cause));
        }
        let (sites, customers) = positions.split_at(places.sites.len());
        let is_from_customers = self.request.origin == Some(Origin::Customers);
        let (origins, destinations) = if is_from_customers { (customers, sites) } else { (sites, customers) };
        let joined = network.join(origins, destinations, self.profile.off_road_pace(), &self.request.watch);
        let mut joined = joined.map_err(failure(self.file))?;
        if is_from_customers {
            joined.approaches.rotate_left(customers.len());
        }
        self.note_approaches(&joined, surface, places, notes)?;

        let sketch = network.sketch(&positions, MAP_POINTS);
        let [major, minor] = [sketch.major, sketch.minor].map(|lines| match &plane {
            Some(crs) => onto_plane(lines, crs),
            None => lines,
        });
        places.road_map = Some(RoadMap { major, minor, is_from_openstreetmap });
        places.unit =
            if self.request.measure == Some(Measure::Time) { Some("min") } else { surface.has_unit().then_some("km") };
        let mut sites: Vec<u32> = joined.approaches.iter().map(|approach| approach.node).collect();
        let customers = sites.split_off(places.sites.len());
        Ok(Joined { graph: joined.graph, sites, customers, file: self.file.clone() })
    }

    fn note_approaches(
        &self,
        joined: &road_graph::Joined,
        surface: Surface,
        places: &Places,
        notes: &mut Notes<'_>,
    ) -> Result<()> {
        let in_unit = |limit: Distance| limit.in_unit(surface.has_unit().then_some("km"));
        let stated =
            self.request.off_road.map(in_unit).transpose().map_err(|error| error.about(Hint::new("off_road")))?;
        let usual = if surface.has_unit() { FAR_KM } else { FAR_SHARE * joined.span };
        let far = stated.unwrap_or(usual);
        // A place that is both a site and a customer is named once.
        let mut all: Vec<(&Place, &Approach)> =
            places.sites.iter().chain(&places.customers).zip(&joined.approaches).collect();
        all.sort_by(|one, other| other.1.length.total_cmp(&one.1.length).then_with(|| one.0.id.cmp(&other.0.id)));
        all.dedup_by(|one, other| one.1.node == other.1.node && one.0.id == other.0.id);
        let words = |length| length_in_words(length, surface);
        let named = |places: &[&(&Place, &Approach)]| {
            let each = places
                .iter()
                .take(NAMED_PLACES)
                .map(|(place, way)| format!("{} ({})", quoted(&place.id), words(way.length)));
            let more =
                places.len().checked_sub(NAMED_PLACES).filter(|&more| more > 0).map(|more| format!(" and {more} more"));
            format!("{}{}", each.collect::<Vec<_>>().join(", "), more.unwrap_or_default())
        };
        let (outside, inside): (Vec<_>, Vec<_>) =
            all.iter().filter(|(_, way)| way.length > far).partition(|(_, way)| way.is_outside);
        if outside.len() == all.len() && all[all.len() - 1].1.length > joined.span {
            let doubt = "is it the right region, and are latitude and longitude the right way round?";
            return Err(self
                .file
                .clone()
                .error(ErrorKind::Value, format!("no place is near these roads: {}; {doubt}", named(&outside))));
        }
        let is_moved = |way: &Approach| {
            let is_on_scrap = way.avoids_scrap && way.nearest_length <= ON_SCRAP_SHARE * usual;
            is_on_scrap && way.length > stated.unwrap_or(MOVED_SHARE * usual)
        };
        let [outside, inside] =
            [outside, inside].map(|places| Vec::from_iter(places.into_iter().filter(|(_, way)| !is_moved(way))));
        let moved = Vec::from_iter(all.iter().filter(|(_, way)| is_moved(way)));
        for (places, whereabouts) in [
            (outside, "outside the area of the roads, and joined to one".to_owned()),
            (inside, format!("more than {} from a road, and joined to one", words(far))),
            (moved, "on a road that is cut off in the direction of travel, and joined to another".to_owned()),
        ] {
            if let Some((_, farthest)) = places.first() {
                let enough = if surface.has_unit() {
                    format!("{}km", (10.0 * farthest.length).ceil() / 10.0)
                } else {
                    farthest.length.ceil().to_string()
                };
                let (count, names) = (counted(places.len(), "place"), named(&places));
                let flag: Message = Hint::set("off_road", enough).into();
                notes.warn_at(
                    self.file,
                    message!["{count} {whereabouts} by a straight line: {names}; ", flag, " accepts that"],
                );
            }
        }

        let (median, diverted) =
            (words(all[all.len() / 2].1.length), all.iter().filter(|(_, way)| way.avoids_scrap).count());
        notes.tell(format!("each place joins the nearest point of a usable road, and half of them within {median}"));
        let (percent, diverted) = (100.0 * joined.cut_off_share, counted(diverted, "place"));
        let scraps = self
            .file
            .says(format!("{percent:.1}% of the roads are cut off from the rest and avoided, which moves {diverted}"));
        if joined.cut_off_share > BROKEN_SHARE {
            notes.caution(message![scraps, "; roads meet only where they share a vertex"]);
        } else if joined.cut_off_share > 0.0 {
            notes.tell(scraps);
        }
        Ok(())
    }
}

/// Whether lengths on a plane are known to be far from those on the ground, as on a web map.
fn is_distorted(crs: &Crs, positions: &[[f64; 2]]) -> bool {
    const SAMPLE: usize = 200;
    const TOLERANCE: f64 = 0.01;
    let sample: Vec<[f64; 2]> = positions.iter().copied().step_by(positions.len().div_ceil(SAMPLE).max(1)).collect();
    crs.scales(&sample)
        .is_ok_and(|scales| scales.iter().flatten().flatten().any(|scale| (scale - 1.0).abs() > TOLERANCE))
}

/// Lines in degrees on a plane, without those that it cannot express.
fn onto_plane(mut lines: Vec<Vec<[f64; 2]>>, crs: &Crs) -> Vec<Vec<[f64; 2]>> {
    let Ok((moved, _)) = Crs::wgs84().reproject(&lines.concat(), crs) else { return Vec::new() };
    lines.iter_mut().flatten().zip(moved).for_each(|(position, moved)| *position = moved);
    lines.retain(|line| line.iter().all(|position| position[0].is_finite()));
    lines
}
