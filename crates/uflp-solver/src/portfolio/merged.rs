//! Aggregation: a large map is first solved with its customers merged into groups.
//!
//! With capacities it runs once on every large map, for good sites and duals to start from.
//!
//! Without, it runs where the customers' lists of sites would be too long, or would not fit into memory.
//! The merged problem's plan is nearly as good for the real customers, and its multipliers give them a [lower
//! bound](super::lifted). That bound rules out sites, which shortens the lists. Finer groups follow, until the real
//! customers' lists fit or a limit ends the run.

use tsa_engine::Interrupt;
use uflp_core::{Clusters, Model, SiteRule};

use super::parameters::merged::{
    CAPACITATED_GROUPS_PER_SITE, ENTRIES, ENTRIES_PER_POINT, FEWEST_CAPACITATED_GROUPS, FEWEST_GROUPS_PER_SITE,
    FIRST_ENTRIES, GROWTH, MERGING_BYTES_PER_CUSTOMER,
};
use super::{Job, lifted};
use crate::allocation::Allocation;
use crate::bound::start::Duals;
use crate::heuristic::Heuristic;
use crate::outcome::{Finding, gap_percent};
use crate::scaled::{Amounts, Footprint, horizons};
use crate::workers::Workers;
use crate::{Control, SolveError, StopReason, first_plan, least_cost};

pub(super) enum Ending {
    Finished(Finding),
    /// The model, without sites that no better plan opens, whose lists fit.
    Listable(Model),
}

/// Improves the job's plan, bound and duals until its lists fit.
pub(super) fn narrow_down(
    job: &mut Job<'_>,
    workers: &Workers,
    interrupt: &Interrupt,
    control: &mut Control<'_>,
) -> Result<Ending, SolveError> {
    let mut model = job.model.clone();
    let limit = ENTRIES.max(ENTRIES_PER_POINT * (model.sites() + model.customers()));
    let weights: Vec<f64> = (0..model.customers()).map(|customer| model.weight(customer)).collect();
    let mut budget = FIRST_ENTRIES;
    while let Some(known) = job.earlier.clone().filter(|_| !job.is_merged && job.settings.uses(Heuristic::Merging)) {
        if let Some(stopped_by) = reason_to_stop(&known, job, interrupt) {
            return Ok(Ending::Finished(Finding { stopped_by, ..known }));
        }
        let entries = horizons::entries_around(&model, &known.solution);
        let count = ((model.customers() as f64 * budget as f64 / entries as f64) as usize)
            .max(FEWEST_GROUPS_PER_SITE * known.solution.open_count());
        tracing::debug!(entries, sites = model.allowed_sites().open_count(), groups = count, "sizing the lists");
        // A problem that only just fits is still quicker after one look at it merged.
        let is_first_look = budget == FIRST_ENTRIES && job.duals.is_none() && entries > limit / 2;
        // Lists that are short enough but do not fit into memory are no reason to stop merging.
        let fits = || workers.memory.check(Footprint::of(&model, job.kind, entries, workers.threads()).lasting).is_ok();
        if 2 * count > model.customers() || entries <= limit && !is_first_look && fits() {
            break;
        }
        if let Err(lack) = workers.memory.check(model.customers() * MERGING_BYTES_PER_CUSTOMER) {
            return known.survive(lack.into()).map(Ending::Finished);
        }
        let Some(groups) = model.pairs().merge_customers(&weights, count, 0.0) else { break };
        let Ok(merged) = model.merged(&groups) else { break };
        let settings = job.settings.for_a_step(None);
        let duals = job.duals.take().map(|duals| gathered(duals, &groups));
        let mut small = Job { level: job.level, is_merged: true, duals, ..Job::new(&merged, &settings) };
        small.consider(known.solution.clone());
        let mut found =
            match tracing::debug_span!("merged").in_scope(|| super::run(small, &mut control.without_observers())) {
                Ok(found) => found,
                Err(error) => return known.survive(error).map(Ending::Finished),
            };

        first_plan::complete(&model, &mut found.solution);
        let spreading = lifted::Spreading::new(&model, &groups, &found.solution);
        job.consider(found.solution);
        job.duals = found
            .duals
            .as_ref()
            .map(|duals| Duals { multipliers: spreading.spread(&duals.multipliers), ..duals.clone() });
        let known = job.earlier.as_mut().expect("there was a plan before");
        known.work += found.work;
        control.report_finding(known);
        // A certificate has no place for this bound, or for the sites that it rules out.
        let duals = found.duals.filter(|_| control.recorder.is_none());
        if let Some(bound) =
            duals.and_then(|it| lifted::from_groups(&model, &merged, &spreading, &it, workers, interrupt))
        {
            known.lower_bound = known.lower_bound.map(|earlier| earlier.max(bound.overall));
            control.report_finding(known);
            let rule = |(site, (&rule, &with_site)): (usize, (&SiteRule, &f64))| {
                if rule == SiteRule::Free && with_site > known.cost && !known.solution.is_open(site) {
                    SiteRule::Excluded
                } else {
                    rule
                }
            };
            let rules = model.site_rules().iter().zip(&bound.with_site).enumerate().map(rule).collect();
            model = model.with_site_rules(rules).expect("there is a rule for each site");
        }
        if found.stopped_by == StopReason::Memory {
            let known = job.earlier.take().expect("there was a plan before");
            return Ok(Ending::Finished(Finding { stopped_by: StopReason::Memory, ..known }));
        }
        budget = if budget < limit { (budget * GROWTH).min(limit) } else { budget + budget / 2 };
    }
    Ok(Ending::Listable(model))
}

/// Gives a job with capacities the duals of its merged problem, and returns that one's plan with its prices in the job's
/// unit of demand. `None` if merging does not suit the job or finds no plan.
pub(super) fn solve_once(job: &mut Job<'_>, amounts: &Amounts<'_>, control: &mut Control<'_>) -> Option<Allocation> {
    let model = job.model;
    let open = job.earlier.as_ref().map_or(amounts.fewest_sites(), |known| known.solution.open_count());
    let count = (CAPACITATED_GROUPS_PER_SITE * open).max(FEWEST_CAPACITATED_GROUPS);
    if job.is_merged || 2 * count > model.customers() || !job.settings.uses(Heuristic::Merging) {
        return None;
    }
    control.memory.check(model.customers() * MERGING_BYTES_PER_CUSTOMER).ok()?;
    let weights: Vec<f64> = (0..model.customers()).map(|customer| model.weight(customer)).collect();
    let groups = model.pairs().merge_customers(&weights, count, 0.0)?;
    let (merged, settings) = (model.merged(&groups).ok()?, job.settings.for_a_step(None));
    let hints = job.hints.iter().chain(job.earlier.as_ref().map(|known| &known.solution)).cloned().collect();
    let small = Job { level: job.level, hints, is_merged: true, is_optional: true, ..Job::new(&merged, &settings) };
    let _span = tracing::debug_span!("merged").entered();
    let found = least_cost::run(small, None, &mut control.without_observers()).ok()?;
    job.earlier.iter_mut().for_each(|known| known.work += found.work);
    let spreading = lifted::Spreading::new(model, &groups, &found.solution);
    job.duals = found.duals.map(|duals| Duals { multipliers: spreading.spread(&duals.multipliers), ..duals });
    let mut plan = Allocation::clone(&*found.allocation?);
    let units = Amounts::new(&merged).ok()??.total_demand as f64 / amounts.total_demand as f64;
    plan.prices.iter_mut().for_each(|price| *price *= units);
    Some(plan)
}

fn reason_to_stop(known: &Finding, job: &Job<'_>, interrupt: &Interrupt) -> Option<StopReason> {
    let (settings, bound) = (job.settings, known.lower_bound.filter(|_| known.cost.is_finite()));
    if bound.zip(settings.gap).is_some_and(|(bound, gap)| gap_percent(known.cost, bound) <= gap) {
        Some(StopReason::Gap)
    } else if settings.for_engine().target.is_some_and(|target| known.cost <= target) {
        Some(StopReason::Target)
    } else if known.work >= job.max_work {
        Some(StopReason::Stalled)
    } else {
        interrupt.check().map(StopReason::from)
    }
}

/// A group's multiplier is the sum of its members'.
fn gathered(duals: Duals, groups: &Clusters) -> Duals {
    Duals { multipliers: groups.sums(duals.multipliers.iter().copied()), ..duals }
}
