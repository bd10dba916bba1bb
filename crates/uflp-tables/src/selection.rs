//! Leaves out what the request ignores or does not select, and any other table beside the one to read.

use std::ops::ControlFlow;

use crate::account::Reason;
use crate::columns::{column_name, columns_of, find_named, matches};
use crate::error::{ErrorKind, Result};
use crate::file::{Condition, Row, Table, has_value};
use crate::headers::{Field, Header};
use crate::message::message;
use crate::note::Notes;
use crate::sample::Sample;
use crate::wording::{listed, quoted};
use crate::{Hint, Request, Role, side_by_side};

/// Narrows a table whose header is at `index` of its preview. `score` says how much a row looks like the header.
pub(crate) fn narrow(
    table: &mut Table,
    index: usize,
    role: Role,
    request: &Request,
    score: impl Fn(&Row, &[Row]) -> u32,
    notes: &mut Notes<'_>,
) -> Result<()> {
    apply_request(table, index, role, request)?;
    side_by_side::keep_one(table, index, role, request, score, notes)
}

/// Applies `--ignore` and `--only`. Rows are ignored by their labels only once the table is told where those are.
pub(crate) fn apply_request(table: &mut Table, index: usize, role: Role, request: &Request) -> Result<()> {
    let header = table.preview[index].clone();
    let conditions = conditions(table, &header, role, request)?;
    if conditions.is_empty() && request.ignored_in(role).next().is_none() {
        return Ok(());
    }
    let mut filter = table.filter.clone();
    for label in request.ignored_in(role) {
        let columns = matches(&header, label);
        filter.labels.get_mut().push((label.to_owned(), !columns.is_empty()));
        columns.into_iter().for_each(|column| filter.hide_column(&header, column, Reason::Ignored));
    }
    filter.conditions.extend(conditions.iter().cloned());
    table.set_filter(filter.clone(), index)?;
    if table.preview.len() == index + 1 && !conditions.is_empty() {
        let message = message!["no row meets every ", Hint::new("only")];
        return Err(table.location().error(ErrorKind::Value, message));
    }

    // A column that only selects, such as a year, must not pass for the ids or for a place.
    let sample = Sample::new(table, &header);
    for &Condition { column, .. } in &conditions {
        let name = Header::new(header.text(column));
        let is_field = Field::of(role).iter().any(|&field| match request.column(role, field) {
            Some(wanted) => find_named(&header, wanted) == Some(column),
            None => name.rank(role, field).is_some(),
        });
        let is_in_rule =
            role == Role::Sites && request.named_columns().any(|it| find_named(&header, it) == Some(column));
        if !(is_field || is_in_rule || name.names_ids() || sample.is_distinct(column) && !name.names_period()) {
            filter.hide_column(&header, column, Reason::Ignored);
        }
    }
    table.set_filter(filter, index)
}

/// One condition for each column that the request selects by. A value that no row has is refused as a likely typo.
fn conditions(table: &Table, header: &Row, role: Role, request: &Request) -> Result<Vec<Condition>> {
    let mut conditions: Vec<Condition> = Vec::new();
    for selection in request.only.iter().filter(|selection| selection.role == role) {
        let flag = Hint::only(request.name_of(role), &selection.header, &selection.value);
        let Some(column) = find_named(header, &selection.header) else {
            let message = message!["there is no such column as in ", flag, "; ", columns_of(header)];
            return Err(table.location().row(header.number).error(ErrorKind::Column, message));
        };
        let (mut others, mut is_found) = (Vec::<String>::new(), false);
        table.scan(header, |row| {
            is_found = has_value(row.cell(column), &selection.value);
            if others.len() < 10 && !others.iter().any(|other| other == row.text(column)) {
                others.push(row.text(column).to_owned());
            }
            Ok(if is_found { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        if !is_found {
            if others.is_empty() {
                return Err(table.location().error(ErrorKind::Value, "there are no rows below the header"));
            }
            let (name, others) = (column_name(header, column), listed(others.iter().map(String::as_str)));
            let message = message!["no row has the value of ", flag, "; {name} holds such values as {others}"];
            return Err(table.location().error(ErrorKind::Value, message));
        }
        match conditions.iter_mut().find(|condition| condition.column == column) {
            Some(condition) => condition.values.push(selection.value.clone()),
            None => conditions.push(Condition { column, values: vec![selection.value.clone()] }),
        }
    }
    Ok(conditions)
}

/// After the table has been read, refuses a label to ignore that no column and no row had.
pub(crate) fn check_ignored(table: &Table, header: &Row, name: &str) -> Result<()> {
    let labels = table.filter.labels.borrow();
    let Some((label, _)) = labels.iter().find(|(_, is_found)| !is_found) else { return Ok(()) };
    let (flag, label) = (Hint::ignore(name, label), quoted(label));
    let message =
        message![flag, " leaves out nothing, since no column or row is labelled {label}; ", columns_of(header)];
    Err(table.location().error(ErrorKind::Column, message))
}
