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
    /// A radius may take this many times the budget of one covering problem.
    pub(crate) const ROUNDS: u64 = 4;
}

/// For `levels.rs`.
pub(super) mod levels {
    /// The work of a first try at a level, and what it is multiplied by once only unsettled levels are left.
    pub(crate) const FIRST_BUDGET: u64 = 20_000_000;
    pub(crate) const BUDGET_GROWTH: u64 = 4;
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
