//! What a caller sees and does while a solve runs.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use tsa_engine::Interrupt;
use uflp_core::Plan;

use crate::certificate::Recorder;
use crate::memory::Memory;
use crate::outcome::Finding;

/// The state of a solve when its plan or its bound has just improved.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The cost of the best plan so far.
    pub cost: f64,
    /// The best lower bound so far.
    pub lower_bound: Option<f64>,
    /// How many plans the search has priced.
    pub evaluations: u64,
    /// The time since the clock started.
    pub seconds: f64,
}

type Observer<'a> = Box<dyn FnMut(&Progress) + 'a>;

/// A solve's clock, cancellation flag, observers and first plan. All are optional.
#[derive(Default)]
#[must_use]
pub struct Control<'a> {
    /// The clock and the flag. The engine's observers hear of costs alone, and so are not used.
    engine: tsa_engine::Control<'static>,
    observers: Vec<Observer<'a>>,
    /// The best cost and bound that the observers know of.
    reported: Option<(f64, Option<f64>)>,
    pub(crate) start: Option<Plan>,
    /// The flag again, for solves on other threads.
    cancel: Option<Arc<AtomicBool>>,
    pub(crate) memory: Memory,
    /// The solves that are steps of this one have none.
    pub(crate) recorder: Option<Recorder>,
}

impl<'a> Control<'a> {
    /// No flag, no observer, and a clock that starts with the solve.
    pub fn new() -> Self {
        Self::default()
    }

    /// Counts time from `instant`, so that the limit covers reading the input too.
    pub fn started_at(mut self, instant: Instant) -> Self {
        self.engine = self.engine.started_at(instant);
        self
    }

    /// Stops the solve, with the best plan so far, once `flag` is true.
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        (self.engine, self.cancel) = (self.engine.cancel_on(flag.clone()), Some(flag));
        self
    }

    /// Calls `observer`, on the calling thread, whenever the plan or the bound improves.
    pub fn observe(mut self, observer: impl FnMut(&Progress) + 'a) -> Self {
        self.observers.push(Box::new(observer));
        self
    }

    /// Begins from a plan. If that keeps every rule, the result is never worse; if not, its sites are only a hint. A
    /// plan for another number of sites is ignored.
    pub fn start_from(mut self, plan: Plan) -> Self {
        self.start = Some(plan);
        self
    }

    /// Keeps the evidence for the lower bound. The solve then refuses what no certificate covers.
    #[doc(hidden)]
    pub fn record_in(mut self, recorder: Recorder) -> Self {
        self.recorder = Some(recorder);
        self
    }

    /// The same clock and flag, for a solve that is a step of this one.
    pub(crate) fn without_observers<'b>(&mut self) -> Control<'b> {
        Control {
            engine: self.for_engine(),
            cancel: self.cancel.clone(),
            memory: self.memory.clone(),
            ..Control::default()
        }
    }

    /// Makes controls with the same flag for solves on other threads, of which `side_by_side` run at once. Their clocks
    /// start at the given instant.
    pub(crate) fn for_threads(&self, side_by_side: usize) -> impl Fn(Instant) -> Control<'static> + Sync + use<> {
        let (cancel, memory) = (self.cancel.clone(), self.memory.shared_by(side_by_side));
        move |started| {
            let control = Control { memory: memory.clone(), ..Control::new() }.started_at(started);
            cancel.clone().into_iter().fold(control, Control::cancel_on)
        }
    }

    /// Starts the clock, unless it runs already.
    pub(crate) fn interrupt(&mut self, limit: Option<Duration>) -> Interrupt {
        self.engine.interrupt(limit)
    }

    pub(crate) fn for_engine<'b>(&mut self) -> tsa_engine::Control<'b> {
        self.engine.without_observers()
    }

    pub(crate) fn report_finding(&mut self, finding: &Finding) {
        self.report(finding.cost, finding.lower_bound, finding.evaluations);
    }

    /// Tells the observers, if there is a plan and it or the bound is better than they know.
    pub(crate) fn report(&mut self, cost: f64, lower_bound: Option<f64>, evaluations: u64) {
        let (known_cost, known_bound) = self.reported.unwrap_or((f64::INFINITY, None));
        let cost = cost.min(known_cost);
        let lower_bound = lower_bound.into_iter().chain(known_bound).reduce(f64::max).map(|bound| bound.min(cost));
        if cost == f64::INFINITY || self.reported.replace((cost, lower_bound)) == self.reported {
            return;
        }
        let seconds = self.interrupt(None).elapsed().as_secs_f64();
        let progress = Progress { cost, lower_bound, evaluations, seconds };
        tracing::debug!(cost, lower_bound, evaluations, seconds, "improved");
        self.observers.iter_mut().for_each(|observer| observer(&progress));
    }
}

impl std::fmt::Debug for Control<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.engine.fmt(formatter)
    }
}
