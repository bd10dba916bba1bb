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
