//! Warnings on a pair table that could be read, but perhaps not as it was meant.

use super::ends::Ends;
use super::layout::Layout;
use super::values::Values;
use super::{PairTable, triangle};
use crate::columns::{column_flag, note_twins};
use crate::headers::{COVERS, Derived, Field, Header, names_measure};
use crate::message::message;
use crate::note::Notes;
use crate::numbers::is_missing;
use crate::wording::{listed, quoted};
use crate::{Doubt, Hint, Message, Role};

impl PairTable<'_> {
    /// Distances that are all 1 but for zeros or blanks more likely say who covers whom.
    pub(super) fn note_yes_and_no(&self, matrix: &Values, notes: &mut Notes<'_>) {
        let (mut has_zero, mut has_one, mut has_other) = (false, false, false);
        matrix.for_each(|_, _, value| {
            has_zero |= value == 0.0;
            has_one |= value == 1.0;
            has_other |= value.is_finite() && value != 0.0 && value != 1.0;
        });
        if has_one && !has_other && (has_zero || matrix.finite_count() < matrix.pair_count()) {
            let values = if has_zero { "0 or 1, and 0 is taken as the nearer" } else { "1 or missing" };
            let reading =
                format!("every value is {values}; if 1 means that the site covers the customer, give the table as ");
            notes.doubt_at(Doubt::Amounts, &self.table.location(), message![reading, Hint::new("covers")]);
        }
    }

    /// A list of neighbours leaves out that a place covers itself, and a table of covers does not imply it.
    pub(super) fn note_uncovered_selves(&self, matrix: &Values, notes: &mut Notes<'_>) {
        let mut own_pairs = self.ids.shared().peekable();
        if own_pairs.peek().is_some() && own_pairs.all(|(site, customer)| !matrix.get(site, customer).is_finite()) {
            let reading =
                "no site covers the customer with the same id; if they are one place, say yes for those pairs";
            notes.caution(self.table.location().says(reading));
        }
    }

    pub(super) fn note_missing_pairs(&self, matrix: &Values, is_triangle: bool, notes: &mut Notes<'_>) {
        let (sites, all) = (self.ids.sites.len(), matrix.pair_count());
        let Some(first) = (0..all).find(|pair| !matrix.get(pair % sites, pair / sites).is_finite()) else { return };
        let mut is_used = vec![false; sites];
        matrix.for_each(|site, _, value| is_used[site] |= value.is_finite());
        let (file, missing, (site, customer)) =
            (self.table.location(), all - matrix.finite_count(), (first % sites, first / sites));
        let (site, customer) = (quoted(&self.ids.sites[site].id), quoted(&self.ids.customers[customer].id));
        let reading = file.says(format!(
            "missing or blank, and so cannot be served: {missing} of {all} pairs, such as site {site} with customer \
             {customer}"
        ));
        let confirmation = Hint::blank(self.request.name_of(Role::Pairs), "value", "inf");
        match self.request.blank(Role::Pairs, Field::Value) {
            Some(value) if is_missing(value) => notes.tell(reading),
            Some(_) => notes.caution(reading),
            None if is_triangle && !self.request.symmetric => {
                notes.warn(message![reading, "; ", triangle::advice(), ", and if not, ", confirmation])
            }
            None if self.looks_like_links(matrix) => notes.warn(message![
                reading,
                "; the table looks like a list of links, so give it as ",
                Hint::new("roads"),
                " to travel along several, or confirm the reading with ",
                confirmation
            ]),
            None => notes.warn(message![reading, "; ", confirmation, " confirms that"]),
        }
        let unused =
            listed(self.ids.sites.iter().zip(is_used).filter(|(_, used)| !used).map(|(site, _)| site.id.as_str()));
        if !unused.is_empty() {
            notes.caution(file.says(format!("these sites have no pair at all: {unused}")));
        }
    }

    /// Whether places have few pairs each, and most pairs of pairs that meet at a place lack the third side. A table that is
    /// cut off at some distance has that side more often than not.
    fn looks_like_links(&self, matrix: &Values) -> bool {
        const MAX_LINKS_PER_NODE: usize = 10;
        let (sites, customers) = (self.ids.sites.len(), self.ids.customers.len());
        if !matches!(self.layout, Layout::Long { .. })
            || matrix.finite_count() > MAX_LINKS_PER_NODE * sites.min(customers)
        {
            return false;
        }
        let (mut as_customer, mut links) = (vec![None; sites], vec![Vec::new(); customers]);
        self.ids.shared().for_each(|(site, customer)| as_customer[site] = Some(customer));
        matrix.for_each(|site, customer, value| {
            if value.is_finite() && as_customer[site] != Some(customer) && links[customer].len() < MAX_LINKS_PER_NODE {
                links[customer].push(site);
            }
        });
        let (mut open, mut closed) = (0, 0);
        for (customer, own) in links.iter().enumerate() {
            let further = own.iter().filter_map(|&between| as_customer[between]).flat_map(|between| &links[between]);
            for &site in further.filter(|&&site| as_customer[site] != Some(customer)) {
                *(if matrix.get(site, customer).is_finite() { &mut closed } else { &mut open }) += 1;
            }
        }
        open > 2 * closed
    }

    /// Warns where the headers suggest that the columns are not what the flags take them for.
    pub(super) fn note_doubtful_columns(&self, notes: &mut Notes<'_>) {
        let Layout::Long { ends, value: Some(value) } = self.layout else {
            return self.table.note_doubtful_formulas(self.header, |_| true, notes);
        };
        self.table.note_doubtful_formulas(self.header, |column| column == value, notes);
        for (field, column) in [Field::Site, Field::Customer].into_iter().zip(ends.columns()) {
            if self.request.column(Role::Pairs, field).is_none() {
                let flag = |value: &str| Hint::column(self.request.name_of(Role::Pairs), field.name(), value);
                note_twins(self.table, self.header, flag, column, notes);
            }
        }
        let has_numbers_for_ids = self.clues.sample(self.table).holds_numbers(ends.columns()[1]);
        if self.shaped.is_guessed && has_numbers_for_ids && !names_measure(self.header.text(value)) {
            let advice = self.shaped.matrix_advice(self.request);
            let reading = message!["read as a row for each pair, since its ids repeat; ", Hint::set("layout", "long")];
            notes.warn_at(&self.table.location(), message![reading, " confirms that", advice]);
        }
        let as_total =
            || message!["is taken as a total cost; ", Hint::new("distances"), " would multiply it by demand"];
        let (file, text) = (self.table.location(), quoted(self.header.text(value)));
        let name = Header::new(self.header.text(value));
        let has_column = |spellings| self.header.filled().any(|(_, text)| Header::new(text).is(spellings));
        let table = self.request.name_of(Role::Pairs);
        let confirmation = |field, column| {
            message![", and ", Hint::column(table, field, &column_flag(self.header, column)), " confirms the reading"]
        };
        let is_detected = self.request.column(Role::Pairs, Field::Value).is_none();
        if is_detected && self.request.has_covers() && !names_cover(&name) {
            let reading = message![
                "a 1 or a yes under {text} is taken to mean that the site covers the customer; ",
                Hint::column(table, "value", ""),
                " takes every listed pair for covered",
                confirmation("value", value)
            ];
            notes.warn_at(&file, reading);
        }
        if is_detected && !self.request.has_covers() {
            let mut warn =
                |doubt: Message| notes.warn_at(&file, message!["{text} ", doubt, confirmation("value", value)]);
            let is_multiplied = (self.has_demands || self.request.rate.is_some()) && !self.request.needs_distances;
            let is_cost = name.has("cost costs") && !has_column("networkcost") && is_multiplied;
            if let Some(derived) = name.derived() {
                let doubt = match (derived, self.request.has_total_costs()) {
                    (Derived::PerUnit, false) => None,
                    (Derived::PerUnit, true) => Some(as_total()),
                    _ => Some("is taken as the value of each pair, but seems to be a rate or a rank".into()),
                };
                doubt.into_iter().for_each(warn);
            } else if self.request.has_total_costs()
                && (name.has("distance km miles time") || has_column("networkcost"))
            {
                warn(as_total());
            } else if !self.request.has_total_costs() && is_cost {
                warn(message!["is multiplied by demand; if it holds total costs, use ", Hint::new("costs")]);
            }
        }
        let is_numbered =
            matches!(ends, Ends::Travel([from, _]) if Header::new(self.header.text(from)).is("originid originoid"));
        if is_numbered && has_column("destinationrank") {
            let doubt = "ArcGIS numbers origins and destinations itself; check that its numbers are your ids";
            let flag = Hint::column(table, "site", "HEADER");
            notes.warn_at(&file, message![doubt, ", and confirm that with ", flag]);
        }
    }
}

/// Whether a yes under this header can only mean that the pair is covered.
fn names_cover(name: &Header) -> bool {
    let is_negated = name.has_part("not no non un never out outside beyond without lacks missing");
    name.is("value") || name.has_part(COVERS) && !is_negated
}
