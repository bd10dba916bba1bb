//! Which separator or sheet, and which row is the header: the reading under which the most columns make sense.

use std::cmp::Reverse;

use crate::Hint;
use crate::error::{ErrorKind, Result};
use crate::file::{Row, Table};
use crate::headers::names_table;
use crate::message::message;
use crate::note::Notes;
use crate::numbers::Spelling;
use crate::wording::listed;
use crate::{Request, Role};

struct Reading {
    table: Table,
    header: usize,
    score: u32,
}

/// Picks one of the ways to read a file, and gives it with its header's index in the preview.
///
/// `score` is given a row and those below it, and says how much the row looks like the header: 0 for not at all.
pub(crate) fn choose(
    candidates: Vec<Table>,
    role: Role,
    request: &Request,
    notes: &mut Notes<'_>,
    score: impl Fn(&Row, &[Row]) -> u32,
) -> Result<(Table, usize)> {
    let read = |mut table: Table| {
        let rows = &table.preview;
        let searched = if table.has_known_header { rows.len().min(1) } else { rows.len() };
        let scores = (0..searched).map(|index| (index, score(&rows[index], &rows[index + 1..])));
        let spread = spread_within(rows);
        let best = scores.max_by_key(|&(index, score)| (score, spread(&rows[index]), Reverse(index)));
        let (mut header, mut best) = best.unwrap_or_default();
        // Of a header of two rows, either may be the best alone.
        for lower in (header.max(1)..=header + 1).filter(|_| role != Role::Pairs && !table.has_known_header) {
            let Some(joined) = joined_header(&table.preview, lower) else { continue };
            let joined_score = score(&joined, &table.preview[lower + 1..]);
            if joined_score > best {
                (table.preview[lower], header, best) = (joined, lower, joined_score);
                break;
            }
        }
        Reading { table, header, score: best }
    };
    let mut readings: Vec<Reading> = candidates.into_iter().map(read).collect();
    let is_bare = |table: &Table| table.separator().is_some() && table.preview.is_empty() && table.fault.is_none();
    if readings.iter().any(|reading| is_bare(&reading.table)) {
        readings.retain(|reading| is_bare(&reading.table));
    }
    readings.sort_by_key(|reading| Reverse((reading.score, reading.regular_rows())));
    let mut unreadable = Vec::new();
    if readings[0].table.separator().is_none() {
        let without_rows = readings.iter().filter(|reading| reading.table.preview.is_empty());
        unreadable.extend(without_rows.filter_map(|reading| reading.table.fault.clone()));
        prefer_sheet(&mut readings, role, request, notes)?;
    }
    let Reading { mut table, header, .. } = readings.swap_remove(0);
    if let Some(fault) = table.fault.take() {
        return Err(fault);
    }
    if table.preview.is_empty() {
        return Err(table.location().error(ErrorKind::File, "the table is empty"));
    }
    if let Some(fault) = unreadable.first() {
        let flag = Hint::keyed("sheet", request.name_of(role), "NAME");
        let passed_over = message!["read in preference to one that cannot be read (", fault.message(), "); "];
        notes.warn_at(&table.location, message![passed_over, flag, " chooses this or another"]);
    }
    tracing::debug!(file = %table.location, header_row = table.preview[header].number, "found a table");
    Ok((table, header))
}

/// Gives how far a row reaches and how full it is, which sets a header apart from a title. Neither counts beyond what
/// is usual among `rows`, so that a remark beside a row of data does not make that the header.
fn spread_within(rows: &[Row]) -> impl Fn(&Row) -> [usize; 2] + use<> {
    let spread = |row: &Row| [row.filled().last().map_or(0, |(column, _)| column), row.filled().count()];
    let [usual_reach, usual_count] = [0, 1].map(|measure| {
        let mut values: Vec<usize> = rows.iter().map(|row| spread(row)[measure]).filter(|&it| it > measure).collect();
        values.sort_unstable();
        values.get(values.len().saturating_sub(1) / 2).copied().unwrap_or_default()
    });
    // A header may lack its corner.
    move |row| [spread(row)[0].min(usual_reach), (spread(row)[1] + 1).min(usual_count)]
}

/// The row at `lower` with its gaps filled from the row above, as where Lat and Lon stand under Coordinates.
fn joined_header(rows: &[Row], lower: usize) -> Option<Row> {
    let (above, row) = (rows.get(lower - 1)?, rows.get(lower)?);
    let is_words = |row: &Row| row.filled().count() > 1 && row.filled().all(|(_, text)| Spelling::of(text).is_none());
    if above.number + 1 != row.number || !is_words(above) || !is_words(row) {
        return None;
    }
    let mut joined = row.clone();
    for (column, _) in above.filled().filter(|&(column, _)| row.text(column).is_empty()) {
        joined.set(column, above.cell(column));
    }
    Some(joined)
}

impl Reading {
    /// How many rows fit under the header, then whether it has columns at all.
    fn regular_rows(&self) -> (bool, usize) {
        let rows = &self.table.preview[self.header..];
        let width = rows.first().map_or(0, Row::len);
        (width > 1, rows.iter().filter(|row| row.len() == width).count())
    }
}

/// Moves the sheet to read to the front: the one named after the table, else the only one with the best header.
fn prefer_sheet(readings: &mut Vec<Reading>, role: Role, request: &Request, notes: &mut Notes<'_>) -> Result<()> {
    fn name(reading: &Reading) -> &str {
        reading.table.location.sheet.as_deref().unwrap_or_default()
    }
    if readings[0].score == 0 {
        return Ok(());
    }
    readings.retain(|reading| reading.score > 0);
    let is_named = |reading: &Reading| names_table(name(reading), role);
    if readings.iter().any(is_named) {
        readings.retain(is_named);
    }
    let flag = Hint::keyed("sheet", request.name_of(role), "NAME");
    let equals = readings.iter().take_while(|reading| reading.score == readings[0].score);
    if equals.clone().count() > 1 {
        let mut file = readings[0].table.location();
        file.sheet = None;
        let message =
            message!["the sheets ", listed(equals.map(name)), " could each be the table; choose one with ", flag];
        return Err(file.error(ErrorKind::Ambiguous, message));
    }
    if readings.len() > 1 {
        let others = listed(readings[1..].iter().map(name));
        notes.warn_at(
            &readings[0].table.location,
            message!["read in preference to {others}; ", flag, " chooses this or another"],
        );
    }
    Ok(())
}
