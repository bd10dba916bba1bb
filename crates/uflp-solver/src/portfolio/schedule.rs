//! How work is shared between the search, the neighbourhoods and the branch and bound.
//!
//! Work is counted, in rough nanoseconds, and never read from the clock. So the outcome is the same on any machine. A
//! share is the work of one of the first two for each unit of the branch and bound's.

use super::parameters::schedule::{
    HEAD_START, MOST_NEIGHBOURHOODS_SHARE, NEIGHBOURHOODS_GAP, NEIGHBOURHOODS_WORK, QUICK_PROOF_WORK, STALLED_SHARE,
    USUAL_SHARE,
};
use crate::search::History;

/// All that differs in the main loop between the kinds of problem.
pub(super) struct Schedule {
    /// The stand size, unless the settings give one.
    pub(super) trees: usize,
    /// Whether good plans come only from dives from the finished root, and not from roundings or neighbourhoods.
    pub(super) is_led_by_dives: bool,
    /// The search's share where a proof looks out of reach, so that the plan is what the user will get.
    pub(super) most_share: f64,
    /// The share for improving the hints of the branch and bound.
    pub(super) hint_share: f64,
    /// A proof looks out of reach while more than this share of the root's gap is open.
    pub(super) wide_gap: f64,
    /// The first hints are always taken, since they shape the first stand.
    pub(super) free_hints: u64,
    /// The search goes next only once this many seeds fit into its share, or this much work, since a stand of dives on
    /// a large instance would wait for longer than any user does.
    pub(super) batch_seeds: u64,
    pub(super) longest_wait: u64,
}

impl Schedule {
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
    let is_wide = gap_left.is_some_and(|left| left > NEIGHBOURHOODS_GAP);
    let share = if is_wide {
        (branching_work as f64 / NEIGHBOURHOODS_WORK).clamp(USUAL_SHARE, MOST_NEIGHBOURHOODS_SHARE)
    } else {
        USUAL_SHARE
    };
    (work as f64) < share * branching_work.saturating_sub((2 * root_work).min(HEAD_START)) as f64
}
