//! Nodes of the branch and cut, for any kind of problem: bounded by the simplex method and rounds of cuts.

mod branching;
mod plans;

use std::sync::Arc;

use tsa_engine::Interrupt;

use super::capacitated::CapacitatedNodes;
use super::node_solver::{NodeSolver, RootPass, Stage, Strategy};
use super::parameters::linear::{
    IDLE_ROUNDS, IDLE_SHARE, MOST_ROOT_ROUNDS, NODE_ROUND_SHARE, NODE_TABLEAU_ROWS, NODE_WORK_LIMIT, PASS_WORK,
    ROOT_TABLEAU_ROWS,
};
use super::task::Task;
use crate::bound::{Decision, Estimate, NO_PLAN, Node};
use crate::linear::Row;
use crate::program::{Optimum, Program, Solved};
use crate::scaled::{ScaledCosts, Site, Value};

pub(super) struct LinearNodes<'a> {
    scaled: &'a ScaledCosts<'a>,
    /// With capacities, it prices sets of sites.
    capacitated: Option<CapacitatedNodes<'a>>,
    /// That of the last node.
    optimum: Option<Box<Optimum>>,
    /// The root's bound after each round of cuts, and those cuts.
    root_bounds: Vec<Value>,
    root_cuts: Vec<Arc<Row>>,
    is_root_done: bool,
}

impl<'a> LinearNodes<'a> {
    pub(super) fn new(scaled: &'a ScaledCosts<'a>, capacitated: Option<CapacitatedNodes<'a>>) -> Self {
        Self { scaled, capacitated, optimum: None, root_bounds: Vec::new(), root_cuts: Vec::new(), is_root_done: false }
    }

    /// The node's program, with all that the node has decided. `None` if that contradicts itself.
    fn program_of(&self, node: &Node) -> Option<Program> {
        let mut program = Program::clone(node.program.as_ref().expect("a node of the branch and cut has a program"));
        let is_possible = program.decide_sites(self.scaled, &node.open, &node.free)
            && node.decisions.last().is_none_or(|&Decision { customer, site, is_served }| {
                let pair = program.pairs()[customer as usize].iter().find(|pair| pair.site == site);
                program.fix(pair.expect("only pairs of the program are decided").column, is_served)
            });
        is_possible.then_some(program)
    }

    /// One round of cuts, or the rest of the last one's solve.
    fn pass_root(&mut self, program: &mut Program, task: &mut Task, interrupt: &Interrupt) -> Solved {
        let (scaled, work_limit) = (self.scaled, task.work + PASS_WORK);
        let mut solved = program.solve(scaled, task.incumbent.cutoff, &mut task.work, work_limit, interrupt);
        let Solved::Open(optimum) = &mut solved else { return solved };
        // A solve that has given up before its work was spent would only do so again.
        self.is_root_done |= !optimum.is_finished && task.work < work_limit;
        if !optimum.is_finished || self.is_root_done {
            return solved;
        }
        self.root_bounds.push(optimum.bound.value);
        let (rounds, bound) = (self.root_bounds.len(), optimum.bound.value);
        // The incumbent may be poor, so no more of the gap counts than the cuts have gained.
        let gap = (task.incumbent.cutoff - bound).min(bound - self.root_bounds[0]);
        let is_idle = rounds > IDLE_ROUNDS
            && (bound - self.root_bounds[rounds - 1 - IDLE_ROUNDS]) as f64 <= IDLE_SHARE * gap as f64;
        let cuts = if is_idle || rounds > MOST_ROOT_ROUNDS {
            Vec::new()
        } else {
            program.cuts(scaled, optimum, ROOT_TABLEAU_ROWS, &mut task.work)
        };
        let (rows, entries) = (program.relaxation.rows().len(), program.relaxation.entries());
        tracing::trace!(bound = scaled.scale.least_cost(bound), cuts = cuts.len(), rows, entries, "cut");
        self.is_root_done = cuts.is_empty();
        task.may_dive = self.is_root_done || task.may_dive && task.incumbent.cost.is_infinite();
        if self.is_root_done {
            program.keep_cuts(&self.root_cuts);
        } else {
            program.drop_slack_rows();
            program.add_cuts(&cuts);
            self.root_cuts.extend(cuts);
        }
        solved
    }

    /// Rounds of cuts follow for as long as each closes a good share of the gap.
    fn solve_node(&self, program: &mut Program, task: &mut Task, interrupt: &Interrupt) -> Solved {
        let (scaled, cutoff, work_limit) = (self.scaled, task.incumbent.cutoff, task.work + NODE_WORK_LIMIT);
        let (mut cuts, mut before) = (Vec::new(), None);
        loop {
            program.drop_slack_rows();
            program.add_cuts(&cuts);
            let mut solved = program.solve(scaled, cutoff, &mut task.work, work_limit, interrupt);
            let Solved::Open(optimum) = &mut solved else { return solved };
            let bound = optimum.bound.value;
            let has_paid =
                before.is_none_or(|before| (bound - before) as f64 >= NODE_ROUND_SHARE * (cutoff - before) as f64);
            if !optimum.is_finished || !has_paid {
                return solved;
            }
            (cuts, before) = (program.cuts(scaled, optimum, NODE_TABLEAU_ROWS, &mut task.work), Some(bound));
            if cuts.is_empty() {
                return solved;
            }
        }
    }
}

impl NodeSolver for LinearNodes<'_> {
    fn raise_bound(
        &mut self,
        node: &mut Node,
        estimate: &mut Estimate,
        task: &mut Task,
        stage: Stage,
        interrupt: &Interrupt,
    ) {
        (estimate.bound, estimate.work) = (NO_PLAN, 0);
        let Some(mut program) = self.program_of(node) else { return };
        let solved = match stage {
            Stage::Root { .. } => self.pass_root(&mut program, task, interrupt),
            Stage::Branch => self.solve_node(&mut program, task, interrupt),
        };
        let optimum = match solved {
            Solved::Open(optimum) => optimum,
            Solved::Closed(bound) => return estimate.bound = bound,
            Solved::Infeasible => return,
        };
        let Optimum { point, bound, is_finished, .. } = &*optimum;
        if *is_finished {
            self.try_point(&program, point, task, interrupt);
            if std::mem::take(&mut task.may_dive) {
                self.dive(program.clone(), point.clone(), task, interrupt);
            }
        }

        estimate.bound = bound.value;
        estimate.reduced_costs = node.free.iter().map(|&site| bound.reduced_costs[site as usize]).collect();
        estimate.usage = node.free.iter().map(|&site| point[site as usize] as f32).collect();
        // Reduced-cost fixing of the other integer columns. The explorer fixes the sites.
        for (column, &reduced) in (0..).zip(&bound.reduced_costs).skip(self.scaled.site_count()) {
            if program.relaxation.is_free_integer(column) && task.discards(bound.value + reduced.abs()) {
                _ = program.relaxation.fix(column, reduced < 0);
            }
        }
        (node.program, self.optimum) = (Some(program.into()), Some(optimum));
    }

    fn favoured_sites(&self, node: &Node, estimate: &Estimate) -> Vec<Site> {
        estimate.usage_of(node).filter(|&(_, usage)| usage >= 0.5).map(|(site, _)| site).collect()
    }

    fn solve_decided(&mut self, node: &mut Node, task: &mut Task, interrupt: &Interrupt) -> bool {
        let Some(capacitated) = &mut self.capacitated else {
            task.price(self.scaled, &node.open);
            return true;
        };
        capacitated.solve_decided(node, task, interrupt)
    }

    fn branch(&mut self, node: Node, task: &mut Task, interrupt: &Interrupt) -> Option<Node> {
        self.split(node, task, interrupt)
    }

    fn was_precise(&self) -> bool {
        true
    }

    fn is_root_idle(&self, _: &RootPass) -> bool {
        self.is_root_done
    }

    fn strategy(&self, _: &Node, _: &RootPass, _: usize) -> Strategy {
        Strategy::default()
    }
}
