//! `adaptive` on problems that have nothing to do with facilities, against known optima.
//! Run with `--nocapture` to see the counts.

use tsa_engine::{Binary, Bits, Control, Random, minimize_binary};

use crate::settings;

const RUNS: u64 = 30;

/// How many of 30 random instances `adaptive` and `simlogic` each solve within 80,000 evaluations.
fn hits<F: Fn(&Bits) -> f64>(dimensions: usize, instance: fn(usize, &mut Random) -> (F, f64)) -> [usize; 2] {
    [Binary::Adaptive, Binary::Simlogic].map(|version| {
        let solves = |&seed: &u64| {
            let (objective, optimum) = instance(dimensions, &mut Random::new(1000 + seed));
            let settings = settings(|settings| (settings.seed, settings.target) = (seed, Some(optimum)));
            let cost = minimize_binary(version, dimensions, objective, &settings, Control::new()).unwrap().cost;
            assert!(cost >= optimum);
            cost == optimum
        };
        let hits = (0..RUNS).filter(solves).count();
        println!("{version:?}: {hits} of {RUNS}");
        hits
    })
}

fn bit(bits: &Bits, position: usize) -> usize {
    (bits.as_raw_slice()[position / 64] >> (position % 64)) as usize & 1
}

fn knapsack(items: usize, random: &mut Random) -> (impl Fn(&Bits) -> f64 + use<>, f64) {
    let items: Vec<(usize, usize)> = (0..items).map(|_| (1 + random.below(100), 1 + random.below(100))).collect();
    let capacity = items.iter().map(|item| item.0).sum::<usize>() / 2;
    let mut best = vec![0; capacity + 1];
    for &(weight, value) in &items {
        (weight..=capacity).rev().for_each(|room| best[room] = best[room].max(best[room - weight] + value));
    }
    let objective = move |bits: &Bits| {
        let packed = items.iter().enumerate().filter(|&(item, _)| bit(bits, item) == 1);
        let (weight, value) = packed.fold((0, 0), |total, (_, item)| (total.0 + item.0, total.1 + item.1));
        if weight > capacity { (weight - capacity) as f64 } else { -(value as f64) }
    };
    (objective, -(best[capacity] as f64))
}

/// Kauffman's NK landscape: each run of three neighbouring bits adds a random amount.
fn landscape(dimensions: usize, random: &mut Random) -> (impl Fn(&Bits) -> f64 + use<>, f64) {
    let tables: Vec<[usize; 8]> = (2..dimensions).map(|_| std::array::from_fn(|_| random.below(1000))).collect();
    let by_last_two = tables.iter().fold([0; 4], |least, table| {
        std::array::from_fn(|last| {
            [last, last + 4].map(|three| least[three >> 1] + table[three]).into_iter().min().unwrap()
        })
    });
    let objective = move |bits: &Bits| {
        let three = |first: usize| bit(bits, first) << 2 | bit(bits, first + 1) << 1 | bit(bits, first + 2);
        tables.iter().enumerate().map(|(first, table)| table[three(first)]).sum::<usize>() as f64
    };
    (objective, by_last_two.into_iter().min().unwrap() as f64)
}

#[test]
fn adaptive_packs_knapsacks_of_100_items() {
    let [adaptive, simlogic] = hits(100, knapsack);
    assert!(adaptive >= 15 && adaptive > simlogic);
}

#[test]
fn adaptive_solves_nk_landscapes_of_60_bits() {
    let [adaptive, simlogic] = hits(60, landscape);
    assert!(adaptive >= 25 && adaptive > simlogic);
}

/// The median evaluations in which `adaptive` brings `misses` to 0, with the bits shuffled and some of them inverted.
fn evaluations_to_solve(dimensions: usize, misses: &dyn Fn(&[bool]) -> usize) -> u64 {
    let mut evaluations = [1, 2, 3, 4, 5].map(|seed| {
        let (mut random, mut positions) = (Random::new(seed), Vec::from_iter(0..dimensions));
        let disguise: Vec<_> = std::iter::from_fn(|| Some((random.take(&mut positions)?, random.below(2)))).collect();
        let shown = |bits: &Bits| disguise.iter().map(|&(from, one)| bit(bits, from) == one).collect::<Vec<_>>();
        let settings = settings(|settings| (settings.seed, settings.target) = (seed, Some(0.0)));
        let objective = |bits: &Bits| misses(&shown(bits)) as f64;
        minimize_binary(Binary::Adaptive, dimensions, objective, &settings, Control::new()).unwrap().evaluations
    });
    evaluations.sort();
    evaluations[2]
}

#[test]
fn adaptive_climbs_slopes_and_crosses_plateaus_and_valleys() {
    let zeros = |bits: &[bool]| bits.iter().filter(|&&bit| !bit).count();
    let tail = |bits: &[bool]| bits.iter().skip_while(|&&bit| bit).count();
    // A (1+1) EA takes about 1,000 evaluations for the first, and 12,000 for the second.
    assert!(evaluations_to_solve(150, &zeros) < 300);
    assert!(evaluations_to_solve(150, &tail) < 6000);
    assert!(evaluations_to_solve(150, &|bits| tail(bits).div_ceil(2)) < 8000);
    // Every second step leads uphill, and the EA takes over 30,000.
    assert!(evaluations_to_solve(150, &|bits| zeros(bits) + 2 * (zeros(bits) % 2)) < 10_000);
}

#[test]
fn adaptive_flips_linked_bits_together() {
    let walls = |bits: &[bool]| (0..150).filter(|&at| bits[at] != bits[(at + 1) % 150]).count();
    assert!(evaluations_to_solve(150, &walls) < 20_000);
}

#[test]
fn adaptive_finds_its_way_where_most_vectors_are_not_allowed() {
    let objective = |bits: &Bits| match bits[..6].all() {
        true => bits[6..].count_ones() as f64,
        false => [f64::INFINITY, f64::NAN, f64::MAX][bits.count_ones() % 3],
    };
    let settings = settings(|settings| settings.max_evaluations = Some(5000));
    assert_eq!(minimize_binary(Binary::Adaptive, 90, objective, &settings, Control::new()).unwrap().cost, 0.0);
}

#[test]
fn adaptive_survives_any_costs_and_settings() {
    let costs = [f64::NEG_INFINITY, f64::MIN, -1.0, -0.0, 0.0, 5e-324, 1.0, f64::MAX, f64::INFINITY, f64::NAN];
    for seed in 0..200 {
        let mut random = Random::new(seed);
        let (dimensions, first) = (1 + random.below(70), random.below(costs.len()));
        let settings = settings(|settings| {
            (settings.seed, settings.max_evaluations) = (seed, Some(2500));
            (settings.trees, settings.search_tendency) =
                (Some(2 + random.below(40)), Some(random.below(3) as f64 / 2.0));
        });
        let mut least = f64::INFINITY;
        let objective = |_: &Bits| {
            let cost = costs[first + random.below(costs.len() - first)];
            least = least.min(cost);
            cost
        };
        let outcome = minimize_binary(Binary::Adaptive, dimensions, objective, &settings, Control::new()).unwrap();
        assert_eq!(outcome.cost, least);
    }
}
