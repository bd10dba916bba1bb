//! What `optimal` allows where costs are of very different sizes.

use tsa_engine::Random;
use uflp_core::{Instance, SiteRule};

use super::{hard, settings};
use crate::testing::optimum;
use crate::{Algorithm, Settings, Status, solve};

#[test]
fn whole_numbers_stay_exact_beside_a_huge_stand_in() {
    for seed in 0..400 {
        let mut random = Random::new(seed);
        let fixed = (0..12).map(|_| 1e10 + random.below(20) as f64).collect();
        let service = (0..12 * 20).map(|_| if random.chance(0.1) { 1e14 } else { random.below(20) as f64 }).collect();
        let instance = Instance::new(fixed, service).unwrap().with_min_open(5).with_max_open(5);
        assert_eq!(solve(&instance, &settings(Algorithm::Auto)).unwrap().cost, optimum(&instance), "seed {seed}");
    }
}

#[test]
fn a_dear_required_site_does_not_widen_the_tolerance() {
    let plain = hard(60, 1.0);
    let with_first_at = |cost| {
        let (mut fixed, mut rules) = (plain.fixed_costs().to_vec(), vec![SiteRule::Free; 60]);
        (fixed[0], rules[0]) = (cost, SiteRule::Required);
        let instance = Instance::from_rows(fixed, plain.rows()).unwrap().with_site_rules(rules).unwrap();
        solve(&instance, &settings(Algorithm::Auto)).unwrap()
    };
    let (free, dear) = (with_first_at(0.0), with_first_at(1e12));
    assert_eq!(dear.solution, free.solution);
    assert!(dear.cost - dear.lower_bound.unwrap() < 0.1, "{dear:?}");
}

#[test]
fn costs_that_cancel_to_nothing_are_proven_at_the_root() {
    // Every site serves everyone alike, so all 2^60 plans tie.
    let rows = (0..10).map(|customer| [if customer % 2 == 0 { 0.25 } else { -0.25 }; 60]);
    let instance = Instance::from_rows(vec![0.0; 60], rows).unwrap();
    let outcome = solve(&instance, &Settings { max_evaluations: Some(100), ..settings(Algorithm::Auto) }).unwrap();
    assert_eq!((outcome.cost, outcome.status, outcome.nodes), (0.0, Status::Optimal, 1));
}
