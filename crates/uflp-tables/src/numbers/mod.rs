//! Columns of numbers. Whether `1.234` is about one or about a thousand is decided from evidence, never by default.

mod answer;
mod duration;
mod spelling;

pub(crate) use self::answer::answer;
use self::duration::{is_short_clock, minutes};
pub(crate) use self::spelling::{Absence, Spelling, angle, is_blank, is_missing, is_number};
use crate::DecimalMark::{self, Comma, Point};
use crate::Hint;
use crate::Message;
use crate::distance::Unit;
use crate::error::{ErrorKind, Location, Result};
use crate::file::Cell;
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
        let Some(spelling) = cell.stored.is_none().then(|| Spelling::of(cell.text)).flatten() else { return };
        match spelling.proves() {
            None if spelling.with_point == spelling.with_comma => self.has_whole |= spelling.with_point != Some(0.0),
            None => {
                self.has_padded |= cell.text.ends_with('0');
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
        let doubt = self.doubtful.as_ref().and_then(|(row, text)| Some((*row, text, Spelling::of(text)?)));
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
    unit: String,
    /// Whether there has been a duration, and whether a number other than 0 without a unit.
    has_duration: bool,
    has_bare_number: bool,
}

/// Why a cell gives no number.
pub(crate) enum Unread {
    /// It depends on the decimal mark, which is not known yet.
    Doubtful,
    Wrong(String),
}

impl Numbers {
    pub(crate) fn with_mark(mark: Option<DecimalMark>) -> Self {
        Self { mark, ..Self::default() }
    }

    /// The unit of the cells so far, if any had one.
    pub(crate) fn unit(&self) -> &str {
        &self.unit
    }

    /// As [`read`](Self::read), and a duration in minutes. Durations do not mix with numbers that have no unit.
    pub(crate) fn read_with_durations(&mut self, cell: Cell<'_>) -> Result<f64, Unread> {
        let wrong = |problem: &str| Err(Unread::Wrong(format!("{} {problem}", quoted(cell.text))));
        let value = match self.read(cell) {
            Ok(value) => {
                self.has_bare_number |= value != 0.0 && !cell.text.ends_with(char::is_alphabetic);
                value
            }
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
                let value = minutes(cell.text).ok_or(unread)?;
                if !self.unit.is_empty() && !is_same_unit(&self.unit, "min") {
                    return wrong(&format!("is in another unit than the {} above it", quoted(&self.unit)));
                }
                "min".clone_into(&mut self.unit);
                self.has_duration = true;
                value
            }
        };
        if self.has_duration && self.has_bare_number {
            return wrong("mixes durations with numbers that have no unit; write all the values one way");
        }
        Ok(value)
    }

    pub(crate) fn read(&mut self, cell: Cell<'_>) -> Result<f64, Unread> {
        if let Some(value) = cell.stored.filter(|value| value.is_finite()) {
            return Ok(value);
        }
        let wrong = |problem: &str| Unread::Wrong(format!("{} {problem}", quoted(cell.text)));
        let Some(spelling) = Spelling::of(cell.text) else {
            let blank = || Unread::Wrong("the cell is blank; expected a number".into());
            let problem = if is_date(cell.text) { "is a date, and not a number" } else { "is not a number" };
            return Err(if cell.text.is_empty() { blank() } else { wrong(problem) });
        };
        if self.unit.is_empty() {
            self.unit.push_str(spelling.unit);
        } else if !spelling.unit.is_empty() && !is_same_unit(spelling.unit, &self.unit) {
            return Err(wrong(&format!("is in another unit than the {} above it", quoted(&self.unit))));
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
        |text| is_number(text) || minutes(text).is_some() || is_short_clock(text) || is_length(text)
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
    one == other || Unit::named(one).is_some_and(|unit| Unit::named(other) == Some(unit))
}

impl Unread {
    pub(crate) fn message(self) -> Message {
        match self {
            Self::Doubtful => message!["the number is ambiguous; set ", Hint::new("decimal")],
            Self::Wrong(message) => message.into(),
        }
    }
}
