//! Improving the seeds of a covering problem, in place of the tabu walk: by [row weighting](weighting) where everyone
//! must be covered, and by [annealing] where a number of sites is to cover as much as it can.
//!
//! Both gain from length, so the stand is small, and a seed's effort grows with the work so far.

mod annealing;
mod incidence;
mod weighting;

pub(crate) use annealing::Annealing;
pub(crate) use incidence::Incidence;
use tsa_engine::{Interrupt, Random};
pub(crate) use weighting::Weighting;

use super::parameters::covering::{LEAST_EFFORT_PER_ENTRY, MOST_EFFORT_PER_ENTRY};
use super::{Seed, within_rules};
use crate::heuristic::Heuristic;
use crate::scaled::{ScaledCosts, Site, Source, Value};

/// A covering problem, as the threads share it.
pub(crate) struct Covering {
    incidence: Incidence,
    /// What each customer pays for going uncovered, if it may.
    penalties: Option<Vec<Value>>,
}

impl Covering {
    /// `None` unless a customer costs nothing at any of its sites, and one of the two searches suits the rules.
    pub(super) fn of(scaled: &ScaledCosts<'_>) -> Option<Self> {
        let customers = || 0..scaled.customer_count();
        if !scaled.cut_customers.is_empty() || !customers().all(|customer| scaled.is_flat(customer)) {
            return None;
        }
        let penalties = if is_set_covering(scaled) && scaled.uses(Heuristic::RowWeighting) {
            None
        } else if is_maximal_covering(scaled) && scaled.uses(Heuristic::CoverAnnealing) {
            Some(customers().map(|customer| scaled.ceiling(customer)).collect())
        } else {
            return None;
        };
        let lists =
            customers().map(|customer| scaled.list(customer).0.split_last().map_or(&[][..], |(_, sites)| sites));
        Some(Self { incidence: Incidence::new(scaled.site_count(), lists), penalties })
    }

    pub(super) fn improve(&self, scaled: &ScaledCosts<'_>, seed: &mut Seed, interrupt: &Interrupt) {
        let (mut random, entries) =
            (Random::new(seed.walk_seed), (self.incidence.entries() + scaled.site_count()) as u64);
        let effort = seed.effort.clamp(LEAST_EFFORT_PER_ENTRY * entries, MOST_EFFORT_PER_ENTRY * entries);
        let mut open: Vec<Site> =
            seed.open.iter().copied().filter(|&site| scaled.rules.is_free(site as usize)).collect();
        if let Some(penalties) = &self.penalties {
            open.resize(free_count(scaled), scaled.free[0]);
            let mut annealing = Annealing::new(&self.incidence, penalties, open);
            (_, open) = annealing.cool(effort, 0, &mut random, interrupt);
            open.retain(|&site| scaled.rules.is_free(site as usize));
            seed.work = annealing.work;
        } else {
            let mut weighting = Weighting::new(&self.incidence, &scaled.fixed, &open, &[]);
            let (mut limit, mut work_limit) = (Value::MAX, u64::MAX);
            while limit >= 0 && weighting.cover(limit, work_limit, &mut random, interrupt) {
                open.clone_from(&weighting.open);
                (limit, work_limit) = (weighting.cost - 1, weighting.work + effort);
            }
            if open.is_empty() && scaled.required.is_empty() {
                open.extend(scaled.free.iter().min_by_key(|&&site| scaled.fixed[site as usize]));
            }
            seed.work = weighting.work;
        }
        open.extend(&scaled.required);
        open.sort_unstable();
        open.dedup();
        (seed.root, seed.open) = (None, within_rules(scaled, open, &mut random));
        seed.value = scaled.value_of(&seed.open);
    }
}

/// Whether every customer must be covered, and nothing else restricts the plan.
fn is_set_covering(scaled: &ScaledCosts<'_>) -> bool {
    matches!(scaled.source, Source::Model(model) if model.unserved_cost().is_none())
        && scaled.rules.counts().fewest <= 1
        && scaled.rules.may_always_open()
        && scaled.free.iter().all(|&site| scaled.fixed[site as usize] > 0)
        && (0..scaled.customer_count()).all(|customer| must_be_covered(scaled, customer))
}

/// A list may also end because the sites beyond it serve the customer too, for a little more.
fn must_be_covered(scaled: &ScaledCosts<'_>, customer: usize) -> bool {
    let (sites, ceiling) = (scaled.list(customer).0, scaled.ceiling(customer));
    sites.len() == 1 || sites[..sites.len() - 1].iter().any(|&site| scaled.fixed[site as usize] <= ceiling)
}

/// Whether sites cost nothing, and only their number is limited.
fn is_maximal_covering(scaled: &ScaledCosts<'_>) -> bool {
    scaled.rules.are_sites_interchangeable()
        && scaled.free.iter().all(|&site| scaled.fixed[site as usize] == 0)
        && free_count(scaled) < scaled.free.len()
        && Annealing::fits(scaled.site_count(), free_count(scaled))
}

/// The most free sites that may open.
fn free_count(scaled: &ScaledCosts<'_>) -> usize {
    scaled.rules.counts().beyond(scaled.required.len()).most
}
