//! One thread's share of a round.

use std::sync::Arc;

use super::pseudo_costs::{Lesson, PseudoCosts};
use crate::bound::Node;
use crate::certificate::{Slot, Steps};
use crate::incumbent::Incumbent;
use crate::scaled::{ScaledCosts, Site, Value};

/// A node to explore for a while with its descendants, and what came of it.
pub(super) struct Task {
    /// The nodes that are still open; the last is next.
    pub(super) stack: Vec<Node>,
    pub(super) incumbent: Incumbent,
    /// The least bound of anything that was cut away.
    pub(super) discarded: Value,
    /// The least true cost of the plans at nodes that were solved outright, where only a bound on it is sure.
    pub(super) solved_bound: f64,
    /// The sets of sites that were priced on the way, as hashes.
    pub(super) priced: Vec<u64>,
    /// The sites that the relaxation favoured at the first node.
    pub(super) hint: Option<Vec<Site>>,
    /// What was known of branching when the round began, and what the task has added.
    pub(super) pseudo_costs: Arc<PseudoCosts>,
    pub(super) lessons: Vec<Lesson>,
    /// Whether the branch and cut is to dive from the next node that stays open, and the part of the work that took.
    pub(super) may_dive: bool,
    pub(super) dive_work: u64,
    /// What it has done, if that is written down, and the slot of the node that it began with.
    pub(super) steps: Option<Steps>,
    pub(super) slot: Slot,
    pub(super) nodes: u64,
    pub(super) work: u64,
}

impl Task {
    pub(super) fn new(stack: Vec<Node>, incumbent: &Incumbent, pseudo_costs: Arc<PseudoCosts>) -> Self {
        Self {
            slot: stack.first().map_or(0, |node| node.slot),
            stack,
            steps: None,
            incumbent: incumbent.clone(),
            discarded: Value::MAX,
            solved_bound: f64::INFINITY,
            priced: Vec::new(),
            hint: None,
            pseudo_costs,
            lessons: Vec::new(),
            may_dive: false,
            dive_work: 0,
            nodes: 0,
            work: 0,
        }
    }

    /// Notes a lesson, and goes by it from now on.
    pub(super) fn learn(&mut self, lesson: Lesson) {
        self.lessons.push(lesson);
        Arc::make_mut(&mut self.pseudo_costs).learn(lesson);
    }

    /// Goes by the lessons so far from now on, for a task that is no part of a round.
    pub(super) fn learn_lessons(&mut self) {
        self.lessons.drain(..).for_each(|lesson| Arc::make_mut(&mut self.pseudo_costs).learn(lesson));
    }

    /// Writes a step down, if steps are.
    #[inline]
    pub(super) fn record(&mut self, write: impl FnOnce(&mut Steps)) {
        if let Some(steps) = &mut self.steps {
            write(steps);
        }
    }

    /// Prices a plan without capacities, and keeps it if it is the best.
    pub(super) fn price(&mut self, scaled: &ScaledCosts<'_>, open: &[Site]) {
        self.incumbent.consider(scaled, open);
        self.work += (scaled.customer_count() * (open.len().min(200) + 2)) as u64;
    }

    /// Whether plans with this bound can be cut away, which it then notes.
    pub(super) fn discards(&mut self, bound: Value) -> bool {
        let is_cut = bound >= self.incumbent.cutoff;
        if is_cut {
            self.discarded = self.discarded.min(bound);
        }
        is_cut
    }
}
