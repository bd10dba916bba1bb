//! The solver's main loop: the search and the branch and bound take turns until a limit or a proof ends them.

use std::sync::Arc;

use tsa_engine::{Interrupt, Random, Search};
use uflp_core::OutOfMemory;

use super::Job;
use super::districts::Districts;
use super::neighbourhood::Neighbourhoods;
use super::parameters::main_loop::{
    DISTRICTS_SHARE, FIRST_DIVES, LEAST_TURN_BYTES, MEMORY_CHECK_WORK, RESERVE_BYTES, ROUNDINGS, ROUNDINGS_WORK,
};
use super::schedule::{self, Schedule};
use crate::bound::Node;
use crate::branch_and_bound::BranchAndBound;
use crate::certificate::{Encoding, Recorder, Tree};
use crate::heuristic::Heuristic;
use crate::incumbent::Incumbent;
use crate::outcome::Finding;
use crate::scaled::{Amounts, Footprint, Kind, ScaledCosts, Site, Value};
use crate::search::Hybrid;
use crate::workers::Workers;
use crate::{Control, StopReason, first_plan};

pub(super) enum Ending {
    Stopped(Finding),
    OutOfMemory {
        so_far: Finding,
        lack: OutOfMemory,
    },
    /// The best plan calls for a fresh start, on costs that are scaled with this `max_excess`.
    Rescale {
        so_far: Finding,
        max_excess: f64,
    },
    /// The lists of these customers are too short.
    Extend {
        so_far: Finding,
        customers: Vec<u32>,
    },
}

pub(super) struct MainLoop<'a> {
    scaled: &'a ScaledCosts<'a>,
    job: &'a Job<'a>,
    schedule: Schedule,
    workers: &'a Workers,
    interrupt: &'a Interrupt,
    search: Search<'a, Hybrid<'a>>,
    /// Why the search has ended, if it has.
    search_end: Option<tsa_engine::StopReason>,
    /// `hybrid` keeps it only for the root's hints, and reports no lower bound.
    branch_and_bound: Option<BranchAndBound<'a>>,
    incumbent: Incumbent,
    /// The cost of the plan that the branch and bound started from.
    first_cost: f64,
    /// The value of the search's best plan when it was last priced.
    considered: Value,
    /// Whether that plan or the root's multipliers have changed since they were last compared with the horizons.
    may_pass_horizons: bool,
    /// Each site's usage at the root, until the first stand is planted from it.
    root_usage: Vec<(Site, f32)>,
    neighbourhoods: Neighbourhoods,
    /// How many rounds of districts have found no better plan. Each counts as an evaluation.
    failed_districts: u32,
    /// The work at which the free memory is looked at next.
    next_memory_check: u64,
}

impl<'a> MainLoop<'a> {
    /// Asks for rescaling or longer lists only up to `last_start` evaluations, since either restarts the search.
    pub(super) fn run(mut self, last_start: u64, random: &mut Random, control: &mut Control<'_>) -> Ending {
        let mut ending = self.take_turns(last_start, random, control);
        match &mut ending {
            // The checker prices a leaf no more finely than the scale, so a certificate cannot bear out this tree's bound.
            Ending::Rescale { so_far, .. } if control.recorder.is_some() => {
                so_far.lower_bound = self.job.earlier.as_ref().and_then(|earlier| earlier.lower_bound);
                so_far.lower_bound.get_or_insert_with(|| first_plan::bound(self.job.model));
            }
            _ => self.branch_and_bound.into_iter().for_each(BranchAndBound::finish),
        }
        ending
    }

    fn take_turns(&mut self, last_start: u64, random: &mut Random, control: &mut Control<'_>) -> Ending {
        loop {
            self.update_incumbent();
            self.report_progress(control);
            let tighter = self.scaled.scale.tighter_max_excess(self.incumbent.cost, self.first_cost);
            let tighter = tighter.filter(|_| self.evaluations() <= last_start);
            match self.reason_to_stop() {
                Some(StopReason::Proof | StopReason::Gap | StopReason::Exhausted)
                    if tighter.is_some() && control.recorder.is_some() => {}
                Some(reason) => return Ending::Stopped(self.finding(reason)),
                None => {}
            }
            if let Some(max_excess) = tighter {
                return Ending::Rescale { so_far: self.finding(StopReason::Stalled), max_excess };
            }
            if let customers @ [_, ..] = &self.short_lists()[..]
                && self.evaluations() <= last_start
            {
                return Ending::Extend { so_far: self.finding(StopReason::Stalled), customers: customers.to_vec() };
            }
            if let Err(lack) = self.make_room_for_a_turn() {
                return Ending::OutOfMemory { so_far: self.finding(StopReason::Memory), lack };
            }
            self.search_end = if let Some(root) = self.root_if_districts_are_due() {
                self.search_districts(&root, random, control)
            } else if self.is_neighbourhood_due() {
                self.search_neighbourhood(random, control)
            } else if self.is_branching_due() {
                let hints = self.advance_branch_and_bound();
                self.improve_hints(hints, random)
            } else if !self.root_usage.is_empty() {
                self.plant_from_relaxation(random)
            } else {
                self.search.step()
            };
        }
    }

    /// `search` has priced its first trees, and has ended if `search_end` says so.
    pub(super) fn new(
        scaled: &'a ScaledCosts<'a>,
        search: Search<'a, Hybrid<'a>>,
        search_end: Option<tsa_engine::StopReason>,
        job: &'a Job<'a>,
        workers: &'a Workers,
        interrupt: &'a Interrupt,
    ) -> Self {
        let mut incumbent = Incumbent::none(scaled, job.settings.gap.unwrap_or(0.0));
        if job.enough_bound.is_finite() {
            incumbent.cutoff = scaled.scale.cutoff(job.enough_bound.next_up());
        }
        job.earlier
            .iter()
            .for_each(|it| incumbent.keep_if_cheaper(scaled, it.cost, it.solution.clone(), it.allocation.clone()));
        let (first, _) = search.best().expect("an offered seed is always priced");
        incumbent.consider_try(scaled, &first.open, first.allocation.as_ref());
        Self {
            scaled,
            job,
            schedule: Schedule::of(job.kind, search.variant().has_long_walks()),
            workers,
            interrupt,
            first_cost: incumbent.cost,
            considered: first.value,
            branch_and_bound: Some(BranchAndBound::new(scaled, &first.open, job.duals.as_ref(), workers, job.level)),
            search,
            search_end,
            incumbent,
            may_pass_horizons: false,
            root_usage: Vec::new(),
            neighbourhoods: Neighbourhoods::default(),
            failed_districts: 0,
            next_memory_check: job.earlier.as_ref().map_or(0, |earlier| earlier.work) + MEMORY_CHECK_WORK,
        }
    }

    /// Has the branch and bound write its tree down, if there is a recorder.
    pub(super) fn recorded_in(mut self, recorder: Option<Recorder>) -> Self {
        if let Some((branch_and_bound, recorder)) = self.branch_and_bound.as_mut().zip(recorder) {
            branch_and_bound.record(Tree::new(recorder, Encoding::new(self.job.model, Some(&self.scaled.scale))));
        }
        self
    }

    /// Checks that the next turn fits into memory. Before it would not, the open nodes stop growing in number.
    fn make_room_for_a_turn(&mut self) -> Result<(), OutOfMemory> {
        if self.work() < self.next_memory_check {
            return Ok(());
        }
        self.next_memory_check = self.work() + MEMORY_CHECK_WORK;
        let (scaled, memory) = (self.scaled, &self.workers.memory);
        let footprint = Footprint::of(self.job.model, scaled.kind, scaled.values.len(), self.workers.threads());
        let turn_bytes = footprint.per_turn.max(LEAST_TURN_BYTES);
        if memory.check(turn_bytes + RESERVE_BYTES).is_ok() {
            return Ok(());
        }
        if let Some(branch_and_bound) = &mut self.branch_and_bound {
            branch_and_bound.save_memory();
        }
        memory.check(turn_bytes)
    }

    /// Takes in the search's best plan. The branch and bound updates the incumbent itself.
    fn update_incumbent(&mut self) {
        if let Some((seed, _)) = self.search.best().filter(|(seed, _)| seed.value < self.considered) {
            (self.considered, self.may_pass_horizons) = (seed.value, true);
            self.incumbent.consider_try(self.scaled, &seed.open, seed.allocation.as_ref());
        }
    }

    fn report_progress(&self, control: &mut Control<'_>) {
        control.report(self.incumbent.cost, self.lower_bound(), self.evaluations());
    }

    /// The customers whose lists should grow. In the root's first passes the multipliers overshoot and the plans are
    /// poor, which would extend lists for nothing, so it waits for those to end.
    fn short_lists(&mut self) -> Vec<u32> {
        let multipliers = self.branch_and_bound.as_ref().map(BranchAndBound::steady_multipliers);
        if multipliers == Some(None) || !std::mem::take(&mut self.may_pass_horizons) {
            return Vec::new();
        }
        self.scaled.short_lists(self.search.best().map(|(seed, _)| &seed.open[..]), multipliers.flatten())
    }

    fn reason_to_stop(&self) -> Option<StopReason> {
        let (settings, bound) = (self.job.settings, self.lower_bound());
        let stops_when_stalled = !settings.proves() && !settings.has_limit();
        if bound.is_some_and(|bound| self.incumbent.is_proven_by(self.scaled, bound)) {
            Some(StopReason::Proof)
        } else if bound.is_some_and(|bound| self.incumbent.is_within_gap_of(bound)) {
            Some(StopReason::Gap)
        } else if settings.for_engine().target.is_some_and(|target| self.incumbent.cost <= target) {
            Some(StopReason::Target)
        } else if self.failed_districts > 0 && settings.max_evaluations.is_some_and(|most| self.evaluations() >= most) {
            Some(StopReason::Evaluations)
        } else if self.branch_and_bound_if_proving().is_some_and(BranchAndBound::is_exhausted) {
            Some(StopReason::Exhausted)
        } else if stops_when_stalled && self.search.variant().history().has_stalled() || self.has_done_enough(bound) {
            Some(StopReason::Stalled)
        } else {
            self.interrupt.check().or(self.search_end).map(StopReason::from)
        }
    }

    fn has_done_enough(&self, bound: Option<f64>) -> bool {
        let is_past_root = || {
            self.root_usage.is_empty()
                && self
                    .branch_and_bound
                    .as_ref()
                    .is_none_or(|branch_and_bound| branch_and_bound.relaxed_root().is_some())
        };
        self.work() >= self.job.max_work
            || bound.is_some_and(|bound| bound > self.job.enough_bound)
            || self.job.is_merged && is_past_root()
    }

    /// Whether the plan is improved by districts alone, since one seed of the stand would take as long as many rounds.
    fn is_led_by_districts(&self) -> bool {
        self.job.kind.amounts().is_some_and(Amounts::is_large)
            && self.incumbent.allocation.is_some()
            && self.job.settings.proves()
            && !self.job.is_merged
            && self.scaled.uses(Heuristic::Districts)
    }

    fn root_if_districts_are_due(&self) -> Option<Arc<Node>> {
        let branch_and_bound = self.branch_and_bound.as_ref().filter(|_| self.is_led_by_districts())?;
        let is_due = self.neighbourhoods.work as f64
            <= DISTRICTS_SHARE * (branch_and_bound.work() - branch_and_bound.root_work() / 2) as f64;
        branch_and_bound.relaxed_root().filter(|_| is_due).cloned()
    }

    fn search_districts(
        &mut self,
        root: &Node,
        random: &mut Random,
        control: &mut Control<'_>,
    ) -> Option<tsa_engine::StopReason> {
        let (amounts, plan) = (self.job.kind.amounts()?, self.incumbent.allocation.as_ref()?);
        let districts = Districts {
            job: self.job,
            scaled: self.scaled,
            amounts,
            plan,
            usage: &root.usage,
            failures: self.failed_districts,
        };
        let (better, work) = districts.search(self.workers, random, control);
        self.neighbourhoods.work += work;
        self.root_usage.clear();
        let Some(open) = better else {
            self.failed_districts += 1;
            return None;
        };
        let ended = self.search.offer(vec![self.search.variant().seed_near(open, plan.clone(), random)]);
        // Under single sourcing, better sites may pack worse.
        self.failed_districts += u32::from(self.search.best().is_none_or(|(best, _)| best.value >= self.considered));
        ended
    }

    fn is_branching_due(&self) -> bool {
        if self.is_led_by_districts() {
            return true;
        }
        let history = self.search.variant().history();
        // The root is finished, and the first stand is due to be planted from it. But where few sites open and the gap
        // is narrow, a few nodes often end the proof for less work than that, so they go first.
        if let Some(branch_and_bound) = self
            .branch_and_bound
            .as_ref()
            .filter(|branch_and_bound| !self.root_usage.is_empty() && branch_and_bound.relaxed_root().is_some())
        {
            let head_start = (ROUNDINGS as u64 * history.seed_work()).min(ROUNDINGS_WORK) / 2;
            let is_few = !self.schedule.is_led_by_dives
                && branch_and_bound.has_narrow_gap()
                && !self.search.variant().can_dive();
            return is_few && branch_and_bound.work() - branch_and_bound.root_work() < head_start;
        }
        self.branch_and_bound.as_ref().is_some_and(|branch_and_bound| {
            self.schedule.is_branching_due(
                history,
                branch_and_bound.work_to_match(),
                branch_and_bound.gap_left(&self.incumbent),
            )
        })
    }

    fn is_neighbourhood_due(&self) -> bool {
        let is_guided_well =
            |branch_and_bound: &&BranchAndBound<'_>| branch_and_bound.has_narrow_gap() || self.job.kind.is_map();
        let may_search = self.scaled.uses(Heuristic::Windows)
            && !self.schedule.is_led_by_dives
            && !self.search.variant().is_covering()
            && !self.job.is_neighbourhood
            && self.incumbent.cost.is_finite();
        self.branch_and_bound
            .as_ref()
            .filter(|branch_and_bound| {
                may_search && self.root_usage.is_empty() && branch_and_bound.relaxed_root().is_some()
            })
            .filter(is_guided_well)
            .is_some_and(|branch_and_bound| {
                schedule::is_neighbourhood_due(
                    self.neighbourhoods.work,
                    branch_and_bound.work_to_match(),
                    branch_and_bound.root_work(),
                    branch_and_bound.gap_left(&self.incumbent),
                )
            })
    }

    fn search_neighbourhood(
        &mut self,
        random: &mut Random,
        control: &mut Control<'_>,
    ) -> Option<tsa_engine::StopReason> {
        let root = self
            .branch_and_bound
            .as_ref()
            .and_then(|branch_and_bound| Some((&**branch_and_bound.relaxed_root()?, branch_and_bound.root_work())))?;
        let found = self.neighbourhoods.search(
            (self.job, self.scaled, self.workers),
            root,
            &self.incumbent.solution,
            random,
            control,
        );
        let seeds =
            found.iter().map(|found| self.search.variant().seed_from(ScaledCosts::open_sites(found), random)).collect();
        self.search.offer(seeds)
    }

    /// One pass at the root or one round of nodes. Returns the hints that the search has the time for.
    fn advance_branch_and_bound(&mut self) -> Vec<Vec<Site>> {
        let is_led_by_districts = self.is_led_by_districts();
        let Some(branch_and_bound) = &mut self.branch_and_bound else { return Vec::new() };
        let mut hints = branch_and_bound.advance(&mut self.incumbent, self.interrupt);
        if let Some(usage) = branch_and_bound.take_root_usage() {
            (self.root_usage, self.may_pass_horizons) = (usage, true);
        }
        branch_and_bound.guiding_root().into_iter().for_each(|root| self.search.variant().learn_root(root));
        if !self.scaled.uses(Heuristic::Hints)
            || is_led_by_districts
            || !self.schedule.can_afford_hints(self.search.variant().history(), branch_and_bound.work())
        {
            hints.clear();
        }
        let has_done_its_part = if self.schedule.is_led_by_dives {
            branch_and_bound.relaxed_root().is_some() || branch_and_bound.is_exhausted()
        } else {
            !branch_and_bound.is_closing_in()
        };
        if !self.job.settings.proves() && has_done_its_part {
            self.branch_and_bound = None;
        }
        hints
    }

    fn improve_hints(&mut self, hints: Vec<Vec<Site>>, random: &mut Random) -> Option<tsa_engine::StopReason> {
        let hybrid = self.search.variant();
        let mut seeds: Vec<_> = hints.into_iter().map(|hint| hybrid.seed_from(hint, random)).collect();
        // With capacities the branch and bound finds assignments too, which the search cannot get back from their sites
        // alone.
        if let Some(allocation) =
            self.incumbent.allocation.as_ref().filter(|it| self.scaled.scale.rank(it.cost) < self.considered)
        {
            seeds.push(hybrid.seed_of(allocation.clone(), random));
        }
        // The hints of one pass after another often lead to the same plan, and with no branching nothing looks further.
        if !self.job.settings.proves() && !seeds.is_empty() {
            seeds.push(hybrid.seed_by_chance(self.root_usage.iter().copied(), random));
        }
        self.search.offer(seeds)
    }

    fn plant_from_relaxation(&mut self, random: &mut Random) -> Option<tsa_engine::StopReason> {
        let (usage, hybrid) = (std::mem::take(&mut self.root_usage), self.search.variant());
        let (dives, roundings) = if self.schedule.is_led_by_dives {
            (FIRST_DIVES, 0)
        } else if hybrid.can_dive() {
            (FIRST_DIVES, ROUNDINGS - FIRST_DIVES)
        } else {
            (0, ROUNDINGS)
        };
        // With long lists a neighbourhood of the root finds more than as much work on roundings would.
        let roundings = roundings
            .min(self.schedule.trees)
            .min((ROUNDINGS_WORK / hybrid.history().seed_work().max(1)).max(1) as usize);
        let roundings = if self.scaled.uses(Heuristic::Roundings) { roundings } else { 0 };
        let mut seeds: Vec<_> = (0..dives).map(|_| hybrid.fresh_seed(random)).collect();
        seeds.extend((0..roundings).map(|_| hybrid.seed_by_chance(usage.iter().copied(), random)));
        self.search.offer(seeds)
    }

    fn branch_and_bound_if_proving(&self) -> Option<&BranchAndBound<'a>> {
        self.branch_and_bound.as_ref().filter(|_| self.job.settings.proves())
    }

    /// No plan costs less than both this and the incumbent.
    fn lower_bound(&self) -> Option<f64> {
        let earlier = self.job.earlier.as_ref().and_then(|earlier| earlier.lower_bound).unwrap_or(f64::NEG_INFINITY);
        Some(self.branch_and_bound_if_proving()?.lower_bound().max(earlier))
    }

    fn evaluations(&self) -> u64 {
        self.search.evaluations()
            + u64::from(self.failed_districts)
            + self.job.earlier.as_ref().map_or(0, |earlier| earlier.evaluations)
    }

    fn work(&self) -> u64 {
        let earlier = self.job.earlier.as_ref().map_or(0, |earlier| earlier.work);
        earlier
            + self.neighbourhoods.work
            + self.search.variant().history().work()
            + self.branch_and_bound.as_ref().map_or(0, BranchAndBound::work)
    }

    fn finding(&self, stopped_by: StopReason) -> Finding {
        let (lower_bound, evaluations, work) = (self.lower_bound(), self.evaluations(), self.work());
        let nodes = self.branch_and_bound_if_proving().map_or(0, BranchAndBound::nodes)
            + self.job.earlier.as_ref().map_or(0, |earlier| earlier.nodes);
        let (search, branch_and_bound) =
            (self.search.variant().history().work(), self.branch_and_bound.as_ref().map(BranchAndBound::work));
        tracing::debug!(search, branch_and_bound, "work done");
        let Incumbent { cost, allocation, solution, .. } = self.incumbent.clone();
        let solution = match self.search.best() {
            Some((best_try, _)) if cost.is_infinite() => self.scaled.solution(&best_try.open),
            _ => solution,
        };
        let duals = self
            .branch_and_bound
            .as_ref()
            .filter(|_| !matches!(self.job.kind, Kind::Multicover(_)))
            .map(BranchAndBound::duals);
        Finding { solution, cost, allocation, plan: None, lower_bound, stopped_by, evaluations, nodes, work, duals }
    }
}
