//! Runs `hybrid`, alone or in turns with the branch and bound, on costs that are scaled and listed to suit the best
//! plan.

mod districts;
mod lifted;
mod main_loop;
mod merged;
mod neighbourhood;
mod parameters;
mod schedule;

use std::sync::Arc;

use fearless_simd::Level;
pub(crate) use lifted::Spreading;
use main_loop::{Ending, MainLoop};
use parameters::start::{MANY_PAIRS, MANY_PAIRS_ON_A_MAP, ROUGH_GAP, ROUGH_WORK};
use schedule::Schedule;
use tsa_engine::{Interrupt, Random, Search};
use uflp_core::{Model, Solution};

use crate::allocation::Allocation;
use crate::bound::start::Duals;
use crate::heuristic::Heuristic;
use crate::outcome::Finding;
use crate::scaled::{Amounts, Extent, Kind, ScaledCosts, Unbuilt, horizons, indices};
use crate::search::{Hybrid, Seed, Tables};
use crate::workers::Workers;
use crate::{Control, Settings, SolveError, StopReason, certificate, first_plan};

/// A problem of least cost, where to start, and when to stop beside the settings' limits.
#[derive(Clone)]
pub(crate) struct Job<'a> {
    pub(crate) model: &'a Model,
    pub(crate) kind: Kind<'a>,
    pub(crate) settings: &'a Settings,
    pub(crate) level: Level,
    /// The best plan that is known, with the bound and the effort that came before.
    pub(crate) earlier: Option<Finding>,
    /// Sets of sites to start from, which need not keep the rules.
    pub(crate) hints: Vec<Solution>,
    pub(crate) duals: Option<Duals>,
    /// With capacities, the plan of a similar problem, of which only the sites and their prices count.
    pub(crate) guide: Option<Arc<Allocation>>,
    /// It stops, as stalled, after this much work.
    pub(crate) max_work: u64,
    /// The caller has no use for a dearer plan than this. Nodes above it are cut away, and it stops once the lower bound
    /// is above it.
    pub(crate) enough_bound: f64,
    /// Whether its customers stand for groups of real ones, so that only the root and its plans are worth having.
    pub(crate) is_merged: bool,
    /// Whether it is a neighbourhood of another job's plan, and so searches no neighbourhoods itself.
    pub(crate) is_neighbourhood: bool,
    /// Whether the caller can do without it, and so wants an error rather than a warning if memory runs out.
    pub(crate) is_optional: bool,
}

impl<'a> Job<'a> {
    pub(crate) fn new(model: &'a Model, settings: &'a Settings) -> Self {
        Self {
            model,
            kind: Kind::of(model, None),
            settings,
            level: Level::new(),
            earlier: None,
            hints: Vec::new(),
            duals: None,
            guide: None,
            max_work: u64::MAX,
            enough_bound: f64::INFINITY,
            is_merged: false,
            is_neighbourhood: false,
            is_optional: false,
        }
    }

    /// Takes a plan without capacities for the best that is known, if it is.
    pub(crate) fn consider(&mut self, solution: Solution) {
        let cost = self.model.cheapest_cost(&solution);
        match &mut self.earlier {
            Some(earlier) if cost < earlier.cost => (earlier.solution, earlier.cost) = (solution, cost),
            Some(_) => {}
            None => self.earlier = Some(Finding::of(solution, cost)),
        }
    }

    /// Gives what is known before any search a bound, if the settings ask for one, and tells the observers.
    fn report_start(&mut self, control: &mut Control<'_>) {
        if let Some(earlier) = &mut self.earlier {
            earlier.lower_bound =
                self.settings.proves().then(|| earlier.lower_bound.unwrap_or_else(|| first_plan::bound(self.model)));
            control.report_finding(earlier);
        }
    }
}

pub(crate) fn run(mut job: Job<'_>, control: &mut Control<'_>) -> Result<Finding, SolveError> {
    let (model, settings) = (job.model, job.settings);
    let workers = Workers::new(settings.threads).within(&control.memory);
    let interrupt = control.interrupt(settings.for_engine().time_limit);
    let mut extent = Extent::up_to(f64::INFINITY);
    extent.may_round_up = control.recorder.is_none() || certificate::has_only_whole_costs(model);
    job.duals.take_if(|duals| !duals.suit(model));
    let pairs = model.sites() * model.customers();
    match job.kind {
        Kind::Split(amounts) | Kind::Single(amounts) => {
            // With capacities no cost is capped until there is a plan, so a quick one spares scaling the costs twice.
            start_within_capacities(&mut job, amounts, control);
            job.report_start(control);
            if let Some(earlier) = &job.earlier {
                extent.max_excess = first_plan::max_excess(earlier.cost, first_plan::bound(model));
            }
            if amounts.is_large() && interrupt.check().is_none() {
                job.guide = merged::solve_once(&mut job, amounts, control).map(Arc::new);
                let guide = job.guide.as_ref().map(|plan| Solution::from_open(model.sites(), indices(&plan.open)));
                // The run may stop before the search has assigned anyone to these sites.
                if let Some(found) = guide.as_ref().and_then(|guide| first_plan::capacitated(amounts, Some(guide))) {
                    job.earlier = Some(match job.earlier.take() {
                        Some(earlier) if earlier.cost <= found.cost => earlier,
                        Some(earlier) => Finding { lower_bound: earlier.lower_bound, work: earlier.work, ..found },
                        None => found,
                    });
                    job.report_start(control);
                }
                if let Some(plan) = guide.as_ref().or(job.earlier.as_ref().map(|earlier| &earlier.solution))
                    && settings.uses(Heuristic::Horizons)
                {
                    extent.horizons = horizons::around(model, plan, job.duals.as_ref().map(|it| &it.multipliers[..]));
                }
            }
        }
        Kind::General if pairs > MANY_PAIRS => start_with_a_plan(&mut job, control),
        Kind::Map if pairs > MANY_PAIRS_ON_A_MAP => {
            start_with_a_plan(&mut job, control);
            let narrowed = match merged::narrow_down(&mut job, &workers, &interrupt, control)? {
                merged::Ending::Finished(finding) => return Ok(finding),
                merged::Ending::Listable(narrowed) => narrowed,
            };
            if let Some(earlier) = &job.earlier
                && settings.uses(Heuristic::Horizons)
            {
                let multipliers = job.duals.as_ref().map(|duals| &duals.multipliers[..]);
                extent.horizons = horizons::around(&narrowed, &earlier.solution, multipliers);
            }
            return run_listed(Job { model: &narrowed, ..job }, extent, &workers, &interrupt, control);
        }
        Kind::General | Kind::Map | Kind::Multicover(_) => {}
    }
    run_listed(job, extent, &workers, &interrupt, control)
}

/// Gives a job without capacities a plan and a plain bound, before the costly sorting of its costs.
fn start_with_a_plan(job: &mut Job<'_>, control: &mut Control<'_>) {
    // A plan that comes with duals is that of a similar problem, and better than any guess.
    if job.duals.is_none() || job.earlier.is_none() {
        job.consider(first_plan::plan(job.model));
    }
    job.report_start(control);
}

/// Gives the job a greedy plan, unless it has a better one. On a large instance, where the first good plan is many
/// seconds away, the problem without capacities is solved roughly first, for its sites and its bound.
fn start_within_capacities(job: &mut Job<'_>, amounts: &Amounts<'_>, control: &mut Control<'_>) {
    let (model, mut relaxed) = (job.model, None);
    if amounts.is_large() && !job.is_merged && job.settings.uses(Heuristic::RoughStart) {
        let largest = amounts.capacities.iter().max().map_or(1, |&largest| largest.max(1));
        let fewest = ((amounts.total_demand + largest - 1) / largest) as usize;
        let loose = model
            .without_loads()
            .with_open_limits(Some(fewest.clamp(model.min_open(), model.max_open())), Some(model.max_open()));
        let settings = Settings { gap: Some(ROUGH_GAP), ..job.settings.for_a_step(None) };
        let rough = Job { level: job.level, max_work: ROUGH_WORK, is_optional: true, ..Job::new(&loose, &settings) };
        // It fails only for want of memory, and the greedy plan can do without it.
        relaxed =
            tracing::debug_span!("without capacities").in_scope(|| run(rough, &mut control.without_observers())).ok();
    }
    let given = relaxed.as_ref().map(|relaxed| &relaxed.solution).or(job.hints.last().filter(|_| amounts.is_large()));
    let greedy = first_plan::within_capacities(amounts, given);
    let best = greedy.into_iter().chain(job.earlier.take()).min_by(|one, other| one.cost.total_cmp(&other.cost));
    let lower_bound = relaxed.and_then(|relaxed| Some(relaxed.lower_bound?.min(relaxed.cost)));
    job.earlier = best.map(|best| Finding { lower_bound, ..best });
}

/// Lists the costs and runs the main loop, and starts both afresh whenever that asks for it.
fn run_listed(
    mut job: Job<'_>,
    mut extent: Extent,
    workers: &Workers,
    interrupt: &Interrupt,
    control: &mut Control<'_>,
) -> Result<Finding, SolveError> {
    let Job { model, kind, settings, level, .. } = job;
    let mut search_settings = settings.for_engine();
    // The search sees scaled costs, so the target is checked between turns, on true costs.
    search_settings.target = None;
    let trees = settings.trees.unwrap_or(Schedule::of(kind, false).trees);
    let budget = search_settings.max_evaluations;
    let mut random = Random::new(settings.seed.rotate_left(32) ^ 1);
    loop {
        let spent = job.earlier.as_ref().map_or(0, |earlier| earlier.evaluations);
        search_settings.max_evaluations = budget.map(|budget| budget.saturating_sub(spent));
        if search_settings.max_evaluations.is_some_and(|left| left < trees as u64) {
            return Ok(stopped(job, StopReason::Evaluations, control));
        }
        let scaled = match ScaledCosts::build(model, kind, &extent, workers, interrupt) {
            Ok(scaled) => ScaledCosts { without: settings.without, ..scaled },
            Err(Unbuilt::OutOfMemory(lack)) => return short_of_memory(job, lack.into(), control),
            Err(Unbuilt::Stopped(reason)) => return Ok(stopped(job, reason.into(), control)),
        };
        tracing::debug!(entries = scaled.values.len(), seconds = interrupt.elapsed().as_secs_f64(), "sorted the costs");
        let tables = Tables::new(&scaled);
        search_settings.trees = settings.trees.or(Some(Schedule::of(kind, tables.have_long_walks()).trees));
        let hybrid = Hybrid::new(&scaled, &tables, workers, level);
        let mut seeds: Vec<_> =
            job.hints.drain(..).map(|hint| hybrid.seed_from(ScaledCosts::open_sites(&hint), &mut random)).collect();
        match &job.earlier {
            _ if let Some(guide) = job.guide.take() => {
                seeds = vec![hybrid.seed_near(guide.open.clone(), guide, &mut random)]
            }
            Some(Finding { allocation: Some(allocation), .. }) => {
                seeds.push(hybrid.seed_of(allocation.clone(), &mut random))
            }
            Some(earlier) => seeds.push(hybrid.seed_from(ScaledCosts::open_sites(&earlier.solution), &mut random)),
            None if seeds.is_empty() => seeds.push(hybrid.random_seed(&mut random)),
            None => {}
        }
        // With good multipliers at hand, the root's hints will beat what a walk could find.
        seeds.iter_mut().filter(|_| job.duals.is_some() && settings.proves()).for_each(Seed::skip_walk);
        let mut search = Search::new(hybrid, &search_settings, control.for_engine())?;
        let ended = search.offer(seeds);
        let main_loop =
            MainLoop::new(&scaled, search, ended, &job, workers, interrupt).recorded_in(control.recorder.clone());
        // Another start needs the budget for a whole stand.
        let last_start = budget.map_or(u64::MAX, |budget| budget - trees as u64);
        let mut so_far = match main_loop.run(last_start, &mut random, control) {
            Ending::Stopped(finding) => return Ok(finding),
            Ending::OutOfMemory { so_far, lack } => {
                return short_of_memory(Job { earlier: Some(so_far), ..job }, lack.into(), control);
            }
            Ending::Rescale { so_far, max_excess } => {
                extent.max_excess = max_excess;
                Finding { duals: None, ..so_far }
            }
            Ending::Extend { so_far, customers } => {
                tracing::debug!(customers = customers.len(), "extending lists");
                horizons::extend(model, &mut extent.horizons, &customers);
                so_far
            }
        };
        (job.duals, job.earlier) = (so_far.duals.take(), Some(so_far));
    }
}

/// The best plan of a job that cannot go on for want of memory, or `error` if it has none.
pub(crate) fn short_of_memory(
    job: Job<'_>,
    error: SolveError,
    control: &mut Control<'_>,
) -> Result<Finding, SolveError> {
    if job.is_optional {
        return Err(error);
    }
    stopped(job, StopReason::Memory, control).survive(error)
}

/// What a job has to show if it is stopped before its search starts.
fn stopped(mut job: Job<'_>, stopped_by: StopReason, control: &mut Control<'_>) -> Finding {
    if job.earlier.is_none() {
        let solution = first_plan::plan(job.model);
        let cost = if job.kind.amounts().is_some() { f64::INFINITY } else { job.model.cheapest_cost(&solution) };
        job.earlier = Some(Finding::of(solution, cost));
    }
    job.report_start(control);
    let earlier = job.earlier.expect("there is a plan by now");
    Finding { stopped_by, evaluations: earlier.evaluations.max(1), ..earlier }
}
