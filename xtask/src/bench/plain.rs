//! The paper's variants in plain loops, as the baseline for the tuned path. They allocate nothing for each seed and the
//! pricing loop vectorises by itself, but they have no tables and no hand-written vector code.

use tsa_study::Instance;
use uflp_solver::Algorithm;
use uflp_solver::engine::Random;

const TREES: usize = 40;
const SEARCH_TENDENCY: f64 = 0.1;
const LIMIT: f64 = 10.0;

/// The best cost of `modulo`, `sigmoid` or `xor` within `budget` evaluations.
pub(super) fn search(algorithm: Algorithm, instance: &Instance, budget: u64, seed: u64) -> f64 {
    let run = Run { instance, budget, random: Random::new(seed) };
    let plant = |random: &mut Random| (2.0 * random.unit() - 1.0) * LIMIT;
    let sow = |[tree, best, neighbour]: [f64; 3], random: &mut Random| {
        let lead = if random.chance(SEARCH_TENDENCY) { best } else { tree };
        (tree + (2.0 * random.unit() - 1.0) * (lead - neighbour)).clamp(-LIMIT, LIMIT)
    };
    match algorithm {
        // The limit is even, so the shift keeps the parity and lets a cast stand in for the floor.
        Algorithm::Modulo => run.stand_loop(plant, sow, |value| (value + LIMIT) as i32 % 2 == 1),
        Algorithm::Sigmoid => run.stand_loop(plant, sow, |value| value <= 0.0),
        _ => run.stand_loop(
            |random| random.chance(0.5),
            |[tree, best, neighbour], random| neighbour ^ if random.chance(SEARCH_TENDENCY) { tree } else { best },
            |bit| bit,
        ),
    }
}

struct Run<'a> {
    instance: &'a Instance,
    budget: u64,
    random: Random,
}

impl Run<'_> {
    /// `plant`, `sow` and `is_open` each work on one dimension.
    fn stand_loop<T: Copy>(
        self,
        plant: impl Fn(&mut Random) -> T,
        sow: impl Fn([T; 3], &mut Random) -> T,
        is_open: impl Fn(T) -> bool,
    ) -> f64 {
        let Self { instance, budget, mut random } = self;
        let by_site: Vec<Vec<f64>> =
            (0..instance.sites()).map(|site| instance.rows().map(|row| row[site]).collect()).collect();
        let (mut open, mut cheapest) = (vec![0; instance.sites()], vec![0.0; instance.customers()]);
        let mut price = |point: &[T]| {
            let mut count = 0;
            for (site, value) in point.iter().enumerate() {
                open[count] = site;
                count += usize::from(is_open(*value));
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
        let mut plant = || (0..instance.sites()).map(|_| plant(&mut random)).collect();
        let mut trees: Vec<Vec<T>> = (0..TREES).map(|_| plant()).collect();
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
                        *value = sow([tree[j], best[j], neighbour[j]], &mut random);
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
}
