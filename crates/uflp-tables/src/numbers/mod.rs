//! Columns of numbers. Whether `1.234` is about one or about a thousand is decided from evidence, never by default.

mod answer;
mod duration;
mod spelling;

pub(crate) use self::answer::answer;
use self::duration::{duration, is_short_clock};
pub(crate) use self::spelling::{Absence, Spelling, angle, is_blank, is_missing, is_number};
use crate::DecimalMark::{self, Comma, Point};
use crate::Hint;
use crate::Message;
use crate::distance::Unit;
use crate::error::{ErrorKind, Location, Result};
use crate::file::Cell;
use crate::headers::Header;
use crate::message::message;
use crate::note::Notes;
use crate::wording::quoted;

/// What the cells of one column, or of several, show about their decimal mark.
#[derive(Debug, Clone, Default)]
pub(crate) struct Evidence {
    /// How many cells make sense only with a point, and only with a comma.
    points: usize,
    commas: usize,
    /// The first cell that makes sense with both and differs, with its row.
    doubtful: Option<(u64, String)>,
    /// Whether there are cells like `950`, and doubtful ones like `12.500`. No program writes fractions both ways.
    has_whole: bool,
    has_padded: bool,
}

/// What is known beyond a column's own cells.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    /// The table's name in flags.
    pub table: &'a str,
    pub chosen: Option<DecimalMark>,
    pub separator: Option<u8>,
    /// The mark of the numbers in other columns, or in other tables that were saved the same way.
    pub nearby: Option<DecimalMark>,
}

impl Evidence {
    pub(crate) fn observe(&mut self, cell: Cell<'_>, row: u64) {
        let Some(spelling) = cell.stored.is_none().then(|| number_or_duration(cell.text)).flatten() else { return };
        match spelling.proves() {
            None if spelling.with_point == spelling.with_comma => self.has_whole |= spelling.with_point != Some(0.0),
            None => {
                let digits = cell.text.trim_end_matches(|letter: char| !letter.is_numeric());
                self.has_padded |= if is_number(cell.text) { cell.text } else { digits }.ends_with('0');
                self.doubtful.get_or_insert_with(|| (row, cell.text.to_owned()));
            }
            mark => self.count(mark),
        }
    }

    pub(crate) fn count(&mut self, mark: Option<DecimalMark>) {
        self.points += usize::from(mark == Some(Point));
        self.commas += usize::from(mark == Some(Comma));
    }

    pub(crate) fn proves(&self) -> Option<DecimalMark> {
        (self.points + self.commas > 0).then_some(if self.points >= self.commas { Point } else { Comma })
    }

    /// The mark of several columns, unless they disagree.
    pub(crate) fn agreed<'a>(columns: impl IntoIterator<Item = &'a Self>) -> Option<DecimalMark> {
        let mut marks = columns.into_iter().filter_map(Self::proves);
        marks.next().filter(|&first| marks.all(|mark| mark == first))
    }

    /// The column's decimal mark; `None` if no cell depends on it. A verdict that is only likely gets a warning.
    pub(crate) fn decide(
        &self,
        context: Context<'_>,
        column: Location,
        notes: &mut Notes<'_>,
    ) -> Result<Option<DecimalMark>> {
        let doubt = self.doubtful.as_ref().and_then(|(row, text)| Some((*row, text, number_or_duration(text)?)));
        let (None, Some((row, text, spelling))) = (context.chosen.or(self.proves()), doubt) else {
            return Ok(context.chosen.or(self.proves()));
        };
        let value = |mark| spelling.under(mark).unwrap_or_default();
        let (as_thousands, as_fraction) =
            if value(Point).abs() > value(Comma).abs() { (Point, Comma) } else { (Comma, Point) };
        let by_separator = (context.separator == Some(b',')).then_some(Point);
        // Sums of money do not have three decimals.
        let likely = spelling.is_money().then_some(as_thousands).or(context.nearby).or(by_separator);
        // Semicolons come from places where 12.500 is a round sum, whatever the coordinates beside it look like.
        let is_round_sum =
            self.has_padded && (self.has_whole || context.separator == Some(b';') && as_fraction == Point);
        let (column, table) = (column.row(row), context.table);
        let Some(mark) = likely.filter(|&mark| mark == as_thousands || !is_round_sum) else {
            let (text, small, large) = (quoted(text), value(as_fraction), value(as_thousands));
            let message = message![
                "{text} is ambiguous: it could be {small} or {large}; say which with ",
                Hint::keyed("decimal", table, as_fraction),
                " or ",
                Hint::keyed("decimal", table, as_thousands)
            ];
            return Err(column.error(ErrorKind::Ambiguous, message));
        };
        let is_plain_csv = by_separator == Some(mark) && mark == as_fraction;
        if !is_plain_csv {
            let other = if mark == Point { Comma } else { Point };
            let problem = format!("{} was read as {}; if it means {}, set ", quoted(text), value(mark), value(other));
            notes.warn_at(
                &column,
                message![
                    problem,
                    Hint::keyed("decimal", table, other),
                    ", and if not, ",
                    Hint::keyed("decimal", table, mark)
                ],
            );
        }
        Ok(Some(mark))
    }
}

/// Reads the cells of one column, and holds them to one decimal mark and one unit.
#[derive(Debug, Default)]
pub(crate) struct Numbers {
    pub mark: Option<DecimalMark>,
    /// The unit or the currency of the cells so far.
    unit: String,
    is_money: bool,
    /// The unit that the header states.
    header_unit: Option<&'static str>,
    /// Whether a duration has been converted from another unit or form.
    has_duration: bool,
    /// Whether there has been a number other than 0 without a unit.
    has_bare_number: bool,
}

/// Why a cell gives no number.
pub(crate) enum Unread {
    /// It depends on the decimal mark, which is not known yet.
    Doubtful,
    Wrong(String),
}

impl Numbers {
    pub(crate) fn new(header: &str, mark: Option<DecimalMark>) -> Self {
        let header_unit = Unit::of_header(header).map(|unit| unit.symbol).or_else(|| weight_of_header(header));
        Self { mark, header_unit, ..Self::default() }
    }

    /// The unit of the cells so far, if any had one.
    pub(crate) fn unit(&self) -> &str {
        &self.unit
    }

    /// As [`read`](Self::read), and a duration in the header's unit of time, or else in minutes.
    pub(crate) fn read_with_durations(&mut self, cell: Cell<'_>) -> Result<f64, Unread> {
        let wrong = |problem: &str| Err(Unread::about(cell, problem));
        let value = match self.number(cell) {
            Ok(value) => value,
            Err(Unread::Doubtful) => return Err(Unread::Doubtful),
            Err(_) if is_short_clock(cell.text) => {
                return wrong("could be hours and minutes, or minutes and seconds; write it as H:MM:SS, or in minutes");
            }
            Err(Unread::Wrong(problem)) if is_length(cell.text) => {
                let advice = "write all the values as plain numbers in one unit, which a header such as \"distance (m)\" can state";
                return match Spelling::of(cell.text) {
                    Some(_) => Err(Unread::Wrong(format!("{problem}; {advice}"))),
                    None => wrong(&format!("has a unit that is not read in a cell; {advice}")),
                };
            }
            Err(unread) => {
                let stated = self.header_unit.and_then(Unit::named).filter(|unit| unit.is_time);
                let spelling = duration(cell.text, stated.unwrap_or_else(Unit::minute)).ok_or(unread)?;
                let word = cell.text.trim_start_matches(|letter: char| !letter.is_alphabetic());
                self.has_duration |= stated.is_none() || Unit::named(word) != stated;
                self.settle(cell, spelling)?
            }
        };
        self.check_unit(cell).map(|()| value)
    }

    pub(crate) fn read(&mut self, cell: Cell<'_>) -> Result<f64, Unread> {
        let value = self.number(cell)?;
        self.check_unit(cell).map(|()| value)
    }

    /// Refuses a unit that would pass for that of the whole column though the header or other cells may have another.
    fn check_unit(&self, cell: Cell<'_>) -> Result<(), Unread> {
        if self.unit.is_empty() || self.is_money {
            return Ok(());
        }
        let problem = match self.header_unit {
            Some(stated) if !is_same_unit(stated, &self.unit) => {
                format!("is in another unit than the {} of its header", quoted(stated))
            }
            _ if self.has_bare_number && self.has_duration => "mixes durations with numbers that have no unit".into(),
            None if self.has_bare_number => {
                format!("mixes numbers in {} with numbers that have no unit", quoted(&self.unit))
            }
            _ => return Ok(()),
        };
        Err(Unread::about(cell, &format!("{problem}; write all the values as plain numbers in one unit")))
    }

    fn number(&mut self, cell: Cell<'_>) -> Result<f64, Unread> {
        if let Some(value) = cell.stored.filter(|value| value.is_finite()) {
            self.has_bare_number |= value != 0.0 && !cell.text.ends_with(char::is_alphabetic);
            return Ok(value);
        }
        let Some(spelling) = Spelling::of(cell.text) else {
            let blank = || Unread::Wrong("the cell is blank; expected a number".into());
            let problem = if is_date(cell.text) { "is a date, and not a number" } else { "is not a number" };
            return Err(if cell.text.is_empty() { blank() } else { Unread::about(cell, problem) });
        };
        let value = self.settle(cell, spelling)?;
        self.has_bare_number |= value != 0.0 && spelling.unit.is_empty();
        Ok(value)
    }

    /// The value of a spelling that must have the unit and the decimal mark of the cells so far.
    fn settle(&mut self, cell: Cell<'_>, spelling: Spelling<'_>) -> Result<f64, Unread> {
        let wrong = |problem: &str| Unread::about(cell, problem);
        if !spelling.unit.is_empty() {
            if self.unit.is_empty() {
                self.unit.push_str(spelling.unit);
                // Feet are ft, and forints Ft.
                self.is_money = spelling.is_money() && spelling.unit != "ft";
            } else if !is_same_unit(spelling.unit, &self.unit) {
                return Err(wrong(&format!("is in another unit than the {} above it", quoted(&self.unit))));
            }
        }
        self.mark = self.mark.or(spelling.proves());
        match self.mark {
            Some(mark) => {
                spelling.under(mark).ok_or_else(|| wrong(&format!("does not fit the decimal {mark} of this column")))
            }
            None => spelling.with_point.filter(|_| spelling.with_point == spelling.with_comma).ok_or(Unread::Doubtful),
        }
    }
}

/// Tells what may be the value of a pair: a number, a length or a duration, or else yes or no in a table of covers.
pub(crate) fn pair_value_test(has_covers: bool) -> fn(&str) -> bool {
    if has_covers {
        |text| is_number(text) || answer(text).is_some()
    } else {
        |text| number_or_duration(text).is_some() || is_short_clock(text) || is_length(text)
    }
}

/// A duration counts in the unit that it ends with, so that a message can show its number as it is written.
fn number_or_duration(text: &str) -> Option<Spelling<'_>> {
    Spelling::of(text).or_else(|| {
        let word = text.rsplit(|letter: char| !letter.is_alphabetic()).next()?;
        duration(text, Unit::named(word).filter(|unit| unit.is_time).unwrap_or_else(Unit::minute))
    })
}

/// The unit of weight that a header states, if it states just one.
fn weight_of_header(text: &str) -> Option<&'static str> {
    let name = Header::new(&text.replace(['(', '[', ')', ']'], " "));
    match (name.has_part("kg kgs kilograms"), name.has_part("t ton tons tonne tonnes")) {
        (true, false) => Some("kg"),
        (false, true) => Some("t"),
        _ => None,
    }
}

/// Whether the text is a number and a unit of length, as `850 m` and `1,2 km` are.
fn is_length(text: &str) -> bool {
    let number = text.trim_end_matches(char::is_alphabetic);
    Unit::named(&text[number.len()..]).is_some_and(|unit| !unit.is_time) && is_number(number.trim_end())
}

/// Whether the text starts as `2024-05-01` does.
fn is_date(text: &str) -> bool {
    let fits = |(byte, form): (u8, u8)| if form == b'-' { byte == form } else { byte.is_ascii_digit() };
    text.len() >= 10 && text.bytes().zip(*b"0000-00-00").all(fits)
}

fn is_same_unit(one: &str, other: &str) -> bool {
    one.eq_ignore_ascii_case(other) || Unit::named(one).is_some_and(|unit| Unit::named(other) == Some(unit))
}

impl Unread {
    fn about(cell: Cell<'_>, problem: &str) -> Self {
        Self::Wrong(format!("{} {problem}", quoted(cell.text)))
    }

    pub(crate) fn message(self) -> Message {
        match self {
            Self::Doubtful => message!["the number is ambiguous; set ", Hint::new("decimal")],
            Self::Wrong(message) => message.into(),
        }
    }
}
