//! Putting a pair table's values into the matrix, the right way round.

use std::ops::ControlFlow;

use foldhash::HashMap;

use super::entries::Entry;
use super::layout::{Layout, ask_for_origins};
use super::values::Values;
use super::{PairTable, triangle};
use crate::Hint;
use crate::columns::{column_name, period_column};
use crate::error::{Error, ErrorKind, Result};
use crate::file::Cell;
use crate::message::message;
use crate::note::{Notes, Tally};
use crate::numbers::{Absence, Numbers};
use crate::wording::quoted;
use crate::{Origin, Role};

/// How the matrix was filled.
pub(super) struct Filled {
    pub origin: Origin,
    /// Whether the table lists each pair in one direction only.
    pub is_triangle: bool,
    /// Whether it runs between all places alike, so that an id means one place wherever it stands.
    pub links_all_places: bool,
    /// The sites whose pair with the customer of the same id has a word such as `Inf` for a value.
    pub own_words: HashMap<usize, Absence>,
}

/// What one pass saw.
#[derive(Default)]
struct Pass {
    /// How many entries make sense only with sites first, and only with customers first.
    votes: [usize; 2],
    /// The first entry of known ids that is not a site and a customer in the order tried.
    misfit: Option<Error>,
    own_words: HashMap<usize, Absence>,
    skipped: Tally,
    repeated: Tally,
    negative: Tally,
}

impl Pass {
    fn vote(&mut self, entry: &Entry<'_>) {
        let [sites_first, customers_first] =
            [Origin::Sites, Origin::Customers].map(|origin| entry.pair(origin).is_some());
        self.votes[0] += usize::from(sites_first && !customers_first);
        self.votes[1] += usize::from(customers_first && !sites_first);
    }

    /// Whether the table runs from every place to every other, so that half of it is not needed.
    fn runs_both_ways(&self) -> bool {
        let [one, other] = self.votes;
        one.min(other) > 0 && one.min(other) * 2 >= one.max(other)
    }

    /// What the ids say that the first ones are.
    fn origin(&self) -> Option<Origin> {
        let [sites, customers] = self.votes;
        (sites != customers && !self.runs_both_ways()).then_some(if sites > customers {
            Origin::Sites
        } else {
            Origin::Customers
        })
    }
}

impl PairTable<'_> {
    /// Fills the matrix, with infinity for a blank value and NaN for a pair that the table omits.
    ///
    /// The first rows suggest which way round the table is, so that one pass is nearly always enough.
    pub(super) fn fill(&self, matrix: &mut Values, notes: &mut Notes<'_>) -> Result<Filled> {
        let stated = self.origin.filter(|_| !self.has_role_columns()).or(self.layout.stated_origin(&self.header));
        let is_binding = self.origin.is_some() || self.has_role_columns();
        let fallback = stated.unwrap_or(Origin::Sites);
        let verdict = |pass: &Pass| if is_binding { fallback } else { pass.origin().unwrap_or(fallback) };
        let mut numbers = Numbers::with_mark(self.request.decimal(Role::Pairs));
        let guess = verdict(&self.sample());
        let mut pass = self.pass(guess, matrix, &mut numbers, notes)?;
        let origin = verdict(&pass);
        if origin != guess {
            pass = self.pass(origin, matrix, &mut numbers, notes)?;
        }
        let has_opposites = pass.misfit.is_some() || self.ids.shared().next().is_some();
        let is_triangle = has_opposites && self.is_triangle(origin, matrix)?;
        if self.request.symmetric {
            self.mirror(origin, matrix, &mut numbers, notes)?;
        } else if let Some(misfit) = pass.misfit.take().filter(|_| !pass.runs_both_ways()) {
            let misfit = if is_triangle { misfit.with_advice(triangle::advice()) } else { misfit };
            if !self.request.skip_unknown_ids {
                return Err(misfit);
            }
            notes.warn(message![misfit.message(), "; such pairs were skipped"]);
        }
        if stated.is_none() && pass.origin().is_none() {
            let checked = self.check_symmetry(matrix, pass.runs_both_ways(), &mut numbers, notes);
            checked.map_err(|error| match error.kind() {
                ErrorKind::Ambiguous if is_triangle => error.with_advice(triangle::advice()),
                _ => error,
            })?;
        }
        for tally in [&pass.skipped, &pass.repeated, &pass.negative] {
            tally.summary().into_iter().for_each(|summary| notes.warn(summary));
        }
        let links_all_places = self.request.symmetric || pass.runs_both_ways();
        Ok(Filled { origin, is_triangle, links_all_places, own_words: pass.own_words })
    }

    fn has_role_columns(&self) -> bool {
        matches!(self.layout, Layout::Long { .. }) && self.layout.stated_origin(&self.header).is_some()
    }

    fn sample(&self) -> Pass {
        let mut sample = Pass::default();
        for row in self.table.preview.iter().filter(|row| row.number > self.header.number) {
            // A faulty row casts no vote, and is reported by the pass proper.
            let _ = self.entries(row, &mut |entry| {
                sample.vote(entry);
                Ok(ControlFlow::Continue(()))
            });
        }
        sample
    }

    fn pass(&self, origin: Origin, matrix: &mut Values, numbers: &mut Numbers, notes: &mut Notes<'_>) -> Result<Pass> {
        let mut pass = Pass::default();
        matrix.clear();
        self.scan(|entry| {
            pass.vote(entry);
            let Some((site, customer)) = entry.pair(origin) else {
                return self.set_aside(entry, origin, &mut pass).map(ControlFlow::Continue);
            };
            let (value, slot) = (self.value(entry, numbers, notes)?, matrix.get(site, customer));
            if let Some(absence) = value.is_infinite().then(|| Absence::of(entry.cell.text)).flatten() {
                if entry.is_own() && absence != Absence::Blank {
                    pass.own_words.insert(site, absence);
                }
                // The empty half of a triangle is left for the other half to fill.
                if self.request.symmetric && absence != Absence::Unreachable {
                    return Ok(ControlFlow::Continue(()));
                }
            }
            if value < 0.0 {
                pass.negative.add(|| format!("{}: {value} is negative, so serving the pair is a gain", self.at(entry)));
            }
            if slot.is_nan() {
                matrix.set(site, customer, value)?;
            } else if slot == value {
                pass.repeated.add(|| format!("{}: the pair is repeated, with the same value", self.at(entry)));
            } else {
                let earlier = if slot.is_finite() { slot.to_string() } else { "no value".to_owned() };
                let message = format!("duplicate pair: it has {} here and {earlier} earlier", quoted(entry.cell.text));
                return Err(self
                    .at(entry)
                    .error(ErrorKind::Ambiguous, message + &self.periods_of(entry).unwrap_or_default()));
            }
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(pass)
    }

    /// Where a pair repeats because a long table has a row for each year or the like, the words that say so.
    fn periods_of(&self, entry: &Entry<'_>) -> Option<String> {
        let Layout::Long { ends, .. } = self.layout else { return None };
        let first = self.table.find_row(&self.header, |row| ends.of(row, &self.ids) == entry.names)?;
        let second = self.table.find_row(&self.header, |row| row.number == entry.row)?;
        let name = column_name(&self.header, period_column(&self.header, [&first, &second])?);
        Some(format!(". The table seems to have a row for each {name}; keep the rows of one"))
    }

    /// Deals with an entry that is not a site and a customer.
    fn set_aside(&self, entry: &Entry<'_>, origin: Origin, pass: &mut Pass) -> Result<()> {
        let at = |end: usize| match &self.layout {
            Layout::Long { ends, .. } => self.at(entry).column(self.header.text(ends.columns()[end])),
            Layout::Wide { .. } => self.table.location().row([entry.row, self.header.number][end]),
        };
        if let Some(end) = entry.ids.iter().position(Option::is_none) {
            if let Some(problem) = (Cell { text: entry.names[end], stored: None }).uncalculated() {
                return Err(at(end).error(ErrorKind::Value, problem));
            }
            if !self.request.skip_unknown_ids {
                return Err(at(end).error(ErrorKind::Value, self.ids.explain_unknown(entry.names[end])));
            }
            pass.skipped
                .add(|| format!("{}: skipped a pair with the unknown id {}", at(end), quoted(entry.names[end])));
        } else if pass.misfit.is_none() {
            let site_end = usize::from(origin == Origin::Customers);
            let is_site = entry.ids[site_end].is_some_and(|id| id.site.is_some());
            let (end, role) = if is_site { (1 - site_end, "customer") } else { (site_end, "site") };
            pass.misfit =
                Some(at(end).error(ErrorKind::Value, format!("{} is not a {role}", quoted(entry.names[end]))));
        }
        Ok(())
    }

    /// Where the ids fit both ways round, the table was read with sites first. That is harmless if it is symmetric.
    fn check_symmetry(
        &self,
        matrix: &Values,
        runs_both_ways: bool,
        numbers: &mut Numbers,
        notes: &mut Notes<'_>,
    ) -> Result<()> {
        let mut difference = None;
        self.scan(|entry| {
            let Some((site, customer)) = entry.pair(Origin::Customers) else { return Ok(ControlFlow::Continue(())) };
            let (back, forth) = (self.value(entry, numbers, notes)?, matrix.get(site, customer));
            let is_close = (back - forth).abs() <= 1e-6 * back.abs().min(forth.abs());
            if is_close || !back.is_finite() && (self.request.symmetric || !forth.is_finite()) {
                return Ok(ControlFlow::Continue(()));
            }
            let other = if forth.is_finite() { forth.to_string() } else { "no value".to_owned() };
            difference =
                Some((self.at(entry), format!("{} this way and {other} the other way", quoted(entry.cell.text))));
            Ok(ControlFlow::Break(()))
        })?;
        let Some((location, values)) = difference else { return Ok(()) };
        // Between the same places, origin and destination only choose a direction of travel. Otherwise the wrong
        // way round would be a different problem altogether.
        let is_long = matches!(self.layout, Layout::Long { .. });
        if is_long && (runs_both_ways || self.shares_places(matrix)) {
            let flag = Hint::set("origins", "customers");
            notes.warn_at(
                &location,
                message![
                    "the pair has {values}; values from site to customer were used, and ",
                    flag,
                    " uses the others"
                ],
            );
            return Ok(());
        }
        let first = if is_long { "first ids" } else { "rows" };
        let message = message![
            "ambiguous: the pair has {values}, and the ids fit both as sites and as customers; ",
            ask_for_origins(first)
        ];
        Err(location.error(ErrorKind::Ambiguous, message))
    }
}
