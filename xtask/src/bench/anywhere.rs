//! New sites anywhere: on maps with best known costs, and on generated ones.

use std::path::Path;

use anyhow::Result;
use tsa_common::table::{Field, Table};
use uflp_solver::Status;

use super::arguments::Arguments;
use super::figures::{figure, largest, median, row};
use super::known;
use super::map::Map;
use super::process::{Finished, Plan, Tsa};

const LAYOUTS: [(&str, usize); 2] = [("even", 0), ("towns", 60)];
const COUNTS: [usize; 6] = [2, 5, 10, 20, 50, 100];
/// The customers and the flags of the further runs. The mean demand is about 26.
const FURTHER: [(u32, &str); 6] = [
    (1000, "--fixed-cost 50000"),
    (1000, "--open 20 --capacities split --capacity 1450"),
    (1000, "--open 20 --capacities single --capacity 1450"),
    (100_000, "--open 50 --gap 3 --time-limit 60"),
    (100_000, "--open 50 --time-limit 60"),
    (100_000, "--open 50 --capacities split --capacity 57000 --time-limit 60"),
];

pub(super) fn measure(arguments: &Arguments) -> Result<Vec<Table>> {
    let (tsa, folder) = (Tsa::new()?, tempfile::tempdir()?);
    let (path, option) = (folder.path().join("customers.csv"), Path::new("--customers"));
    let note = "The whole process on all cores, with its default 10 s. The excess is over the best known cost.";
    let numbers = ["Runs", "Proven", "Median s", "Largest gap %", "Largest excess %"];
    let (mut counts, mut rows) = (Table::new("Sites anywhere, by their number", note, &["Map"], &numbers), Vec::new());
    let cases: Vec<_> =
        known::listed(arguments)?.into_iter().filter(|case| case.flags.contains("--anywhere")).collect();
    for map in cases.chunk_by(|one, next| one.file == next.file) {
        let runs = map.iter().map(|case| tsa.solve(&[option, &case.file], &case.flags)).collect::<Result<Vec<_>>>()?;
        let excesses = map.iter().zip(&runs).map(|(case, (plan, _))| case.excess(plan)).collect::<Result<Vec<_>>>()?;
        rows.push(summary(&map[0].name(), &runs, &figure(largest(excesses.into_iter().flatten()))));
    }
    for (layout, towns) in LAYOUTS.into_iter().filter(|(layout, _)| arguments.wants(&format!("{layout} counts"))) {
        let mut runs = Vec::new();
        for seed in arguments.seeds(2) {
            Map::new(seed, towns).write_customers(&path, 1000)?;
            for count in COUNTS {
                runs.push(tsa.solve(&[option, &path], &format!("--anywhere --open {count}"))?);
            }
        }
        rows.push(summary(&format!("1,000 {layout}"), &runs, ""));
    }
    counts.groups.push(rows);

    let numbers = ["Customers", "Open", "Result", "Seconds", "Peak MiB"];
    let (mut further, mut rows) =
        (Table::new("Further runs", "Generated maps.", &["Flags", "Map"], &numbers), Vec::new());
    for (customers, flags) in FURTHER {
        for (layout, towns) in
            LAYOUTS.into_iter().filter(|(it, _)| arguments.wants(&format!("{it} {customers} {flags}")))
        {
            Map::new(arguments.seed.into(), towns).write_customers(&path, customers)?;
            let (plan, run) = tsa.solve(&[option, &path], &format!("--anywhere {flags}"))?;
            let [seconds, memory] = [run.seconds, run.peak_mebibytes].map(figure);
            rows.push(row([&flags, &layout, &customers, &plan.open.len(), &plan.verdict(), &seconds, &memory]));
        }
    }
    further.groups.push(rows);
    Ok(vec![counts, further])
}

fn summary(map: &str, runs: &[(Plan, Finished)], excess: &str) -> Vec<Field> {
    let unproven = runs.iter().filter(|(plan, _)| plan.status != Status::Optimal);
    let gap = largest(unproven.clone().filter_map(|(plan, _)| plan.gap_percent).chain([0.0]));
    let seconds = median(runs.iter().map(|(_, run)| run.seconds).collect());
    row([&map, &runs.len(), &(runs.len() - unproven.count()), &figure(seconds), &figure(gap), &excess])
}
