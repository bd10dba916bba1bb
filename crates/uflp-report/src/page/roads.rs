//! The roads behind a plan, packed for the page. `background.js` unpacks them.

use serde::Serialize;
use uflp_tables::RoadMap;

/// The longer side of the roads' rectangle has this many steps.
const STEPS: f64 = 32_768.0;

/// Each text is lines between spaces. A line is its points' steps in x and y, each from the point before, in the encoding
/// of Google's polylines.
#[derive(Serialize)]
pub(super) struct PackedRoads {
    origin: [f64; 2],
    step: f64,
    major: String,
    minor: String,
}

impl PackedRoads {
    /// `None` if there is nothing to draw.
    pub(super) fn new(roads: &RoadMap, is_geographic: bool) -> Option<Self> {
        let points = || roads.major.iter().chain(&roads.minor).flatten();
        let origin = *points().next()?;
        let offset = |&[x, y]: &[f64; 2]| {
            let turns = if is_geographic { ((x - origin[0]) / 360.0).round() } else { 0.0 };
            [x - origin[0] - 360.0 * turns, y - origin[1]]
        };
        let step = points().flat_map(offset).fold(f64::MIN_POSITIVE, |most, it| most.max(it.abs())) / STEPS;
        let pack = |lines: &[Vec<[f64; 2]>]| {
            let mut text = String::new();
            for line in lines {
                let mut last = [0, 0];
                for steps in line.iter().map(|point| offset(point).map(|offset| (offset / step).round() as i32)) {
                    (0..2).for_each(|axis| push_number(&mut text, steps[axis] - last[axis]));
                    last = steps;
                }
                text.push(' ');
            }
            text
        };
        Some(Self { origin, step, major: pack(&roads.major), minor: pack(&roads.minor) })
    }
}

/// Five bits to a letter, the lowest first, with the sign in the lowest of all.
fn push_number(text: &mut String, number: i32) {
    let mut bits = ((number << 1) ^ (number >> 31)) as u32;
    while bits >= 32 {
        text.push(char::from((bits % 32) as u8 + 32 + 63));
        bits /= 32;
    }
    text.push(char::from(bits as u8 + 63));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_those_of_the_polyline_format() {
        let mut text = String::new();
        [3_850_000, -12_020_000, 0, -1].into_iter().for_each(|number| push_number(&mut text, number));
        assert_eq!(text, "_p~iF~ps|U?@");
    }
}
