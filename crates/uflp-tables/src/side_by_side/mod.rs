//! Several tables that stand side by side under one header row. Only one of them is read, since a row's ids in one
//! say nothing of its values in another.

mod seams;

use std::cmp::Reverse;
use std::ops::Range;

use self::seams::{Split, split};
use crate::account::Reason;
use crate::columns::{column_name, matches};
use crate::error::{ErrorKind, Result};
use crate::file::{Row, Table};
use crate::headers::Field;
use crate::message::message;
use crate::note::Notes;
use crate::{Doubt, Hint, Request, Role};

/// No other table is looked for in a wider one, which can only be a matrix.
const MAX_COLUMNS: usize = 2000;

/// Hides all tables but the one with the columns that the request names, or else the one with the best header.
pub(crate) fn keep_one(
    table: &mut Table,
    index: usize,
    role: Role,
    request: &Request,
    score: impl Fn(&Row, &[Row]) -> u32,
    notes: &mut Notes<'_>,
) -> Result<()> {
    let header = table.preview[index].clone();
    if header.len() > MAX_COLUMNS || table.shapes.is_some() {
        return Ok(());
    }
    let named =
        |&field: &Field| Some((field, matches(&header, request.column(role, field).filter(|it| !it.is_empty())?)));
    let choices: Vec<(Field, Vec<usize>)> =
        Field::of(role).iter().filter_map(named).filter(|it| !it.1.is_empty()).collect();
    let chosen: Vec<(Field, usize)> =
        choices.iter().flat_map(|(field, columns)| columns.iter().map(|&it| (*field, it))).collect();
    let Split { tables, doubtful_seams } = split(table, &header, role, request, &chosen);
    let holds_chosen =
        |columns: &&Range<usize>| choices.iter().all(|(_, named)| named.iter().any(|it| columns.contains(it)));
    let score_of = |columns: &Range<usize>| {
        let mut own = header.clone();
        (0..own.len()).filter(|column| !columns.contains(column)).for_each(|column| own.clear(column));
        score(&own, &table.preview[index + 1..])
    };
    let span = |columns: &Range<usize>| {
        let last = header.filled().map(|(column, _)| column).filter(|column| columns.contains(column)).last();
        format!("#{} to #{}", columns.start + 1, last.unwrap_or(columns.start) + 1)
    };
    let mut filter = table.filter.clone();
    filter.doubtful_seams = doubtful_seams;
    let eligible: Vec<&Range<usize>> = tables.iter().filter(holds_chosen).collect();
    if eligible.len() > 1 && !choices.is_empty() {
        // Several tables have the headers that are named, so the check of the choices asks for their numbers.
        return Ok(());
    }
    let kept = eligible.iter().min_by_key(|columns| Reverse(score_of(columns)));
    if kept.is_none() && role == Role::Pairs && tables.len() > 1 && !request.accepts(Doubt::OneTable) {
        let spans = tables.iter().map(span).collect::<Vec<_>>().join(" and ");
        let message = message![
            "tables with other ids in the same row stand side by side, in columns {spans}, and ",
            Hint::new("column"),
            " names columns of more than one; name those of one only, or if they are one table, pass ",
            Hint::set("accept", Doubt::OneTable)
        ];
        return Err(table.location().row(header.number).error(ErrorKind::Ambiguous, message));
    }
    let Some(&kept) = kept.filter(|_| tables.len() > 1) else {
        // The named columns may be in several of them, which the user then takes for one.
        filter.doubtful_seams.extend(tables[1..].iter().map(|columns| columns.start));
        table.filter = filter;
        return Ok(());
    };
    let reading = format!("{} tables stand side by side, and the one in columns {} is read", tables.len(), span(kept));
    match eligible.iter().find(|&&other| other != kept) {
        Some(other) => {
            let field = if role == Role::Pairs { "value" } else { "id" };
            let (flag, other) = (Hint::column(request.name_of(role), field, "#N"), span(other));
            notes.warn_at(&table.location, message![reading, "; ", flag, " chooses this one or that in {other}"]);
        }
        None => notes.tell(table.location.says(reading)),
    }
    let others = tables.iter().filter(|&other| other != kept).cloned().flatten();
    others.for_each(|column| filter.hide_column(&header, column, Reason::OtherTable));
    table.set_filter(filter, index)
}

/// Warns where the columns that are `read`, in rising order, may be those of two tables.
pub(crate) fn note_doubtful_seams(table: &Table, header: &Row, read: &[usize], notes: &mut Notes<'_>) {
    for &seam in &table.filter.doubtful_seams {
        let is_beyond = |&column: &usize| table.column_in_file(column) >= Some(seam);
        let Some(beyond) = read.iter().copied().find(is_beyond).filter(|&it| it != read[0]) else { continue };
        let Some(start) = (0..=beyond).find(is_beyond) else { continue };
        let [before, start, beyond] = [read[0], start, beyond].map(|column| column_name(header, column));
        let doubt = format!(
            "{before} and {beyond} are read as one table, though {start} may hold the ids of another; if they are two, \
             give each a sheet or a file"
        );
        notes.doubt_at(Doubt::OneTable, &table.location, doubt);
    }
}
