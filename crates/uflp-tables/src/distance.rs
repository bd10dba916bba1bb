//! Lengths and travel times with their units.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, ErrorKind};
use crate::headers::{Header, is_year};
use crate::wording::quoted;

/// A length or a travel time as a user gives it: a number in the problem's own unit, or `200m`, `5 km`, `30min`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Distance {
    value: f64,
    unit: Option<&'static Unit>,
}

/// A unit of length or of time.
#[doc(hidden)]
#[derive(Debug, PartialEq)]
pub struct Unit {
    pub symbol: &'static str,
    /// Its other spellings, between spaces.
    words: &'static str,
    pub is_time: bool,
    /// In metres or seconds.
    size: f64,
}

static UNITS: [Unit; 7] = [
    Unit { symbol: "m", words: "meter meters metre metres", is_time: false, size: 1.0 },
    Unit { symbol: "km", words: "kms kilometer kilometers kilometre kilometres", is_time: false, size: 1000.0 },
    Unit { symbol: "ft", words: "foot feet", is_time: false, size: 0.3048 },
    Unit { symbol: "mi", words: "mile miles", is_time: false, size: 1609.344 },
    Unit { symbol: "s", words: "sec secs second seconds", is_time: true, size: 1.0 },
    Unit { symbol: "min", words: "mins minute minutes", is_time: true, size: 60.0 },
    Unit { symbol: "h", words: "hr hrs hour hours", is_time: true, size: 3600.0 },
];

/// The longest distance that counts as within `reach`. The slack keeps a pair at exactly that limit from being lost to
/// rounding.
#[doc(hidden)]
pub fn with_slack(reach: f64) -> f64 {
    (reach * (1.0 + 1e-12)).min(f64::MAX)
}

impl Unit {
    pub fn kilometre() -> &'static Self {
        Self::named("km").expect("the kilometre is among the units")
    }

    pub fn minute() -> &'static Self {
        Self::named("min").expect("the minute is among the units")
    }

    pub fn named(word: &str) -> Option<&'static Self> {
        let is_spelling = |spelling: &str| spelling.eq_ignore_ascii_case(word);
        UNITS.iter().find(|unit| is_spelling(unit.symbol) || unit.words.split(' ').any(is_spelling))
    }

    /// The unit that a header states with its last word, as `km`, `Total_Minutes` and `distance (m)` do. A header that
    /// may mean anything else states none.
    pub(crate) fn of_header(text: &str) -> Option<&'static Self> {
        /// Beside a unit, these make another of it.
        const MODIFIERS: &str = "nautical naut nautic marine sea n square squared sq log sqrt inverse ten tens tenth tenths \
            hundred hundreds hundredths thousand thousands million millions k kilo milli centi deci hecto ton tonne per \
            cost costs price";
        let name = Header::new(&text.replace(['(', '[', ')', ']'], " "));
        let (last, others) = name.parts().split_last()?;
        let unit = Self::named(last)?;
        // A number is a scale, unless it is a year or a percentile as in `travel_time_p50_min`.
        let is_scale = |(at, part): (usize, &String)| {
            let is_percentile = at > 0 && others[at - 1] == "p";
            let is_dated = is_year(part) && part != "2000" && at + 1 < others.len();
            part.contains(char::is_numeric) && !is_percentile && !is_dated
        };
        let is_other_unit =
            |part: &String| part.len() > 1 && part != "min" && Self::named(part).is_some_and(|it| it != unit);
        let is_modified = name.has_part(MODIFIERS)
            || name.derived().is_some()
            || others.iter().enumerate().any(is_scale)
            || others.iter().any(is_other_unit);
        // The M of `distance_to_M` is a place, and in `Distance (M)` it may be miles or millions.
        let is_label = others.last().is_some_and(|word| word == "to" || word == "from")
            || last.len() == 1
                && text.contains(char::is_lowercase)
                && text.trim_end_matches([')', ']']).ends_with(['M', 'S', 'H']);
        // The min of `dist_min` may be a minimum, and the m of `time_m` minutes.
        let of_length = name.has_part("dist distance length radius reach range");
        let of_time = name.has_part("time duration traveltime");
        let fits_measure = match (unit.is_time, last.len()) {
            (true, 1) => of_time,
            (false, 1) => of_length && !of_time,
            (true, _) => !name.has_part("dist distance length"),
            (false, _) => !of_time,
        };
        (fits_measure && !is_modified && !is_label).then_some(unit)
    }

    /// Whether a header ends in a unit, clearly or not.
    pub(crate) fn ends(text: &str) -> bool {
        let name = Header::new(&text.replace(['(', '[', ')', ']'], " "));
        name.parts().last().is_some_and(|last| Self::named(last).is_some())
    }

    /// A value in this unit, in another of the same kind.
    pub fn convert(&self, value: f64, into: &Self) -> f64 {
        if self == into { value } else { value * self.size / into.size }
    }
}

impl Distance {
    pub(crate) fn new(value: f64, unit: Option<&'static Unit>) -> Self {
        Self { value, unit }
    }

    /// Its number in a problem whose distances are in `unit`, as [`Places::distance_unit`](crate::Places::distance_unit)
    /// gives it. A distance with a unit is refused where the problem's is unknown or of the other kind.
    pub fn in_unit(self, unit: Option<&str>) -> Result<f64, Error> {
        let Some(given) = self.unit else { return Ok(self.value) };
        let cause = match unit.and_then(Unit::named) {
            Some(own) if own.is_time == given.is_time => {
                // Rounding keeps 2.01 km from becoming 2009.9999999999998 m.
                let converted = given.convert(self.value, own);
                return Ok(if given == own {
                    converted
                } else {
                    format!("{converted:.14e}").parse().unwrap_or(converted)
                });
            }
            Some(own) => {
                let kind = if given.is_time { "time" } else { "length" };
                format!("{self} is a {kind}, and the problem's distances are in {}", own.symbol)
            }
            None => format!(
                "{self} has a unit, and that of the problem's distances is unknown; give a plain number in their own unit"
            ),
        };
        Err(Error::new(ErrorKind::Value, cause))
    }

    /// The number as it was given.
    pub fn value(self) -> f64 {
        self.value
    }
}

impl From<f64> for Distance {
    fn from(value: f64) -> Self {
        Self { value, unit: None }
    }
}

impl FromStr for Distance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let number = text.trim_end_matches(char::is_alphabetic);
        let with_unit =
            || Some(Self { value: number.trim().parse().ok()?, unit: Some(Unit::named(&text[number.len()..])?) });
        text.parse::<f64>().ok().map(Self::from).or_else(with_unit).ok_or_else(|| {
            let expected = "expected a number, with or without one of the units m, km, ft, mi, s, min and h";
            Error::new(ErrorKind::Setting, format!("{expected}; found {}", quoted(text)))
        })
    }
}

impl fmt::Display for Distance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.value, self.unit.map_or("", |unit| unit.symbol))
    }
}
