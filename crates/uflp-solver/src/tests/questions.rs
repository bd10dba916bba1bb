//! The objectives other than the cost, against enumeration.

use proptest::prelude::*;
use tsa_engine::Random;
use uflp_core::{Model, Objective, Pairs, SiteRule, Solution};

use super::settings;
use crate::{Algorithm, Control, Settings, SolveError, Status, solve_model, testing};

/// From positions, from a matrix, or from lists that lack some pairs, with every kind of rule.
fn question(sites: usize, customers: usize, random: &mut Random) -> Model {
    let mut model = testing::map(sites, customers, random.below(3) as f64, random);
    let (missing, grain) = ([0.0, 0.3][random.below(2)], [1.0, 100.0, 0.37][random.below(3)]);
    if random.chance(0.6) {
        let mut row = |customer| {
            let length = |site| (site, (model.pairs().length(customer, site) / grain).round() * grain);
            (0..sites).filter(|_| !random.chance(missing)).map(length).collect::<Vec<_>>()
        };
        let pairs = Pairs::from_lists(sites, (0..customers).map(&mut row)).unwrap();
        model = Model::new(model.fixed_costs().to_vec(), pairs).unwrap();
        model = if random.chance(0.5) { model.to_instance().unwrap().into() } else { model };
    }
    let unit = [1.0, 0.1, 1e6][random.below(3)];
    model = model.with_demands((0..customers).map(|_| unit * random.below(9) as f64).collect()).unwrap();
    let cover_percent = [100.0, 50.0, 1.0 + 98.0 * random.unit()][random.below(3)];
    let objective = [Objective::Uncovered, Objective::Sites { cover_percent }, Objective::Farthest][random.below(3)];
    if objective != Objective::Farthest || random.chance(0.2) {
        model = model.with_max_distance(150.0 + random.below(600) as f64);
    }
    if random.chance(0.4) {
        let rule = |_| *[SiteRule::Required, SiteRule::Excluded].get(random.below(8)).unwrap_or(&SiteRule::Free);
        model = model.with_site_rules((0..sites).map(rule).collect()).unwrap();
    }
    let count = Some(1 + random.below(sites.min(5)));
    let (fewest, most) = [(count, count), (None, count), (None, None), (count, None)][random.below(4)];
    let model = model.with_open_limits(fewest, most).with_objective(objective).unwrap();
    if random.chance(0.4) { testing::with_rows(model, random) } else { model }
}

fn questions() -> impl Strategy<Value = Model> {
    (1..10_usize, 1..25_usize, any::<u64>())
        .prop_map(|(sites, customers, seed)| question(sites, customers, &mut Random::new(seed)))
}

/// A set of sites by the definitions: its value, its uncovered demand and its total distance. `None` if it breaks a
/// rule.
fn score(model: &Model, solution: &Solution) -> Option<[f64; 3]> {
    let obeys = |(site, &rule): (usize, &SiteRule)| {
        rule == SiteRule::Free || solution.is_open(site) == (rule == SiteRule::Required)
    };
    let (mut longest, mut uncovered, mut travel) = (0.0_f64, 0.0, 0.0);
    for customer in 0..model.customers() {
        let length =
            solution.open_sites().map(|site| model.pairs().length(customer, site)).fold(f64::INFINITY, f64::min);
        longest = longest.max(length);
        if length <= model.max_distance() {
            travel += model.demand(customer) * length
        } else {
            uncovered += model.demand(customer)
        }
    }
    let (count, reaches_all) = (solution.open_count(), longest <= model.max_distance());
    let value = match model.objective() {
        Objective::Sites { cover_percent: 100.0 } => reaches_all.then_some(count as f64),
        Objective::Sites { cover_percent } => {
            (100.0 * uncovered <= (100.0 + 1e-11 - cover_percent) * model.total_demand()).then_some(count as f64)
        }
        Objective::Farthest => reaches_all.then_some(longest),
        _ => Some(uncovered),
    };
    let is_allowed =
        (model.min_open()..=model.max_open()).contains(&count) && model.site_rules().iter().enumerate().all(obeys);
    let keeps_rows = testing::keeps_rows(model, &solution.open_sites().collect::<Vec<_>>());
    value.filter(|_| is_allowed && keeps_rows).map(|value| [value, uncovered, travel])
}

fn best_score(model: &Model) -> Option<[f64; 3]> {
    let sites = model.sites();
    let plans =
        (1..1_usize << sites).map(|mask| Solution::from_open(sites, (0..sites).filter(|site| mask >> site & 1 == 1)));
    plans.filter_map(|plan| score(model, &plan)).min_by_key(|&score| rounded(score))
}

/// Without the noise of binary fractions.
fn rounded(score: [f64; 3]) -> [i64; 3] {
    score.map(|value| (value * 1e4).round() as i64)
}

proptest! {
    #![proptest_config(testing::config(3000))]

    #[test]
    fn the_answer_is_proven_and_the_shortest_among_its_equals(model in questions()) {
        match (solve_model(&model, &settings(Algorithm::Auto), Control::new()), best_score(&model)) {
            (Ok((outcome, plan)), Some(best)) => {
                prop_assert_eq!((model.check(&plan), outcome.status, model.value(&plan)), (Ok(()), Status::Optimal, outcome.cost));
                prop_assert_eq!(score(&model, plan.solution()).map(rounded), Some(rounded(best)));
                prop_assert!((outcome.cost - best[0]).abs() < 1e-9 && outcome.lower_bound.unwrap() <= best[0] + 1e-9);
            }
            (Err(SolveError::Infeasible(_) | SolveError::Uncoverable { .. } | SolveError::TooLittleCovered { .. }), None) => {}
            (found, best) => prop_assert!(false, "{found:?} for {best:?}"),
        }
    }

    #[test]
    fn with_no_time_the_bound_holds_and_a_start_is_kept(model in questions()) {
        let (Ok((best, start)), hurried) = (solve_model(&model, &settings(Algorithm::Auto), Control::new()), Settings { time_limit: Some(0.0), ..settings(Algorithm::Auto) }) else {
            return Ok(());
        };
        match solve_model(&model, &hurried, Control::new()) {
            Ok((outcome, plan)) => {
                prop_assert!(model.check(&plan).is_ok() && outcome.lower_bound.unwrap() <= best.cost + 1e-9);
                prop_assert!(outcome.status != Status::Optimal || outcome.cost <= best.cost + 1e-9);
            }
            Err(error) => prop_assert!(matches!(error, SolveError::NoPlanFound { .. }), "{error}"),
        }
        prop_assert!(solve_model(&model, &hurried, Control::new().start_from(start)).unwrap().0.cost <= best.cost);
    }
}

#[test]
fn the_answers_are_the_same_on_any_number_of_threads_and_agree_with_one_another() {
    let map = testing::map(70, 500, 0.0, &mut Random::new(3));
    let solve = |model: Model, objective| {
        let model = model.with_objective(objective).unwrap();
        let [one, three] = [1, 3].map(|threads| {
            solve_model(&model, &Settings { threads: Some(threads), ..settings(Algorithm::Auto) }, Control::new())
                .unwrap()
        });
        assert_eq!((one.0.status, &one.1), (Status::Optimal, &three.1));
        one.0.cost
    };
    let radius = solve(map.clone().with_open_limits(Some(5), Some(5)), Objective::Farthest);
    let fewest = |radius| solve(map.clone().with_max_distance(radius), Objective::Sites { cover_percent: 100.0 });
    assert!(fewest(radius) <= 5.0 && fewest(radius - 1.0) > 5.0);

    let near = map.clone().with_max_distance(radius / 2.0);
    let count = solve(near.clone(), Objective::Sites { cover_percent: 70.0 }) as usize;
    let uncovered =
        |count| solve(near.clone().with_open_limits(None, Some(count)), Objective::Uncovered) / map.total_demand();
    assert!(uncovered(count) <= 0.3 && uncovered(count - 1) > 0.3);
}
