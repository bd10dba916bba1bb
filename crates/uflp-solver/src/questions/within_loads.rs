//! Whether a radius can be had within the capacities and the least loads.
//!
//! Asking only for a plan would give neither the search nor the bound a slope to follow, so one limit becomes the objective.

use tsa_engine::Interrupt;
use uflp_core::{Model, Plan, Reach, Share};

use super::VALID;
use crate::scaled::Site;
use crate::{cover_times, covering, first_plan};

/// What is minimised.
#[derive(Clone, Copy)]
pub(super) enum Test {
    /// The demand that goes unserved, which is the quicker way to a plan.
    Unserved,
    /// The number of sites, which is the quicker way to rule a radius out.
    Count,
}

impl Test {
    /// A model of least cost, and a cost that it cannot keep to only if `model` has no plan within the radius.
    pub(super) fn model(self, model: &Model, radius: f64, interrupt: &Interrupt) -> (Model, f64) {
        match self {
            Self::Unserved => (least_unserved(model, radius, interrupt), 0.0),
            Self::Count => {
                let counting = model.recosted(1.0, vec![0.0; model.customers()]).expect(VALID);
                (
                    counting.with_max_distance(radius).with_open_limits(None, None),
                    model.opening_rules().most_open() as f64,
                )
            }
        }
    }
}

fn least_unserved(model: &Model, radius: f64, interrupt: &Interrupt) -> Model {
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

/// A plan of a test with enough sites, and with whatever goes unserved at its nearest open one. It may break any rule.
pub(super) fn completed(model: &Model, plan: &Plan) -> Plan {
    let mut solution = plan.solution().clone();
    first_plan::fill_up(model, &mut solution);
    let nearest = model.cheapest_plan(solution.clone());
    let shares = plan
        .shares()
        .zip(nearest.shares())
        .map(|(shares, nearest)| shares.iter().map(|share| Share { site: share.site.or(nearest[0].site), ..*share }));
    Plan::from_shares(solution, shares)
}
