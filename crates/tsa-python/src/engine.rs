//! The Tree-Seed Algorithm on a Python function. It runs on the calling thread, with the GIL.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use numpy::PyArray1;
use pyo3::exceptions::{PyKeyboardInterrupt, PyTypeError};
use pyo3::prelude::*;
use tsa_engine::{Binary, Bits, Control, Outcome, Settings, SettingsError, StopReason};
use uflp_solver::Algorithm;

use crate::failure::{guarded, refused};
use crate::input::Array;

/// The most numbers in a stand. A failed allocation would end the interpreter.
const MAX_STAND_SIZE: usize = 1 << 27;
/// The stand of the continuous version, and the largest default of any.
const DEFAULT_TREES: usize = 40;

/// The best vector, its cost, the evaluations, the seconds and why the search ended.
type Best<'py> = (Bound<'py, PyAny>, f64, u64, f64, &'static str);

#[pyfunction]
pub(crate) fn minimize_binary<'py>(
    objective: Bound<'py, PyAny>,
    dimensions: usize,
    settings: &str,
    on_improvement: Option<Bound<'py, PyAny>>,
) -> PyResult<Best<'py>> {
    let py = objective.py();
    let (algorithm, settings) = parse(settings, dimensions)?;
    let version = match algorithm {
        Algorithm::Modulo => Binary::Modulo,
        Algorithm::Sigmoid => Binary::Sigmoid,
        Algorithm::Xor => Binary::Xor,
        Algorithm::Simlogic => Binary::Simlogic,
        Algorithm::Random => Binary::Random,
        _ => Binary::Adaptive,
    };
    let array = |bits: &Bits| {
        let words = bits.as_raw_slice();
        let flags: Vec<bool> = (0..dimensions).map(|bit| words[bit / 64] >> (bit % 64) & 1 == 1).collect();
        PyArray1::from_slice(py, &flags).into_any()
    };
    let calls = Calls::new(objective, on_improvement);
    let price = |bits: &Bits| calls.price(array(bits));
    let outcome = guarded(|| Ok(tsa_engine::minimize_binary(version, dimensions, price, &settings, calls.control())))?;
    calls.finish(outcome, array)
}

/// `bounds` holds the lower and the upper end of each dimension in turn.
#[pyfunction]
pub(crate) fn minimize_continuous<'py>(
    objective: Bound<'py, PyAny>,
    bounds: Array<f64>,
    settings: &str,
    on_improvement: Option<Bound<'py, PyAny>>,
) -> PyResult<Best<'py>> {
    let (py, (bounds, _)) = (objective.py(), bounds.0.as_chunks());
    let (_, settings) = parse(settings, bounds.len())?;
    let array = |point: &[f64]| PyArray1::from_slice(py, point).into_any();
    let calls = Calls::new(objective, on_improvement);
    let price = |point: &[f64]| calls.price(array(point));
    let outcome = guarded(|| Ok(tsa_engine::minimize_continuous(bounds, price, &settings, calls.control())))?;
    calls.finish(outcome, |point| array(point))
}

/// The keywords are those of a solve, so they are read and checked as those are.
fn parse(json: &str, dimensions: usize) -> PyResult<(Algorithm, Settings)> {
    let given: uflp_solver::Settings = serde_json::from_str(json).map_err(refused)?;
    given.validate().map_err(refused)?;
    if dimensions.saturating_mul(given.trees.unwrap_or(DEFAULT_TREES)) > MAX_STAND_SIZE {
        return Err(refused(format_args!("the dimensions times the trees are past the limit of {MAX_STAND_SIZE}")));
    }
    let mut settings = Settings::default();
    (settings.seed, settings.trees, settings.search_tendency) = (given.seed, given.trees, given.st);
    settings.max_evaluations =
        given.max_evaluations.or(settings.max_evaluations.filter(|_| given.time_limit.is_none()));
    settings.time_limit = given.time_limit.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    settings.target = given.target;
    settings.search_range = given.search_range.unwrap_or(settings.search_range);
    settings.step_range = given.step_range.unwrap_or(settings.step_range);
    settings.out_of_range = given.out_of_range.unwrap_or_default();
    settings.sigmoid_rule = given.sigmoid_rule.unwrap_or_default();
    settings.xor_condition = given.xor_condition.unwrap_or_default();
    Ok((given.algorithm, settings))
}

/// The calls into Python. The first exception stops the search, and is kept to be raised after it.
struct Calls<'py> {
    objective: Bound<'py, PyAny>,
    on_improvement: Option<Bound<'py, PyAny>>,
    cancel: Arc<AtomicBool>,
    exception: RefCell<Option<PyErr>>,
    /// The calls of the objective that returned.
    priced: std::cell::Cell<u64>,
}

impl<'py> Calls<'py> {
    fn new(objective: Bound<'py, PyAny>, on_improvement: Option<Bound<'py, PyAny>>) -> Self {
        Self { objective, on_improvement, cancel: Arc::default(), exception: RefCell::default(), priced: 0.into() }
    }

    fn control(&self) -> Control<'_> {
        let control = Control::new().cancel_on(Arc::clone(&self.cancel));
        let Some(observer) = &self.on_improvement else { return control };
        control.observe(move |step| drop(self.unless_raised(observer.call1((step.seconds, step.cost)))))
    }

    fn price(&self, vector: Bound<'py, PyAny>) -> f64 {
        let call = || {
            // An objective that is written in C never looks for Ctrl-C.
            vector.py().check_signals()?;
            let cost = self.objective.call1((&vector,))?;
            cost.extract::<f64>().map_err(|error| match error.is_instance_of::<PyTypeError>(cost.py()) {
                true => refused(format_args!("the objective returned {cost:?}; expected one number")),
                false => error,
            })
        };
        let cost = self.unless_raised(call());
        self.priced.set(self.priced.get() + u64::from(cost.is_some()));
        cost.unwrap_or(f64::INFINITY)
    }

    fn unless_raised<T>(&self, result: PyResult<T>) -> Option<T> {
        let keep = |error| {
            self.exception.borrow_mut().get_or_insert(error);
            self.cancel.store(true, Ordering::Relaxed);
        };
        result.map_err(keep).ok()
    }

    /// Ctrl-C is the one exception that gives the best vector in its place.
    fn finish<T>(
        &self,
        outcome: Result<Outcome<T>, SettingsError>,
        array: impl Fn(&T) -> Bound<'py, PyAny>,
    ) -> PyResult<Best<'py>> {
        let (outcome, priced) = (outcome.map_err(refused)?, self.priced.get());
        let reason = match (self.exception.take(), outcome.stopped_by) {
            (Some(error), _) if priced > 0 && error.is_instance_of::<PyKeyboardInterrupt>(self.objective.py()) => {
                "cancelled"
            }
            (Some(error), _) => return Err(error),
            (None, StopReason::Evaluations) => "evaluations",
            (None, StopReason::Time) => "time",
            (None, StopReason::Target) => "target",
            (None, StopReason::Exhausted) => "exhausted",
            (None, _) => "stalled",
        };
        Ok((array(&outcome.best), outcome.cost, priced, outcome.seconds, reason))
    }
}
