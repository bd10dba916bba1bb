//! The least longest distance: the p-center problem.
//!
//! A radius can be had if a cover of everyone within it keeps to an [`Allowance`], such as the number of sites. Only the customers that some plan has left out
//! take part in that test, and they are seldom more than a few for each site. If even they cannot be covered, the
//! radius is too short for all. Capacities and least loads play no part in it, and are [tested](within_loads) afterwards.

use tsa_engine::Interrupt;
use uflp_core::{Model, Reach, Solution, Subset};

use super::allowance::Allowance;
use super::levels::{self, Levels, Verdict};
use super::parameters::farthest::{FEW_PER_SITE, HARDEST_PER_SITE, ROUNDS};
use super::parameters::levels::WALKS;
use super::shrinking::Shrinking;
use super::within_loads::Test;
use super::{VALID, cover, keep_if_better, within_loads};
use crate::heuristic::Heuristic;
use crate::outcome::Finding;
use crate::portfolio::Job;
use crate::scaled::Amounts;
use crate::workers::Workers;
use crate::{Control, Settings, SolveError, StopReason, first_plan, least_cost, shortage};

struct Radii<'a> {
    model: &'a Model,
    allowance: Allowance,
    allowed: Subset<'a>,
    settings: Settings,
    /// The customers that the covering problems must cover.
    critical: Vec<usize>,
    /// The last cover of them, which the next one starts from.
    last: Solution,
    /// Whether capacities or least loads may bind.
    has_loads: bool,
    walks: Vec<Shrinking>,
}

pub(super) fn run(
    model: &Model,
    settings: &Settings,
    hints: Vec<Solution>,
    control: &mut Control<'_>,
) -> Result<Finding, SolveError> {
    if let Some(amounts) = Amounts::new(model).map_err(SolveError::Matrix)? {
        shortage::check_within_memory(&amounts, settings, control)?;
    }
    let least_lengths = model.cover_lengths(&model.allowed_sites()).zip(0..);
    let remotest = least_lengths.reduce(|most, next| if next.0 > most.0 { next } else { most });
    let (bound, remotest) = remotest.expect("a model has customers");
    let allowance = Allowance::of(&model.without_loads());
    let mut radii = Radii {
        model,
        settings: settings.for_a_step(Some(allowance.most)),
        allowance,
        allowed: model.pairs().among(&model.allowed_sites()),
        critical: vec![remotest],
        last: Solution::closed(model.sites()),
        has_loads: model.has_binding_loads(),
        walks: Vec::new(),
    };

    let evenly = model.recosted(0.0, vec![1.0; model.customers()]).expect(VALID);
    let first = first_plan::plan(&evenly);
    let mut best = Finding { lower_bound: Some(bound), ..Finding::of(first.clone(), f64::INFINITY) };
    hints.into_iter().chain([first]).for_each(|solution| _ = radii.try_plan(solution, bound, &mut best));
    levels::bisect(&mut radii, best, model.max_distance(), settings, control)
}

impl Radii<'_> {
    /// Keeps a plan if it is the best, and makes the farthest customer of each of its sites critical if that is beyond
    /// `radius`. Returns the plan's longest distance.
    fn try_plan(&mut self, mut solution: Solution, radius: f64, best: &mut Finding) -> f64 {
        let model = self.model;
        first_plan::fill_up(model, &mut solution);
        let (open, mut nearest) = (model.pairs().among(&solution), Reach::default());
        // The last entry is for those who reach no site at all.
        let mut farthest = vec![(f64::NEG_INFINITY, 0); model.sites() + 1];
        let mut beyond = Vec::new();
        for customer in 0..model.customers() {
            open.nearest(customer, model.cover_times(), &mut nearest);
            let (site, length) = nearest.iter().nth(model.cover_times() - 1).unwrap_or((model.sites(), f64::INFINITY));
            beyond.extend((length > radius).then_some(customer));
            if length > farthest[site].0 {
                farthest[site] = (length, customer);
            }
        }
        self.critical.extend(farthest.iter().filter(|&&(length, _)| length > radius).map(|&(_, customer)| customer));
        // Once few are beyond it, each of them is likely to matter.
        self.critical.extend(
            Some(beyond).filter(|beyond| beyond.len() <= FEW_PER_SITE * solution.open_count()).unwrap_or_default(),
        );
        self.critical.sort_unstable();
        self.critical.dedup();
        best.work += 100 * model.customers() as u64;
        let longest = farthest.iter().map(|&(length, _)| length).fold(f64::NEG_INFINITY, f64::max);
        if longest < best.cost && longest <= model.max_distance() && model.opening_rules().allows(solution.open_sites())
        {
            if self.has_loads {
                keep_if_better(model, model.cheapest_plan(solution), best);
            } else {
                (best.solution, best.cost) = (solution, longest);
            }
        }
        longest
    }

    /// The cheapest cover of the critical customers within a radius, as a model.
    fn covering(&self, radius: f64) -> Model {
        let (model, mut row) = (self.model, Reach::default());
        let rows = self.critical.iter().map(|&customer| {
            self.allowed.within(customer, radius, &mut row);
            row.iter().map(|(site, _)| site).collect::<Vec<_>>().into_iter()
        });
        self.allowance.model.covering(&(0..model.sites()).collect::<Vec<_>>(), rows, &[]).expect(VALID)
    }

    /// Settles a radius at which the last cover reaches everyone, but breaks a capacity or a least load.
    fn settle_loads(
        &mut self,
        radius: f64,
        max_work: u64,
        best: &mut Finding,
        control: &mut Control<'_>,
    ) -> Result<Verdict, SolveError> {
        let start = if best.cost.is_finite() { best.solution.clone() } else { self.last.clone() };
        for test in [Test::Unserved, Test::Count] {
            let (model, most) = test.model(self.model, radius, &super::clock(&self.settings, control));
            let settings = self.settings.for_a_step(Some(most));
            let job = Job { hints: vec![start.clone()], max_work, enough_bound: most, ..Job::new(&model, &settings) };
            let found = match least_cost::run(job, None, control) {
                Err(SolveError::Shortage(_)) => return Ok(Verdict::Impossible(self.next_above(radius))),
                found => found?,
            };
            best.add_effort(&found);
            if let Some(plan) = found.plan_in(&model) {
                keep_if_better(self.model, within_loads::completed(self.model, &plan), best);
            }
            if best.cost <= radius {
                return Ok(Verdict::Reached);
            }
            if found.cost > most && found.lower_bound.is_some_and(|bound| bound > most) {
                return Ok(Verdict::Impossible(self.next_above(radius)));
            }
            if found.stopped_by == StopReason::Memory {
                return Ok(Verdict::OutOfMemory);
            }
        }
        Ok(Verdict::Unsettled)
    }

    /// The least length above a radius between any of these customers and a site.
    fn next_length(&self, customers: impl Iterator<Item = usize>, radius: f64) -> f64 {
        let mut row = Reach::default();
        let next = |customer: usize| {
            self.allowed.within(customer, radius, &mut row);
            let within = row.sites.len();
            // On a map one a little farther is nearly always there, and spares a look at all of them.
            for limit in [1.2 * radius, f64::MAX] {
                self.allowed.within(customer, limit, &mut row);
                if row.sites.len() > within {
                    break;
                }
            }
            row.lengths.iter().copied().filter(|&length| length > radius).fold(f64::INFINITY, f64::min)
        };
        customers.map(next).fold(f64::INFINITY, f64::min)
    }
}

impl Levels for Radii<'_> {
    fn next_above(&self, radius: f64) -> f64 {
        if self.has_loads {
            self.next_length(0..self.model.customers(), radius)
        } else {
            self.next_length(self.critical.iter().copied(), radius)
        }
    }

    fn has_search(&self) -> bool {
        super::may_fill_up(self.model) && self.model.cover_times() == 1 && self.settings.uses(Heuristic::RowWeighting)
    }

    fn search(&mut self, work: u64, best: &mut Finding, workers: &Workers, interrupt: &Interrupt) {
        let (model, bound) = (self.model, best.lower_bound.unwrap_or(f64::MIN));
        let new_walk = |number| Shrinking::new(model, self.settings.seed.wrapping_mul(WALKS).wrapping_add(number));
        self.walks.extend((self.walks.len() as u64..WALKS).map(new_walk));
        workers.share(&mut workers.scratch::<()>(), self.walks.iter_mut(), |(), walk| {
            walk.adopt(model, &best.solution, best.cost);
            walk.walk(model, &self.allowed, bound, work, interrupt);
        });
        for walk in &mut self.walks {
            best.work += std::mem::take(&mut walk.work);
            best.evaluations += 1;
            if walk.longest < best.cost {
                best.solution = walk.best.clone();
                first_plan::fill_up(model, &mut best.solution);
                best.cost = model.cover_lengths(&best.solution).fold(f64::NEG_INFINITY, f64::max);
            }
            self.critical.extend(walk.hardest(HARDEST_PER_SITE * best.solution.open_count()));
        }
        self.critical.sort_unstable();
        self.critical.dedup();
    }

    fn settle(
        &mut self,
        radius: f64,
        budget: u64,
        best: &mut Finding,
        control: &mut Control<'_>,
    ) -> Result<Verdict, SolveError> {
        let (most, interrupt) = (self.allowance.most, super::clock(&self.settings, control));
        let end = best.work.saturating_add(budget.saturating_mul(ROUNDS));
        while best.work < end && interrupt.check().is_none() {
            let (reduced, hints) = (self.covering(radius), vec![self.last.clone()]);
            let found = cover(
                Job { hints, max_work: budget, enough_bound: most, ..Job::new(&reduced, &self.settings) },
                control,
            )?;
            best.add_effort(&found);
            self.last = found.solution.clone();
            if found.cost > most {
                let is_impossible = found.lower_bound.is_some_and(|bound| bound > most);
                return Ok(if is_impossible {
                    Verdict::Impossible(self.next_length(self.critical.iter().copied(), radius))
                } else {
                    Verdict::of_unfinished(&found)
                });
            }
            if self.try_plan(found.solution, radius, best) <= radius {
                let is_reached = !self.has_loads || best.cost <= radius;
                return if is_reached {
                    Ok(Verdict::Reached)
                } else {
                    self.settle_loads(radius, budget, best, control)
                };
            }
            if found.stopped_by == StopReason::Memory {
                return Ok(Verdict::OutOfMemory);
            }
        }
        Ok(Verdict::Unsettled)
    }
}
