//! The turns between search and proof on one grid, and the rules that end them.
//!
//! Turns are measured in counted work and never by the clock, so the outcome is the same on any machine.

use fearless_simd::Level;
use tsa_engine::{Interrupt, Random, Search, Variant};
use uflp_core::Solution;

use crate::grid::{Grid, Site, Value};
use crate::hybrid::Hybrid;
use crate::incumbent::Incumbent;
use crate::proof::Proof;
use crate::solve::Finding;
use crate::workers::Workers;
use crate::{Control, Settings, StopReason};

/// A proof that has taken less work than this may yet be a quick one.
const QUICK_PROOF_WORK: f64 = 3e8;
/// The work of a stalled search for each unit of the proof's.
const STALLED_SHARE: f64 = 0.02;
/// How many trees of the first stand are random roundings of the relaxation.
const ROUNDINGS: usize = 14;

/// What has been found and spent, on this grid and those before it.
#[derive(Clone)]
pub(super) struct Standing {
    pub(super) solution: Solution,
    lower_bound: Option<f64>,
    pub(super) evaluations: u64,
    nodes: u64,
}

impl Standing {
    pub(super) fn finding(self, stopped_by: StopReason) -> Finding {
        let Self { solution, lower_bound, evaluations, nodes } = self;
        Finding { solution, lower_bound, stopped_by, evaluations, nodes }
    }
}

pub(super) enum Ending {
    Stopped(StopReason),
    /// The best plan calls for a fresh start, on a grid with this room.
    Outgrown {
        room: f64,
    },
}

pub(super) struct Turns<'a> {
    grid: &'a Grid<'a>,
    search: Search<'a, Hybrid<'a>>,
    incumbent: Incumbent,
    earlier: Option<Standing>,
    /// The cost of the plan that the proof started from.
    first_cost: f64,
    /// The value of the search's best plan when it was last priced.
    considered: Value,
    /// The cost and bound that observers know of.
    reported: (f64, Option<f64>),
    /// `hybrid` keeps it only for the first hints, and reports no bound.
    proof: Option<Proof<'a>>,
    /// How much the root's relaxation uses each site, until the first stand is planted from it.
    usage: Vec<(Site, f32)>,
    proves: bool,
    stops_when_stalled: bool,
    target: Option<f64>,
    interrupt: &'a Interrupt,
}

impl<'a> Turns<'a> {
    /// `search` has priced its first tree.
    pub(super) fn new(
        grid: &'a Grid<'a>,
        search: Search<'a, Hybrid<'a>>,
        earlier: Option<Standing>,
        settings: &Settings,
        (workers, level): (&'a Workers, Level),
        interrupt: &'a Interrupt,
    ) -> Self {
        let mut incumbent = Incumbent::none(grid, settings.gap.unwrap_or(0.0));
        earlier.iter().for_each(|earlier| incumbent.consider(grid, &Grid::open_sites(&earlier.solution)));
        let reported = (incumbent.cost, earlier.as_ref().and_then(|earlier| earlier.lower_bound));
        let (first, _) = search.best().expect("an offered tree is always priced");
        incumbent.consider(grid, &first.open);
        Self {
            grid,
            first_cost: incumbent.cost,
            considered: first.value,
            proof: Some(Proof::new(grid, &first.open, workers, level)),
            search,
            incumbent,
            earlier,
            reported,
            usage: Vec::new(),
            proves: settings.proves(),
            stops_when_stalled: !settings.proves() && !settings.has_limit(),
            target: settings.for_engine().target,
            interrupt,
        }
    }

    /// Asks for a fresh start only up to `last_start` evaluations.
    pub(super) fn run(
        mut self,
        mut ended: Option<tsa_engine::StopReason>,
        last_start: u64,
        random: &mut Random,
        control: &mut Control<'_>,
    ) -> (Standing, Ending) {
        loop {
            if let Some(reason) = self.take_stock(control).or(ended.map(StopReason::from)) {
                return (self.standing(), Ending::Stopped(reason));
            }
            if let Some(room) = self.grid.scale.finer_room(self.incumbent.cost, self.first_cost)
                && self.evaluations() <= last_start
            {
                return (self.standing(), Ending::Outgrown { room });
            }
            ended = self.take_turn(random);
        }
    }

    /// Lets the search or the proof work for a while. Returns why the search has ended, if it has.
    fn take_turn(&mut self, random: &mut Random) -> Option<tsa_engine::StopReason> {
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
            if self.usage.is_empty() {
                return self.search.step();
            }
            let usage = std::mem::take(&mut self.usage);
            return self.search.offer((0..ROUNDINGS).map(|_| hybrid.seed_by_chance(&usage, random)).collect());
        };
        let mut hints = proof.advance(&mut self.incumbent, self.interrupt);
        if let Some(usage) = proof.take_root_usage() {
            self.usage = usage;
        }
        let hint_share = if history.has_stalled() { STALLED_SHARE } else { 0.5 };
        if history.work().saturating_sub(2 * history.seed_work()) as f64 > hint_share * proof.work() as f64 {
            hints.clear();
        }
        if !self.proves && !proof.is_closing_in() {
            self.proof = None;
        }
        let mut seeds: Vec<_> = hints.into_iter().map(|hint| hybrid.seed_from(hint, random)).collect();
        // The hints of one pass after another often lead to the same plan, and without a tree nothing else looks further.
        if !self.proves && !seeds.is_empty() {
            seeds.push(hybrid.seed_by_chance(&self.usage, random));
        }
        self.search.offer(seeds)
    }

    /// Takes in the search's best plan, tells the observers, and says why to stop, if it is time to.
    fn take_stock(&mut self, control: &mut Control<'_>) -> Option<StopReason> {
        if let Some((plan, _)) = self.search.best().filter(|(plan, _)| plan.value < self.considered) {
            self.considered = plan.value;
            self.incumbent.consider(self.grid, &plan.open);
        }
        let (cost, bound) = (self.incumbent.cost, self.lower_bound());
        if cost.is_finite() && (cost, bound) != self.reported {
            self.reported = (cost, bound);
            control.report(cost, bound, self.evaluations());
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
        let earlier = self.earlier.as_ref().and_then(|earlier| earlier.lower_bound).unwrap_or(f64::NEG_INFINITY);
        let proof = self.proof.as_ref().filter(|_| self.proves)?;
        Some(proof.lower_bound().max(earlier).min(self.incumbent.cost))
    }

    fn evaluations(&self) -> u64 {
        self.search.evaluations() + self.earlier.as_ref().map_or(0, |earlier| earlier.evaluations)
    }

    fn standing(self) -> Standing {
        let (lower_bound, evaluations) = (self.lower_bound(), self.evaluations());
        let nodes = self.proof.as_ref().filter(|_| self.proves).map_or(0, Proof::nodes)
            + self.earlier.map_or(0, |earlier| earlier.nodes);
        tracing::debug!(
            search = self.search.variant().history().work(),
            proof = self.proof.as_ref().map(Proof::work),
            "work done"
        );
        let solution = match self.search.best() {
            Some((best_try, _)) if self.incumbent.cost.is_infinite() => self.grid.solution(&best_try.open),
            _ => self.incumbent.solution,
        };
        Standing { solution, lower_bound, evaluations, nodes }
    }
}
