//! Columns that the user names, by header or by number, and how messages name a column back.

use crate::error::{ErrorKind, Result};
use crate::file::{Row, Table, caseless};
use crate::headers::{Field, Header};
use crate::message::message;
use crate::note::Notes;
use crate::wording::{listed, quoted};
use crate::{Hint, Request, Role};

/// The column headed `wanted`, or the one that `#N` counts to. The first, if there are several.
pub(crate) fn find_named(header: &Row, wanted: &str) -> Option<usize> {
    matches(header, wanted).first().copied()
}

/// The columns headed exactly so, else the one with that number, else those headed so in any case or spacing.
pub(crate) fn matches(header: &Row, wanted: &str) -> Vec<usize> {
    let loose = |text: &str| caseless(text).replace([' ', '_', '\n'], "");
    let headed = |is_match: &dyn Fn(&str) -> bool| -> Vec<usize> {
        header.filled().filter(|&(_, text)| is_match(text)).map(|(column, _)| column).collect()
    };
    let exact = headed(&|text| text == wanted);
    match wanted.strip_prefix('#').and_then(|number| number.parse::<usize>().ok()) {
        _ if !exact.is_empty() => exact,
        Some(number) => number.checked_sub(1).filter(|&column| column < header.len()).into_iter().collect(),
        None => headed(&|text| loose(text) == loose(wanted)),
    }
}

/// Refuses a choice of a column that the table lacks, or has twice.
pub(crate) fn check_choices(table: &Table, header: &Row, role: Role, request: &Request) -> Result<()> {
    for &field in Field::of(role) {
        let Some(wanted) = request.column(role, field).filter(|wanted| !wanted.is_empty()) else { continue };
        let flag = |value: &str| Hint::column(request.name_of(role), field.name(), value);
        let (kind, message) = match *matches(header, wanted) {
            [_] => continue,
            [] => {
                (ErrorKind::Column, message!["there is no such column as in ", flag(wanted), "; ", columns_of(header)])
            }
            [first, second, ..] => {
                let [first, second] = [first, second].map(|column| flag(&format!("#{}", column + 1)));
                let wanted = quoted(wanted);
                (
                    ErrorKind::Ambiguous,
                    message!["several columns are headed {wanted}; choose by number, as in ", first, " or ", second],
                )
            }
        };
        return Err(table.location().row(header.number).error(kind, message));
    }
    Ok(())
}

/// Warns if a column that was found by its header has a twin with the same header and other values.
pub(crate) fn note_twins(
    table: &Table,
    header: &Row,
    flag: impl Fn(&str) -> Hint,
    column: usize,
    notes: &mut Notes<'_>,
) {
    let differs = |other: usize| table.preview.iter().any(|row| row.text(other) != row.text(column));
    let mut twins = header.filled().filter(|&(_, text)| text == header.text(column));
    if let Some((twin, text)) = twins.find(|&(other, _)| differs(other)) {
        let (text, used) = (quoted(text), column + 1);
        let [same, twin] = [column, twin].map(|column| flag(&format!("#{}", column + 1)));
        notes.warn_at(
            &table.location(),
            message![
                "several columns are headed {text}, and #{used} was taken; ",
                same,
                " confirms that, and ",
                twin,
                " takes another"
            ],
        );
    }
}

/// What names this column and no other in a choice: its header, or else its number.
pub(crate) fn column_flag(header: &Row, column: usize) -> String {
    let text = header.text(column);
    let is_plain = text.len() <= 80 && !text.contains(char::is_control) && matches(header, text) == [column];
    if is_plain { text.to_owned() } else { format!("#{}", column + 1) }
}

impl Table {
    /// As [`column_flag`], also where the header is made up or the rows are numbered.
    pub(crate) fn flag_of(&self, header: &Row, column: usize) -> String {
        match column_flag(header, column) {
            flag if flag == header.text(column) && !self.has_supplied_header => flag,
            _ => format!("#{}", self.column_in_file(column).unwrap_or_default() + 1),
        }
    }
}

/// A column in a sentence: its quoted header, with its number where that does not tell it from the others.
pub(crate) fn column_name(header: &Row, column: usize) -> String {
    match header.text(column) {
        "" => format!("column #{}", column + 1),
        text if matches(header, text).len() > 1 => format!("{} (#{})", quoted(text), column + 1),
        text => quoted(text),
    }
}

pub(crate) fn columns_of(header: &Row) -> String {
    format!("the columns are {}", listed(header.filled().map(|(_, text)| text)))
}

/// The column whose header says that it holds years, or other periods or scenarios, and in which two rows differ.
pub(crate) fn period_column(header: &Row, [one, other]: [&Row; 2]) -> Option<usize> {
    let mut differing = header.filled().filter(|&(column, _)| one.text(column) != other.text(column));
    differing.find(|&(_, text)| Header::new(text).names_period()).map(|(column, _)| column)
}
