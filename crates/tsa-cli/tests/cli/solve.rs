//! `tsa solve` on benchmark files.

use std::fs;

use serde_json::{Value, json};
use uflp_solver::Algorithm;

use crate::sandbox::{Sandbox, TINY};

#[test]
fn json_holds_the_plan_and_the_run() {
    let plan = Sandbox::new().json("solve tiny.txt");
    let wanted = json!({
        "format_version": 1, "cost": 21.5, "open": ["1", "2"], "assignment": ["1", "1", "2", "2"],
        "status": "optimal", "stopped_by": "proof", "algorithm": "auto", "seed": 1,
    });
    for (field, value) in wanted.as_object().unwrap() {
        assert_eq!(&plan[field], value, "{field}");
    }
    assert!((21.499..=21.5).contains(&plan["lower_bound"].as_f64().unwrap()));
    assert!(plan["evaluations"].is_u64() && plan["seconds"].as_f64().unwrap() > 0.0);
}

#[test]
fn every_stored_field_is_still_written() {
    let stored: Value = serde_json::from_str(include_str!("stored/plan-v1.json")).unwrap();
    let plan = Sandbox::new().json("solve tiny.txt");
    for (field, value) in stored.as_object().unwrap() {
        assert_eq!(std::mem::discriminant(&plan[field]), std::mem::discriminant(value), "{field}");
    }
}

#[test]
fn text_is_the_default_and_tracing_goes_to_standard_error() {
    let sandbox = Sandbox::new();
    let quiet = sandbox.exits(0, "solve tiny.txt");
    assert!(quiet.stdout.contains("21.5") && quiet.stdout.contains("optimal"), "{}", quiet.stdout);
    assert_eq!(quiet.stderr, "");

    let verbose = sandbox.exits(0, "solve tiny.txt -v --json");
    assert!(verbose.stderr.contains("customers=4"), "{}", verbose.stderr);
    assert_eq!(serde_json::from_str::<Value>(&verbose.stdout).unwrap()["cost"], 21.5);
}

#[test]
fn every_algorithm_solves_and_only_auto_states_a_bound() {
    let sandbox = Sandbox::new();
    for algorithm in Algorithm::ALL {
        let plan = sandbox.json(&format!("solve tiny.txt --algorithm {algorithm} --max-evaluations 400"));
        assert_eq!((&plan["cost"], &plan["algorithm"]), (&json!(21.5), &json!(algorithm.name())));
        assert_eq!(plan["lower_bound"].is_null(), *algorithm != Algorithm::Auto, "{algorithm}");
    }
}

#[test]
fn the_shipped_sample_is_solved_to_its_optimum() {
    let sandbox = Sandbox::new();
    fs::copy(concat!(env!("CARGO_MANIFEST_DIR"), "/../../instances/sample.txt"), sandbox.path("sample.txt")).unwrap();
    // HiGHS finds the same optimum for the exported model.
    assert_eq!(sandbox.json("solve sample.txt")["cost"], 71465.0);
}

#[test]
fn limits_on_open_sites_apply_to_benchmark_files() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.json("solve tiny.txt --max-open 1")["cost"], 26.5);
    assert_eq!(sandbox.json("solve tiny.txt --min-open 3")["cost"], 39.5);
    sandbox.fails(1, "solve tiny.txt --min-open 4", "no feasible plan: at least 4 sites must be open and 3 may");
    sandbox.fails(1, "solve tiny.txt --min-open 3 --max-open 2", "no feasible plan: at least 3 and at most 2");
}

#[test]
fn bad_input_exits_with_1_and_names_the_place() {
    let sandbox = Sandbox::new();
    sandbox.write("cut.txt", &TINY[..TINY.len() - 3]);
    sandbox.fails(1, "solve cut.txt --json", "cut.txt, line 8: expected the cost of serving customer 4");
    sandbox.fails(1, "solve missing.txt", "cannot read missing.txt");
    sandbox.write("sites.csv", "id,fixed_cost\n");
    sandbox.fails(1, "solve sites.csv", "give tables with --sites and --customers");
    sandbox.fails(1, "solve .", "cannot read .");
}

#[test]
fn out_writes_files_that_pass_check() {
    let sandbox = Sandbox::new();
    let printed = sandbox.exits(0, "solve tiny.txt --json --out a/b");
    assert_eq!(sandbox.read("a/b/plan.json"), printed.stdout);
    assert_eq!(sandbox.read("a/b/solution.opt"), "0 0 1 1 21.5\n");
    sandbox.exits(0, "check tiny.txt a/b/plan.json");
    sandbox.exits(0, "check tiny.txt a/b/solution.opt");
}

#[test]
fn a_plan_that_a_solution_file_cannot_hold_leaves_no_old_one() {
    let sandbox = Sandbox::new();
    sandbox.exits(0, "solve tiny.txt --out out");
    assert!(sandbox.exits(0, "solve tiny.txt --min-open 3 --out out").stderr.contains("solution.opt is not written"));
    assert!(!sandbox.path("out/solution.opt").exists());
    assert_eq!(sandbox.json("check tiny.txt --min-open 3 out/plan.json")["cost"], 39.5);
}

#[test]
fn out_never_replaces_an_input() {
    let sandbox = Sandbox::new();
    sandbox.write("solution.opt", TINY);
    sandbox.fails(1, "solve solution.opt --out .", "solution.opt is an input");
    assert_eq!(sandbox.read("solution.opt"), TINY);
    assert!(!sandbox.path("plan.json").exists());

    sandbox.write("plan.json", "seed = 2");
    sandbox.fails(1, "solve tiny.txt --config plan.json --out .", "plan.json is an input");
}

#[test]
fn a_folder_that_cannot_be_written_is_reported_and_a_late_failure_still_prints_the_plan() {
    let sandbox = Sandbox::new();
    sandbox.fails(1, "solve tiny.txt --out tiny.txt/out", "cannot write to the folder tiny.txt/out");

    fs::create_dir_all(sandbox.path("out/plan.json")).unwrap();
    let printed = sandbox.exits(1, "solve tiny.txt --out out");
    assert!(printed.stdout.contains("21.5") && printed.stderr.contains("cannot write"));
}
