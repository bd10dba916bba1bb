//! Travel times that are written as durations. They count in minutes.

use crate::distance::Unit;

const MINUTES_IN_A_DAY: f64 = 24.0 * 60.0;

/// The minutes in `1:05:30`, pandas' `0 days 01:05:30`, ISO 8601's `PT1H5M30S`, or words such as `1 hour 5 mins`.
///
/// `12:30` is none, since it could be hours and minutes, or minutes and seconds.
pub(crate) fn minutes(text: &str) -> Option<f64> {
    let minutes = if let Some(period) = text.strip_prefix('P') {
        let (days, time) = period.split_once('T').filter(|(days, _)| days.is_empty() || days.ends_with('D'))?;
        sum_of_parts(&[days, time].concat(), true)?
    } else if text.contains(':') {
        let (days, clock) = text.rsplit_once(' ').unwrap_or(("", text));
        let days = if days.is_empty() { 0.0 } else { sum_of_parts(days.trim_end_matches(','), false)? };
        days + clock_minutes(clock)?
    } else {
        sum_of_parts(text, false)?
    };
    minutes.is_finite().then_some(minutes)
}

/// Whether the text is two numbers around a colon.
pub(crate) fn is_short_clock(text: &str) -> bool {
    text.split_once(':').is_some_and(|(first, second)| unsigned(first).and(unsigned(second)).is_some())
}

fn unsigned(text: &str) -> Option<f64> {
    text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.').then(|| text.parse().ok())?
}

fn clock_minutes(clock: &str) -> Option<f64> {
    let mut parts = clock.split(':').map(unsigned);
    let (hours, minutes, seconds) = (parts.next()??, parts.next()??, parts.next()??);
    let is_clock = parts.next().is_none() && minutes < 60.0 && seconds < 60.0;
    is_clock.then_some((hours * 3600.0 + minutes * 60.0 + seconds) / 60.0)
}

/// Adds up numbers that are each followed by a unit of time. A lone `5m` is no time, unless `is_time` says so.
fn sum_of_parts(mut text: &str, is_time: bool) -> Option<f64> {
    let (minute, mut total, mut is_time) = (Unit::named("min")?, 0.0, is_time);
    loop {
        let (number, rest) = text.split_at(text.find(|letter: char| letter.is_ascii_alphabetic())?);
        let (word, rest) = rest.split_at(rest.find(|letter: char| !letter.is_ascii_alphabetic()).unwrap_or(rest.len()));
        let number = unsigned(number.trim())?;
        if word.eq_ignore_ascii_case("m") {
            total += number;
        } else if ["d", "day", "days"].iter().any(|day| day.eq_ignore_ascii_case(word)) {
            (total, is_time) = (total + number * MINUTES_IN_A_DAY, true);
        } else {
            (total, is_time) = (total + Unit::named(word).filter(|unit| unit.is_time)?.convert(number, minute), true);
        }
        text = rest.trim_start_matches([',', ' ']);
        if text.is_empty() {
            return is_time.then_some(total);
        }
    }
}
