//! Any problem of least cost: restates the rules that its algorithm does not take as they are, and runs that.

use uflp_core::{Model, Plan};

use crate::allocation::Allocation;
use crate::outcome::Finding;
use crate::portfolio::{self, Job};
use crate::scaled::{Amounts, Kind, Site};
use crate::{Control, SolveError, black_box, cover_times, covering, shortage, unserved};

/// Whether a model has a rule on service that may bind, so that only [`run`] can solve it.
pub(crate) fn has_rules_on_service(model: &Model) -> bool {
    model.cover_times() > 1 || model.has_binding_loads()
}

/// `start` keeps every rule, and its sites are among the job's hints.
pub(crate) fn run(job: Job<'_>, start: Option<&Plan>, control: &mut Control<'_>) -> Result<Finding, SolveError> {
    let (model, settings) = (job.model, job.settings);
    if model.cover_times() > 1 {
        return cover_times::run(job, control);
    }
    if model.has_binding_loads()
        && let Some(found) = covering::run_pooled(&job, control)?
    {
        return Ok(found);
    }
    if model.unserved_cost().is_some() && (model.has_binding_loads() || settings.algorithm.black_box().is_some()) {
        let wider = model.with_unserved_as_a_site().map_err(SolveError::Matrix)?;
        let hints = job.hints.iter().map(unserved::widen).collect();
        let found = run(Job { model: &wider, hints, ..job }, start.map(unserved::widen_plan).as_ref(), control)?;
        return Ok(unserved::restore(found, &wider, model.sites()));
    }
    let amounts = Amounts::new(model).map_err(SolveError::Matrix)?;
    let job = Job { kind: Kind::of(model, amounts.as_ref()), ..job };
    let Some(amounts) = &amounts else { return run_without_amounts(job, control) };
    let found = run_with_amounts(job, amounts, start, control)?;
    Ok(Finding { plan: found.allocation.as_ref().map(|allocation| allocation.plan(amounts)), ..found })
}

fn run_without_amounts(mut job: Job<'_>, control: &mut Control<'_>) -> Result<Finding, SolveError> {
    if let Some(version) = job.settings.algorithm.black_box() {
        return black_box::run(job.model, None, version, &job.hints, job.settings, control);
    }
    // The best of the hints that are plans need not be searched twice.
    job.hints.clone().into_iter().for_each(|hint| job.consider(hint));
    job.earlier.take_if(|earlier| earlier.cost.is_infinite());
    job.hints.retain(|hint| job.earlier.as_ref().is_none_or(|earlier| earlier.solution != *hint));
    if control.recorder.is_none() && covering::is_covering(job.model) {
        covering::run(job, control)
    } else {
        portfolio::run(job, control)
    }
}

fn run_with_amounts<'a>(
    mut job: Job<'a>,
    amounts: &'a Amounts<'a>,
    start: Option<&Plan>,
    control: &mut Control<'_>,
) -> Result<Finding, SolveError> {
    let (model, settings) = (job.model, job.settings);
    shortage::check_within_memory(amounts, settings, control)?;
    if let Some(version) = settings.algorithm.black_box() {
        return black_box::run(model, Some(amounts), version, &job.hints, settings, control);
    }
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
