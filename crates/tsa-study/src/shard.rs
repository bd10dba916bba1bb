//! A share of a study.

use std::fmt;
use std::str::FromStr;

/// Share `I` of `N`, written `I/N` with `I` from 1. It takes every `N`-th run of the grid, starting with run `I`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shard {
    pub(crate) count: usize,
    pub(crate) index: usize,
}

/// Text that is not a [`Shard`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("expected I/N with I from 1 to N, as in 2/8")]
#[non_exhaustive]
pub struct InvalidShard;

impl Shard {
    /// The whole study, `1/1`.
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    /// Share `index` of `count`, counted from 1.
    pub fn new(index: usize, count: usize) -> Result<Self, InvalidShard> {
        if (1..=count).contains(&index) { Ok(Self { index, count }) } else { Err(InvalidShard) }
    }

    /// Its `I` and its `N`.
    #[doc(hidden)]
    pub fn numbers(self) -> (usize, usize) {
        (self.index, self.count)
    }

    /// The shard, among `count`, that takes the run at this position of the design.
    pub(crate) fn of(position: usize, count: usize) -> Self {
        Self { index: position % count + 1, count }
    }

    pub(crate) fn log_name(self) -> String {
        format!("shard-{}-of-{}.jsonl", self.index, self.count)
    }

    /// Hidden, so that a pattern for instances passes over it.
    pub(crate) fn lock_name(self) -> String {
        format!(".shard-{}-of-{}.lock", self.index, self.count)
    }

    pub(crate) fn from_log_name(name: &str) -> Option<Self> {
        name.strip_prefix("shard-")?.strip_suffix(".jsonl")?.replace("-of-", "/").parse().ok()
    }
}

impl FromStr for Shard {
    type Err = InvalidShard;

    fn from_str(text: &str) -> Result<Self, InvalidShard> {
        let (index, count) = text.split_once('/').ok_or(InvalidShard)?;
        let number = |text: &str| text.trim().parse().map_err(|_| InvalidShard);
        Self::new(number(index)?, number(count)?)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}
