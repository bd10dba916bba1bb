//! How the search has been going: when to replant, how long to walk, and when to give up.

use tsa_engine::Review;

use super::parameters::history::{
    IDLE_ITERATIONS, IDLE_ITERATIONS_BY_REGION, IDLE_STANDS, IDLE_WORK_PER_PAIR, MAX_IDLE_WORK, SHORTEST_WALK,
    WALK_GROWTH, WALK_LENGTHS,
};
use crate::scaled::{Kind, ScaledCosts, Value};

pub(crate) struct History {
    work: u64,
    seeds: u64,
    best: Value,
    work_at_best: u64,
    stands: u32,
    stands_at_best: u32,
    stand_best: Value,
    idle_iterations: u32,
    idle_limit: u32,
    idle_work: u64,
}

impl History {
    pub(super) fn new(scaled: &ScaledCosts<'_>) -> Self {
        let (pairs, is_single) =
            (scaled.site_count() * scaled.customer_count(), matches!(scaled.kind, Kind::Single(_)));
        Self {
            work: 0,
            seeds: 0,
            best: Value::MAX,
            work_at_best: 0,
            stands: 0,
            stands_at_best: 0,
            stand_best: Value::MAX,
            idle_iterations: 0,
            idle_limit: if is_single { IDLE_ITERATIONS_BY_REGION } else { IDLE_ITERATIONS },
            idle_work: (pairs as u64 * IDLE_WORK_PER_PAIR).min(MAX_IDLE_WORK),
        }
    }

    /// A rough count of the nanoseconds spent, the same on any machine and any number of threads.
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    /// The mean work of a seed.
    pub(crate) fn seed_work(&self) -> u64 {
        self.work / self.seeds.max(1)
    }

    /// Whether the best plan has stood so long that a better one is unlikely. On a huge instance, where one stand
    /// takes minutes, work alone decides.
    pub(crate) fn has_stalled(&self) -> bool {
        let idle = self.work - self.work_at_best;
        (self.stands - self.stands_at_best >= IDLE_STANDS && idle >= self.idle_work) || idle >= 2 * MAX_IDLE_WORK
    }

    /// How many tabu steps a walk goes on without a better plan.
    pub(super) fn patience(&self) -> u32 {
        SHORTEST_WALK + WALK_GROWTH * (self.stands % WALK_LENGTHS)
    }

    /// Returns whether the seed is the best so far.
    pub(super) fn note_seed(&mut self, value: Value, work: u64) -> bool {
        self.work += work;
        self.seeds += 1;
        let is_best = value < self.best;
        if is_best {
            (self.best, self.work_at_best, self.stands_at_best) = (value, self.work, self.stands);
        }
        is_best
    }

    pub(super) fn review(&mut self, stand_best: Value) -> Review {
        self.idle_iterations = if stand_best < self.stand_best { 0 } else { self.idle_iterations + 1 };
        self.stand_best = stand_best;
        if self.idle_iterations < self.idle_limit {
            return Review::Continue;
        }
        self.stand_best = Value::MAX;
        self.stands += 1;
        Review::Replant
    }
}
