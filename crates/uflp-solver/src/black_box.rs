//! The engine's own variants on a facility location problem: one bit a site, and nothing but the cost to go by.

use tsa_engine::{Binary, Bits, minimize_binary_from, with_cutoff};
use uflp_core::{Evaluator, Instance, Model, SiteRule, Solution, check_memory};

use crate::allocation::{Transport, Verdict};
use crate::outcome::Finding;
use crate::scaled::{Amounts, ScaledCosts};
use crate::{Control, Settings, SolveError};

pub(crate) fn run(
    model: &Model,
    amounts: Option<&Amounts<'_>>,
    version: Binary,
    starts: &[Solution],
    settings: &Settings,
    control: &mut Control<'_>,
) -> Result<Finding, SolveError> {
    // Nearly every vector would break a limit on the count or a linear row, and an infinite cost gives no direction.
    for (rule, is_set) in [
        ("min-open", model.min_open() > 1),
        ("max-open", model.max_open() < model.sites()),
        ("linear rules on sites", !model.opening_rules().rows().is_empty()),
        // Pricing a set of sites would itself be a hard problem.
        ("single sourcing", amounts.is_some() && model.sourcing() == Some(uflp_core::Sourcing::Single)),
    ] {
        if is_set {
            return Err(SolveError::Unsupported { algorithm: settings.algorithm, rule });
        }
    }
    if let Some(amounts) = amounts {
        return run_split(amounts, version, starts, settings, control);
    }
    let instance = &model.to_instance().map_err(SolveError::Matrix)?;
    // The evaluator holds a second copy of the costs, and a third in a quarter of the bits.
    let matrix_bytes = instance.sites() * instance.customers() * size_of::<f64>();
    check_memory(matrix_bytes, matrix_bytes + matrix_bytes / 4)?;
    let mut evaluator = Evaluator::new(instance);
    let mut choice = Choice::new(instance);
    let watch = control.for_engine().observe(|found| control.report(found.cost, None, found.evaluations));
    let (dimensions, starts) = (choice.dimensions(), choice.vectors(starts));
    let objective = |bits: &Bits, cutoff| evaluator.cost_below(choice.words(bits), cutoff);
    let outcome =
        minimize_binary_from(version, dimensions, &starts, with_cutoff(objective), &settings.for_engine(), watch)?;

    let solution = if outcome.cost.is_finite() {
        choice.plan(&outcome.best).clone()
    } else {
        let solution = every_site(instance, settings);
        control.report(instance.cost(&solution), None, outcome.evaluations);
        solution
    };
    let cost = instance.cost(&solution);
    Ok(Finding {
        stopped_by: outcome.stopped_by.into(),
        evaluations: outcome.evaluations,
        ..Finding::of(solution, cost)
    })
}

/// Each plan is priced by a transportation problem.
fn run_split(
    amounts: &Amounts<'_>,
    version: Binary,
    starts: &[Solution],
    settings: &Settings,
    control: &mut Control<'_>,
) -> Result<Finding, SolveError> {
    let instance = &amounts.model.to_instance().map_err(SolveError::Matrix)?;
    let (mut transport, mut choice) = (Transport::new(amounts), Choice::new(instance));
    // A plan is priced to its end, so that the run does not depend on the clock.
    let never = Control::new().interrupt(None);
    let mut allocate = |solution: &Solution, cutoff: f64| {
        let open = ScaledCosts::open_sites(solution);
        // The margin keeps rounding from turning away a plan that is just cheaper.
        match transport.solve(&open, |_| 0.0, cutoff + Model::TOLERANCE * cutoff.abs(), &never) {
            Verdict::Optimal => Ok(transport.allocation()),
            Verdict::TooDear => Err(cutoff),
            Verdict::Infeasible | Verdict::Interrupted => Err(f64::INFINITY),
        }
    };
    let watch = control.for_engine().observe(|found| control.report(found.cost, None, found.evaluations));
    let (dimensions, starts) = (choice.dimensions(), choice.vectors(starts));
    let objective = |bits: &Bits, cutoff| {
        allocate(choice.plan(bits), cutoff).map_or_else(|cost| cost, |it| amounts.model.cost(&it.plan(amounts)))
    };
    let outcome =
        minimize_binary_from(version, dimensions, &starts, with_cutoff(objective), &settings.for_engine(), watch)?;
    let solution =
        if outcome.cost.is_finite() { choice.plan(&outcome.best).clone() } else { every_site(instance, settings) };
    let allocation = allocate(&solution, f64::INFINITY).ok();
    let cost = allocation.as_ref().map_or(f64::INFINITY, |it| amounts.model.cost(&it.plan(amounts)));
    let (stopped_by, evaluations) = (outcome.stopped_by.into(), outcome.evaluations);
    Ok(Finding { allocation: allocation.map(Into::into), stopped_by, evaluations, ..Finding::of(solution, cost) })
}

fn every_site(instance: &Instance, settings: &Settings) -> Solution {
    tracing::warn!("{} priced no plan that serves everyone, so every allowed site is opened", settings.algorithm);
    instance.allowed_sites()
}

/// Gives the search one bit for each site that is neither required nor excluded.
struct Choice {
    free: Vec<usize>,
    plan: Solution,
}

impl Choice {
    fn new(instance: &Instance) -> Self {
        let free = instance.opening_rules().sites_with(SiteRule::Free).collect();
        Self { free, plan: instance.allowed_sites() }
    }

    /// There is always one, as a search needs that many.
    fn dimensions(&self) -> usize {
        self.free.len().max(1)
    }

    fn vectors(&self, plans: &[Solution]) -> Vec<Bits> {
        let is_open = |plan: &Solution, bit| self.free.get(bit).is_some_and(|&site| plan.is_open(site));
        plans.iter().map(|plan| (0..self.dimensions()).map(|bit| is_open(plan, bit)).collect()).collect()
    }

    #[inline]
    fn words<'a>(&'a mut self, bits: &'a Bits) -> &'a [u64] {
        if self.free.len() == self.plan.sites() { bits.as_raw_slice() } else { self.plan(bits).words() }
    }

    fn plan(&mut self, bits: &Bits) -> &Solution {
        for (&site, open) in self.free.iter().zip(bits.iter().by_vals()) {
            self.plan.set(site, open);
        }
        &self.plan
    }
}
