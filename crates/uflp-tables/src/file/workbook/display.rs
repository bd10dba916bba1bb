//! A cell's value as text, in the way that its number format shows it.

use std::fmt::{self, Write};

use calamine::{DataRef, Dimensions, ExcelDateTime};

use super::mask::Mask;
use crate::file::Row;
use crate::file::row::UNCALCULATED;

const SECONDS_IN_DAY: f64 = 86_400.0;
/// A longer time is a date whose format shows only the time of day. This is a day in 1902.
const MAX_CLOCK_DAYS: f64 = 1000.0;
/// Excel's calendar ends with the year 9999.
const MAX_DATE_DAYS: f64 = 2_958_466.0;

/// The number formats that change what a cell means.
#[derive(Clone)]
pub(super) enum Format {
    /// Zeros alone, such as `00000` or `0000.00`, with which a number is made to look like a code.
    Digits { width: usize, decimals: usize },
    /// Zeros among text, such as `00000-0000`.
    Masked(Mask),
    /// Hours, minutes or seconds, and no date.
    Clock,
}

impl Format {
    /// From Excel's number for a format, and its code unless it is built in.
    pub(super) fn new(id: Option<u32>, code: Option<&str>) -> Option<Self> {
        match code.filter(|code| *code != "General") {
            Some(code) => Self::digits(code)
                .or_else(|| Mask::of_code(code).map(Self::Masked))
                .or_else(|| shows_only_time(code).then_some(Self::Clock)),
            None => matches!(id?, 18..=21 | 45..=47).then_some(Self::Clock),
        }
    }

    pub(super) fn digits(code: &str) -> Option<Self> {
        let (whole, fraction) = code.split_once('.').unwrap_or((code, ""));
        let is_code = (2..30).contains(&whole.len()) && whole.bytes().chain(fraction.bytes()).all(|byte| byte == b'0');
        is_code.then_some(Self::Digits { width: code.len().min(60), decimals: fraction.len().min(30) })
    }
}

/// Whether a format code has hours or seconds, and no days or years. An `m` may be a month or a minute.
fn shows_only_time(code: &str) -> bool {
    let unquoted: String = code.split('"').step_by(2).collect();
    // Brackets hold a colour or a language, as in [Red]h:mm.
    let tokens: String = unquoted.split(['[', ']']).step_by(2).collect::<String>().to_lowercase();
    tokens.contains(['h', 's']) && !tokens.contains(['d', 'y'])
}

/// The cells of a sheet that have a [`Format`], for the kinds of workbook in which calamine does not tell.
#[derive(Default)]
pub(super) struct Formats(Vec<(Dimensions, Format)>);

impl Formats {
    /// Areas that share a row must span the same rows.
    pub(super) fn new(mut areas: Vec<(Dimensions, Format)>) -> Self {
        areas.sort_by_key(|(area, _)| area.start);
        Self(areas)
    }

    pub(super) fn get(&self, row: u32, column: u32) -> Option<&Format> {
        let is_before = |area: &Dimensions| area.end.0 < row || area.start.0 <= row && area.end.1 < column;
        let (area, format) = self.0.get(self.0.partition_point(|(area, _)| is_before(area)))?;
        area.contains(row, column).then_some(format)
    }
}

/// Writes a value into a row as the user sees it. An empty value is a formula that was never calculated.
pub(super) fn put(value: &DataRef<'_>, format: Option<&Format>, column: usize, row: &mut Row) {
    let start = row.text.len();
    let stored = match *value {
        DataRef::Float(number) => Some(number),
        DataRef::Int(number) => Some(number as f64),
        _ => None,
    };
    let text = &mut row.text;
    // Writing to a string cannot fail.
    let _ = match (value, stored, format) {
        (_, Some(number), Some(&Format::Digits { width, decimals })) => write!(text, "{number:0width$.decimals$}"),
        (_, Some(number), Some(Format::Masked(mask))) if let Some(code) = mask.show(number) => text.write_str(&code),
        (_, Some(number), _) => write!(text, "{number}"),
        (DataRef::SharedString(words), ..) => text.write_str(words),
        (DataRef::String(words), ..) => text.write_str(words),
        (DataRef::DateTimeIso(words) | DataRef::DurationIso(words), ..) => match iso_seconds(words) {
            Some(seconds) => write_duration(text, seconds),
            None => text.write_str(words),
        },
        (DataRef::Bool(truth), ..) => write!(text, "{truth}"),
        (DataRef::Error(error), ..) => write!(text, "{error}"),
        (DataRef::DateTime(moment), ..) if is_duration(moment, format) => {
            write_duration(text, moment.as_f64() * SECONDS_IN_DAY)
        }
        // Excel makes a date of a typed 1.5 or 3-4. Its serial number is not what the user meant.
        (DataRef::DateTime(moment), ..) => write_date(text, moment),
        (DataRef::Empty, ..) => text.write_str(UNCALCULATED),
        _ => Ok(()),
    };
    row.place_cell(column, start, stored);
}

/// Whether this is a span of time, or a time of day without a date. Dates count from day 1.
fn is_duration(moment: &ExcelDateTime, format: Option<&Format>) -> bool {
    let days = moment.as_f64();
    match format {
        _ if moment.is_duration() => days.is_finite(),
        Some(Format::Clock) => days.abs() < MAX_CLOCK_DAYS,
        _ => days > 0.0 && days < 1.0,
    }
}

/// The seconds in a duration of ISO 8601 such as `PT01H30M00S`, or in a time that has no date or the date of day 0.
fn iso_seconds(text: &str) -> Option<f64> {
    if text.contains(':') {
        let time = ["1899-12-30T", "T"].into_iter().find_map(|day| text.strip_prefix(day)).unwrap_or(text);
        let parts: Vec<f64> = time.split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
        let [hours, minutes, seconds] = parts[..] else { return None };
        return Some(hours * 3600.0 + minutes * 60.0 + seconds).filter(|seconds| seconds.is_finite());
    }
    let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let text = text.strip_prefix('P')?;
    let (days, time) = text.split_once('T').unwrap_or((text, ""));
    let mut seconds = 0.0;
    for (mut rest, units) in [(days, &[('D', SECONDS_IN_DAY)][..]), (time, &[('H', 3600.0), ('M', 60.0), ('S', 1.0)])] {
        for &(letter, size) in units {
            if let Some((count, after)) = rest.split_once(letter) {
                seconds += count.parse::<f64>().ok()? * size;
                rest = after;
            }
        }
        if !rest.is_empty() {
            return None;
        }
    }
    seconds.is_finite().then_some(sign * seconds)
}

/// As `2024-05-01`, with the time of day unless that is midnight.
fn write_date(text: &mut String, moment: &ExcelDateTime) -> fmt::Result {
    if !(0.0..MAX_DATE_DAYS).contains(&moment.as_f64()) {
        return write!(text, "(date or time {})", moment.as_f64());
    }
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => write!(text, "{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            write!(text, "{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}

/// As `H:MM:SS`, to the millisecond, which is the finest that a spreadsheet shows.
fn write_duration(text: &mut String, seconds: f64) -> fmt::Result {
    let milliseconds = (seconds.abs() * 1000.0).round() as u64;
    let sign = if seconds < 0.0 && milliseconds > 0 { "-" } else { "" };
    let (whole, fraction) = (milliseconds / 1000, format!(".{:03}", milliseconds % 1000));
    let fraction = fraction.trim_end_matches(['0', '.']);
    write!(text, "{sign}{}:{:02}:{:02}{fraction}", whole / 3600, whole / 60 % 60, whole % 60)
}
