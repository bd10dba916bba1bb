//! The main loop for sites anywhere: a first plan, and then rounds of bounding and searching until a limit or a proof.

use tsa_engine::{Interrupt, Random};
use uflp_core::{Clusters, Spot};

use super::candidates::Candidates;
use super::earnings::Choice;
use super::parameters::pool::POLISH_WORK;
use super::parameters::rounds::{
    FEWEST_FIRST, FEWEST_GROUPS, FIRST_PER_SITE, FIRST_WORK, GROUPS_GROWTH, GROUPS_PER_SITE, GROUPS_SHARE, IDLE_ROUNDS,
    IDLE_SHARE,
};
use super::placement::Placement;
use super::pool::{Pool, Prices};
use super::{Anywhere, Placed};
use crate::bound::RowDuals;
use crate::outcome::{Finding, gap_percent};
use crate::portfolio::{Job, Spreading};
use crate::scaled::Unbuilt;
use crate::solve::{no_plan, outcome, valid_start};
use crate::workers::Workers;
use crate::{Control, Settings, SolveError, StopReason, first_plan, least_cost};

struct Rounds<'a> {
    problem: &'a Anywhere,
    settings: &'a Settings,
    interrupt: Interrupt,
    /// Its customers are the groups, if there are any.
    pool: Pool,
    groups: Option<Clusters>,
    /// For the real customers.
    best: Placement,
    bound: f64,
    /// The effort beside the pool's.
    effort: Finding,
    /// The pool's work at which its plan and its multipliers are next carried over to the real customers.
    next_lift: u64,
    /// What the pool's plan cost when that was last done.
    lifted_cost: f64,
    /// The work for pricing the plane for the real customers.
    pricing_allowance: u64,
}

pub(super) fn solve(problem: &Anywhere, hints: &[Spot], settings: &Settings, control: &mut Control<'_>) -> Placed {
    let interrupt = control.interrupt(settings.for_engine().time_limit);
    let mut spots = problem.stated_spots().to_vec();
    let solved = Rounds::start(problem, hints, &mut spots, settings, control).map(|mut rounds| {
        let stopped_by = rounds.run(control);
        let Rounds { best, bound, mut effort, pool, .. } = rounds;
        debug_assert!(bound <= best.cost + 1e-9 * best.cost.abs(), "the bound {bound} is above a plan's {}", best.cost);
        effort.add_effort(&pool.effort);
        let (model, mut plan) = (problem.at(&best.spots), best.plan);
        model.close_idle_sites(&mut plan);
        let best = Placement::of(problem, &model, &plan);
        let (solution, cost) = (best.plan.solution().clone(), best.cost);
        spots = best.spots;
        (
            outcome(Finding { solution, cost, lower_bound: Some(bound), stopped_by, ..effort }, settings, &interrupt),
            best.plan,
        )
    });
    Placed { spots, solved }
}

/// Any plan among these spots, for as long as it takes to find one or to show that there is none.
fn first_plan_among(
    problem: &Anywhere,
    spots: &[Spot],
    settings: &Settings,
    control: &mut Control<'_>,
) -> Result<(Placement, Finding), SolveError> {
    let (model, settings, mut max_work) = (problem.at(spots), settings.for_a_step(None), FIRST_WORK);
    model.check_feasible().map_err(SolveError::Infeasible)?;
    loop {
        let found =
            least_cost::run(Job { max_work, ..Job::new(&model, &settings) }, None, &mut control.without_observers())?;
        if let Some(plan) = found.plan_in(&model) {
            return Ok((Placement::of(problem, &model, &plan), found));
        }
        if found.stopped_by != StopReason::Stalled {
            return Err(no_plan(&model, &found, &control.interrupt(None)));
        }
        max_work = max_work.saturating_mul(2);
    }
}

/// The problem with about so many groups in place of its customers, if that is at most half as many.
fn merged(problem: &Anywhere, count: usize) -> Option<(Anywhere, Clusters)> {
    let model = Some(&problem.model).filter(|model| count <= model.customers() / 2)?;
    let groups = first_plan::paying_groups(model, 0.0, count)?;
    Some((Anywhere { model: model.merged(&groups).ok()?, ..problem.clone() }, groups))
}

/// The bound at multipliers of 0, which only counts fixed costs.
fn plain_bound(problem: &Anywhere, cost: f64) -> f64 {
    let model = problem.at(&problem.stated_spots()[..1]);
    let choice = Choice::new(&model, &[], &RowDuals::of_count(0.0, model.opening_rules()));
    choice.best(&model, &vec![0.0; model.sites()], problem.counts(), problem.most_worth_opening(cost)).bound
}

impl<'a> Rounds<'a> {
    /// Finds a first plan. An error is about the model of the `spots` that it leaves.
    fn start(
        problem: &'a Anywhere,
        hints: &[Spot],
        spots: &mut Vec<Spot>,
        settings: &'a Settings,
        control: &mut Control<'_>,
    ) -> Result<Self, SolveError> {
        settings.validate()?;
        if !settings.proves() {
            return Err(SolveError::NeedsAuto { algorithm: settings.algorithm });
        }
        let (interrupt, stated) = (control.interrupt(settings.for_engine().time_limit), problem.at(spots));
        let start = control.start.take().filter(|start| start.solution().sites() == stated.sites());
        let hints = [hints, if start.is_some() { spots } else { &[] }].concat();
        let start = start.and_then(|start| valid_start(&stated, start)).map(|it| Placement::of(problem, &stated, &it));

        let most = problem.most_worth_opening(f64::INFINITY);
        let fewest = problem.counts().fewest.min(most);
        let expected = first_plan::paying_groups(&problem.model, problem.fixed_cost(), most.max(1));
        let expected = expected.map_or(1, |groups| groups.weights.len()).max(fewest);
        let mut candidates = Candidates::spread_over(
            problem,
            (FIRST_PER_SITE * expected).max(FEWEST_FIRST),
            problem.counts().fewest.max(most.min(2 * expected)),
        );
        candidates.add(hints);
        *spots = candidates.spots();
        let (working, groups) = merged(problem, (GROUPS_PER_SITE * expected).max(FEWEST_GROUPS)).unzip();
        let working = working.unwrap_or_else(|| problem.clone());
        let (first, mut effort) = first_plan_among(&working, spots, settings, control)?;
        let lifted =
            if groups.is_some() { first.assigned(problem, &mut effort.work, &interrupt) } else { Some(first.clone()) };
        let best = match (lifted, start) {
            (Some(lifted), Some(start)) if start.cost < lifted.cost => start,
            (Some(best), _) | (None, Some(best)) => best,
            (None, None) => first_plan_among(problem, spots, settings, control)?.0,
        };
        let bound = plain_bound(problem, best.cost);
        let mut pool = Pool::new(working, candidates, if groups.is_some() { first } else { best.clone() }, bound);
        pool.offer(pool.best.clone(), &interrupt);
        Ok(Self {
            problem,
            settings,
            interrupt,
            pool,
            groups,
            best,
            bound,
            effort,
            next_lift: 0,
            lifted_cost: f64::INFINITY,
            pricing_allowance: 0,
        })
    }

    fn run(&mut self, control: &mut Control<'_>) -> StopReason {
        let (workers, mut random) =
            (Workers::new(self.settings.threads).within(&control.memory), Random::new(self.settings.seed));
        // The cost and the gap when either last fell, and the rounds since.
        let (mut cost, mut gap, mut idle_rounds) = (f64::INFINITY, f64::INFINITY, 0);
        loop {
            self.take_in_pool(control);
            control.report(self.best.cost, Some(self.bound), self.evaluations());
            if self.best.cost < cost - self.tolerance() || self.best.cost - self.bound < (1.0 - IDLE_SHARE) * gap {
                (cost, gap, idle_rounds) = (self.best.cost, self.best.cost - self.bound, 0);
            }
            if let Some(reason) = self.reason_to_stop(idle_rounds) {
                return reason;
            }
            if self.pool.is_search_due() {
                if self.pool.search(self.settings, &mut random, control).is_err_and(|error| error.is_lack_of_memory()) {
                    return StopReason::Memory;
                }
                continue;
            }
            idle_rounds += 1;
            if let Err(Unbuilt::OutOfMemory(_)) = self.pool.raise_bound(self.tolerance(), &workers, &self.interrupt) {
                return StopReason::Memory;
            }
        }
    }

    /// Takes the pool's plan and bound for the problem's own, or if they are of groups, carries them over when that is due.
    fn take_in_pool(&mut self, control: &mut Control<'_>) {
        if self.groups.is_none() {
            self.bound = self.bound.max(self.pool.bound);
            if self.pool.best.cost < self.best.cost {
                self.best = self.pool.best.clone();
            }
        } else if self.pool.work() >= self.next_lift && self.pool.prices.is_some() {
            let before = self.effort.work;
            self.lift_bound();
            control.report(self.best.cost, Some(self.bound), self.evaluations());
            self.lift_plan();
            self.next_lift = self.pool.work() + GROUPS_SHARE * (self.effort.work - before);
            self.refine_if_due();
        }
    }

    fn lift_plan(&mut self) {
        let (problem, interrupt, work) = (self.problem, &self.interrupt, &mut self.effort.work);
        let is_new = std::mem::replace(&mut self.lifted_cost, self.pool.best.cost) != self.pool.best.cost;
        let lifted = if is_new { self.pool.best.assigned(problem, work, interrupt) } else { None };
        let mut placement = lifted.unwrap_or_else(|| self.best.clone());
        placement.polish(problem, POLISH_WORK, work, interrupt);
        if placement.cost < self.best.cost {
            self.best = placement;
        }
    }

    /// The groups' prices, shared out among the real customers.
    fn spread_prices(&self) -> Option<Prices> {
        let (groups, prices) = (self.groups.as_ref()?, self.pool.prices.as_ref()?);
        let spreading = Spreading::new(&self.problem.model, groups, self.best.plan.solution());
        Some(Prices { multipliers: spreading.spread(&prices.multipliers), ..prices.clone() })
    }

    fn lift_bound(&mut self) {
        // The groups' gap tells how close the bound can come.
        let gap = (self.best.cost - self.bound.max(self.pool.bound)).max(self.pool.best.cost - self.pool.bound);
        let (Some(prices), gap) = (self.spread_prices(), gap.max(self.tolerance())) else { return };
        if let Some(priced) =
            prices.bound(self.problem, self.best.cost, gap, &mut self.pricing_allowance, &self.interrupt)
        {
            tracing::debug!(cost = self.best.cost, priced.bound, priced.work, "lifted");
            (self.bound, self.effort.work) = (self.bound.max(priced.bound), self.effort.work + priced.work);
        }
    }

    /// Goes on with finer groups, or with none, once merging makes up most of the gap.
    fn refine_if_due(&mut self) {
        let Some(prices) = self.spread_prices() else { return };
        if self.best.cost - self.bound < 2.0 * (self.pool.best.cost - self.pool.bound) {
            return;
        }
        let (working, groups) = merged(self.problem, GROUPS_GROWTH * self.pool.problem.model.customers()).unzip();
        let working = working.unwrap_or_else(|| self.problem.clone());
        let Some(best) = self.best.assigned(&working, &mut self.effort.work, &self.interrupt) else { return };
        let multipliers = match &groups {
            Some(groups) => groups.sums(prices.multipliers.iter().copied()),
            None => prices.multipliers,
        };
        tracing::debug!(groups = multipliers.len(), "refining");
        let pool = &mut self.pool;
        (pool.problem, pool.best, pool.bound) = (working, best, self.bound);
        (pool.prices, self.groups) = (Some(Prices { multipliers, ..prices }), groups);
    }

    fn evaluations(&self) -> u64 {
        self.effort.evaluations + self.pool.effort.evaluations
    }

    /// A plan is optimal if the bound is within this of its cost. What every plan pays widens it only by rounding.
    fn tolerance(&self) -> f64 {
        let (cost, terms) =
            (self.best.cost, (self.problem.model.customers() + self.best.plan.solution().sites() + 16) as f64);
        let wanted = 1e-9 * (cost - self.problem.shared_cost()).abs();
        wanted.max(8.0 * f64::EPSILON * terms * cost.abs()).min(0.99e-9 * cost.abs())
    }

    fn reason_to_stop(&self, idle_rounds: u32) -> Option<StopReason> {
        let (settings, cost) = (self.settings, self.best.cost);
        if cost - self.bound <= self.tolerance() {
            Some(StopReason::Proof)
        } else if settings.gap.is_some_and(|gap| gap_percent(cost, self.bound) <= gap) {
            Some(StopReason::Gap)
        } else if settings.for_engine().target.is_some_and(|target| cost <= target) {
            Some(StopReason::Target)
        } else if settings.max_evaluations.is_some_and(|most| self.evaluations() >= most) {
            Some(StopReason::Evaluations)
        } else if idle_rounds >= IDLE_ROUNDS && !settings.has_limit() {
            Some(StopReason::Stalled)
        } else {
            self.interrupt.check().map(StopReason::from)
        }
    }
}
