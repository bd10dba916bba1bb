//! A solved problem, and the ways to write it down.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use orlib_io::WriteError;
use uflp_core::{Plan, Reach, Share};
use uflp_solver::{Control, Outcome, Settings, StopReason};
use uflp_tables::Note;

use crate::alternatives::Others;
use crate::breakdown::Breakdown;
use crate::error::{Error, Result};
use crate::folder::{ALTERNATIVES, ASSIGNMENTS, Folder, GEOJSON, PAGE, PLAN, SITES, SOLUTION};
use crate::page::Background;
use crate::problem::Problem;
use crate::rulebook::binding::Binding;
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
    /// `None` unless alternatives were asked for.
    pub(crate) others: Option<Others>,
    /// Whether each rule binds. That takes further solves, so it waits until the page is written.
    pub(crate) bindings: OnceLock<Vec<Binding>>,
}

impl Report {
    /// Solves the problem. An error names sites and customers by their ids.
    pub fn solve(problem: &Problem, settings: &Settings, control: Control<'_>) -> Result<Self> {
        let explained =
            |error| Error::new(explain::solve_error(problem, &error, settings.threads, explain::CLASH_SECONDS));
        let (best, rest, are_all) = match problem.alternatives {
            Some(count) => {
                let mut found =
                    uflp_solver::alternatives(&problem.model, count, settings, control).map_err(explained)?;
                (found.plans.remove(0), found.plans, found.are_all)
            }
            None => {
                (uflp_solver::solve_model(&problem.model, settings, control).map_err(explained)?, Vec::new(), false)
            }
        };
        let seconds = match best.0.stopped_by {
            StopReason::Cancelled => TODAY_SHARE,
            _ => (TODAY_SHARE * best.0.seconds).max(1.0),
        };
        let today = Today::of(problem, seconds).map(Arc::new);
        let report = |solved| Self::new(problem.clone(), settings, solved, today.clone());
        let reports = rest.into_iter().map(report).collect();
        Ok(Self { others: problem.alternatives.map(|asked| Others { reports, asked, are_all }), ..report(best) })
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
            bindings: OnceLock::new(),
        }
    }

    /// What looks wrong with the plan.
    pub fn warnings(&self) -> &[Note] {
        &self.warnings
    }

    /// Writes the plan as one line of JSON.
    pub fn write_json(&self, writer: &mut dyn Write) -> io::Result<()> {
        plan_file::write(writer, self)
    }

    /// Writes a table of the open sites and what is proven, for a terminal.
    pub fn write_summary(&self, writer: &mut dyn Write) -> io::Result<()> {
        summary::write(writer, self)
    }

    /// Writes the page with the map.
    pub fn write_page(&self, writer: &mut dyn Write, background: &Background) -> io::Result<()> {
        page::write(writer, self, &self.breakdown(), &self.changes(), background)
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
        self.save_alternatives(folder)?;
        folder.write(PAGE, |file| page::write(file, self, &plan, &changes, background))?;
        Ok(folder.path().join(PAGE))
    }

    /// Writes the table of alternatives and the whole plan of each after the first, and removes those of an earlier run.
    fn save_alternatives(&self, folder: &Folder) -> Result<()> {
        let name = |rank: usize| format!("alternative-{rank}.json");
        let mut stale = (self.alternatives().count().max(1) + 1..).map(name).take_while(|name| folder.has(name));
        // A table of that name is the user's own unless the plans stand beside it.
        if self.others.is_none() && folder.has(&name(2)) {
            folder.remove_stale(ALTERNATIVES)?;
        }
        stale.try_for_each(|name| folder.remove_stale(&name))?;
        if self.others.is_some() {
            folder.write(ALTERNATIVES, |file| sheets::write_csv(file, &self.alternatives_sheet()))?;
        }
        let mut others = (1..).zip(self.alternatives()).skip(1);
        others.try_for_each(|(rank, report)| folder.write(&name(rank), |file| report.write_json(file)))
    }

    pub(crate) fn breakdown(&self) -> Breakdown<'_> {
        Breakdown::new(&self.problem, &self.outcome, &self.plan, self.today.as_deref())
    }

    pub(crate) fn changes(&self) -> Vec<Change> {
        what_if::changes(&self.problem, self.plan.solution())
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
