//! What each heuristic buys: every generated problem is solved with all of them, and then without each one alone.

mod kinds;

use std::time::Instant;

use anyhow::{Result, bail, ensure};
use tsa_common::table::Table;
use uflp_core::Model;
use uflp_solver::{Algorithm, Control, Heuristic, Outcome, Settings, SolveError, StopReason, solve_model, sweep};

use self::kinds::{Goal, KINDS, Kind};
use super::arguments::{Arguments, on_one_thread};
use super::figures::{figure, geometric_mean, mean, row};
use crate::terminal::say;

/// How many problems of each kind are drawn. With the default limit, a whole run then takes about 15 minutes.
const RUNS: u16 = 3;
/// The time to a plan is a matter of luck, so each such problem is searched with this many seeds.
const SEARCHES: u64 = 8;

/// One solve or one sweep.
#[derive(Debug)]
struct Run {
    seconds: f64,
    /// Infinite without a plan.
    cost: f64,
    lower_bound: f64,
    /// 100 without a plan.
    gap_percent: f64,
    /// Whether it has reached its goal.
    is_done: bool,
}

pub(super) fn measure(arguments: &Arguments) -> Result<Vec<Table>> {
    let (limit, seeds) = (arguments.ablation_limit, arguments.seeds(RUNS));
    let mut rows = Vec::new();
    for kind in KINDS {
        let is_wanted =
            |heuristic: &Heuristic| arguments.wants(kind.name) || arguments.wants(&format!("{heuristic:?}"));
        let heuristics: Vec<Heuristic> = kind.heuristics.iter().copied().filter(is_wanted).collect();
        if heuristics.is_empty() {
            continue;
        }
        say(format_args!("{}: {}", kind.name, kind.about));
        let (mut with_all, mut without) = (Vec::new(), heuristics.iter().map(|_| Vec::new()).collect::<Vec<_>>());
        for seed in seeds.clone() {
            let model = (kind.generate)(seed)?;
            let (target, searches) = match kind.goal {
                Goal::Plan => (Some(run(kind, &model, settings(kind, 0, limit / 2.0, None))?.cost), SEARCHES),
                Goal::Proof | Goal::Sweep(_) => (None, 1),
            };
            for search in seed * searches..(seed + 1) * searches {
                let mut settings = settings(kind, search, limit / searches as f64, target);
                let on = run(kind, &model, settings.clone())?;
                for (runs, &heuristic) in without.iter_mut().zip(&heuristics) {
                    settings.without = Some(heuristic);
                    let off = run(kind, &model, settings.clone())?;
                    ensure!(
                        agree(&on, &off),
                        "{} #{seed}: {on:?} contradicts {off:?} without {heuristic:?}",
                        kind.name
                    );
                    runs.push(off);
                }
                with_all.push(on);
            }
        }
        for (runs, heuristic) in without.iter().zip(heuristics) {
            let [seconds, ratio, gap_on, gap_off, dearer, done_on, done_off] = compare(&with_all, runs);
            let name = format!("{heuristic:?}");
            let fields = row([&name, &kind.name, &seconds, &ratio, &gap_on, &gap_off, &dearer, &done_on, &done_off]);
            rows.push((heuristic, fields));
        }
    }
    ensure!(!rows.is_empty(), "--only matches no kind and no heuristic");

    let note = format!(
        "Each kind is drawn with {} seeds, and solved on one thread with a limit of {limit} s. A search \
         has {SEARCHES} runs in that time, each until the plan that a longer one found. Times are geometric means and count a \
         run that is not done at its limit; gaps and costs are means. A heuristic pays where the time ratio is above 1, or the \
         gap or the cost is higher without it.",
        seeds.count()
    );
    let figures = ["Seconds on", "Time off / on", "Gap % on", "Gap % off", "Cost % higher off", "Done on", "Done off"];
    let mut table = Table::new("Each heuristic switched off alone", &note, &["Heuristic", "Kind"], &figures);
    for heuristic in Heuristic::ALL {
        let group: Vec<_> = rows.extract_if(.., |(its, _)| its == heuristic).map(|(_, fields)| fields).collect();
        table.groups.extend((!group.is_empty()).then_some(group));
    }
    Ok(vec![table])
}

fn settings(kind: &Kind, seed: u64, limit: f64, target: Option<f64>) -> Settings {
    let (algorithm, solves) = match &kind.goal {
        Goal::Proof => (Algorithm::Auto, 1),
        Goal::Sweep(counts) => (Algorithm::Auto, counts.clone().count()),
        Goal::Plan => (Algorithm::Hybrid, 1),
    };
    let mut settings = on_one_thread(algorithm, seed);
    (settings.time_limit, settings.target) = (Some(limit / solves as f64), target);
    settings
}

fn run(kind: &Kind, model: &Model, settings: Settings) -> Result<Run> {
    let started = Instant::now();
    let solved = match &kind.goal {
        Goal::Proof | Goal::Plan => vec![solve_model(model, &settings, Control::new())],
        Goal::Sweep(counts) => {
            sweep(model, counts.clone(), &settings, Control::new(), |_| ()).into_iter().map(|(_, row)| row).collect()
        }
    };
    let seconds = started.elapsed().as_secs_f64();
    let outcomes: Vec<Outcome> = match solved.into_iter().map(|row| row.map(|(outcome, _)| outcome)).collect() {
        Ok(outcomes) => outcomes,
        Err(SolveError::NoPlanFound { .. }) => {
            let (cost, lower_bound) = (f64::INFINITY, f64::NEG_INFINITY);
            return Ok(Run { seconds, cost, lower_bound, gap_percent: 100.0, is_done: false });
        }
        Err(error) => bail!("{}: {error}", kind.name),
    };
    Ok(Run {
        seconds,
        cost: outcomes.iter().map(|outcome| outcome.cost).sum(),
        lower_bound: outcomes.iter().filter_map(|outcome| outcome.lower_bound).sum(),
        gap_percent: mean(outcomes.iter().map(|outcome| outcome.gap_percent().unwrap_or(0.0))),
        is_done: outcomes.iter().all(|outcome| matches!(outcome.stopped_by, StopReason::Proof | StopReason::Target)),
    })
}

/// Whether neither run's plan is cheaper than the other's lower bound.
fn agree(one: &Run, other: &Run) -> bool {
    one.lower_bound.max(other.lower_bound) <= one.cost.min(other.cost) * (1.0 + 1e-9)
}

/// The table's figures, in their order.
fn compare(on: &[Run], off: &[Run]) -> [String; 7] {
    let pairs = || on.iter().zip(off);
    let gap = |runs: &[Run]| figure(mean(runs.iter().map(|run| if run.is_done { 0.0 } else { run.gap_percent })));
    let done = |runs: &[Run]| runs.iter().filter(|run| run.is_done).count().to_string();
    let dearer = |(on, off): (&Run, &Run)| if off.cost == on.cost { 0.0 } else { 100.0 * (off.cost / on.cost - 1.0) };
    [
        geometric_mean(&on.iter().map(|run| run.seconds).collect::<Vec<_>>()),
        geometric_mean(&pairs().map(|(on, off)| off.seconds / on.seconds).collect::<Vec<_>>()),
        gap(on),
        gap(off),
        figure(mean(pairs().map(dearer))),
        done(on),
        done(off),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_heuristic_is_switched_off_on_some_kind() {
        for heuristic in Heuristic::ALL {
            assert!(KINDS.iter().any(|kind| kind.heuristics.contains(heuristic)), "{heuristic:?}");
        }
    }

    #[test]
    fn runs_without_a_heuristic_are_held_against_those_with_it() {
        let run = |seconds, cost, lower_bound: f64| Run {
            seconds,
            cost,
            lower_bound,
            gap_percent: 100.0 * (cost - lower_bound) / cost,
            is_done: cost == lower_bound,
        };
        let (on, off) =
            ([run(1.0, 80.0, 80.0), run(4.0, 100.0, 100.0)], [run(8.0, 100.0, 70.0), run(8.0, 100.0, 100.0)]);
        assert_eq!(compare(&on, &off), ["2.00", "4.00", "0", "15.0", "12.5", "2", "1"]);
        assert!(agree(&on[0], &off[0]) && !agree(&on[0], &off[1]));
    }
}
