//! One local search a thread.

use std::sync::atomic::{AtomicUsize, Ordering};

use fearless_simd::{Level, dispatch};
use tsa_engine::Interrupt;

use super::Seed;
use super::capacitated::Improver;
use super::costs::{Amount, Costs, Narrow};
use super::covering::Covering;
use super::index::{Columns, Index};
use super::multicover::CoverDescent;
use super::walk::Walker;
use crate::scaled::{Amounts, Kind, ScaledCosts};
use crate::workers::Workers;

/// Improves plans on all threads.
pub(super) trait Improve {
    /// Returns how many plans from the front were improved before the interrupt: at least one.
    fn improve(&mut self, plans: &mut [Seed], interrupt: &Interrupt) -> usize;
}

/// The kind of local search that suits a problem, with what its threads share.
pub(crate) enum Tables<'a> {
    Capacitated(&'a Amounts<'a>),
    Covering(Covering),
    /// With the number of sites that a customer needs.
    Multicover(Columns, usize),
    Moves(Index, Option<Narrow>),
}

impl<'a> Tables<'a> {
    pub(crate) fn new(scaled: &ScaledCosts<'a>) -> Self {
        if let Kind::Multicover(times) = scaled.kind {
            return Self::Multicover(Columns::new(scaled), times);
        }
        if let Some(amounts) = scaled.kind.amounts() {
            return Self::Capacitated(amounts);
        }
        Covering::of(scaled).map_or_else(|| Self::Moves(Index::new(scaled), Narrow::new(scaled)), Self::Covering)
    }

    /// Whether a few long walks find more than many short ones.
    pub(crate) fn have_long_walks(&self) -> bool {
        matches!(self, Self::Covering(_))
    }
}

pub(super) fn local_search<'a>(
    scaled: &'a ScaledCosts<'a>,
    tables: &'a Tables<'a>,
    workers: &'a Workers,
    level: Level,
) -> Box<dyn Improve + 'a> {
    match tables {
        Tables::Capacitated(amounts) => {
            on_all_threads(workers, move || Improver::new(scaled, amounts, level), Improver::improve)
        }
        Tables::Covering(covering) => {
            on_all_threads(workers, || (), move |(), seed, interrupt| covering.improve(scaled, seed, interrupt))
        }
        Tables::Multicover(columns, times) => {
            on_all_threads(workers, move || CoverDescent::new(scaled, columns, *times), CoverDescent::improve)
        }
        Tables::Moves(index, Some(narrow)) => walkers(scaled, (narrow.costs(), index), workers, level),
        Tables::Moves(index, None) => walkers(scaled, (Costs::wide(scaled), index), workers, level),
    }
}

fn walkers<'a, A: Amount>(
    scaled: &'a ScaledCosts<'a>,
    (costs, index): (Costs<'a, A>, &'a Index),
    workers: &'a Workers,
    level: Level,
) -> Box<dyn Improve + 'a> {
    let walk = move |walker: &mut Walker<'a, A>, seed: &mut Seed, interrupt: &Interrupt| {
        dispatch!(level, simd => walker.improve(simd, seed, interrupt));
    };
    on_all_threads(workers, move || Walker::new(scaled, costs, index), walk)
}

/// Each thread makes its own local search when it first needs one.
fn on_all_threads<'a, L: Send + 'a>(
    workers: &'a Workers,
    new: impl Fn() -> L + Sync + 'a,
    improve: impl Fn(&mut L, &mut Seed, &Interrupt) + Sync + 'a,
) -> Box<dyn Improve + 'a> {
    Box::new(Threads { workers, searches: workers.scratch(), new, improve })
}

struct Threads<'a, L, New, Run> {
    workers: &'a Workers,
    searches: Vec<Option<L>>,
    new: New,
    improve: Run,
}

impl<L: Send, New: Fn() -> L + Sync, Run: Fn(&mut L, &mut Seed, &Interrupt) + Sync> Improve
    for Threads<'_, L, New, Run>
{
    fn improve(&mut self, seeds: &mut [Seed], interrupt: &Interrupt) -> usize {
        let improved = AtomicUsize::new(0);
        let jobs = seeds.iter_mut().enumerate().take_while(|&(index, _)| index == 0 || interrupt.check().is_none());
        self.workers.share(&mut self.searches, jobs, |search, (_, seed)| {
            (self.improve)(search.get_or_insert_with(&self.new), seed, interrupt);
            improved.fetch_add(1, Ordering::Relaxed);
        });
        improved.into_inner()
    }
}
