//! A plan as JSON: what `solve --json` prints and `solve --out` stores.

use std::io::{self, Write};

use serde::Serialize;
use uflp_core::{Objective, Share, Sourcing};
use uflp_solver::{Algorithm, Settings, Status, StopReason};

use crate::alternatives::Entry;
use crate::anywhere::NewSite;
use crate::comparison::Comparison;
use crate::parts::covered_percent;
use crate::report::Report;

/// A version rises only when a field changes its meaning. New fields may appear without that. A plan is written in the
/// first version that can hold it.
pub(crate) const WHOLE_VERSION: u32 = 1;
/// For a plan with a split or unserved customer, of whom `assignment` tells only a part.
pub(crate) const SHARES_VERSION: u32 = 2;

#[derive(Serialize)]
struct PlanFile<'a> {
    format_version: u32,
    tsa_version: &'static str,
    cost: f64,
    status: Status,
    lower_bound: Option<f64>,
    gap_percent: Option<f64>,
    stopped_by: StopReason,
    algorithm: Algorithm,
    seed: u64,
    evaluations: u64,
    nodes: u64,
    seconds: f64,
    settings: &'a Settings,
    #[serde(skip_serializing_if = "Option::is_none")]
    capacities: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unserved_cost: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    minimize: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cover: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_distance: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    covered_percent: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    current: Option<Current<'a>>,
    /// Those on how the input was read.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    rules: Vec<RuleState>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    alternatives: Vec<Entry<'a>>,
    open: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    new_sites: Option<Vec<NewSite<'a>>>,
    /// Where each customer's largest share goes.
    assignment: Vec<Option<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shares: Option<Vec<Vec<NamedShare<'a>>>>,
}

/// A rule, and where the plan stands against it.
#[derive(Serialize)]
struct RuleState {
    rule: String,
    state: String,
}

#[derive(Serialize)]
struct NamedShare<'a> {
    site: Option<&'a str>,
    share: f64,
}

/// The comparison with the sites that are open today.
#[derive(Serialize)]
struct Current<'a> {
    cost: Option<f64>,
    saving: Option<f64>,
    opened: Vec<&'a str>,
    closed: Vec<&'a str>,
    nearer: usize,
    farther: usize,
    notes: Vec<String>,
}

pub(crate) fn write(writer: &mut dyn Write, report: &Report) -> io::Result<()> {
    let Report { problem, settings, outcome, plan, .. } = report;
    let breakdown = report.today.is_some().then(|| report.breakdown());
    let comparison = breakdown.as_ref().and_then(Comparison::of);
    let id = |site: usize| problem.sites[site].id.as_str();
    let current = |Comparison { today, saving, opened, closed, nearer, farther, .. }| Current {
        cost: today.value,
        saving,
        opened: opened.into_iter().map(id).collect(),
        closed: closed.into_iter().map(id).collect(),
        nearer: nearer.len(),
        farther: farther.len(),
        notes: today.caveats.clone(),
    };
    let named = |share: &Share| NamedShare { site: share.site.map(id), share: share.fraction };
    let shares = plan.assignment().is_none().then(|| plan.shares().map(|it| it.iter().map(named).collect()).collect());
    let file = PlanFile {
        format_version: if shares.is_some() { SHARES_VERSION } else { WHOLE_VERSION },
        tsa_version: env!("CARGO_PKG_VERSION"),
        cost: outcome.cost,
        status: outcome.status,
        lower_bound: outcome.lower_bound,
        gap_percent: outcome.gap_percent(),
        stopped_by: outcome.stopped_by,
        algorithm: outcome.algorithm,
        seed: outcome.seed,
        evaluations: outcome.evaluations,
        nodes: outcome.nodes,
        seconds: outcome.seconds,
        settings,
        capacities: problem.model.sourcing().map(Sourcing::name),
        unserved_cost: problem.model.unserved_cost(),
        minimize: (!problem.has_costs()).then(|| problem.model.objective().name()),
        cover: if let Objective::Sites { cover_percent } = problem.model.objective() {
            Some(cover_percent)
        } else {
            None
        },
        max_distance: problem.max_distance.filter(|_| !problem.has_costs()),
        covered_percent: problem
            .is_about_cover()
            .then(|| covered_percent(problem, problem.model.unserved_demand(plan))),
        current: comparison.map(current),
        warnings: problem.warnings().map(|note| note.text.as_str()).collect(),
        rules: problem.rule_states(plan).map(|(rule, state)| RuleState { rule, state }).collect(),
        alternatives: report.alternative_entries(),
        open: plan.solution().open_sites().map(id).collect(),
        new_sites: problem.new_sites(plan.solution()),
        assignment: plan.shares().map(|shares| shares[0].site.map(id)).collect(),
        shares,
    };
    write_json(writer, &file)
}

/// One object on one line, so that the results of many runs can be appended to one file.
pub(crate) fn write_json(writer: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *writer, value)?;
    writeln!(writer)
}
