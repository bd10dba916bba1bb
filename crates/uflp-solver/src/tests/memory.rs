//! Running out of memory at every point at which a solve asks for some.

use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, Ordering};

use tsa_engine::Random;
use uflp_core::{Model, Objective, Sourcing};

use super::{hard, settings};
use crate::{Algorithm, Control, Settings, Status, StopReason, solve_model, sweep, testing};

/// A control that grants so many requests for memory and refuses all later ones, and the number that are left.
fn granting<'a>(requests: isize) -> (Control<'a>, Arc<AtomicIsize>) {
    let (mut control, grants) = (Control::new(), Arc::new(AtomicIsize::new(requests)));
    control.memory.grants = Some(grants.clone());
    (control, grants)
}

fn models() -> Vec<(&'static str, Model)> {
    let random = &mut Random::new(11);
    let (small, large) = (testing::map(25, 120, 900.0, random), testing::map(300, 1500, 3000.0, random));
    let capacities = vec![small.total_demand() / 5.0; 25];
    let near = small.clone().with_max_distance(330.0);
    let question = |model: &Model, objective| model.clone().with_objective(objective).unwrap();
    vec![
        ("dense", hard(130, 0.0).into()),
        ("horizons", large.with_open_limits(Some(40), Some(40))),
        ("merged", testing::map(1500, 40_000, 4e5, random)),
        ("split", small.clone().with_capacities(capacities.clone(), Sourcing::Split).unwrap()),
        ("single", small.clone().with_capacities(capacities, Sourcing::Single).unwrap()),
        ("uncovered", question(&near, Objective::Uncovered).with_open_limits(None, Some(3))),
        ("sites", question(&near, Objective::Sites { cover_percent: 100.0 })),
        ("share", question(&near, Objective::Sites { cover_percent: 90.0 })),
        ("farthest", question(&small, Objective::Farthest).with_open_limits(None, Some(4))),
    ]
}

#[test]
fn whenever_memory_runs_out_the_best_plan_so_far_comes_back_with_that_reason() {
    for (name, model) in models() {
        let gap = (name == "merged").then_some(2.0);
        let settings = Settings { gap, ..settings(Algorithm::Auto) };
        let (best, _) = solve_model(&model, &settings, Control::new()).unwrap();
        let mut stops = 0;
        for requests in 0..12 {
            let ((control, grants), mut reported) = (granting(requests), f64::INFINITY);
            let solved = solve_model(&model, &settings, control.observe(|at| reported = at.cost));
            let (outcome, plan) = solved.unwrap_or_else(|error| panic!("{name} after {requests} requests: {error}"));
            assert_eq!(model.check(&plan), Ok(()), "{name}");
            assert!(outcome.cost <= reported && outcome.lower_bound.unwrap() <= best.cost, "{name}: {outcome:?}");
            if outcome.stopped_by == StopReason::Memory {
                assert_eq!(outcome.status, Status::Feasible);
                stops += 1;
            } else {
                assert_eq!(outcome.stopped_by, best.stopped_by, "{name}");
            }
            if grants.load(Ordering::Relaxed) >= 0 {
                break;
            }
        }
        assert!(stops >= 2, "{name} was stopped {stops} times");
    }
}

#[test]
fn a_start_survives_where_the_solver_has_no_memory_for_a_plan_of_its_own() {
    let map = testing::map(25, 120, 900.0, &mut Random::new(11)).with_max_distance(500.0);
    let model = map.clone().with_capacities(vec![map.total_demand() / 5.0; 25], Sourcing::Split).unwrap();
    let (_, start) = solve_model(&model, &settings(Algorithm::Auto), Control::new()).unwrap();
    assert!(solve_model(&model, &settings(Algorithm::Auto), granting(0).0).unwrap_err().is_lack_of_memory());
    let (outcome, plan) =
        solve_model(&model, &settings(Algorithm::Auto), granting(0).0.start_from(start.clone())).unwrap();
    assert_eq!((outcome.stopped_by, plan), (StopReason::Memory, start));
}

#[test]
fn a_sweep_keeps_every_count_when_memory_runs_out() {
    let model = testing::map(25, 120, 0.0, &mut Random::new(11));
    let rows = sweep(&model, 1..=8, &settings(Algorithm::Auto), granting(5).0, |_| ());
    let reasons: Vec<StopReason> = rows.into_iter().map(|(_, row)| row.unwrap().0.stopped_by).collect();
    assert!(reasons.len() == 8 && reasons.contains(&StopReason::Proof) && reasons.contains(&StopReason::Memory));
}
