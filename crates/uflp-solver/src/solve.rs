//! The entry points, which only wire the parts together.

use tsa_engine::Interrupt;
use uflp_core::{Infeasibility, Instance, Model, Objective, Plan, Solution};

use crate::allocation::Allocation;
use crate::bound::start::Duals;
use crate::kind::Kind;
use crate::outcome::Finding;
use crate::portfolio::{self, Job};
use crate::scaled::{Amounts, Site};
use crate::{
    Control, Outcome, Settings, SolveError, Status, StopReason, black_box, covering, questions, shortage, unserved,
};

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
    check_combination(model)?;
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

fn check_combination(model: &Model) -> Result<(), SolveError> {
    let rule = if model.has_min_loads() {
        "a least load"
    } else if model.cover_times() > 1 {
        "cover by several sites"
    } else if model.sourcing().is_some() && model.objective() != Objective::Cost {
        "a capacity"
    } else {
        return Ok(());
    };
    Err(SolveError::Combination { rule, other: "this question" })
}

/// The plan to begin from, if it keeps every rule. Without capacities, one that sends someone elsewhere than to the
/// nearest site is improved at once.
fn valid_start(model: &Model, start: Plan) -> Option<Plan> {
    let start = if Amounts::are_binding(model) { start } else { model.cheapest_plan(start.solution().clone()) };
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
    if model.unserved_cost().is_some() && (Amounts::are_binding(model) || settings.algorithm.black_box().is_some()) {
        control.start = control.start.as_ref().map(unserved::widen_plan);
        neighbour.solutions.iter_mut().for_each(|solution| *solution = unserved::widen(solution));
        let wider = model.with_unserved_as_a_site().map_err(SolveError::Matrix)?;
        let (outcome, plan) = solve_near(&wider, settings, neighbour, control).map_err(unserved::restore_error)?;
        let plan = unserved::restore_plan(&plan);
        return Ok((Outcome { solution: plan.solution().clone(), ..outcome }, plan));
    }

    let (amounts, start) = (Amounts::new(model).map_err(SolveError::Matrix)?, control.start.take());
    let &Settings { algorithm, seed, .. } = settings;
    tracing::info!(%algorithm, seed, sites = model.sites(), customers = model.customers(), "solving");
    let hints = neighbour.solutions.iter().chain(start.as_ref().map(Plan::solution)).cloned().collect();
    let job = Job {
        kind: Kind::of(model, amounts.as_ref()),
        hints,
        duals: neighbour.duals.take(),
        ..Job::new(model, settings)
    };
    let start = start.and_then(|start| valid_start(model, start));
    let mut finding = run(job, start.as_ref(), control, &clock)?;

    let found = match (&amounts, &finding.allocation) {
        (None, _) if finding.cost.is_finite() => Some(model.cheapest_plan(finding.solution.clone())),
        (Some(amounts), Some(allocation)) => Some(allocation.plan(amounts)),
        _ => None,
    };
    let best = found
        .into_iter()
        .chain(start)
        .reduce(|found, start| if model.value(&start) < model.value(&found) { start } else { found });
    let Some(mut plan) = best else { return Err(no_plan(model, amounts.as_ref(), &finding, &clock)) };
    if algorithm.closes_idle_sites() {
        model.close_idle_sites(&mut plan);
    }
    (finding.solution, finding.cost) = (plan.solution().clone(), model.value(&plan));
    neighbour.duals = finding.duals.take();
    Ok((outcome(finding, settings, &clock), plan))
}

/// Runs the algorithm that suits the settings and the model. `start` keeps every rule.
fn run(
    mut job: Job<'_>,
    start: Option<&Plan>,
    control: &mut Control<'_>,
    clock: &Interrupt,
) -> Result<Finding, SolveError> {
    let (model, settings, amounts) = (job.model, job.settings, job.kind.amounts());
    if model.objective() != Objective::Cost {
        return questions::run(model, settings, job.hints, control);
    }
    if let Some(amounts) = amounts {
        // Looking for a shortage may solve a transportation problem with every site open.
        if amounts.instance.rows().flatten().any(|cost| cost.is_infinite()) {
            control.memory.check(model.sites() * (model.sites() + model.customers()) * size_of::<f64>())?;
        }
        shortage::check(amounts, clock).map_err(SolveError::Shortage)?;
    }
    if let Some(version) = settings.algorithm.black_box() {
        return black_box::run(model, amounts, version, &job.hints, settings, control);
    }
    let Some(amounts) = amounts else {
        // The best of the hints that are plans need not be searched twice.
        job.hints.clone().into_iter().for_each(|hint| job.consider(hint));
        job.earlier.take_if(|earlier| earlier.cost.is_infinite());
        job.hints.retain(|hint| job.earlier.as_ref().is_none_or(|earlier| earlier.solution != *hint));
        return if covering::is_covering(model) { covering::run(job, control) } else { portfolio::run(job, control) };
    };
    // A split plan is as good as its sites, which are a hint already. A single-sourced one would have to be packed
    // again.
    if let Some((start, homes)) =
        start.and_then(|start| Some((start, start.assignment()?))).filter(|_| amounts.is_single())
    {
        let sites = |sites: &mut dyn Iterator<Item = usize>| sites.map(|site| site as Site).collect();
        let allocation = Allocation::single_sourced(
            amounts,
            sites(&mut start.solution().open_sites()),
            sites(&mut homes.into_iter()),
        );
        job.earlier = Some(Finding {
            allocation: Some(allocation.into()),
            ..Finding::of(start.solution().clone(), model.cost(start))
        });
    }
    portfolio::run(job, control)
}

fn no_plan(model: &Model, amounts: Option<&Amounts<'_>>, finding: &Finding, clock: &Interrupt) -> SolveError {
    let (max_open, unserved) = (model.max_open(), || model.out_of_reach(&finding.solution));
    match (amounts, finding.stopped_by == StopReason::Proof) {
        (_, true) if !model.opening_rules().rows().is_empty() => SolveError::Infeasible(Infeasibility::Rows),
        (Some(amounts), true) => SolveError::Shortage(shortage::after_proof(amounts, clock)),
        (None, true) if model.allows_unserved() => SolveError::TooLittleCovered { max_open },
        (None, true) => SolveError::Uncoverable { max_open, unserved: unserved() },
        (None, false) if !model.allows_unserved() => SolveError::NoPlanFound { unserved: unserved() },
        (_, false) => SolveError::NoPlanFound { unserved: Vec::new() },
    }
}

fn outcome(finding: Finding, settings: &Settings, clock: &Interrupt) -> Outcome {
    let Finding { solution, cost, lower_bound, stopped_by, evaluations, nodes, .. } = finding;
    let &Settings { algorithm, seed, .. } = settings;
    let lower_bound = lower_bound.map(|bound| bound.min(cost));
    tracing::info!(cost, lower_bound, %stopped_by, evaluations, nodes, "finished");
    let status = if stopped_by == StopReason::Proof { Status::Optimal } else { Status::Feasible };
    let seconds = clock.elapsed().as_secs_f64();
    Outcome { solution, cost, lower_bound, status, stopped_by, algorithm, seed, evaluations, nodes, seconds }
}
