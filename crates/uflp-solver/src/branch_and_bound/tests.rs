//! The branch and bound alone, with no search to help it, against enumeration.

use proptest::prelude::*;
use tsa_engine::Random;
use uflp_core::Instance;

use super::*;
use crate::bound::Matrix;
use crate::testing::{self, Costs, is_optimal, optimum};

#[derive(Debug, Clone, Copy)]
enum Start {
    NoPlan,
    EverySite,
}

/// How the nodes below the root are bounded.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Way {
    Coarse,
    Precise,
    ByRegions,
    ByCuts,
}

const WAYS: [Way; 4] = [Way::Coarse, Way::Precise, Way::ByRegions, Way::ByCuts];

/// Runs it to its end, holding its bound against `optimum` after every step.
fn prove(instance: &Instance, start: Start, way: Way, optimum: f64) -> (f64, u64) {
    let model = instance.clone().into();
    let without = (way == Way::ByCuts).then_some(Heuristic::LagrangianTree);
    let (scaled, workers) = (ScaledCosts { without, ..testing::scaled(&model) }, Workers::new(Some(1)));
    let every_site = [&scaled.required[..], &scaled.free].concat();
    let mut incumbent = Incumbent::none(&scaled, 0.0);
    if matches!(start, Start::EverySite) {
        incumbent.consider(&scaled, &every_site);
    }
    let mut proof = BranchAndBound::new(&scaled, &every_site, None, &workers, Level::new());
    loop {
        // Its own bound covers every plan but those that it has priced one by one, which the incumbent covers.
        let bound = proof.lower_bound();
        let is_priced = incumbent.cost <= optimum;
        assert!(bound <= optimum || is_priced, "the bound {bound} is above the optimum {optimum}");
        assert!(
            scaled.scale.least_cost(proof.relaxed.bound) <= optimum || is_optimal(instance, incumbent.cost, optimum)
        );
        if incumbent.is_proven_by(&scaled, bound) {
            return (incumbent.cost, proof.nodes());
        }
        assert!(!proof.is_exhausted(), "it ended without a proof");
        proof.advance(&mut incumbent, &testing::never());
        if way != Way::Coarse {
            proof.strategy.matrix = None;
        }
        // The regions get all the work for as long as they have any use for it.
        if way == Way::ByRegions
            && proof.root.is_none()
            && !proof.is_exhausted()
            && proof.regions.is_none()
            && incumbent.cost.is_finite()
        {
            let regions = proof.regions.insert(Regions::new(
                &scaled,
                &workers,
                Level::new(),
                &proof.relaxed,
                &incumbent,
                &testing::never(),
            ));
            while !regions.is_spent {
                regions.advance(&mut incumbent, 10_000_000, &testing::never());
            }
        }
        if way == Way::Coarse && proof.root.is_none() && proof.strategy.matrix.is_none() {
            proof.strategy.matrix = Matrix::new(&scaled, &start::weights(&scaled, 3), Value::MAX).map(Arc::new);
        }
    }
}

proptest! {
    #![proptest_config(testing::config(1500))]

    #[test]
    fn from_a_poor_start_it_finds_and_proves_the_optimum(instance in testing::instances(), way in prop::sample::select(&WAYS[..])) {
        let optimum = optimum(&instance);
        for start in [Start::NoPlan, Start::EverySite] {
            let (cost, _) = prove(&instance, start, way, optimum);
            prop_assert!(is_optimal(&instance, cost, optimum), "{cost} for {optimum}");
        }
    }

    #[test]
    fn with_linear_rows_it_finds_the_optimum_or_proves_that_there_is_no_plan(instance in testing::instances(), seed: u64) {
        let instance = testing::with_rows(instance.into(), &mut Random::new(seed)).to_instance().unwrap();
        let optimum = optimum(&instance);
        for way in [Way::Precise, Way::ByCuts] {
            let (cost, _) = prove(&instance, Start::NoPlan, way, optimum);
            prop_assert!(is_optimal(&instance, cost, optimum), "{cost} for {optimum}");
        }
    }
}

#[test]
fn deep_branching_agrees_with_enumeration() {
    let mut nodes = 0;
    for (seed, costs) in (0..12).zip([Costs::Whole, Costs::LargeOffset, Costs::NearTies].into_iter().cycle()) {
        let instance = testing::instance(costs, 15, 15, &mut Random::new(seed));
        let optimum = optimum(&instance);
        let (cost, count) = prove(&instance, Start::NoPlan, WAYS[seed as usize % 2], optimum);
        assert!(is_optimal(&instance, cost, optimum));
        nodes += count;
    }
    assert!(nodes > 200, "these instances must need branching, and took {nodes} nodes");
}

/// Separate regions with a weak relaxation, and the optimum.
fn regions(count: usize, random: &mut Random) -> (Instance, f64) {
    const SIZE: usize = 12;
    let mut costs = |count| (0..count).map(|_| (1000 + random.below(1001)) as f64).collect();
    let parts: Vec<Instance> =
        (0..count).map(|_| Instance::new(costs(SIZE), costs(SIZE * 2 * SIZE)).unwrap()).collect();
    testing::side_by_side(&parts, 1e5)
}

#[test]
fn alone_it_proves_instances_that_need_deep_branching() {
    let mut nodes = 0;
    for seed in 0..6 {
        let (instance, optimum) = regions(6, &mut Random::new(seed));
        let (cost, count) = prove(&instance, Start::EverySite, WAYS[seed as usize % 2], optimum);
        assert_eq!(cost, optimum);
        nodes += count;
    }
    assert!(nodes > 3000, "these instances must need branching deeply, and took {nodes} nodes");
}

#[test]
fn the_regions_agree_with_plain_branching_under_any_limit_on_the_count() {
    let (mut by_plain_branching, mut by_regions) = (0, 0);
    for seed in 0..24 {
        let random = &mut Random::new(seed);
        let (parts, size) = (regions(3, random).0, 6 + random.below(10));
        // On a grid, as many plans nearly tie, and clusters touch.
        let points: Vec<[f64; 2]> =
            (0..100).map(|at| [at % 10, at / 10].map(|step| (100 * step + random.below(12)) as f64)).collect();
        let pairs = uflp_core::Pairs::from_points(uflp_core::Metric::PlaneRoundedDown, &points, &points).unwrap();
        let grid = uflp_core::Model::new(vec![300.0; 100], pairs).unwrap().to_instance().unwrap();
        let (instance, size) = if seed % 2 == 0 { (parts, size) } else { (grid, size + 10) };
        let instance = [
            instance.clone(),
            instance.clone().with_max_open(size),
            instance.clone().with_min_open(size + 8),
            instance.with_min_open(size).with_max_open(size),
        ];
        let instance = &instance[seed as usize / 2 % 4];
        // Until the optimum is known, no bound can be above it.
        let (optimum, nodes) = prove(instance, Start::NoPlan, Way::Precise, f64::INFINITY);
        let (cost, fewer) = prove(instance, Start::NoPlan, Way::ByRegions, optimum);
        assert_eq!(cost, optimum, "seed {seed}");
        (by_plain_branching, by_regions) = (by_plain_branching + nodes, by_regions + fewer);
    }
    assert!(
        by_regions > 200 && by_regions != by_plain_branching,
        "the regions must branch: {by_regions} and {by_plain_branching} nodes"
    );
}

#[test]
fn a_task_does_not_depend_on_what_its_thread_did_before() {
    for seed in 0..200 {
        let instance = testing::instance(Costs::TiesAndZeros, 8, 6, &mut Random::new(seed));
        let model = instance.into();
        let scaled = testing::scaled(&model);
        let (node, mut explorer) =
            (start::root(&scaled, &scaled.free, None), Explorer::new(&scaled, &Arc::default(), Level::new()));
        let [first, second] = [(); 2].map(|()| {
            let mut task = Task::new(vec![node.clone()], &Incumbent::none(&scaled, 0.0), Arc::default());
            task.incumbent.consider(&scaled, &scaled.free);
            explorer.explore(&mut task, 1, &testing::never());
            task.work
        });
        assert_eq!(first, second);
    }
}

#[test]
fn the_frontier_turns_depth_first_and_shares_multipliers_past_its_budget() {
    let model = testing::instance(Costs::Whole, 1, 1, &mut Random::new(1)).into();
    let root = Node::root(&testing::scaled(&model), vec![0.0; 1000].into(), Arc::default());
    let node = |bound| Node { bound, multipliers: vec![1.0; 1000].into(), ..root.clone() };
    let mut frontier = Frontier::new(3 * node(0).bytes(), &root);
    (0..100).for_each(|bound| frontier.push(node(bound)));
    assert_eq!(frontier.least_bound(), 0);
    let popped: Vec<Node> = std::iter::from_fn(|| frontier.pop()).collect();
    assert_eq!(
        popped.iter().map(|node| node.bound).collect::<Vec<_>>(),
        (3..100).rev().chain(0..3).collect::<Vec<_>>()
    );
    assert_eq!(popped.iter().filter(|node| node.multipliers[0] == 1.0).count(), 7);
}
