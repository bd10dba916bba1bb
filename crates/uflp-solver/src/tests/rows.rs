//! Linear rules on sites, against enumeration. The tests of capacities and of the questions draw such rules too.

use proptest::prelude::*;
use tsa_engine::Random;
use uflp_core::{Infeasibility, Instance, Model, Objective, SiteRow, SiteRule, Solution, Sourcing};

use super::{hard, settings};
use crate::testing::{self, Costs, is_optimal};
use crate::{Algorithm, Control, Outcome, Settings, SolveError, Status, solve_model, sweep};

fn prove(model: &Model) -> Result<Outcome, SolveError> {
    let (outcome, plan) =
        solve_model(model, &Settings { max_evaluations: Some(20_000), ..settings(Algorithm::Auto) }, Control::new())?;
    assert_eq!((outcome.status, model.check(&plan)), (Status::Optimal, Ok(())), "{outcome:?}");
    Ok(outcome)
}

fn optimum(model: &Model) -> f64 {
    testing::optimum(&model.to_instance().unwrap())
}

fn counting(sites: impl Iterator<Item = usize>, fewest: usize, most: usize) -> SiteRow {
    SiteRow::new(sites.map(|site| (site, 1.0)), fewest as f64..=most as f64).unwrap()
}

proptest! {
    #![proptest_config(testing::config(2000))]

    #[test]
    fn auto_proves_the_optimum_or_that_the_rows_leave_no_plan(instance in testing::instances(), seed: u64) {
        let model = testing::with_rows(instance.clone().into(), &mut Random::new(seed));
        let optimum = optimum(&model);
        match prove(&model) {
            Ok(outcome) => {
                prop_assert!(is_optimal(&instance, outcome.cost, optimum), "{} for {optimum}", outcome.cost);
                super::certificates::assert_certified(&model, seed, optimum);
            }
            Err(error) => prop_assert_eq!((error, optimum), (SolveError::Infeasible(Infeasibility::Rows), f64::INFINITY)),
        }
    }

    #[test]
    fn another_algorithm_keeps_the_rows_or_refuses_them(instance in testing::instances(), seed: u64, algorithm in prop::sample::select(&Algorithm::ALL[1..4])) {
        let model = testing::with_rows(instance.into(), &mut Random::new(seed));
        match solve_model(&model, &Settings { max_evaluations: Some(60), ..settings(algorithm) }, Control::new()) {
            Ok((_, plan)) => prop_assert!(model.check(&plan).is_ok() && algorithm == Algorithm::Hybrid),
            Err(SolveError::Unsupported { .. }) => prop_assert_ne!(algorithm, Algorithm::Hybrid),
            Err(error) => prop_assert!(matches!(error, SolveError::NoPlanFound { .. }), "{error}"),
        }
    }
}

#[test]
fn a_row_for_each_plan_found_lists_the_plans_from_the_cheapest_up() {
    let mut model = Model::from(testing::instance(Costs::Whole, 10, 25, &mut Random::new(3)));
    let plans = (1..1 << 10).map(|mask| Solution::from_open(10, (0..10).filter(|site| mask >> site & 1 == 1)));
    let mut costs: Vec<f64> = plans.map(|plan| model.cheapest_cost(&plan)).collect();
    costs.sort_by(f64::total_cmp);
    for &cost in &costs[..12] {
        let best = prove(&model).unwrap();
        assert_eq!(best.cost, cost);
        let signs = (0..10).map(|site| (site, if best.solution.is_open(site) { 1.0 } else { -1.0 }));
        let no_good = SiteRow::new(signs, f64::NEG_INFINITY..=best.solution.open_count() as f64 - 1.0).unwrap();
        model = model.with_added_rows(vec![no_good]).unwrap();
    }
}

/// At sizes where the coarse bound, horizons, regions, neighbourhoods and dominance begin, and enumeration ends.
#[test]
fn a_count_and_statuses_stated_as_rows_give_the_same_optimum() {
    let random = &mut Random::new(6);
    let (map, small) = (testing::map(300, 1200, 900.0, random), testing::map(30, 90, 1500.0, random));
    let capacitated = |sourcing| small.clone().with_capacities(vec![small.total_demand() / 5.0; 30], sourcing).unwrap();
    let covering = map.recosted(1.0, vec![0.0; 1200]).unwrap().with_max_distance(170.0);
    let cases = [
        (hard(60, 0.0).into(), 5),
        (map.clone(), 35),
        (map.with_max_distance(120.0).with_unserved_cost(200.0).unwrap(), 12),
        (covering, 30),
        (capacitated(Sourcing::Split), 9),
        (capacitated(Sourcing::Single), 9),
    ];
    for (model, count) in cases {
        let sites = model.sites();
        let status = |site| [SiteRule::Required, SiteRule::Excluded].get(site).copied().unwrap_or(SiteRule::Free);
        let plain = model.clone().with_open_limits(Some(count), Some(count));
        let plain = prove(&plain.with_site_rules((0..sites).map(status).collect()).unwrap()).unwrap();
        let rows = vec![counting(0..sites, count, count), counting(0..1, 1, 1), counting(1..2, 0, 0)];
        let by_rows = prove(&model.with_added_rows(rows).unwrap()).unwrap();
        assert!((by_rows.cost - plain.cost).abs() <= 1e-9 * plain.cost, "{by_rows:?} for {plain:?}");
        assert!(by_rows.nodes < 5000, "the rows must be priced, and not only branched on: {by_rows:?}");
    }
}

#[test]
fn a_merged_map_keeps_its_budget_and_bounds_the_plans_within_it() {
    let map = testing::map(1500, 40_000, 1e5, &mut Random::new(2));
    let budget = SiteRow::new(map.fixed_costs().iter().copied().enumerate(), 0.0..=5e5).unwrap();
    let settings = Settings { gap: Some(2.0), max_evaluations: Some(100), ..settings(Algorithm::Auto) };
    let [budgeted, counted] = [map.clone().with_added_rows(vec![budget]).unwrap(), map.with_open_limits(None, Some(5))]
        .map(|model| solve_model(&model, &settings, Control::new()).unwrap().0);
    assert!(budgeted.solution.open_count() <= 5 && budgeted.gap_percent() <= Some(2.0), "{budgeted:?}");
    assert!(budgeted.lower_bound <= Some(counted.cost) && counted.lower_bound <= Some(budgeted.cost));
}

#[test]
fn rows_that_clash_only_together_are_refuted_without_trying_every_set() {
    // Each half needs ten sites, and nineteen may open.
    let rows = vec![counting(0..100, 10, 100), counting(100..200, 10, 100), counting(0..200, 0, 19)];
    let model = Model::from(hard(200, 0.0)).with_added_rows(rows).unwrap();
    for model in [model.clone(), model.with_capacities(vec![50.0; 200], Sourcing::Split).unwrap()] {
        assert_eq!(prove(&model).unwrap_err(), SolveError::Infeasible(Infeasibility::Rows));
    }
}

#[test]
fn the_least_radius_under_a_budget_or_groups_takes_few_nodes() {
    for seed in 0..4 {
        let random = &mut Random::new(seed);
        let map = testing::map(100, 600, 0.0, random).with_objective(Objective::Farthest).unwrap();
        let budget = SiteRow::new((0..100).map(|site| (site, (600 + random.below(1000)) as f64)), 0.0..=8000.0);
        let groups = (0..4).map(|group| counting((group..100).step_by(4), 1, 3)).collect();
        for rows in [vec![budget.unwrap()], groups] {
            let outcome = prove(&map.clone().with_added_rows(rows).unwrap()).unwrap();
            assert!(outcome.nodes < 2000, "seed {seed}: {outcome:?}");
        }
    }
}

#[test]
fn subsidised_sites_under_a_budget_are_bounded_by_it() {
    let model = Model::from(Instance::new(vec![-1.0; 100], vec![0.0; 100]).unwrap());
    let budget = SiteRow::new((0..100).map(|site| (site, (1000 + site * 37 % 100) as f64)), 0.0..=12_000.0).unwrap();
    assert_eq!(prove(&model.with_added_rows(vec![budget]).unwrap()).unwrap().cost, -11.0);
}

#[test]
fn a_sweep_keeps_the_rows_for_every_count() {
    for seed in 0..20 {
        let random = &mut Random::new(seed);
        let model = testing::with_rows(testing::map(11, 30, 200.0, random), random);
        for (count, row) in sweep(&model, 1..=11, &settings(Algorithm::Auto), Control::new(), |_| ()) {
            let cost = row.map_or(f64::INFINITY, |(outcome, _)| outcome.cost);
            assert_eq!(cost, optimum(&model.clone().with_open_limits(Some(count), Some(count))), "seed {seed}");
        }
    }
}
