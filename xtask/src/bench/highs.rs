//! `auto` beside HiGHS on the standard model.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use tsa_common::table::Table;
use uflp_solver::Status;

use super::arguments::Arguments;
use super::cases;
use super::figures::{figure, geometric_mean, largest, row};
use super::process::{self, Plan, Tsa};

/// After this many time-outs in a suite, its other instances, which are no smaller, are left out.
const TIME_OUTS: usize = 2;
/// On drawn problems, a ratio counts where HiGHS takes longer than this. Below it, the start of a process would decide.
pub(super) const TELLING_SECONDS: f64 = 0.5;

pub(super) fn measure(arguments: &Arguments) -> Result<Vec<Table>> {
    let (python, limit) = (arguments.highs.as_ref().context("--highs names the Python")?, arguments.highs_limit);
    let (tsa, folder) = (Tsa::new()?, tempfile::tempdir()?);
    let model = folder.path().join("model.mps");
    let note = format!(
        "One thread and {limit} s each. tsa's time is the whole process; HiGHS's leaves out start-up and reading. A \
         suite ends after {TIME_OUTS} time-outs of HiGHS. Instances that take HiGHS under 1 s are left out."
    );
    let numbers = ["HiGHS proves", "Geometric mean ratio", "HiGHS times out", "tsa's slowest s"];
    let mut each = Table::new("auto and HiGHS", note, &["Family"], &numbers);
    let cases = cases::public(arguments, |_| true);
    let (mut rows, mut ratios, mut quick_ratios, mut timed_out) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for family in cases::families(&cases)? {
        let (earlier_ratios, earlier_time_outs, mut our_times) = (ratios.len(), timed_out.len(), Vec::new());
        for case in family {
            let (entry, path) = case.public()?;
            if timed_out.iter().filter(|&&suite| suite == &entry.suite).count() >= TIME_OUTS {
                continue;
            }
            process::run(tsa.command("export").arg(path).arg("--out").arg(&model))?;
            let theirs = run(python, &model, limit)?;
            let (plan, ours) = tsa.solve(&[path], &format!("--threads 1 --time-limit {limit}"))?;
            theirs.agrees_with(&plan).with_context(|| case.name.clone())?;
            match theirs {
                Run { is_proven: false, .. } => timed_out.push(&entry.suite),
                Run { seconds: ..1.0, .. } => quick_ratios.push(theirs.seconds / ours.seconds),
                _ => ratios.push(theirs.seconds / ours.seconds),
            }
            our_times.extend((theirs.seconds >= 1.0).then_some(ours.seconds));
        }
        if !our_times.is_empty() {
            let (ratios, time_outs) = (&ratios[earlier_ratios..], timed_out.len() - earlier_time_outs);
            rows.push(row([
                &family[0].family,
                &ratios.len(),
                &geometric_mean(ratios),
                &time_outs,
                &figure(largest(our_times)),
            ]));
        }
    }
    each.groups.push(rows);

    let mut totals =
        Table::new("HiGHS's time over tsa's", "", &["HiGHS takes"], &["Instances", "Geometric mean", "Least"]);
    let groups = [(format!("1 to {limit} s"), ratios), ("under 1 s".into(), quick_ratios)];
    let rows = groups.iter().filter(|(_, ratios)| !ratios.is_empty()).map(|(label, ratios)| {
        let least = ratios.iter().copied().fold(f64::INFINITY, f64::min);
        row([label, &ratios.len(), &geometric_mean(ratios), &figure(least)])
    });
    totals.groups.push(rows.collect());
    Ok(vec![totals, each])
}

/// How HiGHS did on one model.
pub(super) struct Run {
    pub(super) seconds: f64,
    /// Whether it has proven its plan optimal, or that there is none.
    pub(super) is_proven: bool,
    /// That of its best plan; infinite if it has none.
    pub(super) cost: f64,
}

pub(super) fn run(python: &Path, model: &Path, limit: u32) -> Result<Run> {
    let mut command = Command::new(python);
    command.args(["-c", include_str!("highs_solve.py")]).arg(model).arg(limit.to_string());
    let output = process::run(&mut command)?.output;
    let [seconds, verdict, cost] = *output.split_whitespace().collect::<Vec<_>>() else {
        bail!("HiGHS printed no result")
    };
    Ok(Run { seconds: seconds.parse()?, is_proven: verdict == "proven", cost: cost.parse()? })
}

impl Run {
    /// Fails if either solver has a plan that is cheaper than what the other has proven optimal.
    pub(super) fn agrees_with(&self, plan: &Plan) -> Result<()> {
        let (theirs, ours) = (self.cost, plan.cost);
        let slack = 1e-7 * ours.abs();
        let is_refuted =
            self.is_proven && ours < theirs - slack || plan.status == Status::Optimal && theirs < ours - slack;
        ensure!(!is_refuted, "a proof is false: HiGHS has {theirs} and tsa {ours}");
        Ok(())
    }
}
