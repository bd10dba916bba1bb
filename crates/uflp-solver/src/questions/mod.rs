//! The objectives other than the cost, each as one problem of least cost or a series of them.
//!
//! | Objective | Becomes |
//! |---|---|
//! | Uncovered demand | Nothing costs anything, but a unit of demand that goes unserved |
//! | Sites, to cover everyone | Nothing costs anything, but each site |
//! | Sites, to cover a share | The first, for one count after another |
//! | Farthest | The second, for one radius after another |

mod farthest;
mod levels;
mod parameters;
mod sites;
mod ties;

use parameters::time::TIES_SHARE;
use tsa_engine::Interrupt;
use uflp_core::{Model, Objective, Solution};

use crate::outcome::Finding;
use crate::portfolio::Job;
use crate::{Control, Settings, SolveError, covering, first_plan};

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
            let mut found = covering::run(Job { hints, ..Job::new(&reduced, &first) }, control)?;
            first_plan::fill_up(model, &mut found.solution);
            found
        }
    };
    if found.cost.is_finite() && clock(settings, control).check().is_none() {
        ties::shorten(model, settings, &mut found, control);
    }
    Ok(found)
}

/// The model whose cost is the number of sites that cover everyone.
///
/// The limits on the count are left out where they can be: a cover can then be filled up, and its lower bound shows
/// when the most are too few.
fn fewest_to_cover(model: &Model) -> Model {
    let reduced = model.recosted(1.0, vec![0.0; model.customers()]).expect(VALID);
    if model.opening_rules().are_sites_interchangeable() { reduced.with_open_limits(None, None) } else { reduced }
}

/// The model whose cost is the demand that up to `count` sites leave uncovered. The least number open is left out where
/// a plan can be filled up to it.
fn most_covered(model: &Model, count: usize) -> Model {
    let fewest = (!model.opening_rules().are_sites_interchangeable()).then_some(model.min_open());
    model.costing_uncovered_demand().with_open_limits(fewest, Some(count))
}

/// What a set of sites is worth by the model's objective; infinite if it breaks a rule.
fn value_of(model: &Model, solution: &Solution) -> f64 {
    let plan = model.cheapest_plan(solution.clone());
    if model.check(&plan).is_ok() { model.value(&plan) } else { f64::INFINITY }
}

fn clock(settings: &Settings, control: &mut Control<'_>) -> Interrupt {
    control.interrupt(settings.for_engine().time_limit)
}
