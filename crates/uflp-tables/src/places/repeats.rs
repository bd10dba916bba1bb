//! Ids that stand in several rows: why they do, and what to do about it.

use foldhash::{HashMap, HashSet};

use super::PlaceTable;
use crate::columns::{column_flag, column_name};
use crate::file::Row;
use crate::headers::{Field, Header};
use crate::message::message;
use crate::note::Notes;
use crate::sample::Sample;
use crate::wording::quoted;
use crate::{Hint, Message, Role};

/// How many rows are searched for further causes of repeats, and with how many earlier rows of its id each is compared.
const SEARCHED_ROWS: usize = 50_000;
const COMPARED_ROWS: usize = 20;

/// Why two rows have one id.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cause {
    /// They are the same throughout.
    Copy,
    /// They differ in this column of years, scenarios or the like.
    Period(usize),
    /// A workbook has dropped the zeros that told the ids apart.
    Rounding,
    OtherPlace,
    /// As with a row for each order.
    Unknown,
}

impl PlaceTable<'_> {
    /// Where the ids were taken from names that repeat, takes them from a column of unique ids instead.
    pub(super) fn prefer_unique_ids(&mut self, notes: &mut Notes<'_>) {
        let is_name = Header::new(self.header.text(self.id)).rank(self.role, Field::Id).is_none_or(|rank| rank > 3);
        if !is_name || self.sums_repeats() {
            return;
        }
        let Some(unique) = self.other_ids() else { return };
        let Some([first, second]) = self.first_repeat(self.id) else { return };
        // With a row for each year, a key of the rows is no id of the places.
        if matches!(self.cause_of([&first, &second], &self.period_columns()), Cause::Period(_))
            || self.first_repeat(unique).is_some()
        {
            return;
        }
        let (names, ids) = (column_name(&self.header, self.id), column_name(&self.header, unique));
        let reading = format!("the ids are taken from {ids}, since {} repeats in {names}", quoted(first.text(self.id)));
        if self.lie_apart([&first, &second]) {
            notes.tell(self.table.location().says(reading));
        } else {
            let flag = Hint::column(self.name(), "id", &column_flag(&self.header, unique));
            notes.warn_at(&self.table.location(), message![reading, "; ", flag, " confirms that", self.sum_advice()]);
        }
        if self.columns.get(Field::Name).is_none() && self.request.column(self.role, Field::Name).is_none() {
            self.columns.set(Field::Name, self.id);
        }
        (self.id, self.rival_id) = (unique, None);
        self.columns.set_id(unique);
    }

    pub(super) fn sums_repeats(&self) -> bool {
        self.role == Role::Customers && self.request.sum_repeats
    }

    /// A column that is not read, whose header speaks of ids, and whose first rows all differ.
    fn other_ids(&self) -> Option<usize> {
        let sample = Sample::new(&self.table, &self.header);
        let rank = |(column, text): (usize, &str)| {
            let name = Header::new(text);
            let rank = name.rank(self.role, Field::Id).or(name.numbers_something().then_some(usize::MAX))?;
            (!self.columns.uses(column) && sample.is_distinct(column)).then_some((rank, column))
        };
        self.header.filled().filter_map(rank).min().map(|(_, column)| column)
    }

    /// The first two rows with the same text in a column.
    fn first_repeat(&self, column: usize) -> Option<[Row; 2]> {
        let (mut row_of, mut first) = (HashMap::<String, u64>::default(), None);
        let second = self.table.find_row(&self.header, |row| {
            first = row_of.insert(row.text(column).to_owned(), row.number).filter(|_| row.is_filled(column));
            first.is_some()
        })?;
        Some([self.table.find_row(&self.header, |row| Some(row.number) == first)?, second])
    }

    fn lie_apart(&self, [one, other]: [&Row; 2]) -> bool {
        self.columns.all().any(|(field, column)| field.is_axis() && one.text(column) != other.text(column))
    }

    /// The columns of years, scenarios or the like, which may tell rows with one id apart.
    fn period_columns(&self) -> Vec<usize> {
        let sample = Sample::new(&self.table, &self.header);
        // Years come round again for each place, which a key such as quarter_id does not.
        let recurs = |&column: &usize| !sample.is_distinct(column) || sample.count_distinct(self.id) == 1;
        let named = self.header.filled().filter(|(_, text)| Header::new(text).names_period());
        named.map(|(column, _)| column).filter(recurs).chain(self.crossed_column()).collect()
    }

    fn cause_of(&self, rows @ [earlier, row]: [&Row; 2], periods: &[usize]) -> Cause {
        // A workbook stores the ids 410.1 and 410.10 as the same number, so ids with decimals may have differed when
        // they were typed. That is unlikely for whole numbers.
        let is_rounded = row.cell(self.id).stored.is_some_and(|it| it.fract() != 0.0) && self.table.shapes.is_none();
        match periods.iter().find(|&&column| earlier.text(column) != row.text(column)) {
            Some(&column) => Cause::Period(column),
            None if is_rounded => Cause::Rounding,
            None if row.repeats(earlier) => Cause::Copy,
            None if self.lie_apart(rows) => Cause::OtherPlace,
            None => Cause::Unknown,
        }
    }

    /// Under any header, a column of a few values with each of which every id appears once.
    fn crossed_column(&self) -> Option<usize> {
        let sample = Sample::new(&self.table, &self.header);
        let count = |column| sample.count_distinct(column);
        let is_crossed = |&column: &usize| {
            let pairs: HashSet<_> = sample.cells(self.id).zip(sample.cells(column)).collect();
            !self.columns.uses(column)
                && count(column) > 1
                && pairs.len() == sample.rows.len()
                && count(self.id) * count(column) == pairs.len()
        };
        self.header.filled().map(|(column, _)| column).find(is_crossed).filter(|_| count(self.id) > 1)
    }

    fn sum_advice(&self) -> Message {
        if self.role != Role::Customers || self.request.sum_repeats {
            return Message::default();
        }
        message!["; if rows with one id are one customer, ", Hint::new("sum_repeats"), " adds up their demands"]
    }

    /// `row` repeats the id of the row numbered `first`. Ids that repeat for other causes are told of too.
    pub(super) fn explain_repeat(&self, first: u64, row: &Row) -> Message {
        let earlier = self.table.find_row(&self.header, |other| other.number == first).unwrap_or_default();
        let periods = self.period_columns();
        let cause = self.cause_of([&earlier, row], &periods);
        let (id, advice) = (quoted(row.text(self.id)), self.advice_on(cause, [&earlier, row]));
        let mut message = message!["duplicate id: {id} is also in row {first}", advice];

        // Where repeats are summed, only another position is a fault.
        let is_fault = |cause| !self.sums_repeats() || cause == Cause::OtherPlace;
        let (mut told, mut rows_of, mut count) = (vec![cause], HashMap::<String, Vec<Row>>::default(), 0);
        self.table.find_row(&self.header, |row| {
            let earlier_rows = rows_of.entry(row.text(self.id).to_owned()).or_default();
            // Rows of the same year show what would still repeat once a year is chosen.
            let causes = earlier_rows.iter().map(|earlier| (self.cause_of([earlier, row], &periods), earlier));
            if let Some((cause, earlier)) = causes.min_by_key(|(cause, _)| matches!(cause, Cause::Period(_)))
                && row.is_filled(self.id)
                && is_fault(cause)
                && !told.contains(&cause)
            {
                told.push(cause);
                let (id, advice) = (quoted(row.text(self.id)), self.advice_on(cause, [earlier, row]));
                let [one, other] = [earlier.number, row.number];
                message = message![message.clone(), ".\nBesides, {id} is in rows {one} and {other}", advice];
            }
            if earlier_rows.len() < COMPARED_ROWS {
                earlier_rows.push(row.clone());
            }
            count += 1;
            count >= SEARCHED_ROWS
        });
        message
    }

    /// What follows the statement that two rows have one id.
    fn advice_on(&self, cause: Cause, rows: [&Row; 2]) -> Message {
        let finding = match cause {
            Cause::Copy => return message![", and the two rows are the same; delete one", self.sum_advice()],
            Cause::Period(column) => {
                let name = column_name(&self.header, column);
                let [one, other] = rows.map(|row| quoted(row.text(column)));
                let flag = Hint::only(self.name(), &column_flag(&self.header, column), rows[0].text(column));
                let cause = format!(". The table seems to have a row for each {name}, here {one} and {other}");
                let sums = if self.lie_apart(rows) { Message::default() } else { self.sum_advice() };
                return message![cause, "; keep the rows of one, as with ", flag, sums];
            }
            Cause::Rounding => {
                "; the workbook stores it as a number, which drops zeros, so format the column as text".into()
            }
            Cause::OtherPlace => ", at another position".into(),
            Cause::Unknown => self.sum_advice(),
        };
        let other_ids = self.other_ids().map_or("HEADER".to_owned(), |column| column_flag(&self.header, column));
        let [named, numbered] = [&*other_ids, ""].map(|header| Hint::column(self.name(), "id", header));
        message![
            finding,
            "; if these are different places, name a column of their ids with ",
            named,
            ", or number the rows with ",
            numbered
        ]
    }
}
