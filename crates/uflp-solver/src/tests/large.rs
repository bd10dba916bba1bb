//! The methods for large problems, on ones that are small enough to be proven in the usual way.

use tsa_engine::Random;
use uflp_core::{Model, Objective, SiteRule, Sourcing};

use crate::allocation::{Transport, Verdict};
use crate::heuristic::Heuristic;
use crate::portfolio::{self, Job};
use crate::scaled::{Amounts, Kind, Site};
use crate::{Closing, Control, Settings, Status, closings, first_plan, solve_model, testing};

fn proving() -> Settings {
    Settings { time_limit: Some(1e6), ..Settings::default() }
}

/// It takes `open` sites to hold the demand, with a little to spare.
fn capacitated(sites: usize, customers: usize, open: f64, sourcing: Sourcing, random: &mut Random) -> Model {
    let model = testing::map(sites, customers, 3.0 * customers as f64, random);
    let capacity = (1.05 * model.total_demand() / open).ceil();
    model.with_capacities(vec![capacity; sites], sourcing).unwrap()
}

fn without_matrix(model: &Model) -> Amounts<'_> {
    Amounts { matrix: None, ..Amounts::new(model).unwrap().unwrap() }
}

#[test]
fn a_transportation_problem_on_near_sites_has_the_optimum_of_all() {
    let mut verdicts = Vec::new();
    for seed in 0..60 {
        let mut model = capacitated(40, 300, 40.0, Sourcing::Split, &mut Random::new(seed));
        model = model.with_max_distance([f64::MAX, 450.0, 280.0][seed as usize % 3]);
        if seed % 4 == 0 {
            model = model.clone().with_min_loads(vec![0.85 * model.capacity(0); 40]).unwrap();
        }
        let open: Vec<Site> = (0..40).collect();
        let [all, near] = [Amounts::new(&model).unwrap().unwrap(), without_matrix(&model)].map(|amounts| {
            let mut transport = Transport::new(&amounts);
            let verdict =
                transport.solve(&open, |site| (seed % 2) as f64 * f64::from(site), f64::INFINITY, &testing::never());
            (verdict == Verdict::Optimal).then(|| [transport.allocation().cost, transport.safe_bound()])
        });
        assert_eq!(all.is_some(), near.is_some());
        let mut figures = all.zip(near).into_iter().flat_map(|(all, near)| near.map(|near| near / all[0]));
        assert!(figures.all(|ratio| (ratio - 1.0).abs() < 1e-10), "{near:?} for {all:?}");
        verdicts.push(all.is_some());
    }
    assert!(verdicts.contains(&true) && verdicts.contains(&false));
}

#[test]
fn merging_horizons_and_districts_come_near_the_optimum_and_their_bound_holds() {
    for sourcing in [Sourcing::Split, Sourcing::Single] {
        let model = capacitated(45, 3200, 12.5, sourcing, &mut Random::new(3));
        let usual = solve_model(&model, &Settings { gap: Some(0.7), ..proving() }, Control::new()).unwrap().0;
        let (amounts, settings) = (without_matrix(&model), proving());
        let job =
            Job { kind: Kind::of(&model, Some(&amounts)), max_work: 1_500_000_000, ..Job::new(&model, &settings) };
        let found = portfolio::run(job, &mut Control::new()).unwrap();
        assert_eq!(model.check(&found.allocation.unwrap().plan(&amounts)), Ok(()));
        let bound = found.lower_bound.unwrap();
        assert!(bound <= usual.cost * (1.0 + 1e-9) && bound > 0.97 * usual.cost, "{bound} for {}", usual.cost);
        assert!(found.cost < 1.01 * usual.cost, "{} for {}", found.cost, usual.cost);
    }
}

#[test]
fn a_count_that_only_the_roomiest_sites_can_meet_has_a_plan_before_any_search() {
    let model = testing::map(40, 300, 900.0, &mut Random::new(1));
    let room = (model.total_demand() / 4.0).ceil();
    let capacities = (0..40).map(|site| if site % 10 == 7 { room } else { (room / 2.0).floor() }).collect();
    let model = model.with_capacities(capacities, Sourcing::Split).unwrap().with_open_limits(None, Some(4));
    let amounts = without_matrix(&model);
    assert!(first_plan::capacitated(&amounts, None).is_none());
    let found = first_plan::within_capacities(&amounts, None).unwrap();
    assert!(found.solution.open_sites().eq([7, 17, 27, 37]));
}

#[test]
fn closing_a_site_costs_what_solving_without_it_does() {
    for (seed, price) in [(1, None), (2, Some(400.0))] {
        let mut model = capacitated(14, 60, 3.0, Sourcing::Split, &mut Random::new(seed));
        model = price.map_or(model.clone(), |price| model.with_unserved_cost(price).unwrap());
        let (_, plan) = solve_model(&model, &proving(), Control::new()).unwrap();
        let solution = plan.solution();
        for (closed, closing) in solution.open_sites().zip(closings(&model, &plan, None).unwrap()) {
            let status =
                |site| if solution.is_open(site) && site != closed { SiteRule::Required } else { SiteRule::Excluded };
            let others = model.with_only_statuses((0..14).map(status).collect());
            match (closing, solve_model(&others, &proving(), Control::new())) {
                (Closing::Costs(cost), Ok((outcome, _))) => assert!((cost / outcome.cost - 1.0).abs() < 1e-9),
                (closing, solved) => assert!(closing == Closing::Impossible && solved.is_err()),
            }
        }
    }
}

/// These take long enough for the walks between the steps of the bisection to start.
#[test]
fn the_searches_for_covering_lead_to_the_same_answers() {
    let mut statuses = vec![SiteRule::Free; 260];
    (statuses[7], statuses[8]) = (SiteRule::Required, SiteRule::Excluded);
    let map = testing::map(260, 900, 0.0, &mut Random::new(4)).with_site_rules(statuses).unwrap();
    let (limited, near) = (map.clone().with_open_limits(Some(22), Some(22)), map.with_max_distance(90.0));
    for (model, objective, search) in [
        (limited.clone(), Objective::Farthest, Heuristic::RowWeighting),
        (limited.with_max_distance(90.0), Objective::Uncovered, Heuristic::CoverAnnealing),
        (near, Objective::Sites { cover_percent: 85.0 }, Heuristic::CoverAnnealing),
    ] {
        let model = model.with_objective(objective).unwrap();
        let [with, without] = [None, Some(search)].map(|without| {
            let (outcome, plan) = solve_model(&model, &Settings { without, ..proving() }, Control::new()).unwrap();
            assert_eq!((outcome.status, model.check(&plan)), (Status::Optimal, Ok(())));
            outcome.cost
        });
        assert_eq!(with, without);
    }
}
