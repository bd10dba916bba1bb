//! What a branch and bound has left to look at, and what it has cut away and learnt.

use std::sync::Arc;

use super::frontier::Frontier;
use super::pseudo_costs::PseudoCosts;
use super::task::Task;
use crate::bound::Node;
use crate::certificate::{Slot, Steps, Tree};
use crate::incumbent::Incumbent;
use crate::scaled::Value;

pub(super) struct Branches {
    pub(super) frontier: Frontier,
    /// The least bound of anything that was cut away.
    pub(super) discarded: Value,
    /// The same as a true cost, for the nodes that were solved outright.
    pub(super) solved_bound: f64,
    pseudo_costs: Arc<PseudoCosts>,
    /// Where the steps are written down, if they are.
    pub(super) tree: Option<Tree>,
    pub(super) nodes: u64,
    pub(super) work: u64,
    /// The part of that which dives took.
    pub(super) dive_work: u64,
}

impl Branches {
    pub(super) fn new(frontier: Frontier) -> Self {
        Self {
            frontier,
            discarded: Value::MAX,
            solved_bound: f64::INFINITY,
            pseudo_costs: Arc::default(),
            tree: None,
            nodes: 0,
            work: 0,
            dive_work: 0,
        }
    }

    /// No plan but those that were priced has a lower value.
    pub(super) fn least_bound(&self) -> Value {
        self.frontier.least_bound().min(self.discarded)
    }

    pub(super) fn task(&self, stack: Vec<Node>, incumbent: &Incumbent) -> Task {
        let steps = self.tree.as_ref().map(|tree| Steps::new(tree.encoding.clone()));
        Task { steps, ..Task::new(stack, incumbent, self.pseudo_costs.clone()) }
    }

    /// Writes down a task's steps, if they are, and gives a slot to each node that it leaves. The last node is next.
    pub(super) fn record(&mut self, steps: Option<Steps>, slot: Slot, left_open: &mut [Node]) {
        if let Some((tree, steps)) = self.tree.as_mut().zip(steps) {
            let slots = tree.add(slot, &steps, left_open.len());
            left_open.iter_mut().rev().zip(slots).for_each(|(node, slot)| node.slot = slot);
        }
    }

    /// Takes in what came of some tasks, in their order.
    pub(super) fn absorb(&mut self, tasks: Vec<Task>, incumbent: &mut Incumbent) {
        let mut lessons = Vec::new();
        for mut task in tasks {
            self.record(task.steps, task.slot, &mut task.stack);
            incumbent.merge(task.incumbent);
            task.stack.into_iter().for_each(|node| self.frontier.push(node));
            lessons.extend(task.lessons);
            self.discarded = self.discarded.min(task.discarded);
            self.solved_bound = self.solved_bound.min(task.solved_bound);
            self.nodes += task.nodes;
            self.work += task.work;
            self.dive_work += task.dive_work;
        }
        lessons.into_iter().for_each(|lesson| Arc::make_mut(&mut self.pseudo_costs).learn(lesson));
    }
}
