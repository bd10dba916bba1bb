//! The paper's code path: single runs beside their baselines, and the whole reproduction.

use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use tsa_common::table::Table;
use tsa_study::Instance;
use uflp_solver::{Algorithm, solve};

use super::arguments::{Arguments, on_one_thread};
use super::figures::{figure, mean, median, row};
use super::{cases, plain, process};

const BUDGET: u64 = 80_000;

pub(super) fn measure(arguments: &Arguments) -> Result<Vec<Table>> {
    Ok(vec![single_runs(arguments)?, reproduction(arguments)?])
}

/// OR-Library's largest small and first large instance, and one of each class of fixed costs of Koerkel-Ghosh 250.
const INSTANCES: [&str; 5] = ["cap131", "capa", "gs250a-1", "ga250b-1", "gs250c-1"];

fn single_runs(arguments: &Arguments) -> Result<Table> {
    let numbers = ["Runs", "tsa µs", "Other µs", "Ratio", "tsa's mean cost", "Other's"];
    let note = "One thread, 80,000 evaluations, and the median time of one.";
    let mut table = Table::new("The paper's variants", note, &["Instance", "Variant", "Beside"], &numbers);
    for name in INSTANCES {
        let (instance, mut rows) = (cases::named(arguments, name)?, Vec::new());
        for algorithm in [Algorithm::Modulo, Algorithm::Sigmoid, Algorithm::Xor] {
            let (mut tuned, mut plain) = (Vec::new(), Vec::new());
            // In turns, so that a noisy moment hits both alike.
            for seed in arguments.seeds(10) {
                let outcome = solve(&instance, &on_one_thread(algorithm, seed))?;
                tuned.push((outcome.seconds, outcome.cost));
                let started = Instant::now();
                let cost = plain::search(algorithm, &instance, BUDGET, seed);
                plain.push((started.elapsed().as_secs_f64(), cost));
            }
            let mut others = vec![("plain Rust", plain)];
            if let Some(python) =
                arguments.mealpy.as_ref().filter(|_| (name, algorithm) == (INSTANCES[0], Algorithm::Modulo))
            {
                others.push(("mealpy", vec![mealpy(python, &instance)?]));
            }
            let each = |runs: &[(f64, f64)]| median(runs.iter().map(|run| run.0).collect()) * 1e6 / BUDGET as f64;
            let cost = |runs: &[(f64, f64)]| format!("{:.0}", mean(runs.iter().map(|run| run.1)));
            rows.extend(others.iter().map(|(other, runs)| {
                let [ours, theirs, ratio] = [each(&tuned), each(runs), each(runs) / each(&tuned)].map(figure);
                row([&name, &algorithm, other, &runs.len(), &ours, &theirs, &ratio, &cost(&tuned), &cost(runs)])
            }));
        }
        table.groups.push(rows);
    }
    Ok(table)
}

fn mealpy(python: &Path, instance: &Instance) -> Result<(f64, f64)> {
    let mut input = tempfile::tempfile()?;
    input.write_all(&serde_json::to_vec(&(instance.fixed_costs(), instance.rows().collect::<Vec<_>>()))?)?;
    input.rewind()?;
    let mut command = Command::new(python);
    command.args(["-c", include_str!("mealpy_modulo.py"), &BUDGET.to_string()]).stdin(input);
    let output = process::run(&mut command)?.output;
    let (seconds, cost) = output.trim().split_once(' ').context("mealpy printed no result")?;
    Ok((seconds.parse()?, cost.parse()?))
}

fn reproduction(arguments: &Arguments) -> Result<Table> {
    #[derive(serde::Deserialize)]
    struct Run {
        evaluations: u64,
        seconds: f64,
    }

    let out = tempfile::tempdir()?;
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("reproduce").arg("--out").arg(out.path()).arg("--cache").arg(arguments.data.cache());
    let finished = process::run(command.args(arguments.data.from.iter().flat_map(|from| ["--from", from])))?;
    let mut runs: Vec<Run> = Vec::new();
    for log in ["runs.csv", "control/runs.csv"] {
        runs.extend(csv::Reader::from_path(out.path().join(log))?.deserialize().collect::<Result<Vec<Run>, _>>()?);
    }
    let millions = runs.iter().map(|run| run.evaluations).sum::<u64>() as f64 / 1e6;
    let in_runs: f64 = runs.iter().map(|run| run.seconds).sum();
    let overhead = 100.0 * (finished.processor_seconds - in_runs) / in_runs;

    let note = "All cores. Overhead is processor time outside the runs, reports included, over time within them.";
    let numbers = ["Million evaluations", "Seconds", "Peak MiB", "Overhead %"];
    let mut table = Table::new("cargo xtask reproduce", note, &[], &numbers);
    let [millions, seconds, memory, overhead] =
        [millions, finished.seconds, finished.peak_mebibytes, overhead].map(figure);
    table.groups.push(vec![row([&millions, &seconds, &memory, &overhead])]);
    Ok(table)
}
