//! Plans from the branch and cut: its integral points, and dives from the others.

use tsa_engine::{Interrupt, Random};

use super::LinearNodes;
use crate::allocation::Allocation;
use crate::branch_and_bound::parameters::linear::{DIVE_NOISE, DIVE_WORK_LIMIT, SURE_USAGE};
use crate::branch_and_bound::task::Task;
use crate::linear::is_fractional;
use crate::program::{Pair, Program, Solved};
use crate::scaled::{Amounts, Site};

impl LinearNodes<'_> {
    /// Tries a point as a plan, if its sites are integral.
    pub(super) fn try_point(&mut self, program: &Program, point: &[f64], task: &mut Task, interrupt: &Interrupt) {
        let (scaled, usage) = (self.scaled, &point[..self.scaled.site_count()]);
        if usage.iter().copied().any(is_fractional) {
            return;
        }
        let mut open: Vec<Site> = (0..).zip(usage).filter(|(_, usage)| **usage > 0.5).map(|(site, _)| site).collect();
        let Some(capacitated) = &mut self.capacitated else {
            scaled.add_fallbacks(&mut open);
            return task.price(scaled, &open);
        };
        match scaled.kind.amounts().and_then(|amounts| single_sourced(amounts, program, point, &open)) {
            Some(allocation) => task.incumbent.consider_allocation(scaled, &allocation.into()),
            None => capacitated.try_sites(&open, u64::MAX, task, interrupt),
        }
    }

    /// Fractional diving: opens the site of about the highest usage, solves again, and so on until all are integral. A
    /// site that leads nowhere is closed instead.
    pub(super) fn dive(&mut self, mut program: Program, mut point: Vec<f64>, task: &mut Task, interrupt: &Interrupt) {
        let (scaled, work_before) = (self.scaled, task.work);
        let mut random = Random::new(task.work);
        let work_limit = work_before + DIVE_WORK_LIMIT;
        let mut solve = |program: &mut Program, fixings: &[u32], value: bool| {
            fixings.iter().all(|&site| program.fix(site, value)).then_some(())?;
            match program.solve(scaled, task.incumbent.cutoff, &mut task.work, work_limit, interrupt) {
                Solved::Open(optimum) if optimum.is_finished => Some(optimum.point),
                _ => None,
            }
        };
        loop {
            let fractional = (0..scaled.site_count() as u32).filter(|&site| is_fractional(point[site as usize]));
            let noisy = fractional.clone().map(|site| (point[site as usize] + DIVE_NOISE * random.unit(), site));
            let Some((_, best)) = noisy.max_by(|one, other| one.0.total_cmp(&other.0)) else { break };
            let sure: Vec<u32> = fractional.filter(|&site| site == best || point[site as usize] > SURE_USAGE).collect();
            program.drop_slack_rows();
            let before = program.clone();
            let opened = solve(&mut program, &sure, true);
            let closed = || {
                program = before;
                solve(&mut program, &[best], false)
            };
            let Some(next) = opened.or_else(closed) else { break };
            point = next;
        }
        self.try_point(&program, &point, task, interrupt);
        task.dive_work += task.work - work_before;
    }
}

/// The plan of a point that sends each customer to one site, within the limits on the loads.
fn single_sourced(amounts: &Amounts<'_>, program: &Program, point: &[f64], open: &[Site]) -> Option<Allocation> {
    let home = |pairs: &Vec<Pair>| {
        let is_home = |pair: &&Pair| point[pair.column as usize] > 0.999 && point[pair.site as usize] > 0.5;
        Some(pairs.iter().find(is_home)?.site)
    };
    let homes: Vec<Site> = program.pairs().iter().map(home).collect::<Option<_>>().filter(|_| amounts.is_single())?;
    amounts.keeps_loads(open, &homes).then(|| Allocation::single_sourced(amounts, open.to_vec(), homes))
}
