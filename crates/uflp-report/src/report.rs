//! A solved problem, and the ways to write it down.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use orlib_io::WriteError;
use uflp_core::{Plan, Reach, Share};
use uflp_solver::{Control, Outcome, Settings, StopReason};
use uflp_tables::Note;

use crate::breakdown::Breakdown;
use crate::comparison::Comparison;
use crate::error::{Error, Result};
use crate::folder::{ASSIGNMENTS, Folder, GEOJSON, PAGE, PLAN, SITES, SOLUTION};
use crate::page::Background;
use crate::problem::Problem;
use crate::sheets::Column;
use crate::today::Today;
use crate::what_if::Change;
use crate::{config, explain, geojson, overload, page, plan_file, sheets, summary, what_if};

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
}

impl Report {
    /// Solves the problem. An error names sites and customers by their ids.
    pub fn solve(problem: &Problem, settings: &Settings, control: Control<'_>) -> Result<Self> {
        let solved = uflp_solver::solve_model(&problem.model, settings, control);
        let (outcome, plan) = solved.map_err(|error| Error::new(explain::solve_error(problem, &error)))?;
        let seconds = if outcome.stopped_by == StopReason::Cancelled {
            TODAY_SHARE
        } else {
            (TODAY_SHARE * outcome.seconds).max(1.0)
        };
        Ok(Self::new(problem.clone(), settings, (outcome, plan), Today::of(problem, seconds).map(Arc::new)))
    }

    pub(crate) fn new(
        problem: Problem,
        settings: &Settings,
        (mut outcome, plan): (Outcome, Plan),
        today: Option<Arc<Today>>,
    ) -> Self {
        let mut plan = with_ties_to_the_nearest(&problem, plan);
        // A site may have lost its last customer to one that is as cheap and nearer.
        if outcome.algorithm.closes_idle_sites() {
            problem.model.close_idle_sites(&mut plan);
            outcome.solution = plan.solution().clone();
        }
        let mut warnings: Vec<Note> = overload::warning(&problem, &plan).into_iter().collect();
        if outcome.stopped_by == StopReason::Memory {
            warnings.push(Note::warning("there is not enough memory to go on, so this is the best plan so far"));
        }
        Self { problem, settings: settings.clone(), outcome, plan, today, warnings }
    }

    /// What looks wrong with the plan.
    pub fn warnings(&self) -> &[Note] {
        &self.warnings
    }

    /// Writes the plan as one line of JSON.
    pub fn write_json(&self, writer: &mut dyn Write) -> io::Result<()> {
        let breakdown = self.today.is_some().then(|| self.breakdown());
        let comparison = breakdown.as_ref().and_then(Comparison::of);
        plan_file::write(writer, &self.problem, &self.settings, &self.outcome, &self.plan, comparison)
    }

    /// Writes a table of the open sites and what is proven, for a terminal.
    pub fn write_summary(&self, writer: &mut dyn Write) -> io::Result<()> {
        summary::write(writer, &self.breakdown())
    }

    /// Writes the page with the map.
    pub fn write_page(&self, writer: &mut dyn Write, background: &Background) -> io::Result<()> {
        page::write(writer, &self.breakdown(), &self.changes(), &self.warnings, background)
    }

    /// The columns of sites.csv.
    pub fn sites(&self) -> Vec<Column> {
        sheets::sites(&self.breakdown(), &self.changes())
    }

    /// The columns of assignments.csv.
    pub fn assignments(&self) -> Vec<Column> {
        sheets::assignments(&self.breakdown())
    }

    /// Writes every file, and returns the path of the page. `on_note` hears of a file that cannot hold this plan.
    pub fn save(&self, folder: &Folder, background: &Background, mut on_note: impl FnMut(&Note)) -> Result<PathBuf> {
        folder.write(PLAN, |file| self.write_json(file))?;
        config::save(folder, &self.problem, &self.settings)?.iter().for_each(&mut on_note);
        let mut text = Vec::new();
        match orlib_io::write_plan(&mut text, &self.problem.model, &self.plan) {
            Ok(()) => folder.write(SOLUTION, |file| file.write_all(&text))?,
            Err(WriteError::Shares) => folder.remove_stale(SOLUTION)?,
            Err(refusal) => {
                on_note(&Note::warning(format!("{SOLUTION} is not written: {refusal}; {PLAN} has the whole plan")));
                folder.remove_stale(SOLUTION)?;
            }
        }
        let (plan, changes) = (self.breakdown(), self.changes());
        folder.write(SITES, |file| sheets::write_csv(file, &sheets::sites(&plan, &changes)))?;
        folder.write(ASSIGNMENTS, |file| sheets::write_csv(file, &sheets::assignments(&plan)))?;
        match plan.coordinates() {
            Some(_) => folder.write(GEOJSON, |file| geojson::write(file, &plan))?,
            None => folder.remove_stale(GEOJSON)?,
        }
        folder.write(PAGE, |file| page::write(file, &plan, &changes, &self.warnings, background))?;
        Ok(folder.path().join(PAGE))
    }

    pub(crate) fn breakdown(&self) -> Breakdown<'_> {
        Breakdown::new(&self.problem, &self.outcome, &self.plan, self.today.as_deref())
    }

    fn changes(&self) -> Vec<Change> {
        what_if::changes(&self.problem.model, self.plan.solution())
    }
}

/// Sends a customer to the nearest of the open sites that are as cheap as its own, unless that could overload one. It
/// matters for customers without demand, who cost nothing anywhere, and where costs do not follow distance.
fn with_ties_to_the_nearest(problem: &Problem, plan: Plan) -> Plan {
    let model = &problem.model;
    if problem.places.is_none() || model.sourcing().is_none() && model.pairs().metric().is_some() {
        return plan;
    }
    let (open, mut row) = (model.pairs().among(plan.solution()), Reach::default());
    let mut nearest = |customer: usize, share: Share| {
        if model.sourcing().is_some() && model.demand(customer) > 0.0 {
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
