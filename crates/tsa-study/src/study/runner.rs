//! Makes the runs, side by side.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use rayon::ThreadPoolBuilder;
use uflp_core::{Model, Solution};
use uflp_solver::{Control, Settings, Status, StopReason};

use super::progress::{Event, Tally};
use crate::arm::Arm;
use crate::design::{Job, Problem};
use crate::log::{Run, Writer};
use crate::sources::Source;
use crate::trace::{Trace, microseconds};
use crate::{AlgorithmError, Error, Trial};

pub(super) type OwnAlgorithm<'a> = Box<dyn Fn(&mut Trial<'_>) -> Result<Solution, AlgorithmError> + Sync + 'a>;

/// Raises the flag unless it is forgotten, so that an error or a panic in one worker stops the others.
struct StopOnDrop<'a>(&'a AtomicBool);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

/// What either kind of algorithm hands back.
struct RunOutcome {
    plan: Solution,
    cost: f64,
    lower_bound: Option<f64>,
    status: Status,
    stopped_by: &'static str,
    evaluations: u64,
    seconds: f64,
    trace: Trace,
}

pub(super) struct Runner<'a> {
    pub(super) arms: &'a [Arm],
    pub(super) own_algorithms: &'a BTreeMap<String, OwnAlgorithm<'a>>,
    pub(super) sources: &'a [Source],
    pub(super) writer: &'a Writer,
    pub(super) observer: &'a (dyn Fn(Event<'_>) + Sync),
}

impl Runner<'_> {
    pub(super) fn run_all(&self, jobs: &[Job], workers: usize, tally: Tally) -> Result<Tally, Error> {
        let pool = ThreadPoolBuilder::new().num_threads(workers).build();
        let pool = pool.map_err(|error| Error::Threads { threads: workers, cause: error.to_string() })?;
        let (next, made, stop) = (AtomicUsize::new(0), AtomicUsize::new(0), Arc::new(AtomicBool::new(false)));
        (self.observer)(Event::Progress(tally));
        // Each worker takes one job at a time, in order. With work stealing, a run that waits on threads of its own
        // could start another run on its clock.
        let work = || {
            let guard = StopOnDrop(&stop);
            let mut held = None;
            while let Some(job) = jobs.get(next.fetch_add(1, Relaxed)).filter(|_| !stop.load(Relaxed)) {
                let source = &self.sources[job.instance];
                let run = self.run_one(&source.problem, held.insert(source.model()?), job, &stop)?;
                if run.stopped_by != StopReason::Cancelled.name() {
                    self.writer.append(&run)?;
                    (self.observer)(Event::Progress(Tally { made: made.fetch_add(1, Relaxed) + 1, ..tally }));
                }
            }
            std::mem::forget(guard);
            Ok(())
        };
        pool.broadcast(|_| work()).into_iter().collect::<Result<(), Error>>()?;
        Ok(Tally { made: made.into_inner(), ..tally })
    }

    fn run_one(&self, problem: &Problem, model: &Model, job: &Job, stop: &Arc<AtomicBool>) -> Result<Run, Error> {
        let (arm, seed) = (&self.arms[job.arm], job.seed);
        let failed = |cause| Error::Run { algorithm: arm.label.clone(), instance: problem.name.clone(), seed, cause };
        let settings = arm.solver_settings(problem.best_known, seed).map_err(|error| failed(error.into()))?;
        let outcome = match self.own_algorithms.get(&arm.algorithm) {
            Some(algorithm) => run_own(algorithm, model, &settings, arm),
            None => run_built_in(model, &settings, stop),
        };
        let RunOutcome { plan, cost, lower_bound, status, stopped_by, evaluations, seconds, trace } =
            outcome.map_err(failed)?;
        Ok(Run {
            instance: problem.key.clone(),
            arm: arm.key.clone(),
            seed,
            best_known: problem.best_known_target(arm),
            cost,
            lower_bound,
            status: status.name().into(),
            stopped_by: stopped_by.into(),
            evaluations,
            seconds: microseconds(seconds),
            open: plan.open_sites().map(|site| site + 1).collect(),
            trace: trace.finish(evaluations, seconds, cost),
        })
    }
}

fn run_built_in(model: &Model, settings: &Settings, stop: &Arc<AtomicBool>) -> Result<RunOutcome, AlgorithmError> {
    let mut trace = Trace::default();
    let control = Control::new().cancel_on(stop.clone());
    let control = control.observe(|progress| trace.record(progress.evaluations, progress.seconds, progress.cost));
    let (outcome, _) = uflp_solver::solve_model(model, settings, control)?;
    Ok(RunOutcome {
        plan: outcome.solution,
        cost: outcome.cost,
        lower_bound: outcome.lower_bound,
        status: outcome.status,
        stopped_by: outcome.stopped_by.name(),
        evaluations: outcome.evaluations,
        seconds: outcome.seconds,
        trace,
    })
}

fn run_own(
    algorithm: &OwnAlgorithm<'_>,
    model: &Model,
    settings: &Settings,
    arm: &Arm,
) -> Result<RunOutcome, AlgorithmError> {
    let (instance, started) = (&model.to_instance()?, Instant::now());
    let mut trial = Trial::new(instance, settings, &arm.parameters, started);
    let plan = algorithm(&mut trial)?;
    let seconds = started.elapsed().as_secs_f64();
    instance.check(&plan)?;
    Ok(RunOutcome {
        cost: instance.cost(&plan),
        plan,
        lower_bound: None,
        status: Status::Feasible,
        stopped_by: trial.stop_reason().map_or("returned", StopReason::name),
        evaluations: trial.evaluations,
        seconds,
        trace: trial.trace,
    })
}
