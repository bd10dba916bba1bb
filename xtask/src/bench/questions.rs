//! The planner's other questions: the least longest distance, covering, and how many sites.

use std::fmt::Write;
use std::path::Path;
use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use tsa_common::table::Table;
use uflp_solver::Status;
use uflp_solver::engine::Random;

use super::arguments::Arguments;
use super::figures::{figure, largest, row};
use super::map::{self, Map};
use super::process::{self, Tsa};
use super::{highs, known};

/// The sites, customers and radius of each covering problem.
const COVERINGS: [(u32, u32, u32); 6] =
    [(500, 5000, 60), (500, 5000, 80), (1000, 10_000, 40), (1000, 10_000, 60), (1000, 10_000, 120), (2000, 5000, 25)];
const COVERING_SECONDS: u32 = 15;

pub(super) fn measure(arguments: &Arguments) -> Result<Vec<Table>> {
    let (tsa, folder) = (Tsa::new()?, tempfile::tempdir()?);
    let tables = [
        arguments.wants("pcenter").then(|| farthest(&tsa, folder.path(), arguments)),
        Some(radii(&tsa, arguments)).filter(|table| table.as_ref().map_or(true, |table| !table.groups[0].is_empty())),
        arguments.wants("sweep").then(|| sweeps(&tsa, folder.path(), arguments.seed)),
        arguments
            .highs
            .as_ref()
            .filter(|_| arguments.wants("covering"))
            .map(|python| covering(&tsa, folder.path(), python, arguments.seed)),
    ];
    tables.into_iter().flatten().collect()
}

fn farthest(tsa: &Tsa, folder: &Path, arguments: &Arguments) -> Result<Table> {
    let note = "The whole process on all cores, with its default 10 s. The generated graphs have the 40 sizes of OR-Library's.";
    let mut table = Table::new("The least longest distance", note, &["Graphs"], &["Runs", "Proven", "Slowest s"]);
    let (mut public, mut generated) = (Vec::new(), Vec::new());
    for case in known::listed(arguments)?.iter().filter(|case| case.family == "pcenter") {
        let solved = tsa.solve(&[&case.file], &case.flags)?;
        case.excess(&solved.0)?;
        public.push(solved);
    }
    let (file, mut random) = (folder.join("graph.txt"), Random::new(arguments.seed.into()));
    for (vertices, kinds) in (100..).step_by(100).zip([5, 5, 5, 5, 5, 5, 4, 3, 3]) {
        for count in [5, 10, vertices / 10, vertices / 5, vertices / 3].into_iter().take(kinds) {
            std::fs::write(&file, graph(vertices, count, &mut random)?)?;
            generated.push(tsa.solve(&[&file], "--minimize farthest")?);
        }
    }
    let rows = [("pmed", public), ("generated", generated)].into_iter().filter(|(_, runs)| !runs.is_empty()).map(
        |(name, runs)| {
            let proven = runs.iter().filter(|(plan, _)| plan.status == Status::Optimal).count();
            row([&name, &runs.len(), &proven, &figure(largest(runs.iter().map(|(_, run)| run.seconds)))])
        },
    );
    table.groups.push(rows.collect());
    Ok(table)
}

/// The runs of the family `radius`, whose files are tables of points.
fn radii(tsa: &Tsa, arguments: &Arguments) -> Result<Table> {
    let note = "The whole process on all cores, with its default 10 s unless a run's flags say otherwise.";
    let numbers = ["Runs", "Best known reached", "Bettered", "Proven", "Largest excess %"];
    let (mut table, mut rows) = (Table::new("The least radius on maps", note, &["Map"], &numbers), Vec::new());
    let cases: Vec<_> = known::listed(arguments)?.into_iter().filter(|case| case.family == "radius").collect();
    for map in cases.chunk_by(|one, next| one.file == next.file) {
        let (mut excesses, mut proven) = (Vec::new(), 0);
        for case in map {
            let (plan, _) = tsa.solve(&[Path::new("--customers"), &case.file], &case.flags)?;
            excesses.extend(case.excess(&plan)?);
            proven += usize::from(plan.status == Status::Optimal);
            row([&case.name(), &case.flags, &plan.cost, &plan.verdict()]);
        }
        let count = |holds: fn(f64) -> bool| excesses.iter().filter(|&&excess| holds(excess)).count();
        let (reached, bettered) = (count(|excess| excess <= 0.0), count(|excess| excess < 0.0));
        rows.push(row([&map[0].name(), &map.len(), &reached, &bettered, &proven, &figure(largest(excesses))]));
    }
    table.groups.push(rows);
    Ok(table)
}

/// A ring with random chords, of lengths from 1 to 100.
fn graph(vertices: usize, count: usize, random: &mut Random) -> Result<String> {
    let edges = vertices * vertices / 50;
    let mut text = format!("{vertices} {edges} {count}\n");
    for edge in 0..edges {
        let (from, step) =
            if edge < vertices { (edge, 1) } else { (random.below(vertices), 1 + random.below(vertices - 1)) };
        writeln!(text, "{} {} {}", from + 1, (from + step) % vertices + 1, 1 + random.below(100))?;
    }
    Ok(text)
}

fn sweeps(tsa: &Tsa, folder: &Path, seed: u32) -> Result<Table> {
    #[derive(Deserialize)]
    struct Sweep {
        rows: Vec<process::Plan>,
    }
    let note =
        "Clustered latitudes and longitudes. Whole processes on all cores, with the default limit for each count.";
    let numbers =
        ["Counts", "Sweep s", "Separate s", "Ratio", "Sweep proves", "Separate runs prove", "Largest excess %"];
    let (mut table, mut rows) =
        (Table::new("A sweep and separate runs", note, &["Size", "Flags"], &numbers), Vec::new());
    let (sites, customers) = (folder.join("sites.csv"), folder.join("customers.csv"));
    let input = [Path::new("--sites"), &sites, Path::new("--customers"), &customers];
    for (size, flags, counts) in [
        ([100, 1000], "", 3..=30),
        ([500, 10_000], "", 10..=29),
        ([300, 5000], "--minimize uncovered --max-distance 50", 10..=29),
        ([100, 1000], "--minimize farthest", 5..=16),
        ([60, 500], "--capacities split --capacity 1500", 11..=22),
    ] {
        Map::new(seed.into(), 60).write([&sites, &customers], size)?;
        let mut command = tsa.command("sweep");
        command.args(input).args(flags.split_whitespace()).args([
            "--json",
            "--open",
            &format!("{}..{}", counts.start(), counts.end()),
        ]);
        let run = process::run(command.stderr(Stdio::null()))?;
        let swept = serde_json::from_str::<Sweep>(&run.output)?.rows;
        let alone =
            counts.map(|count| tsa.solve(&input, &format!("{flags} --open {count}"))).collect::<Result<Vec<_>>>()?;
        let excess = |(swept, (alone, _)): (&process::Plan, &(process::Plan, _))| {
            Some(100.0 * (swept.cost / alone.cost - 1.0)).filter(|it| it.abs() > 1e-7)
        };
        let excess = largest(swept.iter().zip(&alone).map(|pair| excess(pair).unwrap_or(0.0)));
        let separate: f64 = alone.iter().map(|(_, run)| run.seconds).sum();
        let is_proven = |plan: &&process::Plan| plan.status == Status::Optimal;
        let proven =
            [swept.iter().filter(is_proven).count(), alone.iter().map(|(plan, _)| plan).filter(is_proven).count()];
        let [ours, theirs, ratio, excess] = [run.seconds, separate, separate / run.seconds, excess].map(figure);
        rows.push(row([
            &format!("{} x {}", size[0], size[1]),
            &flags,
            &swept.len(),
            &ours,
            &theirs,
            &ratio,
            &proven[0],
            &proven[1],
            &excess,
        ]));
    }
    table.groups.push(rows);
    Ok(table)
}

fn covering(tsa: &Tsa, folder: &Path, python: &Path, seed: u32) -> Result<Table> {
    let note = format!(
        "The fewest sites that cover everyone. Points lie in a square of side 1,000, 70% of them around 60 towns. One thread \
         and {COVERING_SECONDS} s each, at the same time. tsa's time is the whole process, with its choice among equal covers."
    );
    let numbers = ["Radius", "tsa's plan", "tsa's bound", "tsa s", "HiGHS's plan", "HiGHS proves", "HiGHS s"];
    let (mut table, mut rows) = (Table::new("Covering, beside HiGHS", note, &["Size"], &numbers), Vec::new());
    let [sites, customers, model] = ["sites.csv", "customers.csv", "model.mps"].map(|name| folder.join(name));
    let input = [Path::new("--sites"), &sites, Path::new("--customers"), &customers];
    for (site_count, customer_count, radius) in COVERINGS {
        map::write_coverable([&sites, &customers], [site_count, customer_count], radius.into(), seed.into())?;
        let flags = format!("--minimize sites --max-distance {radius}");
        process::run(
            tsa.command("export").args(input).args(flags.split(' ')).arg("--out").arg(&model).stderr(Stdio::null()),
        )?;
        let (theirs, ours) = std::thread::scope(|scope| {
            let theirs = scope.spawn(|| highs::run(python, &model, COVERING_SECONDS));
            let ours = tsa.solve(&input, &format!("{flags} --threads 1 --time-limit {COVERING_SECONDS}"));
            (theirs.join(), ours)
        });
        let (theirs, (plan, run)) = (theirs.ok().context("HiGHS's thread panicked")??, ours?);
        theirs.agrees_with(&plan)?;
        let bound = plan.lower_bound.unwrap_or(0.0);
        ensure!(bound <= theirs.cost.round(), "the bound {bound} is above HiGHS's plan");
        let (size, is_proven) =
            (format!("{site_count} x {customer_count}"), if theirs.is_proven { "yes" } else { "no" });
        rows.push(row([
            &size,
            &radius,
            &plan.cost,
            &bound,
            &figure(run.seconds),
            &theirs.cost.round(),
            &is_proven,
            &figure(theirs.seconds),
        ]));
    }
    table.groups.push(rows);
    Ok(table)
}
