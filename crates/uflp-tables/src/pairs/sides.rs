//! The labels at the two ends of a pair table, and the amounts in its margins.

use std::ops::ControlFlow;

use foldhash::HashMap;
use uflp_core::Instance;

use super::clues::Clues;
use super::ends::Ends;
use crate::Role;
use crate::error::Result;
use crate::file::{Cell, Row, Table, composed};
use crate::headers::{Header, Label};
use crate::numbers::{is_missing, is_number};

/// The distinct labels of one end of the pairs, in the order in which they first appear.
#[derive(Default)]
pub(super) struct Side {
    /// What a message calls them.
    pub title: String,
    pub labels: Vec<String>,
    /// Whether the labels are made up, and only count.
    pub is_positional: bool,
    pub index: HashMap<String, usize>,
    pub margins: Vec<Margin>,
    /// For each row or column of a wide table, the index of its label, which may repeat.
    pub lines: Vec<usize>,
}

/// A row or a column beside the values, with an amount for each label of one side: a fixed cost or a demand, say.
pub(super) struct Margin {
    pub title: String,
    pub role: Role,
    /// One cell for each of the side's lines, or in a long table for each label.
    pub cells: Row,
}

/// What one pass over a table finds.
#[derive(Default)]
pub(super) struct Collected {
    /// The rows or the origins, then the columns or the destinations.
    pub sides: [Side; 2],
    /// The columns of a wide table that are places.
    pub place_columns: Vec<usize>,
    /// The labels of rows and columns that are neither places nor amounts.
    pub asides: Vec<String>,
    /// Amounts that could not be used.
    pub unread: Vec<String>,
}

impl Side {
    pub(super) fn add(&mut self, label: &str) -> usize {
        let label = composed(label);
        self.index.get(&*label).copied().unwrap_or_else(|| {
            self.index.insert(label.clone().into_owned(), self.labels.len());
            self.labels.push(label.into_owned());
            self.labels.len() - 1
        })
    }

    /// Returns the number of the new line.
    fn add_line(&mut self, label: &str) -> usize {
        let index = self.add(label);
        self.lines.push(index);
        self.lines.len() - 1
    }
}

/// `judge` says what a header or a label stands for.
pub(super) fn collect_long(
    table: &Table,
    ends: Ends,
    clues: Clues<'_>,
    judge: &dyn Fn(&str) -> Label,
) -> Result<Collected> {
    let header = &table.preview[0];
    let sample = clues.sample(table);
    let role_of = |text: &str| match judge(text) {
        // Here a plain "cost" is the value of a pair.
        Label::Amount(role) if !Header::new(text).is("cost costs") => Some(role),
        _ => None,
    };
    let numbers =
        header.filled().filter(|&(column, _)| !ends.columns().contains(&column) && sample.holds_numbers(column));
    // The weight of a graph's edge, with no other numbers beside it, is the value itself.
    let has_values = numbers.clone().any(|(_, text)| role_of(text).is_none());
    let amounts = numbers.filter(|_| has_values).filter_map(|(column, text)| Some((column, text, role_of(text)?)));
    // Each is tried for both sides, and dropped for a side with whose labels it is not constant.
    let both_sides = |(column, title, role): (usize, &str, Role)| {
        [0, 1].map(|side| (column, side, Margin { title: title.to_owned(), role, cells: Row::default() }))
    };
    let mut trials: Vec<_> = amounts.flat_map(both_sides).collect();
    let mut unread: Vec<String> = trials.iter().step_by(2).map(|(.., margin)| margin.title.clone()).collect();
    let (mut sides, mut totals) = (<[Side; 2]>::default(), Side::default());
    table.scan(header, |row| {
        let names = ends.of(row, clues.is_id);
        let is_total = |&side: &usize| {
            let name = names[side];
            !sides[side].index.contains_key(name) && Header::new(name).is_total() && judge(name) == Label::Aside
        };
        if let Some(side) = (0..2).find(is_total) {
            totals.add(names[side]);
        } else if !(names.contains(&"") || names == ends.of(header, clues.is_id) || clues.is_remark(row)) {
            let places = [0, 1].map(|side| sides[side].add(names[side]));
            trials.retain_mut(|(column, side, margin)| {
                if margin.cells.text(places[*side]).is_empty() {
                    margin.cells.set(places[*side], row.cell(*column));
                }
                ["", margin.cells.text(places[*side])].contains(&row.text(*column))
            });
        }
        Ok(within_limits(sides.iter()))
    })?;
    for (side, column) in sides.iter_mut().zip(ends.columns()) {
        side.title = header.text(column).to_owned();
    }
    unread.retain(|title| trials.iter().all(|(.., margin)| margin.title != *title));
    trials.into_iter().for_each(|(_, side, margin)| sides[side].margins.push(margin));
    Ok(Collected { sides, asides: totals.labels, unread, ..Collected::default() })
}

/// `label` is the column of the rows' labels.
pub(super) fn collect_wide(
    table: &Table,
    label: usize,
    clues: Clues<'_>,
    judge: &dyn Fn(&str) -> Label,
) -> Result<Collected> {
    let header = &table.preview[0];
    let sample = clues.sample(table);
    let [mut rows, mut columns] =
        ["row labels", "column labels"].map(|title| Side { title: title.to_owned(), ..Side::default() });
    // In a textbook's matrix, x and y are places like any other letter.
    let has_letters = header.filled().any(|(_, text)| text.len() == 1 && !"xyXY".contains(text));
    let (mut places, mut amounts, mut asides) = (Vec::new(), Vec::new(), Side::default());
    let headings = header.filled();
    // Among columns of plain numbers, one of clock times says when and not how long.
    let is_clock = |column| sample.has_a_number(column) && !sample.cells(column).any(is_number);
    let clocks = headings.clone().filter(|&(column, _)| is_clock(column)).count();
    let are_clocks_text = !clues.request.has_covers()
        && 2 * clocks < headings.clone().filter(|&(it, _)| it != label && sample.has_a_number(it)).count();
    let is_label_last = headings.clone().all(|(column, _)| column <= label);
    for (column, text) in headings.filter(|&(column, _)| column > label || is_label_last && column < label) {
        // One number makes it a column of values, so that a mistake in another cell is refused and costs no place.
        let is_text = !sample.has_a_number(column) && !sample.cells(column).all(is_missing)
            || are_clocks_text && is_clock(column);
        match judge(text) {
            Label::Amount(role) => {
                amounts.push(column);
                rows.margins.push(Margin { title: text.to_owned(), role, cells: Row::default() });
            }
            Label::Place if !is_text && (has_letters || !Header::new(text).is("x y")) => {
                places.push(column);
                columns.add_line(text);
            }
            _ => _ = asides.add(text),
        }
    }
    let mut last_rows = HashMap::<usize, u64>::default();
    table.scan(header, |row| {
        let name = row.text(label);
        match judge(name) {
            Label::Amount(role) => {
                let mut cells = Row::default();
                places.iter().enumerate().for_each(|(line, &column)| cells.set(line, row.cell(column)));
                columns.margins.push(Margin { title: name.to_owned(), role, cells });
            }
            _ if name.is_empty() || name == header.text(label) || clues.is_remark(row) => {}
            Label::Aside => _ = asides.add(name),
            Label::Place => {
                let line = rows.add_line(name);
                let last_row =
                    clues.request.sum_repeats.then(|| last_rows.insert(rows.lines[line], row.number)).flatten();
                for (margin, &column) in rows.margins.iter_mut().zip(&amounts) {
                    let is_counted =
                        margin.role == Role::Customers && last_row.is_some_and(|last| row.is_merged_with(column, last));
                    margin
                        .cells
                        .set(line, if is_counted { Cell { text: "0", stored: Some(0.0) } } else { row.cell(column) });
                }
            }
        }
        Ok(within_limits([&rows, &asides]))
    })?;
    Ok(Collected { sides: [rows, columns], place_columns: places, asides: asides.labels, unread: Vec::new() })
}

/// Stops at more labels than any instance may have, which the reading of the places then refuses.
fn within_limits<'a>(sides: impl IntoIterator<Item = &'a Side>) -> ControlFlow<()> {
    let is_within = sides.into_iter().all(|side| side.labels.len() <= Instance::MAX_CUSTOMERS);
    if is_within { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}
