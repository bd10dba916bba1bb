//! One run of a researcher's own algorithm.

use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;
use uflp_core::{Evaluator, Instance};
use uflp_solver::{Settings, StopReason, engine};

use crate::AlgorithmError;
use crate::arm::Values;
use crate::trace::Trace;

/// What an algorithm of your own is given for one run: the instance, the settings and the objective.
///
/// The trial counts evaluations and records improvements, so the algorithm is measured as the built-in ones are.
pub struct Trial<'a> {
    instance: &'a Instance,
    settings: &'a Settings,
    parameters: &'a Values,
    evaluator: Evaluator<'a>,
    limits: engine::Settings,
    started: Instant,
    pub(crate) evaluations: u64,
    pub(crate) trace: Trace,
}

impl<'a> Trial<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        settings: &'a Settings,
        parameters: &'a Values,
        started: Instant,
    ) -> Self {
        let mut limits = engine::Settings::default();
        if settings.max_evaluations.is_some() || settings.time_limit.is_some() {
            limits.max_evaluations = settings.max_evaluations;
        }
        limits.time_limit =
            settings.time_limit.map(|limit| Duration::try_from_secs_f64(limit).unwrap_or(Duration::MAX));
        limits.target = settings.target.map(crate::summary::with_tolerance);
        let evaluator = Evaluator::new(instance);
        Self { instance, settings, parameters, evaluator, limits, started, evaluations: 0, trace: Trace::default() }
    }

    /// The instance.
    pub fn instance(&self) -> &'a Instance {
        self.instance
    }

    /// The cell's settings, with this run's seed. Their `algorithm` means nothing here.
    pub fn settings(&self) -> &'a Settings {
        self.settings
    }

    /// The seed, the limits, `trees` and `st`, ready for [`engine::Search`].
    pub fn engine_settings(&self) -> engine::Settings {
        let mut engine = self.limits.clone();
        (engine.seed, engine.trees, engine.search_tendency) =
            (self.settings.seed, self.settings.trees, self.settings.st);
        engine
    }

    /// A value from the algorithm's `parameters` table, or `None` if the config gives none of that name.
    pub fn parameter<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, AlgorithmError> {
        let read = |value| T::deserialize(value).map_err(|error| format!("parameters.{name}: {error}").into());
        self.parameters.get(name).map(read).transpose()
    }

    /// Prices a plan, as one evaluation. `open` has a bit for each site, as in [`crate::Solution::words`].
    ///
    /// Once the evaluation budget is spent, nothing more is priced or counted, and every plan costs infinity.
    pub fn cost(&mut self, open: &[u64]) -> f64 {
        if self.is_spent() {
            return f64::INFINITY;
        }
        self.evaluations += 1;
        let cost = self.evaluator.cost(open);
        if cost < self.trace.best() {
            self.trace.record(self.evaluations, self.started.elapsed().as_secs_f64(), cost);
        }
        cost
    }

    /// Counts evaluations that the algorithm made by its own means, such as move deltas.
    pub fn count(&mut self, evaluations: u64) {
        self.evaluations = self.evaluations.saturating_add(evaluations);
    }

    /// Whether the budget is spent, the time is up or the target is reached. With no limit set, the budget is 80,000.
    pub fn should_stop(&self) -> bool {
        self.stop_reason().is_some()
    }

    pub(crate) fn stop_reason(&self) -> Option<StopReason> {
        if self.limits.target.is_some_and(|target| self.trace.best() <= target) {
            Some(StopReason::Target)
        } else if self.is_spent() {
            Some(StopReason::Evaluations)
        } else {
            self.limits.time_limit.filter(|&limit| self.started.elapsed() >= limit).map(|_| StopReason::Time)
        }
    }

    fn is_spent(&self) -> bool {
        self.limits.max_evaluations.is_some_and(|budget| self.evaluations >= budget)
    }
}

impl std::fmt::Debug for Trial<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Trial").field("evaluations", &self.evaluations).finish_non_exhaustive()
    }
}
