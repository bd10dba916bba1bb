//! What became of the columns of a pair table.

use super::PairTable;
use super::fill::Filled;
use super::ids::{Known, LEFT_OUT};
use super::layout::Layout;
use crate::account::Reason;
use crate::file::Fate;
use crate::message::message;
use crate::note::Notes;
use crate::side_by_side::note_doubtful_seams;
use crate::wording::counted;
use crate::{Account, Doubt, Hint, Origin, Role};

impl PairTable<'_> {
    /// Closes the ledger, and warns of values that were left out for want of a label.
    pub(super) fn account(&self, filled: &Filled, notes: &mut Notes<'_>) -> Account {
        let (name, ledger) = (self.request.name_of(Role::Pairs), &filled.ledger);
        let fate_of = |column| self.fate_of_column(column, filled.origin);
        let fields = self.layout.fields(self.header, filled.origin);
        let account = self.table.account(ledger, self.header, name, fields, fate_of);
        notes.tell_omissions(&account);
        let read: Vec<usize> = (0..self.header.len()).filter(|&column| fate_of(column) == Fate::Used).collect();
        self.table.note_doubtful_omissions(ledger, self.header, notes);
        note_doubtful_seams(self.table, self.header, &read, notes);

        if let Some(rows) = ledger.omission("row", Reason::NoIds) {
            let count = counted(rows.count as usize, "row");
            let reading =
                format!("left out {count} with a value and no ids, from here on; fill the ids in, or delete them");
            notes.doubt_at(Doubt::SkippedRows, &self.table.location().row(rows.numbers[0]), reading);
        }
        if let Layout::Wide { label, .. } = self.layout {
            let sample = self.clues.sample(self.table);
            let lacks_label =
                |&column: &usize| column > label && !self.header.is_filled(column) && sample.holds_numbers(column);
            if let Some(column) = ledger.filled_columns().map(|(column, _)| column).find(lacks_label) {
                let number = self.table.flag_of(self.header, column);
                let advice = message!["give it one, or confirm that with ", Hint::ignore(name, &number)];
                let reading = message!["column {number} is left out, since it has values and no label; ", advice];
                notes.warn_at(&self.table.location(), reading);
            }
        }
        account
    }

    fn fate_of_column(&self, column: usize, origin: Origin) -> Fate {
        let is_margin = self.outline.is_some_and(|it| it.reads_margin(self.header.text(column)));
        match &self.layout {
            Layout::Long { ends, value } if ends.columns().contains(&column) || *value == Some(column) || is_margin => {
                Fate::Used
            }
            Layout::Long { .. } => Fate::LeftOut(Reason::NoField),
            Layout::Wide { label, columns } => match columns.binary_search_by_key(&column, |it| it.index) {
                Ok(place) => self.fate_of_heading(columns[place].id, origin),
                Err(_) if column == *label || is_margin => Fate::Used,
                Err(_) => Fate::LeftOut(Reason::NoPlace),
            },
        }
    }

    /// What becomes of the column of a wide table that has this id. A long table leaves out whole rows instead.
    pub(super) fn fate_of_heading(&self, id: Option<Known>, origin: Origin) -> Fate {
        let Known { site, customer } = match id {
            _ if matches!(self.layout, Layout::Long { .. }) => return Fate::Used,
            None => return Fate::LeftOut(Reason::UnknownId),
            Some(id) => id,
        };
        let (own, opposite) = if origin == Origin::Sites { (customer, site) } else { (site, customer) };
        match [own, opposite.filter(|_| self.request.symmetric)].into_iter().flatten().min() {
            None => Fate::LeftOut(Reason::NoPair),
            Some(LEFT_OUT) => Fate::LeftOut(Reason::PlaceLeftOut),
            Some(_) => Fate::Used,
        }
    }
}
