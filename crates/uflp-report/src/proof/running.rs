//! Running some of a long proof's parts, side by side.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use uflp_solver::engine::Interrupt;

use super::LongProof;
use super::part::Part;
use super::worker::Worker;
use crate::error::Result;

/// Which parts to run, and for how long. It is no part of the released interface.
#[derive(Debug, Clone)]
pub struct Run {
    /// It takes every `shards`-th part, starting with part number `shard`, which counts from 1. A split part's own parts go
    /// to its shard and the next ones.
    pub shard: usize,
    /// How many jobs share the parts.
    pub shards: usize,
    /// How many parts run at a time.
    pub threads: usize,
    /// After this it saves its parts and stops.
    pub time_limit: Option<Duration>,
    /// The time between two saves of a part, which is the most that a killed job loses.
    pub checkpoint: Duration,
    /// Once this is true it does so too.
    pub cancel: Arc<AtomicBool>,
}

/// What became of a run's parts. It is no part of the released interface.
#[derive(Debug, Clone, Copy, Default)]
pub struct Tally {
    /// How many there are.
    pub parts: usize,
    /// How many are finished, by this run or an earlier one.
    pub finished: usize,
    /// How many another job was working on.
    pub taken: usize,
}

impl LongProof {
    /// Works on the parts of a shard until they are finished or the run is stopped. `on_save` hears the name of each part that
    /// is saved, its verified bound, and its number of open nodes.
    pub fn run(&self, run: &Run, on_save: impl Fn(&str, f64, usize) + Sync) -> Result<Tally> {
        let whole_run = Interrupt::new(Instant::now(), run.time_limit, Some(run.cancel.clone()));
        let all = self.parts()?;
        let undivided = all.iter().skip(1).filter(|it| it.part.parts.is_empty());
        let own: Vec<_> = undivided.filter(|it| it.part.name.shard(run.shards) == run.shard).collect();
        // A part is looked for again once it is locked, since another job may have worked on it by then.
        let due: Vec<Part> = own.iter().filter(|it| !it.part.open.is_empty()).map(|it| it.part.clone()).collect();
        let tally = Mutex::new(Tally { parts: own.len(), finished: own.len() - due.len(), taken: 0 });
        let (threads, due) = (run.threads.min(due.len()), Mutex::new(due.into_iter()));
        if threads == 0 {
            return Ok(*locked(&tally));
        }
        let prover = self.prover(&self.best_plan()?)?;
        // A part whose file is not usable holds up no other.
        let first_flaw = Mutex::new(None);
        let next_part = || locked(&due).next().filter(|_| whole_run.check().is_none());
        let take_parts = |mut worker: Worker<'_, '_>| {
            while let Some(known) = next_part() {
                let Some(_lock) = self.lock(&known.name)? else {
                    locked(&tally).taken += 1;
                    continue;
                };
                let mut part = match self.find(known).usable() {
                    Ok(part) => part,
                    Err(flaw) => {
                        locked(&first_flaw).get_or_insert(flaw);
                        continue;
                    }
                };
                while !part.open.is_empty() && whole_run.check().is_none() {
                    let left = run.time_limit.map_or(Duration::MAX, |limit| limit.saturating_sub(whole_run.elapsed()));
                    let until_saving =
                        Interrupt::new(Instant::now(), Some(run.checkpoint.min(left)), Some(run.cancel.clone()));
                    worker.plan = self.best_plan()?;
                    // One node in any case, so that it gets on however often it saves.
                    worker.advance(&mut part, 1, &whole_run)?;
                    while !part.open.is_empty() && until_saving.check().is_none() {
                        worker.advance(&mut part, u64::MAX, &until_saving)?;
                    }
                    self.save(&part)?;
                    on_save(&part.name.to_string(), part.bound(), part.open.len());
                }
                locked(&tally).finished += usize::from(part.open.is_empty() && part.parts.is_empty());
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let threads: Vec<_> = (0..threads).map(|_| scope.spawn(|| self.with_worker(&prover, take_parts))).collect();
            threads.into_iter().try_for_each(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })?;
        locked(&first_flaw).take().map_or(Ok(*locked(&tally)), Err)
    }
}

fn locked<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
