//! Travel times that are written as durations.

use super::Spelling;
use crate::DecimalMark;
use crate::distance::Unit;

/// The time, in the unit `into`, of `1:05:30`, pandas' `0 days 01:05:30`, ISO 8601's `PT1H5M30S`, or words such as
/// `1 hour 5 mins`. Only the numbers before words depend on the decimal mark.
///
/// `12:30` is none, since it could be hours and minutes, or minutes and seconds.
pub(super) fn duration(text: &str, into: &'static Unit) -> Option<Spelling<'static>> {
    let under = |mark| value(text, into, mark).filter(|value| value.is_finite());
    let with_point = under(DecimalMark::Point);
    let with_comma = if text.contains(['.', ',']) { under(DecimalMark::Comma) } else { with_point };
    with_point.or(with_comma).map(|_| Spelling { with_point, with_comma, unit: into.symbol })
}

fn value(text: &str, into: &Unit, mark: DecimalMark) -> Option<f64> {
    if let Some(period) = text.strip_prefix('P') {
        let (days, time) = period.split_once('T').filter(|(days, _)| days.is_empty() || days.ends_with('D'))?;
        return sum_of_parts(&[days, time].concat(), true, into, unsigned);
    }
    let number = |text: &str| {
        let is_unsigned = text.starts_with(|first: char| first.is_ascii_digit() || first == '.');
        Spelling::of(text).filter(|it| is_unsigned && it.unit.is_empty())?.under(mark)
    };
    if !text.contains(':') {
        return sum_of_parts(text, false, into, number);
    }
    let (days, clock) = text.rsplit_once(' ').unwrap_or(("", text));
    let days = if days.is_empty() { 0.0 } else { sum_of_parts(days.trim_end_matches(','), false, into, number)? };
    Some(days + Unit::named("s")?.convert(clock_seconds(clock)?, into))
}

/// Whether the text is two numbers around a colon.
pub(crate) fn is_short_clock(text: &str) -> bool {
    text.split_once(':').is_some_and(|(first, second)| unsigned(first).and(unsigned(second)).is_some())
}

fn unsigned(text: &str) -> Option<f64> {
    text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.').then(|| text.parse().ok())?
}

fn clock_seconds(clock: &str) -> Option<f64> {
    let mut parts = clock.split(':').map(unsigned);
    let (hours, minutes, seconds) = (parts.next()??, parts.next()??, parts.next()??);
    let is_clock = parts.next().is_none() && minutes < 60.0 && seconds < 60.0;
    is_clock.then_some(hours * 3600.0 + minutes * 60.0 + seconds)
}

/// Adds up numbers that are each followed by a unit of time. A lone `5m` is no time, unless `is_time` says so.
fn sum_of_parts(mut text: &str, mut is_time: bool, into: &Unit, read: impl Fn(&str) -> Option<f64>) -> Option<f64> {
    let mut total = 0.0;
    loop {
        let (number, rest) = text.split_at(text.find(|letter: char| letter.is_ascii_alphabetic())?);
        let (word, rest) = rest.split_at(rest.find(|letter: char| !letter.is_ascii_alphabetic()).unwrap_or(rest.len()));
        let number = read(number.trim())?;
        let is_short_minute = word.eq_ignore_ascii_case("m");
        is_time |= !is_short_minute;
        total += if is_short_minute {
            Unit::minute().convert(number, into)
        } else if ["d", "day", "days"].iter().any(|day| day.eq_ignore_ascii_case(word)) {
            Unit::named("h")?.convert(24.0 * number, into)
        } else {
            Unit::named(word).filter(|unit| unit.is_time)?.convert(number, into)
        };
        text = rest.trim_start_matches([',', ' ']);
        if text.is_empty() {
            return is_time.then_some(total);
        }
    }
}
