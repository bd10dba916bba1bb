//! A node of the branch and bound: a set of plans that is still to be looked at.

use std::sync::Arc;

use uflp_core::{CountRange, OpeningRules};

use super::rows::RowDuals;
use crate::certificate::Slot;
use crate::program::Program;
use crate::scaled::{ScaledCosts, Site, Value};

/// The bound of a node that has no plan. No plan's value reaches it.
pub(crate) const NO_PLAN: Value = Value::MAX / 2;
/// What a node takes beside its lists. It is not `size_of`, so that the search is the same on every platform.
const NODE_BYTES: usize = 168;

/// The plans that open all of `open`, any of `free`, and nothing else.
#[derive(Debug, Clone)]
pub(crate) struct Node {
    pub(crate) open: Vec<Site>,
    pub(crate) free: Vec<Site>,
    /// The fewest and the most sites that they open in all.
    pub(crate) counts: CountRange,
    /// None of the plans has a lower value.
    pub(crate) bound: Value,
    /// One multiplier a customer, in scaled units, from which raising the bound starts. Siblings share them. In
    /// [covering by several sites](super::multicover) there is one for each entry of the lists.
    pub(crate) multipliers: Arc<[f64]>,
    pub(crate) row_duals: RowDuals,
    /// Without capacities, each site's usage.
    pub(crate) usage: Arc<[f32]>,
    /// How many ancestors in a row fell short of the cutoff by no more than the coarse kernel may lose.
    pub(crate) near_misses: u8,
    /// The branching that made it, where pseudo-costs are learnt.
    pub(crate) origin: Option<Branching>,
    /// Under single sourcing, the pairs that were branched on. In the branch and cut, all but the last are in the program.
    pub(crate) decisions: Vec<Decision>,
    /// In the branch and cut, its parent's program and basis, from which solving starts. Siblings share it.
    pub(crate) program: Option<Arc<Program>>,
    /// Its place in the tree that is written down, while it waits for a task.
    pub(crate) slot: Slot,
}

/// That a site or a pair of fractional usage was opened or closed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Branching {
    /// The site, or for a pair the number of sites plus its customer's.
    pub(crate) key: u32,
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
    pub(crate) fn root(scaled: &ScaledCosts<'_>, multipliers: Arc<[f64]>, usage: Arc<[f32]>) -> Self {
        Self {
            open: scaled.required.clone(),
            free: scaled.free.clone(),
            counts: scaled.rules.counts(),
            bound: scaled.fixed.iter().map(|&cost| cost.min(0)).sum(),
            multipliers,
            usage,
            row_duals: RowDuals::of_count(0.0, &scaled.rules),
            near_misses: 0,
            origin: None,
            decisions: Vec::new(),
            program: None,
            slot: 0,
        }
    }

    /// The fewest and the most of the free sites that may open.
    pub(crate) fn free_counts(&self) -> CountRange {
        self.counts.beyond(self.open.len())
    }

    /// Decides the free sites for which the count or a row leaves no choice, and keeps the others in their order. False
    /// if that shows that no choice keeps the rows.
    #[must_use]
    pub(crate) fn propagate(&mut self, rules: &OpeningRules) -> bool {
        loop {
            if self.open.len() >= self.counts.most {
                self.free.clear();
            } else if self.open.len() + self.free.len() <= self.counts.fewest {
                self.open.append(&mut self.free);
            }
            if rules.rows().is_empty() {
                return true;
            }
            let undecided = self.free.len();
            if !self.propagate_rows(rules) {
                return false;
            }
            if self.free.len() == undecided {
                return undecided > 0 || self.counts.contains(self.open.len());
            }
        }
    }

    /// One pass over the rows. A site is decided if one of its states would put a row's sum out of reach of its limits.
    fn propagate_rows(&mut self, rules: &OpeningRules) -> bool {
        // `None` for a free site.
        let mut is_open = vec![Some(false); rules.statuses().len()];
        self.open.iter().for_each(|&site| is_open[site as usize] = Some(true));
        self.free.iter().for_each(|&site| is_open[site as usize] = None);
        for row in rules.rows() {
            let (mut least, mut most) = (0, 0);
            for &(site, coefficient) in row.terms() {
                match is_open[site] {
                    Some(false) => {}
                    Some(true) => (least, most) = (least + coefficient, most + coefficient),
                    None => (least, most) = (least + coefficient.min(0), most + coefficient.max(0)),
                }
            }
            let (room_above, room_below) = (row.limits().end() - least, most - row.limits().start());
            if room_above < 0 || room_below < 0 {
                return false;
            }
            for &(site, coefficient) in row.terms() {
                if is_open[site].is_none() && coefficient.abs() > room_above.min(room_below) {
                    is_open[site] = Some((coefficient < 0) == (coefficient.abs() > room_above));
                }
            }
        }
        self.open.extend(self.free.iter().filter(|&&site| is_open[site as usize] == Some(true)));
        self.free.retain(|&site| is_open[site as usize].is_none());
        true
    }

    /// For a dive: opens these sites, which the caller has taken out of `free`, except for any that the earlier ones
    /// rule out. Then it [propagates](Self::propagate).
    #[must_use]
    pub(crate) fn open_in_turn(&mut self, sites: Vec<Site>, rules: &OpeningRules) -> bool {
        if rules.are_sites_interchangeable() {
            self.open.extend(sites);
            return self.propagate(rules);
        }
        self.free.extend(&sites);
        for site in sites {
            let Some(index) = self.free.iter().position(|&free| free == site) else { continue };
            self.free.remove(index);
            let mut opened = self.clone();
            opened.open.push(site);
            if opened.propagate(rules) {
                *self = opened;
            }
        }
        self.propagate(rules)
    }

    pub(crate) fn bytes(&self) -> usize {
        NODE_BYTES
            + self.row_duals.bytes()
            + self.decisions.capacity() * size_of::<Decision>()
            + (self.open.capacity() + self.free.capacity()) * size_of::<Site>()
            + self.start_bytes()
            + self.program.as_ref().map_or(0, |program| program.relaxation.bytes())
    }

    /// The bytes of its multipliers and usage. Below the coarse bound, all nodes share the root's usage.
    pub(crate) fn start_bytes(&self) -> usize {
        size_of_val(&*self.multipliers) + if self.origin.is_some() { size_of_val(&*self.usage) } else { 0 }
    }
}
