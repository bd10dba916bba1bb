//! How many sweeps the [proximal method](super::proximal) makes, and with what stiffness.

/// The stiffness falls by this factor in each sweep.
const SOFTENING: f64 = 0.97;
/// The range within which the root adapts the stiffness that it falls to.
const LEAST_STIFFNESS: std::ops::RangeInclusive<f64> = 0.02..=1.0;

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
    /// For the root, from multipliers that are only a guess.
    pub(crate) const COLD: Self = Self {
        sweeps: 30,
        stiffness: 2.0,
        least_stiffness: 0.1,
        stall: 0.0,
        is_gap_shared: true,
        restarts: true,
        boost: 1.0,
    };
    /// For the root, from the multipliers of a similar problem.
    pub(crate) const WARM: Self = Self { stiffness: 0.3, ..Self::COLD };
    /// For the root, once its passes are over.
    pub(crate) const SETTLED: Self = Self::steady(0.1);
    /// For a dive, which needs the usage and not the bound.
    pub(crate) const DIVE: Self = Self::steady(0.03);
    /// For a node, which starts from its parent's multipliers.
    pub(crate) const NODE: Self = Self { sweeps: 200, stall: 0.04, is_gap_shared: false, ..Self::steady(0.04) };

    const fn steady(stiffness: f64) -> Self {
        Self { stiffness, least_stiffness: stiffness, restarts: false, ..Self::COLD }
    }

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
