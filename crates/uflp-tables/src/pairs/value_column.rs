//! The column in which a long table has its values.

use std::ops::ControlFlow;

use super::clues::may_hold_values;
use super::ends::{Ends, Heading};
use super::shape::Shaped;
use crate::columns::{column_flag, column_name, columns_of};
use crate::error::{ErrorKind, Result};
use crate::file::Table;
use crate::headers::{COVERS, Derived, Field, Header, LENGTHS, TIMES, names_measure};
use crate::message::message;
use crate::numbers::{Spelling, is_missing, is_number};
use crate::{Hint, Role};

impl Heading<'_> {
    /// `None` for a bare list of the pairs that are covered.
    pub(super) fn value_column(&self, shaped: &Shaped, ends: Ends) -> Result<Option<usize>> {
        let (request, header, table) = (self.clues.request, self.header, &shaped.table);
        let name = request.name_of(Role::Pairs);
        if request.has_covers() && request.column(Role::Pairs, Field::Value) == Some("") {
            return Ok(None);
        }
        let flag = |header: &str| Hint::column(name, "value", header);
        let (kind, message) = match *self.best_columns(ends, &self.empty_columns(table, ends)?) {
            [value] => return Ok(Some(value)),
            [] if request.has_covers() && header.filled().all(|(column, _)| ends.columns().contains(&column)) => {
                return Ok(None);
            }
            [] => (
                ErrorKind::Column,
                message!["found no column of {name}; ", columns_of(header), ". Choose with ", flag("HEADER")],
            ),
            ref several => {
                let headers: Vec<_> = several.iter().map(|&column| column_name(header, column)).collect();
                let (headers, first) = (headers.join(", "), flag(&column_flag(header, several[0])));
                let choice = message!["the columns {headers} could each be the {name}; choose one, as in ", first];
                (ErrorKind::Ambiguous, message![choice, shaped.matrix_advice(request)])
            }
        };
        Err(table.location().row(header.number).error(kind, message))
    }

    /// The columns with the best claim to be the value: one, if all is well.
    fn best_columns(&self, ends: Ends, empty: &[usize]) -> Vec<usize> {
        if let Some(column) = self.chosen(Field::Value) {
            return vec![column];
        }
        let has_total_costs = self.clues.request.has_total_costs();
        let measures =
            |name: &Header, words| name.has(words) || name.is(words) || name.joins(words, "total road near travel");
        let length = |name: &Header| measures(name, LENGTHS) && !name.has("shape") && !name.is("shapelength");
        let time = |name: &Header| measures(name, TIMES) && !name.has("departure arrival start end");
        let cost = |name: &Header| name.has("cost costs price kosten freight");
        // QNEAT3's total_cost is its distance or time, and the sum of its three other costs.
        let total = |name: &Header| name.is("totalcost");
        let distance_tiers: [&dyn Fn(&Header) -> bool; 7] = [
            &|name| name.is("distance totaldistance"),
            &length,
            &total,
            &|name| name.is("traveltime totaltime totaltraveltime traveltimep50 traveltimep050"),
            &time,
            &|name| name.is("value"),
            &cost,
        ];
        let cost_tiers: [&dyn Fn(&Header) -> bool; 4] =
            [&total, &|name| name.is("cost costs"), &cost, &|name| name.is("total amount") && !length(name)];
        let first_tiers = if has_total_costs { &cost_tiers[..] } else { &[] };
        // A cost for each unit is what --distances multiplies by demand. No other rate is a pair's value.
        let is_value = |name: &Header| match name.derived() {
            Some(Derived::PerUnit) => !has_total_costs,
            derived => derived.is_none(),
        };
        let columns_in = |tier: &dyn Fn(&Header) -> bool, is_number| {
            let columns: Vec<usize> = self
                .named(|name| tier(name) && is_value(name))
                .filter(|column| !ends.columns().contains(column) && !empty.contains(column))
                .filter(|&column| may_hold_values(self.below, column, is_number))
                .collect();
            Some(columns).filter(|columns| !columns.is_empty())
        };
        let any_other = |name: &Header| !name.has("shape") && !name.is("fid oid objectid id");
        let rest = self.header.filled().map(|(column, _)| column).filter(|column| !ends.columns().contains(column));
        let (rest, any_value) = (rest.collect::<Vec<_>>(), self.clues.value_test());
        let named = match self.clues.request.has_covers() {
            true => columns_in(&|name| name.has_part(COVERS), any_value),
            // Numbers come before durations, which under a plain "time" may be times of day.
            false => (first_tiers.iter().chain(&distance_tiers).find_map(|tier| columns_in(tier, is_number)))
                .or_else(|| columns_in(&|name| time(name) && !name.is("time"), any_value))
                .or_else(|| columns_in(&any_other, is_number))
                .or_else(|| columns_in(&time, any_value)),
        };
        // Reading the only other column names the cell that is no number.
        named
            .or_else(|| columns_in(&any_other, any_value))
            .or(Some(rest).filter(|it| it.len() == 1))
            .unwrap_or_default()
    }

    /// The columns that would be taken for the values but have none, or only zeros, while another column has. ArcGIS
    /// writes such a column for each impedance that it did not compute.
    fn empty_columns(&self, table: &Table, ends: Ends) -> Result<Vec<usize>> {
        let is_void = |text: &str| {
            is_missing(text) || Spelling::of(text).is_some_and(|it| it.with_point.or(it.with_comma) == Some(0.0))
        };
        let mut empty: Vec<usize> = Vec::new();
        loop {
            let best = self.best_columns(ends, &empty);
            if best.is_empty() || best.iter().any(|column| empty.contains(column)) {
                return Ok(Vec::new());
            }
            let mut void = best.clone();
            void.retain(|&column| self.below.iter().all(|row| is_void(row.text(column))));
            if !void.is_empty() {
                table.scan(self.header, |row| {
                    void.retain(|&column| is_void(row.text(column)));
                    Ok(if void.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
                })?;
            }
            let is_settled = void.len() < best.len();
            empty.extend(void);
            if is_settled {
                // A rank or a count is no substitute.
                let is_measure = |&column: &usize| empty.contains(&column) || names_measure(self.header.text(column));
                return Ok(if best.iter().all(is_measure) { empty } else { Vec::new() });
            }
        }
    }
}
