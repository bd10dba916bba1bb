//! The MPS and LP models, as text and as HiGHS solves them.

use std::process::Command;
use std::{env, fs};

use orlib_io::{Format, read_instance};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use uflp_core::{Instance, SiteRule, Solution};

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

/// Asserts that HiGHS finds each instance's optimum, or infinity for none, from both formats.
fn assert_highs_finds(cases: &[(Instance, f64)]) {
    let folder = tempfile::tempdir().unwrap();
    let mut python = Command::new(env::var_os("TSA_PYTHON").unwrap_or("python3".into()));
    python.args(["-c", include_str!("solve_with_highs.py")]);
    let mut wanted = Vec::new();
    for (number, (instance, optimum)) in cases.iter().enumerate() {
        for format in [Format::Mps, Format::Lp] {
            let (path, model) = (folder.path().join(format!("{number}.{format}")), text_of(instance, format));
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
        (instance, optimum)
    };
    let cases: Vec<_> = (0..150).map(random_instance).chain([with_every_rule()]).map(with_optimum).collect();
    let feasible = cases.iter().filter(|(_, optimum)| optimum.is_finite()).count();
    assert!((50..140).contains(&feasible), "{feasible} feasible cases do not test both outcomes");
    assert_highs_finds(&cases);
}

#[test]
#[ignore = "needs the public data in ../shared/data, and highspy in $TSA_PYTHON or python3"]
fn highs_finds_the_optimum_of_cap71() {
    assert_highs_finds(&[(read_instance(data_folder().join("orlib/cap71.txt")).unwrap(), 932_615.75)]);
}
