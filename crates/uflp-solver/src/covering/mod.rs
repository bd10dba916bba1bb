//! Covering problems, in which a customer costs nothing at any site within its reach.
//!
//! On a map most of their customers and many of their sites make no difference, so a presolve takes them out before
//! every search.

mod dominance;
mod parameters;
mod pooled;

use std::collections::HashMap;

use dominance::Sets;
pub(crate) use dominance::minimal_sets;
use parameters::presolve::{BYTES_PER_ENTRY, CLOCK_CUSTOMERS, MAX_ENTRIES, PARTS_WORK, ROW_ENTRIES, SAMPLE};
pub(crate) use pooled::run_pooled;
use tsa_engine::Interrupt;
use uflp_core::{Instance, Model, Reach, SiteRule, Solution};

use crate::heuristic::Heuristic;
use crate::memory::Memory;
use crate::outcome::Finding;
use crate::portfolio::{self, Job};
use crate::scaled::{Kind, ScaledCosts, Site};
use crate::{Control, SolveError};

/// Whether a model is such a problem, and one in which a site is never worth opening for its own sake.
pub(crate) fn is_covering(model: &Model) -> bool {
    if model.min_open() > usize::from(!model.allows_unserved()) || model.fixed_costs().iter().any(|&cost| cost < 0.0) {
        return false;
    }
    let mut weighted = (0..model.customers()).filter(|&customer| model.weight(customer) > 0.0).peekable();
    if weighted.peek().is_none() {
        return true;
    }
    // A glance at one pair turns nearly every other model away.
    if weighted.peek().is_some_and(|&first| {
        (0..model.sites()).map(|site| model.service_cost(first, Some(site))).any(|cost| cost != 0.0 && cost.is_finite())
    }) {
        return false;
    }
    let (allowed, mut row) = (model.pairs().among(&model.allowed_sites()), Reach::default());
    weighted.all(|customer| {
        allowed.within(customer, model.max_distance(), &mut row);
        row.lengths.iter().all(|&length| length == 0.0)
    })
}

/// Runs a job whose model [`is_covering`] on what is left of that model. Costs and bounds are the same for both,
/// but the duals are those of what is left.
pub(crate) fn run(job: Job<'_>, control: &mut Control<'_>) -> Result<Finding, SolveError> {
    let (model, interrupt) = (job.model, control.interrupt(job.settings.for_engine().time_limit));
    let Groups { sets: rows, demands, .. } = match groups(model, &control.memory, &interrupt) {
        Ok(Some(groups)) => groups,
        Ok(None) => return portfolio::run(job, control),
        // A limit on the size is a refusal, which says how to make the problem smaller.
        Err(error @ SolveError::TooManyInReach { .. }) if job.earlier.is_none() => return Err(error),
        Err(error) => return portfolio::short_of_memory(job, error, control),
    };
    let mut sets = Sets::new(model, rows, demands);
    sets.reduce(job.settings.uses(Heuristic::Dominance), &interrupt);
    let work = if job.settings.uses(Heuristic::CoveringParts) {
        settle_parts(&mut sets, &job, &interrupt, control)
    } else {
        0
    };
    let (small, sites) = sets.model();
    tracing::debug!(sites = small.sites(), customers = small.customers(), "reduced the covering problem");

    let narrowed = |solution: &Solution| {
        let heirs = solution.open_sites().filter_map(|site| sites.binary_search(&sets.heir(site as Site)).ok());
        let required = (0..sites.len()).filter(|&index| small.site_rules()[index] == SiteRule::Required);
        Solution::from_open(sites.len(), heirs.chain(required))
    };
    let hints = job.hints.iter().map(narrowed).collect();
    let mut reduced = Job { model: &small, kind: Kind::of(&small, None), hints, earlier: None, ..job };
    job.earlier.iter().for_each(|earlier| reduced.consider(narrowed(&earlier.solution)));
    let found = portfolio::run(reduced, control)?;
    let solution = Solution::from_open(model.sites(), found.solution.open_sites().map(|index| sites[index] as usize));
    Ok(Finding { solution, work: found.work + work, ..found })
}

/// One branch and bound would go through every combination of the choices of independent parts. So all but the largest
/// are solved alone, and those with an exact proof are done with. Returns the work.
fn settle_parts(sets: &mut Sets<'_>, job: &Job<'_>, interrupt: &Interrupt, control: &mut Control<'_>) -> u64 {
    let (mut parts, mut work, _span) = (sets.parts(), 0, tracing::debug_span!("part").entered());
    let settings = job.settings.for_a_step(None);
    let budget = PARTS_WORK.min(job.max_work);
    parts.pop();
    for (model, sites) in parts.iter().map(Sets::model).take_while(|_| interrupt.check().is_none()) {
        let max_work = budget.saturating_sub(work) / 2;
        let part = Job { level: job.level, max_work, is_optional: true, ..Job::new(&model, &settings) };
        let Ok(found) = portfolio::run(part, &mut control.without_observers()) else { break };
        if found.cost.is_finite() && found.lower_bound >= Some(found.cost) {
            sets.require(found.solution.open_sites().map(|index| sites[index]));
        }
        work += found.work;
    }
    if !parts.is_empty() {
        sets.reduce(job.settings.uses(Heuristic::Dominance), interrupt);
    }
    work
}

/// The customers, grouped by the sites within their reach.
pub(crate) struct Groups {
    /// Each group's sites in rising order, and its demand.
    pub(crate) sets: Vec<Vec<Site>>,
    pub(crate) demands: Vec<f64>,
    pub(crate) of_customer: Vec<u32>,
}

/// `None` if it is interrupted.
pub(crate) fn groups(model: &Model, memory: &Memory, interrupt: &Interrupt) -> Result<Option<Groups>, SolveError> {
    if model.pairs().metric().is_some() && model.max_distance() == f64::MAX {
        let (sets, demands) = (vec![ScaledCosts::open_sites(&model.allowed_sites())], vec![model.total_demand()]);
        return Ok(Some(Groups { sets, demands, of_customer: vec![0; model.customers()] }));
    }
    let (allowed, mut row) = (model.pairs().among(&model.allowed_sites()), Reach::default());
    let mut of_customer = Vec::new();
    let (mut indices, mut demands, mut entries) = (HashMap::<Vec<Site>, usize>::new(), Vec::new(), 0);
    let (stride, mut next_check) = (model.customers().div_ceil(SAMPLE), 0);
    let in_reach = |customer| {
        allowed.within(customer, model.max_distance(), &mut row);
        stride * row.sites.len()
    };
    if model.sites() * model.customers() > Instance::MAX_PAIRS {
        let pairs: usize = (0..model.customers()).step_by(stride).map(in_reach).sum();
        if pairs > MAX_ENTRIES {
            return Err(SolveError::TooManyInReach { pairs, limit: MAX_ENTRIES });
        }
    }
    for customer in 0..model.customers() {
        if customer % CLOCK_CUSTOMERS == CLOCK_CUSTOMERS - 1 && interrupt.check().is_some() {
            return Ok(None);
        }
        allowed.within(customer, model.max_distance(), &mut row);
        row.sites.sort_unstable();
        if let Some(&index) = indices.get(&row.sites) {
            of_customer.push(index as u32);
            demands[index] += model.demand(customer);
            continue;
        }
        entries += row.sites.len();
        // The rows so far may double before the next look.
        if entries + ROW_ENTRIES * demands.len() >= next_check {
            next_check = 2 * (entries + ROW_ENTRIES * demands.len());
            memory.check(next_check * size_of::<Site>())?;
        }
        of_customer.push(demands.len() as u32);
        indices.insert(row.sites.clone(), demands.len());
        demands.push(model.demand(customer));
    }
    memory.check((entries + ROW_ENTRIES * demands.len()) * BYTES_PER_ENTRY)?;
    let mut rows = vec![Vec::new(); demands.len()];
    indices.into_iter().for_each(|(row, index)| rows[index] = row);
    Ok(Some(Groups { sets: rows, demands, of_customer }))
}
