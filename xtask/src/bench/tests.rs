//! The benchmark's own parts, and the solver's answers on the public instances.

use std::path::Path;

use tsa_study::Instance;
use tsa_study::catalogue::{self, Entry};
use uflp_solver::{Algorithm, Control, Status, StopReason, solve, solve_with};

use super::arguments::on_one_thread;
use super::covering::{self, Pattern};
use super::figures::{figure, mean, median};
use super::{cases, plain};
use crate::workspace;

fn load(entry: &Entry) -> Instance {
    let path = entry.find_in(Path::new(&workspace::public_data()));
    orlib_io::read_instance(path.unwrap_or_else(|| panic!("{} is missing", entry.name))).unwrap()
}

#[test]
fn figures_have_three_digits_and_medians_lie_in_the_middle() {
    assert_eq!([0.0, 0.012345, 1.0, 99.94, 12345.6].map(figure), ["0", "0.0123", "1.00", "99.9", "12346"]);
    assert_eq!((median(vec![9.0, 1.0, 2.0]), median(vec![9.0, 1.0, 2.0, 4.0])), (2.0, 3.0));
}

#[test]
fn covering_instances_have_ten_links_on_the_named_side() {
    for (pattern, expected) in
        [(Pattern::PerCustomer, (true, false)), (Pattern::PerSite, (false, true)), (Pattern::Both, (true, true))]
    {
        let instance = covering::generate(pattern, 1).unwrap();
        let per_customer = instance.rows().all(|row| row.iter().filter(|&&cost| cost < 5.0).count() == 10);
        let per_site = (0..100).all(|site| instance.rows().filter(|row| row[site] < 5.0).count() == 10);
        assert_eq!((per_customer, per_site), expected);
    }
}

#[test]
#[ignore = "needs the public data in ../shared/data"]
fn the_plain_baseline_is_the_same_algorithm() {
    let instance = load(catalogue::entry("cap131").unwrap());
    for algorithm in [Algorithm::Modulo, Algorithm::Sigmoid, Algorithm::Xor] {
        let plain = mean((0..8).map(|seed| plain::search(algorithm, &instance, 20_000, seed)));
        let tuned = mean((0..8).map(|seed| {
            let mut settings = on_one_thread(algorithm, seed);
            settings.max_evaluations = Some(20_000);
            solve(&instance, &settings).unwrap().cost
        }));
        // Three standard errors; random sampling lies further off.
        assert!((plain - tuned).abs() < 6500.0, "{algorithm}: {plain} and {tuned}");
    }
}

#[test]
#[ignore = "needs the public data in ../shared/data"]
fn no_bound_passes_a_best_known_value_at_any_moment() {
    let must_prove = ["orlib", "mstar", "bilde-krarup", "galvao-raggi", "euclid", "uniform", "kmedian"];
    for entry in catalogue::entries() {
        let is_easy = must_prove.contains(&entry.suite.as_str()) || entry.name.contains("250c");
        let mut settings = on_one_thread(Algorithm::Auto, 1);
        (settings.time_limit, settings.max_evaluations) = (Some(1e6), (!is_easy).then_some(24));
        let limit = cases::reach(entry.best_known);
        let control = Control::new().observe(|at| assert!(at.lower_bound.unwrap() <= limit, "{}: {at:?}", entry.name));
        let outcome = solve_with(&load(entry), &settings, control).unwrap();
        assert!(outcome.lower_bound.unwrap() <= limit, "{}: {outcome:?}", entry.name);
        assert!(outcome.status == Status::Optimal || !is_easy, "{} is not proven", entry.name);
        assert!(outcome.status == Status::Feasible || (outcome.cost - entry.best_known).abs() < 1e-3, "{}", entry.name);
    }
}

#[test]
#[ignore = "needs the public data in ../shared/data"]
fn the_searches_reach_the_best_known_values() {
    for entry in catalogue::entries() {
        let instance = load(entry);
        let is_black_box_suite = entry.suite == "orlib" || entry.suite == "mstar";
        let runs = (0..if is_black_box_suite { 10 } else { 0 }).map(|seed| (Algorithm::Adaptive, seed));
        for (algorithm, seed) in runs.chain([(Algorithm::Hybrid, 1)]) {
            let mut settings = on_one_thread(algorithm, seed);
            (settings.max_evaluations, settings.target) = (Some(80_000), Some(cases::reach(entry.best_known)));
            assert_eq!(
                solve(&instance, &settings).unwrap().stopped_by,
                StopReason::Target,
                "{algorithm} on {}",
                entry.name
            );
        }
    }
}
