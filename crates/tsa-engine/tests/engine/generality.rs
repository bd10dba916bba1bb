//! `adaptive` on problems that have nothing to do with facilities, against optima from dynamic programming.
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
