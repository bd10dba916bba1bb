//! The MPS and LP models, as text and as HiGHS solves them.

use std::process::Command;
use std::{env, fs};

use orlib_io::{Format, WriteError, read_instance, write_model};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use uflp_core::{Instance, Model, Objective, SiteRow, SiteRule, Solution, Sourcing};

use crate::public_data::data_folder;
use crate::text_of;

fn with_every_rule() -> Instance {
    let instance = Instance::from_rows(vec![4.0, -2.5, 9.0], [[1.0, f64::INFINITY, 3.0], [0.0, -7.0, 2.0]]).unwrap();
    let rules = vec![SiteRule::Required, SiteRule::Free, SiteRule::Excluded];
    instance.with_site_rules(rules).unwrap().with_min_open(2).with_max_open(2)
}

#[test]
fn models_hold_every_rule() {
    assert_eq!(text_of(&with_every_rule(), Format::Mps), include_str!("every_rule.mps"));
    assert_eq!(text_of(&with_every_rule(), Format::Lp), include_str!("every_rule.lp"));
}

#[test]
fn lp_lines_stay_short() {
    let instance = Instance::new(vec![-1.0 / 3e5; 2000], vec![-1.0 / 3e4; 4000]).unwrap();
    assert!(text_of(&instance, Format::Lp).lines().all(|line| line.len() <= 255));
}

fn model_text(model: &Model, format: Format) -> Result<String, WriteError> {
    let mut text = Vec::new();
    write_model(&mut text, model, format).map(|()| String::from_utf8(text).unwrap())
}

/// Three sites that cost 1 each, and three customers with a demand of 2, under each further rule. With its optimum.
fn with_side_rules() -> Vec<(Model, f64)> {
    let lengths = [[0.0, 4.0, 20.0], [1.0, 3.0, 19.0], [19.0, 15.0, 1.0]];
    let plain = Model::from(Instance::from_rows(vec![1.0; 3], lengths).unwrap()).with_demands(vec![2.0; 3]).unwrap();
    let limited = |capacity, sourcing| plain.clone().with_capacities(vec![capacity; 3], sourcing).unwrap();
    let loaded = |sourcing| limited(f64::INFINITY, sourcing).with_min_loads(vec![3.0; 3]).unwrap();
    let twice = plain.clone().with_cover_times(2).unwrap();
    let asking = |model: Model, objective| model.with_objective(objective).unwrap();
    let budget = SiteRow::new([(0, 0.1), (1, 0.1), (2, 0.25)], 0.0..=0.3).unwrap();
    let two_open = |model: Model| model.with_open_limits(None, Some(2));
    vec![
        (plain.clone().with_added_rows(vec![budget]).unwrap(), 18.0),
        (loaded(Sourcing::Split), 13.0),
        (loaded(Sourcing::Single), 21.0),
        (twice.clone().with_max_distance(15.0), 5.0),
        (twice.clone().with_max_distance(5.0), f64::INFINITY),
        (twice.clone().with_max_distance(5.0).with_unserved_cost(10.0).unwrap(), 23.0),
        (asking(twice.clone().with_max_distance(5.0), Objective::Uncovered), 2.0),
        (asking(twice, Objective::Farthest), 15.0),
        (asking(two_open(limited(3.0, Sourcing::Split)), Objective::Farthest), 15.0),
        (asking(two_open(limited(3.0, Sourcing::Split)).with_max_distance(5.0), Objective::Uncovered), 1.0),
        (asking(limited(3.0, Sourcing::Single), Objective::Sites { cover_percent: 100.0 }), 3.0),
    ]
}

#[test]
fn side_rules_are_written_or_refused() {
    let cases = with_side_rules();
    let has = |case: usize, format, line: &str| model_text(&cases[case].0, format).unwrap().contains(line);
    assert!(has(0, Format::Mps, " L rule1_max\n") && !has(0, Format::Mps, "rule1_min"));
    assert!(has(1, Format::Lp, " least2: + 2 x2_1 + 2 x2_2 + 2 x2_3 - 3 y2 >= 0\n"));
    assert!(has(5, Format::Lp, " reach1: + y1 + y2 + 2 v1 >= 2\n skip1: + u1 - v1 >= 0\n"));
    for (model, _) in &cases {
        assert!(matches!(model_text(model, Format::OrLibrary), Err(WriteError::LostRule { .. })));
    }
}

#[test]
#[ignore = "needs highspy in $TSA_PYTHON or python3"]
fn highs_keeps_the_side_rules() {
    assert_highs_finds(&with_side_rules());
}

/// Asserts that HiGHS finds each model's optimum, or infinity for none, from both formats.
fn assert_highs_finds(cases: &[(Model, f64)]) {
    let folder = tempfile::tempdir().unwrap();
    let mut python = Command::new(env::var_os("TSA_PYTHON").unwrap_or("python3".into()));
    python.args(["-c", include_str!("solve_with_highs.py")]);
    let mut wanted = Vec::new();
    for (number, (model, optimum)) in cases.iter().enumerate() {
        for format in [Format::Mps, Format::Lp] {
            let (path, model) = (folder.path().join(format!("{number}.{format}")), model_text(model, format).unwrap());
            fs::write(&path, &model).unwrap();
            python.arg(path);
            wanted.push((model, *optimum));
        }
    }
    let output = python.output().expect("Python");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let found: Vec<f64> = str::from_utf8(&output.stdout).unwrap().lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(found.len(), wanted.len());
    for (found, (model, optimum)) in found.into_iter().zip(wanted) {
        assert!(found == optimum || (found - optimum).abs() < 1e-4, "{found} for {optimum} in\n{model}");
    }
}

fn random_instance(seed: u64) -> Instance {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut below = |count: usize| random.next_u32() as usize % count;
    let (sites, customers) = (1 + below(8), 1 + below(9));
    let fixed = (0..sites).map(|_| below(60) as f64 / 4.0 - 2.0).collect();
    let service =
        (0..sites * customers).map(|_| if below(5) == 0 { f64::INFINITY } else { below(90) as f64 / 3.0 - 4.0 });
    let instance = Instance::new(fixed, service.collect()).unwrap();
    let rules = (0..sites).map(|_| [SiteRule::Required, SiteRule::Excluded].get(below(9)).copied().unwrap_or_default());
    let instance = instance.with_site_rules(rules.collect()).unwrap();
    let min_open = below(sites + 1);
    instance.with_min_open(min_open).with_max_open(min_open + below(4))
}

#[test]
#[ignore = "needs highspy in $TSA_PYTHON or python3"]
fn highs_agrees_with_enumeration() {
    let with_optimum = |instance: Instance| {
        let sites = instance.sites();
        let plan = |bits: u32| Solution::from_open(sites, (0..sites).filter(|site| bits >> site & 1 == 1));
        let optimum = (0..1 << sites).map(|bits| instance.cost(&plan(bits))).fold(f64::INFINITY, f64::min);
        (instance.into(), optimum)
    };
    let cases: Vec<_> = (0..150).map(random_instance).chain([with_every_rule()]).map(with_optimum).collect();
    let feasible = cases.iter().filter(|(_, optimum)| optimum.is_finite()).count();
    assert!((50..140).contains(&feasible), "{feasible} feasible cases do not test both outcomes");
    assert_highs_finds(&cases);
}

#[test]
#[ignore = "needs the public data in ../shared/data, and highspy in $TSA_PYTHON or python3"]
fn highs_finds_the_optimum_of_cap71() {
    assert_highs_finds(&[(read_instance(data_folder().join("orlib/cap71.txt")).unwrap().into(), 932_615.75)]);
}
