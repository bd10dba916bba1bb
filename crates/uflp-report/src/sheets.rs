//! The tables of sites and of assignments, column by column, and as CSV.
//!
//! The first columns are the same for every problem. The last few come with capacities, with demand that may be left out,
//! with sites anywhere, or with today's sites.

use std::borrow::Cow;
use std::io::{self, Write};

use tsa_common::output::csv_text;
use uflp_core::SiteRule;

use crate::breakdown::{Breakdown, Site};
use crate::parts::Part;
use crate::what_if::Change;
use crate::words::tidy;

/// A column of a table, with its heading.
pub type Column = (&'static str, Cells);

/// The cells of one column.
#[derive(Debug, Clone, PartialEq)]
pub enum Cells {
    /// Ids, names or words; `None` is blank.
    Text(Vec<Option<Box<str>>>),
    /// Amounts, to twelve digits; NaN is blank.
    Numbers(Vec<f64>),
    /// Whole numbers.
    Counts(Vec<usize>),
    /// Yes or no.
    Flags(Vec<bool>),
}

impl Cells {
    pub(crate) fn text<'a>(cells: impl Iterator<Item = Option<&'a str>>) -> Self {
        Self::Text(cells.map(|cell| cell.map(Box::from)).collect())
    }

    pub(crate) fn numbers(cells: impl Iterator<Item = Option<f64>>) -> Self {
        Self::Numbers(cells.map(|cell| cell.map_or(f64::NAN, tidy)).collect())
    }

    fn len(&self) -> usize {
        match self {
            Self::Text(cells) => cells.len(),
            Self::Numbers(cells) => cells.len(),
            Self::Counts(cells) => cells.len(),
            Self::Flags(cells) => cells.len(),
        }
    }

    fn write(&self, file: &mut dyn Write, row: usize) -> io::Result<()> {
        match self {
            Self::Text(cells) => file.write_all(csv_field(cells[row].as_deref().unwrap_or_default()).as_bytes()),
            Self::Numbers(cells) if cells[row].is_nan() => Ok(()),
            Self::Numbers(cells) => write!(file, "{}", cells[row]),
            Self::Counts(cells) => write!(file, "{}", cells[row]),
            Self::Flags(cells) => write!(file, "{}", cells[row]),
        }
    }
}

pub(crate) fn sites(plan: &Breakdown<'_>, changes: &[Change]) -> Vec<Column> {
    let numbers = |cell: &dyn Fn(&Site<'_>) -> Option<f64>| Cells::numbers(plan.sites.iter().map(cell));
    let change = |is_open| {
        Cells::numbers(plan.sites.iter().zip(changes).map(|(site, it)| it.cost.filter(|_| site.is_open == is_open)))
    };
    let status = |rule: &SiteRule| match rule {
        SiteRule::Free => None,
        SiteRule::Required => Some("required"),
        SiteRule::Excluded => Some("excluded"),
    };
    let mut columns = vec![
        ("id", Cells::text(plan.sites.iter().map(|site| Some(&*site.label.id)))),
        ("name", Cells::text(plan.sites.iter().map(|site| site.label.name.as_deref()))),
        ("open", Cells::Flags(plan.sites.iter().map(|site| site.is_open).collect())),
        ("status", Cells::text(plan.problem.model.site_rules().iter().map(status))),
        ("customers", Cells::Counts(plan.sites.iter().map(|site| site.customers).collect())),
        ("demand", numbers(&|site| plan.has_demands().then_some(site.demand))),
        ("fixed_cost", numbers(&|site| Some(site.fixed_cost))),
        ("service_cost", numbers(&|site| Some(site.service_cost))),
        ("total_cost", numbers(&|site| Some(site.total_cost()))),
        ("farthest", numbers(&|site| site.farthest)),
        ("cost_to_close", change(true)),
        ("cost_to_open", change(false)),
        ("obstacle", Cells::text(changes.iter().map(|change| change.obstacle.as_deref()))),
    ];
    if plan.has_capacities() {
        columns.extend([
            ("capacity", numbers(&|site| site.capacity)),
            ("used_percent", numbers(&|site| site.used_percent())),
        ]);
    }
    columns.extend(plan.problem.axes().into_iter().map(|axis| (axis.key, numbers(&|site| axis.value(site.label)))));
    let current =
        |today: &crate::today::Today| (0..plan.sites.len()).map(|site| today.solution.is_open(site)).collect();
    columns.extend(plan.today.map(|today| ("current", Cells::Flags(current(today)))));
    columns
}

pub(crate) fn assignments(plan: &Breakdown<'_>) -> Vec<Column> {
    let numbers = |cell: &dyn Fn(&Part<'_>) -> Option<f64>| Cells::numbers(plan.parts.iter().map(cell));
    let sites = |site: &dyn Fn(&Part<'_>) -> Option<usize>| {
        Cells::text(plan.parts.iter().map(|part| Some(&*plan.sites[site(part)?].label.id)))
    };
    let mut columns = vec![
        ("customer", Cells::text(plan.parts.iter().map(|part| Some(&*part.label.id)))),
        ("site", sites(&|part| part.site)),
        ("demand", numbers(&|part| plan.has_demands().then_some(part.demand))),
        ("distance", numbers(&|part| part.distance)),
        ("cost", numbers(&|part| Some(part.cost))),
        ("customer_name", Cells::text(plan.parts.iter().map(|part| part.label.name.as_deref()))),
        ("site_name", Cells::text(plan.parts.iter().map(|part| plan.server(part)?.name.as_deref()))),
    ];
    columns.extend(plan.has_shares().then(|| ("share", numbers(&|part| Some(part.share)))));
    if plan.problem.model.objective().allows_uncovered() {
        columns.push(("nearest_site", sites(&|part| part.site.or(part.nearest.map(|(site, _)| site)))));
        columns.push(("nearest_distance", numbers(&|part| part.way())));
    }
    let axes = plan.problem.axes().into_iter();
    columns.extend(axes.map(|axis| (axis.of_site, numbers(&|part| axis.value(plan.server(part)?)))));
    if let Some(today) = plan.today {
        columns.push(("current_site", sites(&|part| today.ways[part.customer].0)));
        columns.push(("current_distance", numbers(&|part| today.ways[part.customer].1)));
    }
    columns
}

/// A user's text as a field, which no spreadsheet runs or splits.
pub(crate) fn csv_field(text: &str) -> Cow<'_, str> {
    match csv_text(text) {
        // Semicolons and tabs are quoted too: where Excel splits on them, what follows would start a cell of its own.
        text if text.contains([',', '"', '\n', '\r', ';', '\t']) => format!("\"{}\"", text.replace('"', "\"\"")).into(),
        text => text,
    }
}

pub(crate) fn write_csv(file: &mut dyn Write, columns: &[Column]) -> io::Result<()> {
    writeln!(file, "{}", columns.iter().map(|&(heading, _)| heading).collect::<Vec<_>>().join(","))?;
    for row in 0..columns[0].1.len() {
        for (index, (_, cells)) in columns.iter().enumerate() {
            cells.write(file, row)?;
            file.write_all(if index + 1 < columns.len() { b"," } else { b"\n" })?;
        }
    }
    Ok(())
}
