//! Branch and bound on the Lagrangian bound.
//!
//! The tree grows in rounds. A round hands a fixed set of nodes to the threads, each with a fixed budget of work and
//! the incumbent as it stood, and merges the results in order. So the tree is the same on any number of threads.

mod ascent;
mod dense;
mod explorer;
mod frontier;
mod kernel;
mod node;
mod sparse;
mod start;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use ascent::Pace;
use dense::Matrix;
use explorer::{Explorer, Task};
use fearless_simd::Level;
use frontier::Frontier;
use node::Node;
use tsa_engine::Interrupt;

use crate::grid::{Grid, Site, Value};
use crate::incumbent::Incumbent;
use crate::workers::Workers;

const FRONTIER_BYTES: usize = 128 << 20;
const TASKS_PER_ROUND: usize = 64;
/// A round's work grows with the work done, from a quick start to about half a second.
const ROUND_WORK: std::ops::RangeInclusive<u64> = 1_000_000..=500_000_000;

pub(crate) struct Proof<'a> {
    grid: &'a Grid<'a>,
    workers: &'a Workers,
    level: Level,
    weights: Arc<[f64]>,
    matrix: Option<Arc<Matrix>>,
    explorers: Vec<Option<Explorer<'a>>>,
    root: Option<Root>,
    root_bound: Value,
    root_usage: Option<Vec<(Site, f32)>>,
    frontier: Frontier,
    /// The least bound of anything that was cut away.
    discarded: Value,
    nodes: u64,
    work: u64,
}

/// The first node, which is worth many passes because all others start from it.
struct Root {
    node: Node,
    pace: Pace,
    passes: u32,
    /// The latest passes in a row that closed under a thirtieth of the gap.
    idle_passes: u32,
    is_closing_in: bool,
}

impl<'a> Proof<'a> {
    /// `plan` only shapes the first steps; it need not be good.
    pub(crate) fn new(grid: &'a Grid<'a>, plan: &[Site], workers: &'a Workers, level: Level) -> Self {
        let multipliers = start::multipliers(grid, plan);
        let bound = grid.fixed.iter().map(|&cost| cost.min(0)).sum();
        let node = Node { open: grid.required.clone(), free: grid.free.clone(), bound, multipliers, near_misses: 0 };
        Self {
            grid,
            workers,
            level,
            weights: start::weights(grid, plan.len()),
            matrix: None,
            explorers: workers.scratch(),
            frontier: Frontier::new(FRONTIER_BYTES, node.multipliers.clone()),
            root: Some(Root { node, pace: Pace::PRECISE, passes: 0, idle_passes: 0, is_closing_in: true }),
            root_bound: bound,
            root_usage: None,
            discarded: Value::MAX,
            nodes: 1,
            work: 0,
        }
    }

    /// No plan costs less than both this and the incumbent. Infinite if there is no other plan.
    pub(crate) fn lower_bound(&self) -> f64 {
        let open = self.root.as_ref().map_or(self.frontier.least_bound(), |root| root.node.bound);
        let value = open.min(self.discarded);
        if value >= self.grid.scale.plan_limit { f64::INFINITY } else { self.grid.scale.least_cost(value) }
    }

    /// The share of the root's gap that branching has yet to close; `None` while still at the root.
    pub(crate) fn gap_left(&self, incumbent: &Incumbent) -> Option<f64> {
        let gap = |bound: Value| incumbent.cutoff.saturating_sub(bound).max(1) as f64;
        self.root.is_none().then(|| gap(self.frontier.least_bound()) / gap(self.root_bound))
    }

    /// Whether the root's last pass closed a good share of the gap. While that lasts, the relaxation is nearly whole
    /// and its hints beat any the search finds, as on maps.
    pub(crate) fn is_closing_in(&self) -> bool {
        self.root.as_ref().is_some_and(|root| root.is_closing_in)
    }

    /// After a pass at the root, how much its relaxation uses each site.
    pub(crate) fn take_root_usage(&mut self) -> Option<Vec<(Site, f32)>> {
        self.root_usage.take()
    }

    pub(crate) fn nodes(&self) -> u64 {
        self.nodes
    }

    /// A rough count of the nanoseconds spent, the same on any machine and any number of threads.
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    /// Does one pass at the root or one round in the tree. Returns sets of sites that the relaxation favours.
    pub(crate) fn advance(&mut self, incumbent: &mut Incumbent, interrupt: &Interrupt) -> Vec<Vec<Site>> {
        let tasks = match self.root.take() {
            Some(root) => vec![self.pass_root(root, incumbent, interrupt)],
            None => self.run_round(incumbent, interrupt),
        };
        let mut hints = Vec::new();
        for task in tasks {
            incumbent.merge(task.incumbent);
            task.stack.into_iter().for_each(|node| self.frontier.push(node));
            hints.extend(task.hint.filter(|_| hints.len() < 2));
            self.discarded = self.discarded.min(task.discarded);
            self.nodes += task.nodes;
            self.work += task.work;
        }
        hints
    }

    fn pass_root(&mut self, mut root: Root, incumbent: &Incumbent, interrupt: &Interrupt) -> Task {
        let explorer =
            self.explorers[0].get_or_insert_with(|| Explorer::new(self.grid, self.weights.clone(), self.level));
        let mut task = Task::new(Vec::new(), incumbent);
        let (before, free) = (root.node.bound, root.node.free.len());
        // Short passes come first, since each ends by fixing sites and handing the search a hint.
        root.passes += 1;
        root.pace.iterations = (15 + 15 * root.passes).min(200);
        if !explorer.tighten(&mut root.node, &mut root.pace, &mut task, interrupt) {
            return task;
        }
        self.root_usage = Some(explorer.usage(&root.node).collect());
        let gap = incumbent.cutoff - root.node.bound;
        tracing::trace!(bound = self.grid.scale.least_cost(root.node.bound), free = root.node.free.len(), "root pass");
        root.is_closing_in = root.node.bound - before > gap / 4;
        root.idle_passes = if root.node.bound - before <= gap / 30 { root.idle_passes + 1 } else { 0 };
        if root.idle_passes < 2 {
            self.root = Some(root);
            return task;
        }
        // The dense kernel reads every pair, but each in a thirtieth of the time.
        if explorer.sparse.entries() * 30 + 200 * self.grid.customer_count() >= free * self.grid.customer_count() {
            self.matrix = Matrix::new(self.grid, &self.weights, gap / 4).map(Arc::new);
        }
        tracing::debug!(free = root.node.free.len(), dense = self.matrix.is_some(), "branching");
        self.frontier = Frontier::new(FRONTIER_BYTES, root.node.multipliers.clone());
        self.root_bound = root.node.bound;
        explorer.branch(root.node, &mut task);
        task
    }

    fn run_round(&mut self, incumbent: &Incumbent, interrupt: &Interrupt) -> Vec<Task> {
        let nodes = std::iter::from_fn(|| self.frontier.pop()).take(TASKS_PER_ROUND);
        let mut tasks: Vec<Task> = nodes.map(|node| Task::new(vec![node], incumbent)).collect();
        let budget = (self.work / 4).clamp(*ROUND_WORK.start(), *ROUND_WORK.end()) / TASKS_PER_ROUND as u64;
        self.workers.share(&mut self.explorers, tasks.iter_mut(), |explorer, task| {
            let explorer = explorer.get_or_insert_with(|| Explorer::new(self.grid, self.weights.clone(), self.level));
            self.matrix.iter().for_each(|matrix| explorer.adopt(matrix));
            explorer.explore(task, budget, interrupt);
        });
        tasks
    }
}
