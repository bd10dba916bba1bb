//! A benchmark file that has been read.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use numpy::{IntoPyArray, PyArray1};
use orlib_io::{Layout, ReadError};
use pyo3::prelude::*;

use crate::failure::{guarded, refused};
use crate::options::named;

#[pyclass(frozen, module = "treeseed._native")]
pub(crate) struct Benchmark {
    pub(crate) content: orlib_io::Benchmark,
    path: PathBuf,
    /// What the file held, which is what a pickle stores.
    text: Vec<u8>,
}

#[pymethods]
impl Benchmark {
    /// Reads a file. Only one that keeps its text can be pickled.
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, layout: Option<&str>, keeps_text: bool) -> PyResult<Self> {
        let layout = named(Layout::ALL, Layout::name, layout)?;
        let name = path.display().to_string();
        let mut text = Vec::new();
        let mut read = || {
            let file = File::open(&path).map_err(|cause| refused(format_args!("cannot read {name}: {cause}")))?;
            if keeps_text {
                parse(Recorder { file, text: &mut text }, &name, layout)
            } else {
                parse(file, &name, layout)
            }
        };
        let content = py.detach(&mut read)?;
        Ok(Self { content, path: std::path::absolute(&path).unwrap_or(path), text })
    }

    /// Reads the text that a file once had.
    #[staticmethod]
    fn from_text(py: Python<'_>, path: PathBuf, layout: &str, text: &[u8]) -> PyResult<Self> {
        let layout = named(Layout::ALL, Layout::name, Some(layout))?;
        let content = py.detach(|| parse(text, &path.display().to_string(), layout))?;
        Ok(Self { content, path, text: text.to_vec() })
    }

    fn path(&self) -> &Path {
        &self.path
    }

    /// The file's path and its text.
    fn source(&self) -> (&Path, &[u8]) {
        (&self.path, &self.text)
    }

    /// The layout, the number of customers, and the number of sites to open.
    fn facts(&self) -> (&'static str, usize, Option<usize>) {
        (self.content.layout.name(), self.content.model.customers(), self.content.stated_count)
    }

    /// The fixed costs, the capacities and the demands.
    fn amounts(&self) -> (&[f64], Option<&[f64]>, Option<&[f64]>) {
        (self.content.model.fixed_costs(), self.content.capacities.as_deref(), self.content.demands.as_deref())
    }

    /// The service costs, customer after customer.
    fn costs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let instance = py.detach(|| guarded(|| self.content.model.to_instance().map_err(refused)))?;
        Ok(instance.rows().flatten().copied().collect::<Vec<_>>().into_pyarray(py))
    }
}

fn parse(reader: impl Read, name: &str, layout: Option<Layout>) -> PyResult<orlib_io::Benchmark> {
    let with_advice = |error| match error {
        ReadError::Ambiguous { layouts: [one, other], .. } => {
            refused(format_args!("{error}; say which with input_format=\"{one}\" or input_format=\"{other}\""))
        }
        _ => refused(error),
    };
    guarded(|| orlib_io::read_benchmark_from(reader, name, layout).map_err(with_advice))
}

/// Keeps what is read as it passes, so that a large file of another kind is refused before all of it is in memory.
struct Recorder<'a> {
    file: File,
    text: &'a mut Vec<u8>,
}

impl Read for Recorder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.text.try_reserve(count)?;
        self.text.extend_from_slice(&buffer[..count]);
        Ok(count)
    }
}
