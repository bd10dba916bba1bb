//! Where a wide table has its labels, if it has any.

use foldhash::HashSet;

use super::clues::{Clues, MAX_LONG_COLUMNS, may_hold_values};
use crate::Doubt;
use crate::error::{ErrorKind, Result};
use crate::file::{Row, Table};
use crate::headers::{names_labels, names_measure};
use crate::note::Notes;
use crate::numbers::{Spelling, is_number};
use crate::sample::{Sample, counts_up};
use crate::wording::quoted;

const AS_LABELS: &str = "these numbers are read as the columns' ids; if they are values, add a row of ids above";

/// Where a matrix has its labels.
pub(super) struct Labels {
    /// That of the rows' labels.
    pub column: usize,
    /// Whether those of the rows, and those of the columns, are made up.
    pub are_made_up: [bool; 2],
}

/// Reads the table as a matrix, and numbers the rows or the columns if they have no labels.
pub(super) fn label(table: &mut Table, clues: Clues<'_>, notes: &mut Notes<'_>) -> Result<Labels> {
    let header = table.preview[0].clone();
    if let Some(label) = label_by_ids(&header, &table.preview[1..], clues) {
        return Ok(Labels { column: label, are_made_up: [false; 2] });
    }
    let (sample, is_id) = (clues.sample(table), clues.is_id);
    let label = label_column(table, &sample, is_id)?;
    let top = header.filled().filter(|&(column, _)| Some(column) != label).map(|(_, text)| text);
    let are_distinct = top.clone().collect::<HashSet<_>>().len() == top.clone().count();
    let may_be_values = top.clone().all(sample.is_number) && !(are_distinct && top.clone().all(is_id));
    let is_counted = counts_up(top.clone());
    let at_header = table.location().row(header.number);
    // Values seldom count up by chance for longer than this.
    let is_short = top.clone().count() <= 4;
    let mut numbers = (1_usize..).map(|number| number.to_string());

    if let Some(label) = label {
        let corner = header.text(label);
        let labels: HashSet<&str> = sample.cells(label).collect();
        let is_in_doubt = may_be_values
            && !corner.is_empty()
            && (is_id(corner) || !names_labels(corner) && !top.clone().any(|text| labels.contains(text)));
        let is_in_series = sample.cells(label).next().is_some_and(|next| stem(next) == stem(corner));
        let are_whole = top.clone().all(|text| text.parse::<u64>().is_ok());
        let lacks_header =
            is_in_doubt && !is_number(corner) && (is_id(corner) || is_in_series || !are_distinct || !are_whole);
        if lacks_header {
            let reading = "read as values and not as a header, since it holds numbers; the columns are numbered from 1";
            notes.doubt_at(Doubt::FirstRow, &at_header, reading);
            let first = sample.first_column();
            table.supply_header_of(0, |column| {
                let is_place = column >= first && column != label;
                is_place.then(|| numbers.next()).flatten().unwrap_or_default()
            });
        } else if (is_in_doubt && !is_counted) || (may_be_values && is_short && (is_in_doubt || is_number(corner))) {
            notes.doubt_at(Doubt::FirstRow, &at_header, AS_LABELS);
        }
        return Ok(Labels { column: label, are_made_up: [false, lacks_header] });
    }
    let is_bare = may_be_values && !is_counted;
    if is_bare {
        let whole: Option<Vec<u64>> = top.map(|text| text.parse().ok()).collect();
        if are_distinct && whole.is_some_and(|whole| whole.first() > Some(&0) || whole.is_sorted()) {
            let reading =
                "these numbers are read as values; if they are the columns' ids, add a first column headed id";
            notes.doubt_at(Doubt::FirstRow, &at_header, reading);
        }
        table.supply_header_of(0, |_| numbers.next().unwrap_or_default());
    } else if may_be_values && is_short {
        notes.doubt_at(Doubt::FirstRow, &at_header, AS_LABELS);
    }
    table.number_rows(0);
    Ok(Labels { column: 0, are_made_up: [true, is_bare] })
}

/// The column of the rows' labels, if the ids of the places stand both there and across the top.
pub(super) fn label_by_ids(header: &Row, below: &[Row], clues: Clues<'_>) -> Option<usize> {
    let known = || header.filled().filter(|(_, text)| clues.confirms(text));
    let ids_in = |column| below.iter().filter(|row| clues.confirms(row.text(column))).count();
    let (first, _) = known().next()?;
    // This is asked of every row that may be the header, and so before a missing corner is put back.
    let lacks_corner = first == 0 && below.iter().all(|row| row.len() == header.len() + 1);
    let first_values = first + usize::from(lacks_corner);
    // Of equally good columns the last wins, since a column of row numbers would come before the ids.
    let leading = (0..first_values.min(MAX_LONG_COLUMNS)).max_by_key(|&column| ids_in(column));
    let trailing = known().last().map(|(last, _)| last + 1);
    let label = leading.into_iter().chain(trailing).find(|&column| ids_in(column) > 0)?;
    let is_data = !lacks_corner && Spelling::of(header.text(label)).is_some_and(|it| it.with_point != Some(0.0));
    let headings = header.filled().filter(|&(column, _)| column >= first && column != label).count();
    let has_values = may_hold_values(below, first_values, clues.value_test());
    (!is_data && has_values && known().count() * 2 >= headings).then_some(label)
}

/// What the labels of a series such as `S1, S2, S3` or `A, B, C` have in common.
fn stem(label: &str) -> String {
    if label.len() == 1 { String::new() } else { label.replace(char::is_numeric, "") }
}

/// The column of a matrix's row labels; `None` if it starts with its values.
fn label_column(table: &Table, sample: &Sample<'_>, is_id: &dyn Fn(&str) -> bool) -> Result<Option<usize>> {
    let first = sample.first_column();
    let is_group = !sample.holds_numbers(first) && !sample.is_distinct(first) && sample.is_distinct(first + 1);
    if (is_group || sample.is_index(first)) && sample.holds_labels(first + 1) {
        return Ok(Some(first + 1));
    }
    let corner = sample.header.text(first);
    if corner.is_empty() || !sample.holds_numbers(first) || names_labels(corner) && !is_id(corner) {
        return Ok(Some(first));
    }
    if let Some((last, text)) = sample.header.filled().last()
        && names_labels(text)
        && sample.holds_labels(last)
    {
        return Ok(Some(last));
    }
    let could_be_ids = sample.holds_whole_numbers(first) && sample.is_distinct(first);
    let is_counted = sample.rows.len() > 1 && counts_up(sample.cells(first));
    let next = sample.header.text(first + 1);
    let is_in_series = stem(corner) == stem(next) || !is_counted && names_measure(corner) && names_measure(next);
    if is_number(corner) {
        return Ok(
            (corner == "0" && is_counted && counts_up(sample.header.filled().map(|(_, text)| text))).then_some(first)
        );
    } else if !could_be_ids || is_id(corner) || is_in_series {
        return Ok(None);
    } else if is_counted || sample.cells(first).all(is_id) {
        return Ok(Some(first));
    }
    let message = format!(
        "the whole numbers under {} could be ids or values; head that column id, or add a first column of ids",
        quoted(corner)
    );
    Err(table.location().row(sample.header.number).error(ErrorKind::Ambiguous, message))
}
