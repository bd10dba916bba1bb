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
mod sites;
mod ties;

use tsa_engine::Interrupt;
use uflp_core::{Model, Objective, Solution};

use crate::outcome::Finding;
use crate::portfolio::Job;
use crate::{Control, Settings, SolveError, covering, first_plan};

/// The share of the time limit that is left for breaking ties, if the objective itself would take all of it.
const TIES_SHARE: f64 = 0.1;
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

/// The model's sites and pairs, with each site at one cost and each customer weighed by `weight`, and no limit on the count.
fn recosted(model: &Model, fixed_cost: f64, weight: impl Fn(usize) -> f64) -> Result<Model, uflp_core::ModelError> {
    Model::new(vec![fixed_cost; model.sites()], model.pairs().clone())?
        .with_site_rules(model.site_rules().to_vec())?
        .with_max_distance(model.max_distance())
        .with_weights((0..model.customers()).map(weight).collect())?
        .with_demands((0..model.customers()).map(|customer| model.demand(customer)).collect())
}

/// The model whose cost is the demand that up to `count` sites leave uncovered.
fn most_covered(model: &Model, count: usize) -> Model {
    let reduced = recosted(model, 0.0, |_| 0.0).and_then(|reduced| reduced.with_unserved_cost(1.0));
    reduced.expect(VALID).with_open_limits(None, Some(count))
}

/// What a set of sites is worth by the model's objective; infinite if it breaks a rule.
fn value_of(model: &Model, solution: &Solution) -> f64 {
    let plan = model.cheapest_plan(solution.clone());
    if model.check(&plan).is_ok() { model.value(&plan) } else { f64::INFINITY }
}

fn clock(settings: &Settings, control: &mut Control<'_>) -> Interrupt {
    control.interrupt(settings.for_engine().time_limit)
}
