//! The pair of a site and the customer with the same id, which is 0 if they are one place.

use super::PairTable;
use super::fill::Filled;
use super::layout::Layout;
use super::values::Values;
use crate::error::Result;
use crate::note::Notes;
use crate::numbers::Absence;
use crate::wording::{counted, listed};
use crate::{Coordinates, Doubt, Place};

impl PairTable<'_> {
    /// Whether an id that is both a site and a customer means one place. Two tables that are each numbered from 1
    /// share ids and no places, which shows in their coordinates, or in values between equal ids.
    pub(super) fn shares_places(&self, matrix: &Values) -> bool {
        let (mut same, mut different) = (0, 0);
        for (site, customer) in self.ids.shared() {
            let value = matrix.get(site, customer);
            if value.is_finite() && value != 0.0 || self.lie_apart(site, customer) {
                different += 1;
            } else if value == 0.0 || self.coordinates.is_some() {
                same += 1;
            }
        }
        same >= different
    }

    fn lie_apart(&self, site: usize, customer: usize) -> bool {
        let positions = self.ids.sites[site].position.zip(self.ids.customers[customer].position);
        positions.zip(self.coordinates).is_some_and(|((one, other), kind)| {
            let rounding = if kind == Coordinates::Geographic { 1.0 } else { 1e-4 * one[0].hypot(one[1]) };
            kind.metric().distance(one, other) > rounding
        })
    }

    /// Whether nothing speaks for one place but ids that merely count the rows of both tables.
    fn shares_only_counters(&self, matrix: &Values, filled: &Filled) -> bool {
        let counts =
            |places: &[Place]| places.iter().all(|place| place.id.parse().is_ok_and(|id: usize| id <= places.len()));
        if !counts(self.ids.sites)
            || !counts(self.ids.customers)
            || self.coordinates.is_some()
            || filled.links_all_places
        {
            return false;
        }
        let mut missing_own = 0;
        for (site, customer) in self.ids.shared() {
            let (value, name) = (matrix.get(site, customer), &self.ids.sites[site].name);
            if value == 0.0 || name.is_some() && *name == self.ids.customers[customer].name {
                return false;
            }
            missing_own += usize::from(!value.is_finite());
        }
        // A table that lacks just these pairs left them out on purpose.
        matrix.pair_count() - matrix.finite_count() > missing_own
    }

    /// Whether the words on the diagonal only fill its gaps, as `NA` does in a matrix from R.
    fn has_empty_diagonal(&self, matrix: &Values, filled: &Filled) -> bool {
        matches!(self.layout, Layout::Wide { .. })
            && filled.own_words.values().all(|&absence| absence == Absence::Unknown)
            && self.ids.shared().all(|(site, customer)| !matrix.get(site, customer).is_finite())
    }

    /// A place is at distance 0 from itself, which QGIS leaves unsaid.
    pub(super) fn fill_own_pairs(&self, matrix: &mut Values, filled: &Filled, notes: &mut Notes<'_>) -> Result<()> {
        let shares_places = self.shares_places(matrix);
        let is_doubtful = self.shares_only_counters(matrix, filled);
        // The nearest few neighbours within one layer make a sparse table between equal lists of ids.
        let are_equal_lists = self.ids.sites.len() == self.ids.customers.len();
        let has_empty_diagonal = self.has_empty_diagonal(matrix, filled);
        let (mut zeros, mut apart, mut unproven) = (0, Vec::new(), Vec::new());
        for (site, customer) in self.ids.shared() {
            let (slot, id) = (matrix.get(site, customer), self.ids.sites[site].id.as_str());
            if slot.is_finite() || filled.own_words.contains_key(&site) && !has_empty_diagonal {
                continue;
            }
            if !shares_places || self.lie_apart(site, customer) {
                apart.push(id);
            } else if is_doubtful && !are_equal_lists {
                unproven.push(id);
            } else {
                matrix.set(site, customer, 0.0)?;
                zeros += 1;
            }
        }
        let file = self.table.location();
        let took = format!(
            "{file}: took 0 for {} of a site and the customer with the same id",
            counted(zeros, "missing pair")
        );
        match (zeros, is_doubtful) {
            (0, _) => {}
            (_, true) => notes.doubt(
                Doubt::SameIds,
                format!("{took}; if they are different places, give those pairs a value or Inf"),
            ),
            (_, false) => notes.tell(took),
        }
        for (ids, verdict) in [
            (apart, "seem to be different places, so their missing pair is not 0"),
            (
                unproven,
                "may only share a row number, so their missing pair is not 0; list it as 0 if they are one place",
            ),
        ] {
            if !ids.is_empty() {
                notes.doubt_at(
                    Doubt::SameIds,
                    &file,
                    format!("the site and the customer with the same id {verdict}: {}", listed(ids)),
                );
            }
        }
        Ok(())
    }
}
