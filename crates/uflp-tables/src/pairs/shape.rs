//! The shape of a pair table: long, with a row for each pair, or wide, with ids across the top.
//!
//! The request decides, then the headers, then the ids of the places, and last the pattern of the first rows.

use super::clues::Clues;
use super::ends::{Ends, Heading};
use super::matrix;
use crate::columns::{check_choices, columns_of};
use crate::error::{Error, ErrorKind, Result};
use crate::file::{Row, Table};
use crate::headers::{Field, Header};
use crate::message::message;
use crate::note::Notes;
use crate::numbers::is_number;
use crate::reading::choose;
use crate::selection::narrow;
use crate::{Hint, Message, Origin, PairLayout, Request, Role};

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Long(Ends),
    /// With the column of the rows' labels.
    Wide {
        label: usize,
    },
}

/// A table with its header as the first row of the preview, and with labels wherever it had none.
#[derive(Clone)]
pub(super) struct Shaped {
    pub table: Table,
    pub shape: Shape,
    /// Whether the first and the second labels are made up, and only count the rows or the columns.
    pub is_positional: [bool; 2],
    /// Whether nothing but the pattern of its rows makes it long.
    pub is_guessed: bool,
}

impl Shaped {
    pub(super) fn find(candidates: Vec<Table>, clues: Clues<'_>, notes: &mut Notes<'_>) -> Result<Self> {
        let (request, score) = (clues.request, |row: &Row, below: &[Row]| header_score(row, below, clues));
        let (mut table, index) = choose(candidates, Role::Pairs, request, notes, score)?;
        table.preview.drain(..index);
        if lacks_corner(&table, clues) {
            table.preview[0].indent();
        }
        narrow(&mut table, 0, Role::Pairs, request, score, notes)?;
        check_choices(&table, &table.preview[0], Role::Pairs, request)?;
        if starts_with_a_pair(&table, clues) {
            table.supply_header(0);
        }
        let mut shaped = match long_ends(&table, clues) {
            Some(ends) => Self::long(table, ends, clues),
            None if request.layout == Some(PairLayout::Long) => return Err(found_no_ids(&table, clues)),
            None => {
                let matrix::Labels { column, are_made_up } = matrix::label(&mut table, clues, notes)?;
                Self { table, shape: Shape::Wide { label: column }, is_positional: are_made_up, is_guessed: false }
            }
        };
        shaped.table.label_rows_by(&shaped.label_columns(), &shaped.header().clone())?;
        Ok(shaped)
    }

    fn long(mut table: Table, ends: Ends, clues: Clues<'_>) -> Self {
        let heading = Heading::new(&table.preview[0], &table.preview[1..], clues);
        let is_guessed = clues.request.layout.is_none() && heading.named_ends().or(heading.ends_by_ids()).is_none();
        let mut values = table.preview[0].filled().filter(|(column, _)| !ends.columns().contains(column)).peekable();
        let lacks_header = values.peek().is_some() && values.all(|(_, text)| is_number(text));
        drop(values);
        if lacks_header {
            table.supply_header(0);
        }
        Self { table, shape: Shape::Long(ends), is_positional: [false; 2], is_guessed }
    }

    pub(super) fn header(&self) -> &Row {
        &self.table.preview[0]
    }

    /// Where the rows have their ids.
    pub(super) fn label_columns(&self) -> Vec<usize> {
        match self.shape {
            Shape::Long(ends) => ends.columns().to_vec(),
            Shape::Wide { label } => vec![label],
        }
    }

    pub(super) fn is_wide(&self) -> bool {
        matches!(self.shape, Shape::Wide { .. })
    }

    /// The advice for a table that was guessed to be long and is not.
    pub(super) fn matrix_advice(&self, request: &Request) -> Message {
        let (wide, ignore) = (Hint::set("layout", "wide"), Hint::ignore(request.name_of(Role::Pairs), "LABEL"));
        let advice = message![". If it is a matrix, pass ", wide, ", and for each column that is no place ", ignore];
        if self.is_guessed { advice } else { Message::default() }
    }

    /// What the headers say that the first ids are.
    pub(super) fn stated_origin(&self) -> Option<Origin> {
        match self.shape {
            Shape::Long(ends) => matches!(ends, Ends::Roles(_)).then_some(Origin::Sites),
            Shape::Wide { label } => {
                // A corner such as "site \ customer" names the rows first.
                let corner = Header::new(self.header().text(label).split(['\\', '/']).next()?);
                let names = |field| corner.rank(Role::Pairs, field).is_some();
                names(Field::Site).then_some(Origin::Sites).or(names(Field::Customer).then_some(Origin::Customers))
            }
        }
    }

    /// Refuses a table that does not go by the ids of the places, unless its headers say where its ids are.
    pub(super) fn require_ids(&self, clues: Clues<'_>) -> Result<()> {
        let (header, below) = (self.header(), &self.table.preview[1..]);
        let has_id_in = |column| below.iter().any(|row| (clues.is_id)(row.text(column)));
        let has_ids = match self.shape {
            Shape::Long(ends) => {
                let heading = Heading::new(header, below, clues);
                // With ids in a third column too, the pattern of the rows is too little to choose by.
                let is_rival = |(column, _)| !ends.columns().contains(&column) && heading.holds_ids(column);
                !self.is_guessed || !header.filled().any(is_rival) && ends.columns().into_iter().any(has_id_in)
            }
            Shape::Wide { label } => {
                !self.is_positional.contains(&true)
                    && (has_id_in(label) || header.filled().any(|(_, text)| (clues.is_id)(text)))
            }
        };
        if has_ids { Ok(()) } else { Err(found_no_ids(&self.table, clues)) }
    }
}

/// The advice to say which way round a table is. `first` is what its first ids are called.
pub(super) fn ask_for_origins(first: &str) -> Message {
    message!["say what the {first} are with ", Hint::set("origins", "sites"), " or ", Hint::set("origins", "customers")]
}

/// How much a row looks like the header: 0 for not at all.
fn header_score(row: &Row, below: &[Row], clues: Clues<'_>) -> u32 {
    let heading = Heading::new(row, below, clues);
    if clues.allows(PairLayout::Long) && heading.named_ends().is_some() {
        return 3;
    }
    if clues.has_all_ids {
        let is_wide = clues.allows(PairLayout::Wide) && matrix::label_by_ids(row, below, clues).is_some();
        return if is_wide { 2 } else { u32::from(heading.ends_by_ids().is_some()) };
    }
    // numpy's savetxt starts a comment so, whose words are no labels.
    let is_comment = row.text(0) == "#" && below.first().is_some_and(|next| next.len() != row.len());
    let is_value = clues.value_test();
    let has_values =
        !is_comment && row.filled().count() > 1 && below.iter().any(|next| next.filled().any(|(_, it)| is_value(it)));
    // A title is words too, but does not span the table. R's header is one cell short.
    let spans_table = below.first().is_some_and(|next| row.filled().count() + 1 >= next.filled().count());
    let is_words = spans_table && !row.filled().any(|(_, text)| is_value(text));
    u32::from(has_values) * (1 + u32::from(is_words))
}

/// Whether this is a matrix whose header has no cell above the rows' labels, as R writes it.
fn lacks_corner(table: &Table, clues: Clues<'_>) -> bool {
    let header = &table.preview[0];
    let rows = clues.sample(table).rows;
    rows.iter().all(|row| row.len() == header.len() + 1)
        && rows.iter().any(|row| row.is_filled(header.len()))
        && header.is_filled(0)
        && if clues.has_all_ids { (clues.is_id)(header.text(0)) } else { long_ends(table, clues).is_none() }
}

/// Whether a table has no header, since its first row has two ids: in the columns that were chosen by number, or else
/// in the first two.
fn starts_with_a_pair(table: &Table, clues: Clues<'_>) -> bool {
    let (first, below) = (&table.preview[0], &table.preview[1..]);
    let is_bare = || {
        let has_width = first.len() == 3 || first.len() == 2 && clues.request.has_covers();
        clues.request.layout == Some(PairLayout::Long) || has_width && header_score(first, below, clues) == 0
    };
    let ends = Heading::new(first, below, clues).named_ends().or_else(|| is_bare().then_some(Ends::Travel([0, 1])));
    !table.has_known_header
        && clues.allows(PairLayout::Long)
        && ends.is_some_and(|ends| ends.of(first, clues.is_id).into_iter().all(|id| clues.confirms(id)))
}

/// Where the table has its two ids, if it is long.
fn long_ends(table: &Table, clues: Clues<'_>) -> Option<Ends> {
    if !clues.allows(PairLayout::Long) {
        return None;
    }
    let (header, below) = (&table.preview[0], &table.preview[1..]);
    let heading = Heading::new(header, below, clues);
    if let Some(ends) = heading.named_ends() {
        return Some(ends);
    }
    if clues.allows(PairLayout::Wide) && matrix::label_by_ids(header, below, clues).is_some() {
        return None;
    }
    heading.ends_by_ids().or_else(|| Ends::by_pattern(table, clues))
}

fn found_no_ids(table: &Table, clues: Clues<'_>) -> Error {
    let (header, name) = (&table.preview[0], clues.request.name_of(Role::Pairs));
    let [site, customer] = ["site", "customer"].map(|field| Hint::column(name, field, "HEADER"));
    let message = message![
        "found neither a header with a column of sites and one of customers, nor their ids across the top; ",
        columns_of(header),
        ". Name them with ",
        site,
        " ",
        customer
    ];
    table.location().row(header.number).error(ErrorKind::Column, message)
}
