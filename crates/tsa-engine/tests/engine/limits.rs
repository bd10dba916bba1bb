//! Counting, stopping, observing and refusing.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tsa_engine::{Binary, Bits, Control, Settings, SettingsError, StopReason, minimize_binary, minimize_continuous};

use crate::{VERSIONS, rugged, settings};

#[test]
fn the_budget_is_exact_even_in_mid_iteration() {
    for (version, budget) in VERSIONS.into_iter().flat_map(|version| [40, 41, 47, 1003].map(|budget| (version, budget)))
    {
        let (mut calls, mut least) = (0, f64::INFINITY);
        let objective = |bits: &Bits| {
            (calls, least) = (calls + 1, least.min(rugged(bits)));
            rugged(bits)
        };
        let settings = settings(|settings| settings.max_evaluations = Some(budget));
        let outcome = minimize_binary(version, 70, objective, &settings, Control::new()).unwrap();
        assert_eq!((calls, outcome.evaluations, outcome.stopped_by), (budget, budget, StopReason::Evaluations));
        assert_eq!((outcome.cost, rugged(&outcome.best)), (least, least));
    }
}

#[test]
fn observers_see_each_improvement_and_a_target_stops_at_once() {
    for version in VERSIONS {
        let mut seen = Vec::new();
        let control = Control::new().observe(|found| seen.push((found.evaluations, found.cost)));
        let settings = settings(|settings| settings.target = Some(-90.0));
        let outcome = minimize_binary(version, 40, rugged, &settings, control).unwrap();
        assert_eq!(outcome.stopped_by, StopReason::Target);
        assert_eq!(seen.last(), Some(&(outcome.evaluations, outcome.cost)));
        assert!(seen.windows(2).all(|pair| pair[0].0 < pair[1].0 && pair[0].1 > pair[1].1 && pair[0].1 > -90.0));
    }
}

#[test]
fn a_spent_clock_or_a_raised_flag_stops_with_a_result() {
    let no_time = settings(|settings| settings.time_limit = Some(Duration::ZERO));
    let outcome = minimize_binary(Binary::Modulo, 9, rugged, &no_time, Control::new()).unwrap();
    assert_eq!((outcome.stopped_by, outcome.evaluations), (StopReason::Time, 1));

    let (flag, mut calls) = (Arc::new(AtomicBool::new(false)), 0);
    let objective = |bits: &Bits| {
        calls += 1;
        flag.store(calls == 123, Ordering::Relaxed);
        rugged(bits)
    };
    let outcome =
        minimize_binary(Binary::Xor, 9, objective, &Settings::default(), Control::new().cancel_on(flag.clone()))
            .unwrap();
    assert_eq!((outcome.stopped_by, outcome.evaluations), (StopReason::Cancelled, 123));
}

#[test]
fn answering_with_the_cutoff_changes_nothing() {
    for version in VERSIONS {
        let settings = settings(|settings| settings.max_evaluations = Some(3000));
        let exact = minimize_binary(version, 70, rugged, &settings, Control::new()).unwrap();
        let bounded = |bits: &Bits, cutoff: f64| rugged(bits).min(cutoff);
        let cut = tsa_engine::minimize_binary_with_cutoff(version, 70, bounded, &settings, Control::new()).unwrap();
        assert_eq!((cut.best, cut.cost), (exact.best, exact.cost));
    }
}

#[test]
fn nan_never_becomes_the_best_cost() {
    let objective = |bits: &Bits| if bits[0] { f64::NAN } else { rugged(bits) };
    for version in VERSIONS {
        let settings = settings(|settings| settings.max_evaluations = Some(500));
        let outcome = minimize_binary(version, 30, objective, &settings, Control::new()).unwrap();
        assert!(outcome.cost.is_finite() && !outcome.best[0]);
    }
}

#[test]
fn bad_settings_are_refused() {
    let refusal = |settings| minimize_binary(Binary::Modulo, 5, rugged, &settings, Control::new()).unwrap_err();
    assert_eq!(refusal(settings(|s| s.max_evaluations = Some(39))), SettingsError::Budget { budget: 39, trees: 40 });
    assert_eq!(refusal(settings(|s| s.trees = Some(1))), SettingsError::Trees(1));
    assert_eq!(refusal(settings(|s| s.search_tendency = Some(2.0))), SettingsError::SearchTendency(2.0));
    assert!(matches!(refusal(settings(|s| s.target = Some(f64::NAN))), SettingsError::Target(_)));
    assert!(matches!(
        refusal(settings(|s| s.step_range = [1.0, 0.0])),
        SettingsError::Range { name: "step_range", .. }
    ));
    let continuous = |bounds| minimize_continuous(bounds, |_| 0.0, &Settings::default(), Control::new()).unwrap_err();
    assert_eq!(continuous(&[]), SettingsError::NoDimensions);
    assert!(matches!(continuous(&[[0.0, f64::INFINITY]]), SettingsError::Range { .. }));
}

#[test]
fn continuous_points_stay_within_their_own_bounds() {
    let bounds = [[0.0, 1.0], [-7.0, -3.0], [5.0, 5.0], [0.1, 1e6], [-1.0, 2.0]];
    let objective = |point: &[f64]| {
        assert!(point.iter().zip(bounds).all(|(value, [low, high])| (low..=high).contains(value)), "{point:?}");
        point.iter().sum()
    };
    let outcome = minimize_continuous(&bounds, objective, &Settings::default(), Control::new()).unwrap();
    assert_eq!(outcome.best, bounds.map(|[low, _]| low));
}

#[test]
fn adaptive_ends_once_a_small_space_is_exhausted() {
    for dimensions in [1, 2, 5, 12] {
        let mut priced = HashSet::new();
        let objective = |bits: &Bits| {
            priced.insert(bits.as_raw_slice()[0]);
            rugged(bits)
        };
        let unlimited = settings(|settings| settings.max_evaluations = None);
        let outcome = minimize_binary(Binary::Adaptive, dimensions, objective, &unlimited, Control::new()).unwrap();
        assert_eq!((outcome.stopped_by, priced.len()), (StopReason::Exhausted, 1 << dimensions));
        assert!(
            outcome.evaluations <= (1 << dimensions) * 21 / 20 + 12,
            "only returning winners and the last iteration repeat"
        );
    }
}

#[test]
fn memory_does_not_grow_with_the_budget() {
    for version in VERSIONS {
        let [short, long] = [20_000, 200_000].map(|budget| {
            let settings = settings(|settings| settings.max_evaluations = Some(budget));
            let ones = |bits: &Bits| f64::from(bits.as_raw_slice()[0].count_ones());
            allocation_counter::measure(|| drop(minimize_binary(version, 50, ones, &settings, Control::new())))
        });
        assert!(long.bytes_max <= short.bytes_max + 1024, "{version:?}: {short:?} {long:?}");
        // Only planting and a new best tree allocate.
        assert!(long.count_total < if version == Binary::Adaptive { 10_000 } else { 400 }, "{version:?}: {long:?}");
    }
}

#[test]
fn seeded_runs_of_the_published_variants_stay_as_released() {
    let found = VERSIONS[1..].iter().map(|&version| {
        let settings = settings(|settings| settings.max_evaluations = Some(2000));
        minimize_binary(version, 64, rugged, &settings, Control::new()).unwrap().best.as_raw_slice()[0]
    });
    assert_eq!(
        found.collect::<Vec<_>>(),
        [14011158042304128655, 14874249094124869287, 5183554787654532731, 17270137711565832111, 15808760106945942699]
    );
}
