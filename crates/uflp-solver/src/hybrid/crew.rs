//! One local search a thread.

use std::sync::atomic::{AtomicUsize, Ordering};

use fearless_simd::{Level, dispatch};
use tsa_engine::Interrupt;

use super::Plan;
use super::costs::{Amount, Costs, Narrow};
use super::walk::Walker;
use crate::grid::Grid;
use crate::workers::Workers;

/// Improves plans on all threads.
pub(super) trait Improve {
    /// Returns how many plans from the front were improved before the interrupt: at least one.
    fn improve(&mut self, plans: &mut [Plan], interrupt: &Interrupt) -> usize;
}

pub(super) fn hire<'a>(
    grid: &'a Grid<'a>,
    narrow: Option<&'a Narrow>,
    workers: &'a Workers,
    level: Level,
) -> Box<dyn Improve + 'a> {
    match narrow {
        Some(narrow) => Box::new(Crew { grid, costs: narrow.costs(), workers, level, walkers: workers.scratch() }),
        None => Box::new(Crew { grid, costs: Costs::wide(grid), workers, level, walkers: workers.scratch() }),
    }
}

struct Crew<'a, A> {
    grid: &'a Grid<'a>,
    costs: Costs<'a, A>,
    workers: &'a Workers,
    level: Level,
    walkers: Vec<Option<Walker<'a, A>>>,
}

impl<A: Amount> Improve for Crew<'_, A> {
    fn improve(&mut self, plans: &mut [Plan], interrupt: &Interrupt) -> usize {
        let Self { grid, costs, level, .. } = *self;
        let improved = AtomicUsize::new(0);
        let jobs = plans.iter_mut().enumerate().take_while(|&(index, _)| index == 0 || interrupt.check().is_none());
        self.workers.share(&mut self.walkers, jobs, |walker, (_, plan)| {
            let walker = walker.get_or_insert_with(|| Walker::new(grid, costs));
            dispatch!(level, simd => walker.improve(simd, plan, interrupt));
            improved.fetch_add(1, Ordering::Relaxed);
        });
        improved.into_inner()
    }
}
