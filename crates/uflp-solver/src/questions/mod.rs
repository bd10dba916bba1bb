//! The objectives other than the cost, each as one problem of least cost or a series of them.
//!
//! | Objective | Becomes |
//! |---|---|
//! | Uncovered demand | Nothing costs anything, but a unit of demand that goes unserved |
//! | Sites, to cover everyone | Nothing costs anything, but each site |
//! | Sites, to cover a share | The first, for one count after another |
//! | Farthest | The second, for one radius after another |
//!
//! The rules on service stay in those problems. Under capacities, a radius that the second allows is [tested
//! further](within_loads).

mod allowance;
mod farthest;
mod levels;
mod parameters;
mod share;
mod shrinking;
mod sites;
mod ties;
mod within_loads;

use parameters::time::TIES_SHARE;
use tsa_engine::Interrupt;
use uflp_core::{Model, Objective, Plan, Solution};

use crate::outcome::Finding;
use crate::portfolio::Job;
use crate::{Control, Settings, SolveError, covering, first_plan, least_cost};

const VALID: &str = "the numbers are those of a valid model";

/// A finding's cost and bound are those of the objective. `hints` need not keep the rules.
pub(crate) fn run(
    model: &Model,
    settings: &Settings,
    hints: Vec<Solution>,
    control: &mut Control<'_>,
) -> Result<Finding, SolveError> {
    if !settings.proves() {
        return Err(SolveError::NeedsAuto { algorithm: settings.algorithm });
    }
    let time_limit = settings.for_engine().time_limit.map(|limit| limit.as_secs_f64() * (1.0 - TIES_SHARE));
    let first = Settings { time_limit, ..settings.clone() };
    let mut found = match model.objective() {
        Objective::Farthest => farthest::run(model, &first, hints, control)?,
        Objective::Sites { .. } => sites::run(model, &first, hints, control)?,
        _ => {
            let reduced = most_covered(model, model.max_open());
            let mut found = cover(Job { hints, ..Job::new(&reduced, &first) }, control)?;
            complete(model, &mut found);
            found
        }
    };
    if found.cost.is_finite() && clock(settings, control).check().is_none() {
        ties::shorten(model, settings, &mut found, control);
    }
    Ok(found)
}

/// Runs a job in which a customer costs nothing at any site within its reach.
fn cover(job: Job<'_>, control: &mut Control<'_>) -> Result<Finding, SolveError> {
    if least_cost::has_rules_on_service(job.model) {
        least_cost::run(job, None, control)
    } else {
        covering::run(job, control)
    }
}

/// Whether any free site may be added to a plan that has too few, and everyone then goes to the nearest.
fn may_fill_up(model: &Model) -> bool {
    model.opening_rules().are_sites_interchangeable() && !model.has_binding_loads()
}

/// Opens the sites that a finding lacks because its problem left out the least number open.
fn complete(model: &Model, found: &mut Finding) {
    if !model.has_binding_loads() {
        first_plan::complete(model, &mut found.solution);
        found.plan = None;
    }
}

/// The model whose cost is the number of sites that cover everyone.
///
/// The limits on the count are left out where they can be: a cover can then be filled up, and its lower bound shows
/// when the most are too few.
fn fewest_to_cover(model: &Model) -> Model {
    let reduced = model.recosted(1.0, vec![0.0; model.customers()]).expect(VALID);
    if may_fill_up(model) { reduced.with_open_limits(None, None) } else { reduced }
}

/// The model whose cost is the demand that up to `count` sites leave uncovered. The least number open is left out where
/// a plan can be filled up to it.
fn most_covered(model: &Model, count: usize) -> Model {
    let fewest = (!may_fill_up(model)).then_some(model.min_open());
    model.costing_uncovered_demand().with_open_limits(fewest, Some(count))
}

/// Makes a plan the best if it keeps every rule and is better by the model's objective.
fn keep_if_better(model: &Model, plan: Plan, best: &mut Finding) {
    if let value = model.value(&plan)
        && value < best.cost
        && model.check(&plan).is_ok()
    {
        best.set_plan(value, plan);
    }
}

fn clock(settings: &Settings, control: &mut Control<'_>) -> Interrupt {
    control.interrupt(settings.for_engine().time_limit)
}
