//! What a solve can be told.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use tsa_engine::{Binary, OutOfRange, SigmoidRule, Variant, XorCondition};

use crate::error::MAX_THREADS;
use crate::search::Hybrid;
use crate::{Algorithm, Heuristic, SettingsError};

const AUTO_TIME_LIMIT: Duration = Duration::from_secs(10);

/// The settings of one solve. `None` leaves a value to the algorithm.
///
/// With no limit set, `auto` stops after 10 seconds, `hybrid` when it stalls, and the rest after 80,000 evaluations.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// How to solve.
    pub algorithm: Algorithm,
    /// Seeds the random numbers. Default 1.
    pub seed: u64,
    /// Threads for `auto` and `hybrid`; all cores unless set. It changes the speed, not the result.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub threads: Option<usize>,
    /// Stops after this many seconds, set-up included.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_limit: Option<f64>,
    /// Stops after this many plans are priced. `auto` and `hybrid` count a seed once, after its local search.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_evaluations: Option<u64>,
    /// Stops at this cost or below, within a relative 1e-9.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<f64>,
    /// Stops `auto` once the plan is proven within this percentage of the optimum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
    /// The search tendency, from 0 to 1: how often a seed draws on the best tree.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub st: Option<f64>,
    /// The stand size.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trees: Option<usize>,
    /// The range of the numbers behind the bits of `modulo` and `sigmoid`. Default -10 to 10.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub search_range: Option<[f64; 2]>,
    /// The range of their scaling factor `a`. Default -1 to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step_range: Option<[f64; 2]>,
    /// What they do with a number that leaves the search range.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub out_of_range: Option<OutOfRange>,
    /// How `sigmoid` turns a number into a bit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sigmoid_rule: Option<SigmoidRule>,
    /// When `xor` uses the best tree.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub xor_condition: Option<XorCondition>,
    /// Switches one heuristic off, for benchmarks. It is no part of the released interface.
    #[doc(hidden)]
    #[serde(skip)]
    pub without: Option<Heuristic>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            seed: 1,
            threads: None,
            time_limit: None,
            max_evaluations: None,
            target: None,
            gap: None,
            st: None,
            trees: None,
            search_range: None,
            step_range: None,
            out_of_range: None,
            sigmoid_rule: None,
            xor_condition: None,
            without: None,
        }
    }
}

impl Settings {
    /// Checks every value, as [`solve`](crate::solve) does first.
    pub fn validate(&self) -> Result<(), SettingsError> {
        if let Some(threads) = self.threads.filter(|threads| !(1..=MAX_THREADS).contains(threads)) {
            return Err(SettingsError::Threads(threads));
        }
        if let Some(seconds) = self.time_limit.filter(|seconds| !(0.0..f64::INFINITY).contains(seconds)) {
            return Err(SettingsError::TimeLimit(seconds));
        }
        if let Some(gap) = self.gap.filter(|gap| !(0.0..=100.0).contains(gap)) {
            return Err(SettingsError::Gap(gap));
        }
        let default_trees = self.algorithm.black_box().map_or(Hybrid::TREES, Binary::default_trees);
        Ok(self.for_engine().validate(default_trees)?)
    }

    /// The names of the settings that are set but mean nothing to the chosen algorithm.
    pub fn unused(&self) -> Vec<&'static str> {
        let is_continuous = matches!(self.algorithm, Algorithm::Modulo | Algorithm::Sigmoid);
        [
            ("gap", self.gap.is_some(), self.proves()),
            ("st", self.st.is_some(), self.algorithm != Algorithm::Random),
            ("search_range", self.search_range.is_some(), is_continuous),
            ("step_range", self.step_range.is_some(), is_continuous),
            ("out_of_range", self.out_of_range.is_some(), is_continuous),
            ("sigmoid_rule", self.sigmoid_rule.is_some(), self.algorithm == Algorithm::Sigmoid),
            ("xor_condition", self.xor_condition.is_some(), self.algorithm == Algorithm::Xor),
        ]
        .into_iter()
        .filter_map(|(name, is_set, applies)| (is_set && !applies).then_some(name))
        .collect()
    }

    /// The engine's settings, with this algorithm's default limits.
    pub(crate) fn for_engine(&self) -> tsa_engine::Settings {
        let mut engine = tsa_engine::Settings::default();
        engine.seed = self.seed;
        engine.trees = self.trees;
        engine.search_tendency = self.st;
        if self.has_limit() || self.algorithm.black_box().is_none() {
            engine.max_evaluations = self.max_evaluations;
        }
        let limit = self.time_limit.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        engine.time_limit = limit.or(self.proves().then_some(AUTO_TIME_LIMIT));
        // A target copied from a table differs from the computed sum in its last digits.
        engine.target =
            self.target.map(|target| if target.is_finite() { target + 1e-9 * target.abs() } else { target });
        engine.search_range = self.search_range.unwrap_or(engine.search_range);
        engine.step_range = self.step_range.unwrap_or(engine.step_range);
        engine.out_of_range = self.out_of_range.unwrap_or_default();
        engine.sigmoid_rule = self.sigmoid_rule.unwrap_or_default();
        engine.xor_condition = self.xor_condition.unwrap_or_default();
        engine
    }

    /// The same seed, threads and clock, for a problem that is a step towards the answer and has costs of its own.
    pub(crate) fn for_a_step(&self, target: Option<f64>) -> Self {
        // A search that has no clock must not get the default one of a proof.
        let time_limit = self.time_limit.or((!self.proves()).then_some(f64::MAX));
        Self { algorithm: Algorithm::Auto, target, gap: None, max_evaluations: None, time_limit, ..self.clone() }
    }

    pub(crate) fn uses(&self, heuristic: Heuristic) -> bool {
        self.without != Some(heuristic)
    }

    pub(crate) fn proves(&self) -> bool {
        self.algorithm == Algorithm::Auto
    }

    pub(crate) fn has_limit(&self) -> bool {
        self.time_limit.is_some() || self.max_evaluations.is_some()
    }
}
