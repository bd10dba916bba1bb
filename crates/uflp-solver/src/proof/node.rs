//! A set of plans that is still to be looked at.

use std::sync::Arc;

use uflp_core::Instance;

use crate::grid::{Site, Value};

/// The plans that open all of `open`, any of `free`, and nothing else.
#[derive(Debug, Clone)]
pub(super) struct Node {
    pub(super) open: Vec<Site>,
    pub(super) free: Vec<Site>,
    /// None of the plans has a lower value.
    pub(super) bound: Value,
    /// Where the ascent starts: one multiplier a customer, in the grid's units. Siblings share it.
    pub(super) multipliers: Arc<[f64]>,
    /// How many ancestors in a row fell short of the cutoff by no more than the coarse kernel may lose.
    pub(super) near_misses: u8,
}

impl Node {
    /// Decides the free sites where a limit on the number open leaves no choice.
    pub(super) fn settle(&mut self, instance: &Instance) {
        if self.open.len() >= instance.max_open() {
            self.free.clear();
        } else if self.open.len() + self.free.len() <= instance.min_open() {
            self.open.append(&mut self.free);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>()
            + (self.open.capacity() + self.free.capacity()) * size_of::<Site>()
            + size_of_val(&*self.multipliers)
    }
}
