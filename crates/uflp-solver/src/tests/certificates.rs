//! The evidence for a lower bound, held against the checker.

use std::io::Cursor;

use proptest::prelude::*;
use tsa_engine::Random;
use uflp_certificate::{Checker, Problem, Row, State};
use uflp_core::{Model, SiteRule, Solution};

use super::{hard, settings};
use crate::testing::{self, Costs};
use crate::{Algorithm, Control, Outcome, Prover, Recorder, Settings, Status, solve_model};

fn with_checker<T>(model: &Model, use_it: impl FnOnce(&mut Checker<'_>) -> T) -> T {
    let service_cost = |customer, site| model.service_cost(customer, site);
    let mut problem = Problem::new(model.fixed_costs().to_vec(), model.customers(), &service_cost);
    let state = |status: &SiteRule| match status {
        SiteRule::Required => State::Open,
        SiteRule::Excluded => State::Closed,
        SiteRule::Free => State::Free,
    };
    (problem.states, problem.count) =
        (model.site_rules().iter().map(state).collect(), model.min_open()..=model.max_open());
    problem.rows =
        model.opening_rules().rows().iter().map(|it| Row { terms: it.terms().to_vec(), limits: it.limits() }).collect();
    use_it(&mut Checker::new(&problem).unwrap())
}

fn certified(model: &Model, settings: &Settings) -> Option<(Outcome, Vec<u8>)> {
    let (recorder, mut bytes) = (Recorder::new(Cursor::new(Vec::new())), Vec::new());
    let (outcome, _) = solve_model(model, settings, Control::new().record_in(recorder.clone())).ok()?;
    recorder.write(model, &outcome.solution, &mut bytes).unwrap();
    Some((outcome, bytes))
}

/// The verified bound, after making sure that it bears out all that the solver has claimed.
#[track_caller]
fn verified(model: &Model, settings: &Settings) -> Option<(Outcome, f64)> {
    let (outcome, bytes) = certified(model, settings)?;
    let (found, needed) = with_checker(model, |checker| {
        let found = checker.check(&bytes[..]).unwrap();
        (found.lower_bound, checker.proving_bound(&found.plan).unwrap())
    });
    let claimed = outcome.lower_bound.unwrap();
    // With a proof, the stated bound is the cost itself, and stands for anything within the tolerance.
    let needed = if outcome.status == Status::Optimal { needed } else { claimed - 1e-12 * claimed.abs().max(1.0) };
    assert!(found >= needed, "{found} and {needed} for {outcome:?}");
    Some((outcome, found))
}

/// For a model that has a plan. Its `optimum` is a rounded sum.
#[track_caller]
pub(super) fn assert_certified(model: &Model, seed: u64, optimum: f64) {
    let (outcome, bound) = verified(model, &Settings { seed, ..settings(Algorithm::Auto) }).unwrap();
    assert_eq!(outcome.status, Status::Optimal);
    assert!(bound <= optimum + 1e-12 * optimum.abs().max(1.0), "{bound} for {optimum}");
}

proptest! {
    #![proptest_config(testing::config(300))]

    #[test]
    fn an_unfinished_solve_has_evidence_for_its_bound(instance in testing::instances(), gap in 0.0..30.0, has_time: bool) {
        let (optimum, time_limit) = (testing::optimum(&instance), Some(if has_time { 1e6 } else { 0.0 }));
        if let Some((_, bound)) = verified(&instance.into(), &Settings { gap: Some(gap), time_limit, ..settings(Algorithm::Auto) }) {
            prop_assert!(bound <= optimum + 1e-12 * optimum.abs().max(1.0), "{bound} for {optimum}");
        }
    }
}

#[test]
fn a_deep_tree_is_the_same_on_any_number_of_threads_and_wherever_it_stops() {
    for (fraction, has_rows) in [(0.0, false), (1.0, false), (0.0, true)] {
        let model = Model::from(hard(if has_rows { 70 } else { 110 }, fraction));
        let model = if has_rows { testing::with_rows(model, &mut Random::new(2)) } else { model };
        let [one, other] =
            [1, 3].map(|it| certified(&model, &Settings { threads: Some(it), ..settings(Algorithm::Auto) }).unwrap());
        assert!(one.1 == other.1 && one.0.nodes > 100, "{:?}", one.0);
        assert_eq!(verified(&model, &settings(Algorithm::Auto)).unwrap().0.status, Status::Optimal);
        verified(&model, &Settings { max_evaluations: Some(17), ..settings(Algorithm::Auto) }).unwrap();
    }
}

#[test]
fn a_map_with_horizons_a_reach_or_unserved_demand_is_certified() {
    for seed in 0..6 {
        let model = testing::map(200, 500, 900.0, &mut Random::new(seed));
        let model = match seed % 3 {
            0 => model.with_open_limits(Some(9), Some(9)),
            1 => model.with_max_distance(220.0),
            _ => model.with_max_distance(60.0).with_unserved_cost(70.0).unwrap(),
        };
        assert_certified(&model, seed, solve_model(&model, &settings(Algorithm::Auto), Control::new()).unwrap().0.cost);
    }
}

/// Any change to the tree, with a checksum to match.
#[test]
fn no_forgery_vouches_for_more_than_the_optimum() {
    let (mut accepted, mut weakened) = (0, 0);
    for seed in 0..40 {
        let random = &mut Random::new(seed);
        let model = if seed % 2 == 0 { hard(11, 0.0) } else { testing::instance(Costs::Whole, 10, 20, random) }.into();
        let model = if seed % 4 < 2 { testing::with_rows(model, random) } else { model };
        let Some((outcome, bytes)) = certified(&model, &settings(Algorithm::Auto)) else { continue };
        with_checker(&model, |checker| {
            for _ in 0..500 {
                let mut forged = bytes[..bytes.len() - 4].to_vec();
                let (at, site) = (12 + random.below(forged.len() - 12), random.below(10) as u8);
                match random.below(4) {
                    0 => _ = forged.remove(at),
                    1 => forged[at] = random.word() as u8,
                    2 => _ = forged.splice(at..at, [2, 2 * site + random.below(2) as u8]),
                    _ => _ = forged.splice(at..at, [1, site, 0]),
                }
                forged.extend(crc32fast::hash(&forged).to_le_bytes());
                if let Ok(found) = checker.check(&forged[..]) {
                    assert!(found.lower_bound <= outcome.cost, "seed {seed}");
                    (accepted, weakened) = (accepted + 1, weakened + usize::from(found.lower_bound < outcome.cost));
                }
            }
        });
    }
    assert!(accepted > 2000 && weakened > 300, "{accepted} and {weakened}");
}

#[test]
fn the_estimate_of_a_proofs_work_is_near_the_truth() {
    let model = Model::from(hard(130, 0.0));
    let plan: Solution = solve_model(&model, &settings(Algorithm::Auto), Control::new()).unwrap().0.solution;
    let (prover, never) = (Prover::new(&model, &plan, 0.0).unwrap(), testing::never());
    let mut exploration = prover.explore(model.site_rules(), &plan, u64::MAX, &never);
    let found = with_checker(&model, |checker| checker.check(&mut exploration).unwrap());
    assert_eq!(found.lower_bound, model.cheapest_cost(&plan));
    let root = [(model.site_rules().to_vec(), 0.97 * found.lower_bound)];
    let estimate = (0..8).map(|seed| prover.estimate_work(&root, &plan, seed, &never).unwrap()).sum::<f64>() / 8.0;
    assert!((0.7..1.4).contains(&(estimate / exploration.work() as f64)), "{estimate} for {}", exploration.work());
}
