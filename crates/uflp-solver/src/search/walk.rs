//! Local search from one seed by add, drop and swap moves: down to a local optimum, then a tabu walk beyond it.
//!
//! It improves every seed without capacities, except in pure covering. The moves are priced by the
//! [tables](super::table), and none breaks a rule on sites.

use fearless_simd::prelude::*;
use tsa_engine::{Interrupt, Random};
use uflp_core::{Move, SiteRule, Tally};

use super::costs::{Amount, Costs};
use super::dive::dive;
use super::index::Index;
use super::parameters::walk::{CLOCK_WORK, MAX_TENURE, TEST_WORK};
use super::table::MoveTable;
use super::{Seed, within_rules};
use crate::heuristic::Heuristic;
use crate::scaled::{ScaledCosts, Site, indices};

/// The step until which a required or excluded site may not move.
const FOR_EVER: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Step<A> {
    profit: A,
    open: Option<Site>,
    close: Option<Site>,
}

pub(super) struct Walker<'a, A> {
    table: MoveTable<'a, A>,
    tally: Tally<'a>,
    /// Whether the rules let any closed site replace any open one, so that the best offer needs no test.
    is_any_swap_allowed: bool,
    /// The work of such a test.
    test_work: usize,
    /// The first step at which each site may move again.
    frozen_until: Vec<u32>,
    step: u32,
    /// The gain of each site that may open now, else `BARRED`.
    offers: Vec<A>,
    /// The best of them, or `BARRED` while they are out of date.
    best_offer: A,
    next_reading: u64,
}

impl<'a, A: Amount> Walker<'a, A> {
    pub(super) fn new(scaled: &'a ScaledCosts<'a>, costs: Costs<'a, A>, index: &'a Index) -> Self {
        let offers = vec![A::BARRED; scaled.site_count()];
        let row_entries: usize = scaled.rules.rows().iter().map(|row| row.terms().len()).sum();
        Self {
            table: MoveTable::new(scaled, costs, index),
            tally: scaled.rules.tally([]),
            is_any_swap_allowed: scaled.rules.are_sites_interchangeable(),
            test_work: TEST_WORK + 4 * row_entries / scaled.site_count(),
            frozen_until: Vec::new(),
            step: 0,
            offers,
            best_offer: A::BARRED,
            next_reading: 0,
        }
    }

    /// Replaces the plan by the best one met. If interrupted, that is still a plan within the limits.
    #[inline(always)]
    pub(super) fn improve<S: Simd>(&mut self, simd: S, plan: &mut Seed, interrupt: &Interrupt) {
        let rules = &self.table.scaled.rules;
        self.frozen_until.clear();
        self.frozen_until
            .extend(rules.statuses().iter().map(|&rule| if rule == SiteRule::Free { 0 } else { FOR_EVER }));
        (self.step, self.table.work, self.next_reading) = (0, 0, CLOCK_WORK);
        let mut random = Random::new(plan.walk_seed);
        if let Some(root) = plan.root.take() {
            let (open, work) = dive(self.table.scaled, &root, &mut random, interrupt);
            (plan.open, self.table.work) = (within_rules(self.table.scaled, open, &mut random), work);
        }
        self.table.load(simd, &plan.open);
        self.tally = rules.tally(indices(&plan.open));

        let (mut cursor, mut was_swap) = (0, false);
        while self.may_go_on(interrupt)
            && let Some(step) = self.improving_step(&mut cursor, was_swap)
        {
            was_swap = step.open.is_some() && step.close.is_some();
            self.apply(simd, step.open, step.close);
        }
        self.record(simd, plan);

        let mut steps_left = if self.table.scaled.uses(Heuristic::TabuWalk) { plan.patience } else { 0 };
        while steps_left > 0
            && self.may_go_on(interrupt)
            && let Some(step) = self.best_step()
        {
            self.apply(simd, step.open, step.close);
            self.step += 1;
            // A site that opened may close again almost at once; one that closed stays away for a good while.
            let closed = self.offers.len() - self.table.open_sites().len();
            for (site, least, spread) in [(step.open, 0, 2), (step.close, 2, MAX_TENURE.min(closed / 2 + 1))] {
                if let Some(site) = site {
                    self.frozen_until[site as usize] = self.step + least + random.below(spread) as u32;
                }
            }
            steps_left -= 1;
            if self.table.value() < plan.value && self.record(simd, plan) {
                steps_left = plan.patience;
            }
        }
        plan.work = self.table.work;
    }

    #[inline(always)]
    fn apply<S: Simd>(&mut self, simd: S, open: Option<Site>, close: Option<Site>) {
        self.table.apply(simd, open, close);
        if let Some(change) = as_move(open, close) {
            self.tally.apply(change);
        }
    }

    /// Opens the fallback site of each customer who pays its ceiling, which makes that a price that can really be had,
    /// and then keeps the plan if it is the best so far. The opening can add a rounding to the value, so a walk that
    /// took the lower value for progress would never end.
    #[inline(always)]
    fn record<S: Simd>(&mut self, simd: S, plan: &mut Seed) -> bool {
        for customer in 0..self.table.scaled.customer_count() {
            if let Some(site) = self.table.missing_fallback(customer) {
                self.apply(simd, Some(site), None);
            }
        }
        let is_best = self.table.value() < plan.value && self.tally.is_allowed();
        if is_best {
            self.table.open_sites().clone_into(&mut plan.open);
            plan.value = self.table.value();
        }
        is_best
    }

    #[inline(always)]
    fn may_go_on(&mut self, interrupt: &Interrupt) -> bool {
        if self.table.work < self.next_reading {
            return true;
        }
        let is_stopped = interrupt.check().is_some();
        self.next_reading = if is_stopped { 0 } else { self.table.work + CLOCK_WORK };
        !is_stopped
    }

    /// The best add or drop if it pays, and else a swap. On a large map looking at every site takes far longer than a
    /// swap with a near one, so one of those follows another for as long as they pay.
    #[inline(always)]
    fn improving_step(&mut self, cursor: &mut usize, was_swap: bool) -> Option<Step<A>> {
        self.best_offer = A::BARRED;
        if let Some(swap) = if was_swap && self.table.is_sparse() { self.improving_swap(cursor) } else { None } {
            return Some(swap);
        }
        let flip = self.best_flip();
        if flip.profit > A::ZERO { Some(flip) } else { self.improving_swap(cursor) }
    }

    /// The first swap that pays, looking on from the last one.
    #[inline(always)]
    fn improving_swap(&mut self, cursor: &mut usize) -> Option<Step<A>> {
        let count = self.table.open_sites().len();
        for _ in 0..count {
            *cursor = (*cursor + 1) % count;
            let close = self.table.open_sites()[*cursor];
            if let profit = self.swap_profit(close)
                && profit > A::ZERO
            {
                return Some(self.swap(close, profit));
            }
        }
        None
    }

    /// The best move that is not tabu, even at a loss.
    #[inline(always)]
    fn best_step(&mut self) -> Option<Step<A>> {
        let mut best = self.best_flip();
        let mut swap = None;
        for index in 0..self.table.open_sites().len() {
            let close = self.table.open_sites()[index];
            if let profit = self.swap_profit(close)
                && profit > best.profit
            {
                (best.profit, swap) = (profit, Some(close));
            }
        }
        let best = swap.map_or(best, |close| self.swap(close, best.profit));
        best.open.or(best.close).map(|_| best)
    }

    /// The best add or drop, or an empty step if there is none. Refreshes the offers too.
    #[inline(always)]
    fn best_flip(&mut self) -> Step<A> {
        for ((offer, &gain), &until) in self.offers.iter_mut().zip(self.table.gains()).zip(&self.frozen_until) {
            *offer = if until <= self.step { gain } else { A::BARRED };
        }
        self.table.work += 50 + (self.offers.len() / 4) as u64;
        let mut best = Step { profit: A::WORST, open: None, close: None };
        for &site in self.table.open_sites() {
            self.offers[site as usize] = A::BARRED;
            let profit = -self.table.loss(site);
            if profit > best.profit
                && self.frozen_until[site as usize] <= self.step
                && self.tally.permits(Move::Close(site as usize))
            {
                best = Step { profit, open: None, close: Some(site) };
            }
        }
        let profit = self.offers.iter().copied().fold(A::BARRED, A::max);
        self.best_offer = profit;
        if profit <= best.profit || !self.tally.has_room() {
            return best;
        }
        if self.is_any_swap_allowed {
            let site = self.offers.iter().position(|&offer| offer == profit);
            return Step { profit, open: site.map(|site| site as Site), close: None };
        }
        let add = self.best_permitted(None);
        if add.profit > best.profit { add } else { best }
    }

    /// The best add, or the best swap that closes a site, among those that the rules permit.
    #[inline(never)]
    fn best_permitted(&mut self, close: Option<Site>) -> Step<A> {
        let (mut best, mut tests) = (Step { profit: A::WORST, open: None, close }, 0);
        let mut weigh = |best: &mut Step<A>, site: Site, offer: A| {
            if offer > best.profit && self.frozen_until[site as usize] <= self.step {
                tests += 1;
                if as_move(Some(site), close).is_some_and(|change| self.tally.permits(change)) {
                    (best.profit, best.open) = (offer, Some(site));
                }
            }
        };
        let (offers, mut scanned) = ((0..).zip(self.offers.iter().copied()), self.offers.len());
        match close {
            Some(close) if !self.table.is_sparse() => {
                offers
                    .zip(self.table.extras(close))
                    .for_each(|((site, offer), &extra)| weigh(&mut best, site, offer + extra));
            }
            Some(close) => {
                self.table.near_offers(close).for_each(|(site, offer)| weigh(&mut best, site, offer));
                if self.best_offer > best.profit {
                    offers.for_each(|(site, offer)| weigh(&mut best, site, offer));
                } else {
                    scanned = 0;
                }
            }
            None => offers.for_each(|(site, offer)| weigh(&mut best, site, offer)),
        }
        self.table.work += (scanned + self.test_work * tests) as u64;
        let loss = close.map_or(A::ZERO, |site| self.table.loss(site));
        Step { profit: if best.open.is_some() { best.profit - loss } else { A::BARRED }, ..best }
    }

    /// The profit of the best swap that closes the site.
    #[inline(always)]
    fn swap_profit(&mut self, close: Site) -> A {
        if self.frozen_until[close as usize] > self.step {
            return A::BARRED;
        }
        if !self.is_any_swap_allowed {
            return self.best_permitted(Some(close)).profit;
        }
        if self.table.is_sparse() {
            let may_open = |&(site, _): &(Site, A)| self.frozen_until[site as usize] <= self.step;
            let offers = self.table.near_offers(close).filter(may_open).map(|(_, offer)| offer);
            return offers.fold(self.best_offer, A::max) - self.table.loss(close);
        }
        self.table.work += 8 + (size_of_val(&self.offers[..]) / 64) as u64;
        let sums = self.offers.iter().zip(self.table.extras(close)).map(|(&offer, &extra)| offer + extra);
        sums.fold(A::BARRED, A::max) - self.table.loss(close)
    }

    #[inline(always)]
    fn swap(&mut self, close: Site, profit: A) -> Step<A> {
        if !self.is_any_swap_allowed {
            return self.best_permitted(Some(close));
        }
        let wanted = profit + self.table.loss(close);
        let site = if self.table.is_sparse() {
            let is_wanted =
                |&(site, offer): &(Site, A)| offer == wanted && self.frozen_until[site as usize] <= self.step;
            let near = self.table.near_offers(close).find(is_wanted).map(|(site, _)| site as usize);
            near.or_else(|| self.offers.iter().position(|&offer| offer == wanted))
        } else {
            self.offers.iter().zip(self.table.extras(close)).position(|(&offer, &extra)| offer + extra == wanted)
        };
        Step { profit, open: site.map(|site| site as Site), close: Some(close) }
    }
}

#[inline(always)]
fn as_move(open: Option<Site>, close: Option<Site>) -> Option<Move> {
    match (open, close) {
        (Some(open), Some(close)) => Some(Move::Swap { open: open as usize, close: close as usize }),
        (Some(site), None) => Some(Move::Open(site as usize)),
        (None, Some(site)) => Some(Move::Close(site as usize)),
        (None, None) => None,
    }
}
