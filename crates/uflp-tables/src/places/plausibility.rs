//! Whether the positions bear out the coordinate system that their tables declare, or are taken to be in.

use super::positions::LIMITS;
use super::reprojection::Side;
use super::systems::{DECLARE, REPROJECT};
use crate::Coordinates::Planar;
use crate::Doubt;
use crate::crs::Crs;
use crate::note::Notes;
use crate::wording::{printable, quoted};

/// A national grid is true to scale within 0.2%, and a projection for a continent mostly within this.
const SCALE_TOLERANCE: f64 = 0.02;
/// At how many places of each table the scale is measured, beside the outermost.
const SCALE_SAMPLE: usize = 200;
/// How far apart the areas of two tables may lie where one is only taken to be in the other's system.
const ASSUMED_GAP_METRES: f64 = 10_000.0;
/// The same where both declare theirs. No plane is true to scale over much more.
const DECLARED_GAP_METRES: f64 = 2_000_000.0;

/// Warns of a table that declares a map projection, and has all its places as near to the origin as degrees would be.
pub(super) fn warn_of_mislabelled_degrees(sides: &[&Side<'_>], notes: &mut Notes<'_>) {
    let fits_degrees = |side: &Side<'_>| side.positions().all(|[x, y]| x.abs() <= LIMITS[0] && y.abs() <= LIMITS[1]);
    let has_larger_table = !sides.iter().all(|side| fits_degrees(side));
    for side in sides {
        let Some(crs) = side.crs.filter(|crs| crs.kind == Some(Planar) && !crs.is_local) else { continue };
        // Whole numbers are more likely a made-up plane.
        let has_fraction = side.positions().flatten().any(|value| value.fract() != 0.0);
        let has_degrees_beside = sides.iter().any(|other| other.kind != Planar);
        if side.positions().next().is_some()
            && fits_degrees(side)
            && (has_fraction || has_larger_table || has_degrees_beside)
        {
            let doubt = format!(
                "the {} are declared to be in {}, but their x and y are as small as degrees; if they are degrees, \
                 {DECLARE}",
                side.name,
                printable(&crs.name)
            );
            notes.doubt(Doubt::System, doubt);
        }
    }
}

/// Warns where sites and customers on one plane lie in areas far apart, as they do when their systems really differ.
pub(super) fn warn_of_gap(sites: &Side<'_>, customers: &Side<'_>, plane: Option<&Crs>, notes: &mut Notes<'_>) {
    let (Some(one), Some(other)) = (sites.extent(), customers.extent()) else { return };
    // Plain columns of x and y may be on any plane, in any unit.
    if plane.is_none() && !sites.has_geometry && !customers.has_geometry {
        return;
    }
    let [across, along] =
        [0, 1].map(|axis| (one.least[axis] - other.most[axis]).max(other.least[axis] - one.most[axis]).max(0.0));
    let gap = across.hypot(along);
    let is_assumed = sites.crs.is_none() || customers.crs.is_none();
    let limit = if is_assumed { ASSUMED_GAP_METRES } else { DECLARED_GAP_METRES };
    if gap * plane.and_then(Crs::metres_per_unit).unwrap_or(1.0) > limit {
        let unit = plane.and_then(|crs| crs.unit).unwrap_or("units");
        let cause = if is_assumed { "they may not be in one system" } else { "one may declare the wrong system" };
        let doubt = format!(
            "the {} lie at least {gap:.0} {unit} from every customer, so {cause}; if so, {DECLARE}",
            sites.name
        );
        notes.doubt(Doubt::System, doubt);
    }
}

/// Warns unless straight lines on the plane are known to be as long as on the ground, where the places are.
pub(super) fn warn_of_distortion(crs: &Crs, sides: &[&Side<'_>], notes: &mut Notes<'_>) {
    let name = printable(&crs.name);
    if crs.kind.is_none() {
        let doubt = format!("the system {name} is unknown, and is taken for a plane; if it is in degrees, {REPROJECT}");
        return notes.doubt(Doubt::System, doubt);
    }
    if crs.is_local {
        return;
    }
    let sample: Vec<(&str, [f64; 2])> = sides.iter().flat_map(|side| side.sample(SCALE_SAMPLE)).collect();
    let positions: Vec<[f64; 2]> = sample.iter().map(|&(_, position)| position).collect();
    let scales = match crs.scales(&positions) {
        Ok(scales) => scales,
        Err(cause) => {
            let doubt = format!("{cause}, so it is unknown whether it stretches distances; to be sure, {REPROJECT}");
            return notes.doubt(Doubt::Plane, doubt);
        }
    };
    if let Some(index) = scales.iter().position(Option::is_none) {
        let doubt = format!(
            "{} lies outside the part of the globe that {name} can express; if the system is another, {DECLARE}",
            quoted(sample[index].0)
        );
        return notes.doubt(Doubt::System, doubt);
    }
    let scales = || scales.iter().flatten().flatten().copied();
    let (Some(least), Some(most)) = (scales().reduce(f64::min), scales().reduce(f64::max)) else { return };
    if least < 1.0 - SCALE_TOLERANCE || most > 1.0 + SCALE_TOLERANCE {
        let [least, most] = [least, most].map(|scale| format!("{:.0}%", 100.0 * scale));
        let range = if least == most { least } else { format!("{least} to {most}") };
        let doubt = format!(
            "{name} distorts distances: where the places are, a length on it is {range} of that on the ground; for \
             true distances, {REPROJECT}"
        );
        notes.doubt(Doubt::Plane, doubt);
    }
}

/// The least and the greatest x and y.
struct Extent {
    least: [f64; 2],
    most: [f64; 2],
}

impl Side<'_> {
    fn extent(&self) -> Option<Extent> {
        let corner = |pick: fn(f64, f64) -> f64| {
            self.positions().reduce(|corner, next| [0, 1].map(|axis| pick(corner[axis], next[axis])))
        };
        Some(Extent { least: corner(f64::min)?, most: corner(f64::max)? })
    }

    /// The id and the position of about `count` places, and of the outermost on each side.
    fn sample(&self, count: usize) -> Vec<(&str, [f64; 2])> {
        let placed = || self.places.iter().filter_map(|place| Some((place.id.as_str(), place.position?)));
        let mut sample: Vec<_> = placed().step_by(self.places.len() / count + 1).collect();
        for axis in 0..2 {
            sample.extend(placed().min_by(|one, other| one.1[axis].total_cmp(&other.1[axis])));
            sample.extend(placed().max_by(|one, other| one.1[axis].total_cmp(&other.1[axis])));
        }
        sample
    }
}
