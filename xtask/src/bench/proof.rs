//! How long proofs take, and what a second thread gains.

use anyhow::{Result, ensure};
use tsa_common::table::Table;
use tsa_study::catalogue;
use uflp_solver::Status;

use super::arguments::Arguments;
use super::cases;
use super::figures::{figure, largest, median, row};
use super::process::Tsa;

/// A proof that takes two threads this many seconds is run again on one.
const LONG: f64 = 1.0;

pub(super) fn measure(arguments: &Arguments) -> Result<Vec<Table>> {
    let tsa = Tsa::new()?;
    let note = "The whole process on two threads, with a limit of 60 s, on the instances that have a published proof.";
    let mut all = Table::new("Proofs", note, &["Family"], &["Instances", "Proven", "Median s", "Slowest s"]);
    let mut long = Table::new(
        "What a second thread gains on long proofs",
        "",
        &["Family"],
        &["Instances", "Least gain", "Most gain"],
    );
    let cases = cases::public(arguments, |entry| entry.status == catalogue::Status::Optimal);
    let (mut rows, mut long_rows) = (Vec::new(), Vec::new());
    for family in cases::families(&cases)? {
        let (mut proven, mut seconds) = (0, Vec::new());
        let mut gains = Vec::new();
        for case in family {
            let (entry, path) = case.public()?;
            let (plan, two) = tsa.solve(&[path], "--threads 2 --time-limit 60")?;
            seconds.push(two.seconds);
            if plan.status != Status::Optimal {
                continue;
            }
            proven += 1;
            ensure!((plan.cost - entry.best_known).abs() < 1e-3, "{} is proven at {}", case.name, plan.cost);
            if two.seconds >= LONG && entry.suite == "koerkel-ghosh" {
                let (_, one) = tsa.solve(&[path], "--threads 1 --time-limit 600")?;
                gains.push(one.seconds / two.seconds);
            }
        }
        if let Some(least) = gains.iter().copied().reduce(f64::min) {
            long_rows.push(row([
                &family[0].family,
                &gains.len(),
                &figure(least),
                &figure(largest(gains.iter().copied())),
            ]));
        }
        let slowest = figure(largest(seconds.iter().copied()));
        rows.push(row([&family[0].family, &family.len(), &proven, &figure(median(seconds)), &slowest]));
    }
    all.groups.push(rows);
    long.groups.push(long_rows);
    Ok(vec![all, long])
}
