//! The sites' capacities.

use super::terms::SiteRows;
use super::unit::Unit;
use super::unused::is_scaled;
use super::{PlaceList, PlaceTable};
use crate::Hint;
use crate::error::{ErrorKind, Result};
use crate::headers::{Field, Header};
use crate::message::message;
use crate::note::{Notes, Tally};
use crate::numbers::{Numbers, is_missing};
use crate::wording::{listed, quoted};

const UNLIMITED: &str = "unlimited nolimit inf infinite infinity";

impl PlaceTable<'_> {
    /// The capacity in the row of each site, if there is a column of them, with infinity for a blank.
    ///
    /// Unless the request needs them they only serve to warn of overloads, and a cell that cannot be read is a warning too.
    pub(super) fn capacities(
        &self,
        rows: &SiteRows<'_>,
        [sites, customers]: [&PlaceList; 2],
        notes: &mut Notes<'_>,
    ) -> Result<Option<Vec<f64>>> {
        let (is_needed, file) = (self.request.needs_capacities, self.table.location());
        let Some(column) = self.columns.get(Field::Capacity) else {
            let (named, one_for_all) = (Hint::column(self.name(), "capacity", "HEADER"), Hint::set("capacity", "X"));
            let message = message![
                "there is no capacity column; name it with ",
                named,
                ", or give every site the same with ",
                one_for_all
            ];
            let is_missed = is_needed && !self.request.capacity_is_optional;
            return if is_missed { Err(file.error(ErrorKind::Column, message)) } else { Ok(None) };
        };
        let (heading, mark) = (self.header.text(column), rows.mark(column, notes));
        let mut numbers = Numbers::new(heading, if is_needed { mark? } else { mark.ok().flatten() });
        let (mut capacities, mut blank, mut unread) = (Vec::new(), Vec::new(), Tally::default());
        for (row, site) in rows.rows.iter().zip(&sites.places) {
            let capacity = match numbers.read(row.cell(column)) {
                Ok(value) if value >= 0.0 => Ok(value.abs()),
                Ok(_) => Err("a capacity cannot be negative".into()),
                Err(_) if Header::new(row.text(column)).is(UNLIMITED) || row.text(column) == "∞" => Ok(f64::INFINITY),
                Err(_) if is_missing(row.text(column)) => {
                    blank.push(site.id.as_str());
                    Ok(f64::INFINITY)
                }
                Err(problem) => Err(problem.message()),
            };
            capacities.push(match capacity.map_err(|problem| self.wrong(row, column, problem)) {
                Ok(capacity) => capacity,
                Err(error) if is_needed => return Err(error),
                Err(error) => {
                    unread.add(|| message![error.message(), "; the site's load is not checked"]);
                    f64::INFINITY
                }
            });
        }
        unread.summary().into_iter().for_each(|summary| notes.caution(summary));
        if is_needed && !blank.is_empty() {
            let (ids, flag) = (listed(blank), Hint::blank(self.name(), "capacity", "unlimited"));
            notes.warn_at(
                &file,
                message!["the capacity is blank, and so unlimited, for {ids}; ", flag, " confirms that"],
            );
        }
        if let (true, Some(own), Some(other)) = (is_needed, Unit::of(&numbers, heading), &customers.unit)
            && own.name != other.name
        {
            let clash =
                format!("the capacities are in {} and the demands in {}", quoted(&own.name), quoted(&other.name));
            if own.is_sure && other.is_sure {
                return Err(file.column(heading).error(ErrorKind::Value, format!("{clash}; give both in one unit")));
            }
            notes.caution(file.says(format!("{clash}; they are compared as they stand, not converted")));
        }
        if is_needed && is_scaled(heading) {
            notes.caution(file.says(format!("the values of {} are taken as they stand, not scaled", quoted(heading))));
        }
        Ok(Some(capacities))
    }
}
