//! Geodetic datums, and the shift from each to WGS 84.

use proj_core::{
    Coord, CoordinateOperation, CoordinateOperationMetadata, CrsDef, DatumToWgs84, Ellipsoid, GeographicCrsDef,
    HelmertParams, OperationDomain, OperationMethod, SelectionOptions, Transform, ellipsoid,
};

use super::wkt::{Node, key};

const WGS84: u32 = 6326;
/// The geographic systems WGS 84 and ETRS89, which lie within a metre of each other. Some European datums have a shift to
/// the second only.
const HUBS: [u32; 2] = [4326, 4258];
/// The registry gives 999 m to shifts that are mere placeholders, and at most 44 m to the others.
const WORST_ACCURACY_METRES: f64 = 50.0;
/// How many of the places decide which region's shift applies.
const SAMPLE: usize = 200;

#[derive(Debug, Clone)]
pub(super) struct Datum {
    /// Its EPSG code, if the registry has it.
    code: Option<u32>,
    pub ellipsoid: Ellipsoid,
    /// The shift to WGS 84 that the file states.
    stated_shift: Option<HelmertParams>,
}

/// The way from a datum's degrees to those of WGS 84.
pub(super) enum Shift {
    /// The datum is WGS 84.
    None,
    /// The datum has no known shift, but one of the ellipsoids that came with satellite geodesy, or a sphere. Such datums
    /// nearly always lie within two metres of WGS 84.
    Assumed { is_registered: bool },
    /// With its accuracy in metres, unless it is the file's own.
    Helmert(Box<Transform>, Option<f64>),
}

impl Datum {
    pub(super) fn wgs84() -> Self {
        Self::registered(&proj_core::datum::WGS84)
    }

    pub(super) fn registered(datum: &proj_core::Datum) -> Self {
        Self { code: Some(datum.epsg()), ellipsoid: datum.ellipsoid(), stated_shift: None }
    }

    /// The datum of a geographic system within the text `root`. The registry counts one with another prime meridian as a
    /// datum of its own, such as "MGI (Ferro)"; this gives its twin that counts from Greenwich.
    pub(super) fn stated(system: &Node, root: &Node, has_own_meridian: bool) -> Option<Self> {
        let datum = system.find(&["DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE"])?;
        let shape = datum.find(&["SPHEROID", "ELLIPSOID"])?;
        let radius = shape.value()? * shape.unit().and_then(Node::value).unwrap_or(1.0);
        let ellipsoid = match shape.number(2)? {
            0.0 => Ellipsoid::sphere(radius),
            inverse_flattening => Ellipsoid::from_a_rf(radius, inverse_flattening),
        };
        let ellipsoid = ellipsoid.ok()?;

        let meridian = system.find(&["PRIMEM", "PRIMEMERIDIAN"]).filter(|_| has_own_meridian).map(Node::key);
        let name = key(datum.name());
        let name = meridian.and_then(|meridian| name.strip_suffix(&meridian)).unwrap_or(&name);
        let by_name = [name, &format!("d{name}"), name.strip_prefix('d').unwrap_or(name)]
            .into_iter()
            .filter_map(proj_core::lookup_datum_code_for_name)
            .collect::<Vec<_>>();
        let by_code = [datum.epsg_code(), system.epsg_code().and_then(proj_core::lookup_datum_code_for_crs)];
        let mut codes = by_code.into_iter().flatten().filter(|_| !has_own_meridian).chain(by_name);
        let fits =
            |&code: &u32| proj_core::lookup_datum_epsg(code).is_some_and(|it| are_alike(it.ellipsoid(), ellipsoid));
        Some(Self { code: codes.find(fits), ellipsoid, stated_shift: stated_shift(root) })
    }

    pub(super) fn without_stated_shift(self) -> Self {
        Self { stated_shift: None, ..self }
    }

    /// A datum that is neither registered nor has a shift is taken for any other on its ellipsoid: converting a `.prj`
    /// file often loses the name.
    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        match (self.code, other.code) {
            (Some(one), Some(other)) => one == other,
            _ if !are_alike(self.ellipsoid, other.ellipsoid) => false,
            (None, None) => self.stated_shift.zip(other.stated_shift).is_none_or(|(one, other)| one == other),
            (None, Some(_)) => self.stated_shift.is_none() && !is_modern(self.ellipsoid),
            (Some(_), None) => other.is_same_as(self),
        }
    }

    /// The most accurate shift for the region of these places, in degrees. `None` if there is none but by a grid.
    pub(super) fn shift(&self, places: &[[f64; 2]]) -> Option<Shift> {
        if self.code == Some(WGS84) {
            return Some(Shift::None);
        }
        let is_sphere = self.ellipsoid.flattening() == 0.0;
        let sample: Vec<Coord> =
            places.iter().step_by(places.len() / SAMPLE + 1).map(|&[x, y]| Coord::new(x, y)).collect();
        let registered = HUBS.into_iter().find_map(|hub| self.registered_shift(hub, &sample));
        registered.or_else(|| self.own_shift().filter(|_| !is_sphere)).or((is_sphere || is_modern(self.ellipsoid))
            .then_some(Shift::Assumed { is_registered: self.code.is_some() || is_sphere }))
    }

    fn registered_shift(&self, hub: u32, sample: &[Coord]) -> Option<Shift> {
        let from = CrsDef::Geographic(GeographicCrsDef::new(0, proj_core::lookup_datum_epsg(self.code?)?, ""));
        let to = proj_core::lookup_epsg(hub)?;
        let rate = |shift: CoordinateOperationMetadata| {
            let area = shift.area_of_use.filter(|_| !shift.uses_grids && !shift.deprecated)?;
            let covered = sample.iter().filter(|&&place| area.contains_point(place)).count();
            let accuracy = shift.accuracy?.meters;
            (covered > 0 && accuracy <= WORST_ACCURACY_METRES).then_some((shift.id?, covered, accuracy))
        };
        let mut shifts: Vec<_> =
            proj_core::operation_candidates_between(&from, &to).ok()?.into_iter().filter_map(rate).collect();
        // The sort is stable, so that the registry's own ranking breaks ties.
        shifts.sort_by(|one, other| other.1.cmp(&one.1).then(one.2.total_cmp(&other.2)));
        shifts.into_iter().find_map(|(id, _, accuracy)| {
            let transform =
                Transform::from_crs_defs_with_selection_options(&from, &to, SelectionOptions::new().with_operation(id));
            Some(Shift::Helmert(Box::new(transform.ok()?), Some(accuracy)))
        })
    }

    fn own_shift(&self) -> Option<Shift> {
        let operation = CoordinateOperation {
            id: None,
            name: String::new(),
            source_crs_epsg: None,
            target_crs_epsg: None,
            source_datum_epsg: None,
            target_datum_epsg: None,
            accuracy: None,
            areas_of_use: Default::default(),
            deprecated: false,
            preferred: true,
            approximate: false,
            superseded: false,
            domain: OperationDomain::HorizontalOnly,
            method: OperationMethod::Helmert { params: self.stated_shift? },
        };
        let datum = proj_core::Datum::new(self.ellipsoid, DatumToWgs84::Unknown).ok()?;
        let (from, to) = (CrsDef::Geographic(GeographicCrsDef::new(0, datum, "")), proj_core::lookup_epsg(HUBS[0])?);
        let options = SelectionOptions::new().with_coordinate_operation(operation);
        Some(Shift::Helmert(Box::new(Transform::from_crs_defs_with_selection_options(&from, &to, options).ok()?), None))
    }
}

/// `TOWGS84` in WKT 1, or the same numbers as the transformation of a bound system in WKT 2.
fn stated_shift(root: &Node) -> Option<HelmertParams> {
    let mut numbers: Vec<f64> = match root.find(&["TOWGS84"]) {
        Some(shift) => (0..shift.values.len()).map(|index| shift.number(index)).collect::<Option<_>>()?,
        None => {
            let shift = root.find(&["ABRIDGEDTRANSFORMATION"])?;
            let method = shift.child(&["METHOD"])?.key();
            if !method.starts_with("positionvector") && !method.starts_with("geocentrictranslations") {
                return None;
            }
            let mut numbers: Vec<f64> = shift.children(&["PARAMETER"]).map(Node::value).collect::<Option<_>>()?;
            // The scale is a ratio here, and otherwise a difference in parts per million.
            if let Some(scale) = numbers.get_mut(6) {
                *scale = (*scale - 1.0) * 1e6;
            }
            numbers
        }
    };
    if numbers.len() == 3 {
        numbers.resize(7, 0.0);
    }
    let [dx, dy, dz, rx, ry, rz, scale] = numbers[..] else { return None };
    HelmertParams::new(dx, dy, dz, rx, ry, rz, scale).ok()
}

/// To within a metre, as WGS 84 and GRS 80 are.
fn are_alike(one: Ellipsoid, other: Ellipsoid) -> bool {
    (one.semi_major_axis() - other.semi_major_axis()).abs() < 1.0 && (one.b() - other.b()).abs() < 1.0
}

fn is_modern(shape: Ellipsoid) -> bool {
    are_alike(shape, ellipsoid::WGS84)
}
