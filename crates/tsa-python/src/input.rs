//! From frames, paths and arrays to a problem.

use numpy::{Element, PyReadonlyArray1};
use pyo3::prelude::*;
use uflp_core::{Model, ModelError, Pairs, SiteRule};
use uflp_report::{Group, Options, Problem};
use uflp_tables::{Frame, Note, Value, Watch};

use crate::benchmark::Benchmark;
use crate::failure::{bad_input, refused};

/// A copy of an array, which Python may change once the GIL is released.
pub(crate) struct Array<T>(pub(crate) Vec<T>);

impl<T: Element + Copy> FromPyObject<'_, '_> for Array<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Self(object.extract::<PyReadonlyArray1<'_, T>>()?.as_array().to_vec()))
    }
}

pub(crate) enum Input {
    Benchmark(Py<Benchmark>),
    Matrix(Matrix),
    Tables(Tables),
}

impl FromPyObject<'_, '_> for Input {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match object.cast::<Benchmark>() {
            Ok(benchmark) => Ok(Self::Benchmark(benchmark.to_owned().unbind())),
            Err(_) if object.contains("frames")? => object.extract().map(Self::Tables),
            Err(_) => object.extract().map(Self::Matrix),
        }
    }
}

impl Input {
    pub(crate) fn load(self, options: &Options, watch: &Watch, on_note: impl FnMut(&Note)) -> PyResult<Problem> {
        let problem = match self {
            Self::Benchmark(benchmark) => options.apply_to_benchmark(benchmark.get().content.clone(), on_note),
            Self::Matrix(_) if options.has_any(Group::Tables) || options.has_any(Group::Benchmark) => {
                return Err(refused(
                    "the config names an input of its own, which solve takes and solve_matrix does not",
                ));
            }
            Self::Matrix(mut matrix) => {
                let capacities = matrix.capacities.take().map(|array| array.0);
                options.apply_to_model(matrix.into_model().map_err(refused)?, capacities, on_note)
            }
            Self::Tables(tables) => options.load_watched(tables.into_frames(), watch, on_note),
        };
        problem.map_err(bad_input)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Matrix {
    /// Customer after customer.
    costs: Array<f64>,
    /// Of a sparse matrix: where each customer's entries start, and each entry's site.
    layout: Option<(Array<usize>, Array<usize>)>,
    fixed_costs: Array<f64>,
    weights: Option<Array<f64>>,
    demands: Option<Array<f64>>,
    capacities: Option<Array<f64>>,
    required: Vec<usize>,
    excluded: Vec<usize>,
}

impl Matrix {
    fn into_model(self) -> Result<Model, ModelError> {
        let (sites, costs) = (self.fixed_costs.0.len(), self.costs.0);
        let pairs = match self.layout {
            None => Pairs::from_matrix(sites, costs)?,
            Some((Array(starts), Array(columns))) => {
                let rows = starts.windows(2).map(|ends| (ends[0]..ends[1]).map(|entry| (columns[entry], costs[entry])));
                Pairs::from_lists(sites, rows)?
            }
        };
        let mut rules = vec![SiteRule::Free; sites];
        self.required.iter().for_each(|&site| rules[site] = SiteRule::Required);
        self.excluded.iter().for_each(|&site| rules[site] = SiteRule::Excluded);
        let model = Model::new(self.fixed_costs.0, pairs)?.with_site_rules(rules)?;
        let model = self.weights.into_iter().try_fold(model, |model, weights| model.with_weights(weights.0))?;
        self.demands.into_iter().try_fold(model, |model, demands| model.with_demands(demands.0))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Tables {
    /// The options name each of these in place of a path.
    frames: Vec<Columns>,
}

impl Tables {
    pub(crate) fn into_frames(self) -> Vec<Frame> {
        self.frames.into_iter().map(Columns::into_frame).collect()
    }
}

/// A table whose columns are of one length.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Columns {
    name: String,
    headers: Vec<String>,
    columns: Vec<Column>,
    geometry: Option<usize>,
    crs: Option<String>,
}

struct Column(Vec<Value>);

impl FromPyObject<'_, '_> for Column {
    type Error = PyErr;

    /// From an array of floats, or a list of strings and floats.
    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Ok(Array(numbers)) = object.extract::<Array<f64>>() {
            return Ok(Self(numbers.into_iter().map(Value::Number).collect()));
        }
        let value = |cell: Bound<'_, PyAny>| match cell.cast::<pyo3::types::PyString>() {
            Ok(text) => Ok(Value::Text(text.to_string_lossy().into_owned())),
            Err(_) => cell.extract().map(Value::Number),
        };
        object.try_iter()?.map(|cell| value(cell?)).collect::<PyResult<_>>().map(Self)
    }
}

impl Columns {
    fn into_frame(self) -> Frame {
        let mut frame = Frame::new(self.name, self.headers);
        (frame.geometry, frame.crs) = (self.geometry, self.crs);
        let rows = self.columns.first().map_or(0, |column| column.0.len());
        let mut columns: Vec<_> = self.columns.into_iter().map(|column| column.0.into_iter()).collect();
        frame.rows = (0..rows).map(|_| columns.iter_mut().filter_map(Iterator::next).collect()).collect();
        frame
    }
}
