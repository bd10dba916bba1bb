//! A sweep against separate solves.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tsa_engine::Random;
use uflp_core::{Objective, Sourcing};

use super::settings;
use crate::{Algorithm, Control, Settings, Status, solve_model, sweep, testing};

#[test]
fn each_count_has_the_optimum_of_a_separate_solve_or_its_reason() {
    let map = testing::map(14, 40, 300.0, &mut Random::new(4));
    let capacities = vec![map.total_demand() / 3.5; 14];
    let models = [
        map.clone(),
        map.clone().with_max_distance(450.0),
        map.clone().with_unserved_cost(150.0).unwrap(),
        map.clone().with_capacities(capacities.clone(), Sourcing::Single).unwrap(),
        map.clone().with_capacities(capacities, Sourcing::Split).unwrap().with_unserved_cost(500.0).unwrap(),
        map.clone().with_max_distance(200.0).with_objective(Objective::Uncovered).unwrap(),
        map.with_objective(Objective::Farthest).unwrap(),
    ];
    for model in models {
        let [rows, parallel] = [1, 3].map(|threads| {
            sweep(
                &model,
                1..=15,
                &Settings { threads: Some(threads), ..settings(Algorithm::Auto) },
                Control::new(),
                |_| (),
            )
        });
        assert!(rows.iter().map(|&(count, _)| count).eq(1..=15));
        for ((count, row), (_, other)) in rows.into_iter().zip(parallel) {
            let model = model.clone().with_open_limits(Some(count), Some(count));
            match (row, solve_model(&model, &settings(Algorithm::Auto), Control::new())) {
                (Ok((outcome, plan)), Ok((alone, _))) => {
                    assert_eq!(
                        (outcome.status, model.check(&plan), &plan),
                        (Status::Optimal, Ok(()), &other.unwrap().1)
                    );
                    assert!((outcome.cost - alone.cost).abs() <= 1e-9 * alone.cost);
                }
                (row, alone) => {
                    assert_eq!(std::mem::discriminant(&row.unwrap_err()), std::mem::discriminant(&alone.unwrap_err()))
                }
            }
        }
    }
}

#[test]
fn cancelling_keeps_the_counts_that_are_done() {
    let (model, flag) = (testing::map(200, 600, 0.0, &mut Random::new(4)), Arc::new(AtomicBool::new(false)));
    let rows = sweep(&model, 1..=200, &settings(Algorithm::Auto), Control::new().cancel_on(flag.clone()), |_| {
        flag.store(true, Ordering::Relaxed)
    });
    assert!((1..200).contains(&rows.len()) && rows.iter().all(|(_, row)| row.is_ok()));
    assert!(rows.iter().any(|(_, row)| row.as_ref().is_ok_and(|(outcome, _)| outcome.status == Status::Optimal)));
}
