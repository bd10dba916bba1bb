//! How work is shared between the search, the neighbourhoods and the branch and bound.
//!
//! Work is counted, in rough nanoseconds, and never read from the clock. So the outcome is the same on any machine. A
//! share is the work of one of the first two for each unit of the branch and bound's.

use tsa_engine::Variant;

use crate::kind::Kind;
use crate::search::{History, Hybrid};

/// The search's share while the branch and bound is young or making headway. It is an eighth of the total, which keeps
/// the incumbent improving and hardly delays a proof.
const USUAL_SHARE: f64 = 0.15;
/// The same once the search has stalled, and the incumbent is most likely optimal.
const STALLED_SHARE: f64 = 0.02;
/// A branch and bound that has taken less work than this may yet end quickly, however wide its gap.
const QUICK_PROOF_WORK: f64 = 3e8;
/// While the gap is wide, the share of neighbourhoods grows by 1 with this much work on nodes, up to a limit.
const NEIGHBOURHOODS_WORK: f64 = 1e9;
const MOST_NEIGHBOURHOODS_SHARE: f64 = 3.0;
/// Many proofs end within a few nodes, so neighbourhoods wait for twice the root's work, or for this much.
const HEAD_START: u64 = 200_000_000;

/// All that differs in the main loop between the kinds of problem.
pub(super) struct Schedule {
    /// The stand size, unless the settings give one.
    pub(super) trees: usize,
    /// Whether good plans come only from dives from the finished root, and not from roundings or neighbourhoods.
    pub(super) is_led_by_dives: bool,
    /// The search's share where a proof looks out of reach, so that the plan is what the user will get.
    most_share: f64,
    /// The share for improving the hints of the branch and bound.
    hint_share: f64,
    /// A proof looks out of reach while more than this share of the root's gap is open.
    wide_gap: f64,
    /// The first hints are always taken, since they shape the first stand.
    free_hints: u64,
    /// The search goes next only once this many seeds fit into its share, or this much work, since a stand of dives on
    /// a large instance would wait for longer than any user does.
    batch_seeds: u64,
    longest_wait: u64,
}

impl Schedule {
    pub(super) fn of(kind: Kind<'_>) -> Self {
        match kind {
            // Hints find good plans sooner than the stand's own seeds do.
            Kind::General | Kind::Map => Self {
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

    /// Whether the branch and bound is next. `gap_left` is the share of the root's gap that is open, and `None` while
    /// at the root.
    pub(super) fn is_branching_due(&self, search: &History, branching_work: u64, gap_left: Option<f64>) -> bool {
        let share = match gap_left {
            None => return true,
            Some(_) if search.has_stalled() => STALLED_SHARE,
            Some(left) if left > self.wide_gap => {
                (branching_work as f64 / QUICK_PROOF_WORK).clamp(USUAL_SHARE, self.most_share)
            }
            Some(_) => USUAL_SHARE,
        };
        (search.work() + (self.batch_seeds * search.seed_work()).min(self.longest_wait)) as f64
            >= share * branching_work as f64
    }

    /// Whether the search has the time for the latest hints.
    pub(super) fn can_afford_hints(&self, search: &History, branching_work: u64) -> bool {
        let share = if search.has_stalled() { STALLED_SHARE } else { self.hint_share };
        search.work().saturating_sub(self.free_hints * search.seed_work()) as f64 <= share * branching_work as f64
    }
}

/// Whether a neighbourhood is next, by the work so far on those, on the branch and bound, and on its root alone.
pub(super) fn is_neighbourhood_due(work: u64, branching_work: u64, root_work: u64, gap_left: Option<f64>) -> bool {
    let is_wide = gap_left.is_some_and(|left| left > 0.5);
    let share = if is_wide {
        (branching_work as f64 / NEIGHBOURHOODS_WORK).clamp(USUAL_SHARE, MOST_NEIGHBOURHOODS_SHARE)
    } else {
        USUAL_SHARE
    };
    (work as f64) < share * branching_work.saturating_sub((2 * root_work).min(HEAD_START)) as f64
}
