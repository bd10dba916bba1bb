//! Where a new site is, in words: `3 km north of Leeds`.

use uflp_core::{Metric, Pairs, Reach, Solution, Spot};
use uflp_tables::Places;

use crate::error::Result;
use crate::problem::{Label, Problem};
use crate::text_table::shortened;
use crate::words::Decimals;

const DIRECTIONS: [&str; 8] =
    ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];
/// On the globe, a spot and its position differ by less than this many km.
const ROUNDING_KM: f64 = 1e-10;

/// A label without an id for each spot, named after its nearest customer.
pub(super) fn described(problem: &Problem, spots: &[Spot]) -> Result<Vec<Label>> {
    let (metric, mut nearest) = (problem.metric(), Reach::default());
    let positions: Vec<[f64; 2]> = spots.iter().map(|&spot| metric.position(spot)).collect();
    let customers: Vec<[f64; 2]> = problem.customers.iter().filter_map(|customer| customer.position).collect();
    let unit = problem.places.as_deref().and_then(Places::position_unit);
    let mut labels = Vec::new();
    // The customers take the part of the sites in these pairs, of which there can only be so many at a time.
    let mut closest = vec![(f64::INFINITY, 0); spots.len()];
    for (batch, first) in customers.chunks(uflp_core::Model::MAX_SITES).zip((0..).step_by(uflp_core::Model::MAX_SITES))
    {
        let Some(pairs) = (!spots.is_empty()).then(|| Pairs::from_points(metric, batch, &positions)).transpose()?
        else {
            break;
        };
        let everyone = pairs.among(&Solution::from_open(batch.len(), 0..batch.len()));
        for (site, closest) in closest.iter_mut().enumerate() {
            everyone.nearest(site, 1, &mut nearest);
            let nearer = nearest.iter().find(|&(_, distance)| distance < closest.0);
            *closest = nearer.map_or(*closest, |(customer, distance)| (distance, first + customer));
        }
    }
    for (position, (distance, customer)) in positions.into_iter().zip(closest) {
        let (from, place) = (customers[customer], shortened(problem.customers[customer].short().to_owned()));
        let (position, name) = if distance == 0.0 || metric == Metric::Sphere && distance < ROUNDING_KM {
            (from, format!("at {place}"))
        } else {
            (position, format!("{} {} of {place}", length(distance, unit), direction(metric, from, position)))
        };
        labels.push(Label { id: String::new(), name: Some(name), position: Some(position) });
    }
    Ok(labels)
}

/// In whole units from 10 on, and with two significant digits below.
fn length(distance: f64, unit: Option<&str>) -> String {
    let (distance, unit) = match unit {
        Some("km") if distance < 1.0 => (1000.0 * distance, "m"),
        Some("m") if distance >= 1000.0 => (distance / 1000.0, "km"),
        _ => (distance, unit.unwrap_or("units")),
    };
    let rounded = Decimals((1.0 - distance.log10().floor()).clamp(0.0, 3.0) as usize).round(distance);
    if rounded == 0.0 { "just".to_owned() } else { format!("{rounded} {unit}") }
}

/// On a plane, north is where y rises.
fn direction(metric: Metric, from: [f64; 2], to: [f64; 2]) -> &'static str {
    let [east, north] = if metric == Metric::Sphere {
        let [start, end, turn] = [from[1], to[1], to[0] - from[0]].map(f64::to_radians);
        [end.cos() * turn.sin(), start.cos() * end.sin() - start.sin() * end.cos() * turn.cos()]
    } else {
        [to[0] - from[0], to[1] - from[1]]
    };
    DIRECTIONS[(east.atan2(north).to_degrees() / 45.0).round().rem_euclid(8.0) as usize]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_direction_holds_across_the_date_line() {
        assert_eq!(direction(Metric::Sphere, [179.5, -17.0], [-179.5, -17.0]), "east");
        assert_eq!(direction(Metric::Plane, [179.5, -17.0], [-179.5, -17.0]), "west");
        // At this latitude a degree of longitude is a sixth of one of latitude.
        assert_eq!(direction(Metric::Sphere, [10.0, 80.0], [11.0, 79.0]), "south");
        assert_eq!(direction(Metric::Plane, [0.0, 0.0], [-1.0, 1.2]), "north-west");
    }

    #[test]
    fn a_length_is_in_a_unit_that_suits_it() {
        let lengths = [(3.04, Some("km")), (0.2504, Some("km")), (12_345.0, Some("m")), (0.456, None), (1e-7, None)];
        assert_eq!(lengths.map(|(it, unit)| length(it, unit)), ["3 km", "250 m", "12 km", "0.46 units", "just"]);
    }
}
