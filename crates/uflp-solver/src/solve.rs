//! The entry points, which only wire the parts together.

use tsa_engine::Interrupt;
use uflp_core::{Infeasibility, Instance, Model, Objective, Plan, Solution};

use crate::bound::start::Duals;
use crate::outcome::Finding;
use crate::portfolio::Job;
use crate::scaled::Amounts;
use crate::{Control, Outcome, Settings, SolveError, Status, StopReason, certificate, least_cost, questions, shortage};

/// Finds the best plan that the settings' limits allow.
pub fn solve(instance: &Instance, settings: &Settings) -> Result<Outcome, SolveError> {
    solve_with(instance, settings, Control::new())
}

/// As [`solve`], with progress reports, cancellation, a first plan or an earlier start of the clock.
pub fn solve_with(instance: &Instance, settings: &Settings, control: Control<'_>) -> Result<Outcome, SolveError> {
    solve_model(&instance.clone().into(), settings, control).map(|(outcome, _)| outcome)
}

/// As [`solve_with`], for a model. The plan says who is served where, and the outcome's cost and bound are those of
/// the model's objective.
pub fn solve_model(
    model: &Model,
    settings: &Settings,
    mut control: Control<'_>,
) -> Result<(Outcome, Plan), SolveError> {
    solve_near(model, settings, &mut Neighbour::default(), &mut control)
}

/// What the solve of a similar model leaves for the next one to start from.
#[derive(Clone, Default)]
pub(crate) struct Neighbour {
    pub(crate) solutions: Vec<Solution>,
    pub(crate) duals: Option<Duals>,
}

/// Starts from `neighbour`, and leaves its own duals there.
pub(crate) fn solve_near(
    model: &Model,
    settings: &Settings,
    neighbour: &mut Neighbour,
    control: &mut Control<'_>,
) -> Result<(Outcome, Plan), SolveError> {
    let clock = control.interrupt(settings.for_engine().time_limit);
    settings.validate()?;
    if control.recorder.is_some() {
        certificate::refuse_others(model, settings)?;
    }
    model.check_feasible().map_err(SolveError::Infeasible)?;
    control.start.take_if(|start| start.solution().sites() != model.sites());
    let start = control.start.clone();
    solve_checked(model, settings, neighbour, control).or_else(|error| {
        // The algorithm has lacked the memory for a plan of its own, but the caller's is one too.
        let Some(start) = start.and_then(|start| valid_start(model, start)) else { return Err(error) };
        let finding = Finding::of(start.solution().clone(), model.value(&start)).survive(error)?;
        Ok((outcome(finding, settings, &clock), start))
    })
}

/// The plan to begin from, if it keeps every rule. Without capacities, one that sends someone elsewhere than to the
/// nearest site is improved at once.
pub(crate) fn valid_start(model: &Model, start: Plan) -> Option<Plan> {
    let start = if model.has_binding_loads() { start } else { model.cheapest_plan(start.solution().clone()) };
    model.check(&start).is_ok().then_some(start)
}

/// The settings are valid, and the model is not plainly infeasible.
fn solve_checked(
    model: &Model,
    settings: &Settings,
    neighbour: &mut Neighbour,
    control: &mut Control<'_>,
) -> Result<(Outcome, Plan), SolveError> {
    let clock = control.interrupt(settings.for_engine().time_limit);
    let &Settings { algorithm, seed, .. } = settings;
    tracing::info!(%algorithm, seed, sites = model.sites(), customers = model.customers(), "solving");
    let start = control.start.take();
    let hints = neighbour.solutions.iter().chain(start.as_ref().map(Plan::solution)).cloned().collect();
    let start = start.and_then(|start| valid_start(model, start));
    let mut finding = if model.objective() == Objective::Cost {
        let job = Job { hints, duals: neighbour.duals.take(), ..Job::new(model, settings) };
        least_cost::run(job, start.as_ref(), control)?
    } else {
        questions::run(model, settings, hints, control)?
    };

    let found = finding.plan_in(model);
    let best = found
        .into_iter()
        .chain(start)
        .reduce(|found, start| if model.value(&start) < model.value(&found) { start } else { found });
    let Some(mut plan) = best else { return Err(no_plan(model, &finding, &clock)) };
    if algorithm.closes_idle_sites() {
        model.close_idle_sites(&mut plan);
    }
    (finding.solution, finding.cost) = (plan.solution().clone(), model.value(&plan));
    neighbour.duals = finding.duals.take();
    Ok((outcome(finding, settings, &clock), plan))
}

pub(crate) fn no_plan(model: &Model, finding: &Finding, clock: &Interrupt) -> SolveError {
    let (max_open, unserved) = (model.max_open(), || model.out_of_reach(&finding.solution));
    if finding.stopped_by != StopReason::Proof {
        let is_about_reach = !model.allows_unserved() && !model.has_binding_loads();
        return SolveError::NoPlanFound { unserved: if is_about_reach { unserved() } else { Vec::new() } };
    }
    if model.has_min_loads() {
        return SolveError::Infeasible(Infeasibility::MinLoads);
    }
    if model.cover_times() > 1 {
        return SolveError::Infeasible(Infeasibility::CoverTimes);
    }
    if !model.opening_rules().rows().is_empty() {
        return SolveError::Infeasible(Infeasibility::Rows);
    }
    if model.allows_unserved() {
        return SolveError::TooLittleCovered { max_open };
    }
    match Amounts::new(model) {
        Ok(Some(amounts)) => SolveError::Shortage(shortage::after_proof(&amounts, clock)),
        Ok(None) => SolveError::Uncoverable { max_open, unserved: unserved() },
        Err(error) => SolveError::Matrix(error),
    }
}

pub(crate) fn outcome(finding: Finding, settings: &Settings, clock: &Interrupt) -> Outcome {
    let Finding { solution, cost, lower_bound, stopped_by, evaluations, nodes, .. } = finding;
    let &Settings { algorithm, seed, .. } = settings;
    let lower_bound = lower_bound.map(|bound| bound.min(cost));
    tracing::info!(cost, lower_bound, %stopped_by, evaluations, nodes, "finished");
    let status = if stopped_by == StopReason::Proof { Status::Optimal } else { Status::Feasible };
    let seconds = clock.elapsed().as_secs_f64();
    Outcome { solution, cost, lower_bound, status, stopped_by, algorithm, seed, evaluations, nodes, seconds }
}
