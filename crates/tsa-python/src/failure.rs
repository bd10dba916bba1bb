//! Errors as Python exceptions, with settings worded as keywords.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use uflp_report::{Kind, Options};
use uflp_tables::{Hint, Message};

pyo3::import_exception!(treeseed._errors, InputError);
pyo3::import_exception!(treeseed._errors, NoPlanError);

/// An error that names no setting, or names it without hyphens already. Its causes follow it.
pub(crate) fn refused(error: impl Display) -> PyErr {
    InputError::new_err(format!("{error:#}"))
}

pub(crate) fn bad_input(error: uflp_report::Error) -> PyErr {
    if error.is_unreachable() { no_plan(error) } else { InputError::new_err(worded(error.message())) }
}

pub(crate) fn no_plan(error: uflp_report::Error) -> PyErr {
    if error.is_usage() { bad_input(error) } else { NoPlanError::new_err(worded(error.message())) }
}

pub(crate) fn worded(message: &Message) -> String {
    message.worded(keyword)
}

/// A hint as it would be typed in a call.
fn keyword(Hint { setting, key, value, .. }: &Hint) -> String {
    // A JSON string is a Python string too.
    let quoted = |text: &str| serde_json::Value::from(text).to_string();
    let is_switch = Options::declarations().iter().any(|it| it.key == *setting && matches!(it.kind, Kind::Switch));
    match (key, value.as_deref()) {
        (_, None) if is_switch => format!("{setting}=True"),
        (_, None) => (*setting).to_owned(),
        (Some(key), Some(value)) => format!("{setting}={{{}: {}}}", quoted(key), quoted(value)),
        (None, Some(value)) if matches!(value, "N" | "X") || value.parse::<f64>().is_ok() => {
            format!("{setting}={value}")
        }
        (None, Some(value)) => format!("{setting}={}", quoted(value)),
    }
}

/// Turns a panic into an ordinary exception. PyO3's own passes `except Exception` by, and would end a server.
pub(crate) fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(PyRuntimeError::new_err(format!("a fault in treeseed; please report it: {}", cause.unwrap_or("no cause"))))
    })
}
