//! The planner's rules: each on a large map, and beside HiGHS on a small one.

use std::path::Path;

use anyhow::{Context, Result};
use tsa_common::table::Table;
use uflp_solver::Status;

use super::arguments::Arguments;
use super::figures::{figure, geometric_mean, largest, row};
use super::highs::{self, TELLING_SECONDS};
use super::planner::Condition::{self, *};
use super::planner::{Planner, Style};
use super::process::{self, Tsa};

const RUNS: u16 = 2;
pub(super) const ON_SITES: [Condition; 6] = [Budget, Total, Groups, Changes, Sizes, Apart];
/// The least longest distance is left out: its MIP model is so weak that a race would flatter us.
const OTHERS: &[&[Condition]] = &[
    &[UnitCost],
    &[Split, Budget],
    &[Single, Groups],
    &[Split, MinLoad],
    &[Single, MinLoad],
    &[Unserved, Budget],
    &[Uncovered, Budget],
    &[Uncovered, Apart],
    &[OwnRadius, Count],
    &[Uncovered, Count, Twice],
    &[Uncovered, Count, Split],
    &[FewestSites, Twice],
    &[FewestSites, Split],
];

pub(super) fn measure(arguments: &Arguments) -> Result<Vec<Table>> {
    let (tsa, folder) = (Tsa::new()?, tempfile::tempdir()?);
    Ok(vec![match &arguments.highs {
        Some(python) => beside_highs(&tsa, python, folder.path(), arguments)?,
        None => on_a_large_map(&tsa, folder.path(), arguments)?,
    }])
}

fn name(conditions: &[Condition]) -> String {
    conditions.iter().map(|condition| format!("{condition:?}")).collect::<Vec<_>>().join(" + ")
}

fn on_a_large_map(tsa: &Tsa, folder: &Path, arguments: &Arguments) -> Result<Table> {
    let note = "1,000 sites and 20,000 customers. The whole process on all cores, with its default 10 s.";
    let numbers = ["Runs", "Proven", "Slowest s", "Largest gap %", "Peak MiB"];
    let (mut table, mut rows) = (Table::new("Rules on a large map", note, &["Rule"], &numbers), Vec::new());
    for rule in ON_SITES.into_iter().filter(|&rule| arguments.wants(&name(&[rule]))) {
        let mut runs = Vec::new();
        for seed in arguments.seeds(RUNS) {
            let planner = Planner::draw(folder, &Style::usual(1000, 20_000), seed)?;
            runs.push(tsa.solve(&planner.input(), &planner.flags(&[rule]))?);
        }
        let unproven = runs.iter().filter(|(plan, _)| plan.status != Status::Optimal);
        rows.push(row([
            &name(&[rule]),
            &runs.len(),
            &(runs.len() - unproven.clone().count()),
            &figure(largest(runs.iter().map(|(_, run)| run.seconds))),
            &figure(largest(unproven.filter_map(|(plan, _)| plan.gap_percent).chain([0.0]))),
            &figure(largest(runs.iter().map(|(_, run)| run.peak_mebibytes))),
        ]));
    }
    table.groups.push(rows);
    Ok(table)
}

/// How one problem went for both solvers.
struct Race {
    our_seconds: f64,
    is_proven: bool,
    is_proven_by_highs: bool,
    /// Whether HiGHS has the cheaper plan, or in tsa's time a proof that tsa lacks.
    is_behind: bool,
    /// HiGHS's time over tsa's, where that tells.
    ratio: Option<f64>,
}

fn beside_highs(tsa: &Tsa, python: &Path, folder: &Path, arguments: &Arguments) -> Result<Table> {
    let limit = arguments.highs_limit;
    let note = format!(
        "100 sites and 600 customers. One thread each, HiGHS for {limit} s and tsa for 10 s. tsa is behind where HiGHS \
         has a cheaper plan, or within 10 s a proof that tsa lacks. The ratio is HiGHS's time over tsa's whole process, \
         where HiGHS takes over {TELLING_SECONDS} s; a run without a proof counts at its limit."
    );
    let numbers = ["Runs", "tsa proves", "HiGHS proves", "Behind", "tsa's slowest s", "Ratios", "Geometric mean"];
    let mut table = Table::new("Rules, beside HiGHS", note, &["Rules"], &numbers);
    let summary = |name: &str, races: &[Race]| {
        let count = |holds: fn(&Race) -> bool| races.iter().filter(|race| holds(race)).count();
        let ratios: Vec<f64> = races.iter().filter_map(|race| race.ratio).collect();
        row([
            &name,
            &races.len(),
            &count(|race| race.is_proven),
            &count(|race| race.is_proven_by_highs),
            &count(|race| race.is_behind),
            &figure(largest(races.iter().map(|race| race.our_seconds))),
            &ratios.len(),
            &geometric_mean(&ratios),
        ])
    };
    let (mut rows, mut all) = (Vec::new(), Vec::new());
    let problems = ON_SITES.iter().map(std::slice::from_ref).chain(OTHERS.iter().copied());
    for conditions in problems.filter(|conditions| arguments.wants(&name(conditions))) {
        let first = all.len();
        for seed in arguments.seeds(RUNS) {
            let planner = Planner::draw(folder, &Style::usual(100, 600), seed)?;
            let (flags, model) = (planner.flags(conditions), folder.join("model.mps"));
            process::run(tsa.command("export").args(planner.input()).args(flags.split(' ')).arg("--out").arg(&model))?;
            let theirs = highs::run(python, &model, limit)?;
            let (plan, ours) = tsa.solve(&planner.input(), &format!("{flags} --threads 1"))?;
            theirs.agrees_with(&plan).with_context(|| format!("{flags}, with the seed {seed}"))?;
            let is_proven = plan.status == Status::Optimal;
            let is_dearer = theirs.cost < plan.cost - 1e-7 * plan.cost.abs();
            all.push(Race {
                our_seconds: ours.seconds,
                is_proven,
                is_proven_by_highs: theirs.is_proven,
                is_behind: is_dearer || theirs.is_proven && theirs.seconds < 10.0 && !is_proven,
                ratio: (theirs.seconds > TELLING_SECONDS).then(|| theirs.seconds / ours.seconds),
            });
        }
        rows.push(summary(&name(conditions), &all[first..]));
    }
    table.groups.extend([rows, vec![summary("All", &all)]]);
    Ok(table)
}
