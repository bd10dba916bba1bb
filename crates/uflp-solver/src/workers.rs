//! Shares a list of jobs among threads.

use std::sync::{Mutex, OnceLock};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::memory::Memory;

pub(crate) struct Workers {
    threads: usize,
    /// What the threads may take together.
    pub(crate) memory: Memory,
    /// The threads besides the caller's. They start on first use, since easy instances never need them.
    pool: OnceLock<Option<ThreadPool>>,
}

impl Workers {
    pub(crate) fn new(threads: Option<usize>) -> Self {
        let threads = threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        Self { threads, memory: Memory::default(), pool: OnceLock::new() }
    }

    pub(crate) fn within(self, memory: &Memory) -> Self {
        Self { memory: memory.clone(), ..self }
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    /// One `T` for each thread, to pass to [`share`](Self::share).
    pub(crate) fn scratch<T: Default>(&self) -> Vec<T> {
        std::iter::repeat_with(T::default).take(self.threads).collect()
    }

    /// Does every job once, starting them in order. Each thread has one item of `scratch` to itself.
    pub(crate) fn share<T: Send, J>(
        &self,
        scratch: &mut [T],
        jobs: impl Iterator<Item = J> + Send,
        work: impl Fn(&mut T, J) + Sync,
    ) {
        let wanted = jobs.size_hint().1.unwrap_or(usize::MAX).clamp(1, scratch.len());
        let jobs = Mutex::new(jobs);
        let next_job = || jobs.lock().ok()?.next();
        let drain = |scratch: &mut T| std::iter::from_fn(next_job).for_each(|job| work(scratch, job));
        let [callers, others @ ..] = &mut scratch[..wanted] else { return };
        match (!others.is_empty()).then(|| self.pool()).flatten() {
            Some(pool) => pool.in_place_scope(|scope| {
                others.iter_mut().for_each(|other| scope.spawn(|_| drain(other)));
                drain(callers);
            }),
            None => drain(callers),
        }
    }

    fn pool(&self) -> Option<&ThreadPool> {
        let start = || ThreadPoolBuilder::new().num_threads(self.threads - 1).build();
        self.pool
            .get_or_init(|| start().inspect_err(|error| tracing::warn!("running on one thread: {error}")).ok())
            .as_ref()
    }
}
