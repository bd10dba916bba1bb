//! Capacities and unserved demand, against enumeration.

use std::collections::BTreeMap;

use fearless_simd::Level;
use proptest::prelude::*;
use tsa_engine::Random;
use uflp_core::{Instance, Metric, Model, Pairs, SiteRule, Sourcing};

use crate::allocation::{Transport, Verdict};
use crate::branch_and_bound::BranchAndBound;
use crate::incumbent::Incumbent;
use crate::scaled::{Amounts, Extent, Kind, ScaledCosts};
use crate::testing::{self, Costs};
use crate::workers::Workers;
use crate::{Algorithm, Control, Settings, Shortage, SolveError, Status, solve_model};

/// A model whose amounts are whole multiples of one unit, which lets it be enumerated even where demand is split.
#[derive(Debug, Clone)]
struct Case {
    model: Model,
    demands: Vec<usize>,
    capacities: Vec<usize>,
}

fn case(costs: Costs, sites: usize, customers: usize, random: &mut Random) -> Case {
    let mut instance = testing::instance(costs, sites, customers, random);
    if random.chance(0.6) {
        instance = testing::with_rules(instance, random);
    }
    let demands: Vec<usize> = (0..customers).map(|_| random.below(6)).collect();
    let typical = demands.iter().sum::<usize>() * (2 + random.below(6)) / (2 * sites);
    let mut capacities: Vec<usize> = (0..sites).map(|_| typical / 2 + random.below(typical + 2)).collect();
    let unit = [1.0, 0.1, 0.007, 1e7, 1.0 / 3.0][random.below(5)];
    let scaled = |amounts: &[usize]| amounts.iter().map(|&amount| amount as f64 * unit).collect();
    let mut model = Model::from(instance).with_demands(scaled(&demands)).unwrap();
    match [Some(Sourcing::Split), Some(Sourcing::Single), None].get(random.below(7) / 3).copied().flatten() {
        Some(sourcing) => model = model.with_capacities(scaled(&capacities), sourcing).unwrap(),
        None => capacities.fill(usize::MAX),
    }
    if model.sourcing().is_none() || random.chance(0.3) {
        let price = costs.draw(false, random).abs().min(1e15) / unit;
        model = model.with_unserved_cost(price).unwrap();
    }
    Case { model, demands, capacities }
}

/// The capacities add up to exactly the demand, in a unit that is no decimal, and the costs are often a distance times
/// the demand. Rounding such amounts to whole numbers leaves slivers of spare capacity.
fn exactly_full(costs: Costs, sites: usize, customers: usize, random: &mut Random) -> Case {
    let demands: Vec<usize> = (0..customers).map(|_| 1 + random.below(6)).collect();
    let mut capacities = vec![0; sites];
    for &demand in &demands {
        capacities[random.below(sites)] += demand;
    }
    let unit = [1.0 / 7.0, 1.0 / 3.0, 0.5 + random.unit()][random.below(3)];
    let scaled = |amounts: &[usize]| amounts.iter().map(|&amount| amount as f64 * unit).collect::<Vec<f64>>();
    let instance = testing::instance(costs, sites, customers, random);
    let missing = [0.0, 0.2][random.below(2)];
    let lengths = instance.rows().flatten().map(|&cost| if random.chance(missing) { f64::INFINITY } else { cost });
    let mut model = Model::from(Instance::new(instance.fixed_costs().to_vec(), lengths.collect()).unwrap());
    if random.chance(0.7) {
        model = model.with_weights(scaled(&demands)).unwrap();
    }
    let sourcing = if random.chance(0.8) { Sourcing::Split } else { Sourcing::Single };
    let model = model.with_demands(scaled(&demands)).unwrap().with_capacities(scaled(&capacities), sourcing).unwrap();
    Case { model, demands, capacities }
}

fn cases() -> impl Strategy<Value = Case> {
    let build = |(costs, sites, customers, seed)| {
        let random = &mut Random::new(seed);
        let draw = if seed % 4 == 0 { exactly_full } else { case };
        let case = draw(costs, sites, customers, random);
        if seed % 3 == 0 { Case { model: testing::with_rows(case.model, random), ..case } } else { case }
    };
    (prop::sample::select(&Costs::ALL[..]), 1..6usize, 1..8usize, any::<u64>()).prop_map(build)
}

impl Case {
    /// Infinite if there is no plan.
    fn optimum(&self) -> f64 {
        let instance = &self.model;
        let is_allowed = |open: &Vec<usize>| {
            let obeys = |(site, &rule): (usize, &SiteRule)| {
                rule == SiteRule::Free || open.contains(&site) == (rule == SiteRule::Required)
            };
            (self.model.min_open()..=instance.max_open()).contains(&open.len())
                && testing::keeps_rows(instance, open)
                && instance.site_rules().iter().enumerate().all(obeys)
        };
        let choices =
            (0..1 << instance.sites()).map(|mask| (0..instance.sites()).filter(|site| mask >> site & 1 == 1).collect());
        let cost =
            |open: Vec<usize>| open.iter().map(|&site| instance.fixed_costs()[site]).sum::<f64>() + self.service(&open);
        choices.filter(is_allowed).map(cost).fold(f64::INFINITY, f64::min)
    }

    /// The least service cost for each vector of loads, one piece of demand after another.
    fn service(&self, open: &[usize]) -> f64 {
        let mut best = BTreeMap::from([([0; 5], 0.0)]);
        for (customer, &demand) in self.demands.iter().enumerate() {
            let pieces = if self.model.sourcing() == Some(Sourcing::Split) { demand.max(1) } else { 1 };
            for _ in 0..pieces {
                let mut next = BTreeMap::new();
                for ((loads, cost), site) in best
                    .iter()
                    .flat_map(|state| open.iter().copied().map(Some).chain([None]).map(move |site| (state, site)))
                {
                    let (mut loads, cost) = (*loads, cost + self.model.service_cost(customer, site) / pieces as f64);
                    site.into_iter()
                        .filter(|_| self.model.sourcing().is_some())
                        .for_each(|site| loads[site] += demand / pieces);
                    if cost.is_finite() && site.is_none_or(|site| loads[site] <= self.capacities[site]) {
                        next.entry(loads).and_modify(|least: &mut f64| *least = least.min(cost)).or_insert(cost);
                    }
                }
                best = next;
            }
        }
        best.into_values().fold(f64::INFINITY, f64::min)
    }
}

/// The enumeration adds in another order, and costs of both signs may cancel.
fn slack(optimum: f64) -> f64 {
    2e-9 * optimum.abs() + 1e-12
}

fn settings(algorithm: Algorithm, threads: usize, evaluations: Option<u64>) -> Settings {
    Settings {
        algorithm,
        threads: Some(threads),
        max_evaluations: evaluations,
        time_limit: Some(1e6),
        ..Settings::default()
    }
}

proptest! {
    #![proptest_config(testing::config(2500))]

    #[test]
    fn auto_proves_the_optimum_or_that_there_is_no_plan(case in cases()) {
        let optimum = case.optimum();
        match solve_model(&case.model, &settings(Algorithm::Auto, 1, Some(5000)), Control::new()) {
            Ok((outcome, plan)) => {
                prop_assert_eq!(case.model.check(&plan), Ok(()));
                prop_assert!((outcome.cost - case.model.cost(&plan)).abs() <= 1e-3 * slack(optimum));
                prop_assert!((outcome.cost - optimum).abs() <= slack(optimum), "{} for {optimum}", outcome.cost);
                prop_assert_eq!(outcome.status, Status::Optimal, "{:?}", outcome);
            }
            Err(SolveError::Infeasible(_) | SolveError::Uncoverable { .. } | SolveError::Shortage(_)) => {
                prop_assert_eq!(optimum, f64::INFINITY);
            }
            Err(error) => prop_assert!(false, "{error}, and the optimum is {optimum}"),
        }
    }

    #[test]
    fn with_no_search_to_help_the_bound_stays_below_the_optimum(case in cases()) {
        let has_plain_fault = case.model.check_feasible().is_err() || case.model.unserved_cost().is_some();
        let (Some(amounts), false) = (Amounts::new(&case.model).unwrap(), has_plain_fault) else { return Ok(()) };
        let (optimum, workers, never) = (case.optimum(), Workers::new(Some(1)), testing::never());
        let scaled = ScaledCosts::build(&case.model, Kind::of(&case.model, Some(&amounts)), &Extent::up_to(f64::INFINITY), &workers, &never).unwrap();
        let mut incumbent = Incumbent::none(&scaled, 0.0);
        let mut branch_and_bound = BranchAndBound::new(&scaled, &[&scaled.required[..], &scaled.free].concat(), None, &workers, Level::new());
        while !branch_and_bound.is_exhausted() {
            branch_and_bound.advance(&mut incumbent, &never);
            let least = branch_and_bound.lower_bound().min(incumbent.cost);
            prop_assert!(least <= optimum + slack(optimum), "the bound {least} is above the optimum {optimum}");
        }
        prop_assert_eq!(incumbent.cost.is_finite(), optimum.is_finite());
    }

    #[test]
    fn the_branch_and_cut_alone_proves_the_same(case in cases()) {
        let alone = Settings { without: Some(crate::Heuristic::LagrangianTree), ..settings(Algorithm::Auto, 1, Some(5000)) };
        let (optimum, solved) = (case.optimum(), solve_model(&case.model, &alone, Control::new()));
        prop_assert_eq!(solved.is_ok(), optimum.is_finite());
        if let Ok((outcome, _)) = solved {
            prop_assert!((outcome.cost - optimum).abs() <= slack(optimum), "{} for {optimum}", outcome.cost);
        }
    }

    #[test]
    fn with_no_time_the_result_is_no_worse_than_the_start(case in cases(), algorithm in prop::sample::select(Algorithm::ALL)) {
        let Ok((best, plan)) = solve_model(&case.model, &settings(Algorithm::Auto, 1, Some(5000)), Control::new()) else { return Ok(()) };
        let hurried = Settings { time_limit: Some(0.0), ..settings(algorithm, 1, None) };
        match solve_model(&case.model, &hurried, Control::new().start_from(plan)) {
            Ok((outcome, plan)) => prop_assert!(outcome.cost <= best.cost + 1e-3 * slack(best.cost) && case.model.check(&plan).is_ok()),
            Err(error) => prop_assert!(matches!(error, SolveError::Unsupported { .. }), "{error}"),
        }
    }

    #[test]
    fn a_heuristic_gives_a_valid_plan_or_none(case in cases(), algorithm in prop::sample::select(Algorithm::ALL)) {
        if let Ok((outcome, plan)) = solve_model(&case.model, &settings(algorithm, 1, Some(100)), Control::new()) {
            prop_assert_eq!(case.model.check(&plan), Ok(()));
            prop_assert!((outcome.cost - case.model.cost(&plan)).abs() <= 1e-3 * slack(outcome.cost));
        }
    }
}

proptest! {
    #![proptest_config(testing::config(3000))]

    #[test]
    fn exactly_full_sites_take_few_augmenting_paths(costs in prop::sample::select(&Costs::ALL[..]), sites in 2..12_usize, customers in 2..30_usize, seed: u64) {
        let case = exactly_full(costs, sites, customers, &mut Random::new(seed));
        let Some(amounts) = Amounts::new(&case.model).unwrap() else { return Ok(()) };
        let mut transport = Transport::new(&amounts);
        transport.work_limit = 2_000_000;
        let open: Vec<u32> = (0..sites as u32).collect();
        let verdict = transport.solve(&open, |_| 0.0, f64::INFINITY, &testing::never());
        prop_assert_ne!(verdict, Verdict::Interrupted);
        let has_every_pair = case.model.to_instance().unwrap().rows().flatten().all(|cost| cost.is_finite());
        prop_assert!(verdict == Verdict::Optimal || !has_every_pair);
    }
}

/// Single sourcing on a grid, where many distances tie, with a third of the customers at zero demand.
fn grid_with_zero_demands(random: &mut Random) -> Model {
    let mut point = |_| [(); 2].map(|()| 10.0 * random.below(6) as f64);
    let [sites, customers] = [14, 36].map(|count| (0..count).map(&mut point).collect::<Vec<_>>());
    let demands: Vec<f64> = (0..36).map(|_| if random.chance(0.35) { 0.0 } else { random.below(99) as f64 }).collect();
    let capacities = (0..14).map(|_| [98.0, 283.0, 566.0][random.below(3)]).collect();
    Model::new(vec![633.0; 14], Pairs::from_points(Metric::Plane, &sites, &customers).unwrap())
        .and_then(|model| model.with_weights(demands.clone()))
        .and_then(|model| model.with_demands(demands))
        .and_then(|model| model.with_capacities(capacities, Sourcing::Single))
        .unwrap()
        .with_max_distance(30.0)
}

proptest! {
    #![proptest_config(testing::config(60))]

    #[test]
    fn customers_without_demand_do_not_hold_up_a_proof(seed: u64) {
        let model = grid_with_zero_demands(&mut Random::new(seed));
        match solve_model(&model, &settings(Algorithm::Auto, 1, Some(60)), Control::new()) {
            Ok((outcome, plan)) => prop_assert_eq!((outcome.status, model.check(&plan)), (Status::Optimal, Ok(())), "{:?}", outcome),
            Err(error) => prop_assert!(matches!(error, SolveError::Infeasible(_) | SolveError::Shortage(_)), "{error}"),
        }
    }
}

#[test]
fn a_capacity_that_is_the_float_sum_of_its_demands_holds_them() {
    // A hundred tenths add up to 9.99999999999998.
    let (demands, instance) = (vec![0.1; 200], Instance::new(vec![1.0; 2], vec![1.0; 400]).unwrap());
    let capacities = vec![demands[..100].iter().sum(); 2];
    for &sourcing in Sourcing::ALL {
        let model = Model::from(instance.clone()).with_demands(demands.clone()).unwrap();
        let model = model.with_capacities(capacities.clone(), sourcing).unwrap();
        let (_, plan) = solve_model(&model, &settings(Algorithm::Auto, 1, Some(20)), Control::new()).unwrap();
        assert_eq!(model.check(&plan), Ok(()));
    }
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let mut nodes = 0;
    for (seed, sourcing) in (0..4).zip([Sourcing::Split, Sourcing::Single].into_iter().cycle()) {
        let random = &mut Random::new(seed);
        let model = Model::from(testing::instance(Costs::Whole, 25, 50, random));
        let model = model.with_demands((0..50).map(|_| 1.0 + random.below(20) as f64).collect()).unwrap();
        let model = model.with_capacities((0..25).map(|_| 30.0 + random.below(40) as f64).collect(), sourcing).unwrap();
        let [one, three] = [1, 3].map(|threads| {
            let (outcome, plan) =
                solve_model(&model, &settings(Algorithm::Auto, threads, Some(40)), Control::new()).unwrap();
            (plan, outcome.cost, outcome.lower_bound, outcome.nodes, outcome.evaluations)
        });
        assert_eq!(one, three);
        nodes += one.3;
    }
    assert!(nodes > 50, "these instances must need branching, and took {nodes} nodes");
}

#[test]
fn a_split_customer_has_its_largest_share_first_even_in_a_first_plan() {
    let instance = Instance::from_rows(vec![0.0; 2], [[1.0, 2.0]]).unwrap();
    let model = Model::from(instance)
        .with_demands(vec![10.0])
        .unwrap()
        .with_capacities(vec![3.0, 8.0], Sourcing::Split)
        .unwrap();
    let amounts = Amounts::new(&model).unwrap().unwrap();
    let plan = crate::allocation::greedy(&amounts, None).unwrap().plan(&amounts);
    assert_eq!(plan.shares().flatten().map(|share| share.site).collect::<Vec<_>>(), [Some(1), Some(0)]);
}

#[test]
fn each_shortage_is_told_from_the_others() {
    const NO: f64 = f64::INFINITY;
    let shortage = |rows: &[[f64; 2]], demands: &[f64], sourcing| {
        let instance = Instance::from_rows(vec![1.0; 2], rows.iter().map(|row| row.to_vec())).unwrap();
        let model =
            Model::from(instance).with_demands(demands.to_vec()).unwrap().with_capacities(vec![10.0; 2], sourcing);
        match solve_model(&model.unwrap(), &Settings::default(), Control::new()) {
            Err(SolveError::Shortage(shortage)) => shortage,
            other => panic!("{other:?}"),
        }
    };
    assert_eq!(shortage(&[[1.0; 2]; 3], &[7.0; 3], Sourcing::Split), Shortage::Total { sites: vec![0, 1] });
    assert_eq!(shortage(&[[1.0; 2]; 2], &[1.0, 11.0], Sourcing::Single), Shortage::Oversized { customers: vec![1] });
    assert_eq!(shortage(&[[1.0; 2]; 3], &[6.0; 3], Sourcing::Single), Shortage::Packing);
    let crowded = Shortage::Crowded { customers: vec![0, 2], sites: vec![1] };
    assert_eq!(shortage(&[[NO, 1.0], [1.0; 2], [NO, 1.0]], &[6.0; 3], Sourcing::Split), crowded);
}
