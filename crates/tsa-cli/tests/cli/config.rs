//! The problem in TOML, and the problem.toml that a run writes.

use std::fs;

use crate::sandbox::Sandbox;

const STORED: &str = include_str!("stored/problem-v1.toml");

fn tables() -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("data")).unwrap();
    sandbox.write("data/my \"sites\".csv", "id,lat,lon,Miete\nA,47,9,100\nB,47.5,9,50\nC,48,9,70");
    sandbox
        .write("data/towns.csv", "id,year,lat,lon,demand\np,2023,47,9,9\np,2024,47,9,2\nq,2024,48,9,\nr,2024,47.4,9,1");
    sandbox.write("data/problem.toml", STORED);
    sandbox
}

#[test]
fn the_stored_problem_is_read_with_paths_from_its_folder() {
    let plan = tables().json("solve --config data/problem.toml");
    assert_eq!((&plan["open"], &plan["seed"]), (&serde_json::json!(["A", "C"]), &7.into()));
}

#[test]
fn a_run_is_repeated_and_checked_from_its_folder_even_after_a_move() {
    let sandbox = tables();
    let first = sandbox.json("solve --config data/problem.toml --open 1 --max-distance 70mi --out data/out");
    fs::rename(sandbox.path("data"), sandbox.path("moved")).unwrap();
    let again = sandbox.json("solve --config moved/out/problem.toml --out moved/out");
    for key in ["cost", "open", "assignment", "settings"] {
        assert_eq!(first[key], again[key]);
    }
    sandbox.exits(0, "check moved/out/plan.json");
    sandbox.exits(0, "check --config moved/out/problem.toml moved/out/solution.opt");
    sandbox.fails(1, "check moved/out/plan.json --open 2", "2");
    sandbox.exits(0, "export --config moved/out/problem.toml --format lp");
}

#[test]
fn a_flag_replaces_the_entries_of_a_list_that_have_its_key() {
    let sandbox = tables();
    let plan = sandbox.json("solve --config data/problem.toml --only customers.year=2023");
    assert_eq!(plan["assignment"], serde_json::json!(["A"]));
}

#[test]
fn a_sweep_and_a_benchmark_have_their_problem_too() {
    let sandbox = Sandbox::new();
    let first = sandbox.json("sweep tiny.txt --open 1..2 --out out");
    assert_eq!(sandbox.json("sweep --config out/problem.toml"), first);
    sandbox.exits(0, "check out/plan-2.json");
}

#[test]
fn a_problem_toml_of_the_user_s_own_is_never_replaced() {
    let sandbox = Sandbox::new();
    sandbox.write("problem.toml", "seed = 3 # mine");
    assert!(sandbox.exits(0, "solve tiny.txt --config problem.toml --out .").stderr.contains("left as it is"));
    assert_eq!(sandbox.read("problem.toml"), "seed = 3 # mine");
}

#[test]
fn a_wrong_option_is_bad_input_with_its_line() {
    let sandbox = Sandbox::new();
    for (text, message) in [
        ("seed = 1\nmax_open = -1", "line 2: max_open is \"-1\"; expected a whole number"),
        ("capacity = -1", "line 1: capacity is -1"),
        ("minimize = \"time\"", "expected one of cost, uncovered"),
        ("open = [1, 2]", "open must be one value"),
        ("max-open = 2", "with _ for -"),
    ] {
        sandbox.write("p.toml", text);
        sandbox.fails(1, "solve tiny.txt --config p.toml", message);
    }
}
