//! One thread's work on the tree: bound a node, fix sites, branch.

use std::sync::Arc;

use fearless_simd::{Level, dispatch};
use tsa_engine::Interrupt;

use super::ascent::{Ascent, Pace};
use super::dense::{Dense, Matrix};
use super::kernel::Kernel;
use super::node::Node;
use super::sparse::Sparse;
use crate::grid::{Grid, Site, Value};
use crate::incumbent::Incumbent;

/// After this many near misses in a row, a subtree is left to the precise kernel.
const NEAR_MISS_LIMIT: u8 = 6;

/// A subtree to explore for a while, and what came of it.
pub(super) struct Task {
    /// The nodes that are still open; the last is next.
    pub(super) stack: Vec<Node>,
    pub(super) incumbent: Incumbent,
    /// The least bound of anything that was cut away.
    pub(super) discarded: Value,
    /// The sites that the relaxation favoured at the first node.
    pub(super) hint: Option<Vec<Site>>,
    pub(super) nodes: u64,
    pub(super) work: u64,
}

impl Task {
    pub(super) fn new(stack: Vec<Node>, incumbent: &Incumbent) -> Self {
        Self { stack, incumbent: incumbent.clone(), discarded: Value::MAX, hint: None, nodes: 0, work: 0 }
    }

    /// Whether plans with this bound can be cut away, which it then notes.
    fn discards(&mut self, bound: Value) -> bool {
        let is_cut = bound >= self.incumbent.cutoff;
        if is_cut {
            self.discarded = self.discarded.min(bound);
        }
        is_cut
    }
}

pub(super) struct Explorer<'a> {
    grid: &'a Grid<'a>,
    level: Level,
    ascent: Ascent,
    pub(super) sparse: Sparse<'a>,
    dense: Option<Dense>,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(grid: &'a Grid<'a>, weights: Arc<[f64]>, level: Level) -> Self {
        Self { grid, level, ascent: Ascent::default(), sparse: Sparse::new(grid, weights), dense: None }
    }

    pub(super) fn adopt(&mut self, matrix: &Arc<Matrix>) {
        self.dense.get_or_insert_with(|| Dense::new(matrix.clone()));
    }

    /// Goes depth first until the subtree is closed or `budget` is spent.
    pub(super) fn explore(&mut self, task: &mut Task, budget: u64, interrupt: &Interrupt) {
        while task.work < budget
            && interrupt.check().is_none()
            && let Some(mut node) = task.stack.pop()
        {
            task.nodes += 1;
            let mut pace = if self.is_coarse(&node) { Pace::COARSE } else { Pace::PRECISE };
            if self.tighten(&mut node, &mut pace, task, interrupt) {
                self.branch(node, task);
            }
        }
    }

    fn is_coarse(&self, node: &Node) -> bool {
        self.dense.is_some() && node.near_misses < NEAR_MISS_LIMIT
    }

    /// Raises the node's bound and fixes the sites that it decides. Returns whether anything is left to look at.
    pub(super) fn tighten(&mut self, node: &mut Node, pace: &mut Pace, task: &mut Task, interrupt: &Interrupt) -> bool {
        if task.discards(node.bound) || self.prices_last_plan(node, task) {
            return false;
        }
        let (cutoff, is_coarse) = (task.incumbent.cutoff, self.is_coarse(node));
        let Self { grid, ascent, .. } = self;
        node.multipliers = match self.dense.as_mut().filter(|_| is_coarse) {
            Some(dense) => {
                let kept = dispatch!(self.level, simd => {
                    ascent.climb(simd, dense, (grid, node), cutoff, pace, interrupt);
                    (ascent.bound < cutoff).then(#[inline(always)] || dense.kept())
                });
                node.near_misses = if cutoff - ascent.bound <= dense.loss() { node.near_misses + 1 } else { 0 };
                kept.unwrap_or_else(|| node.multipliers.clone())
            }
            None => {
                dispatch!(self.level, simd => ascent.climb(simd, &mut self.sparse, (grid, node), cutoff, pace, interrupt));
                self.sparse.kept()
            }
        };
        task.work += std::mem::take(&mut ascent.work) + 200;
        node.bound = node.bound.max(ascent.bound);
        if task.discards(node.bound) {
            return false;
        }
        self.fix(node, task);
        if task.hint.is_none() {
            task.hint = Some(self.usage(node).filter(|&(_, usage)| usage >= 0.5).map(|(site, _)| site).collect());
        }
        !self.prices_last_plan(node, task)
    }

    /// How much the relaxation of the node that was just tightened uses each site, from 0 to 1.
    pub(super) fn usage(&self, node: &Node) -> impl Iterator<Item = (Site, f32)> {
        let free = node.free.iter().copied().zip(self.ascent.usage.iter().copied());
        free.chain(node.open.iter().map(|&site| (site, 1.0)))
    }

    /// Where only one plan is left, prices it exactly.
    fn prices_last_plan(&self, node: &mut Node, task: &mut Task) -> bool {
        node.settle(self.grid.instance);
        if node.free.is_empty() {
            task.incumbent.consider(self.grid, &node.open);
            task.work += (self.grid.customer_count() * (node.open.len() + 2)) as u64;
        }
        node.free.is_empty()
    }

    /// Decides each site whose other state would lift the bound to the cutoff.
    fn fix(&mut self, node: &mut Node, task: &mut Task) {
        let Ascent { bound, margins, usage, .. } = &mut self.ascent;
        let mut kept = 0;
        for index in 0..node.free.len() {
            if !task.discards(*bound + margins[index].abs()) {
                (node.free[kept], margins[kept], usage[kept]) = (node.free[index], margins[index], usage[index]);
                kept += 1;
            } else if margins[index] < 0 {
                node.open.push(node.free[index]);
            }
        }
        node.free.truncate(kept);
    }

    /// Splits the node that was just tightened on one site, and stacks the open side to be looked at first.
    pub(super) fn branch(&self, mut node: Node, task: &mut Task) {
        let Ascent { bound, margins, usage, .. } = &self.ascent;
        // A dear site that is a little more than half used moves the bound most on both sides.
        let score = |(&site, &usage): (&Site, &f32)| {
            usage.min(1.501 - 1.5 * usage) * self.grid.fixed[usize::from(site)].max(1) as f32
        };
        let scores = node.free.iter().zip(usage).map(score).enumerate();
        let (index, _) = scores.fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best });
        let site = node.free.remove(index);
        let mut opened = node.clone();
        opened.open.push(site);
        opened.bound = node.bound.max(bound + margins[index].max(0));
        node.bound = node.bound.max(bound - margins[index].min(0));
        task.stack.extend([node, opened]);
    }
}
