//! The hunt for problems that HiGHS proves and `tsa` does not, and a race on ordinary maps with capacities.

use std::ops::Range;
use std::path::Path;
use std::sync::Mutex;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use tsa_common::table::Table;
use uflp_solver::Status;
use uflp_solver::engine::Random;

use super::arguments::Arguments;
use super::figures::{figure, geometric_mean, largest, median, row};
use super::highs::{self, TELLING_SECONDS};
use super::planner::Condition::{self, *};
use super::planner::{Layout, Planner, Style};
use super::process::{Plan, Tsa};

const PROBLEMS: u16 = 1000;
const ORDINARY_MAPS: u16 = 60;
/// For both solvers. It is `tsa`'s default.
const SECONDS: u32 = 10;
/// HiGHS gets every problem that `tsa` leaves unproven, and to check its answers one in so many of the others.
const CHECKED: u64 = 10;

/// A problem, and whether HiGHS gets it even if `tsa` proves it.
struct Draw {
    style: Style,
    conditions: Vec<Condition>,
    seed: u64,
    is_raced: bool,
}

/// How one problem went.
struct Race {
    conditions: Vec<Condition>,
    seconds: f64,
    /// `tsa` has proven a plan optimal, or that there is none.
    is_proven: bool,
    has_plan: bool,
    theirs: Option<highs::Run>,
}

impl Race {
    fn is_behind(&self) -> bool {
        !self.is_proven && self.theirs.as_ref().is_some_and(|theirs| theirs.is_proven)
    }
}

pub(super) fn measure(arguments: &Arguments) -> Result<Vec<Table>> {
    let (tsa, python) = (Tsa::new()?, arguments.highs.as_ref().context("--highs names the Python")?);
    let mut tables = Vec::new();
    if arguments.wants("varied") {
        tables.push(by_question(&race_all(&tsa, python, arguments.seeds(PROBLEMS), varied)?));
    }
    if arguments.wants("ordinary") {
        tables.push(by_sourcing(&race_all(&tsa, python, arguments.seeds(ORDINARY_MAPS), ordinary)?));
    }
    Ok(tables)
}

fn varied(seed: u64) -> Draw {
    let mut random = Random::new(seed);
    let (style, conditions) = (Style::draw(&mut random), Condition::draw(&mut random));
    Draw { style, conditions, seed: random.word(), is_raced: seed.is_multiple_of(CHECKED) }
}

/// The least cost with capacities and no other rule, on 40 to 100 sites that lie evenly or in towns.
fn ordinary(seed: u64) -> Draw {
    let mut random = Random::new(seed);
    let is_ordinary =
        |style: &Style| (40..=100).contains(&style.sites) && [Layout::Even, Layout::Towns].contains(&style.layout);
    let style = std::iter::repeat_with(|| Style::draw(&mut random)).find(is_ordinary).expect("the draws have no end");
    Draw {
        style,
        conditions: vec![if seed.is_multiple_of(2) { Split } else { Single }],
        seed: random.word(),
        is_raced: true,
    }
}

/// One problem at a time on each core.
fn race_all(tsa: &Tsa, python: &Path, seeds: Range<u64>, draw: fn(u64) -> Draw) -> Result<Vec<Race>> {
    let (seeds, cores) = (Mutex::new(seeds), std::thread::available_parallelism()?.get());
    let run = || -> Result<Vec<Race>> {
        let folder = tempfile::tempdir()?;
        let next_seed = || seeds.lock().ok()?.next();
        let of_seed = |seed| {
            let race =
                race(tsa, python, folder.path(), &draw(seed)).with_context(|| format!("with the seed {seed}"))?;
            if !race.is_proven {
                let verdict = if race.is_behind() { "HiGHS proves it" } else { "neither proves it" };
                row([&seed, &format!("{:?}", race.conditions), &verdict]);
            }
            Ok(race)
        };
        std::iter::from_fn(next_seed).map(of_seed).collect()
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> = (0..cores).map(|_| scope.spawn(run)).collect();
        let mut races = Vec::new();
        for thread in threads {
            races.extend(thread.join().ok().context("a race has panicked")??);
        }
        Ok(races)
    })
}

fn race(tsa: &Tsa, python: &Path, folder: &Path, draw: &Draw) -> Result<Race> {
    let planner = Planner::draw(folder, &draw.style, draw.seed)?;
    // Today's sites would be priced too, in a solve of their own.
    let today = if draw.conditions.contains(&Changes) { "" } else { " --ignore sites.current" };
    let flags = planner.flags(&draw.conditions) + today;
    let (mut command, started) = (tsa.command("solve"), Instant::now());
    let output =
        command.args(planner.input()).args(flags.split_whitespace()).args(["--json", "--threads", "1"]).output()?;
    let (seconds, message) = (started.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
    let plan: Option<Plan> = output.status.success().then(|| serde_json::from_slice(&output.stdout)).transpose()?;
    let is_proven = match &plan {
        Some(plan) => plan.status == Status::Optimal,
        None if message.contains("no feasible plan") => true,
        None if message.contains("the search stopped before") => false,
        None => bail!("{flags}: {message}"),
    };

    let mut race =
        Race { conditions: draw.conditions.clone(), seconds, is_proven, has_plan: plan.is_some(), theirs: None };
    if is_proven && !draw.is_raced {
        return Ok(race);
    }
    // The MIP model of the least longest distance is very weak. So HiGHS is asked only for the last step of a bisection:
    // whether any plan stays below tsa's radius.
    let is_farthest = draw.conditions.contains(&Farthest);
    let radius = plan.as_ref().map_or(1e9, |plan| plan.cost * (1.0 - 1e-9));
    let flags = flags.replace("--minimize farthest", &format!("--minimize sites --max-distance {radius}"));
    let (model, mut export) = (folder.join("model.mps"), tsa.command("export"));
    let output = export.args(planner.input()).args(flags.split_whitespace()).arg("--out").arg(&model).output()?;
    if !output.status.success() {
        // A model whose rules plainly clash is not written. That checks no proof, but HiGHS would prove it at once.
        let message = String::from_utf8_lossy(&output.stderr);
        ensure!(message.contains("no feasible plan") && (is_farthest || plan.is_none()), "{flags}: {message}");
        race.theirs = (!is_proven).then_some(highs::Run { cost: f64::INFINITY, is_proven: true, seconds: 0.0 });
        return Ok(race);
    }
    let mut theirs = highs::run(python, &model, SECONDS)?;
    match &plan {
        Some(plan) if !is_farthest => theirs.agrees_with(plan)?,
        _ => ensure!(!is_proven || theirs.cost.is_infinite(), "a proof is false: HiGHS has a plan for {flags}"),
    }
    theirs.is_proven &= !is_farthest || theirs.cost.is_infinite();
    race.theirs = Some(theirs);
    Ok(race)
}

fn by_question(races: &[Race]) -> Table {
    let note = format!(
        "15 to 200 sites. One thread and {SECONDS} s each. tsa is behind where it has no proof and HiGHS has. HiGHS also checks \
         one in {CHECKED} of the others."
    );
    let numbers = ["Problems", "Without a plan", "tsa proves", "Behind", "Neither proves", "Checked", "Median s"];
    let mut table = Table::new("Varied problems, beside HiGHS", note, &["Question"], &numbers);
    let summary = |name: &str, is_wanted: &dyn Fn(&Race) -> bool| {
        let wanted = || races.iter().filter(|race| is_wanted(race));
        let count = |holds: fn(&Race) -> bool| wanted().filter(|race| holds(race)).count();
        wanted().next()?;
        Some(row([
            &name,
            &wanted().count(),
            &count(|race| race.is_proven && !race.has_plan),
            &count(|race| race.is_proven),
            &count(Race::is_behind),
            &count(|race| !race.is_proven && !race.is_behind()),
            &count(|race| race.is_proven && race.theirs.is_some()),
            &figure(median(wanted().map(|race| race.seconds).collect())),
        ]))
    };
    let question = |race: &Race| {
        let name = |condition: &Condition| match condition {
            Uncovered | OwnRadius => Some("uncovered"),
            FewestSites | Share => Some("sites"),
            Farthest => Some("farthest"),
            _ => None,
        };
        race.conditions.iter().find_map(name).unwrap_or("cost")
    };
    let rows = ["cost", "uncovered", "sites", "farthest"].map(|name| summary(name, &|race| question(race) == name));
    table.groups.extend([rows.into_iter().flatten().collect(), summary("All", &|_| true).into_iter().collect()]);
    table
}

fn by_sourcing(races: &[Race]) -> Table {
    let note = format!(
        "40 to 100 sites. One thread and {SECONDS} s each. The ratio is HiGHS's time over tsa's whole process, where HiGHS takes \
         over {TELLING_SECONDS} s; a run without a proof counts at its limit."
    );
    let numbers = ["Problems", "tsa proves", "HiGHS proves", "tsa's slowest s", "Ratios", "Geometric mean"];
    let mut table = Table::new("Ordinary maps with capacities, beside HiGHS", note, &["Capacities"], &numbers);
    let summary = |name: &str, kinds: &[Condition]| {
        let wanted = || races.iter().filter(|race| kinds.contains(&race.conditions[0]));
        let theirs = || wanted().filter_map(|race| Some((race.theirs.as_ref()?, race.seconds)));
        let telling = theirs().filter(|(theirs, _)| theirs.seconds > TELLING_SECONDS);
        let ratios: Vec<f64> = telling.map(|(theirs, ours)| theirs.seconds / ours).collect();
        row([
            &name,
            &wanted().count(),
            &wanted().filter(|race| race.is_proven).count(),
            &theirs().filter(|(theirs, _)| theirs.is_proven).count(),
            &figure(largest(wanted().map(|race| race.seconds))),
            &ratios.len(),
            &geometric_mean(&ratios),
        ])
    };
    table.groups.extend([
        vec![summary("split", &[Split]), summary("single", &[Single])],
        vec![summary("All", &[Split, Single])],
    ]);
    table
}
