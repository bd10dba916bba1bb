//! Capacities and unserved demand, from the tables to every output and back through `check` and `export`.

use serde_json::{Value, json};

use super::TABLES;
use crate::sandbox::Sandbox;

/// Two sites that hold 9 of a demand of 10 between them.
fn tight() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("depots.csv", "id,fixed_cost,capacity,x,y\nA,1,5,0,0\nB,1,4,10,0\n");
    sandbox.write("towns.csv", "id,demand,x,y\np,7,1,0\nq,2,9,0\nfar,1,40,0\nidle,0,8,0\n");
    sandbox
}

const SPLIT: &str = "--capacities split --unserved-cost 20";

#[test]
fn every_output_has_the_loads_the_shares_and_the_unserved() {
    let sandbox = tight();
    let printed = sandbox.exits(0, &format!("solve {TABLES} {SPLIT} --out out")).stdout;
    for line in [
        "  B              3       4         4  100%           1            20          21\n",
        "  p: 71.4% from A, 28.6% from B\n",
        "Unserved: a demand of 1 of 10, which costs 20\n  far: 1 of 1\n",
        "Cost    47 (optimal)",
    ] {
        assert!(printed.contains(line), "{line:?} is not in {printed}");
    }
    let assignments = "customer,site,demand,distance,cost,customer_name,site_name,share\n\
                       p,A,5,1,5,,,0.714285714286\np,B,2,9,18,,,0.285714285714\nq,B,2,1,2,,,1\nfar,,1,,20,,,1\nidle,B,0,2,0,,,1\n";
    assert_eq!(sandbox.read("out/assignments.csv"), assignments);
    // Without A, B serves q and 2 of p for 1 + 2 + 18, and 6 go unserved for 120: 94 more than the plan's 47.
    assert!(
        sandbox.read("out/sites.csv").contains("obstacle,capacity,used_percent\nA,,true,,1,5,1,5,6,1,94,,,5,100\n")
    );
    let map: Value = serde_json::from_str(&sandbox.read("out/plan.geojson")).unwrap();
    let features = map["features"].as_array().unwrap();
    assert_eq!(features.iter().filter(|it| it["properties"]["customer"] == "p").count(), 2);
    assert_eq!(features.iter().find(|it| it["properties"]["id"] == "far").unwrap()["properties"]["unserved"], 1.0);
    let page = sandbox.read("out/report.html");
    assert!(page.contains("Unserved demand") && page.contains("“If closed”") && !page.contains("“If opened”"));
    assert!(!sandbox.path("out/solution.opt").exists());
}

#[test]
fn a_plan_takes_version_2_only_if_it_needs_it() {
    let sandbox = tight();
    let plan = sandbox.json(&format!("solve {TABLES} {SPLIT}"));
    assert_eq!((&plan["format_version"], &plan["assignment"]), (&json!(2), &json!(["A", "B", null, "B"])));
    let plan = sandbox.json(&format!("solve {TABLES} --capacities single --capacity 7 --out out"));
    assert_eq!((&plan["format_version"], &plan["cost"], &plan["shares"]), (&json!(1), &json!(41.0), &Value::Null));
    sandbox.exits(0, &format!("check {TABLES} --capacities single --capacity 7 out/solution.opt"));
}

#[test]
fn check_opens_a_stored_plan_of_version_2_and_verifies_its_loads() {
    let (sandbox, stored) = (tight(), include_str!("../stored/plan-v2.json"));
    sandbox.write("plan.json", stored);
    assert_eq!(sandbox.json(&format!("check {TABLES} {SPLIT} plan.json"))["cost"], 47.0);
    sandbox.fails(
        1,
        &format!("check {TABLES} {SPLIT} --capacity 4 plan.json"),
        r#"site "A" is overloaded: it serves 5"#,
    );
    sandbox.fails(1, &format!("check {TABLES} --capacities single --unserved-cost 20 plan.json"), r#""p" is split"#);
    sandbox.fails(1, &format!("check {TABLES} --capacities split plan.json"), "made with --unserved-cost 20");
    sandbox.write("plan.json", stored.replace("0.2857142857142857", "0.2"));
    sandbox.fails(1, &format!("check {TABLES} {SPLIT} plan.json"), r#"the shares of customer "p" must"#);
    sandbox.write("plan.json", r#"{"open": ["A", "B"]}"#);
    sandbox.fails(1, &format!("check {TABLES} {SPLIT} plan.json"), "needs an `assignment` or `shares`");
}

#[test]
fn what_if_counts_the_unserved_and_a_plan_may_open_nothing() {
    let sandbox = tight();
    assert_eq!(sandbox.json(&format!("solve {TABLES} --unserved-cost 2 --out out"))["cost"], 13.0);
    assert!(sandbox.read("out/sites.csv").contains("\nA,,true,,1,7,1,7,8,1,6,,\n"));
    let plan = sandbox.json(&format!("solve {TABLES} --unserved-cost 0.5 --max-distance 5 --out out"));
    assert_eq!((&plan["open"], &plan["cost"]), (&json!([]), &json!(5.0)));
    sandbox.exits(0, &format!("check {TABLES} --unserved-cost 0.5 --max-distance 5 out/plan.json"));
    assert_eq!(sandbox.json(&format!("solve {TABLES} --unserved-cost 0.5 --open 1"))["cost"], 6.0);
}

#[test]
fn without_a_plan_the_cause_and_the_way_out_are_named() {
    let sandbox = tight();
    for (flags, cause) in [
        ("split", "the total demand is 10, and the capacity of the 2 sites that may open is 9; add 1"),
        ("split --capacity 6 --open 1", "is 6 at most; raise --open 1"),
        (
            "single --capacity 6",
            r#""p" needs 7, and its largest site holds 6; share customers between sites with --capacities split"#,
        ),
    ] {
        sandbox.fails(1, &format!("solve {TABLES} --capacities {flags}"), cause);
    }
    sandbox.write("towns.csv", "id,demand,x,y\np,3,1,0\nq,3,2,0\nr,1,9,0\n");
    let crowded = r#"a demand of 6 can reach a capacity of only 5. It is that of 2 customers: "p", "q", within reach of site "A""#;
    sandbox.fails(1, &format!("solve {TABLES} --capacities split --max-distance 3"), crowded);
}

#[test]
fn capacities_that_are_applied_must_be_readable() {
    let sandbox = tight();
    sandbox.fails(2, &format!("solve {TABLES} --capacity 9"), "--capacities split");
    sandbox.fails(1, "solve tiny.txt --capacities split", "--capacity X");
    for (header, cells, message) in [
        ("size", "9", "--column sites.capacity=HEADER"),
        ("capacity", "lots", r#""lots""#),
        ("capacity", "-1", "cannot be negative"),
        ("capacity 2024,capacity 2025", "9,12", "could each be the capacity"),
    ] {
        sandbox.write("depots.csv", format!("id,fixed_cost,x,y,{header}\nA,1,0,0,{cells}\nB,1,10,0,{cells}\n"));
        sandbox.fails(1, &format!("solve {TABLES} --capacities split"), message);
        sandbox.exits(0, &format!("solve {TABLES}"));
    }
}

#[test]
fn a_generated_instance_keeps_its_capacities_through_export() {
    let sandbox = Sandbox::new();
    sandbox.exits(0, "generate capacitated --sites 12 --customers 30 --ratio 2 --out a.txt");
    sandbox.exits(0, "export a.txt --capacities split --format orlib --out b.txt");
    assert_eq!(sandbox.read("a.txt"), sandbox.read("b.txt"));
    let costs = ["", "--capacities split", "--capacities single"]
        .map(|flags| sandbox.json(&format!("solve a.txt {flags}"))["cost"].as_f64());
    assert!(costs[0] < costs[1] && costs[1] < costs[2], "{costs:?}");
    sandbox.fails(1, "export a.txt --capacities split --format simple", "cannot express capacities");
    sandbox.fails(1, "export a.txt --unserved-cost 1 --format orlib", "cannot express a price");
}

#[test]
fn amounts_that_do_not_compare_are_never_passed_over() {
    let (sandbox, solve) = (Sandbox::new(), "solve --customers c.csv --open 1 --capacities single");
    sandbox.write("c.csv", "id,demand,capacity,x,y\na,600 kg,2 t,0,0\nb,600 kg,2 t,1,0\n");
    sandbox.fails(1, solve, r#"the capacities are in "t" and the demands in "kg"; give both in one unit"#);
    sandbox.write("c.csv", "id,demand (t),capacity (kg),x,y\na,1,2000,0,0\nb,2,2000,1,0\n");
    assert!(sandbox.exits(0, solve).stderr.contains("compared as they stand"));
    sandbox.write("c.csv", "id,demand (T),capacity [t],x,y\na,1e15,2e15,0,0\nb,2,0,1,0\n");
    let notes = sandbox.exits(0, solve).stderr;
    assert!(notes.contains(r#"the demand of "b" is so small"#) && !notes.contains("compared"), "{notes}");
    let model = sandbox.exits(0, "export --customers c.csv --open 1 --capacities split --format lp").stdout;
    assert!(model.contains(" load1: + 1.7763568394002505 x1_1"), "{model}");
}
