//! The parameters for sites that may stand anywhere.
//!
//! They affect speed and never validity. Work is counted in rough nanoseconds.

/// For `rounds.rs`.
pub(super) mod rounds {
    /// The first candidates are so many for each site that is expected to open, and at least that many.
    pub(crate) const FIRST_PER_SITE: usize = 10;
    pub(crate) const FEWEST_FIRST: usize = 200;
    /// The work of the first solve. It is doubled until there is a plan.
    pub(crate) const FIRST_WORK: u64 = 20_000_000;
    /// The customers are merged into so many groups for each site, and at least that many, if that halves their number.
    pub(crate) const GROUPS_PER_SITE: usize = 40;
    pub(crate) const FEWEST_GROUPS: usize = 2000;
    /// Once the groups are solved more closely than they stand for the customers, they become so many times as many.
    pub(crate) const GROUPS_GROWTH: usize = 3;
    /// The work on the groups for each unit of that on the real customers.
    pub(crate) const GROUPS_SHARE: u64 = 2;
    /// Without a limit in the settings, it stops after so many rounds that find no better plan and close less than this
    /// share of the gap.
    pub(crate) const IDLE_ROUNDS: u32 = 60;
    pub(crate) const IDLE_SHARE: f64 = 0.05;
}

/// For `pool.rs`.
pub(super) mod pool {
    /// The ceiling on earnings may cost the bound this share of the gap.
    pub(crate) const SLACK_SHARE: f64 = 0.1;
    /// Pricing the plane may at first take this much work for each customer, or this much if that is more.
    pub(crate) const PRICING_WORK_PER_CUSTOMER: u64 = 20_000;
    pub(crate) const LEAST_PRICING_WORK: u64 = 20_000_000;
    /// It is allowed at most so many times that later on.
    pub(crate) const MOST_PRICING_GROWTH: u64 = 16;
    /// The work on plans for each unit of that on the bound: while new candidates and closer pricing could close more
    /// than this share of the gap, and afterwards.
    pub(crate) const OPEN_SHARE: f64 = 0.2;
    pub(crate) const SEARCH_SHARE: f64 = 0.7;
    pub(crate) const LATE_SEARCH_SHARE: f64 = 6.0;
    /// A solve among the candidates takes this share of all work so far, or this much if that is more.
    pub(crate) const SOLVE_SHARE: f64 = 0.05;
    pub(crate) const LEAST_SOLVE_WORK: u64 = 20_000_000;
    /// A turn of shaking takes as much work as the least solve, or ends after so many shakes.
    pub(crate) const MOST_SHAKES: usize = 20;
    /// Within this share of the cost, the relaxation is taken to have the best plan for its optimum, and starts from
    /// that in one of so many rounds.
    pub(crate) const TIGHT_GAP: f64 = 1e-5;
    pub(crate) const RESTART_ROUNDS: u32 = 3;
    /// The work of polishing one plan.
    pub(crate) const POLISH_WORK: u64 = 500_000_000;
}

/// For `candidates.rs`.
pub(super) mod candidates {
    /// So many of the cheapest are kept for each open site, and at least that many.
    pub(crate) const PER_SITE: usize = 20;
    pub(crate) const FEWEST: usize = 200;
    /// One that has been unused in fewer relaxations in a row is kept in any case.
    pub(crate) const YOUNG_ROUNDS: u32 = 2;
    /// From this usage on, a spot may be added again, since several sites can stand on it.
    pub(crate) const SATURATED_USAGE: f32 = 0.9;
}

/// For `relaxation.rs`.
pub(super) mod relaxation {
    /// The passes from a guess, and from the last multipliers.
    pub(crate) const FIRST_PASSES: u32 = 4;
    pub(crate) const PASSES: u32 = 2;
    /// The sweeps in a pass without capacities.
    pub(crate) const SWEEPS: u32 = 48;
}

/// For `peaks.rs`.
pub(super) mod peaks {
    /// No cell is halved more often. The ceiling rises instead.
    pub(crate) const MOST_HALVINGS: usize = 60;
    /// What the slack is multiplied by for each quarter more of work than was allowed.
    pub(crate) const SLACK_GROWTH: f64 = 2.0;
    /// The most steps towards a peak.
    pub(crate) const CLIMBING_STEPS: usize = 30;
    /// The work of one customer in a knapsack.
    pub(crate) const BID_WORK: u64 = 15;
}

/// For `placement.rs`.
pub(super) mod placement {
    /// The steps towards the medians between two assignments.
    pub(crate) const MEDIAN_STEPS: usize = 3;
    /// The alternation ends once a turn saves less than this share of the cost.
    pub(crate) const LEAST_SAVING: f64 = 1e-13;
    /// The most sites that are moved at random at one time.
    pub(crate) const MOST_MOVED: usize = 3;
    /// A transportation problem takes memory and time for every two of its sites, so none has more than this.
    pub(crate) const MOST_TRANSPORT_SITES: usize = 3000;
    /// The sweeps of annealing under single sourcing.
    pub(crate) const PACKING_SWEEPS: u32 = 30;
    /// The work of finding one customer's nearest site, and pricing it.
    pub(crate) const ASSIGNING_WORK: u64 = 200;
}
