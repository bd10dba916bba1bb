//! Planners' questions on a map, which must not need many nodes. Effort is counted, never timed.

use tsa_engine::Random;
use uflp_core::{Instance, Model};

use super::settings;
use crate::{Algorithm, Control, Outcome, Settings, Status, solve, solve_model, solve_with, testing};

/// Uniform points in a square of side 100, of which the first are sites too. A pair past `reach` costs `beyond`.
fn map(sites: usize, customers: usize, fixed_cost: f64, [reach, beyond]: [f64; 2]) -> Instance {
    let mut random = Random::new(2);
    let points: Vec<[f64; 2]> = (0..customers).map(|_| [(); 2].map(|()| 100.0 * random.unit())).collect();
    let distances = points.iter().flat_map(|[x, y]| points[..sites].iter().map(move |site| [site[0] - x, site[1] - y]));
    let costs = distances.map(|[x, y]| (x * x + y * y).sqrt()).map(|cost| if cost > reach { beyond } else { cost });
    Instance::new(vec![fixed_cost; sites], costs.collect()).unwrap()
}

/// The budget ends a run that has gone wrong.
fn prove(instance: &Instance, seed: u64) -> Outcome {
    let outcome = solve(instance, &Settings { seed, max_evaluations: Some(400), ..settings(Algorithm::Auto) }).unwrap();
    assert_eq!(outcome.status, Status::Optimal, "{outcome:?}");
    outcome
}

#[test]
fn a_first_plan_that_leaves_customers_out_does_not_spoil_the_rest() {
    let fewest = prove(&map(150, 150, 1e4, [16.0, f64::INFINITY]), 1).solution.open_count();
    let limited = |beyond| map(150, 150, 0.0, [16.0, beyond]).with_max_open(fewest);
    let optimum = prove(&limited(f64::INFINITY), 1).cost;
    for (seed, beyond) in (1..5).flat_map(|seed| [f64::INFINITY, 1e30, 1e6].map(|beyond| (seed, beyond))) {
        let instance = limited(beyond);
        let proven = prove(&instance, seed);
        assert!(proven.cost == optimum && proven.nodes < 500, "{proven:?}");

        let mut costs = Vec::new();
        let searched = Settings { seed, max_evaluations: Some(400), ..settings(Algorithm::Hybrid) };
        let found = solve_with(&instance, &searched, Control::new().observe(|at| costs.push(at.cost))).unwrap();
        assert_eq!((found.cost, found.evaluations), (optimum, 400));
        assert!(costs.is_sorted_by(|earlier, later| earlier > later), "{costs:?}");
    }
}

#[test]
fn dear_sites_within_a_distance_limit_are_proven_near_the_root() {
    let outcome = prove(&map(100, 1500, 1e5, [30.0, f64::INFINITY]), 1);
    assert!(outcome.nodes < 100, "{outcome:?}");
}

#[test]
fn the_first_bound_knows_what_one_more_site_under_max_open_is_worth() {
    let mut bounds = Vec::new();
    let control = Control::new().observe(|at| bounds.extend(at.lower_bound));
    let instance = map(300, 1000, 0.0, [f64::INFINITY; 2]).with_max_open(2);
    let optimum = solve_with(&instance, &settings(Algorithm::Auto), control).unwrap().cost;
    assert!(bounds[1] > 0.9 * optimum, "{bounds:?}");
}

#[test]
fn a_map_without_its_matrix_has_the_optimum_of_the_matrix() {
    let map = testing::map(360, 3000, 4000.0, &mut Random::new(7));
    let models = [
        map.clone(),
        map.clone().with_open_limits(Some(12), Some(12)),
        map.with_max_distance(130.0).with_unserved_cost(200.0).unwrap(),
    ];
    for model in models {
        let stored = Model::from(model.to_instance().unwrap())
            .with_demands((0..3000).map(|at| model.demand(at)).collect())
            .unwrap();
        let stored = model.unserved_cost().into_iter().try_fold(stored, Model::with_unserved_cost).unwrap();
        let [free, stored] =
            [model, stored].map(|model| solve_model(&model, &settings(Algorithm::Auto), Control::new()).unwrap().0);
        assert_eq!((free.cost, free.status, stored.status), (stored.cost, Status::Optimal, Status::Optimal));
    }
}

#[test]
fn with_no_time_a_large_map_still_gets_a_sensible_plan() {
    let map = testing::map(1000, 20_000, 30_000.0, &mut Random::new(8));
    for model in [map.clone(), map.with_open_limits(Some(10), Some(10))] {
        let solve = |settings| solve_model(&model, &settings, Control::new()).unwrap().0;
        let (hurried, bound) = (
            solve(Settings { time_limit: Some(0.0), ..settings(Algorithm::Auto) }),
            solve(Settings { gap: Some(1.0), ..settings(Algorithm::Auto) }),
        );
        assert!(hurried.cost < 1.2 * bound.lower_bound.unwrap(), "{hurried:?} and {bound:?}");
    }
}
