//! Algorithms from outside the workspace.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};

use tsa_study::{AlgorithmError, Solution, Trial};

use crate::fixture::{Fixture, LOG, assert_fails};

const CONFIG: &str = r#"
instances = ["a.txt"]
runs = 3
algorithms = [{ algorithm = "mine", max_evaluations = 5, parameters = { first = [0, 10] } }]
"#;

/// Tries every site alone from `first` on, heedless of the budget.
fn best_single_site(trial: &mut Trial<'_>) -> Result<Solution, AlgorithmError> {
    let plans = (trial.parameter("first")?.ok_or("first is not set")?..24).map(|site| Solution::from_open(24, [site]));
    let priced = plans.map(|plan| (trial.cost(plan.words()), plan));
    Ok(priced.min_by(|a, b| a.0.total_cmp(&b.0)).ok_or("no site")?.1)
}

#[test]
fn it_gets_its_parameters_and_exactly_its_budget() {
    let fixture = Fixture::new();
    fixture.study(CONFIG).algorithm("mine", best_single_site).run(fixture.path("out")).unwrap();
    let (instance, runs) = (orlib_io::read_instance(fixture.path("a.txt")).unwrap(), fixture.runs(&["out"]));
    for (row, first) in [(&runs[0], 0), (&runs[3], 10)] {
        let costs = (first..first + 5).map(|site| instance.cost(&Solution::from_open(24, [site])));
        assert_eq!(row["cost"], costs.fold(f64::INFINITY, f64::min).to_string());
        assert_eq!(row["label"], format!("mine first={first}"));
        assert_eq!([&row["evaluations"], &row["stopped_by"], &row["replay"]], ["5", "evaluations", ""]);
    }
}

#[test]
fn a_failure_names_the_run_and_keeps_the_earlier_ones() {
    let (fixture, calls) = (Fixture::new(), AtomicUsize::new(0));
    let fails_third = |trial: &mut Trial<'_>| match calls.fetch_add(1, Ordering::Relaxed) {
        2 => Ok(Solution::closed(24)),
        _ => best_single_site(trial),
    };
    let study = fixture.study(CONFIG).algorithm("mine", fails_third).threads(NonZeroUsize::MIN);
    assert_fails(study.run(fixture.path("out")), "mine first=0 failed on a with seed");
    assert_eq!(study.run(fixture.path("out")).unwrap().resumed, 2);

    let study = fixture.study(&CONFIG.replace("[0, 10]", "'x'")).algorithm("mine", best_single_site);
    assert_fails(study.run(fixture.path("other")), "parameters.first: invalid type");
    assert_fails(fixture.study(CONFIG).algorithm("xor", best_single_site).run(fixture.path("out")), "xor is built in");
}

#[test]
fn each_run_has_a_fresh_clock() {
    let fixture = Fixture::new();
    let until_told = |trial: &mut Trial<'_>| {
        while !trial.should_stop() {
            trial.count(1);
        }
        Ok(Solution::from_open(24, [0]))
    };
    let config = "instances = ['a.txt']\nruns = 3\nalgorithms = ['mine', 'xor']\nsettings = { time_limit = 0.02 }";
    let started = std::time::Instant::now();
    fixture.study(config).algorithm("mine", until_told).threads(NonZeroUsize::MIN).run(fixture.path("out")).unwrap();
    // Only lower limits, which no load on the machine can break. On one shared clock, the first run would use it up.
    assert!(started.elapsed().as_secs_f64() >= 6.0 * 0.02);
    assert_eq!(fixture.text(LOG).matches("\"stopped_by\":\"time\"").count(), 6);
}
