//! report.html: one plan.

use std::io::{self, Write};

use askama::Template;
use askama::filters::HtmlSafe;
use tsa_common::page::KeyFigures;
use uflp_core::Objective;
use uflp_solver::Status;

use super::chart::Chart;
use super::costs::Costs;
use super::map::Map;
use super::sites::{self, SiteTable};
use super::{Background, coverage, rules};
use crate::breakdown::Breakdown;
use crate::comparison::Comparison;
use crate::question::{self, Measure};
use crate::report::Report;
use crate::what_if::Change;
use crate::words::{self, Decimals};

const SCRIPT: &str =
    concat!(include_str!("../../templates/tables.js"), include_str!("../../templates/alternatives.js"));

#[derive(Template)]
#[template(path = "report.html")]
struct Body<'a> {
    plan: &'a Breakdown<'a>,
    figures: KeyFigures,
    warnings: Vec<String>,
    map: &'a Map<'a>,
    verdict: String,
    /// The lower bound and its distance below the cost, unless the plan is optimal or there is none.
    bound: Option<[String; 2]>,
    /// The comparison, if there is a today.
    today: Vec<String>,
    rules: Vec<rules::Row>,
    /// The headings, then a row for each alternative. Empty unless they were asked for.
    alternatives: Vec<Vec<String>>,
    lack_of_alternatives: Option<&'static str>,
    costs: Option<Costs<'a>>,
    coverage: Option<Chart>,
    /// Who is served from the farthest.
    farthest: Option<String>,
    has_distances: bool,
    tables: Vec<SiteTable>,
    method: Vec<String>,
}

impl HtmlSafe for Body<'_> {}

pub(crate) fn write(
    file: &mut dyn Write,
    report: &Report,
    plan: &Breakdown<'_>,
    changes: &[Change],
    background: &Background,
) -> io::Result<()> {
    let (problem, outcome, money) = (plan.problem, plan.outcome, super::money(plan));
    let (measure, mut map) =
        (Measure::of(plan, money, true), Map::new(problem, background, report.alternatives().count()));
    map.add(plan, changes, money, &measure);
    report.alternatives().skip(1).for_each(|other| map.add(&other.breakdown(), &[], money, &measure));
    let columns = report.alternatives_table(&measure);
    let rows = if report.alternatives().next().is_some() { 0..columns[0].len() } else { 0..0 };
    let bound = outcome.lower_bound.filter(|_| outcome.status != Status::Optimal);
    let body = Body {
        plan,
        figures: key_figures(plan, &measure),
        warnings: super::warnings(problem, &report.warnings),
        rules: rules::rows(report, &measure),
        alternatives: rows.map(|row| columns.iter().map(|column| column[row].clone()).collect()).collect(),
        lack_of_alternatives: report.lack_of_alternatives(),
        map: &map,
        verdict: question::verdict(plan, &measure),
        bound: bound.map(|bound| [bound, outcome.cost - bound].map(|sum| measure.show(sum))),
        today: Comparison::of(plan).map(|comparison| comparison.sentences(&measure)).unwrap_or_default(),
        costs: problem.has_costs().then(|| Costs::new(plan, money)),
        coverage: coverage::chart(plan),
        farthest: farthest(plan),
        has_distances: plan.parts.iter().any(|part| part.way().is_some()),
        tables: sites::tables(plan, changes, money, &measure),
        method: method(plan),
    };
    map.write_page(file, ["Facility plan", &super::subtitle(problem)], body, SCRIPT)
}

fn distance(plan: &Breakdown<'_>, distance: f64) -> String {
    plan.distance_decimals().grouped(distance) + &plan.problem.unit()
}

fn farthest(plan: &Breakdown<'_>) -> Option<String> {
    let part = plan.farthest_part()?;
    let (customer, far, site) = (part.label.text(), distance(plan, part.distance?), plan.server(part)?.text());
    let which = if plan.unserved().next().is_some() { " with a site" } else { "" };
    Some(format!("The farthest customer{which} is {customer}, {far} from {site}."))
}

fn key_figures(plan: &Breakdown<'_>, measure: &Measure) -> KeyFigures {
    let (problem, objective) = (plan.problem, plan.problem.model.objective());
    let gap = match (plan.outcome.status, plan.outcome.gap_percent()) {
        (Status::Optimal, _) if problem.caveat().is_some() => "0%, optimal as read".to_owned(),
        (Status::Optimal, _) => "0%, optimal".to_owned(),
        (_, Some(percent)) => format!("at most {}", words::gap(percent)),
        (_, None) => "unknown".to_owned(),
    };
    let amounts = [plan.unserved_demand(), words::tidy(problem.model.total_demand())];
    let [left_out, total] = amounts.map(|amount| Decimals::fitting(amounts.into_iter()).grouped(amount));
    let [open, sites] = [plan.open_sites().count(), plan.sites.len()].map(|count| Decimals(0).grouped(count as f64));
    let open = if problem.has_sites_anywhere() { open } else { format!("{open} of {sites}") };
    let left_out = format!("{left_out} of {total}");
    let value = match objective {
        Objective::Uncovered => left_out.clone(),
        Objective::Sites { .. } => open.clone(),
        _ => measure.show(plan.outcome.cost),
    };
    let covered = problem.is_about_cover().then(|| ("Demand covered", words::covered(plan.covered_percent())));
    let value = Some((problem.measure_names().1, value));
    let first = if objective == Objective::Uncovered { [covered, value] } else { [value, covered] };
    let farthest = match objective {
        Objective::Farthest => {
            plan.farthest_part().map(|part| crate::text_table::shortened(part.label.short().to_owned()))
        }
        _ => plan.farthest().map(|farthest| distance(plan, farthest)),
    };
    let rest = [
        (!matches!(objective, Objective::Sites { .. })).then_some(("Open sites", open)),
        Some(("Gap to the best possible", gap)),
        problem.model.unserved_cost().map(|_| ("Unserved demand", left_out)),
        plan.mean_distance().map(|mean| {
            (
                if plan.problem.is_timed() { "Mean time, by demand" } else { "Mean distance, by demand" },
                distance(plan, mean),
            )
        }),
        farthest.filter(|_| !objective.allows_uncovered()).map(|farthest| ("Farthest customer", farthest)),
    ];
    KeyFigures::new(first.into_iter().chain(rest).flatten())
}

fn method(plan: &Breakdown<'_>) -> Vec<String> {
    let model = &plan.problem.model;
    let own = [
        (model.min_open() > 1).then(|| format!("at least {} sites open", model.min_open())),
        (model.max_open() < model.sites()).then(|| format!("at most {} open", model.max_open())),
        Some(format!("search: {}", words::search(plan.outcome))),
    ];
    super::method(plan.problem).into_iter().chain(own.into_iter().flatten()).collect()
}
