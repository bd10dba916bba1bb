//! The parameters of the main loop and of the smaller problems that it solves.
//!
//! They affect speed and never validity. Work is counted in rough nanoseconds.

use tsa_engine::Variant;

use super::schedule::Schedule;
use crate::scaled::Kind;
use crate::search::Hybrid;

/// For `mod.rs`.
pub(super) mod start {
    /// From this many pairs on, sorting them takes long enough to want a plan beforehand. On a map that pays sooner,
    /// since the plan tells which pairs need no listing.
    pub(crate) const MANY_PAIRS: usize = 1 << 20;
    pub(crate) const MANY_PAIRS_ON_A_MAP: usize = 1 << 16;
    /// A large problem with capacities is first solved without them, to this gap in percent or for this much work.
    pub(crate) const ROUGH_GAP: f64 = 2.0;
    pub(crate) const ROUGH_WORK: u64 = 1_000_000_000;
}

/// For `lifted.rs`.
pub(super) mod lifted {
    /// A thread takes this many customers at a time.
    pub(crate) const BATCH: usize = 1024;
    /// The most rounds of bounding and then lowering the multipliers.
    pub(crate) const ROUNDS: usize = 2;
    /// A round takes this share of the excess away. The last of it is in few sites, and costs more to remove than it
    /// loses.
    pub(crate) const LOWERING: f64 = 0.7;
}

/// For `main_loop.rs`.
pub(super) mod main_loop {
    /// How many trees of the first stand are random roundings of the relaxation. The others are the first plan and a
    /// hint.
    pub(crate) const ROUNDINGS: usize = 14;
    /// They are fewer where they would take more work than this.
    pub(crate) const ROUNDINGS_WORK: u64 = 200_000_000;
    /// With capacities and on maps, how many dives follow the root, so that branching starts with a good plan.
    pub(crate) const FIRST_DIVES: usize = 2;
    /// The work on districts for each unit of that on nodes, and on half of the root.
    pub(crate) const DISTRICTS_SHARE: f64 = 8.0;
    /// The free memory is looked at once in this much work.
    pub(crate) const MEMORY_CHECK_WORK: u64 = 50_000_000;
    /// A turn is taken to need at least this many bytes.
    pub(crate) const LEAST_TURN_BYTES: usize = 16 << 20;
    /// The branch and bound goes depth first once fewer bytes than this are free beside those for a turn.
    pub(crate) const RESERVE_BYTES: usize = 64 << 20;
}

/// For `merged.rs`.
pub(super) mod merged {
    /// The lists may have this many entries, or this many for each site and customer if that is more. An entry takes
    /// about 35 bytes in all.
    pub(crate) const ENTRIES: usize = 10_000_000;
    pub(crate) const ENTRIES_PER_POINT: usize = 50;
    /// The first merged problem has this many entries, and each has this many times those of the last. So they pass the
    /// limit only after as much work as a few problems at the limit would be.
    pub(crate) const FIRST_ENTRIES: usize = 1_000_000;
    pub(crate) const GROWTH: usize = 3;
    /// With fewer groups than this for each open site, merging tells little.
    pub(crate) const FEWEST_GROUPS_PER_SITE: usize = 8;
    /// With capacities the customers are merged once, into so many groups for each open site, and at least that many.
    pub(crate) const CAPACITATED_GROUPS_PER_SITE: usize = 16;
    pub(crate) const FEWEST_CAPACITATED_GROUPS: usize = 1500;
    /// What merging the customers and lifting the bound take for each of them.
    pub(crate) const MERGING_BYTES_PER_CUSTOMER: usize = 120;
}

/// For `districts/`.
pub(super) mod districts {
    use std::ops::Range;

    /// How many open sites a district has, and how many closed ones for each and at least.
    pub(crate) const SITES: Range<usize> = 6..22;
    pub(crate) const CANDIDATES_PER_SITE: usize = 5;
    pub(crate) const FEWEST_CANDIDATES: usize = 30;
    /// With more customers than this, they are merged.
    pub(crate) const MOST_CUSTOMERS: usize = 300;
    /// About so many customers of each open site say which sites are near it.
    pub(crate) const VOTERS_PER_SITE: usize = 60;
    /// The work of solving one.
    pub(crate) const WORK: u64 = 60_000_000;
    /// Each round that finds nothing adds this share to their size, up to a limit. The work grows as its square.
    pub(crate) const GROWTH: f64 = 0.5;
    pub(crate) const MOST_GROWTH: f64 = 4.0;
}

/// For `neighbourhood.rs`.
pub(super) mod neighbourhood {
    use std::ops::Range;

    /// Beside the sites of positive usage, a neighbourhood has about this many for each open one, and this many more.
    pub(crate) const RIVALS_PER_SITE: f64 = 2.0;
    pub(crate) const MORE_RIVALS: usize = 100;
    /// How many open sites a window has. With several at once, a site can move from one to another.
    pub(crate) const WINDOW: Range<usize> = 8..36;
    pub(crate) const MOST_WINDOWS: usize = 3;
    /// How many customers are tried for the centre of a window.
    pub(crate) const CENTRE_TRIES: usize = 5;
    /// The relaxation agrees with opening a site whose usage is above this.
    pub(crate) const AGREED_USAGE: f32 = 0.99;
    /// So many series of neighbourhoods run side by side. It does not follow the threads, so that the plans are the same
    /// on any number of them.
    pub(crate) const LANES: usize = 2;
    /// In a round each may take this many times the work of the root, and this fraction of all earlier rounds.
    pub(crate) const ROOTS: f64 = 2.0;
    pub(crate) const GROWTH_DIVISOR: u64 = 16;
    /// The work of listing a customer's sites again.
    pub(crate) const CUSTOMER_WORK: u64 = 3000;
}

/// For `schedule.rs`.
pub(super) mod schedule {
    /// The search's share while the branch and bound is young or making headway. It is an eighth of the total, which
    /// keeps the incumbent improving and hardly delays a proof.
    pub(crate) const USUAL_SHARE: f64 = 0.15;
    /// The same once the search has stalled, and the incumbent is most likely optimal.
    pub(crate) const STALLED_SHARE: f64 = 0.02;
    /// A branch and bound that has taken less work than this may yet end quickly, however wide its gap.
    pub(crate) const QUICK_PROOF_WORK: f64 = 3e8;
    /// While the gap is wide, the share of neighbourhoods grows by 1 with this much work on nodes, up to a limit.
    pub(crate) const NEIGHBOURHOODS_WORK: f64 = 1e9;
    pub(crate) const MOST_NEIGHBOURHOODS_SHARE: f64 = 3.0;
    /// The gap counts as wide for that while more than this share of the root's is open.
    pub(crate) const NEIGHBOURHOODS_GAP: f64 = 0.5;
    /// Many proofs end within a few nodes, so neighbourhoods wait for twice the root's work, or for this much.
    pub(crate) const HEAD_START: u64 = 200_000_000;
}

impl Schedule {
    pub(super) fn of(kind: Kind<'_>, has_long_walks: bool) -> Self {
        match kind {
            // The relaxation of a large covering problem says little about its plans.
            _ if has_long_walks => Self {
                trees: 2,
                is_led_by_dives: false,
                most_share: 6.0,
                hint_share: 0.1,
                wide_gap: 0.3,
                free_hints: 1,
                batch_seeds: 1,
                longest_wait: u64::MAX,
            },
            // Hints find good plans sooner than the stand's own seeds do.
            Kind::General | Kind::Map | Kind::Multicover(_) => Self {
                trees: Hybrid::TREES,
                is_led_by_dives: false,
                most_share: 1.0,
                hint_share: 0.5,
                wide_gap: 0.5,
                free_hints: 2,
                batch_seeds: Hybrid::TREES as u64,
                longest_wait: u64::MAX,
            },
            // The branch and bound finds most of the best plans itself.
            Kind::Split(_) => Self {
                trees: Hybrid::TREES,
                is_led_by_dives: true,
                most_share: 0.5,
                hint_share: 0.1,
                wide_gap: 0.5,
                free_hints: 0,
                batch_seeds: Hybrid::TREES as u64,
                longest_wait: 1_000_000_000,
            },
            // A seed takes a hundred times as long as others, so the stand is small. Proofs are mostly quick or
            // hopeless, and the branch and bound prices its own hints anyway.
            Kind::Single(_) => Self {
                trees: 4,
                is_led_by_dives: true,
                most_share: 4.0,
                hint_share: 0.05,
                wide_gap: 0.2,
                free_hints: 0,
                batch_seeds: 1,
                longest_wait: u64::MAX,
            },
        }
    }
}
