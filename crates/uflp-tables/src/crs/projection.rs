//! Map projections, from the names that GDAL, Esri and EPSG give their methods and parameters.

use std::collections::BTreeMap;

use proj_core::ProjectionMethod;

use super::wkt::{Node, key};

#[derive(Debug, Clone, Copy)]
pub(super) struct Projection {
    pub method: ProjectionMethod,
    pub metres_per_unit: f64,
    /// Whether x counts to the west and y to the south, as in southern Africa.
    pub is_turned: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Parameter {
    Longitude,
    Latitude,
    FirstParallel,
    SecondParallel,
    Azimuth,
    GridAngle,
    Scale,
    Easting,
    Northing,
    Height,
    /// Esri turns and mirrors the axes of the Krovak projection with these two and the grid angle.
    XScale,
    YScale,
    Other(String),
}

impl Parameter {
    fn named(key: String) -> Self {
        let starts = |starts: &[&str]| starts.iter().any(|start| key.starts_with(start));
        match &*key {
            "standardparallel1" | "latitudeof1ststandardparallel" | "latitudeofstandardparallel" => Self::FirstParallel,
            "pseudostandardparallel1" | "latitudeofpseudostandardparallel" => Self::FirstParallel,
            "standardparallel2" | "latitudeof2ndstandardparallel" => Self::SecondParallel,
            "centralmeridian"
            | "longitudeoforigin"
            | "longitudeofnaturalorigin"
            | "longitudeoffalseorigin"
            | "longitudeofcenter"
            | "longitudeofprojectioncentre" => Self::Longitude,
            "latitudeoforigin"
            | "latitudeofnaturalorigin"
            | "latitudeoffalseorigin"
            | "latitudeofcenter"
            | "latitudeofprojectioncentre" => Self::Latitude,
            "rectifiedgridangle" | "anglefromrectifiedtoskewgrid" | "xyplanerotation" => Self::GridAngle,
            "height" | "projectionplaneoriginheight" => Self::Height,
            "xscale" => Self::XScale,
            "yscale" => Self::YScale,
            _ if starts(&["azimuth", "colatitudeofconeaxis"]) => Self::Azimuth,
            _ if starts(&["scalefactor"]) => Self::Scale,
            _ if starts(&["falseeasting", "eastingat"]) => Self::Easting,
            _ if starts(&["falsenorthing", "northingat"]) => Self::Northing,
            _ => Self::Other(key),
        }
    }
}

/// A projection as well-known text states it.
#[derive(Debug, Clone)]
pub(super) struct Recipe {
    /// As a [`key`].
    method: String,
    /// In degrees and metres.
    parameters: BTreeMap<Parameter, f64>,
    metres_per_unit: f64,
    /// The directions of the axes, in the order of the alphabet: files have x first whatever order the system states.
    directions: Vec<String>,
}

impl Recipe {
    const WEB_MERCATOR: &str = "popularvisualisationpseudomercator";

    /// In WKT 1, the parameters are in the system's units, which are given here. In WKT 2, each has its own.
    pub(super) fn new(system: &Node, degrees_per_unit: f64, metres_per_unit: f64) -> Option<Self> {
        use Parameter::*;
        let conversion = system.child(&["CONVERSION"]).unwrap_or(system);
        let mut method = conversion.child(&["PROJECTION", "METHOD"])?.key();
        let mut parameters = BTreeMap::new();
        for node in conversion.children(&["PARAMETER"]) {
            let (parameter, own_unit) = (Parameter::named(node.key()), node.unit().and_then(Node::value));
            let unit = match parameter {
                Longitude | Latitude | FirstParallel | SecondParallel | Azimuth | GridAngle => {
                    node.degrees_per_unit().unwrap_or(degrees_per_unit)
                }
                Easting | Northing | Height => own_unit.unwrap_or(metres_per_unit),
                Scale | XScale | YScale | Other(_) => own_unit.unwrap_or(1.0),
            };
            parameters.insert(parameter, node.value()? * unit);
        }
        // WKT 1 has no name for the projection of web maps, which uses a sphere's formulas on an ellipsoid.
        let is_web = ["pseudomercator", "webmercator", "google"].iter().any(|name| system.key().contains(name))
            || system.child(&["EXTENSION"]).is_some_and(|it| it.values.iter().any(|text| text.contains("=@null")));
        if method == "mercatorauxiliarysphere" || is_web && method.starts_with("mercator") {
            method = Self::WEB_MERCATOR.to_owned();
        }
        let mut directions: Vec<String> =
            system.children(&["AXIS"]).take(2).filter_map(|axis| Some(key(axis.values.get(1)?))).collect();
        directions.sort();
        Some(Self { method, parameters, metres_per_unit, directions })
    }

    fn get(&self, parameter: &Parameter) -> f64 {
        self.parameters.get(parameter).copied().unwrap_or(if *parameter == Parameter::Scale { 1.0 } else { 0.0 })
    }

    fn has_usual_axes(&self) -> bool {
        match &self.directions[..] {
            // Around a pole, both axes point the same way.
            [one, other] => one == other || one == "east" && other == "north",
            _ => true,
        }
    }

    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        let agree = |one: f64, other: f64| (one - other).abs() <= 1e-8 * one.abs();
        let states_other_axes =
            !self.directions.is_empty() && !other.directions.is_empty() && self.directions != other.directions;
        self.method == other.method
            && agree(self.metres_per_unit, other.metres_per_unit)
            && self.parameters.keys().chain(other.parameters.keys()).all(|it| agree(self.get(it), other.get(it)))
            && !states_other_axes
            // Krovak's axes are either way round, and only GDAL's dialect leaves that to the directions.
            && (self.method != "krovak" || self.has_usual_axes() == other.has_usual_axes())
    }

    /// `None` for a method, a parameter or axes that are not implemented.
    pub(super) fn projection(&self) -> Option<Projection> {
        use ProjectionMethod::*;
        let stated = |parameter| self.parameters.get(&parameter).copied();
        let is_turned = self.method == "transversemercatorsouthorientated" || self.get(&Parameter::Scale) < 0.0;
        let sign = if is_turned { -1.0 } else { 1.0 };
        let (lon0, lat0) = (self.get(&Parameter::Longitude), self.get(&Parameter::Latitude));
        let false_easting = sign * self.get(&Parameter::Easting);
        let false_northing = sign * self.get(&Parameter::Northing);
        let (k0, azimuth) = (self.get(&Parameter::Scale).abs(), self.get(&Parameter::Azimuth));
        let lat1 = stated(Parameter::FirstParallel).unwrap_or(lat0);
        let lat2 = stated(Parameter::SecondParallel).unwrap_or(lat1);
        let oblique_mercator = |variant_b| {
            let rectified_grid_angle = stated(Parameter::GridAngle).unwrap_or(azimuth);
            let (latc, lonc) = (lat0, lon0);
            HotineObliqueMercator {
                latc,
                lonc,
                azimuth,
                rectified_grid_angle,
                k0,
                false_easting,
                false_northing,
                variant_b,
            }
        };
        let krovak_counts_east = match [Parameter::XScale, Parameter::YScale, Parameter::GridAngle].map(stated) {
            [None, None, None] => !self.directions.is_empty(),
            axes => axes == [Some(-1.0), Some(1.0), Some(90.0)],
        };

        let method = match &*self.method {
            "transversemercator"
            | "gausskruger"
            | "transversemercatorsouthorientated"
            | "transversemercatorcomplex" => TransverseMercator { lon0, lat0, k0, false_easting, false_northing },
            "lambertconformalconic"
            | "lambertconformalconic1sp"
            | "lambertconformalconic2sp"
            | "lambertconicconformal1sp"
            | "lambertconicconformal2sp" => {
                LambertConformalConic { lon0, lat0, lat1, lat2, k0, false_easting, false_northing }
            }
            "albers" | "albersconicequalarea" | "albersequalarea" => {
                AlbersEqualArea { lon0, lat0, lat1, lat2, false_easting, false_northing }
            }
            "lambertazimuthalequalarea" => LambertAzimuthalEqualArea { lon0, lat0, false_easting, false_northing },
            "obliquestereographic" | "doublestereographic" => {
                ObliqueStereographic { lon0, lat0, k0, false_easting, false_northing }
            }
            "stereographic" if lat0.abs() != 90.0 => return None,
            "stereographic"
            | "polarstereographic"
            | "polarstereographicvarianta"
            | "polarstereographicvariantb"
            | "stereographicnorthpole"
            | "stereographicsouthpole" => PolarStereographic { lon0, lat_ts: lat1, k0, false_easting, false_northing },
            "hotineobliquemercator"
            | "hotineobliquemercatorvarianta"
            | "hotineobliquemercatorazimuthnaturalorigin"
            | "rectifiedskeworthomorphicnaturalorigin" => oblique_mercator(false),
            "hotineobliquemercatorazimuthcenter"
            | "hotineobliquemercatorvariantb"
            | "rectifiedskeworthomorphiccenter"
            | "obliquemercator" => oblique_mercator(true),
            "cassini" | "cassinisoldner" => CassiniSoldner { lon0, lat0, false_easting, false_northing },
            Self::WEB_MERCATOR if [lon0, lat1, false_easting, false_northing] == [0.0; 4] => WebMercator,
            "mercator" | "mercator1sp" | "mercator2sp" | "mercatorvarianta" | "mercatorvariantb" => {
                Mercator { lon0, lat_ts: lat1, k0, false_easting, false_northing }
            }
            "polyconic" | "americanpolyconic" => AmericanPolyconic { lon0, lat0, false_easting, false_northing },
            "azimuthalequidistant" => AzimuthalEquidistant { lon0, lat0, false_easting, false_northing },
            "equalearth" => EqualEarth { lon0, false_easting, false_northing },
            "colombiaurban" | "igacplanocartesiano" => {
                ColombiaUrban { lon0, lat0, h0: self.get(&Parameter::Height), false_easting, false_northing }
            }
            "krovak" | "krovaknorthorientated" if krovak_counts_east => KrovakNorthOrientated {
                lon0,
                lat0,
                co_latitude_cone_axis: azimuth,
                lat_pseudo_standard_parallel: lat1,
                k0,
                false_easting,
                false_northing,
            },
            _ => return None,
        };
        let is_understood =
            |(parameter, &value): (&Parameter, &f64)| value == 0.0 || !matches!(parameter, Parameter::Other(_));
        let is_implemented = (is_turned || self.has_usual_axes()) && self.parameters.iter().all(is_understood);
        is_implemented.then_some(Projection { method, metres_per_unit: self.metres_per_unit, is_turned })
    }
}
