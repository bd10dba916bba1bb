//! Among the plans that answer the question equally well, the one of the least total distance, by demand.

use uflp_core::{Model, Objective, Plan, Reach};

use super::parameters::ties::{LEAST_WORK, PENALTIES, PENALTY_FACTOR};
use crate::outcome::Finding;
use crate::portfolio::{self, Job};
use crate::{Control, Settings, least_cost};

/// Replaces the finding's plan by one that is as good and shorter, if the work allowed finds one.
pub(super) fn shorten(model: &Model, settings: &Settings, found: &mut Finding, control: &mut Control<'_>) {
    // The distances of a model that is valid may still overflow once they are multiplied by its demands.
    let Ok(by_distance) = model.recosted(0.0, (0..model.customers()).map(|customer| model.demand(customer)).collect())
    else {
        return;
    };
    let by_distance = match model.objective() {
        Objective::Sites { .. } => by_distance.with_open_limits(Some(found.cost as usize), Some(found.cost as usize)),
        _ => by_distance.with_open_limits(Some(model.min_open()), Some(model.max_open())),
    };
    let by_distance =
        if model.objective() == Objective::Farthest { by_distance.with_max_distance(found.cost) } else { by_distance };
    let (settings, max_work) = (settings.for_a_step(None), found.work.max(LEAST_WORK));
    let Some(first) = found.plan_in(model) else { return };
    let (before, longest) = (model.unserved_demand(&first), longest_covered(model));
    for power in 1..=PENALTIES {
        let priced = model
            .allows_unserved()
            .then(|| by_distance.clone().with_unserved_cost(longest * PENALTY_FACTOR.powi(power)));
        let Ok(priced) = priced.transpose() else { break };
        let mut job =
            Job { max_work, is_optional: true, ..Job::new(priced.as_ref().unwrap_or(&by_distance), &settings) };
        let shorter = if least_cost::has_rules_on_service(model) {
            job.hints.push(found.solution.clone());
            least_cost::run(job, Some(&first), &mut control.without_observers())
        } else {
            job.consider(found.solution.clone());
            portfolio::run(job, &mut control.without_observers())
        };
        let shorter = match shorter {
            Ok(shorter) => shorter,
            Err(error) => return tracing::warn!("an equally good plan may have shorter distances, since {error}"),
        };
        found.add_effort(&shorter);
        // Sums of the same demands in another order may differ in their last bits.
        let is_as_good =
            |plan: &Plan| model.unserved_demand(plan) <= before * (1.0 + 1e-13) && model.check(plan).is_ok();
        if let Some(plan) = shorter.plan_in(model).filter(is_as_good) {
            found.set_plan(found.cost, plan);
            break;
        }
    }
}

/// About the longest distance at which a customer can be covered, and above 0.
fn longest_covered(model: &Model) -> f64 {
    if model.max_distance() < f64::MAX || !model.allows_unserved() {
        return if model.max_distance() > 0.0 { model.max_distance() } else { 1.0 };
    }
    let (allowed, mut row) = (model.pairs().among(&model.allowed_sites()), Reach::default());
    let longest = |customer| {
        allowed.within(customer, f64::MAX, &mut row);
        row.lengths.iter().copied().fold(0.0, f64::max)
    };
    Some((0..model.customers()).step_by(model.customers().div_ceil(1000)).map(longest).fold(0.0, f64::max))
        .filter(|&it| it > 0.0)
        .unwrap_or(1.0)
}
