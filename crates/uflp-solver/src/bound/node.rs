//! A set of plans that is still to be looked at.

use std::sync::Arc;

use crate::scaled::{ScaledCosts, Site, Value};

/// The plans that open all of `open`, any of `free`, and nothing else.
#[derive(Debug, Clone)]
pub(crate) struct Node {
    pub(crate) open: Vec<Site>,
    pub(crate) free: Vec<Site>,
    /// The fewest and the most sites that they open in all.
    pub(crate) counts: (usize, usize),
    /// None of the plans has a lower value.
    pub(crate) bound: Value,
    /// Where raising the bound starts: one multiplier a customer, in scaled units. Siblings share it.
    pub(crate) multipliers: Arc<[f64]>,
    /// Without capacities, also how much the relaxation used each site, and what it charged for a place in the count.
    pub(crate) usage: Arc<[f32]>,
    pub(crate) place_price: f64,
    /// How many ancestors in a row fell short of the cutoff by no more than the coarse kernel may lose.
    pub(crate) near_misses: u8,
    /// The branching that made it, if there is something to learn from that.
    pub(crate) origin: Option<Branching>,
    /// With whole customers and capacities, the pairs that were branched on.
    pub(crate) decisions: Vec<Decision>,
}

/// That a site was opened or closed, against a relaxation that used it in part.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Branching {
    pub(crate) site: Site,
    pub(crate) is_opened: bool,
    /// How far that moved its usage.
    pub(crate) distance: f32,
    pub(crate) bound_before: Value,
}

/// That a customer goes to a site, or that it does not.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Decision {
    pub(crate) customer: u32,
    pub(crate) site: Site,
    pub(crate) is_served: bool,
}

impl Node {
    /// Every plan.
    pub(crate) fn root(scaled: &ScaledCosts<'_>, multipliers: Arc<[f64]>, usage: Arc<[f32]>, place_price: f64) -> Self {
        Self {
            open: scaled.required.clone(),
            free: scaled.free.clone(),
            counts: scaled.counts,
            bound: scaled.fixed.iter().map(|&cost| cost.min(0)).sum(),
            multipliers,
            usage,
            place_price,
            near_misses: 0,
            origin: None,
            decisions: Vec::new(),
        }
    }

    /// The fewest and the most of the free sites that may open.
    pub(crate) fn free_counts(&self) -> (usize, usize) {
        (self.counts.0.saturating_sub(self.open.len()), self.counts.1.saturating_sub(self.open.len()))
    }

    /// Decides the free sites where a limit on the number open leaves no choice.
    pub(crate) fn settle(&mut self) {
        if self.open.len() >= self.counts.1 {
            self.free.clear();
        } else if self.open.len() + self.free.len() <= self.counts.0 {
            self.open.append(&mut self.free);
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>()
            + self.decisions.capacity() * size_of::<Decision>()
            + (self.open.capacity() + self.free.capacity()) * size_of::<Site>()
            + self.start_bytes()
    }

    /// What it takes to hold where raising the bound starts. The coarse kernel leaves the usage to be shared by all.
    pub(crate) fn start_bytes(&self) -> usize {
        size_of_val(&*self.multipliers) + if self.origin.is_some() { size_of_val(&*self.usage) } else { 0 }
    }
}
