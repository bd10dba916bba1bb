//! Column generation for one set of customers: the candidates, the best plan among them, and the multipliers.

use tsa_engine::{Interrupt, Random};
use uflp_core::Spot;

use super::Anywhere;
use super::candidates::Candidates;
use super::earnings::{self, Choice};
use super::parameters::pool::{
    LATE_SEARCH_SHARE, LEAST_PRICING_WORK, LEAST_SOLVE_WORK, MOST_PRICING_GROWTH, MOST_SHAKES, OPEN_SHARE, POLISH_WORK,
    PRICING_WORK_PER_CUSTOMER, RESTART_ROUNDS, SEARCH_SHARE, SLACK_SHARE, SOLVE_SHARE, TIGHT_GAP,
};
use super::peaks::{self, Aim};
use super::placement::Placement;
use super::relaxation::{self, Reference};
use crate::bound::RowDuals;
use crate::bound::start::Duals;
use crate::outcome::Finding;
use crate::portfolio::Job;
use crate::scaled::Unbuilt;
use crate::workers::Workers;
use crate::{Control, Settings, SolveError, least_cost};

/// A solution of the dual over the candidates.
#[derive(Clone)]
pub(super) struct Prices {
    pub(super) multipliers: Vec<f64>,
    pub(super) rows: RowDuals,
    /// What a candidate must earn to open.
    pub(super) level: f64,
}

/// What pricing the plane gives.
pub(super) struct Priced {
    /// No plan is cheaper than both this and the best one, wherever its new sites are.
    pub(super) bound: f64,
    pub(super) peaks: Vec<Spot>,
    pub(super) work: u64,
}

impl Prices {
    /// Prices the plane for a problem that has a plan of `cost`, closely enough to narrow a `gap` if the `allowance` of
    /// work is enough. If it is not, it is doubled for the next time. `None` if it is interrupted.
    pub(super) fn bound(
        &self,
        problem: &Anywhere,
        cost: f64,
        gap: f64,
        allowance: &mut u64,
        interrupt: &Interrupt,
    ) -> Option<Priced> {
        let (model, copies) = (problem.at(&problem.stated_spots()[..1]), problem.most_worth_opening(cost));
        let least_work = (PRICING_WORK_PER_CUSTOMER * model.customers() as u64).max(LEAST_PRICING_WORK);
        let work = (*allowance).clamp(least_work, MOST_PRICING_GROWTH * least_work);
        let aim = Aim { level: self.level, slack: SLACK_SHARE * gap / copies as f64, work };
        let levelled = peaks::level(&model, problem.space(), &self.multipliers, aim, interrupt)?;
        if (levelled.ceiling - self.level) * copies as f64 > 1.5 * SLACK_SHARE * gap && levelled.work > work {
            *allowance = 2 * work;
        }
        let mut earnings = earnings::of_sites(&model, &levelled.multipliers);
        earnings[problem.existing] = if copies > 0 { levelled.ceiling } else { 0.0 };
        let chosen =
            Choice::new(&model, &levelled.multipliers, &self.rows).best(&model, &earnings, problem.counts(), copies);
        Some(Priced { bound: chosen.bound, peaks: levelled.peaks, work: levelled.work })
    }
}

pub(super) struct Pool {
    pub(super) problem: Anywhere,
    pub(super) candidates: Candidates,
    pub(super) best: Placement,
    /// For the whole plane.
    pub(super) bound: f64,
    /// For the candidates of the last relaxation alone.
    candidates_bound: f64,
    pub(super) prices: Option<Prices>,
    /// That of the existing sites in the last relaxation.
    existing_usage: Vec<f32>,
    pricing_allowance: u64,
    /// The work on plans that is due before the next relaxation.
    search_credit: f64,
    relaxations: u32,
    searches: u32,
    bounding_work: u64,
    /// The effort on plans.
    pub(super) effort: Finding,
}

impl Pool {
    pub(super) fn new(problem: Anywhere, candidates: Candidates, best: Placement, bound: f64) -> Self {
        Self {
            existing_usage: vec![0.0; problem.existing],
            effort: Finding::of(best.plan.solution().clone(), best.cost),
            problem,
            candidates,
            best,
            bound,
            candidates_bound: bound,
            prices: None,
            pricing_allowance: 0,
            search_credit: 0.0,
            relaxations: 0,
            searches: 0,
            bounding_work: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.bounding_work + self.effort.work
    }

    pub(super) fn is_search_due(&self) -> bool {
        self.search_credit > self.effort.work as f64
    }

    fn duals(&self) -> Option<Duals> {
        let usage = self.existing_usage.iter().copied().chain(self.candidates.usage()).collect();
        self.prices.clone().map(|Prices { multipliers, rows, .. }| Duals { multipliers, usage, rows })
    }

    /// Solves the relaxation over the candidates, prices the plane at its multipliers, and adds the peaks.
    pub(super) fn raise_bound(
        &mut self,
        tolerance: f64,
        workers: &Workers,
        interrupt: &Interrupt,
    ) -> Result<(), Unbuilt> {
        let (problem, existing) = (&self.problem, self.problem.existing);
        let solution = self.candidates.include(problem, &self.best);
        self.relaxations += 1;
        // Between candidates that are next to one another, the usage would take thousands of sweeps to get there.
        let is_tight = self.best.cost - self.candidates_bound < TIGHT_GAP * self.best.cost.abs();
        if is_tight && self.relaxations.is_multiple_of(RESTART_ROUNDS) {
            self.candidates.use_as_in(&solution, existing);
        }
        let (model, plan) =
            (problem.at(&self.candidates.spots()), Reference { solution: &solution, cost: self.best.cost });
        let (Duals { mut multipliers, usage, rows }, work) =
            relaxation::solve(&model, plan, self.duals().as_ref(), workers, interrupt)?;
        multipliers.iter_mut().for_each(|multiplier| *multiplier = multiplier.max(0.0));
        let (earnings, choice) = (earnings::of_sites(&model, &multipliers), Choice::new(&model, &multipliers, &rows));
        let counts = uflp_core::CountRange { most: model.max_open(), ..problem.counts() };
        let chosen = choice.best(&model, &earnings, counts, 1);
        let reduced: Vec<f64> = choice.costs.iter().zip(&earnings).map(|(cost, earned)| cost - earned).collect();
        self.candidates.review(&usage[existing..], &reduced[existing..], self.best.spots.len());
        self.existing_usage = usage[..existing].to_vec();
        let level = (choice.costs[existing] - chosen.threshold).max(0.0);
        let prices = self.prices.insert(Prices { multipliers, rows, level });
        (self.candidates_bound, self.bounding_work) = (chosen.bound, self.bounding_work + work);
        let gap = (self.best.cost - self.bound).max(0.5 * tolerance / SLACK_SHARE);
        if let Some(priced) = prices.bound(problem, self.best.cost, gap, &mut self.pricing_allowance, interrupt) {
            let (cost, of_candidates, sites) = (self.best.cost, chosen.bound, model.sites());
            tracing::debug!(
                cost,
                of_candidates,
                priced.bound,
                sites,
                peaks = priced.peaks.len(),
                work,
                priced.work,
                "priced"
            );
            (self.bound, self.bounding_work) = (self.bound.max(priced.bound), self.bounding_work + priced.work);
            self.candidates.add(priced.peaks);
            let is_converging = (chosen.bound - self.bound).abs() > OPEN_SHARE * (cost - self.bound);
            let share = if is_converging { SEARCH_SHARE } else { LATE_SEARCH_SHARE };
            self.search_credit += share * (work + priced.work) as f64;
        }
        Ok(())
    }

    /// Looks for better plans, in two ways by turns: it solves among the candidates, or it shakes the best plan a few
    /// times, which also brings new candidates.
    pub(super) fn search(
        &mut self,
        settings: &Settings,
        random: &mut Random,
        control: &mut Control<'_>,
    ) -> Result<(), SolveError> {
        let (interrupt, start) = (control.interrupt(settings.for_engine().time_limit), self.effort.work);
        self.searches += 1;
        // Even a search that fails counts, so that the rounds go on.
        self.effort.work += LEAST_SOLVE_WORK / 10;
        if self.searches.is_multiple_of(2) {
            for _ in (0..MOST_SHAKES).take_while(|_| interrupt.check().is_none()) {
                let shaken = self.best.shaken(&self.problem, random);
                if let Some(placement) = shaken.assigned(&self.problem, &mut self.effort.work, &interrupt) {
                    self.offer(placement, &interrupt);
                }
                if self.effort.work - start > LEAST_SOLVE_WORK {
                    break;
                }
            }
            return Ok(());
        }
        let hints = vec![self.candidates.include(&self.problem, &self.best)];
        let model = self.problem.at(&self.candidates.spots());
        let settings = Settings { seed: random.word(), ..settings.for_a_step(None) };
        let max_work = ((SOLVE_SHARE * self.work() as f64) as u64).max(LEAST_SOLVE_WORK);
        let job = Job { hints, duals: self.duals(), max_work, is_optional: true, ..Job::new(&model, &settings) };
        let _span = tracing::debug_span!("candidates").entered();
        let found = least_cost::run(job, None, &mut control.without_observers())?;
        self.effort.add_effort(&found);
        if let Some(plan) = found.plan_in(&model) {
            self.offer(Placement::of(&self.problem, &model, &plan), &interrupt);
        }
        Ok(())
    }

    /// Polishes a plan, takes its sites for candidates, and keeps it if it is the best.
    pub(super) fn offer(&mut self, mut placement: Placement, interrupt: &Interrupt) {
        placement.polish(&self.problem, POLISH_WORK, &mut self.effort.work, interrupt);
        self.candidates.include(&self.problem, &placement);
        self.effort.evaluations += 1;
        if placement.cost < self.best.cost {
            self.best = placement;
        }
    }
}
