//! Numbers as people write them.

use serde::{Deserialize, Deserializer, de};
use serde_json::Value;

/// Up to here, a float holds every whole number.
const MAX_EXACT: f64 = (1_u64 << 53) as f64;

/// A count or a seed, which may be written as `8e4`.
#[derive(Clone, Copy)]
pub(super) struct Whole(pub(super) u64);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = Value::deserialize(deserializer)?;
        let problem = || de::Error::custom(format!("expected a whole number, 0 or more, found {value}"));
        whole(&value).map(Self).ok_or_else(problem)
    }
}

pub(super) fn whole(value: &Value) -> Option<u64> {
    let is_whole = |number: &f64| number.fract() == 0.0 && (0.0..MAX_EXACT).contains(number);
    value.as_u64().or_else(|| value.as_f64().filter(is_whole).map(|number| number as u64))
}
