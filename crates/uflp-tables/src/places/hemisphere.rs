//! Degrees under a header such as `Lon (W)`, which count the other way from usual.

use super::PlaceTable;
use super::positions::SIDES;
use crate::Doubt;
use crate::error::{ErrorKind, Result};
use crate::file::Cell;
use crate::note::Notes;
use crate::numbers::angle;
use crate::wording::quoted;

const NAMES: [&str; 2] = ["west", "south"];

/// The signs in a column whose header says west or south.
#[derive(Clone, Default)]
pub(super) struct Hemisphere {
    /// The first positive and the first negative value, with their rows.
    first: [Option<(u64, String)>; 2],
}

impl Hemisphere {
    /// `None` unless the header names the negative side of the axis, and not the other as in `Lon (E/W)`.
    pub(super) fn of(header: &str, axis: usize) -> Option<Self> {
        // The s of lat_s is more likely a site.
        let words = || header.split(|sign: char| !sign.is_alphanumeric() && sign != '_');
        let has = |wanted: &str| words().any(|word| word.eq_ignore_ascii_case(wanted));
        let [positive, negative] = SIDES[axis].map(|side| has(&side.to_string()));
        let lower = header.to_lowercase();
        let explains_signs = positive || ["east", "north", "neg"].iter().any(|word| lower.contains(word));
        ((negative || lower.contains(NAMES[axis])) && !explains_signs).then(Self::default)
    }

    pub(super) fn observe(&mut self, cell: Cell<'_>, axis: usize, row: u64) {
        let value = cell.stored.or_else(|| angle(cell.text, SIDES[axis]).map(|(value, _)| value));
        if let Some(value) = value.filter(|&value| value != 0.0 && !has_own_side(cell, axis)) {
            self.first[usize::from(value < 0.0)].get_or_insert_with(|| (row, cell.text.to_owned()));
        }
    }

    /// The value with the header's side, unless the cell has a sign or a side of its own.
    pub(super) fn signed(value: f64, cell: Cell<'_>, axis: usize) -> f64 {
        if value > 0.0 && !has_own_side(cell, axis) { -value } else { value }
    }
}

fn has_own_side(cell: Cell<'_>, axis: usize) -> bool {
    let text = cell.text.to_uppercase();
    text.starts_with(SIDES[axis]) || text.ends_with(SIDES[axis])
}

impl PlaceTable<'_> {
    /// Says where signs are changed, and refuses a column with both signs, in which a minus could mean either side.
    pub(super) fn check_hemispheres(&self, notes: &mut Notes<'_>) -> Result<()> {
        for (axis, hemisphere) in self.hemispheres.iter().enumerate() {
            let Some(Hemisphere { first: [Some((row, text)), negative] }) = hemisphere else { continue };
            let header = self.number_columns()[axis + 1].map_or("", |column| self.header.text(column));
            let (at, side, text) = (self.table.location().row(*row).column(header), NAMES[axis], quoted(text));
            let Some((other_row, other)) = negative else {
                notes.doubt_at(
                    Doubt::Degrees,
                    &at,
                    format!("{text} and the other values are read as {side}, as the header says"),
                );
                continue;
            };
            let message = format!(
                "the header says {side}, but there are both {text} and, in row {other_row}, {}; make the values to the \
                 {side} negative and take the side out of the header",
                quoted(other)
            );
            return Err(at.error(ErrorKind::Ambiguous, message));
        }
        Ok(())
    }
}
