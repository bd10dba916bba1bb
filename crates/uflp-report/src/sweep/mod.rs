//! One plan for each number of sites, budget or limit on new sites, and the ways to write them down.

mod anywhere;
mod page;
mod series;

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;
use tsa_common::wording::counted;
use uflp_core::Objective;
use uflp_solver::{Control, Settings, SolveError, Status, StopReason};
use uflp_tables::printable;

pub use self::series::Series;
use self::series::Varied;
use crate::anywhere::NewSite;
use crate::error::{Error, Result};
use crate::folder::{Folder, SWEEP, SWEEP_PAGE, SWEEP_SITES, SWEEP_TABLE};
use crate::page::Background;
use crate::parts::covered_percent;
use crate::problem::Problem;
use crate::question::Measure;
use crate::report::Report;
use crate::sheets::{Cells, Column, write_csv};
use crate::text_table::write_table;
use crate::today::Today;
use crate::words::{self, Decimals};
use crate::{config, explain, plan_file, summary};

const FORMAT_VERSION: u32 = 1;
/// The terminal names so many of the sites that are in most plans.
const NAMED: usize = 10;
/// With capacities, how long assigning today's customers may take.
const TODAY_SECONDS: f64 = 2.0;
/// How long finding the rules that clash may take for all rows without a plan together.
const ALL_CLASHES_SECONDS: f64 = 5.0;

/// A problem with a plan for each number of sites, or for each value of another limit.
#[derive(Debug, Clone)]
pub struct Sweep {
    /// With sites anywhere, it has the new sites of all plans, and each plan has a problem with its own.
    pub(crate) problem: Problem,
    settings: Settings,
    varied: Varied,
    pub(crate) rows: Vec<Row>,
    pub(crate) today: Option<Arc<Today>>,
    /// How many values an interrupt has left without a row.
    pub(crate) skipped: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub value: f64,
    pub result: Result<Report>,
    /// A plan's status, or else `infeasible` or `unknown`.
    pub status: &'static str,
    /// How much lower the cost is than in the row before.
    pub gain: Option<f64>,
    /// With sites anywhere, how many new sites the rows before it have.
    pub earlier_sites: usize,
}

/// A site, and the values at which it opens.
type Frequent = (usize, Vec<f64>);

impl Row {
    pub(crate) fn report(&self) -> Option<&Report> {
        self.result.as_ref().ok()
    }

    /// The index that one of its own problem's sites has in the sweep's.
    fn site_in_sweep(&self, site: usize) -> usize {
        let first_new = self.report().and_then(|report| report.problem.first_new_site());
        if first_new.is_some_and(|first| site >= first) { site + self.earlier_sites } else { site }
    }

    /// How many sites its plan opens.
    fn count(&self) -> Option<usize> {
        Some(self.report()?.plan.solution().open_count())
    }

    fn covered_percent(&self) -> Option<f64> {
        self.report().map(|Report { problem, plan, .. }| covered_percent(problem, problem.model.unserved_demand(plan)))
    }

    fn gap_percent(&self) -> Option<f64> {
        self.report().and_then(
            |Report { outcome, .. }| if outcome.status == Status::Optimal { Some(0.0) } else { outcome.gap_percent() },
        )
    }
}

impl Sweep {
    /// Refuses counts or a question that no sweep can have, so that a caller need not read any input first.
    pub fn validate(counts: &RangeInclusive<usize>, objective: Objective) -> Result<()> {
        Series::of_counts(counts, objective).map(drop)
    }

    /// Solves the problem with exactly each of `counts` sites open, as [`uflp_solver::sweep`] does. A count that has no plan
    /// is no error.
    pub fn solve(
        problem: &Problem,
        counts: RangeInclusive<usize>,
        settings: &Settings,
        control: Control<'_>,
        mut on_count: impl FnMut(usize),
    ) -> Result<Self> {
        let series = Series::of_counts(&counts, problem.model.objective())?;
        Self::solve_series(problem, &series, settings, control, |value| on_count(value as usize))
    }

    /// Solves a problem for each value of a series. Load the problem with the [`loosest`](crate::Options::loosest) of the
    /// options that the series came from.
    pub fn solve_series(
        problem: &Problem,
        series: &Series,
        settings: &Settings,
        control: Control<'_>,
        mut on_value: impl FnMut(f64),
    ) -> Result<Self> {
        let Series { varied, values, .. } = series;
        let problem = Problem { alternatives: None, ..series.recorded_in(problem.clone())? };
        let (problem, solved) = if problem.has_sites_anywhere() {
            anywhere::solve_steps(&problem, series, settings, control, on_value)?
        } else {
            let steps = values.iter().map(|&value| series.step(&problem, value)).collect::<Result<Vec<_>>>()?;
            let (model_at, indices) = (|index: usize| steps[index].model.clone(), (0..values.len()).collect());
            let solved =
                uflp_solver::sweep_models(&model_at, indices, settings, control, |index| on_value(values[index]));
            (problem, solved.into_iter().map(|(index, solved)| (index, (steps[index].clone(), solved))).collect())
        };
        let skipped = values.len() - solved.len();
        // Today breaks no rule by the limit that a sweep varies.
        let mut unlimited = problem.replacing(varied.key(), None)?;
        if *varied == Varied::Open {
            unlimited.model = unlimited.model.with_open_limits(None, None);
        }
        let today = Today::of(&unlimited, if skipped > 0 { TODAY_SECONDS / 10.0 } else { TODAY_SECONDS }).map(Arc::new);
        let failures = solved.iter().filter(|(_, (_, solved))| solved.is_err()).count();
        let clash_seconds = ALL_CLASHES_SECONDS / failures as f64;
        let has_a_plan = solved.iter().any(|(_, (_, solved))| solved.is_ok());
        let (mut rows, mut new_sites): (Vec<Row>, _) = (Vec::new(), 0);
        for (index, (problem, solved)) in solved {
            let (problem, value, earlier_sites) = (&problem, values[index], new_sites);
            let mut today = today.clone();
            if let Some(first) = problem.first_new_site().filter(|_| solved.is_ok()) {
                new_sites += problem.sites.len() - first;
                today = today.map(|today| Arc::new(today.among(problem)));
            }
            let explained =
                |error: &SolveError| Error::new(explain::solve_error(problem, error, settings.threads, clash_seconds));
            let status = match &solved {
                Ok((outcome, _)) => outcome.status.name(),
                Err(error) if error.is_proof() => "infeasible",
                Err(SolveError::NoPlanFound { .. }) => "unknown",
                // One row's lack of memory must not cost the others their plans.
                Err(_) if has_a_plan => "unknown",
                Err(error) => return Err(explained(error)),
            };
            let before = rows.last().filter(|row| index > 0 && row.value == values[index - 1]).and_then(Row::report);
            let gain =
                before.zip(solved.as_ref().ok()).map(|(before, (outcome, _))| before.outcome.cost - outcome.cost);
            let result = solved
                .map_err(|error| explained(&error))
                .map(|solved| Report::new(problem.clone(), settings, solved, today));
            rows.push(Row { value, result, status, gain, earlier_sites });
        }
        Ok(Self { problem, settings: settings.clone(), varied: *varied, rows, today, skipped })
    }

    /// Each count in rising order, with its plan or the reason why it has none. A budget is rounded down here, and
    /// [`values`](Self::values) has it unrounded.
    pub fn plans(&self) -> impl Iterator<Item = (usize, Result<&Report, &Error>)> {
        self.rows.iter().map(|row| (row.value as usize, row.result.as_ref()))
    }

    /// The count, the budget or the limit on new sites of each of the [`plans`](Self::plans).
    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.rows.iter().map(|row| row.value)
    }

    pub(crate) fn reports(&self) -> impl Iterator<Item = &Report> + Clone {
        self.rows.iter().filter_map(Row::report)
    }

    /// The columns of sweep.csv.
    pub fn table(&self) -> Vec<Column> {
        let numbers = |cell: &dyn Fn(&Row) -> Option<f64>| Cells::numbers(self.rows.iter().map(cell));
        let values = match self.varied {
            Varied::Budget => numbers(&|row| Some(row.value)),
            Varied::Open | Varied::MaxNew => Cells::Counts(self.values().map(|value| value as usize).collect()),
        };
        let mut columns = vec![
            (self.varied.key(), values),
            ("status", Cells::text(self.rows.iter().map(|row| Some(row.status)))),
            ("cost", numbers(&|row| Some(row.report()?.outcome.cost))),
            ("lower_bound", numbers(&|row| row.report()?.outcome.lower_bound)),
            ("gap_percent", numbers(&Row::gap_percent)),
            ("gain", numbers(&|row| row.gain)),
        ];
        columns.extend(self.problem.is_about_cover().then(|| ("covered_percent", numbers(&Row::covered_percent))));
        columns.extend((self.varied != Varied::Open).then(|| ("open", numbers(&|row| Some(row.count()? as f64)))));
        columns
    }

    /// The columns of sweep-sites.csv.
    pub fn sites(&self) -> Vec<Column> {
        let frequent = self.frequent_sites();
        let labels = || frequent.iter().map(|&(site, _)| &self.problem.sites[site]);
        let mut columns = vec![
            ("id", Cells::text(labels().map(|label| Some(&*label.id)))),
            ("name", Cells::text(labels().map(|label| label.name.as_deref()))),
            ("plans", Cells::Counts(frequent.iter().map(|(_, counts)| counts.len()).collect())),
            ("counts", Cells::Text(frequent.iter().map(|(_, counts)| Some(self.spans(counts).into())).collect())),
        ];
        let axes = self.problem.axes().into_iter();
        columns.extend(axes.map(|axis| (axis.key, Cells::numbers(labels().map(|label| axis.value(label))))));
        columns
    }

    /// The sites that are in any plan, those in most first.
    pub(crate) fn frequent_sites(&self) -> Vec<Frequent> {
        let mut sites: Vec<Frequent> = (0..self.problem.sites.len()).map(|site| (site, Vec::new())).collect();
        for row in &self.rows {
            row.report()
                .into_iter()
                .flat_map(|report| report.plan.solution().open_sites())
                .for_each(|site| sites[row.site_in_sweep(site)].1.push(row.value));
        }
        sites.retain(|(_, counts)| !counts.is_empty());
        sites.sort_by_key(|(_, counts)| std::cmp::Reverse(counts.len()));
        sites
    }

    /// The first plan of the least cost.
    pub(crate) fn best(&self) -> Option<&Report> {
        self.reports().min_by(|one, other| one.outcome.cost.total_cmp(&other.outcome.cost))
    }

    pub(crate) fn measure(&self, is_grouped: bool) -> Measure {
        let values = self.reports().map(|report| report.outcome.cost);
        let is_large = is_grouped && values.clone().all(|value| value.abs() >= 1e5);
        Measure::new(
            &self.problem,
            if is_large { Decimals(0) } else { Decimals::fitting(values.clone()) },
            values,
            is_grouped,
        )
    }

    /// The table for people: each column's heading and cells.
    pub(crate) fn worded_columns(&self, measure: &Measure) -> Vec<Vec<String>> {
        let column = |heading: &str, cell: &dyn Fn(&Row) -> Option<String>| {
            [heading.to_owned()].into_iter().chain(self.rows.iter().map(|row| cell(row).unwrap_or_default())).collect()
        };
        let proof = |row: &Row| match row.report() {
            None if row.status == "unknown" => "none found".to_owned(),
            None => "no plan".to_owned(),
            Some(report) => words::proof(&report.outcome),
        };
        let columns = [
            Some(column(self.varied.heading(), &|row| Some(row.value.to_string()))),
            (self.varied != Varied::Open).then(|| column("Open", &|row| Some(row.count()?.to_string()))),
            Some(column(self.problem.measure_names().1, &|row| Some(measure.show(row.report()?.outcome.cost)))),
            self.problem.is_about_cover().then(|| column("Covered", &|row| row.covered_percent().map(words::covered))),
            Some(column("Gain", &|row| row.gain.map(|gain| measure.show(gain)))),
            Some(column("Status", &|row| Some(proof(row)))),
        ];
        columns.into_iter().flatten().collect()
    }

    /// What the table does not say: the best count, today, why a count has no plan, and whether the sweep was cut short.
    pub(crate) fn sentences(&self, measure: &Measure) -> Vec<String> {
        let best = self
            .best()
            .filter(|_| self.varied == Varied::Open && self.problem.has_costs() && self.rows.len() > 1)
            .map(|best| {
                format!("The cheapest of these plans has {}.", counted(best.plan.solution().open_count(), "site"))
            });
        let today = self.today.iter().filter_map(|today| {
            let (sites, name) =
                (counted(today.solution.open_count(), "site"), self.problem.measure_names().1.to_lowercase());
            Some(format!("With {sites} today, the {name} is {}.", measure.show(today.value?)))
        });
        // Counts without a plan come in runs, and the one next to those that have a plan tells most.
        let runs = self.rows.chunk_by(|one, next| one.status == next.status);
        let failures = runs.filter_map(|run| {
            let is_too_many = self.varied == Varied::Open
                && !self.problem.has_sites_anywhere()
                && run[0].value > self.problem.model.allowed_sites().open_count() as f64;
            let row = if is_too_many { &run[0] } else { &run[run.len() - 1] };
            Some(format!("With {}, {}.", self.varied.words(row.value), row.result.as_ref().err()?))
        });
        let noun = if self.varied == Varied::Budget { "budget" } else { "count" };
        let is_cut =
            self.skipped > 0 || self.reports().any(|report| report.outcome.stopped_by == StopReason::Cancelled);
        let interrupt =
            is_cut.then(|| format!("The sweep was interrupted, with {} not begun.", counted(self.skipped, noun)));
        let short = self.reports().filter(|report| report.outcome.stopped_by == StopReason::Memory).count();
        let memory = (short > 0).then(|| format!("Lack of memory stopped {} early.", counted(short, noun)));
        let caveats = self.today.iter().flat_map(|today| today.caveats.clone());
        best.into_iter().chain(today).chain(caveats).chain(failures).chain(memory).chain(interrupt).collect()
    }

    /// Writes the table and the sites that are in most plans, for a terminal.
    pub fn write_summary(&self, writer: &mut dyn Write) -> io::Result<()> {
        let (measure, frequent, plans) = (self.measure(false), self.frequent_sites(), self.reports().count());
        writeln!(writer, "{}, for each {}:\n", self.problem.question(), self.varied.noun())?;
        write_table(writer, &self.worded_columns(&measure), 0, false)?;
        if self.problem.has_sites_anywhere() {
            self.write_new_sites(writer)?;
        } else if plans > 1 {
            writeln!(writer, "\nThe sites in most of the {plans} plans:\n")?;
            let column = |heading: &str, cell: &dyn Fn(&Frequent) -> String| {
                [heading.to_owned()].into_iter().chain(frequent.iter().take(NAMED).map(cell)).collect()
            };
            let name = |&(site, _): &(usize, _)| summary::name(&self.problem.sites[site]);
            write_table(
                writer,
                &[column("Site", &name), column("Plans", &|(_, counts)| counts.len().to_string())],
                1,
                false,
            )?;
        }
        let mut sentences = self.sentences(&measure);
        sentences.extend(self.problem.caveat().map(|it| format!("This holds for the input as it was read, and {it}.")));
        sentences.iter().enumerate().try_for_each(|(index, sentence)| {
            writeln!(writer, "{}{}", if index == 0 { "\n" } else { "" }, printable(sentence))
        })
    }

    /// Writes the table and each count's sites as one line of JSON.
    pub fn write_json(&self, writer: &mut dyn Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct File<'a> {
            format_version: u32,
            tsa_version: &'static str,
            minimize: &'static str,
            varies: &'static str,
            #[serde(skip_serializing_if = "Vec::is_empty")]
            warnings: Vec<&'a str>,
            rows: Vec<Line<'a>>,
        }
        #[derive(Serialize)]
        struct Line<'a> {
            value: f64,
            count: Option<usize>,
            status: &'static str,
            cost: Option<f64>,
            lower_bound: Option<f64>,
            gap_percent: Option<f64>,
            gain: Option<f64>,
            stopped_by: Option<StopReason>,
            open: Option<Vec<&'a str>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            new_sites: Option<Vec<NewSite<'a>>>,
            reason: Option<String>,
        }
        let line = |index: usize| {
            let row = &self.rows[index];
            let outcome = row.report().map(|report| &report.outcome);
            Line {
                value: row.value,
                count: if self.varied == Varied::Open { Some(row.value as usize) } else { row.count() },
                status: row.status,
                cost: outcome.map(|outcome| outcome.cost),
                lower_bound: outcome.and_then(|outcome| outcome.lower_bound),
                gap_percent: row.gap_percent(),
                gain: row.gain,
                stopped_by: outcome.map(|outcome| outcome.stopped_by),
                open: row.report().map(|Report { problem, outcome, .. }| {
                    outcome.solution.open_sites().map(|site| &*problem.sites[site].id).collect()
                }),
                new_sites: row.report().and_then(|report| report.problem.new_sites(&report.outcome.solution)),
                reason: row.result.as_ref().err().map(Error::to_string),
            }
        };
        let (minimize, rows) = (self.problem.model.objective().name(), (0..self.rows.len()).map(line).collect());
        let warnings = self.problem.warnings().map(|note| note.text.as_str()).collect();
        plan_file::write_json(
            writer,
            &File {
                format_version: FORMAT_VERSION,
                tsa_version: env!("CARGO_PKG_VERSION"),
                minimize,
                varies: self.varied.key(),
                warnings,
                rows,
            },
        )
    }

    /// Writes the page with the curve and the map.
    pub fn write_page(&self, writer: &mut dyn Write, background: &Background) -> io::Result<()> {
        page::write(writer, self, background)
    }

    /// Writes every file, and returns the path of the page.
    pub fn save(&self, folder: &Folder, background: &Background) -> Result<PathBuf> {
        folder.write(SWEEP, |file| self.write_json(file))?;
        config::save(folder, &self.problem, &self.settings)?;
        folder.write(SWEEP_TABLE, |file| write_csv(file, &self.table()))?;
        folder.write(SWEEP_SITES, |file| write_csv(file, &self.sites()))?;
        for row in &self.rows {
            let name = format!("plan-{}.json", row.value);
            row.report().map_or_else(
                || folder.remove_stale(&name),
                |report| folder.write(&name, |file| report.write_json(file)),
            )?;
        }
        folder.write(SWEEP_PAGE, |file| self.write_page(file, background))?;
        Ok(folder.path().join(SWEEP_PAGE))
    }

    /// Some of its values, such as `2..5 8`. A spreadsheet would take `2-5` for a date.
    fn spans(&self, values: &[f64]) -> String {
        let row_of = |value: f64| self.rows.partition_point(|row| row.value < value);
        let is_next = |&one: &f64, &next: &f64| match self.varied {
            Varied::Budget => row_of(one) + 1 == row_of(next),
            Varied::Open | Varied::MaxNew => one + 1.0 == next,
        };
        let span =
            |run: &[f64]| if let [first, .., last] = run { format!("{first}..{last}") } else { run[0].to_string() };
        values.chunk_by(is_next).map(span).collect::<Vec<_>>().join(" ")
    }
}
