//! Least loads and cover by several sites, on three sites and three customers along a line.

use uflp_core::{Infeasibility, Metric, Model, ModelError, Objective, Pairs, Plan, Solution, Sourcing, Violation};

fn line() -> Model {
    let points = |xs: [f64; 3]| xs.map(|x| [x, 0.0]);
    let pairs = Pairs::from_points(Metric::Plane, &points([0.0, 4.0, 20.0]), &points([0.0, 1.0, 19.0])).unwrap();
    Model::new(vec![0.0; 3], pairs).unwrap().with_demands(vec![2.0, 3.0, 4.0]).unwrap()
}

fn open(sites: &[usize]) -> Solution {
    Solution::from_open(3, sites.iter().copied())
}

#[test]
fn only_an_open_site_needs_its_least_load() {
    assert_eq!(line().with_min_loads(vec![1.0; 3]), Err(ModelError::MinLoadWithoutSourcing));
    let model = line().with_capacities(vec![f64::INFINITY; 3], Sourcing::Single).unwrap();
    assert!(matches!(model.clone().with_min_loads(vec![1.0, -1.0, 1.0]), Err(ModelError::MinLoad { site: 1, .. })));
    let model = model.with_min_loads(vec![5.0, 3.0, 4.0]).unwrap();
    assert_eq!(model.check(&Plan::new(open(&[0, 2]), [0, 0, 2])), Ok(()));
    assert!(matches!(model.check(&Plan::new(open(&[0, 2]), [0, 2, 2])), Err(Violation::Underloaded { site: 0, .. })));
    let idle = Plan::new(open(&[0, 1, 2]), [0, 0, 2]);
    assert!(matches!(model.check(&idle), Err(Violation::Underloaded { site: 1, .. })));
}

#[test]
fn a_customer_is_served_only_with_enough_sites_in_reach() {
    assert_eq!(line().with_cover_times(0), Err(ModelError::CoverTimes(0)));
    let model = line().with_max_distance(5.0).with_cover_times(2).unwrap();
    assert_eq!(model.check_feasible(), Err(Infeasibility::Unreachable { customers: vec![2] }));
    let model = model.with_objective(Objective::Uncovered).unwrap();
    let served = Plan::new(open(&[0, 1, 2]), [0, 0, 2]);
    assert!(matches!(model.check(&served), Err(Violation::TooFewInReach { customer: 2, .. })));
    assert_eq!(model.value(&model.cheapest_plan(open(&[0, 2]))), 9.0);

    // Site 1 serves nobody, but it is the second cover of two customers.
    let mut plan = model.cheapest_plan(open(&[0, 1, 2]));
    model.close_idle_sites(&mut plan);
    assert_eq!((plan.solution(), model.value(&plan), model.check(&plan)), (&open(&[0, 1]), 4.0, Ok(())));
}

#[test]
fn the_radius_takes_in_every_site_that_is_needed() {
    let model = line().with_cover_times(2).unwrap().with_objective(Objective::Farthest).unwrap();
    assert_eq!(model.value(&model.cheapest_plan(open(&[0, 2]))), 20.0);
    let mut plan = model.cheapest_plan(open(&[0, 1, 2]));
    model.close_idle_sites(&mut plan);
    assert_eq!(model.value(&plan), 15.0);
}
