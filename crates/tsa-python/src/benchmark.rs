//! A benchmark file that has been read.

use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1};
use orlib_io::{Layout, ReadError};
use pyo3::prelude::*;

use crate::failure::{guarded, refused};
use crate::options::named;

#[pyclass(frozen, module = "treeseed._native")]
pub(crate) struct Benchmark {
    pub(crate) content: orlib_io::Benchmark,
    pub(crate) path: PathBuf,
}

#[pymethods]
impl Benchmark {
    #[new]
    fn read(py: Python<'_>, path: PathBuf, layout: Option<&str>) -> PyResult<Self> {
        let layout = named(Layout::ALL, Layout::name, layout)?;
        let with_advice = |error| match error {
            ReadError::Ambiguous { layouts: [one, other], .. } => {
                refused(format_args!("{error}; say which with input_format=\"{one}\" or input_format=\"{other}\""))
            }
            _ => refused(error),
        };
        let content = py.detach(|| guarded(|| orlib_io::read_benchmark(&path, layout).map_err(with_advice)))?;
        Ok(Self { content, path: std::path::absolute(&path).unwrap_or(path) })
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
