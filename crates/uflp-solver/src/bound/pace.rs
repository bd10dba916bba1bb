//! How many sweeps the [proximal method](super::proximal) makes, and with what stiffness.

use super::parameters::pace::{LEAST_STIFFNESS, SOFTENING};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Pace {
    pub(crate) sweeps: u32,
    /// As a share of what an open site earns. A high one lets the multipliers move fast, and a low one the usage.
    pub(crate) stiffness: f64,
    pub(crate) least_stiffness: f64,
    /// The sweeps end once several in a row close less than this share of the gap.
    pub(crate) stall: f64,
    /// Whether the gap is spread over all open sites, as at the root, and does not lie in one spot, as after a
    /// branching.
    pub(crate) is_gap_shared: bool,
    /// Whether to restart from the mean of the iterates, which pays only over many sweeps.
    pub(crate) restarts: bool,
    /// The factor by which the last move of the count's dual was amplified, with the sign of that move.
    pub(crate) boost: f64,
}

impl Pace {
    /// Multipliers that oscillate need less stiffness, and those that creep more.
    pub(super) fn adapt(&mut self, is_circling: bool) {
        let factor = if is_circling { 0.5 } else { 2.0 };
        self.least_stiffness = (self.least_stiffness * factor).clamp(*LEAST_STIFFNESS.start(), *LEAST_STIFFNESS.end());
    }

    /// The stiffness of the next sweep.
    pub(super) fn softened(&self) -> f64 {
        (self.stiffness * SOFTENING).max(self.least_stiffness)
    }
}
