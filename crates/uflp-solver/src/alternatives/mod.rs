//! The best few different sets of sites.
//!
//! Each set that is found adds a row that cuts it off, and the model is solved again. A set with an idle site
//! that no rule needs does not count, since it is a better set in disguise.

mod idle;

use std::time::Instant;

use uflp_core::{Model, ModelError, Plan, SiteRow, Solution};

use crate::{Control, Outcome, Settings, SolveError, Status, StopReason, solve_model};

/// The most solves for each set that is asked for. A solve is spent in vain when it finds a set with an idle site.
const SOLVES_PER_SET: usize = 20;

/// The best plans with different sets of sites, and why there are no more.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Alternatives {
    /// The best first. The lower bound of the k-th holds for the k-th best set, and it is optimal if it is proven to be
    /// as good as that.
    pub plans: Vec<(Outcome, Plan)>,
    /// Whether it is proven that there is no further set.
    pub are_all: bool,
}

/// Finds the `count` best sets of sites in which every site serves someone or is needed by a rule, or as many as it can.
///
/// The settings' limits hold for each set. `control` is that of the first solve, and can cancel the later ones too. Only
/// `auto` finds more than one.
pub fn alternatives(
    model: &Model,
    count: usize,
    settings: &Settings,
    control: Control<'_>,
) -> Result<Alternatives, SolveError> {
    if count > 1 && !settings.proves() {
        return Err(SolveError::NeedsAuto { algorithm: settings.algorithm });
    }
    let later = control.for_threads(1);
    let mut solved: Result<_, SolveError> = Ok(solve_model(model, settings, control)?);
    let (mut plans, mut rest, mut are_all) = (Vec::<(Outcome, Plan)>::new(), model.clone(), false);
    let mut set_began = Instant::now();
    // No set is better than this that was cut off for a site that only an unproven assignment left idle.
    let mut doubt = f64::INFINITY;
    for _ in 0..SOLVES_PER_SET * count.max(1) {
        let (mut outcome, found) = match solved {
            Ok(solved) => solved,
            Err(error) => {
                are_all = error.is_proof() && doubt == f64::INFINITY;
                break;
            }
        };
        let (plan, stopped_by) = (idle::without_idle_sites(model, found.clone()), outcome.stopped_by);
        let is_new = rest.opening_rules().allows(plan.solution().open_sites());
        let is_assignment_best = outcome.status == Status::Optimal || model.sourcing().is_none();
        if doubt < outcome.cost {
            outcome.lower_bound = outcome.lower_bound.map(|bound| bound.min(doubt));
            outcome.status = Status::Feasible;
        }
        let mut cuts = Vec::new();
        if plan.solution() != found.solution() {
            cuts.push(cut_off(found.solution(), |_| !idle::stays_idle(model)));
            if !is_assignment_best {
                doubt = doubt.min(outcome.lower_bound.unwrap_or(f64::NEG_INFINITY));
            }
        }
        if is_new {
            (outcome.cost, outcome.solution) = (model.value(&plan), plan.solution().clone());
            plans.push((outcome, plan.clone()));
            set_began = Instant::now();
        }
        if plans.len() >= count || stopped_by == StopReason::Cancelled || stopped_by == StopReason::Time && !is_new {
            break;
        }
        let solve = |model: &Model| solve_model(model, settings, later(set_began));
        if is_new {
            let useless = match is_assignment_best {
                true => idle::useless_additions(model, &plan, |model| solve(model).ok()),
                false => Solution::closed(model.sites()),
            };
            cuts.push(cut_off(plan.solution(), |site| !useless.is_open(site)));
        }
        let Ok(narrower) = cuts.into_iter().collect::<Result<_, _>>().and_then(|cuts| rest.with_added_rows(cuts))
        else {
            break;
        };
        rest = narrower;
        solved = solve(&rest);
    }
    Ok(Alternatives { plans: ranked(plans), are_all })
}

/// The row that a set of sites lacks one of `solution`, or else has another that `is_way_out` accepts.
fn cut_off(solution: &Solution, is_way_out: impl Fn(usize) -> bool) -> Result<SiteRow, ModelError> {
    let ways_out = (0..solution.sites()).filter(|&site| !solution.is_open(site) && is_way_out(site));
    let terms = solution.open_sites().map(|site| (site, 1.0)).chain(ways_out.map(|site| (site, -1.0)));
    SiteRow::new(terms, f64::NEG_INFINITY..=solution.open_count() as f64 - 1.0)
}

/// Sorts the plans, since a solve that ran out of time may be beaten by a later one. What the k-th solve has proven holds
/// for the k-th rank and all after it: one of the k best sets was still allowed in that solve.
fn ranked(mut plans: Vec<(Outcome, Plan)>) -> Vec<(Outcome, Plan)> {
    let solves: Vec<Outcome> = plans.iter().map(|(outcome, _)| outcome.clone()).collect();
    plans.sort_by(|(one, _), (other, _)| one.cost.total_cmp(&other.cost));
    let (mut bound, mut proven_cost) = (None, f64::NEG_INFINITY);
    for ((outcome, _), solve) in plans.iter_mut().zip(solves) {
        bound = solve.lower_bound.into_iter().chain(bound).reduce(f64::max);
        if solve.status == Status::Optimal {
            proven_cost = proven_cost.max(solve.cost);
        }
        outcome.lower_bound = bound.map(|bound| bound.min(outcome.cost));
        (outcome.status, outcome.stopped_by) = match solve.stopped_by {
            _ if outcome.cost <= proven_cost => (Status::Optimal, StopReason::Proof),
            // An earlier solve has run out of time.
            StopReason::Proof => (Status::Feasible, StopReason::Time),
            reason => (Status::Feasible, reason),
        };
    }
    plans
}
