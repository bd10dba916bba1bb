//! One plan for each number of sites, or for each value of another limit.
//!
//! The counts are cut into a few chains, which run side by side. Each count starts from the plan and the multipliers of
//! the one above it.

use std::ops::RangeInclusive;
use std::sync::mpsc;
use std::time::Instant;

use uflp_core::{Model, Plan, SiteRule, Solution};

use crate::heuristic::Heuristic;
use crate::solve::{Neighbour, solve_near};
use crate::workers::Workers;
use crate::{Control, Outcome, Settings, SolveError, first_plan};

/// It does not follow the threads, so that the plans are the same on any number of them.
const CHAINS: usize = 4;
/// The time for each count unless a limit is set. It is half that of a solve, which has no neighbours to start from.
const COUNT_SECONDS: f64 = 5.0;
/// With capacities a neighbour's plan saves little. A count then has twice the time of a solve, which makes up for sharing
/// the threads.
const CAPACITATED_COUNT_SECONDS: f64 = 20.0;
/// With fewer sites than this, one more or less changes the multipliers so much that a guess from the plan is as good.
const FEWEST_FOR_DUALS: usize = 10;

type Solved = Result<(Outcome, Plan), SolveError>;

/// Solves the model with exactly each of `counts` sites open, in place of its own limits, and returns the counts in
/// rising order with what came of each.
///
/// The settings' limits hold for each count, and the time limit of `auto` is 5 s unless set, or 20 s with capacities.
/// `on_count` hears, on the calling thread, of each that is done. If `control` cancels the sweep, the counts that had not
/// begun are left out; its observers and first plan are not used.
pub fn sweep(
    model: &Model,
    counts: RangeInclusive<usize>,
    settings: &Settings,
    control: Control<'_>,
    on_count: impl FnMut(usize),
) -> Vec<(usize, Solved)> {
    let model_at = |count| model.clone().with_open_limits(Some(count), Some(count));
    sweep_models(&model_at, counts.collect(), settings, control, on_count)
}

/// As [`sweep`], for models that differ in one limit on their sites, which rises from one of the `steps` to the next.
#[doc(hidden)]
pub fn sweep_models(
    model_at: &(dyn Fn(usize) -> Model + Sync),
    steps: Vec<usize>,
    settings: &Settings,
    control: Control<'_>,
    on_count: impl FnMut(usize),
) -> Vec<(usize, Solved)> {
    let has_capacities = steps.first().is_some_and(|&step| model_at(step).has_binding_loads());
    let solve =
        |step, (neighbour, last): &mut (Neighbour, Option<Plan>), settings: &Settings, mut control: Control<'_>| {
            let model = model_at(step);
            neighbour.duals.take_if(|_| model.max_open() < FEWEST_FOR_DUALS);
            neighbour.solutions = last.iter().map(|plan| resized(&model, plan)).collect();
            let solved = solve_near(&model, settings, neighbour, &mut control);
            *last = solved.as_ref().ok().map(|(_, plan)| plan.clone()).or(last.take());
            solved
        };
    in_chains(&steps, has_capacities, settings, control, on_count, solve)
}

/// Calls `solve` for each step, with what the call for the step above it has left, and with its own settings and clock.
pub(crate) fn in_chains<Left: Default, T: Send>(
    steps: &[usize],
    has_capacities: bool,
    settings: &Settings,
    mut control: Control<'_>,
    mut on_count: impl FnMut(usize),
    solve: impl Fn(usize, &mut Left, &Settings, Control<'_>) -> T + Sync,
) -> Vec<(usize, T)> {
    let chains: Vec<&[usize]> = steps.chunks(steps.len().div_ceil(CHAINS).max(1)).collect();
    let (workers, cancel) =
        (Workers::new(settings.threads.filter(|_| settings.validate().is_ok())), control.interrupt(None));
    let new_control = control.for_threads(workers.threads().min(chains.len()));
    let seconds = if has_capacities { CAPACITATED_COUNT_SECONDS } else { COUNT_SECONDS };
    let settings = &Settings {
        threads: settings
            .validate()
            .map_or(settings.threads, |()| Some(workers.threads().div_ceil(chains.len().max(1)))),
        time_limit: settings.time_limit.or(settings.proves().then_some(seconds)),
        ..settings.clone()
    };

    let mut rows = Vec::new();
    let (sender, receiver) = mpsc::channel();
    std::thread::scope(|scope| {
        let (workers, new_control, cancel, solve) = (&workers, &new_control, &cancel, &solve);
        scope.spawn(move || {
            workers.share(&mut workers.scratch::<()>(), chains.into_iter(), |(), chain| {
                let mut left = Left::default();
                for &count in chain.iter().rev().take_while(|_| cancel.check().is_none()) {
                    if !settings.uses(Heuristic::SweepStarts) {
                        left = Left::default();
                    }
                    let solved = solve(count, &mut left, settings, new_control(Instant::now()));
                    // The caller is only gone if it has panicked.
                    _ = sender.send((count, solved));
                }
            });
        });
        rows.extend(receiver.into_iter().inspect(|&(count, _)| on_count(count)));
    });
    rows.sort_by_key(|&(count, _)| count);
    rows
}

/// A plan's sites, less those of the least load or with some more, so that there are as many as the model asks for.
fn resized(model: &Model, plan: &Plan) -> Solution {
    let (loads, mut solution) = (model.loads(plan), plan.solution().clone());
    let mut free: Vec<usize> =
        solution.open_sites().filter(|&site| model.site_rules()[site] == SiteRule::Free).collect();
    free.sort_by(|&one, &other| loads[one].total_cmp(&loads[other]));
    free.truncate(solution.open_count().saturating_sub(model.max_open()));
    free.into_iter().for_each(|site| solution.set(site, false));
    first_plan::fill_up(model, &mut solution);
    solution
}
