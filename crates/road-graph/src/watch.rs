//! Threads, progress and interruption.

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use crate::error::{Error, Result};

/// What long work shares with whoever waits for it. Clones share their progress, so another thread can poll it.
#[derive(Debug, Clone, Default)]
pub struct Watch {
    threads: Option<NonZero<usize>>,
    cancel: Arc<AtomicBool>,
    progress: Arc<Mutex<Option<(&'static str, f64)>>>,
}

impl Watch {
    /// Uses this many threads, and not all that the machine has. No result depends on their number.
    #[must_use]
    pub fn with_threads(self, threads: Option<usize>) -> Self {
        Self { threads: threads.and_then(NonZero::new), ..self }
    }

    /// Ends the work with [`Error::Interrupted`] once `flag` is true.
    #[must_use]
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: flag, ..self }
    }

    /// The latest step in words, such as `finding routes`, and the share of it that is done.
    pub fn progress(&self) -> Option<(&'static str, f64)> {
        *self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Records that `done` of a step's `total` is done, and fails if the work is to stop.
    pub fn report(&self, step: &'static str, done: usize, total: usize) -> Result<()> {
        let share = (done as f64 / total.max(1) as f64).min(1.0);
        *self.progress.lock().unwrap_or_else(PoisonError::into_inner) = Some((step, share));
        if self.cancel.load(Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Runs the tasks from 0 to `count` on the threads, each of which has scratch space of its own. The results are in
    /// the order of the tasks.
    pub(crate) fn share<Scratch, T: Send>(
        &self,
        step: &'static str,
        count: usize,
        scratch: impl Fn() -> Scratch + Sync,
        task: impl Fn(&mut Scratch, usize) -> T + Sync,
    ) -> Result<Vec<T>> {
        let threads = self.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
        let next = AtomicUsize::new(0);
        let work = || -> Result<Vec<(usize, T)>> {
            let (mut scratch, mut results) = (scratch(), Vec::new());
            while let Some(index) = Some(next.fetch_add(1, Relaxed)).filter(|&index| index < count) {
                self.report(step, index, count)?;
                results.push((index, task(&mut scratch, index)));
            }
            Ok(results)
        };
        let mut results = std::thread::scope(|scope| -> Result<_> {
            // A thread that the system refuses leaves its share to the others.
            let start = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> = (1..threads.min(count)).filter_map(start).collect();
            let mut results = work()?;
            for other in others {
                results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
            }
            Ok(results)
        })?;
        results.sort_unstable_by_key(|&(index, _)| index);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }
}
