//! The fewest sites that cover a share of the demand: maximal covering for one count after another.

use tsa_engine::{Interrupt, Random};
use uflp_core::{Model, SiteRule, Solution};

use super::levels::{self, Levels, Verdict};
use super::parameters::levels::WALKS;
use super::{VALID, complete, cover, keep_if_better, may_fill_up, most_covered};
use crate::bound::start::Duals;
use crate::covering::{self, Groups};
use crate::heuristic::Heuristic;
use crate::outcome::Finding;
use crate::portfolio::Job;
use crate::scaled::{Site, Value, indices};
use crate::search::{Annealing, Incidence};
use crate::workers::Workers;
use crate::{Control, Settings, SolveError, first_plan, least_cost};

/// The annealing counts the whole demand as this many units.
const UNITS: f64 = (1_u64 << 50) as f64;

struct Counts<'a> {
    model: &'a Model,
    /// The problem of least uncovered demand. Where they can be, its customers are grouped once for all counts.
    covered: Model,
    /// For the annealing, if that suits the rules.
    demands: Option<Demands>,
    settings: Settings,
    /// The sites and the duals of the last try, which the next one starts from.
    last: Option<Solution>,
    duals: Option<Duals>,
    random: Random,
}

/// The groups that no required site covers, with their demands in whole units.
struct Demands {
    incidence: Incidence,
    units: Vec<Value>,
    allowed: Value,
}

pub(super) fn run(
    model: &Model,
    settings: &Settings,
    hints: Vec<Solution>,
    control: &mut Control<'_>,
) -> Result<Finding, SolveError> {
    let required = model.opening_rules().sites_with(SiteRule::Required).count();
    let mut best = Finding {
        lower_bound: Some(model.min_open().max(required).max(fewest_to_hold(model).min(model.max_open())) as f64),
        ..Finding::of(model.allowed_sites(), f64::INFINITY)
    };
    // On a large map the greedy cover goes by a sample, and may fall short of what it aims at.
    let mut covered = most_covered(model, model.max_open());
    let greedy = [1.0, 0.5].map(|share| first_plan::cover_down_to(&covered, share * model.most_uncovered()));
    for mut solution in hints.into_iter().chain(greedy).chain([model.allowed_sites()]) {
        first_plan::fill_up(model, &mut solution);
        keep_if_better(model, model.cheapest_plan(solution), &mut best);
    }

    let (interrupt, mut demands) = (super::clock(settings, control), None);
    // If grouping fails here, it does so in the first step too, which reports it.
    if !least_cost::has_rules_on_service(model)
        && let Ok(Some(groups)) = covering::groups(&covered, &control.memory, &interrupt)
    {
        let sites: Vec<usize> = (0..model.sites()).collect();
        covered = covered.covering(&sites, groups.sets.iter().map(|set| indices(set)), &groups.demands).expect(VALID);
        demands = (may_fill_up(model) && settings.uses(Heuristic::CoverAnnealing)).then(|| Demands::of(model, &groups));
    }
    let mut counts = Counts {
        model,
        covered,
        demands,
        settings: settings.for_a_step(Some(model.most_uncovered() * (1.0 - 2e-9))),
        last: best.cost.is_finite().then(|| best.solution.clone()),
        duals: None,
        random: Random::new(settings.seed),
    };
    let highest = model.max_open().min(model.allowed_sites().open_count()) as f64;
    levels::bisect(&mut counts, best, highest, settings, control)
}

/// No fewer sites have the capacity for the share.
fn fewest_to_hold(model: &Model) -> usize {
    let sites = first_plan::by_falling_capacity(model, model.allowed_sites().open_sites());
    // The slack is far above any rounding of the sums.
    let mut left = model.total_demand() * (1.0 - 1e-6) - model.most_uncovered();
    let is_needed = |capacity: &f64| {
        let is_short = left > 0.0;
        left -= capacity;
        is_short
    };
    sites.into_iter().map(|site| model.capacity(site)).take_while(is_needed).count()
}

impl Demands {
    fn of(model: &Model, groups: &Groups) -> Self {
        let total = model.total_demand();
        let in_units = |demand: f64| (demand / total * UNITS) as Value;
        let is_left = |(set, _): &(&Vec<Site>, &f64)| indices(set).all(|site| model.opening_rules().is_free(site));
        let left = groups.sets.iter().zip(&groups.demands).filter(is_left);
        Self {
            incidence: Incidence::new(model.sites(), left.clone().map(|(set, _)| &set[..])),
            units: left.map(|(_, &demand)| in_units(demand)).collect(),
            allowed: in_units(model.most_uncovered()),
        }
    }

    /// Drops one of the sites at a time, and anneals the others until they cover enough again. Returns the fewest that
    /// did, and the work.
    fn thin_out(&self, mut open: Vec<Site>, work: u64, random: &mut Random, interrupt: &Interrupt) -> (Vec<Site>, u64) {
        let mut spent = 0;
        while spent < work && Annealing::fits(self.incidence.site_count(), open.len().saturating_sub(1)) {
            let mut fewer = open.clone();
            random.take(&mut fewer);
            let mut annealing = Annealing::new(&self.incidence, &self.units, fewer);
            let mut tries =
                [0, work - spent].into_iter().map(|work| annealing.cool(work, self.allowed, random, interrupt));
            let found = tries.find(|&(uncovered, _)| uncovered <= self.allowed);
            spent += annealing.work;
            let Some((_, fewer)) = found else { break };
            open = fewer;
        }
        (open, spent)
    }
}

impl Levels for Counts<'_> {
    fn next_above(&self, level: f64) -> f64 {
        level.floor() + 1.0
    }

    fn lowest_alike(&self, level: f64) -> f64 {
        level.floor()
    }

    fn settle(
        &mut self,
        level: f64,
        max_work: u64,
        best: &mut Finding,
        control: &mut Control<'_>,
    ) -> Result<Verdict, SolveError> {
        let fewest = (!may_fill_up(self.model)).then_some(self.model.min_open());
        let reduced = self.covered.clone().with_open_limits(fewest, Some(level as usize));
        let (hints, allowed) = (self.last.take().into_iter().collect(), self.model.most_uncovered());
        let job = Job { hints, duals: self.duals.take(), ..Job::new(&reduced, &self.settings) };
        let mut found = cover(Job { max_work, enough_bound: allowed, ..job }, control)?;
        best.add_effort(&found);
        complete(self.model, &mut found);
        (self.last, self.duals) = (Some(found.solution.clone()), found.duals.take());
        if let Some(plan) = found.plan_in(self.model) {
            keep_if_better(self.model, plan, best);
        }
        if best.cost <= level {
            return Ok(Verdict::Reached);
        }
        let is_impossible = found.cost > allowed && found.lower_bound.is_some_and(|bound| bound > allowed);
        Ok(if is_impossible { Verdict::Impossible(self.next_above(level)) } else { Verdict::of_unfinished(&found) })
    }

    fn has_search(&self) -> bool {
        self.demands.is_some()
    }

    fn search(&mut self, work: u64, best: &mut Finding, workers: &Workers, interrupt: &Interrupt) {
        let (Some(demands), rules) = (&self.demands, self.model.opening_rules()) else { return };
        let open: Vec<Site> =
            best.solution.open_sites().filter(|&site| rules.is_free(site)).map(|it| it as Site).collect();
        let mut walks: Vec<_> = (0..WALKS).map(|_| (Random::new(self.random.word()), (Vec::new(), 0))).collect();
        workers.share(&mut workers.scratch::<()>(), walks.iter_mut(), |(), (random, found)| {
            *found = demands.thin_out(open.clone(), work, random, interrupt);
        });
        for (_, (fewer, work)) in walks {
            (best.work, best.evaluations) = (best.work + work, best.evaluations + 1);
            let sites = indices(&fewer).filter(|&site| rules.is_free(site)).chain(rules.sites_with(SiteRule::Required));
            let mut solution = Solution::from_open(self.model.sites(), sites);
            first_plan::fill_up(self.model, &mut solution);
            keep_if_better(self.model, self.model.cheapest_plan(solution), best);
        }
    }
}

#[cfg(test)]
mod tests {
    use uflp_core::{Objective, Sourcing};

    use super::*;
    use crate::testing;

    #[test]
    fn a_share_takes_as_many_sites_as_hold_it() {
        let model = testing::map(20, 50, 1.0, &mut Random::new(1)).with_max_distance(500.0);
        let model = model.clone().with_capacities(vec![model.total_demand() / 10.0; 20], Sourcing::Split).unwrap();
        let share = |cover_percent| model.clone().with_objective(Objective::Sites { cover_percent }).unwrap();
        assert_eq!([5.0, 90.0, 90.1].map(|percent| fewest_to_hold(&share(percent))), [1, 9, 10]);
    }
}
