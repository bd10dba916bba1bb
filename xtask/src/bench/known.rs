//! Runs with known values, from the file that `--known` names.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::arguments::Arguments;
use super::process::Plan;

/// Published values may have as few as two decimals.
const ROUNDING: f64 = 0.005;
/// Published radii are cut off after two decimals, so the true one may be this much longer.
const TRUNCATION: f64 = 0.01;

/// One run.
#[derive(Deserialize)]
pub(super) struct Case {
    #[serde(default)]
    pub(super) family: String,
    pub(super) file: PathBuf,
    pub(super) flags: String,
    /// The optimal or best known cost.
    pub(super) value: Option<f64>,
    /// How long a published proof took.
    #[serde(default)]
    pub(super) published_seconds: Option<f64>,
}

impl Case {
    /// How far a plan is above the known value, in percent. It is an error if its bound is.
    pub(super) fn excess(&self, plan: &Plan) -> Result<Option<f64>> {
        let slack = if self.family == "radius" { TRUNCATION } else { ROUNDING };
        let is_refuted = plan.lower_bound.zip(self.value).is_some_and(|(bound, value)| bound > value + slack);
        ensure!(!is_refuted, "the bound of {} {} is above its known value", self.file.display(), self.flags);
        Ok(self
            .value
            .map(|value| if (plan.cost - value).abs() <= slack { 0.0 } else { 100.0 * (plan.cost / value - 1.0) }))
    }

    pub(super) fn name(&self) -> String {
        self.file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }
}

/// The runs that `--only` lets through; none without `--known`.
pub(super) fn listed(arguments: &Arguments) -> Result<Vec<Case>> {
    let Some(path) = &arguments.known else { return Ok(Vec::new()) };
    let read =
        csv::Reader::from_path(path).and_then(|reader| reader.into_deserialize().collect::<Result<Vec<Case>, _>>());
    let mut cases = read.with_context(|| format!("cannot read {}", path.display()))?;
    cases.iter_mut().for_each(|case| case.file = path.with_file_name(&case.file));
    cases.retain(|case| arguments.wants(&format!("{} {}", case.family, case.file.display())));
    Ok(cases)
}
