//! OpenStreetMap's tags in a layer of lines: in columns of their own, or packed into one as GDAL writes them.

use super::columns::RoadTable;
use crate::file::Row;

const PACKED: [&str; 2] = ["other_tags", "all_tags"];
/// The keys that bear on a route, also with a subkey as in `oneway:bicycle`.
const KEYS: &str = "access vehicle motor_vehicle motorcar bicycle foot motorroad junction cycleway route ferry man_made \
    railway impassable tunnel service";

/// Whether a column with this header holds tags.
pub(super) fn is_heading(text: &str) -> bool {
    let key = key_of(text);
    let stem = key.split_once(':').map_or(key, |(stem, _)| stem);
    PACKED.contains(&key)
        || KEYS.split(' ').any(|it| it == stem)
        || stem != key && matches!(stem, "oneway" | "maxspeed")
}

/// A shapefile cuts its headers to ten letters.
fn key_of(heading: &str) -> &str {
    if heading == "motor_vehi" { "motor_vehicle" } else { heading }
}

impl RoadTable<'_> {
    /// Whether the layer has all of an extract's tags, so that a line without a class is known to be no road.
    pub(super) fn has_all_tags(&self) -> bool {
        self.tag_columns.iter().any(|&column| PACKED.contains(&self.header.text(column)))
    }

    pub(super) fn tags<'r>(&'r self, row: &'r Row) -> Vec<(&'r str, &'r str)> {
        let mut tags = Vec::new();
        for &column in &self.tag_columns {
            let (key, text) = (key_of(self.header.text(column)), row.text(column));
            if PACKED.contains(&key) {
                tags.extend(unpacked(text));
            } else if !text.is_empty() {
                tags.push((key, text));
            }
        }
        tags
    }
}

/// The pairs of `"key"=>"value","key"=>"value"`, or of the same as JSON. Escapes stay, since no tag of a route has any.
fn unpacked(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut is_escaped = false;
    let is_quote = move |letter: char| {
        let was_escaped = is_escaped;
        is_escaped = letter == '\\' && !was_escaped;
        letter == '"' && !was_escaped
    };
    let mut strings = text.split(is_quote).skip(1).step_by(2);
    std::iter::from_fn(move || strings.next().zip(strings.next()))
}
