//! `solve --certificate` and `check --certificate`.

use serde_json::json;

use crate::sandbox::{Sandbox, TINY};

#[test]
fn a_certificate_proves_its_plan_and_bounds_any_other() {
    let sandbox = Sandbox::new();
    sandbox.exits(0, "solve tiny.txt --certificate tiny.cert --out out");
    for problem in ["out/plan.json", "tiny.txt", "tiny.txt out/solution.opt", "--config out/problem.toml"] {
        let checked = sandbox.json(&format!("check {problem} --certificate tiny.cert"));
        assert_eq!((&checked["status"], &checked["cost"]), (&json!("optimal"), &json!(21.5)), "{problem}");
        assert!(checked["lower_bound"].as_f64().unwrap() > 21.499_999);
    }
    assert!(sandbox.json("check out/plan.json").get("status").is_none());
    assert!(!sandbox.read("out/problem.toml").contains("certificate"));
    sandbox.write("worse.json", r#"{"open": ["2"], "status": "optimal", "lower_bound": 26.5}"#);
    let printed = sandbox.exits(0, "check tiny.txt worse.json --certificate tiny.cert").stdout;
    assert!(printed.contains("shows only that no plan costs less than 21."), "{printed}");
}

#[test]
fn a_stored_certificate_still_checks() {
    let sandbox = Sandbox::new();
    sandbox.exits(0, "generate koerkel-ghosh --class b --sites 30 --out hard.txt");
    sandbox.write("hard.cert", include_bytes!("stored/certificate-v1.cert"));
    assert_eq!(sandbox.json("check hard.txt --max-open 3 --budget 3500 --certificate hard.cert")["status"], "optimal");
}

#[test]
fn a_cost_that_is_lowered_afterwards_is_not_vouched_for() {
    let sandbox = Sandbox::new();
    sandbox.exits(0, "solve tiny.txt --certificate tiny.cert");
    // The third site alone now costs 20.5.
    sandbox.write("tiny.txt", TINY.replace("0 18", "0 0.5"));
    let checked = sandbox.json("check tiny.txt --certificate tiny.cert");
    assert!(checked["status"] == "feasible" && checked["lower_bound"].as_f64().unwrap() <= 20.0, "{checked}");
}

#[test]
fn a_damaged_certificate_or_one_of_another_problem_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.exits(0, "solve tiny.txt --certificate tiny.cert");
    sandbox.fails(1, "check tiny.txt --budget 15 --certificate tiny.cert", "whose number of rows is 0 and not 1");
    sandbox.fails(1, "check tiny.txt --certificate tiny.txt", "tiny.txt vouches for nothing: it is not a certificate");
    let bytes = std::fs::read(sandbox.path("tiny.cert")).unwrap();
    sandbox.write("tiny.cert", &bytes[..bytes.len() - 1]);
    sandbox.fails(1, "check tiny.txt --certificate tiny.cert", "it ends too soon");
}

#[test]
fn what_no_certificate_covers_is_refused_by_name_before_solving() {
    let sandbox = Sandbox::new();
    for (flags, message) in [
        ("--capacities split --capacity 3", "--certificate cannot be used with --capacities split"),
        ("--minimize farthest --open 1", "--certificate cannot be used with --minimize farthest"),
        ("--cover-times 2", "--certificate cannot be used with --cover-times"),
        ("--alternatives 2", "--certificate cannot be used with --alternatives"),
        ("--algorithm hybrid", "set --algorithm auto"),
    ] {
        sandbox.fails(2, &format!("solve tiny.txt --certificate tiny.cert {flags}"), message);
    }
    sandbox.fails(2, "solve tiny.txt --certificate tiny.txt", "would be overwritten");
    sandbox.fails(2, "solve tiny.txt --certificate no/folder", "cannot write no/folder");
    assert!(!sandbox.path("tiny.cert").exists() && sandbox.read("tiny.txt") == TINY);
}
