//! The planner's side of `tsa`: tables in; a summary, spreadsheets and a map out.

mod args;
mod breakdown;
mod geojson;
mod report;
mod sheets;
pub(crate) mod summary;
mod what_if;
mod words;

use uflp_solver::Outcome;

pub(crate) use self::args::TableArgs;
use self::breakdown::Breakdown;
use crate::output::OutFolder;
use crate::problem::Problem;
use crate::terminal;

const SITES: &str = "sites.csv";
const ASSIGNMENTS: &str = "assignments.csv";
const GEOJSON: &str = "plan.geojson";
const REPORT: &str = "report.html";

/// The files that [`store`] may write.
pub(crate) const FILES: [&str; 4] = [SITES, ASSIGNMENTS, GEOJSON, REPORT];

pub(crate) fn store(folder: &OutFolder, problem: Problem, outcome: &Outcome) -> anyhow::Result<()> {
    let (problem, changes) = what_if::changes(problem, &outcome.solution);
    let plan = Breakdown::new(&problem, outcome);
    folder.write(SITES, |file| sheets::write_sites(file, &plan, &changes))?;
    folder.write(ASSIGNMENTS, |file| sheets::write_assignments(file, &plan))?;
    match plan.coordinates() {
        Some(_) => folder.write(GEOJSON, |file| geojson::write(file, &plan))?,
        None => folder.remove_stale(GEOJSON)?,
    }
    folder.write(REPORT, |file| report::write(file, &plan, &changes))?;
    terminal::note(format_args!("The report is in {}", folder.path().join(REPORT).display()));
    Ok(())
}
