//! Numbers as text.

use std::fmt;

/// The shortest text that reads back as the same number: no `.0` on an integer, and no run of a hundred zeros.
pub(crate) struct Exact(pub(crate) f64);

impl fmt::Display for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.0;
        if value != 0.0 && !(1e-5..1e15).contains(&value.abs()) {
            write!(formatter, "{value:e}")
        } else if value.fract() == 0.0 {
            // Most benchmark costs are integers, which print several times faster.
            (value as i64).fmt(formatter)
        } else {
            value.fmt(formatter)
        }
    }
}

/// A count or an index. Programs that keep everything in one matrix write these as `50.` or `5.0e+01`.
pub(crate) fn whole_number(token: &[u8]) -> Option<usize> {
    let value: f64 = fast_float2::parse(token).ok()?;
    ((0.0..1e15).contains(&value) && value.fract() == 0.0).then_some(value as usize)
}

/// The number at the start of `text` and its length, if it is only digits and a point, as nearly every cost is.
///
/// Up to 15 digits and their power of ten are exact in an `f64`, so one division rounds correctly.
#[inline]
pub(crate) fn plain_decimal(text: &[u8]) -> Option<(f64, usize)> {
    const POWERS: [f64; 15] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
    let mut digits = 0i64;
    let mut point = None;
    for (length, &byte) in text.first_chunk::<16>()?.iter().enumerate() {
        match (byte, point) {
            (b'0'..=b'9', _) => digits = 10 * digits + i64::from(byte - b'0'),
            (b'.', None) if length > 0 => point = Some(length),
            (b' ' | b'\t'..=b'\r', None) if length > 0 => return Some((digits as f64, length)),
            (b' ' | b'\t'..=b'\r', Some(point)) => return Some((digits as f64 / POWERS[length - point - 1], length)),
            _ => return None,
        }
    }
    None
}
