//! Tables of distances or costs. Their text is streamed, and never held whole.

mod account;
mod clues;
mod doubts;
mod ends;
mod entries;
mod fill;
mod ids;
mod layout;
mod matrix;
mod numbered;
mod oddities;
mod outline;
mod own;
mod shape;
mod sides;
mod stacked;
mod triangle;
mod value_column;
mod values;

use self::clues::Clues;
use self::ids::Ids;
use self::layout::Layout;
pub(crate) use self::outline::Outline;
use self::shape::Shaped;
pub(crate) use self::values::Values;
use crate::distance::Unit;
use crate::error::{Error, ErrorKind, Result};
use crate::file::{Row, Table};
use crate::note::Notes;
use crate::numbers::{Evidence, is_number};
use crate::selection::check_ignored;
use crate::wording::counted;
use crate::{Account, Coordinates, DecimalMark, Message, Origin, Place, Request, Role};

/// What a table of pairs is read against.
pub(crate) struct Setup<'a> {
    pub request: &'a Request,
    /// The sites and the customers.
    pub places: [&'a [Place]; 2],
    /// The ids of those that the request leaves out, whose pairs are left out with them.
    pub left_out: [&'a [String]; 2],
    pub coordinates: Option<Coordinates>,
    /// Whether any demand is other than 1.
    pub has_demands: bool,
    /// Gives the advice on a further column of the places that holds some of the texts, which are no ids.
    pub other_ids: &'a dyn Fn(&[&str]) -> Option<Message>,
    /// For each of the two, the advice to give if a number could mean its row or its index.
    pub rival_numberings: [Option<Message>; 2],
    /// Gives the decimal mark of the other tables that have a given separator.
    pub nearby_mark: &'a dyn Fn(Option<u8>) -> Option<DecimalMark>,
}

/// What a pair table says beside its values.
pub(crate) struct PairList {
    pub account: Account,
    /// That of the values, if they or their header state it.
    pub unit: Option<&'static str>,
}

struct PairTable<'a> {
    request: &'a Request,
    coordinates: Option<Coordinates>,
    has_demands: bool,
    other_ids: &'a dyn Fn(&[&str]) -> Option<Message>,
    ids: &'a Ids<'a>,
    clues: Clues<'a>,
    shaped: &'a Shaped,
    table: &'a Table,
    header: &'a Row,
    layout: Layout,
    /// Its labels and margins, if those were collected first.
    outline: Option<&'a Outline>,
    /// What the first ids are, if that is settled beforehand.
    origin: Option<Origin>,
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
) -> Result<PairList> {
    let (request, ids) = (setup.request, Ids::new(setup.places, setup.left_out));
    if let Some(outline) = outline {
        return numbered::read(&outline, setup, matrix, notes).unwrap_or_else(|| {
            read_by_id(&outline.shaped, Some(&outline), outline.origin, &ids, setup, matrix, notes)
        });
    }
    let is_id = |text: &str| ids.contains(text);
    let clues = Clues { request, is_id: &is_id, has_all_ids: true };
    let mut has_ids_on_top = false;
    let (by_id, held) = Notes::holding(|notes| {
        let shaped = Shaped::find(candidates.clone(), clues, notes)?;
        shaped.require_ids(clues).map_err(|error| explain_missing_ids(error, &shaped, &ids, setup))?;
        has_ids_on_top = shaped.is_wide() && shaped.header().filled().any(|(_, text)| is_id(text) && !is_number(text));
        read_by_id(&shaped, None, request.origin, &ids, setup, matrix, notes)
    });
    let is_misread =
        |error: &Error| matches!(error.kind(), ErrorKind::Column | ErrorKind::Value | ErrorKind::Ambiguous);
    let is_question = |result: &Result<PairList>| result.as_ref().is_err_and(|it| it.kind() == ErrorKind::Ambiguous);
    if by_id.as_ref().is_err_and(is_misread) {
        let (by_number, held) = Notes::holding(|notes| {
            let outline = Outline::new(candidates, request, &is_id, notes).ok()?;
            if outline.shaped.is_positional.contains(&true) && numbered::goes_by_ids(&outline, setup) {
                return Some(read_by_id(&outline.shaped, Some(&outline), outline.origin, &ids, setup, matrix, notes));
            }
            numbered::read(&outline, setup, matrix, notes)
        });
        // Where ids head the columns, what is wrong with the table read so is the thing to say.
        if let Some(result) = by_number.filter(|result| result.is_ok() || !has_ids_on_top || is_question(result)) {
            notes.pass_on(held);
            return result;
        }
    }
    notes.pass_on(held);
    by_id
}

/// Improves the error for a table without the ids of the places. Its header's first cells may be ids but for their case
/// or their zeros, or it may go by another column of the places.
fn explain_missing_ids(error: Error, shaped: &Shaped, ids: &Ids<'_>, setup: &Setup<'_>) -> Error {
    let mut cells = shaped.header().filled().take(3).filter(|_| !shaped.is_positional[1]);
    if let Some((_, text)) = cells.find(|(_, text)| !ids.contains(text) && ids.lookalike(text).is_some()) {
        let header = shaped.table.location().row(shaped.header().number);
        return header.error(ErrorKind::Value, ids.explain_unknown(text, None));
    }
    let labels =
        shaped.table.preview[1..].iter().flat_map(|row| shaped.label_columns().into_iter().map(|it| row.text(it)));
    let top = shaped.header().filled().map(|(_, text)| text).filter(|_| shaped.is_wide());
    match (setup.other_ids)(&labels.chain(top).filter(|text| !ids.contains(text)).collect::<Vec<_>>()) {
        Some(advice) => error.with_advice(advice),
        None => error,
    }
}

fn read_by_id(
    shaped: &Shaped,
    outline: Option<&Outline>,
    origin: Option<Origin>,
    ids: &Ids<'_>,
    &Setup { request, coordinates, has_demands, other_ids, nearby_mark, .. }: &Setup<'_>,
    matrix: &mut Values,
    notes: &mut Notes<'_>,
) -> Result<PairList> {
    let (table, header, is_id) = (&shaped.table, shaped.header(), |text: &str| ids.contains(text));
    let clues = Clues { request, is_id: &is_id, has_all_ids: true };
    let pairs = PairTable {
        request,
        coordinates,
        has_demands,
        other_ids,
        ids,
        clues,
        shaped,
        table,
        header,
        layout: Layout::new(shaped, outline, ids, clues)?,
        outline,
        origin,
        nearby_mark: nearby_mark(table.separator()),
    };
    let filled = pairs.fill(matrix, notes);
    table.note_encoding(notes);
    pairs.check_one_table(&filled, notes)?;
    let mut filled = filled?;
    check_ignored(table, header, request.name_of(Role::Pairs))?;
    let (file, columns) = (table.location(), pairs.layout.describe(header, filled.origin));
    let given = matrix.finite_count();
    if given == 0 {
        let what = if request.has_covers() { "a yes" } else { "a value" };
        return Err(
            file.error(ErrorKind::Value, format!("no pair of a site and a customer has {what}, with {columns}"))
        );
    }
    let noun = if request.has_covers() { "covered pair" } else { "pair" };
    notes.tell(format!("{file}: {}, with {columns}", counted(given, noun)));
    let account = pairs.account(&filled, notes);
    pairs.note_doubtful_columns(notes);
    pairs.check_lines(matrix, notes)?;
    if request.has_covers() {
        pairs.fill_blanks(matrix, &mut filled, notes)?;
        pairs.note_uncovered_selves(matrix, notes);
        return Ok(PairList { account, unit: None });
    }
    pairs.note_yes_and_no(matrix, notes);
    pairs.fill_own_pairs(matrix, &filled, notes)?;
    pairs.fill_blanks(matrix, &mut filled, notes)?;
    pairs.note_missing_pairs(matrix, filled.is_triangle, notes);
    let unit = match pairs.layout {
        Layout::Long { value: Some(value), .. } if filled.numbers.unit().is_empty() => {
            Unit::of_header(header.text(value))
        }
        _ => Unit::named(filled.numbers.unit()),
    };
    Ok(PairList { account, unit: unit.map(|unit| unit.symbol) })
}
