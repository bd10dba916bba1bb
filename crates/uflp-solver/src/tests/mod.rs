//! Whole solves.

mod capacities;
mod certificates;
mod cuts;
mod hubs;
mod large;
mod maps;
mod memory;
mod questions;
mod rows;
mod service;
mod sweeps;
mod tolerance;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fearless_simd::Level;
use proptest::prelude::*;
use tsa_engine::Random;
use uflp_core::{Instance, Model, SiteRule};

use crate::outcome::Finding;
use crate::portfolio::Job;
use crate::testing::{self, Costs, is_optimal, optimum};
use crate::{
    Algorithm, Control, Outcome, Settings, SettingsError, SolveError, Status, StopReason, first_plan, portfolio, solve,
    solve_with,
};

fn settings(algorithm: Algorithm) -> Settings {
    Settings {
        algorithm,
        threads: Some(1),
        time_limit: (algorithm == Algorithm::Auto).then_some(1e6),
        ..Settings::default()
    }
}

/// What the main loop finds, before its bound is held to its cost.
fn find(instance: &Instance, settings: &Settings, level: Level, mut control: Control<'_>) -> Finding {
    portfolio::run(Job { level, ..Job::new(&instance.clone().into(), settings) }, &mut control).unwrap()
}

/// Koerkel-Ghosh costs, whose relaxation is weak.
fn hard(size: usize, fraction: f64) -> Instance {
    let mut random = Random::new(5);
    let mut costs = |count| (0..count).map(|_| (1000 + random.below(1001)) as f64 + fraction * random.unit()).collect();
    Instance::new(costs(size), costs(size * size)).unwrap()
}

proptest! {
    #![proptest_config(testing::config(1000))]

    #[test]
    fn auto_proves_the_optimum_or_that_there_is_no_plan(instance in testing::instances(), seed: u64) {
        let optimum = optimum(&instance);
        match solve(&instance, &Settings { seed, ..settings(Algorithm::Auto) }) {
            Ok(outcome) => {
                prop_assert_eq!((outcome.status, outcome.stopped_by), (Status::Optimal, StopReason::Proof));
                prop_assert!(is_optimal(&instance, outcome.cost, optimum), "{} for {optimum}", outcome.cost);
                prop_assert!(outcome.lower_bound.unwrap() <= optimum && outcome.gap_percent().unwrap() <= 1e-7);
                certificates::assert_certified(&instance.clone().into(), seed, optimum);
            }
            Err(SolveError::Uncoverable { unserved, .. }) => prop_assert!(optimum.is_infinite() && !unserved.is_empty()),
            Err(error) => prop_assert!(false, "{error}"),
        }
    }

    #[test]
    fn an_exhausted_branch_and_bound_ends_the_run(instance in testing::instances(), gap in prop::sample::select(&[0.0, 1e-12, 1e-7, 100.0][..])) {
        // With no node left, only the search could spend this budget.
        let settings = Settings { gap: Some(gap), max_evaluations: Some(100_000), ..settings(Algorithm::Auto) };
        let found = find(&instance, &settings, Level::new(), Control::new());
        prop_assert!(matches!(found.stopped_by, StopReason::Proof | StopReason::Gap), "{}", found.stopped_by);
    }

    #[test]
    fn a_gap_that_is_asked_for_is_really_met(instance in testing::instances(), gap in 0.0..30.0) {
        let optimum = optimum(&instance);
        if optimum.is_finite() {
            let outcome = solve(&instance, &Settings { gap: Some(gap), ..settings(Algorithm::Auto) }).unwrap();
            prop_assert!(outcome.lower_bound.unwrap() <= optimum && outcome.gap_percent().unwrap() <= gap.max(1e-7));
            prop_assert!(outcome.status == Status::Feasible || is_optimal(&instance, outcome.cost, optimum));
        }
    }

    #[test]
    fn hybrid_finds_the_optimum_of_a_small_instance(instance in testing::instances()) {
        let optimum = optimum(&instance);
        let outcome = solve(&instance, &Settings { max_evaluations: Some(200), ..settings(Algorithm::Hybrid) });
        let cost = outcome.map_or(f64::INFINITY, |outcome| outcome.cost);
        prop_assert!(is_optimal(&instance, cost, optimum), "{cost} for {optimum}");
    }

    #[test]
    fn the_plan_and_bound_for_no_time_are_valid(instance in testing::instances()) {
        let model = Model::from(instance.clone());
        prop_assert!(first_plan::bound(&model) <= optimum(&instance));
        let may_miss = instance.max_open() < instance.sites() && instance.rows().flatten().any(|cost| cost.is_infinite());
        match instance.check(&first_plan::plan(&model)) {
            Err(uflp_core::Violation::Unserved { .. }) if may_miss => {}
            verdict => prop_assert_eq!(verdict, Ok(())),
        }
    }

    #[test]
    fn a_black_box_respects_a_rule_or_refuses_it(instance in testing::instances(), algorithm in prop::sample::select(&Algorithm::ALL[2..])) {
        let is_limited = instance.min_open() > 1 || instance.max_open() < instance.sites();
        match solve(&instance, &Settings { max_evaluations: Some(100), ..settings(algorithm) }) {
            Ok(outcome) => prop_assert!(!is_limited && instance.check(&outcome.solution).is_ok() && outcome.lower_bound.is_none()),
            Err(error) => prop_assert!(is_limited && error.to_string().contains(algorithm.name()), "{error}"),
        }
    }
}

/// A bound is reported as no more than the plan's cost, so one that is too high shows only while the plan is not optimal.
/// These instances are too large for the first local search to solve, and without hints its plan stands until the root's
/// bound has converged.
#[test]
fn no_bound_passes_the_optimum_while_the_plan_is_still_worse() {
    let mut telling = 0;
    for (seed, costs) in
        (0..72).zip([Costs::Negative, Costs::Tenths, Costs::Negative, Costs::Whole].into_iter().cycle())
    {
        let random = &mut Random::new(seed);
        let blocks: Vec<Instance> = (0..40).map(|_| testing::instance(costs, 6, 6, random)).collect();
        let (instance, optimum) = testing::side_by_side(&blocks, f64::INFINITY);
        let mut reports = Vec::new();
        let settings =
            Settings { max_evaluations: Some(16), without: Some(crate::Heuristic::Hints), ..settings(Algorithm::Auto) };
        find(&instance, &settings, Level::new(), Control::new().observe(|at| reports.push(*at)));
        // The blocks' optima are added up in another order.
        let (noise, near) = (1e-12 * optimum.abs(), 1e-4 * optimum.abs());
        assert!(
            reports.iter().all(|at| at.lower_bound <= Some(optimum + noise)),
            "seed {seed}: {reports:?} for {optimum}"
        );
        telling += usize::from(
            reports.iter().any(|at| at.cost > optimum + 1e3 * noise && at.lower_bound > Some(optimum - near)),
        );
    }
    assert!(telling >= 5, "only {telling} runs would have shown a bound that is too high by 0.01%");
}

#[test]
fn threads_and_vector_width_change_nothing() {
    for (fraction, algorithm) in
        [(0.0, Algorithm::Auto), (1.0, Algorithm::Auto), (0.0, Algorithm::Hybrid), (1.0, Algorithm::Hybrid)]
    {
        let instance = hard(110, fraction);
        let runs = [(1, Level::new()), (2, Level::new()), (5, Level::baseline())].map(|(threads, level)| {
            let mut trace = Vec::new();
            let settings = Settings { threads: Some(threads), max_evaluations: Some(300), ..settings(algorithm) };
            let control = Control::new().observe(|at| trace.push((at.cost, at.lower_bound, at.evaluations)));
            let found = find(&instance, &settings, level, control);
            assert!(if algorithm == Algorithm::Auto { found.nodes > 100 } else { found.evaluations == 300 });
            (found.solution, found.evaluations, found.nodes, trace)
        });
        assert!(runs[0] == runs[1] && runs[0] == runs[2]);
    }
}

#[test]
fn no_time_at_all_still_gives_a_valid_plan() {
    for (size, &algorithm) in
        [30, 400].into_iter().flat_map(|size| Algorithm::ALL.iter().map(move |algorithm| (size, algorithm)))
    {
        let instance = hard(size, 1.0);
        let outcome = solve(&instance, &Settings { time_limit: Some(0.0), ..settings(algorithm) }).unwrap();
        assert_eq!((outcome.stopped_by, outcome.status), (StopReason::Time, Status::Feasible));
        assert_eq!(outcome.lower_bound.is_some_and(|bound| bound < outcome.cost), algorithm == Algorithm::Auto);
    }
}

#[test]
fn cancelling_in_mid_proof_keeps_a_valid_and_rising_bound() {
    let instance = hard(130, 0.0);
    let mut bounds = Vec::new();
    let control = Control::new().observe(|at| bounds.extend(at.lower_bound));
    let Outcome { cost: optimum, .. } = solve_with(&instance, &settings(Algorithm::Auto), control).unwrap();
    assert!(bounds.is_sorted() && bounds.len() > 8 && bounds.last() == Some(&optimum));

    let flag = Arc::new(AtomicBool::new(false));
    let control = Control::new()
        .cancel_on(flag.clone())
        .observe(|at| flag.store(at.lower_bound > Some(bounds[bounds.len() - 4]), Ordering::Relaxed));
    let outcome = solve_with(&instance, &settings(Algorithm::Auto), control).unwrap();
    assert_eq!((outcome.stopped_by, outcome.status), (StopReason::Cancelled, Status::Feasible));
    assert!(outcome.nodes > 1 && outcome.lower_bound.unwrap() < optimum);
}

#[test]
fn hybrid_stops_by_itself_or_at_a_target() {
    for costs in [Costs::Whole, Costs::Negative, Costs::Wide] {
        let instance = testing::instance(costs, 16, 50, &mut Random::new(3));
        let stalled = solve(&instance, &settings(Algorithm::Hybrid)).unwrap();
        assert_eq!(stalled.stopped_by, StopReason::Stalled);
        let hit = solve(&instance, &Settings { target: Some(stalled.cost), ..settings(Algorithm::Hybrid) }).unwrap();
        assert_eq!(hit.stopped_by, StopReason::Target);
    }
}

#[test]
fn a_walk_ends_where_a_ceiling_rounds_below_its_fallback() {
    // Large service costs beside small fixed ones make `cost + fixed` round, so most ceilings here do.
    let mut random = Random::new(1);
    let fixed = (0..16).map(|_| 0.1 + random.unit()).collect();
    let instance = Instance::new(fixed, (0..16 * 12).map(|_| 1e6 + random.unit() * 9.0).collect()).unwrap();
    let outcome = solve(&instance, &Settings { max_evaluations: Some(2000), ..settings(Algorithm::Hybrid) }).unwrap();
    assert!(is_optimal(&instance, outcome.cost, optimum(&instance)));
}

#[test]
fn bad_settings_and_impossible_rules_are_refused() {
    let instance = hard(3, 0.0);
    let refusal = |settings| solve(&instance, &settings).unwrap_err();
    assert_eq!(refusal(Settings { threads: Some(0), ..Settings::default() }), SettingsError::Threads(0).into());
    assert_eq!(refusal(Settings { gap: Some(-1.0), ..Settings::default() }), SettingsError::Gap(-1.0).into());
    assert!(
        refusal(Settings { time_limit: Some(f64::NAN), ..Settings::default() })
            .to_string()
            .contains("time_limit is NaN")
    );
    let closed = instance.clone().with_site_rules(vec![SiteRule::Excluded; 3]).unwrap();
    assert!(matches!(solve(&closed, &Settings::default()), Err(SolveError::Infeasible(_))));
}
