//! Reading benchmark files, and telling their layouts apart.

use std::io::Read;
use std::path::Path;

use uflp_core::Instance;

use crate::layouts::{coursera, holmberg, or_library, pmed, pmedcap, simple, tsplib};
use crate::tokens::{self, Tokens};
use crate::{Benchmark, Layout, ReadError};

/// Reads the instance of a benchmark file in any [`Layout`], whatever the file is called.
pub fn read_instance(path: impl AsRef<Path>) -> Result<Instance, ReadError> {
    let path = path.as_ref();
    read_instance_from(tokens::open(path)?, &path.display().to_string())
}

/// As [`read_instance`], from any reader, which need not be buffered. Errors call it `name`.
pub fn read_instance_from(reader: impl Read, name: &str) -> Result<Instance, ReadError> {
    let tokens = &mut Tokens::new(reader, name)?;
    detect(tokens)?.model.to_instance().map_err(|cause| tokens.invalid(cause))
}

/// Reads all of a benchmark file, in the given layout or else in the one that its content shows.
pub fn read_benchmark(path: impl AsRef<Path>, layout: Option<Layout>) -> Result<Benchmark, ReadError> {
    let path = path.as_ref();
    read_benchmark_from(tokens::open(path)?, &path.display().to_string(), layout)
}

/// As [`read_benchmark`], from any reader, which need not be buffered. Errors call it `name`.
pub fn read_benchmark_from(reader: impl Read, name: &str, layout: Option<Layout>) -> Result<Benchmark, ReadError> {
    let tokens = &mut Tokens::new(reader, name)?;
    let benchmark = match layout {
        Some(layout) => read_as(tokens, layout)?,
        None => detect(tokens)?,
    };
    let (sites, customers) = (benchmark.model.sites(), benchmark.model.customers());
    tracing::debug!(name, layout = %benchmark.layout, sites, customers, "read");
    Ok(benchmark)
}

fn read_as(tokens: &mut Tokens, layout: Layout) -> Result<Benchmark, ReadError> {
    match layout {
        Layout::OrLibrary => or_library::read(tokens)?.benchmark(tokens),
        Layout::Simple => simple::read(tokens),
        Layout::Holmberg => holmberg::read(tokens),
        Layout::Coursera => coursera::read(tokens),
        Layout::Pmed => pmed::read(tokens),
        Layout::Pmedcap => pmedcap::read(tokens),
        Layout::Tsplib => tsplib::read(tokens),
    }
}

fn detect(tokens: &mut Tokens) -> Result<Benchmark, ReadError> {
    let start = tokens.window()?;
    if tsplib::is_announced(start) {
        return tsplib::read(tokens);
    }
    if simple::is_announced(start) {
        return simple::read(tokens);
    }
    // These layouts have lines of fixed lengths. An OR-Library file may be wrapped so that it starts the same way, so
    // it is tried next. If it fails too, the first error is the likelier to help.
    let suggested = match tokens::line_lengths(start).as_slice() {
        [2, 4, ..] => Some(Layout::Coursera),
        [3, 3, ..] => Some(Layout::Pmed),
        [2, 3, 4, ..] | [1, 2, 3, 4, ..] => Some(Layout::Pmedcap),
        [3, ..] if simple::could_lack_its_name(start) => Some(Layout::Simple),
        _ => None,
    };
    let first_error = match suggested.map(|layout| tokens.attempt(|tokens| read_as(tokens, layout))) {
        Some(Err(error @ (ReadError::Unexpected { .. } | ReadError::Invalid { .. }))) => Some(error),
        Some(result) => return result,
        None => None,
    };
    let numbers = or_library::read(tokens).map_err(|error| first_error.unwrap_or(error))?;
    match holmberg::is_the_layout_of(&numbers) {
        Some(false) => numbers.benchmark(tokens),
        Some(true) => holmberg::from_misread(numbers, tokens),
        None => Err(tokens.ambiguous([Layout::OrLibrary, Layout::Holmberg])),
    }
}
