//! The values of options that are ranges or series of numbers, and of those that name a column with a range.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// The most values in a series.
pub(crate) const MAX_STEPS: usize = 10_000;
/// A range of amounts is swept in so many even steps.
const EVEN_STEPS: u32 = 10;

/// `LOW..HIGH` with both ends included. Either may be left out, and one number means exactly.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Limits {
    low: Option<f64>,
    high: Option<f64>,
}

/// One whole number, a range of them such as `3..12`, or a list of either such as `1,3,5..8`.
#[derive(Debug, Clone)]
pub(crate) struct Counts(pub Vec<RangeInclusive<usize>>);

/// One amount, a list such as `100,250`, or a range such as `100..500`. In rising order.
#[derive(Debug, Clone)]
pub(crate) struct Amounts(pub Vec<f64>);

/// `HEADER=RANGE`: limits on the sum of a column over the open sites.
#[derive(Debug, Clone)]
pub(crate) struct Total {
    pub header: String,
    pub limits: Limits,
}

/// `HEADER=RANGE` or `HEADER:VALUE=RANGE`: limits on the number open for each value of a column, or for one.
#[derive(Debug, Clone)]
pub(crate) struct GroupLimit {
    pub header: String,
    pub value: Option<String>,
    pub limits: Limits,
}

/// One id, or several with commas between them.
#[derive(Debug, Clone)]
pub(crate) struct Ids(pub String);

/// A number of a size that a model takes.
fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.abs() <= uflp_core::Instance::MAX_COST)
}

impl Limits {
    pub(crate) fn ends(self) -> RangeInclusive<f64> {
        self.low.unwrap_or(f64::NEG_INFINITY)..=self.high.unwrap_or(f64::INFINITY)
    }
}

impl FromStr for Limits {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (low, high) = text.split_once("..").unwrap_or((text, text));
        let end = |text: &str| if text.trim().is_empty() { Some(None) } else { number(text).map(Some) };
        match (end(low), end(high)) {
            (Some(Some(low)), Some(Some(high))) if low > high => {
                Err(format!("{low} is above {high}; expected LOW..HIGH"))
            }
            (Some(low), Some(high)) if low.or(high).is_some() => Ok(Self { low, high }),
            _ => Err("expected a range such as 2..5, ..5 or 2.., or one number".to_owned()),
        }
    }
}

impl fmt::Display for Limits {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [low, high] = [self.low, self.high].map(|end| end.map(|end| end.to_string()).unwrap_or_default());
        if low == high { write!(formatter, "{low}") } else { write!(formatter, "{low}..{high}") }
    }
}

impl Counts {
    pub(crate) fn first(&self) -> usize {
        self.0.iter().map(|range| *range.start()).min().unwrap_or_default()
    }

    pub(crate) fn last(&self) -> usize {
        self.0.iter().map(|range| *range.end()).max().unwrap_or_default()
    }

    /// Each of them once, in rising order, and no more than one too many for a series.
    pub(crate) fn values(&self) -> Vec<f64> {
        let mut values: Vec<usize> = self.0.iter().flat_map(|range| range.clone().take(MAX_STEPS + 1)).collect();
        values.sort_unstable();
        values.dedup();
        values.into_iter().map(|count| count as f64).collect()
    }
}

impl FromStr for Counts {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let range = |text: &str| {
            let (first, last) =
                ["..=", "..", "-"].iter().find_map(|between| text.split_once(between)).unwrap_or((text, text));
            Some(first.trim().parse().ok()?..=last.trim().parse().ok()?)
        };
        let expected = || "expected a whole number, two whole numbers as in 3..12, or a list as in 1,3,5".to_owned();
        text.split(',').map(range).collect::<Option<_>>().map(Self).ok_or_else(expected)
    }
}

impl Amounts {
    pub(crate) fn last(&self) -> f64 {
        self.0.last().copied().unwrap_or_default()
    }
}

impl FromStr for Amounts {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // As in 250,000, which would else be a list of 250 and 0.
        if text.split(',').skip(1).any(|part| part.len() == 3 && part.starts_with('0')) {
            return Err("expected no commas between thousands".to_owned());
        }
        let values = |text: &str| match text.split_once("..") {
            None => Some(vec![number(text)?]),
            Some((low, high)) => {
                let (low, high) = (number(low)?, number(high)?);
                let step = |step| crate::words::tidy(low + (high - low) * f64::from(step) / f64::from(EVEN_STEPS));
                (low <= high).then(|| (0..=EVEN_STEPS).map(step).collect())
            }
        };
        let expected = || "expected a number, a list as in 100,250, or a range as in 100..500".to_owned();
        let mut values = text.split(',').map(values).collect::<Option<Vec<Vec<f64>>>>().ok_or_else(expected)?.concat();
        values.sort_by(f64::total_cmp);
        values.dedup();
        Ok(Self(values))
    }
}

impl FromStr for Total {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.rsplit_once('=').filter(|(header, _)| !header.trim().is_empty());
        let (header, limits) = parts.ok_or("expected HEADER=RANGE, for example staff=..40")?;
        Ok(Self { header: header.trim().to_owned(), limits: limits.parse()? })
    }
}

impl FromStr for GroupLimit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.rsplit_once('=').filter(|(key, _)| !key.trim().is_empty());
        let (key, limits) = parts.ok_or("expected HEADER=RANGE or HEADER:VALUE=RANGE, for example region=1..2")?;
        let (header, value) =
            key.split_once(':').map_or((key, None), |(header, value)| (header, Some(value.trim().to_owned())));
        let limits: Limits = limits.parse()?;
        if [limits.low, limits.high].into_iter().flatten().any(|end| end < 0.0 || end.fract() != 0.0) {
            return Err("expected whole numbers of sites, 0 or more".to_owned());
        }
        Ok(Self { header: header.trim().to_owned(), value, limits })
    }
}

impl FromStr for Ids {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Ok(Self(text.to_owned()))
    }
}
