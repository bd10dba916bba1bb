//! The fewest sites that cover everyone, or a share of the demand.

use uflp_core::{Model, SiteRule, Solution};

use super::levels::{self, Levels, Verdict};
use super::{complete, cover, fewest_to_cover, keep_if_better, most_covered};
use crate::outcome::Finding;
use crate::portfolio::Job;
use crate::{Control, Settings, SolveError, StopReason, first_plan, least_cost};

pub(super) fn run(
    model: &Model,
    settings: &Settings,
    hints: Vec<Solution>,
    control: &mut Control<'_>,
) -> Result<Finding, SolveError> {
    if model.allows_unserved() {
        for_a_share(model, settings, hints, control)
    } else {
        for_everyone(model, settings, hints, control)
    }
}

fn for_everyone(
    model: &Model,
    settings: &Settings,
    hints: Vec<Solution>,
    control: &mut Control<'_>,
) -> Result<Finding, SolveError> {
    let (fewest, most) = (model.min_open() as f64, model.opening_rules().most_open() as f64);
    let reduced = fewest_to_cover(model);
    let is_limited = model.min_open() > 1 || model.max_open() < model.sites();
    let target = settings.target.map_or(fewest, |target| target.min(most).max(fewest));
    let own = Settings { target: Some(target), gap: settings.gap.filter(|_| !is_limited), ..settings.clone() };
    let mut job = Job { enough_bound: most, ..Job::new(&reduced, &own) };
    for mut hint in hints {
        first_plan::complete(&reduced, &mut hint);
        if least_cost::has_rules_on_service(model) {
            job.hints.push(hint);
        } else {
            job.consider(hint);
        }
    }
    // Observers must not hear of a cover that breaks the limits.
    let mut found = if is_limited { cover(job, &mut control.without_observers())? } else { cover(job, control)? };
    complete(model, &mut found);
    let bound = found.lower_bound.unwrap_or(0.0).min(found.cost).max(fewest);
    let (cost, bound) = (found.cost.max(fewest), if bound > most { f64::INFINITY } else { bound });
    let cost = if cost > most { f64::INFINITY } else { cost };
    if cost.is_infinite() {
        found.solution = first_plan::cover_down_to(&most_covered(model, model.max_open()), 0.0);
    }
    let stopped_by = if bound >= cost { StopReason::Proof } else { found.stopped_by };
    let found = Finding { cost, lower_bound: Some(bound), stopped_by, ..found };
    control.report_finding(&found);
    Ok(found)
}

struct Counts<'a> {
    model: &'a Model,
    settings: Settings,
    /// The sites of the last try, which the next one starts from.
    last: Option<Solution>,
}

fn for_a_share(
    model: &Model,
    settings: &Settings,
    hints: Vec<Solution>,
    control: &mut Control<'_>,
) -> Result<Finding, SolveError> {
    let required = model.opening_rules().sites_with(SiteRule::Required).count();
    let mut best = Finding {
        lower_bound: Some(model.min_open().max(required) as f64),
        ..Finding::of(model.allowed_sites(), f64::INFINITY)
    };
    // On a large map the greedy cover goes by a sample, and may fall short of what it aims at.
    let reduced = most_covered(model, model.max_open());
    let greedy = [1.0, 0.5].map(|share| first_plan::cover_down_to(&reduced, share * model.most_uncovered()));
    for mut solution in hints.into_iter().chain(greedy).chain([model.allowed_sites()]) {
        first_plan::fill_up(model, &mut solution);
        keep_if_better(model, model.cheapest_plan(solution), &mut best);
    }
    let last = best.cost.is_finite().then(|| best.solution.clone());
    let mut counts = Counts { model, settings: settings.for_a_step(Some(model.most_uncovered() * (1.0 - 2e-9))), last };
    let highest = model.max_open().min(model.allowed_sites().open_count()) as f64;
    levels::bisect(&mut counts, best, highest, settings, control)
}

impl Levels for Counts<'_> {
    fn next_above(&self, level: f64) -> f64 {
        level.floor() + 1.0
    }

    fn settle(
        &mut self,
        level: f64,
        max_work: u64,
        best: &mut Finding,
        control: &mut Control<'_>,
    ) -> Result<Verdict, SolveError> {
        let (reduced, allowed) = (most_covered(self.model, level as usize), self.model.most_uncovered());
        let hints = self.last.take().into_iter().collect();
        let mut found =
            cover(Job { hints, max_work, enough_bound: allowed, ..Job::new(&reduced, &self.settings) }, control)?;
        best.add_effort(&found);
        complete(self.model, &mut found);
        self.last = Some(found.solution.clone());
        if let Some(plan) = found.plan_in(self.model) {
            keep_if_better(self.model, plan, best);
        }
        if best.cost <= level {
            return Ok(Verdict::Reached);
        }
        let is_impossible = found.cost > allowed && found.lower_bound.is_some_and(|bound| bound > allowed);
        Ok(if is_impossible { Verdict::Impossible(self.next_above(level)) } else { Verdict::of_unfinished(&found) })
    }
}
