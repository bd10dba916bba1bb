//! A plan's value and its proof, in the terms of the question that was asked.

use uflp_core::Objective;
use uflp_solver::Status;

use crate::breakdown::Breakdown;
use crate::parts::covered_percent;
use crate::problem::Problem;
use crate::words::{self, Decimals};

/// How values of the objective are written.
#[derive(Clone)]
pub(crate) struct Measure {
    pub decimals: Decimals,
    /// With a space before it.
    pub unit: String,
    /// Whether thousands are set apart. A terminal's numbers are not, so that they can be pasted into a flag.
    is_grouped: bool,
}

impl Measure {
    /// `money` is for costs, and for the other objectives the decimals suit `values`.
    pub(crate) fn new(
        problem: &Problem,
        money: Decimals,
        values: impl Iterator<Item = f64> + Clone,
        is_grouped: bool,
    ) -> Self {
        let decimals = if problem.has_costs() { money } else { Decimals::fitting(values) };
        let unit = if problem.model.objective() == Objective::Farthest { problem.unit() } else { String::new() };
        Self { decimals, unit, is_grouped }
    }

    pub(crate) fn of(plan: &Breakdown<'_>, money: Decimals, is_grouped: bool) -> Self {
        let values = [plan.outcome.cost].into_iter().chain(plan.today.and_then(|today| today.value));
        Self::new(plan.problem, money, values, is_grouped)
    }

    pub(crate) fn show(&self, value: f64) -> String {
        let number = if self.is_grouped { self.decimals.grouped(value) } else { self.decimals.plain(value) };
        number + &self.unit
    }
}

impl Problem {
    /// What is minimised, in one word and in full.
    pub(crate) fn measure_names(&self) -> (&'static str, &'static str) {
        match self.model.objective() {
            Objective::Uncovered => ("Uncovered", "Uncovered demand"),
            Objective::Sites { .. } => ("Sites", "Sites needed"),
            Objective::Farthest => ("Farthest", "Longest distance"),
            _ => ("Cost", "Total cost"),
        }
    }

    /// What a customer without a site is called.
    pub(crate) fn left_out_name(&self) -> &'static str {
        if self.has_costs() { "Unserved" } else { "Uncovered" }
    }

    /// Such as ` within 30 km`, or nothing.
    pub(crate) fn within_reach(&self) -> String {
        let times = Some(self.model.cover_times()).filter(|&times| times > 1).map(|times| format!(" by {times} sites"));
        let own = self.radii().map(|_| " within each site's radius".to_owned());
        let within = own.or(self.max_distance.map(|limit| format!(" within {limit}{}", self.unit())));
        times.into_iter().chain(within).collect()
    }

    /// The question as a heading.
    pub(crate) fn question(&self) -> String {
        match self.model.objective() {
            Objective::Uncovered => format!("The most demand covered{}", self.within_reach()),
            Objective::Sites { cover_percent: 100.0 } => {
                format!("The fewest sites that cover everyone{}", self.within_reach())
            }
            Objective::Sites { cover_percent } => {
                format!("The fewest sites that cover {cover_percent}% of the demand{}", self.within_reach())
            }
            Objective::Farthest => "The least distance for the farthest customer".to_owned(),
            _ if self.has_sites_anywhere() => "The least total cost with new sites anywhere".to_owned(),
            _ => "The least total cost".to_owned(),
        }
    }
}

/// What is proven of the plan, in one sentence.
pub(crate) fn verdict(plan: &Breakdown<'_>, measure: &Measure) -> String {
    let (outcome, objective) = (plan.outcome, plan.problem.model.objective());
    let wherever = if plan.problem.has_sites_anywhere() { ", wherever its new sites stand" } else { "" };
    if outcome.status == Status::Optimal {
        let better = match objective {
            Objective::Uncovered => "covers more",
            Objective::Sites { .. } => "needs fewer sites",
            Objective::Farthest => "has its farthest customer nearer",
            _ => "costs less",
        };
        let caveat = plan.problem.caveat().map(|it| format!(" That holds for the input as it was read, and {it}."));
        return format!("This plan is proven optimal: no plan {better}{wherever}.{}", caveat.unwrap_or_default());
    }
    let Some((bound, percent)) = outcome.lower_bound.zip(outcome.gap_percent()) else {
        return "This search gives no lower bound, so a cheaper plan may exist.".to_owned();
    };
    let limit = match objective {
        Objective::Uncovered => {
            format!("covers more than {}%", (covered_percent(plan.problem, bound) * 100.0).ceil() / 100.0)
        }
        Objective::Sites { .. } => format!("has fewer than {} sites", bound.ceil()),
        Objective::Farthest => format!("brings everyone nearer than {}", measure.show(measure.decimals.floor(bound))),
        _ => return format!("A cheaper plan may exist, but none saves more than {}{wherever}.", words::gap(percent)),
    };
    format!("A better plan may exist, but none {limit}.")
}
