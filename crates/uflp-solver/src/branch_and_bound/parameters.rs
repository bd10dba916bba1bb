//! The parameters of the branch and bound.
//!
//! They affect speed and never validity. Work is counted in rough nanoseconds.

/// For `mod.rs`.
pub(super) mod rounds {
    use std::ops::RangeInclusive;

    /// Once the open nodes take this much, it goes depth first.
    pub(crate) const FRONTIER_BYTES: usize = 128 << 20;
    /// Enough tasks to keep many threads busy to the end of a round.
    pub(crate) const TASKS_PER_ROUND: usize = 64;
    /// Both children of a node.
    pub(crate) const FEWEST_TASKS: u64 = 2;
    /// A round's work is this fraction of the work done, within a range from a quick start to about half a second.
    pub(crate) const ROUND_DIVISOR: u64 = 4;
    pub(crate) const ROUND_WORK: RangeInclusive<u64> = 1_000_000..=500_000_000;
    /// Pseudo-costs are shared only between rounds, so a round of precise nodes has no more tasks than this fraction of
    /// the nodes so far.
    pub(crate) const LEARNING_DIVISOR: u64 = 8;
    /// More hints than this from one round are mostly alike.
    pub(crate) const HINTS_PER_ROUND: usize = 2;
    /// Regions are set up only after this many nodes, within which many proofs end.
    pub(crate) const NODES_BEFORE_REGIONS: u64 = 6;
    /// Pairs of the largest region's share of the sites, and the regions' work for each unit of plain branching up to
    /// that share. Past the last, plain branching does as well.
    pub(crate) const REGIONS_SHARES: [(f64, f64); 3] = [(0.15, 8.0), (0.3, 1.5), (0.5, 0.3)];
    /// Branching is stuck if so many nodes leave more than this share of the gap, and then one more such pair applies.
    pub(crate) const STUCK_NODES: u64 = 150;
    pub(crate) const STUCK_GAP: f64 = 0.5;
    pub(crate) const STUCK_SHARE: (f64, f64) = (0.8, 2.0);
}

/// For `capacitated.rs`.
pub(super) mod capacitated {
    use crate::scaled::Value;

    /// Pricing a node's choice of sites may take this many times the work of its bound. One that takes longer is a poor
    /// one, whose sites are far from where the demand is.
    pub(crate) const PRICING_EFFORT: u64 = 4;
    /// Half as many as the search takes, since most of the nodes' sets of sites lead nowhere.
    pub(crate) const PACKING_SWEEPS: u32 = 100;
    /// Each pass at the root is longer than the last by this many steps, up to a limit.
    pub(crate) const PASS_GROWTH: u32 = 15;
    pub(crate) const LONGEST_PASS: u32 = 200;
    /// A pass at the root is idle if it gains no more than this fraction of the gap that is left.
    pub(crate) const IDLE_DIVISOR: Value = 30;
    /// The first plans are poor, so no more of the gap counts for that than this share of the lower bound.
    pub(crate) const TELLING_GAP: f64 = 0.02;
}

/// For `cutting.rs`.
pub(super) mod cutting {
    /// The branch and cut starts once plain branching has taken this much work, and this much for each coefficient of
    /// the relaxation. Most proofs end sooner.
    pub(crate) const HEAD_START: u64 = 10_000_000;
    pub(crate) const HEAD_START_PER_ENTRY: u64 = 1500;
    /// A larger relaxation is not tried.
    pub(crate) const MOST_ENTRIES: usize = 500_000;
    /// Its work for each unit of the other's where their bounds are level. That is multiplied by the square of its lead,
    /// within these limits.
    pub(crate) const LEVEL_SHARE: f64 = 0.5;
    pub(crate) const TRAILING_SHARE: f64 = 0.2;
    pub(crate) const LEADING_SHARE: f64 = 12.0;
    /// The most at its root. Since cuts take a few rounds to tell, the root has that share in any case until it has
    /// done so many times the work that came before it.
    pub(crate) const ROOT_SHARE: f64 = 5.0;
    pub(crate) const ROOT_TRIAL: u64 = 2;
    /// The search has its share of only this fraction of its work.
    pub(crate) const MATCHED_DIVISOR: u64 = 20;
    /// The share of its work that goes into dives.
    pub(crate) const DIVE_SHARE: f64 = 0.15;
}

/// For `linear/`.
pub(super) mod linear {
    /// A pass at the root stops after this much work, and the next goes on from there. A node branches after that much.
    pub(crate) const PASS_WORK: u64 = 100_000_000;
    pub(crate) const NODE_WORK_LIMIT: u64 = 500_000_000;
    /// The root's cuts end once so many rounds have closed no more than this share of the gap, or after that many.
    pub(crate) const IDLE_ROUNDS: usize = 4;
    pub(crate) const IDLE_SHARE: f64 = 0.03;
    pub(crate) const MOST_ROOT_ROUNDS: usize = 100;
    /// A round at the root tries so many rows of the tableau for Gomory cuts, and one at a node that many.
    pub(crate) const ROOT_TABLEAU_ROWS: usize = 50;
    pub(crate) const NODE_TABLEAU_ROWS: usize = 10;
    /// A node's cuts end once a round closes less than this share of its gap.
    pub(crate) const NODE_ROUND_SHARE: f64 = 0.2;
    /// A node tries at most so many candidates for branching, and stops once that many in a row were no better.
    pub(crate) const MOST_TRIALS: usize = 16;
    pub(crate) const LOOKAHEAD: usize = 4;
    /// The work of one side of a trial, for each coefficient of the relaxation.
    pub(crate) const TRIAL_WORK_PER_ENTRY: u64 = 150;
    /// A dive gives up after this much work.
    pub(crate) const DIVE_WORK_LIMIT: u64 = 500_000_000;
    /// A step of a dive opens every site above this usage. Chance adds up to the second to a usage, so that dives differ.
    pub(crate) const SURE_USAGE: f64 = 0.9;
    pub(crate) const DIVE_NOISE: f64 = 0.2;
}

/// For `prover.rs`.
pub(super) mod prover {
    /// A part's first node is bounded so many more times, since it starts from the root's multipliers.
    pub(crate) const WARMING_PASSES: usize = 2;
    /// So much work is done at a time, before its steps are read.
    pub(crate) const READING_WORK: u64 = 2_000_000;
}

/// For `estimate.rs`.
pub(super) mod estimate {
    /// The gap is cut into so many strata, in each of which that many nodes may wait.
    pub(crate) const STRATA: f64 = 200.0;
    pub(crate) const NODES_PER_STRATUM: usize = 8;
}

/// For `explorer.rs`.
pub(super) mod explorer {
    /// The work of a node beside raising its bound.
    pub(crate) const NODE_WORK: u64 = 200;
}

/// For `pseudo_costs.rs`.
pub(super) mod pseudo_costs {
    /// A site that was never branched on is expected to gain this many times the average. That tries many early on, and
    /// halved the nodes on maps.
    pub(crate) const OPTIMISM: f32 = 3.0;
    /// The branch and cut tries a candidate before branching until it has seen both sides so often.
    pub(crate) const RELIABLE_COUNT: f32 = 2.0;
}

/// For `root.rs`.
pub(super) mod root {
    use crate::scaled::Value;

    /// A pass is closing in if it gains this fraction of the gap that is left.
    pub(crate) const CLOSING_IN_DIVISOR: Value = 4;
    /// Branching starts after this many idle passes in a row.
    pub(crate) const IDLE_PASSES: u32 = 2;
    /// For this many passes from a guess, the multipliers swing and the lower bound may not rise at all.
    pub(crate) const SWINGING_PASSES: u32 = 2;
    /// Nor does it rise while a row's dual is far from its optimum, which shows in a move of more than this share in a
    /// pass.
    pub(crate) const DUAL_DRIFT: f64 = 0.01;
    /// The root waits for drifting duals for at most this many passes.
    pub(crate) const MOST_DRIFTING_PASSES: u32 = 20;
}

/// For `uncapacitated.rs`.
pub(super) mod uncapacitated {
    use crate::scaled::Value;

    /// A node's descendants are left to the precise bound once the coarse one has missed the cutoff by no more than its
    /// own rounding, this many times in a row.
    pub(crate) const NEAR_MISS_LIMIT: u8 = 6;
    /// Each pass at the root is longer than the last by this many sweeps, up to a limit. Short passes come first, since
    /// each ends by fixing sites and handing the search a hint.
    pub(crate) const PASS_GROWTH: u32 = 8;
    pub(crate) const LONGEST_PASS: u32 = 64;
    /// A pass at the root is idle if it gains no more than this fraction of the gap that is left.
    pub(crate) const IDLE_DIVISOR: Value = 30;
    /// A hint has the sites of at least this usage.
    pub(crate) const HINT_USAGE: f32 = 0.5;
    /// The coarse bound reads every pair, but each so many times as fast, and saves as much as so many pairs on each
    /// customer.
    pub(crate) const COARSE_SPEED_UP: usize = 30;
    pub(crate) const COARSE_PAIRS_PER_CUSTOMER: usize = 200;
    /// Its rounding may cost this fraction of the root's gap.
    pub(crate) const COARSE_LOSS_DIVISOR: Value = 4;
    /// A gap below this share of what the open sites earn is narrow, as on maps, and needs precise bounds to close.
    pub(crate) const NARROW_GAP: f64 = 0.01;
    /// Regions and dives are for a root that opens at least this many sites.
    pub(crate) const FEWEST_SITES_FOR_REGIONS: f32 = 30.0;
}

/// For `regions/mod.rs`.
pub(super) mod regions {
    /// The work of weighing one option of a region against one total count.
    pub(crate) const COMBINING_WORK: u64 = 2;
}

/// For `regions/partition.rs`.
pub(super) mod regions_partition {
    /// The reduced cost that is sought for the sites outside the clusters, as a share of what an open site earns. A
    /// wider margin lets fewer of the regions' plans break a dualised row, but counts more near ties as clusters, until
    /// the regions merge.
    pub(crate) const MARGIN: f64 = 0.001;
    /// The sweeps of the proximal method that seek it.
    pub(crate) const MARGIN_SWEEPS: u32 = 96;
    /// A kept customer first reaches this share beyond its multiplier.
    pub(crate) const EXTRA_REACH: f64 = 0.05;
    /// When the count is made up by a site outside the regions, this many that are nearly as cheap become regions too.
    pub(crate) const RIVALS: usize = 8;
}

/// For `regions/region.rs`.
pub(super) mod regions_region {
    use std::ops::RangeInclusive;

    /// Once the open nodes for one count take this much, it goes depth first.
    pub(crate) const FRONTIER_BYTES: usize = 16 << 20;
    /// Each of them goes on for this fraction of its work so far, within a range, before the regions are combined
    /// again.
    pub(crate) const SLICE_DIVISOR: u64 = 3;
    pub(crate) const SLICE_WORK: RangeInclusive<u64> = 500_000..=100_000_000;
    /// A first bound on a range of counts need not be accurate.
    pub(crate) const SCOUTING_SWEEPS: u32 = 32;
}
