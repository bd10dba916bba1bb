//! When the branch and cut runs.
//!
//! It is the same branch and bound from the same root, with [linear nodes](super::linear). Those take ten to a hundred
//! times as long as Lagrangian ones, but their bound is the exact optimum of a relaxation that cuts have tightened. So it
//! starts only where a proof is slow to come, and its share of the work then grows with the lead of its lower bound.

use super::BranchAndBound;
use super::parameters::cutting::{
    HEAD_START, HEAD_START_PER_ENTRY, LEADING_SHARE, LEVEL_SHARE, MOST_ENTRIES, ROOT_SHARE, ROOT_TRIAL, TRAILING_SHARE,
};
use super::root::Root;
use crate::bound::Node;
use crate::heuristic::Heuristic;
use crate::incumbent::Incumbent;
use crate::program::{Program, Scope};

/// What a coefficient of the relaxation takes on one thread, with its share of the factors and the cuts.
const BYTES_PER_ENTRY: usize = 200;

pub(super) enum Cutting<'a> {
    /// The size of its relaxation has not been looked at yet.
    Unsized,
    /// It starts at this work of the Lagrangian tree.
    Waiting(u64),
    Running {
        tree: Box<BranchAndBound<'a>>,
        /// The work that it may have done by the other's next turn, and the other's work when that was last worked out.
        credit: f64,
        others_work: u64,
        /// The other's work when it started.
        start: u64,
    },
    Never,
}

impl<'a> Cutting<'a> {
    pub(super) fn tree(&self) -> Option<&BranchAndBound<'a>> {
        match self {
            Self::Running { tree, .. } => Some(tree),
            _ => None,
        }
    }

    pub(super) fn save_memory(&mut self) {
        match self {
            Self::Running { tree, .. } => tree.save_memory(),
            _ => *self = Self::Never,
        }
    }
}

impl<'a> BranchAndBound<'a> {
    /// The branch and cut, if it is its turn.
    pub(super) fn cutting_if_due(&mut self, incumbent: &Incumbent) -> Option<&mut Self> {
        let work = self.own_work();
        let runs_alone = !self.scaled.uses(Heuristic::LagrangianTree);
        match self.cutting {
            Cutting::Unsized if runs_alone => self.cutting = self.started(incumbent),
            _ if self.root.is_some() => {}
            Cutting::Unsized if work >= self.root_work + HEAD_START => self.cutting = self.sized(incumbent),
            Cutting::Waiting(start) if work >= start => self.cutting = self.started(incumbent),
            _ => {}
        }
        let lead = self.cutting.tree().map(|tree| self.progress(tree, incumbent) / self.progress(self, incumbent))?;
        let Cutting::Running { tree, credit, others_work, start } = &mut self.cutting else { return None };
        let share = match tree.root {
            Some(_) if tree.work() < ROOT_TRIAL * *start => ROOT_SHARE,
            Some(_) => (LEVEL_SHARE * lead * lead).clamp(LEVEL_SHARE, ROOT_SHARE),
            None => (LEVEL_SHARE * lead * lead).clamp(TRAILING_SHARE, LEADING_SHARE),
        };
        *credit += share * (work - std::mem::replace(others_work, work)) as f64;
        ((runs_alone || *credit >= tree.work() as f64) && !tree.is_exhausted()).then_some(tree)
    }

    /// How much of the root's gap one of the two trees has closed, for each unit that it has left open.
    fn progress(&self, tree: &Self, incumbent: &Incumbent) -> f64 {
        let bound = tree.own_bound().min(tree.branches.discarded);
        let (closed, open) = (bound.saturating_sub(self.relaxed.bound), incumbent.cutoff.saturating_sub(bound));
        closed.max(1) as f64 / open.max(1) as f64
    }

    fn scope(&self, incumbent: &Incumbent) -> Scope<'_> {
        let Node { open, free, counts, multipliers, .. } = &*self.relaxed;
        Scope { open, free, counts: *counts, multipliers, cutoff: incumbent.cutoff }
    }

    fn sized(&self, incumbent: &Incumbent) -> Cutting<'a> {
        let entries = Program::entries(self.scaled, &self.scope(incumbent));
        tracing::debug!(entries, "sized the relaxation");
        let fits = || self.workers.memory.check(entries * BYTES_PER_ENTRY * self.workers.threads()).is_ok();
        if entries > MOST_ENTRIES || !fits() {
            return Cutting::Never;
        }
        Cutting::Waiting(self.root_work + HEAD_START_PER_ENTRY * entries as u64)
    }

    fn started(&self, incumbent: &Incumbent) -> Cutting<'a> {
        let program = Program::new(self.scaled, &self.scope(incumbent));
        let root = Root::new(Node { program: Some(program.into()), ..Node::clone(&self.relaxed) }, false);
        let mut tree = Self::from_root(self.scaled, root, self.plan_size, self.workers, self.level);
        // The Lagrangian root and the program have left out plans from this value on.
        tree.branches.discarded = incumbent.cutoff;
        let start = self.own_work();
        Cutting::Running { tree: tree.into(), credit: start as f64, others_work: start, start }
    }
}
