//! The Tree-Seed Algorithm on a Python function. It runs on the calling thread, with the GIL.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use numpy::{Element, PyArray1, PyArrayMethods};
use pyo3::exceptions::{PyKeyboardInterrupt, PyTypeError};
use pyo3::prelude::*;
use tsa_engine::{
    Binary, Bits, Control, Outcome, Settings, SettingsError, in_batches, minimize_binary_from, minimize_continuous_from,
};
use uflp_solver::{Algorithm, StopReason};

use crate::failure::{guarded, refused};
use crate::input::Array;

/// The most numbers in a stand. A failed allocation would end the interpreter.
const MAX_STAND_SIZE: usize = 1 << 27;
/// The largest default stand. What `adaptive` learns takes no more memory than that, however few its trees.
const DEFAULT_TREES: usize = 40;

/// The best vector, its cost, the evaluations, the seconds and why the search ended.
type Best<'py> = (Bound<'py, PyAny>, f64, u64, f64, &'static str);

/// What the binary and the continuous search share.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Request<'py> {
    objective: Bound<'py, PyAny>,
    /// Whether the objective takes a matrix with a row for each vector, and returns an array of as many floats.
    takes_batches: bool,
    settings: String,
    on_improvement: Option<Bound<'py, PyAny>>,
}

/// `starts` holds whole vectors, one after another. `ones` holds both ends of the range of the number of ones.
#[pyfunction]
pub(crate) fn minimize_binary<'py>(
    request: Request<'py>,
    dimensions: usize,
    starts: Array<bool>,
    ones: Option<(usize, usize)>,
) -> PyResult<Best<'py>> {
    let (algorithm, mut settings) = parse(&request.settings, dimensions)?;
    settings.ones = ones.map(|(fewest, most)| fewest..=most);
    let version = match algorithm {
        Algorithm::Modulo => Binary::Modulo,
        Algorithm::Sigmoid => Binary::Sigmoid,
        Algorithm::Xor => Binary::Xor,
        Algorithm::Simlogic => Binary::Simlogic,
        Algorithm::Random => Binary::Random,
        _ => Binary::Adaptive,
    };
    let starts: Vec<Bits> = starts.0.chunks(dimensions.max(1)).map(Bits::from_iter).collect();
    let calls = Calls::new(request);
    let outcome = guarded(|| {
        let control = calls.control();
        Ok(if calls.request.takes_batches {
            let objective =
                in_batches(|batch: &[&Bits]| calls.price_all(batch.iter().map(|bits| flags(bits)).collect()));
            minimize_binary_from(version, dimensions, &starts, objective, &settings, control)
        } else {
            minimize_binary_from(
                version,
                dimensions,
                &starts,
                |bits: &Bits| calls.price(&flags(bits)),
                &settings,
                control,
            )
        })
    })?;
    calls.finish(outcome, flags)
}

fn flags(bits: &Bits) -> Vec<bool> {
    // Each product spreads a byte's bits over the eight bytes of a word, which is far quicker than bit by bit.
    let spread = |byte: u8| (u64::from(byte).wrapping_mul(0x0101_0101_0101_0101) & 0x8040_2010_0804_0201).to_le_bytes();
    let words = bits.as_raw_slice().iter().map(|word| word.to_le_bytes().map(|byte| spread(byte).map(|it| it != 0)));
    let mut flags = words.collect::<Vec<_>>().into_flattened().into_flattened();
    flags.truncate(bits.len());
    flags
}

/// `bounds` holds the lower and the upper end of each dimension in turn.
#[pyfunction]
pub(crate) fn minimize_continuous<'py>(
    request: Request<'py>,
    bounds: Array<f64>,
    starts: Array<f64>,
) -> PyResult<Best<'py>> {
    let (bounds, _) = bounds.0.as_chunks();
    let (_, settings) = parse(&request.settings, bounds.len())?;
    let starts: Vec<Vec<f64>> = starts.0.chunks(bounds.len().max(1)).map(Vec::from).collect();
    let calls = Calls::new(request);
    let outcome = guarded(|| {
        let control = calls.control();
        Ok(if calls.request.takes_batches {
            let objective =
                in_batches(|batch: &[&[f64]]| calls.price_all(batch.iter().map(|point| point.to_vec()).collect()));
            minimize_continuous_from(bounds, &starts, objective, &settings, control)
        } else {
            minimize_continuous_from(bounds, &starts, |point: &[f64]| calls.price(point), &settings, control)
        })
    })?;
    calls.finish(outcome, Vec::clone)
}

/// The keywords are those of a solve, so they are read and checked as those are.
fn parse(json: &str, dimensions: usize) -> PyResult<(Algorithm, Settings)> {
    let given: uflp_solver::Settings = serde_json::from_str(json).map_err(refused)?;
    given.validate().map_err(refused)?;
    if dimensions.saturating_mul(given.trees.unwrap_or(0).max(DEFAULT_TREES)) > MAX_STAND_SIZE {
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
    request: Request<'py>,
    cancel: Arc<AtomicBool>,
    exception: RefCell<Option<PyErr>>,
    /// The vectors for which the objective returned.
    priced: Cell<u64>,
}

impl<'py> Calls<'py> {
    fn new(request: Request<'py>) -> Self {
        Self { request, cancel: Arc::default(), exception: RefCell::default(), priced: 0.into() }
    }

    fn py(&self) -> Python<'py> {
        self.request.objective.py()
    }

    fn control(&self) -> Control<'_> {
        let control = Control::new().cancel_on(Arc::clone(&self.cancel));
        let Some(observer) = &self.request.on_improvement else { return control };
        control.observe(move |step| drop(self.unless_raised(|| observer.call1((step.seconds, step.cost)))))
    }

    fn price<T: Element>(&self, vector: &[T]) -> f64 {
        let cost = self.unless_raised(|| {
            let cost = self.request.objective.call1((PyArray1::from_slice(self.py(), vector),))?;
            cost.extract::<f64>().map_err(|error| match error.is_instance_of::<PyTypeError>(cost.py()) {
                true => refused(format_args!("the objective returned {cost:?}; expected one number")),
                false => error,
            })
        });
        self.priced.update(|priced| priced + u64::from(cost.is_some()));
        cost.unwrap_or(f64::INFINITY)
    }

    fn price_all<T: Element + Copy>(&self, rows: Vec<Vec<T>>) -> Vec<f64> {
        let costs = self.unless_raised(|| {
            let matrix = PyArray1::from_slice(self.py(), &rows.concat()).reshape([rows.len(), rows[0].len()])?;
            Ok(self.request.objective.call1((matrix,))?.extract::<Array<f64>>()?.0)
        });
        self.priced.update(|priced| priced + costs.as_ref().map_or(0, Vec::len) as u64);
        costs.unwrap_or_else(|| vec![f64::INFINITY; rows.len()])
    }

    /// Makes the call, unless an earlier one has raised an exception.
    fn unless_raised<T>(&self, call: impl FnOnce() -> PyResult<T>) -> Option<T> {
        if self.cancel.load(Ordering::Relaxed) {
            return None;
        }
        let keep = |error| {
            self.exception.replace(Some(error));
            self.cancel.store(true, Ordering::Relaxed);
        };
        // A function that is written in C never looks for Ctrl-C.
        self.py().check_signals().and_then(|()| call()).map_err(keep).ok()
    }

    /// Ctrl-C is the one exception that gives the best vector in its place.
    fn finish<T, E: Element>(
        &self,
        outcome: Result<Outcome<T>, SettingsError>,
        elements: impl Fn(&T) -> Vec<E>,
    ) -> PyResult<Best<'py>> {
        let (outcome, priced) = (outcome.map_err(refused)?, self.priced.get());
        let reason = match self.exception.take() {
            Some(error) if priced > 0 && error.is_instance_of::<PyKeyboardInterrupt>(self.py()) => {
                StopReason::Cancelled
            }
            Some(error) => return Err(error),
            None => outcome.stopped_by.into(),
        };
        Ok((
            PyArray1::from_slice(self.py(), &elements(&outcome.best)).into_any(),
            outcome.cost,
            priced,
            outcome.seconds,
            reason.name(),
        ))
    }
}
