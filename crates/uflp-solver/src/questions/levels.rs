//! The least level at which a plan exists, such as a radius or a count, by bisection.
//!
//! Near the answer one level can take longer to settle than all the others together. So each try has a budget of work.
//! A level that stays unsettled is passed over, and after a few such the budget grows.

use tsa_engine::Interrupt;

use super::parameters::levels::{
    BUDGET_GROWTH, FIRST_BUDGET, HEAD_START, HOPEFUL_GAP, LEAST_RISE, NARROW_GAP, TRIES_ABOVE, TRIES_BELOW, WALK_SHARE,
};
use crate::outcome::{Finding, gap_percent};
use crate::workers::Workers;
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

    /// The lowest level that is the same problem as this one, as far as that is known.
    fn lowest_alike(&self, level: f64) -> f64 {
        level
    }

    /// Looks for a plan at or below `level`. It counts its effort in `best`, and puts any better plan there.
    fn settle(
        &mut self,
        level: f64,
        budget: u64,
        best: &mut Finding,
        control: &mut Control<'_>,
    ) -> Result<Verdict, SolveError>;

    /// Whether [`search`](Self::search) suits the rules.
    fn has_search(&self) -> bool;

    /// Looks for a plan below the best by local search alone, in walks of about so much work each.
    fn search(&mut self, work: u64, best: &mut Finding, workers: &Workers, interrupt: &Interrupt);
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
    let (mut round, workers) = (Round::new(FIRST_BUDGET, levels.has_search()), Workers::new(settings.threads));
    // The work of the steps that the search has had its share of.
    let mut matched = best.work + HEAD_START;
    loop {
        bound = if bound > highest { f64::INFINITY } else { bound };
        best.lower_bound = Some(bound);
        control.report_finding(&best);
        if let Some(stopped_by) = reason_to_stop(&best, bound, settings, interrupt) {
            return Ok(Finding { stopped_by, ..best });
        }
        if best.work > matched + FIRST_BUDGET && best.cost.is_finite() && round.has_search {
            levels.search((WALK_SHARE * (best.work - matched) as f64) as u64, &mut best, &workers, interrupt);
            matched = best.work;
            continue;
        }
        let Some(level) = round.next_level(bound, best.cost, highest).map(|level| levels.lowest_alike(level)) else {
            round = Round::new(round.budget.saturating_mul(BUDGET_GROWTH), round.has_search);
            continue;
        };
        tracing::debug!(level, round.budget, bound, cost = best.cost, "trying a level");
        match levels.settle(level, round.budget, &mut best, &mut control.without_observers()) {
            Ok(Verdict::Reached) => {}
            Ok(Verdict::Impossible(least)) => bound = bound.max(least),
            Ok(Verdict::Unsettled) => round.pass_over(level, levels.next_above(level)),
            Ok(Verdict::OutOfMemory) => return Ok(Finding { stopped_by: StopReason::Memory, ..best }),
            Err(error) => return best.survive(error),
        }
    }
}

/// The tries with one budget. The levels that they leave unsettled lie in one band, and bisection goes on below it for a
/// higher bound, and above it for a better plan.
struct Round {
    budget: u64,
    /// Whether better plans are left to a search.
    has_search: bool,
    /// The lowest unsettled level, and the lowest above all of them.
    band: Option<(f64, f64)>,
    /// How many more levels may stay unsettled below the band, and above it.
    tries_below: u32,
    tries_above: u32,
}

impl Round {
    fn new(budget: u64, has_search: bool) -> Self {
        let tries_above = if has_search { 1 } else { TRIES_ABOVE };
        Self { budget, has_search, band: None, tries_below: TRIES_BELOW, tries_above }
    }

    /// `None` once the round is over.
    fn next_level(&self, bound: f64, cost: f64, highest: f64) -> Option<f64> {
        if cost.is_infinite() {
            return self.band.is_none().then_some(highest);
        }
        // The level just below the plan is the hardest to rule out, but ends the proof.
        let cost = proving_level(cost);
        let (last, gap) = (cost.next_down(), gap_percent(cost, bound));
        let between = |low: f64, high: f64| low.midpoint(high).min(high.next_down());
        if self.budget > FIRST_BUDGET && gap < NARROW_GAP {
            return self.band.is_none_or(|(_, above)| above < cost).then_some(last);
        }
        let Some((lowest, above)) = self.band else { return Some(between(bound, cost)) };
        let (lowest, above) = (lowest.min(cost), above.max(bound));
        if above < cost && self.tries_above > 1 {
            Some(between(above, cost))
        } else if above < cost && self.tries_above == 1 && (!self.has_search || gap < HOPEFUL_GAP) {
            Some(last)
        } else if self.tries_below > 0 && lowest - bound > LEAST_RISE * (cost - bound) {
            Some(between(bound, lowest))
        } else {
            None
        }
    }

    /// Notes a level that has stayed unsettled, and the `next` above it.
    fn pass_over(&mut self, level: f64, next: f64) {
        let (lowest, above) = self.band.unwrap_or((level, next));
        if level < lowest {
            self.tries_below = self.tries_below.saturating_sub(1);
        } else if self.band.is_some() {
            self.tries_above = self.tries_above.saturating_sub(1);
        }
        self.band = Some((lowest.min(level), above.max(next)));
    }
}

/// A bound from this on proves a plan optimal. Distances that are equal on paper may differ in their last bits.
fn proving_level(cost: f64) -> f64 {
    if cost.is_finite() && cost.fract() != 0.0 { cost - 1e-12 * cost.abs() } else { cost }
}

fn reason_to_stop(best: &Finding, bound: f64, settings: &Settings, interrupt: &Interrupt) -> Option<StopReason> {
    if bound >= proving_level(best.cost) {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_ends_once_only_a_near_tie_lies_between_its_last_level_and_the_plan() {
        let (mut round, bound, cost) = (Round::new(2 * FIRST_BUDGET, true), 2.899, 2.9);
        let last = round.next_level(bound, cost, 9.0).unwrap();
        round.pass_over(last, cost.next_down());
        assert_eq!(round.next_level(bound, cost, 9.0), None);
    }
}
