//! The first node, which is worth many passes because all others start from it.

use tsa_engine::Interrupt;

use super::explorer::{Explorer, Kind, Stage};
use super::task::Task;
use crate::bound::{Matrix, Node, Pace, Proximal, start};
use crate::scaled::{ScaledCosts, Value};

/// A pass is closing in if it gains this fraction of the gap that is left, and idle if it gains no more than that one.
const CLOSING_IN_DIVISOR: Value = 4;
const IDLE_DIVISOR: Value = 30;
/// Branching starts after this many idle passes in a row.
const IDLE_PASSES: u32 = 2;
/// In the first passes from a guess, the multipliers swing and the bound may not rise at all.
const SWINGING_PASSES: u32 = 2;
/// Nor does it while the price of a place is on its way, which shows in a move of more than this share in a pass.
const PRICE_DRIFT: f64 = 0.01;
const MOST_DRIFTING_PASSES: u32 = 20;
/// With capacities a good plan has to wait for good multipliers, so no more of the gap than this share of the bound counts.
const TELLING_GAP: f64 = 0.02;

/// The coarse kernel reads every pair, but each in a thirtieth of the time, and has less to do for each customer.
const COARSE_SPEED_UP: usize = 30;
const COARSE_PAIRS_PER_CUSTOMER: usize = 200;
/// Its rounding may cost this fraction of the root's gap.
const COARSE_LOSS_DIVISOR: Value = 4;
/// A gap below this share of what the open sites earn is narrow, as on maps, and needs accurate bounds to close.
const NARROW_GAP: f64 = 0.01;

pub(super) struct Root {
    pub(super) node: Node,
    /// Whether it starts from the multipliers of a like problem.
    is_warm: bool,
    passes: u32,
    /// The latest passes in a row that closed almost none of the gap.
    idle_passes: u32,
    pub(super) is_closing_in: bool,
}

impl Root {
    pub(super) fn new(node: Node, is_warm: bool) -> Self {
        Self { node, is_warm, passes: 0, idle_passes: 0, is_closing_in: true }
    }

    /// Returns whether anything is left to look at.
    pub(super) fn pass(&mut self, explorer: &mut Explorer<'_>, task: &mut Task, interrupt: &Interrupt) -> bool {
        let (before, price_before, scaled) = (self.node.bound, self.node.place_price, explorer.scaled);
        if let (Kind::Uncapacitated(nodes), true, 0) = (&mut explorer.kind, self.is_warm, self.passes) {
            nodes.root_pace = Pace::WARM;
        }
        self.passes += 1;
        let cutoff = task.incumbent.cutoff;
        if !explorer.tighten(&mut self.node, Stage::Root { pass: self.passes }, task, interrupt) {
            return false;
        }
        let (bound, gap) = (self.node.bound, cutoff - self.node.bound);
        tracing::trace!(bound = scaled.scale.least_cost(bound), free = self.node.free.len(), "root pass");
        self.is_closing_in = bound - before > gap / CLOSING_IN_DIVISOR;
        let telling_gap = scaled.amounts.map_or(gap, |_| gap.min((bound.abs() as f64 * TELLING_GAP) as Value));
        let price_move = (self.node.place_price - price_before).abs();
        let is_drifting = price_move > PRICE_DRIFT * price_before.abs() && self.passes < MOST_DRIFTING_PASSES;
        let is_idle = bound - before <= telling_gap / IDLE_DIVISOR
            && (scaled.amounts.is_some() || self.is_steady() && !is_drifting);
        self.idle_passes = if is_idle { self.idle_passes + 1 } else { 0 };
        true
    }

    pub(super) fn is_steady(&self) -> bool {
        self.passes >= if self.is_warm { 1 } else { SWINGING_PASSES }
    }

    pub(super) fn is_idle(&self) -> bool {
        self.idle_passes >= IDLE_PASSES
    }
}

/// The coarse kernel's costs, if it will close the root's `gap` sooner than the precise method, which has just bounded
/// it with `free` sites.
pub(super) fn coarse_matrix(
    scaled: &ScaledCosts<'_>,
    precise: &Proximal<'_>,
    (free, plan_size): (usize, usize),
    gap: Value,
) -> Option<Matrix> {
    let customers = scaled.customer_count();
    let is_quicker = precise.entries() * COARSE_SPEED_UP + COARSE_PAIRS_PER_CUSTOMER * customers >= free * customers;
    let is_wide = gap as f64 >= NARROW_GAP * precise.site_worth() * plan_size as f64;
    // In covering, a bound must pass a whole number to be of any use, which rough ones seldom do.
    let is_covering = || (0..customers).all(|customer| scaled.is_flat(customer));
    (is_quicker && is_wide && !is_covering())
        .then(|| Matrix::new(scaled, &start::weights(scaled, plan_size), gap / COARSE_LOSS_DIVISOR))
        .flatten()
}
