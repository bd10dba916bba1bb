//! The least level at which a plan exists, such as a radius or a count, by bisection.
//!
//! Near the answer one level can take longer to settle than all the others together. So each try has a budget of work.
//! A level that stays unsettled is passed over, until only such levels are left and the budget grows.

use tsa_engine::Interrupt;

use super::parameters::levels::{BUDGET_GROWTH, FIRST_BUDGET};
use crate::outcome::{Finding, gap_percent};
use crate::{Control, Settings, SolveError, StopReason};

pub(super) enum Verdict {
    /// The best plan is now at or below the level.
    Reached,
    /// No plan is below this, which is above the level.
    Impossible(f64),
    Unsettled,
    /// The step was stopped for want of memory, which a larger budget would not cure.
    OutOfMemory,
}

impl Verdict {
    /// For a step that has neither reached its level nor ruled it out.
    pub(super) fn of_unfinished(step: &Finding) -> Self {
        if step.stopped_by == StopReason::Memory { Self::OutOfMemory } else { Self::Unsettled }
    }
}

pub(super) trait Levels {
    /// The lowest level above this one at which anything can change.
    fn next_above(&self, level: f64) -> f64;

    /// Looks for a plan at or below `level`. It counts its effort in `best`, and puts any better plan there.
    fn settle(
        &mut self,
        level: f64,
        budget: u64,
        best: &mut Finding,
        control: &mut Control<'_>,
    ) -> Result<Verdict, SolveError>;
}

/// `best` has a lower bound, and a plan unless its cost is infinite. No plan's level is above `highest`.
pub(super) fn bisect(
    levels: &mut impl Levels,
    mut best: Finding,
    highest: f64,
    settings: &Settings,
    control: &mut Control<'_>,
) -> Result<Finding, SolveError> {
    let interrupt = &super::clock(settings, control);
    let mut bound = best.lower_bound.unwrap_or(f64::MIN);
    // The levels from the bound up to this one are passed over.
    let (mut untried, mut budget) = (bound, FIRST_BUDGET);
    loop {
        bound = if bound > highest { f64::INFINITY } else { bound };
        best.lower_bound = Some(bound);
        control.report_finding(&best);
        if let Some(stopped_by) = reason_to_stop(&best, bound, settings, interrupt) {
            return Ok(Finding { stopped_by, ..best });
        }
        untried = untried.max(bound);
        if untried >= best.cost || untried > highest {
            (untried, budget) = (bound, budget.saturating_mul(BUDGET_GROWTH));
        }
        let level =
            if best.cost.is_finite() { untried.midpoint(best.cost).min(best.cost.next_down()) } else { highest };
        match levels.settle(level, budget, &mut best, &mut control.without_observers()) {
            Ok(Verdict::Reached) => {}
            Ok(Verdict::Impossible(least)) => bound = bound.max(least),
            Ok(Verdict::Unsettled) => untried = levels.next_above(level),
            Ok(Verdict::OutOfMemory) => return Ok(Finding { stopped_by: StopReason::Memory, ..best }),
            Err(error) => return best.survive(error),
        }
    }
}

fn reason_to_stop(best: &Finding, bound: f64, settings: &Settings, interrupt: &Interrupt) -> Option<StopReason> {
    if bound >= best.cost {
        Some(StopReason::Proof)
    } else if best.cost.is_finite() && settings.gap.is_some_and(|gap| gap_percent(best.cost, bound) <= gap) {
        Some(StopReason::Gap)
    } else if settings.for_engine().target.is_some_and(|target| best.cost <= target) {
        Some(StopReason::Target)
    } else if settings.max_evaluations.is_some_and(|budget| best.evaluations >= budget) {
        Some(StopReason::Evaluations)
    } else {
        interrupt.check().map(StopReason::from)
    }
}
