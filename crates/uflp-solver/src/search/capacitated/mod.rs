//! Improving a seed under capacities.
//!
//! A seed that is only a set of sites [descends](descent) on the split problem, and under single sourcing is then
//! packed. A single-sourced seed that has its assignment already has some [regions] solved again.

mod cross;
mod descent;
mod dive;
mod regions;

use std::sync::Arc;

pub(super) use cross::cross;
use descent::Descent;
use dive::{Dive, Landing};
use fearless_simd::Level;
use tsa_engine::{Interrupt, Random};

use super::parameters::capacitated::{CUSTOMERS_PER_REGION, PACKING_SWEEPS};
use super::{Seed, within_rules};
use crate::allocation::{Allocation, Packing};
use crate::bound::{NO_PLAN, start};
use crate::heuristic::Heuristic;
use crate::scaled::{Amounts, ScaledCosts};

pub(super) struct Improver<'a> {
    scaled: &'a ScaledCosts<'a>,
    amounts: &'a Amounts<'a>,
    level: Level,
    descent: Descent<'a>,
    dive: Option<Dive<'a>>,
    packing: Packing,
}

impl<'a> Improver<'a> {
    pub(super) fn new(scaled: &'a ScaledCosts<'a>, amounts: &'a Amounts<'a>, level: Level) -> Self {
        Self { scaled, amounts, level, descent: Descent::new(scaled, amounts), dive: None, packing: Packing::default() }
    }

    pub(super) fn improve(&mut self, seed: &mut Seed, interrupt: &Interrupt) {
        let mut random = Random::new(seed.walk_seed);
        seed.work = 0;
        let found = match seed.allocation.as_ref().filter(|_| self.amounts.is_single()) {
            Some(_)
                if !self.scaled.uses(Heuristic::RegionResolving) || self.amounts.is_large() && seed.patience == 0 =>
            {
                None
            }
            Some(allocation) => {
                let mut best = None;
                for _ in 0..allocation.homes.len().div_ceil(CUSTOMERS_PER_REGION) {
                    let plan = best.as_ref().unwrap_or(&**allocation);
                    best = regions::solve_again(
                        self.scaled,
                        self.amounts,
                        plan,
                        &mut random,
                        &mut seed.work,
                        self.level,
                        interrupt,
                    )
                    .or(best);
                    if interrupt.check().is_some() {
                        break;
                    }
                }
                best
            }
            None => self.plan_from_sites(seed, &mut random, interrupt),
        };
        if let Some(found) = found.filter(|found| seed.allocation.as_ref().is_none_or(|given| found.cost < given.cost))
        {
            seed.allocation = Some(Arc::new(found));
        }
        seed.work += self.descent.take_work() + std::mem::take(&mut self.packing.work);
        seed.value = seed.allocation.as_ref().map_or(NO_PLAN, |allocation| self.scaled.scale.rank(allocation.cost));
        seed.allocation.iter().for_each(|allocation| seed.open.clone_from(&allocation.open));
    }

    fn plan_from_sites(&mut self, seed: &mut Seed, random: &mut Random, interrupt: &Interrupt) -> Option<Allocation> {
        let Self { scaled, amounts, level, .. } = *self;
        let is_dive = seed.root.is_some();
        let mut prices = vec![0.0; scaled.site_count()];
        let is_guided = seed.guide.is_some();
        if let Some(plan) = seed.guide.take().or_else(|| seed.allocation.clone()) {
            plan.guess_prices(scaled, &seed.open, &mut prices);
        }
        if let Some(root) = seed.root.take() {
            // The weights must not depend on the seed that this thread happens to see first.
            let dive = self.dive.get_or_insert_with(|| {
                Dive::new(scaled, amounts, start::weights(scaled, amounts.fewest_sites()), level)
            });
            let landing = dive.run(&root, NO_PLAN / 2, random, interrupt);
            seed.work += std::mem::take(&mut dive.work);
            (0..).zip(&mut prices).for_each(|(site, price)| *price = dive.price(site));
            match landing {
                Some(Landing::Plan(plan)) if scaled.allows(&plan.open) => {
                    return Some(plan);
                }
                Some(Landing::Sites(open)) if scaled.rules.counts().contains(open.len()) => {
                    seed.open = within_rules(scaled, open, random);
                }
                _ => {}
            }
        }
        if !self.descent.start(&mut seed.open, &prices, interrupt) {
            return None;
        }
        // A descent would spend the spare capacity that the dive has left for packing.
        let skips_descent = is_dive && amounts.is_single() || is_guided || amounts.is_large() && seed.patience == 0;
        if !skips_descent && scaled.uses(Heuristic::Descent) {
            self.descent.descend(&mut seed.open, seed.work, interrupt);
        }
        let transport = self.descent.transport();
        if !amounts.is_single() {
            return Some(transport.allocation());
        }
        let sweeps = if scaled.uses(Heuristic::Annealing) { PACKING_SWEEPS } else { 0 };
        let packed = self.packing.pack(amounts, transport, sweeps, f64::INFINITY, random, interrupt);
        packed.or_else(|| self.packing.relieve(amounts, transport))
    }
}
