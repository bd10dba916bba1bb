//! Random mixes of the rules on service with each other, with the rules on sites and with every question, against
//! enumeration.

use std::collections::BTreeMap;

use proptest::prelude::*;
use tsa_engine::Random;
use uflp_core::{Instance, Model, Objective, Plan, SiteRule, Solution, Sourcing};

use super::settings;
use crate::testing::{self, Costs};
use crate::{Algorithm, Control, Heuristic, Outcome, Settings, SolveError, Status, alternatives, solve_model, sweep};

const MOST_SITES: usize = 5;

/// A model whose amounts are whole multiples of one unit, which lets it be enumerated even where demand is split.
#[derive(Debug, Clone)]
struct Case {
    model: Model,
    demands: Vec<usize>,
    capacities: Vec<usize>,
    min_loads: Vec<usize>,
}

fn case(costs: Costs, sites: usize, customers: usize, random: &mut Random) -> Case {
    let mut instance = testing::instance(costs, sites, customers, random);
    if random.chance(0.6) {
        instance = testing::with_rules(instance, random);
    }
    let demands: Vec<usize> = (0..customers).map(|_| random.below(5)).collect();
    let typical = demands.iter().sum::<usize>() * (2 + random.below(6)) / (2 * sites);
    let unit = [1.0, 0.1, 0.007, 1e7, 1.0 / 3.0][random.below(5)];
    let scaled = |amounts: &[usize]| {
        amounts.iter().map(|&amount| if amount == usize::MAX { f64::INFINITY } else { amount as f64 * unit }).collect()
    };
    let mut model = Model::from(instance).with_demands(scaled(&demands)).unwrap();
    let (mut capacities, mut min_loads) = (vec![usize::MAX; sites], vec![0; sites]);
    if random.chance(0.75) {
        if random.chance(0.7) {
            capacities.fill_with(|| typical / 2 + random.below(typical + 2));
        }
        if random.chance(0.6) {
            min_loads.fill_with(|| random.below(typical + 2));
        }
        let sourcing = Sourcing::ALL[random.below(2)];
        model =
            model.with_capacities(scaled(&capacities), sourcing).unwrap().with_min_loads(scaled(&min_loads)).unwrap();
    }
    if model.sourcing().is_none() || random.chance(0.3) {
        model = model.with_cover_times(2 + random.below(4) / 3).unwrap();
    }
    if random.chance(0.3) {
        model = testing::with_rows(model, random);
    }
    let model = match random.below(6) {
        0 => Ok(model),
        1 => model.with_unserved_cost(costs.draw(false, random).abs().min(1e15) / unit),
        2 => model.with_objective(Objective::Uncovered),
        3 => model.with_objective(Objective::Sites { cover_percent: 100.0 }),
        4 => model.with_objective(Objective::Sites { cover_percent: 10.0 * (1 + random.below(9)) as f64 }),
        _ => model.with_objective(Objective::Farthest),
    };
    Case { model: model.unwrap(), demands, capacities, min_loads }
}

fn cases() -> impl Strategy<Value = Case> {
    let build = |(costs, sites, customers, seed)| case(costs, sites, customers, &mut Random::new(seed));
    (prop::sample::select(&Costs::ALL[..]), 1..=MOST_SITES, 1..8usize, any::<u64>()).prop_map(build)
}

impl Case {
    /// Infinite if there is no plan.
    fn optimum(&self) -> f64 {
        let (model, sites) = (&self.model, self.model.sites());
        let is_allowed = |open: &Vec<usize>| {
            let obeys = |(site, &rule): (usize, &SiteRule)| {
                rule == SiteRule::Free || open.contains(&site) == (rule == SiteRule::Required)
            };
            (model.min_open()..=model.max_open()).contains(&open.len())
                && testing::keeps_rows(model, open)
                && model.site_rules().iter().enumerate().all(obeys)
        };
        let value = |open: Vec<usize>| match (model.objective(), self.service(&open)) {
            (Objective::Cost, service) => open.iter().map(|&site| model.fixed_costs()[site]).sum::<f64>() + service,
            (Objective::Sites { .. }, left) if left.is_finite() && left <= model.most_uncovered() => open.len() as f64,
            (Objective::Sites { .. }, _) => f64::INFINITY,
            (_, service) => service,
        };
        let choices = (0..1 << sites).map(|mask| (0..sites).filter(|site| mask >> site & 1 == 1).collect());
        choices.filter(is_allowed).map(value).fold(f64::INFINITY, f64::min)
    }

    /// The least service cost, uncovered demand or radius for each vector of loads, one piece of demand after another.
    fn service(&self, open: &[usize]) -> f64 {
        let model = &self.model;
        let is_farthest = model.objective() == Objective::Farthest;
        let mut best = BTreeMap::from([([0; MOST_SITES], if is_farthest { f64::MIN } else { 0.0 })]);
        for (customer, &demand) in self.demands.iter().enumerate() {
            let length = |site: usize| model.pairs().length(customer, site);
            let mut reached: Vec<usize> = open.iter().copied().filter(|&site| length(site).is_finite()).collect();
            reached.sort_by(|&one, &other| length(one).total_cmp(&length(other)));
            reached.retain({
                let is_covered = reached.len() >= model.cover_times();
                move |_| is_covered
            });
            let pieces = if model.sourcing() == Some(Sourcing::Split) { demand.max(1) } else { 1 };
            let with_piece = |so_far: f64, site: Option<usize>| match (model.objective(), site) {
                (Objective::Cost, _) => so_far + model.service_cost(customer, site) / pieces as f64,
                (_, None) if model.allows_unserved() => so_far + model.demand(customer) / pieces as f64,
                (_, None) => f64::INFINITY,
                (Objective::Farthest, Some(site)) => {
                    so_far.max(length(site)).max(length(reached[model.cover_times() - 1]))
                }
                (_, Some(_)) => so_far,
            };
            for _ in 0..pieces {
                let mut next = BTreeMap::new();
                for (&before, &so_far) in &best {
                    for site in reached.iter().copied().map(Some).chain([None]) {
                        let (mut loads, value) = (before, with_piece(so_far, site));
                        site.into_iter().for_each(|site| loads[site] += demand / pieces);
                        if value.is_finite() && site.is_none_or(|site| loads[site] <= self.capacities[site]) {
                            next.entry(loads).and_modify(|least: &mut f64| *least = least.min(value)).or_insert(value);
                        }
                    }
                }
                best = next;
            }
        }
        best.retain(|loads, _| open.iter().all(|&site| loads[site] >= self.min_loads[site]));
        best.into_values().fold(f64::INFINITY, f64::min)
    }

    /// The best value with just these sites open.
    fn value_of(&self, open: &Solution) -> f64 {
        let status = |site| if open.is_open(site) { SiteRule::Required } else { SiteRule::Excluded };
        let model = self.model.clone().with_site_rules((0..open.sites()).map(status).collect()).unwrap();
        if self.model.opening_rules().check(open).is_ok() {
            Self { model, ..self.clone() }.optimum()
        } else {
            f64::INFINITY
        }
    }

    /// Whether closing any one of the sites would break a rule or make the service plainly worse.
    fn needs_every_site(&self, open: &Solution) -> bool {
        let (value, is_cost) = (self.value_of(open), self.model.objective() == Objective::Cost);
        open.open_sites().all(|site| {
            let fewer = Solution::from_open(open.sites(), open.open_sites().filter(|&other| other != site));
            let saved = if is_cost { self.model.fixed_costs()[site].max(0.0) } else { 0.0 };
            self.value_of(&fewer) + saved > value + 1e-8 * (value.abs() + saved) + 1e-9
        })
    }

    fn is_refused(&self) -> bool {
        let model = &self.model;
        let has_negative_cost = || model.to_instance().unwrap().rows().flatten().any(|&cost| cost < 0.0);
        model.cover_times() > 1
            && model.allows_unserved()
            && (model.has_min_loads() || model.objective() == Objective::Cost && has_negative_cost())
    }

    fn verify(&self, solved: Result<(Outcome, Plan), SolveError>) -> Result<(), TestCaseError> {
        let optimum = self.optimum();
        match solved {
            Ok((outcome, plan)) => {
                prop_assert_eq!((outcome.status, self.model.check(&plan)), (Status::Optimal, Ok(())), "{:?}", outcome);
                let slack = 2e-9 * optimum.abs() + 1e-12;
                prop_assert!(
                    optimum.is_finite() && (outcome.cost - optimum).abs() <= slack,
                    "{outcome:?} for {optimum}"
                );
            }
            Err(SolveError::Combination { .. }) => prop_assert!(self.is_refused()),
            Err(error) => {
                prop_assert!(error.is_proof() && optimum.is_infinite(), "{error} for {optimum}");
            }
        }
        Ok(())
    }
}

fn proving() -> Settings {
    Settings { max_evaluations: Some(20_000), ..settings(Algorithm::Auto) }
}

proptest! {
    #![proptest_config(testing::config(3000))]

    #[test]
    fn auto_proves_the_optimum_or_that_there_is_no_plan(case in cases()) {
        case.verify(solve_model(&case.model, &proving(), Control::new()))?;
    }
}

proptest! {
    #![proptest_config(testing::config(300))]

    #[test]
    fn so_it_does_without_any_one_heuristic(case in cases(), without in prop::sample::select(Heuristic::ALL)) {
        case.verify(solve_model(&case.model, &Settings { without: Some(without), ..proving() }, Control::new()))?;
    }

    #[test]
    fn so_does_the_branch_and_cut_alone(case in cases()) {
        case.verify(solve_model(&case.model, &Settings { without: Some(Heuristic::LagrangianTree), ..proving() }, Control::new()))?;
    }

    #[test]
    fn any_start_leads_to_the_same(case in cases(), mask in 0..1_usize << MOST_SITES) {
        let sites = case.model.sites();
        let start = case.model.cheapest_plan(Solution::from_open(sites, (0..sites).filter(|site| mask >> site & 1 == 1)));
        case.verify(solve_model(&case.model, &proving(), Control::new().start_from(start)))?;
    }

    #[test]
    fn a_sweep_keeps_the_rules_for_every_count(case in cases()) {
        for (count, solved) in sweep(&case.model, 1..=case.model.sites(), &proving(), Control::new(), |_| ()) {
            Case { model: case.model.clone().with_open_limits(Some(count), Some(count)), ..case.clone() }.verify(solved)?;
        }
    }

    #[test]
    fn another_algorithm_keeps_the_rules_or_refuses_them(case in cases(), algorithm in prop::sample::select(&Algorithm::ALL[1..4])) {
        let settings = Settings { max_evaluations: Some(60), ..settings(algorithm) };
        match solve_model(&case.model, &settings, Control::new()) {
            Ok((_, plan)) => prop_assert_eq!(case.model.check(&plan), Ok(())),
            Err(error) => prop_assert!(!error.is_proof() || case.optimum().is_infinite()),
        }
    }
}

proptest! {
    #![proptest_config(testing::config(400))]

    #[test]
    fn alternatives_are_the_best_sets_whose_sites_are_all_of_use(case in cases(), count in 2..7_usize) {
        let (model, sites) = (&case.model, case.model.sites());
        let Ok(found) = alternatives(model, count, &proving(), Control::new()) else { return Ok(()) };
        let slack = |value: f64| 2e-9 * value.abs() + 1e-12;
        for (rank, (outcome, plan)) in found.plans.iter().enumerate() {
            prop_assert_eq!((outcome.status, model.check(plan)), (Status::Optimal, Ok(())), "{:?}", outcome);
            prop_assert!((outcome.cost - case.value_of(plan.solution())).abs() <= slack(outcome.cost));
            prop_assert!(found.plans[..rank].iter().all(|(_, earlier)| earlier.solution() != plan.solution()));
        }
        prop_assert!(found.are_all || found.plans.len() == count || case.is_refused());
        let last = found.plans.last().map(|(outcome, _)| outcome.cost - slack(outcome.cost)).unwrap();
        for set in (0..1 << sites).map(|mask| Solution::from_open(sites, (0..sites).filter(|site| mask >> site & 1 == 1))) {
            if case.value_of(&set) < if found.are_all { f64::INFINITY } else { last } && case.needs_every_site(&set) {
                prop_assert!(found.plans.iter().any(|(_, plan)| *plan.solution() == set), "{set:?} is missing");
            }
        }
        let more = alternatives(model, count + 1, &proving(), Control::new()).unwrap();
        for ((shorter, _), (longer, _)) in found.plans.iter().zip(&more.plans) {
            prop_assert!((shorter.cost - longer.cost).abs() <= slack(shorter.cost));
        }
    }
}

#[test]
fn cheap_sites_that_nobody_wants_do_not_crowd_the_alternatives_out() {
    // Each of four customers has a site of its own, and eight more sites lie far from all.
    let costs = |customer| (0..12).map(move |site| if site < 4 { 30.0 * f64::from(site != customer) } else { 500.0 });
    let fixed_costs = (0..12).map(|site| if site < 4 { 10.0 + f64::from(site) } else { 0.01 }).collect();
    let model = Model::from(Instance::new(fixed_costs, (0..4).flat_map(costs).collect()).unwrap());
    let capacitated = [Sourcing::Split, Sourcing::Single]
        .map(|sourcing| model.clone().with_capacities(vec![2.0; 12], sourcing).unwrap());
    for model in capacitated.into_iter().chain([model.with_cover_times(2).unwrap()]) {
        let found = alternatives(&model, 3, &proving(), Control::new()).unwrap();
        assert_eq!(found.plans.iter().map(|(outcome, _)| outcome.cost).collect::<Vec<_>>(), [46.0, 63.0, 64.0]);
    }
}
