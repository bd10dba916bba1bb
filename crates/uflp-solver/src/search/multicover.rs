//! Descent by add, drop and swap moves for maximal covering by several sites.
//!
//! It improves every seed of such a problem, in place of the tabu walk. The first site near a customer gains nothing, so
//! no single move starts on a new area. A first descent therefore gives partial cover some credit, drawn at random, and
//! a second gives it none.

use tsa_engine::{Interrupt, Random};
use uflp_core::{Move, Tally};

use super::Seed;
use super::index::Columns;
use crate::bound::NO_PLAN;
use crate::scaled::{ScaledCosts, Site, Value, indices};

/// Credit is counted in this many parts of a customer's penalty.
const PARTS: Value = 64;

pub(super) struct CoverDescent<'a> {
    scaled: &'a ScaledCosts<'a>,
    columns: &'a Columns,
    times: usize,
    /// The parts that each of a customer's sites but the last one it needs is credited with.
    credit: Value,
    /// How many open sites each customer has.
    counts: Vec<usize>,
    /// What opening each closed site would save.
    gains: Vec<Value>,
    is_open: Vec<bool>,
    work: u64,
}

impl<'a> CoverDescent<'a> {
    pub(super) fn new(scaled: &'a ScaledCosts<'a>, columns: &'a Columns, times: usize) -> Self {
        Self { scaled, columns, times, credit: 0, counts: Vec::new(), gains: Vec::new(), is_open: Vec::new(), work: 0 }
    }

    pub(super) fn improve(&mut self, seed: &mut Seed, interrupt: &Interrupt) {
        let (scaled, mut random) = (self.scaled, Random::new(seed.walk_seed));
        self.work = 0;
        for credit in [random.below(PARTS as usize / self.times + 1) as Value, 0] {
            self.load(&seed.open, credit);
            let mut tally = scaled.rules.tally(indices(&seed.open));
            let mut has_moved = true;
            while std::mem::take(&mut has_moved) && interrupt.check().is_none() {
                let mut closing: Vec<Option<Site>> = seed.open.iter().copied().map(Some).chain([None]).collect();
                while let Some(close) = random.take(&mut closing) {
                    has_moved |= self.try_move(close, &mut tally);
                }
                seed.open = (0..scaled.site_count() as Site).filter(|&site| self.is_open[site as usize]).collect();
            }
        }
        let uncovered = (0..scaled.customer_count()).filter(|&customer| self.counts[customer] < self.times);
        let costs = uncovered
            .map(|customer| scaled.ceiling(customer))
            .chain(indices(&seed.open).map(|site| scaled.fixed[site]));
        seed.value = if scaled.allows(&seed.open) { costs.sum() } else { NO_PLAN };
        seed.work = self.work;
    }

    fn load(&mut self, open: &[Site], credit: Value) {
        let scaled = self.scaled;
        (self.credit, self.counts, self.is_open) =
            (credit, vec![0; scaled.customer_count()], vec![false; scaled.site_count()]);
        self.gains = scaled.fixed.iter().map(|cost| -cost).chain([0]).collect();
        (0..scaled.customer_count()).for_each(|customer| self.shift_gains(customer, self.next_parts(0)));
        open.iter().for_each(|&site| self.flip(site));
    }

    /// Makes the best move that closes this site, or that closes none, if it pays.
    fn try_move(&mut self, close: Option<Site>, tally: &mut Tally<'_>) -> bool {
        close.into_iter().for_each(|site| self.flip(site));
        let close = close.map(|site| site as usize);
        // Nothing changes if the site opens again.
        let mut best = (close.map_or(0, |site| self.gains[site]), None);
        if let Some(site) = close.filter(|&site| best.0 < 0 && tally.permits(Move::Close(site))) {
            best = (0, Some(Move::Close(site)));
        }
        for open in indices(&self.scaled.free) {
            let change = close.map_or(Move::Open(open), |close| Move::Swap { open, close });
            if self.gains[open] > best.0 && !self.is_open[open] && Some(open) != close && tally.permits(change) {
                best = (self.gains[open], Some(change));
            }
        }
        self.work += 2 * self.scaled.free.len() as u64;
        let opened = match best.1 {
            None => close,
            Some(Move::Open(open) | Move::Swap { open, .. }) => Some(open),
            Some(_) => None,
        };
        opened.into_iter().for_each(|site| self.flip(site as Site));
        best.1.inspect(|&change| tally.apply(change)).is_some()
    }

    fn flip(&mut self, site: Site) {
        self.is_open[site as usize] ^= true;
        for &customer in self.columns.of(site).0 {
            let (customer, before) = (customer as usize, self.counts[customer as usize]);
            self.counts[customer] = if self.is_open[site as usize] { before + 1 } else { before - 1 };
            self.shift_gains(customer, self.next_parts(self.counts[customer]) - self.next_parts(before));
        }
    }

    /// The parts that one more site earns from a customer who has `count`.
    fn next_parts(&self, count: usize) -> Value {
        match self.times.saturating_sub(count) {
            0 => 0,
            1 => PARTS - self.credit * count as Value,
            _ => self.credit,
        }
    }

    fn shift_gains(&mut self, customer: usize, parts: Value) {
        let (sites, change) = (self.scaled.list(customer).0, self.scaled.ceiling(customer) / PARTS * parts);
        if change != 0 {
            sites.iter().for_each(|&site| self.gains[site as usize] += change);
        }
        self.work += 5 + sites.len() as u64;
    }
}
