//! What a certificate adds to a solve, how long checking it takes, and how large it is.

use std::path::Path;
use std::process::Stdio;

use anyhow::{Result, ensure};
use serde::Deserialize;
use tsa_common::table::{Field, Table};
use uflp_solver::Status;

use super::arguments::Arguments;
use super::cases;
use super::figures::{figure, geometric_mean, largest, row};
use super::planner::{Planner, Style};
use super::process::{self, Tsa};
use super::rules::ON_SITES;

const MOST_SITES: usize = 250;
const PLANNER_RUNS: u16 = 3;

/// The fields of `tsa check --json` that are measured.
#[derive(Deserialize)]
struct Checked {
    status: Status,
}

/// Of a problem that is proven without a certificate. Times are multiples of that solve's.
struct Measured {
    is_certified: bool,
    certifying: f64,
    checking: f64,
    megabytes: f64,
}

pub(super) fn measure(arguments: &Arguments) -> Result<Vec<Table>> {
    let (tsa, folder) = (Tsa::new()?, tempfile::tempdir()?);
    let certificate = folder.path().join("plan.cert");
    let note = "The whole process, with a limit of 60 s, over that of a solve without a certificate on all cores.";
    let numbers = ["Proven", "Certified", "Solving, geometric mean", "Checking, geometric mean", "Most", "Largest MB"];
    let (mut table, mut rows, mut all) = (Table::new("Certificates", note, &["Family"], &numbers), vec![], vec![]);
    let cases = cases::public(arguments, |entry| entry.sites <= MOST_SITES);
    for family in cases::families(&cases)? {
        let first = all.len();
        for case in family {
            all.extend(certify(&tsa, &[case.public()?.1], "", &certificate)?);
        }
        rows.push(summary(&family[0].family, &all[first..]));
    }
    rows.push(summary("All public", &all));
    if arguments.wants("planner") {
        let mut runs = Vec::new();
        for seed in arguments.seeds(PLANNER_RUNS) {
            let planner = Planner::draw(folder.path(), &Style::usual(100, 1000), seed)?;
            for rule in ON_SITES {
                runs.extend(certify(&tsa, &planner.input(), &planner.flags(&[rule]), &certificate)?);
            }
        }
        rows.push(summary("planner, 100 x 1000 with a rule", &runs));
    }
    table.groups.push(rows);
    Ok(vec![table])
}

fn certify(tsa: &Tsa, input: &[&Path], flags: &str, certificate: &Path) -> Result<Option<Measured>> {
    let limited = format!("{flags} --time-limit 60");
    let (plan, solving) = tsa.solve(input, &limited)?;
    if plan.status != Status::Optimal {
        return Ok(None);
    }
    let input = [input, &[Path::new("--certificate"), certificate]].concat();
    let (certified, certifying) = tsa.solve(&input, &limited)?;
    let mut check = tsa.command("check");
    let checking = process::run(check.args(&input).args(flags.split_whitespace()).arg("--json").stderr(Stdio::null()))?;
    let is_certified = serde_json::from_str::<Checked>(&checking.output)?.status == Status::Optimal;
    let agrees = (certified.cost - plan.cost).abs() <= 1e-9 * plan.cost.abs();
    ensure!(agrees || !is_certified, "{input:?} is proven at both {} and {}", plan.cost, certified.cost);
    Ok(Some(Measured {
        is_certified,
        certifying: certifying.seconds / solving.seconds,
        checking: checking.seconds / solving.seconds,
        megabytes: certificate.metadata()?.len() as f64 / 1e6,
    }))
}

fn summary(family: &str, runs: &[Measured]) -> Vec<Field> {
    let all = |field: fn(&Measured) -> f64| runs.iter().map(field).collect::<Vec<_>>();
    row([
        &family,
        &runs.len(),
        &runs.iter().filter(|run| run.is_certified).count(),
        &geometric_mean(&all(|run| run.certifying)),
        &geometric_mean(&all(|run| run.checking)),
        &figure(largest(all(|run| run.checking))),
        &figure(largest(all(|run| run.megabytes))),
    ])
}
