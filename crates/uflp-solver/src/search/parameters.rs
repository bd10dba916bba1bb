//! The parameters of the search.
//!
//! They affect speed and never validity. Work is counted in rough nanoseconds.

/// For `mod.rs`.
pub(super) mod stand {
    /// The stand size and the search tendency, unless the settings give them.
    pub(crate) const TREES: usize = 16;
    pub(crate) const SEARCH_TENDENCY: f64 = 0.3;
    /// The share of seeds that try to take the best of both plans, region by region.
    pub(crate) const REGIONS_SHARE: f64 = 0.4;
    /// Where the root guides the search, the share of seeds that are new dives. Mixing plans seldom brings in sites
    /// that none of them has.
    pub(crate) const DIVES_SHARE: f64 = 0.2;
    /// In a covering problem, a seed's effort is this fraction of the work so far.
    pub(crate) const EFFORT_DIVISOR: u64 = 3;
}

/// For `dive.rs`.
pub(super) mod dive {
    /// A step opens one of every so many fractional sites. They are seldom near enough to compete for a customer.
    pub(crate) const SITES_PER_PICK: usize = 10;
    /// The most that chance adds to a site's usage, so that dives from one root differ.
    pub(crate) const USAGE_NOISE: f32 = 0.4;
    /// The sweeps of the proximal method after each step.
    pub(crate) const SWEEPS: u32 = 24;
    /// A site whose reduced cost is more than this share of what an open one earns stays out of the dive.
    pub(crate) const HOPELESS: f64 = 0.05;
}

/// For `history.rs`.
pub(super) mod history {
    /// A stand is replanted after this many iterations without a better tree.
    pub(crate) const IDLE_ITERATIONS: u32 = 3;
    /// The same under single sourcing, where a seed changes only one region of its tree.
    pub(crate) const IDLE_ITERATIONS_BY_REGION: u32 = 8;
    /// The search has stalled after this many stands without a better plan, and some work for each pair.
    pub(crate) const IDLE_STANDS: u32 = 10;
    pub(crate) const IDLE_WORK_PER_PAIR: u64 = 50_000;
    pub(crate) const MAX_IDLE_WORK: u64 = 2_000_000_000;
    /// Most instances favour many short tabu walks and covering problems long ones, so the walks grow from stand to
    /// stand, from 14 steps without a better plan to about 300, and then start again.
    pub(crate) const SHORTEST_WALK: u32 = 14;
    pub(crate) const WALK_GROWTH: u32 = 6;
    pub(crate) const WALK_LENGTHS: u32 = 48;
}

/// For `index.rs`.
pub(super) mod index {
    /// Up to this many pairs, or while at least this fraction of them are listed, a table of all pairs is the quicker.
    pub(crate) const FEW_PAIRS: usize = 1 << 20;
    pub(crate) const LISTED_DIVISOR: usize = 16;
    /// On a map a site has the same few rivals with all its customers, which makes lists pay sooner.
    pub(crate) const LISTED_DIVISOR_ON_A_MAP: usize = 4;
}

/// For `walk.rs`.
pub(super) mod walk {
    /// The clock is read once in this much work.
    pub(crate) const CLOCK_WORK: u64 = 20_000;
    /// The most steps for which a site that closed stays tabu. Longer bans shut out the good sites of a small instance.
    pub(crate) const MAX_TENURE: usize = 30;
    /// The work of testing one move against the rules, beside that for the rows that its sites are in.
    pub(crate) const TEST_WORK: usize = 15;
}

/// For `covering/mod.rs`.
pub(super) mod covering {
    /// The range of a seed's effort, for each pair within reach.
    pub(crate) const LEAST_EFFORT_PER_ENTRY: u64 = 20;
    pub(crate) const MOST_EFFORT_PER_ENTRY: u64 = 5000;
}

/// For `covering/weighting.rs`.
pub(super) mod weighting {
    /// The clock is read once in this much work.
    pub(crate) const CLOCK_WORK: u64 = 500_000;
    /// A site that has opened or closed stays so for up to this many steps.
    pub(crate) const LONGEST_TENURE: usize = 2;
}

/// For `covering/annealing.rs`.
pub(super) mod annealing {
    /// The temperature falls from the first to the second share of what a site covers, in so many equal steps. A loss of
    /// one temperature halves a site's chance.
    pub(crate) const FIRST_TEMPERATURE: f64 = 0.014;
    pub(crate) const LAST_TEMPERATURE: f64 = 0.003;
    pub(crate) const STAGES: u64 = 20;
    /// With less work than so many draws for each open site would take, it only descends.
    pub(crate) const FEWEST_SWEEPS: u64 = 100;
    /// The most cells in its table of open sites by all sites.
    pub(crate) const MOST_CELLS: usize = 1 << 22;
}

/// For `capacitated/mod.rs`.
pub(super) mod capacitated {
    /// A seed has one region solved again for this many customers, so that large plans improve as fast as small ones.
    pub(crate) const CUSTOMERS_PER_REGION: usize = 300;
    /// Longer annealing gains less than the regions do in the same time.
    pub(crate) const PACKING_SWEEPS: u32 = 200;
}

/// For `capacitated/descent.rs`.
pub(super) mod capacitated_descent {
    /// How many closed sites are weighed as the replacement of each open one.
    pub(crate) const SWAPS_PER_SITE: usize = 6;
    /// A move must save this share of the cost, so that rounding cannot make the descent go in circles.
    pub(crate) const LEAST_SAVING: f64 = 1e-11;
    /// The moves are listed afresh after this many have failed, since those further down seldom pay.
    pub(crate) const PATIENCE: usize = 12;
    /// Which sites would relieve some crowded customers is told from at most so many pairs.
    pub(crate) const MOST_SAMPLED_PAIRS: usize = 1 << 22;
    /// On a large instance a descent from a poor start stops after this much work, and leaves the rest to the dives.
    pub(crate) const MAX_WORK: u64 = 200_000_000;
}

/// For `capacitated/dive.rs`.
pub(super) mod capacitated_dive {
    /// A bound that rises by its margin this many times in a row belongs to a dead end.
    pub(crate) const MAX_RISES: usize = 8;
    /// Each bounding aims this share above the bound, which is about as far as a good plan lies above it.
    pub(crate) const MARGIN: f64 = 0.004;
    /// With more customers, each has so small a part in its site that packing them loses next to nothing.
    pub(crate) const MOST_CUSTOMERS_TO_FIX: usize = 1500;
    /// The spare capacity asked of each site, in mean demands: at least the first, and now and then up to the second
    /// more.
    pub(crate) const LEAST_SLACK: f64 = 0.01;
    pub(crate) const SLACK_RANGE: f64 = 0.4;
    /// The share of the sites still to open that one step opens. More would leave the rest no chance to adapt.
    pub(crate) const SITES_PER_STEP: f32 = 0.2;
    /// The most that chance adds to a site's usage, so that dives from one root differ.
    pub(crate) const USAGE_NOISE: f32 = 0.6;
    /// Of the sites whose usage is below this, as many stay free as will open, and a few more. The others would only
    /// slow the steps.
    pub(crate) const RARE_USAGE: f32 = 0.05;
    pub(crate) const FEWEST_RESERVES: usize = 30;
    /// What the largest customer's usage gains over the smallest's, since large ones are hard to fit in late.
    pub(crate) const SIZE_BONUS: f32 = 0.07;
    /// A step fixes at least the first share of the customers that are left, and up to the second if their usage is
    /// above `SURE_USAGE`.
    pub(crate) const PAIRS_PER_STEP: [f64; 2] = [0.08, 0.3];
    pub(crate) const SURE_USAGE: f32 = 0.97;
}

/// For `capacitated/regions.rs`.
pub(super) mod capacitated_regions {
    /// The work of branching in a region, after its root. Many short tries beat a few long ones.
    pub(crate) const BRANCHING_WORK: u64 = 10_000_000;
    /// A customer votes for as many of its nearest sites as hold about this many open ones.
    pub(crate) const NEAR_OPEN_SITES: usize = 3;
    /// A region has at least so many open sites and customers, and now and then up to that many customers more.
    pub(crate) const FEWEST_SITES: usize = 3;
    pub(crate) const FEWEST_CUSTOMERS: f64 = 30.0;
    pub(crate) const MORE_CUSTOMERS: f64 = 100.0;
    /// How many other sites may take over, for each open one in the region.
    pub(crate) const CANDIDATES_PER_SITE: usize = 6;
}
