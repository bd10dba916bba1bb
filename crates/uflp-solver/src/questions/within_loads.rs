//! Whether a radius can be had within the capacities and the least loads.
//!
//! It can if no demand at all need go unserved. Minimising that demand gives the search a slope to follow, which asking
//! only for a plan would not.

use tsa_engine::Interrupt;
use uflp_core::{Model, Plan, Reach, Share};

use super::VALID;
use crate::scaled::Site;
use crate::{cover_times, covering};

/// The model whose least cost is 0 if `model` has a plan within the radius, and above 0 otherwise.
pub(super) fn test(model: &Model, radius: f64, interrupt: &Interrupt) -> Model {
    let (allowed, mut row) = (model.pairs().among(&model.allowed_sites()), Reach::default());
    // Leaving a customer without demand unserved costs nothing, so a row must see to its cover.
    let needs_row = |&customer: &usize| model.cover_times() > 1 || model.demand(customer) == 0.0;
    let in_reach = |customer| {
        allowed.within(customer, radius, &mut row);
        row.sites.sort_unstable();
        row.sites.clone()
    };
    let sets: Vec<Vec<Site>> = (0..model.customers()).filter(needs_row).map(in_reach).collect();
    let once = cover_times::covered_once(model, covering::minimal_sets(sets, model.sites(), interrupt));
    let once = once.recosted(0.0, vec![0.0; model.customers()]).and_then(|once| once.with_unserved_cost(1.0));
    once.expect(VALID).with_max_distance(radius).with_open_limits(Some(model.min_open()), Some(model.max_open()))
}

/// A plan of that model with whatever goes unserved at its nearest open site. It may break a capacity.
pub(super) fn serving_everyone(model: &Model, plan: &Plan) -> Plan {
    let solution = plan.solution();
    let nearest = model.cheapest_plan(solution.clone());
    let shares = plan
        .shares()
        .zip(nearest.shares())
        .map(|(shares, nearest)| shares.iter().map(|share| Share { site: share.site.or(nearest[0].site), ..*share }));
    Plan::from_shares(solution.clone(), shares)
}
