//! What a search can be told, and what it refuses.

use std::ops::RangeInclusive;
use std::time::Duration;

/// The settings of one search. The defaults are the protocol of Ahmed, Kiran et al. (2024).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Seeds the random numbers. Default 1.
    pub seed: u64,
    /// The stand size, from 2 to 10,000. `None` takes the variant's own.
    pub trees: Option<usize>,
    /// The search tendency ST, from 0 to 1. `None` takes the variant's own.
    pub search_tendency: Option<f64>,
    /// The exact number of vectors to price, at least the stand size. Default 80,000.
    pub max_evaluations: Option<u64>,
    /// Stops after this long. One vector is always priced.
    pub time_limit: Option<Duration>,
    /// Stops at this cost or below.
    pub target: Option<f64>,
    /// How many ones a vector may have, such as `5..=5` or `0..=8`. The objective sees no other vector, and a start
    /// outside the range is refused. Only [`Adaptive`](crate::Binary::Adaptive) takes it; any other search refuses it.
    pub ones: Option<RangeInclusive<usize>>,
    /// The range of each real number behind a bit of `Modulo` and `Sigmoid`. Default -10 to 10.
    pub search_range: [f64; 2],
    /// The range of the scaling factor `a` in the continuous rule. Default -1 to 1.
    pub step_range: [f64; 2],
    /// What the continuous rule does with a number that leaves its range.
    pub out_of_range: OutOfRange,
    /// How `Sigmoid` turns a number into a bit.
    pub sigmoid_rule: SigmoidRule,
    /// When `Xor` uses the best tree.
    pub xor_condition: XorCondition,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            seed: 1,
            trees: None,
            search_tendency: None,
            max_evaluations: Some(80_000),
            time_limit: None,
            target: None,
            ones: None,
            search_range: [-10.0, 10.0],
            step_range: [-1.0, 1.0],
            out_of_range: OutOfRange::default(),
            sigmoid_rule: SigmoidRule::default(),
            xor_condition: XorCondition::default(),
        }
    }
}

/// What to do with a number that leaves its range.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum OutOfRange {
    /// Moves it to the nearer end.
    #[default]
    Clamp,
    /// Draws it afresh within the range.
    Redraw,
}

/// How the sigmoid of a number becomes a bit.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum SigmoidRule {
    /// 0 if it is above one half, as the paper has it. This is a test of the number's sign.
    #[default]
    Threshold,
    /// 0 if it is above a fresh random number.
    Draw,
}

/// When the XOR rule takes a bit from the best tree instead of the parent, for a fresh `u` in [0, 1).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum XorCondition {
    /// If `ST < u`, as in the paper's equation 5.
    #[default]
    AsWritten,
    /// If `u < ST`, as in the continuous rule.
    Reversed,
}

/// A setting that cannot be used.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant and fields")]
pub enum SettingsError {
    #[error("trees is {0}; expected 2 to {MAX_TREES}")]
    Trees(usize),
    #[error("st is {0:?}; the search tendency lies between 0 and 1")]
    SearchTendency(f64),
    #[error("max_evaluations is {budget}, too few to plant the stand of {trees} trees")]
    Budget { budget: u64, trees: usize },
    #[error("target is {0:?}; expected a finite number")]
    Target(f64),
    #[error("{name} is [{low:?}, {high:?}]; expected the lower end first, and both within ±{limit:e}")]
    Range { name: &'static str, low: f64, high: f64, limit: f64 },
    #[error("the problem has no dimensions")]
    NoDimensions,
    #[error("start[{start}] has {length} dimensions; expected {dimensions}")]
    StartLength { start: usize, length: usize, dimensions: usize },
    #[error("start[{start}][{dimension}] is {value:?}, which is outside its bounds")]
    StartOutOfBounds { start: usize, dimension: usize, value: f64 },
    #[error("ones is {fewest} to {most}; expected the lower end first")]
    OnesEmpty { fewest: usize, most: usize },
    #[error("ones asks for at least {fewest}, but a vector has only {dimensions} bits")]
    OnesPastDimensions { fewest: usize, dimensions: usize },
    #[error("ones is set, but only the algorithm adaptive can keep the number of ones within a range")]
    OnesUnsupported,
    #[error("start[{start}] has {ones} of its bits set, but ones is {fewest} to {most}")]
    StartOnes { start: usize, ones: usize, fewest: usize, most: usize },
}

const MAX_TREES: usize = 10_000;
/// A step times the width of a range must stay finite.
pub(crate) const MAX_RANGE_END: f64 = 1e150;
/// Further out, a float has no fraction left to make a step in.
const MAX_SEARCH_RANGE_END: f64 = 1e15;

impl Settings {
    /// Checks every value, for a variant whose stand has `default_trees` trees unless told otherwise.
    pub fn validate(&self, default_trees: usize) -> Result<(), SettingsError> {
        let trees = self.trees.unwrap_or(default_trees);
        if !(2..=MAX_TREES).contains(&trees) {
            return Err(SettingsError::Trees(trees));
        }
        if let Some(tendency) = self.search_tendency.filter(|tendency| !(0.0..=1.0).contains(tendency)) {
            return Err(SettingsError::SearchTendency(tendency));
        }
        if let Some(budget) = self.max_evaluations.filter(|&budget| budget < trees as u64) {
            return Err(SettingsError::Budget { budget, trees });
        }
        if let Some(target) = self.target.filter(|target| !target.is_finite()) {
            return Err(SettingsError::Target(target));
        }
        check_range("search_range", self.search_range, MAX_SEARCH_RANGE_END)?;
        check_range("step_range", self.step_range, MAX_RANGE_END)
    }
}

pub(crate) fn check_range(name: &'static str, [low, high]: [f64; 2], limit: f64) -> Result<(), SettingsError> {
    let is_valid = -limit <= low && low <= high && high <= limit;
    if is_valid { Ok(()) } else { Err(SettingsError::Range { name, low, high, limit }) }
}
