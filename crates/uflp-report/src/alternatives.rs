//! The next best sets of sites beside a plan, as a table for people, for spreadsheets and for JSON.

use serde::Serialize;
use uflp_core::Solution;
use uflp_solver::Status;

use crate::question::Measure;
use crate::report::Report;
use crate::sheets::{Cells, Column};
use crate::words::{self, listed};

/// The most sites that a cell of the table names.
const NAMED: usize = 5;

/// One entry of a plan's `alternatives`.
#[derive(Serialize)]
pub(crate) struct Entry<'a> {
    cost: f64,
    status: Status,
    lower_bound: Option<f64>,
    gap_percent: Option<f64>,
    open: Vec<&'a str>,
}

impl Report {
    /// The best sets of sites that the option `alternatives` asked for, starting with this plan. None without it.
    pub fn alternatives(&self) -> impl Iterator<Item = &Self> + Clone {
        self.others.iter().flat_map(move |others| [self].into_iter().chain(&others.reports))
    }

    /// The columns of alternatives.csv: a row for each open site of each alternative.
    pub(crate) fn alternatives_sheet(&self) -> Vec<Column> {
        let plans: Vec<_> = self.alternatives().map(|report| (report, report.breakdown())).collect();
        let rows: Vec<_> = (1..)
            .zip(&plans)
            .flat_map(|(rank, (report, plan))| plan.open_sites().map(move |site| (rank, &report.outcome, site)))
            .collect();
        vec![
            ("rank", Cells::Counts(rows.iter().map(|&(rank, ..)| rank).collect())),
            ("status", Cells::text(rows.iter().map(|(_, outcome, _)| Some(outcome.status.name())))),
            ("cost", Cells::numbers(rows.iter().map(|(_, outcome, _)| Some(outcome.cost)))),
            ("lower_bound", Cells::numbers(rows.iter().map(|(_, outcome, _)| outcome.lower_bound))),
            ("site", Cells::text(rows.iter().map(|(.., site)| Some(&*site.label.id)))),
            ("site_name", Cells::text(rows.iter().map(|(.., site)| site.label.name.as_deref()))),
            ("customers", Cells::Counts(rows.iter().map(|(.., site)| site.customers).collect())),
            ("demand", Cells::numbers(rows.iter().map(|(.., site)| self.problem.has_demands().then_some(site.demand)))),
        ]
    }

    pub(crate) fn alternative_entries(&self) -> Vec<Entry<'_>> {
        let entry = |Self { outcome, plan, .. }: &Self| Entry {
            cost: outcome.cost,
            status: outcome.status,
            lower_bound: outcome.lower_bound,
            gap_percent: outcome.gap_percent(),
            open: plan.solution().open_sites().map(|site| &*self.problem.sites[site].id).collect(),
        };
        self.alternatives().map(entry).collect()
    }

    /// The table for people: each column's heading and cells.
    pub(crate) fn alternatives_table(&self, measure: &Measure) -> Vec<Vec<String>> {
        let column = |heading: &str, cell: &dyn Fn(usize, &Self) -> String| {
            let cells = (1..).zip(self.alternatives()).map(|(rank, report)| cell(rank, report));
            [heading.to_owned()].into_iter().chain(cells).collect()
        };
        let only_in = |one: &Solution, other: &Solution| {
            let sites = one.open_sites().filter(|&site| !other.is_open(site));
            listed(sites.map(|site| crate::text_table::shortened(self.problem.sites[site].short().to_owned())), NAMED)
        };
        let (best, more) = (self.plan.solution(), |report: &Self| report.outcome.cost - self.outcome.cost);
        vec![
            column("Rank", &|rank, _| rank.to_string()),
            column("Also opens", &|_, report| only_in(report.plan.solution(), best)),
            column("Leaves out", &|_, report| only_in(best, report.plan.solution())),
            column(self.problem.measure_names().1, &|_, report| measure.show(report.outcome.cost)),
            column("More", &|rank, report| {
                if rank > 1 { format!("+{}", measure.show(more(report))) } else { String::new() }
            }),
            column("Status", &|_, report| words::proof(&report.outcome)),
        ]
    }

    /// Why there are fewer alternatives than were asked for, if there are.
    pub(crate) fn lack_of_alternatives(&self) -> Option<&'static str> {
        let others = self.others.as_ref().filter(|others| others.reports.len() + 1 < others.asked)?;
        Some(match others.are_all {
            true => "No other set of sites keeps the rules without an idle site.",
            false => "The search stopped before it found another set of sites or ruled one out.",
        })
    }
}
