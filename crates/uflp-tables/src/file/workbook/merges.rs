//! Merged cells, whose value is stored only in their top left corner.

use calamine::Dimensions;

use super::MAX_COLUMNS;
use crate::file::{Cell, Row};

/// Fills the merged cells of a sheet's rows as they pass.
pub(super) struct Merges<'a> {
    /// Those that start further down, in order.
    waiting: &'a [Dimensions],
    /// Those that reach the current row, with their text and number.
    open: Vec<(Dimensions, String, Option<f64>)>,
}

impl<'a> Merges<'a> {
    pub(super) fn new(sorted: &'a [Dimensions]) -> Self {
        Self { waiting: sorted, open: Vec::new() }
    }

    /// Text is filled down but not across, where it is a title or the heading of several columns.
    /// Stops once the row has more than `max_bytes` of text.
    pub(super) fn fill(&mut self, row: &mut Row, max_bytes: usize) {
        let index = row.number - 1;
        self.open.retain(|(area, ..)| u64::from(area.end.0) >= index);
        let (started, waiting) =
            self.waiting.split_at(self.waiting.partition_point(|area| u64::from(area.start.0) <= index));
        self.waiting = waiting;
        // Merges never overlap in a sound file. Holding them to that bounds the work for a row.
        let mut free = 0;
        for area in started.iter().filter(|area| u64::from(area.start.0) == index) {
            let corner = row.cell(area.start.1 as usize);
            if !corner.text.is_empty() && area.start.1 >= free {
                free = area.start.1.max(area.end.1).saturating_add(1);
                self.open.retain(|(other, ..)| other.end.1 < area.start.1 || other.start.1 > area.end.1);
                self.open.push((*area, corner.text.to_owned(), corner.stored));
            }
        }
        for (area, text, stored) in &self.open {
            let last = if stored.is_some() { area.end.1.min(MAX_COLUMNS - 1) } else { area.start.1 };
            for column in area.start.1 as usize..=last as usize {
                if row.text(column).is_empty() && row.text.len() <= max_bytes {
                    row.set(column, Cell { text, stored: *stored });
                    row.merged.push((column, u64::from(area.start.0) + 1));
                }
            }
        }
    }
}
