//! The keywords of a call, as the package hands them over: every key is present, and of the right type.

use std::path::PathBuf;

use pyo3::prelude::*;
use serde_json::{Map, Value};
use uflp_report::{Config, Kind, Options};
use uflp_solver::Settings;
use uflp_tables::Note;

use crate::failure::{bad_input, refused};
use crate::job::Job;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Keywords {
    /// The options of the problem, each with what would be typed after its flag. Only a path may be other than Unicode.
    problem: Vec<(String, PathBuf)>,
    /// The solver's settings that were given, as a JSON object.
    settings: String,
    pub(crate) config: Option<PathBuf>,
    /// The JSON of a plan to begin from, where that is no file.
    pub(crate) start: Option<Vec<u8>>,
    pub(crate) out: Option<PathBuf>,
    pub(crate) is_sweep: bool,
}

impl Keywords {
    /// The options of the config file under those of the call, and the file's settings.
    pub(crate) fn config(&self) -> PyResult<Config> {
        let mut given = Options::default();
        self.problem.iter().try_for_each(|(key, text)| given.set(key, text).map(drop)).map_err(bad_input)?;
        let mut config = self.config.as_deref().map(Config::read).transpose().map_err(bad_input)?.unwrap_or_default();
        config.options = config.options.overlaid(&given);
        Ok(config)
    }

    /// The `base` of the file, then the keywords.
    pub(crate) fn settings(&self, base: &Settings, job: &Job) -> PyResult<Settings> {
        if let (Some(path), Err(error)) = (&self.config, base.validate()) {
            return Err(refused(format_args!("{}: {error}", path.display())));
        }
        let merged = || {
            let mut fields: Map<String, Value> = serde_json::from_value(serde_json::to_value(base)?)?;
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
}

/// Each option of a problem: its key, its group, its kind, and the names that it can take if it is a choice.
#[pyfunction]
pub(crate) fn declarations() -> Vec<(&'static str, String, String, Vec<&'static str>)> {
    let described = Options::declarations().iter().map(|it| match it.kind {
        Kind::Choice(names) => (it.key, format!("{:?}", it.group), "Choice".to_owned(), names()),
        kind => (it.key, format!("{:?}", it.group), format!("{kind:?}"), Vec::new()),
    });
    described.collect()
}

/// The one of `all` that has the name, if a name is given.
pub(crate) fn named<T: Copy>(all: &[T], name_of: fn(T) -> &'static str, name: Option<&str>) -> PyResult<Option<T>> {
    let find = |name| all.iter().copied().find(|&item| name_of(item) == name);
    name.map(|name| find(name).ok_or_else(|| refused(format_args!("the name {name:?} is unknown")))).transpose()
}
