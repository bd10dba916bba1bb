//! One region: a small branch and bound for each number of sites that it might open.

use std::sync::Arc;

use fearless_simd::Level;
use tsa_engine::Interrupt;
use uflp_core::CountRange;

use super::counts::NONE;
use crate::bound::{Estimate, Node, Pace, Proximal};
use crate::branch_and_bound::branches::Branches;
use crate::branch_and_bound::explorer::Explorer;
use crate::branch_and_bound::frontier::Frontier;
use crate::branch_and_bound::parameters::regions_region::{FRONTIER_BYTES, SCOUTING_SWEEPS, SLICE_DIVISOR, SLICE_WORK};
use crate::incumbent::Incumbent;
use crate::scaled::{ScaledCosts, Value};

pub(super) struct Region {
    scaled: ScaledCosts<'static>,
    pub(super) options: Vec<Count>,
    nodes: u64,
    work: u64,
}

/// The region's plans that open just so many sites, or all its plans if sites are not counted.
pub(super) struct Count {
    pub(super) count: usize,
    branches: Branches,
    incumbent: Incumbent,
}

impl Region {
    /// `root` has every plan of the region, and the lower bound of the whole problem's multipliers. Counts that would
    /// lift that by `gap` are left out.
    pub(super) fn new(
        scaled: ScaledCosts<'static>,
        root: Node,
        is_counted: bool,
        gap: Value,
        interrupt: &Interrupt,
    ) -> Self {
        let (mut options, mut work) = (Vec::new(), 0);
        if !is_counted {
            options.push(Count::new(&scaled, 0, root));
            return Self { scaled, options, nodes: 0, work };
        }
        let (sites, cutoff) = (scaled.site_count(), root.bound + gap);
        let (mut method, mut estimate) = (Proximal::new(&scaled), Estimate::default());
        let usual = (root.usage.iter().sum::<f32>().round() as usize).min(sites);
        let upwards: Vec<_> = (usual..=sites).map(|count| (count, CountRange { fewest: count, most: sites })).collect();
        let downwards = (0..usual).rev().map(|count| (count, CountRange::up_to(count))).collect();
        for ranges in [upwards, downwards] {
            let mut node = root.clone();
            // Each range holds all that follow, so the first that is out of the question ends the walk.
            for (count, range) in ranges {
                node.counts = range;
                method.raise_bound(
                    &mut node,
                    &mut estimate,
                    cutoff,
                    &mut Pace { sweeps: SCOUTING_SWEEPS, ..Pace::NODE },
                    interrupt,
                );
                (node.bound, work) = (node.bound.max(estimate.bound), work + estimate.work);
                if node.bound >= cutoff {
                    break;
                }
                options.push(Count::new(&scaled, count, Node { counts: CountRange::exactly(count), ..node.clone() }));
            }
        }
        Self { scaled, options, nodes: 0, work }
    }

    pub(super) fn size(&self) -> usize {
        self.scaled.values.len()
    }

    /// Branches on one option for a while. Nothing that lifts its bound by `gap` need be looked at.
    pub(super) fn explore(&mut self, option: usize, gap: Value, level: Level, interrupt: &Interrupt) {
        let option = &mut self.options[option];
        option.incumbent.cutoff = option.incumbent.cutoff.min(option.bound() + gap);
        let Count { branches, incumbent, .. } = option;
        let (mut explorer, (nodes, work)) =
            (Explorer::new(&self.scaled, &Arc::default(), level), (branches.nodes, branches.work));
        let end = work + (work / SLICE_DIVISOR).clamp(*SLICE_WORK.start(), *SLICE_WORK.end());
        while branches.work < end
            && interrupt.check().is_none()
            && let Some(node) = branches.frontier.pop()
        {
            let mut task = branches.task(vec![node], incumbent);
            explorer.explore(&mut task, 1, interrupt);
            branches.absorb(vec![task], incumbent);
        }
        (self.nodes, self.work) = (self.nodes + branches.nodes - nodes, self.work + branches.work - work);
    }

    /// The nodes and the work since the last call.
    pub(super) fn take_effort(&mut self) -> (u64, u64) {
        (std::mem::take(&mut self.nodes), std::mem::take(&mut self.work))
    }
}

impl Count {
    fn new(scaled: &ScaledCosts<'_>, count: usize, root: Node) -> Self {
        let mut branches = Branches::new(Frontier::new(FRONTIER_BYTES, &root));
        branches.frontier.push(root);
        Self { count, branches, incumbent: Incumbent::none(scaled, 0.0) }
    }

    /// None of its plans has a lower value.
    pub(super) fn bound(&self) -> Value {
        self.branches.least_bound().min(self.best_value())
    }

    pub(super) fn best_value(&self) -> Value {
        self.incumbent.value.min(NONE)
    }

    pub(super) fn best_sites(&self) -> impl Iterator<Item = usize> {
        self.incumbent.solution.open_sites()
    }

    pub(super) fn is_open(&self) -> bool {
        !self.branches.frontier.is_empty()
    }
}
