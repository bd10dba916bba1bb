//! The ways to write a report down.

use std::io::{self, Write};
use std::path::PathBuf;

use orlib_io::WriteError;
use uflp_tables::Note;

use crate::error::Result;
use crate::folder::{ALTERNATIVES, ASSIGNMENTS, Folder, GEOJSON, PAGE, PLAN, SITES, SOLUTION};
use crate::page::Background;
use crate::report::Report;
use crate::sheets::Column;
use crate::{config, geojson, page, plan_file, sheets, summary};

impl Report {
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
        page::write(writer, self, &self.breakdown(), self.changes(), background)
    }

    /// The columns of sites.csv.
    pub fn sites(&self) -> Vec<Column> {
        sheets::sites(&self.breakdown(), self.changes())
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
            // It has no place for coordinates.
            _ if self.problem.has_sites_anywhere() => folder.remove_stale(SOLUTION)?,
            Ok(()) => folder.write(SOLUTION, |file| file.write_all(&text))?,
            Err(WriteError::Shares) => folder.remove_stale(SOLUTION)?,
            Err(refusal) => {
                on_note(&Note::warning(format!("{SOLUTION} is not written: {refusal}; {PLAN} has the whole plan")));
                folder.remove_stale(SOLUTION)?;
            }
        }
        let (plan, changes) = (self.breakdown(), self.changes());
        folder.write(SITES, |file| sheets::write_csv(file, &sheets::sites(&plan, changes)))?;
        folder.write(ASSIGNMENTS, |file| sheets::write_csv(file, &sheets::assignments(&plan)))?;
        match plan.coordinates() {
            Some(_) => folder.write(GEOJSON, |file| geojson::write(file, &plan))?,
            None => folder.remove_stale(GEOJSON)?,
        }
        self.save_alternatives(folder)?;
        folder.write(PAGE, |file| page::write(file, self, &plan, changes, background))?;
        Ok(folder.path().join(PAGE))
    }

    /// Writes the table of alternatives and the whole plan of each after the first, and removes those of an earlier run.
    fn save_alternatives(&self, folder: &Folder) -> Result<()> {
        let name = |rank: usize| format!("alternative-{rank}.json");
        // Only what starts as these files do is taken for an earlier run's.
        let later = (self.alternatives().count().max(1) + 1..).map(name);
        later
            .take_while(|name| folder.has(name, "{\"format_version\""))
            .try_for_each(|name| folder.remove_stale(&name))?;
        if self.others.is_some() {
            folder.write(ALTERNATIVES, |file| sheets::write_csv(file, &self.alternatives_sheet()))?;
        } else if folder.has(ALTERNATIVES, "rank,status,cost,lower_bound,") {
            folder.remove_stale(ALTERNATIVES)?;
        }
        let mut others = (1..).zip(self.alternatives()).skip(1);
        others.try_for_each(|(rank, report)| folder.write(&name(rank), |file| report.write_json(file)))
    }
}
