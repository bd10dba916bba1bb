//! New sites at any point.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const SQUARE: &str = "--customers square.csv --anywhere";

/// The corners of a square of side 1,000, a fifth customer far to the east, and an existing site near that one.
fn square() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("square.csv", "id,x,y\na,1000,1000\nb,2000,1000\nc,2000,2000\nd,1000,2000\ne,9000,1500\n");
    sandbox.write("old.csv", "id,x,y\nNew 1,9000,1000\n");
    sandbox
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() <= tolerance, "{found} is not {expected}");
}

#[test]
fn every_output_says_where_a_new_site_is() {
    let sandbox = square();
    let printed = sandbox.exits(0, &format!("solve {SQUARE} --existing old.csv --max-new 1 --out out")).stdout;
    // The existing site has taken the first id.
    assert!(printed.contains("New 2 (707 units ") && printed.contains("1500.00  1500.00"), "{printed}");
    let plan: Value = serde_json::from_str(&sandbox.read("out/plan.json")).unwrap();
    assert_eq!((&plan["status"], &plan["open"]), (&json!("optimal"), &json!(["New 1", "New 2"])));
    ["x", "y"].iter().for_each(|axis| assert_near(&plan["new_sites"][0][axis], 1500.0, 0.01));
    let last_two = |file: &str, row: usize| {
        let text = sandbox.read(file);
        let [header, cells] = [0, row].map(|row| text.lines().nth(row).unwrap().split(',').collect::<Vec<_>>());
        let first = header.iter().position(|name| name.ends_with('x')).unwrap();
        [first, first + 1].map(|column| cells[column].parse::<f64>().unwrap().round())
    };
    assert_eq!([last_two("out/sites.csv", 2), last_two("out/assignments.csv", 1)], [[1500.0; 2]; 2]);
    let features: Value = serde_json::from_str(&sandbox.read("out/plan.geojson")).unwrap();
    assert_near(&features["features"][1]["geometry"]["coordinates"][0], 1500.0, 0.01);
    assert!(sandbox.read("out/report.html").contains("1500.00, 1500.00") && !sandbox.path("out/solution.opt").exists());
    assert!(sandbox.exits(0, "check out/plan.json").stdout.contains("It opens 2 sites and costs 3328.427"));
}

#[test]
fn a_site_may_stand_across_the_date_line_from_its_nearest_customer() {
    let sandbox = Sandbox::new();
    sandbox.write("isles.csv", "id,lat,lon\nWest,0,179.7\nNorth,3,-179.5\nSouth,-3,-179.5\nEast,0,-176\n");
    let plan = sandbox.json("solve --customers isles.csv --anywhere --open 1");
    assert_eq!((&plan["status"], &plan["new_sites"][0]["name"]), (&json!("optimal"), &json!("89 km east of West")));
    assert_near(&plan["new_sites"][0]["lon"], -179.5, 1e-3);
}

#[test]
fn check_prices_a_plan_from_its_coordinates_alone() {
    let sandbox = square();
    let check = format!("check {SQUARE} --existing old.csv --max-new 1 own.json");
    sandbox.write("own.json", r#"{"new_sites": [{"x": 1000, "y": 1000}]}"#);
    assert_near(&sandbox.json(&check)["cost"], 2500.0 + 1000.0 * 2_f64.sqrt(), 1e-9);
    sandbox.write("own.json", r#"{"open": [], "new_sites": [{"x": 9000, "y": 1500}]}"#);
    assert_eq!(sandbox.json(&format!("check {SQUARE} own.json"))["open"], json!(["New 1"]));
    for (plan, message) in [
        (r#"{"cost": 3328.42712475, "new_sites": [{"x": 1400, "y": 1500}]}"#, "the stated cost is 3328.42712475, but"),
        (r#"{"new_sites": [{"x": 0, "y": 0}, {"x": 1, "y": 1}]}"#, "the plan breaks --max-new 1"),
        (r#"{"new_sites": [{"lat": 50, "lon": 3}]}"#, "\"New 2\" in `new_sites` needs `x` and `y`"),
        (r#"{"new_sites": [{"id": "New 1", "x": 5, "y": 3}]}"#, "which another site has too"),
        (r#"{"open": ["New 1", "(any new site)"]}"#, "neither an existing one nor in `new_sites`"),
        (r#"{"open": ["New 1", "a"]}"#, "names site \"a\""),
    ] {
        sandbox.write("own.json", plan);
        sandbox.fails(1, &check, message);
    }
}

#[test]
fn a_stored_plan_still_checks_and_starts_a_solve() {
    let sandbox = Sandbox::new();
    sandbox.write("plan.json", include_str!("../stored/plan-anywhere-v1.json"));
    sandbox.write("towns.csv", include_str!("../stored/towns-anywhere.csv"));
    let problem = "--customers towns.csv --open 3";
    assert_near(&sandbox.json(&format!("check {problem} --anywhere plan.json"))["cost"], 615_507.057, 1e-3);
    let started = sandbox.json(&format!("solve {problem} --anywhere --start plan.json --time-limit 0"));
    assert_near(&started["cost"], 615_507.057, 1e-3);
    sandbox.fails(1, &format!("check {problem} plan.json"), "the plan was made with --anywhere");
}

#[test]
fn a_fixed_cost_or_a_capacity_decides_the_number() {
    let sandbox = square();
    let count = |flags: &str| sandbox.json(&format!("solve {SQUARE} {flags}"))["new_sites"].as_array().unwrap().len();
    assert_eq!(["--fixed-cost 10000", "--fixed-cost 2000", "--fixed-cost 100"].map(count), [1, 2, 5]);
    // Two sites stand on each customer.
    assert_eq!(count("--fixed-cost 1 --capacities split --capacity 0.5"), 10);
    let short = format!("solve {SQUARE} --open 2 --capacities split --capacity 2");
    sandbox.fails(1, &short, "a total demand of 5 takes 3 sites of capacity 2");
}

#[test]
fn the_customers_columns_say_nothing_of_new_sites() {
    let sandbox = Sandbox::new();
    sandbox.write("towns.csv", "id,x,y,demand,fixed_cost,status\na,1000,0,1,70,required\nb,1300,400,2,80,excluded\n");
    let plan = sandbox.json("solve --customers towns.csv --anywhere --open 1");
    assert_eq!((&plan["cost"], &plan["new_sites"][0]["name"]), (&json!(500.0), &json!("at b")));
    let inspection = sandbox.json("inspect --customers towns.csv --anywhere --open 4");
    assert_eq!((&inspection["sites"], &inspection["refusal"]), (&json!(0), &Value::Null));
}

#[test]
fn each_plan_of_a_sweep_has_its_own_sites() {
    let sandbox = square();
    let sweep = sandbox.json(&format!("sweep {SQUARE} --existing old.csv --max-new 0..2 --out out"));
    assert_eq!(sweep["rows"][2]["open"], json!(["New 1", "New 2-1", "New 2-2"]));
    assert_near(&sweep["rows"][1]["new_sites"][0]["x"], 1500.0, 0.01);
    assert_eq!(sandbox.read("out/sweep-sites.csv").lines().count(), 5);
    for row in 0..3 {
        assert_eq!(sandbox.json(&format!("check out/plan-{row}.json"))["cost"], sweep["rows"][row]["cost"]);
    }
}

#[test]
fn what_needs_candidates_is_refused_by_name() {
    let sandbox = square();
    for flag in [
        "--roads old.csv",
        "--distances old.csv",
        "--costs old.csv",
        "--covers old.csv",
        "--sites old.csv",
        "--minimize farthest",
        "--max-distance 5",
        "--unserved-cost 5",
        "--min-apart 5",
        "--budget 5",
        "--alternatives 2",
    ] {
        let name = flag.split(' ').next().unwrap();
        sandbox.fails(2, &format!("solve {SQUARE} --open 2 {flag}"), &format!("--anywhere cannot be used with {name}"));
    }
    sandbox.fails(2, &format!("solve {SQUARE}"), "set --open N, --max-new N or --fixed-cost X");
    sandbox.fails(2, &format!("solve {SQUARE} --open 2 --capacities split"), "set --capacity X");
    sandbox.fails(2, "solve tiny.txt --anywhere", "cannot be used with a benchmark file");
    sandbox.fails(2, &format!("export {SQUARE} --open 2 --format lp"), "no linear model");
    sandbox.fails(1, &format!("solve {SQUARE} --open 2 --algorithm hybrid"), "--anywhere needs --algorithm auto");
    sandbox.fails(1, &format!("solve {SQUARE} --open 200000"), "more than 100000 sites");
    sandbox.fails(
        1,
        &format!("solve {SQUARE} --fixed-cost 1 --capacities split --capacity 0.001"),
        "more than 2000 sites",
    );
    sandbox.fails(1, &format!("solve {SQUARE} --open 2 --require a"), "no existing site");
}
