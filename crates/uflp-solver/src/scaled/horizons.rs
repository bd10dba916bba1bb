//! Horizons: how far each customer's list of sites goes.
//!
//! They are used on every large map, and every large problem with capacities, in place of a matrix. No site beyond a
//! horizon is nearer than it, so a lower bound that charges the horizon for all of them holds. Good plans have much the same spacing wherever
//! their sites are, so the distance to a few open sites is nearly always far enough. A list that proves too short
//! grows.

use uflp_core::{Model, Reach, Solution};

use super::parameters::horizons::{
    FEWEST_ENTRIES, GROWTH, HEADROOM, NEAR_SHARE, OPEN_SITES, SAMPLE, TOLERATED_DIVISOR,
};
use super::{ScaledCosts, Site, Source};

/// The horizons that suit plans like this one, and `multipliers` like these.
pub(crate) fn around(model: &Model, plan: &Solution, multipliers: Option<&[f64]>) -> Vec<f64> {
    let mut horizon = horizon_finder(model, plan);
    let offered =
        |customer: usize| multipliers.map_or(0.0, |multipliers| multipliers[customer] / model.weight(customer));
    // Rounding up keeps whole lengths whole.
    let with_room = |horizon: f64, offered: f64| match (HEADROOM * offered).min(f64::MAX) {
        wanted if wanted > horizon && horizon.fract() == 0.0 => wanted.ceil(),
        wanted => wanted.max(horizon),
    };
    (0..model.customers())
        .map(|customer| {
            with_room(horizon(customer), if model.weight(customer) > 0.0 { offered(customer) } else { 0.0 })
        })
        .collect()
}

/// About how many entries the lists would have.
pub(crate) fn entries_around(model: &Model, plan: &Solution) -> usize {
    let (mut horizon, allowed) = (horizon_finder(model, plan), model.pairs().among(&model.allowed_sites()));
    let (stride, mut row) = (model.customers().div_ceil(SAMPLE), Reach::default());
    let count = |customer| {
        allowed.within(customer, horizon(customer).min(model.max_distance()), &mut row);
        row.sites.len() + 1
    };
    (0..model.customers()).step_by(stride).map(count).sum::<usize>() * stride
}

fn horizon_finder(model: &Model, plan: &Solution) -> impl FnMut(usize) -> f64 {
    let count =
        (FEWEST_ENTRIES * plan.open_count()).div_ceil(model.allowed_sites().open_count().max(1)).max(OPEN_SITES);
    let (open, mut nearest) = (model.pairs().among(plan), Reach::default());
    move |customer| {
        // To a customer without weight, all sites in reach are alike, so that a part of them would tell nothing.
        let needs_a_site =
            model.max_distance() < f64::MAX || model.sourcing().is_some() && model.demand(customer) > 0.0;
        if model.weight(customer) == 0.0 && needs_a_site {
            return f64::MAX;
        }
        open.nearest(customer, count, &mut nearest);
        let horizon = nearest.lengths.get(count - 1).copied().unwrap_or(f64::MAX);
        // Beyond this it goes unserved anyway.
        horizon.min(model.service_cost(customer, None) / model.weight(customer) * (1.0 + 1e-9))
    }
}

impl ScaledCosts<'_> {
    /// The customers whose lists should grow, because a plan or a multiplier has run into the end of some. Empty if
    /// none has.
    pub(crate) fn short_lists(&self, plan: Option<&[Site]>, multipliers: Option<&[f64]>) -> Vec<u32> {
        let (Source::Model(model), [_, ..]) = (self.source, &self.cut_customers[..]) else { return Vec::new() };
        let is_open = plan.map(|open| self.open_flags(open));
        let share_used = |&customer: &u32| {
            let customer = customer as usize;
            let paid = is_open.as_ref().map_or(0.0, |is_open| self.paid(customer, is_open) as f64);
            let (ceiling, offered) =
                (self.ceiling(customer) as f64, multipliers.map_or(0.0, |multipliers| multipliers[customer]));
            if model.weight(customer) == 0.0 { 0.0 } else { (paid.max(offered) + 1.0) / (ceiling + 1.0) }
        };
        let short = self.cut_customers.iter().filter(|customer| share_used(customer) >= 1.0).count();
        // With capacities a large problem is seldom proven, so a few short lists are not worth a fresh start.
        let is_any_short = short > if self.kind.is_plain() { 0 } else { self.customer_count() / TOLERATED_DIVISOR };
        self.cut_customers
            .iter()
            .copied()
            .filter(|customer| is_any_short && share_used(customer) >= NEAR_SHARE)
            .collect()
    }
}

/// Moves the horizons of these customers out, at least as far as the next site.
pub(crate) fn extend(model: &Model, horizons: &mut [f64], customers: &[u32]) {
    let (allowed, mut row) = (model.pairs().among(&model.allowed_sites()), Reach::default());
    for customer in customers.iter().map(|&customer| customer as usize) {
        allowed.within(customer, horizons[customer], &mut row);
        let nearest = row.lengths.iter().copied().fold(horizons[customer], f64::min);
        let span = horizons[customer] - nearest;
        horizons[customer] = if span > 0.0 {
            // Whole lengths make for exact proofs, so a whole horizon stays whole.
            let wider = (nearest + GROWTH * span).min(f64::MAX);
            if horizons[customer].fract() == 0.0 { wider.ceil() } else { wider }
        } else {
            let count = 2 * row.sites.len() + 1;
            allowed.nearest(customer, count, &mut row);
            row.lengths.get(count - 1).copied().unwrap_or(f64::MAX)
        };
    }
}
