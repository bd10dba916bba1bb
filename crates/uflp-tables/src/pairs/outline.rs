//! The labels of a pair table, from which the sites or the customers are taken where they have no table of their own.

use foldhash::{HashMap, HashSet};

use super::clues::Clues;
use super::shape::{Shape, Shaped, ask_for_origins};
use super::sides::{Collected, Margin, Side, collect_long, collect_wide};
use crate::account::Reason;
use crate::columns::find_named;
use crate::error::{ErrorKind, Result};
use crate::file::{Cell, Fate, Row, Table};
use crate::headers::{Field, Header, Label};
use crate::message::message;
use crate::note::Notes;
use crate::wording::{listed, quoted};
use crate::{Doubt, Hint, Origin, Request, Role};

pub(crate) struct Outline {
    pub(super) shaped: Shaped,
    /// The rows or the origins, then the columns or the destinations.
    pub(super) sides: [Side; 2],
    /// The columns of a wide table that are places.
    pub(super) place_columns: Vec<usize>,
    /// What the first side is, where the table or the request says so.
    pub(super) origin: Option<Origin>,
    /// The labels of rows and columns that are neither places nor amounts.
    asides: Vec<String>,
    /// Amounts that could not be used.
    unread: Vec<String>,
    /// The titles of the margins that the places have taken their amounts from.
    read_margins: Vec<String>,
    /// The sides whose labels are places only because the table has them.
    pub(super) supplied: Vec<Role>,
}

impl Outline {
    /// `is_id` tells the ids of whichever tables of places there are.
    pub(crate) fn new(
        candidates: Vec<Table>,
        request: &Request,
        is_id: &dyn Fn(&str) -> bool,
        notes: &mut Notes<'_>,
    ) -> Result<Self> {
        let clues = Clues { request, is_id, has_all_ids: false };
        let shaped = Shaped::find(candidates, clues, notes)?;
        let (table, stated) = (&shaped.table, shaped.stated_origin());
        let judge = |text: &str| {
            let is_chosen = |&role: &Role| {
                let choices = Field::of(role).iter().filter_map(|&field| request.column(role, field));
                request.path(role).is_none()
                    && choices.into_iter().any(|it| find_named(&Row::of_texts(0, [text]), it).is_some())
            };
            let chosen = || [Role::Sites, Role::Customers].into_iter().find(is_chosen).map(Label::Amount);
            if is_id(text) { Label::Place } else { chosen().unwrap_or_else(|| Label::of(text)) }
        };
        let (Collected { mut sides, place_columns, asides, unread }, origin) = match shaped.shape {
            Shape::Long(ends) => (collect_long(table, ends, clues, &judge)?, stated.or(request.origin)),
            Shape::Wide { label } => (collect_wide(table, label, clues, &judge)?, request.origin.or(stated)),
        };
        if sides.iter().any(|side| side.labels.is_empty()) {
            return Err(table.location().error(ErrorKind::Value, "found no pairs of a site and a customer"));
        }
        sides.iter_mut().zip(shaped.is_positional).for_each(|(side, is_positional)| side.is_positional = is_positional);
        let (read_margins, supplied) = (Vec::new(), Vec::new());
        let outline = Self { shaped, sides, place_columns, origin, asides, unread, read_margins, supplied };
        outline.note_doubtful_labels(clues, notes);
        Ok(outline)
    }

    fn is_wide(&self) -> bool {
        self.shaped.is_wide()
    }

    /// Warns of labels that were passed over and could be places, and of places that could be something else.
    fn note_doubtful_labels(&self, Clues { request, is_id, .. }: Clues<'_>, notes: &mut Notes<'_>) {
        let ignore = |label| Hint::ignore(request.name_of(Role::Pairs), label);
        let file = self.shaped.table.location();
        let asides = self.asides.iter().filter(|label| !(self.is_wide() && Header::new(label).is_total()));
        if let Some(first) = asides.clone().next() {
            let asides = listed(asides.map(String::as_str));
            let advice = message!["rename any that is one, and confirm the others, as with ", ignore(first)];
            notes.warn_at(&file, message!["not read as places: {asides}; ", advice]);
        }
        let mut told = None;
        for side in self.sides.iter().filter(|_| self.is_wide()) {
            // Labels that start alike, as "Demand 1" and "Demand 2" do, are a series of places.
            let mut series = HashMap::<&str, Vec<&str>>::default();
            for label in side.labels.iter().filter(|label| !is_id(label) && Header::new(label).may_be_no_place()) {
                let start = label.split(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default();
                series.entry(start).or_default().push(label);
            }
            if let Some(label) = series.values().filter(|labels| labels.len() == 1).map(|labels| labels[0]).min()
                && told.replace(label) != Some(label)
            {
                let advice =
                    message!["if it is none, pass ", ignore(label), ", or head it demand, fixed cost or capacity"];
                notes.doubt_at(Doubt::Places, &file, message![quoted(label), " is read as a place; ", advice]);
            }
        }
    }

    /// Whether every label is one of these, and there are no amounts that the sites would lose.
    pub(crate) fn has_only(&self, is_id: impl Fn(&str) -> bool) -> bool {
        self.sides
            .iter()
            .all(|side| side.margins.is_empty() && (side.is_positional || side.labels.iter().all(|it| is_id(it))))
    }

    /// What becomes of a row with this label, if it holds no pairs.
    pub(super) fn fate_of_row(&self, label: &str) -> Option<Fate> {
        if self.is_wide() && self.sides[1].margins.iter().any(|margin| margin.title == label) {
            return Some(if self.reads_margin(label) { Fate::Used } else { Fate::LeftOut(Reason::NoField) });
        }
        let reason = || if Header::new(label).is_total() { Reason::Summary } else { Reason::NoPlace };
        self.asides.iter().any(|aside| aside == label).then(|| Fate::LeftOut(reason()))
    }

    pub(super) fn reads_margin(&self, title: &str) -> bool {
        self.read_margins.iter().any(|read| read == title)
    }

    /// Records that the places of one role come from this table, with the amounts under these headers.
    pub(crate) fn supply<'a>(&mut self, role: Role, headers: impl Iterator<Item = &'a str>) {
        self.supplied.push(role);
        self.read_margins.extend(headers.map(str::to_owned));
    }

    /// Settles which side is the sites, given the ids of one table of places if there is one. Returns whether both
    /// sides are the same places, so that either may be.
    pub(crate) fn orient(&mut self, given: Option<(Role, &[String])>, request: &Request) -> Result<bool> {
        let [first, second] = &self.sides;
        let shared = first.labels.iter().filter(|label| second.index.contains_key(*label)).count();
        let are_equal = shared == first.labels.len() && shared == second.labels.len();
        if shared > 0 && request.symmetric && !are_equal {
            let all: Vec<String> = [&first.labels[..], &second.labels].concat();
            if self.sides[1].margins.is_empty() {
                (self.sides[1].labels, self.sides[1].index, self.sides[1].lines) = Default::default();
            }
            self.sides.iter_mut().for_each(|side| all.iter().for_each(|label| _ = side.add(label)));
            return Ok(true);
        }
        let with_first =
            |role, is_first: bool| if (role == Role::Sites) == is_first { Origin::Sites } else { Origin::Customers };
        let by_ids = given.and_then(|(role, ids)| {
            let ids: HashSet<&str> = ids.iter().map(String::as_str).collect();
            // A table that goes by row number shows its sides by their lengths.
            let [one, other] = [first, second].map(|side| (side.labels.len() == ids.len(), overlap(side, &ids)));
            let [one, other] =
                if one.1.max(other.1) > 0.5 { [one.1, other.1] } else { [one, other].map(|it| it.1 + f64::from(it.0)) };
            (one != other).then(|| with_first(role, one > other))
        });
        let mut by_margins = [true, false]
            .into_iter()
            .zip(&self.sides)
            .flat_map(|(is_first, side)| side.margins.iter().map(move |margin| with_first(margin.role, is_first)));
        let by_margins = by_margins.next().filter(|&origin| by_margins.all(|other| other == origin));
        self.origin = self.origin.or(by_ids).or(by_margins);
        if self.origin.is_some() || are_equal {
            return Ok(are_equal);
        }
        let question = ask_for_origins(if self.is_wide() { "rows" } else { "first ids" });
        let examples = [first, second].map(|side| &side.labels[0]);
        let [first, second] = if examples[0] == examples[1] {
            [first, second].map(|side| format!("the {} in {}", quoted(examples[0]), quoted(&side.title)))
        } else {
            examples.map(|label| quoted(label))
        };
        let message = message!["cannot tell whether {first} or {second} is the site; ", question];
        let error = self.shaped.table.location().error(ErrorKind::Ambiguous, message);
        let both_ways = message![
            "if an id is one place at either end and each pair holds both ways, pass ",
            Hint::new("symmetric")
        ];
        Err(if shared > 0 && !self.is_wide() { error.with_advice(both_ways) } else { error })
    }

    /// The table of sites or of customers that the labels and their amounts make.
    ///
    /// A line that repeats another's label is a row too, if its amounts differ or if repeats are summed.
    pub(crate) fn table_of(&self, role: Role, request: &Request) -> Table {
        let side = self.side_of(role);
        let margins: Vec<&Margin> = side.margins.iter().filter(|margin| margin.role == role).collect();
        let titles = margins.iter().map(|margin| margin.title.as_str());
        let mut rows = vec![Row::of_texts(1, [side.title.as_str()].into_iter().chain(titles))];
        let without_lines = side.lines.iter().max().map_or(0, |last| last + 1)..side.labels.len();
        let mut first_lines = HashMap::<usize, usize>::default();
        for (line, label) in side.lines.iter().copied().chain(without_lines).enumerate() {
            let first = *first_lines.entry(label).or_insert(line);
            let is_summed = role == Role::Customers && request.sum_repeats;
            if first != line && !is_summed && margins.iter().all(|it| it.cells.text(line) == it.cells.text(first)) {
                continue;
            }
            let mut row = Row::of_texts(rows.len() as u64 + 1, []);
            row.set(0, Cell { text: &side.labels[label], stored: None });
            margins.iter().zip(1..).for_each(|(margin, column)| row.set(column, margin.cells.cell(line)));
            rows.push(row);
        }
        Table::of_rows(rows, self.shaped.table.location())
    }

    /// 0 if the places of a role are the rows or the origins, and 1 if they are the columns or the destinations.
    pub(super) fn end_of(&self, role: Role) -> usize {
        usize::from((role == Role::Sites) != (self.origin != Some(Origin::Customers)))
    }

    fn side_of(&self, role: Role) -> &Side {
        &self.sides[self.end_of(role)]
    }

    /// Warns of amounts in the table that are not read. `taken` are the roles whose places come from it.
    pub(crate) fn note_unread(&self, taken: &[Role], request: &Request, notes: &mut Notes<'_>) {
        let is_read = |title: &String| {
            taken.iter().any(|&role| self.side_of(role).margins.iter().any(|it| it.role == role && it.title == *title))
        };
        let titles = self.sides.iter().flat_map(|side| &side.margins).map(|margin| &margin.title).chain(&self.unread);
        if let Some(title) = titles.into_iter().find(|title| !is_read(title)) {
            let advice = "amounts are read from the table of sites or customers, or from here if there is none and each has one value";
            let (flag, title) = (Hint::ignore(request.name_of(Role::Pairs), title), quoted(title));
            notes.warn_at(
                &self.shaped.table.location(),
                message!["{title} is not read; {advice}. ", flag, " confirms that"],
            );
        }
    }
}

/// The share of the labels and the ids together that are both.
fn overlap(side: &Side, ids: &HashSet<&str>) -> f64 {
    let shared = side.labels.iter().filter(|label| !side.is_positional && ids.contains(label.as_str())).count();
    shared as f64 / (side.labels.len() + ids.len() - shared).max(1) as f64
}
