//! plan.geojson: a point for each site and customer, and a line for each assignment, told apart by `kind`.

use std::io::{self, Write};

use serde::Serialize;
use uflp_tables::Coordinates;

use crate::breakdown::Breakdown;
use crate::problem::Label;
use crate::words::tidy;

/// A plane that is tied to no place on Earth, in well-known text.
const UNKNOWN_PLANE: &str = r#"LOCAL_CS["x and y",UNIT["unknown",1]]"#;

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    geometry: Geometry,
    properties: Properties<'a>,
}

#[derive(Debug, PartialEq, Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point([f64; 2]),
    LineString([[f64; 2]; 2]),
    MultiLineString([[[f64; 2]; 2]; 2]),
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Properties<'a> {
    Site {
        id: &'a str,
        name: Option<&'a str>,
        open: bool,
        customers: usize,
        demand: f64,
        fixed_cost: f64,
        service_cost: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        capacity: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        current: Option<bool>,
    },
    /// The site and the distance are those of its largest share.
    Customer {
        id: &'a str,
        name: Option<&'a str>,
        site: Option<&'a str>,
        demand: f64,
        distance: Option<f64>,
        cost: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        unserved: Option<f64>,
    },
    Assignment {
        customer: &'a str,
        site: &'a str,
        demand: f64,
        distance: Option<f64>,
        cost: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        share: Option<f64>,
    },
}

pub(crate) fn write(file: &mut dyn Write, plan: &Breakdown<'_>) -> io::Result<()> {
    file.write_all(br#"{"type":"FeatureCollection","#)?;
    if plan.coordinates() == Some(Coordinates::Planar) {
        // Without this member, which GDAL and so QGIS heed, x and y would pass for longitude and latitude.
        let declared = plan.problem.places.as_ref().and_then(|places| places.reference_system());
        let name = serde_json::to_string(declared.unwrap_or(UNKNOWN_PLANE))?;
        write!(file, r#""crs":{{"type":"name","properties":{{"name":{name}}}}},"#)?;
    }
    file.write_all(br#""features":["#)?;
    let mut separator = "\n";
    let mut add = |geometry: Option<Geometry>, properties| -> io::Result<()> {
        let Some(geometry) = geometry else { return Ok(()) };
        file.write_all(std::mem::replace(&mut separator, ",\n").as_bytes())?;
        file.write_all(&serde_json::to_vec(&Feature { geometry, properties })?)
    };
    for (index, site) in plan.sites.iter().enumerate() {
        let current = plan.today.map(|today| today.solution.is_open(index));
        let Label { id, name, position } = site.label;
        let name = name.as_deref();
        let (open, customers, fixed_cost) = (site.is_open, site.customers, site.fixed_cost);
        let (demand, service_cost) = (tidy(site.demand), tidy(site.service_cost));
        add(
            position.map(Geometry::Point),
            Properties::Site {
                id,
                name,
                open,
                customers,
                demand,
                fixed_cost,
                service_cost,
                capacity: site.capacity,
                current,
            },
        )?;
    }
    let is_geographic = plan.coordinates() == Some(Coordinates::Geographic);
    for parts in plan.customers() {
        let (Label { id, name, position }, main) = (parts[0].label, &parts[0]);
        let (name, site) = (name.as_deref(), plan.server(main).map(|site| site.id.as_str()));
        let demand = if let [only] = parts { only.demand } else { tidy(parts.iter().map(|part| part.demand).sum()) };
        let (distance, cost) = (main.distance.map(tidy), tidy(parts.iter().map(|part| part.cost).sum()));
        let left_out = parts.iter().filter(|part| part.site.is_none()).map(|part| part.demand);
        let unserved = plan.problem.model.allows_unserved().then(|| tidy(left_out.sum()));
        add(position.map(Geometry::Point), Properties::Customer { id, name, site, demand, distance, cost, unserved })?;
        for (part, server) in parts.iter().filter_map(|part| Some((part, plan.server(part)?))) {
            let path = server.position.zip(*position).map(|(from, to)| line(from, to, is_geographic));
            let (distance, cost, share) =
                (part.distance.map(tidy), tidy(part.cost), plan.has_shares().then(|| tidy(part.share)));
            let demand = if parts.len() == 1 { demand } else { tidy(part.demand) };
            add(path, Properties::Assignment { customer: id, site: &server.id, demand, distance, cost, share })?;
        }
    }
    file.write_all(b"\n]}\n")
}

/// Cut in two at the date line, as RFC 7946 asks, lest it be drawn around the world.
fn line(from: [f64; 2], to: [f64; 2], is_geographic: bool) -> Geometry {
    if !is_geographic || (to[0] - from[0]).abs() <= 180.0 {
        return Geometry::LineString([from, to]);
    }
    let edge = 180_f64.copysign(from[0]);
    let span = to[0] + 2.0 * edge - from[0];
    let share = if span == 0.0 { 0.0 } else { (edge - from[0]) / span };
    let latitude = from[1] + share * (to[1] - from[1]);
    Geometry::MultiLineString([[from, [edge, latitude]], [[-edge, latitude], to]])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_cut_at_the_date_line() {
        let (from, to) = ([179.0, -16.0], [-177.0, -20.0]);
        assert_eq!(line(from, to, true), Geometry::MultiLineString([[from, [180.0, -17.0]], [[-180.0, -17.0], to]]));
        assert_eq!(line(from, to, false), Geometry::LineString([from, to]));
    }
}
