//! The linear relaxation over the candidates, by the methods of the branch and bound's root.
//!
//! Unlike the root it fixes no site, since the multipliers of what is left would say nothing of the rest of the plane.

use fearless_simd::Level;
use tsa_engine::Interrupt;
use uflp_core::{Model, Solution, Sourcing};

use super::parameters::relaxation::{FIRST_PASSES, PASSES, SWEEPS};
use crate::bound::start::{self, Duals};
use crate::bound::{Capacitated, Estimate, Pace, Proximal, StepRule};
use crate::scaled::{Amounts, Extent, Kind, ScaledCosts, Unbuilt, horizons};
use crate::workers::Workers;

/// A plan of the model, which sets the scale of the steps.
pub(super) struct Reference<'a> {
    pub(super) solution: &'a Solution,
    pub(super) cost: f64,
}

/// Improves on `duals`, or on a guess from the plan, and returns the work too. Demand may be split.
pub(super) fn solve(
    model: &Model,
    plan: Reference<'_>,
    duals: Option<&Duals>,
    workers: &Workers,
    interrupt: &Interrupt,
) -> Result<(Duals, u64), Unbuilt> {
    let capacities = (0..model.sites()).map(|site| model.capacity(site)).collect();
    let split = model.sourcing().and_then(|_| model.clone().with_capacities(capacities, Sourcing::Split).ok());
    let model = split.as_ref().unwrap_or(model);
    // Without room for the matrix, the capacities are left out, and the multipliers are only the worse for it.
    let amounts = Amounts::new(model).ok().flatten();
    let horizons = horizons::around(model, plan.solution, duals.map(|duals| &duals.multipliers[..]));
    let extent = Extent { horizons, ..Extent::up_to(f64::INFINITY) };
    let scaled = ScaledCosts::build(model, Kind::of(model, amounts.as_ref()), &extent, workers, interrupt)?;
    let open = ScaledCosts::open_sites(plan.solution);
    let (mut node, mut estimate) = (start::root(&scaled, &open, duals), Estimate::default());
    // It lies above every bound, so that the steps never stop for having reached it.
    let cutoff = scaled.scale.cutoff(plan.cost + 1e-8 * plan.cost.abs()) + 1;
    let (passes, mut work) = (if duals.is_some() { PASSES } else { FIRST_PASSES }, 40 * scaled.values.len() as u64);
    if let Some(amounts) = &amounts {
        let mut method = Capacitated::new(&scaled, amounts, start::weights(&scaled, open.len()));
        let mut rule = StepRule::CAPACITATED_ROOT;
        for _ in 0..passes {
            method.raise_bound(Level::new(), &mut node, &mut estimate, cutoff, &mut rule, interrupt);
            method.leave_best_duals(&mut node);
            work += estimate.work;
        }
        let mut usage = vec![0.0; scaled.site_count()];
        estimate.usage_of(&node).for_each(|(site, used)| usage[site as usize] = used);
        node.usage = usage.into();
    } else {
        let mut method = Proximal::new(&scaled);
        let mut pace = Pace { sweeps: SWEEPS, ..if duals.is_some() { Pace::WARM } else { Pace::COLD } };
        for _ in 0..passes {
            method.raise_bound(&mut node, &mut estimate, cutoff, &mut pace, interrupt);
            method.leave(&mut node);
            work += estimate.work;
        }
    }
    Ok((Duals::of(&scaled, &node), work))
}
