//! Whether a rule binds, which it does if the best plan without it is better.
//!
//! A sum at its limit does not show that, and a budget with money left may bind all the same, so the problem is solved
//! again without each rule.

use uflp_core::Plan;
use uflp_solver::{Control, Outcome, Settings, Status, StopReason};

use super::{Effect, Rule, Rulebook};

/// Each solve may take this share of the time that the plan took, and a second in any case.
const TIME_SHARE: f64 = 0.2;
/// Values that differ by less than this share are equal.
const TOLERANCE: f64 = 1e-9;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Binding {
    /// Without the rule there is a plan that is better by `gain`, and if `is_exact` none that is better still.
    Binds { gain: f64, is_exact: bool },
    /// No plan without the rule is better.
    Free,
    /// The time ran out first, or the plan is not proven well enough to tell.
    Unknown,
    /// The problem cannot be solved without it.
    Untested,
}

/// Judges each rule of a plan in turn.
pub(crate) fn judge(rulebook: &Rulebook, outcome: &Outcome, plan: &Plan, of_plan: &Settings) -> Vec<Binding> {
    let mut settings = Settings::default();
    // An interrupted run is to end soon.
    let is_cancelled = outcome.stopped_by == StopReason::Cancelled;
    let seconds = (TIME_SHARE * outcome.seconds).max(1.0);
    (settings.threads, settings.time_limit) = (of_plan.threads, Some(seconds));
    let is_below = |value: f64, other: f64| value < other - TOLERANCE * other.abs();
    let judge = |rule: &Rule| {
        if matches!(rule.effect, Effect::ListedReach) {
            return Some(Binding::Untested);
        }
        let model = rulebook.model_with(|other| !std::ptr::eq(other, rule)).ok()?;
        let (relaxed, _) = uflp_solver::solve_model(&model, &settings, Control::new().start_from(plan.clone())).ok()?;
        let is_optimal = [outcome, &relaxed].map(|it| it.status == Status::Optimal);
        let least_with_rule = if is_optimal[0] { outcome.cost } else { outcome.lower_bound? };
        if is_below(relaxed.cost, least_with_rule) {
            return Some(Binding::Binds { gain: outcome.cost - relaxed.cost, is_exact: is_optimal[1] });
        }
        (is_optimal[1] && !is_below(relaxed.cost, outcome.cost)).then_some(Binding::Free)
    };
    rulebook
        .rules
        .iter()
        .map(|rule| if is_cancelled { None } else { judge(rule) })
        .map(|it| it.unwrap_or(Binding::Unknown))
        .collect()
}
