//! Time and memory as instances grow.

use std::path::Path;

use anyhow::Result;
use tsa_common::table::Table;
use uflp_solver::Status;

use super::arguments::Arguments;
use super::figures::{figure, largest, row};
use super::map::Map;
use super::process::{self, Tsa};

pub(super) fn measure(arguments: &Arguments) -> Result<Vec<Table>> {
    let (tsa, folder) = (Tsa::new()?, tempfile::tempdir()?);
    let tables = [
        arguments.wants("tables").then(|| tables(&tsa, folder.path(), arguments.seed)),
        arguments.wants("draws").then(|| draws(&tsa, folder.path(), arguments)),
        arguments.wants("generated").then(|| generated(&tsa, folder.path(), arguments.seed)),
    ];
    tables.into_iter().flatten().collect()
}

fn generated(tsa: &Tsa, folder: &Path, seed: u32) -> Result<Table> {
    let note = "As many customers as sites. The whole process on all cores: hybrid for 64 seeds, and auto with its default 10 s.";
    let numbers = ["Sites", "hybrid s", "hybrid MiB", "auto s", "auto MiB", "auto result"];
    let mut table = Table::new("Generated instances", note, &["Family"], &numbers);
    let file = folder.join("instance.txt");
    for family in ["euclidean", "koerkel-ghosh", "mstar"] {
        let mut rows = Vec::new();
        for size in ["500", "1000", "2000", "5000"] {
            process::run(
                tsa.command("generate")
                    .args([family, "--sites", size, "--seed", &seed.to_string(), "--out"])
                    .arg(&file),
            )?;
            let (_, hybrid) = tsa.solve(&[&file], "--algorithm hybrid --max-evaluations 64")?;
            let (plan, auto) = tsa.solve(&[&file], "")?;
            let [a, b, c, d] = [hybrid.seconds, hybrid.peak_mebibytes, auto.seconds, auto.peak_mebibytes].map(figure);
            rows.push(row([&family, &size, &a, &b, &c, &d, &plan.verdict()]));
        }
        table.groups.push(rows);
    }
    Ok(table)
}

fn tables(tsa: &Tsa, folder: &Path, seed: u32) -> Result<Table> {
    const TO_ONE_PERCENT: &str = "--gap 1 --time-limit 120";
    let note = "Latitudes and longitudes, in towns or spread evenly. The whole process on all cores.";
    let numbers = ["Sites", "Customers", "Open", "Seconds", "Peak MiB", "Result"];
    let (mut table, mut rows) = (Table::new("Planners' tables", note, &["Places", "Flags"], &numbers), Vec::new());
    let (sites, customers) = (folder.join("sites.csv"), folder.join("customers.csv"));
    let input = [Path::new("--sites"), &sites, Path::new("--customers"), &customers];
    for (size, towns, all_flags) in [
        ([3000, 60_000], 60, &["", "--gap 0.5 --max-open 5", "--gap 0.5 --max-distance 250"][..]),
        ([3000, 60_000], 0, &[""]),
        // A tenth of the next one, with towns of the same size.
        ([2000, 100_000], 6, &[TO_ONE_PERCENT]),
        ([20_000, 1_000_000], 60, &[TO_ONE_PERCENT]),
        ([20_000, 1_000_000], 0, &[TO_ONE_PERCENT]),
    ] {
        Map::new(seed.into(), towns).write([&sites, &customers], size)?;
        for flags in all_flags {
            let ((plan, run), places) = (tsa.solve(&input, flags)?, if towns > 0 { "in towns" } else { "even" });
            let [seconds, memory] = [run.seconds, run.peak_mebibytes].map(figure);
            rows.push(row([&places, flags, &size[0], &size[1], &plan.open.len(), &seconds, &memory, &plan.verdict()]));
        }
    }
    table.groups.push(rows);
    Ok(table)
}

/// The time of a proof depends much on the draw.
fn draws(tsa: &Tsa, folder: &Path, arguments: &Arguments) -> Result<Table> {
    let note = "1,000 sites and 100,000 customers. The whole process on all cores, with --time-limit 60.";
    let numbers = ["Towns", "Draws", "Proven", "Fastest s", "Slowest s", "Peak MiB"];
    let mut table = Table::new("Several draws", note, &[], &numbers);
    let (sites, customers) = (folder.join("sites.csv"), folder.join("customers.csv"));
    let mut rows = Vec::new();
    for towns in [60, 300] {
        let mut runs = Vec::new();
        for seed in arguments.seeds(3) {
            Map::new(seed, towns).write([&sites, &customers], [1000, 100_000])?;
            runs.push(
                tsa.solve(&[Path::new("--sites"), &sites, Path::new("--customers"), &customers], "--time-limit 60")?,
            );
        }
        let proven = runs.iter().filter(|(plan, _)| plan.status == Status::Optimal).count();
        let seconds = || runs.iter().map(|(_, run)| run.seconds);
        let peak = largest(runs.iter().map(|(_, run)| run.peak_mebibytes));
        let [fastest, slowest, peak] = [seconds().fold(f64::INFINITY, f64::min), largest(seconds()), peak].map(figure);
        rows.push(row([&towns, &runs.len(), &proven, &fastest, &slowest, &peak]));
    }
    table.groups.push(rows);
    Ok(table)
}
