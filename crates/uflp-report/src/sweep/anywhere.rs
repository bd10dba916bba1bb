//! A sweep whose new sites may stand anywhere, so that each plan has sites of its own.

use std::io::{self, Write};

use uflp_solver::{Control, Settings};

use super::{Series, Sweep};
use crate::anywhere::Solved;
use crate::error::Result;
use crate::problem::{Label, Problem};
use crate::summary;
use crate::text_table::write_table;

/// The most new sites that the terminal lists.
const LISTED: usize = 60;

/// The problem with the new sites of all plans in turn, and the index and the placed problem of each step that was begun.
pub(super) fn solve_steps(
    problem: &Problem,
    series: &Series,
    settings: &Settings,
    control: Control<'_>,
    mut on_value: impl FnMut(f64),
) -> Result<(Problem, Vec<(usize, Solved)>)> {
    let values = series.values();
    let steps =
        values.iter().map(|&value| series.step(problem, value)?.for_the_solver()).collect::<Result<Vec<_>>>()?;
    let (mut solved_steps, mut new_sites) = (Vec::new(), Vec::new());
    for (index, found) in uflp_solver::sweep_anywhere(&steps, settings, control, |index| on_value(values[index])) {
        let (placed, solved) = problem.placed_as(found, &format!("New {}-", values[index]))?;
        if solved.is_ok() {
            new_sites.extend_from_slice(&placed.sites[placed.first_new_site().unwrap_or(0)..]);
        }
        solved_steps.push((index, (series.step(&placed, values[index])?, solved)));
    }
    Ok((if new_sites.is_empty() { problem.clone() } else { problem.placed(new_sites)? }, solved_steps))
}

impl Sweep {
    /// Writes where each plan's new sites are, for a terminal.
    pub(super) fn write_new_sites(&self, writer: &mut dyn Write) -> io::Result<()> {
        let (problem, first) = (&self.problem, self.problem.first_new_site().unwrap_or(0));
        let frequent = self.frequent_sites().into_iter().filter(|&(site, _)| site >= first);
        let sites: Vec<&Label> = frequent.map(|(site, _)| &problem.sites[site]).collect();
        if sites.is_empty() {
            return Ok(());
        }
        let column = |heading: &str, cell: &dyn Fn(&Label) -> String| {
            [heading.to_owned()].into_iter().chain(sites.iter().take(LISTED).map(|site| cell(site))).collect()
        };
        let mut columns = vec![column("Site", &|site| summary::site_name(problem, site))];
        columns.extend(problem.axes().iter().map(|axis| column(axis.heading, &|site| axis.text(site))));
        writeln!(writer, "\nThe new sites of each plan:\n")?;
        write_table(writer, &columns, 1, false)?;
        if sites.len() > LISTED {
            writeln!(writer, "  and {} more; sweep-sites.csv has them all", sites.len() - LISTED)?;
        }
        Ok(())
    }
}
