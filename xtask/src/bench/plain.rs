//! `modulo` in plain loops, as the baseline for the tuned path. It allocates nothing for each seed and its pricing loop
//! vectorises by itself, but it has no tables and no hand-written vector code.

use tsa_study::Instance;
use uflp_solver::engine::Random;

const TREES: usize = 40;
const SEARCH_TENDENCY: f64 = 0.1;
const LIMIT: f64 = 10.0;

/// The best cost within `budget` evaluations.
pub(super) fn modulo(instance: &Instance, budget: u64, seed: u64) -> f64 {
    let mut random = Random::new(seed);
    let by_site: Vec<Vec<f64>> =
        (0..instance.sites()).map(|site| instance.rows().map(|row| row[site]).collect()).collect();
    let (mut open, mut cheapest) = (vec![0; instance.sites()], vec![0.0; instance.customers()]);
    let mut price = |point: &[f64]| {
        let mut count = 0;
        for (site, value) in point.iter().enumerate() {
            open[count] = site;
            // The limit is even, so the shift keeps the parity and lets a cast stand in for the floor.
            count += ((value + LIMIT) as i32 % 2) as usize;
        }
        cheapest.fill(f64::INFINITY);
        let mut fixed = 0.0;
        for &site in &open[..count] {
            fixed += instance.fixed_costs()[site];
            for (least, &cost) in cheapest.iter_mut().zip(&by_site[site]) {
                *least = if cost < *least { cost } else { *least };
            }
        }
        fixed + cheapest.iter().sum::<f64>()
    };
    let mut plant = || (0..instance.sites()).map(|_| (2.0 * random.unit() - 1.0) * LIMIT).collect();
    let mut trees: Vec<Vec<f64>> = (0..TREES).map(|_| plant()).collect();
    let mut costs: Vec<f64> = trees.iter().map(|tree| price(tree)).collect();
    let (mut best, mut seed, mut heir) = (trees[0].clone(), trees[0].clone(), trees[0].clone());
    let mut left = budget - TREES as u64;
    loop {
        let leader = (0..TREES).fold(0, |leader, index| if costs[index] < costs[leader] { index } else { leader });
        if left == 0 {
            return costs[leader];
        }
        best.copy_from_slice(&trees[leader]);
        for index in 0..TREES {
            let (count, before) = (left.min(4 + random.below(7) as u64), costs[index]);
            left -= count;
            for _ in 0..count {
                let (tree, neighbour) = (&trees[index], &trees[(index + 1 + random.below(TREES - 1)) % TREES]);
                for (j, value) in seed.iter_mut().enumerate() {
                    let lead = if random.chance(SEARCH_TENDENCY) { best[j] } else { tree[j] };
                    *value = (tree[j] + (2.0 * random.unit() - 1.0) * (lead - neighbour[j])).clamp(-LIMIT, LIMIT);
                }
                let cost = price(&seed);
                if cost < costs[index] {
                    costs[index] = cost;
                    std::mem::swap(&mut seed, &mut heir);
                }
            }
            if costs[index] < before {
                std::mem::swap(&mut trees[index], &mut heir);
            }
        }
    }
}
