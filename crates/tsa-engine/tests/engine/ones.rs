//! `adaptive` with a limit on the number of ones.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use tsa_engine::{
    Binary, Bits, Control, Outcome, Settings, SettingsError, StopReason, in_parallel, minimize_binary_from,
    minimize_binary_with_cutoff, minimize_continuous,
};

use crate::{VERSIONS, rugged, settings};

fn limited(ones: &RangeInclusive<usize>, budget: u64) -> Settings {
    settings(|settings| (settings.ones, settings.max_evaluations) = (Some(ones.clone()), Some(budget)))
}

/// The outcome, and every vector that was priced.
fn watch(
    dimensions: usize,
    starts: &[Bits],
    cost: fn(&Bits) -> f64,
    settings: &Settings,
) -> Result<(Outcome<Bits>, Vec<Bits>), SettingsError> {
    let mut seen = Vec::new();
    let objective = |bits: &Bits| {
        seen.push(bits.clone());
        cost(bits)
    };
    let outcome = minimize_binary_from(Binary::Adaptive, dimensions, starts, objective, settings, Control::new())?;
    Ok((outcome, seen))
}

/// Neighbours that differ, which gives a survey links to find.
fn chain(bits: &Bits) -> f64 {
    bits.windows(2).filter(|pair| pair[0] != pair[1]).count() as f64
}

#[test]
fn no_vector_outside_the_range_is_priced() {
    let costs: [fn(&Bits) -> f64; 5] =
        [rugged, chain, |_| 0.0, |_| f64::NAN, |bits| if bits[3] { f64::INFINITY } else { -chain(bits) }];
    for ones in [9..=9, 35..=35, 64..=64, 0..=12, 58..=70, 30..=33, 1..=70, 0..=69, 12..=55, 50..=usize::MAX] {
        for cost in costs {
            let (outcome, seen) = watch(70, &[], cost, &limited(&ones, 5000)).unwrap();
            assert_eq!((outcome.evaluations, seen.len()), (5000, 5000));
            assert!(seen.iter().all(|bits| ones.contains(&bits.count_ones())), "{ones:?}");
        }
    }
}

#[test]
fn a_small_space_is_exhausted_however_long_its_vectors() {
    let spaces = [
        (1, 1..=1, 1),
        (200, 0..=0, 1),
        (200, 200..=200, 1),
        (200, 1..=1, 200),
        (70, 68..=70, 2486),
        (12, 3..=7, 3223),
    ];
    for (dimensions, ones, vectors) in spaces {
        let settings = settings(|settings| (settings.ones, settings.max_evaluations) = (Some(ones.clone()), None));
        let (outcome, seen) = watch(dimensions, &[], rugged, &settings).unwrap();
        assert_eq!((outcome.stopped_by, seen.iter().collect::<HashSet<_>>().len()), (StopReason::Exhausted, vectors));
        assert!(seen.iter().all(|bits| ones.contains(&bits.count_ones())));
        // The last batch may be filled up with known vectors, and earlier winners are priced again.
        assert!(seen.len() <= vectors + vectors / 100 + 12, "{ones:?}: {}", seen.len());
    }
}

#[test]
fn the_best_count_is_found_at_either_end_and_inside() {
    // Of 100 bits, 30 gain and 70 lose, each by another amount.
    let linear = |bits: &Bits| bits.iter_ones().map(|position| (position * 37 % 100) as f64 - 29.5).sum();
    for (ones, count) in [(10..=10, 10), (0..=10, 10), (20..=40, 30), (1..=100, 30), (80..=100, 80)] {
        let mut settings = limited(&ones, 4000);
        settings.target = Some((0..count).map(|rank| f64::from(rank) - 29.5).sum());
        assert_eq!(watch(100, &[], linear, &settings).unwrap().0.stopped_by, StopReason::Target, "{ones:?}");
    }
}

#[test]
fn workers_and_cutoffs_give_the_plain_search() {
    let settings = limited(&(5..=8), 1500);
    let checked = |bits: &Bits| {
        assert!((5..=8).contains(&bits.count_ones()));
        rugged(bits)
    };
    let plain = watch(70, &[], rugged, &settings).unwrap().0;
    let shared = minimize_binary_from(Binary::Adaptive, 70, &[], in_parallel(2, checked), &settings, Control::new());
    let cut = |bits: &Bits, cutoff: f64| checked(bits).min(cutoff);
    let cut = minimize_binary_with_cutoff(Binary::Adaptive, 70, cut, &settings, Control::new());
    assert!(shared.unwrap().best == plain.best && cut.unwrap().best == plain.best);
}

#[test]
fn a_range_of_all_counts_changes_nothing() {
    let free = settings(|settings| settings.max_evaluations = Some(2000));
    let [free, wide] = [free, limited(&(0..=99), 2000)].map(|settings| watch(70, &[], chain, &settings).unwrap().1);
    assert_eq!(free, wide);
}

#[test]
fn a_start_is_priced_first_or_refused() {
    let starts = [3, 5].map(|count| (0..40).map(|position| position < count).collect::<Bits>());
    assert_eq!(watch(40, &starts, rugged, &limited(&(3..=5), 50)).unwrap().1[..2], starts);
    let error = watch(40, &starts, rugged, &limited(&(3..=4), 50)).unwrap_err();
    assert_eq!(error, SettingsError::StartOnes { start: 1, ones: 5, fewest: 3, most: 4 });
}

#[test]
fn impossible_ranges_and_other_searches_are_refused() {
    let error = |fewest, most| watch(10, &[], rugged, &limited(&(fewest..=most), 50)).unwrap_err();
    assert_eq!(error(4, 3), SettingsError::OnesEmpty { fewest: 4, most: 3 });
    assert_eq!(error(11, 12), SettingsError::OnesPastDimensions { fewest: 11, dimensions: 10 });
    let settings = limited(&(2..=3), 50);
    for version in VERSIONS.into_iter().filter(|&version| version != Binary::Adaptive) {
        let outcome = minimize_binary_from(version, 10, &[], rugged, &settings, Control::new());
        assert_eq!(outcome.unwrap_err(), SettingsError::OnesUnsupported);
    }
    let outcome = minimize_continuous(&[[0.0, 1.0]], |point| point[0], &settings, Control::new());
    assert_eq!(outcome.unwrap_err(), SettingsError::OnesUnsupported);
}
