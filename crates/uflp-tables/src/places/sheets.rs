//! Opening both tables of places, so that one sheet takes both roles only where it is meant to.

use super::PlaceTable;
use super::columns::Columns;
use crate::Hint;
use crate::error::{ErrorKind, Result};
use crate::file::Table;
use crate::message::message;
use crate::note::Notes;
use crate::sample::Sample;
use crate::wording::{listed, quoted};
use crate::{Coordinates, Note, Request, Role};

/// A table, with the other sheets of its file and the notes that hold only if it is kept.
struct Opened<'a> {
    table: PlaceTable<'a>,
    sheets: Vec<Table>,
    notes: Vec<Note>,
}

/// The sites and the customers.
pub(crate) fn open_both<'a>(request: &'a Request, notes: &mut Notes<'_>) -> Result<[PlaceTable<'a>; 2]> {
    let mut open = |path, role| {
        let mut held = Vec::new();
        let opened = Opened::new(Table::candidates(path, role, request)?, role, request, &mut held);
        held.into_iter().for_each(&mut *notes.0);
        opened
    };
    let mut both = [open(&request.sites, Role::Sites)?, open(&request.customers, Role::Customers)?];
    if both[0].table.table.is_same_sheet(&both[1].table.table) {
        separate(&mut both)?;
    }
    Ok(both.map(|opened| {
        opened.notes.into_iter().for_each(&mut *notes.0);
        opened.table
    }))
}

/// Leaves the sheet to the role whose amounts it has, if another sheet can take the other role.
fn separate(both: &mut [Opened<'_>; 2]) -> Result<()> {
    let request = both[0].table.request;
    let has_claim =
        both.each_ref().map(|opened| opened.table.has_amounts() || request.sheet(opened.table.role).is_some());
    let mut others: Vec<(usize, Opened<'_>)> = Vec::new();
    for index in (0..2).filter(|&index| !has_claim[index]) {
        others.extend(both[index].alternatives().into_iter().map(|other| (index, other)));
    }
    let mut file = both[0].table.table.location();
    let shared = quoted(&file.sheet.take().unwrap_or_default());
    if others.len() > 1 {
        let mut names: Vec<String> =
            others.iter().filter_map(|(_, other)| other.table.table.location().sheet).collect();
        names.sort();
        names.dedup();
        let names = listed(names.iter().map(String::as_str));
        let [sites, customers] = ["sites", "customers"].map(|table| Hint::keyed("sheet", table, "NAME"));
        let message = message![
            "the sheet {shared} would be both the sites and the customers, though {names} could be one of them; choose with ",
            sites,
            " ",
            customers
        ];
        return Err(file.error(ErrorKind::Ambiguous, message));
    }
    if let Some((index, mut other)) = others.pop() {
        let [name, rest] = [index, 1 - index].map(|index| request.name_of(both[index].table.role));
        let flag = Hint::keyed("sheet", name, "NAME");
        let message =
            message!["read as the {name}, since {shared} holds the {rest}; ", flag, " chooses this or another"];
        other.notes.push(Note::guess(other.table.table.location().says(message)));
        both[index] = other;
    }
    Ok(())
}

impl<'a> Opened<'a> {
    /// On an error, its notes are left in `held`.
    fn new(candidates: Vec<Table>, role: Role, request: &'a Request, held: &mut Vec<Note>) -> Result<Self> {
        let sheets = candidates.iter().filter(|table| table.separator().is_none()).cloned().collect();
        let table = PlaceTable::open(candidates, role, request, &mut Notes(&mut |note| held.push(note)))?;
        Ok(Self { table, sheets, notes: std::mem::take(held) })
    }

    fn alternatives(&self) -> Vec<Self> {
        let PlaceTable { role, request, table, .. } = &self.table;
        let others = self.sheets.iter().filter(|sheet| !sheet.is_same_sheet(table));
        let opened = others.filter_map(|sheet| Self::new(vec![sheet.clone()], *role, request, &mut Vec::new()).ok());
        // A sheet in which no header is known is more likely notes than a list of places.
        let is_recognised = |other: &Self| Columns::score(&other.table.header, *role, request) > 0;
        opened.filter(|other| is_recognised(other) && other.table.could_replace(&self.table)).collect()
    }
}

impl PlaceTable<'_> {
    fn has_amounts(&self) -> bool {
        // The column counts even where --fixed-cost replaces it.
        Columns::find(&self.header, self.role, self.request).has_amounts()
    }

    /// Whether this is a list of places like `other`, and not notes or a table of pairs.
    fn could_replace(&self, other: &Self) -> bool {
        let mut kinds = [Coordinates::Geographic, Coordinates::Planar]
            .into_iter()
            .filter(|&kind| other.columns.axes(kind).is_some())
            .peekable();
        if kinds.peek().is_some() {
            return kinds.any(|kind| self.columns.axes(kind).is_some());
        }
        let sample = Sample::new(&self.table, &self.header);
        let is_matrix = self.header.filled().any(|(column, text)| column != self.id && other.previews_id(text));
        !is_matrix && sample.is_distinct(self.id) && sample.cells(self.id).any(|id| !other.previews_id(id))
    }
}
