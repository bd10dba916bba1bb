//! A plan or a sweep as text, columns and files, each made when it is asked for.

use std::io::{self, Write};
use std::path::PathBuf;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use uflp_report::{Background, Cells, Folder, Report, Sweep};
use uflp_tables::Note;

use crate::failure::{bad_input, guarded, refused, worded};

pub(crate) enum Solved {
    Plan(Box<Report>),
    Sweep(Box<Sweep>),
}

#[pyclass(frozen, module = "treeseed._native")]
pub(crate) struct Output {
    pub(crate) solved: Solved,
    pub(crate) background: Background,
    pub(crate) inputs: Vec<PathBuf>,
}

/// A column's heading, the type of its cells in pandas, and the list of them.
type Column = (&'static str, &'static str, Py<PyAny>);

#[pymethods]
impl Output {
    /// `json`, `summary` or `page`.
    fn text(&self, py: Python<'_>, name: &str) -> PyResult<String> {
        let mut bytes = Vec::new();
        py.detach(|| guarded(|| Ok(self.write(name, &mut bytes)?)))?;
        String::from_utf8(bytes).map_err(refused)
    }

    /// `sites`, or else a plan's assignments or a sweep's table.
    fn columns(&self, py: Python<'_>, name: &str) -> PyResult<Vec<Column>> {
        let table = || match (&self.solved, name) {
            (Solved::Plan(report), "sites") => report.sites(),
            (Solved::Plan(report), _) => report.assignments(),
            (Solved::Sweep(sweep), "sites") => sweep.sites(),
            (Solved::Sweep(sweep), _) => sweep.table(),
        };
        let column = |(heading, cells)| {
            Ok(match cells {
                Cells::Text(cells) => {
                    (heading, "text", cells.iter().map(Option::as_deref).collect::<Vec<_>>().into_py_any(py)?)
                }
                Cells::Numbers(cells) => (heading, "float64", cells.into_py_any(py)?),
                Cells::Counts(cells) => (heading, "int64", cells.into_py_any(py)?),
                Cells::Flags(cells) => (heading, "bool", cells.into_py_any(py)?),
            })
        };
        py.detach(|| guarded(|| Ok(table())))?.into_iter().map(column).collect()
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.inputs.clone()
    }

    /// Writes every file, and returns the warnings.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<Vec<String>> {
        let prepare = if matches!(self.solved, Solved::Sweep(_)) { Folder::prepare_for_sweep } else { Folder::prepare };
        let mut warnings = Vec::new();
        let mut save =
            || self.save_in(&prepare(&path, self.inputs.clone())?, |note| warnings.push(worded(note.message())));
        py.detach(|| guarded(|| save().map_err(bad_input)))?;
        Ok(warnings)
    }

    /// Each value of a sweep, with its plan or the reason why it has none.
    fn plans(&self) -> Vec<(f64, Option<Self>, Option<String>)> {
        let Solved::Sweep(sweep) = &self.solved else { return Vec::new() };
        let row = |(value, (_, plan)): (f64, (_, Result<&Report, &uflp_report::Error>))| {
            (value, plan.ok().map(|report| self.of(report)), plan.err().map(|it| worded(it.message())))
        };
        sweep.values().zip(sweep.plans()).map(row).collect()
    }

    /// The alternatives of a plan after the first, which is the plan itself.
    fn others(&self) -> Vec<Self> {
        let Solved::Plan(report) = &self.solved else { return Vec::new() };
        report.alternatives().skip(1).map(|report| self.of(report)).collect()
    }
}

impl Output {
    /// The output of another plan for the same input.
    fn of(&self, report: &Report) -> Self {
        let solved = Solved::Plan(Box::new(report.clone()));
        Self { solved, background: self.background.clone(), inputs: self.inputs.clone() }
    }

    fn write(&self, name: &str, writer: &mut dyn Write) -> io::Result<()> {
        match (&self.solved, name) {
            (Solved::Plan(report), "json") => report.write_json(writer),
            (Solved::Plan(report), "summary") => report.write_summary(writer),
            (Solved::Plan(report), _) => report.write_page(writer, &self.background),
            (Solved::Sweep(sweep), "json") => sweep.write_json(writer),
            (Solved::Sweep(sweep), "summary") => sweep.write_summary(writer),
            (Solved::Sweep(sweep), _) => sweep.write_page(writer, &self.background),
        }
    }

    pub(crate) fn save_in(&self, folder: &Folder, on_note: impl FnMut(&Note)) -> Result<(), uflp_report::Error> {
        match &self.solved {
            Solved::Plan(report) => report.save(folder, &self.background, on_note).map(drop),
            Solved::Sweep(sweep) => sweep.save(folder, &self.background).map(drop),
        }
    }
}

/// Writes the files that a pickled plan has kept, each atomically and never over one of `inputs`.
#[pyfunction]
pub(crate) fn write_files(files: Vec<(PathBuf, PyBackedBytes)>, inputs: Vec<PathBuf>) -> PyResult<()> {
    let write =
        |(path, bytes): &(PathBuf, PyBackedBytes)| uflp_report::write_file(path, &inputs, |it| it.write_all(bytes));
    guarded(|| files.iter().try_for_each(write).map_err(bad_input))
}
