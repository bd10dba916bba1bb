//! The fewest sites that cover everyone, or a share of the demand.

use uflp_core::{Model, Solution};

use super::{complete, cover, fewest_to_cover, most_covered, share};
use crate::outcome::Finding;
use crate::portfolio::Job;
use crate::{Control, Settings, SolveError, StopReason, first_plan, least_cost};

pub(super) fn run(
    model: &Model,
    settings: &Settings,
    hints: Vec<Solution>,
    control: &mut Control<'_>,
) -> Result<Finding, SolveError> {
    if model.allows_unserved() {
        share::run(model, settings, hints, control)
    } else {
        for_everyone(model, settings, hints, control)
    }
}

fn for_everyone(
    model: &Model,
    settings: &Settings,
    hints: Vec<Solution>,
    control: &mut Control<'_>,
) -> Result<Finding, SolveError> {
    let (fewest, most) = (model.min_open() as f64, model.opening_rules().most_open() as f64);
    let reduced = fewest_to_cover(model);
    let is_limited = model.min_open() > 1 || model.max_open() < model.sites();
    let target = settings.target.map_or(fewest, |target| target.min(most).max(fewest));
    let own = Settings { target: Some(target), gap: settings.gap.filter(|_| !is_limited), ..settings.clone() };
    let mut job = Job { enough_bound: most, ..Job::new(&reduced, &own) };
    for mut hint in hints {
        first_plan::complete(&reduced, &mut hint);
        if least_cost::has_rules_on_service(model) {
            job.hints.push(hint);
        } else {
            job.consider(hint);
        }
    }
    // Observers must not hear of a cover that breaks the limits.
    let mut found = if is_limited { cover(job, &mut control.without_observers())? } else { cover(job, control)? };
    complete(model, &mut found);
    let bound = found.lower_bound.unwrap_or(0.0).min(found.cost).max(fewest);
    let (cost, bound) = (found.cost.max(fewest), if bound > most { f64::INFINITY } else { bound });
    let cost = if cost > most { f64::INFINITY } else { cost };
    if cost.is_infinite() {
        found.solution = first_plan::cover_down_to(&most_covered(model, model.max_open()), 0.0);
    }
    let stopped_by = if bound >= cost { StopReason::Proof } else { found.stopped_by };
    let found = Finding { cost, lower_bound: Some(bound), stopped_by, ..found };
    control.report_finding(&found);
    Ok(found)
}
