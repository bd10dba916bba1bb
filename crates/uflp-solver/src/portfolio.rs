//! Runs `hybrid`, alone or in turns with the proof.
//!
//! Turns are measured in counted work and never by the clock, so the outcome is the same on any machine.

use fearless_simd::Level;
use tsa_engine::{Interrupt, Random, Search, Variant};
use uflp_core::Instance;

use crate::grid::{Grid, Value};
use crate::hybrid::{Hybrid, Narrow};
use crate::incumbent::Incumbent;
use crate::proof::Proof;
use crate::solve::Finding;
use crate::workers::Workers;
use crate::{Algorithm, Control, Settings, SolveError, StopReason, quick};

/// A proof that has taken less work than this may yet be a quick one.
const QUICK_PROOF_WORK: f64 = 3e8;
/// The work of a stalled search for each unit of the proof's.
const STALLED_SHARE: f64 = 0.02;

pub(crate) fn run(instance: &Instance, settings: &Settings, control: Control<'_>) -> Result<Finding, SolveError> {
    run_at(Level::new(), instance, settings, control)
}

pub(crate) fn run_at(
    level: Level,
    instance: &Instance,
    settings: &Settings,
    mut control: Control<'_>,
) -> Result<Finding, SolveError> {
    let proves = settings.algorithm == Algorithm::Auto;
    let mut search_settings = settings.for_engine();
    // The search sees values on the grid, so the target is checked here, on true costs.
    let target = search_settings.target.take();
    let interrupt = control.interrupt(search_settings.time_limit);
    let workers = Workers::new(settings.threads);
    let mut random = Random::new(settings.seed.rotate_left(32) ^ 1);
    let (mut room, mut known) = (f64::INFINITY, None);
    loop {
        let grid = match Grid::build(instance, room, &workers, &interrupt) {
            Ok(grid) => grid,
            Err(reason) => return Ok(quick::finding(instance, proves, reason.into(), &mut control)),
        };
        tracing::debug!(entries = grid.values.len(), seconds = interrupt.elapsed().as_secs_f64(), "sorted the costs");
        let narrow = Narrow::new(&grid);
        let hybrid = Hybrid::new(&grid, narrow.as_ref(), &workers, level);
        let first = match known {
            Some(open) => hybrid.seed_from(open, &mut random),
            None => hybrid.random_seed(&mut random),
        };
        let mut search = Search::new(hybrid, &search_settings, control.for_engine())?;
        let ended = search.offer(vec![first]);
        let (first, _) = search.best().expect("an offered tree is always priced");
        let mut incumbent = Incumbent::none(&grid, settings.gap.unwrap_or(0.0));
        incumbent.consider(&grid, &first.open);
        if let Some(finer) = grid.scale.finer_room(incumbent.cost).filter(|_| ended.is_none()) {
            (room, known) = (finer, Some(first.open.clone()));
            continue;
        }
        let portfolio = Portfolio {
            grid: &grid,
            considered: first.value,
            proof: Some(Proof::new(&grid, &first.open, &workers, level)),
            proves,
            search,
            random,
            incumbent,
            reported: (f64::INFINITY, None),
            stops_when_stalled: !proves && !settings.has_limit(),
            target,
            interrupt: &interrupt,
            control,
        };
        return Ok(portfolio.run(ended));
    }
}

struct Portfolio<'a, 'c> {
    grid: &'a Grid<'a>,
    search: Search<'a, Hybrid<'a>>,
    random: Random,
    incumbent: Incumbent,
    /// The value of the search's best plan when it was last priced.
    considered: Value,
    /// The cost and bound that observers know of.
    reported: (f64, Option<f64>),
    /// `hybrid` keeps it only for the first hints, and reports no bound.
    proof: Option<Proof<'a>>,
    proves: bool,
    stops_when_stalled: bool,
    target: Option<f64>,
    interrupt: &'a Interrupt,
    control: Control<'c>,
}

impl Portfolio<'_, '_> {
    fn run(mut self, mut ended: Option<tsa_engine::StopReason>) -> Finding {
        loop {
            if let Some(stopped_by) = self.take_stock().or(ended.map(StopReason::from)) {
                return self.finding(stopped_by);
            }
            ended = self.take_turn();
        }
    }

    /// Lets the search or the proof work for a while. Returns why the search has ended, if it has.
    fn take_turn(&mut self) -> Option<tsa_engine::StopReason> {
        let hybrid = self.search.variant();
        let history = hybrid.history();
        let is_due = |proof: &Proof<'_>| {
            // The search's work for each unit of the proof's: level with it only where a proof looks out of reach.
            let share = match proof.gap_left(&self.incumbent) {
                None => return true,
                Some(_) if history.has_stalled() => STALLED_SHARE,
                Some(left) if left > 0.5 => (proof.work() as f64 / QUICK_PROOF_WORK).clamp(0.15, 1.0),
                Some(_) => 0.15,
            };
            (history.work() + Hybrid::TREES as u64 * history.seed_work()) as f64 >= share * proof.work() as f64
        };
        let Some(proof) = self.proof.as_mut().filter(|proof| is_due(proof)) else {
            return self.search.step();
        };
        let mut hints = proof.advance(&mut self.incumbent, self.interrupt);
        let hint_share = if history.has_stalled() { STALLED_SHARE } else { 0.5 };
        if history.work().saturating_sub(2 * history.seed_work()) as f64 > hint_share * proof.work() as f64 {
            hints.clear();
        }
        if !self.proves && !proof.is_closing_in() {
            self.proof = None;
        }
        let seeds = hints.into_iter().map(|hint| hybrid.seed_from(hint, &mut self.random)).collect();
        self.search.offer(seeds)
    }

    /// Takes in the search's best plan, tells the observers, and says why to stop, if it is time to.
    fn take_stock(&mut self) -> Option<StopReason> {
        if let Some((plan, _)) = self.search.best().filter(|(plan, _)| plan.value < self.considered) {
            self.considered = plan.value;
            self.incumbent.consider(self.grid, &plan.open);
        }
        let (cost, bound) = (self.incumbent.cost, self.lower_bound());
        if cost.is_finite() && (cost, bound) != self.reported {
            self.reported = (cost, bound);
            self.control.report(cost, bound, self.search.evaluations());
        }
        if bound.is_some_and(|bound| self.incumbent.is_proven_by(self.grid, bound)) {
            Some(StopReason::Proof)
        } else if bound.is_some_and(|bound| self.incumbent.is_within_gap_of(bound)) {
            Some(StopReason::Gap)
        } else if self.target.is_some_and(|target| cost <= target) {
            Some(StopReason::Target)
        } else if self.stops_when_stalled && self.search.variant().history().has_stalled() {
            Some(StopReason::Stalled)
        } else {
            self.interrupt.check().map(StopReason::from)
        }
    }

    fn lower_bound(&self) -> Option<f64> {
        self.proof.as_ref().filter(|_| self.proves).map(|proof| proof.lower_bound().min(self.incumbent.cost))
    }

    fn finding(self, stopped_by: StopReason) -> Finding {
        let (lower_bound, nodes) =
            (self.lower_bound(), self.proof.as_ref().filter(|_| self.proves).map_or(0, Proof::nodes));
        tracing::debug!(
            search = self.search.variant().history().work(),
            proof = self.proof.as_ref().map(Proof::work),
            "work done"
        );
        let solution = match self.search.best() {
            Some((best_try, _)) if self.incumbent.cost.is_infinite() => self.grid.solution(&best_try.open),
            _ => self.incumbent.solution,
        };
        Finding { solution, lower_bound, stopped_by, evaluations: self.search.evaluations(), nodes }
    }
}
