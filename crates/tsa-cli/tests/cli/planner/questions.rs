//! `--minimize`, in every output.

use serde_json::json;

use super::{TABLES, villages};
use crate::sandbox::Sandbox;

#[test]
fn the_uncovered_are_named_stored_and_checked() {
    let (sandbox, flags) = (villages(), format!("{TABLES} --minimize uncovered --max-distance 3 --open 2"));
    let printed = sandbox.exits(0, &format!("solve {flags} --out out")).stdout;
    for line in [
        "Uncovered  5 (optimal)",
        "Covered    95.0% of the demand within 3",
        "t: 5, at 18 from C",
        "no plan covers more",
    ] {
        assert!(printed.contains(line), "{line:?} is not in {printed}");
    }
    let plan = sandbox.json(&format!("solve {flags}"));
    assert_eq!((&plan["format_version"], &plan["minimize"]), (&json!(2), &json!("uncovered")));
    assert_eq!((&plan["assignment"], &plan["covered_percent"]), (&json!(["A", "A", "C", "C", null]), &json!(95.0)));
    assert!(sandbox.read("out/assignments.csv").ends_with("t,,5,,0,,,C,18,D,2\n"));
    // Closing C uncovers r and s, and opening D covers t.
    let sites = sandbox.read("out/sites.csv");
    assert!(
        sites.contains(",65,,at least 2 must be open,") && sites.contains(",,-5,at most 2 may be open,"),
        "{sites}"
    );

    assert!(
        sandbox
            .exits(0, &format!("check {flags} out/plan.json"))
            .stdout
            .contains("leaves a demand of 5 uncovered, as stated")
    );
    sandbox.fails(1, &format!("check {TABLES} --open 2 out/plan.json"), "the plan was made with --minimize uncovered");
    sandbox.write("boast.json", r#"{"open": ["B", "C"], "cost": 5}"#);
    sandbox.fails(1, &format!("check {flags} boast.json"), "the plan leaves a demand of 15 uncovered");
}

#[test]
fn the_fewest_sites_cover_the_share_and_no_less() {
    let (sandbox, flags) = (villages(), format!("{TABLES} --minimize sites --max-distance 3"));
    let answer = |more: &str| sandbox.json(&format!("solve {flags} {more}"))["open"].clone();
    assert_eq!(
        [answer(""), answer("--cover 95"), answer("--cover 65%")],
        [json!(["A", "C", "D"]), json!(["A", "C"]), json!(["C"])]
    );
    sandbox.write("few.json", r#"{"open": ["C"]}"#);
    sandbox.fails(1, &format!("check {flags} --cover 66 few.json"), "the plan covers only 65.0% of the demand");
    sandbox.fails(1, &format!("solve {flags} --cover 96 --max-open 2"), "--max-open 2 is too few to cover so much");
    sandbox.fails(
        1,
        &format!("solve {TABLES} --minimize sites --max-distance 1 --cover 70"),
        "cover only 60.0% of the demand within 1",
    );
}

#[test]
fn the_farthest_customer_is_named_and_ties_go_to_the_shorter_plan() {
    // With C and D open, p is the farthest at 10. With B and D it is s at 8, and a third site can only be for the rest.
    let (sandbox, flags) = (villages(), format!("{TABLES} --minimize farthest"));
    let printed = sandbox.exits(0, &format!("solve {flags} --open 2 --out out")).stdout;
    assert!(
        printed.contains("Farthest  8 (optimal)") && printed.contains("s is the farthest, served from B"),
        "{printed}"
    );
    assert!(sandbox.read("out/report.html").contains("The farthest customer is s, 8 from B."));
    sandbox.exits(0, &format!("check {flags} --open 2 out/solution.opt"));

    sandbox.write("depots.csv", "id,x,y\nA,0,0\nB,4,0\nC,10,0\nD,50,0\n");
    sandbox.write("towns.csv", "id,demand,x,y\np,1,0,0\nq,9,4,0\nt,1,70,0\n");
    assert_eq!(sandbox.json(&format!("solve {flags} --open 2"))["open"], json!(["B", "D"]));
}

#[test]
fn a_benchmark_file_takes_every_question() {
    let sandbox = Sandbox::new();
    let answer = |flags: &str| sandbox.json(&format!("solve tiny.txt {flags}"))["cost"].clone();
    assert_eq!(answer("--minimize farthest --open 1"), 5.0);
    assert_eq!(answer("--minimize sites --max-distance 3"), 2.0);
    assert_eq!(answer("--minimize uncovered --max-distance 2 --open 1"), 2.0);
}

#[test]
fn a_question_that_lacks_something_or_cannot_keep_a_rule_is_refused() {
    let sandbox = villages();
    for (flags, message) in [
        ("--minimize farthest", "needs a number of sites; set --open N"),
        ("--minimize uncovered --open 2", "set --max-distance X"),
        ("--minimize sites", "set --max-distance X"),
        ("--cover 50 --open 2", "--cover goes only with --minimize sites"),
        ("--minimize sites --max-distance 3 --cover 101", "--cover is 101"),
        ("--minimize farthest --open 2 --unserved-cost 3", "cannot be combined with --unserved-cost"),
        ("--minimize farthest --open 2 --costs towns.csv", "--costs holds total costs"),
    ] {
        sandbox.fails(2, &format!("solve {TABLES} {flags}"), message);
    }
    sandbox.fails(1, &format!("solve {TABLES} --minimize farthest --open 2 -a hybrid"), "needs --algorithm auto");
    sandbox.fails(1, &format!("export {TABLES} --minimize farthest --open 2 --format orlib"), "cannot");
    // The fewest sites within the capacities, as a problem of least cost.
    let fewest = sandbox
        .json(&format!("solve {TABLES} --max-distance 9 --capacities single --capacity 40 --rate 0 --fixed-cost 1"));
    assert_eq!(fewest["cost"], 4.0);
}
