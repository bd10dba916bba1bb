//! The branch and cut alone against the Lagrangian tree alone, on problems that are too large to enumerate.

use fearless_simd::Level;
use tsa_engine::Random;
use uflp_core::{Metric, Model, Pairs, Sourcing};

use crate::branch_and_bound::BranchAndBound;
use crate::heuristic::Heuristic;
use crate::incumbent::Incumbent;
use crate::scaled::{Amounts, Extent, Kind, ScaledCosts};
use crate::workers::Workers;
use crate::{Control, Settings, Status, solve_model, testing};

fn proving(without: Option<Heuristic>, threads: usize) -> Settings {
    Settings { without, threads: Some(threads), time_limit: Some(1e6), ..Settings::default() }
}

/// Towns with tight capacities, and now and then least loads, a greatest distance or rows.
fn towns(sites: usize, customers: usize, sourcing: Sourcing, random: &mut Random) -> Model {
    let model = testing::map(sites, customers, 800.0, random);
    let demands: Vec<f64> = (0..customers).map(|_| random.below(12) as f64).collect();
    let load = demands.iter().sum::<f64>() / (2.3 + 3.0 * random.unit());
    let capacities = (0..sites).map(|_| (load * (1.0 + 0.3 * random.below(2) as f64)).ceil()).collect();
    let mut model = model.with_demands(demands).unwrap().with_capacities(capacities, sourcing).unwrap();
    if random.chance(0.3) {
        model = model.with_min_loads(vec![(0.7 * load).floor(); sites]).unwrap();
    }
    if random.chance(0.3) {
        model = model.with_max_distance(450.0);
    }
    if random.chance(0.3) { testing::with_rows(model, random) } else { model }
}

/// The cost that the branch and cut proves with no search to help it, so that a wrong cut would lose the optimum.
fn by_cuts_alone(model: &Model) -> f64 {
    let (amounts, workers) = (Amounts::new(model).unwrap(), Workers::new(Some(1)));
    let (kind, extent) = (Kind::of(model, amounts.as_ref()), Extent::up_to(f64::INFINITY));
    let scaled = ScaledCosts::build(model, kind, &extent, &workers, &testing::never()).unwrap();
    let scaled = ScaledCosts { without: Some(Heuristic::LagrangianTree), ..scaled };
    let (mut tree, mut incumbent) =
        (BranchAndBound::new(&scaled, &scaled.free, None, &workers, Level::new()), Incumbent::none(&scaled, 0.0));
    while !incumbent.is_proven_by(&scaled, tree.lower_bound()) {
        assert!(tree.relaxed_root().is_none(), "the branch and cut has ended without a proof");
        tree.advance(&mut incumbent, &testing::never());
    }
    incumbent.cost
}

#[test]
fn with_capacities_both_trees_prove_the_same() {
    let mut plans = 0;
    for seed in 0..160 {
        let sourcing = [Sourcing::Split, Sourcing::Single][seed as usize % 2];
        let model = towns(10, 20, sourcing, &mut Random::new(seed));
        if model.check_feasible().is_err() {
            continue;
        }
        let solved = solve_model(&model, &proving(Some(Heuristic::Cuts), 1), Control::new());
        let (optimum, found) = (solved.map_or(f64::INFINITY, |(outcome, _)| outcome.cost), by_cuts_alone(&model));
        assert!(
            found == optimum || (found - optimum).abs() <= 2e-9 * optimum,
            "{found} for {optimum} with the seed {seed}"
        );
        plans += usize::from(optimum.is_finite());
    }
    assert!(plans > 100, "{plans}");
}

#[test]
fn the_branch_and_cut_is_the_same_on_any_number_of_threads() {
    let mut nodes = 0;
    for seed in 0..14 {
        let model = towns(24, 48, Sourcing::Single, &mut Random::new(seed));
        let [one, three] = [1, 3].map(|threads| {
            let settings = proving(Some(Heuristic::LagrangianTree), threads);
            let (outcome, plan) = solve_model(&model, &settings, Control::new()).ok()?;
            Some((outcome.status, outcome.nodes, outcome.lower_bound, plan))
        });
        assert_eq!(one, three);
        nodes += one.filter(|one| one.0 == Status::Optimal).map_or(0, |one| one.1);
    }
    assert!(nodes > 30, "these problems must need branching, and took {nodes} nodes");
}

/// Sites in tight pairs that lie far apart, so that a least load may call for a customer whose list has no such site.
#[test]
fn a_least_load_may_draw_on_unlisted_pairs() {
    for seed in 0..100 {
        let mut random = Random::new(seed);
        let centres: Vec<[f64; 2]> = (0..4).map(|_| [(); 2].map(|()| 1000.0 * random.unit())).collect();
        let mut place = |index: usize| centres[index % 4].map(|centre| centre + 6.0 * random.unit());
        let [sites, customers] = [8, 20].map(|count| (0..count).map(&mut place).collect::<Vec<_>>());
        let mut draw =
            |count, least, range| (0..count).map(|_| (least + random.below(range)) as f64).collect::<Vec<_>>();
        let (demands, capacities, loads) = (draw(20, 1, 59), draw(8, 60, 80), draw(8, 24, 33));
        let model = Model::new(vec![0.0; 8], Pairs::from_points(Metric::Plane, &sites, &customers).unwrap()).unwrap();
        let model = model.with_weights(demands.clone()).and_then(|it| it.with_demands(demands)).unwrap();
        let model =
            model.with_capacities(capacities, Sourcing::Single).and_then(|it| it.with_min_loads(loads)).unwrap();
        let settings = Settings { max_evaluations: Some(20), ..proving(None, 1) };
        if let Ok((_, plan)) = solve_model(&model, &settings, Control::new()) {
            assert_eq!(model.check(&plan), Ok(()));
        }
    }
}

#[test]
fn pooled_customers_fit_a_capacity_that_is_whole_but_for_rounding() {
    let model = Model::new(vec![1.0, 10.0], Pairs::from_matrix(2, vec![1.0; 6]).unwrap()).unwrap();
    let capacities = vec![3.0_f64.next_down(), 2.0];
    let model =
        model.with_weights(vec![0.0; 3]).and_then(|it| it.with_capacities(capacities, Sourcing::Single)).unwrap();
    assert_eq!(solve_model(&model, &proving(None, 1), Control::new()).unwrap().0.cost, 1.0);
}
