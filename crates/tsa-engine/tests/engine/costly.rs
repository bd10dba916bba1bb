//! Batches, threads and given starts.

use std::collections::HashSet;
use std::sync::Mutex;

use tsa_engine::{
    Binary, Bits, Control, Objective, Outcome, Settings, SettingsError, StopReason, in_batches, in_parallel,
    minimize_binary_from, minimize_continuous_from,
};

use crate::{VERSIONS, rugged, settings};

fn search(version: Binary, starts: &[Bits], objective: impl Objective<Bits>, settings: &Settings) -> (Bits, f64, u64) {
    let Outcome { best, cost, evaluations, .. } =
        minimize_binary_from(version, 70, starts, objective, settings, Control::new()).unwrap();
    (best, cost, evaluations)
}

/// Each type of objective compiles every variant afresh, so the tests keep to one of each kind.
fn alone(objective: &mut dyn FnMut(&Bits) -> f64) -> impl Objective<Bits> {
    objective
}

fn batched<'a>(objective: &'a mut dyn FnMut(&[&Bits]) -> Vec<f64>) -> impl Objective<Bits> + 'a {
    in_batches(objective)
}

fn shared(workers: usize, objective: &(dyn Fn(&Bits) -> f64 + Sync)) -> impl Objective<Bits> {
    in_parallel(workers, objective)
}

fn budget(evaluations: u64) -> Settings {
    settings(|settings| settings.max_evaluations = Some(evaluations))
}

fn bowl(point: &[f64]) -> f64 {
    point.iter().map(|value| (value - 1.0).powi(2)).sum()
}

#[test]
fn batches_hold_the_vectors_of_the_plain_search_in_its_order() {
    for version in VERSIONS {
        let (mut vectors, mut batches) = (Vec::new(), Vec::new());
        let mut plain = |bits: &Bits| {
            vectors.push(bits.clone());
            rugged(bits)
        };
        let plain = search(version, &[], alone(&mut plain), &budget(3001));
        let mut objective = |batch: &[&Bits]| {
            batches.push(batch.iter().map(|&bits| bits.clone()).collect::<Vec<_>>());
            batch.iter().map(|bits| rugged(bits)).collect()
        };
        assert_eq!(search(version, &[], batched(&mut objective), &budget(3001)), plain);
        assert_eq!(batches.concat(), vectors);
        assert!(batches.len() < 3001 / 6, "{version:?}");
    }
}

#[test]
fn any_number_of_workers_gives_the_same_result_and_counts_every_call() {
    for version in VERSIONS {
        let results = [1, 2, 5, 0].map(|workers| {
            let calls = Mutex::new(Vec::new());
            let objective = |bits: &Bits| {
                calls.lock().unwrap().push(rugged(bits));
                rugged(bits)
            };
            let settings = settings(|settings| settings.target = Some(-120.0));
            let result = search(version, &[], shared(workers, &objective), &settings);
            let calls = calls.into_inner().unwrap();
            assert_eq!((result.1, result.2), (calls.iter().copied().fold(0.0, f64::min), calls.len() as u64));
            result
        });
        assert!(results[0].1 <= -120.0 && results.iter().all(|result| *result == results[0]), "{version:?}");
    }
    let [one, three] = [1, 3].map(|workers| {
        minimize_continuous_from(&[[-5.0, 5.0]; 3], &[], in_parallel(workers, bowl), &budget(900), Control::new())
    });
    assert_eq!(one.unwrap().best, three.unwrap().best);
}

#[test]
fn workers_share_a_batch() {
    let threads = Mutex::new(HashSet::new());
    let objective = |bits: &Bits| {
        threads.lock().unwrap().insert(std::thread::current().id());
        std::thread::sleep(std::time::Duration::from_millis(1));
        rugged(bits)
    };
    search(Binary::Adaptive, &[], shared(3, &objective), &budget(300));
    assert_eq!(threads.into_inner().unwrap().len(), 3);
}

#[test]
#[should_panic(expected = "gave 1 costs for 40 vectors")]
fn a_batch_of_too_few_costs_is_not_taken() {
    search(Binary::Xor, &[], batched(&mut |_| vec![0.0]), &Settings::default());
}

#[test]
fn starts_are_priced_first_however_many_and_however_stored() {
    let long: Bits = (0..200).map(|position| position % 3 == 0).collect();
    // These begin in the middle of a word, and have ones past their ends.
    let starts: Vec<Bits> = (0..50).map(|first| long[first..first + 70].to_bitvec()).collect();
    for (version, count) in VERSIONS.into_iter().flat_map(|version| [(version, 1), (version, 50)]) {
        let mut seen = Vec::new();
        let mut objective = |bits: &Bits| {
            assert_eq!(
                bits.as_raw_slice().iter().map(|word| word.count_ones() as usize).sum::<usize>(),
                bits.count_ones()
            );
            seen.push(bits.clone());
            rugged(bits)
        };
        assert_eq!(search(version, &starts[..count], alone(&mut objective), &budget(200)).2, 200);
        assert_eq!(seen[..count], starts[..count]);
    }
}

#[test]
fn seeds_grow_from_a_start() {
    let goal: Bits = (0..70).map(|position| position % 5 < 2).collect();
    let distance = |bits: &Bits| (bits.clone() ^ &goal).count_ones() as f64;
    // Beyond 5 bits from the goal nothing shows the way.
    let mut needle = |bits: &Bits| distance(bits).min(6.0);
    let near =
        |first: usize| goal.iter().enumerate().map(|(at, bit)| *bit ^ (first..first + 3).contains(&at)).collect();
    let starts: Vec<Bits> = (0..40).map(near).collect();
    for version in [Binary::Adaptive, Binary::Simlogic] {
        let settings = budget(8000);
        let [cold, warm] = [&[][..], &starts].map(|starts| search(version, starts, alone(&mut needle), &settings).1);
        assert!(cold == 6.0 && warm < 3.0, "{version:?}: {cold} {warm}");
    }
}

#[test]
fn a_start_can_meet_the_target_and_a_bad_one_is_refused() {
    let settings = settings(|settings| settings.target = Some(0.0));
    let from =
        |starts: &[Vec<f64>]| minimize_continuous_from(&[[-5.0, 5.0]; 2], starts, bowl, &settings, Control::new());
    let outcome = from(&[vec![0.0, 5.0], vec![1.0, 1.0]]).unwrap();
    assert_eq!((outcome.best, outcome.evaluations, outcome.stopped_by), (vec![1.0, 1.0], 2, StopReason::Target));
    assert_eq!(from(&[vec![0.0]]).unwrap_err(), SettingsError::StartLength { start: 0, length: 1, dimensions: 2 });
    for value in [5.5, f64::NAN] {
        let error = from(&[vec![0.0; 2], vec![0.0, value]]).unwrap_err();
        assert!(matches!(error, SettingsError::StartOutOfBounds { start: 1, dimension: 1, .. }));
    }
}
