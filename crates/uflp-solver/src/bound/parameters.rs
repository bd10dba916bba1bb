//! The parameters of the bounds.
//!
//! They affect speed and never validity. Work is counted in rough nanoseconds.

use super::{Pace, StepRule};

/// For `capacitated.rs`.
pub(super) mod capacitated {
    /// Past this many partial choices a site's knapsack settles for a bound, which is then nearly exact anyway.
    pub(crate) const MAX_STATES: usize = 100;
    /// A site below its least load first looks among the customers who lose it at most this many times its last price.
    pub(crate) const PRICE_MARGIN: f64 = 1.5;
    /// How many sites a customer lists beyond its multiplier, and how many more once the multiplier has been capped by
    /// the end of its list. Short lists are quick, and keep a multiplier from overshooting.
    pub(crate) const HEADROOM: i32 = 3;
    pub(crate) const FURTHER_HEADROOM: i32 = 6;
    /// The share of a customer's step weight that follows its multiplier. Where a few remote customers decide which
    /// sites open, their multipliers must grow a thousandfold, and fixed weights would take thousands of steps.
    pub(crate) const FOLLOWING_SHARE: f64 = 0.85;
}

/// For `cover.rs`.
pub(super) mod cover {
    /// Past this many partial choices the knapsack settles for a bound, which is then nearly exact anyway.
    pub(crate) const MAX_STATES: usize = 200;
}

/// For `knapsack.rs`.
pub(super) mod knapsack {
    /// After this many single steps from the guessed price, sorting is quicker.
    pub(crate) const STEPS_BEFORE_SORTING: usize = 6;
    /// Up to this many cells, a table of all weights is quicker than a list of choices.
    pub(crate) const MAX_CELLS: f64 = 6000.0;
    /// The core's items are sorted this many at a time, since most are never reached.
    pub(crate) const SORTED_AT_ONCE: usize = 12;
}

/// For `line_search.rs`.
pub(super) mod line_search {
    /// No step is longer than this, so sites whose pull is further below 0 can be passed over.
    pub(crate) const LONGEST_STEP: f64 = 0.5;
    /// The most steps of Newton's method for a row's dual.
    pub(crate) const NEWTON_STEPS: usize = 50;
}

/// For `multicover.rs`.
pub(super) mod multicover {
    /// The bound is worked out once in this many sweeps.
    pub(crate) const PERIOD: u32 = 4;
    /// The most steps of Newton's method for a customer's price, and the step that is too short to take.
    pub(crate) const NEWTON_STEPS: usize = 20;
    pub(crate) const NEWTON_TOLERANCE: f64 = 1e-9;
}

/// For `pace.rs`.
pub(super) mod pace {
    use std::ops::RangeInclusive;

    /// The stiffness falls by this factor in each sweep.
    pub(crate) const SOFTENING: f64 = 0.97;
    /// The range within which the root adapts the stiffness that it falls to.
    pub(crate) const LEAST_STIFFNESS: RangeInclusive<f64> = 0.02..=1.0;
}

/// For `proximal.rs`.
pub(super) mod proximal {
    /// A customer lists this many sites beyond its multiplier, and this many tenths more for each one below it.
    pub(crate) const SPARE_ENTRIES: i32 = 8;
    pub(crate) const SPARE_TENTHS: i32 = 6;
    /// The bound is worked out once in this many sweeps. A customer at rest, whose multiplier has stopped moving, is
    /// visited as seldom.
    pub(crate) const PERIOD: u32 = 4;
    /// A restart from the means is weighed once in this many periods.
    pub(crate) const RESTART_PERIODS: u32 = 4;
    /// A customer counts as at rest once its multiplier has not moved in so many visits in a row.
    pub(crate) const RESTS: u8 = 2;
    /// The count's dual moves a little in each sweep and in the same direction for many, so its moves are amplified: by
    /// this factor more for each that goes the way of the last, up to a limit, and not at all after a turn.
    pub(crate) const BOOST_GROWTH: f64 = 1.25;
    pub(crate) const MAX_BOOST: f64 = 3.0;
    /// No amplified move shifts the pulls by more than this, or all sites would swing together.
    pub(crate) const MAX_BOOSTED_MOVE: f64 = 0.2;
    /// A multiplier does not move while its customer's pulls miss 1 by no more than this share of the gap, in units of
    /// the stiffness.
    pub(crate) const REST_SHARE: f64 = 0.02;
}

/// For `start.rs`.
pub(super) mod start {
    /// Keeps a customer whose nearest sites all cost the same from never moving.
    pub(crate) const LEAST_WEIGHT: f64 = 0.01;
}

/// For `subgradient.rs`.
pub(super) mod subgradient {
    use crate::scaled::Value;

    /// The clock is read once in this much work.
    pub(crate) const CLOCK_WORK: u64 = 200_000;
    /// The work of one iteration beside the kernel's.
    pub(crate) const ITERATION_WORK: u64 = 50;
    /// Steps aim this fraction of the gap past the cutoff, which keeps the last of them from shrinking to nothing.
    pub(crate) const OVERSHOOT_DIVISOR: Value = 10;
    /// Polyak's steps converge only up to twice their length.
    pub(crate) const MAX_STEP_FACTOR: f64 = 2.0;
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

    /// For maximal covering by several sites.
    pub(crate) const MULTICOVER: Self = Self { sweeps: 200, stall: 0.04, ..Self::steady(0.1) };

    const fn steady(stiffness: f64) -> Self {
        Self { stiffness, least_stiffness: stiffness, restarts: false, ..Self::COLD }
    }
}

impl StepRule {
    /// For wide gaps, where a rough bound at many nodes ends the proof soonest.
    pub(crate) const COARSE: Self = Self {
        iterations: 20,
        step_factor: 0.35,
        on_success: 1.0,
        on_failure: 0.93,
        blend: 0.22,
        reach: f64::INFINITY,
    };
    /// For the root with capacities, whose first plans are poor, so that steps towards their cost would overshoot.
    pub(crate) const CAPACITATED_ROOT: Self =
        Self { iterations: 100, step_factor: 0.1, on_success: 1.03, on_failure: 0.92, blend: 0.2, reach: 0.05 };
    /// For a node with capacities, which starts from its parent's multipliers.
    pub(crate) const CAPACITATED: Self = Self { on_success: 1.03, ..Self::COARSE };
    /// For a dive, which needs the usage of sites and pairs more than the bound.
    pub(crate) const DIVE: Self =
        Self { iterations: 60, step_factor: 0.2, on_failure: 0.97, blend: 0.15, ..Self::CAPACITATED };
}
