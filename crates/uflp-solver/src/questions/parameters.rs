//! The parameters of the other objectives.
//!
//! They affect speed and never validity. Work is counted in rough nanoseconds.

/// For `mod.rs`.
pub(super) mod time {
    /// The share of the time limit that is left for breaking ties, if the objective itself would take all of it.
    pub(crate) const TIES_SHARE: f64 = 0.1;
}

/// For `farthest.rs`.
pub(super) mod farthest {
    /// If a plan leaves out no more than this many customers for each of its sites, all of them become critical.
    pub(crate) const FEW_PER_SITE: usize = 5;
    /// So many of the customers that a walk has found hardest become critical, for each site.
    pub(crate) const HARDEST_PER_SITE: usize = 3;
    /// A radius may take this many times the budget of one covering problem.
    pub(crate) const ROUNDS: u64 = 4;
}

/// For `shrinking.rs`.
pub(super) mod shrinking {
    /// The radius starts this share of the gap below the best plan's. Whenever that takes more than so much work for each
    /// pair within reach, the share falls by a factor, and below the least it becomes 0.
    pub(crate) const FIRST_STRIDE: f64 = 0.1;
    pub(crate) const PATIENCE_PER_ENTRY: u64 = 300;
    pub(crate) const STRIDE_FALL: f64 = 0.5;
    pub(crate) const LEAST_STRIDE: f64 = 0.01;
    /// Beside each site's farthest customer, a plan adds up to so many others a site.
    pub(crate) const NEWCOMERS_PER_SITE: usize = 1;
}

/// For `levels.rs`.
pub(super) mod levels {
    /// The work of a first try at a level, and what it is multiplied by from one round of tries to the next.
    pub(crate) const FIRST_BUDGET: u64 = 20_000_000;
    pub(crate) const BUDGET_GROWTH: u64 = 4;
    /// With one budget, so many levels may stay unsettled below the first that does, and so many above it.
    pub(crate) const TRIES_BELOW: u32 = 2;
    pub(crate) const TRIES_ABOVE: u32 = 4;
    /// Levels below those are tried while they could close this share of the gap.
    pub(crate) const LEAST_RISE: f64 = 0.12;
    /// Beside a search, the level just below the plan is tried only within this gap in percent.
    pub(crate) const HOPEFUL_GAP: f64 = 4.0;
    /// Within this gap in percent, only the level just below the plan is tried.
    pub(crate) const NARROW_GAP: f64 = 1.0;
    /// Once the steps have taken this much work, the search between them gets so many walks, each with this share of
    /// their work. The number does not follow the threads, so that the plans are the same on any number of them.
    pub(crate) const HEAD_START: u64 = 30_000_000;
    pub(crate) const WALKS: u64 = 2;
    pub(crate) const WALK_SHARE: f64 = 1.5;
}

/// For `ties.rs`.
pub(super) mod ties {
    /// It may take as much work as the question did, and this much in any case.
    pub(crate) const LEAST_WORK: u64 = 400_000_000;
    /// A unit of uncovered demand first costs this many times the longest covered distance. Wherever that still loses
    /// cover, it costs as many times more, at most so often.
    pub(crate) const PENALTY_FACTOR: f64 = 300.0;
    pub(crate) const PENALTIES: i32 = 4;
}
