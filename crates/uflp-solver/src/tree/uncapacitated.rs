//! Bounding nodes without capacities, coarsely where that will do and precisely elsewhere.

use std::sync::Arc;

use fearless_simd::Level;
use tsa_engine::Interrupt;

use super::explorer::Stage;
use super::task::Task;
use crate::bound::{Coarse, Estimate, Matrix, Node, Pace, Proximal};
use crate::scaled::ScaledCosts;

/// After this many near misses in a row, a subtree is left to the precise method.
const NEAR_MISS_LIMIT: u8 = 6;
/// Each pass at the root is longer than the last by this many sweeps, up to a limit. Short passes come first, since
/// each ends by fixing sites and handing the search a hint.
const PASS_GROWTH: u32 = 8;
const LONGEST_PASS: u32 = 64;

pub(super) struct UncapacitatedNodes<'a> {
    scaled: &'a ScaledCosts<'a>,
    level: Level,
    pub(super) precise: Proximal<'a>,
    /// It carries over from one pass at the root to the next.
    pub(super) root_pace: Pace,
    coarse: Option<Coarse>,
    /// Whether the last node was bounded precisely.
    pub(super) was_precise: bool,
}

impl<'a> UncapacitatedNodes<'a> {
    pub(super) fn new(scaled: &'a ScaledCosts<'a>, level: Level) -> Self {
        Self { scaled, level, precise: Proximal::new(scaled), root_pace: Pace::COLD, coarse: None, was_precise: true }
    }

    pub(super) fn adopt(&mut self, matrix: &Arc<Matrix>) {
        self.coarse.get_or_insert_with(|| Coarse::new(matrix.clone()));
    }

    /// Raises the bound, and below the root tries the sites that the precise relaxation favours as a plan.
    pub(super) fn raise_bound(
        &mut self,
        (node, estimate): (&mut Node, &mut Estimate),
        task: &mut Task,
        stage: Stage,
        interrupt: &Interrupt,
    ) {
        let cutoff = task.incumbent.cutoff;
        let coarse = self.coarse.as_mut().filter(|_| node.near_misses < NEAR_MISS_LIMIT);
        self.was_precise = coarse.is_none();
        if let Some(coarse) = coarse {
            coarse.raise_bound((self.level, self.scaled), (node, estimate), cutoff, interrupt);
            node.near_misses = if cutoff - estimate.bound <= coarse.loss() { node.near_misses + 1 } else { 0 };
        } else if let Stage::Root { pass } = stage {
            self.root_pace.sweeps = (PASS_GROWTH * (1 + pass)).min(LONGEST_PASS);
            self.precise.raise_bound((node, estimate), cutoff, &mut self.root_pace, interrupt);
        } else {
            self.precise.raise_bound((node, estimate), cutoff, &mut { Pace::NODE }, interrupt);
            if let Some(open) =
                (estimate.bound < cutoff).then(|| self.precise.rounded_plan(&node.free, cutoff)).flatten()
            {
                task.price(self.scaled, &[&open[..], &node.open].concat());
            }
        }
    }
}
