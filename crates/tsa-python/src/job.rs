//! What a solve on one thread shares with the thread that waits for it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use pyo3::prelude::*;
use uflp_solver::Control;
use uflp_tables::{Note, Watch};

use crate::failure::worded;

/// The solver never calls into Python, which would make it wait for the GIL. Python polls this instead.
#[pyclass(frozen, module = "treeseed._native")]
pub(crate) struct Job {
    started: Instant,
    cancel: Arc<AtomicBool>,
    watch: Watch,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// Whether each is a warning, and its text.
    notes: Vec<(bool, String)>,
    is_solving: bool,
    cost: Option<f64>,
    lower_bound: Option<f64>,
    plans: usize,
}

#[pymethods]
impl Job {
    #[new]
    fn new() -> Self {
        let cancel = Arc::<AtomicBool>::default();
        let watch = Watch::default().cancel_on(Arc::clone(&cancel));
        Self { started: Instant::now(), cancel, watch, state: Mutex::default() }
    }

    /// Asks the work to stop, and says whether it will soon, with a plan. Reading tables cannot be stopped.
    fn cancel(&self) -> bool {
        self.cancel.store(true, Ordering::Relaxed);
        self.state().is_solving
    }

    fn take_notes(&self) -> Vec<(bool, String)> {
        std::mem::take(&mut self.state().notes)
    }

    /// The step of the work on roads, until the solve begins.
    fn step(&self) -> Option<String> {
        let (step, share) = self.watch.progress().filter(|_| !self.state().is_solving)?;
        Some(if share > 0.0 { format!("{step}: {:.0}%", 100.0 * share) } else { step.to_owned() })
    }

    /// The seconds so far, the best cost and bound, and the finished plans of a sweep.
    fn progress(&self) -> (f64, Option<f64>, Option<f64>, usize) {
        let state = self.state();
        (self.started.elapsed().as_secs_f64(), state.cost, state.lower_bound, state.plans)
    }
}

impl Job {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn watch(&self, threads: Option<usize>) -> Watch {
        self.watch.clone().with_threads(threads)
    }

    pub(crate) fn tell(&self, note: &Note) {
        self.state().notes.push((note.is_warning, worded(note.message())));
    }

    pub(crate) fn count_plan(&self) {
        self.state().plans += 1;
    }

    /// Marks the end of reading; `None` if the job was cancelled during it, so that nobody waits for a plan.
    pub(crate) fn begin_solving(&self) -> Option<Control<'_>> {
        let mut state = self.state();
        state.is_solving = !self.cancel.load(Ordering::Relaxed);
        state.is_solving.then(|| Control::new().cancel_on(Arc::clone(&self.cancel)))
    }

    /// Counts the time from the job's start, and keeps the progress.
    pub(crate) fn watching<'a>(&'a self, control: Control<'a>) -> Control<'a> {
        control.started_at(self.started).observe(|progress| {
            let mut state = self.state();
            (state.cost, state.lower_bound) = (Some(progress.cost), progress.lower_bound);
        })
    }
}
