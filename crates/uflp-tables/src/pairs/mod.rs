//! Tables of distances or costs. Their text is streamed, and never held whole.

mod entries;
mod fill;
mod header;
mod ids;
mod layout;
mod numbered;
mod outline;
mod own;
mod shape;
mod sides;
mod triangle;
mod values;

use self::ids::Ids;
use self::layout::{Ends, Layout};
pub(crate) use self::outline::Outline;
pub(crate) use self::values::Values;
use crate::columns::note_twins;
use crate::error::{ErrorKind, Result};
use crate::file::{Row, Table};
use crate::headers::{Derived, Field, Header};
use crate::message::message;
use crate::note::Notes;
use crate::numbers::Evidence;
use crate::wording::{counted, listed, quoted};
use crate::{Coordinates, DecimalMark, Hint, Message, Note, Origin, Place, Request, Role};

/// What a table of pairs is read against.
pub(crate) struct Setup<'a> {
    pub request: &'a Request,
    /// The sites and the customers.
    pub places: [&'a [Place]; 2],
    pub coordinates: Option<Coordinates>,
    /// For each of the two, the advice to give if a number could mean its row or its index.
    pub rival_numberings: [Option<Message>; 2],
    /// Gives the decimal mark of the other tables that have a given separator.
    pub nearby_mark: &'a dyn Fn(Option<u8>) -> Option<DecimalMark>,
}

enum Source<'a> {
    /// The ways to read a file, among which the ids choose.
    Unknown(Vec<Table>),
    Outlined(&'a Outline),
}

struct PairTable<'a> {
    request: &'a Request,
    coordinates: Option<Coordinates>,
    ids: Ids<'a>,
    table: Table,
    header: Row,
    layout: Layout,
    /// What the first ids are, if that is settled beforehand.
    origin: Option<Origin>,
    /// The labels of rows that hold amounts or sums, and are no places.
    other_rows: Vec<String>,
    nearby_mark: Option<DecimalMark>,
}

/// The decimal mark of the first rows under this separator, as a hint for the places, which are read first.
///
/// The layout is not known yet, so what may be an id such as `0410.1` is passed over.
pub(crate) fn previewed_mark(
    candidates: &[Table],
    separator: Option<u8>,
    is_id: impl Fn(&str) -> bool,
) -> Option<DecimalMark> {
    const COLUMNS: usize = 50;
    let table = candidates.iter().find(|table| separator.is_some() && table.separator() == separator)?;
    let mut evidence = vec![Evidence::default(); COLUMNS];
    for row in &table.preview {
        let values = (if row.len() > 2 { 2 } else { 1 })..row.len().min(COLUMNS);
        for column in values.filter(|&column| !is_id(row.text(column))) {
            evidence[column].observe(row.cell(column), row.number);
        }
    }
    Evidence::agreed(&evidence)
}

/// Reads the table into `matrix`, where a pair without a finite value cannot be served. `outline` is there if some places
/// were taken from the table itself.
///
/// A table whose ids are not those of the places is read again in case it goes by their row numbers.
pub(crate) fn read(
    candidates: Vec<Table>,
    outline: Option<Outline>,
    setup: &Setup<'_>,
    matrix: &mut Values,
    notes: &mut Notes<'_>,
) -> Result<()> {
    if let Some(outline) = outline {
        return match numbered::read(&outline, setup, matrix, notes) {
            Some(result) => result,
            None => read_outlined(&outline, outline.origin, setup, setup.places, matrix, notes),
        };
    }
    let mut held: Vec<Note> = Vec::new();
    let origin = setup.request.origin;
    let by_id = read_by_id(
        Source::Unknown(candidates.clone()),
        origin,
        setup,
        setup.places,
        matrix,
        &mut Notes(&mut |note| held.push(note)),
    );
    if by_id
        .as_ref()
        .is_err_and(|error| matches!(error.kind(), ErrorKind::Column | ErrorKind::Value | ErrorKind::Ambiguous))
    {
        let ids = Ids::new(setup.places[0], setup.places[1]);
        let outline = Outline::new(candidates, setup.request, &|text| ids.contains(text), &mut Notes(&mut drop));
        if let Some(result) = outline.ok().and_then(|outline| numbered::read(&outline, setup, matrix, notes)) {
            return result;
        }
    }
    held.into_iter().for_each(&mut *notes.0);
    by_id
}

fn read_outlined(
    outline: &Outline,
    origin: Option<Origin>,
    setup: &Setup<'_>,
    places: [&[Place]; 2],
    matrix: &mut Values,
    notes: &mut Notes<'_>,
) -> Result<()> {
    read_by_id(Source::Outlined(outline), origin, setup, places, matrix, notes)
}

fn read_by_id(
    source: Source<'_>,
    origin: Option<Origin>,
    &Setup { request, coordinates, nearby_mark, .. }: &Setup<'_>,
    [sites, customers]: [&[Place]; 2],
    matrix: &mut Values,
    notes: &mut Notes<'_>,
) -> Result<()> {
    let ids = Ids::new(sites, customers);
    let ((table, header, layout), other_rows) = match source {
        Source::Unknown(candidates) => (header::lay_out(candidates, &ids, request, notes)?, Vec::new()),
        Source::Outlined(outline) => (header::lay_out_as(outline, &ids, request)?, outline.other_rows()),
    };
    let nearby_mark = nearby_mark(table.separator());
    let pairs = PairTable { request, coordinates, ids, table, header, layout, origin, other_rows, nearby_mark };

    let filled = pairs.fill(matrix, notes);
    pairs.table.note_encoding(notes);
    let filled = filled?;
    let (file, columns) = (pairs.table.location(), pairs.layout.describe(&pairs.header, filled.origin));
    let given = matrix.finite_count();
    if given == 0 {
        return Err(
            file.error(ErrorKind::Value, format!("no pair of a site and a customer has a value, with {columns}"))
        );
    }
    notes.tell(format!("{file}: {}, with {columns}", counted(given, "pair")));
    pairs.note_doubtful_columns(notes);
    pairs.fill_own_pairs(matrix, &filled, notes)?;
    pairs.note_missing_pairs(matrix, filled.is_triangle, notes);
    Ok(())
}

impl PairTable<'_> {
    fn note_missing_pairs(&self, matrix: &Values, is_triangle: bool, notes: &mut Notes<'_>) {
        let (sites, all) = (self.ids.sites.len(), matrix.pair_count());
        let Some(first) = (0..all).find(|pair| !matrix.get(pair % sites, pair / sites).is_finite()) else { return };
        let mut is_used = vec![false; sites];
        matrix.for_each(|site, _, value| is_used[site] |= value.is_finite());
        let (file, missing, (site, customer)) =
            (self.table.location(), all - matrix.finite_count(), (first % sites, first / sites));
        let (site, customer) = (quoted(&self.ids.sites[site].id), quoted(&self.ids.customers[customer].id));
        let hint = if is_triangle && !self.request.symmetric {
            message!["; ", triangle::advice()]
        } else {
            Message::default()
        };
        notes.warn_at(
            &file,
            message![
                "missing or blank, and so cannot be served: {missing} of {all} pairs, such as site {site} with \
                 customer {customer}",
                hint
            ],
        );
        let unused =
            listed(self.ids.sites.iter().zip(is_used).filter(|(_, used)| !used).map(|(site, _)| site.id.as_str()));
        if !unused.is_empty() {
            notes.warn_at(&file, format!("these sites have no pair at all: {unused}"));
        }
    }

    /// Warns where the headers suggest that the columns are not what the flags take them for.
    fn note_doubtful_columns(&self, notes: &mut Notes<'_>) {
        let Layout::Long { ends, value } = self.layout else {
            return self.table.note_doubtful_formulas(&self.header, |_| true, notes);
        };
        self.table.note_doubtful_formulas(&self.header, |column| column == value, notes);
        for (field, column) in [Field::Site, Field::Customer].into_iter().zip(ends.columns()) {
            if self.request.column(Role::Pairs, field).is_none() {
                let flag = |value: &str| Hint::column(self.request.name_of(Role::Pairs), field.name(), value);
                note_twins(&self.table, &self.header, flag, column, notes);
            }
        }
        let as_total =
            || message!["is taken as a total cost; ", Hint::new("distances"), " would multiply it by demand"];
        let (file, text) = (self.table.location(), quoted(self.header.text(value)));
        let name = Header::new(self.header.text(value));
        let has_column = |spellings| self.header.filled().any(|(_, text)| Header::new(text).is(spellings));
        if self.request.column(Role::Pairs, Field::Value).is_none() {
            let is_cost = name.has("cost costs") && !has_column("networkcost");
            if let Some(derived) = name.derived() {
                let doubt = match (derived, self.request.has_total_costs()) {
                    (Derived::PerUnit, false) => None,
                    (Derived::PerUnit, true) => Some(as_total()),
                    _ => Some("is taken as the value of each pair, but seems to be a rate or a rank".into()),
                };
                doubt.into_iter().for_each(|doubt| notes.warn_at(&file, message!["{text} ", doubt]));
            } else if self.request.has_total_costs()
                && (name.has("distance km miles time") || has_column("networkcost"))
            {
                notes.warn_at(&file, message!["{text} ", as_total()]);
            } else if !self.request.has_total_costs() && is_cost {
                notes.warn_at(
                    &file,
                    message!["{text} is multiplied by demand; if it holds total costs, use ", Hint::new("costs")],
                );
            }
        }
        let is_numbered =
            matches!(ends, Ends::Travel([from, _]) if Header::new(self.header.text(from)).is("originid originoid"));
        if is_numbered && has_column("destinationrank") {
            notes.warn_at(&file, "ArcGIS numbers origins and destinations itself; check that its numbers are your ids");
        }
    }
}
