//! The other questions and capacities on a large map, whose places are spread evenly.

use std::fmt::Write;
use std::path::Path;

use anyhow::Result;
use tsa_common::table::Table;
use uflp_solver::engine::Random;

use super::arguments::Arguments;
use super::figures::{figure, row};
use super::process::Tsa;

const SITES: u32 = 3000;
/// The customers and the flags of each run. The capacities leave a tenth to spare.
const RUNS: [(u32, &str); 9] = [
    (60_000, "--minimize farthest --open 10 --time-limit 60"),
    (60_000, "--minimize farthest --open 50"),
    (60_000, "--minimize uncovered --max-distance 200 --open 50"),
    (60_000, "--minimize sites --max-distance 150"),
    (60_000, "--minimize sites --max-distance 150 --cover 90"),
    (60_000, "--capacities split --capacity 14000 --open 50 --time-limit 30"),
    (60_000, "--capacities single --capacity 14000 --fixed-cost 900000 --gap 1 --time-limit 30"),
    (300_000, "--capacities split --capacity 70000 --open 50 --gap 2 --time-limit 120"),
    (300_000, "--capacities single --capacity 70000 --fixed-cost 4500000 --gap 2 --time-limit 120"),
];

pub(super) fn measure(arguments: &Arguments) -> Result<Vec<Table>> {
    let (tsa, folder) = (Tsa::new()?, tempfile::tempdir()?);
    let note = "3,000 sites, from 30 to 48 degrees north and 75 to 120 west, with demands of 1 to 20. The whole process on all cores.";
    let numbers = ["Customers", "Plan", "Bound", "Result", "Seconds", "Peak MiB"];
    let (mut table, mut rows) = (Table::new("A large map", note, &["Flags"], &numbers), Vec::new());
    let [sites, customers] = ["sites.csv", "customers.csv"].map(|name| folder.path().join(name));
    let mut written = None;
    for (count, flags) in RUNS.into_iter().filter(|(count, flags)| arguments.wants(&format!("{count} {flags}"))) {
        if written.replace(count) != Some(count) {
            let mut random = Random::new(arguments.seed.into());
            std::fs::write(&sites, places(SITES, false, &mut random)?)?;
            std::fs::write(&customers, places(count, true, &mut random)?)?;
        }
        let (plan, run) = tsa.solve(&[Path::new("--sites"), &sites, Path::new("--customers"), &customers], flags)?;
        let [cost, bound, seconds, memory] =
            [plan.cost, plan.lower_bound.unwrap_or(0.0), run.seconds, run.peak_mebibytes].map(figure);
        rows.push(row([&flags, &count, &cost, &bound, &plan.verdict(), &seconds, &memory]));
    }
    table.groups.push(rows);
    Ok(vec![table])
}

fn places(count: u32, have_demands: bool, random: &mut Random) -> Result<String> {
    let mut text = format!("id,lat,lon{}\n", if have_demands { ",demand" } else { "" });
    for place in 0..count {
        let (latitude, longitude) = (30.0 + 18.0 * random.unit(), -75.0 - 45.0 * random.unit());
        match have_demands {
            true => writeln!(text, "C{place},{latitude:.5},{longitude:.5},{}", 1 + random.below(20))?,
            false => writeln!(text, "S{place},{latitude:.5},{longitude:.5}")?,
        }
    }
    Ok(text)
}
