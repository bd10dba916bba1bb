//! The keywords of a solve, as the package hands them over: every key is present, and of the right type.

use std::path::PathBuf;

use pyo3::prelude::*;
use serde_json::{Map, Value};
use uflp_core::{Objective, Sourcing};
use uflp_report::{Background, Problem, Rules};
use uflp_solver::Settings;
use uflp_tables::Note;

use crate::failure::{bad_input, refused};
use crate::job::Job;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    minimize: Option<String>,
    cover: Option<f64>,
    max_distance: Option<f64>,
    open: Option<usize>,
    min_open: Option<usize>,
    max_open: Option<usize>,
    capacities: Option<String>,
    capacity: Option<f64>,
    unserved_cost: Option<f64>,
    /// The first and last count of a sweep.
    pub(crate) counts: Option<(usize, usize)>,
    /// The solver's settings that were given, as a JSON object.
    settings: String,
    config: Option<PathBuf>,
    pub(crate) start: Option<Start>,
    pub(crate) out: Option<PathBuf>,
    outline: Option<PathBuf>,
    tiles: Option<String>,
    attribution: Option<String>,
}

#[derive(FromPyObject)]
pub(crate) enum Start {
    Json(Vec<u8>),
    File(PathBuf),
}

impl Options {
    pub(crate) fn rules(&self) -> PyResult<Rules> {
        let mut rules = Rules::default();
        rules.minimize = named(Objective::ALL, Objective::name, self.minimize.as_deref())?.unwrap_or_default();
        rules.capacities = named(Sourcing::ALL, Sourcing::name, self.capacities.as_deref())?;
        (rules.cover, rules.max_distance) = (self.cover, self.max_distance);
        (rules.min_open, rules.max_open) = (self.min_open, self.max_open);
        rules.open = self.open.or(self.counts.map(|(first, _)| first));
        (rules.capacity, rules.unserved_cost) = (self.capacity, self.unserved_cost);
        Ok(rules)
    }

    /// The defaults, then the file, then the keywords.
    pub(crate) fn settings(&self, job: &Job) -> PyResult<Settings> {
        let base = self.config.as_deref().map(tsa_cli::read_settings).transpose().map_err(refused)?;
        if let Some((path, Err(error))) = self.config.as_ref().zip(base.as_ref().map(Settings::validate)) {
            return Err(refused(format_args!("{}: {error}", path.display())));
        }
        let merged = || {
            let mut fields: Map<String, Value> =
                serde_json::from_value(serde_json::to_value(base.unwrap_or_default())?)?;
            fields.append(&mut serde_json::from_str(&self.settings)?);
            serde_json::from_value::<Settings>(fields.into())
        };
        let settings = merged().map_err(refused)?;
        settings.validate().map_err(refused)?;
        for name in settings.unused() {
            job.tell(&Note::warning(format!("the setting {name} has no effect on {}", settings.algorithm)));
        }
        Ok(settings)
    }

    pub(crate) fn background(&self, problem: &Problem, job: &Job) -> PyResult<Background> {
        let mut background = Background::default();
        if let Some(address) = &self.tiles {
            background = background.with_tiles(address, self.attribution.as_deref()).map_err(bad_input)?;
        }
        if let Some(outline) = &self.outline {
            background = background.with_outline(outline, problem, |note| job.tell(note)).map_err(bad_input)?;
        }
        Ok(background)
    }

    /// The files that saving must not replace, even after a change of the working directory.
    pub(crate) fn inputs(&self, problem: &Problem) -> Vec<PathBuf> {
        let paths = problem.inputs().iter().chain(&self.config).chain(&self.outline);
        paths.filter_map(|path| std::path::absolute(path).ok()).collect()
    }
}

/// The one of `all` that has the name, if a name is given.
pub(crate) fn named<T: Copy>(all: &[T], name_of: fn(T) -> &'static str, name: Option<&str>) -> PyResult<Option<T>> {
    let find = |name| all.iter().copied().find(|&item| name_of(item) == name);
    name.map(|name| find(name).ok_or_else(|| refused(format_args!("the name {name:?} is unknown")))).transpose()
}
