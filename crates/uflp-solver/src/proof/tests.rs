//! The tree alone, with no search to help it, against enumeration.

use proptest::prelude::*;
use tsa_engine::Random;
use uflp_core::Instance;

use super::*;
use crate::testing::{self, Costs, is_optimal, optimum};

#[derive(Debug, Clone, Copy)]
enum Start {
    NoPlan,
    EverySite,
}

/// Runs the tree to its end, holding its bound against `optimum` after every step.
fn prove(instance: &Instance, start: Start, forces_dense: bool, optimum: f64) -> (f64, u64) {
    let (grid, workers) = (testing::grid(instance), Workers::new(Some(1)));
    let every_site = [&grid.required[..], &grid.free].concat();
    let mut incumbent = Incumbent::none(&grid, 0.0);
    if matches!(start, Start::EverySite) {
        incumbent.consider(&grid, &every_site);
    }
    let mut proof = Proof::new(&grid, &every_site, &workers, Level::new());
    loop {
        let bound = proof.lower_bound().min(incumbent.cost);
        assert!(bound <= optimum, "the bound {bound} is above the optimum {optimum}");
        if incumbent.is_proven_by(&grid, bound) {
            return (incumbent.cost, proof.nodes());
        }
        assert!(proof.root.is_some() || proof.frontier.least_bound() < Value::MAX, "the tree ended without a proof");
        proof.advance(&mut incumbent, &testing::never());
        if forces_dense && proof.root.is_none() && proof.matrix.is_none() {
            proof.matrix = Matrix::new(&grid, &proof.weights, Value::MAX).map(Arc::new);
        }
    }
}

proptest! {
    #![proptest_config(testing::config(1500))]

    #[test]
    fn from_a_poor_start_the_tree_finds_and_proves_the_optimum(instance in testing::instances(), forces_dense: bool) {
        let optimum = optimum(&instance);
        for start in [Start::NoPlan, Start::EverySite] {
            let (cost, _) = prove(&instance, start, forces_dense, optimum);
            prop_assert!(is_optimal(&instance, cost, optimum), "{cost} for {optimum}");
        }
    }

    #[test]
    fn each_kernel_prices_any_multipliers_at_or_below_the_definition(instance in testing::instances(), seed: u64) {
        use fearless_simd::dispatch;
        use kernel::Kernel;

        fn price(kernel: &mut impl Kernel, level: Level, node: &Node) -> (Value, Vec<Value>, Vec<f64>) {
            let mut earnings = vec![0; node.free.len()];
            dispatch!(level, simd => {
                kernel.enter(simd, node);
                kernel.earnings(simd, &node.free, &mut earnings);
            });
            kernel.keep();
            (kernel.total(), earnings, kernel.kept().to_vec())
        }

        let (grid, mut random) = (testing::grid(&instance), Random::new(seed));
        let customers = 0..grid.customer_count();
        let multipliers = customers.clone().map(|customer| (*grid.list(customer).1.last().unwrap() as f64 * random.unit()).floor());
        let node = Node { open: vec![], free: grid.free.clone(), bound: 0, multipliers: multipliers.collect(), near_misses: 0 };
        let weights = start::weights(&grid, 1);
        let defined = |site: Site, prices: &[f64]| -> Value {
            let entries = customers.clone().flat_map(|customer| {
                let (sites, values) = grid.list(customer);
                sites.iter().zip(values).map(move |(&site, &value)| (customer, site, value))
            });
            entries.filter(|entry| entry.1 == site).map(|(customer, _, value)| (prices[customer] as Value - value).max(0)).sum()
        };

        let (total, earnings, prices) = price(&mut sparse::Sparse::new(&grid, weights.clone()), Level::new(), &node);
        prop_assert_eq!(total, prices.iter().map(|&price| price as Value).sum::<Value>());
        prop_assert_eq!(earnings, node.free.iter().map(|&site| defined(site, &prices)).collect::<Vec<_>>());

        let matrix = Arc::new(Matrix::new(&grid, &weights, Value::MAX).unwrap());
        let [widest, narrowest] = [Level::new(), Level::baseline()].map(|level| price(&mut dense::Dense::new(matrix.clone()), level, &node));
        prop_assert_eq!(&widest, &narrowest);
        let (total, earnings, prices) = widest;
        let unit = matrix.unit() as f64;
        let prices: Vec<f64> = prices.iter().map(|price| ((price / unit) as f32 + 0.5).floor() as f64 * unit).collect();
        prop_assert_eq!(total, prices.iter().map(|&price| price as Value).sum::<Value>());
        for (&site, earned) in node.free.iter().zip(earnings) {
            let excess = earned - defined(site, &prices);
            prop_assert!((0..=matrix.unit() * prices.len() as Value).contains(&excess));
        }
    }
}

#[test]
fn deep_trees_agree_with_enumeration() {
    let mut nodes = 0;
    for (seed, costs) in (0..12).zip([Costs::Whole, Costs::LargeOffset, Costs::NearTies].into_iter().cycle()) {
        let instance = testing::instance(costs, 15, 15, &mut Random::new(seed));
        let optimum = optimum(&instance);
        let (cost, count) = prove(&instance, Start::NoPlan, seed % 2 == 0, optimum);
        assert!(is_optimal(&instance, cost, optimum));
        nodes += count;
    }
    assert!(nodes > 200, "these instances must make the tree branch, and took {nodes} nodes");
}

#[test]
fn a_task_does_not_depend_on_what_its_thread_did_before() {
    for seed in 0..200 {
        let instance = testing::instance(Costs::TiesAndZeros, 8, 6, &mut Random::new(seed));
        let grid = testing::grid(&instance);
        let multipliers = start::multipliers(&grid, &grid.free);
        let node = Node { open: vec![], free: grid.free.clone(), bound: 0, multipliers, near_misses: 0 };
        let mut explorer = Explorer::new(&grid, start::weights(&grid, 2), Level::new());
        let [first, second] = [(); 2].map(|()| {
            let mut task = Task::new(vec![node.clone()], &Incumbent::none(&grid, 0.0));
            task.incumbent.consider(&grid, &grid.free);
            explorer.explore(&mut task, 1, &testing::never());
            task.work
        });
        assert_eq!(first, second);
    }
}

#[test]
fn the_frontier_turns_depth_first_and_shares_multipliers_past_its_budget() {
    let node = |bound| Node { open: vec![], free: vec![], bound, multipliers: vec![1.0; 1000].into(), near_misses: 0 };
    let mut frontier = Frontier::new(3 * node(0).bytes(), vec![0.0; 1000].into());
    (0..100).for_each(|bound| frontier.push(node(bound)));
    assert_eq!(frontier.least_bound(), 0);
    let popped: Vec<Node> = std::iter::from_fn(|| frontier.pop()).collect();
    assert_eq!(
        popped.iter().map(|node| node.bound).collect::<Vec<_>>(),
        (3..100).rev().chain(0..3).collect::<Vec<_>>()
    );
    assert_eq!(popped.iter().filter(|node| node.multipliers[0] == 1.0).count(), 7);
}
