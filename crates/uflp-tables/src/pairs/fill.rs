//! Putting a pair table's values into the matrix, the right way round.

use std::ops::ControlFlow;

use foldhash::HashMap;

use super::ends::Ends;
use super::entries::Entry;
use super::layout::Layout;
use super::shape::ask_for_origins;
use super::values::Values;
use super::{PairTable, triangle};
use crate::Hint;
use crate::account::Reason;
use crate::columns::{column_flag, column_name, period_column};
use crate::error::{Error, ErrorKind, Result};
use crate::file::{Cell, Fate, Ledger};
use crate::headers::{Field, names_measure};
use crate::message::message;
use crate::note::{Notes, Tally};
use crate::numbers::{Absence, Numbers, Spelling, is_blank, is_missing, pair_value_test};
use crate::wording::{counted, quoted};
use crate::{Message, Origin, Role};

/// How the matrix was filled.
pub(super) struct Filled {
    pub origin: Origin,
    /// Whether the table lists each pair in one direction only.
    pub is_triangle: bool,
    /// Whether it runs between all places alike, so that an id means one place wherever it stands.
    pub links_all_places: bool,
    /// The sites whose pair with the customer of the same id has a word such as `Inf` for a value.
    pub own_words: HashMap<usize, Absence>,
    pub numbers: Numbers,
    pub ledger: Ledger,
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
    ledger: Ledger,
}

impl Pass {
    fn vote(&mut self, entry: &Entry<'_>) {
        let [sites_first, customers_first] =
            [Origin::Sites, Origin::Customers].map(|origin| entry.fit(origin).is_some());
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
        let stated = self.origin.filter(|_| !self.has_role_columns()).or(self.shaped.stated_origin());
        let is_binding = self.origin.is_some() || self.has_role_columns();
        let fallback = stated.unwrap_or(Origin::Sites);
        let verdict = |pass: &Pass| if is_binding { fallback } else { pass.origin().unwrap_or(fallback) };
        let mut numbers = Numbers::new(self.heading_of_values(), self.request.decimal(Role::Pairs));
        let guess = verdict(&self.sample());
        let mut pass = self.pass(guess, matrix, &mut numbers, notes)?;
        let origin = verdict(&pass);
        if origin != guess {
            pass = self.pass(origin, matrix, &mut numbers, notes)?;
        }
        let has_opposites = pass.misfit.is_some() || self.ids.shared().next().is_some();
        let is_triangle = has_opposites && !self.request.has_covers() && self.is_triangle(origin, matrix)?;
        if self.request.symmetric {
            self.mirror(origin, matrix, &mut numbers, notes)?;
        } else if let Some(misfit) = pass.misfit.take().filter(|_| !pass.runs_both_ways()) {
            let misfit = if is_triangle { misfit.with_advice(triangle::advice()) } else { misfit };
            if !self.request.skip_unknown_ids {
                return Err(misfit);
            }
            notes.caution(message![misfit.message(), "; such pairs were skipped"]);
        }
        if stated.is_none() && pass.origin().is_none() {
            let checked = self.check_symmetry(matrix, pass.runs_both_ways(), &mut numbers, notes);
            checked.map_err(|error| match error.kind() {
                ErrorKind::Ambiguous if is_triangle => error.with_advice(triangle::advice()),
                _ => error,
            })?;
        }
        for tally in [&pass.skipped, &pass.repeated, &pass.negative] {
            tally.summary().into_iter().for_each(|summary| notes.caution(summary));
        }
        let links_all_places = self.request.symmetric || pass.runs_both_ways();
        Ok(Filled { origin, is_triangle, links_all_places, own_words: pass.own_words, numbers, ledger: pass.ledger })
    }

    /// The header of the column of values, or the corner of a matrix.
    fn heading_of_values(&self) -> &str {
        match self.layout {
            Layout::Long { value, .. } => value.map_or("", |column| self.header.text(column)),
            Layout::Wide { label, .. } => self.header.text(label),
        }
    }

    fn has_role_columns(&self) -> bool {
        matches!(self.layout, Layout::Long { ends: Ends::Roles(_), .. })
    }

    fn sample(&self) -> Pass {
        let mut sample = Pass::default();
        for row in self.table.preview[1..].iter().filter(|row| self.fate_without_pairs(row).is_none()) {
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
        pass.ledger = self.table.read(self.header, |row, ledger| {
            if let Some(fate) = self.fate_without_pairs(row) {
                return Ok(fate);
            }
            let (mut is_used, mut first_reason) = (false, None);
            let _ = self.entries(row, &mut |entry| {
                pass.vote(entry);
                let Some(pair) = entry.pair(origin) else {
                    let reason = self.set_aside(entry, origin, &mut pass)?;
                    if self.request.symmetric && entry.mirrored(origin).is_some() {
                        is_used = true;
                    } else if self.fate_of_heading(entry.ids[1], origin) == Fate::Used {
                        first_reason.get_or_insert(reason);
                        if !entry.cell.text.is_empty() {
                            ledger.leave_out_cell(reason);
                        }
                    }
                    return Ok(ControlFlow::Continue(()));
                };
                is_used = true;
                let value = self.value(entry, numbers, notes)?;
                self.put(entry, pair, value, matrix, &mut pass).map(ControlFlow::Continue)
            })?;
            Ok(if is_used { Fate::Used } else { Fate::LeftOut(first_reason.unwrap_or(Reason::NoPair)) })
        })?;
        Ok(pass)
    }

    fn put(
        &self,
        entry: &Entry<'_>,
        (site, customer): (usize, usize),
        value: f64,
        matrix: &mut Values,
        pass: &mut Pass,
    ) -> Result<()> {
        if let Some(absence) = value.is_infinite().then(|| Absence::of(entry.cell.text)).flatten() {
            if entry.is_own() && absence != Absence::Blank {
                pass.own_words.insert(site, absence);
            }
            // The empty half of a triangle is left for the other half to fill.
            if self.request.symmetric && absence != Absence::Unreachable {
                return Ok(());
            }
        }
        if value < 0.0 {
            pass.negative.add(|| format!("{}: {value} is negative, so serving the pair is a gain", self.at(entry)));
        }
        let slot = matrix.get(site, customer);
        if slot.is_nan() {
            return matrix.set(site, customer, value);
        }
        if slot == value {
            pass.repeated.add(|| format!("{}: the pair is repeated, with the same value", self.at(entry)));
            return Ok(());
        }
        let message =
            message!["duplicate pair: it has ", quoted(entry.cell.text), " here and ", self.shown(slot), " earlier"];
        Err(self.at(entry).error(ErrorKind::Ambiguous, message![message, self.advice_on_repeats(entry)]))
    }

    /// A value that has been read, in a message.
    fn shown(&self, value: f64) -> String {
        match (self.request.has_covers(), value.is_finite()) {
            (true, true) => "yes".to_owned(),
            (true, false) => "no".to_owned(),
            (false, true) => value.to_string(),
            (false, false) => "no value".to_owned(),
        }
    }

    /// Where a pair repeats in a long table: the column that tells its rows apart, such as a year.
    fn advice_on_repeats(&self, entry: &Entry<'_>) -> Message {
        let Layout::Long { ends, value } = self.layout else { return Message::default() };
        let first = self.table.find_row(self.header, |row| ends.of(row, self.clues.is_id) == entry.names);
        let second = self.table.find_row(self.header, |row| row.number == entry.row);
        let selection = first.zip(second).and_then(|(first, second)| {
            let is_label = |column: &usize| {
                Some(*column) != value
                    && first.text(*column) != second.text(*column)
                    && !first.text(*column).contains(char::is_numeric)
            };
            let column = period_column(self.header, [&first, &second]).or((0..self.header.len()).find(is_label))?;
            let table = self.request.name_of(Role::Pairs);
            let flag = Hint::only(table, &column_flag(self.header, column), first.text(column));
            let name = column_name(self.header, column);
            Some(message![". The table seems to have a row for each {name}; keep the rows of one, as with ", flag])
        });
        message![selection.unwrap_or_default(), self.shaped.matrix_advice(self.request)]
    }

    /// Gives the blank cells the value that the request says that they stand for.
    pub(super) fn fill_blanks(&self, matrix: &mut Values, filled: &mut Filled, notes: &mut Notes<'_>) -> Result<()> {
        let Some(text) = self.request.blank(Role::Pairs, Field::Value).filter(|text| !is_missing(text)) else {
            return Ok(());
        };
        if !pair_value_test(self.request.has_covers())(text) {
            let flag = |value| Hint::blank(self.request.name_of(Role::Pairs), "value", value);
            let message = message![flag(text), " names no value; to leave the blank pairs out, pass ", flag("inf")];
            return Err(self.table.location().error(ErrorKind::Setting, message));
        }
        // A plain number is in the unit of the table, even if each of its cells spells that out.
        let mut plain = Numbers::new("", filled.numbers.mark);
        let is_plain = Spelling::of(text).is_some_and(|spelling| spelling.unit.is_empty());
        let numbers = if is_plain { &mut plain } else { &mut filled.numbers };
        let (cell, mut count) = (Cell { text, stored: text.parse().ok() }, 0);
        self.scan(|entry| {
            if let Some((site, customer)) = entry.pair(filled.origin)
                && is_blank(entry.cell.text)
                && !matrix.get(site, customer).is_finite()
            {
                matrix.set(site, customer, self.value(&Entry { cell, ..*entry }, numbers, notes)?)?;
                count += 1;
            }
            Ok(ControlFlow::Continue(()))
        })?;
        notes.tell(self.table.location().says(format!("took {} for {}", quoted(text), counted(count, "blank value"))));
        Ok(())
    }

    /// Deals with an entry that is not a site and a customer of the problem, and says why it is not.
    fn set_aside(&self, entry: &Entry<'_>, origin: Origin, pass: &mut Pass) -> Result<Reason> {
        if entry.fit(origin).is_some() {
            return Ok(Reason::PlaceLeftOut);
        }
        let at = |end: usize| match &self.layout {
            Layout::Long { ends, .. } => self.at(entry).column(self.header.text(ends.columns()[end])),
            Layout::Wide { .. } => self.table.location().row([entry.row, self.header.number][end]),
        };
        if let Some(end) = entry.ids.iter().position(Option::is_none) {
            if let Some(problem) = (Cell { text: entry.names[end], stored: None }).uncalculated() {
                return Err(at(end).error(ErrorKind::Value, problem));
            }
            if !self.request.skip_unknown_ids {
                let unknown = self.ids.explain_unknown(entry.names[end], self.advice_on_ids(entry.names[end]));
                return Err(at(end).error(ErrorKind::Value, unknown));
            }
            pass.skipped
                .add(|| format!("{}: skipped a pair with the unknown id {}", at(end), quoted(entry.names[end])));
            return Ok(Reason::UnknownId);
        }
        if pass.misfit.is_none() {
            let site_end = usize::from(origin == Origin::Customers);
            let is_site = entry.ids[site_end].is_some_and(|id| id.site.is_some());
            let (end, role) = if is_site { (1 - site_end, "customer") } else { (site_end, "site") };
            let name = entry.names[end];
            let ignore = Hint::ignore(self.request.name_of(Role::Pairs), name);
            let as_margin =
                self.shaped.is_wide().then(|| message!["if it is no place at all, such as a total, pass ", ignore]);
            let misfit = at(end).error(ErrorKind::Value, format!("{} is not a {role}", quoted(name)));
            pass.misfit = Some(self.advice_on_ids(name).or(as_margin).into_iter().fold(misfit, Error::with_advice));
        }
        Ok(Reason::NoPair)
    }

    /// For a text that is no id of its kind: the column of the places that has it, or else a further one of this table
    /// that has known ids.
    fn advice_on_ids(&self, text: &str) -> Option<Message> {
        (self.other_ids)(&[text]).or_else(|| {
            let Layout::Long { ends, value } = self.layout else { return None };
            let sample = self.clues.sample(self.table);
            let is_spare = |&column: &usize| !ends.columns().contains(&column) && value != Some(column);
            let holds_ids = |&column: &usize| {
                !names_measure(self.header.text(column)) && sample.cells(column).all(self.clues.is_id)
            };
            let column = (0..self.header.len()).filter(is_spare).find(holds_ids)?;
            let (name, table) = (column_name(self.header, column), self.request.name_of(Role::Pairs));
            let [site, customer] = ["site", "customer"].map(|field| Hint::column(table, field, "HEADER"));
            Some(message![
                "{name} holds known ids, so if the wrong columns are read, name the right ones with ",
                site,
                " ",
                customer
            ])
        })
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
            let other = self.shown(forth);
            difference =
                Some((self.at(entry), format!("{} this way and {other} the other way", quoted(entry.cell.text))));
            Ok(ControlFlow::Break(()))
        })?;
        let Some((location, values)) = difference else { return Ok(()) };
        // Between the same places, origin and destination only choose a direction of travel. Otherwise the wrong
        // way round would be a different problem altogether.
        let is_long = matches!(self.layout, Layout::Long { .. });
        if is_long && (runs_both_ways || self.shares_places(matrix)) {
            let [same, other] = ["sites", "customers"].map(|origin| Hint::set("origins", origin));
            notes.warn_at(
                &location,
                message![
                    "the pair has {values}; values from site to customer were used; ",
                    same,
                    " confirms that, and ",
                    other,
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
