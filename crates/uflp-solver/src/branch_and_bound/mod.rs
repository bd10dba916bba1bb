//! Branch and bound on the Lagrangian bound, and in turns with it the [branch and cut](cutting).
//!
//! It advances in rounds. A round hands a fixed set of nodes to the threads, each with a fixed budget of work and the
//! incumbent as it stood, and merges the results in order. So it solves the same nodes on any number of threads.

mod branches;
mod capacitated;
mod cutting;
mod estimate;
mod explorer;
mod frontier;
mod linear;
mod multicover;
mod node_solver;
mod parameters;
mod prover;
mod pseudo_costs;
mod regions;
mod root;
mod task;
#[cfg(test)]
mod tests;
mod uncapacitated;

use std::sync::Arc;

use branches::Branches;
use cutting::Cutting;
use explorer::Explorer;
use fearless_simd::Level;
use frontier::Frontier;
use node_solver::Strategy;
use parameters::cutting::{DIVE_SHARE, MATCHED_DIVISOR};
use parameters::rounds::{
    FEWEST_TASKS, FRONTIER_BYTES, HINTS_PER_ROUND, LEARNING_DIVISOR, NODES_BEFORE_REGIONS, REGIONS_SHARES,
    ROUND_DIVISOR, ROUND_WORK, STUCK_GAP, STUCK_NODES, STUCK_SHARE, TASKS_PER_ROUND,
};
pub use prover::{Exploration, Prover};
use regions::Regions;
use root::Root;
use task::Task;
use tsa_engine::Interrupt;

use crate::bound::Node;
use crate::bound::start::{self, Duals};
use crate::certificate::Tree;
use crate::heuristic::Heuristic;
use crate::incumbent::Incumbent;
use crate::scaled::{ScaledCosts, Site, Value};
use crate::workers::Workers;

pub(crate) struct BranchAndBound<'a> {
    scaled: &'a ScaledCosts<'a>,
    workers: &'a Workers,
    level: Level,
    /// About how many sites a good plan opens.
    plan_size: usize,
    /// With capacities, the customers' step weights.
    weights: Arc<[f64]>,
    /// Whether pseudo-costs are learnt from the nodes with precise bounds.
    learns: bool,
    strategy: Strategy,
    explorers: Vec<Option<Explorer<'a>>>,
    root: Option<Root>,
    /// The root after its latest pass.
    relaxed: Arc<Node>,
    root_usage: Option<Vec<(Site, f32)>>,
    /// The least bound of what was cut away at the root.
    discarded_at_root: Value,
    branches: Branches,
    regions: Option<Regions<'a>>,
    cutting: Cutting<'a>,
    root_work: u64,
    tasks_per_round: usize,
}

impl<'a> BranchAndBound<'a> {
    /// `plan` and `duals` only shape the first steps; they need not be good.
    pub(crate) fn new(
        scaled: &'a ScaledCosts<'a>,
        plan: &[Site],
        duals: Option<&Duals>,
        workers: &'a Workers,
        level: Level,
    ) -> Self {
        let root = Root::new(start::root(scaled, plan, duals), duals.is_some());
        let cutting = if scaled.uses(Heuristic::Cuts) { Cutting::Unsized } else { Cutting::Never };
        Self { cutting, ..Self::from_root(scaled, root, plan.len(), workers, level) }
    }

    fn from_root(
        scaled: &'a ScaledCosts<'a>,
        root: Root,
        plan_size: usize,
        workers: &'a Workers,
        level: Level,
    ) -> Self {
        let node = &root.node;
        let has_capacities = scaled.kind.amounts().is_some() && node.program.is_none();
        Self {
            scaled,
            workers,
            level,
            plan_size,
            weights: if has_capacities { start::weights(scaled, plan_size) } else { Arc::default() },
            learns: !has_capacities,
            strategy: Strategy { wants_dives: has_capacities, ..Strategy::default() },
            explorers: workers.scratch(),
            branches: Branches::new(Frontier::new(FRONTIER_BYTES, node)),
            relaxed: Arc::new(node.clone()),
            root: Some(root),
            root_usage: None,
            discarded_at_root: Value::MAX,
            regions: None,
            cutting: Cutting::Never,
            root_work: 0,
            tasks_per_round: TASKS_PER_ROUND,
        }
    }

    /// Makes it go depth first, in short rounds, for a caller who wants good plans soon rather than a proof.
    pub(crate) fn for_plans(self) -> Self {
        Self { tasks_per_round: FEWEST_TASKS as usize, cutting: Cutting::Never, ..self }
    }

    /// Has it write every step down from the start, and do without what cannot be.
    pub(crate) fn record(&mut self, tree: Tree) {
        (self.branches.tree, self.cutting) = (Some(tree), Cutting::Never);
    }

    /// Hands over the tree, if that is written down.
    pub(crate) fn finish(self) {
        let bound = self.lower_bound();
        self.branches.tree.into_iter().for_each(|tree| tree.finish(bound));
    }

    /// Keeps the open nodes from taking more memory than they do now.
    pub(crate) fn save_memory(&mut self) {
        self.branches.frontier.stop_growing();
        self.cutting.save_memory();
    }

    /// No plan costs less than both this and the incumbent. Infinite if there is no other plan.
    pub(crate) fn lower_bound(&self) -> f64 {
        let by_regions = self.regions.as_ref().map_or(Value::MIN, |regions| regions.bound.min(self.discarded_at_root));
        let value = self.open_bound().min(self.branches.discarded).max(by_regions);
        let bound =
            if value >= self.scaled.scale.plan_limit { f64::INFINITY } else { self.scaled.scale.least_cost(value) };
        bound.min(self.branches.solved_bound).max(self.cutting.tree().map_or(f64::NEG_INFINITY, Self::lower_bound))
    }

    fn open_bound(&self) -> Value {
        self.root.as_ref().map_or(self.branches.frontier.least_bound(), |root| root.node.bound)
    }

    /// The same, or that of the regions if it is higher.
    fn own_bound(&self) -> Value {
        self.open_bound().max(self.regions.as_ref().map_or(Value::MIN, |regions| regions.bound))
    }

    /// Whether no node is left to look at.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.root.is_none() && self.branches.frontier.is_empty()
    }

    /// The share of the root's gap that branching has yet to close; `None` while still at the root.
    pub(crate) fn gap_left(&self, incumbent: &Incumbent) -> Option<f64> {
        let gap = |bound: Value| incumbent.cutoff.saturating_sub(bound).max(1) as f64;
        let bound = self.own_bound().max(self.cutting.tree().map_or(Value::MIN, Self::own_bound));
        self.root.is_none().then(|| gap(bound) / gap(self.relaxed.bound))
    }

    /// Whether the root's last pass closed a good share of the gap. While that lasts, the relaxation is nearly integral
    /// and its hints beat any plan that the search finds alone, as on maps.
    pub(crate) fn is_closing_in(&self) -> bool {
        self.root.as_ref().is_some_and(|root| root.is_closing_in)
    }

    /// After a pass at the root, each site's usage.
    pub(crate) fn take_root_usage(&mut self) -> Option<Vec<(Site, f32)>> {
        self.root_usage.take()
    }

    /// The root with its best multipliers, once branching has begun.
    pub(crate) fn relaxed_root(&self) -> Option<&Arc<Node>> {
        self.root.is_none().then_some(&self.relaxed)
    }

    /// The root again, where dives from it are the best source of new plans: with capacities or linear rows, and on a
    /// map of many sites, where a random plan is far from any good one.
    pub(crate) fn guiding_root(&self) -> Option<&Arc<Node>> {
        self.relaxed_root().filter(|_| self.strategy.wants_dives && self.scaled.uses(Heuristic::Dives))
    }

    /// Whether the root has left a gap so narrow that it takes precise bounds to close, as on maps.
    pub(crate) fn has_narrow_gap(&self) -> bool {
        self.root.is_none() && self.strategy.matrix.is_none()
    }

    pub(crate) fn root_work(&self) -> u64 {
        self.root_work
    }

    /// The root's latest multipliers, once they are past the first passes, in which they oscillate.
    pub(crate) fn steady_multipliers(&self) -> Option<&[f64]> {
        self.root.as_ref().is_none_or(Root::is_steady).then_some(&self.relaxed.multipliers)
    }

    /// What the root has found so far, for a similar problem to start from.
    pub(crate) fn duals(&self) -> Duals {
        Duals::of(self.scaled, &self.relaxed)
    }

    pub(crate) fn nodes(&self) -> u64 {
        1 + self.branches.nodes
            + self.regions.as_ref().map_or(0, |regions| regions.nodes)
            + self.cutting.tree().map_or(0, Self::nodes)
    }

    /// A rough count of the nanoseconds spent, the same on any machine and any number of threads.
    pub(crate) fn work(&self) -> u64 {
        self.own_work() + self.cutting.tree().map_or(0, Self::work)
    }

    /// The same, but with only a part of the branch and cut's, which finds plans of its own. The search's share is of this.
    pub(crate) fn work_to_match(&self) -> u64 {
        self.own_work() + self.cutting.tree().map_or(0, Self::work) / MATCHED_DIVISOR
    }

    fn own_work(&self) -> u64 {
        self.branches.work + self.regions.as_ref().map_or(0, |regions| regions.work)
    }

    /// Does one pass at the root, one round of nodes, or one in the regions. Returns hints: sets of sites that the
    /// relaxation favours.
    pub(crate) fn advance(&mut self, incumbent: &mut Incumbent, interrupt: &Interrupt) -> Vec<Vec<Site>> {
        if let Some(tree) = self.cutting_if_due(incumbent) {
            let _span = tracing::debug_span!("cutting").entered();
            return tree.advance(incumbent, interrupt);
        }
        let round_work = (self.own_work() / ROUND_DIVISOR).clamp(*ROUND_WORK.start(), *ROUND_WORK.end());
        self.strategy.wants_regions &= self.branches.tree.is_none();
        if self.strategy.wants_regions && self.branches.nodes >= NODES_BEFORE_REGIONS && incumbent.cost.is_finite() {
            self.strategy.wants_regions = false;
            self.regions =
                Some(Regions::new(self.scaled, self.workers, self.level, &self.relaxed, incumbent, interrupt));
            tracing::debug!(largest = self.regions.as_ref().map(Regions::largest_share), "split into regions");
        }
        let is_stuck =
            self.branches.nodes > STUCK_NODES && self.gap_left(incumbent).is_some_and(|left| left > STUCK_GAP);
        let shares = REGIONS_SHARES.into_iter().chain(is_stuck.then_some(STUCK_SHARE));
        if let Some(regions) = self.regions.as_mut().filter(|regions| !regions.is_spent)
            && let Some(share) = shares
                .filter(|&(largest, _)| regions.largest_share() <= largest)
                .map(|(_, share)| share)
                .reduce(f64::max)
            && regions.work as f64 <= share * self.branches.work as f64
        {
            return regions.advance(incumbent, round_work, interrupt).into_iter().collect();
        }
        let (is_at_root, mut tasks) = match self.root.take() {
            Some(root) => (true, vec![self.pass_root(root, incumbent, interrupt)]),
            None => (false, self.run_round(round_work, incumbent, interrupt)),
        };
        let hints = tasks.iter_mut().filter_map(|task| task.hint.take()).take(HINTS_PER_ROUND).collect();
        self.branches.absorb(tasks, incumbent);
        if is_at_root {
            (self.discarded_at_root, self.root_work) = (self.branches.discarded, self.branches.work);
        }
        hints
    }

    fn pass_root(&mut self, mut root: Root, incumbent: &Incumbent, interrupt: &Interrupt) -> Task {
        let mut task =
            Task { may_dive: self.is_dive_due(), slot: root.node.slot, ..self.branches.task(Vec::new(), incumbent) };
        let new_explorer = || Explorer::for_node(self.scaled, &self.relaxed, &self.weights, self.level);
        let explorer = self.explorers[0].get_or_insert_with(new_explorer);
        let pass = root.pass(explorer, &mut task, interrupt);
        self.relaxed = Arc::new(root.node.clone());
        let Some(pass) = pass else { return task };
        self.root_usage = Some(explorer.estimate.usage_of(&root.node).collect());
        if !root.is_idle() {
            self.branches.record(task.steps.take(), task.slot, std::slice::from_mut(&mut root.node));
            self.root = Some(root);
            return task;
        }
        self.strategy = explorer.solver.strategy(&root.node, &pass, self.plan_size);
        tracing::debug!(free = root.node.free.len(), coarse = self.strategy.matrix.is_some(), "branching");
        self.branches.frontier = Frontier::new(FRONTIER_BYTES, &root.node);
        explorer.branch(root.node, &mut task, interrupt);
        task
    }

    fn is_dive_due(&self) -> bool {
        (self.branches.dive_work as f64) < DIVE_SHARE * self.branches.work as f64
    }

    fn run_round(&mut self, round_work: u64, incumbent: &Incumbent, interrupt: &Interrupt) -> Vec<Task> {
        let Branches { nodes, work, .. } = self.branches;
        // One node can take longer than a round should, and the search must not wait for dozens.
        let affordable = *ROUND_WORK.end() / (work / (nodes + 1)).max(1);
        let most = match self.strategy.matrix {
            Some(_) => u64::MAX,
            None if self.learns => affordable.min(nodes / LEARNING_DIVISOR),
            None => affordable,
        };
        let count = most.max(FEWEST_TASKS).min(self.tasks_per_round as u64);
        let nodes: Vec<Node> = std::iter::from_fn(|| self.branches.frontier.pop()).take(count as usize).collect();
        let mut tasks: Vec<Task> = nodes.into_iter().map(|node| self.branches.task(vec![node], incumbent)).collect();
        if let Some(first) = tasks.first_mut() {
            first.may_dive = self.is_dive_due();
        }
        self.workers.share(&mut self.explorers, tasks.iter_mut(), |explorer, task| {
            let new_explorer = || Explorer::for_node(self.scaled, &self.relaxed, &self.weights, self.level);
            let explorer = explorer.get_or_insert_with(new_explorer);
            explorer.solver.adopt(&self.strategy);
            explorer.explore(task, round_work / count, interrupt);
        });
        tasks
    }
}
