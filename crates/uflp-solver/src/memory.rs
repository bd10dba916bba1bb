//! Asking for memory before taking it, since an allocation that fails ends the process and loses the plan.

#[cfg(test)]
use std::sync::Arc;
#[cfg(test)]
use std::sync::atomic::{AtomicIsize, Ordering};

use uflp_core::{OutOfMemory, check_memory};

/// One solve's share of the memory that is free.
#[derive(Debug, Clone, Default)]
pub(crate) struct Memory {
    /// How many other solves run beside this one, and may ask for as much at the same moment.
    rivals: usize,
    /// How many more requests a test grants.
    #[cfg(test)]
    pub(crate) grants: Option<Arc<AtomicIsize>>,
}

impl Memory {
    /// The share of each of so many solves that this one runs side by side.
    pub(crate) fn shared_by(&self, solves: usize) -> Self {
        let mut share = self.clone();
        share.rivals = (self.rivals + 1) * solves.max(1) - 1;
        share
    }

    /// Checks that so many more bytes can be had.
    pub(crate) fn check(&self, bytes: usize) -> Result<(), OutOfMemory> {
        #[cfg(test)]
        if self.grants.as_ref().is_some_and(|grants| grants.fetch_sub(1, Ordering::Relaxed) <= 0) {
            return check_memory(0, usize::MAX / 4);
        }
        check_memory(0, bytes.saturating_mul(self.rivals + 1))
    }
}
