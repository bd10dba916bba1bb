//! Columns that are not read, or not as their header may promise.

use super::PlaceTable;
use super::status::answer;
use crate::Hint;
use crate::Role;
use crate::columns::column_flag;
use crate::headers::{Field, Header};
use crate::message::message;
use crate::note::Notes;
use crate::sample::Sample;
use crate::wording::{listed, quoted};

const RULE_WORDS: &str = "available include included exclude excluded allowed eligible active inactive use open close \
    closed keep must required selected consider candidate ignore skip status";

/// Whether a header says that its values are in thousands or millions.
pub(super) fn is_scaled(header: &str) -> bool {
    let scales = ["000", "k€", "k$", "keur", "thousand", "million"];
    scales.iter().any(|scale| header.to_lowercase().contains(scale) && !header.contains("2000"))
}

impl PlaceTable<'_> {
    /// Whether the column holds yes and no, and so may be meant to pick rows.
    fn may_pick_rows(&self, column: usize, sample: &Sample<'_>) -> bool {
        let cells = sample.cells(column);
        let mut filled = cells.clone().filter(|text| !text.is_empty()).peekable();
        if filled.peek().is_none() || !filled.clone().all(|text| answer(text).is_some()) {
            return false;
        }
        // Under any other header, 0 and 1 may be counts, and a column that is all yes picks nothing.
        let varies = cells.clone().any(|text| answer(text) != Some(true));
        Header::new(self.header.text(column)).has(RULE_WORDS)
            || self.role == Role::Sites && varies && filled.all(|text| text.starts_with(char::is_alphabetic))
    }

    /// Warns of columns that the user may believe to matter.
    pub(super) fn note_unused_columns(&self, notes: &mut Notes<'_>) {
        let (file, name) = (self.table.location(), self.request.name_of(self.role));
        let unused = self.header.filled().filter(|&(column, _)| !self.columns.uses(column));
        let sample = Sample::new(&self.table, &self.header);
        let is_declined = |field| self.request.column(self.role, field) == Some("");
        let wants_rules = !Field::RULES.into_iter().any(is_declined);
        for (column, text) in unused.clone() {
            let header = Header::new(text);
            let holds_rules =
                || self.table.preview.iter().any(|row| Header::new(row.text(column)).is("required excluded"));
            let flag = |field| Hint::column(name, field, &column_flag(&self.header, column));
            let (text, is_site) = (quoted(text), self.role == Role::Sites);
            let is_open = |field| self.request.column(self.role, field).is_none() && self.columns.get(field).is_none();
            if is_site && is_open(Field::Capacity) && (header.mentions_capacity() || header.has("cap")) {
                notes.warn_at(
                    &file,
                    message!["the column {text} is ignored; if it holds the capacities, pass ", flag("capacity")],
                );
            } else if is_site && self.request.column(self.role, Field::Status).is_none() && holds_rules() {
                notes.warn_at(&file, message!["the column {text} is ignored; use it with ", flag("status")]);
            } else if wants_rules && self.may_pick_rows(column, &sample) {
                let remedy = match is_site {
                    true => message![
                        "if it is a rule, pass ",
                        flag("allowed"),
                        ", ",
                        flag("excluded"),
                        " or ",
                        flag("required"),
                        ", and if it marks today's sites, ",
                        flag("current")
                    ],
                    false => "every customer is served, so delete the rows of any that should not be".into(),
                };
                notes.warn_at(&file, message!["the yes-or-no column {text} is ignored; ", remedy]);
            }
        }
        match self.number_columns()[0].map(|column| self.header.text(column)) {
            Some(text) if is_scaled(text) => {
                notes.warn_at(&file, format!("the values of {} are taken as they stand, not scaled", quoted(text)));
            }
            None if self.role == Role::Customers => {
                let message = format!("{file}: there is no demand column, so every customer has a demand of 1");
                match listed(unused.filter(|&(column, _)| sample.has_a_number(column)).map(|(_, text)| text)) {
                    spare if spare.is_empty() => notes.tell(message),
                    spare => notes.warn(message![
                        message,
                        "; ",
                        Hint::column(name, "demand", "HEADER"),
                        " would use one of {spare}"
                    ]),
                }
            }
            None if self.request.fixed_cost.is_none() => self.note_missing_fixed_costs(notes),
            _ => {}
        }
    }
}
