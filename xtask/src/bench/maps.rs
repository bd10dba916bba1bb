//! Plans and proofs on maps: p-median runs with published values, and generated points.

use anyhow::Result;
use tsa_common::table::Table;
use uflp_solver::Status;

use super::arguments::Arguments;
use super::figures::{figure, geometric_mean, largest, median, row};
use super::known::{self, Case};
use super::process::{self, Tsa};
use crate::terminal::say;

/// A run whose published proof took less than this is run to its proof, and any other to its value.
const QUICK_PROOF: f64 = 300.0;
/// Up to so many points a run has 20 s to reach the value, and past that 60 s to come within this share of it.
const SMALL_MAP: usize = 10_000;
const NEAR: f64 = 1e-4;

pub(super) fn measure(arguments: &Arguments) -> Result<Vec<Table>> {
    let tsa = Tsa::new()?;
    let mut cases = known::listed(arguments)?;
    cases.retain(|case| case.family == "tsplib");
    let (quick, slow): (Vec<Case>, Vec<Case>) =
        cases.into_iter().partition(|case| case.published_seconds.is_some_and(|it| it < QUICK_PROOF));
    let mut tables =
        vec![proofs(&tsa, &quick, arguments.seed)?, plans(&tsa, &slow, arguments.seed)?, generated(&tsa, arguments)?];
    tables.retain(|table| table.groups.iter().any(|rows| !rows.is_empty()));
    Ok(tables)
}

fn proofs(tsa: &Tsa, cases: &[Case], seed: u32) -> Result<Table> {
    let note = "The runs that are published as proven in under 300 s. The whole process on all cores, with --time-limit 20. The \
                ratio is the published time, on other hardware, over ours; a run without a proof counts as 20 s.";
    let numbers = ["Runs", "Proven", "Median s", "Slowest s", "Largest excess %", "Geometric mean ratio"];
    let (mut table, mut runs) = (Table::new("Proofs of p-median", note, &["Map"], &numbers), Vec::new());
    for case in cases {
        let (plan, run) = tsa.solve(&[&case.file], &format!("{} --time-limit 20 --seed {seed}", case.flags))?;
        say(format_args!(
            "{} {}: {} in {} s, {}",
            case.name(),
            case.flags,
            plan.cost,
            figure(run.seconds),
            plan.verdict()
        ));
        runs.push((case, plan.status == Status::Optimal, run.seconds, case.excess(&plan)?));
    }
    let maps = runs.chunk_by(|one, next| one.0.file == next.0.file).map(|runs| (runs[0].0.name(), runs));
    let rows = maps.chain((!runs.is_empty()).then(|| ("All".to_owned(), &runs[..]))).map(|(name, runs)| {
        let (proven, seconds) = (runs.iter().filter(|run| run.1).count(), || runs.iter().map(|run| run.2));
        let ratios: Vec<f64> = runs.iter().filter_map(|run| Some(run.0.published_seconds? / run.2)).collect();
        let [middle, slowest, excess] =
            [median(seconds().collect()), largest(seconds()), largest(runs.iter().filter_map(|run| run.3))].map(figure);
        row([&name, &runs.len(), &proven, &middle, &slowest, &excess, &geometric_mean(&ratios)])
    });
    table.groups.push(rows.collect());
    Ok(table)
}

fn plans(tsa: &Tsa, cases: &[Case], seed: u32) -> Result<Table> {
    let note = "The other runs, on all cores, each until the published value or for 20 s; past 10,000 points, until within \
                0.01% of it or for 60 s.";
    let numbers = ["Runs", "Reached", "Slowest s", "Largest excess %"];
    let (mut table, mut rows) = (Table::new("Plans of p-median", note, &["Map"], &numbers), Vec::new());
    for map in cases.chunk_by(|one, next| one.file == next.file) {
        let is_small = orlib_io::read_benchmark(&map[0].file, None)?.model.sites() <= SMALL_MAP;
        let (limit, slack) = if is_small { (20, 0.0) } else { (60, NEAR) };
        let (mut reached, mut seconds, mut excesses) = (0, Vec::new(), Vec::new());
        for case in map {
            let target = case.value.unwrap_or(0.0) * (1.0 + slack);
            let (plan, run) = tsa.solve(
                &[&case.file],
                &format!("{} --time-limit {limit} --target {target} --seed {seed}", case.flags),
            )?;
            say(format_args!(
                "{} {}: {} in {} s, {}",
                case.name(),
                case.flags,
                plan.cost,
                figure(run.seconds),
                plan.verdict()
            ));
            reached += usize::from(plan.cost <= target);
            seconds.push(run.seconds);
            excesses.extend(case.excess(&plan)?);
        }
        rows.push(row([&map[0].name(), &map.len(), &reached, &figure(largest(seconds)), &figure(largest(excesses))]));
    }
    table.groups.push(rows);
    Ok(table)
}

fn generated(tsa: &Tsa, arguments: &Arguments) -> Result<Table> {
    let note = "From tsa generate euclidean. The whole process on all cores, reading included, with its default 10 s. The \
                k-median instances have UflLib's fixed costs: the side of the square times the root of the size, over 10, 100 \
                or 1,000.";
    let numbers = ["Points", "Runs", "Proven", "Slowest s", "Largest gap %"];
    let (mut table, folder, mut rows) =
        (Table::new("Generated points", note, &["Family"], &numbers), tempfile::tempdir()?, Vec::new());
    let euclidean = [2000, 3000, 5000].map(|size| ("euclidean", size, vec![3000.0; 3]));
    let k_median = [500, 1000, 2000, 3000]
        .map(|size| ("k-median", size, [700.0, 70.0, 7.0].map(|cost| (cost * f64::from(size).sqrt()).round()).into()));
    for (family, size, costs) in euclidean.into_iter().chain(k_median).filter(|(family, ..)| arguments.wants(family)) {
        let (file, mut runs) = (folder.path().join("points.txt"), Vec::new());
        for (seed, cost) in (arguments.seed..).zip(costs) {
            let flags = format!("euclidean --sites {size} --fixed-cost {cost} --seed {seed} --out");
            process::run(tsa.command("generate").args(flags.split(' ')).arg(&file))?;
            runs.push(tsa.solve(&[&file], "")?);
        }
        let unproven = || runs.iter().filter(|(plan, _)| plan.status != Status::Optimal);
        let gap = largest(unproven().filter_map(|(plan, _)| plan.gap_percent).chain([0.0]));
        let slowest = largest(runs.iter().map(|(_, run)| run.seconds));
        rows.push(row([
            &family,
            &size,
            &runs.len(),
            &(runs.len() - unproven().count()),
            &figure(slowest),
            &figure(gap),
        ]));
    }
    table.groups.push(rows);
    Ok(table)
}
