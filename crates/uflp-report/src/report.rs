//! A solved problem.

use std::sync::{Arc, OnceLock};

use uflp_core::{Plan, Reach, Share};
use uflp_solver::{Control, Outcome, Settings, StopReason};
use uflp_tables::Note;

use crate::breakdown::Breakdown;
use crate::certificate::Evidence;
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::rulebook::binding::Binding;
use crate::today::Today;
use crate::what_if::Change;
use crate::{explain, overload, what_if};

/// With capacities, assigning today's customers may take this share of the solve's time, and a second in any case.
const TODAY_SHARE: f64 = 0.2;

/// A problem with its plan.
#[derive(Debug, Clone)]
pub struct Report {
    pub(crate) problem: Problem,
    pub(crate) settings: Settings,
    pub(crate) outcome: Outcome,
    pub(crate) plan: Plan,
    pub(crate) today: Option<Arc<Today>>,
    pub(crate) warnings: Vec<Note>,
    /// `None` unless alternatives were asked for.
    pub(crate) others: Option<Others>,
    /// `None` unless a certificate was asked for.
    pub(crate) evidence: Option<Evidence>,
    /// Whether each rule binds. That takes further solves, so it waits until the page is written.
    pub(crate) bindings: Arc<OnceLock<Vec<Binding>>>,
    /// What closing or opening each site would cost, which waits likewise.
    changes: Arc<OnceLock<Vec<Change>>>,
}

/// The plans after the best.
#[derive(Debug, Clone)]
pub(crate) struct Others {
    pub reports: Vec<Report>,
    /// How many plans were asked for, with the best.
    pub asked: usize,
    /// Whether it is proven that there is no further one.
    pub are_all: bool,
}

impl Report {
    /// Solves the problem. An error names sites and customers by their ids.
    pub fn solve(problem: &Problem, settings: &Settings, control: Control<'_>) -> Result<Self> {
        let evidence = problem.prepare_evidence(settings)?;
        let control = evidence.iter().fold(control, |control, evidence| control.record_in(evidence.recorder.clone()));
        let clash_seconds = settings.time_limit.unwrap_or(f64::INFINITY).clamp(1.0, explain::CLASH_SECONDS);
        let explained =
            |problem, error| Error::new(explain::solve_error(problem, &error, settings.threads, clash_seconds));
        let placed;
        let (problem, best, rest, are_all) = if problem.has_sites_anywhere() {
            let solved;
            let found = uflp_solver::solve_anywhere(&problem.for_the_solver()?, settings, control);
            (placed, solved) = problem.placed_as(found, "New ")?;
            (&placed, solved.map_err(|error| explained(&placed, error))?, Vec::new(), false)
        } else if let Some(count) = problem.alternatives {
            let found = uflp_solver::alternatives(&problem.model, count, settings, control);
            let mut found = found.map_err(|error| explained(problem, error))?;
            (problem, found.plans.remove(0), found.plans, found.are_all)
        } else {
            let solved = uflp_solver::solve_model(&problem.model, settings, control);
            (problem, solved.map_err(|error| explained(problem, error))?, Vec::new(), false)
        };
        let seconds = match best.0.stopped_by {
            StopReason::Cancelled => TODAY_SHARE,
            _ => (TODAY_SHARE * best.0.seconds).max(1.0),
        };
        let today = Today::of(problem, seconds).map(Arc::new);
        let report = |solved| Self::new(problem.clone(), settings, solved, today.clone());
        let reports = rest.into_iter().map(report).collect();
        Ok(Self {
            others: problem.alternatives.map(|asked| Others { reports, asked, are_all }),
            evidence,
            ..report(best)
        })
    }

    pub(crate) fn new(
        problem: Problem,
        settings: &Settings,
        (mut outcome, plan): (Outcome, Plan),
        today: Option<Arc<Today>>,
    ) -> Self {
        let mut plan = with_ties_to_the_nearest(&problem, plan);
        // A site may have lost its last customer to one that is as cheap and nearer.
        if outcome.algorithm.closes_idle_sites() && problem.alternatives.is_none() {
            problem.model.close_idle_sites(&mut plan);
            outcome.solution = plan.solution().clone();
        }
        let mut warnings: Vec<Note> = overload::warning(&problem, &plan).into_iter().collect();
        if outcome.stopped_by == StopReason::Memory {
            warnings.push(Note::warning("there is not enough memory to go on, so this is the best plan so far"));
        }
        Self {
            problem,
            settings: settings.clone(),
            outcome,
            plan,
            today,
            warnings,
            others: None,
            evidence: None,
            bindings: Arc::default(),
            changes: Arc::default(),
        }
    }

    /// What looks wrong with the plan.
    pub fn warnings(&self) -> &[Note] {
        &self.warnings
    }

    pub(crate) fn breakdown(&self) -> Breakdown<'_> {
        Breakdown::new(&self.problem, &self.outcome, &self.plan, self.today.as_deref())
    }

    pub(crate) fn changes(&self) -> &[Change] {
        self.changes.get_or_init(|| what_if::changes(&self.problem, &self.plan, self.settings.threads))
    }
}

/// Sends a customer to the nearest of the open sites that are as cheap as its own, unless that could overload one. It
/// matters for customers without demand, who cost nothing anywhere, and where costs do not follow distance.
fn with_ties_to_the_nearest(problem: &Problem, plan: Plan) -> Plan {
    let model = &problem.model;
    if problem.places.is_none() || model.sourcing().is_none() && model.pairs().is_map() {
        return plan;
    }
    let (open, mut row) = (model.pairs().among(plan.solution()), Reach::default());
    let mut nearest = |customer: usize, share: Share| {
        let lacks_cover = share.site.is_none() && model.cover_times() > 1;
        if lacks_cover || model.sourcing().is_some() && model.demand(customer) > 0.0 {
            return share;
        }
        open.within(customer, model.max_distance(), &mut row);
        let cost = model.service_cost(customer, share.site);
        let equals = row.iter().filter(|&(_, length)| model.cost_of_length(customer, length) == cost);
        let ways = equals.map(|(site, _)| (problem.distance(site, customer).unwrap_or(f64::INFINITY), site));
        let best = ways.min_by(|one, other| one.0.total_cmp(&other.0).then(one.1.cmp(&other.1)));
        Share { site: best.map(|(_, site)| site).or(share.site), ..share }
    };
    let shares = plan
        .shares()
        .enumerate()
        .map(|(at, shares)| shares.iter().map(|&share| nearest(at, share)).collect::<Vec<_>>());
    Plan::from_shares(plan.solution().clone(), shares)
}
