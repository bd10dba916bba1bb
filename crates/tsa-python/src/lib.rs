//! `treeseed._native`, the private module under the Python package. `python/treeseed/_native.pyi` has its signatures.
//!
//! The package checks the types of keywords and converts frames and arrays. This crate only hands them to the libraries.
#![cfg(feature = "python")]

mod benchmark;
mod engine;
mod failure;
mod input;
mod job;
mod options;
mod output;
mod solve;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        benchmark::Benchmark,
        engine::{minimize_binary, minimize_continuous},
        job::Job,
        options::declarations,
        output::{Output, write_files},
        solve::{check, inspect, solve},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `tsa` command, and returns its exit code.
    #[pyfunction]
    fn run_command(py: Python<'_>, words: Vec<OsString>) -> PyResult<u8> {
        py.detach(|| crate::failure::guarded(|| Ok(tsa_cli::run(words))))
    }
}
