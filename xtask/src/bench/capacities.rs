//! Capacities: the plans and proofs in the default time, and the same instances beside HiGHS.

use std::path::Path;

use anyhow::{Context, Result};
use tsa_common::table::Table;
use tsa_study::catalogue;
use uflp_solver::Status;

use super::arguments::Arguments;
use super::figures::{figure, geometric_mean, largest, row};
use super::known::{self, Case};
use super::process::{self, Tsa};
use super::{highs, map::Map};

/// The sites, customers and ratios of capacity to demand of the generated instances.
const GENERATED: [(u32, u32, u32); 6] =
    [(100, 100, 3), (100, 200, 5), (200, 200, 10), (100, 500, 5), (500, 500, 5), (1000, 1000, 10)];
const MAP_CUSTOMERS: u32 = 20_000;

pub(super) fn measure(arguments: &Arguments) -> Result<Vec<Table>> {
    let (tsa, folder) = (Tsa::new()?, tempfile::tempdir()?);
    let mut cases = if arguments.known.is_some() { known::listed(arguments)? } else { catalogued(arguments) };
    cases.retain(|case| case.flags.contains("--capacities"));
    cases.extend(generated(&tsa, folder.path(), arguments.seed)?);
    cases.retain(|case| arguments.wants(&format!("{} {}", case.family, case.file.display())));
    let families: Vec<&[Case]> = cases.chunk_by(|one, next| one.family == next.family).collect();
    let mut tables = Vec::new();
    if let Some(python) = &arguments.highs {
        tables.push(beside_highs(&tsa, &families, (python, arguments.highs_limit), folder.path())?);
    } else {
        tables.push(in_default_time(&tsa, &families, arguments.seed)?);
        tables.extend(arguments.wants("map").then(|| on_a_map(&tsa, folder.path(), arguments.seed)).transpose()?);
    }
    Ok(tables)
}

fn catalogued(arguments: &Arguments) -> Vec<Case> {
    let folders = arguments.folders();
    let case = |entry: &catalogue::Entry| {
        let file = folders.iter().find_map(|folder| entry.find_in(folder))?;
        let capacity = entry.capacity.map(|capacity| format!(" --capacity {capacity}")).unwrap_or_default();
        Some(Case {
            family: entry.suite.clone(),
            file,
            flags: format!("--capacities split{capacity}"),
            value: Some(entry.best_known),
            published_seconds: None,
        })
    };
    catalogue::capacitated_entries().iter().filter_map(case).collect()
}

fn generated(tsa: &Tsa, folder: &Path, seed: u32) -> Result<Vec<Case>> {
    let case = |(sites, customers, ratio): (u32, u32, u32)| {
        let file = folder.join(format!("{sites}x{customers}.txt"));
        let flags = format!("capacitated --sites {sites} --customers {customers} --ratio {ratio} --seed {seed} --out");
        process::run(tsa.command("generate").args(flags.split(' ')).arg(&file))?;
        let family = if sites < 500 { "generated, small" } else { "generated, large" };
        Ok(Case {
            family: family.into(),
            file,
            flags: "--capacities split".into(),
            value: None,
            published_seconds: None,
        })
    };
    GENERATED.into_iter().map(case).collect()
}

fn in_default_time(tsa: &Tsa, families: &[&[Case]], seed: u32) -> Result<Table> {
    let note = "The whole process on all cores, with its default 10 s. The excess is over the known value.";
    let numbers = ["Runs", "Proven", "Slowest s", "Largest excess %", "Largest gap %"];
    let (mut table, mut rows) = (Table::new("With capacities", note, &["Family"], &numbers), Vec::new());
    for family in families {
        let (mut runs, mut excesses) = (Vec::new(), Vec::new());
        for case in *family {
            let (plan, run) = tsa.solve(&[&case.file], &format!("{} --seed {seed}", case.flags))?;
            excesses.extend(case.excess(&plan)?);
            runs.push((plan, run));
        }
        let proven = runs.iter().filter(|(plan, _)| plan.status == Status::Optimal).count();
        let gaps =
            runs.iter().filter(|(plan, _)| plan.status != Status::Optimal).filter_map(|(plan, _)| plan.gap_percent);
        let excess = if excesses.is_empty() { String::new() } else { figure(largest(excesses)) };
        let slowest = figure(largest(runs.iter().map(|(_, run)| run.seconds)));
        rows.push(row([
            &family[0].family,
            &runs.len(),
            &proven,
            &slowest,
            &excess,
            &figure(largest(gaps.chain([0.0]))),
        ]));
    }
    table.groups.push(rows);
    Ok(table)
}

fn beside_highs(tsa: &Tsa, families: &[&[Case]], (python, limit): (&Path, u32), folder: &Path) -> Result<Table> {
    let note = format!(
        "One thread each, HiGHS for {limit} s and tsa for 10 s. The ratio is HiGHS's time over tsa's whole process, where \
         tsa has a proof and HiGHS takes over 1 s. A time-out counts as {limit} s, which understates it."
    );
    let numbers = ["Runs", "tsa proves", "HiGHS proves", "Ratios", "Geometric mean", "tsa cheaper", "HiGHS cheaper"];
    let (mut table, mut rows) = (Table::new("With capacities, beside HiGHS", note, &["Family"], &numbers), Vec::new());
    let model = folder.join("model.mps");
    for family in families {
        let (mut counts, mut ratios) = ([0; 4], Vec::new());
        for Case { file, flags, .. } in *family {
            process::run(tsa.command("export").arg(file).args(flags.split_whitespace()).arg("--out").arg(&model))?;
            let theirs = highs::run(python, &model, limit)?;
            let (plan, ours) = tsa.solve(&[file], &format!("{flags} --threads 1"))?;
            theirs.agrees_with(&plan).with_context(|| file.display().to_string())?;
            let (is_proven, slack) = (plan.status == Status::Optimal, 1e-7 * plan.cost.abs());
            ratios.extend((is_proven && theirs.seconds > 1.0).then(|| theirs.seconds / ours.seconds));
            let facts = [is_proven, theirs.is_proven, plan.cost < theirs.cost - slack, theirs.cost < plan.cost - slack];
            counts.iter_mut().zip(facts).for_each(|(count, holds)| *count += usize::from(holds));
        }
        let [a, b, c, d] = counts;
        rows.push(row([&family[0].family, &family.len(), &a, &b, &ratios.len(), &geometric_mean(&ratios), &c, &d]));
    }
    table.groups.push(rows);
    Ok(table)
}

fn on_a_map(tsa: &Tsa, folder: &Path, seed: u32) -> Result<Table> {
    let note = "1,000 sites and 20,000 customers with clustered latitudes and longitudes. The whole process on all cores, \
                with --gap 1 --time-limit 60.";
    let mut table = Table::new("Capacities on a map", note, &["Flags"], &["Open", "Seconds", "Peak MiB", "Result"]);
    let (sites, customers) = (folder.join("sites.csv"), folder.join("customers.csv"));
    Map::new(seed.into(), 60).write([&sites, &customers], [1000, MAP_CUSTOMERS])?;
    let mut rows = Vec::new();
    // The total demand is about 515,000, so these take at least 35 and 172 sites.
    for flags in
        ["split --capacity 15000", "split --capacity 3000", "single --capacity 15000", "single --capacity 3000"]
    {
        let input = [Path::new("--sites"), &sites, Path::new("--customers"), &customers];
        let (plan, run) = tsa.solve(&input, &format!("--gap 1 --time-limit 60 --capacities {flags}"))?;
        rows.push(row([&flags, &plan.open.len(), &figure(run.seconds), &figure(run.peak_mebibytes), &plan.verdict()]));
    }
    table.groups.push(rows);
    Ok(table)
}
