//! One plan for each number of sites, or for each value of another limit.
//!
//! The counts are cut into a few chains, which run side by side. Each count starts from the plan and the multipliers of
//! the one above it. Those that end without a proof then get a short second try from both their neighbours.

use std::ops::RangeInclusive;
use std::sync::mpsc;
use std::time::Instant;

use uflp_core::{Model, Plan, SiteRule, Solution};

use crate::heuristic::Heuristic;
use crate::solve::{Neighbour, solve_near};
use crate::workers::Workers;
use crate::{Control, Outcome, Settings, SolveError, Status, StopReason, first_plan};

/// It does not follow the threads, so that the plans are the same on any number of them.
const CHAINS: usize = 4;
/// The time for each count unless a limit is set. It is half that of a solve, which has no neighbours to start from.
const COUNT_SECONDS: f64 = 5.0;
/// With fewer sites than this, one more or less changes the multipliers so much that a guess from the plan is as good.
const FEWEST_FOR_DUALS: usize = 10;
/// A second try has this share of the time that the first took.
const SECOND_TRY_SHARE: f64 = 0.05;

type Solved = Result<(Outcome, Plan), SolveError>;

/// Solves the model with exactly each of `counts` sites open, in place of its own limits, and returns the counts in
/// rising order with what came of each.
///
/// The settings' limits hold for each count, and the time limit of `auto` is 5 s unless set. `on_count` hears, on the
/// calling thread, of each that is done. If `control` cancels the sweep, the counts that had not begun are left out;
/// its observers and first plan are not used.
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

/// As [`sweep`], for models that differ in one limit on their sites, which rises with `counts`.
#[doc(hidden)]
pub fn sweep_models(
    model_at: &(dyn Fn(usize) -> Model + Sync),
    counts: Vec<usize>,
    settings: &Settings,
    mut control: Control<'_>,
    mut on_count: impl FnMut(usize),
) -> Vec<(usize, Solved)> {
    let chains: Vec<&[usize]> = counts.chunks(counts.len().div_ceil(CHAINS).max(1)).collect();
    let (workers, cancel) =
        (Workers::new(settings.threads.filter(|_| settings.validate().is_ok())), control.interrupt(None));
    let sweep = Sweep { model_at, control: &control.for_threads(workers.threads().min(chains.len())) };
    let settings = &Settings {
        threads: settings
            .validate()
            .map_or(settings.threads, |()| Some(workers.threads().div_ceil(chains.len().max(1)))),
        time_limit: settings.time_limit.or(settings.proves().then_some(COUNT_SECONDS)),
        ..settings.clone()
    };

    let mut rows = Vec::new();
    let (sender, receiver) = mpsc::channel();
    std::thread::scope(|scope| {
        let (workers, sweep, cancel) = (&workers, &sweep, &cancel);
        scope.spawn(move || {
            workers.share(&mut workers.scratch::<()>(), chains.into_iter(), |(), chain| {
                let (mut neighbour, mut last) = (Neighbour::default(), None);
                for &count in chain.iter().rev().take_while(|_| cancel.check().is_none()) {
                    if !settings.uses(Heuristic::SweepStarts) {
                        (neighbour, last) = (Neighbour::default(), None);
                    }
                    let solved = sweep.solve(count, settings, last.iter(), &mut neighbour, None);
                    last = solved.as_ref().ok().map(|(_, plan)| plan.clone()).or(last);
                    // The caller is only gone if it has panicked.
                    _ = sender.send((count, solved));
                }
            });
        });
        rows.extend(receiver.into_iter().inspect(|&(count, _)| on_count(count)));
    });
    rows.sort_by_key(|&(count, _)| count);

    let mut second_tries: Vec<Option<Solved>> = vec![None; rows.len()];
    let may_try = |_: &_| settings.uses(Heuristic::SecondTries) && cancel.check().is_none();
    let tries = second_tries.iter_mut().enumerate().take_while(may_try);
    let sweep = Sweep { model_at, control: &control.for_threads(workers.threads()) };
    workers.share(&mut workers.scratch::<()>(), tries, |(), (index, second)| {
        *second = sweep.try_again(&rows, index, settings)
    });
    rows.into_iter().zip(second_tries).map(|((count, first), second)| (count, second.unwrap_or(first))).collect()
}

struct Sweep<'a> {
    model_at: &'a (dyn Fn(usize) -> Model + Sync),
    control: &'a (dyn Fn(Instant) -> Control<'static> + Sync),
}

impl Sweep<'_> {
    fn solve<'p>(
        &self,
        count: usize,
        settings: &Settings,
        near: impl Iterator<Item = &'p Plan>,
        neighbour: &mut Neighbour,
        start: Option<Plan>,
    ) -> Solved {
        let model = (self.model_at)(count);
        neighbour.duals.take_if(|_| model.max_open() < FEWEST_FOR_DUALS);
        neighbour.solutions = near.map(|plan| resized(&model, plan)).collect();
        let control = (self.control)(Instant::now());
        solve_near(&model, settings, neighbour, &mut start.into_iter().fold(control, Control::start_from))
    }

    /// A better plan for a count that ran out of time, if its neighbours lead to one.
    fn try_again(&self, rows: &[(usize, Solved)], index: usize, settings: &Settings) -> Option<Solved> {
        let (count, solved) = &rows[index];
        let (first, plan) = solved.as_ref().ok().filter(|(outcome, _)| outcome.stopped_by == StopReason::Time)?;
        let beside =
            [index.checked_sub(1), Some(index + 1)].into_iter().filter_map(|index| rows.get(index?)?.1.as_ref().ok());
        let settings = Settings { time_limit: Some(SECOND_TRY_SHARE * first.seconds), ..settings.clone() };
        let (mut second, plan) = self
            .solve(*count, &settings, beside.map(|(_, plan)| plan), &mut Neighbour::default(), Some(plan.clone()))
            .ok()?;
        if second.status != Status::Optimal {
            second.lower_bound = first
                .lower_bound
                .into_iter()
                .chain(second.lower_bound)
                .reduce(f64::max)
                .map(|bound| bound.min(second.cost));
            second.stopped_by = first.stopped_by;
        }
        (second.seconds, second.evaluations, second.nodes) =
            (first.seconds + second.seconds, first.evaluations + second.evaluations, first.nodes + second.nodes);
        Some(Ok((second, plan)))
    }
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
