//! Writing down the branch and bound's tree, so that another program can check its lower bound.
//!
//! `docs/formats.md` defines the bytes, and the crate `uflp-certificate` checks them. Only the Lagrangian tree is written down, so
//! whatever else would raise the bound or leave out plans is off meanwhile: merging, regions, the branch and cut, and the
//! presolving of covering problems.

mod recorder;
mod steps;

pub use recorder::Recorder;
pub(crate) use recorder::{Slot, Tree};
pub(crate) use steps::{Encoding, Ending, Steps};
use uflp_core::{Model, Objective};

use crate::{Settings, SolveError};

/// Refuses a problem or an algorithm that no certificate covers.
pub(crate) fn refuse_others(model: &Model, settings: &Settings) -> Result<(), SolveError> {
    let other = if model.objective() != Objective::Cost {
        "another objective than the cost"
    } else if model.sourcing().is_some() {
        "capacities"
    } else if model.cover_times() > 1 {
        "cover by several sites"
    } else if !settings.proves() {
        "another algorithm than auto"
    } else {
        return Ok(());
    };
    Err(SolveError::Combination { rule: "a certificate", other })
}

/// Whether every cost is a whole number. Only then does the checker round a bound up, though the solver could as soon as
/// those that it lists are.
pub(crate) fn has_only_whole_costs(model: &Model) -> bool {
    let allowed: Vec<usize> = model.allowed_sites().open_sites().collect();
    let is_whole = |cost: f64| cost == cost.floor();
    let choices = || allowed.iter().copied().map(Some).chain([None]);
    allowed.iter().all(|&site| is_whole(model.fixed_costs()[site]))
        && (0..model.customers()).all(|customer| choices().all(|site| is_whole(model.service_cost(customer, site))))
}
